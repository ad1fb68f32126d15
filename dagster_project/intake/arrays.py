"""Small steps on whole columns that the readers share."""

from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

INSTANT = pa.timestamp("us", "UTC")
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def mask(flags: pa.Array | pa.ChunkedArray) -> Mask:
    """A null is false."""
    return np.asarray((flags.fill_null(False) if flags.null_count else flags).to_numpy(zero_copy_only=False), np.bool_)


def first(flags: Mask) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def run_starts(*columns: Integers | Floats) -> Mask:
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


class Memo:
    """A whole number for each text, worked out once. Blocks and files of one period repeat the same stamps."""

    _MOST_TEXTS = 250_000

    def __init__(self, work_out: Callable[[str], int]) -> None:
        self._work_out = work_out
        self._texts, self._numbers = pa.nulls(0, pa.string()), np.zeros(0, np.int64)
        self._last = self._texts, self._numbers

    def of(self, texts: pa.Array) -> Integers:
        if not texts.equals(self._last[0]):
            if len(self._texts) > self._MOST_TEXTS:
                self._texts, self._numbers = self._texts[:0], self._numbers[:0]
            at = np.nan_to_num(pc.index_in(texts, self._texts).to_numpy(zero_copy_only=False), nan=-1).astype(np.int64)
            if (is_new := at < 0).any():
                new = texts.filter(is_new)
                at[is_new] = len(self._texts) + np.arange(len(new))
                self._numbers = np.append(self._numbers, [*map(self._work_out, new.to_pylist())])
                self._texts = pa.concat_arrays([self._texts, new])
            self._last = texts, self._numbers[at]
        return self._last[1]


def arrow_file(content: bytes | bytearray | memoryview) -> pa.BufferReader:
    """A copy that Arrow owns. If one of its threads frees Python's memory while Python exits, the process aborts."""
    copy = pa.allocate_buffer(len(content))
    pa.FixedSizeBufferWriter(copy).write(content)
    return pa.BufferReader(copy)
