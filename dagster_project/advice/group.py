"""Aggregations between which resources may move, as arrays, so that many groupings can be valued at once.

This mirrors the dbt models for the search only. No gain is reported until they have confirmed it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Group:
    """`features` has a row for each resource, and an aggregation's features are the sum of its members'.

    Its columns are: UCAP that no move changes; ICAP x accreditation that takes the aggregation's factor; then the
    reduction in each hour; then the declared value in each hour. `events` gives the hours of each event, in order.
    `is_barred` has a row for each resource, and a column for each aggregation that it may not join.
    """

    features: Floats
    events: list[int]
    start: Integers
    least_steps: Integers
    is_barred: NDArray[np.bool_]
    step_kw: float = 100
    counted_hours: int = 4

    @cached_property
    def free(self) -> Integers:
        """The resources that have somewhere else to go."""
        return np.flatnonzero((~self.is_barred).sum(axis=1) > 1)

    @cached_property
    def _windows(self) -> tuple[Floats, Integers, Integers, Integers]:
        """Which hours each run of consecutive hours has; and each event's first run, first hour and run length."""
        hours = np.array(self.events, np.int64)
        lengths = np.minimum(hours, self.counted_hours)
        firsts, runs = np.cumsum(hours) - hours, hours - lengths + 1
        windows = np.zeros((hours.sum(), runs.sum()))
        first_runs = np.cumsum(runs) - runs
        for first, length, first_run, count in zip(firsts, lengths, first_runs, runs, strict=True):
            for run in range(count):
                windows[first + run : first + run + length, first_run + run] = 1
        return windows, first_runs, firsts, lengths

    def ucap_kw(self, sums: Floats) -> Floats:
        """Of any array of aggregations, whose last axis holds their features."""
        factor = np.ones(sums.shape[:-1])
        if self.events:
            windows, first_runs, firsts, lengths = self._windows
            reductions, declared = np.split(sums[..., 2:], 2, axis=-1)
            is_required = declared > 1e-6
            adjusted = np.minimum(np.divide(reductions, declared, np.zeros_like(declared), where=is_required), 1)
            best = np.maximum.reduceat(adjusted @ windows, first_runs, axis=-1).sum(axis=-1)
            counted = is_required[..., firsts] @ lengths
            np.divide(best, counted, out=factor, where=counted > 0)
        return np.asarray(sums[..., 0] + sums[..., 1] * factor)

    def steps(self, ucap_kw: Floats) -> Floats:
        return np.floor(ucap_kw.round(3) / self.step_kw)

    def sums(self, places: Integers) -> Floats:
        """Each aggregation's features, for one grouping or an array of them."""
        members = places[..., None, :] == np.arange(len(self.least_steps))[:, None]
        return np.asarray(members @ self.features)

    def total_steps(self, places: Integers) -> Floats:
        """Minus infinity for a grouping that leaves an aggregation with less than it has sold, or a barred member."""
        steps = self.steps(self.ucap_kw(self.sums(places)))
        has_barred = self.is_barred[np.arange(len(self.start)), places].any(axis=-1)
        return np.where((steps >= self.least_steps).all(axis=-1) & ~has_barred, steps.sum(axis=-1), -np.inf)
