"""What every form of file is turned into: a few rows at the top, and then blocks of columns of text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake import limits
from dagster_project.intake.arrays import Integers, Mask, mask
from dagster_project.intake.refusal import Refusal

# White space of every kind, and the characters of no width that come with pasted text.
PADDING = "".join(c for c in map(chr, range(0x3001)) if c.isspace()) + "\u200b\u200e\u200f\u2060\ufeff"
HEAD_ROWS = limits.HEADER_WITHIN_ROWS + 12
BLOCK_ROWS = 1 << 15
SEAM = "\0"
Line = tuple[int, list[str]]
Origin = tuple[str, int | None]


class Texts:
    """A column. All work on it is done once for each of its `distinct` texts, which `codes` spread over the rows.

    `cells` may also be the floats that Arrow made of plain numbers. `origins` has the title and position of the
    column in the file; or of several, and then `origin_codes` says which is each row's.
    """

    def __init__(
        self, cells: pa.Array, origins: Sequence[Origin] = (("", None),), origin_codes: Integers | None = None
    ) -> None:
        self.cells, self.origins, self.origin_codes = cells, origins, origin_codes
        self._written: Texts | None = None

    def __len__(self) -> int:
        return len(self.cells)

    @classmethod
    def of(cls, values: Sequence[str], codes: Integers) -> "Texts":
        return cls(pa.DictionaryArray.from_arrays(codes, pa.array(values, pa.string()), safe=False))

    @classmethod
    def filled(cls, text: str, rows: int) -> "Texts":
        return cls.of([text], np.zeros(rows, np.int64))

    @property
    def plain(self) -> pa.Array:
        """A text for each row, perhaps with padding."""
        return self.cells.cast(pa.string()).fill_null("")

    @cached_property
    def _encoded(self) -> pa.DictionaryArray:
        return self.cells if pa.types.is_dictionary(self.cells.type) else self.plain.dictionary_encode()

    @cached_property
    def distinct(self) -> pa.Array:
        return pc.utf8_trim(self._encoded.dictionary, PADDING)

    @cached_property
    def codes(self) -> Integers:
        return np.asarray(self._encoded.indices.to_numpy())

    @cached_property
    def values(self) -> list[str]:
        return list(self.distinct.to_pylist())

    def at(self, row: int) -> str:
        value = self.cells[row].as_py()
        return repr(value).removesuffix(".0") if isinstance(value, float) else str(value or "").strip(PADDING)

    def written(self, row: int) -> str:
        """The cell as the file has it, before any rewriting."""
        return self.at(row) if self._written is None else self._written.written(row)

    def origin(self, row: int = 0) -> Origin:
        return self.origins[0 if self.origin_codes is None else self.origin_codes[row]]

    @cached_property
    def is_blank(self) -> Mask:
        if pa.types.is_floating(self.cells.type):
            return mask(self.cells.is_null()) if self.cells.null_count else np.zeros(len(self), np.bool_)
        is_blank: Mask = pc.binary_length(self.distinct).to_numpy() == 0
        return is_blank[self.codes] if is_blank.any() else np.zeros(len(self), np.bool_)

    def where(self, test: Callable[[str], object]) -> Mask:
        return np.array([bool(test(text)) for text in self.values], np.bool_)[self.codes]

    def mapped(self, rewrite: Callable[[str], str]) -> "Texts":
        texts = Texts(Texts.of([*map(rewrite, self.values)], self.codes).cells, self.origins, self.origin_codes)
        texts._written = self
        return texts

    def take(self, rows: Integers) -> "Texts":
        cells = self.cells.take(rows)
        if pa.types.is_dictionary(cells.type):  # The texts of the other rows must not stay behind as evidence.
            used = cells.indices.dictionary_encode()
            cells = pa.DictionaryArray.from_arrays(used.indices, cells.dictionary.take(used.dictionary), safe=False)
        texts = Texts(cells, self.origins, None if self.origin_codes is None else self.origin_codes[rows])
        texts._written = None if self._written is None else self._written.take(rows)
        return texts


def joined(columns: Sequence[Texts]) -> tuple[pa.Array, Integers]:
    """The distinct rows of these columns, each as one text with `SEAM` between its cells; and each row's code."""
    texts, codes = columns[0].distinct, columns[0].codes
    for column in columns[1:]:
        right = column.distinct
        if len(texts) == 1:
            texts, codes = texts[0], column.codes
        elif len(right) == 1:
            right = right[0]
        else:
            pairs = pa.array(codes.astype(np.int64) * len(right) + column.codes).dictionary_encode()
            lefts, rights = np.divmod(pairs.dictionary.to_numpy(), len(right))
            texts, right, codes = texts.take(lefts), right.take(rights), pairs.indices.to_numpy()
        texts = pc.binary_join_element_wise(texts, right, SEAM)
    return texts, codes


class OddRow(NamedTuple):
    """A row whose cells cannot be put under the titles. `is_cut` if the file stops within it."""

    line: int
    cells: list[str]
    problem: str
    is_cut: bool = False


@dataclass(frozen=True)
class Block:
    lines: Integers
    columns: list[pa.Array]
    odd_rows: Sequence[OddRow] = ()

    @cached_property
    def texts(self) -> list[Texts]:
        return [*map(Texts, self.columns)]


class Extent(NamedTuple):
    """The table within a grid. `numbers` are the positions of the columns that are likely to hold plain numbers."""

    first_line: int
    titles: list[str]
    numbers: frozenset[int]


@dataclass(frozen=True)
class Grid:
    """`name` is the member of an archive, or the tab, and empty for a plain file. `head` is its first filled rows.

    `merged_to` gives the last position of a cell that is merged sideways, by its line and position.
    `hides_percent` if a cell may show a percent sign that cannot be seen from here.
    `notes` are what the tab's name states, and other tabs for the whole workbook.
    """

    name: str
    head: list[Line]
    blocks: Callable[[Extent], Iterator[Block]]
    delimiter: str = ""
    tab: str = ""
    merged_to: dict[tuple[int, int], int] = field(default_factory=dict)
    hides_percent: bool = False
    notes: Sequence[str] = ()


# The line and cells of a grid's header, if it has one.
FindHeader = Callable[[Grid], Line | None]
# Whether to read the tab of this name. Without one, their headers decide.
ChooseTab = Callable[[str], object] | None


def refuse_too_wide(name: str, width: int, line: int | None) -> None:
    if width > limits.MOST_COLUMNS:
        raise Refusal(f"there are over {limits.MOST_COLUMNS:,} columns. Remove some", sheet=name, line=line)


def block_of(rows: Sequence[Line], width: int, odd_rows: Sequence[OddRow] = ()) -> Block:
    columns = [pa.array([row[at] if at < len(row) else "" for _, row in rows], pa.string()) for at in range(width)]
    return Block(np.array([line for line, _ in rows], np.int64), columns, odd_rows)


def blocks_of(rows: Sequence[Line]) -> Callable[[Extent], Iterator[Block]]:
    def blocks(table: Extent) -> Iterator[Block]:
        body = [row for row in rows if row[0] >= table.first_line]
        for start in range(0, len(body), BLOCK_ROWS):
            yield block_of(body[start : start + BLOCK_ROWS], len(table.titles))

    return blocks
