"""One number for each distinct text of a file, across its blocks."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dagster_project.intake.plain_meter.fallback import NotPlain

Numbers = NDArray[np.int32]
# Two years of five-minute stamps fit.
_MOST_TEXTS = 250_000
_NONE = pa.array([], pa.string())


class Numbering:
    """`texts` are in the order in which they first appear, and a text's number is its position."""

    def __init__(self) -> None:
        self.texts = _NONE

    def numbers(self, cells: pa.DictionaryArray) -> Numbers:
        numbers: Numbers = cells.indices.to_numpy()
        if not len(self.texts):
            self.texts = cells.dictionary
        elif not self.texts.equals(cells.dictionary):
            known = pc.index_in(cells.dictionary, self.texts).fill_null(-1).to_numpy().copy()
            is_new = known < 0
            known[is_new] = len(self.texts) + np.arange(is_new.sum())
            self.texts = pa.concat_arrays([self.texts, cells.dictionary.filter(is_new)])
            numbers = known.take(numbers)
        if len(self.texts) > _MOST_TEXTS:
            raise NotPlain
        return numbers
