"""Unknown is not zero, what NYISO has said wins, and nothing is dropped in silence: from the inputs to the gate.

Each case has its own RIP. The first test of Winter 2019-2020 gives the factors of Winter 2020-2021, whose
accreditation is 1. Every spot price is $4.
"""

import hashlib
import json
from datetime import date, timedelta

import pytest
from rule_cases import Cases, column, decide, respond
from support.scenario import Results, Scenario, forty_hours, hours

from dagster_project.gate.gating import run_gate
from dagster_project.publishing.after_gate import complete_build
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.building import finish

case = Cases()
AS_OF = "2021-08-01 00:00"
THEN, NOW, WINTER = "2019-11", "2020-11", "Winter 2020-2021"
PEAKS, TEST = forty_hours("2019-01-07"), "2020-02-25 16:00"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("unknowns"), first_month=NOW)
    s.post_peak_hours("J", PEAKS)
    s.event("test", *hours(TEST, 2), "test_1", "J K")
    s.add("posted_factors", capability_period=WINTER, level="program", id=None, factor=1)
    for month in (THEN, NOW):
        s.add("auction_prices", month=month, locality="NYC", auction="spot", price_usd_per_kw_month=4)
    build = case.build(s, AS_OF).build
    verdict = run_gate(build, [])
    finish(complete_build(s.home, build))
    results = Results(build)
    results.released = {month: result.released for month, result in verdict.months.items()}
    return results


def enroll(s, name, month=NOW, **fields):
    fields = {"rip": name, "aggregation_id": name, "acl_kw": 1000, "subscribed_load_kw": 600} | fields
    s.enroll(name, month, **fields)
    s.add("strike_prices", aggregation_id=fields["aggregation_id"], month=month, price=500)


def take_test(s, name, readings=40, **fields):
    """With all its readings its ACL was 1,000 kW, and the test shows (1,000 - 700) / 600 = 0.5."""
    enroll(s, name, THEN, **({"acl_kw": None} | fields))
    s.meter(name, PEAKS[:readings], [1000] * min(readings, 20) + [900] * max(readings - 20, 0))
    respond(s, "test", name, [TEST], [700], generator_kw=300 if fields.get("response_type") == "G" else None)


def offer(r, name, month=NOW):
    """The offer in MW, or the codes that hold it."""
    holds = r.rows("findings", aggregation_id=name, month=month, severity="hold", waived_by=None)
    assert (name in r.released[month]) == (not holds)
    return {row["code"] for row in holds} or r.one("aggregation_ucap", aggregation_id=name, month=month)["offer_mw"]


def warnings(r, subject):
    return set(column(r, "findings", "code", subject=subject, severity="warning"))


def waive_missing_readings(s, name, period, missing):
    """Under the id that the finding has had since the first release."""
    seen = ["peak_reading_missing", name, period, str(missing), "at most 0", f"The first is {PEAKS[-missing]}"]
    finding_id = "f" + hashlib.sha256(json.dumps(seen).encode()).hexdigest()[:10]
    decide(s, AS_OF, "waive", finding_id)
    return finding_id


OPEN, CLOSED = "2021-07-20", "2021-05-11"  # Responses close on the 75th day: 3 October and 25 July.


def call_with_readings(s, name, day, zone, readings):
    """An event from 14:00 to 18:00 at $100/MWh, with a strike price of $500. The site normally draws its ACL."""
    enroll(s, name, "2021-05", zone=zone)
    s.event(name, f"{day} 14:00", f"{day} 18:00", zones=zone)
    for hour in hours(f"{day} 14:00", 4):
        s.add("lbmp", hour=hour, zone=zone, price=100)
    for days_before in range(2, 16):
        s.meter(name, hours(f"{date.fromisoformat(day) - timedelta(days=days_before)} 14:00", 4), 1000)
    s.meter(name, hours(f"{day} 00:00", len(readings)), readings)


def dropout_id(name):
    return "f" + hashlib.sha256(json.dumps(["meter_dropout", name, *[None] * 3, name]).encode()).hexdigest()[:10]


