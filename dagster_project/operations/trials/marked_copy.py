"""A file as a workbook in which each bad cell is red and has its fault as a note."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import xlsxwriter

from dagster_project.core.errors import UcapError
from dagster_project.domain.kinds.cell_types import MERGED
from dagster_project.intake.formats.grid import ChooseTab, Extent, Line, Texts
from dagster_project.intake.layouts.columns import Titles
from dagster_project.intake.layouts.header import Header
from dagster_project.intake.reader import headed_grids
from dagster_project.intake.refusal import Fault, Refusal
from dagster_project.intake.tally import Tally
from dagster_project.warehouse.excel import write_text

_EXCEL_ROWS, _MOST_NOTES = 1_048_576, 2000
# How to read the file: once, or once for each kind of tab.
Tables = Sequence[tuple[Titles, ChooseTab]]


def write_marked_copy(path: Path, tables: Tables, faults: Sequence[Fault], output: Path) -> None:
    """Every cell is text, in the row of its line, so that nothing is run as a formula and no zero is dropped."""
    by_line = defaultdict(list)
    for fault in faults:
        by_line[fault.sheet, fault.line].append(fault)
    try:
        with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
            text, red, notes = (
                book.add_format({"num_format": "@"}),
                book.add_format({"num_format": "@", "bg_color": "#FFC7CE"}),
                0,
            )
            for number, (titles, header) in enumerate(_headers(path, tables), 1):
                is_named = header.grid.tab not in ("", "Faults") and header.grid.name == header.grid.tab
                tab = book.add_worksheet(header.grid.tab[:31] if is_named else f"Table {number}")
                tab.set_column(0, len(header.titles), 18, text)
                for line, cells in _rows(header):
                    if line > _EXCEL_ROWS:
                        raise UcapError(f"A tab holds {_EXCEL_ROWS:,} rows, and the file has more. Split it.")
                    marks = defaultdict(list)
                    for fault in by_line[header.grid.name, line]:
                        marks[_position(fault, header, titles)].append(str(fault))
                    for at, cell in enumerate(cells):
                        if cell or at in marks:
                            style = red if {at, None} & marks.keys() else text
                            write_text(tab, line - 1, at, cell.removeprefix(MERGED), style)
                    for position, problems in marks.items():
                        if (notes := notes + 1) <= _MOST_NOTES:
                            tab.write_comment(line - 1, position or 0, "\n".join(problems), {"x_scale": 3})
            listed = book.add_worksheet("Faults")
            listed.set_column(0, 0, 140)
            for row, words in enumerate([*map(str, faults)] or ["No row was refused."]):
                listed.write_string(row, 0, words)
    except xlsxwriter.exceptions.FileCreateError as error:
        raise UcapError(f"{output} cannot be written: {error}. If it is open in Excel, close it.") from None


def _headers(path: Path, tables: Tables) -> Iterator[tuple[Titles, Header]]:
    for titles, choose in tables:
        with suppress(Refusal):  # What cannot be opened is only in the list.
            yield from ((titles, header) for header in headed_grids(path, titles, Tally(), choose))


def _position(fault: Fault, header: Header, titles: Titles) -> int | None:
    """A fault names its column as the file does, or else as the kind does."""
    meanings = [(titles.meaning(title) or (0, ""))[1] for title in header.titles]
    named = (names.index(fault.column) for names in (header.titles, meanings) if fault.column in names)
    return next(named, None) if fault.position is None else fault.position


def _rows(header: Header) -> Iterator[Line]:
    yield from (row for row in header.grid.head if row[0] < header.first_line)
    with suppress(Refusal):
        for block in header.grid.blocks(Extent(header.first_line, header.titles, frozenset())):
            columns = (Texts(cells).plain.to_pylist() for cells in block.columns)
            rows = [(line, cells) for line, *cells in zip(block.lines.tolist(), *columns, strict=True)]
            yield from sorted([*rows, *((odd.line, odd.cells) for odd in block.odd_rows)])
