"""A Parquet file as a grid. Its rows are numbered as they would be in CSV, from line 2."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from dagster_project.intake import limits
from dagster_project.intake.formats.grid import BLOCK_ROWS, PADDING, Block, Extent, Grid, refuse_too_wide
from dagster_project.intake.refusal import Refusal


def parquet_grid(name: str, source: IO[bytes]) -> Grid:
    with _damage(name):
        file = pq.ParquetFile(source, pre_buffer=False)
        facts, titles = file.metadata, [title.strip(PADDING) for title in file.schema_arrow.names]
        size_bytes = sum(facts.row_group(index).total_byte_size for index in range(facts.num_row_groups))
    refuse_too_wide(name, len(titles), None)
    if facts.num_rows * len(titles) > limits.MOST_PARQUET_CELLS or size_bytes > limits.LARGEST_FILE_BYTES:
        most = f"{limits.MOST_PARQUET_CELLS:,} cells or {limits.LARGEST_FILE_BYTES:,} bytes"
        raise Refusal(f"the file holds more than {most}, unpacked. Split it", sheet=name)

    def blocks(_: Extent) -> Iterator[Block]:
        line = 2
        with _damage(name):
            for batch in file.iter_batches(BLOCK_ROWS, use_threads=False):
                batch.validate(full=True)
                columns = [_texts(name, *pair) for pair in zip(titles, batch.columns, strict=True)]
                yield Block(np.arange(line, line + len(batch)), columns)
                line += len(batch)

    return Grid(name, [(1, titles)], blocks)


@contextmanager
def _damage(name: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except (pa.ArrowException, OSError, ValueError):
        raise Refusal("the Parquet file is damaged or cut short. Copy it again", sheet=name) from None


def _texts(name: str, title: str, cells: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    try:
        if pa.types.is_list(cells.type) or pa.types.is_large_list(cells.type):
            cells = pc.binary_join(cells.cast(pa.list_(pa.string())), " ")
        texts = cells.cast(pa.string())
    except pa.ArrowNotImplementedError:
        raise Refusal("this is not text, a number or a time. Leave the column out", sheet=name, column=title) from None
    if pa.types.is_floating(cells.type):
        # pandas keeps whole numbers with gaps as floats, identifiers among them, and a gap as NaN.
        exact_below = 1e15 if cells.type == pa.float64() else 2.0**24
        cells = cells.cast(pa.float64())
        is_whole = pc.and_(pc.equal(pc.floor(cells), cells), pc.less(pc.abs(cells), exact_below))
        texts = pc.coalesce(pc.if_else(is_whole, cells, None).cast(pa.int64()).cast(pa.string()), texts)
        texts = pc.if_else(pc.is_nan(cells), "", texts)
    return texts.fill_null("")
