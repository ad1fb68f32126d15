"""The market's formulas, through the real dbt models. market_home.py has the inputs."""

import json
import re
import shutil
from collections import Counter
from datetime import timedelta
from decimal import Decimal

import pytest
from market_home import market_home
from support.command import read_csv, ucap
from support.scenario import Results
from support.short_run import run_through, with_market
from support.small_home import AS_OF

from dagster_project.audit.explain_market import explain_bill, explain_price, explain_supplier
from dagster_project.gate.checks import market_checks
from dagster_project.gate.validation import validate
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.dbt_results import compiled_sql
from dagster_project.warehouse.freshness import has_passed
from dagster_project.warehouse.sql import connect

approx = pytest.approx


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return market_home(tmp_path_factory.mktemp("market"))


@pytest.fixture(scope="module")
def market(scenario):
    run_through(scenario.home, build := scenario.build(AS_OF).build)
    return Results(with_market(scenario.home, build))


def values(market, table, key, column, **equal):
    return {row[key]: row[column] for row in market.rows(table, **equal)}


def ucap_mw(market, name, month="2020-05"):
    return market.one("supplier_ucap", month=month, supplier_id=name)["ucap_mw"]


def bill(market, month, party):
    rows = market.rows("market_bill_lines", month=month, party=party)
    return {(row["line"], row["subject"]): float(row["amount_usd"]) for row in rows}


def cents(amount):
    return approx(amount, abs=0.00501)


# Demand


def test_the_manuals_curve_clears_halfway_down(market):
    required = market.one("locality_requirements", capability_period="Summer 2003")
    assert required["ucap_mw"] == approx(1000 * 1.18)
    assert (required["reference_usd_per_kw_month"], required["max_usd_per_kw_month"]) == (4.69, 10.63)  # as printed
    price = market.one("clearing_prices", month="2003-05")
    assert price["sold_mw"] == approx(1.06 * 1180)
    assert price["unrounded_usd_per_kw_month"] == approx(4.69 * (112 - 106) / (112 - 100)) == 2.345
    assert price["price_usd_per_kw_month"] == 2.35


def test_requirements_and_curves_are_translated_by_the_eford_of_the_units_within(market):
    nyca, nyc = market.rows("locality_requirements", capability_period="Summer 2006")
    assert nyca["eford"] == approx((300 * 0.04 + 100 * 0.2) / 400) == 0.08
    assert nyca["ucap_mw"] == approx(1000 * 1.18 * 0.92)
    assert nyca["zero_crossing_mw"] == approx(1000 * 1.18 * 0.92 * 1.12)
    assert nyca["reference_usd_per_kw_month"] == cents(4.69 / 0.92)
    assert (nyc["ucap_mw"], nyc["max_usd_per_kw_month"]) == approx((400 * 0.8 * (1 - 0.2), 20 / 0.8))


def test_localities_nest_by_their_zones_and_overlapping_ones_clear_nothing(market):
    parents = values(market, "locality_requirements", "locality", "parent", capability_period="Summer 2005")
    assert parents == {"NYCA": None, "G-J": "NYCA", "NYC": "G-J"}
    assert market.rows("clearing_prices", month="2006-11") == []


def test_shares_by_district_and_lse_with_partial_customers_and_generation_added_back(market):
    districts = values(market, "district_requirements", "district", "ucap_mw", capability_period="Winter 2003-2004")
    assert districts == approx({"UP": 1000 * 600 / (600 + 400), "CITY": 400})
    growth = 600 / (300 + 100 + (90 + 10))
    x_mw, y_mw = growth * 300 + min(90, growth * 100), (growth * 100 - 90) + growth * (90 + 10)
    nyca = values(market, "lse_positions", "lse", "requirement_mw", month="2003-11", locality="NYCA")
    assert nyca == approx({"X": x_mw + 300, "Y": y_mw + 50, "NYPA": 50})
    nyc = values(market, "lse_positions", "lse", "requirement_mw", month="2003-11", locality="NYC")
    assert nyc == approx({"X": 300, "Y": 50, "NYPA": 50})


