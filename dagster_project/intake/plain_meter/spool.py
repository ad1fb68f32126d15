"""Readings put aside block by block, and fetched meter by meter. Those of a large file wait on disk."""

from collections.abc import Iterator
from itertools import pairwise
from typing import IO

import numpy as np

from dagster_project.intake.arrays import Integers
from dagster_project.intake.plain_meter.records import Records, by_meter, record_type

FETCHED_ROWS = 250_000


class Spool:
    def __init__(self, file: IO[bytes], readings: tuple[str, ...]) -> None:
        self._record_type, self.rows, self._file = record_type(readings), 0, file
        # For each block, the row of the file at which each meter's records begin, and that at which the last end.
        self._bounds: list[Integers] = []

    def add(self, records: Records) -> None:
        records = by_meter(records)
        self._bounds.append(self.rows + records["meter"].searchsorted(np.arange(records["meter"][-1] + 2, dtype="i4")))
        self._file.write(records.view(np.uint8).data)
        self.rows += len(records)

    def meters(self) -> Iterator[Records]:
        """Each meter's records in file order, by the meter's number."""
        counts = np.zeros(max(map(len, self._bounds)), np.int64)
        for bounds in self._bounds:
            counts[1 : len(bounds)] += bounds[1:] - bounds[:-1]
        starts, first = counts.cumsum(), 0
        while first < len(starts) - 1:
            end = max(first + 1, int(starts.searchsorted(starts[first] + FETCHED_ROWS, "right")) - 1)
            records = by_meter(self._fetch(first, end))
            for start, stop in pairwise((starts[first : end + 1] - starts[first]).tolist()):
                yield records[start:stop]
            first = end

    def _fetch(self, first: int, end: int) -> Records:
        pieces, size_bytes = [], self._record_type.itemsize
        for bounds in self._bounds:
            start, stop = (int(bounds[min(meter, len(bounds) - 1)]) for meter in (first, end))
            if start < stop:
                self._file.seek(start * size_bytes)
                pieces.append(self._file.read((stop - start) * size_bytes))
        return np.frombuffer(b"".join(pieces), self._record_type)
