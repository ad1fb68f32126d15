"""Copies of inbox files, on their way to the store."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

from dagster_project.store.home import Home
from dagster_project.store.objects import keep_file

# Bounds the local disk that waiting copies take.
FULL_AT_BYTES = 1_000_000_000
# A disk syncs, and an object store takes, many files at once in little more time than one.
_AT_ONCE = 16


class Archive:
    """`folder` is scratch space, which the caller removes."""

    def __init__(self, home: Home, folder: Path) -> None:
        self._home, self._paths = home, (folder / str(number) for number in count())
        self._waiting: dict[str, Path] = {}
        self._size_bytes = 0
        folder.mkdir()

    @property
    def is_full(self) -> bool:
        return self._size_bytes >= FULL_AT_BYTES

    def new_path(self) -> Path:
        return next(self._paths)

    def add(self, sha256: str, copy: Path, size_bytes: int) -> None:
        if self._waiting.setdefault(sha256, copy) is copy:
            self._size_bytes += size_bytes
        else:
            copy.unlink()

    def store(self) -> None:
        """Call it before the ledger names any of the waiting copies."""
        waiting, self._waiting, self._size_bytes = self._waiting, {}, 0
        with ThreadPoolExecutor(_AT_ONCE) as pool:
            list(pool.map(self._store, waiting, waiting.values()))

    def _store(self, sha256: str, copy: Path) -> None:
        keep_file(self._home, "files", sha256, copy)
        copy.unlink(missing_ok=True)