# name: (day, zone, what confirms the zeros, reduction in kW). 1,000 kW x 4 h earns $400, and a guarantee of $1,600.
@case.each(
    {
        "dropout-open": (OPEN, "B", None, None),
        "dropout-closed": (CLOSED, "C", None, 0),
        "dropout-reported": (OPEN, "D", "response", 1000),
        "dropout-waived": (OPEN, "E", "waiver", 1000),
    }
)
def test_a_dropout_is_missing_until_it_is_confirmed(s, name, day, zone, confirmed_by, kw):
    call_with_readings(s, name, day, zone, [0] * 24 + [1000])
    if confirmed_by == "response":
        respond(s, name, name, hours(f"{day} 14:00", 4), [0] * 4)
    if confirmed_by == "waiver":
        decide(s, AS_OF, "waive", dropout_id(name))
    r = yield
    payment = r.one("energy_payments", resource_id=name)
    assert (payment["energy_usd"], payment["guarantee_usd"]) == ((None, None) if kw is None else (kw * 0.4, kw * 1.6))
    assert r.one("event_scorecards", resource_id=name)["capacity_reduction_kw"] == kw
    assert "guarantee_strike_missing" not in warnings(r, name)
    found = r.rows("findings", code="meter_dropout", subject=name)
    assert [(row["finding_id"], row["is_waivable"], row["waived_by"] is not None) for row in found] == (
        [] if confirmed_by == "response" else [(dropout_id(name), True, confirmed_by == "waiver")]
    )
    filed = r.rows("response_filing_rows", resource_id=name)
    assert [row["metered_kw"] for row in filed] == [0 if confirmed_by else None] * 4
    assert (f"ucap waive {dropout_id(name)}" in (filed[0]["problem"] or "")) == (not confirmed_by)


# name: (zone, what ends the doubt, reduction in kW). The ACL is 1,000 kW, and the site drew 400 kW in the call.
@case.each({"in-wh": ("G", None, None), "in-wh-confirmed": ("H", "waiver", 0), "in-wh-corrected": ("I", "file", 600)})
def test_readings_out_of_scale_are_unknown_until_confirmed_or_corrected(s, name, zone, ended_by, kw):
    day, file = hours(f"{OPEN} 12:00", 8), f"{name}.csv"
    call_with_readings(s, name, OPEN, zone, [])
    s.meter(name, day, [1e6, 1e6, *[400_000] * 4, 1e6, 1e6], file=file)
    s.meter(f"{name}-neighbour", day, 1000, file=file)
    if ended_by == "waiver":
        s.arrive(AS_OF)
        sha256 = Ledger(s.home).latest[f"meter/{file}"].entry.sha256
        seen = ["readings_out_of_scale", name, None, None, f"meter/{file}", sha256]
        decide(s, AS_OF, "waive", "f" + hashlib.sha256(json.dumps(seen).encode()).hexdigest()[:10])
    if ended_by == "file":
        s.arrive(AS_OF)
        s.replace("meter", file)
        s.meter(name, day, [1000, 1000, *[400] * 4, 1000, 1000], file=file)
        s.meter(f"{name}-neighbour", day, 1000, file=file)
    r = yield
    assert column(r, "performance_hours", "reduction_kw", resource_id=name) == [kw] * 4
    assert r.one("meter_quality", meter=f"{name}-neighbour")["hours"] == 8
    found = r.rows("findings", code="readings_out_of_scale", subject=name)
    assert [row["waived_by"] is not None for row in found] == {None: [False], "waiver": [True], "file": []}[ended_by]
    if not ended_by:
        item = r.one("todo", finding_id=found[0]["finding_id"])
        assert f"{file}, the readings of {name} have a median of 1000000 kW, and its ACL is 1000 kW" in item["what"]
        assert item["command"].startswith(f"ucap waive {found[0]['finding_id']} ")


@case
def test_peak_hours_that_are_set_aside_hold_the_offer_under_the_id_that_confirms_them(s):
    enroll(s, "peaks-in-wh", acl_kw=None)
    s.meter("peaks-in-wh", hours("2018-12-03 10:00", 4), 900, file="before.csv")
    s.meter("peaks-in-wh", forty_hours("2020-01-06"), 900_000, file="peaks-in-wh.csv")
    s.post_peak_hours("J", forty_hours("2020-01-06"))
    r = yield
    assert "row_refused" in offer(r, "peaks-in-wh")
    hold = r.one("findings", code="row_refused", subject="peaks-in-wh", month=NOW)
    assert hold["finding_id"] == r.one("doubtful_readings", site="peaks-in-wh")["finding_id"]


@case
def test_a_remark_is_shown_with_its_file_and_can_be_dismissed(s):
    s.meter("zeros", hours("2021-03-01 00:00", 27), [*[0] * 12, 5, *[0] * 13, 5], file="zeros.csv")
    r = yield
    found = r.one("findings", code="file_note", subject="meter/zeros.csv")
    item = r.one("todo", finding_id=found["finding_id"])
    assert "meter/zeros.csv. The readings of zeros are zero for 25 hours" in item["what"]
    assert "(line 2; line 15)" in item["what"]
    assert item["command"].startswith(f"ucap waive {found['finding_id']} ")