def test_a_switch_on_the_20th_is_trued_up_for_12_days_and_billed_from_the_next_month(market):
    shares = values(market, "lse_positions", "month", "share", lse="X", locality="NYC")
    assert (shares["2004-01"], shares["2004-02"]) == approx((300 / 400, 350 / 400))
    gainer, loser = bill(market, "2004-01", "X"), bill(market, "2004-01", "Y")
    assert gainer["switching true-up", "NYCA"] == cents(-50 / 1000 * 1050 * 5 * 1000 * 12 / 31)
    assert gainer["switching true-up", "NYC"] == cents(-50 / 400 * 400 * (20 - 5) * 1000 * 12 / 31)
    assert gainer["switching rebate", "NYC"] == cents(50 / (300 + 50) * 1_500_000 * 12 / 31)
    assert all(loser[line] == -gainer[line] for line in gainer if line[0].startswith("switching"))
    assert market.rows("switching_true_ups", month="2004-02") == []


def test_a_switch_reported_a_day_later_is_trued_up_for_one_more_month(market):
    for month in ("2004-03", "2004-04"):
        assert bill(market, month, "X")["switching true-up", "NYCA"] == cents(-120 / 1000 * 1050 * 5 * 1000)


def test_a_district_keeps_its_requirement_when_customers_leave_and_arrive(market):
    x_mw = values(market, "lse_positions", "month", "requirement_mw", lse="X", locality="NYCA")
    expected = [600 * 400 / 600, 600 * 300 / 500, 600 * 300 / 1000]
    assert [x_mw[month] for month in ("2004-07", "2004-08", "2004-10")] == approx(expected)


@pytest.mark.parametrize("month", [f"2005-{number:02}" for number in range(5, 11)])
def test_random_customers_shares_add_up_and_the_bills_balance(market, month):
    required = values(market, "spot_results", "locality", "requirement_mw", month=month)
    shared = Counter()
    for row in market.rows("lse_positions", month=month):
        shared[row["locality"]] += row["requirement_mw"]
    assert shared == approx(required) == {"NYCA": 1000 * 0.93, "G-J": 700 * 0.9, "NYC": 400}
    lines = market.rows("market_bill_lines", month=month)
    fees_usd = sum(row["amount_usd"] for row in lines if row["line"] == "supplemental supply fee")
    assert any(row["line"] == "switching true-up" for row in lines)
    assert abs(sum(row["amount_usd"] for row in lines) - fees_usd) < Decimal("0.005") * len(lines)


def test_nypa_adjustment_is_capability_over_sales_and_at_most_one_plus_the_reserve_margin(market):
    sales = {(row["supplier_id"], row["lse"]): row for row in market.rows("nypa_allocations", month="2020-05")}
    assert sales["oversold dam", "X"]["adjusted_icap_mw"] == approx(600 * 1100 / (600 + 400))
    assert sales["roomy dam", "X"]["adjusted_icap_mw"] == approx(500 * min(1100 / 500, 1.2))
    position = market.one("lse_positions", month="2020-05", lse="X", locality="NYCA")
    assert position["certified_mw"] == approx((660 + 600) * 0.95)


# Supply

PEAKER_FULL_FACTOR = (2 / 50 + 10 / 500) / (2 / 50 + 10 / 500 + 10 / 100)
CAMPUS_HOST_MW = 1.2 * (sum(range(21, 40)) + 21) / 20  # the winter's 19 hours of 21 to 39 MW, and the summer's 21st


