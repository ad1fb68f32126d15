"""`ucap advise` and `ucap regroup` through the real models. Each case is a RIP of its own, and all data is made up."""

import os
import random

import openpyxl
import pytest
from support.command import read_csv, ucap
from support.scenario import Results, Scenario, hours
from support.short_run import run_through

from dagster_project.advice import declared

AS_OF, MONTH, ACL_KW = "2022-04-01 09:00", "2022-05", 3000
# Zone J had two events and a test in Summer 2021. Zone K had one event and a test.
CALLS = {"J": ("2021-07-12", "2021-07-19", "2021-08-25"), "K": ("2021-07-12", "2021-08-25")}
SEEDED = random.Random(int(os.environ.get("UCAP_TEST_SEED", "1")))


def call_hours(day):
    return hours(f"{day} 14:00", 1 if day == "2021-08-25" else 4)


def site(s, name, reductions_kw, zone="J", now=None, **fields):
    """It declares 1,000 kW in both summers, in the RIP and aggregation that its name begins with.

    `reductions_kw` is one value for all calls, or for each call a value, a list by hour, or None for no reading."""
    case = name.split("-")[0]
    terms = {"rip": case, "aggregation_id": case, "zone": zone, "acl_kw": ACL_KW, "subscribed_load_kw": 1000} | fields
    s.enroll(name, "2021-05", **terms)
    s.enroll(name, MONTH, **terms | (now or {}))
    by_call = reductions_kw if isinstance(reductions_kw, list) else [reductions_kw] * len(CALLS[zone])
    for day, kw in zip(CALLS[zone], by_call, strict=True):
        for index, hour in enumerate(call_hours(day) if kw is not None else []):
            hour_kw = kw[index] if isinstance(kw, list) else kw
            reading = {"metered_kw": terms["acl_kw"] - hour_kw}
            if terms.get("response_type") == "G":
                reading = {"metered_kw": 2000, "generator_kw": hour_kw}
            s.add("responses", event_id=zone + day, resource_id=name, hour=hour, **reading)


def advice_cases(s):
    site(s, "keen", 1500)
    site(s, "fair", 1010)
    site(s, "fading", [[2000, 2000, 2000, 1400]] * 2 + [1300])
    site(s, "pool-keen", 1500)
    site(s, "pool-slack", 500)
    for name, kw in (("zone-keen", 1600), ("zone-slack", 600)):
        site(s, name, kw, aggregation_id=name)
    site(s, "slack", 400)
    site(s, "twice", 400, zone="K")
    site(s, "sold", 400)
    s.add("sales", month="2022-07", aggregation_id="sold", auction="monthly", mw=0.3, price=5)
    site(s, "grown", 1500, now={"acl_kw": 3500})
    site(s, "shrunk", 2000, now={"acl_kw": 2500})
    site(s, "slight", 1100)
    site(s, "above", 1000, now={"acl_kw": 900})
    generator = {"response_type": "G", "subscribed_load_kw": 0, "subscribed_generation_kw": 1000}
    site(s, "generator", 1500, generator_nameplate_kw=1200, **generator)
    site(s, "incremental", 1500, now={"incremental_kw": 600})
    site(s, "gaps", [1000, None, None])
    site(s, "dropout", [None, 1000, 1000])
    s.meter("dropout", hours("2021-07-12 00:00", 25), [0] * 24 + [3000])
    s.enroll("=new", MONTH, rip="new", acl_kw=ACL_KW)
    for number in range(12):
        ability_kw = SEEDED.uniform(300, 1900)
        for member in range(SEEDED.randint(1, 5)):
            calls = [round(ability_kw * SEEDED.uniform(0.6, 1.4)) for _ in CALLS["J"]]
            site(s, f"random{number}-{member}", calls, aggregation_id=f"random{number}-{member % 2}")


