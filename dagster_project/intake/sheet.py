"""What every file form is turned into before its cells are given a meaning."""

from dataclasses import dataclass

import pyarrow as pa

from dagster_project.intake.arrays import Integers


@dataclass(frozen=True)
class Sheet:
    """Trimmed text cells by column. `name` is the member of an archive, and empty for a plain file."""

    name: str
    header: list[str]
    header_line: int
    columns: list[pa.Array]
    lines: Integers
    blank_rows: int = 0
