"""Scratch paths. Each is locked while it is in use, so those of a process that died can be told from the rest."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout


@contextmanager
def scratch_path(folder: Path) -> Iterator[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    with _locked_path(folder / uuid.uuid4().hex, wait_s=-1) as path:
        yield path


def remove_abandoned(folder: Path) -> None:
    for name in {path.name.partition(".")[0] for path in folder.glob("[!.]*")}:
        with suppress(Timeout), _locked_path(folder / name, wait_s=0):
            pass


@contextmanager
def _locked_path(path: Path, wait_s: int) -> Iterator[Path]:
    """Afterwards the path is gone, and so is its lock."""
    lock = FileLock(path.with_suffix(".lock"), timeout=wait_s, thread_local=False)
    lock.acquire()
    try:
        yield path
    finally:
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink(missing_ok=True)
        lock.release()
        path.with_suffix(".lock").unlink(missing_ok=True)
