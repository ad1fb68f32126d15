"""Rows and tables as the bytes of CSV files."""

import csv
import gzip
import io
from collections.abc import Iterable
from datetime import datetime

import pyarrow as pa
import pyarrow.csv

from dagster_project.cli.demo.timeline import Row
from dagster_project.core.times import format_time


def plain_csv(rows: Iterable[Row]) -> bytes:
    cells = [{name: format_time(v) if isinstance(v, datetime) else v for name, v in row.items()} for row in rows]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in cells for name in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(cells)
    return text.getvalue().encode()


def gzipped_csv(table: pa.Table) -> bytes:
    content = io.BytesIO()
    pyarrow.csv.write_csv(table, content, pyarrow.csv.WriteOptions(quoting_style="none"))
    # With no time in its header, the same data gives the same hash.
    return gzip.compress(content.getvalue(), compresslevel=1, mtime=0)
