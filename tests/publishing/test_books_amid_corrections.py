"""Months are closed in a random order, between random corrections. Each RIP is a history of its own."""

import os
import random
from collections import Counter
from decimal import Decimal

import pytest
from support.command import read_csv
from support.scenario import Results, Scenario

from dagster_project.core.times import parse_time
from dagster_project.operations.closing import close_month
from dagster_project.publishing.books import restore_books
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.building import build_up_to, start_build

pytestmark = pytest.mark.slow
MONTHS = [f"2021-{month:02}" for month in range(5, 11)]
ZONE_OF = {"RIP-A": "A", "RIP-B": "B", "RIP-C": "C", "RIP-D": "D", "RIP-E": "E"}
SITES = {f"{rip}-{number}": rip for rip in ZONE_OF for number in range(4)}
TEST_HOUR = "2021-05-20 14:00"
# Before the last of these, the portfolio's shortfall is exposure. At the last it is a charge.
RUNS = ("2021-07-02 09:00", "2021-07-20 09:00", "2021-11-05 09:00", "2022-03-01 09:00")
TODAY = """
    select rip, customer_id, sum(customer_total_usd) as usd, -sum(customer_exposure_usd) as held_usd
    from customer_statements group by all order by all"""
PAID = """
    select rip, customer_id, sum(earned_usd + adjustment_usd) as usd, sum(holdback_usd) as held_usd from payouts
    group by all order by all"""


def draw_inputs(seeded):
    """Rows by kind."""
    rows = {kind: [] for kind in ("auction_prices", "sales", "responses", "customer_terms", "lbmp")}
    for month in MONTHS:
        price = seeded.randrange(100, 900) / 100
        rows["auction_prices"].append(
            {"month": month, "locality": "ROS", "auction": "spot", "price_usd_per_kw_month": price}
        )
        for rip in ZONE_OF:
            mw = seeded.randrange(20, 45) / 10
            rows["sales"].append({"month": month, "aggregation_id": rip, "auction": "spot", "mw": mw})
    rows["lbmp"] = [{"hour": TEST_HOUR, "zone": zone, "price": seeded.randrange(30, 300)} for zone in ZONE_OF.values()]
    for site in SITES:
        metered_kw = seeded.randrange(800, 1700)
        rows["responses"].append(
            {"event_id": "test", "resource_id": site, "hour": TEST_HOUR, "metered_kw": metered_kw, "cbl_kw": 2000}
        )
        is_fixed = seeded.random() < 0.3
        rows["customer_terms"].append(
            {
                "resource_id": site,
                "effective_month": MONTHS[0],
                "customer_id": seeded.choice(["chain", "group", None]),
                "capacity_share": None if is_fixed else seeded.randrange(500, 950) / 1000,
                "fixed_usd_per_kw_month": seeded.randrange(100, 400) / 100 if is_fixed else None,
                "energy_share": seeded.choice([0, 0.5, 0.85]),
                "charge_share": seeded.choice([0, 0.33, 1]),
                "scales_with_performance": seeded.choice(["yes", "no"]),
            }
        )
    return rows


def correct_some(s, seeded):
    for kind, drawn in draw_inputs(seeded).items():
        before = list(s.files[f"{kind}/rows.csv"]) or drawn
        s.replace(kind)
        for old, new in zip(before, drawn, strict=True):
            s.add(kind, **(new if seeded.random() < 0.3 else old))


def with_money(rows):
    return [row for row in rows if (row["usd"], row["held_usd"]) != (0, 0)]


def test_closed_plus_open_is_today_and_nothing_closed_changes(tmp_path):
    seeded, s = random.Random(int(os.environ.get("UCAP_TEST_SEED", "1"))), Scenario(tmp_path)
    s.post_program_factor("Summer 2021")
    s.event("test", TEST_HOUR, "2021-05-20 15:00", "test_1", " ".join(ZONE_OF.values()), "SCR")
    for site, rip in SITES.items():
        declared_kw = seeded.randrange(700, 1200)
        s.enroll(
            site, MONTHS[0], rip=rip, zone=ZONE_OF[rip], aggregation_id=rip, acl_kw=2000, subscribed_load_kw=declared_kw
        )
    closed = []
    for as_of in RUNS:
        correct_some(s, seeded)
        s.arrive(as_of)
        build_up_to(build := start_build(s.home, parse_time(as_of)), "payouts")
        with (results := Results(build)).connection:
            assert results.rows("payouts", is_closed=True) == closed
            assert with_money(results.query(PAID)) == with_money(results.query(TODAY))
            for rip in ZONE_OF:
                done = {row["month"] for row in closed if row["rip"] == rip}
                over = [month for month in MONTHS if month < as_of[:7] and month not in done]
                for month in seeded.sample(over, min(len(over), seeded.randint(1, 2))):
                    shown = results.rows("payouts", month=month, rip=rip)
                    close_month(s.home, build, month, rip, "Accounts desk")
                    assert restore_books(s.home, build) == []
                    closed += [row | {"is_closed": True} for row in shown]
            closed.sort(key=lambda row: (row["month"], row["rip"], row["customer_id"]))
            assert results.rows("payouts", is_closed=True) == closed
            assert with_money(results.query(PAID)) == with_money(results.query(TODAY))
            assert results.query("from payouts where payable_usd is null") == []

    assert sum(row["adjustment_usd"] != 0 for row in closed) > 10
    assert min(row["holdback_usd"] for row in closed) < 0 < max(row["holdback_usd"] for row in closed)
    for close in Ledger(s.home).closes:
        balances = Counter()
        for entry in read_csv(s.home.read(f"books/{close.month}/{close.rip}-journal.csv").decode()):
            balances[entry["Account"]] += Decimal(entry["Debit"] or 0) - Decimal(entry["Credit"] or 0)
        own = [row["payable_usd"] for row in closed if (row["month"], row["rip"]) == (close.month, close.rip)]
        assert (balances.total(), balances["Customer payouts payable"]) == (0, -sum(own))
