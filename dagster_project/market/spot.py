"""The spot auction (2003 ICAP Manual 5.15.2): supply against each locality's demand curve, from the innermost out."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from dagster_project.domain.market_areas import ALL_IMPORTS, NYCA, Areas
from dagster_project.market.orders import Curve, Offer

_NOTHING_MW = 1e-9


@dataclass(frozen=True)
class SpotResult:
    """`awards_mw` is in the order of the offers. `prices` is by area, before rounding."""

    awards_mw: list[float]
    prices: dict[str, float]


def clear_spot(
    offers: Sequence[Offer], curves: Mapping[str, Curve], areas: Areas, certified_mw: Mapping[str, float]
) -> SpotResult:
    """`certified_mw`, by innermost locality, was sold beforehand and counts at any price."""
    open_mw, awards_mw = [offer.mw for offer in offers], [0.0] * len(offers)
    turned_away_at = _limit_imports(offers, open_mw, areas)
    members: dict[str, list[int]] = defaultdict(list)
    for index, offer in enumerate(offers):
        members[NYCA if areas.is_external(offer.area) else offer.area].append(index)
    held_mw = defaultdict(float, certified_mw)
    prices = {}
    for locality in reversed(areas.localities):
        curve = curves[locality]
        marginal_price = float("inf")
        for price, tied in _by_price(offers, members[locality]):
            offered_mw = sum(open_mw[index] for index in tied)
            taken_mw = min(offered_mw, max(curve.mw_at(price) - held_mw[locality], 0.0))
            for index in tied if taken_mw else ():
                share_mw = open_mw[index] * (taken_mw / offered_mw)
                awards_mw[index] += share_mw
                open_mw[index] -= share_mw
            held_mw[locality] += taken_mw
            if offered_mw - taken_mw > _NOTHING_MW:
                marginal_price = price
                break
        prices[locality] = min(curve.price_at(held_mw[locality]), marginal_price)
        # What a locality took counts in the one around it, and what it left is on offer there.
        if parent := areas.parents.get(locality):
            held_mw[parent] += held_mw[locality]
            members[parent] += members[locality]
    for locality in areas.localities[1:]:
        prices[locality] = max(prices[locality], prices[areas.parents[locality]])
    for area in areas.external:
        prices[area] = min(prices[NYCA], *(turned_away_at.get(name, float("inf")) for name in (area, ALL_IMPORTS)))
    return SpotResult(awards_mw, prices)


def _by_price(offers: Sequence[Offer], indexes: Iterable[int]) -> list[tuple[float, list[int]]]:
    tied: dict[float, list[int]] = defaultdict(list)
    for index in indexes:
        tied[offers[index].price].append(index)
    return sorted(tied.items())


def _limit_imports(offers: Sequence[Offer], open_mw: list[float], areas: Areas) -> dict[str, float]:
    """Cuts the dearest imports from `open_mw`, and returns the lowest price that each limit turned away."""
    turned_away_at: dict[str, float] = {}
    for name in [*areas.external, ALL_IMPORTS]:
        limited = areas.external if name == ALL_IMPORTS else [name]
        room_mw = areas.import_room_mw.get(name, float("inf"))
        for price, tied in _by_price(offers, (index for index, offer in enumerate(offers) if offer.area in limited)):
            offered_mw = sum(open_mw[index] for index in tied)
            if offered_mw - room_mw > _NOTHING_MW:
                turned_away_at.setdefault(name, price)
                for index in tied:
                    open_mw[index] *= room_mw / offered_mw
            room_mw = max(room_mw - offered_mw, 0.0)
    return turned_away_at
