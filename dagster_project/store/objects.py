"""Files kept under their SHA-256, so that a name can only ever mean one content."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Literal

from dagster_project.core.errors import UcapError
from dagster_project.store.home import Home

ObjectKind = Literal["files", "rows", "outputs"]
_BLOCK_BYTES = 1 << 20


def object_name(kind: ObjectKind, sha256: str) -> str:
    return f"store/{kind}/{sha256[:2]}/{sha256}{'.parquet' if kind == 'rows' else ''}"


def copy_and_hash(source: IO[bytes], target: Path) -> str:
    digest = hashlib.sha256()
    with target.open("wb") as copy:
        while block := source.read(_BLOCK_BYTES):
            digest.update(block)
            copy.write(block)
    return digest.hexdigest()


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def keep_file(home: Home, kind: ObjectKind, sha256: str, local: Path) -> None:
    if not home.exists(object_name(kind, sha256)):
        home.upload(object_name(kind, sha256), local)


def keep_bytes(home: Home, kind: ObjectKind, content: bytes) -> str:
    sha256 = hashlib.sha256(content).hexdigest()
    if not home.exists(object_name(kind, sha256)):
        home.write(object_name(kind, sha256), content)
    return sha256


def local_copy(home: Home, kind: ObjectKind, sha256: str) -> Path:
    """A path that DuckDB can read. An object never changes, so a remote one is fetched again only if damaged.

    Its hash is checked each time, because one flipped bit in a Parquet file can give another figure and no error.
    """
    name = object_name(kind, sha256)
    path = Path(home.path(name)) if home.is_local else home.work_dir / name
    if not path.exists() or file_sha256(path) != sha256:
        with checked_copy(home, kind, sha256) as copy:
            path.parent.mkdir(parents=True, exist_ok=True)
            copy.replace(path)
    return path


@contextmanager
def checked_copy(home: Home, kind: ObjectKind, sha256: str) -> Iterator[Path]:
    """A scratch copy whose hash is right."""
    name = object_name(kind, sha256)
    if not home.exists(name):
        raise UcapError(f"{name} is missing from the store. Restore it from a backup.")
    with home.scratch() as copy:
        with home.open(name) as source:
            if copy_and_hash(source, copy) != sha256:
                raise UcapError(f"{name} has been altered. Restore it from a backup.")
        yield copy
