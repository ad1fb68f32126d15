"""Writing rows to the store as Parquet."""

import glob
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Protocol

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from dagster_project.core.times import at_hour, local_day
from dagster_project.domain.periods import add_months, month_name
from dagster_project.store.home import Home
from dagster_project.store.ledger import REFUSED_KIND, Part
from dagster_project.store.objects import file_sha256, keep_file, local_copy

# About a day of 5,000 meters, so that a reader who wants a few hours can skip the other days.
_ROW_GROUP_ROWS = 122_880
_HOUR_S = 3600
# Within an hour, lines rise in even steps.
_LINE_ENCODINGS = dict.fromkeys(("line", "last_line"), "DELTA_BINARY_PACKED")
_ORIGIN = ("source_id", "sheet", "line", "last_line")


class HourlyRows(Protocol):
    @property
    def hours(self) -> NDArray[np.int32]:
        """Each row's hour, counted from 1970."""

    def take(self, indices: NDArray[np.int64]) -> pa.Table:
        """Those rows. A dictionary column is stored as its values."""


class Fingerprints:
    """A number for each file's rows, whatever their order and lines. It is only for comparing within one run."""

    def __init__(self, home: Home) -> None:
        self._home = home
        self._by_part: dict[Part, dict[str, int]] = {}

    def of(self, source_id: str, parts: Sequence[Part]) -> int:
        return sum(self._in(part).get(source_id, 0) for part in parts if part.kind != REFUSED_KIND)

    def _in(self, part: Part) -> dict[str, int]:
        if part not in self._by_part:
            path = local_copy(self._home, "rows", part.sha256)
            cells = " + ".join(_cell_hash(field) for field in pq.read_schema(path) if field.name not in _ORIGIN)
            query = f"select source_id, sum(hash({cells})) from read_parquet(?, hive_partitioning = false) group by 1"
            with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
                self._by_part[part] = dict(connection.execute(query, [glob.escape(str(path))]).fetchall())
        return self._by_part[part]


def _cell_hash(field: pa.Field) -> str:
    """A blank or false cell adds nothing, so that a column which older parts lack is no difference."""
    cell = f'"{field.name}"'
    cell = {pa.float64(): f"round({cell}, 6)", pa.bool_(): f"nullif({cell}, false)"}.get(field.type, cell)
    return f"if({cell} is null, 0, hash(xor(hash('{field.name}'), hash({cell}))))::hugeint"


def keep_rows(home: Home, kind: str, rows: pa.Table) -> list[Part]:
    if not len(rows):
        return []
    with home.scratch() as path:
        pq.write_table(rows, path, row_group_size=_ROW_GROUP_ROWS, compression="zstd")
        return [Part(kind, _keep(home, path), len(rows))]


def keep_hours(home: Home, kind: str, rows: HourlyRows) -> list[Part]:
    """A part for each New York month, sorted by hour. Only one row group is made at a time."""
    parts = []
    for month, indices in _months(rows.hours):
        schema = rows.take(indices[:1]).schema
        with home.scratch() as path:
            with pq.ParquetWriter(
                path,
                schema,
                compression="zstd",
                use_dictionary=[name for name in schema.names if name not in ("kw", *_LINE_ENCODINGS)],
                write_statistics=["hour", "submitted_at"],  # The others would skip no row group, and are slow to find.
                column_encoding=_LINE_ENCODINGS,
                store_schema=False,
            ) as writer:
                for start in range(0, len(indices), _ROW_GROUP_ROWS):
                    writer.write_table(rows.take(indices[start : start + _ROW_GROUP_ROWS]))
            parts.append(Part(kind, _keep(home, path), len(indices), month))
    return parts


def _months(hours: NDArray[np.int32]) -> Iterator[tuple[str, NDArray[np.int64]]]:
    """Each month's rows, in order of hour."""
    order, start = hours.argsort(kind="stable"), 0
    while start < len(order):
        month = local_day(datetime.fromtimestamp(int(hours[order[start]]) * _HOUR_S, UTC)).replace(day=1)
        end = int(np.count_nonzero(hours < int(at_hour(add_months(month, 1), 0).timestamp()) // _HOUR_S))
        yield month_name(month), order[start:end]
        start = end


def _keep(home: Home, path: Path) -> str:
    sha256 = file_sha256(path)
    keep_file(home, "rows", sha256, path)
    return sha256
