"""Notices by program, zone and pocket; changes of RIP between the tests; and sales that come in pieces."""

import pytest
from rule_cases import Cases, column, respond
from support.command import SHARED, needs_shared, read_csv
from support.scenario import Scenario, hours

case = Cases()
NOVEMBER, JANUARY, APRIL = "2018-11", "2019-01", "2019-04"
SITES = {
    "g-scr": {"zone": "G"},
    "g-edrp": {"zone": "G", "program": "EDRP", "aggregation_id": None},
    "h-scr": {"zone": "H"},
    "j1": {"sub_load_pocket": "J1"},
    "j2": {"sub_load_pocket": "J2"},
}
REAL_CALLS = SHARED / "data/nyiso"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("notices"))
    for name, fields in SITES.items():
        enroll(s, name, **fields)
    s.event("first", *hours("2019-02-26 16:00", 2), "test_1", "A")
    s.event("second", *hours("2019-04-09 16:00", 2), "test_2", "A")
    s.event("in-b", "2019-01-30 14:00", "2019-01-30 18:00", zones="B")
    if REAL_CALLS.is_dir():
        for row in read_csv((REAL_CALLS / "calls_2020_2026_notices.csv").read_text()):
            s.add("notices", "real.csv", **row)
    return case.build(s, "2026-03-01 00:00")


def enroll(s, name, month=NOVEMBER, **fields):
    s.enroll(name, month, **({"rip": name, "acl_kw": 2000, "subscribed_load_kw": 1000} | fields))


def notice(kind, sent_at, start=None, /, end=None, **where):
    return kind, sent_at, start, end, where


ADVISED, ACTIVATED = notice("advisory", -14, 14, 18, zones="G H"), notice("activation", 10, 14, 18, zones="G H")
ALL_DAY, TDRP = (range(14, 18), range(14, 18)), {"kind": "tdrp", "zones": "J"}
EVERYONE = dict.fromkeys(["g-scr", "g-edrp", "h-scr"], ALL_DAY)
# name: (notices with their hours of the day, each called site's event hours and mandatory hours)
NOTICES = {
    "advised-only": ([ADVISED], {}),
    "advised-and-activated": ([ADVISED, notice("activation", 10)], EVERYONE),
    "one-zone-activated": ([ADVISED, notice("activation", 10, zones="H")], {"h-scr": ALL_DAY}),
    "own-hours-in-one-minute": (
        [ADVISED, notice("activation", 10, zones="G"), notice("activation", 10, 15, 20, zones="H")],
        EVERYONE | {"h-scr": (range(15, 20), range(15, 20))},
    ),
    "one-zone-activated-late": (
        [ADVISED, notice("activation", 10, zones="G"), notice("activation", 14, zones="H")],
        EVERYONE | {"h-scr": (range(14, 18), range(16, 18))},
    ),
    "one-program-extended": (
        [ADVISED, ACTIVATED, notice("extension", 17, 18, 20, programs="EDRP")],
        EVERYONE | {"g-edrp": (range(14, 20), range(14, 20))},
    ),
    "one-zone-cancelled": ([ADVISED, ACTIVATED, notice("cancellation", 11, zones="G")], {"h-scr": ALL_DAY}),
    "cancelled-under-way": (
        [ADVISED, ACTIVATED, notice("cancellation", 16, zones="H")],
        EVERYONE | {"h-scr": (range(14, 16), range(14, 16))},
    ),
    "cancelled-afterwards": ([ADVISED, ACTIVATED, notice("cancellation", 19)], EVERYONE),
    "one-advisory-cancelled": (
        [ADVISED, notice("cancellation", -4, zones="H"), ACTIVATED],
        EVERYONE | {"h-scr": (range(14, 18), [])},
    ),
    "ended-early": (
        [ADVISED, ACTIVATED, notice("termination", 15, end=17, zones="H")],
        EVERYONE | {"h-scr": (range(14, 17), range(14, 17))},
    ),
    "ended-late": ([ADVISED, ACTIVATED, notice("termination", 19)], EVERYONE),
    "the-rest-activated": (
        [ADVISED, notice("cancellation", -4, zones="G"), notice("activation", 10)],
        {"h-scr": ALL_DAY},
    ),
    "the-rest-extended": (
        [ADVISED, ACTIVATED, notice("termination", 15, zones="G"), notice("extension", 17, end=19)],
        {"g-scr": ([14], [14]), "g-edrp": ([14], [14]), "h-scr": (range(14, 19), range(14, 19))},
    ),
    "activated-again": (
        [ADVISED, ACTIVATED, notice("activation", 15, 17, 20, zones="H")],
        EVERYONE | {"h-scr": (range(14, 20), range(14, 20))},
    ),
    "one-pocket": (
        [notice("activation", 10, 14, 18, programs="EDRP", sub_load_pockets="J1", **TDRP)],
        {"j1": (range(14, 18), [])},
    ),
    "one-pocket-ended": (
        [notice("activation", 10, 14, 18, **TDRP), notice("termination", 15, sub_load_pockets="J2")],
        {"j1": (range(14, 18), []), "j2": ([14], [])},
    ),
}


