"""Strip and monthly auctions (2003 ICAP Manual 5.15.1 and 5.17), as a flow from pools of offers to pools of bids."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from dagster_project.domain.market_areas import ALL_IMPORTS, NYCA, Areas
from dagster_project.market.linear import INFINITY, Program
from dagster_project.market.orders import Bid, Offer

Source = tuple[str, bool]  # an area, and whether its capacity is mitigated
Need = tuple[str, tuple[str, ...]]  # a locality, and the control areas that will also do

# Less than any step of an offer, so that one marginal price holds for all of it.
_PROBE_MW = 0.0005
_DIGITS = 6


@dataclass(frozen=True)
class ForwardResult:
    """The lists are in the order of the offers and bids. A price is None where no more could be had at any price."""

    sold_mw: list[float]
    bought_mw: list[float]
    prices: dict[str, float | None]
    bid_prices: list[float | None]
    allocations_mw: list[dict[str, float]]


def _serves(source: Source, need: Need, areas: Areas) -> bool:
    (area, is_mitigated), (locality, control_areas) = source, need
    if areas.is_external(area):
        return area in control_areas
    return locality == area if is_mitigated else locality in areas.around(area)


def clear_forward(offers: Sequence[Offer], bids: Sequence[Bid], areas: Areas) -> ForwardResult:
    # Equal prices in one pool make one column, which settles their ties and keeps the program small.
    offered: dict[tuple[Source, float], float] = defaultdict(float)
    wanted: dict[tuple[Need, float], float] = defaultdict(float)
    for offer in offers:
        offered[(offer.area, offer.is_mitigated), offer.price] += offer.mw
    for bid in bids:
        wanted[(bid.locality, bid.control_areas), bid.price] += bid.mw
    sources = sorted({source for source, _ in offered})
    needs = sorted({need for need, _ in wanted} | {(locality, ()) for locality in areas.localities})

    program, flows = _network(sources, needs, areas)
    columns: dict[Hashable, int] = {}
    sizes_mw = {}
    for (pool, price), mw in sorted(offered.items()):
        columns[pool, price] = program.add_column({pool: 1}, price, mw)
        sizes_mw[columns[pool, price]] = mw
    for (need, price), mw in sorted(wanted.items()):
        columns[need, price] = program.add_column({need: -1}, -price, mw)
        sizes_mw[columns[need, price]] = mw

    marginal = _marginal_prices(program, [*needs, *(pool for pool in sources if areas.is_external(pool[0]))])
    prices = {locality: marginal[locality, ()] for locality in areas.localities}
    for area in areas.external:
        prices[area] = min((p for p in (prices[NYCA], marginal.get((area, False))) if p is not None), default=None)

    program.minimum()
    best = program.values()
    values = program.evenly({tied: sizes_mw[tied] for tied in program.keep_to_optimum() if sizes_mw.get(tied)}, best)
    filled = {key: values[column] / (sizes_mw[column] or 1) for key, column in columns.items()}
    sold_mw = [offer.mw * filled[(offer.area, offer.is_mitigated), offer.price] for offer in offers]
    bought_mw = [bid.mw * filled[(bid.locality, bid.control_areas), bid.price] for bid in bids]

    mix = _mix({pair: values[column] for pair, column in flows.items()})
    return ForwardResult(
        sold_mw,
        bought_mw,
        prices,
        [marginal[bid.locality, bid.control_areas] for bid in bids],
        [
            {area: mw * share for area, share in mix[bid.locality, bid.control_areas].items() if mw > 0}
            for bid, mw in zip(bids, bought_mw, strict=True)
        ],
    )


def _network(sources: list[Source], needs: list[Need], areas: Areas) -> tuple[Program, dict[tuple[Source, Need], int]]:
    """A row for each pool, in which what comes in equals what goes out, and a row for each import limit."""
    program, flows = Program(), {}
    for pool in [*sources, *needs]:
        program.add_row(pool, 0, 0)
    for name, room_mw in areas.import_room_mw.items():
        program.add_row(name, -INFINITY, room_mw)
    for source in sources:
        limits = {source[0], ALL_IMPORTS} & areas.import_room_mw.keys() if areas.is_external(source[0]) else set()
        for need in needs:
            if _serves(source, need, areas):
                flows[source, need] = program.add_column({source: -1, need: 1, **dict.fromkeys(sorted(limits), 1)})
    return program, flows


def _marginal_prices(program: Program, pools: Sequence[Hashable]) -> dict[Hashable, float | None]:
    """The cost of a little more demand in each pool. The solver's own duals are not unique where the curves step."""
    cost, prices = program.minimum() or 0.0, dict[Hashable, float | None]()
    for pool in pools:
        program.bound_row(pool, _PROBE_MW, _PROBE_MW)
        probed = program.minimum()
        prices[pool] = None if probed is None or not program.values() else round((probed - cost) / _PROBE_MW, 4) + 0
        program.bound_row(pool, 0, 0)
    return prices


def _mix(flows_mw: dict[tuple[Source, Need], float]) -> dict[Need, dict[str, float]]:
    """Each pool of bids' share from each area: pro rata, as far as where its capacity must lie allows."""
    totals_mw: dict[Hashable, float] = defaultdict(float)
    for pair, mw in flows_mw.items():
        for pool in pair:
            totals_mw[pool] += mw
    program = Program()
    for name, mw in totals_mw.items():
        program.add_row(name, mw, mw)
    columns = {pair: program.add_column(dict.fromkeys(pair, 1)) for pair in flows_mw}
    traded = {pair for pair in columns if all(round(totals_mw[pool], _DIGITS) > 0 for pool in pair)}
    sizes = {columns[pair]: totals_mw[pair[0]] * totals_mw[pair[1]] for pair in sorted(traded)}
    values = program.evenly(sizes, [*flows_mw.values()])
    mix: dict[Need, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for source, need in sorted(traded):
        if round(values[columns[source, need]], _DIGITS) > 0:
            mix[need][source[0]] += values[columns[source, need]] / totals_mw[need]
    return mix
