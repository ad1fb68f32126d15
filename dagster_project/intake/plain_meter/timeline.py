"""What follows from a meter's times alone. Most meters of a period have the same ones, so it is worked out once."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dagster_project.intake.arrays import Floats, Integers, Mask, run_starts
from dagster_project.intake.clock_changes import place_series
from dagster_project.intake.intervals import INTERVALS_S, Series
from dagster_project.intake.plain_meter.fallback import NotPlain, OddMeter
from dagster_project.intake.plain_meter.records import Records
from dagster_project.intake.plain_meter.times import Times
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.stamps import DAY_S, HOUR_S


@dataclass(frozen=True)
class Hours:
    """The clock hours of readings that are in order. `firsts` are where each begins, and `numbers` count from 1970."""

    firsts: Integers
    numbers: Integers
    is_whole: Mask
    is_split: Mask
    rows_loaded: int

    @classmethod
    def of(cls, start_s: Integers, length_s: Integers) -> "Hours":
        numbers = start_s // HOUR_S
        firsts = np.flatnonzero(run_starts(numbers))
        is_whole = np.add.reduceat(length_s, firsts) == HOUR_S
        rows_loaded = int(np.diff(firsts, append=len(start_s))[is_whole].sum())
        return cls(firsts, numbers[firsts], is_whole, length_s[firsts] < HOUR_S, rows_loaded)


@dataclass(frozen=True)
class Timeline:
    """`order` puts a meter's rows in time order, without those of the skipped hour, as the other arrays are.

    `lone` are the rows, in file order, that have no twin in the repeated hour.
    """

    order: Integers
    start_s: Integers
    length_s: Integers
    shares: Floats
    hours: Hours
    lone: Integers
    has_repeats: bool


def timeline_of(records: Records, times: Times, readings: tuple[str, ...]) -> Timeline:
    is_idle = np.zeros(0, np.bool_)
    if times.is_spring is not None:
        spring = records[times.is_spring.take(records["time"])]
        is_idle = ~np.any([abs(spring[name]) > 0 for name in readings], axis=0)
    return _timeline(times, records["time"].tobytes(), is_idle.tobytes())


@lru_cache(maxsize=16)
def _timeline(times: Times, time_numbers: bytes, spring_idleness: bytes) -> Timeline:
    numbers, is_end = np.frombuffer(time_numbers, np.int32).astype(np.int64), times.name == "interval_end"
    stamps, is_idle = times.stamps.take(numbers), np.zeros(len(numbers), np.bool_)
    if times.is_spring is not None:
        is_idle[times.is_spring[numbers]] = np.frombuffer(spring_idleness, np.bool_)
    stamp_s, is_lone, is_skipped = place_series(stamps, None, is_idle, is_end)
    if is_skipped.all():
        raise NotPlain
    order = np.flatnonzero(~is_skipped)
    order = order[stamp_s[order].argsort(kind="stable")]
    stamp_s = stamp_s[order]
    is_distinct = run_starts(stamp_s)
    if times.length_s is None:
        is_midnight = stamps.wall_s[order][is_distinct] % DAY_S == 0
        length_s = np.full(len(order), _interval_s(stamp_s[is_distinct], is_midnight, is_end))
    else:
        length_s = times.length_s[numbers[order]]
        if not np.isin(length_s, INTERVALS_S).all() or (times.length_s[numbers] > 2 * HOUR_S).any():
            raise OddMeter
    start_s = stamp_s - length_s * is_end
    fits = np.where(is_distinct[1:], start_s[1:] >= (start_s + length_s)[:-1], length_s[1:] == length_s[:-1])
    if (is_skipped & ~is_idle).any() or not fits.all() or (start_s % HOUR_S + length_s > HOUR_S).any():
        raise OddMeter
    hours = Hours.of(start_s, length_s)
    return Timeline(order, start_s, length_s, length_s / HOUR_S, hours, np.flatnonzero(is_lone), not is_distinct.all())


def _interval_s(stamp_s: Integers, is_midnight: Mask, is_end: bool) -> int:
    series = Series(stamp_s, is_midnight, is_end, lambda index, problem: Refusal(problem), str)
    try:
        interval_s = series.checked_interval_s()
    except Refusal:
        raise OddMeter from None
    if series.is_scant:
        raise NotPlain  # What becomes of it depends on the file's other meters.
    return interval_s
