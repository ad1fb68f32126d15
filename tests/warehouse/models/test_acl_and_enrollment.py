"""ACLs, enrollment statuses and Verified ACLs (MST 5.12.11.1.1 to .5), in a home with no `live_from`."""

import random
from statistics import mean

import pytest
from rule_cases import Cases, column, decide, statuses
from support.scenario import Scenario, forty_hours

case = Cases()
START = "2021-04-01 00:00"
PEAKS, OWN_PEAKS = forty_hours("2020-07-06"), forty_hours("2021-07-05")
MAY, JUNE, JULY, AUGUST = "2021-05", "2021-06", "2021-07", "2021-08"
MONTHLY_PEAKS = {month: forty_hours(f"2021-{month:02}-15") for month in range(5, 11)}
AFTER_MAYS_CLOSE = "2021-04-20 12:00"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    scenario = Scenario(tmp_path_factory.mktemp("enrollment"))
    scenario.post_peak_hours("J", PEAKS + OWN_PEAKS)
    for hour_list in MONTHLY_PEAKS.values():
        scenario.post_peak_hours("J", hour_list, "month")
    return case.build(scenario, "2022-02-01 00:00", start=START)


def enroll(s, name, month=MAY, **fields):
    s.enroll(name, month, **({"acl_kw": 1000} | fields))


def generator(kw, nameplate_kw, **fields):
    subscribed = {"subscribed_load_kw": 0, "subscribed_generation_kw": kw}
    return {"response_type": "G", "generator_nameplate_kw": nameplate_kw} | subscribed | fields


def provisional(kw=800, meter_on="2018-01-01", **fields):
    return {"acl_kw": None, "provisional_acl_kw": kw, "meter_installed_on": meter_on} | fields


def incremental(kw, declared_kw=100, **fields):
    return {"incremental_kw": kw, "subscribed_load_kw": declared_kw} | fields


def other_rip(name):
    return {"rip": "Other", "aggregation_id": f"other-{name}"}


@case.each(
    {
        "top-twenty": ({}, {"net": list(range(1, 41))}, {}, 30.5),
        "net-wins": ({}, {"net": 500, "load": 900, "generator": 100}, {}, 500),
        "load-less-generator": ({"response_type": "B"}, {"load": 900, "generator": 100}, {}, 800),
        "load-alone": ({}, {"load": 900}, {}, 900),
        "load-alone-with-generator": ({"response_type": "B"}, {"load": 900}, {}, 0),
        "export-is-floored": ({}, {"net": [400] * 10 + [-400] * 30}, {}, 200),
        "floored-before-adding": ({}, {"net": -400}, {"TO": 150}, 150),
        "highest-reduction": ({}, {"net": 500}, {"TO": 30, "DADRP": 70}, 570),
        "dsasp-above": ({}, {"net": 500}, {"TO": 30, "DSASP": 531}, 531),
        "dsasp-below": ({}, {"net": 500}, {"TO": 30, "DSASP": 529}, 530),
        "supplied": ({"acl_kw": 123}, {"net": 500}, {"TO": 30}, 123),
        "forecast": (provisional(321), {"net": 500}, {}, 321),
    }
)
def test_acl(s, name, fields, channels, adjustments, acl_kw):
    s.enroll(name, MAY, **fields)
    for channel, kw in channels.items():
        s.meter(name, PEAKS, kw, channel)
    for program, kw in adjustments.items():
        for hour in PEAKS:
            s.add("adjustments", resource_id=name, hour=hour, program=program, kw=kw)
    r = yield
    assert r.one("acl", resource_id=name, month=MAY)["acl_kw"] == acl_kw


@case
def test_readings_and_adjustments_by_account_with_missing_hours_at_zero(s):
    s.enroll("by-account", MAY, account_number="007")
    s.meter(None, PEAKS[:15], 400, file="accounts.csv", account_number="007")
    s.add("adjustments", account_number="007", hour=PEAKS[0], program="TO", kw=200)
    r = yield
    quality = r.one("acl_quality", resource_id="by-account", month=MAY)
    assert (quality["acl_kw"], quality["missing_hours"]) == ((15 * 400 + 200) / 20, 25)


