"""The two solvers. Quantities are MW and prices $/kW-month."""

import itertools
import random

import pytest
from pytest import approx  # noqa: PT013

from dagster_project.domain.market_areas import Areas
from dagster_project.market.forward import clear_forward
from dagster_project.market.orders import Bid, Curve, Offer
from dagster_project.market.spot import clear_spot

PARENTS = {"GHI": "NYCA", "NYC": "GHI", "LI": "NYCA"}
STATE = Areas(PARENTS)
CURVE = Curve(requirement_mw=1000, reference_price=4.69, zero_crossing_mw=1120, max_price=10.63)


def spot(*offers, certified_mw=0, room=None):
    return clear_spot(offers, {"NYCA": CURVE}, Areas({}, room or {}), {"NYCA": certified_mw})


@pytest.mark.parametrize(
    ("mw", "price"),
    [(1060, 2.345), (1000, 4.69), (1120, 0), (1300, 0), (900, 4.69 * 220 / 120), (849, 4.69 * 271 / 120), (848, 10.63)],
)
def test_supply_at_no_price_clears_on_the_curve(mw, price):
    result = spot(Offer("NYCA", mw, 0))
    assert (result.prices["NYCA"], result.awards_mw) == (approx(price), [mw])


def test_a_marginal_spot_offer_sets_the_price_and_ties_share():
    # At $2.345 the curve buys 1060 MW: 60 of the 400 that are offered at that price.
    result = spot(Offer("NYCA", 100, 2.345), Offer("NYCA", 300, 2.345), Offer("NYCA", 50, 3), certified_mw=1000)
    assert (result.prices["NYCA"], result.awards_mw) == (approx(2.345), approx([15, 45, 0]))


def test_an_offer_at_the_price_cap_is_taken_and_one_above_is_not():
    assert spot(Offer("NYCA", 100, 10.63), Offer("NYCA", 100, 10.64)).awards_mw == [100, 0]


def test_what_a_locality_leaves_is_sold_to_the_one_around_it():
    curves = {"NYCA": CURVE, "NYC": Curve(100, 10, 118, 20)}
    offers = [Offer("NYC", 109, 0), Offer("NYC", 30, 6)]
    tight = clear_spot(offers, curves, Areas({"NYC": "NYCA"}), {"NYCA": 951})
    assert (tight.prices, tight.awards_mw) == (approx({"NYC": 10 * 9 / 18, "NYCA": 2.345}), [109, 0])
    short = clear_spot(offers, curves, Areas({"NYC": "NYCA"}), {"NYCA": 761})  # 900 MW with both offers
    assert (short.prices, short.awards_mw) == (approx(dict.fromkeys(curves, 4.69 * 220 / 120)), [109, 30])


def test_import_limits_cut_the_dearest_offers_and_set_their_prices():
    offers = [Offer("PJM", 30, 0.5), Offer("PJM", 30, 1), Offer("HQ", 40, 2)]
    result = spot(*offers, certified_mw=1000, room={"PJM": 40, "HQ": 100, "ALL": 60})
    assert result.awards_mw == approx([30, 10, 20])
    assert result.prices == approx({"NYCA": 2.345, "PJM": 1, "HQ": 2})


def test_the_forward_price_is_the_cheaper_way_to_find_a_little_more():
    offers = [Offer("NYCA", 10, 2), Offer("NYCA", 10, 5)]
    assert clear_forward(offers, [Bid(10, 6)], Areas()).prices == {"NYCA": 5}  # from the next offer
    assert clear_forward(offers, [Bid(10, 4)], Areas()).prices == {"NYCA": 4}  # from the last bid
    assert clear_forward(offers, [], Areas()).prices == {"NYCA": 2}
    assert clear_forward([], [Bid(10, 4)], Areas()).prices == {"NYCA": None}


def test_ties_share_pro_rata_across_areas_with_one_price():
    result = clear_forward([Offer("NYCA", 30, 2), Offer("LI", 10, 2), Offer("NYC", 5, 1)], [Bid(25, 3)], STATE)
    assert result.sold_mw == approx([15, 5, 5])
    result = clear_forward([Offer("NYC", 20, 1)], [Bid(10, 3, "NYC"), Bid(30, 3), Bid(10, 3)], STATE)
    assert result.bought_mw == approx([4, 12, 4])
    assert clear_forward([Offer("NYCA", 10, 3)], [Bid(20, 3)], STATE).bought_mw == approx([10])


