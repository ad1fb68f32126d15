"""Reading what a person has typed in a to-do workbook."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from dagster_project.core.errors import UcapError
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.tally import Tally

if TYPE_CHECKING:
    from dagster_project.intake.formats.grid import Grid, Line

TODO_WORKBOOK = "workbooks/todo.xlsx"
TO_FILL_IN = ("decision", "by", "reason", "decided_at", "receipt")
FROM_THE_LIST = f"Decide on its row in the latest {TODO_WORKBOOK}"
_TITLES = {"decision", "by", "reason", "month", "resource_id", "seen"}


@dataclass(frozen=True)
class FilledRow:
    sheet: str
    line: int
    cells: dict[str, str]

    def fault(self, column: str, problem: str, with_value: bool = True) -> Refusal:
        value = self.cells[column] if with_value else None
        return Refusal(problem, sheet=self.sheet, line=self.line, column=column, value=value)


def _header(grid: "Grid") -> "Line | None":
    lines = ((line, [cell.strip().casefold() for cell in cells]) for line, cells in grid.head)
    return next(((line, titles) for line, titles in lines if {*titles} >= _TITLES), None)


def filled_rows(path: Path) -> list[FilledRow]:
    from dagster_project.intake.formats.containers import read_grids  # Imports pyarrow.

    filled, has_table = [], False
    try:
        with closing(read_grids(path, _header, Tally())) as grids:
            for grid in grids:
                if header := _header(grid):
                    has_table = True
                    filled += [row for row in _rows(grid, *header) if any(map(row.cells.get, TO_FILL_IN))]
                elif any(cell.strip().casefold() == "decision" for _, cells in grid.head for cell in cells):
                    raise Refusal(f"a column of the to-do list is gone. {FROM_THE_LIST}", sheet=grid.name)
    except (UcapError, OSError, MemoryError):
        raise
    except Exception as error:  # One strange file must not stop a run.
        raise Refusal(f"the file could not be read ({type(error).__name__}). Save it again as .xlsx") from error
    if not has_table:
        raise Refusal(f"this is not a to-do list. Fill in a copy of {TODO_WORKBOOK}, and keep all its columns")
    return filled


def _rows(grid: "Grid", header_line: int, titles: list[str]) -> Iterator[FilledRow]:
    from dagster_project.intake.formats.grid import Extent

    for block in grid.blocks(Extent(header_line + 1, titles, frozenset())):
        for odd in block.odd_rows:
            raise Refusal(odd.problem, sheet=grid.name, line=odd.line)
        for at, line in enumerate(block.lines):
            cells = {title: texts.at(at) for title, texts in zip(titles, block.texts, strict=False)}
            yield FilledRow(grid.name, int(line), cells | {"decision": cells["decision"].casefold()})
