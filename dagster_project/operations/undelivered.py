"""Receivers for which alerts are waiting: why, and when to try them again."""

import json
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from dagster_project.core import times
from dagster_project.operations.addresses import NotDelivered
from dagster_project.store.home import Home

FOLDER = "alerts_waiting"
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 15, 1800


class Waiting(NamedTuple):
    """`asked_s` is the pause that the receiver itself asked for."""

    says: str = ""
    tried_at: float = 0
    pause_s: float = 0
    asked_s: float = 0

    def is_paused(self, is_patient: bool) -> bool:
        return 0 <= times.now().timestamp() - self.tried_at < max(self.asked_s, self.pause_s * is_patient)


def read_waiting(path: Path) -> Waiting:
    with suppress(OSError, ValueError, TypeError):
        return Waiting(*json.loads(path.read_bytes()))
    return Waiting()


def note_waiting(path: Path, name: str, problem: NotDelivered, count: int) -> str:
    """Returns what `ucap status` will say."""
    pause_s = min(2 * read_waiting(path).pause_s or _FIRST_PAUSE_S, _LONGEST_PAUSE_S)
    says = f"{name} {problem}. {'1 alert is' if count == 1 else f'{count:,} alerts are'} waiting to be sent to it."
    with suppress(OSError):
        path.write_text(json.dumps([says, times.now().timestamp(), pause_s, min(problem.wait_s, _LONGEST_PAUSE_S)]))
    return says


def undelivered_alerts(home: Home) -> list[str]:
    return sorted(filter(None, (read_waiting(path).says for path in home.work_dir.glob(f"{FOLDER}/*.json"))))
