"""A run from the command line."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from dagster_project.core import times
from dagster_project.core.errors import DiskFull, is_disk_full
from dagster_project.core.progress import log_progress
from dagster_project.core.times import format_time
from dagster_project.gate.verdict import intact_build
from dagster_project.intake.inbox.arrivals import pending, require_inbox
from dagster_project.operations.alerts import note_failed_run
from dagster_project.operations.cautions import note_good_run
from dagster_project.operations.delivery import send_alerts
from dagster_project.operations.heartbeat import ping
from dagster_project.operations.run_history import reset_if_damaged
from dagster_project.operations.upkeep import put_right
from dagster_project.publishing.publisher import is_ahead_of_published
from dagster_project.store.clock import note_run
from dagster_project.store.home import Home
from dagster_project.store.locking import locked
from dagster_project.warehouse.freshness import is_fresh
from dagster_project.warehouse.pointers import discard_built

_MIN_FREE_BYTES = 1 << 20


def run(home: Home, as_of: datetime | None = None, force: bool = False, on_cluster: bool = False) -> None:
    home.check_format()
    live_from, run_id = home.settings.live_from, str(uuid.uuid4())
    log_progress(f"Running on {home.url}" + (f", live from {format_time(live_from)}" if live_from else ""))
    try:
        with locked(home, "cluster" if on_cluster else "run"), _handling_full_disk(home):
            try:
                _run(home, as_of, force, run_id, on_cluster)
            except Exception:
                if on_cluster or not reset_if_damaged(home):
                    raise
                _run(home, as_of, force, run_id := str(uuid.uuid4()), on_cluster)
            note_good_run(home)
        ping(home)
    except Exception as error:
        with suppress(OSError):
            note_failed_run(home, run_id, error)
        raise
    finally:
        send_alerts(home)


def _run(home: Home, as_of: datetime | None, force: bool, run_id: str, on_cluster: bool) -> None:
    """Starting Dagster takes seconds, so it is left out when the job would have nothing to do."""
    require_inbox(home)
    # A run has a file here until it has succeeded. The lock is ours, so none of those runs is alive.
    open_runs = home.work_dir / ("open_cluster_runs" if on_cluster else "open_runs")
    interrupted = list(open_runs.glob("*"))
    build, moment = None if force or pending(home) else intact_build(home, "current"), as_of or times.now()
    if build and build.is_finished and is_fresh(home, build, moment):
        force = is_ahead_of_published(home, build, moment)
        if not force and not interrupted:
            put_right(home, build)
            note_run(home, moment)
            log_progress(f"Nothing is new since {format_time(build.as_of)}")
            return
    from dagster_project.defs.pruning import prune_history
    from dagster_project.defs.runner import fail_dead_run, open_history, run_job

    open_runs.mkdir(exist_ok=True)
    (open_runs / run_id).touch()
    with open_history(home, on_cluster) as instance:
        for dead in interrupted:
            fail_dead_run(home, instance, dead.name)
            dead.unlink()
        run_job(home, instance, as_of, force, run_id, on_cluster)
        prune_history(instance)
    (open_runs / run_id).unlink()


@contextmanager
def _handling_full_disk(home: Home) -> Iterator[None]:
    """A model or a check may have failed only for want of space, so the newest build is not used again."""
    try:
        yield
    except Exception as error:
        if not is_disk_full(error) and shutil.disk_usage(home.work_dir).free > _MIN_FREE_BYTES:
            raise
        discard_built(home)
        raise DiskFull(str(home.work_dir)) from None
