"""One run at a time on a machine. The system frees the lock when its holder dies, so it is never stale."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from dagster_project.home import Home
from dagster_project.progress import say
from dagster_project.scratch import remove_abandoned


def is_locked(home: Home) -> bool:
    home.work_dir.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(home.work_dir / "run.lock", timeout=0):
            return False
    except Timeout:
        return True


@contextmanager
def locked(home: Home) -> Iterator[None]:
    home.work_dir.mkdir(parents=True, exist_ok=True)
    lock = FileLock(home.work_dir / "run.lock", is_singleton=True)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        say("Waiting for another run on this home to finish")
        lock.acquire()
    try:
        remove_abandoned(home.work_dir / "scratch")
        yield
    finally:
        lock.release()
