"""Taking the inbox's new and changed files into the store."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from functools import cache
from pathlib import Path

from dagster_project.core.errors import UcapError
from dagster_project.core.project import DBT_DIR, PACKAGE_DIR
from dagster_project.intake.aliases import check_aliases
from dagster_project.intake.inbox.archive import Archive
from dagster_project.intake.inbox.scan import Details, HashCache, list_inbox, signature, wait_for_writers
from dagster_project.intake.kinds import KINDS
from dagster_project.store.home import Home
from dagster_project.store.ledger import FileEntry, Ledger
from dagster_project.store.objects import copy_and_hash

Progress = Callable[[str], None]
_ATTEMPTS = 5
# Progress names the first files and the large ones, and counts the rest.
_NAMED_FILES, _NAMED_FROM_BYTES, _COUNTED_EVERY = 100, 10_000_000, 1000


def take_in(home: Home, as_of: datetime, progress: Progress = lambda message: None) -> list[FileEntry]:
    """Returns the entries that were added to the ledger."""
    entries: list[FileEntry] = []
    check_aliases(home.settings.aliases)
    hashes = HashCache(home)
    for _ in range(_ATTEMPTS):
        ledger, files = Ledger(home), list_inbox(home)
        try:
            if unseen := _unseen(home, ledger, hashes, files):
                _take_files(home, ledger, hashes, unseen, as_of, progress, entries)
            if removed := _removed(ledger, files):
                ledger.append(as_of, removed)
            return entries + removed
        except FileExistsError:
            progress("Another run added to the ledger. Looking at the inbox again")
        finally:
            hashes.save(files)
    raise UcapError("Other runs keep adding to the ledger. Run again when they have finished.")


def pending(home: Home) -> list[str]:
    """The files that a run would open, and the refused ones that it would find gone. Nothing is read or written."""
    ledger, files = Ledger(home), list_inbox(home)
    return sorted([*_unseen(home, ledger, HashCache(home), files), *(entry.name for entry in _removed(ledger, files))])


@cache
def reader_version() -> str:
    """A hash of all that decides whether a file is refused."""
    code = [*PACKAGE_DIR.glob("intake/**/*.py"), *PACKAGE_DIR.glob("domain/*.py"), PACKAGE_DIR / "core/times.py"]
    paths = [*sorted(code), DBT_DIR / "seeds" / "zones.csv", DBT_DIR / "seeds" / "rule_values.csv"]
    return hashlib.sha256(b"\0".join(path.read_bytes().replace(b"\r\n", b"\n") for path in paths)).hexdigest()[:16]


def _reader(home: Home, kind: str) -> str:
    """The reading code's version and the kind's aliases: a refused file is read again when either changes."""
    if not (aliases := home.settings.aliases.get(kind)):
        return reader_version()
    return hashlib.sha256(json.dumps([reader_version(), aliases], sort_keys=True).encode()).hexdigest()[:16]


def _is_recorded(home: Home, ledger: Ledger, name: str, sha256: str | None) -> bool:
    latest = ledger.latest.get(name)
    if latest is None or latest.entry.status == "removed" or latest.entry.sha256 != sha256:
        return False
    entry = latest.entry
    return latest.is_withdrawn or entry.status == "loaded" or entry.reader == _reader(home, entry.kind)


def _unseen(home: Home, ledger: Ledger, hashes: HashCache, files: Mapping[str, Details]) -> dict[str, Details]:
    return {name: info for name, info in files.items() if not _is_recorded(home, ledger, name, hashes.get(name, info))}


def _removed(ledger: Ledger, files: Mapping[str, Details]) -> list[FileEntry]:
    return [replace(v.entry, status="removed", problem=None) for v in ledger.refused() if v.entry.name not in files]


def _take_files(
    home: Home,
    ledger: Ledger,
    hashes: HashCache,
    unseen: Mapping[str, Details],
    as_of: datetime,
    progress: Progress,
    entries: list[FileEntry],
) -> None:
    """Adds to `entries` batch by batch, so that it is right even if a later batch loses a race for the ledger."""
    from dagster_project.intake.inbox.batch import Batch  # Imports pyarrow, which a run with nothing new does without.

    batch, settled = Batch(home, ledger), wait_for_writers(home, unseen)
    with home.scratch() as folder:
        archive = Archive(home, folder)
        for number, name in enumerate(unseen, 1):
            # The copy is what is hashed, read and archived, so the three cannot disagree.
            copy = archive.new_path()
            sha256 = _copy_whole(home, name, settled[name], copy) if name in settled else None
            if sha256 is None:
                progress(f"inbox/{name} is still changing, and is left for the next run")
            else:
                hashes.put(name, settled[name], sha256)
            if sha256 is None or _is_recorded(home, ledger, name, sha256):
                copy.unlink(missing_ok=True)
                continue
            size_bytes = copy.stat().st_size
            if number <= _NAMED_FILES or size_bytes >= _NAMED_FROM_BYTES:
                progress(f"Reading inbox/{name}")
            elif number == _NAMED_FILES + 1 or number % _COUNTED_EVERY == 0:
                progress(f"Reading file {number:,} of {len(unseen):,}")
            batch.add(_blank_entry(home, name, sha256, size_bytes), copy)
            archive.add(sha256, copy, size_bytes)
            if batch.is_full or archive.is_full:
                archive.store()
                entries += batch.commit(as_of)
        archive.store()
        entries += batch.commit(as_of)


def _copy_whole(home: Home, name: str, listed: Details, copy: Path) -> str | None:
    """The copy's SHA-256, or None if the file is no longer as it was listed."""
    try:
        with home.open(f"inbox/{name}") as source:
            sha256 = copy_and_hash(source, copy)
        return sha256 if signature(home.details(f"inbox/{name}")) == signature(listed) else None
    except FileNotFoundError:
        return None
    except PermissionError as error:
        raise UcapError(f"inbox/{name} cannot be copied: {error}. Allow access to it, or take it out.") from None


def _blank_entry(home: Home, name: str, sha256: str, size_bytes: int) -> FileEntry:
    folder, _, within = name.partition("/")
    kind = folder if within and folder in KINDS else ""
    source_id = hashlib.sha256(json.dumps([kind, name, sha256]).encode()).hexdigest()[:16]
    return FileEntry(name, kind, sha256, size_bytes, "loaded", source_id, _reader(home, kind))
