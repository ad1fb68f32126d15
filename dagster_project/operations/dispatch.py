"""The order in which NYISO would call a zone's aggregations (ICAP Manual 4.12.3 and 4.12.8)."""

from collections.abc import Sequence
from itertools import groupby

from dagster_project.warehouse.sql import Connection, Row, rows

_BLOCKS = """
    select aggregation_id, offers.rip, blocks.* exclude (aggregation_id, rip), sales_kw is not null as has_sales,
        offers.offer_mw is null or exists (
            from holds where holds.aggregation_id is null
                or holds.month = offers.month and holds.aggregation_id = offers.aggregation_id) as is_held
    from (from aggregation_ucap where zone = ? and month = ?) as offers
    left join dispatch_blocks as blocks using (month, aggregation_id)
    left join aggregation_positions using (month, aggregation_id) order by aggregation_id"""


def callable_blocks(connection: Connection, zone: str, month: str) -> tuple[list[Row], list[str]]:
    """The blocks, and a line on each held aggregation. A held one is not offered, so only its sales can be called."""
    blocks, notes = [], []
    for block in rows(connection, _BLOCKS, [zone, month]):
        is_callable = block["available_mw"] is not None and (block["has_sales"] or not block["is_held"])
        if is_callable:
            blocks.append(block)
        if block["is_held"]:
            outcome = "is listed for its sales only" if is_callable else "is left out"
            notes.append(f"Aggregation {block['aggregation_id']} is held, and {outcome}. `ucap status` says why.")
    return blocks, notes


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


def expected_of_called_mw(order: Sequence[Row]) -> float | None:
    """A block that is called in part gives that part of what is expected of it."""
    called = [block for block in order if block["called_mw"] > 0]
    if any(block["expected_mw"] is None for block in called):
        return None
    return float(sum(block["expected_mw"] * block["called_mw"] / block["available_mw"] for block in called))
