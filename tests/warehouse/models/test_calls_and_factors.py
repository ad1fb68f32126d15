"""Who is called, how they perform, and the UCAP that follows (ICAP Manual 4.12.2, 4.12.4).

Events reach everyone in a zone, so cases that compute factors each have a zone or a year of their own.
"""

import random
from statistics import mean

import pytest
from rule_cases import Cases, column, decide, respond
from support.scenario import Scenario, forty_hours, hours

case = Cases()
MAY, JULY, AUGUST, SEPTEMBER, OCTOBER = "2021-05", "2021-07", "2021-08", "2021-09", "2021-10"
EDRP = {"program": "EDRP", "aggregation_id": None}
SUMMER = {"capability_period": "Summer 2021"}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("factors"))
    s.event("scr", "2021-07-06 14:00", "2021-07-06 15:00", zones="A", programs="SCR")
    s.event("edrp", "2021-07-07 14:00", "2021-07-07 15:00", zones="A", programs="EDRP")
    s.event("pocket", "2021-07-08 14:00", "2021-07-08 15:00", "tdrp", "A", "SCR", sub_load_pockets="A1 A2")
    s.event("first", "2021-08-26 14:00", "2021-08-26 15:00", "test_1", "C", "SCR")  # a Thursday
    s.event("second", "2021-10-14 14:00", "2021-10-14 15:00", "test_2", "C", "SCR")
    s.event("one-hour", "2021-07-06 14:00", "2021-07-06 15:00", zones="D")
    s.event("six-hours", "2021-08-03 12:00", "2021-08-03 18:00", zones="D")
    return case.build(s, "2022-02-01 00:00")


def enroll(s, name, month, zone, declared_kw=100, **fields):
    s.enroll(name, month, zone=zone, subscribed_load_kw=declared_kw, **({"acl_kw": 1000} | fields))


def perform(s, event_id, name, first_hour, reductions):
    respond(s, event_id, name, hours(first_hour, len(reductions)), [1000 - kw for kw in reductions])


def calls(r, name):
    return {row["event_id"]: (row["program"], row["is_required"]) for row in r.rows("calls", resource_id=name)}


AS_SCR, AS_EDRP = {"scr": ("SCR", True)}, {"edrp": ("EDRP", False)}


@case.each(
    {
        "no-sales-row": ({}, {}, AS_SCR),
        "sold": ({}, {"strip": 0, "spot": 0.1}, AS_SCR),
        "unsold": ({}, {"strip": 0, "spot": 0}, AS_EDRP),
        "edrp": (EDRP, {}, AS_EDRP),
        "declares-nothing": ({"declared_kw": 0}, {}, {"scr": ("SCR", False)}),
        "rejected": ({"declared_kw": 1001}, {}, {}),
        "other-zone": ({"zone": "K"}, {}, {}),
        "later-month": ({"month": AUGUST}, {}, {}),
        "in-pocket": ({"sub_load_pocket": "A2"}, {}, AS_SCR | {"pocket": ("SCR", False)}),
        "other-pocket": ({"sub_load_pocket": "A3"}, {}, AS_SCR),
        "edrp-in-pocket": (EDRP | {"sub_load_pocket": "A1"}, {}, AS_EDRP | {"pocket": ("EDRP", False)}),
        "unsold-in-pocket": ({"sub_load_pocket": "A1"}, {"spot": 0}, AS_EDRP | {"pocket": ("EDRP", False)}),
    }
)
def test_who_an_event_calls(s, name, fields, sales, expected):
    enroll(s, name, **({"month": JULY, "zone": "A"} | fields))
    for auction, mw in sales.items():
        s.add("sales", month=JULY, aggregation_id=name, auction=auction, mw=mw)
    r = yield
    assert calls(r, name) == expected
    required = [event_id for event_id, (_, is_required) in expected.items() if is_required]
    assert column(r, "performance_hours", "event_id", resource_id=name) == required


