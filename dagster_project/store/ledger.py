"""The ledger: which file arrived when, what became of it, and who decided what."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any, Literal

from dagster_project.core import times
from dagster_project.core.errors import UsageError
from dagster_project.domain.kinds.workbook import WORKBOOK, is_in_workbook_folder
from dagster_project.store import clock
from dagster_project.store.format import FORMAT_VERSION
from dagster_project.store.home import Home
from dagster_project.store.journal import Journal, Record

Action = Literal["approve", "deny", "waive", "withdraw", "restate", "sent", "missed"]
REFUSED_KIND = "refused_rows"


@dataclass(frozen=True)
class FileEntry:
    """One reading of one version of an inbox file. `removed` notes that a refusal has ended by itself.

    A loaded file's `problem` is that of its first refused row. An entry with `rereads` takes the place of the one with
    that file_no, and `change` says what came out differently. `seen_at` is an arrival before its record's.

    A version with `keeps_before` replaces only the hours from then on. One with `waiver_id` was refused for what it
    would remove, and that waiver lets it in.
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
    seen_at: str | None = None
    keeps_before: str | None = None
    waiver_id: str | None = None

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
    """`seen` is what the decider had before them; the decision applies to that and nothing else.

    `sent` and `missed` name a duty by `duty`, its kind, with `subject` and `rip`. A field that a later action needs
    gets a default, so that the records without it still load.
    """

    action: Action
    subject: str
    by: str
    reason: str
    seen: str
    month: str | None = None
    decided_at: str | None = None
    duty: str | None = None
    rip: str | None = None
    receipt: str | None = None


@dataclass(frozen=True)
class Close:
    """One RIP's closed month. Its rows of `payout_lines` and its `files`, by name in the home, are stored outputs."""

    month: str
    rip: str
    by: str
    closed_at: str
    as_of: str
    code_sha256: str
    lines_sha256: str
    files: dict[str, str]


@dataclass
class FileVersion:
    """`entry` is its latest reading. `was_loaded` is whether that one or any before it loaded.

    `kept` has its hours that outlived `replaced_at`: those before each time, in falling order, and when they went.
    """

    file_no: int
    entry: FileEntry
    arrived_at: datetime
    was_loaded: bool
    replaced_at: datetime | None = None
    is_withdrawn: bool = False
    is_removed: bool = False
    kept: list[tuple[datetime, datetime | None]] = field(default_factory=list)


