"""What one more offer, or one supplier fewer, would do to a month's spot auction."""

from collections.abc import Sequence
from dataclasses import replace

from dagster_project.core.errors import UsageError
from dagster_project.market.clearing import spot_auctions
from dagster_project.market.orders import Offer
from dagster_project.warehouse.sql import Connection, Row, column, literal


def what_if(
    connection: Connection, month: str, zone: str | None, mw: float, price: float, without: Sequence[str]
) -> list[Row]:
    """A row for each locality. Prices are not rounded, so that a small offer's effect shows."""
    names = ("spot_offers", "supplier_positions", "demand_curves")
    auctions = spot_auctions(*(connection.table(name).filter(f"month = {literal(month)}") for name in names))
    if month not in auctions:
        raise UsageError(f"{month} has no demand curves, or unknown supply. `ucap export findings` says why.")
    auction = auctions[month]
    if unknown := sorted(set(without) - {row["supplier_id"] for row in auction.positions}):
        raise UsageError(f"There is no supplier or published aggregation {unknown[0]!r} in {month}.")
    around = """
        select locality from localities join market_months using (period_no)
        where month = ? and list_contains(zones, ?) order by size_rank"""
    localities = column(connection, around, [month, zone])
    more = [Offer(localities[0], mw, price)] if zone else []
    before = auction.clear()
    after = replace(
        auction,
        offers=[row for row in auction.offers if row["supplier_id"] not in without],
        positions=[row for row in auction.positions if row["supplier_id"] not in without],
    ).clear(more)
    return [
        {
            "month": month,
            "locality": name,
            "before_usd_per_kw_month": round(before.prices[name], 6),
            "after_usd_per_kw_month": round(after.prices[name], 6),
            "change_usd_per_kw_month": round(after.prices[name] - before.prices[name], 6),
            "awarded_mw": after.awards_mw[-1] if localities[:1] == [name] else None,
        }
        for name in (curve["locality"] for curve in auction.curves)
    ]