# July's spot results are on 29 June, and 5 July is a holiday.
@case.each({"partial": ("2021-07-07 17:00", AS_EDRP), "partial-late": ("2021-07-07 17:00:01", AS_SCR)})
def test_partial_sales(s, name, submitted_at, expected):
    s.add("sales", month=JULY, aggregation_id=name, auction="spot", mw=0.05)
    for member, kw in [("given", 50), ("zero", 0), ("omitted", None)]:
        enroll(s, f"{name}-{member}", JULY, "A", aggregation_id=name)
        if kw is not None:
            s.add("resource_sales", month=JULY, resource_id=f"{name}-{member}", kw=kw, submitted_at=submitted_at)
    r = yield
    assert [calls(r, f"{name}-{member}") for member in ("given", "zero", "omitted")] == [AS_SCR, expected, expected]


def shutdown(kw, declared_kw=500):
    return {"shutdown_kw": kw, "declared_kw": declared_kw}


# name: (rows by effective month, the month whose values each test uses)
FIRST, BOTH = {"first": AUGUST}, {"first": AUGUST, "second": OCTOBER}
TESTS = {
    "steady": ({MAY: {}}, FIRST),
    "edrp-untested": ({MAY: EDRP}, {}),
    "highest-so-far": ({MAY: {"declared_kw": 200}, JULY: {}, SEPTEMBER: {"declared_kw": 300}}, FIRST),
    "left": ({MAY: {}, JULY: {"status": "separated"}}, {"first": "2021-06"}),
    "four-days-before": ({OCTOBER: {"submitted_at": "2021-08-20 16:00"}}, {"first": OCTOBER}),
    "three-days-before": ({OCTOBER: {"submitted_at": "2021-08-23 08:00"}}, {"second": OCTOBER}),
    # September's enrollment closed on 5 August, and October's on 7 September.
    "undated-in-time": ({SEPTEMBER: {}, OCTOBER: {"declared_kw": 200}}, {"first": SEPTEMBER}),
    "undated-too-late": ({OCTOBER: {}}, {"second": OCTOBER}),
    "raised": ({MAY: {}, OCTOBER: {"incremental_kw": 300, "declared_kw": 101}}, BOTH),
    "not-raised": ({MAY: {}, OCTOBER: {"incremental_kw": 300}}, FIRST),
    "raised-before": ({MAY: {}, AUGUST: {"incremental_kw": 300, "declared_kw": 101}}, FIRST),
    "shut-down": ({MAY: shutdown(0), OCTOBER: shutdown(300, 201)}, BOTH),
    "fell-as-much": ({MAY: shutdown(0), OCTOBER: shutdown(300, 200)}, FIRST),
    "fell-to-zero": ({MAY: shutdown(0), OCTOBER: shutdown(600, 0)}, FIRST),
    "fell-before-the-test": ({MAY: shutdown(0), JULY: shutdown(400, 300), OCTOBER: shutdown(600, 300)}, BOTH),
    "same-shutdown": ({MAY: shutdown(300)}, FIRST),
    "changed-shutdown": ({MAY: shutdown(300), OCTOBER: shutdown(400)}, BOTH),
    "ended-shutdown": ({MAY: shutdown(300), OCTOBER: shutdown(0)}, FIRST),
}


@case.each(TESTS)
def test_who_the_tests_call(s, name, rows, expected):
    for month, fields in rows.items():
        enroll(s, name, month, "C", **fields)
    s.add("sales", month=AUGUST, aggregation_id=name, auction="spot", mw=0)
    r = yield
    found = r.rows("calls", resource_id=name)
    assert {row["event_id"]: row["enrollment_month"] for row in found} == expected
    assert all(row["is_required"] for row in found)


@case.each({"over-by-the-test": ("2021-10-13", ["first"]), "on-at-the-test": ("2021-10-14", ["first", "second"])})
def test_a_shutdown_that_has_ended_is_excused(s, name, ends_on, expected):
    enroll(s, name, MAY, "C")
    enroll(s, name, SEPTEMBER, "C", shutdown_kw=300)
    s.add("load_changes", resource_id=name, kind="status", starts_on="2021-09-01", ends_on=ends_on, kw=300)
    r = yield
    assert list(calls(r, name)) == expected


