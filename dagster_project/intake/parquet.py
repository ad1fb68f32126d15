"""A Parquet file as a sheet of text. Its rows are numbered as they would be in CSV, from line 2."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from dagster_project.intake import limits
from dagster_project.intake.arrays import arrow_file
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.rows import PADDING, refuse_too_wide
from dagster_project.intake.sheet import Sheet

_BATCH_ROWS = 1 << 14


def read_parquet(name: str, content: bytes) -> Sheet:
    too_large = Refusal("the file holds too much, unpacked. Split it", sheet=name)
    try:
        file = pq.ParquetFile(arrow_file(content))
        facts, header = file.metadata, [title.strip(PADDING) for title in file.schema_arrow.names]
        refuse_too_wide(name, len(header), None)
        size_bytes = sum(facts.row_group(index).total_byte_size for index in range(facts.num_row_groups))
        if facts.num_rows * len(header) > limits.MOST_PARQUET_CELLS or size_bytes > limits.LARGEST_FILE_BYTES:
            raise too_large
        batches, size_bytes = [], 0
        for batch in file.iter_batches(_BATCH_ROWS):
            batch.validate(full=True)
            batches.append([_texts(name, *pair) for pair in zip(header, batch.columns, strict=True)])
            size_bytes += sum(cells.nbytes for cells in batches[-1])
            if size_bytes > limits.LARGEST_FILE_BYTES:
                raise too_large
    except (pa.ArrowException, OSError, ValueError):
        raise Refusal("the Parquet file is damaged or cut short. Copy it again", sheet=name) from None
    columns = [pa.concat_arrays([pa.array([], pa.string()), *(b[at] for b in batches)]) for at in range(len(header))]
    is_filled = np.zeros(len(columns[0]) if columns else 0, np.bool_)
    for cells in columns:
        is_filled |= pc.binary_length(cells).to_numpy() > 0
    columns = [cells.filter(is_filled) for cells in columns]
    return Sheet(name, header, 1, columns, np.flatnonzero(is_filled) + 2, int((~is_filled).sum()))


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
    return pc.utf8_trim(texts.fill_null(""), PADDING)
