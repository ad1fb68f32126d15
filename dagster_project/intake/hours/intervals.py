"""How long a meter's intervals are, where its file gives only one end of each.

The interval is the longest of which all its stamps are multiples. So a gap can only make an hour incomplete, never
make it look like a longer interval. Only a day or more of whole hours at a longer one is a meter that was exchanged.
"""

import numpy as np

from dagster_project.intake.arrays import Integers, Mask, first, run_starts
from dagster_project.intake.refusal import TOO_COARSE
from dagster_project.intake.values.intervals import ALLOWED, DAY_S, HOUR_S

STATE_IT = "give both interval_start and interval_end"
# Fewer than these can be chance: two hours with the same gaps, or a few peak hours at one time of day.
PATTERN, _RHYTHM, _EXCHANGE_HOURS = 3, 7, 24


class SeriesProblem(Exception):
    """No reading of the series can be used. `index` is that of a stamp that shows why."""

    def __init__(self, index: int, problem: str) -> None:
        super().__init__(problem)
        self.index = index


def lengths_s(stamp_s: Integers, is_midnight: Mask, is_end: bool) -> tuple[Integers, bool]:
    """For a series' distinct stamps, in order; 0 where it is in doubt. Also whether no two readings are in a row."""
    gaps_s, interval_s = np.diff(stamp_s), int(np.gcd.reduce(stamp_s, initial=HOUR_S))
    _refuse_slow(stamp_s, gaps_s, is_midnight)
    is_scant = not (gaps_s == interval_s).any()
    if interval_s == HOUR_S:
        return np.full(len(stamp_s), HOUR_S), is_scant
    starts = np.flatnonzero(run_starts((stamp_s - is_end) // HOUR_S))
    own_s, counts = np.gcd(np.gcd.reduceat(stamp_s, starts), HOUR_S), np.diff(starts, append=len(stamp_s))
    longer_s = own_s * ((own_s > interval_s) & (counts * own_s == HOUR_S))
    if is_scant and len(stamp_s) >= PATTERN and not longer_s.any():
        problem = "begins or ends an interval that does not line up with clock hours. Export the data again"
        raise SeriesProblem(int((stamp_s % HOUR_S != 0).argmax()), problem)
    runs = run_starts(longer_s).cumsum()
    run_hours = np.bincount(runs)[runs] * (longer_s > 0)
    by_hour_s = np.select([run_hours >= _EXCHANGE_HOURS, run_hours >= PATTERN], [longer_s, 0], interval_s)
    return by_hour_s.repeat(counts), is_scant


def _refuse_slow(stamp_s: Integers, gaps_s: Integers, is_midnight: Mask) -> None:
    is_day = (gaps_s >= 23 * HOUR_S) & is_midnight[1:] & is_midnight[:-1]
    is_month = (gaps_s >= 27 * DAY_S) & (gaps_s <= 35 * DAY_S)
    # One such gap amid other readings is only two extracts that each include both midnights.
    index = first(is_day if len(is_day) == 1 else is_day[1:] & is_day[:-1])
    if index is None and len(stamp_s) >= PATTERN and (is_month.all() or (stamp_s % DAY_S == 0).all()):
        index = 0
    if index is not None:
        raise SeriesProblem(index + 1, f"is a day or more after the reading before. {TOO_COARSE}")
    if len(stamp_s) < _RHYTHM or gaps_s.min() <= HOUR_S:
        return
    distinct_s, counts = np.unique(gaps_s, return_counts=True)
    if counts.max() * 2 > len(gaps_s):
        gap_s = distinct_s[counts.argmax()]
        remedy = TOO_COARSE if gap_s >= 23 * HOUR_S else f"Intervals must be {ALLOWED}"
        problem = f"is {gap_s / HOUR_S:g} hours after the reading before, as most are. {remedy}"
        raise SeriesProblem(int((gaps_s == gap_s).argmax()) + 1, f"{problem}. If each is an hour, {STATE_IT}")
