"""Small steps on whole columns that the readers share."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dagster_project.intake.kinds.stored import INSTANT

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def mask(flags: pa.Array | pa.ChunkedArray) -> Mask:
    """A null is false."""
    return np.asarray(flags.fill_null(False).to_numpy(zero_copy_only=False), np.bool_)


def first(flags: Mask) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def run_starts(*columns: Integers) -> Mask:
    """True where a row differs from the one before."""
    starts = np.zeros(len(columns[0]), np.bool_)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[1:] != column[:-1]
    return starts


def group_numbers(rows: pa.Table, names: Sequence[str]) -> Integers:
    """The same number for rows that agree in these columns. Nulls agree with each other."""
    numbers, count = np.zeros(len(rows), np.int64), 1
    for name in names:
        column = rows[name].combine_chunks()
        if column.null_count == len(column):
            continue
        if pa.types.is_list(column.type):
            column = pc.binary_join(column, " ")
        encoded = column.dictionary_encode(null_encoding="encode")
        numbers = numbers * len(encoded.dictionary) + encoded.indices.to_numpy()
        count *= len(encoded.dictionary)
        if count > 2**31:  # Number afresh, so that the next product cannot overflow.
            distinct, numbers = np.unique(numbers, return_inverse=True)
            count = len(distinct)
    return numbers


def instants(utc_s: Integers, is_blank: Mask | None = None) -> pa.Array:
    return pa.array(utc_s * 1_000_000, INSTANT, mask=is_blank)


def arrow_file(content: bytes | bytearray | memoryview) -> pa.BufferReader:
    """A copy that Arrow owns. If one of its threads frees Python's memory while Python exits, the process aborts."""
    copy = pa.allocate_buffer(len(content))
    pa.FixedSizeBufferWriter(copy).write(content)
    return pa.BufferReader(copy)
