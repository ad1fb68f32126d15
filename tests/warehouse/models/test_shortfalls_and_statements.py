"""Shortfalls, sanctions, changes of load and statements, in Summer 2021.

A declared kW is 0.9 kW of UCAP and every spot price is $4, so a kW short costs 1.5 x 4 = $6 a month.
Each case has its own RIP. An aggregation with no sales row is sold in full.
"""

from decimal import Decimal

import pytest
from rule_cases import Cases, column, respond
from support.scenario import Scenario, forty_hours, hours

case = Cases()

JUNE, JULY, AUGUST, SEPTEMBER, OCTOBER = (f"2021-{month:02}" for month in range(6, 11))
LIVE_FROM = "2021-10-31 12:00"
CALLS = {"june": "2021-06-15 14:00", "first": "2021-08-26 14:00", "second": "2021-10-14 14:00"}
WINTER_TEST = "2020-02-20 14:00"
PERIOD_PEAKS, OCTOBER_PEAKS = forty_hours("2021-07-10"), forty_hours("2021-10-01")
PROVISIONAL = {"acl_kw": None, "provisional_acl_kw": 1000, "meter_installed_on": "2021-05-01"}
INCREMENTAL = {"acl_kw": 1000, "incremental_kw": 400}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("shortfalls"), live_from=LIVE_FROM)
    s.event("winter", *hours(WINTER_TEST, 2), "test_1")
    s.event("june", *hours(CALLS["june"], 2), zones="K")
    s.event("first", *hours(CALLS["first"], 2), "test_1", "J K A")
    s.event("second", *hours(CALLS["second"], 2), "test_2", "J K A")
    s.post_peak_hours("J", PERIOD_PEAKS)
    s.post_peak_hours("J", OCTOBER_PEAKS, "month")
    for hour in CALLS.values():
        s.add("lbmp", hour=hour, zone="J", price=100)
    for month in (JUNE, JULY, AUGUST, SEPTEMBER, OCTOBER):
        for locality in ("NYC", "LI"):
            s.add("auction_prices", month=month, locality=locality, auction="spot", price_usd_per_kw_month=4)
    return case.build(s, "2022-02-01 00:00", LIVE_FROM)


def enroll(s, name, month=OCTOBER, declared_kw=1000, **fields):
    s.enroll(name, month, **({"rip": name, "acl_kw": 2000, "subscribed_load_kw": declared_kw} | fields))


def reduce(s, event_id, name, kw, acl_kw=2000, **fields):
    respond(s, event_id, name, [CALLS[event_id]], [acl_kw - kw], cbl_kw=acl_kw, **fields)


def sell(s, name, **mw_by_auction):
    for auction, mw in mw_by_auction.items():
        s.add("sales", month=OCTOBER, aggregation_id=name, auction=auction, mw=mw)


def report_status(s, name, kw, submitted_at="2021-10-20 09:00", starts_on="2021-10-05", file="rows.csv"):
    s.add("load_changes", file, resource_id=name, kind="status", starts_on=starts_on, kw=kw, submitted_at=submitted_at)


def run_at(s, name, first_day, days, kw):
    s.meter(name, hours(f"{first_day} 00:00", 24 * days), kw)


def assert_short(r, subject, kind, kw, months=(OCTOBER,)):
    """The subject's only shortfall, or none if `kw` is 0."""
    found = [
        (row["month"], row["kind"], row["shortfall_kw"], float(row["charge_usd"]))
        for row in r.rows("shortfalls", subject=subject)
    ]
    assert found == [(month, kind, pytest.approx(kw), round(1.5 * 4 * kw, 2)) for month in months if kw]


def assert_accepted(r, name):
    assert r.one("acl", resource_id=name, month=OCTOBER)["status"] == "accepted"