@pytest.mark.parametrize(
    ("name", "expected_mw"),
    [
        ("base", 200 * (1 - (40 + 24) / (600 + 40))),
        ("peaker", 200 * (1 - (PEAKER_FULL_FACTOR * 50 + 100 / 600 * 12) / (100 + PEAKER_FULL_FACTOR * 50))),
        ("last missing", 200 * (1 - 744 / (11 * 600 + 744) / 6)),
        ("first missing", 200 * (1 - 744 / (11 * 600 + 744) / 6)),
        ("silent", 0),
        ("barred", 200 * 0.9),
        ("young", 200 * (1 - sum((months * 0.1 + (12 - months) * 0.2) / 12 for months in (0, 0, 0, 1, 2, 3)) / 6)),
        ("young, no class", None),
        ("cris", 150.05 * 0.9),
        ("four hours", 50 * 0.9),
        ("under four", None),
        ("retested", 90),
        ("stale", None),
        ("wind", 23 * 91 / 92),
        ("river", (5 + 6 + 7 + 8 + 9) / 5),
        ("barred river", (4 + 5 + 6 + 7 + 8) / 5),
        ("campus", 100 * 0.8 - CAMPUS_HOST_MW * 0.9),
        ("injection", (50 * 1.2 + 30) * 0.8 - 50 * 1.2 * 0.9),
        ("small cris", min((60 + 5) * 1 - 60 * 0.9, 5)),
        ("no host load", None),
        ("system", (9000 + 800 + 70 - 7000 - 600 - 50 - 400 - 320) * 0.98),
    ],
)
def test_a_suppliers_ucap(market, name, expected_mw):
    assert ucap_mw(market, name) == (None if expected_mw is None else approx(expected_mw))


def test_a_new_unit_qualifies_from_the_month_after_its_test(market):
    assert [ucap_mw(market, "just built", month) for month in ("2020-06", "2020-07")] == [None, 70]


def test_qualified_ucap_is_whole_steps_within_deliverability_rights(market):
    rows = {
        row["supplier_id"]: (row["area"], row["qualified_mw"]) for row in market.rows("supplier_ucap", month="2020-05")
    }
    assert rows["cris"] == ("NYCA", 135.0)  # of 135.045
    assert (rows["cable"], rows["thin cable"]) == (("NYC", min(400 * 0.9, 330)), ("NYC", 300 * 0.9))


def test_cris_is_prorated_by_mw_and_years_and_again_without_those_under_their_minimum(market):
    def granted(period):
        return values(market, "cris_rights", "supplier_id", "granted_mw", capability_period=period)

    assert 1090 * 5000 / (20_000 + 5000 + 5000) < 182
    assert granted("Summer 2020") == approx({"long": 1090 * 20 / 25, "medium": 1090 * 5 / 25, "choosy": 0})
    assert granted("Summer 2005") == {"long": 1000, "medium": 90}
    assert granted("Summer 2006") == approx({"long": 1090 * 5000 / (5000 + 910), "medium": 91})


def test_import_rights_are_first_come_first_served_within_both_limits(market):
    june = values(market, "import_rights", "supplier_id", "granted_mw", month="2020-06")
    assert [june[name] for name in ("old", "first", "second", "third")] == [30, 50, 100 - 30 - 50, 1250 - 1090 - 100]
    july = values(market, "import_rights", "supplier_id", "granted_mw", month="2020-07")
    assert (july["first"], july["second"]) == (10, 0)


def test_suppliers_deadlines_join_the_calendar(market):
    closes = {(row["milestone"], row["subject"]): row["closes_at"][:10] for row in market.rows("calendar")}
    assert closes["operating_data", "2021-04"] == "2021-05-20"
    assert closes["new_supplier_data", "2021-06"] == "2021-05-10"
    assert closes["import_requests", "2021-06"] == "2021-05-04"  # three business days before Friday 7 May
    assert closes["dmnc_test_window", "Winter 2020-2021"] == "2021-04-15"
    assert closes["dmnc_results", "Summer 2021"] == "2021-11-14"  # 15 September and 60 days
    assert closes["control_area_forecast", "Summer 2021"] == "2021-03-17"
    assert closes["outage_schedule", "Summer 2021"] == "2021-09-01"


# Auctions


def test_the_strip_auction_holds_for_six_months_at_marginal_prices(market):
    for month in ("2004-05", "2004-10"):
        strip = {"month": month, "auction": "strip"}
        assert values(market, "auction_awards", "supplier_id", "awarded_mw", **strip) == approx(
            {"a": 100, "b": 150 - 100, "c": 30, "new": 0}
        )
        assert values(market, "clearing_prices", "area", "price_usd_per_kw_month", **strip) == {"NYCA": 4, "NYC": 9}
        assert bill(market, month, "a Co")["strip sale", "a"] == 100 * 4 * 1000
        assert bill(market, month, "Y")["strip purchase", "NYC"] == -30 * 9 * 1000