@case.each(NOTICES)
def test_a_notice_changes_the_call_only_where_it_says(s, name, notices, expected):
    clock = hours("2018-12-01 00:00", 24 * 40)[24 * 2 * list(NOTICES).index(name) :]
    for kind, *moments, where in notices:
        sent_at, start, end = (None if hour is None else clock[24 + hour] for hour in moments)
        s.add("notices", event_id=name, notice=kind, sent_at=sent_at, start=start, end=end, **where)
    r = yield
    found = r.query(
        """select resource_id, list(hour(hour) order by hour) as touched,
            coalesce(list(hour(hour) order by hour) filter (is_mandatory), []) as mandatory
        from calls join event_hours using (event_id, schedule_no) where event_id = ? group by all""",
        [name],
    )
    assert {row["resource_id"]: (row["touched"], row["mandatory"]) for row in found} == {
        site: (list(touched), list(mandatory)) for site, (touched, mandatory) in expected.items()
    }


@case
def test_notices_that_cannot_be_followed_are_named(s):
    s.add("notices", event_id="typo", notice="termination", sent_at="2019-01-02 15:00")
    for sent_at, start, end in (("08:00", "10:00", "12:00"), ("15:00", "17:00", "20:00")):
        times = {"sent_at": sent_at, "start": start, "end": end}
        s.add(
            "notices",
            event_id="twice",
            notice="activation",
            zones="C",
            **{k: f"2019-01-03 {v}" for k, v in times.items()},
        )
    r = yield
    assert "changes no call" in r.one("unmatched_rows", subject="typo")["detail"]
    assert set(column(r, "unmatched_rows", "subject")) & set(NOTICES) == {"cancelled-afterwards"}
    assert set(column(r, "event_areas", "event_id", has_earlier_hours=True)) == {"twice"}


@needs_shared
def test_nyisos_real_notices_give_its_calls(results):
    expected = read_csv((REAL_CALLS / "calls_2020_2026_events.csv").read_text())
    found = results.query("""
        select event_id, kind, array_to_string(list_reverse(programs), ' ') as programs,
            array_to_string(zones, ' ') as zones, array_to_string(sub_load_pockets, ' ') as sub_load_pockets,
            starts_at as start, ends_at as "end", advisory_at, activation_at
        from events where month > '2020' order by starts_at""")
    assert len(expected) == 29
    assert [{name: value or "" for name, value in row.items()} for row in found] == expected


@case
def test_each_zones_baseline_and_payment_follow_its_own_hours(s):
    for zone, first in (("D", 13), ("E", 15)):
        enroll(s, f"metered-{zone}", zone=zone)
        start, end = f"2019-03-20 {first}:00", f"2019-03-20 {first + 4}:00"
        s.add(
            "notices",
            event_id="apart",
            notice="activation",
            sent_at="2019-03-20 09:00",
            zones=zone,
            start=start,
            end=end,
        )
        for day in range(11, 16):
            s.meter(f"metered-{zone}", hours(f"2019-03-{day} 13:00", 6), [1300, 1400, 1500, 1600, 1700, 1800])
        s.meter(f"metered-{zone}", hours("2019-03-20 13:00", 6), 1000)
    r = yield
    assert column(r, "cbl", "reduction_kw", resource_id="metered-D") == [300, 400, 500, 600]
    assert column(r, "cbl", "reduction_kw", resource_id="metered-E") == [500, 600, 700, 800]


@case
def test_a_guarantee_is_for_each_calendar_day(s):
    enroll(s, "midnight", zone="F")
    s.add("strike_prices", aggregation_id="midnight", month=NOVEMBER, price=300)
    night = hours("2019-01-21 23:00", 4)
    s.event("night", night[0], "2019-01-22 03:00", zones="F")
    respond(s, "night", "midnight", night, [1000] * 4, cbl_kw=2000)
    for hour, price in zip(night, [900, 100, 100, 250], strict=True):
        s.add("lbmp", hour=hour, zone="F", price=price)
    r = yield
    assert r.one("energy_payments", resource_id="midnight")["guarantee_usd"] == 0 + (200 + 200 + 50)