# name: (Verified ACL, UCAP sold of 450 kW, short)
@case.each(
    {
        "provisional-met": (1000, 450, 0),
        "provisional-just-under": (999, 450, (1000 - 999) * 0.9),
        "provisional-capped": (499, 450, 500 * 0.9),
        "provisional-under-the-cap": (501, 450, (1000 - 501) * 0.9),
        "provisional-half-sold": (800, 225, (1000 - 800) * 0.9),
        "provisional-half-sold-and-capped": (749, 225, 225),
        "provisional-unsold": (800, 0, 0),
    }
)
def test_provisional_acl(s, name, verified_kw, sold_kw, short_kw):
    enroll(s, name, declared_kw=500, **PROVISIONAL)
    s.meter(name, PERIOD_PEAKS, verified_kw)
    sell(s, name, spot=sold_kw / 1000)
    s.add("resource_sales", month=OCTOBER, resource_id=name, kw=sold_kw)
    r = yield
    assert_accepted(r, name)
    assert_short(r, name, "provisional_acl", short_kw)


@case
def test_a_provisional_acl_that_nyiso_accepted_is_verified_without_a_meter_date(s):
    enroll(s, "undated-meter", nyiso_status="accepted", **(PROVISIONAL | {"meter_installed_on": None}))
    s.meter("undated-meter", PERIOD_PEAKS, 800)
    r = yield
    assert_short(r, "undated-meter", "provisional_acl", (1000 - 800) * 0.9)


@case.each(
    {
        "incremental-met": (1400, 0),
        "incremental-just-under": (1399, (1000 + 400 - 1399) * 0.9),
        "incremental-capped": (700, 500 * 0.9),
    }
)
def test_incremental_acl(s, name, verified_kw, short_kw):
    enroll(s, name, declared_kw=500, **INCREMENTAL)
    s.meter(name, OCTOBER_PEAKS, verified_kw)
    r = yield
    assert_accepted(r, name)
    assert_short(r, name, "incremental_acl", short_kw)


# name: (reported, on the enrollment, submitted on 31 October at, short)
@case.each(
    {
        "status-at-the-close": (700, None, "17:00:00", 700 * 0.9),
        "status-enrolled": (700, 700, "09:00", 0),
        "status-enrolled-in-part": (700, 699, "09:00", (700 - 699) * 0.9),
        "status-capped": (1500, None, "09:00", 1000 * 0.9),
    }
)
def test_a_change_of_status_reported_after_the_sale(s, name, reported_kw, shutdown_kw, time, short_kw):
    enroll(s, name, shutdown_kw=shutdown_kw)
    yield "2021-11-01 09:00"
    report_status(s, name, reported_kw, f"2021-10-31 {time}", file="november.csv")
    r = yield
    assert_accepted(r, name)
    assert_short(r, name, "reported_change_of_status", short_kw)


# name: (days read from 1 September, their load, the shutdown on the enrollment, October's charges)
@case.each(
    {
        "late-unread": (0, 0, None, [None]),
        "late-but-enrolled": (0, 0, 700, []),
        "late-and-low": (61, 1200, None, [800 * 0.9 * 6]),
        "late-and-not-low": (61, 1900, None, []),
    }
)
def test_a_change_of_status_reported_after_its_period_is_unreported(s, name, days, kw, shutdown_kw, charges):
    enroll(s, name, shutdown_kw=shutdown_kw)
    run_at(s, name, "2021-09-01", days, kw)
    yield "2021-11-01 09:00"
    report_status(s, name, 700, "2021-10-31 17:00:01", "2021-09-01", "november.csv")
    r = yield
    found = [(row["kind"], row["charge_usd"]) for row in r.rows("shortfalls", subject=name)]
    assert found == [("unreported_change_of_status", usd) for usd in charges]


@case
def test_correcting_a_file_after_the_period_keeps_a_timely_report_and_adds_no_late_one(s):
    enroll(s, "corrected")
    enroll(s, "slipped-in")
    report_status(s, "corrected", 700, None, file="corrected.csv")
    yield "2021-11-15 09:00"
    s.replace("load_changes", "corrected.csv")
    for name in ("corrected", "slipped-in"):
        report_status(s, name, 800, None, file="corrected.csv")
    r = yield
    assert column(r, "reported_load_changes", "kw", resource_id="corrected") == [800]
    assert str(r.one("reported_load_changes", resource_id="slipped-in")["starts_on"]) == "2021-11-01"


