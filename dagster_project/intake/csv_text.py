"""CSV, read two ways: quickly where each line is plainly one row, else carefully. Both give the same sheet."""

import csv
import io

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from dagster_project.intake.refusal import Refusal
from dagster_project.intake.sheet import Sheet

MOST_COLUMNS = 20_000


def read_csv(name: str, content: bytes) -> Sheet:
    return read_quickly(name, content) or read_carefully(name, content)


def read_quickly(name: str, content: bytes) -> Sheet | None:
    """None unless the line of every row is certain. It never refuses, as it could not say where."""
    content = content.rstrip(b"\r\n")
    header_end = content.find(b"\n")
    width = content.count(b",", 0, header_end) + 1
    has_lone_return = b"\r" in content and content.count(b"\r") != content.count(b"\r\n")
    if header_end < 0 or width > MOST_COLUMNS or has_lone_return:
        return None
    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(content),
            pyarrow.csv.ReadOptions(column_names=names),
            # Arrow forgives broken quoting, so quotes are left in and checked below.
            pyarrow.csv.ParseOptions(quote_char=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != content.count(b"\n") + 1:
        return None
    columns = [column.combine_chunks() for column in table.columns]
    if b'"' in content:
        if not all(pc.all(pc.match_substring_regex(cells, '^("[^"]*"|[^"]*)$')).as_py() for cells in columns):
            return None
        columns = [pc.utf8_trim(cells, '"') for cells in columns]
    columns = [pc.utf8_trim_whitespace(cells) for cells in columns]
    is_filled = np.zeros(len(table), np.bool_)
    for cells in columns:
        is_filled |= pc.binary_length(cells).to_numpy() > 0
    if not is_filled[0]:
        return None
    header = [cells[0].as_py() for cells in columns]
    is_filled[0] = False
    lines = np.flatnonzero(is_filled) + 1
    blank_rows = len(table) - 1 - len(lines)
    columns = [cells.filter(is_filled) if blank_rows else cells[1:] for cells in columns]
    return Sheet(name, header, 1, columns, lines, blank_rows)


def read_carefully(name: str, content: bytes) -> Sheet:
    reader = csv.reader(io.StringIO(_decoded(name, content), newline=""), strict=True)
    rows: list[list[str]] = []
    lines: list[int] = []
    line, blank_rows = 1, 0
    try:
        for row in reader:
            if not "".join(row).strip():
                blank_rows += bool(rows and row)
            elif len(row) > MOST_COLUMNS:
                raise Refusal(f"there are over {MOST_COLUMNS:,} columns. Remove some", sheet=name, line=line)
            elif rows and len(row) != len(rows[0]):
                raise Refusal(_wrong_width(len(row), len(rows[0])), sheet=name, line=line)
            else:
                rows.append(row)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error:
        problem = "a quotation mark is not closed at the end of its cell, or a cell is far too long. Correct the line"
        raise Refusal(problem, sheet=name, line=line) from None
    if not rows:
        raise Refusal("the file is empty. It needs a header row at least", sheet=name)
    header = [cell.strip() for cell in rows[0]]
    columns = [pa.array([row[index].strip() for row in rows[1:]], pa.string()) for index in range(len(header))]
    return Sheet(name, header, lines[0], columns, np.array(lines[1:], np.int64), blank_rows)


def _decoded(name: str, content: bytes) -> str:
    try:
        return content.decode("utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = len((content[: error.start] + b".").splitlines())
        raise Refusal("this is not UTF-8 text. Save it as CSV UTF-8", sheet=name, line=line) from None


def _wrong_width(cells: int, header_cells: int) -> str:
    problem = f"the row has {cells} {'cell' if cells == 1 else 'cells'} and the header has {header_cells}"
    if header_cells == 1:
        return f"{problem}. Put the header on the first line, and save the file with commas between the columns"
    if cells > header_cells:
        return f"{problem}. Put quotes round text with commas"
    return f"{problem}. Complete the row, or copy the file again if it was cut short"
