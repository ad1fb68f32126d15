"""Required offers, fees, uprates, accreditation and unknown figures, through the real dbt models."""

import pytest
from market_home import Cases
from support.scenario import Results
from support.short_run import with_market
from support.small_home import AS_OF, small_home

from dagster_project.audit.explain_market import explain_price, explain_supplier
from dagster_project.gate.gating import run_gate
from dagster_project.market.awards import write_awards

approx = pytest.approx

# By unit: its tests after the prior like period's 100 MW, and its UCAP in each of the period's six months.
SUMMER_TESTS = {
    "uprated": ([("2008-06-30", 120)], [100, 100, 120, 120, 120, 120]),
    "on the first": ([("2008-07-01", 120)], [100, 100, 100, 120, 120, 120]),
    "lower": ([("2008-06-10", 99)], [100] * 6),
    "up and down": ([("2008-06-10", 120), ("2008-07-10", 110)], [100, 100, 120, 120, 120, 120]),
    "first of March": ([("2008-03-01", 120)], [100] * 6),
    "second of March": ([("2008-03-02", 120)], [120] * 6),
    "for the winter": ([("2008-03-02", 120, "winter")], [100] * 6),
    "not borne out": ([("2008-05-31", 120), ("2008-07-10", 110)], [100, 120, 120, 110, 110, 110]),
}
WINTER_TESTS = {
    "first of September": ([("2008-09-01", 120)], [100] * 6),
    "second of September": ([("2008-09-02", 120)], [120] * 6),
    "new year": ([("2009-01-05", 120)], [100, 100, 100, 120, 120, 120]),
}


def factor(case, name, value, locality=None, **dates):
    dates = {"effective_from": case.period.first_day, "effective_to": case.period.last_day} | dates
    case.add("parameters", name=f"{name}_factor", value=value, locality=locality, **dates)


def one_lse(case):
    case.district("ALL", 1000)
    case.customer("ALL", "upstate", "A", 600_000, "X")
    case.customer("ALL", "city", "J", 400_000, "X")


def caps(case):
    case.plain_curves()
    case.supplier("upstate", 650, standing_price=0)
    case.supplier("city", 380, "J", standing_price=0)
    case.supplier("capped", 40, "J")
    case.supplier("free", 40, "J")
    case.for_period("mitigation", supplier_id="capped", price_cap=6)
    case.offer("2007-06", "spot", "capped", 10, 6)
    case.offer("2007-07", "spot", "capped", 40.1, 1)
    case.offer("2007-08", "spot", "capped", 40, 1)
    case.add("certifications", month="2007-09", party="X", supplier_id="capped", mw=25)
    case.importer("abroad", 10, "HQ")
    case.for_period("import_limits", control_area="HQ", mw=10)
    case.for_period("mitigation", supplier_id="abroad", offer_cap=1)
    case.offer("2007-10", "spot", "abroad", 10, 50)
    for name, price in [("upstate", 3), ("upstate", 5), ("free", 4)]:
        case.offer("2007-05", "strip", name, 10, price)
    case.bid("2007-06", "monthly", "X", 10, 9)


def retests(case, units):
    case.plain_curves()
    for name, (tests, _) in units.items():
        case.supplier(name, 100)
        for day, mw, *season in tests:
            case.add("dmnc_tests", supplier_id=name, tested_on=day, mw=mw, season=next(iter(season), None))


def shortages(case):
    """NYC is 20 MW short, and G-J 50. The NYCA is not short in May, and is 30, then 100 MW short from June on."""
    case.plain_curves()
    case.locality("G-J", 500, 12, 1.2, 25, zones="G H I J", locational_fraction=1)
    case.supplier("town", 380, "J", standing_price=0)
    case.supplier("valley", 70, "G", standing_price=0)
    case.supplier("north", 600, standing_price=0)
    case.offer("2009-06", "spot", "north", 520, 0)
    case.offer("2009-07", "spot", "north", 450, 0)
    one_lse(case)
    case.switch("ALL", "city", "Y", "2009-10-17", "2009-10-17")


