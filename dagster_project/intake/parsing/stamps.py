"""A time, the length of its interval and what else is known of it, packed into one whole number: a `when`."""

from datetime import datetime, timedelta
from typing import TypeVar

import numpy as np

from dagster_project.core.times import NEW_YORK, clock_shift_s
from dagster_project.intake.arrays import Integers, Mask
from dagster_project.intake.values.intervals import DAY_S

# A stamp with no offset lies in the hour that autumn repeats or spring skips, or just at its end.
REPEATED, ENDS_REPEATED, SKIPPED, ENDS_SKIPPED = 1, 2, 4, 8
MIDNIGHT, IS_END, HOUR_25 = 16, 32, 64
# These are of the reading.
IS_ENERGY, IS_ESTIMATED, HAS_KWH_TOO = 128, 256, 512
BLANK = -1
DECADE_S = 3652 * DAY_S
_When = TypeVar("_When", int, Integers)


def when_of(stamp: datetime, length_s: int = 0, marks: int = 0) -> int:
    """A repeated stamp is taken as daylight time, until its series shows otherwise."""
    if not stamp.tzinfo and 1 <= stamp.hour <= 3:
        shift_s, before_s = clock_shift_s(stamp), clock_shift_s(stamp - timedelta(seconds=1))
        marks |= REPEATED * (shift_s > 0) | SKIPPED * (shift_s < 0)
        marks |= ENDS_REPEATED * (before_s > 0) | ENDS_SKIPPED * (before_s < 0)
    local = stamp.astimezone(NEW_YORK) if stamp.tzinfo else stamp.replace(tzinfo=NEW_YORK)
    marks |= MIDNIGHT * (local.hour == local.minute == 0)
    return int(local.timestamp()) << 24 | length_s // 60 << 16 | marks


def utc_s(when: _When) -> _When:
    return when >> 24


def stated_length_s(whens: Integers) -> Integers:
    """0 where the file gives only one end of the interval."""
    return (whens >> 16 & 255) * 60


def has(whens: Integers, marks: int) -> Mask:
    return np.asarray(whens & marks != 0)


def decades_off(moments_s: Integers) -> Mask:
    """The few times that ten years or more part from all the others."""
    if len(moments_s) < 3 or moments_s.max() - moments_s.min() < DECADE_S:
        return np.zeros(len(moments_s), np.bool_)
    ordered = np.sort(moments_s)
    groups = ordered[1:][np.diff(ordered) >= DECADE_S].searchsorted(moments_s, "right")
    return np.asarray(np.bincount(groups)[groups] * 2 <= np.bincount(groups).max())