# The 61st day from 1 August is Thursday 30 September, and the second business day after it is 4 October.
@case.each(
    {
        "60-days": (60, False, "load", "2021-08-07", 0),
        "61-days": (61, False, "status", "2021-10-04", 2000 - 1200),
        "61-days-reported": (61, True, "status", "2021-10-04", 0),
    }
)
def test_an_unreported_change_of_status(s, name, days, is_reported, kind, report_on, gap_kw):
    enroll(s, name, AUGUST)
    run_at(s, name, "2021-08-01", days, 1200)
    if is_reported:
        report_status(s, name, 700, "2021-10-01 09:00", "2021-08-01")
    r = yield
    change = r.one("load_changes", resource_id=name)
    assert (change["kind"], change["days"], change["report_by"]) == (kind, days, f"{report_on} 17:00")
    assert (change["is_reported"], change["must_report"]) == (is_reported, kind == "status")
    if is_reported:
        assert_short(r, name, "reported_change_of_status", 700 * 0.9, (AUGUST, SEPTEMBER, OCTOBER))
    else:
        assert_short(r, name, "unreported_change_of_status", gap_kw * 0.9, (AUGUST, SEPTEMBER))
    sanctions = column(r, "sanction_exposure", "exposure_usd", resource_id=name)
    assert sanctions == ([0.5 * 4 * gap_kw] * 2 if gap_kw else [])


@case
def test_a_change_of_status_is_due_within_its_period(s):
    enroll(s, "autumn", AUGUST)
    run_at(s, "autumn", "2021-08-31", 61, 1200)
    r = yield
    assert r.one("load_changes", resource_id="autumn")["report_by"] == "2021-10-31 17:00"


# name: (zone, ACL, fall, days, whether it is a change of load)
@case.each(
    {
        "7-days": ("J", 1000, 300, 7, False),
        "8-days": ("J", 1000, 300, 8, True),
        "under-30-percent": ("J", 1000, 299, 8, False),
        "5-mw-in-j": ("J", 50_000, 5000, 8, True),
        "under-5-mw-in-j": ("J", 50_000, 4999, 8, False),
        "10-mw-in-k": ("K", 50_000, 10_000, 8, True),
        "under-10-mw-in-k": ("K", 50_000, 9999, 8, False),
        "acl-500": ("J", 500, 400, 8, True),
        "acl-499": ("J", 499, 400, 8, False),
    }
)
def test_a_change_of_load(s, name, zone, acl_kw, fall_kw, days, is_change):
    enroll(s, name, declared_kw=100, zone=zone, acl_kw=acl_kw)
    run_at(s, name, "2021-10-04", days, acl_kw - fall_kw)
    r = yield
    assert_accepted(r, name)
    found = [(row["kind"], row["fall_kw"], row["report_by"]) for row in r.rows("load_changes", resource_id=name)]
    assert found == ([("load", fall_kw, "2021-10-10 17:00")] if is_change else [])


@case
def test_a_daily_peak_is_of_each_hours_latest_reading(s):
    enroll(s, "overlap")
    s.meter("overlap", hours("2021-10-18 00:00", 24), [1900] * 12 + [2500] + [1900] * 11, file="first.csv")
    s.meter("overlap", hours("2021-10-19 00:00", 12), 1800, file="first.csv")
    s.meter("overlap", hours("2021-10-20 00:00", 12), 1800, file="first.csv")
    yield "2021-11-15 09:00"
    s.meter("overlap", ["2021-10-18 12:00"], 1950, file="second.csv")
    s.meter("overlap", hours("2021-10-19 12:00", 12), 1700, file="second.csv")
    s.meter("overlap", hours("2021-10-20 11:00", 12), 1850, file="second.csv")  # 24 readings of 23 hours
    r = yield
    days = sorted(r.rows("daily_peak_load", resource_id="overlap"), key=lambda row: row["day"])
    assert [(row["highest_kw"], row["is_whole_day"]) for row in days] == [(1950, True), (1800, True), (1850, False)]


