"""The tables behind a month's figures: the files of a published version, or the last run's."""

import hashlib
import io
import re
import tempfile
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pyarrow.parquet as pq

from dagster_project.core.errors import UcapError, UsageError
from dagster_project.core.times import format_time
from dagster_project.gate.offers import offers_query, released_filter
from dagster_project.store.home import Home
from dagster_project.store.objects import object_name
from dagster_project.store.publications import Publications, Version
from dagster_project.warehouse.builds import Build, require_build
from dagster_project.warehouse.sql import Connection, column, connect, identifier, literal
from dagster_project.warehouse.tables import csv_bytes, write_parquet

WORKING_FILE = "working.zip"
_ALSO_AS_CSV = ("aggregation_ucap", "resource_ucap", "acl", "findings")


@dataclass(frozen=True)
class MonthTables:
    """`connection` has the tables of `month_queries`, with only the rows that the month rests on."""

    month: str
    label: str
    connection: Connection
    version: Version | None = None


def month_queries(month: str, released: Sequence[str]) -> dict[str, str]:
    """The rows of each table on which a month's offers rest. A held aggregation's UCAP is in none of them."""
    passed, in_month = released_filter(month, released), f"month = {literal(month)}"
    period_no = f"(select period_no from auction_months where {in_month})"
    in_period = f"capability_period = (select capability_period from auction_months where {in_month})"
    filters = {
        "aggregation_ucap": passed,
        "resource_ucap": passed,
        "aggregation_factors": passed,
        "aggregation_factor_hours": passed,
        "acl": in_month,
        "acl_hours": in_month,
        "strike_prices": in_month,
        "rules_in_force": in_month,
        "peak_hours": f"period_no = {period_no} - 2",
        "performance_hours": f"{period_no} - period_no in (2, 3)",
        "resource_factors": in_period,
        "rip_factor_weights": in_period,
        "rip_factors": in_period,
        "program_factors": in_period,
        "posted_factors": in_period,
        "findings": f"{in_month} or month is null",
    }
    return {table: f"from {table} where {condition}" for table, condition in filters.items()}


def version_files(connection: Connection, month: str, released: Sequence[str]) -> dict[str, bytes]:
    queries = month_queries(month, released)
    archive = io.BytesIO()
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(archive, "w") as working:
        for table, query in queries.items():
            path = Path(folder, f"{table}.parquet")
            write_parquet(connection, query, path)
            working.writestr(zipfile.ZipInfo(path.name), path.read_bytes())
    return {
        "ucap.csv": csv_bytes(connection, offers_query(month, released)),
        **{f"{table}.csv": csv_bytes(connection, queries[table]) for table in _ALSO_AS_CSV},
        WORKING_FILE: archive.getvalue(),
    }


def find_version(home: Home, month: str | None, number: int | None) -> Version:
    """With no month, the latest one. With no number, its latest version."""
    versions = [v for v in Publications(home).versions if month in (None, v.month)]
    month = month or max((version.month for version in versions), default=None)
    found = [v for v in versions if v.month == month and number in (None, v.number)]
    if not found:
        what = f"{month or 'Nothing'}" + (f" version {number}" if number else "")
        raise UsageError(f"{what} {'has not been' if month else 'has been'} published. `ucap status` lists versions.")
    return found[-1]


def published_tables(home: Home, version: Version) -> MonthTables:
    sha256 = version.manifest["outputs"][WORKING_FILE]
    content = home.read(object_name("outputs", sha256))
    if hashlib.sha256(content).hexdigest() != sha256:
        raise UcapError(f"{version.folder}/{WORKING_FILE} has been altered. `ucap verify` says more.")
    connection = connect()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            table = pq.ParquetFile(io.BytesIO(archive.read(name))).read()
            connection.from_arrow(table).create(identifier(name.removesuffix(".parquet")))
    return MonthTables(version.month, version.folder, connection, version)


def draft_tables(build: Build, month: str) -> MonthTables:
    connection = connect()
    with build.connect() as source:
        if not column(source, "select month from auction_months where month = ?", [month]):
            raise UsageError(f"There are no enrollments for {month}.")
        everyone = column(source, "select aggregation_id from aggregation_ucap where month = ?", [month])
        for name, query in month_queries(month, everyone).items():
            connection.from_arrow(source.execute(query).to_arrow_table()).create(name)
    return MonthTables(month, f"the run of {format_time(build.as_of)}, not a published version", connection)


def month_tables(home: Home, month: str, number: int | None = None, draft: bool = False) -> MonthTables:
    """The version asked for; else the month's latest; else, or with `draft`, the last run."""
    if draft or (number is None and Publications(home).latest(month) is None):
        return draft_tables(require_build(home), month)
    return published_tables(home, find_version(home, month, number))


def tables_named(home: Home, name: str) -> MonthTables:
    """`2021-06`, `2021-06/v2` or `2021-06/draft`."""
    match = re.fullmatch(r"(?:published/)?(\d{4}-\d{2})(?:/(?:v(\d+)|(draft)))?/?", name)
    if match is None:
        raise UsageError(f"{name!r} names no result. Write it like 2021-06, 2021-06/v2 or 2021-06/draft.")
    return month_tables(home, match[1], int(match[2]) if match[2] else None, bool(match[3]))
