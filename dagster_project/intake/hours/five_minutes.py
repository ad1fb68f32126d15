"""NYISO's five-minute rows as hourly means, weighted by how long each value held.

A price's stamp ends its interval and a load's begins it. Extra dispatches add rows between the five-minute marks.
"""

import numpy as np
import pyarrow as pa

from dagster_project.intake.arrays import Integers, Mask, first, group_numbers, instants, run_starts
from dagster_project.intake.stored import place_of
from dagster_project.intake.tally import INCOMPLETE_HOUR, Tally, listed
from dagster_project.intake.values.intervals import HOUR_S

_STEP_S = 300
# NYISO's dispatch now and then runs for ten minutes. Anything longer is a gap in the file.
_LONGEST_S = 600
_QUARTER_S = 900
LOOK_AHEAD = "a look-ahead price"


def hourly_means(rows: pa.Table, value: str, is_end: bool, tally: Tally) -> tuple[pa.Table, int]:
    """The whole hours, and the number of rows that went into them. A row with no value has been counted already."""
    if not len(rows):
        return rows, 0
    # Time is run backwards for stamps that begin their interval, so that every stamp ends one.
    sign = 1 if is_end else -1
    end_s, zones = sign * (rows["hour"].cast(pa.int64()).to_numpy() // 1_000_000), group_numbers(rows, ["zone"])
    order = np.lexsort((end_s, zones))
    rows, end_s, zones = rows.take(order), end_s[order], zones[order]
    is_known = ~np.isnan(rows[value].to_numpy())
    if value == "price" and (is_ahead := _look_ahead(end_s, zones)).any():
        tally.set_aside(LOOK_AHEAD, (is_ahead & is_known).sum())
        rows, end_s, zones, is_known = rows.filter(~is_ahead), end_s[~is_ahead], zones[~is_ahead], is_known[~is_ahead]
        if not len(rows):
            return rows, 0
    before_s = np.roll(end_s, 1)
    follows = ~run_starts(zones) & (end_s - before_s <= _LONGEST_S)
    start_s = np.where(follows, before_s, (end_s - 1) // _STEP_S * _STEP_S)
    if (row := first(end_s - start_s == _LONGEST_S)) is not None:
        tally.note(f"Ten minutes between two rows were read as one long interval, as on {place_of(rows, row)}.")

    # An interval that crosses the top of an hour is two pieces.
    cut_s = np.maximum(start_s, (end_s - 1) // HOUR_S * HOUR_S)
    from_s, to_s = np.column_stack([start_s, cut_s]).ravel(), np.column_stack([cut_s, end_s]).ravel()
    is_piece = to_s > from_s
    owners, length_s, hours = np.flatnonzero(is_piece) // 2, (to_s - from_s)[is_piece], from_s[is_piece] // HOUR_S
    is_first = run_starts(zones[owners], hours)
    firsts = np.flatnonzero(is_first)
    means = np.add.reduceat(rows[value].to_numpy()[owners] * length_s, firsts) / HOUR_S
    is_whole = (np.add.reduceat(length_s, firsts) == HOUR_S) & ~np.isnan(means)

    table = rows.take(owners[firsts])
    hour_s = (hours[firsts] if is_end else -hours[firsts] - 1) * HOUR_S
    table = table.drop_columns(["hour", value]).append_column("hour", instants(hour_s))
    table = table.append_column(value, pa.array(means.round(2 if value == "price" else 4)))
    loaded = len(np.unique(owners[is_whole[np.cumsum(is_first) - 1]]))
    tally.set_aside(INCOMPLETE_HOUR, is_known.sum() - loaded)
    if gaps := np.flatnonzero(~is_whole).tolist():
        places = listed(place_of(table, hour) for hour in gaps)
        tally.note(f"Hours that lack some of their rows count as missing: {len(gaps):,} ({places}).")
    return table.filter(is_whole).select(rows.column_names).sort_by([("hour", "ascending")]), loaded


def _look_ahead(end_s: Integers, zones: Integers) -> Mask:
    """The current day's file ends in forecasts at the quarter hours. The first may follow dispatch by any step."""
    is_ahead = np.zeros(len(end_s), np.bool_)
    firsts = np.flatnonzero(run_starts(zones))
    for low, high in zip(firsts, [*firsts[1:], len(end_s)], strict=True):
        at = high - 1
        while at > low and end_s[at] - end_s[at - 1] == _QUARTER_S:
            at -= 1
        if end_s[at] % _QUARTER_S == 0 and (at < high - 1 or (at > low and end_s[at] - end_s[at - 1] > _STEP_S)):
            is_ahead[at:high] = True
    return is_ahead
