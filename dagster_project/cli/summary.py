"""What a run prints when it ends."""

import csv
import io

from dagster_project.cli.app import eprint
from dagster_project.core import times
from dagster_project.gate.checks import market_checks
from dagster_project.gate.verdict import Verdict
from dagster_project.operations.status import call_lines, status_of, to_restate
from dagster_project.operations.todo_text import todo_lines
from dagster_project.publishing.workbooks import STATEMENTS
from dagster_project.store.home import Home
from dagster_project.store.objects import object_name
from dagster_project.store.publications import Publications
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.readable import aligned
from dagster_project.warehouse.sql import rows

_LAST_STATEMENTS = """
    select month, if(count(total_usd) = count(*), sum(total_usd), null) as usd, bool_and(is_complete) as is_complete,
        bool_or(exposure_usd is distinct from 0) as has_exposure
    from statements where month < strftime(as_of()::date, '%Y-%m') group by month order by month desc limit 1"""
_MARKET_WARNINGS = "select code, count(*) as n from findings where list_contains(?, code) group by 1 order by 1"
_SPOT_PRICES = """
    from (from spot_results where price_usd_per_kw_month is not null)
    qualify rank() over (order by month in (select month from inputs.published_offers) desc, month desc) = 1
    order by price_usd_per_kw_month, requirement_mw desc"""


def report_run(home: Home) -> bool:
    """Offers go to standard output, and all else to standard error. False if something needs attention."""
    build = require_build(home)
    with build.with_market.connect() as connection:
        status, verdict = status_of(home), Verdict.of(build)
        spot_prices = rows(connection, _SPOT_PRICES) if build.market.warehouse.exists() else []
        statements = [] if build.lacks(*STATEMENTS.reads) else rows(connection, _LAST_STATEMENTS)
        warnings = rows(connection, _MARKET_WARNINGS, [[check.code for check in market_checks()]])
    if versions := Publications(home).versions:
        latest = max(versions, key=lambda version: (version.month, version.number))
        # From the store, because another machine may still be writing the folder.
        content = home.read(object_name("outputs", latest.manifest["outputs"]["ucap.csv"]))
        header, *offers = csv.reader(io.StringIO(content.decode()))
        print(*aligned([header, *offers]), sep="\n", flush=True)
        outdated = ", no longer right" * (latest.month in to_restate(status))
        eprint(f"{sum(float(offer[-1]) for offer in offers):.1f} MW in {latest.folder}/ucap.csv{outdated}")
    else:
        eprint(
            "Nothing is published yet. A month is published once its enrollment has closed and the gate has passed it."
        )
    if build.as_of > times.now():
        eprint("The as-of time is in the future, so this run is a preview and published nothing.")
    for statement in statements:
        state = "" if statement["is_complete"] else ", incomplete"
        extent = "so far, before charges that may yet come" if statement["has_exposure"] else "in all"
        total = "no total" if statement["usd"] is None else f"${statement['usd']:,} {extent}"
        eprint(f"Statements for {statement['month']}: {total}{state}. See workbooks/statements/.")
    if spot_prices:
        prices = ", ".join(f"{row['locality']} ${row['price_usd_per_kw_month']:.2f}" for row in spot_prices)
        eprint(f"Simulated spot prices for {spot_prices[0]['month']}, a kW-month: {prices}.")
    if warnings:
        counted = ", ".join(f"{row['n']} {row['code']}" for row in warnings)
        eprint(f"Warnings about the market: {counted}. See `ucap export findings`.")
    eprint("\n".join([*call_lines(status), *todo_lines(status)]))
    return verdict is not None and not verdict.holds_anything and not status["refused"]