@case
def test_a_resource_that_changed_zone_owes_one_second_test_in_its_last_zone(s):
    enroll(s, "rezoned", SEPTEMBER, "B")
    enroll(s, "rezoned", OCTOBER, "C", aggregation_id="rezoned-c")
    decide(s, "2021-09-10 12:00", "approve", "rezoned", "zone changed from B to C", OCTOBER)
    s.event("second-in-b", *hours("2021-10-13 14:00", 2), "test_2", "B")
    r = yield
    assert column(r, "second_test_duties", "event_id", resource_id="rezoned") == ["second"]


@case
def test_a_second_test_duty_shows_before_the_test_is_called(s):
    enroll(s, "waiting", "2022-01", "C")
    r = yield
    duty = r.one("second_test_duties", resource_id="waiting")
    assert (duty["event_id"], duty["enrollment_month"]) == (None, "2022-04")
    assert calls(r, "waiting") == {}


# name: (start, end, advisory on the day before, activation, mandatory hours)
@case.each(
    {
        "no-notices": ("12:00", "15:00", None, None, [12, 13, 14]),
        "part-hours": ("12:01", "14:59", None, None, [13]),
        "just-in-time": ("12:00", "15:00", "15:00", "10:00", [12, 13, 14]),
        "late-activation": ("12:00", "15:00", "15:00", "10:00:01", [13, 14]),
        "21-hours": ("10:00", "14:00", "14:30", "06:00", [12, 13]),
        "24-hours": ("12:00", "18:00", "15:00:01", "06:00", [16, 17]),
        "no-advisory": ("12:00", "15:00", None, "06:00", []),
        "no-activation": ("12:00", "15:00", "09:00", None, []),
    }
)
def test_mandatory_hours(s, name, start, end, advisory, activation, expected):
    notices = {
        "advisory_at": advisory and f"2021-07-19 {advisory}",
        "activation_at": activation and f"2021-07-20 {activation}",
    }
    s.event(name, f"2021-07-20 {start}", f"2021-07-20 {end}", zones="B", **notices)
    r = yield
    found = column(r, "event_hours", "hour", event_id=name, is_mandatory=True)
    assert found == [f"2021-07-20 {hour}:00" for hour in expected]


TYPE_G = {"response_type": "G", "declared_kw": 0, "subscribed_generation_kw": 100}


@case.each(
    {
        "metered": ({}, {"net": 940}, None, 60),
        "reported": ({}, {"net": 940}, (920, None), 80),
        "nothing-read": ({}, {}, None, 0),
        "above-acl": ({}, {"net": 1100}, None, 0),
        "exporting": ({}, {"net": -50}, None, 1000),
        "net-acl": ({"shutdown_kw": 300}, {"net": 650}, None, 50),
        "g-metered": (TYPE_G, {"net": 100, "generator": 70}, None, 70),
        "g-reported": (TYPE_G, {"generator": 70}, (None, 90), 90),
        "b-metered": ({"response_type": "B"}, {"load": 980, "generator": 70}, None, 90),
        "b-reported": ({"response_type": "B"}, {"net": 0}, (990, 30), 40),
    }
)
def test_capacity_reduction(s, name, fields, channels, response, reduction_kw):
    enroll(s, name, JULY, "D", **fields)
    for channel, kw in channels.items():
        s.meter(name, ["2021-07-06 14:00"], kw, channel)
    if response:
        respond(s, "one-hour", name, ["2021-07-06 14:00"], response[:1], generator_kw=response[1])
    r = yield
    hour = r.one("performance_hours", event_id="one-hour", resource_id=name)
    assert (hour["reduction_kw"], hour["is_missing"]) == (reduction_kw, not channels)


@case.each(
    {
        "by-adjusted": ([900, 0, 90, 90, 90, 90], 14),
        "then-by-raw": ([100, 100, 100, 100, 150, 100], 13),
        "then-earliest": ([50] * 6, 12),
    }
)
def test_the_best_four_consecutive_hours(s, name, reductions, first):
    enroll(s, name, AUGUST, "D")
    perform(s, "six-hours", name, "2021-08-03 12:00", reductions)
    r = yield
    assert column(r, "performance_hours", "hour", resource_id=name, is_counted=True) == hours(
        f"2021-08-03 {first}:00", 4
    )


