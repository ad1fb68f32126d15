"""Where in time each reading of a series lies. Meters that have the same stamps share one timeline."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, lru_cache

import numpy as np

from dagster_project.core.times import NEW_YORK
from dagster_project.intake.arrays import Floats, Integers, Mask, run_starts
from dagster_project.intake.hours.intervals import STATE_IT, SeriesProblem, lengths_s
from dagster_project.intake.parsing import stamps
from dagster_project.intake.parsing.clock_changes import is_newest_first, place_series
from dagster_project.intake.parsing.meter_rows import Records
from dagster_project.intake.parsing.plain_rows import DECADES_OFF
from dagster_project.intake.values.intervals import HOUR_S

_SPRING = stamps.SKIPPED | stamps.ENDS_SKIPPED
_THIN = f"is in a few hours that have fewer readings than the meter's others. If the interval changed, {STATE_IT}"


@dataclass(frozen=True)
class Timeline:
    """`order` picks the rows that have a place, in order of time, as the other arrays are.

    `misfits` are the rows that have none, by problem; `lone` and `skipped` are rows too. `longer` marks the readings
    whose interval was inferred to be longer than the series' shortest.
    """

    order: Integers
    start_s: Integers
    length_s: Integers
    whens: Integers
    misfits: dict[str, Integers]
    lone: Integers
    skipped: Integers
    is_scant: bool = False
    longer: Mask | None = None
    has_late_midnights: bool = False

    def of(self, is_kept: Mask) -> "Timeline":
        kept = (each[is_kept] for each in (self.order, self.start_s, self.length_s, self.whens))
        return Timeline(next(kept), next(kept), next(kept), next(kept), {}, self.lone, self.skipped)

    @cached_property
    def is_in_order(self) -> bool:
        return np.array_equal(self.order, np.arange(len(self.order)))

    @cached_property
    def overlaps(self) -> Mask | None:
        """The readings that begin before an earlier one has ended."""
        is_early = self.start_s[1:] < np.maximum.accumulate(self.start_s + self.length_s)[:-1]
        return np.append(False, is_early) if is_early.any() else None

    @cached_property
    def shares(self) -> Floats:
        return self.length_s / HOUR_S

    @cached_property
    def marks(self) -> int:
        """Those that any reading has."""
        return int(np.bitwise_or.reduce(self.whens))

    @cached_property
    def shortest_s(self) -> int:
        return int(self.length_s.min())

    @cached_property
    def to_kw(self) -> Floats:
        return np.where(stamps.has(self.whens, stamps.IS_ENERGY), HOUR_S / self.length_s, 1.0)

    @cached_property
    def firsts(self) -> Integers:
        """Where each clock hour's readings begin."""
        return np.flatnonzero(run_starts(self.start_s // HOUR_S))

    @cached_property
    def hours(self) -> Integers:
        return self.start_s[self.firsts] // HOUR_S

    @cached_property
    def counts(self) -> Integers:
        return np.diff(self.firsts, append=len(self.order))

    @cached_property
    def is_covered(self) -> Mask:
        return np.equal(np.add.reduceat(self.length_s, self.firsts), HOUR_S)

    @cached_property
    def is_estimated(self) -> Mask:
        return stamps.has(np.bitwise_or.reduceat(self.whens, self.firsts), stamps.IS_ESTIMATED)


def timeline_of(records: Records, is_end: bool) -> Timeline:
    """Raises SeriesProblem, whose index is that of a record."""
    whens = np.ascontiguousarray(records["when"])
    idleness = ~(abs(records["value"][stamps.has(whens, _SPRING)]) > 0) if is_end else np.zeros(0, np.bool_)
    return _timeline(whens.tobytes(), idleness.tobytes(), is_end)


@lru_cache(maxsize=8)
def _timeline(when_bytes: bytes, spring_idleness: bytes, is_end: bool) -> Timeline:
    whens = np.frombuffer(when_bytes, np.int64)
    is_idle, is_off = np.zeros(len(whens), np.bool_), stamps.decades_off(stamps.utc_s(whens))
    if is_end:
        is_idle[stamps.has(whens, _SPRING)] = np.frombuffer(spring_idleness, np.bool_)
    rows = np.flatnonzero(~is_off)[:: -1 if is_newest_first(whens) else 1]
    stamp_s, is_lone, is_skipped = place_series(whens[rows], is_idle[rows], is_end)
    late = _late_midnights(stamp_s, whens[rows])
    if len(late) and not is_end:
        problem = "follows the last readings of the same date. If it is the midnight that ends the day, write 24:00"
        raise SeriesProblem(int(rows[late[0]]), f"{problem} and title the column interval_end; if not, sort the rows")
    stamp_s[late] = (stamp_s[late - 1] // HOUR_S + 1) * HOUR_S
    lone, skipped, kept = rows[is_lone], rows[is_skipped], np.flatnonzero(~is_skipped)
    kept = kept[stamp_s[kept].argsort(kind="stable")]
    order, stamp_s = rows[kept], stamp_s[kept]
    length_s, is_scant, longer = stamps.stated_length_s(whens[order]), False, None
    if len(unstated := np.flatnonzero(length_s == 0)):
        is_new = run_starts(stamp_s[unstated])
        distinct = unstated[is_new]
        try:
            is_midnight = stamps.has(whens[order[distinct]], stamps.MIDNIGHT)
            inferred_s, is_scant = lengths_s(stamp_s[distinct], is_midnight, is_end)
        except SeriesProblem as error:
            raise SeriesProblem(int(order[distinct[error.index]]), str(error)) from None
        length_s[unstated] = inferred_s[is_new.cumsum() - 1]
        if (inferred_s > np.gcd.reduce(stamp_s[distinct], initial=HOUR_S)).any():
            longer = length_s > np.gcd.reduce(stamp_s[distinct], initial=HOUR_S)
    start_s = stamp_s - length_s * is_end
    is_astride = start_s % HOUR_S + length_s > HOUR_S
    misfits = {
        DECADES_OFF: np.flatnonzero(is_off),
        _THIN: order[length_s == 0],
        "is of an interval that runs into the next clock hour. Export the data again": order[is_astride],
    }
    kept = np.flatnonzero((length_s > 0) & ~is_astride)
    kept = kept[start_s[kept].argsort(kind="stable")]
    order, misfits = order[kept], {problem: rows for problem, rows in misfits.items() if len(rows)}
    line = Timeline(order, start_s[kept], length_s[kept], whens[order], misfits, lone, skipped, is_scant)
    return replace(line, longer=None if longer is None else longer[kept], has_late_midnights=bool(len(late)))


def _late_midnights(stamp_s: Integers, whens: Integers) -> Integers:
    """Some exports close a day with 00:00 under that day's own date, which would put the reading a day early."""
    steps_s = np.diff(stamp_s, prepend=stamp_s[:1], append=stamp_s[-1:])
    before_s, after_s = steps_s[:-1], steps_s[1:]
    is_late = stamps.has(whens, stamps.MIDNIGHT) & (before_s <= -22 * HOUR_S) & (before_s > -25 * HOUR_S)
    # A day that is only given twice goes on from its midnight, and a shuffled file has no order to go by.
    is_late &= ~((after_s > 0) & (after_s <= HOUR_S)) & (np.count_nonzero(steps_s < 0) * 10 <= max(10, len(whens)))
    late = []
    for at in np.flatnonzero(is_late):
        before, own = (datetime.fromtimestamp(each, NEW_YORK) for each in stamp_s[at - 1 : at + 1].tolist())
        late += [at] * (before.hour == 23 and before.date() == own.date())
    return np.array(late, np.int64)
