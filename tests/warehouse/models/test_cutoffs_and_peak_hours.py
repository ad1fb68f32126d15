"""Which rows count, in a home that went live on 1 May 2021; and which hours are peak hours.

Enrollment closes at 17:00 on 6 April for May, 6 May for June, 4 June for July and 7 July for August.
Aggregation management for June closes on 17 May.
"""

import pytest
from rule_cases import Cases, column, decide, respond, statuses
from support.scenario import Results, Scenario, forty_hours, hours

from dagster_project.core.times import parse_time
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.inputs import load_inputs
from dagster_project.warehouse.recipe import recipe_for

case = Cases()
LIVE_FROM, AS_OF = "2021-05-01 00:00", "2021-08-20 12:00"
JUNE_CLOSE, JUNE_MANAGEMENT = "2021-05-06 17:00", "2021-05-17 17:00"
PEAKS = forty_hours("2020-07-06")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    scenario = Scenario(tmp_path_factory.mktemp("cutoffs"), live_from=LIVE_FROM)
    scenario.post_peak_hours("J", PEAKS)
    return case.build(scenario, AS_OF, start=LIVE_FROM)


def enroll(s, name, month="2021-06", **fields):
    s.enroll(name, month, f"{name}.csv", **({"acl_kw": 1000} | fields))


@case.each(
    {
        "at-the-close": (JUNE_CLOSE, "-AAAAA"),
        "a-second-late": (f"{JUNE_CLOSE}:01", "--AAAA"),
        "at-as-of": (AS_OF, "-----A"),
        "after-as-of": (f"{AS_OF}:01", "------"),
    }
)
def test_a_dated_row_counts_by_its_date_whenever_it_arrives(s, name, submitted_at, expected):
    yield AS_OF
    enroll(s, name, submitted_at=submitted_at)
    r = yield
    assert statuses(r, name) == expected


@case.each({"arrived-in-time": (JUNE_CLOSE, "AAAAAA"), "arrived-late": (f"{JUNE_CLOSE}:01", "A-AAAA")})
def test_an_undated_row_counts_by_arrival_and_as_history(s, name, arrival, expected):
    yield arrival
    enroll(s, name, "2021-05")
    r = yield
    assert statuses(r, name) == expected


@case
def test_the_latest_submission_wins_over_the_latest_arrival(s):
    enroll(s, "twice", subscribed_load_kw=200, submitted_at="2021-04-30 12:00")
    yield JUNE_CLOSE
    s.enroll("twice", "2021-06", "older.csv", acl_kw=1000, submitted_at="2021-04-29 12:00")
    r = yield
    assert column(r, "acl", "declared_kw", resource_id="twice") == [200] * 5


@case
def test_a_file_saved_again_replaces_itself_from_then_on_and_in_history(s):
    enroll(s, "resaved", "2021-05")
    s.enroll("deleted", "2021-05", "resaved.csv", acl_kw=1000)
    yield JUNE_MANAGEMENT
    s.replace("enrollments", "resaved.csv")
    enroll(s, "resaved", "2021-05", subscribed_load_kw=200)
    r = yield
    assert column(r, "acl", "declared_kw", resource_id="resaved") == [200, 100, 200, 200, 200, 200]
    assert statuses(r, "deleted") == "-A----"


@case.each({"backdated-stands": (None, "-AAAAA"), "backdated-withdrawn": ("2021-05-18 09:00", "------")})
def test_a_file_that_came_after_a_cutoff_counts_there_only_while_it_stands(s, name, withdrawn_at, expected):
    yield JUNE_MANAGEMENT
    enroll(s, name, submitted_at="2021-05-03 09:00")
    if withdrawn_at:
        yield withdrawn_at
        decide(s, withdrawn_at, "withdraw", f"enrollments/{name}.csv")
    r = yield
    assert statuses(r, name) == expected


@case.each({"repeated": (100, []), "corrected-late": (200, ["2021-06"])})
def test_a_row_is_late_only_if_it_says_something_new(s, name, declared_kw, late_for):
    enroll(s, name)
    yield JUNE_MANAGEMENT
    s.replace("enrollments", f"{name}.csv")
    enroll(s, name, subscribed_load_kw=declared_kw)
    r = yield
    assert column(r, "late_rows", "month", subject=name) == late_for


@case.each({"dated-earlier": ("2021-04-30 09:00", 100, 1), "dated-later": ("2021-05-03 09:00", 200, 0)})
def test_a_dated_correction_that_cannot_outrank_its_first_version_is_named(s, name, submitted_at, june_kw, late):
    enroll(s, name)
    yield JUNE_MANAGEMENT
    s.replace("enrollments", f"{name}.csv")
    enroll(s, name, subscribed_load_kw=200, submitted_at=submitted_at)
    r = yield
    assert r.one("acl", resource_id=name, month="2021-06")["declared_kw"] == june_kw
    assert len(r.rows("late_rows", subject=name)) == late