@case
def test_a_verified_acl_applies_to_its_own_months_only(s):
    s.post_peak_hours("G", forty_hours("2021-07-10") + forty_hours("2021-10-10"), "month")
    s.post_peak_hours("G", forty_hours("2021-07-10"))
    enroll(s, "grown", MAY, "G")
    enroll(s, "grown", OCTOBER, "G", incremental_kw=300)
    enroll(s, "forecast", MAY, "G", acl_kw=None, provisional_acl_kw=800, meter_installed_on="2021-05-01")
    s.meter("grown", forty_hours("2021-10-10"), 1200)
    s.meter("forecast", forty_hours("2021-07-10"), 700)
    for day in ("2021-09-01", "2021-10-01"):
        s.event(day, *hours(f"{day} 14:00", 2), zones="G")
    r = yield
    assert column(r, "calls", "applicable_acl_kw", resource_id="grown") == [1000, 1200]
    assert column(r, "calls", "applicable_acl_kw", resource_id="forecast") == [700, 700]


@case
def test_only_the_first_test_is_raised_to_the_periods_best_mandatory_hour(s):
    s.post_peak_hours("H", forty_hours("2021-10-01"), "month")
    enroll(s, "rescued", MAY, "H")
    enroll(s, "rescued", OCTOBER, "H", 200, incremental_kw=300)
    s.event("h-first", *hours("2021-08-26 14:00", 2), "test_1", "H")
    s.event("h-event", "2021-09-09 13:30", "2021-09-09 16:00", zones="H")
    s.event("h-second", *hours("2021-10-14 14:00", 2), "test_2", "H")
    perform(s, "h-event", "rescued", "2021-09-09 13:00", [500, 40, 80])
    r = yield
    assert column(r, "performance_hours", "reduction_kw", resource_id="rescued") == [80, 40, 80, 0]


@case
def test_factors_come_from_the_prior_like_period_and_the_one_before(s):
    for month, reduction_kw in {"2019-10": 10, "2020-04": 50, "2020-10": 150, "2021-04": 20}.items():
        enroll(s, "veteran", month, "F")
        s.event(month, *hours(f"{month}-07 14:00", 2), zones="F")
        perform(s, month, "veteran", f"{month}-07 14:00", [reduction_kw])
    enroll(s, "veteran", MAY, "F")
    r = yield
    factors = r.one("resource_factors", resource_id="veteran", **SUMMER)
    assert (factors["raw_factor"], factors["factor"]) == ((0.5 + 1.5) / 2, (0.5 + 1) / 2)
    assert r.one("resource_ucap", resource_id="veteran", month=MAY)["factor"] == (0.5 + 1) / 2


@case.each({"2019-10": ["rip"], "2020-04": ["aggregation"], "2020-10": ["aggregation"], "2021-04": ["rip"]})
def test_which_periods_are_history(s, month, basis):
    for enrolled in (month, MAY):
        enroll(s, f"since-{month}", enrolled, "K")
    r = yield
    assert r.one("resource_ucap", resource_id=f"since-{month}", month=MAY)["factor_basis"] == basis


@case
def test_an_aggregations_factor_follows_this_months_members(s):
    s.event("i-event", *hours("2020-07-07 14:00", 2), zones="I")
    for name, declared_kw, reduction_kw in [("strong", 100, 200), ("weak", 300, 60)]:
        enroll(s, name, "2020-07", "I", declared_kw)
        perform(s, "i-event", name, "2020-07-07 14:00", [reduction_kw])
        enroll(s, name, MAY, "I")
    enroll(s, "not-required", "2020-08", "I")
    enroll(s, "not-required", MAY, "I", aggregation_id="weak")
    s.add("aggregation_moves", month="2021-06", resource_id="strong", aggregation_id="weak")
    r = yield
    assert column(r, "aggregation_factors", "factor", aggregation_id="weak", month=MAY) == [60 / 300]
    assert column(r, "aggregation_factors", "factor", aggregation_id="strong", month=MAY) == [1]
    assert column(r, "aggregation_factors", "factor", aggregation_id="weak", month="2021-06") == [260 / 400]


def best_four(raw):
    windows = [raw[first : first + 4] for first in range(len(raw) - 3)]
    return max(windows, key=lambda window: (sum(min(factor, 1) for factor in window), sum(window)))