@case.each({"frozen": (500, "AAAAAA", [500] * 6), "not-yet-frozen": (501, "RAAAAA", [500] + [510] * 5)})
def test_adjustments_are_fixed_by_the_first_accepted_month(s, name, declared_kw, expected, acl_kw):
    s.enroll(name, MAY, subscribed_load_kw=declared_kw)
    s.meter(name, PEAKS, 500)
    s.add("adjustments", resource_id=name, hour=PEAKS[0], program="TO", kw=200, submitted_at=AFTER_MAYS_CLOSE)
    s.add("adjustments", resource_id=name, hour=PEAKS[1], program="TO", kw=200, submitted_at="2021-05-20 12:00")
    r = yield
    assert statuses(r, name) == expected
    assert column(r, "acl", "acl_kw", resource_id=name) == acl_kw


@case
def test_random_acls_match_plain_arithmetic_scaled_and_shuffled(s):
    chance, expected = random.Random(20), {}
    for number in range(15):
        drawn = [(hour, chance.randint(-200, 900), chance.choice([0, 50]), chance.randint(0, 600)) for hour in PEAKS]
        acl_kw = mean(sorted(max(max(net, 0) + added, dsasp) for _, net, added, dsasp in drawn)[20:])
        for scale in (1, 7):
            name = f"random-{number}-{scale}"
            expected[name] = acl_kw * scale
            s.enroll(name, "2021-10")
            for hour, net, added, dsasp in chance.sample(drawn, 40):
                s.meter(name, [hour], net * scale)
                s.add("adjustments", resource_id=name, hour=hour, program="DADRP", kw=added * scale)
                s.add("adjustments", resource_id=name, hour=hour, program="DSASP", kw=dsasp * scale)
    r = yield
    found = {row["resource_id"]: row["acl_kw"] for row in r.rows("acl") if row["resource_id"] in expected}
    assert found == pytest.approx(expected)


@case
def test_with_no_live_from_an_undated_row_is_never_late(s):
    yield "2022-01-31 00:00"
    s.enroll("history", MAY, "history.csv", acl_kw=1000)
    r = yield
    assert statuses(r, "history") == "AAAAAA"


