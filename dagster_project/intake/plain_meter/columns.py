"""A block of lines as columns: numbers for the readings, and distinct texts for all else."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from dagster_project.intake.arrays import Floats, Mask, arrow_file, mask
from dagster_project.intake.csv_text import is_simply_quoted, trimmed
from dagster_project.intake.kinds import METER
from dagster_project.intake.parsing.numerals import read_numbers
from dagster_project.intake.plain_meter.fallback import NotPlain, OddRow
from dagster_project.intake.plain_meter.text import Header

_DISTINCT = pa.dictionary(pa.int32(), pa.string())
# With no quoting and no line left out, a row is a line.
_PARSING = pyarrow.csv.ParseOptions(quote_char=False, ignore_empty_lines=False)
_BLOCKS_AHEAD = 2


@dataclass(frozen=True)
class Columns:
    """`labels` and `times` are each a row's cells of that sort, as written and joined with commas.

    A blank reading is NaN. `is_bad` marks the rows with a reading that is neither blank nor a number within bounds.
    """

    labels: pa.DictionaryArray | None
    times: pa.DictionaryArray
    readings: dict[str, Floats]
    is_bad: Mask


def in_columns(blocks: Iterator[bytes], header: Header) -> Iterator[Columns]:
    """In order. Where there are several blocks, threads parse a few ahead."""
    firsts = list(islice(blocks, 2))
    if len(firsts) < 2:
        yield from (columns_of(block, header) for block in firsts)
        return
    waiting: deque[Future[Columns]] = deque()
    with ThreadPoolExecutor(_BLOCKS_AHEAD) as pool:
        for block in chain(firsts, blocks):
            waiting.append(pool.submit(columns_of, block, header))
            if len(waiting) > _BLOCKS_AHEAD:
                yield waiting.popleft().result()
        yield from (each.result() for each in waiting)


def columns_of(block: bytes, header: Header) -> Columns:
    """Raises OddRow if a line has more or fewer cells than the header."""
    table = _table(block, header, pa.float64()) or _table(block, header, pa.string())
    if table is None:
        raise OddRow
    if b"\r" in block and len(table) != block.count(b"\n") + (not block.endswith(b"\n")):
        raise NotPlain
    cells = {name: each.chunk(0) for name, each in zip(header.names, table.combine_chunks().columns, strict=True)}
    readings, is_bad = {}, np.zeros(len(table), np.bool_)
    for name in header.readings:
        readings[name], is_wrong = _numbers(cells[name], name)
        is_bad |= is_wrong
    labels = _joined([cells[name] for name in header.labels]) if header.labels else None
    return Columns(labels, _joined([cells[name] for name in header.times]), readings, is_bad)


def cell_texts(written: pa.Array) -> pa.Array:
    if not is_simply_quoted(written):
        raise NotPlain
    return trimmed(written, has_quotes=True)


def _table(block: bytes, header: Header, reading_type: pa.DataType) -> pa.Table | None:
    reading = pyarrow.csv.ReadOptions(column_names=header.names, use_threads=False, block_size=len(block) + 1)
    try:
        return pyarrow.csv.read_csv(arrow_file(block), reading, _PARSING, _converting(header, reading_type))
    except pa.ArrowInvalid:
        return None


@lru_cache(maxsize=16)
def _converting(header: Header, reading_type: pa.DataType) -> pyarrow.csv.ConvertOptions:
    types = {name: reading_type if name in header.readings else _DISTINCT for name in header.names}
    return pyarrow.csv.ConvertOptions(column_types=types, null_values=[""], check_utf8=False)


def _numbers(cells: pa.Array, name: str) -> tuple[Floats, Mask]:
    if pa.types.is_string(cells.type):
        distinct = cells.dictionary_encode()
        texts = cell_texts(distinct.dictionary)
        is_blank = mask(pc.equal(texts, ""))[distinct.indices.to_numpy()]
        cells = read_numbers(texts, decimal_comma=False).take(distinct.indices)
    else:
        is_blank = mask(cells.is_null()) if cells.null_count else np.zeros(len(cells), np.bool_)
    # Adding zero turns -0 into 0. The bounds also keep out the nan and inf that Arrow takes for numbers.
    numbers, bounds = cells.to_numpy(zero_copy_only=False) + 0.0, METER.column(name).type
    return numbers, ~(is_blank | ((numbers >= bounds.low) & (numbers <= bounds.high)))


def _joined(columns: list[pa.DictionaryArray]) -> pa.DictionaryArray:
    joined = columns[0]
    for column in columns[1:]:
        count = len(column.dictionary)
        pairs = pa.array(joined.indices.to_numpy().astype(np.int64) * count + column.indices.to_numpy())
        pairs = pairs.dictionary_encode()
        lefts, rights = np.divmod(pairs.dictionary.to_numpy(), count)
        texts = pc.binary_join_element_wise(joined.dictionary.take(lefts), column.dictionary.take(rights), ",")
        joined = pa.DictionaryArray.from_arrays(pairs.indices, texts, safe=False)
    return joined
