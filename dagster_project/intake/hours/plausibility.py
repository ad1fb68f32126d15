"""The checks that utilities' meter data systems make of a series. Only a register can be proved; the rest warn."""

from collections.abc import Iterable, Iterator

import numpy as np

from dagster_project.intake.arrays import Floats, Integers, run_starts
from dagster_project.intake.values.intervals import DAY_S, HOUR_S

# An event in which a site sheds all of its load is shorter.
_RUN_S = 12 * HOUR_S
_SPIKE_TIMES, _OUTLIER_TIMES, _JUMP_TIMES = 5, 20, 200
_DAY_OF_RISES, _WEEK_OF_RISES = 24, 7
NO_USUAL_LOAD_KW = 100_000
# A register rises by a load, so its steps are alike. The fewer there are, the more it takes to tell it from a load.
_REGISTER_STEPS = (
    # The fewest steps, their largest part of the level, the most that one is of another, and the lowest level in kWh.
    (2, 0.005, 1.3, NO_USUAL_LOAD_KW),
    (3, 0.01, np.inf, NO_USUAL_LOAD_KW),
    (3, 0.002, 1.3, 5000),
    (5, 0.015, 1.3, 5000),
    (5, 0.002, 1.6, 0),
    (6, 0.025, 1.6, 1000),
    (7, 0.002, 8, 0),
    (8, 0.025, 2, 1000),
    (12, 0.002, np.inf, 0),
    (12, 0.025, 2.5, 1000),
    (24, 0.01, 5, 0),
)


def is_register(values: Floats, start_s: Integers, is_titled_so: bool = False) -> bool:
    """It may roll over or start again now and then, and a read that failed may be written as zero."""
    if np.count_nonzero(values[1:] < values[:-1]) > 1 + len(values) // 20:
        return False
    steps = np.diff(known := values[abs(values) > 0])
    rises, is_fall = steps[steps > 0], steps < 0
    are_restarts = (known[1:][is_fall] < known[:-1][is_fall] / 2).all() and is_fall.sum() * 10 <= len(steps)
    if is_titled_so and len(known) and are_restarts:
        return True
    # A small site's register often stands still.
    if len(rises) <= min(len(steps) / 2, _DAY_OF_RISES) or (values == 0).mean() > 0.2:
        return False
    if not are_restarts and is_fall.sum() * 100 > len(values):
        return False
    if len(rises) >= _WEEK_OF_RISES and start_s[-1] - start_s[0] >= DAY_S - HOUR_S:
        return True
    level, step, spread = np.median(abs(known)), np.median(rises), rises.max() / rises.min()
    return any(
        len(rises) >= fewest and step < part * level and spread < widest and level > lowest
        for fewest, part, widest, lowest in _REGISTER_STEPS
    )


def warnings(kw: Floats, length_s: Integers) -> Iterator[tuple[Iterable[int], str]]:
    """The readings that may be wrong, by the index of the first of each run, and why. No reading is NaN."""
    if len(kw) < 4:
        return
    longest_s = int(length_s[0]) if length_s[0] == length_s[-1] else HOUR_S
    if (np.count_nonzero(kw[1:] == kw[:-1]) + 1) * longest_s >= _RUN_S:
        starts = np.flatnonzero(run_starts(kw))
        runs_s = np.add.reduceat(length_s, starts)
        for is_sort, what in ((kw[starts] == 0, "are zero"), (kw[starts] != 0, "have one value")):
            if (is_long := is_sort & (runs_s >= _RUN_S)).any():
                hours = runs_s[is_long].sum() // HOUR_S
                yield starts[is_long], f"{what} for {hours:,} hours, which is how many utilities fill a gap"
    if kw[0] < 0 and kw.max() < 0 and length_s.sum() > _RUN_S:
        yield [0], "are all negative, as if their sign were turned round"
    if kw[-1] > kw[0] > 0 and len(kw) > _DAY_OF_RISES and is_register(kw, length_s.cumsum()):
        yield [0], "never fall, like a register's running total"
    size = abs(kw)
    if size.max() < _SPIKE_TIMES * size.min():
        return
    if (at := _jump(size)) is not None:
        yield [at], f"go from about {size[at - 1]:,.6g} to {size[at]:,.6g} kW and stay there, as if the unit changed"
        return
    top, ordered = int(size.argmax()), np.partition(size, [-3, -1 - len(size) // 10])
    beside, usual = np.median(np.delete(size[max(0, top - 2) : top + 3], min(top, 2))), ordered[-1 - len(size) // 10]
    if size[top] > _SPIKE_TIMES * beside and size[top] > 3 * ordered[-3] > 0:
        yield [top], f"have a spike of {kw[top]:,.6g} kW amid readings of about {beside:,.6g}"
    elif size[top] > _OUTLIER_TIMES * usual > 0:
        yield [top], f"have spikes of up to {kw[top]:,.6g} kW, where nine in ten are {usual:,.6g} or less"


def _jump(size: Floats) -> int | None:
    low, high = np.minimum(size[1:], size[:-1]), np.maximum(size[1:], size[:-1])
    for at in (np.flatnonzero((low > 0) & (high > _JUMP_TIMES * low))[:20] + 1).tolist():
        smaller, larger = sorted((size[max(0, at - 3) : at], size[at : at + 3]), key=np.median)
        if min(len(smaller), len(larger)) > 1 and smaller.min() > 0 and larger.min() > _JUMP_TIMES / 2 * smaller.max():
            return int(at)
    return None