@case.each({"retested": (1100, ["second"], 0.9), "not-retested": (None, ["first"], 0.2)})
def test_a_second_test_for_a_new_rip_replaces_the_first(s, name, metered_kw, counted, factor):
    enroll(s, name, zone="A")
    for month in (APRIL, "2019-11"):
        enroll(s, name, month, zone="A", rip=f"{name}-new", aggregation_id=f"{name}-new")
    respond(s, "first", name, ["2019-02-26 16:00"], [1800])
    if metered_kw:
        respond(s, "second", name, ["2019-04-09 16:00"], [metered_kw])
    r = yield
    assert column(r, "performance_hours", "event_id", resource_id=name) == counted
    assert r.one("resource_factors", resource_id=name)["factor"] == factor


@case.each({"blank-increase": ({"incremental_kw": 800},), "blank-shutdown": ({"shutdown_kw": 800},)})
def test_a_blank_declared_value_does_not_excuse_the_second_test(s, name, change):
    for month, fields in {NOVEMBER: {}, APRIL: change | {"subscribed_load_kw": None}, "2019-11": {}}.items():
        enroll(s, name, month, zone="A", **fields)
    respond(s, "first", name, ["2019-02-26 16:00"], [1000])
    r = yield
    assert column(r, "calls", "event_id", resource_id=name) == ["first", "second"]
    assert r.one("resource_ucap", resource_id=name, month="2019-11")["factor"] is None
    causes = column(r, "offer_gaps", "cause", aggregation_id=name, month="2019-11")
    assert any("subscribed_load_kw is blank" in cause for cause in causes)


@case
def test_the_first_test_takes_the_highest_declared_value_and_all_else_from_the_last_month(s):
    enroll(s, "switched", zone="A")
    enroll(s, "switched", JANUARY, zone="A", rip="next", aggregation_id="next", subscribed_load_kw=400, shutdown_kw=700)
    r = yield
    call = r.one("calls", resource_id="switched")
    assert (call["declared_kw"], call["rip"], call["applicable_acl_kw"]) == (1000, "next", 2000 - 700)


def sell(s, name, month, auction, mw, **fields):
    s.add("sales", month=month, aggregation_id=name, auction=auction, mw=mw, **fields)


@case
def test_strips_run_on_until_a_later_months_rows_or_the_periods_end(s):
    enroll(s, "strips", zone="K")
    enroll(s, "ended", zone="K")
    s.add("auction_prices", month=NOVEMBER, locality="LI", auction="strip", price_usd_per_kw_month=2)
    sell(s, "strips", NOVEMBER, "strip", 0.3, sale_id="a")
    sell(s, "strips", NOVEMBER, "strip", 0.2, sale_id="b", price=5)
    sell(s, "strips", "2019-02", "strip", 0.1, sale_id="c")
    sell(s, "strips", "2019-03", "bilateral", -0.1, price=3)
    sell(s, "ended", NOVEMBER, "strip", 0.3)
    sell(s, "ended", JANUARY, "strip", 0)
    r = yield
    assert column(r, "statements", "capacity_usd", rip="strips") == [600 + 1000] * 3 + [200, 200 - 300, 200]
    assert column(r, "sold_resources", "is_sold", resource_id="ended") == [True] * 2 + [False] * 4


@case
def test_capacity_that_is_only_taken_as_sold_has_no_amount(s):
    enroll(s, "assumed", APRIL, zone="K")
    r = yield
    statement = r.one("statements", rip="assumed")
    assert (statement["capacity_usd"], statement["total_usd"], statement["is_complete"]) == (None, None, False)


@case.each({"adds-up": (700, "EDRP"), "too-little": (699, "SCR"), "too-much": (701, "SCR")})
def test_a_partial_sales_report_must_add_up_to_sales_less_purchases(s, name, reported_kw, program):
    for member in (name, f"{name}-left-out"):
        enroll(s, member, JANUARY, zone="B", rip=name, aggregation_id=name)
    sell(s, name, JANUARY, "monthly", 0.9)
    sell(s, name, JANUARY, "spot", -0.2)
    s.add("resource_sales", month=JANUARY, resource_id=name, kw=reported_kw)
    r = yield
    assert r.one("calls", resource_id=f"{name}-left-out")["program"] == program