# name: (rows by effective month, statuses from May to October 2021, part of the reason for any other than accepted)
ALL, NONE = "AAAAAA", "RRRRRR"
EDRP = {"program": "EDRP", "aggregation_id": None}
ENROLLMENTS = {
    "ends-with-its-period": ({"2021-04": {}}, "------", ""),
    "separated": ({MAY: {}, JULY: {"status": "separated"}, "2021-09": {}}, "AA--AA", ""),
    "left-the-other-program": ({MAY: EDRP, JULY: {}, AUGUST: EDRP | {"status": "separated"}}, "--AAAA", ""),
    "left-the-former-rip": ({MAY: {}, JULY: other_rip(6), AUGUST: {"status": "separated"}}, ALL, ""),
    "no-return-to-scr": ({MAY: {}, JULY: EDRP, AUGUST: EDRP | {"status": "separated"}}, "AA----", ""),
    "nyiso-accepts": ({MAY: {"subscribed_load_kw": 1001, "nyiso_status": "Enrolled"}}, ALL, ""),
    "nyiso-denies": ({MAY: {}, JULY: {"nyiso_status": "denied"}}, "AADDDD", "NYISO gives"),
    "nyiso-reviews": ({MAY: {"nyiso_status": "pending"}, JULY: {"nyiso_status": "Approved"}}, "PPAAAA", "NYISO gives"),
    "at-net-acl": ({MAY: incremental(300, 1099.9, shutdown_kw=200.1)}, ALL, ""),
    "above-net-acl": ({MAY: incremental(300, 1100, shutdown_kw=200.1)}, NONE, "above the Net ACL of 1099.9 kW"),
    "sum-above-acl": ({MAY: generator(500, 500, response_type="B", subscribed_load_kw=501)}, NONE, "1001 kW is above"),
    "at-nameplate": ({MAY: generator(100, 100)}, ALL, ""),
    "above-nameplate": ({MAY: generator(100.1, 100)}, NONE, "above the nameplate"),
    "small-nameplate": ({MAY: generator(50, 99.9)}, NONE, "under 100 kW"),
    "small-standby-set": ({MAY: {"generator_nameplate_kw": 60}}, ALL, ""),
    "rival-rejected": ({MAY: {}, JULY: other_rip(7) | {"nyiso_status": "rejected"}}, ALL, ""),
    "no-nameplate": ({MAY: generator(50, None)}, ALL, ""),
    "c-with-generation": ({MAY: {"subscribed_generation_kw": 1}}, NONE, "type C cannot"),
    "g-with-load": ({MAY: generator(100, 100, subscribed_load_kw=1)}, NONE, "type G cannot"),
    "cbl-in-period": ({MAY: {}, JULY: {"cbl_method": "weather_adjusted"}}, "AARRRR", "CBL method"),
    "cbl-between-periods": ({"2021-04": {}, MAY: {"cbl_method": "weather_adjusted"}}, ALL, ""),
    "changes-rip": ({MAY: {}, JULY: other_rip(1)}, ALL, ""),
    "held-provisional": ({MAY: provisional(), JULY: other_rip(2)}, "AARRRR", "RIP enrolled it with"),
    "held-incremental": ({MAY: incremental(300), JULY: incremental(300, **other_rip(3))}, "AARRRR", "RIP enrolled"),
    "no-meter-date": ({MAY: provisional(meter_on=None)}, NONE, "needs meter_installed_on"),
    "provisional-changed": ({MAY: provisional(), JULY: provisional(801)}, "AARRRR", "keep one value"),
    "provisional-dropped": ({MAY: provisional(), JULY: {}}, "AARRRR", "keep one value"),
    "other-season": ({"2020-11": {}, MAY: provisional()}, ALL, ""),
    "same-season": ({"2019-10": {}, MAY: provisional()}, NONE, "not open to it"),
    "new-rip-no-data": ({"2020-10": {}, MAY: provisional(**other_rip(4))}, ALL, ""),
    # Four days of the posted list are 20 hours, and three are 15.
    "had-20-hours": ({"2020-05": provisional(meter_on="2020-07-10"), MAY: provisional()}, NONE, "not open to it"),
    "third-period": (dict.fromkeys(["2020-05", "2020-11", MAY], provisional(meter_on="2020-07-11")), ALL, ""),
    "fourth-period": (
        dict.fromkeys(["2019-11", "2020-05", "2020-11", MAY], provisional(meter_on="2020-07-11")),
        NONE,
        "first 3 periods",
    ),
    "fourth-since-first": ({"2019-11": {}, MAY: provisional()}, NONE, "first enrolled it for 2019-11"),
    "incremental-on-provisional": ({MAY: provisional(incremental_kw=300)}, NONE, "cannot be added"),
    "acl-of-500": ({MAY: incremental(200, acl_kw=500)}, NONE, "ACL above 500 kW"),
    "acl-over-500": ({MAY: incremental(200, acl_kw=500.1)}, ALL, ""),
    "under-20-percent": ({MAY: incremental(199.9)}, NONE, "20% to 100%"),
    "at-20-percent": ({MAY: incremental(200)}, ALL, ""),
    "at-100-percent": ({MAY: incremental(1000)}, ALL, ""),
    "over-100-percent": ({MAY: incremental(1000.1)}, NONE, "20% to 100%"),
    "incremental-changed": ({MAY: incremental(300), JULY: incremental(301)}, "AARRRR", "stay at 300 kW"),
    "incremental-dropped": ({MAY: incremental(300), JULY: {}}, "AARRRR", "stay at 300 kW"),
    "raised-at-30-percent": ({MAY: {}, JULY: incremental(300, 101)}, ALL, ""),
    "raised-under-30": ({MAY: {}, JULY: incremental(299, 101)}, "AARRRR", "not rise above 100 kW"),
    "level-under-30": ({MAY: {}, JULY: incremental(299, 100)}, ALL, ""),
    "above-last-summer": ({"2020-10": {}, MAY: incremental(299, 101)}, NONE, "not rise above 100 kW"),
    "at-last-summer": ({"2020-10": {}, MAY: incremental(299, 100)}, ALL, ""),
    "new-above-acl": ({MAY: incremental(299, 1001)}, NONE, "not rise above 1000 kW"),
    "new-at-acl": ({MAY: incremental(299, 1000)}, ALL, ""),
    "new-zone": ({"2021-04": {}, MAY: {"zone": "K"}}, "PPPPPP", "zone changed from J to K"),
    "new-owner": ({MAY: {}, JULY: {"transmission_owner": "X"}}, "AAPPPP", "transmission_owner changed"),
    "new-account": ({MAY: {}, JULY: {"account_number": "9"}}, "AAPPPP", "account_number changed"),
    "new-city": ({MAY: {"city": "Rye"}, JULY: {"city": "Troy"}}, "AAPPPP", "address changed"),
    "city-in-capitals": ({MAY: {"city": "Rye"}, JULY: {"city": "RYE"}}, ALL, ""),
    "new-type": ({MAY: {}, JULY: {"response_type": "B"}}, "AAPPPP", "response_type changed"),
    "new-generator": ({MAY: {}, JULY: {"generator_type": "diesel"}}, "AAPPPP", "from blank to diesel"),
    "new-nameplate": ({MAY: generator(100, 200), JULY: generator(100, 300)}, "AAPPPP", "from 200 to 300"),
    "voltage-and-back": ({MAY: {}, JULY: {"voltage_level": "high"}, AUGUST: {}}, "AAPAAA", "voltage_level changed"),
    "request-unanswered": ({MAY: {"use_existing_acl": True}}, "DDDDDD", "existing ACL data"),
    "own-data-after-denial": ({MAY: {"use_existing_acl": True}, JUNE: {}}, "DRRRRR", "existing ACL data"),
    "provisional-after-denial": ({MAY: {"use_existing_acl": True}, JUNE: provisional()}, "DAAAAA", "existing ACL"),
    "other-rip-after-denial": ({MAY: {"use_existing_acl": True}, JUNE: other_rip(5)}, "DAAAAA", "existing ACL"),
}


