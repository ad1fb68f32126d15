"""A frame's text as typed columns. A cell that cannot be read refuses its row, and the others go on."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.domain.kinds.cell_types import MERGED, MONTH, is_blank, refuse_spreadsheet_fault
from dagster_project.domain.kinds.schema import Column
from dagster_project.intake.arrays import Floats, Integers
from dagster_project.intake.formats.grid import SEAM, Texts, joined
from dagster_project.intake.layouts.day_rows import DATE
from dagster_project.intake.layouts.layout import Frame, Layout
from dagster_project.intake.layouts.meter import TIMES
from dagster_project.intake.parsing.cross_checks import Twins
from dagster_project.intake.parsing.day_order import DayOrder, dated
from dagster_project.intake.parsing.stamps import BLANK, when_of
from dagster_project.intake.stored import ARROW_TYPES
from dagster_project.intake.values.numerals import plain_numbers, read_number, shows_decimal_comma
from dagster_project.intake.values.time_zones import in_zone, parse_time_zone
from dagster_project.intake.values.units import PERCENT, Unit, split_unit

FILL_IN = "is blank. Fill it in"
_GAP_MARKERS = (-9999, -99999, -999999)
_BARE_DATE, _AT_MIDNIGHT = f"^{DATE}$", r"(?i)[ T](0?0:00|24:00|12:00(:00)? ?a)"


def parsed(text: str, parse: Callable[[str], Any], is_needed: bool = False) -> Any:
    """None for a blank. Raises ValueError with the remedy."""
    if is_blank(text, parse):
        if is_needed:
            raise ValueError("counts as a blank. Fill it in" if text else FILL_IN)
        return None
    refuse_spreadsheet_fault(text)
    return parse(text)


@lru_cache(maxsize=1 << 17)
def _when(parse: Callable[[str], Any], text: str, stated: str | None, beside: str) -> int:
    stamp: datetime = parse(text)
    return when_of(in_zone(stamp, stated, parsed(beside, parse_time_zone)))


@dataclass
class Cells:
    """One table's. Its first frame with a number that shows the decimal mark settles it."""

    layout: Layout
    day_order: DayOrder
    _decimal_comma: bool | None = None

    def __post_init__(self) -> None:
        self.twins = Twins(self.layout)

    def look_at(self, frame: Frame) -> None:
        for name in frame.columns.keys() & {*TIMES, "hour"}:
            frame.columns[name] = _tidy_times(frame.columns[name])
        if self._decimal_comma is None:
            columns = (frame.columns[name] for name in self.layout.numbers & frame.columns.keys())
            texts = [each.plain for each in columns if not pa.types.is_floating(each.cells.type)]
            self._decimal_comma = shows_decimal_comma(texts, self.layout.header.grid.delimiter)

    def see_dates(self, frame: Frame, meaning: str) -> None:
        is_european = bool(self._decimal_comma) or self.layout.header.grid.delimiter == ";"
        self.day_order.see(frame, meaning, self.layout.profile.dates, is_european)

    def dated(self, text: str) -> str:
        return dated(text, self.layout.profile.dates, bool(self.day_order.proof))

    def values(self, frame: Frame, column: Column) -> pa.Array:
        arrow_type, parse = ARROW_TYPES[column.type.storage], column.type.parse
        if (texts := frame.columns.get(column.name)) is None:
            return pa.repeat(pa.scalar(column.default, arrow_type), len(frame))
        if is_dated := column.type.storage == "date" or column.type is MONTH:
            self.see_dates(frame, column.name)
        values, problems = [], {}
        for at, text in enumerate(texts.values):
            try:
                value = parsed(self.dated(text) if is_dated else text, parse, column.need == "value")
                values.append(column.default if value is None else value)
            except ValueError as error:
                values.append(None)
                problems[at] = str(error)
        frame.refuse_texts(column.name, problems)
        return pa.array(values, arrow_type).take(texts.codes)

    def whens(self, frame: Frame, column: Column) -> Integers:
        if (texts := frame.columns.get(column.name)) is None:
            return np.full(len(frame), BLANK)
        self.see_dates(frame, column.name)
        pairs, codes = joined([texts, frame.columns.get("time_zone") or Texts.filled("", len(frame))])
        stated, whens, problems = self.layout.time_zones.get(column.name), np.full(len(pairs), BLANK), {}
        for at, pair in enumerate(pairs.to_pylist()):
            text, _, zone = pair.partition(SEAM)
            try:
                if parsed(text, bool, column.need == "value"):
                    whens[at] = _when(column.type.parse, self.dated(text), stated, zone)
            except ValueError as error:
                problems[at] = str(error)
        frame.refuse_texts(column.name, problems, codes)
        return whens[codes]

    def numbers(self, frame: Frame, meaning: str, sign: str = "", own: Unit | None = None) -> Floats:
        """In the unit `own`. NaN where a cell is blank or refused."""
        texts, stated = frame.columns[meaning], self.layout.units.get(meaning)
        scale = stated.scale / own.scale if stated and own else 1
        if self._decimal_comma is False and not pa.types.is_dictionary(texts.cells.type):
            with suppress(pa.ArrowInvalid):
                return _scaled(texts.cells.cast(pa.float64()).to_numpy(zero_copy_only=False), scale)
        numbers = _scaled(plain_numbers(texts.distinct, self._decimal_comma).to_numpy(zero_copy_only=False), scale)
        others, problems = np.flatnonzero(np.isnan(numbers)), {}
        for at, text in zip(others.tolist(), texts.distinct.take(others).to_pylist(), strict=True):
            try:
                value = parsed(text, lambda text: self._number(text, sign, stated, own))
                numbers[at] = np.nan if value is None else value + 0.0
            except ValueError as error:
                problems[at] = str(error)
        frame.refuse_texts(meaning, problems)
        return numbers[texts.codes]

    def _number(self, text: str, sign: str, stated: Unit | None, own: Unit | None) -> float:
        if text.startswith(MERGED) and not (sign and own):  # A rate may be merged, but not an amount.
            raise ValueError("is merged over several rows, and may be for each or for all. Give each row its own")
        digits, unit = split_unit(text.removeprefix(MERGED))
        if unit and not (own and unit.scale and unit.measure == own.measure and (stated or unit)[1:] == unit[1:]):
            raise ValueError(f"is in {unit.name}, and its column is not. Give the whole column one unit")
        number = read_number(digits, self._decimal_comma, sign)
        unit = None if (unit or stated) == PERCENT and digits.endswith("%") else unit or stated
        return float(_scaled(np.array([number]), unit.scale / own.scale if unit and own else 1)[0])


def _tidy_times(texts: Texts) -> Texts:
    """Loggers put times in single quotes. R writes every midnight of a series as the date alone."""

    def count(pattern: str) -> int:
        return int(pc.match_substring_regex(texts.distinct, pattern).true_count)

    if count("^'"):
        texts = texts.mapped(lambda text: text.strip("'"))
    if 0 < count(_BARE_DATE) * 2 <= count(r"[ T]\d\d?:\d") and not count(_AT_MIDNIGHT):
        texts = texts.mapped(lambda text: re.sub(_BARE_DATE, r"\g<0> 00:00", text))
    return texts


def _scaled(numbers: Floats, scale: float) -> Floats:
    numbers = numbers + 0.0  # This turns -0 into 0, so that the two count as one value.
    if (is_low := numbers <= _GAP_MARKERS[0]).any():
        numbers[is_low & np.isin(numbers, _GAP_MARKERS)] = np.nan
    with np.errstate(over="ignore"):
        return numbers if scale == 1 else (numbers * scale).round(9 if scale > 1 else 12)
