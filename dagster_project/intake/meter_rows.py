"""A meter sheet as readings: whose, when and how much. Other meter layouts would end in the same columns."""

import numpy as np
import pyarrow as pa

from dagster_project.intake.arrays import Integers, Mask
from dagster_project.intake.cells import Cells
from dagster_project.intake.clock_changes import settle_moments, settle_series
from dagster_project.intake.intervals import ALLOWED, INTERVALS_S, TOO_COARSE
from dagster_project.intake.kinds import METER
from dagster_project.intake.plain_rows import SITE, is_idle, settle_site
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.stamps import HOUR_S
from dagster_project.intake.tally import SKIPPED_HOUR, Tally


def meter_rows(cells: Cells, name: str, tally: Tally) -> pa.Table:
    """Adds `stamp_s`, `is_end`, `is_midnight` and `length_s`, which is 0 unless the sheet gives both ends."""
    _name_site(cells, name)
    given = [column for column in ("interval_start", "interval_end") if not cells.stamps[column].is_blank.all()]
    if not given:
        given = ["interval_end" if cells.has("interval_end") else "interval_start"]
    for column in given:
        cells.refuse_any(cells.stamps[column].is_blank, column, "is blank. Fill it in")
    rows = cells.table().append_column("submitted_at", settle_moments(cells, "submitted_at", tally))
    series, is_end = rows.select([*SITE, "channel", "submitted_at"]), given[0] == "interval_end"
    stamp_s, is_skipped = settle_series(cells, given[0], series, is_idle(cells, METER.readings), tally, is_end)
    added = {
        "stamp_s": stamp_s,
        "is_end": np.full(len(cells), is_end),
        "is_midnight": cells.stamps[given[0]].wall_s % (24 * HOUR_S) == 0,
        "length_s": _stated_lengths_s(cells, is_skipped) if len(given) == 2 else np.zeros(len(cells), np.int64),
    }
    for column, values in added.items():
        rows = rows.append_column(column, pa.array(values))
    tally.set_aside(SKIPPED_HOUR, int(is_skipped.sum()))
    return rows.filter(~is_skipped) if is_skipped.any() else rows


def _name_site(cells: Cells, name: str) -> None:
    if len(cells) and all(cells.values[column].null_count == len(cells) for column in SITE):
        folders = name.split("/")[1:-1]
        if not folders or not folders[0].strip():
            raise Refusal(
                "no resource is named. Fill in a resource_id or account_number column, "
                "or put the file in inbox/meter/<resource_id>/",
                sheet=cells.sheet.name,
                line=cells.sheet.header_line,
            )
        cells.values["resource_id"] = pa.repeat(folders[0].strip(), len(cells))
    settle_site(cells)


def _stated_lengths_s(cells: Cells, is_skipped: Mask) -> Integers:
    start, end = cells.stamps["interval_start"], cells.stamps["interval_end"]
    on_clock_s = end.wall_s - start.wall_s
    # Across a clock change, 01:45 to 01:00 and 01:45 to 03:00 are both a quarter of an hour.
    on_clock_s += HOUR_S * ((start.shift_s > 0) & (on_clock_s <= 0))
    on_clock_s -= HOUR_S * ((end.shift_before_s < 0) & (on_clock_s > HOUR_S))
    length_s = np.where(start.has_offset & end.has_offset, end.utc_s - start.utc_s, on_clock_s)
    cells.refuse_any(length_s >= 23 * HOUR_S, "interval_end", f"is a day or more after interval_start. {TOO_COARSE}")
    is_odd = ~np.isin(length_s, INTERVALS_S) & ~is_skipped
    cells.refuse_any(is_odd, "interval_end", f"is not {ALLOWED} after interval_start. Correct one of them")
    return length_s
