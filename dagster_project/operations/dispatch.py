"""The order in which NYISO would call a zone's aggregations (ICAP Manual 4.12.3 and 4.12.8)."""

from collections.abc import Sequence
from itertools import groupby

from dagster_project.warehouse.sql import Row


def call_order(blocks: Sequence[Row], needed_mw: float) -> list[Row]:
    """Each block with its `called_mw`, cheapest first. One with no strike price comes last.

    At the last price needed, blocks share pro rata. A single source cannot perform in part, so those are taken
    whole, smallest first, for as long as the others at that price could not meet the need.
    """

    def price(block: Row) -> float:
        return float("inf") if block["strike_price_usd_per_mwh"] is None else float(block["strike_price_usd_per_mwh"])

    order: list[Row] = []
    for _, same_price in groupby(
        sorted(blocks, key=lambda b: (price(b), b["available_mw"], b["aggregation_id"])), price
    ):
        tied = list(same_price)
        divisible = [block for block in tied if not block["is_single_source"]]
        divisible_mw = sum(block["available_mw"] for block in divisible)
        for block in (block for block in tied if block["is_single_source"]):
            called_mw = block["available_mw"] if round(needed_mw - divisible_mw, 9) > 0 else 0.0
            order.append(block | {"called_mw": called_mw})
            needed_mw -= called_mw
        share = min(max(round(needed_mw, 9), 0) / divisible_mw, 1) if divisible else 0
        order += [block | {"called_mw": block["available_mw"] * share} for block in divisible]
        needed_mw -= divisible_mw * share
    return order
