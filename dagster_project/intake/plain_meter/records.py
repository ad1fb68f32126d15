"""Readings as numbers only: whose, when, on which line and how much."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from dagster_project.intake.arrays import Floats
from dagster_project.intake.plain_meter.numbering import Numbers

Records = NDArray[np.void]


def record_type(readings: Iterable[str]) -> np.dtype[np.void]:
    fields = [(name, "i4") for name in ("meter", "time", "line")] + [(name, "f8") for name in readings]
    return np.dtype(fields, align=True)


def records_of(meters: Numbers, times: Numbers, first_line: int, readings: Mapping[str, Floats]) -> Records:
    records: Records = np.zeros(len(times), record_type(readings))
    lines = np.arange(first_line, first_line + len(times), dtype=np.int32)
    for name, values in {"meter": meters, "time": times, "line": lines, **readings}.items():
        records[name] = values
    return records


def by_meter(records: Records) -> Records:
    """Each meter's records stay in their order."""
    meters = records["meter"]
    if (meters[1:] >= meters[:-1]).all():
        return records
    # numpy sorts 16-bit numbers in linear time.
    return records.take(meters.astype(np.min_scalar_type(meters.max())).argsort(kind="stable"))
