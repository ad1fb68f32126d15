"""One run at a time on a machine. The system frees a lock when its holder dies, so it is never stale."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from filelock import FileLock, Timeout

from dagster_project.core.progress import log_progress
from dagster_project.core.scratch import remove_abandoned
from dagster_project.store.home import Home

# `run` guards the work folder. On a cluster each step takes it in turn, while `cluster` is held for the whole run and
# `builder` for as long as that worker is up. `report` is held while the service writes the report, and
# `service` while it is up.
Lock = Literal["run", "cluster", "builder", "report", "service"]


def is_locked(home: Home, name: Lock = "run") -> bool:
    home.make_folder(home.work_dir)
    try:
        with FileLock(home.work_dir / f"{name}.lock", timeout=0):
            return False
    except Timeout:
        return True


def is_running(home: Home) -> bool:
    return is_locked(home, "run") or is_locked(home, "cluster")


@contextmanager
def locked(home: Home, name: Lock = "run") -> Iterator[None]:
    home.make_folder(home.work_dir)
    lock = FileLock(home.work_dir / f"{name}.lock", is_singleton=True)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        log_progress(f"Waiting for another {'builder' if name == 'builder' else 'run'} on this home to finish")
        lock.acquire()
    try:
        remove_abandoned(home.work_dir / "scratch")
        yield
    finally:
        lock.release()