@case.each(
    {
        "zone-5000": (2000, "J", "2021-10-08", True),
        "zone-4999": (1999, "J", "2021-10-08", False),
        "two-zones": (2000, "K", "2021-10-08", False),
        "one-after-the-other": (2000, "J", "2021-10-09", False),
    }
)
def test_changes_of_load_are_reported_from_5_mw_in_a_zone(s, rip, fall_kw, zone, first_day, must_report):
    enroll(s, f"{rip}-a", rip=rip, acl_kw=5000)
    enroll(s, f"{rip}-b", rip=rip, acl_kw=5000, zone=zone)
    run_at(s, f"{rip}-a", "2021-10-01", 8, 5000 - 3000)
    run_at(s, f"{rip}-b", first_day, 8, 5000 - fall_kw)
    r = yield
    assert column(r, "load_changes", "must_report", rip=rip) == [must_report] * 2


@case.each(
    {
        "status-greater": (701, "reported_change_of_status", 300 * 0.9),
        "provisional-greater": (699, "provisional_acl", (1000 - 699) * 0.9),
    }
)
def test_a_resource_bears_only_its_greatest_shortfall(s, name, verified_kw, kind, short_kw):
    enroll(s, name, declared_kw=500, **PROVISIONAL)
    s.meter(name, PERIOD_PEAKS, verified_kw)
    report_status(s, name, 300)
    r = yield
    assert len(r.rows("resource_shortfalls", resource_id=name)) == 2
    assert_short(r, name, kind, short_kw)


@case.each({"valid": (2000, 0), "invalid": (2001, 300)})
def test_an_invalid_enrollment_is_short_by_all_that_was_sold_and_is_not_also_oversold(s, name, declared_kw, short_kw):
    enroll(s, name, declared_kw=declared_kw)
    sell(s, name, spot=0.3)
    s.add("resource_sales", month=OCTOBER, resource_id=name, kw=300)
    r = yield
    assert_short(r, name, "invalid_enrollment", short_kw)


@case.each({"sold-out": (0.4, 0), "oversold": (0.5, 500 + 500 - 900)})
def test_sales_above_the_offer(s, name, spot_mw, short_kw):
    enroll(s, name)
    sell(s, name, strip=0.5, spot=spot_mw)
    reduce(s, "second", name, 1000)
    r = yield
    assert_short(r, name, "oversold", short_kw)
    assert r.one("portfolio_performance", rip=name)["shortfall_kw"] == 0


@case.each({"kept-for-spot": (0.9, 0.9, 0), "sold-early": (1.0, 0.8, 1000 - 900)})
def test_spot_only_ucap_sold_elsewhere(s, name, monthly_mw, spot_mw, short_kw):
    enroll(s, name)
    enroll(s, f"{name}-new", rip=name, aggregation_id=name, spot_only=True)
    sell(s, name, monthly=monthly_mw, spot=spot_mw)
    r = yield
    assert_short(r, name, "spot_only", short_kw)


@case
def test_an_offer_that_was_rounded_up_is_not_spot_only_ucap(s):
    enroll(s, "rounded", declared_kw=999.9996)
    sell(s, "rounded", strip=0.9)
    r = yield
    assert r.one("aggregation_ucap", aggregation_id="rounded")["offer_mw"] == 0.9
    assert r.rows("shortfalls", subject="rounded") == []


@case.each(
    {
        "portfolio-met": (0, 1000, 0),
        "portfolio-just-under": (0, 999, 900 - 999 * 0.9),
        "portfolio-best-in-the-event": (800, 700, 900 - 800 * 0.9),
    }
)
def test_a_portfolio_is_judged_on_its_best_hour(s, name, event_kw, test_kw, short_kw):
    enroll(s, name, JUNE, zone="K")
    reduce(s, "june", name, event_kw)
    reduce(s, "first", name, test_kw)
    r = yield
    assert column(r, "portfolio_performance", "is_final", rip=name) == [True] * 5
    assert_short(r, f"{name} zone K", "portfolio", short_kw, (JUNE, JULY, AUGUST, SEPTEMBER, OCTOBER))


@case
def test_the_second_test_is_added_in_the_months_in_which_the_resource_took_part(s):
    enroll(s, "early", AUGUST, rip="growing")
    enroll(s, "joiner", OCTOBER, rip="growing")
    reduce(s, "first", "early", 800)
    reduce(s, "second", "joiner", 900)
    r = yield
    assert column(r, "shortfalls", "shortfall_kw", rip="growing") == pytest.approx(
        [900 - 800 * 0.9, 900 - 800 * 0.9, 1800 - 800 * 0.9 - 900 * 0.9]
    )


