"""A file's distinct times, read by the general reader's own steps. Files of one period share them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import Integers, Mask
from dagster_project.intake.cells import Cells
from dagster_project.intake.day_order import in_us_order, proofs_of_order
from dagster_project.intake.kinds import METER
from dagster_project.intake.meter_rows import given_stamps, lengths_between_s
from dagster_project.intake.plain_meter.columns import cell_texts
from dagster_project.intake.plain_meter.fallback import NotPlain, OddRow
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.stamps import Stamps


@dataclass(frozen=True, eq=False)
class Times:
    """One row for each distinct time. `stamps` are of the column `name`, and `length_s` is None without both ends.

    `is_spring` marks the stamps that may only fill the place of the skipped hour, and is None if there are none.
    """

    sheet: Sheet
    name: str
    stamps: Stamps
    length_s: Integers | None
    is_spring: Mask | None

    @cached_property
    def proves_order(self) -> Mask | None:
        """The times that show whether the day or the month is first. None if that does not matter."""
        return proofs_of_order(self.sheet.columns)


def times_of(names: tuple[str, ...], texts: pa.Array) -> Times:
    lines = pc.binary_join(pa.ListArray.from_arrays(np.array([0, len(texts)], np.int32), texts), "\n")
    return _times(names, lines[0].as_py())


@lru_cache(maxsize=16)
def _times(names: tuple[str, ...], lines: str) -> Times:
    rows = pc.split_pattern(pc.split_pattern(pa.array([lines]), "\n").flatten(), ",")
    columns = [cell_texts(pc.list_element(rows, at)) for at in range(len(names))]
    if any(pc.any(pc.ends_with(texts, " 25:00")).as_py() for texts in columns):
        raise NotPlain
    sheet = Sheet("", list(names), 1, columns, np.arange(len(rows)), delimiter=",")
    try:
        sheet = in_us_order(sheet, list(range(len(names))))
        cells = Cells(sheet, METER, {name: at for at, name in enumerate(names)})
        given = given_stamps(cells)
    except Refusal:
        raise OddRow from None
    stamps = cells.stamps[given[0]]
    length_s = lengths_between_s(stamps, cells.stamps[given[1]]) if given[1:] else None
    is_spring = (stamps.shift_s < 0) | (stamps.shift_before_s < 0)
    return Times(sheet, given[0], stamps, length_s, is_spring if is_spring.any() else None)
