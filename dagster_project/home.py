"""A home: the folder or S3 prefix that holds one user's data. All access to it goes through here."""

import hashlib
import os
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import IO, Any, cast

import fsspec

from dagster_project.errors import UcapError, UsageError
from dagster_project.project import cache_dir
from dagster_project.settings import Settings, parse_settings


class Home:
    """Names are relative to the home and use forward slashes."""

    def __init__(self, location: str | os.PathLike[str] | None = None) -> None:
        location = os.fspath(location or os.environ.get("UCAP_HOME") or ".")
        self.is_local = "://" not in location or location.startswith("file://")
        options = {} if self.is_local else {"use_listings_cache": False}
        self.fs, root = fsspec.core.url_to_fs(location, **options)
        self.root: str = root.rstrip("/")
        self.url: str = self.root if self.is_local else self.fs.unstrip_protocol(self.root)

    @classmethod
    def existing(cls, location: str | os.PathLike[str] | None = None) -> "Home":
        home = cls(location)
        if not any(home.exists(name) for name in ("inbox", "store", "ucap.toml")):
            raise UsageError(
                f"{home.url} is not a home: it has no inbox folder. "
                "Name one with --home or UCAP_HOME, or make one with `ucap init DIR`."
            )
        return home

    @cached_property
    def settings(self) -> Settings:
        return parse_settings(self.read("ucap.toml")) if self.exists("ucap.toml") else Settings()

    @cached_property
    def work_dir(self) -> Path:
        """A local folder for builds, locks and run history. It can be deleted."""
        if self.is_local:
            return Path(self.root, "work")
        return cache_dir() / "homes" / hashlib.sha256(self.url.encode()).hexdigest()[:16]

    def path(self, name: str) -> str:
        return f"{self.root}/{name}"

    def exists(self, name: str) -> bool:
        return bool(self.fs.exists(self.path(name)))

    def open(self, name: str) -> IO[bytes]:
        return cast(IO[bytes], self.fs.open(self.path(name), "rb"))

    def read(self, name: str) -> bytes:
        return cast(bytes, self.fs.cat_file(self.path(name)))

    def details(self, name: str) -> dict[str, Any]:
        """fsspec's details of a file, or of the file that a link leads to."""
        path = self.path(name)
        if self.is_local and Path(path).is_symlink():
            path = os.path.realpath(path)
        return cast(dict[str, Any], self.fs.info(path))

    def files(self, folder: str) -> dict[str, dict[str, Any]]:
        """fsspec's details of every file below a folder, by its name within it, sorted."""
        prefix = self.path(folder) + "/"
        if self.is_local:
            details = {}
            for name in sorted(_names_below(Path(prefix))):
                with suppress(FileNotFoundError):
                    details[name] = self.details(f"{folder}/{name}")
            return details
        found = self.fs.find(prefix, detail=True)
        return {path.removeprefix(prefix): found[path] for path in sorted(found) if not path.endswith("/")}

    def write(self, name: str, content: bytes) -> None:
        """Replace a file in one step."""
        if not self.is_local:
            self.fs.pipe_file(self.path(name), content)
            return
        with self._staged(name) as staged:
            _write_durably(staged, content)
            staged.replace(self.path(name))

    def upload(self, name: str, local: Path) -> None:
        """Put a local file in place in one step. The local file may be gone afterwards."""
        if not self.is_local:
            self.fs.put_file(str(local), self.path(name))
            return
        with self._staged(name) as staged:
            shutil.move(local, staged)
            with staged.open("r+b") as file:
                os.fsync(file.fileno())
            staged.replace(self.path(name))

    def create(self, name: str, content: bytes) -> None:
        """Write a whole file, or raise FileExistsError if someone has already."""
        if not self.is_local:
            with self.fs.open(self.path(name), "xb") as file:
                file.write(content)
            return
        with self._staged(name) as staged:
            _write_durably(staged, content)
            os.link(staged, self.path(name))

    def create_folder(self, name: str, files: Mapping[str, bytes]) -> None:
        """On a disk the folder appears whole. An object store gets the files in the order given."""
        if not self.is_local:
            for file, content in files.items():
                self.write(f"{name}/{file}", content)
            return
        with self._staged(name) as staged:
            staged.mkdir()
            for file, content in files.items():
                _write_durably(staged / file, content)
            staged.rename(self.path(name))

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """An unused local path. Whatever is put there is removed afterwards."""
        path = self.work_dir / "scratch" / uuid.uuid4().hex
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield path
        finally:
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink(missing_ok=True)

    @contextmanager
    def _staged(self, name: str) -> Iterator[Path]:
        Path(self.path(name)).parent.mkdir(parents=True, exist_ok=True)
        with self.scratch() as path:
            yield path


def _names_below(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[str]:
    """Follows links to folders, which fsspec would list as files."""
    if not folder.is_dir() or folder.resolve() in above:
        return
    try:
        paths = list(folder.iterdir())
    except PermissionError:
        raise UcapError(f"{folder} cannot be listed. Allow access to it, or take it out.") from None
    for path in paths:
        if path.is_file():
            yield path.name
        else:
            yield from (f"{path.name}/{name}" for name in _names_below(path, (*above, folder.resolve())))


def _write_durably(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
