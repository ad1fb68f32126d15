"""Writing rows to the store as Parquet."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.parquet as pq

from dagster_project.calendar.periods import add_months, month_name
from dagster_project.home import Home
from dagster_project.store.ledger import Part
from dagster_project.store.objects import file_sha256, keep_file
from dagster_project.times import at_hour, local_day

# About a day of 5,000 meters, so that a reader who wants a few hours can skip the other days.
_ROW_GROUP_ROWS = 122_880


def keep_rows(home: Home, kind: str, rows: pa.Table, by_month: bool = False) -> list[Part]:
    """`by_month` makes a part for each New York month of the `hour` column, sorted by it."""
    if not len(rows):
        return []
    pieces = _months(rows) if by_month else [(None, rows)]
    return [Part(kind, _keep(home, piece), len(piece), month) for month, piece in pieces]


def _months(rows: pa.Table) -> Iterator[tuple[str, pa.Table]]:
    rows = rows.sort_by("hour")
    hours_us = rows["hour"].cast(pa.int64()).to_numpy()
    start = 0
    while start < len(rows):
        month = local_day(rows["hour"][start].as_py()).replace(day=1)
        end = int(hours_us.searchsorted(int(at_hour(add_months(month, 1), 0).timestamp()) * 1_000_000))
        yield month_name(month), rows.slice(start, end - start)
        start = end


def _keep(home: Home, rows: pa.Table) -> str:
    with home.scratch() as path:
        pq.write_table(rows, path, row_group_size=_ROW_GROUP_ROWS, compression="zstd")
        sha256 = file_sha256(path)
        keep_file(home, "rows", sha256, path)
    return sha256
