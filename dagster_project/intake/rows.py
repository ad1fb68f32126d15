"""Which rows of a table are its title, its header, its data and its totals."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import mask
from dagster_project.intake.limits import HEADER_WITHIN_ROWS, MOST_COLUMNS
from dagster_project.intake.parsing.values import code
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.sheet import IsHeader, Sheet

# White space of every kind, and the characters of no width that come with pasted text.
PADDING = "".join(c for c in map(chr, range(0x3001)) if c.isspace()) + "\u200b\u200e\u200f\u2060\ufeff"
_TOTAL = re.compile(r"(?i)((grand|sub)[ -]?)?totals?:?|(sum|average):?")
_GROUP_TOTAL = re.compile(r"(?i)(sub-?)?totals?\b.*|.* (sub-?)?total:?")
_FOOTER = re.compile(r"(?i)\W*(end of (report|file|data)|\d+ (rows?|records?)( affected| selected)?)\W*")
_FIGURE = re.compile(r"[-+($ ]*[\d.,' \xa0]*([eE][+-]?\d+)?[)% ]*|#UNCALCULATED")
_UNIT = re.compile(r"(?i)\(\D+\)|\[\D+\]|units?|[km]wh?|[-%]|(\$|usd)(/\D+)?")
Line = tuple[int, list[str]]


def header_index(rows: list[Line], is_header: IsHeader) -> int | None:
    """`rows` are not blank."""
    return next((index for index, (_, row) in enumerate(rows[:HEADER_WITHIN_ROWS]) if is_header(row)), None)


def refuse_too_wide(name: str, width: int, line: int | None) -> None:
    if width > MOST_COLUMNS:
        raise Refusal(f"there are over {MOST_COLUMNS:,} columns. Remove some", sheet=name, line=line)


def is_summary(row: list[str]) -> bool:
    """A label and nothing but figures. A resource called Total has a month or a time beside it, and is data."""
    label, *others = [cell for cell in row if cell] or [""]
    if _FOOTER.fullmatch(label):
        return not others
    is_label = _TOTAL.fullmatch(label) or ("" in row and _GROUP_TOTAL.fullmatch(label))
    return bool(is_label) and all(_FIGURE.fullmatch(cell) for cell in others)


def sheet_of(name: str, rows: list[Line], at: int, blank_rows: int) -> Sheet:
    """`rows[at]` is the header, and the rows below are as wide."""
    (header_line, header), body = rows[at], rows[at + 1 :]
    columns = [pa.array([row[index] for _, row in body], pa.string()) for index in range(len(header))]
    lines = np.array([line for line, _ in body], np.int64)
    return Sheet(name, header, header_line, columns, lines, blank_rows, [row for _, row in rows[:at]])


def only_data(sheet: Sheet) -> Sheet:
    """Without totals and repeats of the header."""
    _refuse_data_above(sheet)
    _refuse_units_row(sheet)
    titles = list(map(code, sheet.header))
    is_left_out, is_open = np.zeros(len(sheet.lines), np.bool_), np.ones(len(sheet.lines), np.bool_)
    for title, cells in zip(sheet.header, sheet.columns, strict=True):
        # Only a row's first filled cell can be its label.
        distinct = pc.unique(cells if is_open.all() else cells.filter(is_open))
        is_label = pc.match_substring_regex(distinct, "(?i)total|^sum|^average|end of|row|record")
        labels = pa.array([*distinct.filter(is_label).to_pylist(), *([title] if title else [])], pa.string())
        suspects = np.flatnonzero(mask(pc.is_in(cells, labels)) & is_open)
        rows = zip(*(column.take(suspects).to_pylist() for column in sheet.columns), strict=True)
        for index, row in zip(suspects, rows, strict=True):
            is_left_out[index] = is_summary(list(row)) or (code(row[0]) == titles[0] and list(map(code, row)) == titles)
        is_open &= pc.binary_length(cells).to_numpy() == 0
        if not is_open.any():
            break
    if not is_left_out.any():
        return sheet
    columns = [cells.filter(~is_left_out) for cells in sheet.columns]
    return replace(sheet, columns=columns, lines=sheet.lines[~is_left_out], total_rows=int(is_left_out.sum()))


def _refuse_units_row(sheet: Sheet) -> None:
    """Leaving it out could read MW as kW."""
    filled = [text for cells in sheet.columns for text in cells[:1].to_pylist() if text]
    if filled and all(_UNIT.fullmatch(text) for text in filled):
        problem = "the row holds units, not data. Check that they are those of the columns' names, and remove it"
        raise Refusal(problem, sheet=sheet.name, line=int(sheet.lines[0]))


def _refuse_data_above(sheet: Sheet) -> None:
    """Sorting a table together with its header leaves rows above it, which must not pass for a title."""

    def shape(row: list[str]) -> list[tuple[int, bool]]:
        return [(index, cell[0].isdigit()) for index, cell in enumerate(row) if cell]

    if not sheet.preamble:
        return
    above, titled = shape(sheet.preamble[-1]), len(shape(sheet.header))
    is_full = len(above) >= max(3, titled) and any(is_figure for _, is_figure in above)
    is_alike = len(sheet.lines) and above == shape([cells[0].as_py() for cells in sheet.columns])
    if (is_alike and (len(above) > 2 or above[0][1])) or (is_full and not len(sheet.lines)):
        problem = f"the header is below a row of data, which begins {sheet.preamble[-1][0]!r}. Move the header up"
        raise Refusal(problem, sheet=sheet.name, line=sheet.header_line)
