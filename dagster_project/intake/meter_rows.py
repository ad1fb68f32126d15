"""A meter sheet as readings: whose, when and how much."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import Integers, Mask, mask
from dagster_project.intake.cells import Cells
from dagster_project.intake.clock_changes import settle_moments, settle_series
from dagster_project.intake.intervals import ALLOWED, INTERVALS_S, TOO_COARSE
from dagster_project.intake.kinds import METER
from dagster_project.intake.layouts.part import Part, cells_of
from dagster_project.intake.plain_rows import SITE, is_idle, settle_site
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.stamps import HOUR_S, Stamps
from dagster_project.intake.tally import SKIPPED_HOUR, Tally


def meter_rows(part: Part, folder: str, tally: Tally) -> pa.Table:
    """Adds `stamp_s`, `is_end`, `is_midnight` and `length_s`, which is 0 unless the sheet gives it.

    Also `is_export`, and the owner's titles for the columns, which later refusals name.
    """
    cells, given = checked_cells(part, folder)
    is_export = np.zeros(len(cells), np.bool_) if part.is_export is None else part.is_export
    rows = cells.table().append_column("submitted_at", settle_moments(cells, "submitted_at", tally))
    rows = rows.append_column("is_export", pa.array(is_export))
    series, is_end = rows.select([*SITE, "channel", "submitted_at", "is_export"]), given[0] == "interval_end"
    stamp_s, is_skipped = settle_series(cells, given[0], series, is_idle(cells, METER.readings), tally, is_end)
    added = {
        "stamp_s": stamp_s,
        "is_end": np.full(len(cells), is_end),
        "is_midnight": cells.stamps[given[0]].wall_s % (24 * HOUR_S) == 0,
        "length_s": _stated_lengths_s(cells, is_skipped) if len(given) == 2 else np.full(len(cells), part.length_s),
    }
    for column, values in added.items():
        rows = rows.append_column(column, pa.array(values))
    zeros = pa.array(np.zeros(len(cells), np.int16))
    for column, name in (("stamp_title", given[0]), ("kw_title", "kw"), ("kwh_title", "kwh")):
        title = part.columns[name].title if name in part.columns else name
        rows = rows.append_column(column, pa.DictionaryArray.from_arrays(zeros, [title]))
    tally.set_aside(SKIPPED_HOUR, int(is_skipped.sum()))
    return rows.filter(~is_skipped) if is_skipped.any() else rows


def checked_cells(part: Part, folder: str) -> tuple[Cells, list[str]]:
    """Refuses what is wrong in a row by itself. Also gives `given_stamps`."""
    cells = cells_of(part.sheet, part.columns, METER)
    _name_site(cells, folder)
    _net_in_our_units(cells, part)
    return cells, given_stamps(cells)


def given_stamps(cells: Cells) -> list[str]:
    """Those of `interval_start` and `interval_end` that the rows have."""
    given = [column for column in ("interval_start", "interval_end") if not cells.stamps[column].is_blank.all()]
    if not given:
        given = ["interval_end" if cells.has("interval_end") else "interval_start"]
    for column in given:
        cells.refuse_any(cells.stamps[column].is_blank, column, "is blank. Fill it in")
    return given


def _net_in_our_units(cells: Cells, part: Part) -> None:
    negative = "is a negative export, so its direction is in doubt. Write exports as positive numbers"
    if part.is_export is not None:
        for name in METER.readings:
            cells.refuse_any(part.is_export & mask(pc.less(cells.values[name], 0.0)), name, negative)
    for name, column in (part.exported or {}).items():
        exports = cells_of(part.sheet, {name: column}, METER)
        exports.refuse_any(mask(pc.less(exports.values[name], 0.0)), name, negative)
        # A column with nothing in it is a site that does not export. A blank among readings is a gap.
        if exports.values[name].null_count < len(cells):
            cells.values[name] = pc.round(pc.subtract(cells.values[name], exports.values[name]), 9)
    for name, scale in part.scales:
        if scale != 1:
            cells.values[name] = pc.round(pc.multiply(cells.values[name], float(scale)), 9)


def _name_site(cells: Cells, folder: str) -> None:
    if len(cells) and all(cells.values[column].null_count == len(cells) for column in SITE):
        if not folder:
            raise Refusal(
                "no resource is named. Fill in a resource_id or account_number column, "
                "or put the file in inbox/meter/<resource_id>/",
                sheet=cells.sheet.name,
                line=cells.sheet.header_line,
            )
        cells.values["resource_id"] = pa.repeat(folder, len(cells))
    settle_site(cells)


def lengths_between_s(start: Stamps, end: Stamps) -> Integers:
    on_clock_s = end.wall_s - start.wall_s
    # Across a clock change, 01:45 to 01:00 and 01:45 to 03:00 are both a quarter of an hour.
    on_clock_s += HOUR_S * ((start.shift_s > 0) & (on_clock_s <= 0))
    on_clock_s -= HOUR_S * ((end.shift_before_s < 0) & (on_clock_s > HOUR_S))
    return np.where(start.has_offset & end.has_offset, end.utc_s - start.utc_s, on_clock_s)


def _stated_lengths_s(cells: Cells, is_skipped: Mask) -> Integers:
    length_s = lengths_between_s(cells.stamps["interval_start"], cells.stamps["interval_end"])
    cells.refuse_any(length_s >= 23 * HOUR_S, "interval_end", f"is a day or more after interval_start. {TOO_COARSE}")
    is_odd = ~np.isin(length_s, INTERVALS_S) & ~is_skipped
    cells.refuse_any(is_odd, "interval_end", f"is not {ALLOWED} after interval_start. Correct one of them")
    return length_s
