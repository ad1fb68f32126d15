"""CSV and its kin. Arrow splits each chunk, and Python's csv module the lines that Arrow would get wrong."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, islice
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from dagster_project.domain.kinds.cell_types import code
from dagster_project.intake.arrays import arrow_file
from dagster_project.intake.formats import grid as grids
from dagster_project.intake.formats.grid import HEAD_ROWS, PADDING, Block, Extent, FindHeader, Grid, Line, OddRow
from dagster_project.intake.formats.text import Chunk, chunks
from dagster_project.intake.tally import Tally

_QUOTING = "a quotation mark is not closed at the end of its cell, or a cell is far too long. Correct the line"
# A last cell between doubled quotation marks, as in NYISO's announcements. No well-formed cell begins so.
_DOUBLED = re.compile(rb',""(?=[^,;\t|"\r\n])(.{0,20000}?)""(?=\r?\n"|\s*\Z)', re.DOTALL)
_CHUNKS_AHEAD = 2


def text_grid(name: str, file: IO[bytes], find_header: FindHeader, tally: Tally) -> Grid:
    """The delimiter is the one that Excel's `sep=` line names, else the one that gives the widest header."""
    rest = chunks(name, file, tally)
    top = next(rest).content
    stated = re.match(rb'(?i)"?sep=([,;|\t])"?[,;\t]*\r?\n', top)
    first = Chunk(2, top[stated.end() :]) if stated else Chunk(1, top)
    choices = []
    for delimiter in stated[1].decode() if stated else [d for d in ",\t;|" if d == "," or d.encode() in top[:20_000]]:
        rows = ((line, row) for line, row, _ in _rows(first, delimiter) if any(row))
        head = list(islice(rows, HEAD_ROWS))
        grid = Grid(name, head, partial(_blocks, first, rest, delimiter, head), delimiter)
        header = find_header(grid)
        line, titles = header or (head[0] if head else (1, []))
        grids.refuse_too_wide(name, len(titles), line)
        choices.append(((header is not None, len(titles)), grid))
    return max(choices, key=lambda choice: choice[0])[1]


def _rows(chunk: Chunk, delimiter: str) -> Iterator[tuple[int, list[str], bool]]:
    """Each row's line, its cells, and whether its quoting is whole. A broken row takes no other line with it."""
    content = chunk.content
    if b',""' in content:
        content = _DOUBLED.sub(lambda found: b',"%s"' % found[1].replace(b'"', b'""'), content)
    file, line = io.BytesIO(content), chunk.first_line
    rows_of = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    while True:
        reader = rows_of(map(bytes.decode, file), strict=True)
        first_line, start = line, file.tell()
        try:
            for row in reader:
                yield line, [cell.strip() if cell.isascii() else cell.strip(PADDING) for cell in row], True
                line, start = first_line + reader.line_num, file.tell()
            return
        except csv.Error:
            file.seek(start)
            text = file.readline().decode()
            # Space between a closing mark and the delimiter is only padding.
            tidy = re.sub(f'" +(?=[{delimiter}\r\n]|$)', '"', text)
            if len(text) < 100_000 and re.fullmatch(_well_quoted(delimiter, " *"), tidy):
                yield line, [cell.strip(PADDING) for cell in next(rows_of([tidy]))], True
            else:
                yield line, [cell.strip(PADDING + '"') for cell in text.split(delimiter)], False
            line += 1


def _well_quoted(delimiter: str, padding: str = "") -> str:
    """Lines that are each one row, with quotation marks only round whole cells."""
    cell = f'(?:{padding}"(?:[^"\r\n]|"")*"|[^"{delimiter}\r\n]*)'
    return f"^{cell}(?:[{delimiter}\r\n]{cell})*$"


