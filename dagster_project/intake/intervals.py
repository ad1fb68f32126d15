"""How long a meter's intervals are, where its file gives only one end of each.

A meter's interval is the longest of which all its stamps are multiples. So a gap can only make an hour
incomplete, never make it look like a longer interval. Whatever contradicts that one interval is refused.
"""

from collections.abc import Callable
from datetime import UTC, datetime

import numpy as np
import pyarrow as pa

from dagster_project.core.times import format_time
from dagster_project.intake.arrays import Integers, Mask, first, group_numbers, mask, run_starts
from dagster_project.intake.refusal import Refusal, place
from dagster_project.intake.stamps import DAY_S, HOUR_S
from dagster_project.intake.tally import Tally

INTERVALS_S = (300, 600, 900, 1200, 1800, 3600)
ALLOWED = "5, 10, 15, 20, 30 or 60 minutes"
TOO_COARSE = "Daily or monthly data cannot be used: ask the utility for interval data"
_STATE_IT = "give both interval_start and interval_end"
# Fewer than these can be chance: two hours with the same gaps, or a few peak hours at one time of day.
_PATTERN = 3
_RHYTHM = 7


def stamp_refusal(rows: pa.Table, row: int, problem: str) -> Refusal:
    reading = rows.slice(row, 1).to_pylist()[0]
    column = reading["stamp_title"]
    value = format_time(datetime.fromtimestamp(reading["stamp_s"], UTC))
    return Refusal(problem, sheet=reading["sheet"], line=reading["line"], column=column, value=value)


def place_of(rows: pa.Table, row: int) -> str:
    return place(rows["sheet"][row].as_py(), rows["line"][row].as_py())


def interval_lengths_s(rows: pa.Table, tally: Tally) -> Integers:
    """The length of each reading's interval; 0 where it cannot be told."""
    lengths_s: Integers = rows["length_s"].to_numpy().copy()
    unstated = np.flatnonzero(lengths_s == 0)
    if not len(unstated):
        return lengths_s
    stamp_s = rows["stamp_s"].to_numpy()
    numbers = group_numbers(rows, ["resource_id", "account_number", "channel", "is_end"])
    order = unstated[np.lexsort((stamp_s[unstated], numbers[unstated]))]
    is_midnight = mask(rows["is_midnight"])
    scant = []
    for members in np.split(order, np.flatnonzero(run_starts(numbers[order]))[1:]):
        distinct = members[run_starts(stamp_s[members])]
        series = _series(rows, distinct, stamp_s[distinct], is_midnight[distinct])
        lengths_s[members] = series.checked_interval_s()
        if series.is_scant:
            scant.append((members, len(distinct)))
    shortest_s = lengths_s.min()
    for members, stamps in scant:
        where = place_of(rows, int(members[0]))
        if stamps < _PATTERN and lengths_s[members[0]] > shortest_s:
            # Beside meters with shorter intervals, these may as well be scraps of such a meter.
            lengths_s[members] = 0
            tally.note(f"The meter on {where} has too few readings to tell its interval. To load them, {_STATE_IT}.")
        elif lengths_s[members[0]] == HOUR_S:
            tally.note(f"The meter on {where} has no two readings in a row. Each was read as a whole hour.")
    return lengths_s


def _series(rows: pa.Table, members: Integers, stamp_s: Integers, is_midnight: Mask) -> "Series":
    return Series(
        stamp_s,
        is_midnight,
        rows["is_end"][int(members[0])].as_py(),
        lambda index, problem: stamp_refusal(rows, int(members[index]), problem),
        lambda index: place_of(rows, int(members[index])),
    )


class Series:
    """One meter's distinct stamps, in order. `refusal` and `place_at` take the index of a stamp."""

    def __init__(
        self,
        stamp_s: Integers,
        is_midnight: Mask,
        is_end: bool,
        refusal: Callable[[int, str], Refusal],
        place_at: Callable[[int], str],
    ) -> None:
        self.stamp_s, self.is_midnight, self.is_end = stamp_s, is_midnight, is_end
        self._refusal, self._place_at = refusal, place_at
        self.gaps_s = np.diff(stamp_s)
        self.interval_s = int(np.gcd.reduce(stamp_s, initial=HOUR_S))
        self.is_scant = not (self.gaps_s == self.interval_s).any()

    def checked_interval_s(self) -> int:
        self._refuse_daily()
        if (index := first(self.stamp_s % INTERVALS_S[0] != 0)) is not None:
            raise self._refusal(index, f"is not on a five-minute mark. Intervals must be {ALLOWED}, from the hour")
        self._refuse_slow_rhythm()
        if self.interval_s < HOUR_S:
            self._refuse_change()
            if len(self.stamp_s) >= _PATTERN and self.is_scant:
                problem = "begins or ends an interval that does not line up with clock hours. Export the data again"
                raise self._refusal(int((self.stamp_s % HOUR_S != 0).argmax()), problem)
        return self.interval_s

    def _refuse_daily(self) -> None:
        is_day = (self.gaps_s >= 23 * HOUR_S) & self.is_midnight[1:] & self.is_midnight[:-1]
        is_month = (self.gaps_s >= 27 * DAY_S) & (self.gaps_s <= 35 * DAY_S)
        is_utc_midnight = self.stamp_s % DAY_S == 0
        # One such gap amid other readings is only two extracts that each include both midnights.
        index = first(is_day if len(is_day) == 1 else is_day[1:] & is_day[:-1])
        if index is None and len(self.stamp_s) >= _PATTERN and (is_month.all() or is_utc_midnight.all()):
            index = 0
        if index is not None:
            raise self._refusal(index + 1, f"is a day or more after the reading before. {TOO_COARSE}")

    def _refuse_slow_rhythm(self) -> None:
        if len(self.stamp_s) < _RHYTHM or self.gaps_s.min() <= HOUR_S:
            return
        gaps_s, counts = np.unique(self.gaps_s, return_counts=True)
        if counts.max() * 2 > len(self.gaps_s):
            gap_s = gaps_s[counts.argmax()]
            remedy = TOO_COARSE if gap_s >= 23 * HOUR_S else f"Intervals must be {ALLOWED}"
            problem = f"is {gap_s / HOUR_S:g} hours after the reading before, as most are. {remedy}"
            raise self._refusal(int((self.gaps_s == gap_s).argmax()) + 1, f"{problem}. If each is an hour, {_STATE_IT}")

    def _refuse_change(self) -> None:
        """Several hours running that are each whole at one longer interval are no accident."""
        starts = np.flatnonzero(run_starts((self.stamp_s - self.is_end) // HOUR_S))
        own_s = np.gcd(np.gcd.reduceat(self.stamp_s, starts), HOUR_S)
        is_longer = (own_s > self.interval_s) & (np.diff(starts, append=len(self.stamp_s)) * own_s == HOUR_S)
        runs = np.flatnonzero(run_starts(own_s * is_longer))
        if (run := first(is_longer[runs] & (np.diff(runs, append=len(starts)) >= _PATTERN))) is None:
            return
        longer_s, where = own_s[runs[run]], self._place_at(int(starts[runs[run]]))
        raise self._refusal(
            int((self.stamp_s % longer_s != 0).argmax()),
            f"does not fit the {longer_s // 60}-minute readings of the same meter from {where}. "
            f"If the interval changed, put each interval in a file of its own, or {_STATE_IT}",
        )
