"""One file in, its rows out; or a refusal of the whole file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType

import pyarrow as pa

from dagster_project.intake.aliases import renamed
from dagster_project.intake.cells import Cells
from dagster_project.intake.duplicates import without_duplicates
from dagster_project.intake.headers import looks_like_header, match_header, with_aliases
from dagster_project.intake.hours.hour_rows import HourRows
from dagster_project.intake.kinds import ENROLLMENTS, METER
from dagster_project.intake.kinds.schema import Kind
from dagster_project.intake.kinds.stored import as_stored
from dagster_project.intake.layouts.five_minutes import hourly_means
from dagster_project.intake.layouts.green_button import NOT_ENERGY, GreenButtonSheet
from dagster_project.intake.layouts.meter import is_meter_header, meter_parts
from dagster_project.intake.layouts.nyiso import VALUES, is_nyiso_header, nyiso_rows
from dagster_project.intake.layouts.peak_loads import peak_parts, split_peak_loads
from dagster_project.intake.meter_hours import meter_hours
from dagster_project.intake.meter_rows import meter_rows
from dagster_project.intake.plain_meter.stream import read_plain_meter
from dagster_project.intake.plain_meter.together import read_together
from dagster_project.intake.plain_rows import plain_rows
from dagster_project.intake.refusal import Fault, Refusal
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.sheets import read_sheets
from dagster_project.intake.tally import BLANK_ROW, TOTAL_ROW, Tally


@dataclass(frozen=True)
class Reading:
    """Every row read is either loaded or set aside. Several loaded meter rows can make one row of `table`.

    `extra` has the rows that the file gives for other kinds, by kind and in their stored columns.
    """

    rows: pa.Table | HourRows
    rows_read: int
    rows_loaded: int
    rows_set_aside: dict[str, int]
    notes: list[str]
    extra: dict[str, pa.Table] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)

    @cached_property
    def table(self) -> pa.Table:
        """The rows in their stored columns."""
        return self.rows.table() if isinstance(self.rows, HourRows) else self.rows


def read_file(path: Path, kind: Kind, name: str, aliases: Mapping[str, str] = MappingProxyType({})) -> Reading:
    """`name` is the file's name within the inbox, from which a meter file can take its resource."""
    try:
        return _read(path, kind, name, aliases)
    except (Refusal, OSError, MemoryError):
        raise  # The last two are the machine's trouble, and must not be held against the file.
    except Exception as error:
        # One strange file must not stop the others. It is read again once the reading code changes.
        problem = f"the file could not be read ({type(error).__name__}: {error})"
        raise Refusal(f"{problem}. Save it again as CSV UTF-8, and report this as a fault in ucap") from error


def read_small_meter_files(
    contents: Sequence[bytes], names: Sequence[str], aliases: Mapping[str, str]
) -> dict[int, Reading]:
    """By position, what `read_file` would give, only sooner. Files that are not plain and good are left out."""
    try:
        outcomes = read_together(contents, list(map(_folder, names)), aliases)
    except Exception:
        return {}  # `read_file` finds which file is the strange one.
    return {at: _reading(*outcome) for at, outcome in outcomes.items()}


def _folder(name: str) -> str:
    return next(iter(name.split("/")[1:-1]), "").strip()


def _reading(rows: pa.Table | HourRows, rows_loaded: int, tally: Tally) -> Reading:
    return Reading(rows, tally.rows_read, rows_loaded, tally.rows_set_aside, tally.notes)


def _read(path: Path, kind: Kind, name: str, aliases: Mapping[str, str]) -> Reading:
    folder = _folder(name)
    if kind is METER and (plain := read_plain_meter(path, folder, aliases)):
        return _reading(*plain)
    tally = Tally()
    extra: dict[str, pa.Table] = {}
    sheets = _sheets(path, kind, aliases, tally)
    if kind is METER:
        parts = (part for sheet in sheets for part in meter_parts(sheet, folder, tally))
        rows, rows_loaded = meter_hours(pa.concat_tables(meter_rows(part, folder, tally) for part in parts), tally)
    elif kind is ENROLLMENTS:
        rows, extra = _enrollments(sheets, tally)
        rows_loaded = len(rows)
    else:
        rows, rows_loaded = _plain(sheets, kind, name, tally)
    if not rows_loaded:
        tally.note("The file has no rows to load.")
    return replace(_reading(as_stored(rows, kind), rows_loaded, tally), extra=extra)


def _sheets(path: Path, kind: Kind, aliases: Mapping[str, str], tally: Tally) -> Iterator[Sheet]:
    def is_header(row: list[str]) -> bool:
        is_layout = is_meter_header(renamed(row, kind, aliases)) if kind is METER else is_nyiso_header(row, kind)
        return is_layout or looks_like_header(row, kind, aliases)

    for sheet in read_sheets(path, is_header):
        left_out = {BLANK_ROW: sheet.blank_rows, TOTAL_ROW: sheet.total_rows}
        if isinstance(sheet, GreenButtonSheet):
            left_out[NOT_ENERGY] = sheet.other_readings
        tally.rows_read += len(sheet.lines) + sum(left_out.values())
        for note in sheet.notes:
            tally.note(note)
        yield with_aliases(sheet, kind, aliases)
        for reason, rows in left_out.items():
            tally.set_aside(reason, rows)


def _once_each(tables: list[pa.Table], kind: Kind, tally: Tally) -> pa.Table:
    values = [column.name for column in kind.columns if not column.is_key]
    return without_duplicates(pa.concat_tables(tables), kind.key, values, tally)


def _plain(sheets: Iterator[Sheet], kind: Kind, name: str, tally: Tally) -> tuple[pa.Table, int]:
    tables, finenesses = [], set()
    for sheet in sheets:
        if is_nyiso_header(sheet.header, kind):
            table, is_fine = nyiso_rows(sheet, kind, name, tally)
        else:
            table, is_fine = plain_rows(Cells(sheet, kind, match_header(sheet, kind, tally)), kind, tally), False
        tables.append(table)
        finenesses |= {is_fine} if len(table) else set()
        if len(finenesses) > 1:
            raise Refusal("the archive mixes hourly and five-minute files. Keep one of the two", sheet=sheet.name)
    rows = _once_each(tables, kind, tally)
    if True in finenesses:
        return hourly_means(rows, VALUES[kind.name], kind.name == "lbmp", tally)
    return rows, len(rows)


def _enrollments(sheets: Iterator[Sheet], tally: Tally) -> tuple[pa.Table, dict[str, pa.Table]]:
    # Peak-hour loads are cells of rows that are already counted.
    tables, loads, uncounted = [], [], Tally(notes=tally.notes)
    for whole in sheets:
        sheet, pairs = split_peak_loads(whole)
        positions = match_header(sheet, ENROLLMENTS, tally)
        tables.append(plain_rows(Cells(sheet, ENROLLMENTS, positions), ENROLLMENTS, tally))
        loads += [meter_rows(part, "", uncounted) for part in peak_parts(sheet, pairs, positions)]
    rows = _once_each(tables, ENROLLMENTS, tally)
    if not any(map(len, loads)):
        return rows, {}
    hours, _ = meter_hours(pa.concat_tables(loads), uncounted)
    return rows, {METER.name: as_stored(hours, METER)}