@case
def test_the_second_test_can_be_the_best_hour(s):
    enroll(s, "retested", AUGUST, 500, acl_kw=1000)
    enroll(s, "retested", OCTOBER, 1000, **INCREMENTAL)
    s.meter("retested", OCTOBER_PEAKS, 1400)
    reduce(s, "first", "retested", 500, acl_kw=1000)
    reduce(s, "second", "retested", 950, acl_kw=1400)
    r = yield
    assert_short(r, "retested zone J", "portfolio", 900 - 950 * 0.9)


# Whether the new RIP's own best hour is the test or an event before the move is nothing to the former one.
@case.each({"test-is-best": [0], "event-is-best": [1900]})
def test_a_former_rip_leaves_out_the_sales_of_a_resource_that_performed_for_another(s, name, event_kw):
    former, new = f"{name}-former", f"{name}-new"
    enroll(s, former, JULY, zone="K")
    enroll(s, new, JUNE, zone="K")
    enroll(s, name, JULY, zone="K", rip=former, aggregation_id=former)
    enroll(s, name, AUGUST, zone="K", rip=new, aggregation_id=new)
    reduce(s, "june", new, event_kw)
    for resource_id, kw in {former: 800, new: 500, name: 1000}.items():
        reduce(s, "first", resource_id, kw)
    r = yield
    july = r.one("portfolio_performance", rip=former, month=JULY)
    assert (july["sold_kw"], july["excluded_kw"]) == (1800, 900)
    assert july["shortfall_kw"] == pytest.approx(1800 - 900 - 800 * 0.9)
    shown_kw = r.one("portfolio_performance", rip=new, month=AUGUST)["best_hour_kw"]
    assert shown_kw == pytest.approx(max(event_kw, 500 + 1000) * 0.9)


@case.each({"to-a-lower-factor": ({},), "to-an-unknown-ucap": ({"voltage_level": "unlisted"},)})
def test_a_former_rips_credit_does_not_rest_on_the_next_rips_figures(s, name, fields):
    gone, new = f"{name}-gone", f"{name}-new"
    enroll(s, name, AUGUST)
    enroll(s, gone, AUGUST, rip=name)
    enroll(s, gone, rip=new, aggregation_id=new, nyiso_status="accepted", **fields)
    s.add("posted_factors", capability_period="Summer 2021", level="rip", id=new, factor=0.5)
    reduce(s, "first", name, 300)
    reduce(s, "first", gone, 400)
    r = yield
    assert r.one("shortfalls", rip=name, month=OCTOBER)["shortfall_kw"] == pytest.approx(900 - (300 + 400) * 0.9)


# Its provisional ACL is 100 kW short, or 90 kW of UCAP, and it shows 600 kW. The other sells 900 kW and shows 800.
@case.each({"charged-in-full": (0.9, 1800 - 90 - (600 + 800) * 0.9), "charged-sold-little": (0.1, 0)})
def test_what_a_resource_is_charged_comes_off_the_portfolios_sales(s, name, sold_mw, short_kw):
    enroll(s, name, **PROVISIONAL)
    enroll(s, f"{name}-other", rip=name)
    sell(s, name, spot=sold_mw)
    s.meter(name, PERIOD_PEAKS, 900)
    reduce(s, "second", name, 600, acl_kw=900)
    reduce(s, "second", f"{name}-other", 800)
    r = yield
    assert_short(r, f"{name} zone J", "portfolio", short_kw)
    assert_short(r, name, "provisional_acl", 90)


@case
def test_members_are_never_short_by_more_than_their_aggregation_sold(s):
    enroll(s, "undersold", spot_only=True, **PROVISIONAL)
    sell(s, "undersold", monthly=0.5)
    r = yield
    assert [(row["kind"], row["shortfall_kw"]) for row in r.rows("shortfalls", rip="undersold")] == [
        ("provisional_acl", pytest.approx(500))
    ]