def curves_with_eford(case):
    case.locality("NYCA", 1000, 8, 1.1, 16, reserve_margin=0, eford=0.2)
    case.locality("NYC", 400, 17.37, 1.2, 41.3, zones="J", locational_fraction=1, eford=0.05)


def before_accreditation(case):
    curves_with_eford(case)
    case.supplier("old", 100, eford=0.1)


def accredited(case):
    curves_with_eford(case)
    factor(case, "peaking_plant_accreditation", 0.5, effective_to="2024-09-30")
    factor(case, "peaking_plant_accreditation", 0.6494, "NYC")
    factor(case, "peaking_plant_accreditation", 0.8, "ROS", effective_from="2024-08-01", effective_to="2024-08-31")
    factor(case, "peaking_plant_derating", 0.025)
    factor(case, "generator_accreditation", 0.9)
    factor(case, "generator_accreditation", 0.8, "NYC")
    factor(case, "behind_the_meter_accreditation", 0.5)
    factor(case, "energy_limited_accreditation", 65)
    case.supplier("rural", 500, eford=0.1, standing_price=0)
    case.supplier("urban", 475, "J", standing_price=0)
    case.importer("cable", 100, "NE", udr_zone="J", udr_mw=90)
    case.supplier("campus", 100, type="behind_the_meter", host_load_mw=50)
    case.supplier("battery", type="energy_limited")
    case.add("dmnc_tests", supplier_id="battery", tested_on="2023-07-01", mw=10, hours=4)
    own = {"party": "P", "type": "generator", "zone": "A", "eford": 0, "accreditation_factor": 0.25}
    case.add("suppliers", supplier_id="own factor", effective_month="2024-05", **own)
    for day in ("2023-07-01", "2024-01-01", "2024-07-01", "2025-01-01"):
        case.add("dmnc_tests", supplier_id="own factor", tested_on=day, mw=100)


def no_peaking_plant(case):
    curves_with_eford(case)
    factor(case, "generator_accreditation", 1)
    case.supplier("seller", 100, standing_price=0)
    case.offer("2024-11", "monthly", "seller", 10, 2)
    case.bid("2024-11", "monthly", "X", 10, 3)
    one_lse(case)


def no_supplier_factor(case):
    curves_with_eford(case)
    factor(case, "peaking_plant_accreditation", 1)
    factor(case, "peaking_plant_derating", 0)
    factor(case, "generator_accreditation", 1, "NYC")
    case.supplier("known", 100, "J", standing_price=0)
    case.supplier("unknown", 100)
    case.offer("2025-06", "spot", "unknown", 10, 0)
    case.add("certifications", month="2025-07", party="X", supplier_id="unknown", mw=10)
    case.offer("2025-08", "monthly", "unknown", 10, 0)
    case.offer("2025-08", "monthly", "known", 10, 0)
    case.bid("2025-08", "monthly", "X", 10, 3)
    one_lse(case)


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    scenario = small_home(tmp_path_factory.mktemp("market"))
    retests(Cases(scenario, "Summer 2008"), SUMMER_TESTS)
    retests(Cases(scenario, "Winter 2008-2009"), WINTER_TESTS)
    for period, add_cases in {
        "Summer 2007": caps,
        "Summer 2009": shortages,
        "Winter 2023-2024": before_accreditation,
        "Summer 2024": accredited,
        "Winter 2024-2025": no_peaking_plant,
        "Summer 2025": no_supplier_factor,
    }.items():
        add_cases(Cases(scenario, period))
    return scenario


@pytest.fixture(scope="module")
def market(scenario):
    core = scenario.build(AS_OF)
    run_gate(core.build, [])
    return Results(with_market(scenario.home, core.build))


def spot(market, month, locality):
    return market.one("spot_results", month=month, locality=locality)


def lines(market, month, party, line):
    rows = market.rows("market_bill_lines", month=month, party=party, line=line)
    return {(row["subject"], row["price_usd_per_kw_month"]): row["mw"] for row in rows}


