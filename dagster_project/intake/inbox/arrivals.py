"""Taking the inbox's new and changed files into the store."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_count
from dagster_project.intake.inbox.editions import awaiting_application, blank_entry, outdated
from dagster_project.intake.inbox.scan import Details, HashCache, list_inbox, signature, wait_for_writers
from dagster_project.store.archive import Archive
from dagster_project.store.home import Home
from dagster_project.store.ledger import FileEntry, Ledger
from dagster_project.store.objects import checked_copy, copy_and_hash

Progress = Callable[[str], None]
_ATTEMPTS = 5
# Progress names the first files and the large ones, and counts the rest.
_NAMED_FILES, _NAMED_FROM_BYTES, _COUNTED_EVERY = 100, 10_000_000, 1000


def take_in(home: Home, as_of: datetime, progress: Progress = lambda message: None) -> list[FileEntry]:
    """Returns the entries that were added to the ledger."""
    entries: list[FileEntry] = []
    if home.settings.aliases or home.settings.profiles:
        from dagster_project.intake.layouts.profiles import check_settings  # Imports pyarrow.

        check_settings(home.settings)
    hashes = HashCache(home)
    for _ in range(_ATTEMPTS):
        ledger, files = Ledger(home), list_inbox(home)
        try:
            if new := unseen(ledger, hashes, files):
                _take_files(home, ledger, hashes, new, as_of, progress, entries)
            if removed := _removed(ledger, files):
                ledger.append(as_of, removed)
                entries += removed
            _read_again(home, ledger, as_of, progress, entries)
            return entries
        except FileExistsError:
            progress("Another run added to the ledger. Looking at the inbox again")
        finally:
            hashes.save(files)
    raise UcapError("Other runs keep adding to the ledger. Run again when they have finished.")


def pending(home: Home) -> list[str]:
    """The files that a run would read, or read again, and the refused ones that it would find gone. None is opened."""
    ledger, files = Ledger(home), list_inbox(home)
    stored = [
        *_removed(ledger, files),
        *(version.entry for version in outdated(home, ledger) + awaiting_application(ledger)),
    ]
    return sorted({*unseen(ledger, HashCache(home), files), *(entry.name for entry in stored)})


def is_recorded(ledger: Ledger, name: str, sha256: str | None) -> bool:
    latest = ledger.latest.get(name)
    return latest is not None and latest.entry.status != "removed" and latest.entry.sha256 == sha256


def unseen(ledger: Ledger, hashes: HashCache, files: Mapping[str, Details]) -> dict[str, Details]:
    return {name: info for name, info in files.items() if not is_recorded(ledger, name, hashes.get(name, info))}


def _removed(ledger: Ledger, files: Mapping[str, Details]) -> list[FileEntry]:
    """Results may rest on a file that once loaded, so its refusal outlasts its place in the inbox."""
    gone = [v.entry for v in ledger.refused() if v.entry.name not in files and not ledger.gave_rows(v)]
    return [replace(entry, status="removed", problem=None, rereads=None, change=None) for entry in gone]


def _read_again(home: Home, ledger: Ledger, as_of: datetime, progress: Progress, entries: list[FileEntry]) -> None:
    if not (versions := outdated(home, ledger)):
        return
    from dagster_project.intake.inbox.batch import Batch

    batch = Batch(home, ledger)
    progress(f"Reading {len(versions):,} stored files again: the reader or its settings changed")
    for number, version in enumerate(versions, 1):
        log_count("files read again", number, len(versions), _COUNTED_EVERY)
        then = version.entry
        blank = blank_entry(home, then.name, then.sha256, then.size_bytes, then.tab)
        with checked_copy(home, "files", then.sha256) as copy:
            batch.add(blank, copy, version.file_no)
            if version is ledger.latest[then.name]:  # No tab came after it, but today's reader may find some.
                batch.add_tabs(blank, copy)
        if batch.is_full:
            entries += batch.commit(as_of)
    entries += batch.commit(as_of)


def _take_files(
    home: Home,
    ledger: Ledger,
    hashes: HashCache,
    new: Mapping[str, Details],
    as_of: datetime,
    progress: Progress,
    entries: list[FileEntry],
) -> None:
    """Adds to `entries` batch by batch, so that it is right even if a later batch loses a race for the ledger."""
    from dagster_project.intake.inbox.batch import Batch  # Imports pyarrow, which a run with nothing new does without.

    def commit(full: Batch) -> None:
        entries.extend(full.commit(as_of))

    batch, settled = Batch(home, ledger), wait_for_writers(home, new)
    with home.scratch() as folder, Archive(home, folder) as archive:
        for number, name in enumerate(new, 1):
            # The copy is what is hashed, read and archived, so the three cannot disagree.
            copy = archive.new_path()
            sha256 = copy_whole(home, name, settled[name], copy) if name in settled else None
            if sha256 is None:
                progress(f"inbox/{name} is still changing, and is left for the next run")
            else:
                hashes.put(name, settled[name], sha256)
            if sha256 is None or is_recorded(ledger, name, sha256):
                copy.unlink(missing_ok=True)
                continue
            size_bytes = copy.stat().st_size
            if number <= _NAMED_FILES or size_bytes >= _NAMED_FROM_BYTES:
                progress(f"Reading inbox/{name}")
            else:
                log_count("files read", number, len(new), _COUNTED_EVERY)
            batch.add(blank := blank_entry(home, name, sha256, size_bytes), copy)
            archive.wait()  # The last batch was stored meanwhile. The tabs need a ledger that stands still.
            batch.add_tabs(blank, copy)
            archive.add(sha256, copy, size_bytes)
            if batch.is_full or archive.is_full:
                archive.store(then=partial(commit, batch.taken_off()))
        archive.store(then=partial(commit, batch))


def copy_whole(home: Home, name: str, listed: Details, copy: Path) -> str | None:
    """The copy's SHA-256, or None if the file is no longer as it was listed."""
    try:
        with home.open(f"inbox/{name}") as source:
            sha256 = copy_and_hash(source, copy)
        return sha256 if signature(home.details(f"inbox/{name}")) == signature(listed) else None
    except FileNotFoundError:
        return None
    except PermissionError as error:
        raise UcapError(f"inbox/{name} cannot be copied: {error}. Allow access to it, or take it out.") from None