@case
def test_random_factors_match_plain_arithmetic_at_any_scale(s):
    chance = random.Random(4)
    s.event("random", "2020-07-21 12:00", "2020-07-21 19:00", zones="E")
    # Declared values are powers of two, so that ties between windows are exact.
    drawn = [(2 ** chance.randint(4, 6), [chance.randint(0, 70) for _ in range(7)]) for _ in range(12)]
    for scale in (1, 10):
        for number, (declared_kw, reductions) in chance.sample(list(enumerate(drawn)), 12):
            name, group = f"random-{scale}-{number}", f"random-{scale}-group-{number // 3}"
            for month in ("2020-07", OCTOBER):
                enroll(s, name, month, "E", declared_kw * scale, rip=f"random-{scale}", aggregation_id=group)
            perform(s, "random", name, "2020-07-21 12:00", [kw * scale for kw in reductions])
    r = yield
    for scale in (1, 10):
        performed_kw = 0
        for number, (declared_kw, reductions) in enumerate(drawn):
            best = best_four([kw / declared_kw for kw in reductions])
            found = r.one("resource_factors", resource_id=f"random-{scale}-{number}", **SUMMER)
            assert (found["raw_factor"], found["factor"]) == pytest.approx((mean(best), mean(min(f, 1) for f in best)))
            performed_kw += declared_kw * mean(best)
        found = r.one("rip_factors", rip=f"random-{scale}", **SUMMER)
        assert found["raw_factor"] == pytest.approx(performed_kw / sum(kw for kw, _ in drawn))
        for group in range(4):
            declared, reductions = zip(*drawn[group * 3 : group * 3 + 3], strict=True)
            best = best_four([sum(hour) / sum(declared) for hour in zip(*reductions, strict=True)])
            found = r.one("aggregation_ucap", aggregation_id=f"random-{scale}-group-{group}", month=OCTOBER)
            assert found["ucap_kw"] == pytest.approx(sum(declared) * scale * 0.9 * mean(min(f, 1) for f in best))


def applied(r, name, month):
    row = r.one("resource_ucap", resource_id=name, month=month)
    return pytest.approx(row["factor"]), row["factor_basis"]


@case
def test_a_new_resource_takes_its_rips_factor_else_the_programs_else_one(s):
    s.event("2015", *hours("2015-07-07 14:00", 2))
    enroll(s, "poached", "2015-05", "J", 300, rip="Former")
    enroll(s, "poached", "2015-07", "J", 100, rip="Last", aggregation_id="last")
    enroll(s, "eager", "2015-05", "J", 100, rip="Eager")
    perform(s, "2015", "poached", "2015-07-07 14:00", [40])
    perform(s, "2015", "eager", "2015-07-07 14:00", [150])
    for rip in ("Former", "Last", "Eager"):
        enroll(s, f"new-{rip}", "2016-05", "J", rip=rip)
    r = yield
    assert applied(r, "eager", "2015-05") == (1, "none")
    assert applied(r, "new-Last", "2016-05") == (0.4, "rip")
    assert applied(r, "new-Eager", "2016-05") == (1, "rip")
    assert applied(r, "new-Former", "2016-05") == ((300 * 0.4 + 100 * 1.5) / 400, "program")


@case
def test_posted_factors_win_and_a_months_wins_over_the_periods(s):
    for name, month, rip in [
        ("old", "2012-10", "P"),
        ("old", "2013-05", "P"),
        ("p", "2013-05", "P"),
        ("q", "2013-05", "Q"),
    ]:
        enroll(s, f"posted-{name}", month, "J", rip=rip)
    for level, subject, factor in [("aggregation", "posted-old", 0.8), ("rip", "P", 0.7), ("program", None, 0.6)]:
        posted = {"capability_period": "Summer 2013", "level": level, "id": subject}
        s.add("posted_factors", factor=factor, **posted)
        s.add("posted_factors", factor=factor / 2, month="2013-06", **posted)
    r = yield
    for name, factor in [("posted-old", 0.8), ("posted-p", 0.7), ("posted-q", 0.6)]:
        found = column(r, "resource_ucap", "factor", resource_id=name, capability_period="Summer 2013")
        assert found == [factor, factor / 2, *[factor] * 4]


