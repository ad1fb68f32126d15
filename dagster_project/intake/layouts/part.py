"""What a layout makes of a sheet: columns under our names that remember their owner's titles."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import Mask
from dagster_project.intake.cells import Cells
from dagster_project.intake.kinds.schema import Kind
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.sheet import Sheet


class Titled(NamedTuple):
    title: str
    texts: pa.Array


Columns = dict[str, Titled]


@dataclass(frozen=True)
class Part:
    """One meter reading for each row of `sheet`.

    `scales` turn the `kw` and `kwh` columns into those units. `exported` is taken off them, column for column.
    `length_s` is the interval, where the layout itself tells it.
    """

    sheet: Sheet
    columns: Columns
    scales: tuple[tuple[str, float], ...] = ()
    exported: Columns | None = None
    is_export: Mask | None = None
    length_s: int = 0


def column_at(sheet: Sheet, position: int) -> Titled:
    return Titled(sheet.header[position], sheet.columns[position])


def cells_of(sheet: Sheet, columns: Columns, kind: Kind) -> Cells:
    titles, texts = [each.title for each in columns.values()], [each.texts for each in columns.values()]
    return Cells(replace(sheet, header=titles, columns=texts), kind, {name: at for at, name in enumerate(columns)})


def header_refusal(sheet: Sheet, problem: str, title: str | None = None) -> Refusal:
    return Refusal(problem, sheet=sheet.name, line=sheet.header_line, column=title)


def cell_refusal(sheet: Sheet, column: Titled, text: str, problem: str) -> Refusal:
    """For the first cell of the column that holds `text`."""
    line = int(sheet.lines[pc.index(column.texts, text).as_py()])
    return Refusal(problem, sheet=sheet.name, line=line, column=column.title, value=text)


def distinct(column: Titled) -> list[str]:
    return list(column.texts.unique().to_pylist())


def rewritten(sheet: Sheet, column: Titled, rewrite: Callable[[str], str]) -> Titled:
    """`rewrite` sees each distinct text once, and raises ValueError with the remedy."""
    encoded, texts = column.texts.dictionary_encode(), []
    for text in encoded.dictionary.to_pylist():
        try:
            texts.append(rewrite(text))
        except ValueError as error:
            raise cell_refusal(sheet, column, text, str(error) if text else "is blank. Fill it in") from None
    return Titled(column.title, pa.array(texts, pa.string()).take(encoded.indices))


def with_rows(sheet: Sheet, is_kept: Mask) -> Sheet:
    return replace(sheet, columns=[column.filter(is_kept) for column in sheet.columns], lines=sheet.lines[is_kept])