# name: (declared, MW by auction, kW bought back at $4, kW charged at $6). UCAP is 0.9 of what is declared.
@case.each(
    {
        "nearest-is-up": (950 / 0.9, {"spot": 1.0}, 0, 0),
        "nearest-is-down": (949.9 / 0.9, {"spot": 1.0}, 0, 100),
        "bought-back": (1000, {"strip": 0.7, "bilateral": 0.4}, 200, 0),
        "bought-back-and-spot": (1000, {"monthly": 1.0, "spot": 0.3}, 100, 300),
        "purchase-covers": (1000, {"monthly": 1.2, "bilateral": -0.3}, 0, 0),
        "spot-purchase-covers-some": (1000, {"monthly": 1.2, "spot": -0.2}, 100, 0),
    }
)
def test_oversold_ucap(s, name, declared_kw, sales, bought_back_kw, deficient_kw):
    enroll(s, name, declared_kw=declared_kw)
    sell(s, name, **sales)
    r = yield
    found = [(row["shortfall_kw"], row["charge_usd"]) for row in r.rows("shortfalls", subject=name)]
    short_kw = bought_back_kw + deficient_kw
    assert found == ([(short_kw, bought_back_kw * 4 + deficient_kw * 6)] if short_kw else [])


@case
def test_a_reduction_is_restated_on_each_months_net_acl(s):
    enroll(s, "restated", AUGUST, shutdown_kw=700)
    enroll(s, "restated", OCTOBER)
    reduce(s, "first", "restated", 400, acl_kw=1300)
    r = yield
    # It metered 900 kW: 400 kW under a Net ACL of 1,300, and 1,100 under October's 2,000.
    assert_short(r, "restated zone J", "portfolio", 900 - 400 * 0.9, (AUGUST, SEPTEMBER))


# Each falls by 800 kW for all of July, August and September.
@case.each(
    {
        "shut-in-september": ({SEPTEMBER: 800}, None, (JULY, AUGUST)),
        "reported-for-august": ({}, ("2021-08-01", "2021-08-31"), (JULY, SEPTEMBER)),
    }
)
def test_a_report_or_a_shutdown_covers_only_its_own_months(s, name, shutdowns, report, months):
    for month, shutdown_kw in ({JULY: 0} | shutdowns).items():
        enroll(s, name, month, shutdown_kw=shutdown_kw)
    if report:
        s.add("load_changes", resource_id=name, kind="status", starts_on=report[0], ends_on=report[1], kw=1)
    run_at(s, name, "2021-07-01", 92, 1200)
    r = yield
    assert r.one("load_changes", resource_id=name)["unreported_months"] == " ".join(months)
    assert_short(r, name, "unreported_change_of_status", 800 * 0.9, months)


@case.each({"61-before": (61, 800 * 0.9), "60-before": (60, 0)})
def test_days_before_enrollment_count_toward_a_change_of_status(s, name, days, short_kw):
    enroll(s, name)
    run_at(s, name, "2021-09-01" if days == 61 else "2021-09-02", days, 1200)
    r = yield
    assert_short(r, name, "unreported_change_of_status", short_kw)


@case.each({"an-hour-unread": ("2021-09-20 03", 1), "ten-days-unread": ("2021-09-2", 10)})
def test_missing_readings_do_not_hide_a_change_of_status(s, name, unread, days):
    enroll(s, name, SEPTEMBER)
    s.meter(name, [hour for hour in hours("2021-09-01 00:00", 24 * 61) if not hour.startswith(unread)], 1200)
    r = yield
    change = r.one("load_changes", resource_id=name)
    assert (change["kind"], change["days_with_gaps"], str(change["first_gap_on"])) == ("status", days, "2021-09-20")
    assert column(r, "shortfalls", "charge_usd", subject=name) == [None, None]


@case
def test_a_verification_with_some_readings_missing_leaves_the_charge_blank(s):
    enroll(s, "part-verified", **PROVISIONAL)
    s.meter("part-verified", PERIOD_PEAKS[:15], 1000)
    r = yield
    assert r.one("verified_acl", resource_id="part-verified")["verified_acl_kw"] == 15 * 1000 / 20
    assert r.one("shortfalls", subject="part-verified")["charge_usd"] is None


