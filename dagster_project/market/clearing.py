"""Between the warehouse's tables and the solvers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import duckdb
import pyarrow as pa

from dagster_project.domain.market_areas import ALL_IMPORTS, NYCA, Areas
from dagster_project.market.orders import Bid, Curve, Offer
from dagster_project.market.spot import SpotResult, clear_spot
from dagster_project.warehouse.sql import Row

Relation = duckdb.DuckDBPyRelation

# A row's side is offer, bid, allocation (a bid's MW from one area) or price (of an area).
_CLEARING = pa.schema(
    [
        *((name, pa.string()) for name in ("month", "side", "subject", "area")),
        ("order_no", pa.int64()),
        ("mw", pa.float64()),
        ("price", pa.float64()),
    ]
)


def by_month(relation: Relation) -> dict[str, list[Row]]:
    months = defaultdict(list)
    for row in relation.order("all").to_arrow_table().to_pylist():
        months[row["month"]].append(row)
    return months


def _accepted(orders: Relation) -> dict[str, list[Row]]:
    return by_month(orders.filter("rejected_because is null"))


def _are_known(offers: Iterable[Row]) -> bool:
    return all(offer["is_known"] for offer in offers)


def _areas(curves: Iterable[Row], offers: Iterable[Row]) -> Areas:
    room_mw = {}
    for offer in offers:
        if offer["area_room_mw"] is not None:
            room_mw[offer["area"]] = offer["area_room_mw"]
            if offer["all_imports_room_mw"] is not None:
                room_mw[ALL_IMPORTS] = offer["all_imports_room_mw"]
    return Areas({curve["locality"]: curve["parent"] for curve in curves if curve["parent"]}, room_mw)


def _offer(row: Row) -> Offer:
    return Offer(row["area"], row["mw"], row["price"], row["price_cap"] is not None)


def _results(
    month: str, offers: Sequence[Row], sold_mw: Sequence[float], prices: Iterable[tuple[str, object]]
) -> list[Row]:
    sold = [
        {"side": "offer", "subject": row["supplier_id"], "area": row["area"], "order_no": row["order_no"], "mw": mw}
        for row, mw in zip(offers, sold_mw, strict=True)
    ]
    priced = [{"side": "price", "area": area, "price": price} for area, price in prices]
    return [{"month": month, **row} for row in [*sold, *priced]]


def forward_table(offers: Relation, bids: Relation, curves: Relation) -> pa.Table:
    """An auction with no bids still has prices. One with an offer that is not known is not cleared."""
    from dagster_project.market.forward import clear_forward

    offered, wanted, results = _accepted(offers), _accepted(bids), []
    for month, localities in by_month(curves.filter("do_all_nest")).items():
        if not (offered[month] or wanted[month]) or not _are_known(offered[month]):
            continue
        demand = [Bid(row["mw"], row["price"], row["locality"], tuple(row["control_areas"])) for row in wanted[month]]
        result = clear_forward([*map(_offer, offered[month])], demand, _areas(localities, offered[month]))
        results += _results(month, offered[month], result.sold_mw, result.prices.items())
        for row, mw, price, mix in zip(
            wanted[month], result.bought_mw, result.bid_prices, result.allocations_mw, strict=True
        ):
            bid = {"month": month, "subject": row["party"], "order_no": row["order_no"]}
            results.append({**bid, "side": "bid", "area": row["locality"], "mw": mw, "price": price})
            results += [{**bid, "side": "allocation", "area": area, "mw": part} for area, part in mix.items()]
    return pa.Table.from_pylist(results, _CLEARING)


@dataclass(frozen=True)
class SpotAuction:
    """One month's rows of spot_offers, supplier_positions and demand_curves."""

    offers: Sequence[Row]
    positions: Sequence[Row]
    curves: Sequence[Row]

    def clear(self, more: Sequence[Offer] = ()) -> SpotResult:
        """The awards of `more` come after the others'."""
        certified_mw: dict[str, float] = defaultdict(float)
        for row in self.positions:
            certified_mw[NYCA if row["is_import"] else row["area"]] += row["certified_mw"]
        curves = {
            row["locality"]: Curve(
                row["requirement_mw"],
                row["reference_usd_per_kw_month"],
                row["zero_crossing_mw"],
                row["max_usd_per_kw_month"],
            )
            for row in self.curves
        }
        return clear_spot([*map(_offer, self.offers), *more], curves, _areas(self.curves, self.offers), certified_mw)


def spot_auctions(offers: Relation, positions: Relation, curves: Relation) -> dict[str, SpotAuction]:
    """The months whose curves and supply are all known."""
    offered, held = _accepted(offers), by_month(positions)
    return {
        month: SpotAuction(offered[month], held[month], rows)
        for month, rows in by_month(curves.filter("do_all_nest and are_all_known")).items()
        if _are_known(offered[month]) and all(row["certified_mw"] is not None for row in held[month])
    }


def spot_table(offers: Relation, positions: Relation, curves: Relation) -> pa.Table:
    results = []
    for month, auction in spot_auctions(offers, positions, curves).items():
        result = auction.clear()
        results += _results(month, auction.offers, result.awards_mw, result.prices.items())
    return pa.Table.from_pylist(results, _CLEARING)
