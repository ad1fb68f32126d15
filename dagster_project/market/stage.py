"""The market's build. It follows publication, on a copy of the warehouse, so it can neither hold nor delay UCAP."""

import json
import shutil
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import pyarrow as pa

from dagster_project.core.progress import log_progress
from dagster_project.gate.checks import market_checks
from dagster_project.gate.findings import findings_table
from dagster_project.gate.gating import dbt_tests
from dagster_project.gate.validation import validate
from dagster_project.gate.verdict import CheckResult
from dagster_project.publishing.month_tables import published_tables
from dagster_project.store.home import Home
from dagster_project.store.publications import Publications
from dagster_project.warehouse.building import CallDbt, DbtFailed, build_models, call_directly
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.dbt_project import market
from dagster_project.warehouse.sql import connect, read_parquet, rows
from dagster_project.warehouse.tables import write_parquet

_OFFERS = pa.schema(
    [
        *((name, pa.string()) for name in ("month", "aggregation_id", "rip", "zone", "source")),
        *((name, pa.float64()) for name in ("icap_kw", "ucap_kw", "spot_only_ucap_kw", "offer_mw")),
    ]
)


def clear_market(home: Home, build: Build, call: CallDbt = call_directly) -> Iterator[Any]:
    """The caller holds the home's lock. `build.market` then has all the tables and findings of `build` too."""
    log_progress("Clearing the market")
    staged = Build.start(build.folder, build.recipe, "market.tmp")
    for path in (build.warehouse, build.dbt_results, *build.news):
        shutil.copy(path, staged.folder)
    with connect(staged.warehouse) as warehouse:
        warehouse.from_arrow(_published_offers(home)).create("inputs.published_offers")
    yield from build_models(staged, market(), call)
    if staged.failure:
        raise DbtFailed(staged.failure.problem)
    _check(staged, build)
    shutil.rmtree(build.market.folder, ignore_errors=True)
    staged.folder.rename(build.market.folder)


def check_results(cleared: Build) -> dict[str, CheckResult]:
    return {code: CheckResult(**r) for code, r in json.loads((cleared.folder / "market_gate.json").read_text()).items()}


def _published_offers(home: Home) -> pa.Table:
    offers = []
    for version in {version.month: version for version in Publications(home).versions}.values():
        with published_tables(home, version).connection as connection:
            offers += rows(connection, "select *, ? as source from aggregation_ucap", [f"{version.folder}/ucap.csv"])
    return pa.Table.from_pylist(offers, _OFFERS)


def _check(cleared: Build, build: Build) -> None:
    with cleared.connect() as connection:
        connection.register("dbt_tests", dbt_tests(cleared, market()))
        done = validate(connection, market_checks())
        connection.register("found", findings_table([found for some in done.findings.values() for found in some]))
        earlier = f"from {read_parquet(build.findings)} union all "
        write_parquet(connection, f"{earlier * build.findings.exists()}from found", cleared.findings)
    cleared.validations.write_bytes(done.compressed_results())
    results = {code: asdict(CheckResult(done.rows[code], len(some), holds=0)) for code, some in done.findings.items()}
    (cleared.folder / "market_gate.json").write_text(json.dumps(results))
