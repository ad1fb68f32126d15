"""Placing stamps that have no offset on the two nights when New York's clock changes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from dagster_project.intake.arrays import Integers, Mask
from dagster_project.intake.parsing.stamps import ENDS_REPEATED, ENDS_SKIPPED, REPEATED, SKIPPED, has, utc_s
from dagster_project.intake.values.intervals import DAY_S, HOUR_S

IN_SKIPPED_HOUR = "is in the hour that the spring clock change skips"
NOT_IDLE = (
    f"{IN_SKIPPED_HOUR}, and its row is not zero or blank. "
    "If the file is not on New York's clock, add the UTC offset to its times"
)
# The first 01:00 of the autumn change, in UTC.
_FIRST_ONE_S = 5 * HOUR_S


def is_newest_first(whens: Integers) -> bool:
    return bool(np.sign(np.diff(utc_s(whens))).sum() < 0)


def place_series(whens: Integers, is_idle: Mask, is_end: bool = False) -> tuple[Integers, Mask, Mask]:
    """For one series, oldest first. `is_idle` marks the rows whose reading is zero or blank.

    Gives the instants, the rows with no twin in the repeated hour, and those that only fill the skipped hour's place.
    """
    moments_s, is_lone = utc_s(whens), np.zeros(len(whens), np.bool_)
    for rows in _nights(whens, has(whens, REPEATED | ENDS_REPEATED * is_end)):
        since_one_s = np.minimum(moments_s[rows] % DAY_S - _FIRST_ONE_S, HOUR_S).tolist()
        elapsed_s = np.array((_place_ends if is_end else _place)(since_one_s))
        moments_s[rows] = moments_s[rows] // DAY_S * DAY_S + _FIRST_ONE_S + elapsed_s
        is_lone[rows] = (elapsed_s < HOUR_S + is_end) & ~np.isin(moments_s[rows] + HOUR_S, moments_s)
    return moments_s, is_lone, _skipped_ends(whens, is_idle) if is_end else has(whens, SKIPPED)


def _nights(whens: Integers, is_near: Mask) -> Iterator[Integers]:
    near = np.flatnonzero(is_near)
    days = utc_s(whens[near]) // DAY_S
    return (near[days == day] for day in set(days.tolist()))


def _place(since_one_s: Sequence[int]) -> list[int]:
    """From seconds after 01:00 on the clock to seconds after the first 01:00."""
    steps_back = [index for index, (a, b) in enumerate(pairwise(since_one_s), 1) if b <= a]
    if len(steps_back) == 1:
        # The clock is seen to go back, which places a stamp even if its twin is missing.
        return [each + HOUR_S * (index >= steps_back[0]) for index, each in enumerate(since_one_s)]
    seen: Counter[int] = Counter()
    placed = []
    for each in since_one_s:
        placed.append(each + HOUR_S * (seen[each] % 2))
        seen[each] += 1
    return placed


def _place_ends(since_one_s: Sequence[int]) -> list[int]:
    """The first repeated hour's end is written either as a second 01:00 or as the first of two 02:00s."""
    ones = [index for index, each in enumerate(since_one_s) if each == 0]
    others = [index for index, each in enumerate(since_one_s) if each > 0]
    placed = [0] * len(since_one_s)
    for index, elapsed_s in zip(others, _place([since_one_s[index] for index in others]), strict=True):
        placed[index] = elapsed_s
    second_ones = ones[1::2] if len(ones) > since_one_s.count(HOUR_S) else []
    if len(ones) == 1 and others and others[0] < ones[0] < others[-1] and since_one_s.count(HOUR_S) < 2:
        second_ones = ones  # It stands between the two hours, so the first 01:00 is the one that is missing.
    if len(second_ones) == 1 and len({since_one_s[index] for index in others}) == len(others):
        # With no twin to tell them apart, stamps belong to the side of the second 01:00 on which they stand.
        placed = [each + HOUR_S * (each > 0 and index > second_ones[0]) for index, each in enumerate(since_one_s)]
    for index in second_ones:
        placed[index] = HOUR_S
    if second_ones:
        placed = [2 * HOUR_S if each == HOUR_S else at for each, at in zip(since_one_s, placed, strict=True)]
    return placed


def _skipped_ends(whens: Integers, is_idle: Mask) -> Mask:
    """02:00 and 03:00 both end the hour from 01:00. Where a series has both, one is a filler."""
    is_two, is_three = has(whens, SKIPPED), has(whens, ENDS_SKIPPED)
    is_skipped = is_two & is_three
    for rows in _nights(whens, is_two ^ is_three):
        twos, threes = rows[is_two[rows]], rows[is_three[rows]]
        if len(twos) and len(threes):
            is_skipped[twos if is_idle[twos].all() and not is_idle[threes].all() else threes] = True
    return is_skipped


def lone_note(name: str, first_place: str, rows: int) -> str:
    more = f" and {rows - 1:,} more" if rows > 1 else ""
    return (
        f"A lone {name} in the repeated autumn hour was read as the first, in daylight time "
        f"({first_place}{more}). Add -05:00 if it is the second."
    )
