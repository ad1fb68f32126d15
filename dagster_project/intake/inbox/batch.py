"""Files that have been read, on their way into one ledger record."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pyarrow as pa

from dagster_project.intake.hours.hour_rows import HourRows, HourTable
from dagster_project.intake.kinds import KINDS, METER
from dagster_project.intake.kinds.stored import with_source_id
from dagster_project.intake.reader import Reading, read_file, read_small_meter_files
from dagster_project.intake.refusal import Refusal, misplaced
from dagster_project.store.home import Home
from dagster_project.store.ledger import FileEntry, Ledger, Part
from dagster_project.store.parts import keep_hours, keep_rows

# Bounds the memory that waiting rows take, and the work that a crash loses.
FULL_AT_ROWS = 3_000_000
# Small meter files wait until there are enough to read together.
_SMALL_BYTES, _TOGETHER_BYTES = 1 << 20, 1 << 22


class Batch:
    def __init__(self, home: Home, ledger: Ledger) -> None:
        self._home, self._ledger = home, ledger
        self._stored = {v.entry.source_id: v.entry for v in ledger.versions if v.entry.status == "loaded"}
        self._entries: list[FileEntry] = []
        self._tables: dict[str, list[pa.Table]] = defaultdict(list)
        self._hours: list[tuple[str, HourRows]] = []
        self._small: list[tuple[FileEntry, bytes]] = []
        self._rows = self._small_bytes = 0

    @property
    def is_full(self) -> bool:
        return self._rows >= FULL_AT_ROWS

    def add(self, blank: FileEntry, copy: Path) -> None:
        """`blank` says which file this is, and nothing yet about its rows. `copy` is not needed afterwards."""
        stored = self._stored.get(blank.source_id)
        if not stored and blank.kind == METER.name and blank.size_bytes <= _SMALL_BYTES:
            self._small.append((blank, copy.read_bytes()))
            self._small_bytes += blank.size_bytes
            if self._small_bytes >= _TOGETHER_BYTES:
                self._read_small()
            return
        self._read_small()
        self._entries.append(stored or self._read(blank, copy))

    def commit(self, as_of: datetime) -> list[FileEntry]:
        """The rows are written first, so that the ledger never names a part that is not there."""
        self._read_small()
        entries, self._entries, self._rows = self._entries, [], 0
        parts = self._keep_parts()
        if entries:
            self._ledger.append(as_of, entries, parts)
        return entries

    def _keep_parts(self) -> list[Part]:
        hours, self._hours = HourTable(self._hours), []
        parts = keep_hours(self._home, METER.name, hours)
        for kind in list(self._tables):
            parts += keep_rows(self._home, kind, pa.concat_tables(self._tables.pop(kind)))
        return sorted(parts, key=lambda part: part.kind)

    def _read_small(self) -> None:
        if not self._small:
            return
        small, self._small, self._small_bytes = self._small, [], 0
        contents, names = [content for _, content in small], [blank.name for blank, _ in small]
        readings = read_small_meter_files(contents, names, self._home.settings.aliases.get(METER.name, {}))
        for at, (blank, content) in enumerate(small):
            if at in readings:
                self._entries.append(self._loaded(blank, readings[at]))
                continue
            with self._home.scratch() as copy:
                copy.write_bytes(content)
                self._entries.append(self._read(blank, copy))

    def _read(self, blank: FileEntry, copy: Path) -> FileEntry:
        try:
            if not blank.kind:
                raise misplaced(blank.name, KINDS)
            reading = read_file(copy, KINDS[blank.kind], blank.name, self._home.settings.aliases.get(blank.kind, {}))
        except Refusal as refusal:
            return replace(blank, status="refused", problem=refusal.naming(f"inbox/{blank.name}"))
        return self._loaded(blank, reading)

    def _loaded(self, blank: FileEntry, reading: Reading) -> FileEntry:
        tables = {blank.kind: reading.rows, **reading.extra}
        for kind, rows in tables.items():
            if kind == METER.name:
                self._hours.append((blank.source_id, rows if isinstance(rows, HourRows) else HourRows.of(rows)))
            else:
                self._tables[kind].append(with_source_id(rows, blank.source_id))
        rows_stored = sum(map(len, tables.values()))
        self._rows += rows_stored
        return replace(
            blank,
            rows_read=reading.rows_read,
            rows_loaded=reading.rows_loaded,
            rows_stored=rows_stored,
            rows_set_aside=reading.rows_set_aside,
            notes=reading.notes,
        )
