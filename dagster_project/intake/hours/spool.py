"""Readings put aside block by block, and fetched series by series. Those of a large file wait on disk."""

from collections.abc import Iterator
from itertools import pairwise
from typing import IO

import numpy as np

from dagster_project.intake.arrays import Integers
from dagster_project.intake.parsing.meter_rows import READING, Records

FETCHED_ROWS = 250_000


class Spool:
    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._rows = file, 0
        # For each block, the row of the file at which each series' records begin, and that at which the last end.
        self._bounds: list[Integers] = []

    def add(self, numbers: Integers, records: Records) -> None:
        if not len(records):
            return
        if (numbers[1:] < numbers[:-1]).any():
            # 16 bits sort in one pass.
            order = numbers.astype(np.min_scalar_type(numbers.max())).argsort(kind="stable")
            numbers, records = numbers[order], records.take(order)
        self._bounds.append(self._rows + numbers.searchsorted(np.arange(numbers[-1] + 2, dtype=numbers.dtype)))
        self._file.write(records.view(np.uint8).data)
        self._rows += len(records)

    def series(self) -> Iterator[tuple[int, Records]]:
        """Each one's number, and its records in file order."""
        counts = np.zeros(max(map(len, self._bounds), default=1) - 1, np.int64)
        for bounds in self._bounds:
            counts[: len(bounds) - 1] += np.diff(bounds)
        groups = (counts.cumsum() - counts) // FETCHED_ROWS
        for low, high in pairwise([*np.flatnonzero(np.diff(groups, prepend=-1)).tolist(), len(counts)]):
            records, ends = self._fetched(low, high, int(counts[low:high].sum())), counts[low:high].cumsum().tolist()
            for number, (start, end) in enumerate(pairwise([0, *ends]), low):
                if end > start:
                    yield number, records[start:end]

    def _fetched(self, low: int, high: int, rows: int) -> Records:
        records, numbers, done = np.empty(rows, READING), [], 0
        for bounds in self._bounds:
            if len(part := bounds[low : high + 1]) > 1 and (count := int(part[-1] - part[0])):
                self._file.seek(int(part[0]) * READING.itemsize)
                self._file.readinto(records[done : done + count].view(np.uint8).data)  # type: ignore[attr-defined]
                numbers.append(np.arange(len(part) - 1, dtype=np.min_scalar_type(high - low)).repeat(np.diff(part)))
                done += count
        if len(numbers) < 2 or ((order := np.concatenate(numbers))[1:] >= order[:-1]).all():
            return records
        return records.take(order.argsort(kind="stable"))
