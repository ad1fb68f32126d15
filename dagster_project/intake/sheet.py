"""What every file form is turned into before its cells are given a meaning."""

from collections.abc import Callable
from dataclasses import dataclass, field

import pyarrow as pa

from dagster_project.intake.arrays import Integers

IsHeader = Callable[[list[str]], bool]


@dataclass(frozen=True)
class Sheet:
    """Trimmed text cells by column. `name` is the member of an archive, or the tab, and empty for a plain file.

    `preamble` is the rows above the header, and `total_rows` counts the totals and repeated headers left out.
    `decimal_comma` is what the sheet shows of its numbers, and None if 1.234 could be either. `delimiter` is
    empty unless the sheet was text.
    `notes` are warnings for the reader to pass on.
    """

    name: str
    header: list[str]
    header_line: int
    columns: list[pa.Array]
    lines: Integers
    blank_rows: int = 0
    preamble: list[list[str]] = field(default_factory=list)
    total_rows: int = 0
    decimal_comma: bool | None = False
    day_first: bool | None = None
    delimiter: str = ""
    tab: str = ""
    notes: tuple[str, ...] = ()