def test_a_binding_locality_has_its_own_price_and_its_bids_are_allocated_first():
    offers = [Offer("NYCA", 100, 2), Offer("NYC", 30, 9), Offer("GHI", 10, 1)]
    result = clear_forward(offers, [Bid(20, 12, "NYC"), Bid(30, 3), Bid(10, 3.5)], STATE)
    assert result.prices == {"NYCA": 2, "GHI": 2, "NYC": 9, "LI": None}
    assert result.sold_mw == approx([30, 20, 10])
    assert result.allocations_mw == [
        approx({"NYC": 20}),
        approx({"NYCA": 22.5, "GHI": 7.5}),
        approx({"NYCA": 7.5, "GHI": 2.5}),
    ]


def test_mitigated_capacity_serves_only_bids_for_its_locality():
    result = clear_forward([Offer("NYC", 30, 1, True), Offer("NYCA", 50, 4)], [Bid(10, 9, "NYC"), Bid(20, 9)], STATE)
    assert (result.sold_mw, result.prices["NYC"], result.prices["NYCA"]) == (approx([10, 20]), 1, 4)


@pytest.mark.parametrize(("room_mw", "imported_mw", "paid"), [(100, 20, 1), (5, 5, 4)])
def test_imports_go_only_to_bids_that_take_them_and_within_the_limit(room_mw, imported_mw, paid):
    bids = [Bid(20, 9, "NYCA", ("PJM",)), Bid(10, 9)]
    result = clear_forward([Offer("PJM", 50, 1), Offer("NYCA", 50, 4)], bids, Areas({}, {"PJM": room_mw}))
    assert result.sold_mw == approx([imported_mw, 30 - imported_mw])
    assert (result.prices, result.bid_prices) == ({"NYCA": 4, "PJM": 1}, [paid, 4])


WITHIN = {"NYCA": {"NYCA", "GHI", "NYC", "LI"}, "GHI": {"GHI", "NYC"}, "NYC": {"NYC"}, "LI": {"LI"}}


def may_serve(offer, bid):
    if offer.is_mitigated:
        return bid.locality == offer.area
    return offer.area in WITHIN[bid.locality] or offer.area in bid.control_areas


def random_auction(seed, count, largest_mw, prices):
    draw = random.Random(seed)
    offers, bids = [], []
    for _ in range(count):
        area = draw.choice([*WITHIN, "NYC", "PJM", "HQ"])
        mitigated = area == "NYC" and draw.random() < 0.5
        offers.append(Offer(area, draw.randint(1, largest_mw), draw.randint(0, prices), mitigated))
        locality = draw.choice([*WITHIN, "NYCA", "NYCA"])
        taken = tuple(name for name in ("HQ", "PJM") if locality == "NYCA" and draw.random() < 0.6)
        bids.append(Bid(draw.randint(1, largest_mw), draw.randint(1, prices + 2), locality, taken))
    return offers, bids, Areas(PARENTS, {name: draw.randint(0, 2 * largest_mw) for name in ("PJM", "HQ", "ALL")})


def keeps_import_limits(offers, sold_mw, areas):
    imported = {
        area: sum(mw for o, mw in zip(offers, sold_mw, strict=True) if o.area == area) for area in ("PJM", "HQ")
    }
    imported["ALL"] = sum(imported.values())
    return all(imported[name] <= room_mw + 1e-6 for name, room_mw in areas.import_room_mw.items())


def surplus(offers, sold_mw, bids, bought_mw):
    pairs = zip([*offers, *bids], [*(-mw for mw in sold_mw), *bought_mw], strict=True)
    return sum(order.price * mw for order, mw in pairs)


@pytest.mark.parametrize("seed", range(40))
def test_surplus_equals_that_of_the_best_of_all_matchings(seed):
    offers, bids, areas = random_auction(seed, 3, 2, 5)
    units = [index for index, bid in enumerate(bids) for _ in range(bid.mw)]
    choices = [[None, *(i for i, offer in enumerate(offers) if may_serve(offer, bids[unit]))] for unit in units]
    best = 0
    for chosen in itertools.product(*choices):
        sold_mw = [chosen.count(index) for index in range(len(offers))]
        if all(mw <= o.mw for o, mw in zip(offers, sold_mw, strict=True)) and keeps_import_limits(
            offers, sold_mw, areas
        ):
            gains = (bids[unit].price - offers[i].price for unit, i in zip(units, chosen, strict=True) if i is not None)
            best = max(best, sum(gains))
    result = clear_forward(offers, bids, areas)
    assert surplus(offers, result.sold_mw, bids, result.bought_mw) == approx(best)