def test_an_offer_beyond_qualified_ucap_is_rejected_whole(market):
    def accepted(month, auction):
        rows = market.rows("auction_awards", month=month, auction=auction, supplier_id="a")
        return [row["offered_mw"] for row in rows if row["rejected_because"] is None]

    assert (accepted("2004-06", "monthly"), accepted("2004-07", "monthly")) == ([150 - 100], [])
    assert accepted("2004-06", "spot") == [150 - 100 - 20]
    assert accepted("2004-08", "monthly") == [30, 20]


def test_a_floor_raises_an_offer_and_a_cap_lowers_it(market):
    floored = market.one("auction_awards", month="2004-05", auction="spot", supplier_id="new")
    assert (floored["offer_usd_per_kw_month"], floored["awarded_mw"]) == (30.01, 0)  # above the curve's cap of $30
    assert bill(market, "2003-11", "capped Co")["spot sale", "capped"] == 100 * 5 * 1000
    assert bill(market, "2003-11", "city Co")["spot sale", "city"] == 300 * 20 * 1000


def test_spare_capped_capacity_does_not_lower_what_its_localitys_other_sellers_get(market):
    monthly = {"month": "2004-10", "auction": "monthly"}
    assert values(market, "clearing_prices", "area", "price_usd_per_kw_month", **monthly) == {"NYCA": 3.5, "NYC": 2}
    assert bill(market, "2004-10", "c Co")["monthly sale", "c"] == 20 * 3.5 * 1000


def test_imports_take_only_the_room_that_certified_ones_leave(market):
    assert market.one("certified_sales", month="2004-09")["certified_mw"] == 30
    seller = market.one("auction_awards", month="2004-09", supplier_id="seller")
    assert (seller["awarded_mw"], seller["paid_usd_per_kw_month"]) == (100 - 30, 1)


def test_only_published_offers_take_part_less_what_was_really_sold(market):
    own = {row["month"]: row for row in market.rows("auction_awards", is_own=True, auction="spot")}
    assert {month: (row["supplier_id"], row["awarded_mw"]) for month, row in own.items()} == {
        "2021-05": ("GOOD", approx(0.6 - 0.2 - 0.1)),  # 700 kW x 0.9, in whole steps. HELD was not published
        "2021-06": ("GOOD", approx(0.4 - 0.1)),
    }
    assert "actual result" in market.one("auction_awards", is_own=True, auction="monthly")["rejected_because"]
    assert market.one("spot_results", month="2021-10", locality="NYC")["certified_mw"] == approx(0.1)  # the strip's
    assert own["2021-06"]["paid_usd_per_kw_month"] == 20 * (480 - (439.6 + 0.4)) / (480 - 400)


# Bills


def test_an_lse_pays_for_its_share_of_what_cleared_less_its_share_of_the_rebate(market):
    prices = values(market, "spot_results", "locality", "price_usd_per_kw_month", month="2003-11")
    assert prices == {"NYCA": 10 * (1100 - 1050) / 100, "NYC": 20}
    assert bill(market, "2003-11", "X") == {
        ("spot purchase", "NYCA"): -0.75 * 1050 * 5 * 1000,
        ("spot purchase", "NYC"): -0.75 * 400 * (20 - 5) * 1000,
        ("rebate", "NYC"): cents(100 * (20 - 5) * 1000 * 300 / (300 + 50)),
    }
    assert ("rebate", "NYC") not in bill(market, "2003-11", "NYPA")


def test_a_shortage_brings_the_supplemental_supply_fee_and_a_shortfall_is_bought_at_spot(market):
    cleared_mw = 100 + 50 + 30 + 10 + 100  # the last is the capped unit, which must offer
    x = bill(market, "2004-05", "X")
    assert x["supplemental supply fee", "NYCA"] == cents(-0.4 * (1000 - cleared_mw) * 20 * 1000)
    assert x["spot purchase", "NYCA"] == cents(-(0.4 * cleared_mw - (150 + 15)) * 20 * 1000)
    assert bill(market, "2004-05", "Y")["supplemental supply fee", "NYC"] == cents(-(400 - 30 - 100) * 30 * 1000)
    assert bill(market, "2004-05", "short Co") == {("shortfall", "short"): -(15 - 10) * 20 * 1000}
    assert not any(line == "supplemental supply fee" for line, _ in bill(market, "2003-11", "X"))