@case
def test_a_reading_that_can_still_arrive_leaves_the_statement_blank_and_holds_next_years_offer(s):
    call_with_readings(s, "awaited", OPEN, "F", [1000] * 14 + [0] * 3)
    enroll(s, "awaited", "2022-05", zone="F")
    r = yield
    assert column(r, "performance_hours", "reduction_kw", resource_id="awaited") == [1000, 1000, 1000, None]
    statement = r.one("statements", rip="awaited", month="2021-07")
    assert (statement["energy_usd"], statement["guarantee_usd"]) == (None, None)
    assert r.one("aggregation_scorecards", aggregation_id="awaited")["factor_with"] is None
    hold = r.one("findings", code="factor_unknown", aggregation_id="awaited", month="2022-05")
    assert "The readings of awaited for awaited are not all in yet" in hold["detail"]
    assert not hold["is_waivable"]


GENERATOR = {"response_type": "G", "subscribed_load_kw": None, "subscribed_generation_kw": 600}


# name: (readings, fields then, fields now, posted aggregation factor, the offer)
@case.each(
    {
        "whole": (40, {}, {}, None, 0.3),
        "one-missing": (39, {}, {}, None, {"factor_unknown"}),
        "no-peak-hours": (0, {"zone": "K"}, {"zone": "K"}, None, {"factor_unknown"}),
        "blank-then": (40, {"subscribed_load_kw": None}, {}, None, {"factor_unknown"}),
        "accepted-by-nyiso-then": (39, {"nyiso_status": "accepted"}, {}, None, {"factor_unknown"}),
        "posted": (39, {}, {}, 0.7, 0.4),
        "generator": (39, GENERATOR, GENERATOR, None, 0.3),
    }
)
def test_a_gap_in_an_earlier_period_holds_what_rests_on_it(s, name, readings, then, now, posted, expected):
    take_test(s, name, readings, **then)
    enroll(s, name, **now)
    if posted:
        s.add("posted_factors", capability_period=WINTER, level="aggregation", id=name, factor=posted)
    r = yield
    assert offer(r, name) == expected


@case.each({"was-higher": (601, {"factor_unknown"}), "was-the-same": (600, 0.3)})
def test_the_first_test_rests_on_an_earlier_month_of_unknown_status_if_that_declared_more(s, name, then_kw, expected):
    take_test(s, name, 0, subscribed_load_kw=then_kw)
    for month in ("2020-01", NOW):
        enroll(s, name, month)
    r = yield
    assert offer(r, name) == expected


@case.each({"gap-rip": (None, {"factor_unknown"}), "gap-rip-posted": (0.9, 0.5)})
def test_a_gap_reaches_a_new_resource_through_its_rips_factor(s, name, posted, expected):
    take_test(s, f"{name}-old", 15, rip=name)
    enroll(s, name)
    if posted:
        s.add("posted_factors", capability_period=WINTER, level="rip", id=name, factor=posted)
    r = yield
    assert offer(r, name) == expected
    assert r.one("rip_factors", rip=name, capability_period=WINTER)["raw_factor"] is None
    for hold in r.rows("findings", aggregation_id=name, month=NOW, severity="hold"):
        assert f"The ACL of {name}-old for Winter 2019-2020 is unknown: 25 peak hours" in hold["detail"]
        assert hold["finding_id"] in column(r, "findings", "finding_id", code="peak_reading_missing")


@case.each({"waived": (), 'caf\u00e9 \\ "\U0001f3ed"': ()})
def test_a_waiver_takes_the_missing_readings_as_zero_and_shows_in_the_months_that_rest_on_it(s, name):
    take_test(s, name, 17)
    enroll(s, name)
    finding_id = waive_missing_readings(s, name, "Winter 2019-2020", 23)
    r = yield
    assert offer(r, name) == 0.1  # the ACL is 17 x 1,000 / 20 = 850, and 850 - 700 = 150 kW
    assert column(r, "findings", "waived_by", finding_id=finding_id, month=NOW) == ["Operations desk"]


