"""A run's workbooks, as we write them and with XlsxWriter: python benchmarks/workbooks.py [RESOURCES]

A small portfolio is run, and the rows of each workbook that it wrote are repeated up to the size asked for.
"""

import io
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import portfolio
import pyarrow as pa
import xlsxwriter

from dagster_project.publishing.filings.drafts import open_drafts
from dagster_project.publishing.filings.forms import FORMS
from dagster_project.publishing.workbooks import RESPONSES, STATEMENTS
from dagster_project.store.home import Home
from dagster_project.warehouse.excel import sheet_table, workbook_bytes
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import literal

SMALL = 100
Sheets = dict[str, pa.Table]


def workbooks_of(home: Home, repeats: int) -> list[Sheets]:
    books = []
    with require_build(home).connect() as connection:
        for kind in [RESPONSES, STATEMENTS, *(open_drafts(connection, form) for form in FORMS.values())]:
            for subject in connection.execute(kind.subjects).fetchall():
                own = " and ".join(f"{name} = {literal(value)}" for name, value in zip(kind.key, subject, strict=True))
                sheets = {}
                for title, query in kind.sheets.items():
                    table = sheet_table(connection, f"from ({query}) where {own}").drop_columns(kind.key)
                    sheets[title] = pa.concat_tables([table] * repeats).combine_chunks()
                books.append(sheets)
    return books


def cell_by_cell(sheets: Sheets) -> None:
    """In constant-memory mode, with no headings, widths or formats, which favours XlsxWriter."""
    with xlsxwriter.Workbook(io.BytesIO(), {"constant_memory": True}) as book:
        for title, table in sheets.items():
            sheet = book.add_worksheet(title)
            writers = [sheet.write_string if pa.types.is_string(sort) else sheet.write for sort in table.schema.types]
            for row, cells in enumerate(zip(*(column.to_pylist() for column in table.columns), strict=True), 1):
                for at, cell in enumerate(cells):
                    if cell is not None:
                        writers[at](row, at, cell)


def cpu_s(write: Callable[[Sheets], object], books: list[Sheets]) -> float:
    start = time.process_time()
    for sheets in books:
        write(sheets)
    return time.process_time() - start


def main(resources: int = 5000) -> None:
    with tempfile.TemporaryDirectory() as folder:
        portfolio.write_portfolio(Path(folder), SMALL)
        run = [str(Path(sys.executable).with_name("ucap")), "run", "--home", folder, "--as-of", portfolio.AS_OF]
        subprocess.run(run, check=True, capture_output=True)
        books = workbooks_of(Home(folder), max(resources // SMALL, 1))
    cells = sum(len(each) - each.null_count for sheets in books for table in sheets.values() for each in table.columns)
    ours_s, theirs_s = cpu_s(workbook_bytes, books), cpu_s(cell_by_cell, books)
    print(f"{cells:,} filled cells: {ours_s:.1f} s of CPU, and XlsxWriter {theirs_s:.1f} s, {theirs_s / ours_s:.1f} x")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
