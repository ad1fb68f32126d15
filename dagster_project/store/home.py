"""A home: the folder or S3 prefix that holds one user's data. All access to it goes through here."""

import errno
import hashlib
import os
import re
import shutil
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from functools import cached_property, lru_cache
from pathlib import Path
from typing import IO, Any, cast

import fsspec
from filelock import FileLock

from dagster_project.core.errors import UcapError, UsageError
from dagster_project.core.privacy import PRIVATE_FOLDER, is_open_to_others, make_private_folder, restore_umask
from dagster_project.core.project import cache_dir
from dagster_project.core.scratch import is_scratch, scratch_elsewhere, scratch_path
from dagster_project.store.format import FORMAT_FILE, check_format
from dagster_project.store.settings import Settings, parse_settings, with_profile

BUNDLE_INFO = "bundle.json"
_CONCURRENT_READS = 10
_IDENTITY = "store/identity.txt"
_S3 = re.compile(r"s3://[\w.-]+(/[^?]*)?")


class Home:
    """Names are relative to the home and use forward slashes."""

    def __init__(self, location: str | os.PathLike[str] | None = None) -> None:
        location = os.fspath(location or os.environ.get("UCAP_HOME") or ".")
        self.is_local = _is_local(location)
        self.fs, self.root = _file_system(location)
        self.url: str = self.root if self.is_local else self.fs.unstrip_protocol(self.root)

    @classmethod
    def existing(cls, location: str | os.PathLike[str] | None = None) -> "Home":
        home = cls(location)
        if not home.is_there():
            raise UsageError(
                f"{home.url} is not a home: it has no inbox folder. "
                "Name one with --home or UCAP_HOME, or make one with `ucap init DIR`."
            )
        home.check_format()
        if home._is_open_to_others:
            restore_umask()
        return home

    @classmethod
    def new(cls, location: str) -> "Home":
        """An empty folder becomes private, like one that is made for the home."""
        home = cls(location)
        if home.is_local and Path(home.root).is_dir() and not any(Path(home.root).iterdir()):
            make_private_folder(Path(home.root))
        if home._is_open_to_others:
            restore_umask()
        return home

    @property
    def _is_open_to_others(self) -> bool:
        """A home that an earlier release made, or that its owner has opened, stays so: others may rely on it."""
        return self.is_local and is_open_to_others(Path(self.path("store")))

    def make_folder(self, folder: Path) -> None:
        """The home's own folders are private whatever the umask, which only the `ucap` command sets."""
        if self.is_local and not folder.is_dir() and folder.is_relative_to(self.root) and not self._is_open_to_others:
            top = Path(self.root, *folder.relative_to(self.root).parts[:1])
            top.mkdir(PRIVATE_FOLDER, parents=True, exist_ok=True)
        folder.mkdir(parents=True, exist_ok=True)

    def is_there(self) -> bool:
        return any(self.exists(name) for name in ("inbox", "store", "ucap.toml"))

    @property
    def is_bundle(self) -> bool:
        return self.exists(BUNDLE_INFO)

    def check_format(self) -> int | None:
        """The store's format version, or None if there is no store yet."""
        try:
            return check_format(self.read(FORMAT_FILE), self.url)
        except (FileNotFoundError, NotADirectoryError):
            return None

    @cached_property
    def settings(self) -> Settings:
        """`exists` takes any failure of a disk for absence, and a run without `live_from` gives other figures."""
        try:
            return parse_settings(self.read("ucap.toml"))
        except (FileNotFoundError, NotADirectoryError):
            if self.is_local and Path(self.path("ucap.toml")).is_symlink():
                raise UcapError("ucap.toml cannot be read: it is a link to a file that is not there.") from None
            return Settings()
        except OSError as error:
            raise UcapError(f"ucap.toml cannot be read: {error}.") from None

    def save_profile(self, name: str, table: Mapping[str, Any]) -> None:
        """The rest of ucap.toml stays as it was written, and a link or a private mode is kept."""
        content = with_profile(self.read("ucap.toml") if self.exists("ucap.toml") else b"", name, table)
        if self.is_local and (path := Path(self.path("ucap.toml")).resolve()).exists():
            mode = path.stat().st_mode
            self.write_local(path, content)
            with suppress(OSError):  # Many shares refuse to set modes.
                path.chmod(mode)
        else:
            self.write("ucap.toml", content)

    @cached_property
    def work_dir(self) -> Path:
        """A local folder for builds, locks and run history. It can be deleted."""
        return Path(self.root, "work") if self.is_local else self.machine_dir

    @cached_property
    def machine_dir(self) -> Path:
        """This home's folder in the user's cache."""
        return cache_dir() / "homes" / hashlib.sha256(self.url.encode()).hexdigest()[:16]

    def path(self, name: str) -> str:
        return f"{self.root}/{name}"

    def exists(self, name: str) -> bool:
        return bool(self.fs.exists(self.path(name)))

    def open(self, name: str) -> IO[bytes]:
        return cast(IO[bytes], self.fs.open(self.path(name), "rb"))

    def read(self, name: str) -> bytes:
        return cast(bytes, self.fs.cat_file(self.path(name)))

    def read_listed(self, listed: Mapping[str, Mapping[str, Any]]) -> list[bytes]:
        """Small files, with their details. An object store is asked for several at once, and for each version once."""
        if not any("ETag" in details for details in listed.values()):
            return [self.read(name) for name in listed]
        with ThreadPoolExecutor(_CONCURRENT_READS) as pool:
            return list(pool.map(lambda name: _cached_read(self.fs, self.path(name), listed[name].get("ETag")), listed))

    def details(self, name: str) -> dict[str, Any]:
        """fsspec's details of a file, or of the file that a link leads to."""
        path = self.path(name)
        if self.is_local and Path(path).is_symlink():
            path = os.path.realpath(path)
        return _comparable(self.fs.info(path))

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
        paths = sorted(path for path in found if path.startswith(prefix) and not path.endswith("/"))
        return {path.removeprefix(prefix): _comparable(found[path]) for path in paths}

    def write(self, name: str, content: bytes) -> None:
        """Replace a file in one step."""
        if not self.is_local:
            self.fs.pipe_file(self.path(name), content)
            return
        self.write_local(Path(self.path(name)), content)

    def write_local(self, path: Path, content: bytes) -> None:
        """The same for a path on this machine, such as one in the work folder."""
        with self.scratch() as staged:
            write_durably(staged, content)
            self._put(staged, path, _replace)

    def upload(self, name: str, scratch: Path) -> None:
        """Put a scratch file in place in one step. It may be gone afterwards."""
        if not self.is_local:
            self.fs.put_file(str(scratch), self.path(name))
            return
        _sync(scratch)
        self._put(scratch, Path(self.path(name)), _replace)

    def create(self, name: str, content: bytes) -> None:
        """Write a whole file, or raise FileExistsError if someone has already."""
        if not self.is_local:
            try:
                self.fs.pipe_file(self.path(name), content, mode="create")
            except FileExistsError:
                # A request whose answer was lost is sent again, and then finds its own object in the way.
                if not self.exists(name) or self.read(name) != content:
                    raise
            return
        with self.scratch() as staged:
            write_durably(staged, content)
            self._put(staged, Path(self.path(name)), self._add)

    def _add(self, source: Path, target: Path) -> None:
        try:
            os.link(source, target)
        except FileExistsError:
            raise
        except OSError:  # Many shares, and FAT, have no hard links.
            with FileLock(self.work_dir / "create.lock"):
                if target.exists():
                    raise FileExistsError(str(target)) from None
                source.rename(target)

    def check_storage(self) -> None:
        """That of two writers of one name only the first succeeds, which is all that keeps a store whole."""
        name = f"work/probe-{uuid.uuid4().hex}"
        try:
            self.create(name, b"first")
        except (OSError, NotImplementedError) as error:
            raise UcapError(
                f"{self.url} cannot hold a home: {error}. It must allow writing and locking files."
            ) from None
        try:
            self.create(name, b"second")
        except FileExistsError:
            return
        finally:
            self.fs.rm_file(self.path(name))
        raise UcapError(
            f"{self.url} ignores If-None-Match, so two runs could overwrite each other's records. "
            "Use an S3 service that has conditional writes, or a folder."
        )

    def identity(self) -> str:
        """Its address when this was first asked. It stays the same if the home is moved or restored."""
        if not self.exists(_IDENTITY):
            try:
                self.write(_IDENTITY, self.url.encode())
            except PermissionError:  # a reader's
                return self.url
        return self.read(_IDENTITY).decode()

    def create_folder(self, name: str, files: Mapping[str, bytes]) -> None:
        """On a disk the folder appears whole. An object store gets the files in the order given."""
        if not self.is_local:
            for file, content in files.items():
                self.write(f"{name}/{file}", content)
            return
        with self.scratch() as staged:
            staged.mkdir()
            for file, content in files.items():
                write_durably(staged / file, content)
            self._put(staged, Path(self.path(name)), Path.rename)

    def scratch(self) -> AbstractContextManager[Path]:
        """An unused local path. Whatever is put there is removed afterwards, or after a kill by the next run."""
        self.make_folder(self.work_dir)
        return scratch_path(self.work_dir / "scratch")

    def _put(self, source: Path, target: Path, move: Callable[[Path, Path], object]) -> None:
        """A move is one step only within a file system. To another, a hidden copy beside the target is moved."""
        self.make_folder(target.parent)
        try:
            move(source, target)
        except OSError as error:
            if error.errno != errno.EXDEV:
                raise
            with scratch_elsewhere(self.work_dir / "scratch", target.parent) as copy:
                _copy_durably(source, copy)
                move(copy, target)