@case
def test_a_withdrawn_file_stays_in_the_months_that_had_closed(s):
    enroll(s, "withdrawn")
    yield JUNE_MANAGEMENT
    decide(s, JUNE_MANAGEMENT, "withdraw", "enrollments/withdrawn.csv")
    r = yield
    assert statuses(r, "withdrawn") == "-A----"


@case.each({"managed-in-time": (JUNE_MANAGEMENT, 1), "managed-late": (f"{JUNE_MANAGEMENT}:01", 2)})
def test_approvals_moves_and_strike_prices_close_with_aggregation_management(s, name, at, months_before):
    enroll(s, name, "2021-05", address="1 Main St")
    enroll(s, name, "2021-06", address="2 Main St")
    s.add("aggregation_moves", month="2021-06", resource_id=name, aggregation_id=f"{name}-2", submitted_at=at)
    s.add("strike_prices", aggregation_id=name, month="2021-05", price=500)
    s.add("strike_prices", aggregation_id=name, month="2021-06", price=300, submitted_at=at)
    yield at
    decide(s, at, "approve", name, "address changed from 1 main st to 2 main st", "2021-06")
    r = yield
    after = 6 - months_before
    assert statuses(r, name) == "AP"[:months_before] + "A" * after
    assert column(r, "acl", "aggregation_id", resource_id=name) == [name] * months_before + [f"{name}-2"] * after
    prices = column(r, "strike_prices", "strike_price_usd_per_mwh", aggregation_id=name)
    assert prices[:6] == [500] * months_before + [300] * after
    late = sorted(detail.split("/")[0] for detail in column(r, "late_rows", "detail", subject=name))
    assert late == ["aggregation_moves", "strike_prices"] * (months_before - 1)


@case
def test_a_request_for_existing_data_is_pending_until_management_closes(s):
    enroll(s, "asking", "2021-09", use_existing_acl=True)
    r = yield
    assert statuses(r, "asking") == "----DP"
    assert column(r, "aggregation_ucap", "is_draft", aggregation_id="at-the-close") == [False] * 4 + [True]


@case.each({"read-in-time": (JUNE_CLOSE, 600), "read-late": (f"{JUNE_CLOSE}:01", 500)})
def test_an_acls_readings_close_with_enrollment(s, name, at, acl_kw):
    enroll(s, name, acl_kw=None)
    s.meter(name, PEAKS, 500)
    yield at
    s.meter(name, PEAKS, 600, file=f"{name}.csv")
    r = yield
    assert r.one("acl", resource_id=name, month="2021-06")["acl_kw"] == acl_kw
    assert column(r, "late_rows", "late_rows", subject=name) == ([] if acl_kw == 600 else [40])


@case.each({"replied-in-time": ("2021-08-15 17:00", 900), "replied-late": ("2021-08-15 17:00:01", 950)})
def test_responses_close_on_the_75th_day(s, name, at, net_kw):
    enroll(s, name, zone="A")
    s.event(name, "2021-06-01 14:00", "2021-06-01 15:00", zones="A")
    s.meter(name, ["2021-06-01 14:00"], 950)
    respond(s, name, name, ["2021-06-01 14:00"], [900], submitted_at=at)
    r = yield
    assert r.one("performance_hours", event_id=name, resource_id=name)["net_kw"] == net_kw


@case
def test_events_and_readings_after_as_of_are_ignored(s):
    enroll(s, "now", zone="B")
    s.event("under-way", "2021-08-20 10:00", "2021-08-20 14:00", zones="B")
    s.event("to-come", "2021-08-20 12:01", "2021-08-20 16:00", zones="B")
    s.meter("now", hours("2021-08-20 10:00", 6), 900)
    r = yield
    assert column(r, "calls", "event_id", resource_id="now") == ["under-way"]
    assert column(r, "performance_hours", "hour", resource_id="now") == hours("2021-08-20 10:00", 2)
    assert column(r, "calendar", "milestone", subject="to-come") == ["response_deadline"]


@case
def test_a_verified_acl_is_not_used_before_verification_closes(s):
    enroll(s, "unverified", zone="C", acl_kw=None, provisional_acl_kw=800, meter_installed_on="2021-05-01")
    s.post_peak_hours("C", forty_hours("2021-07-05"))
    s.meter("unverified", forty_hours("2021-07-05"), 700)
    s.event("unverified", "2021-06-02 14:00", "2021-06-02 15:00", zones="C")
    r = yield
    assert r.one("verified_acl", resource_id="unverified")["verified_acl_kw"] == 700
    assert r.one("calls", resource_id="unverified")["applicable_acl_kw"] == 800


@case
def test_a_supplied_date_is_the_cutoff(s):
    s.add("calendar", milestone="enrollment", subject="2019-06", closes_at="2019-05-10 12:00")
    enroll(s, "extended", "2019-06", submitted_at="2019-05-10 12:00")  # the estimate is 6 May
    r = yield
    assert r.one("calendar", milestone="enrollment", subject="2019-06")["basis"] == "supplied"
    assert statuses(r, "extended", 2019) == "-AAAAA"


