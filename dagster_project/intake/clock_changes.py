"""Placing stamps that have no offset on the two nights when New York's clock changes."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa

from dagster_project.intake.arrays import Integers, Mask, first, group_numbers, instants
from dagster_project.intake.cells import Cells
from dagster_project.intake.refusal import place
from dagster_project.intake.stamps import DAY_S, HOUR_S, Stamps
from dagster_project.intake.tally import Tally

_SKIPPED = "is in the hour that the spring clock change skips"
_ADD_OFFSET = "If the file is not on New York's clock, add the UTC offset to its times"


def settle_moments(cells: Cells, name: str, tally: Tally) -> pa.Array:
    """Times that stand alone, such as a deadline, so that no order can tell a repeated one apart."""
    stamps = cells.stamps[name]
    cells.refuse_any(stamps.shift_s < 0, name, f"{_SKIPPED}. Correct it")
    _note_lone(cells, name, stamps.shift_s > 0, tally)
    return instants(stamps.utc_s, stamps.is_blank)


def settle_series(
    cells: Cells, name: str, series: pa.Table, is_idle: Mask, tally: Tally, is_end: bool = False
) -> tuple[Integers, Mask]:
    """Each row's instant, and which rows only fill the place of the skipped hour.

    Rows that agree in `series` are read in file order. `is_idle` marks those whose reading is zero or blank.
    """
    utc_s, is_lone, is_skipped = place_series(cells.stamps[name], series, is_idle, is_end)
    _note_lone(cells, name, is_lone, tally)
    cells.refuse_any(is_skipped & ~is_idle, name, f"{_SKIPPED}, and its row is not zero or blank. {_ADD_OFFSET}")
    return utc_s, is_skipped


def place_series(stamps: Stamps, series: pa.Table | None, is_idle: Mask, is_end: bool) -> tuple[Integers, Mask, Mask]:
    """The instants, the rows with no twin in the repeated hour, and the skipped rows. None is a single series."""
    utc_s, is_lone = stamps.utc_s.copy(), np.zeros(len(is_idle), np.bool_)
    near_autumn = (stamps.shift_s > 0) | (is_end & (stamps.shift_before_s > 0))
    for rows in _nights(stamps, series, near_autumn):
        since_one_s = (stamps.wall_s[rows] % DAY_S - HOUR_S).tolist()
        elapsed_s = np.array((_place_ends if is_end else _place)(since_one_s))
        first_one_s = stamps.utc_s[rows[0]] - since_one_s[0] - HOUR_S * (since_one_s[0] == HOUR_S)
        utc_s[rows] = first_one_s + elapsed_s
        in_first = elapsed_s < HOUR_S + is_end
        is_lone[rows] = in_first & ~np.isin(elapsed_s + HOUR_S, elapsed_s)
    return utc_s, is_lone, _skipped_ends(stamps, series, is_idle) if is_end else stamps.shift_s < 0


def _nights(stamps: Stamps, series: pa.Table | None, is_near: Mask) -> list[Integers]:
    """The marked rows of each series and day, in file order."""
    near = np.flatnonzero(is_near)
    nights = defaultdict(list)
    numbers = np.zeros_like(near) if series is None else group_numbers(series.take(near), series.column_names)
    for row, number in zip(near, numbers, strict=True):
        nights[number, stamps.wall_s[row] // DAY_S].append(row)
    return [np.array(rows) for rows in nights.values()]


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


def _skipped_ends(stamps: Stamps, series: pa.Table | None, is_idle: Mask) -> Mask:
    """02:00 and 03:00 both end the hour from 01:00. Where a series has both, one is a filler."""
    is_two, is_three = stamps.shift_s < 0, stamps.shift_before_s < 0
    is_skipped = is_two & is_three
    for rows in _nights(stamps, series, is_two ^ is_three):
        twos, threes = rows[is_two[rows]], rows[is_three[rows]]
        if len(twos) and len(threes):
            is_skipped[twos if is_idle[twos].all() and not is_idle[threes].all() else threes] = True
    return is_skipped


def _note_lone(cells: Cells, name: str, is_lone: Mask, tally: Tally) -> None:
    if (row := first(is_lone)) is not None:
        tally.note(lone_note(name, place(cells.sheet.name, int(cells.sheet.lines[row])), int(is_lone.sum())))


def lone_note(name: str, first_place: str, rows: int) -> str:
    more = f" and {rows - 1:,} more" if rows > 1 else ""
    return (
        f"A lone {name} in the repeated autumn hour was read as the first, in daylight time "
        f"({first_place}{more}). Add -05:00 if it is the second."
    )
