"""Scratch paths. Each is locked while it is in use, so those of a process that died can be told from the rest."""

import os
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

_NOTE = ".elsewhere"


@contextmanager
def scratch_path(folder: Path, name: str | None = None) -> Iterator[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    with _locked_path(folder / (name or uuid.uuid4().hex), wait_s=-1) as path:
        yield path


@contextmanager
def scratch_elsewhere(folder: Path, elsewhere: Path) -> Iterator[Path]:
    """A hidden path in another folder. Its lock and a note of it are in `folder`, so it is removed like the others."""
    with scratch_path(folder) as path:
        path.with_suffix(_NOTE).write_bytes(bytes(elsewhere.absolute()))
        yield elsewhere / f".{path.name}.tmp"


def is_scratch(name: str) -> bool:
    return bool(re.fullmatch(r"\.[0-9a-f]{32}\.tmp", name))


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
        _remove(path)
        if (note := path.with_suffix(_NOTE)).exists():
            with suppress(OSError, ValueError):
                _remove(Path(os.fsdecode(note.read_bytes()), f".{path.name}.tmp"))
            note.unlink(missing_ok=True)
        lock.release()
        path.with_suffix(".lock").unlink(missing_ok=True)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)
