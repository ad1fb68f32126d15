"""The market's assets. They run last, and only in a home that has the market's inputs."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from dagster_project.defs.assets.calendar_runs import due_records, run_due
from dagster_project.defs.assets.deadlines import MARKET_RECORDS
from dagster_project.defs.assets.gate import check_result, check_spec
from dagster_project.defs.assets.models import dbt_through_dagster, observe_result_tables
from dagster_project.defs.assets.translator import source_spec, specs_of
from dagster_project.defs.resources import Pipeline
from dagster_project.gate.checks import market_checks
from dagster_project.market.stage import check_results, clear_market
from dagster_project.publishing.deadlines import MARKET_DEADLINES
from dagster_project.warehouse import dbt_project

_OFFERS = source_spec(
    ["published", "published_offers"], "published.published_offers", ["published/versions"], "market", __file__
).replace_attributes(skippable=True)


@dg.multi_asset(specs=[_OFFERS, *specs_of(dbt_project.market())], op_tags={"dagster/priority": "-1"})
def market(context: dg.AssetExecutionContext, pipeline: Pipeline) -> Iterator[Any]:
    home, build = pipeline.open_home(), pipeline.fresh_build(context.run)
    if not build.has_market_inputs():
        return
    yield dg.MaterializeResult(asset_key=_OFFERS.key)
    yield from clear_market(home, build, dbt_through_dagster(context))
    observe_result_tables(context, build.market)
    if not context.run.asset_selection:
        run_due(context, pipeline, build, due_records(context, pipeline, build.market, MARKET_DEADLINES))


@dg.multi_asset_check(specs=[check_spec(check) for check in market_checks()], can_subset=True)
def market_expectations(context: dg.AssetCheckExecutionContext, pipeline: Pipeline) -> Iterator[dg.AssetCheckResult]:
    cleared = pipeline.fresh_build(context.run).market
    results, selected = check_results(cleared), {key.name for key in context.selected_asset_check_keys}
    with cleared.connect() as connection:
        yield from (check_result(connection, c, results[c.code]) for c in market_checks() if c.code in selected)


ASSETS = [market, *MARKET_RECORDS.values()]