@case.each(ENROLLMENTS)
def test_status(s, name, rows, expected, reason):
    for month, fields in rows.items():
        enroll(s, name, month, **fields)
    r = yield
    assert statuses(r, name) == expected
    for row in r.rows("acl", resource_id=name, capability_period="Summer 2021"):
        assert row["reasons"] is None if row["status"] == "accepted" else reason in row["reasons"]
    offered = column(r, "resource_ucap", "month", resource_id=name, capability_period="Summer 2021")
    assert len(offered) == expected.count("A")


# Zone K has no peak hours on record. A meter from the period's first day had all 40, and one from after it none.
@case.each(
    {
        "old-meter": ("2020-05-01", "rejected", True),
        "later-meter": ("2020-05-02", "accepted", False),
        "next-winters-meter": ("2020-11-01", "accepted", True),
    }
)
def test_a_renewal_without_the_last_peak_hours(s, name, meter_on, status, is_known):
    for month in ("2020-10", MAY):
        enroll(s, name, month, **provisional(meter_on=meter_on, zone="K"))
    r = yield
    found = r.one("enrollment_status", resource_id=name, month=JULY)
    assert (found["status"], found["is_status_known"]) == (status, is_known)
    held = column(r, "enrollment_gap_quality", "code", resource_id=name, month=JULY, is_offer_affected=True)
    assert held == ([] if is_known else ["provisional_renewal_unknown"])


@case
def test_two_utility_programs_in_one_hour(s):
    s.enroll("two-programs-paid", MAY)
    s.meter("two-programs-paid", PEAKS, 500)
    for program, kw in {"CSRP": 200, "DLRP": 60}.items():
        hour = {"resource_id": "two-programs-paid", "hour": PEAKS[0]}
        s.add("adjustments", "utility.csv", **hour, program="TO", utility_program=program, kw=kw)
    r = yield
    assert r.one("acl", resource_id="two-programs-paid", month=MAY)["acl_kw"] == 500 + 200 / 20


@case.each({"peak-reported": ("2020-07-27 17:00", 0), "peak-of-another-year": ("2019-07-20 16:00", 1)})
def test_subscribed_generation_needs_a_report_of_last_summers_peak(s, name, hour, warnings):
    enroll(s, name, **generator(100, 100))
    s.add("peak_generation", resource_id=name, hour=hour, kw=0)
    r = yield
    assert len(r.rows("generator_quality", resource_id=name, month=MAY)) == warnings


@case
def test_a_new_rip_that_has_the_data_may_not_use_a_provisional_acl(s):
    enroll(s, "has-data", "2020-10")
    enroll(s, "has-data", **provisional(**other_rip("has-data")))
    s.meter("has-data", PEAKS, 500)
    r = yield
    assert statuses(r, "has-data") == NONE


@case.each(
    {
        "two-rips": ({"rip": "Other", "aggregation_id": "x"}, "AARRRR", "two RIPs"),
        "two-programs": ({"program": "EDRP", "aggregation_id": None}, "AARRRR", "both SCR and EDRP"),
        "one-rip": ({}, ALL, None),
        "rival-denied": ({"rip": "Other", "aggregation_id": "y", "nyiso_status": "denied"}, ALL, None),
        "two-utilities": ({"rip": "Other", "transmission_owner": "X"}, ALL, None),
    }
)
def test_a_shared_account(s, name, fields, expected, reason):
    enroll(s, name, account_number=name)
    enroll(s, f"{name}-2", JULY, account_number=name, **fields)
    r = yield
    assert statuses(r, name) == expected
    found = r.one("acl", resource_id=name, month=JULY)["reasons"]
    assert reason in found if reason else found is None