@pytest.mark.parametrize(
    ("month", "offers"),
    [
        ("2007-05", [(40, 6)]),
        ("2007-06", [(10, 6), (40 - 10, 6)]),
        ("2007-07", [(40, 6)]),  # its own offer was too large
        ("2007-08", [(40, 1)]),
        ("2007-09", [(40 - 25, 6)]),
    ],
)
def test_a_capped_unit_offers_all_that_is_unsold_and_no_other_has_to(market, month, offers):
    accepted = market.rows("auction_awards", month=month, auction="spot", supplier_id="capped", rejected_because=None)
    assert [(row["offered_mw"], row["offer_usd_per_kw_month"]) for row in accepted] == offers
    assert spot(market, month, "NYC")["price_usd_per_kw_month"] == 20 * (480 - (380 + 40)) / (480 - 400)


def test_an_offer_cap_lowers_the_offer_but_not_the_payment(market):
    sale = market.one("auction_awards", supplier_id="abroad")
    assert (sale["offer_usd_per_kw_month"], sale["awarded_mw"]) == (1, 10)
    assert sale["paid_usd_per_kw_month"] == 10 * (1100 - (650 + 420 + 10)) / 100


def test_an_auction_with_no_bids_has_prices_and_one_with_no_offers_has_none(market):
    prices = market.rows("clearing_prices", month="2007-10", auction="strip")
    assert {row["area"]: (row["price_usd_per_kw_month"], row["sold_mw"]) for row in prices} == {
        "NYCA": (3, 0),
        "NYC": (4, 0),
    }
    assert market.rows("clearing_prices", month="2007-06", auction="monthly") == []
    assert market.one("auction_purchases", month="2007-06")["bought_mw"] == 0


@pytest.mark.parametrize("name", [*SUMMER_TESTS, *WINTER_TESTS])
def test_a_higher_dmnc_counts_from_the_month_after_its_test(market, name):
    ucap_mw = [row["ucap_mw"] for row in market.rows("supplier_ucap", supplier_id=name)]
    assert ucap_mw == (SUMMER_TESTS | WINTER_TESTS)[name][1]


NYC_PRICE, VALLEY_PRICE = 20 * (480 - 380) / 80, 12 * (600 - 450) / 100


@pytest.mark.parametrize(
    ("month", "state_fee"),
    [("2009-05", {}), ("2009-06", {}), ("2009-07", {("NYCA", 10 * (1100 - 900) / 100): -(100 - 50)})],
)
def test_the_fee_is_at_each_short_localitys_own_price_and_no_mw_bears_two(market, month, state_fee):
    valley_price = max([VALLEY_PRICE, *(price for _, price in state_fee)])
    expected = {("NYC", NYC_PRICE): -20, ("G-J", valley_price): -(50 - 20), **state_fee}
    assert lines(market, month, "X", "supplemental supply fee") == approx(expected)


def test_a_switch_moves_the_fee_at_that_price_too(market):
    gainer, loser = (lines(market, "2009-10", party, "switching true-up") for party in "YX")
    assert gainer["NYC", NYC_PRICE] == approx(-20 * 15 / 31) == -loser["NYC", NYC_PRICE]
    assert gainer["NYC", NYC_PRICE - VALLEY_PRICE] == approx(-380 * 15 / 31)