@case
def test_the_loss_factor_is_that_of_the_months_first_day(s):
    enroll(s, "lossy", "2011-05", "J", voltage_level="low")
    for day, factor in {"2011-06-01": 0.04, "2011-07-02": 0.02}.items():
        s.add("loss_factors", transmission_owner="TO", voltage_level="low", effective_from=day, loss_factor=factor)
    enroll(s, "lossless", "2011-05", "J", aggregation_id="lossy")
    r = yield
    assert column(r, "resource_ucap", "icap_kw", resource_id="lossy") == pytest.approx([None, 104, 104, 102, 102, 102])
    assert column(r, "aggregation_ucap", "offer_mw", aggregation_id="lossy")[:2] == [None, 0.2]


@case.each(
    {
        "april-2021": ("2021-04", "K", 1),
        "may-2021": (MAY, "K", 0.9),
        "april-2024": ("2024-04", "J", 0.9),
        "may-2024": ("2024-05", "J", None),
        "may-2025": ("2025-05", "F", None),
    }
)
def test_shipped_accreditation(s, name, month, zone, factor):
    enroll(s, name, month, zone)
    r = yield
    row = r.one("resource_ucap", resource_id=name, month=month)
    assert row["accreditation_factor"] == factor
    assert row["ucap_kw"] == (factor and pytest.approx(100 * factor * row["factor"]))


@case
def test_parameters_win_for_their_dates_and_locality(s):
    dates = {"effective_from": "2025-07-01", "effective_to": "2025-08-31"}
    s.add("parameters", name="accreditation_factor", value=0.6, locality="NYC", **dates)
    s.add("parameters", name="accreditation_factor", value=0.5, **dates)
    s.add("parameters", name="offer_step_kw", value=10, **dates)
    for zone in "JK":
        enroll(s, f"supplied-{zone}", "2025-06", zone)
    r = yield
    city, island = (column(r, "resource_ucap", "accreditation_factor", resource_id=f"supplied-{z}") for z in "JK")
    assert (city[:4], island[:4]) == ([None, 0.6, 0.6, None], [None, 0.5, 0.5, None])
    assert column(r, "aggregation_ucap", "offer_mw", aggregation_id="supplied-J")[:4] == [None, 0.06, 0.06, None]


@case
def test_an_accreditation_factor_ends_with_its_capability_year(s):
    s.add("parameters", name="accreditation_factor", value=0.7, locality="GHI", effective_from="2026-11-01")
    for month in ("2027-04", "2027-05"):
        enroll(s, "yearly", month, "G")
    r = yield
    assert column(r, "resource_ucap", "accreditation_factor", resource_id="yearly")[:2] == [0.7, None]


@case.each(
    {
        "under-a-step": ([99.9], 0),
        "a-watt-short": ([299.999], 0.2),
        "rounds-up-to-a-step": ([299.9996], 0.3),
        "summed-before-rounding": ([99.9, 100.05, 100.05], 0.3),
    }
)
def test_offer_rounding(s, name, declared, offer_mw):
    for number, kw in enumerate(declared):
        enroll(s, f"{name}-{number}", "2011-10", "J", kw, aggregation_id=name)
    r = yield
    assert r.one("aggregation_ucap", aggregation_id=name)["offer_mw"] == offer_mw


@case
def test_installed_capacity_equivalent_and_spot_only_ucap(s):
    enroll(s, "equivalent", OCTOBER, "K", 800, rip="E", aggregation_id="equivalent")
    enroll(s, "mitigated", OCTOBER, "K", 200, rip="E", aggregation_id="equivalent", spot_only=True)
    s.add("posted_factors", level="rip", id="E", factor=0.8, **SUMMER)
    s.add("sales", month=OCTOBER, aggregation_id="equivalent", auction="spot", mw=0.36)
    r = yield
    sale = r.one("installed_capacity_equivalents", aggregation_id="equivalent")
    assert sale["installed_capacity_equivalent_mw"] == pytest.approx(0.36 / (0.8 * 0.9))
    offer = r.one("aggregation_ucap", aggregation_id="equivalent")
    assert (offer["spot_only_ucap_kw"], offer["acl_kw"]) == pytest.approx((200 * 0.9 * 0.8, 2000))