def regroup_cases(s):
    """At 0.9 accreditation. P1 has 450 kW with history and 45 kW that is new, and P2 has 360 kW."""
    site(s, "posted-1", 1000, aggregation_id="P1")
    site(s, "posted-2", 1000, aggregation_id="P2")
    s.enroll("posted-new", MONTH, rip="posted", aggregation_id="P1", acl_kw=ACL_KW, subscribed_load_kw=50)
    site(s, "shut-1", 1000, aggregation_id="S1")
    site(s, "shut-2", 300, aggregation_id="S2")
    for name, factor in (("P1", 0.5), ("P2", 0.4), ("S1", 1)):
        s.add("posted_factors", capability_period="Summer 2022", level="aggregation", id=name, factor=factor)
    for name in ("P1", "P2", "S1", "S2", "keen"):
        s.add("strike_prices", aggregation_id=name, month="2021-05", price=500)


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("advice"))
    for zone, days in CALLS.items():
        for day in days:
            count = len(call_hours(day))
            s.event(zone + day, f"{day} 14:00", f"{day} {14 + count}:00", "event" if count > 1 else "test_1", zone)
    s.post_program_factor("Summer 2021", "Summer 2022")
    s.add("auction_prices", month="2021-05", locality="NYC", auction="spot", price_usd_per_kw_month=5)
    s.add("auction_prices", month="2022-03", locality="NYC", auction="spot", price_usd_per_kw_month=1)
    advice_cases(s)
    regroup_cases(s)
    built = s.build(AS_OF)
    built.connection.close()
    run_through(s.home, built.build, publish=False)
    s.results = Results(built.build)
    s.all_months = s.results.rows("declared_values")
    s.advice = {row["resource_id"]: row for row in s.all_months if row["month"] == MONTH}
    return s


@pytest.mark.parametrize(
    ("name", "advised_kw", "why"),
    [
        ("keen", 1500, "Raise"),
        ("fair", 1000, "supports no change"),
        ("fading", 1400, "Raise"),  # its mean is 1,850 kW, but it held only 1,400 for four hours
        ("pool-keen", 1000, "covers other members"),
        ("pool-slack", 1000, "delivers less"),
        ("zone-keen", 1600, "Raise"),
        ("twice", 1000, "delivers less"),  # two calls are too few to lower a value
        ("grown", 1500, "Raise"),  # 2,000 kW on the new ACL, but it has never been measured at that
        ("shrunk", 1500, "Raise"),  # 2,500 - 1,000 kW of load
        ("slight", 1000, "too little for the risk"),
        ("above", 900, "above what it may enroll"),
        ("generator", 1200, "Raise"),
        ("incremental", 1000, "Keep"),  # 600 kW is 20% of the ACL, which is too little to let the value rise
        ("gaps", 1000, "want of a true reading or an ACL: 2"),
        ("dropout", 1000, "want of a true reading or an ACL: 1"),
        ("=new", 100, "no test or event"),
    ],
)
def test_a_value_changes_only_where_the_record_supports_it(s, name, advised_kw, why):
    assert s.advice[name]["advised_kw"] == advised_kw
    assert why in s.advice[name]["note"]


def test_a_value_is_lowered_where_the_zone_falls_short_but_not_below_its_record_or_its_sales(s):
    assert 400 <= s.advice["slack"]["advised_kw"] < 600
    # 300 kW are sold for July, and each kW that is declared gives 0.9 x 0.4 kW of UCAP.
    assert 300 / (0.9 * 0.4) <= s.advice["sold"]["advised_kw"] < 1000


def test_past_calls_are_restated_on_the_new_acl_and_leave_out_a_dropout(s):
    assert s.advice["grown"]["past_calls"] == "2021-07-12: 2000 kW; 2021-07-19: 2000 kW; 2021-08-25: 2000 kW"
    assert s.advice["dropout"]["past_calls"] == "2021-07-19: 1000 kW; 2021-08-25: 1000 kW"
    assert s.advice["dropout"]["sustained_kw"] == 1000


def test_advice_for_a_month_rests_on_no_later_call(s):
    """August's enrollment closed on 7 July, and September's on 5 August, before the test."""
    keen = {row["month"]: row for row in s.all_months if row["resource_id"] == "keen"}
    assert (keen["2021-08"]["advised_kw"], keen["2021-08"]["past_calls"]) == (1000, None)
    assert keen["2021-09"]["past_calls"] == "2021-07-12: 1500 kW; 2021-07-19: 1500 kW"


