"""The files of a published version."""

import io
import tempfile
import zipfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from dagster_project.gate.offers import offers_query, released_filter
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.sql import Connection, literal
from dagster_project.warehouse.tables import csv_bytes, write_parquet

WORKING_FILE = "working.zip"
_ALSO_AS_CSV = ("aggregation_ucap", "resource_ucap", "acl", "findings")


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


def version_files(build: Build, month: str, released: Sequence[str]) -> dict[str, bytes]:
    queries = month_queries(month, released)
    with build.connect() as connection, build.connect() as second, ThreadPoolExecutor(1) as meanwhile:
        working = meanwhile.submit(_zipped, second, queries)
        return {
            "ucap.csv": csv_bytes(connection, offers_query(month, released)),
            **{f"{table}.csv": csv_bytes(connection, queries[table]) for table in _ALSO_AS_CSV},
            WORKING_FILE: working.result(),
        }


def _zipped(connection: Connection, queries: Mapping[str, str]) -> bytes:
    archive = io.BytesIO()
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(archive, "w") as working:
        for table, query in queries.items():
            path = Path(folder, f"{table}.parquet")
            write_parquet(connection, query, path)
            working.writestr(zipfile.ZipInfo(path.name), path.read_bytes())
    return archive.getvalue()