@case.each({"unread": (False, "accepted", None), "unread-waived": (True, "rejected", 600 * 6)})
def test_an_unknown_acl_rejects_nobody_and_is_charged_nothing_until_it_is_waived(s, name, is_waived, status, usd):
    enroll(s, name, THEN, acl_kw=None)
    s.add("sales", month=THEN, aggregation_id=name, auction="spot", mw=0.6)
    if is_waived:
        waive_missing_readings(s, name, "Winter 2019-2020", 40)
    r = yield
    assert r.one("acl", resource_id=name, month=THEN)["status"] == status
    assert r.one("shortfalls", subject=name)["charge_usd"] == usd
    assert r.one("statements", rip=name, month=THEN)["total_usd"] == (usd and 600 * 4 - usd)
    details = column(r, "findings", "detail", code="shortfall_unknown", subject=name)
    assert [f"The ACL of {name}" in detail for detail in details] == ([] if is_waived else [True])


@case
def test_no_charge_rests_on_an_unknown_member_if_the_others_cover_the_sale(s):
    enroll(s, "covered", THEN)
    enroll(s, "covered-unread", THEN, rip="covered", aggregation_id="covered", acl_kw=None)
    respond(s, "test", "covered", [TEST], [400])
    s.add("sales", month=THEN, aggregation_id="covered", auction="spot", mw=0.6)
    r = yield
    assert r.rows("shortfalls", rip="covered", month=THEN) == []


@case.each({"verified": (True, 0.3), "unverifiable": (False, {"factor_unknown"})})
def test_a_verified_acl_without_its_peak_hours_is_unknown(s, name, has_hours, expected):
    zone = "J" if has_hours else "K"
    take_test(s, name, 0, zone=zone, provisional_acl_kw=2000, meter_installed_on="2019-10-01")
    enroll(s, name, zone=zone)
    if has_hours:
        s.post_peak_hours("J", forty_hours("2020-01-06"))
        s.meter(name, forty_hours("2020-01-06"), 1000)
    r = yield
    assert offer(r, name) == expected
    assert ("verification_hours_unknown" in warnings(r, name)) == (not has_hours)


@case.each(
    {
        "blank-load": ({"subscribed_load_kw": None}, {"declared_value_missing"}),
        "blank-generation": ({"response_type": "B"}, {"declared_value_missing"}),
        "zero-generation": ({"response_type": "B", "subscribed_generation_kw": 0}, 0.6),
        "no-readings": ({"acl_kw": None}, {"peak_reading_missing"}),
        "no-readings-in-dris": ({"acl_kw": None, "nyiso_status": "accepted"}, 0.6),
        "loss-at-limit": ({"voltage_level": "0.2"}, 0.7),
        "loss-over-limit": ({"voltage_level": "0.201"}, {"loss_factor_too_high"}),
    }
)
def test_a_hold_names_the_first_cause_alone(s, name, fields, expected):
    enroll(s, name, **fields)
    if level := fields.get("voltage_level"):
        s.add(
            "loss_factors", transmission_owner="TO", voltage_level=level, effective_from=NOW + "-01", loss_factor=level
        )
    r = yield
    assert offer(r, name) == expected


@case.each({"one-percent": (10, False), "under-one-percent": (9.99, True)})
def test_a_tiny_declared_value_warns(s, name, declared_kw, is_warned):
    enroll(s, name, subscribed_load_kw=declared_kw)
    r = yield
    assert ("declared_value_small" in warnings(r, name)) == is_warned


@case.each({"agrees": (600, False), "differs": (1001, True)})
def test_a_status_that_differs_from_nyisos_warns(s, name, declared_kw, is_warned):
    enroll(s, name, subscribed_load_kw=declared_kw, nyiso_status="accepted")
    r = yield
    assert ("status_differs" in warnings(r, name)) == is_warned


# The home has nobody's enrollment before Winter 2011-2012.
@case.each(
    {
        "arrived": (None, 0.5, {"history_assumed"}),
        "arrived-old": ("yes", 0.5, set()),
        "arrived-new": ("no", 0.8, {"posted_value_unused"}),
    }
)
def test_a_rip_with_only_posted_factors(s, name, has_history, factor, warned):
    enroll(s, name, "2011-11", has_history=has_history)
    for level, posted in (("aggregation", 0.5), ("rip", 0.8)):
        s.add("posted_factors", capability_period="Winter 2011-2012", level=level, id=name, factor=posted)
    r = yield
    assert r.one("resource_ucap", resource_id=name, month="2011-11")["ucap_kw"] == 600 * factor
    assert warnings(r, name) - {"sales_missing", "statement_incomplete"} == warned


