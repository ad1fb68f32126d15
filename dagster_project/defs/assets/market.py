"""The market's assets. They run last, and only in a home that has the market's inputs."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from dagster_project.defs.assets.deadlines import deadline_asset, record_all_due
from dagster_project.defs.assets.gate import check_result, check_spec
from dagster_project.defs.assets.models import MARKET_SPECS, materializations
from dagster_project.defs.resources import Pipeline
from dagster_project.gate.checks import market_checks
from dagster_project.market.stage import check_results, make_market
from dagster_project.publishing.deadlines import MARKET_DEADLINES
from dagster_project.warehouse.sql import column

_OFFERS = dg.AssetSpec(
    ["published", "published_offers"],
    deps=["ucap_publication", "catch_up"],
    description="The offers of each month's latest published version.",
    group_name="market",
)


@dg.multi_asset(
    specs=[_OFFERS, *MARKET_SPECS],
    check_specs=[check_spec(check) for check in market_checks()],
    can_subset=True,
    op_tags={"dagster/priority": "-1"},
)
def market(context: dg.AssetExecutionContext, pipeline: Pipeline) -> Iterator[Any]:
    home, build = pipeline.open_home(), pipeline.fresh_build(context.run.run_id)
    if not build.has_market_inputs():
        return
    cleared = make_market(home, build)
    results, selected = check_results(cleared), {key.name for key in context.selected_asset_check_keys}
    with cleared.connect() as connection:
        if _OFFERS.key in context.selected_asset_keys:
            [count] = column(connection, "select count(*) from inputs.published_offers")
            yield dg.MaterializeResult(asset_key=_OFFERS.key, metadata={"dagster/row_count": count})
        yield from materializations(context, cleared, MARKET_SPECS)
        for check in market_checks():
            if check.code in selected:
                yield check_result(connection, check, results[check.code])
        record_all_due(context, home, connection, MARKET_DEADLINES)


ASSETS = [market, *(deadline_asset(deadline, "market_deadlines") for deadline in MARKET_DEADLINES)]