def _is_local(location: str) -> bool:
    return location.startswith("file://") or not ("://" in location or location.lower().startswith("s3:"))


def _file_system(location: str) -> tuple[Any, str]:
    """With the home's path in it. A refused address is not repeated, because it may hold a password."""
    if _is_local(location) or location.startswith("memory://"):
        fs, root = fsspec.core.url_to_fs(location)
        return fs, root.rstrip("/")
    if not _S3.fullmatch(location):
        raise UsageError(
            "A home is a folder or s3://bucket/prefix, with no keys or options in it. "
            "Put credentials in AWS_PROFILE, or in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
        )
    from dagster_project.store.bucket import Bucket

    # Without max_concurrency, s3fs asks for an object's size before each read.
    return Bucket(use_listings_cache=False, max_concurrency=1), re.sub("/+", "/", location[5:]).strip("/")


@lru_cache(maxsize=20_000)
def _cached_read(fs: Any, path: str, etag: str) -> bytes:
    return cast(bytes, fs.cat_file(path))


def _comparable(details: Mapping[str, Any]) -> dict[str, Any]:
    """Some object stores give the time more exactly in a listing than for one object. The ETag says enough."""
    return {name: value for name, value in details.items() if name != "LastModified"}


def _names_below(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[str]:
    """Follows links to folders, which fsspec would list as files."""
    if not folder.is_dir() or folder.resolve() in above:
        return
    try:
        paths = [path for path in folder.iterdir() if not is_scratch(path.name)]
    except PermissionError:
        raise UcapError(f"{folder} cannot be listed. Allow access to it, or take it out.") from None
    for path in paths:
        if path.is_file():
            yield path.name
        else:
            yield from (f"{path.name}/{name}" for name in _names_below(path, (*above, folder.resolve())))


def _replace(source: Path, target: Path) -> None:
    """Windows refuses while anyone has the target open. A reader or a virus scanner soon lets go; Excel does not."""
    for wait_s in (0.05, 0.2, 0.5) if os.name == "nt" else ():
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(wait_s)
    source.replace(target)


def _sync(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _copy_durably(source: Path, target: Path) -> None:
    """Without modes and times, which many shares refuse to set."""
    if source.is_dir():
        target.mkdir()
        for path in source.iterdir():
            _copy_durably(path, target / path.name)
    else:
        _sync(shutil.copyfile(source, target))


def write_durably(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