class Ledger:
    """The ledger as it is now, or as it was after its first `position` records.

    A close changes nothing that a run computes, so `position` and `head_sha256` are of the last record that is not one.
    """

    def __init__(self, home: Home, position: int | None = None) -> None:
        self._home, self._journal = home, Journal(home, "store/ledger")
        self.position = 0
        self.head_sha256: str | None = None
        self.parts: list[Part] = []
        # By source_id: every reading that was ever stored, and the parts of the record that stored it.
        self.readings: dict[str, FileEntry] = {}
        self.parts_of: dict[str, list[Part]] = {}
        self.decisions: list[tuple[datetime, Decision]] = []
        self.closes: list[Close] = []
        self.versions: list[FileVersion] = []
        self.latest: dict[str, FileVersion] = {}
        self._named: dict[tuple[str, str], list[FileVersion]] = defaultdict(list)
        self._stored: list[tuple[list[str], list[Part]]] = []
        self._history: list[tuple[int, FileVersion | Decision]] = []
        # By record: its time, what the clock said then, and the store's format.
        self._times: list[datetime] = []
        self._recorded: list[datetime] = []
        self._formats: list[int] = []
        self._seen: dict[int, datetime] = {}
        self._first_record: dict[tuple[str, str], int] = {}
        for record in self._journal.records[:position]:
            self._apply(record)
        self._settle()

    def append(
        self,
        at: datetime,
        files: Sequence[FileEntry] = (),
        parts: Sequence[Part] = (),
        decisions: Sequence[Decision] = (),
        closes: Sequence[Close] = (),
    ) -> None:
        """Record what happened at `at`, but never in the future or before a time for which the home has run."""
        for decision in decisions:
            # Checked before writing, because a record that cannot be replayed would spoil the ledger for good.
            if decision.action == "withdraw" and decision.subject not in self.latest:
                raise UsageError(f"{decision.subject!r} was never taken in, so it cannot be withdrawn.")
        recorded_at = times.now()
        was_fast = clock.was_fast(self._recorded)
        at = recorded_at if was_fast else min(at, recorded_at)
        body = {
            "format": FORMAT_VERSION,
            "at": max(at, self.earliest_arrival() or at).isoformat(),
            "recorded_at": recorded_at.isoformat(),
            "corrects_clock": was_fast,
            "files": [asdict(entry) for entry in files],
            "parts": [asdict(part) for part in parts],
            "decisions": [asdict(decision) for decision in decisions],
            **({"closes": [asdict(close) for close in closes]} if closes else {}),
        }
        self._apply(self._journal.append(body))
        self._settle()

    def earliest_arrival(self) -> datetime | None:
        """For a new file. A time that is ahead of the clock is ignored."""
        return max([*(at for at in self._times if not clock.is_ahead(at)), *clock.ran_until(self._home)], default=None)

    @property
    def guesses_held_from(self) -> datetime | None:
        """The first run of a release that holds an offer whose factor is a guess."""
        return self._first_of_format(3)

    @property
    def duties_kept_from(self) -> datetime | None:
        """The first run of a release that keeps duties."""
        return self._first_of_format(4)

    def _first_of_format(self, version: int) -> datetime | None:
        return next((at for at, own in zip(self._times, self._formats, strict=True) if own >= version), None)

    @property
    def ahead_of_clock(self) -> datetime | None:
        return max(filter(clock.is_ahead, self._recorded), default=None)

    @property
    def needs_record(self) -> bool:
        """Although no file is new: to mark the first run of this format, or to set right a fast clock's times."""
        return bool(self.position) and (self._first_of_format(FORMAT_VERSION) is None or clock.was_fast(self._recorded))

    def decision_rows(self) -> list[dict[str, Any]]:
        """As dbt's source `decisions` has them."""
        return [
            {
                **asdict(decision),
                "decision_no": number,
                "decided_by": decision.by,
                "submitted_at": decision.decided_at and datetime.fromisoformat(decision.decided_at),
                "arrived_at": at,
            }
            for number, (at, decision) in enumerate(self.decisions, start=1)
        ]

    def in_use(self, name: str, tab: str, before_no: int | None = None) -> FileVersion | None:
        """The version that a new one, or the one with that file_no, would replace."""
        own = (v for v in reversed(self._named[name, tab]) if v.file_no < (before_no or len(self.versions) + 1))
        found = next((version for version in own if version.entry.status == "loaded"), None)
        return None if found is None or found.is_withdrawn else found

    def first_taken_at(self, entry: FileEntry) -> datetime | None:
        """What the clock said when these bytes first came under this name, whatever time that run was for."""
        number = self._first_record.get((entry.name, entry.sha256))
        return None if number is None else self._recorded[number]

    def is_standing(self, name: str) -> bool:
        return any(version.entry.name == name and version.replaced_at is None for version in self.versions)

    def kept_hours(self, name: str, tab: str) -> list[tuple[FileEntry, datetime]]:
        """The replaced versions of which some hours are still in use, and the time before which they are."""
        return [(v.entry, v.kept[-1][0]) for v in self._named[name, tab] if v.kept and v.kept[-1][1] is None]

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
        at, recorded_at = (datetime.fromisoformat(record.body[name]) for name in ("at", "recorded_at"))
        # Nothing can have come later than now, nor later than its own clock said.
        if record.body.get("corrects_clock"):
            self._recorded = [min(each, recorded_at) for each in self._recorded]
            self._times = [*map(min, self._times, self._recorded)]
        number = len(self._times)
        self._times.append(at)
        self._recorded.append(recorded_at)
        self._formats.append(record.body.get("format", 2))
        self.closes += [Close(**fields) for fields in record.body.get("closes", ())]
        if "closes" not in record.body:
            self.position, self.head_sha256 = record.sequence, record.sha256
        parts = [Part(**part) for part in record.body["parts"]]
        self.parts += parts
        source_ids: list[str] = []
        self._stored.append((source_ids, parts))
        for entry in (FileEntry(**fields) for fields in record.body["files"]):
            self._first_record.setdefault((entry.name, entry.sha256), number)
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
            self._named[entry.name, entry.tab].append(self.latest[entry.name])
            self._history.append((number, self.latest[entry.name]))
            if entry.seen_at:
                self._seen[len(self.versions)] = datetime.fromisoformat(entry.seen_at)
        self._history += [(number, Decision(**fields)) for fields in record.body["decisions"]]

    def _settle(self) -> None:
        """Works out what replaced what from the start, because a version that is read again may fare otherwise."""
        unloaded: dict[tuple[str, str], list[FileVersion]] = defaultdict(list)
        standing: dict[str, list[FileVersion]] = defaultdict(list)
        lingering: dict[tuple[str, str], list[FileVersion]] = defaultdict(list)  # replaced, but for some early hours
        self.decisions = [(self._times[no], event) for no, event in self._history if isinstance(event, Decision)]
        for number, event in self._history:
            at = self._times[number]
            if isinstance(event, Decision):
                if event.action == "withdraw":
                    # One that was refused for what it would remove goes alone, or the loss would follow.
                    ended = [v for v in standing[event.subject] if v.entry.waiver_id]
                    for version in ended or standing[event.subject]:
                        version.replaced_at, version.is_withdrawn = at, True
                        if not ended:
                            _keep_hours(lingering.pop((event.subject, version.entry.tab), []), None, at)
                    standing[event.subject] = [v for v in standing[event.subject] if not v.is_withdrawn]
                continue
            name, tab, status = event.entry.name, event.entry.tab, event.entry.status
            at = event.arrived_at = min(at, self._seen.get(event.file_no, at))
            event.replaced_at, event.is_withdrawn, event.kept = None, False, []
            before = datetime.fromisoformat(event.entry.keeps_before) if event.entry.keeps_before else None
            if status == "loaded":
                lingering[name, tab] = _keep_hours(lingering[name, tab], before, at)
            # A refused version replaces only another that never loaded: the last good one stays in use.
            for version in standing[name]:
                if version.entry.tab == tab and (status == "loaded" or not version.was_loaded):
                    version.replaced_at = at
                    if before and status == "loaded" and version.entry.status == "loaded":
                        version.kept = [(before, None)]
                        lingering[name, tab].append(version)
            standing[name] = [*(version for version in standing[name] if version.replaced_at is None), event]
            unloaded[name, tab] = [] if event.was_loaded else [*unloaded[name, tab], event]
            for version in unloaded.pop((name, tab)) if status == "removed" else ():
                version.is_removed = True


def _keep_hours(versions: list[FileVersion], before: datetime | None, at: datetime) -> list[FileVersion]:
    """From `at`, these keep only their hours before `before`. Returns those that still have some."""
    for version in versions:
        kept_before, _ = version.kept[-1]
        if before is None or before < kept_before:
            version.kept[-1:] = [(kept_before, at), *([(before, None)] if before else [])]
    return versions if before else []


def _may_be_in(entry: FileEntry, part: Part) -> bool:
    if part.kind == REFUSED_KIND:
        return entry.problem is not None
    # Enrollments may bring their peak-hour loads.
    has_loads = entry.kind == "enrollments" and entry.rows_stored > entry.rows_loaded
    return entry.status == "loaded" and (part.kind == entry.kind or (has_loads and part.kind == "meter"))