@case.each({"moved-rip": ({"rip": "next"}, 0), "moved-zone": ({"zone": "J", "nyiso_status": "accepted"}, 600 * 0.9)})
def test_a_resource_that_is_tested_after_it_has_moved(s, name, fields, short_kw):
    enroll(s, name, JUNE, zone="K")
    enroll(s, name, JULY, **({"zone": "K", "aggregation_id": f"{name}-next"} | fields))
    reduce(s, "june", name, 100)
    reduce(s, "first", name, 400)
    r = yield
    assert_short(r, f"{name} zone K", "portfolio", short_kw, [JUNE])


@case.each(
    {
        "provisional-no-data": (PROVISIONAL, [], [0.5 * 100]),
        "provisional-data": (PROVISIONAL, PERIOD_PEAKS, []),
        "incremental-no-data": (INCREMENTAL, [], [0.5 * 100]),
        "incremental-data": (INCREMENTAL, OCTOBER_PEAKS, []),
    }
)
def test_energy_payments_are_recoverable_without_verification_data(s, name, fields, reported_hours, recoverable):
    enroll(s, name, declared_kw=500, **fields)
    s.meter(name, reported_hours, 900)
    reduce(s, "second", name, 500, acl_kw=1000)
    r = yield
    assert column(r, "recoverable_payments", "recoverable_usd", resource_id=name) == recoverable
    statement = r.one("statements", rip=name)
    assert (statement["energy_usd"], statement["recoverable_usd"]) == (0.5 * 100, -sum(recoverable))


# name: (declared in October, October's other fields, whether the test was reported, kW of ICAP or UCAP exposed)
@case.each(
    {
        "increase-untested": (900, INCREMENTAL, False, 900 - 500),
        "increase-tested": (900, INCREMENTAL, True, 0),
        "shutdown-untested": (500, {"acl_kw": 1000, "shutdown_kw": 300}, False, 300 * 0.9),
        "shutdown-tested": (500, {"acl_kw": 1000, "shutdown_kw": 300}, True, 0),
    }
)
def test_an_unreported_second_test_is_exposure_outside_the_total(s, name, declared_kw, fields, is_reported, kw):
    enroll(s, name, AUGUST, 500, acl_kw=1000)
    enroll(s, name, OCTOBER, declared_kw, **fields)
    sell(s, name, spot=0.4)
    if is_reported:
        reduce(s, "second", name, 0)
    r = yield
    found = [(row["month"], row["exposure_usd"]) for row in r.rows("sanction_exposure", resource_id=name)]
    assert found == ([(OCTOBER, round(1.5 * 4 * kw, 2))] if kw else [])
    statement = r.one("statements", rip=name, month=OCTOBER)
    assert statement["exposure_usd"] == -round(1.5 * 4 * kw, 2)
    assert statement["total_usd"] == statement["capacity_usd"] + statement["deficiency_usd"]


# It declares 500 kW at the first test and again in October, with more in September alone.
@case.each({"raised-for-a-month": (501, ["incremental ACL"], [(SEPTEMBER, 6)]), "never-raised": (500, [], [])})
def test_a_rise_that_is_taken_back_still_owes_the_second_test(s, name, september_kw, because, exposure):
    enroll(s, name, AUGUST, 500, acl_kw=1000)
    enroll(s, name, SEPTEMBER, september_kw, **INCREMENTAL)
    enroll(s, name, OCTOBER, 500, **INCREMENTAL)
    r = yield
    assert column(r, "second_test_duties", "called_because", resource_id=name) == because
    assert [(row["month"], row["exposure_usd"]) for row in r.rows("sanction_exposure", resource_id=name)] == exposure


# Its first test of the winter before gives a computed factor of 0.8, so its UCAP is 1,000 x 0.9 x 0.8 = 720 kW. The
# report gives the other member nothing, and that one's provisional ACL is 100 kW short, or 90 kW of UCAP.
@case.each({"report-at-ucap": (720, 0), "report-above-ucap": (721, 90)})
def test_a_report_above_a_computed_ucap_spares_nobody_a_charge(s, name, reported_kw, short_kw):
    new = f"{name}-new"
    enroll(s, name, "2020-02")
    respond(s, "winter", name, [WINTER_TEST], [2000 - 800], cbl_kw=2000)
    enroll(s, name)
    enroll(s, new, rip=name, aggregation_id=name, **PROVISIONAL)
    s.add("posted_factors", capability_period="Summer 2021", level="rip", id=name, factor=1)
    s.meter(new, PERIOD_PEAKS, 900)
    sell(s, name, spot=reported_kw / 1000)
    s.add("resource_sales", month=OCTOBER, resource_id=name, kw=reported_kw)
    r = yield
    assert r.one("resource_ucap", resource_id=name, month=OCTOBER)["ucap_kw"] == pytest.approx(720)
    assert_short(r, new, "provisional_acl", short_kw)


