"""A made-up invoice that leaves out one of an aggregation's sales."""

from collections.abc import Iterator
from decimal import Decimal

from dagster_project.cli.demo.calls import Call
from dagster_project.cli.demo.portfolio import AGGREGATIONS
from dagster_project.cli.demo.timeline import Row, Timeline
from dagster_project.core.project import seed_rows
from dagster_project.core.times import local_day
from dagster_project.domain.periods import month_name

_FORGOTTEN = AGGREGATIONS[-1]


def invoice_rows(sales: list[Row], prices: list[Row], calls: list[Call], timeline: Timeline) -> Iterator[Row]:
    """For the latest month that is over and had no call, in which that RIP earned only capacity."""
    called = {month_name(call.day) for call in calls}
    past = {month_name(month) for month in timeline.months if month < local_day(timeline.now).replace(day=1)}
    month = max(past - called)
    localities = {zone["zone"]: zone["locality"] for zone in seed_rows("zones")}
    own = {each.aggregation_id: localities[each.zone] for each in AGGREGATIONS if each.rip == _FORGOTTEN.rip}
    price_of = {(p["locality"], p["auction"]): p["price_usd_per_kw_month"] for p in prices if p["month"] == month}
    for sale in sales:
        aggregation_id, auction = str(sale["aggregation_id"]), sale["auction"]
        is_forgotten = (aggregation_id, auction) == (_FORGOTTEN.aggregation_id, "spot")
        if sale["month"] == month and aggregation_id in own and not is_forgotten:
            price = Decimal(str(price_of[own[aggregation_id], auction]))
            yield {
                "rip": _FORGOTTEN.rip,
                "month": month,
                "line": "capacity",
                "amount_usd": round(Decimal(str(sale["mw"])) * 1000 * price, 2),
                "invoice_id": f"made-up-{aggregation_id}-{auction}",
            }