@case.each({"rival-rip": [other_rip("rival")], "rival-program": [{"program": "EDRP", "aggregation_id": None}]})
def test_two_rows_from_one_month_are_rejected(s, name, fields):
    enroll(s, name)
    enroll(s, name, **fields)
    r = yield
    assert statuses(r, name) == NONE


@case
def test_a_resource_changes_hands_in_the_month_of_its_separation(s):
    enroll(s, "handed-over")
    enroll(s, "handed-over", JULY, status="separated")
    enroll(s, "handed-over", JULY, **other_rip("handed-over"))
    r = yield
    assert column(r, "resource_ucap", "rip", resource_id="handed-over") == ["RIP"] * 2 + ["Other"] * 4


@case.each(
    {
        "most-in-zone": ([{"zone": "K"}, {}, {}], "RAA"),
        "most-with-rip": ([{"rip": "Other"}, {}, {}], "RAA"),
        "tied": ([{"zone": "K"}, {}], "AR"),
        "first-month": ([{"month": JUNE}, {"month": JUNE}, {"zone": "K"}], "RRA"),
    }
)
def test_members_must_share_the_aggregations_zone_and_rip(s, name, members, expected):
    for number, fields in enumerate(members):
        enroll(s, f"{name}-{number}", aggregation_id=name, **fields)
    r = yield
    assert (
        "".join(status[0].upper() for status in column(r, "acl", "status", aggregation_id=name, month=JUNE)) == expected
    )


@case
def test_an_aggregation_changes_hands_from_the_month_in_which_nyiso_accepts_that(s):
    enroll(s, "taken-over")
    enroll(s, "taken-over", AUGUST, rip="Other", nyiso_status="accepted")
    r = yield
    assert column(r, "aggregation_ucap", "rip", aggregation_id="taken-over") == ["RIP"] * 3 + ["Other"] * 3


@case
def test_a_move_holds_until_a_later_move_or_row(s):
    enroll(s, "mover", aggregation_id="one")
    enroll(s, "mover", "2021-10", aggregation_id="four")
    s.add("aggregation_moves", month=JUNE, resource_id="mover", aggregation_id="two")
    s.add("aggregation_moves", month=AUGUST, resource_id="mover", aggregation_id="three")
    r = yield
    found = column(r, "resource_ucap", "aggregation_id", resource_id="mover")
    assert found == ["one", "two", "two", "three", "three", "four"]


@case
def test_a_move_to_another_zone_is_rejected(s):
    enroll(s, "a-stray")
    enroll(s, "island", zone="K")
    s.add("aggregation_moves", month=MAY, resource_id="a-stray", aggregation_id="island")
    r = yield
    assert (statuses(r, "a-stray"), statuses(r, "island")) == (NONE, ALL)


@case
def test_a_computed_acl_that_changes_is_pending(s):
    s.enroll("corrected", MAY)
    s.meter("corrected", PEAKS, 500)
    s.meter("corrected", PEAKS[:1], 700, file="corrections.csv", submitted_at=AFTER_MAYS_CLOSE)
    r = yield
    assert statuses(r, "corrected") == "APPPPP"
    assert r.one("acl", resource_id="corrected", month=JUNE)["reasons"] == "The computed ACL changed from 500 to 510 kW"


@case.each({"hidden": ("status", 399, "APPPAA"), "shown": ("status", 400, ALL), "of-load": ("load", 0, ALL)})
def test_a_change_of_status_must_show_in_every_month_that_it_touches(s, name, kind, shutdown_kw, expected):
    enroll(s, name, shutdown_kw=shutdown_kw)
    s.add("load_changes", resource_id=name, kind=kind, starts_on="2021-06-30", ends_on="2021-08-01", kw=400)
    r = yield
    assert statuses(r, name) == expected


# The ACL's first peak hour is on 6 July 2020.
@case.each({"fell-first": ("2020-07-06", ALL), "fell-after": ("2020-07-07", "PPPPPP")})
def test_a_fall_that_began_before_the_peak_hours_is_in_the_acl(s, name, starts_on, expected):
    enroll(s, name)
    s.add("load_changes", resource_id=name, kind="status", starts_on=starts_on, kw=400)
    r = yield
    assert statuses(r, name) == expected


