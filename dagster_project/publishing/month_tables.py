"""The tables behind a month's figures: those kept with a published version, or the last run's."""

import hashlib
import io
import re
import zipfile
from dataclasses import dataclass

import pyarrow.parquet as pq

from dagster_project.core.errors import UcapError, UsageError
from dagster_project.core.times import format_time
from dagster_project.intake.arrays import arrow_file
from dagster_project.publishing.contents import WORKING_FILE, month_queries
from dagster_project.store.home import Home
from dagster_project.store.objects import object_name
from dagster_project.store.publications import Publications, Version
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import Connection, column, connect, identifier, literal


@dataclass(frozen=True)
class MonthTables:
    """`connection` has the tables of `month_queries`, with only the rows that the month rests on.

    The last run's also have `holds`, with those on the month's offers and those on every month.
    """

    month: str
    label: str
    connection: Connection
    version: Version | None = None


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
            table = pq.ParquetFile(arrow_file(archive.read(name))).read()
            connection.from_arrow(table).create(identifier(name.removesuffix(".parquet")))
    return MonthTables(version.month, version.folder, connection, version)


def draft_tables(build: Build, month: str) -> MonthTables:
    connection = connect()
    with build.connect() as source:
        if not column(source, "select month from auction_months where month = ?", [month]):
            raise UsageError(f"There are no enrollments for {month}.")
        everyone = column(source, "select aggregation_id from aggregation_ucap where month = ?", [month])
        holds = f"from holds where month = {literal(month)} or aggregation_id is null"
        for name, query in (month_queries(month, everyone) | {"holds": holds}).items():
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
