"""Signs of life: a mark for `ucap status`, and a ping for a monitor that raises the alarm when pings stop."""

from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple

from dagster_project.core import times
from dagster_project.core.progress import log_progress
from dagster_project.operations.addresses import NotDelivered, expanded, request_web
from dagster_project.store.home import Home

SILENT_AFTER = timedelta(minutes=10)


class Tick(NamedTuple):
    at: datetime
    was_stopped: bool
    trouble: str = ""

    @property
    def is_overdue(self) -> bool:
        return not self.was_stopped and times.now() - self.at > SILENT_AFTER

    def __str__(self) -> str:
        state = "It has been stopped since." * self.was_stopped or "It seems to be down." * self.is_overdue
        return f"The service last ticked at {times.format_time(self.at)}. {state or self.trouble}".strip()


def note_tick(home: Home, is_stopping: bool = False, trouble: str = "") -> None:
    tick = f"{times.now().isoformat()} {'stopped' * is_stopping} {trouble}"
    home.write_local(home.work_dir / "last_tick", tick.encode())


def last_tick(home: Home) -> Tick | None:
    with suppress(OSError, ValueError):
        moment, state, *trouble = (home.work_dir / "last_tick").read_text().split(" ", 2)
        return Tick(datetime.fromisoformat(moment), bool(state), *trouble)
    return None


def ping(home: Home) -> bool:
    """False only if there is an address and it was not reached."""
    try:
        if home.settings.heartbeat_url:
            request_web(expanded(home.settings.heartbeat_url))
    except NotDelivered as problem:
        log_progress(f"The heartbeat address in ucap.toml {problem}.")
        return False
    return True