# The 75th day after 26 August is 9 November.
@case.each({"on-time": ("17:00:00", 1, 1 * 100, 0), "a-second-late": ("17:00:01", 0, 0, 900)})
def test_the_response_deadline_binds_factors_payments_and_shortfalls(s, name, time, factor, energy_usd, short_kw):
    enroll(s, name, AUGUST)
    enroll(s, name, "2022-05")
    yield "2021-11-10 09:00"
    reduce(s, "first", name, 1000, file="november.csv", submitted_at=f"2021-11-09 {time}")
    r = yield
    assert r.one("resource_factors", resource_id=name, capability_period="Summer 2022")["factor"] == factor
    assert r.one("energy_payments", resource_id=name)["energy_usd"] == energy_usd
    assert_short(r, f"{name} zone J", "portfolio", short_kw, (AUGUST, SEPTEMBER, OCTOBER))


# Verification closes on 14 January, and the first test's responses on 9 November.
@case
def test_late_verification_adjustments_and_baseline_readings_are_named(s):
    name = "tardy"
    enroll(s, name, AUGUST, **PROVISIONAL)
    s.meter(name, PERIOD_PEAKS, 1000)
    s.meter(name, ["2021-08-23 14:00"], 1000)
    s.add("adjustments", resource_id=name, hour=PERIOD_PEAKS[0], program="TO", kw=200)
    yield "2022-01-20 09:00"
    s.add("adjustments", "january.csv", account_number=f"account-{name}", hour=PERIOD_PEAKS[1], program="TO", kw=400)
    s.meter(name, ["2021-08-23 14:00"], 1000, file="repeated.csv")
    s.meter(name, ["2021-08-24 14:00"], 1000, file="baseline.csv")
    r = yield
    assert r.one("verified_acl", resource_id=name)["verified_acl_kw"] == 1000 + 200 / 20
    assert r.one("late_rows", subject=f"account-{name}")["detail"].startswith("adjustments/january.csv")
    assert "meter/baseline.csv, from 2021-08-24" in r.one("late_rows", subject=name)["detail"]


@case
def test_a_statement_adds_up_to_the_cent(s):
    enroll(s, "stated")
    sell(s, "stated", spot=1.0)
    reduce(s, "second", "stated", 799.5)
    r = yield
    assert sorted(column(r, "statement_lines", "amount_usd", rip="stated")) == [
        Decimal("-1082.70"),  # portfolio: (1000 - 100 - 799.5 x 0.9) x $6
        Decimal("-600.00"),  # oversold: (1000 - 900) x $6
        Decimal("79.95"),  # 0.7995 MWh x $100
        Decimal("4000.00"),  # 1000 kW x $4
    ]
    statement = r.one("statements", rip="stated")
    assert (statement["deficiency_usd"], statement["total_usd"]) == (Decimal("-1682.70"), Decimal("2397.25"))
    assert (statement["is_complete"], statement["incomplete_because"]) == (True, None)


@case
def test_a_shortfall_with_no_spot_price_has_no_charge_and_says_so(s):
    enroll(s, "unpriced", zone="A")
    sell(s, "unpriced", spot=1.0)
    r = yield
    short = r.one("shortfalls", subject="unpriced")
    assert (short["shortfall_kw"], short["charge_usd"]) == (1000 - 900, None)
    statement = r.one("statements", rip="unpriced")
    assert (statement["deficiency_usd"], statement["capacity_usd"], statement["is_complete"]) == (None, None, False)
    assert "no spot price for unpriced" in statement["incomplete_because"]
    assert "no capacity price for unpriced" in statement["incomplete_because"]