@case
def test_an_undated_report_is_known_from_its_arrival(s):
    enroll(s, "told-late")
    yield "2021-07-07 17:00:01"  # August's enrollment has just closed
    s.add("load_changes", "late.csv", resource_id="told-late", kind="status", starts_on="2021-05-10", kw=400)
    r = yield
    assert statuses(r, "told-late") == "AAAAPP"


MOVED, ASKED = "address changed from rye to troy", "RIP asks to use existing ACL data"


@case.each(
    {
        "approved": ({"city": "Troy"}, [("approve", MOVED)], ALL),
        "denied": ({"city": "Troy"}, [("deny", MOVED)], "AADDDD"),
        "reconsidered": ({"city": "Troy"}, [("deny", MOVED), ("approve", MOVED)], ALL),
        "approved-something-else": ({"city": "Utica"}, [("approve", MOVED)], "AAPPPP"),
        "approved-but-invalid": ({"city": "Troy", "subscribed_load_kw": 1001}, [("approve", MOVED)], "AARRRR"),
        "one-of-two-approved": ({"city": "Troy", "use_existing_acl": True}, [("approve", ASKED)], "AAPPPP"),
        "approved-together": ({"city": "Troy", "use_existing_acl": True}, [("approve", f"{MOVED}; {ASKED}")], ALL),
        "approved-apart": ({"city": "Troy", "use_existing_acl": True}, [("approve", MOVED), ("approve", ASKED)], ALL),
        "nyiso-answered": ({"nyiso_status": "pending"}, [("approve", "NYISO gives its status as pending")], ALL),
        "request-approved": ({"city": "Rye", "use_existing_acl": True}, [("approve", ASKED)], ALL),
    }
)
def test_decisions(s, name, fields, decisions, expected):
    enroll(s, name, city="Rye")
    enroll(s, name, JULY, **fields)
    for action, seen in decisions:
        decide(s, START, action, name, seen, JULY)
    r = yield
    assert statuses(r, name) == expected


# The meter reads 40, 39 ... 1 kW over the period's peak hours of 5 to 12 July.
@case.each(
    {
        "all-forty": ("2021-05-01", "2022-01-14 17:00", mean(range(21, 41))),
        "exactly-twenty": ("2021-07-09", None, mean(range(1, 21))),
        "only-fifteen": ("2021-07-10", None, 800),
        "no-hours": ("2021-07-13", None, 800),
        "reported-late": ("2021-05-01", "2022-01-14 17:00:01", 0),
    }
)
def test_verified_provisional_acl(s, name, meter_on, submitted_at, verified_kw):
    enroll(s, name, **provisional(800, meter_on))
    s.meter(name, OWN_PEAKS, list(range(40, 0, -1)), file="verification.csv", submitted_at=submitted_at)
    r = yield
    assert r.one("verified_acl", resource_id=name)["verified_acl_kw"] == verified_kw


@case.each(
    {
        "two-highest": ({8: 1400, 9: 1100, 10: 1200}, (1400 + 1200) / 2),
        "one-unreported": ({7: 1400, 8: None, 9: 1100, 10: 1300}, (1400 + 1300 + 0) / 3),
        "one-month": ({10: 1250}, 1250),
        "none-reported": ({9: None, 10: None}, 0),
    }
)
def test_verified_incremental_acl(s, name, kw_by_month, verified_kw):
    enroll(s, name)
    enroll(s, name, f"2021-{min(kw_by_month):02}", incremental_kw=300)
    for month, kw in ({5: 9000} | kw_by_month).items():
        if kw:
            s.meter(name, MONTHLY_PEAKS[month], [kw, 10] * 20)
    r = yield
    assert r.one("verified_acl", resource_id=name)["verified_acl_kw"] == verified_kw


@case
def test_verification_takes_adjustments_that_came_after_enrollment(s):
    enroll(s, "adjusted", **provisional())
    s.meter("adjusted", OWN_PEAKS, 500)
    s.add(
        "adjustments", resource_id="adjusted", hour=OWN_PEAKS[0], program="TO", kw=200, submitted_at="2022-01-10 09:00"
    )
    r = yield
    assert r.one("verified_acl", resource_id="adjusted")["verified_acl_kw"] == 500 + 200 / 20
