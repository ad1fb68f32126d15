"""Files that have been read, on their way into one ledger record."""

import copy
import shlex
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.core.progress import log_progress
from dagster_project.domain.kinds import KINDS, METER
from dagster_project.domain.kinds.workbook import WORKBOOK, is_in_workbook_folder
from dagster_project.intake.hours.hour_rows import HourRows, HourTable
from dagster_project.intake.inbox import replacing
from dagster_project.intake.inbox.editions import DECISIONS, LOCKED, NOT_APPLIED, blank_entry, waiver_id, waivers
from dagster_project.intake.inbox.workbook import read_tab, tabs_of
from dagster_project.intake.layouts.meter import folder_of
from dagster_project.intake.reader import Reading, read_file
from dagster_project.intake.refusal import Fault, Refusal, misplaced
from dagster_project.intake.stored import REFUSED_ROWS, refused_origin
from dagster_project.store.home import Home
from dagster_project.store.ledger import REFUSED_KIND, FileEntry, Ledger, Part
from dagster_project.store.objects import local_copy
from dagster_project.store.parts import Fingerprints, keep_hours, keep_rows

# Bounds the memory that waiting rows take, and the work that a crash loses.
FULL_AT_ROWS = 3_000_000


class Batch:
    def __init__(self, home: Home, ledger: Ledger) -> None:
        self._home, self._ledger = home, ledger
        self._known = dict(ledger.readings)
        self._fingerprints, self._waivers = Fingerprints(home), waivers(ledger)
        self._empty()

    def _empty(self) -> None:
        self._entries: list[FileEntry] = []
        self._tables: dict[str, list[pa.Table]] = defaultdict(list)
        self._hours: list[tuple[str, HourRows]] = []
        self._rows = 0

    @property
    def is_full(self) -> bool:
        return self._rows >= FULL_AT_ROWS

    def add(self, blank: FileEntry, copy: Path, rereads: int | None = None) -> None:
        """`copy` is not needed afterwards. The rows of one `source_id` are stored only once."""
        earlier = self._ledger.in_use(blank.name, blank.tab, rereads) if blank.kind in KINDS else None
        if rereads and (then := self._ledger.versions[rereads - 1]).was_loaded:  # What it replaced stays replaced.
            entry = self._stored(blank, copy)
            entry = replace(entry, keeps_before=then.entry.keeps_before)
        else:
            entry = self._replacing(blank, copy, earlier.entry) if earlier else self._stored(blank, copy)
        self._entries.append(replace(entry, rereads=rereads, change=None, seen_at=blank.seen_at))

    def add_locked(self, blank: FileEntry) -> None:
        """It is refused, so that it holds what it could bear on until a run can open it."""
        blank = replace(blank, source_id=f"{blank.source_id}-locked")
        if blank.source_id not in self._known:
            self._known[blank.source_id] = self._refused(blank, Refusal(LOCKED))
        self._entries.append(self._known[blank.source_id])

    def _stored(self, blank: FileEntry, copy: Path, outcome: Reading | Refusal | None = None) -> FileEntry:
        if blank.source_id not in self._known:
            outcome = outcome or self._read(blank, copy)
            entry = self._refused(blank, outcome) if isinstance(outcome, Refusal) else self._loaded(blank, outcome)
            self._known[blank.source_id] = entry
        return replace(self._known[blank.source_id], keeps_before=None)

    def _replacing(self, blank: FileEntry, copy: Path, earlier: FileEntry) -> FileEntry:
        """The earlier version is read from the archive, which is quicker than finding its rows among all the others."""
        if isinstance(new := self._read(blank, copy), Refusal):
            return self._stored(blank, copy, new)
        kind, archived = KINDS[blank.kind], local_copy(self._home, "files", earlier.sha256)
        start, before = replacing.first_hour(kind, new), self._read(earlier, archived)
        change = replacing.Replacement()
        if isinstance(before, Reading):
            in_use = pa.concat_tables([before.table, *self._kept_hours(blank, start)])
            change = replacing.compare(kind, in_use, new, replacing.is_cut_off(copy, archived))
        if change.touched is not None and (waiver := waiver_id(blank, earlier)) not in self._waivers:
            problem = (
                f"{change.loss}, which stays in use. To keep both, rename this file, or save it under a new name and "
                f"withdraw this version: ucap withdraw {shlex.quote(blank.name)} --by NAME --reason TEXT. "
                f"To accept the loss: ucap waive {waiver} --by NAME --reason TEXT"
            )
            refused = replace(blank, source_id=f"{blank.source_id}-{waiver}", status="refused", waiver_id=waiver)
            if refused.source_id not in self._known:
                self._tables[REFUSED_KIND].append(replacing.as_refused_rows(kind, change.touched, refused.source_id))
                self._set_aside(refused, new.faults)
                self._known[refused.source_id] = replace(
                    refused, problem=Fault(problem, blank.tab).naming(f"inbox/{blank.name}")
                )
            return self._known[refused.source_id]
        entry = replace(self._stored(blank, copy, new), keeps_before=start.isoformat() if start else None)
        if start and isinstance(before, Reading) and start > (replacing.first_hour(kind, before) or start):
            log_progress(f"inbox/{blank.name}: {replacing.kept_note(start)}")
        if change.loss:
            log_progress(f"inbox/{blank.name}: {change.loss}. They are no longer used.")
        return entry

    def _kept_hours(self, blank: FileEntry, start: datetime | None) -> Iterator[pa.Table]:
        """Of the versions before the last, those that one beginning at `start` would replace too."""
        for entry, kept_before in self._ledger.kept_hours(blank.name, blank.tab):
            if start is None or start < kept_before:
                kept = self._read(entry, local_copy(self._home, "files", entry.sha256))
                if isinstance(kept, Reading):
                    yield kept.table.filter(pc.field("hour") < kept_before)

    def add_tabs(self, book: FileEntry, copy: Path) -> None:
        """If it is a workbook, each tab is an entry too. So is one that it no longer has, to replace its rows."""
        with suppress(Refusal):  # The workbook's own entry says why it cannot be opened.
            if book.kind == WORKBOOK and (kinds := tabs_of(copy).kinds):
                for kind in dict.fromkeys([*kinds, *self._ledger.tabs_in_use(book.name)]):
                    tab = blank_entry(self._home, book.name, book.sha256, book.size_bytes, kind)
                    self.add(replace(tab, seen_at=book.seen_at), copy)

    def taken_off(self) -> "Batch":
        """What waits, to be committed while this batch goes on."""
        full = copy.copy(self)
        self._empty()
        return full

    def commit(self, as_of: datetime) -> list[FileEntry]:
        """The rows are written first, so that the ledger never names a part that is not there."""
        entries, parts = self._entries, self._keep_parts()
        self._empty()
        entries = [replace(entry, change=self._change(entry, parts)) for entry in entries]
        if entries:
            self._ledger.append(as_of, entries, parts)
        return entries

    def _keep_parts(self) -> list[Part]:
        hours, self._hours = HourTable(self._hours), []
        parts = keep_hours(self._home, METER.name, hours)
        for kind in list(self._tables):
            parts += keep_rows(self._home, kind, pa.concat_tables(self._tables.pop(kind)))
        return sorted(parts, key=lambda part: part.kind)

    def _change(self, now: FileEntry, new_parts: Sequence[Part]) -> str | None:
        if now.rereads is None:
            return None
        then = self._ledger.versions[now.rereads - 1].entry
        if then.waiver_id:  # It was refused for what it would remove, and not for how it reads.
            return None
        if then.status != now.status:
            return f"It was {then.status}, and is now {now.status}"
        before, after = (
            self._fingerprints.of(entry.source_id, self._ledger.parts_of.get(entry.source_id, new_parts))
            for entry in (then, now)
        )
        if before == after:
            return None
        return f"Its rows come out differently ({then.rows_stored:,} stored then, {now.rows_stored:,} now)"

    def _read(self, blank: FileEntry, copy: Path) -> Reading | Refusal:
        settings, taken_at = self._home.settings, self._ledger.first_taken_at(blank)
        try:
            if blank.kind == DECISIONS:
                raise Refusal(NOT_APPLIED)
            if not blank.kind:
                raise misplaced(blank.name, [*KINDS, WORKBOOK])
            if is_in_workbook_folder(blank.name):
                return read_tab(copy, blank.kind, blank.name, settings, taken_at)
            aliases = settings.aliases.get(blank.kind, {})
            return read_file(copy, KINDS[blank.kind], blank.name, aliases, settings.profiles, None, taken_at)
        except Refusal as refusal:
            return refusal

    def _refused(self, blank: FileEntry, refusal: Refusal) -> FileEntry:
        self._set_aside(blank, refusal.faults or _of_its_folder(blank, refusal.fault))
        return replace(blank, status="refused", problem=refusal.naming(f"inbox/{blank.name}"))

    def _set_aside(self, blank: FileEntry, faults: Sequence[Fault]) -> None:
        origin = refused_origin(blank.source_id, blank.kind)
        rows = [{**origin, **f.labels, "sheet": f.sheet, "line": f.line, "problem": str(f)} for f in faults]
        if rows:
            self._tables[REFUSED_KIND].append(pa.Table.from_pylist(rows, REFUSED_ROWS))
            self._rows += len(rows)

    def _loaded(self, blank: FileEntry, reading: Reading) -> FileEntry:
        self._set_aside(blank, reading.faults)
        tables = {blank.kind: reading.rows, **reading.extra}
        for kind, rows in tables.items():
            if isinstance(rows, HourRows):
                self._hours.append((blank.source_id, rows))
            elif kind != WORKBOOK:
                ids = pa.repeat(blank.source_id, len(rows))
                self._tables[kind].append(rows.set_column(rows.column_names.index("source_id"), "source_id", ids))
        rows_stored = sum(map(len, tables.values()))
        self._rows += rows_stored
        return replace(
            blank,
            rows_read=reading.rows_read,
            rows_loaded=reading.rows_loaded,
            rows_stored=rows_stored,
            rows_set_aside=reading.rows_set_aside,
            notes=reading.notes,
            problem=reading.faults[0].naming(f"inbox/{blank.name}") if reading.faults else None,
        )


def _of_its_folder(blank: FileEntry, fault: Fault) -> list[Fault]:
    """A file in meter/<resource_id>/ is that resource's, unless the folder turns out to name none."""
    if blank.kind != METER.name or blank.tab or not (folder := folder_of(blank.name)):
        return []
    return [replace(fault, labels={"resource_id": folder, "is_garbled": True})]
