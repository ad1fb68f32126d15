"""Intake in shares. Any machine can read one into the store; one machine then adds them all to the ledger, in order."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from typing import Any

from dagster_project.core.errors import UcapError
from dagster_project.core.project import code_sha256
from dagster_project.intake.inbox.arrivals import copy_whole, is_recorded, unseen
from dagster_project.intake.inbox.editions import blank_entry
from dagster_project.intake.inbox.scan import HashCache, list_inbox
from dagster_project.intake.inbox.sightings import seen_earlier
from dagster_project.store.home import Home
from dagster_project.store.ledger import Close, Decision, FileEntry, Ledger, Part
from dagster_project.store.objects import keep_file

MOST_SHARES = 256
# A step costs a few seconds, so a share is worth a step only from about this size.
SHARE_BYTES = 64 << 20
# Fetching and archiving a file takes about as long as reading this many more bytes.
_BYTES_FOR_A_FILE = 2 << 20


@dataclass
class Share:
    """`files` has each file's details as listed. `records` is filled in by reading them."""

    as_of: str
    code_sha256: str
    ledger_position: int
    files: dict[str, dict[str, Any]] = field(default_factory=dict)
    sha256s: dict[str, str] = field(default_factory=dict)
    records: list[dict[str, Any]] = field(default_factory=list)
    seen_at: dict[str, str] = field(default_factory=dict)


def divide(home: Home, as_of: datetime) -> list[Share]:
    """Runs of neighbouring names, so that the ledger gets the files in the order in which one machine takes them.

    Stored files that must be read again are left to ordinary intake, which follows.
    """
    ledger = Ledger(home)
    listed = unseen(ledger, HashCache(home), list_inbox(home))
    seen = seen_earlier(home, ledger, listed, as_of)
    weights = {name: listed[name]["size"] + _BYTES_FOR_A_FILE for name in sorted(listed)}
    full = max(SHARE_BYTES, sum(weights.values()) / MOST_SHARES)
    shares: list[Share] = []
    room = 0.0
    for name, weight in weights.items():
        if room <= 0:
            shares.append(Share(as_of.isoformat(), code_sha256(), ledger.position))
            room = full
        shares[-1].files[name] = {sign: listed[name][sign] for sign in ("size", "ETag")}
        shares[-1].seen_at |= {name: seen[name]} if name in seen else {}
        room -= weight
    return shares


class _BufferedLedger(Ledger):
    """Collects the records that would have been added."""

    def __init__(self, home: Home, position: int) -> None:
        super().__init__(home, position)
        self.records: list[dict[str, Any]] = []

    def append(
        self,
        at: datetime,
        files: Sequence[FileEntry] = (),
        parts: Sequence[Part] = (),
        decisions: Sequence[Decision] = (),
        closes: Sequence[Close] = (),
    ) -> None:
        self.records.append({"files": [*map(asdict, files)], "parts": [*map(asdict, parts)]})


def read(home: Home, share: Share) -> None:
    """It writes only objects that are named by their content, so doing it twice, or by half, does no harm."""
    from dagster_project.intake.inbox.batch import Batch

    if share.code_sha256 != code_sha256():
        raise UcapError("This worker has other code than the builder. Install one release everywhere, and restart.")
    buffered, as_of = _BufferedLedger(home, share.ledger_position), datetime.fromisoformat(share.as_of)
    batch = Batch(home, buffered)
    for name, listed in share.files.items():
        with home.scratch() as copy:
            if (sha256 := copy_whole(home, name, listed, copy)) is None:
                continue
            share.sha256s[name] = sha256
            if not is_recorded(buffered, name, sha256):
                blank = replace(blank_entry(home, name, sha256, copy.stat().st_size), seen_at=share.seen_at.get(name))
                batch.add(blank, copy)
                batch.add_tabs(blank, copy)
                keep_file(home, "files", sha256, copy)
        if batch.is_full:
            batch.commit(as_of)
    batch.commit(as_of)
    share.records = buffered.records


def record(home: Home, shares: Iterable[Share]) -> int:
    """Returns how many files were added. A record that another run has overtaken is left to ordinary intake."""
    ledger, hashes, added = Ledger(home), HashCache(home), 0
    known_before: dict[int, int] = {}
    for share in sorted(shares, key=lambda share: min(share.files)):
        if share.ledger_position not in known_before:
            known_before[share.ledger_position] = len(Ledger(home, share.ledger_position).versions)
        for body in share.records:
            files, parts = [FileEntry(**entry) for entry in body["files"]], [Part(**part) for part in body["parts"]]
            while not _is_superseded(ledger, files, known_before[share.ledger_position]):
                try:
                    ledger.append(datetime.fromisoformat(share.as_of), files, parts)
                    added += len(files)
                    break
                except FileExistsError:
                    ledger = Ledger(home)
        for name, sha256 in share.sha256s.items():
            hashes.put(name, share.files[name], sha256)
    hashes.save(list_inbox(home))
    return added


def _is_superseded(ledger: Ledger, files: Sequence[FileEntry], known_before: int) -> bool:
    return any(ledger.latest[file.name].file_no > known_before for file in files if file.name in ledger.latest)
