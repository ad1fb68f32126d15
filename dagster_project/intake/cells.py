"""A sheet's text as typed columns. Each distinct text is parsed once."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import Integers, Mask, first, mask
from dagster_project.intake.kinds.schema import Column, Kind
from dagster_project.intake.kinds.stored import ARROW_TYPES
from dagster_project.intake.parsing.numerals import read_number, read_numbers
from dagster_project.intake.parsing.values import refuse_spreadsheet_fault
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.stamps import Stamps, stamp_facts


def numbers_of(sheet: Sheet, texts: pa.Array) -> pa.Array:
    """The cells as float64, and null where one is blank, not a number or ambiguous."""
    return read_numbers(texts, sheet.decimal_comma)


class Cells:
    """`values` has every column of the kind but the times, which wait in `stamps` until their zone is settled."""

    def __init__(self, sheet: Sheet, kind: Kind, positions: dict[str, int]) -> None:
        self.sheet, self._positions = sheet, positions
        self.values: dict[str, pa.Array] = {}
        self.stamps: dict[str, Stamps] = {}
        refusals = []
        for column in kind.columns:
            try:
                self._parse(column)
            except Refusal as refusal:
                refusals.append(refusal)
        if refusals:
            raise min(refusals, key=lambda refusal: refusal.line or 0)

    def __len__(self) -> int:
        return len(self.sheet.lines)

    def has(self, name: str) -> bool:
        return name in self._positions

    def table(self) -> pa.Table:
        return pa.table({**self.values, "sheet": pa.repeat(self.sheet.name, len(self)), "line": self.sheet.lines})

    def refusal(self, row: int, name: str, problem: str) -> Refusal:
        position = self._positions.get(name)
        title = name if position is None else self.sheet.header[position]
        value = "" if position is None else self.sheet.columns[position][row].as_py()
        return Refusal(problem, sheet=self.sheet.name, line=int(self.sheet.lines[row]), column=title, value=value)

    def refuse_any(self, is_wrong: Mask, name: str, problem: str) -> None:
        if (row := first(is_wrong)) is not None:
            raise self.refusal(row, name, problem)

    def _parse(self, column: Column) -> None:
        name, cell_type = column.name, column.type
        if cell_type.storage == "number" and name in self._positions:
            self.values[name] = self._numbers(column)
        elif cell_type.storage == "time":
            facts, indices = self._distinct(column, lambda text: stamp_facts(cell_type.parse, text))
            self.stamps[name] = Stamps.of(facts, indices)
        else:
            values, indices = self._distinct(column, cell_type.parse)
            self.values[name] = pa.array(values, ARROW_TYPES[cell_type.storage]).take(indices)

    def _distinct(self, column: Column, parse: Callable[[str], object]) -> tuple[list[Any], Integers]:
        """The distinct values, and which of them each row has."""
        if column.name not in self._positions:
            return [column.default], np.zeros(len(self), np.int64)
        encoded = self.sheet.columns[self._positions[column.name]].dictionary_encode()
        indices = encoded.indices.to_numpy().astype(np.int64)
        values = []
        for index, text in enumerate(encoded.dictionary.to_pylist()):
            try:
                if not text and column.need == "value":
                    raise ValueError("is blank. Fill it in")
                refuse_spreadsheet_fault(text)
                values.append(parse(text) if text else column.default)
            except ValueError as error:
                raise self.refusal(int((indices == index).argmax()), column.name, str(error)) from None
        return values, indices

    def _numbers(self, column: Column) -> pa.Array:
        texts, cell_type = self.sheet.columns[self._positions[column.name]], column.type
        numbers = read_numbers(texts, self.sheet.decimal_comma, cell_type.sign)
        is_good = mask(pc.and_(pc.greater_equal(numbers, cell_type.low), pc.less_equal(numbers, cell_type.high)))
        if column.need != "value":
            is_good = is_good | mask(pc.equal(texts, ""))
        if (row := first(~is_good)) is not None:
            text = texts[row].as_py()
            try:
                refuse_spreadsheet_fault(text)
                read_number(text, self.sheet.decimal_comma, cell_type.sign)
                problem = f"is not from {cell_type.low:,.0f} to {cell_type.high:,.0f}. Check its sign and its unit"
            except ValueError as error:
                problem = str(error) if text else "is blank. Fill it in"
            raise self.refusal(row, column.name, problem)
        return numbers if column.default is None else numbers.fill_null(column.default)
