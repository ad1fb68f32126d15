"""The market's build. It follows publication, on a copy of the warehouse, so it can neither hold nor delay UCAP."""

import json
import shutil
from dataclasses import asdict

import pyarrow as pa

from dagster_project.core.progress import log_progress
from dagster_project.gate.checks import market_checks
from dagster_project.gate.gating import dbt_tests, findings_table
from dagster_project.gate.validation import validate
from dagster_project.gate.verdict import CheckResult
from dagster_project.publishing.month_tables import published_tables
from dagster_project.store.home import Home
from dagster_project.store.publications import Publications
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.dbt import compiled_sql, market_nodes, run_dbt
from dagster_project.warehouse.sql import column, connect, literal, rows
from dagster_project.warehouse.tables import write_parquet

_OFFERS = pa.schema(
    [
        *((name, pa.string()) for name in ("month", "aggregation_id", "rip", "zone", "source")),
        *((name, pa.float64()) for name in ("icap_kw", "ucap_kw", "spot_only_ucap_kw", "offer_mw")),
    ]
)


def make_market(home: Home, build: Build) -> Build:
    """The caller holds the home's lock. The result has all the tables and findings of `build` too.

    A build's market is kept until more is published, as it is when a preview of the future comes due.
    """
    offers = _published_offers(home)
    if build.market.warehouse.exists():
        with build.market.connect() as connection:
            if {*column(connection, "select source from inputs.published_offers")} == {*offers["source"].to_pylist()}:
                return build.market
    log_progress("Clearing the market")
    shutil.rmtree(build.folder / "market.tmp", ignore_errors=True)
    staged = Build.start(build.folder, build.recipe, "market.tmp")
    shutil.copyfile(build.warehouse, staged.warehouse)
    with connect(staged.warehouse) as warehouse:
        warehouse.from_arrow(offers).create("inputs.published_offers")
    run_dbt(staged, market=True)
    (staged.folder / "compiled.json").write_text(json.dumps(compiled_sql(build) | compiled_sql(staged)))
    _check(staged, build)
    shutil.rmtree(build.market.folder, ignore_errors=True)
    staged.folder.rename(build.market.folder)
    return build.market


def check_results(market: Build) -> dict[str, CheckResult]:
    return {code: CheckResult(**r) for code, r in json.loads((market.folder / "market_gate.json").read_text()).items()}


def _published_offers(home: Home) -> pa.Table:
    offers = []
    for version in {version.month: version for version in Publications(home).versions}.values():
        with published_tables(home, version).connection as connection:
            offers += rows(connection, "select *, ? as source from aggregation_ucap", [f"{version.folder}/ucap.csv"])
    return pa.Table.from_pylist(offers, _OFFERS)


def _check(market: Build, build: Build) -> None:
    with market.connect() as connection:
        connection.register("dbt_tests", dbt_tests(market, market_nodes()))
        outcomes = {check.code: validate(connection, check) for check in market_checks()}
        connection.register("found", findings_table([found for _, some in outcomes.values() for found in some]))
        earlier = f"from read_parquet({literal(build.findings)}) union all " if build.findings.exists() else ""
        write_parquet(connection, f"{earlier}from found", market.findings)
    results = {code: asdict(CheckResult(count, len(some), holds=0)) for code, (count, some) in outcomes.items()}
    (market.folder / "market_gate.json").write_text(json.dumps(results))