@pytest.mark.parametrize(
    ("month", "subject", "kind", "expected_usd"),
    [
        ("2003-11", "upstate", "late_information", 0),  # two days late
        ("2003-11", "city", "late_information", 5 * 300),  # three
        ("2003-11", "abroad", "late_information", 7 * max(500, 5 * 50)),  # nine
        ("2003-11", "capped", "late_information", 7 * 500 + 1000),  # ten
        ("2003-11", "upstate", "late_outage_data", 10 * 5 * 650),  # eleven
        ("2003-11", "Wires Co", "late_switching_data", 7 * 5000 + 10_000),
        ("2003-12", "Wires Co", "late_switching_data", 10_000),
        ("2003-11", "city", "not_bidding", 1.5 * 20 * 1000 * max(10, 30) / 30),
        ("2003-11", "abroad", "curtailment", 20 * 2 * 300),
        ("2003-11", "abroad", "undelivered_energy", 1.5 * 5 * 1000 * 40 * 24 / 720),
        ("2003-12", "abroad", "undelivered_energy", 1.5 * 5 * 1000 * 40 * 12 / 744),
        ("2003-12", "abroad", "sre_call", 1.5 * 5 * 1000 * (12 + 0 + 0 + 0) / 4),
        ("2003-12", "city", "deficiency", 1.5 * 20 * 1000 * 2),
        ("2004-01", "city", "deficiency", 1.5 * 20 * 1000 * 2),
    ],
)
def test_charges_and_sanctions(market, month, subject, kind, expected_usd):
    charges = market.rows("incident_charges", month=month, subject=subject, kind=kind)
    assert charges
    assert float(sum(row["charge_usd"] for row in charges)) == cents(expected_usd)


def test_sanctions_are_outside_the_total_and_a_missing_amount_is_not_zero(market):
    city = market.one("market_bills", month="2003-11", party="city Co")
    assert (city["total_usd"], city["exposure_usd"]) == (300 * 20 * 1000, -(1500 + 30_000))
    assert market.one("market_bills", party="nobody")["total_usd"] is None


# The gate, the audit trail and the way back into the statements


def test_the_gate_names_what_is_wrong_and_nothing_else(market):
    found = {
        check.code: {row["subject"] for row in market.rows("findings", code=check.code)} for check in market_checks()
    }
    assert {code: subjects for code, subjects in found.items() if subjects} == {
        "localities_overlap": {"EAST", "SOUTH"},
        "supplier_not_rated": {
            *("young, no class", "under four", "stale", "just built", "no host load", "system", "not in the fleet")
        },
        "operating_data_missing": {"last missing", "first missing", "silent"},
        "supplier_output_missing": {"wind", "no host load"},
        "dmnc_out_of_period": {"retested"},
        "supplier_shortfall": {"short"},
        "offer_rejected": {"a", "new", "nobody", "GOOD"},
        "bid_rejected": {"Y", "Z"},
        "lse_shares_incomplete": {"NYCA", "NYC"},
        "claim_not_counted": {"holder", "second", "long", "medium"},
        "market_bill_incomplete": {"nobody"},
    }
    assert market.rows("findings", code="check_crashed") == []


@pytest.mark.parametrize(
    ("code", "table", "change"),
    [
        ("locality_eford_missing", "locality_requirements", "eford = null"),
        ("market_row_unmatched", "market_quality", "test = 'unmatched', gap = 1"),
        ("awards_do_not_balance", "market_quality", "gap = -0.001"),
        ("market_model_failed", "(select 'a' as name, 'pass' as status)", "status = 'warn'"),
    ],
)
def test_the_checks_that_this_home_passes_can_fail(market, code, table, change):
    check = next(check for check in market_checks() if check.code == code)
    with connect() as scratch:
        scratch.from_arrow(market.connection.execute(f"from {table}").to_arrow_table()).create(check.table)
        scratch.execute(f"update {check.table} set {change}")
        assert {found.code for found in validate(scratch, [check]).findings[code]} == {code}


