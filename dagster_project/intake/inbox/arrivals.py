"""Taking the inbox's new and changed files into the store."""

import errno
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from dagster_project.core.errors import DamagedStore, UcapError
from dagster_project.core.progress import log_count
from dagster_project.core.times import format_time
from dagster_project.domain.kinds import KINDS
from dagster_project.domain.kinds.workbook import WORKBOOK
from dagster_project.intake.inbox.editions import DECISIONS, awaiting_application, blank_entry, is_locked_out, outdated
from dagster_project.intake.inbox.scan import Details, HashCache, list_inbox, signature, wait_for_writers
from dagster_project.intake.inbox.sightings import seen_earlier
from dagster_project.store.archive import Archive
from dagster_project.store.home import Home
from dagster_project.store.ledger import FileEntry, Ledger
from dagster_project.store.objects import checked_copy, copy_and_hash, keep_bytes
from dagster_project.store.publications import latest_gated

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
    hashes, gated = HashCache(home), latest_gated(home)
    for _ in range(_ATTEMPTS):
        ledger, files = Ledger(home), list_inbox(home)
        if gated > ledger.position:  # Records of formats 1 and 2 left no other mark.
            raise DamagedStore(f"store/ledger/{ledger.position + 1:08}.json is missing.")
        require_inbox(home, ledger)
        try:
            if ahead := ledger.ahead_of_clock:
                progress(
                    f"The store has times up to {format_time(ahead)}, which is ahead of this machine's clock. "
                    "They are ignored. If the clock was fast, the files that came then count as arriving now. "
                    "If it is slow, set it right."
                )
            if new := _openable(home, ledger, unseen(ledger, hashes, files)):
                _take_files(home, ledger, hashes, new, as_of, progress, entries)
            if removed := _removed(ledger, files):
                ledger.append(as_of, removed)
                entries += removed
            _read_again(home, ledger, as_of, progress, entries)
            if ledger.needs_record:
                ledger.append(as_of)
            return entries
        except FileExistsError:
            progress("Another run added to the ledger. Looking at the inbox again")
        finally:
            hashes.save(files)
    raise UcapError("Other runs keep adding to the ledger. Run again when they have finished.")


def pending(home: Home) -> list[str]:
    """The files that a run would read, or read again, and the refused ones that it would find gone. None is read."""
    ledger, files = Ledger(home), list_inbox(home)
    stored = [
        *_removed(ledger, files),
        *(version.entry for version in outdated(home, ledger) + awaiting_application(ledger)),
    ]
    return sorted({*_openable(home, ledger, unseen(ledger, HashCache(home), files)), *(entry.name for entry in stored)})


def missing_inbox(home: Home, ledger: Ledger) -> str | None:
    """A share that is not mounted leaves no folder, a bare one or a dead link. A bucket has no folders to miss."""
    if not home.is_local or not ledger.versions:
        return None
    inbox = Path(home.path("inbox"))
    if dead := [path for kind in (*KINDS, WORKBOOK) if (path := inbox / kind).is_symlink() and not path.exists()]:
        return f"{dead[0]} is a dead link, so no new file can be seen. Mount its share, or remove the link."
    if inbox.is_dir() and ({path.name for path in inbox.iterdir()} - {DECISIONS} or HashCache(home).is_empty):
        return None
    return (
        f"{inbox} is missing or bare, so no new file can be seen. If it is on a share, mount the share. "
        f"If you removed it on purpose, make the folder {inbox / 'enrollments'}."
    )


def require_inbox(home: Home, ledger: Ledger | None = None) -> None:
    """Also before anything is written there, or a bare mount point would pass for the inbox."""
    if problem := missing_inbox(home, ledger or Ledger(home)):
        raise UcapError(problem)


def is_recorded(ledger: Ledger, name: str, sha256: str | None) -> bool:
    latest = ledger.latest.get(name)
    if latest is None or latest.entry.sha256 != sha256 or is_locked_out(latest.entry):
        return False
    return latest.entry.status != "removed" or latest.entry.waiver_id is not None


def unseen(ledger: Ledger, hashes: HashCache, files: Mapping[str, Details]) -> dict[str, Details]:
    return {name: info for name, info in files.items() if not is_recorded(ledger, name, hashes.get(name, info))}


def _openable(home: Home, ledger: Ledger, files: Mapping[str, Details]) -> dict[str, Details]:
    """Without those that a run has found locked, and that still are."""

    def is_still_locked(name: str) -> bool:
        if name not in ledger.latest or not is_locked_out(ledger.latest[name].entry):
            return False
        try:
            with home.open(f"inbox/{name}") as file:
                file.read(1)
        except OSError as error:
            return _is_lock(error)
        return False

    return {name: details for name, details in files.items() if not is_still_locked(name)}


def _is_lock(error: OSError) -> bool:
    return isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)


def _removed(ledger: Ledger, files: Mapping[str, Details]) -> list[FileEntry]:
    """Refusals that end by themselves. Any other needs a correction or a withdrawal.

    A to-do list and a file in no kind's folder hold nothing. And a version that would have removed too much is settled
    once it is in use under a new name.
    """

    def has_ended(entry: FileEntry) -> bool:
        if entry.waiver_id:
            in_use = (v.entry for v in ledger.versions if v.entry.status == "loaded" and v.replaced_at is None)
            return any((other.sha256, other.kind) == (entry.sha256, entry.kind) for other in in_use)
        return entry.kind in ("", DECISIONS) and entry.name not in files

    ended = filter(has_ended, (version.entry for version in ledger.refused()))
    cleared: dict[str, Any] = dict.fromkeys(("problem", "rereads", "change", "seen_at"))
    return [replace(entry, status="removed", **cleared) for entry in ended]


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
    seen = seen_earlier(home, ledger, settled, as_of)
    with home.scratch() as folder, Archive(home, folder) as archive:
        for number, name in enumerate(new, 1):
            # The copy is what is hashed, read and archived, so the three cannot disagree.
            copy = archive.new_path()
            try:
                sha256 = copy_whole(home, name, settled[name], copy) if name in settled else None
            except OSError as error:
                if not _is_lock(error) or error.filename == str(copy):
                    raise
                batch.add_locked(blank_entry(home, name, keep_bytes(home, "files", b""), 0))
                continue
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
            blank = replace(blank_entry(home, name, sha256, size_bytes), seen_at=seen.get(name))
            if name in ledger.latest:  # Finding the version that it replaces needs a ledger that stands still.
                archive.wait()
            batch.add(blank, copy)
            archive.wait()  # The last batch was stored meanwhile. The tabs need such a ledger too.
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