@dataclass
class _Splitter:
    """`widths` are those of the first rows that have several cells."""

    delimiter: str
    table: Extent
    widths: Counter[int]

    @cached_property
    def titled(self) -> int:
        return max((at + 1 for at, title in enumerate(self.table.titles) if title), default=1)

    @cached_property
    def usual_width(self) -> int:
        """Programs leave off the blank cells at the end of every row, or of those with no remark."""
        (width, rows), *_ = self.widths.most_common(1) or [(len(self.table.titles), 0)]
        is_rule = rows > 1 and rows > 0.9 * self.widths.total()
        return width if is_rule or width >= self.titled else self.titled

    def fits(self, row: list[str]) -> bool:
        titles = self.table.titles
        if len(row) <= len(titles):
            may_lack = code(titles[self.titled - 1]) in ("note", "notes") and "endtime" in map(code, titles)
            return len(row) >= self.titled - may_lack or len(row) == self.usual_width
        # An unquoted 1,250 may have pushed a blank cell off the end.
        may_be_split = re.search(r"(^|,)[-$]?\d{1,3},\d{3}(\.\d+)?,", ",".join(row))
        return len(row) == self.usual_width and not any(row[self.titled :]) and not may_be_split

    def split(self, chunk: Chunk) -> Block:
        content = chunk.content
        has_quotes = b'"' in content
        is_simple = not has_quotes or pc.match_substring_regex(content, _well_quoted(self.delimiter)).as_py()
        if not is_simple or self.usual_width > len(self.table.titles) or not content:
            return self._carefully(list(_rows(chunk, self.delimiter)), chunk)
        try:
            # Only here can a number have no comma in it, so that Arrow's reading of it is the only one.
            return self._quickly(chunk, pa.float64() if self.delimiter == "," and not has_quotes else pa.string())
        except pa.ArrowInvalid:
            return self._quickly(chunk, pa.string())

    def _quickly(self, chunk: Chunk, number_type: pa.DataType) -> Block:
        others: list[Chunk] = []

        def put_aside(row: Any) -> str:
            others.append(Chunk(chunk.first_line + row.number - 1, row.text.encode()))
            return "skip"

        names, texts = [str(at) for at in range(self.usual_width)], pa.dictionary(pa.int32(), pa.string())
        types = {name: number_type if int(name) in self.table.numbers else texts for name in names}
        table = pyarrow.csv.read_csv(
            arrow_file(chunk.content),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(chunk.content) + 1),
            pyarrow.csv.ParseOptions(
                delimiter=self.delimiter,
                quote_char=b'"' in chunk.content and '"',
                ignore_empty_lines=False,
                invalid_row_handler=put_aside,
            ),
            pyarrow.csv.ConvertOptions(column_types=types, null_values=["", "N/A", "-", "null"], check_utf8=False),
        )
        columns = [each.chunk(0) if each.num_chunks == 1 else each.combine_chunks() for each in table.columns]
        columns += [pa.repeat("", len(table)) for _ in self.table.titles[len(columns) :]]
        lines = np.arange(chunk.first_line, chunk.first_line + len(table) + len(others))
        if not others:
            return Block(lines, columns)
        lines = np.delete(lines, [other.first_line - chunk.first_line for other in others])
        more = self._carefully([row for other in others for row in _rows(other, self.delimiter)], chunk)
        if len(more.lines):
            lines = np.concatenate([lines, more.lines])
            order, pairs = lines.argsort(), zip(columns, more.columns, strict=True)
            lines = lines[order]
            columns = [pa.concat_arrays([a.cast(pa.string()).fill_null(""), b]).take(order) for a, b in pairs]
        return Block(lines, columns, more.odd_rows)

    def _carefully(self, rows: list[tuple[int, list[str], bool]], chunk: Chunk) -> Block:
        good, odd_rows, width = [], [], len(self.table.titles)
        open_line = 0 if chunk.content.endswith(b"\n") else chunk.first_line + chunk.content.count(b"\n")
        for line, row, is_whole in rows:
            if is_whole and (self.fits(row) or not any(row)):
                good.append((line, row))
                continue
            problem = f"the row has {len(row)} {'cell' if len(row) == 1 else 'cells'} and the header has {width}. "
            problem += "Put quotes round text with commas" if len(row) > width else "Complete or remove the row"
            is_cut = line == open_line and (len(row) < width if is_whole else chunk.content[-1:] != b'"')
            odd_rows.append(OddRow(line, row, problem if is_whole else _QUOTING, is_cut))
        return grids.block_of(good, width, odd_rows)


def _blocks(first: Chunk, rest: Iterator[Chunk], delimiter: str, head: list[Line], table: Extent) -> Iterator[Block]:
    widths = Counter(len(row) for line, row in head if line >= table.first_line and sum(map(bool, row)) > 1)
    splitter, start = _Splitter(delimiter, table, widths), 0
    for _ in range(table.first_line - first.first_line):
        start = first.content.find(b"\n", start) + 1 or len(first.content)
    body = Chunk(table.first_line, first.content[start:])
    if (second := next(rest, None)) is None:
        yield splitter.split(body)
        return
    with ThreadPoolExecutor(_CHUNKS_AHEAD) as pool:
        waiting = deque([pool.submit(splitter.split, body)])
        for chunk in chain([second], rest):
            waiting.append(pool.submit(splitter.split, chunk))
            if len(waiting) > _CHUNKS_AHEAD:
                yield waiting.popleft().result()
        yield from (each.result() for each in waiting)