def test_every_formula_that_explain_prints_gives_its_figure(market):
    def checked(step):
        if step.formula:
            assert re.fullmatch(r"(max|min|[\d\s.,*/+()-])+", step.formula)
            assert eval(step.formula) == approx(float(step.value), abs=0.006), step.name
        return bool(step.formula) + sum(map(checked, step.steps))

    connection = market.connection
    for name in ("base", "peaker", "young", "wind", "campus", "small cris", "system", "cable"):
        assert checked(explain_supplier(connection, "2020-05", name)) >= 2
    assert checked(explain_supplier(connection, "2020-05", "stale")) == 1
    assert checked(explain_price(connection, "2005-07", "g-j")) == 2
    assert checked(explain_bill(connection, "2004-05", "X")) == 3


def test_the_commands_answer_what_if_and_explain(market, scenario):
    def auction(*options, **more):
        return ucap("auction", "--home", scenario.folder, *options, **more)

    nyc, nyca = read_csv(auction("--zone", "N.Y.C.", "--mw", 8).stdout)
    assert (nyc["month"], float(nyc["awarded_mw"])) == ("2021-06", 8)
    assert [float(row["change_usd_per_kw_month"]) for row in (nyc, nyca)] == approx([-20 * 8 / 80, -10 * 8 / 100])
    assert float(read_csv(auction("--without", "GOOD").stdout)[0]["change_usd_per_kw_month"]) == approx(20 * 0.4 / 80)
    assert "no supplier" in auction("--without", "HELD", status=2).stderr
    assert "no demand curves" in auction("--month", "2006-11", status=2).stderr
    explained = json.loads(ucap("explain", "--locality", "NYC", "--json", "--home", scenario.folder).stdout)
    assert explained["value"] == 10


def test_awards_reach_the_statements_as_simulated_and_actual_results_win(market, scenario):
    left_out = ucap("awards", "--home", scenario.folder, status=3).stderr.split("Left out: ")[1]
    assert {"2006-05", "2006-11", "2020-05"} <= set(re.findall(r"\d{4}-\d\d", left_out))
    assert "2021" not in left_out
    actual = {"aggregation_id": "GOOD", "mw": 0.1, "price": 1, "submitted_at": "2021-05-01 09:00"}
    scenario.add("sales", "actual.csv", month="2021-06", auction="bilateral", **actual)
    scenario.add("sales", "actual.csv", month="2021-07", auction="strip", **actual)
    after = scenario.build("2021-05-11 09:00")
    paid = {(row["month"], row["auction"]): row for row in after.rows("capacity_payments")}
    assert ("2021-05", "spot") not in paid  # that auction has its actual price
    assert (paid["2021-07", "strip"]["capacity_usd"], paid["2021-07", "strip"]["is_simulated"]) == (100, False)
    june = paid["2021-06", "spot"]
    assert (june["capacity_usd"], june["is_simulated"]) == (round((0.4 - 0.1 - 0.1) * 10 * 1000), True)
    assert [row["price_usd_per_kw_month"] for row in after.rows("spot_prices")] == [7]
    assert "no actual auction result for GOOD" in after.one("statements", month="2021-06")["incomplete_because"]
    assert after.one("sold_resources", month="2021-05", resource_id="GOOD")["aggregation_sold_mw"] == 0.2
    assert after.rows("aggregation_ucap") == market.rows("aggregation_ucap")


@pytest.mark.parametrize(("ends_at", "is_kept"), [("'2003-12-01 12:00'", True), ("null", False)])
def test_a_build_answers_for_no_later_time_while_an_incident_is_open(market, tmp_path, ends_at, is_kept):
    build = Build(shutil.copytree(market.build.folder.parent, tmp_path / "build"))
    with connect(build.market.warehouse) as warehouse:
        warehouse.execute(f"update inputs.market_incidents set ends_at = {ends_at} where kind = 'undelivered_energy'")
        warehouse.execute(
            f"create or replace table incident_charges as {compiled_sql(build.market)['incident_charges']}"
        )
    assert has_passed(build, build.as_of + timedelta(seconds=1)) is not is_kept
