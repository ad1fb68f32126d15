"""A column of times as written, with what is needed to place them across a clock change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any

import numpy as np

from dagster_project.core.times import NEW_YORK, clock_shift_s
from dagster_project.intake.arrays import Integers, Mask

HOUR_S = 3600
DAY_S = 24 * HOUR_S
Facts = tuple[int, int, int, int, int]


@dataclass(frozen=True)
class Stamps:
    """`wall_s` is New York's clock, counted like Unix time. `utc_s` takes a repeated stamp as daylight time.

    `shift_s` is `clock_shift_s` of a stamp with no offset, and `shift_before_s` that of the moment before it,
    which is the one that matters where the stamp ends an interval.
    """

    utc_s: Integers
    wall_s: Integers
    shift_s: Integers
    shift_before_s: Integers
    has_offset: Mask
    is_blank: Mask

    @classmethod
    def of(cls, distinct: Sequence[Facts | None], indices: Integers) -> "Stamps":
        facts = np.array([each or (0,) * 5 for each in distinct], np.int64).reshape(-1, 5)
        utc_s, wall_s, shift_s, shift_before_s = (facts[:, index][indices] for index in range(4))
        is_blank = np.array([each is None for each in distinct], np.bool_)
        return cls(utc_s, wall_s, shift_s, shift_before_s, (facts[:, 4] > 0)[indices], is_blank[indices])

    def take(self, indices: Integers) -> "Stamps":
        return Stamps(**{name: values[indices] for name, values in vars(self).items()})


# Files of one period repeat the same stamps; a year of five-minute ones fits.
@lru_cache(maxsize=1 << 17)
def stamp_facts(parse: Callable[[str], Any], text: str) -> Facts:
    stamp: datetime = parse(text)
    if stamp.tzinfo:
        return int(stamp.timestamp()), _wall_s(stamp.astimezone(NEW_YORK)), 0, 0, 1
    utc_s = int(stamp.replace(tzinfo=NEW_YORK).timestamp())
    if not 1 <= stamp.hour <= 3:
        return utc_s, _wall_s(stamp), 0, 0, 0
    return utc_s, _wall_s(stamp), clock_shift_s(stamp), clock_shift_s(stamp - timedelta(seconds=1)), 0


def _wall_s(stamp: datetime) -> int:
    return int(stamp.replace(tzinfo=UTC).timestamp())