def test_curves_are_translated_by_eford_until_april_2024_and_then_by_the_peaking_plant(market):
    def curve(month, locality):
        row = market.one("demand_curves", month=month, locality=locality)
        return row["requirement_mw"], row["reference_usd_per_kw_month"], row["max_usd_per_kw_month"]

    def over(divisor, *prices):
        return [round(price / divisor, 2) for price in prices]

    assert curve("2024-04", "NYC") == approx((400 * 0.95, *over(0.95, 17.37, 41.3)))
    assert curve("2024-05", "NYC") == approx((400 * 0.95, *over(0.6494 * 0.975, 17.37, 41.3)))
    assert curve("2024-07", "NYCA") == approx((1000 * 0.8, *over(0.5 * 0.975, 8, 16)))
    assert curve("2024-08", "NYCA") == approx((1000 * 0.8, *over(0.8 * 0.975, 8, 16)))
    assert curve("2024-10", "NYCA") == (1000 * 0.8, None, None)
    required = market.one("locality_requirements", capability_period="Summer 2024", locality="NYC")
    assert (required["reference_usd_per_kw_month"], required["max_usd_per_kw_month"]) == (27.43, 65.23)
    assert spot(market, "2024-05", "NYC")["price_usd_per_kw_month"] == 27.43  # 475 x 0.8 is the requirement
    [reference] = [step for step in explain_price(market.connection, "2024-05", "NYC").steps if step.steps]
    assert [step.value for step in reference.steps] == [0.6494, 0.025]


@pytest.mark.parametrize(
    ("month", "name", "expected_mw"),
    [
        ("2024-04", "old", 100 * 0.9),
        ("2024-05", "rural", 500 * 0.9 * 0.9),
        ("2024-05", "urban", 475 * 0.8),
        ("2024-05", "cable", 100 * 0.8),
        ("2024-05", "campus", min(100 - 50 * 0.8, 100 - 50) * 0.5),
        ("2024-05", "battery", None),  # 65 is no fraction
        ("2025-04", "own factor", 100 * 0.25),
        ("2025-05", "own factor", None),
    ],
)
def test_ucap_carries_the_accreditation_of_its_type_and_locality(market, month, name, expected_mw):
    row = market.one("supplier_ucap", month=month, supplier_id=name)
    assert (row["ucap_mw"], row["qualified_mw"]) == approx((expected_mw, expected_mw))
    assert row["icap_mw"] is not None
    formula = explain_supplier(market.connection, month, name).steps[0].formula
    assert (eval(formula) if formula else None) == approx(expected_mw)


def test_without_the_peaking_plant_only_the_spot_auction_and_what_rests_on_it_are_unknown(market):
    result = spot(market, "2024-11", "NYCA")
    assert (result["requirement_mw"], result["certified_mw"]) == (800, 10)
    assert {result[name] for name in ("awarded_mw", "cleared_mw", "short_mw", "price_usd_per_kw_month")} == {None}
    assert lines(market, "2024-11", "X", "monthly purchase") == {("NYCA", 3): -10}
    assert [row["total_usd"] for row in market.rows("market_bills", month="2024-11")] == [None, None]
    found = market.one("findings", code="peaking_plant_factor_missing", month="2024-10")
    assert "lacks peaking_plant_accreditation_factor for ROS" in str(found)


def test_an_unknown_supplier_leaves_unknown_the_auctions_that_it_takes_part_in(market):
    assert spot(market, "2025-05", "NYCA")["cleared_mw"] == 100
    for month in ("2025-06", "2025-07", "2025-08"):
        assert market.rows("clearing_prices", month=month) == []
        assert {row["total_usd"] for row in market.rows("market_bills", month=month)} == {None}
    assert {row["month"] for row in market.rows("findings", code="auction_supply_unknown")} == {
        *("2025-06", "2025-07", "2025-08")
    }
    assert lines(market, "2025-07", "unknown Co", "shortfall") == {("unknown", None): None}
    assert market.one("auction_purchases", month="2025-08")["bought_mw"] is None
    assert market.one("lse_positions", month="2025-08", locality="NYC")["certified_mw"] is None
    found = market.one("findings", code="supplier_not_rated", month="2025-05", subject="unknown")
    assert "generator_accreditation_factor for ROS" in str(found)


def test_no_awards_are_written_for_what_is_unknown_and_no_check_crashes(market, scenario):
    written, left_out = write_awards(scenario.home, market.connection)
    assert written[-1] == "2024-04" < left_out[0]
    for code in ("check_crashed", "market_model_failed", "awards_do_not_balance", "rule_value_missing"):
        assert market.rows("findings", code=code) == []
