"""The search against brute force, which values each grouping by plain loops."""

import math
import random
from itertools import product

import numpy as np
import pytest

from dagster_project.advice.group import Group
from dagster_project.advice.search import best_grouping, climb

EVENTS = [1, 6]


def random_case(seed, count=6, aggregations=3):
    draw = random.Random(seed)
    sites = []
    for _ in range(count):
        declared_kw, skill = draw.randrange(50, 600), draw.uniform(0.3, 1.7)
        calls = [
            [declared_kw * skill * draw.uniform(0.8, 1.2) for _ in range(n)] if draw.random() < 0.8 else None
            for n in EVENTS
        ]
        has_history = draw.random() < 0.8
        sites.append((declared_kw, has_history, calls if has_history else [None, None]))
    start = [draw.randrange(aggregations) for _ in sites]
    sold = [draw.choice([0, steps]) for steps in offers(sites, start, aggregations)]
    return sites, start, sold


def offers(sites, places, aggregations):
    """In steps of 100 kW."""
    steps = []
    for aggregation in range(aggregations):
        members = [site for site, place in zip(sites, places, strict=True) if place == aggregation]
        counted = []
        for event, length in enumerate(EVENTS):
            if called := [(kw, calls[event]) for kw, _, calls in members if calls[event]]:
                hourly = [
                    min(sum(c[hour] for _, c in called) / sum(kw for kw, _ in called), 1) for hour in range(length)
                ]
                counted += max((hourly[first : first + 4] for first in range(max(length - 3, 1))), key=sum)
        factor = sum(counted) / len(counted) if counted else 1
        steps.append(math.floor(round(sum(0.9 * kw * (factor if old else 0.8) for kw, old, _ in members), 3) / 100))
    return steps


def as_group(sites, start, sold, is_barred=None):
    traits = []
    for kw, has_history, calls in sites:
        reductions = [value for call, n in zip(calls, EVENTS, strict=True) for value in call or [0] * n]
        traits.append(
            [
                0 if has_history else 0.9 * kw * 0.8,
                0.9 * kw * has_history,
                *reductions,
                *(kw * (r > 0) for r in reductions),
            ]
        )
    is_barred = np.zeros((len(sites), len(sold)), bool) if is_barred is None else is_barred
    return Group(np.array(traits), EVENTS, np.array(start), np.array(sold), is_barred)


def score(sites, start, sold, places):
    steps = offers(sites, places, len(sold))
    is_covered = all(have >= need for have, need in zip(steps, sold, strict=True))
    return sum(steps) if is_covered else -1, -sum(a != b for a, b in zip(start, places, strict=True))


@pytest.mark.parametrize("seed", range(15))
def test_a_small_case_gets_the_best_total_with_the_fewest_moves(seed):
    case = random_case(seed)
    best = max(score(*case, places) for places in product(range(3), repeat=6))
    assert score(*case, best_grouping(as_group(*case))) == best
    climbed, before = score(*case, climb(as_group(*case)))[0], score(*case, case[1])[0]
    assert max(before, best[0] - 1) <= climbed <= best[0]


@pytest.mark.parametrize("seed", range(10))
def test_no_site_joins_an_aggregation_that_it_is_barred_from(seed):
    case = random_case(seed)
    is_barred = np.random.default_rng(seed).random((6, 3)) < 0.4
    is_barred[range(6), case[1]] = False
    allowed = [places for places in product(range(3), repeat=6) if not is_barred[range(6), places].any()]
    group = as_group(*case, is_barred)
    assert score(*case, best_grouping(group)) == max(score(*case, places) for places in allowed)
    assert tuple(best_grouping(group)) in allowed
    assert tuple(climb(group)) in allowed


def test_a_large_case_gains_and_keeps_its_sales_covered():
    case = random_case(1, count=120, aggregations=6)
    assert score(*case, best_grouping(as_group(*case)))[0] > score(*case, case[1])[0]