@pytest.mark.parametrize("seed", range(40))
def test_forward_awards_balance_keep_every_limit_and_agree_with_the_prices(seed):
    offers, bids, areas = random_auction(seed, 25, 300, 6)
    result = clear_forward(offers, bids, areas)
    assert sum(result.sold_mw) == approx(sum(result.bought_mw))
    assert keeps_import_limits(offers, result.sold_mw, areas)
    for offer, mw in zip(offers, result.sold_mw, strict=True):
        assert -1e-6 <= mw <= offer.mw + 1e-6
        around = [offer.area] if offer.is_mitigated or offer.area not in WITHIN else areas.around(offer.area)
        price = max(result.prices[area] for area in around)
        assert (mw < 1e-6 or offer.price <= price) and (mw > offer.mw - 1e-6 or offer.price >= price)  # noqa: PT018
    for bid, mw, price, allocated in zip(bids, result.bought_mw, result.bid_prices, result.allocations_mw, strict=True):
        assert -1e-6 <= mw <= bid.mw + 1e-6
        assert mw < 1e-6 or bid.price >= price
        assert price is None or mw > bid.mw - 1e-6 or bid.price <= price
        assert sum(allocated.values()) == approx(mw, abs=1e-5)
        assert allocated.keys() <= WITHIN[bid.locality] | set(bid.control_areas)
    shuffled = clear_forward(offers[::-1], bids[::-1], areas)
    assert (shuffled.sold_mw[::-1], shuffled.prices) == (approx(result.sold_mw), result.prices)


@pytest.mark.parametrize("seed", range(60))
def test_spot_prices_nest_lie_on_the_curves_and_never_rise_with_more_supply(seed):
    offers, _, areas = random_auction(seed, 30, 100, 12)
    draw = random.Random(seed)
    curves = {}
    for name, mw in {"NYCA": 900, "GHI": 350, "NYC": 250, "LI": 120}.items():
        requirement_mw = mw * draw.uniform(0.5, 1.5)
        curves[name] = Curve(requirement_mw, draw.uniform(2, 9), 1.15 * requirement_mw, draw.uniform(9, 15))
    result = clear_spot(offers, curves, areas, {})
    assert keeps_import_limits(offers, result.awards_mw, areas)
    for offer, mw in zip(offers, result.awards_mw, strict=True):
        assert 0 <= mw <= offer.mw + 1e-9
        assert mw < 1e-6 or offer.price <= result.prices[offer.area] + 1e-9
        assert mw > offer.mw - 1e-6 or offer.price >= result.prices[offer.area] - 1e-9
    for name, curve in curves.items():
        inside = WITHIN[name] | ({"PJM", "HQ"} if name == "NYCA" else set())
        cleared_mw = sum(mw for offer, mw in zip(offers, result.awards_mw, strict=True) if offer.area in inside)
        parents_price = result.prices.get(PARENTS.get(name), 0)
        assert result.prices[name] >= parents_price
        assert result.prices[name] == approx(max(curve.price_at(cleared_mw), parents_price))
    for extra in random_auction(seed + 1000, 5, 100, 12)[0]:
        more = clear_spot([*offers, extra], curves, areas, {})
        assert all(more.prices[area] <= price + 1e-9 for area, price in result.prices.items())


@pytest.mark.parametrize("seed", range(150))
def test_orders_of_very_different_sizes_still_clear_and_are_allocated(seed):
    chance = random.Random(seed)

    def mw():
        return chance.choice([0.1, 0.2, chance.randint(1, 50) / 10, chance.randint(5000, 90_000) / 10])

    areas = Areas({"G-J": "NYCA", "NYC": "G-J", "LI": "NYCA"}, {"PJM": mw(), "ALL": mw()})
    needs = [*((name, ()) for name in areas.localities), ("NYCA", ("PJM",))]
    offers = [Offer(chance.choice([*areas.localities, "PJM"]), mw(), chance.choice([0, 1, 2.5])) for _ in range(15)]
    bids = [Bid(mw(), chance.choice([1, 2.5, 10]), *chance.choice(needs)) for _ in range(10)]
    result = clear_forward(offers, bids, areas)
    assert sum(result.sold_mw) == pytest.approx(sum(result.bought_mw), abs=1e-4)
    assert [sum(mix.values()) for mix in result.allocations_mw] == pytest.approx(result.bought_mw, abs=1e-3)