def test_no_value_is_raised_above_what_was_sustained_and_no_change_is_expected_to_lose(s):
    changed = [row for row in s.all_months if row["resource_id"].startswith("random") and row["change_kw"]]
    assert changed
    for row in changed:
        assert row["advised_kw"] <= max(row["declared_kw"], min(row["sustained_kw"], row["limit_kw"]))
        assert row["zone_gain_ucap_kw"] > 0


def test_a_zone_has_its_gain_and_its_chance_of_a_shortfall(s):
    keen, slack = s.advice["keen"], s.advice["slack"]
    # 500 kW more x 0.9, in two years, is 900 kW if no season is worse than the record. Half of them are.
    assert 450 < keen["zone_gain_ucap_kw"] < 900
    assert float(keen["zone_gain_usd"]) == pytest.approx(keen["zone_gain_ucap_kw"] * 5, abs=0.01)  # last May's price
    assert (keen["zone_chance_today"], keen["zone_chance_advised"]) == (0.1, 0.5)
    assert slack["zone_chance_today"] == 1
    assert (s.advice["fair"]["zone_gain_ucap_kw"], s.advice["=new"]["zone_chance_today"]) == (0, None)


def test_the_command_gives_sites_as_csv_and_zones_in_words(s):
    done = ucap("advise", "--price", 10, "--home", s.folder)
    sites = {row["resource_id"]: row for row in read_csv(done.stdout)}
    assert (sites["keen"]["month"], sites["keen"]["advised_kw"], len(sites["keen"])) == (MONTH, "1500.0", 11)
    assert "'=new" in sites
    gain_kw = s.advice["keen"]["zone_gain_ucap_kw"]
    assert f"{gain_kw:,.0f} kW of UCAP, ${gain_kw * 10:,.0f} a month" in done.stderr
    assert "10% today, 50% as advised" in done.stderr


def test_one_site_is_shown_with_its_whole_zone(s, tmp_path):
    ucap("advise", "--resource", "pool-keen", "--rip", "pool", "-o", tmp_path / "advice.xlsx", "--home", s.folder)
    book = openpyxl.load_workbook(tmp_path / "advice.xlsx")
    [[_, sites], [heading, zone]] = (list(book[name].values) for name in ("declared_values", "zones"))
    assert "pool-keen" in sites
    assert dict(zip(heading, zone, strict=True))["declared_kw"] == 2000


def test_a_terminal_shows_only_the_sites_to_change(s):
    with s.results.build.connect() as connection:
        declared.prepare(connection, MONTH, None, None, None)
        lines = {line.split()[0]: line.split() for line in declared.table(connection)}
    assert lines["keen"][:6] == ["keen", "J", "1,000", "1,500", "1,500", "Raise:"]
    assert "fair" not in lines


def test_regroup_moves_a_new_site_between_posted_factors_and_says_what_it_skipped(s, tmp_path):
    said = ucap("regroup", "--month", MONTH, "--home", s.folder, cwd=tmp_path).stdout
    # 450 + 45 and 360 kW offer 0.4 + 0.3 MW. 450 and 360 + 45 kW offer 0.4 + 0.4, at last May's $5.
    assert "posted gains 0.1 MW in zone J; $500.00 a month. Moves: 1" in said
    [move] = read_csv((tmp_path / f"aggregation_moves_{MONTH}.csv").read_text(encoding="utf-8-sig"))
    assert (move["resource_id"], move["aggregation_id"]) == ("posted-new", "P2")
    # shut-2 would take S1's posted factor of 1 in place of its own 0.3, which NYISO would not let stand.
    assert "Skipped aggregation S1: no site may leave or join it" in said
    assert "Skipped aggregation keen: keen has no other aggregation" in said
    assert "Skipped aggregation fair: it has no strike price" in said
    assert "Skipped aggregation P1" not in said
