"""The ledger: which file arrived when, what became of it, and who decided what."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Literal

from dagster_project.core import times
from dagster_project.core.errors import UsageError
from dagster_project.store.home import Home
from dagster_project.store.journal import Journal, Record

Action = Literal["approve", "deny", "waive", "withdraw", "restate"]


@dataclass(frozen=True)
class FileEntry:
    """One version of an inbox file. `removed` notes that a refused file has left the inbox."""

    name: str
    kind: str
    sha256: str
    size_bytes: int
    status: Literal["loaded", "refused", "removed"]
    source_id: str = ""
    reader: str = ""
    rows_read: int = 0
    rows_loaded: int = 0
    rows_stored: int = 0
    rows_set_aside: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problem: str | None = None


@dataclass(frozen=True)
class Part:
    """A Parquet file of rows of one kind. Each row names its file by `source_id`."""

    kind: str
    sha256: str
    rows: int
    month: str | None = None


@dataclass(frozen=True)
class Decision:
    """`seen` is what the decider had before them; the decision applies to that and nothing else."""

    action: Action
    subject: str
    by: str
    reason: str
    seen: str
    month: str | None = None
    decided_at: str | None = None


@dataclass
class FileVersion:
    file_no: int
    entry: FileEntry
    arrived_at: datetime
    replaced_at: datetime | None = None
    is_withdrawn: bool = False


class Ledger:
    """The ledger as it is now, or as it was after its first `position` records."""

    def __init__(self, home: Home, position: int | None = None) -> None:
        self._journal = Journal(home, "store/ledger")
        self.position = 0
        self.head_sha256: str | None = None
        self.versions: list[FileVersion] = []
        self.latest: dict[str, FileVersion] = {}
        self.parts: list[Part] = []
        self.decisions: list[tuple[datetime, Decision]] = []
        self._in_use: dict[str, FileVersion] = {}
        self._last_at: datetime | None = None
        for record in self._journal.records[:position]:
            self._apply(record)

    def append(
        self,
        at: datetime,
        files: Sequence[FileEntry] = (),
        parts: Sequence[Part] = (),
        decisions: Sequence[Decision] = (),
    ) -> None:
        """Record what happened at `at`, but never in the future or before an earlier record."""
        for decision in decisions:
            # Checked before writing, because a record that cannot be replayed would spoil the ledger for good.
            if decision.action == "withdraw" and decision.subject not in self.latest:
                raise UsageError(f"{decision.subject!r} was never taken in, so it cannot be withdrawn.")
        recorded_at = times.now()
        at = min(at, recorded_at)
        body = {
            "at": max(at, self._last_at or at).isoformat(),
            "recorded_at": recorded_at.isoformat(),
            "files": [asdict(entry) for entry in files],
            "parts": [asdict(part) for part in parts],
            "decisions": [asdict(decision) for decision in decisions],
        }
        self._apply(self._journal.append(body))

    def refused(self) -> list[FileVersion]:
        """The refusals that still stand."""
        return [v for v in self.latest.values() if v.entry.status == "refused" and not v.is_withdrawn]

    def _apply(self, record: Record) -> None:
        at = self._last_at = datetime.fromisoformat(record.body["at"])
        self.position, self.head_sha256 = record.sequence, record.sha256
        self.parts += [Part(**part) for part in record.body["parts"]]
        for fields in record.body["files"]:
            version = FileVersion(len(self.versions) + 1, FileEntry(**fields), at)
            name = version.entry.name
            if name in self.latest and self.latest[name].entry.status != "loaded":
                self.latest[name].replaced_at = at
            # A refused version replaces nothing: the last good one stays in use.
            if version.entry.status == "loaded":
                self._retire(name, at)
                self._in_use[name] = version
            self.versions.append(version)
            self.latest[name] = version
        for fields in record.body["decisions"]:
            decision = Decision(**fields)
            self.decisions.append((at, decision))
            if decision.action == "withdraw":
                self._retire(decision.subject, at)
                withdrawn = self.latest[decision.subject]
                withdrawn.is_withdrawn, withdrawn.replaced_at = True, withdrawn.replaced_at or at

    def _retire(self, name: str, at: datetime) -> None:
        if name in self._in_use:
            self._in_use.pop(name).replaced_at = at
