"""Copies of inbox files, on their way to the store."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import count
from pathlib import Path
from typing import Self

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
        self._background = ThreadPoolExecutor(1)
        self._storing: Future[None] | None = None
        folder.mkdir()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._background.shutdown()
        self.wait()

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

    def store(self, then: Callable[[], object]) -> None:
        """In the background. `then` writes the ledger, which must not name a copy before it is stored."""
        self.wait()
        waiting, self._waiting, self._size_bytes = self._waiting, {}, 0

        def work() -> None:
            with ThreadPoolExecutor(_AT_ONCE) as pool:
                list(pool.map(self._store, waiting, waiting.values()))
            then()

        self._storing = self._background.submit(work)

    def wait(self) -> None:
        """Raises what storing did."""
        if self._storing:
            self._storing.result()

    def _store(self, sha256: str, copy: Path) -> None:
        keep_file(self._home, "files", sha256, copy)
        copy.unlink(missing_ok=True)
