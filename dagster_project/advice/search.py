"""Finding the grouping with the highest total offer, and of those the one with the fewest moves."""

from collections.abc import Callable

import numpy as np

from dagster_project.advice.group import Floats, Group, Integers

TRY_ALL_UP_TO = 70_000
_BATCH_SIZE = 2_000
_SWAPS_TRIED = 20_000
_MAX_ROUNDS = 400

Objective = Callable[[Floats], Floats]


def best_grouping(group: Group) -> Integers:
    """Exact where every grouping can be tried. Otherwise the best that climbing finds, never worse than the start."""
    if len(group.least_steps) ** len(group.free) <= TRY_ALL_UP_TO:
        return _try_all(group)
    return climb(group)


def _best_of(group: Group, groupings: Integers) -> Integers:
    totals = np.concatenate(
        [group.total_steps(groupings[i : i + _BATCH_SIZE]) for i in range(0, len(groupings), _BATCH_SIZE)]
    )
    return np.asarray(groupings[np.lexsort(((groupings != group.start).sum(axis=1), -totals))[0]])


def _try_all(group: Group) -> Integers:
    free, count = group.free, len(group.least_steps)
    numbers = np.arange(count ** len(free))
    groupings = np.tile(group.start, (len(numbers), 1))
    groupings[:, free] = numbers[:, None] // count ** np.arange(len(free)) % count
    return _best_of(group, groupings)


def climb(group: Group) -> Integers:
    """Offers rise in steps, which leaves plateaus. Two smooth measures lead across them."""

    def netted(ucap_kw: Floats) -> Floats:
        return ucap_kw / group.step_kw

    def gathered(ucap_kw: Floats) -> Floats:
        # Squaring rewards gathering the remainders in one aggregation, where they can make another step.
        steps = group.steps(ucap_kw)
        return steps + 0.5 * (netted(ucap_kw) - steps) ** 2

    found = [group.start]
    for objectives in ([group.steps], [gathered], [netted, group.steps, gathered]):
        places = group.start
        for objective in objectives:
            places = _ascend(group, places, objective)
        found.append(_undo_needless(group, places))
    return _best_of(group, np.array(found))


def _ascend(group: Group, places: Integers, objective: Objective) -> Integers:
    """Takes the best single move, or failing that the best of some swaps, for as long as one helps."""
    places, random = places.copy(), np.random.default_rng(0)
    free, count = group.free, len(group.least_steps)
    features = group.features

    def gain(sums: Floats, where: Integers, change: Floats) -> Floats:
        after_kw = group.ucap_kw(sums[where] + change)
        gained = objective(after_kw) - objective(group.ucap_kw(sums))[where]
        return np.where(group.steps(after_kw) >= group.least_steps[where], gained, -np.inf)

    sums, joining = group.sums(places), np.zeros((len(free), count))
    stale = list(range(count))
    for _ in range(_MAX_ROUNDS):
        for target in stale:
            joining[:, target] = gain(sums, np.full(len(free), target), features[free])
        gains = gain(sums, places[free], -features[free])[:, None] + joining
        gains[np.arange(len(free)), places[free]] = -np.inf
        gains[group.is_barred[free]] = -np.inf
        best, target = divmod(int(gains.argmax()), count)
        if gains[best, target] > 1e-2:
            stale = [int(places[free[best]]), target]
            places[free[best]] = target
        else:
            one, other = random.choice(free, (2, min(_SWAPS_TRIED, 10 * len(free) ** 2)))
            change = features[other] - features[one]
            swaps = gain(sums, places[one], change) + gain(sums, places[other], -change)
            swaps[group.is_barred[one, places[other]] | group.is_barred[other, places[one]]] = -np.inf
            best = int(np.where(places[one] != places[other], swaps, -np.inf).argmax())
            if places[one[best]] == places[other[best]] or swaps[best] <= 1e-2:
                break
            stale = [int(places[one[best]]), int(places[other[best]])]
            places[one[best]], places[other[best]] = stale[1], stale[0]
        sums = group.sums(places)
    return places


def _undo_needless(group: Group, places: Integers) -> Integers:
    """Takes back one move, or two together, for as long as that costs nothing."""
    places, total = places.copy(), group.total_steps(places)
    while len(moved := np.flatnonzero(places != group.start)):
        undone = [(index, index) for index in moved]
        if len(moved) <= 30:
            undone += [(one, other) for one in moved for other in moved if one < other]
        for pair in map(list, undone):
            trial = places.copy()
            trial[pair] = group.start[pair]
            if group.total_steps(trial) >= total:
                places, total = trial, group.total_steps(trial)
                break
        else:
            break
    return places
