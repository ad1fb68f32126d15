"""Meter hours in a quarter of the memory that their stored columns take."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dagster_project.domain.kinds import METER
from dagster_project.intake.arrays import Integers, instants
from dagster_project.intake.stored import stored_schema
from dagster_project.intake.values.intervals import HOUR_S

# `hour` counts from 1970. No file that is within the limits has more lines than fit.
HOUR_RECORD = np.dtype([("kw", "f8"), ("hour", "i4"), ("line", "i4"), ("last_line", "i4"), ("source", "i4")])
_SCHEMA = stored_schema(METER)


class Source(NamedTuple):
    """The stored columns that a run of hours has in common."""

    resource_id: str | None
    account_number: str | None
    channel: str | None
    submitted_at: datetime | None
    sheet: str


@dataclass(frozen=True)
class HourRows:
    """One file's hours: a run of `HOUR_RECORD`s for each source. Their field `source` is 1 for an estimate."""

    sources: list[Source]
    runs: list[NDArray[np.void]]

    def __len__(self) -> int:
        return sum(map(len, self.runs))

    def table(self) -> pa.Table:
        """In the stored columns, with `source_id` left blank."""
        return HourTable([("", self)]).take(np.arange(len(self))).cast(_SCHEMA)


class HourTable:
    """The hours of several files, each given with its `source_id`, from which stored rows are made a few at a time."""

    def __init__(self, files: Sequence[tuple[str, HourRows]]) -> None:
        runs = [run for _, rows in files for run in rows.runs]
        self._records = np.concatenate([np.empty(0, np.uint8), *(run.view(np.uint8) for run in runs)]).view(HOUR_RECORD)
        self._records["source"] += np.repeat(2 * np.arange(len(runs), dtype=np.int32), [len(run) for run in runs])
        sources = [(*source, source_id) for source_id, rows in files for source in rows.sources]
        self._shared: dict[str, pa.Array] = {}
        for at, name in enumerate([*Source._fields, "source_id"]):
            values = pa.array([source[at] for source in sources], _SCHEMA.field(name).type)
            self._shared[name] = values if name == "submitted_at" else values.dictionary_encode()

    @property
    def hours(self) -> NDArray[np.int32]:
        """Each row's hour, counted from 1970."""
        return self._records["hour"]

    def take(self, indices: Integers) -> pa.Table:
        """The stored columns, with text as dictionaries."""
        records = self._records.take(indices)
        sources = pa.array(records["source"] >> 1)
        columns = {name: values.take(sources) for name, values in self._shared.items()}
        columns |= {name: pa.array(records[name].astype(np.int64)) for name in ("line", "last_line")}
        columns |= {"hour": instants(records["hour"].astype(np.int64) * HOUR_S), "kw": pa.array(records["kw"].copy())}
        columns["is_estimated"] = pa.array(records["source"] & 1 > 0)
        return pa.table({name: columns[name] for name in _SCHEMA.names})
