"""The pack as one workbook: a page to read first, the sheets, and the files that they cite."""

import re
from string import Formatter

import pyarrow as pa
from xlsxwriter.utility import xl_col_to_name

from dagster_project.audit.pack.scope import narrow_to
from dagster_project.audit.pack.sheets import SHEETS, Sheet
from dagster_project.warehouse.excel import FORMULA, formula_workbook_bytes, sheet_table
from dagster_project.warehouse.sql import Connection, rows, text_list

_CITATION = re.compile(r".*?(?P<place>, lines? [0-9-]+ \(sha256 (?P<hash>[0-9a-f]{12})\))(?:; |$)", re.DOTALL)
_FILES = "The files that the sheets cite, by hash. A name is withheld unless the file holds only this site."
_NOTES = {
    "Times": "New York time. An hour is named by its start.",
    "Blank cells": "A blank figure is not known, or does not apply. It never means 0.",
    "Blue columns": "Formulas that work the figure beside them out again. Filter freely, but do not sort.",
    "Left out": "Other sites' data, and so the input files and the hours behind an aggregation's or RIP's factor.",
    "Status": "The aggregator's own figures, not NYISO's. They are its latest, whether or not they were offered.",
}


def pack_bytes(connection: Connection, resource_id: str, rip: str | None, period: str | None, as_of: str) -> bytes:
    rip = narrow_to(connection, resource_id, rip, period)
    citations = _Citations(connection)
    tables = {title: citations.screened(sheet_table(connection, sheet.query)) for title, sheet in SHEETS.items()}
    cited = citations.hashes | {*tables["Readings"]["sha256"].unique().to_pylist()}
    files = f"""select file, not is_named as is_name_withheld, sha256, arrived_at from pack_files
        where list_contains({text_list(cited)}, left(sha256, 12)) order by all"""
    first_page = {
        "Site": resource_id,
        "Aggregator (RIP)": rip,
        "Covers": period or "Every period in which it was enrolled",
        "Figures as of": as_of,
        **{title: sheet.about if len(tables[title]) else "None for this site." for title, sheet in SHEETS.items()},
        "Files": _FILES,
        **_NOTES,
    }
    return formula_workbook_bytes(
        {
            "Read me": pa.table({"Audit pack": [*first_page], "For one site": [*first_page.values()]}),
            **{title: _with_formulas(table, SHEETS[title]) for title, table in tables.items() if len(table)},
            "Files": sheet_table(connection, files),
        }
    )


class _Citations:
    """Keeps the line and the hash of each source, and the file's name only where that may be shown."""

    def __init__(self, connection: Connection) -> None:
        self._files = {file["sha256"][:12]: file for file in rows(connection, "from pack_files")}
        self.hashes: set[str] = set()

    def screened(self, table: pa.Table) -> pa.Table:
        for at, name in enumerate(table.column_names):
            if name.endswith("source"):
                texts = [self._shown(text or "") for text in table[name].to_pylist()]
                table = table.set_column(at, name, pa.array(texts, pa.string()))
        return table

    def _shown(self, source: str) -> str | None:
        parts = []
        for found in _CITATION.finditer(source):
            if file := self._files.get(found["hash"]):
                self.hashes.add(found["hash"])
                parts.append(found[0].removesuffix("; ") if file["is_named"] else file["file"] + found["place"])
        return "; ".join(parts) or None


def _with_formulas(table: pa.Table, sheet: Sheet) -> pa.Table:
    """A row with a blank among the formula's cells gets none, since Excel would take the blank for 0."""
    for name, formula in sheet.formulas.items():
        records, at = table.to_pylist(), table.column_names.index(name) + 1
        names = [*table.column_names[:at], FORMULA + name, *table.column_names[at:]]
        needed = [cell for _, cell, _, _ in Formatter().parse(formula) if cell]
        texts: list[str | None] = []
        for line, record in enumerate(records, start=2):
            cells = {cell: f"{xl_col_to_name(names.index(cell))}{line}" for cell in needed}
            is_known = all(record[cell] is not None for cell in (name, *needed))
            texts.append("=" + formula.format(**cells) if is_known else None)
        table = table.add_column(at, FORMULA + name, pa.array(texts, pa.string()))
    return table
