"""NYISO's five-minute rows as hourly means, weighted by how long each value held.

A price's stamp ends its interval and a load's begins it. Extra dispatches add rows between the five-minute marks.
"""

import numpy as np
import pyarrow as pa

from dagster_project.intake.arrays import first, group_numbers, instants, run_starts
from dagster_project.intake.intervals import place_of
from dagster_project.intake.stamps import HOUR_S
from dagster_project.intake.tally import INCOMPLETE_HOUR, Tally

_STEP_S = 300
# NYISO's dispatch now and then runs for ten minutes. Anything longer is a gap in the file.
_LONGEST_S = 600


def hourly_means(rows: pa.Table, value: str, is_end: bool, tally: Tally) -> tuple[pa.Table, int]:
    """The whole hours, and the number of rows that went into them. `rows` has no duplicates."""
    if not len(rows):
        return rows, 0
    # Time is run backwards for stamps that begin their interval, so that every stamp ends one.
    sign = 1 if is_end else -1
    end_s, zones = sign * (rows["hour"].cast(pa.int64()).to_numpy() // 1_000_000), group_numbers(rows, ["zone"])
    order = np.lexsort((end_s, zones))
    rows, end_s, zones = rows.take(order), end_s[order], zones[order]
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
    table = table.append_column(value, pa.array(means.round(2 if is_end else 4)))
    loaded = len(np.unique(owners[is_whole[np.cumsum(is_first) - 1]]))
    tally.set_aside(INCOMPLETE_HOUR, len(rows) - loaded)
    if (hour := first(~is_whole)) is not None:
        tally.note(
            f"Hours that lack some of their rows count as missing: {(~is_whole).sum():,}, "
            f"such as the one on {place_of(table, hour)}."
        )
    return table.filter(is_whole).select(rows.column_names).sort_by([("hour", "ascending")]), loaded
