"""One file in, its rows out; or a refusal of the whole file."""

from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from dagster_project.intake.cells import Cells
from dagster_project.intake.duplicates import without_duplicates
from dagster_project.intake.headers import match_header
from dagster_project.intake.meter_hours import meter_hours
from dagster_project.intake.meter_rows import meter_rows
from dagster_project.intake.nyiso import from_nyiso
from dagster_project.intake.plain_rows import SITE, plain_rows
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.schema import Kind
from dagster_project.intake.sheets import read_sheets
from dagster_project.intake.stored import as_stored
from dagster_project.intake.tally import BLANK_ROW, Tally


@dataclass(frozen=True)
class Reading:
    """Every row read is either loaded or set aside. Several loaded meter rows can make one row of `table`."""

    table: pa.Table
    rows_read: int
    rows_loaded: int
    rows_set_aside: dict[str, int]
    notes: list[str]


def read_file(path: Path, kind: Kind, name: str) -> Reading:
    """`name` is the file's name within the inbox, from which a meter file can take its resource."""
    try:
        return _read(path, kind, name)
    except (Refusal, OSError, MemoryError):
        raise  # The last two are the machine's trouble, and must not be held against the file.
    except Exception as error:
        # One strange file must not stop the others. It is read again once the reading code changes.
        problem = f"the file could not be read ({type(error).__name__}: {error})"
        raise Refusal(f"{problem}. Save it again as CSV UTF-8, and report this as a fault in ucap") from error


def _read(path: Path, kind: Kind, name: str) -> Reading:
    is_meter = kind.name == "meter"
    tally, rows_read, tables = Tally(), 0, []
    for as_written in read_sheets(path):
        rows_read += len(as_written.lines) + as_written.blank_rows
        sheet = from_nyiso(as_written, kind, tally)
        cells = Cells(sheet, kind, match_header(sheet, kind, tally, may_lack=SITE if is_meter else ()))
        tables.append(meter_rows(cells, name, tally) if is_meter else plain_rows(cells, kind, tally))
        tally.set_aside(BLANK_ROW, sheet.blank_rows)
    rows = pa.concat_tables(tables)
    if is_meter:
        rows, rows_loaded = meter_hours(rows, tally)
    else:
        rows = without_duplicates(rows, kind.key, [c.name for c in kind.columns if not c.is_key], tally)
        rows_loaded = len(rows)
    if not rows_loaded:
        tally.note("The file has no rows to load.")
    return Reading(as_stored(rows, kind), rows_read, rows_loaded, tally.rows_set_aside, tally.notes)