@pytest.mark.parametrize(("first_run", "live_from"), [("2021-04-30 09:00", LIVE_FROM), (AS_OF, AS_OF)])
def test_deadlines_before_the_first_run_are_history(tmp_path, first_run, live_from):
    s = Scenario(tmp_path, live_from=LIVE_FROM)
    s.arrive(first_run)
    ledger = Ledger(s.home)
    build = Build.start(tmp_path, recipe_for(s.home, ledger, parse_time(AS_OF)))
    load_inputs(s.home, ledger, build)
    assert Results(build).query("select live_from() as moment") == [{"moment": live_from}]


# Each of these months begins on a Monday, so its fourth business day is the 4th.
@case.each(
    {
        "2018-10": ("business_days", "2018-11", "05", False),
        "2019-04": ("baselines", "2019-05", "04", True),
        "2020-06": (None, "2020-07", "05", True),
    }
)
def test_extra_holidays(s, month, applies_to, auction_month, closes_on, is_baseline_holiday):
    s.add("holidays", date=f"{month}-02", applies_to=applies_to)
    r = yield
    closes_at = r.one("calendar", milestone="enrollment", subject=auction_month)["closes_at"]
    assert closes_at == f"{month}-{closes_on} 17:00"
    day = r.query(f"select is_baseline_holiday from days where day = '{month}-02'")
    assert day == [{"is_baseline_holiday": is_baseline_holiday}]


def load(s, hour_list, mw, zones="ABCDEFGHIJK"):
    for hour in hour_list:
        for zone in zones:
            s.add("zone_load", hour=hour, zone=zone, mw=mw)


def peaks(r, period, zone):
    return column(r, "peak_hours", "hour", capability_period=period, zone=zone)


@case.each({"Winter 2013-2014": ("2014-04-30", 13, 18), "Summer 2014": ("2014-05-01", 11, 19)})
def test_the_peak_window_and_ties(s, period, day, first, last):
    load(s, hours(f"{day} 00:00", 24), 100)
    r = yield
    found = r.rows("peak_hours", capability_period=period, zone="A")
    expected = [(f"{day} {hour}:00", hour + 1) for hour in range(first, last + 1)]
    assert [(row["hour"], row["nyca_rank"]) for row in found] == expected


def july_2015(days, hour_range=range(11, 20)):
    return [f"2015-07-{day:02} {hour}:00" for day in days for hour in hour_range]


@case
def test_the_forty_highest_by_period_and_by_month(s):
    for day in range(1, 9):
        load(s, july_2015([day]), 200 - day)
    load(s, ["2015-08-03 15:00"], 100)
    r = yield
    assert peaks(r, "Summer 2015", "A") == july_2015(range(1, 9))[:40]
    assert column(r, "monthly_peak_hours", "hour", month="2015-07", zone="A") == july_2015(range(1, 9))[:40]
    assert column(r, "monthly_peak_hours", "hour", month="2015-08", zone="A") == ["2015-08-03 15:00"]


@case.each(
    {
        "B": ("event", "SCR", "13:30", "15:01", range(12, 17)),
        "C": ("test_1", "SCR", "14:00", "15:00", range(13, 16)),
        "D": ("tdrp", "SCR EDRP", "13:00", "15:00", range(13, 15)),
        "E": ("event", "EDRP", "13:00", "15:00", range(13, 15)),
    }
)
def test_called_and_adjacent_hours_are_left_out(s, zone, kind, programs, start, end, left_out):
    s.event(f"peak-{zone}", f"2015-07-01 {start}", f"2015-07-01 {end}", kind, zone, programs)
    r = yield
    expected = [hour for hour in july_2015(range(1, 9)) if hour not in july_2015([1], left_out)]
    assert peaks(r, "Summer 2015", zone) == expected[:40]


@case
def test_only_the_eight_highest_adjacent_hours_are_left_out(s):
    for day in range(1, 6):
        s.event(f"daily-{day}", *july_2015([day], [14, 15]), zones="F")
    r = yield
    left_out = july_2015(range(1, 6), [14]) + july_2015(range(1, 5), [13, 15])
    assert peaks(r, "Summer 2015", "F") == [hour for hour in july_2015(range(1, 9)) if hour not in left_out][:40]


@case
def test_posted_hours_replace_computed_ones_of_their_zone_and_scope(s):
    s.post_peak_hours("G", forty_hours("2015-09-01"))
    r = yield
    assert peaks(r, "Summer 2015", "G") == forty_hours("2015-09-01")
    assert column(r, "monthly_peak_hours", "basis", month="2015-07", zone="G") == ["computed"] * 40


@case
def test_an_hour_that_lacks_a_zone_is_not_ranked(s):
    load(s, ["2016-07-01 14:00"], 900, zones="ABCDEFGHIJ")
    load(s, ["2016-07-01 15:00"], 100)
    r = yield
    hour = r.one("peak_hours", capability_period="Summer 2016", zone="A")
    assert (hour["hour"], hour["nyca_rank"], hour["nyca_load_mw"]) == ("2016-07-01 15:00", 1, 1100)
    coverage = r.one("peak_hour_coverage", capability_period="Summer 2016", zone="A")
    assert coverage["load_gap_hours"] == 184 * 9 - 1
