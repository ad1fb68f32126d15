"""Whether 01/02/2021 is in January or February: US order unless the file shows otherwise, and never a mix."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import Mask, first, mask
from dagster_project.intake.refusal import Refusal, place
from dagster_project.intake.sheet import Sheet

_DATE = r"^(\d\d?)([-/.])(\d\d?)[-/.](\d{4}|\d\d)($|[ T,])"
_REMEDY = "Write the dates like 2021-08-27"


@dataclass(frozen=True)
class _Date:
    sheet: Sheet
    position: int | None
    text: str
    one: int
    two: int

    def where(self) -> tuple[int, str | None]:
        if self.position is None:
            return self.sheet.header_line, None
        row = pc.index(self.sheet.columns[self.position], self.text).as_py()
        return int(self.sheet.lines[row]), self.sheet.header[self.position]

    def refusal(self, problem: str) -> Refusal:
        line, column = self.where()
        return Refusal(f"{problem}. {_REMEDY}", sheet=self.sheet.name, line=line, column=column, value=self.text)


def with_day_order(sheets: list[Sheet]) -> list[Sheet]:
    """Marks every sheet of a file with the order that some date in it proves. A lone sheet speaks for itself."""
    dates = [date for sheet in sheets for date in _dates(sheet, range(len(sheet.header)))] if sheets[1:] else []
    if any(date.one > 12 for date in dates):
        return [replace(sheet, day_first=True) for sheet in sheets]
    if any(date.two > 12 for date in dates):
        return [replace(sheet, day_first=False) for sheet in sheets]
    return sheets


def in_us_order(sheet: Sheet, positions: list[int]) -> Sheet:
    """`positions` are the columns that may hold dates."""
    dates = list(_dates(sheet, positions))
    proof = next((date for date in dates if date.one > 12), None)
    against = next((date for date in dates if date.two > 12), None)
    if proof or sheet.day_first:
        if against:
            where = f"{proof.text!r} on {place('', proof.where()[0])}" if proof else "another part of the file"
            raise against.refusal(f"has the month first, and {where} has the day first")
        columns = [_swapped(cells) if at in positions else cells for at, cells in enumerate(sheet.columns)]
        return replace(sheet, header=_swapped(pa.array(sheet.header, pa.string())).to_pylist(), columns=columns)
    # NYISO's own files, known by their PTID column, always have the month first.
    is_proven = against is not None or sheet.day_first is False or "PTID" in sheet.header
    doubtful = [] if is_proven else [date for date in dates if date.one != date.two]
    for date in doubtful:
        if "." in date.text[:3] or sheet.decimal_comma or sheet.delimiter == ";":
            raise date.refusal("could have the day or the month first, and nothing in the file shows which")
    if unproven := next((date for date in doubtful if date.two != 1), None):
        note = f"Dates such as {unproven.text!r} were read with the month first. No date in the file proves that order."
        return replace(sheet, notes=(*sheet.notes, note))
    return sheet


def proofs_of_order(columns: list[pa.Array]) -> Mask | None:
    """The rows with a date that can be read in only one order. None if no cell depends on the order."""
    texts = [text for cells in columns for text in cells.filter(pc.match_substring_regex(cells, _DATE)).to_pylist()]
    if not texts:
        return None
    proofs = pa.array([text for text in texts if max(_day_and_month(text) or [0]) > 12], pa.string())
    return np.asarray(np.any([mask(pc.is_in(cells, proofs)) for cells in columns], axis=0))


def _swapped(cells: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(cells, _DATE, r"\3/\1/\4\5")


def _dates(sheet: Sheet, positions: list[int] | range) -> Iterator[_Date]:
    yield from _among(sheet, None, sheet.header)
    for position in positions:
        cells = sheet.columns[position]
        # Most columns of a large file hold no such date, which this finds out far sooner than the pattern.
        if first(mask(pc.is_in(pc.binary_slice(cells.view(pa.binary()), 1, 3), _SEAMS))) is not None:
            yield from _among(sheet, position, pc.unique(cells.filter(pc.match_substring_regex(cells, _DATE))).tolist())


def _among(sheet: Sheet, position: int | None, texts: list[str]) -> Iterator[_Date]:
    for text in texts:
        if numbers := _day_and_month(text):
            yield _Date(sheet, position, text, *numbers)


def _day_and_month(text: str) -> tuple[int, int] | None:
    """In the order in which they are written."""
    if found := re.match(_DATE, text, re.ASCII):
        one, two = int(found[1]), int(found[3])
        if 1 <= min(one, two) <= 12 and max(one, two) <= 31:
            return one, two
    return None


# The second and third characters of any date that `_DATE` matches.
_SEAMS = pa.array([pair.encode() for m in "-/." for n in range(10) for pair in (f"{m}{n}", f"{n}{m}")], pa.binary())