@case
def test_a_member_said_to_be_new_is_left_out_of_the_aggregations_factor(s):
    take_test(s, "mixed")
    take_test(s, "mixed-new", 39, rip="elsewhere")
    enroll(s, "mixed")
    enroll(s, "mixed-new", rip="mixed", aggregation_id="mixed", has_history="no")
    r = yield
    assert offer(r, "mixed") == 0.6  # both take 0.5: the aggregation's factor, and the RIP's


@case.each({"nobody-knows": ("2013-11", None), "said-to-be-old": (NOW, "yes")})
def test_a_factor_of_one_for_want_of_any_warns(s, name, month, has_history):
    enroll(s, name, month, has_history=has_history)
    r = yield
    assert r.one("resource_ucap", resource_id=name, month=month)["factor"] == 1
    assert "factor_assumed" in warnings(r, name)


@case.each({"A": (True,), "B": (False,)})
def test_computed_peak_hours_warn_in_a_zone_that_had_calls(s, zone, had_calls):
    for load_zone in "ABCDEFGHIJK":
        s.add("zone_load", hour="2015-07-01 15:00", zone=load_zone, mw=100)
    if had_calls:
        s.event("2015", "2015-07-02 14:00", "2015-07-02 18:00", "tdrp", zone)
    enroll(s, f"in-{zone}", "2016-05", zone=zone, acl_kw=None)
    enroll(s, f"rejected-in-{zone}", "2016-05", zone=zone, acl_kw=None, subscribed_generation_kw=1)
    provisional = {"acl_kw": None, "provisional_acl_kw": 900, "meter_installed_on": "2015-05-01"}
    enroll(s, f"verified-in-{zone}", "2015-05", zone=zone, **provisional)
    r = yield
    warned = column(r, "findings", "aggregation_id", code="peak_hours_estimated", subject=f"zone {zone}, Summer 2015")
    assert set(warned) == {f"{name}-{zone}" for name in ("in", "rejected-in", "verified-in") if had_calls}


HOUR = {"hour": "2020-12-01 14:00", "kw": 1}


@case.each(
    {
        "adjustments": ("resource_id", HOUR | {"program": "TO"}),
        "day_ahead_schedules": ("resource_id", HOUR | {"program": "DADRP"}),
        "load_changes": ("resource_id", {"kind": "load", "starts_on": "2020-12-01", "kw": 1}),
        "aggregation_moves": ("resource_id", {"month": NOW, "aggregation_id": "known-aggregation_moves"}),
        "resource_sales": ("resource_id", {"month": NOW, "kw": 1}),
        "strike_prices": ("aggregation_id", {"month": "2020-12", "price": 1}),
    }
)
def test_a_row_that_names_nothing_known_is_a_finding(s, kind, id_column, row):
    enroll(s, f"known-{kind}")
    for name in (f"known-{kind}", f"stray-{kind}"):
        s.add(kind, **{id_column: name}, **row)
    r = yield
    assert "row_unmatched" not in warnings(r, f"known-{kind}")
    assert warnings(r, f"stray-{kind}") == {"row_unmatched"}


@case.each({"repeats": (0, []), "overrules": (1, ["enrollments", "meter"])})
def test_a_row_that_another_file_replaces_is_a_finding(s, name, change_kw, kinds):
    for file, kw in (("first.csv", 600), ("second.csv", 600 + change_kw)):
        s.enroll(name, NOW, file, acl_kw=1000, subscribed_load_kw=kw)
        s.meter(name, ["2020-12-01 14:00"], kw, file=file)
    r = yield
    details = sorted(column(r, "findings", "detail", code="row_overruled", subject=name))
    assert [detail.split(",")[0] for detail in details] == [f"{kind}/first.csv" for kind in kinds]


@case
def test_a_supplied_value_that_reaches_nothing_is_a_finding(s):
    s.add("calendar", milestone="response_deadline", subject="no-such-event", closes_at="2021-01-01 17:00")
    s.add("calendar", milestone="certification", subject=NOW, closes_at="2020-10-21 17:00")
    s.add("parameters", name="cbl_tolerance_kw", value=1, effective_from="2020-11-02", effective_to="2020-11-30")
    s.add("parameters", name="offer_swing_fraction", value=0.25, effective_from="2020-11-01")
    s.add("posted_factors", capability_period=WINTER, level="rip", id="no-such-rip", factor=0.5)
    s.post_peak_hours("C", ["2029-07-01 14:00"])
    r = yield
    assert set(column(r, "findings", "subject", code="posted_value_unused")) == {
        "response_deadline no-such-event",
        "cbl_tolerance_kw",
        "no-such-rip",
        "zone C",
        "arrived-new",
    }
