"""How an input kind is declared."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from dagster_project.domain.kinds.cell_types import TIME, CellType

Row = dict[str, Any]
# Of a template's tab of help, which is not data.
HELP_HEADER = ["Column", "Needed", "How to write it", "What it is"]


class RowProblem(ValueError):
    """Cells that are each well formed, but do not fit together."""

    def __init__(self, column: str, problem: str) -> None:
        super().__init__(problem)
        self.column = column


@dataclass(frozen=True)
class Column:
    """`need` is `value` if every row has one, `header` if cells may be blank, `nothing` if the column may be absent.

    `title` is what files call it, where a stored row has that name for something else.
    """

    name: str
    type: CellType
    about: str
    need: Literal["value", "header", "nothing"] = "value"
    is_key: bool = False
    default: object = None
    title: str = ""

    @property
    def heading(self) -> str:
        return self.title or self.name


SUBMITTED_AT = Column("submitted_at", TIME, "When the row was given to NYISO", "nothing", is_key=True)


@dataclass(frozen=True)
class Kind:
    """`one_of` lists groups of columns of which a file needs one. A row with none of `readings` is set aside.

    `check_row` raises RowProblem, and may rewrite the row's cells in their standard spelling.
    """

    name: str
    about: str
    own_columns: tuple[Column, ...]
    feeds_ucap: bool = True
    one_of: tuple[tuple[str, ...], ...] = ()
    readings: tuple[str, ...] = ()
    check_row: Callable[[Row], None] | None = None

    @property
    def columns(self) -> tuple[Column, ...]:
        return (*self.own_columns, SUBMITTED_AT)

    @property
    def key(self) -> list[str]:
        return [column.name for column in self.columns if column.is_key]

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


def optional(name: str, cell_type: CellType, about: str, is_key: bool = False) -> Column:
    return Column(name, cell_type, about, "nothing", is_key)
