"""The ledger: which file arrived when, what became of it, and who decided what."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Literal

from dagster_project.core import times
from dagster_project.core.errors import UsageError
from dagster_project.domain.kinds.workbook import WORKBOOK, is_in_workbook_folder
from dagster_project.store.home import Home
from dagster_project.store.journal import Journal, Record

Action = Literal["approve", "deny", "waive", "withdraw", "restate"]
REFUSED_KIND = "refused_rows"


@dataclass(frozen=True)
class FileEntry:
    """One reading of one version of an inbox file. `removed` notes that a refused file has left the inbox.

    A loaded file's `problem` is that of its first refused row. An entry with `rereads` takes the place of the one with
    that file_no, and `change` says what came out differently.
    """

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
    edition: str = ""
    rereads: int | None = None
    change: str | None = None

    @property
    def tab(self) -> str:
        """A workbook has an entry of its own, and after it one for each kind of tab. This is that kind."""
        return self.kind if is_in_workbook_folder(self.name) and self.kind != WORKBOOK else ""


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
    """`entry` is its latest reading. `was_loaded` is whether that one or any before it loaded."""

    file_no: int
    entry: FileEntry
    arrived_at: datetime
    was_loaded: bool
    replaced_at: datetime | None = None
    is_withdrawn: bool = False
    is_removed: bool = False


class Ledger:
    """The ledger as it is now, or as it was after its first `position` records."""

    def __init__(self, home: Home, position: int | None = None) -> None:
        self._journal = Journal(home, "store/ledger")
        self.position = 0
        self.head_sha256: str | None = None
        self.parts: list[Part] = []
        # By source_id: every reading that was ever stored, and the parts of the record that stored it.
        self.readings: dict[str, FileEntry] = {}
        self.parts_of: dict[str, list[Part]] = {}
        self.decisions: list[tuple[datetime, Decision]] = []
        self.versions: list[FileVersion] = []
        self.latest: dict[str, FileVersion] = {}
        self._stored: list[tuple[list[str], list[Part]]] = []
        self._history: list[tuple[datetime, FileVersion | Decision]] = []
        self._last_at: datetime | None = None
        for record in self._journal.records[:position]:
            self._apply(record)
        self._settle()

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
        self._settle()

    def refused(self) -> list[FileVersion]:
        """The refusals of whole files that still stand."""
        return [version for version in self.faulty() if version.entry.status == "refused"]

    def faulty(self) -> list[FileVersion]:
        """Those, and the files in use that have a refused row."""
        return [v for v in self.versions if v.replaced_at is None and (v.entry.problem or v.entry.status == "refused")]

    def tabs_in_use(self, name: str) -> list[str]:
        """The kinds of which a workbook now gives rows or faults."""
        entries = (v.entry for v in self.versions if v.entry.name == name and v.replaced_at is None)
        return [entry.tab for entry in entries if entry.tab and (entry.rows_stored or entry.problem)]

    def gave_rows(self, version: FileVersion) -> bool:
        """Whether a version ever loaded, or another tab that came with it is in use."""
        file = (version.entry.name, version.entry.sha256)
        tabs = (v.entry for v in self.versions if v.entry.tab and v.replaced_at is None)
        return version.was_loaded or any(tab.rows_stored and (tab.name, tab.sha256) == file for tab in tabs)

    def parts_in_use(self) -> list[Part]:
        """Without those that hold only rows of files that have been read again since."""
        entries = {v.entry.source_id: self.readings[v.entry.source_id] for v in self.versions}
        return [
            part
            for source_ids, parts in self._stored
            for part in parts
            if any(_may_be_in(entries[source_id], part) for source_id in source_ids if source_id in entries)
        ]

    def _apply(self, record: Record) -> None:
        at = self._last_at = datetime.fromisoformat(record.body["at"])
        self.position, self.head_sha256 = record.sequence, record.sha256
        parts = [Part(**part) for part in record.body["parts"]]
        self.parts += parts
        source_ids: list[str] = []
        self._stored.append((source_ids, parts))
        for entry in (FileEntry(**fields) for fields in record.body["files"]):
            known = self.readings.get(entry.source_id)
            # In format 1, a file that was refused and later loaded had one source_id for both.
            if known is None or (known.status, entry.status) == ("refused", "loaded"):
                self.readings[entry.source_id], self.parts_of[entry.source_id] = entry, parts
                source_ids.append(entry.source_id)
            if entry.rereads:
                version = self.versions[entry.rereads - 1]
                version.entry, version.was_loaded = entry, version.was_loaded or entry.status == "loaded"
                continue
            self.latest[entry.name] = FileVersion(len(self.versions) + 1, entry, at, entry.status == "loaded")
            self.versions.append(self.latest[entry.name])
            self._history.append((at, self.latest[entry.name]))
        for decision in (Decision(**fields) for fields in record.body["decisions"]):
            self.decisions.append((at, decision))
            if decision.action == "withdraw":
                self._history.append((at, decision))

    def _settle(self) -> None:
        """Works out what replaced what from the start, because a version that is read again may fare otherwise."""
        unloaded: dict[tuple[str, str], list[FileVersion]] = defaultdict(list)
        standing: dict[str, list[FileVersion]] = defaultdict(list)
        for at, event in self._history:
            if isinstance(event, Decision):
                for version in standing.pop(event.subject, []):
                    version.replaced_at, version.is_withdrawn = at, True
                continue
            name, tab, status = event.entry.name, event.entry.tab, event.entry.status
            event.replaced_at, event.is_withdrawn = None, False
            # A refused version replaces only another that never loaded: the last good one stays in use.
            for version in standing[name]:
                if version.entry.tab == tab and (status == "loaded" or not version.was_loaded):
                    version.replaced_at = at
            standing[name] = [*(version for version in standing[name] if version.replaced_at is None), event]
            unloaded[name, tab] = [] if event.was_loaded else [*unloaded[name, tab], event]
            for version in unloaded.pop((name, tab)) if status == "removed" else ():
                version.is_removed = True


def _may_be_in(entry: FileEntry, part: Part) -> bool:
    if part.kind == REFUSED_KIND:
        return entry.problem is not None
    # Enrollments may bring their peak-hour loads.
    has_loads = entry.kind == "enrollments" and entry.rows_stored > entry.rows_loaded
    return entry.status == "loaded" and (part.kind == entry.kind or (has_loads and part.kind == "meter"))
