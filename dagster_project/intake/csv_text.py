"""CSV, read two ways: quickly where each line is plainly one row, else carefully. Both give the same sheet."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from dagster_project.intake.arrays import arrow_file
from dagster_project.intake.limits import HEADER_WITHIN_ROWS
from dagster_project.intake.parsing.values import code
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.rows import PADDING, Line, header_index, is_summary, refuse_too_wide, sheet_of
from dagster_project.intake.sheet import IsHeader, Sheet

_DELIMITERS = ",\t;|"
_HEAD_BYTES = 1 << 20
_LINE_END = re.compile(rb"\r\n|\r|\n")
_QUOTING = "a quotation mark is not closed at the end of its cell, or a cell is far too long. Correct the line"


@dataclass(frozen=True)
class _Top:
    """Where the table begins: `body` is the content from the header on."""

    delimiter: str
    preamble: list[list[str]]
    header_line: int
    body: bytes


def read_csv(name: str, content: bytes, is_header: IsHeader = any) -> Sheet:
    """`content` is UTF-8."""
    return read_quickly(name, content, is_header) or read_carefully(name, content, is_header)


def read_quickly(name: str, content: bytes, is_header: IsHeader = any) -> Sheet | None:
    """None unless the line of every row is certain. It refuses no row, as it could not say where."""
    top = _top(name, content, is_header)
    content = top.body.rstrip(b"\r\n")
    header_end = content.find(b"\n")
    has_lone_return = b"\r" in content and content.count(b"\r") != content.count(b"\r\n")
    if header_end < 0 or has_lone_return:
        return None
    width = content.count(top.delimiter.encode(), 0, header_end) + 1
    refuse_too_wide(name, width, top.header_line)
    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            arrow_file(content),
            pyarrow.csv.ReadOptions(column_names=names),
            # Arrow forgives broken quoting, so quotes are left in and checked below.
            pyarrow.csv.ParseOptions(delimiter=top.delimiter, quote_char=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != content.count(b"\n") + 1:
        return None
    columns = [column.combine_chunks() for column in table.columns]
    has_quotes = b'"' in content
    if has_quotes and not all(map(is_simply_quoted, columns)):
        return None
    columns = [trimmed(cells, has_quotes) for cells in columns]
    is_filled = np.zeros(len(table), np.bool_)
    for cells in columns:
        is_filled |= pc.binary_length(cells).to_numpy() > 0
    if not is_filled[0]:
        return None
    header = [cells[0].as_py() for cells in columns]
    is_filled[0] = False
    lines = np.flatnonzero(is_filled) + top.header_line
    blank_rows = len(table) - 1 - len(lines)
    columns = [cells.filter(is_filled) if blank_rows else cells[1:] for cells in columns]
    return Sheet(name, header, top.header_line, columns, lines, blank_rows, top.preamble, delimiter=top.delimiter)


def is_simply_quoted(cells: pa.Array) -> bool:
    return bool(pc.all(pc.match_substring_regex(cells, '^("[^"]*"|[^"]*)$')).as_py())


def trimmed(cells: pa.Array, has_quotes: bool) -> pa.Array:
    return pc.utf8_trim(pc.utf8_trim(cells, '"') if has_quotes else cells, PADDING)


def read_carefully(name: str, content: bytes, is_header: IsHeader = any) -> Sheet:
    top = _top(name, content, is_header)
    rows: list[Line] = []
    blank_rows = 0
    for line, row in _rows(name, top.body.decode(), top.delimiter, top.header_line):
        if any(row):
            refuse_too_wide(name, len(row), line)
            rows.append((line, row))
        else:
            blank_rows += bool(rows and row)
    if not rows:
        raise Refusal("the file is empty. It needs a header row at least", sheet=name)
    _even_out(name, rows, is_header(rows[0][1]))
    return replace(sheet_of(name, rows, 0, blank_rows), preamble=top.preamble, delimiter=top.delimiter)


def _rows(name: str, text: str, delimiter: str, first_line: int, strict: bool = True) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = first_line
    try:
        for row in reader:
            yield line, [cell.strip(PADDING) for cell in row]
            line = reader.line_num + first_line
    except csv.Error:
        raise Refusal(_QUOTING, sheet=name, line=line) from None


def _top(name: str, content: bytes, is_header: IsHeader) -> _Top:
    """The delimiter is the one that Excel's `sep=` line names, else the one that gives the widest header."""
    stated = re.match(rb'(?i)"?sep=([,;|\t])"?[,;\t]*(\r\n|\r|\n)', content)
    head = content[stated.end() if stated else 0 : _HEAD_BYTES].decode(errors="replace")
    choices = []
    for delimiter in stated[1].decode() if stated else [each for each in _DELIMITERS if each == "," or each in head]:
        rows: list[Line] = []
        with suppress(Refusal):
            for line, row in _rows(name, head, delimiter, 2 if stated else 1, strict=False):
                rows += [(line, row)] if any(row) else []
                if len(rows) == HEADER_WITHIN_ROWS:
                    break
        at = header_index(rows, is_header)
        line, header = rows[at or 0] if rows else (1, [])
        choices.append(((at is not None, len(header)), delimiter, [row for _, row in rows[: at or 0]], line))
    _, delimiter, preamble, header_line = max(choices, key=lambda choice: choice[0])
    start = 0
    for _, line_end in zip(range(header_line - 1), _LINE_END.finditer(content), strict=False):
        start = line_end.end()
    return _Top(delimiter, preamble, header_line, content[start:])


def _even_out(name: str, rows: list[Line], is_known: bool) -> None:
    """Makes each row as wide as the header, where that cannot put a value in the wrong column."""
    header = rows[0][1]
    titled = max(index for index, title in enumerate(header) if title) + 1
    widths = [len(row) for _, row in rows[1:] if not is_summary([*row, ""])]
    least = titled
    if {"starttime", "endtime"} <= set(map(code, header)) and code(header[titled - 1]) == "notes":
        least -= 1
    elif len(widths) > 1 and len(set(widths)) == 1:
        least = min(least, widths[0])
    for line, row in rows[1:]:
        if len(row) == len(header):
            continue
        fits = least <= len(row) < len(header) or (len(set(widths)) == 1 and _ends_in_delimiter(row, titled))
        if not is_known or not (fits or is_summary([*row, ""])):
            raise Refusal(_wrong_width(len(row), len(header)), sheet=name, line=line)
        row[:] = (row + [""] * len(header))[: len(header)]


def _ends_in_delimiter(row: list[str], titled: int) -> bool:
    """Not if an unquoted 1,250 may have pushed a blank cell off the end."""
    may_be_split = re.search(r"(^|,)[-$]?\d{1,3},\d{3}(\.\d+)?,", ",".join(row))
    return len(row) > titled and not any(row[titled:]) and not may_be_split


def _wrong_width(cells: int, header_cells: int) -> str:
    problem = f"the row has {cells} {'cell' if cells == 1 else 'cells'} and the header has {header_cells}"
    if header_cells == 1:
        return f"{problem}. Check that the file has a header with this kind's columns"
    if cells > header_cells:
        return f"{problem}. Put quotes round text with commas"
    return f"{problem}. Complete or remove the row, or copy the file again if it was cut short"
