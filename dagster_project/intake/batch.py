"""Files that have been read, on their way into one ledger record."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pyarrow as pa

from dagster_project.home import Home
from dagster_project.intake.kinds import KINDS
from dagster_project.intake.reader import read_file
from dagster_project.intake.refusal import Refusal, misplaced
from dagster_project.intake.stored import with_source_id
from dagster_project.store.ledger import FileEntry, Ledger
from dagster_project.store.parts import keep_rows

# Bounds the memory that waiting rows take, and the work that a crash loses.
FULL_AT_ROWS = 4_000_000


class Batch:
    def __init__(self, home: Home, ledger: Ledger) -> None:
        self._home, self._ledger = home, ledger
        self._stored = {v.entry.source_id: v.entry for v in ledger.versions if v.entry.status == "loaded"}
        self._entries: list[FileEntry] = []
        self._tables: dict[str, list[pa.Table]] = defaultdict(list)
        self._rows = 0

    @property
    def is_full(self) -> bool:
        return self._rows >= FULL_AT_ROWS

    def add(self, blank: FileEntry, copy: Path) -> None:
        """`blank` says which file this is, and nothing yet about its rows."""
        try:
            entry = self._stored.get(blank.source_id) or self._read(blank, copy)
        except Refusal as refusal:
            entry = replace(blank, status="refused", problem=refusal.naming(f"inbox/{blank.name}"))
        self._entries.append(entry)

    def commit(self, as_of: datetime) -> list[FileEntry]:
        """The rows are written first, so that the ledger never names a part that is not there."""
        entries, tables = self._entries, self._tables
        self._entries, self._tables, self._rows = [], defaultdict(list), 0
        parts = [
            part
            for kind in sorted(tables)
            for part in keep_rows(self._home, kind, pa.concat_tables(tables.pop(kind)), by_month=kind == "meter")
        ]
        if entries:
            self._ledger.append(as_of, entries, parts)
        return entries

    def _read(self, blank: FileEntry, copy: Path) -> FileEntry:
        if not blank.kind:
            raise misplaced(blank.name, KINDS)
        reading = read_file(copy, KINDS[blank.kind], blank.name, self._home.settings.aliases.get(blank.kind, {}))
        tables = {blank.kind: reading.table, **reading.extra}
        for kind, table in tables.items():
            self._tables[kind].append(with_source_id(table, blank.source_id))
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
