"""Baselines and payments. The baselines use 2014's calendar, as the figures of EDRP Manual 5.2 do.

Zone J has one event, on Wednesday 9 July from 12:00 to 16:00. Payments are tested in October 2020, on reported CBLs.
"""

import random
from datetime import date, timedelta
from decimal import Decimal

import pytest
from rule_cases import Cases, column, respond
from support.scenario import Scenario, hours

case = Cases()

EVENT_DAY = date(2014, 7, 9)
EVENT_HOURS = hours("2014-07-09 12:00", 4)
WINDOW = [2, 6, 7, 8, 9, 12, 13, 14, 15, 16]  # days before the event, from figure 5-3
OCTOBER = "2020-10"
GENERATOR = {"response_type": "G", "subscribed_load_kw": 0, "subscribed_generation_kw": 100}
BOTH = {"response_type": "B", "subscribed_generation_kw": 100}
EDRP = {"program": "EDRP", "aggregation_id": None}
# HB 8 to 15 of the ten days of EDRP Manual 5.2.3, the most recent first.
PRINTED_DAYS = [
    [5, 5, 7, 8, 10, 11, 7, 5],
    [4, 3, 5, 6, 8, 6, 9, 6],
    [4, 5, 6, 8, 9, 12, 9, 7],
    [4, 4, 5, 6, 7, 8, 6, 6],
    [3, 4, 5, 7, 10, 11, 9, 7],
    [6, 2, 5, 8, 12, 8, 9, 7],
    [2, 3, 4, 5, 5, 8, 8, 6],
    [3, 3, 4, 6, 7, 8, 8, 7],
    [3, 2, 4, 6, 7, 6, 6, 5],
    [4, 4, 5, 7, 8, 10, 9, 6],
]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("baselines"))
    s.event("july", "2014-07-09 12:00", "2014-07-09 16:00")
    price(s, EVENT_HOURS, [400, 650, 600, 250], "J")
    return case.build(s, "2021-06-01 00:00")


def enroll(s, name, month="2014-05", **fields):
    s.enroll(name, month, **({"rip": name, "acl_kw": 500} | fields))


def history(s, name, kw_by_days_before, channel="net", event_day=EVENT_DAY):
    """A day is one value for HB 8 to 15, or a list that ends at HB 15."""
    for days_before, kw in kw_by_days_before.items():
        values = kw if isinstance(kw, list) else [kw] * 8
        first = f"{event_day - timedelta(days=days_before)} {16 - len(values):02}:00"
        s.meter(name, hours(first, len(values)), values, channel)


def flat(kw):
    return dict.fromkeys(range(1, 31), kw)


def price(s, hour_list, prices, zone="A"):
    for hour, usd in zip(hour_list, prices, strict=True):
        s.add("lbmp", hour=hour, zone=zone, price=usd)


def schedule(s, name, day, program="DADRP"):
    s.add("day_ahead_schedules", resource_id=name, hour=f"2014-{day} 12:00", program=program, kw=1)


def window(r, name, event_id="july"):
    days = r.rows("cbl_days", event_id=event_id, resource_id=name)
    return " ".join(f"{row['day']:%m-%d}" for row in days if row["window_day_no"])


def reasons(r, name, event_id="july"):
    return {row["days_before"]: row["reason"] for row in r.rows("cbl_days", event_id=event_id, resource_id=name)}


def cbl(r, name, field="cbl_kw", event_id="july"):
    return column(r, "cbl", field, event_id=event_id, resource_id=name)


def paid(r, event_id, name):
    row = r.one("energy_payments", event_id=event_id, resource_id=name)
    return row["energy_usd"], row["guarantee_usd"]


def october_call(s, name, day, length, prices, reductions_kw, kind="event", strike=0, zone="A", **fields):
    """An event from 12:00 and a resource of the same name. Returns the hours with a response."""
    enroll(s, name, OCTOBER, zone=zone, acl_kw=50_000, **fields)
    hour_list = hours(f"{OCTOBER}-{day:02} 12:00", len(prices))
    s.event(name, hour_list[0], f"{OCTOBER}-{day:02} {12 + length}:00", kind, zone)
    if strike is not None:
        s.add("strike_prices", aggregation_id=name, month=OCTOBER, price=strike)
    for hour, usd in zip(hour_list, prices, strict=True):
        if usd is not None:
            price(s, [hour], [usd], zone)
    respond(s, name, name, hour_list, [5000 - kw for kw in reductions_kw], cbl_kw=5000)
    return hour_list


@case
def test_the_seed_value_and_window_of_figures_5_2_and_5_3(s):
    enroll(s, "seed")
    highest = [11, 11, 5, 6, 5, 9, 12, 8, 11, 5, 7, 12, 8, 8, 7, 10, 5, 6, 11, 13, 10, 9, 8, 5, 7, 10, 8, 8, 9, 9]
    history(s, "seed", {index + 1: [99, 4, kw, 4, 4] for index, kw in enumerate(highest)})
    r = yield
    assert column(r, "cbl_days", "seed_kw", resource_id="seed") == [3.25] * 30
    assert window(r, "seed") == "07-07 07-03 07-02 07-01 06-30 06-27 06-26 06-25 06-24 06-23"


# NYISO's figure also draws windows for its DADRP days. Here an event stands on each of them.
@case.each(
    {
        "06-30": ("B", "06-27 06-26 06-25 06-24 06-23 06-20 06-19 06-18 06-17 06-16"),
        "07-03": ("C", "07-01 06-27 06-26 06-25 06-24 06-23 06-20 06-19 06-18 06-17"),
        "07-10": ("D", "07-08 07-07 07-01 06-27 06-26 06-25 06-24 06-23 06-20 06-19"),
        "07-11": ("E", "07-08 07-07 07-01 06-27 06-26 06-25 06-24 06-23 06-20 06-19"),
    }
)
def test_the_windows_of_figure_5_4(s, day, zone, expected):
    enroll(s, day, zone=zone)
    for event_day in sorted({day, "07-10"}):
        s.event(f"{zone}-{event_day}", f"2014-{event_day} 12:00", f"2014-{event_day} 16:00", zones=zone)
    for scheduled in ("06-30", "07-03", "07-11"):
        schedule(s, day, scheduled)
    history(s, day, flat(10), event_day=date.fromisoformat(f"2014-{day}"))
    r = yield
    assert window(r, day, f"{zone}-{day}") == expected


@case
def test_the_trainings_calendar_for_several_events(s):
    enroll(s, "several")
    history(s, "several", flat(10))
    schedule(s, "several", "07-01")
    r = yield
    assert window(r, "several") == "07-07 07-03 07-02 06-27 06-26 06-25 06-24 06-23 06-20 06-19"


@case
def test_the_weekend_window_of_figure_5_5_has_no_exclusions(s):
    saturday = date(2014, 7, 26)
    s.event("saturday", "2014-07-26 12:00", "2014-07-26 16:00", zones="F")
    s.event("saturday-before", "2014-07-19 12:00", "2014-07-19 16:00", zones="F")
    days = flat(900) | {7: 30, 14: 10, 21: 20}
    enroll(s, "weekend", zone="F")
    enroll(s, "weekend-generator", zone="F", **GENERATOR)
    history(s, "weekend", days, event_day=saturday)
    history(s, "weekend-generator", days, "generator", saturday)
    schedule(s, "weekend", "07-05")
    r = yield
    assert window(r, "weekend", "saturday") == "07-19 07-12 07-05"
    assert reasons(r, "weekend", "saturday")[6] == "another day of the week"
    assert cbl(r, "weekend", event_id="saturday") == [(30 + 20) / 2] * 4
    assert cbl(r, "weekend-generator", "generator_cbl_kw", "saturday") == [(10 + 20) / 2] * 4


@case
def test_a_window_keeps_to_the_clock_across_the_autumn_change(s):
    s.event("november", "2014-11-05 12:00", "2014-11-05 16:00", zones="G")  # The clocks went back on the 2nd.
    enroll(s, "november", "2014-11", zone="G")
    history(s, "november", flat([80, 90, 100, 110, 120, 130, 140, 150]), event_day=date(2014, 11, 5))
    r = yield
    assert window(r, "november", "november") == "11-03 10-31 10-30 10-29 10-28 10-27 10-24 10-23 10-22 10-21"
    assert cbl(r, "november", event_id="november") == [120, 130, 140, 150]


# A Sunday night's event, a week after the change. The three Sundays before it draw 30, 20 and 10 kW.
@case.each(
    {
        "repeated-hour": ("2014-11-09", 5, "11-02 10-26 10-19", (30 + 20) / 2),
        "skipped-hour": ("2015-03-15", 3, "03-01 02-22", (20 + 10) / 2),
    }
)
def test_a_night_of_a_clock_change_in_the_window(s, name, day, hours_that_night, expected_window, expected_kw):
    s.event(name, f"{day} 00:00", f"{day} 04:00", zones="H")
    enroll(s, name, day[:7], zone="H")
    nights = [f"{date.fromisoformat(day) - timedelta(weeks=weeks)} 00:00" for weeks in (1, 2, 3)]
    second_one_oclock = {2: 900} if hours_that_night == 5 else {}
    s.meter(name, hours(nights[0], hours_that_night), [second_one_oclock.get(at, 30) for at in range(hours_that_night)])
    s.meter(name, hours(nights[1], 4), 20)
    s.meter(name, hours(nights[2], 4), 10)
    r = yield
    assert window(r, name, name) == expected_window
    assert cbl(r, name, event_id=name) == [expected_kw] * 4


# Misprinted: 6.5 for 6.4 and 7.0 for 6.86 in the manual, and 9 for 8.8 in the training, which changes one input.
@case.each(
    {
        "manual": ("average_day", 9, [9.8, 10.4, 8.6, 6.4]),
        "training": ("average_day", 10, [9.8, 10.4, 8.8, 6.4]),
        "weather": ("weather_adjusted", 9, [10.50, 11.14, 9.21, 6.86]),
    }
)
def test_the_printed_cbls(s, name, method, day_3_hb_14, expected):
    enroll(s, name, cbl_method=method)
    days = dict(zip(WINDOW, PRINTED_DAYS, strict=True))
    history(s, name, days | {7: [4, 5, 6, 8, 9, 12, day_3_hb_14, 7], 0: [4, 5, 4, 3, 2, 3, 3, 4]})
    r = yield
    assert cbl(r, name) == pytest.approx(expected, abs=0.005)
    reductions = [kw - load for kw, load in zip(expected, [2, 3, 3, 4], strict=True)]
    assert cbl(r, name, "reduction_kw") == pytest.approx(reductions, abs=0.005)
    assert cbl(r, name, "weather_factor")[0] == (pytest.approx(4.5 / 4.2) if name == "weather" else None)


# name: (enrollment, {channel: (normal MW, MW in the event)}, reduction in MW)
@case.each(
    {
        "type-c": ({}, {"net": (20, 15)}, 5),
        "type-g": (GENERATOR, {"generator": (10, 12)}, 2),
        "type-b": (BOTH, {"net": (10, 6)}, 4),
        "type-b-two-meters": (BOTH, {"load": (20, 18), "generator": (10, 12)}, 4),
        "only-the-total-is-floored": (BOTH, {"load": (20, 21), "generator": (10, 13)}, (20 - 21) + (13 - 10)),
        "exporting": (BOTH, {"net": (10, -2)}, 10 + 2),
        "load-rose": ({}, {"net": (20, 21)}, 0),
    }
)
def test_the_printed_response_types_and_their_floors(s, name, fields, meters, reduction_mw):
    enroll(s, name, acl_kw=50_000, **fields)
    for channel, (normal_mw, event_mw) in meters.items():
        history(s, name, flat(1000 * normal_mw) | {0: 1000 * event_mw}, channel)
    r = yield
    assert cbl(r, name, "reduction_kw") == [1000 * reduction_mw] * 4


@case
def test_every_day_has_its_reason(s):
    enroll(s, "reasons", zone="G")
    s.event("reasons", "2014-07-09 12:00", "2014-07-09 16:00", zones="G")
    s.event("wednesday", "2014-07-02 12:00", "2014-07-02 13:00", "tdrp", "G")
    s.event("a-saturday", "2014-06-28 12:00", "2014-06-28 13:00", zones="G")
    s.event("a-test", "2014-06-16 12:00", "2014-06-16 13:00", "test_1", "G")
    schedule(s, "reasons", "06-26")
    schedule(s, "reasons", "06-18", "DSASP")
    history(s, "reasons", flat(100) | {15: [100] * 3, 16: 24.9, 19: 25})
    r = yield
    assert reasons(r, "reasons", "reasons") == {
        **dict.fromkeys([3, 4, 10, 11, 17, 18, 24, 25], "weekend"),
        **dict.fromkeys([2, 6, 9, 12, 20], "used"),
        **dict.fromkeys([19, 21, 22, 26, 27], "not among the highest"),
        **dict.fromkeys([28, 29, 30], "window already full"),
        1: "day before the event",
        5: "holiday",
        7: "called",
        8: "day before a call",
        13: "DADRP schedule",
        14: "day before a DADRP schedule",
        15: "missing hour",
        16: "low usage",
        23: "called",
    }


@case.each({"five-days": [5], "four-days": [4]})
def test_a_baseline_needs_five_days(s, name, days):
    enroll(s, name)
    s.add("strike_prices", aggregation_id=name, month="2014-05", price=0)
    history(s, name, dict.fromkeys(WINDOW[:days], 1100) | {0: 100})
    r = yield
    statement = r.one("statements", rip=name, month="2014-07")
    assert ("no baseline" in statement["incomplete_because"]) == (days == 4)
    assert reasons(r, name)[2] == ("used" if days == 5 else "too few days")
    assert cbl(r, name) == ([1100] * 4 if days == 5 else [])
    assert paid(r, "july", name) == (400 + 650 + 600 + 250 if days == 5 else 0, 0)
    # 22 September is the 75th day.
    assert r.one("cbl_quality", resource_id=name)["contact_nyiso_by"] == date(2014, 9, 15)


@case
def test_the_more_recent_day_wins_a_tie(s):
    enroll(s, "tied")
    history(s, "tied", {day: [100 + index, 100 - index, 100, 100] for index, day in enumerate(WINDOW)})
    r = yield
    assert cbl(r, "tied") == [100 + (0 + 1 + 2 + 3 + 4) / 5, 98, 100, 100]


@case
def test_days_are_ranked_on_event_hours_and_averaged_over_paid_hours(s):
    enroll(s, "brief", zone="H")
    s.event("brief", "2014-07-09 12:30", "2014-07-09 13:30", zones="H")
    days = {day: [90, 90, 300, 300] if day in WINDOW[:5] else [100, 100, 50, 40] for day in WINDOW}
    history(s, "brief", days)
    r = yield
    assert cbl(r, "brief", event_id="brief") == [100, 100, 50, 40]


@case
def test_a_generators_baseline_is_its_lowest_days_with_holidays_and_without_weather(s):
    enroll(s, "engine", cbl_method="weather_adjusted", **GENERATOR)
    history(s, "engine", flat(100) | {0: 500, 1: 0, 5: 0, 15: 50, 16: 0}, "generator")
    r = yield
    assert window(r, "engine") == "07-07 07-04 07-03 07-02 07-01 06-30 06-27 06-26 06-25 06-24"
    assert cbl(r, "engine", "generator_cbl_kw") == [(0 + 50 + 3 * 100) / 5] * 4


@case.each({"hot": (121, 120), "warm": (119, 119), "cool": (81, 81), "cold": (79, 80), "unread": (None, 100)})
def test_the_weather_factor_is_kept_within_limits(s, name, morning_kw, cbl_kw):
    enroll(s, name, cbl_method="weather_adjusted")
    history(s, name, flat(100) | {0: ([morning_kw] * 2 if morning_kw else []) + [10] * 6})
    r = yield
    assert cbl(r, name) == pytest.approx([cbl_kw] * 4)


@case
def test_a_reported_cbl_is_paid_and_compared_with_ours(s):
    enroll(s, "reporter")
    history(s, "reporter", flat(1000))
    respond(s, "july", "reporter", EVENT_HOURS, [200] * 4, cbl_kw=1200)
    r = yield
    assert cbl(r, "reporter", "computed_cbl_kw") == [1000] * 4
    assert paid(r, "july", "reporter")[0] == 400 + 650 + 600 + 250
    assert r.one("cbl_quality", resource_id="reporter")["cbl_difference_kw"] == 1200 - 1000


@case.each({"small-500": [500], "small-499": [499]})
def test_a_small_customer_aggregation_needs_500_kw_in_edrp(s, name, kw):
    enroll(s, name, small_customer_aggregation=True, subscribed_load_kw=kw, **EDRP)
    respond(s, "july", name, EVENT_HOURS, [1000] * 4, cbl_kw=2000)
    r = yield
    assert column(r, "energy_payments", "energy_usd", resource_id=name) == ([500 + 650 + 600 + 500] if kw > 499 else [])


@case
def test_small_customer_scrs_are_added_up(s):
    for name, kw in {"homes": 300, "shops": 400}.items():
        enroll(s, name, OCTOBER, zone="K", small_customer_aggregation=True, subscribed_load_kw=kw)
    r = yield
    assert r.one("small_customer_quality", month=OCTOBER)["declared_kw"] == 300 + 400


# name: (day, hours, prices, kW, kind, strike, enrollment, energy, guarantee)
@case.each(
    {
        "printed-guarantee": (1, 4, [400, 650, 600, 250], 2000, "event", 500, {}, 3800, 200),
        "above-strike": (2, 4, [400, 650, 600, 351], 1000, "event", 500, {}, 2001, 0),
        "four-hour-minimum": (3, 1, [10, 20, 30, 40, 50], 1000, "event", 50, {}, 100, 4 * 50 - 100),
        "tdrp": (4, 4, [10] * 4, 1000, "tdrp", 50, {}, 40, 4 * 50 - 40),
        "test": (5, 1, [10, 20], 1000, "test_1", 500, {}, 10, 0),
        "edrp-1": (6, 1, [10] * 4, 1000, "event", None, EDRP, 2 * 500 + 2 * 10, 0),
        "edrp-2": (7, 2, [600, 10, 20, 30], 1000, "event", None, EDRP, 600 + 500 + 20 + 30, 0),
        "edrp-3": (8, 3, [10] * 4, 1000, "event", None, EDRP, 3 * 500 + 10, 0),
        "edrp-4": (9, 4, [10] * 4, 1000, "event", None, EDRP, 4 * 500, 0),
        "edrp-5": (10, 5, [10] * 6, 1000, "event", None, EDRP, 5 * 500, 0),
        "half-up": (11, 4, [1.005, 0, 0, 0], 1000, "event", 0, {}, Decimal("1.01"), 0),
        "rounded-once": (12, 4, [1.004] * 4, 1000, "event", 0, {}, Decimal("4.02"), 0),
        "negative-price": (13, 4, [-10] * 4, 1000, "event", 0, {}, -40, 40),
    }
)
def test_energy_payments(s, name, day, length, prices, kw, kind, strike, fields, energy_usd, guarantee_usd):
    october_call(s, name, day, length, prices, [kw] * len(prices), kind, strike, **fields)
    r = yield
    assert paid(r, name, name) == (energy_usd, guarantee_usd)


@case
def test_an_unsold_scr_is_paid_as_edrp(s):
    october_call(s, "unsold", 14, 2, [10] * 4, [1000] * 4, strike=500)
    s.add("sales", month=OCTOBER, aggregation_id="unsold", auction="spot", mw=0)
    r = yield
    assert r.one("energy_payments", event_id="unsold", resource_id="unsold")["program"] == "EDRP"
    assert paid(r, "unsold", "unsold") == (2 * 500 + 2 * 10, 0)


@case
def test_only_what_exceeds_a_day_ahead_schedule_is_paid_or_guaranteed(s):
    hour_list = october_call(s, "offset", 15, 4, [100] * 4, [1000] * 4, strike=300)
    schedules = [("DADRP", 400, None), ("DSASP", 800, 0.25), ("DADRP", 3000, 0.5)]
    for hour, (program, kw, share) in zip(hour_list[:3], schedules, strict=True):
        s.add(
            "day_ahead_schedules", resource_id="offset", hour=hour, program=program, kw=kw, contribution_fraction=share
        )
    r = yield
    kwh = (1000 - 400) + (1000 - 800 * 0.25) + 0 + 1000
    assert paid(r, "offset", "offset") == (kwh * 100 / 1000, kwh * (300 - 100) / 1000)
    assert cbl(r, "offset", "reduction_kw", "offset") == [1000] * 4


@case
def test_two_events_in_a_day_pay_each_hour_once_and_share_one_guarantee(s):
    october_call(s, "twice", 16, 2, [600, 600, 100, 100], [1000] * 4, strike=500)
    s.event("again", "2020-10-16 14:00", "2020-10-16 18:00", zones="A")
    price(s, hours("2020-10-16 16:00", 2), [100, 100])
    respond(s, "again", "twice", hours("2020-10-16 14:00", 4), [4000] * 4, cbl_kw=5000)
    r = yield
    assert paid(r, "twice", "twice") == (2 * 600, 0)
    assert paid(r, "again", "twice") == (4 * 100, 2 * (500 - 600) + 4 * (500 - 100))


@case.each(
    {
        "no-lbmp": ("B", [100, None, 100, 100], 500, None, "no lbmp for no-lbmp"),
        "no-strike": ("C", [100] * 4, None, 400, "no strike price for no-strike"),
    }
)
def test_a_missing_price_is_blank_and_marks_the_statement(s, name, zone, prices, strike, energy_usd, reason):
    october_call(s, name, 20, 4, prices, [1000] * 4, strike=strike, zone=zone)
    s.add("sales", month=OCTOBER, aggregation_id=name, auction="bilateral", mw=0.1, price=2)
    r = yield
    assert paid(r, name, name) == (energy_usd, None)
    statement = r.one("statements", rip=name)
    assert (statement["is_complete"], statement["incomplete_because"]) == (False, reason)
    amounts = [statement[f"{line}_usd"] for line in ("capacity", "energy", "guarantee", "total")]
    assert amounts == [100 * 2, energy_usd, None, None]


@case
def test_the_printed_capacity_payment_and_its_invoices(s):
    enroll(s, "capacity", OCTOBER, zone="K", acl_kw=50_000, subscribed_load_kw=10_000)
    s.add("sales", month=OCTOBER, aggregation_id="capacity", auction="spot", mw=10)
    s.add("auction_prices", month=OCTOBER, locality="LI", auction="spot", price_usd_per_kw_month=2.67)
    r = yield
    assert r.one("capacity_payments", aggregation_id="capacity")["capacity_usd"] == 26_700
    parts = column(r, "capacity_invoices", "capacity_usd", aggregation_id="capacity")
    # An invoice period ends on a Friday, and October 2020 begins on a Thursday.
    assert list(map(float, parts)) == pytest.approx([26_700 * days / 31 for days in (2, 7, 7, 7, 7, 1)], abs=0.01)
    assert sum(parts) == 26_700


@case.each({f"seed-{seed}": [seed] for seed in range(4)})
def test_row_order_changes_nothing_and_scaling_changes_no_factor(s, name, seed):
    chance = random.Random(seed)
    # Few distinct values, so that days tie.
    readings = [
        (hour, chance.choice([200, 600, 1000]))
        for days_before in range(31)
        for hour in hours(f"{EVENT_DAY - timedelta(days=days_before)} 08:00", 8)
    ]
    method = ("average_day", "weather_adjusted")[seed % 2]
    shuffled = chance.sample(readings, len(readings))
    for twin, scale, rows in [(name, 1, readings), (f"{name}-shuffled", 1, shuffled), (f"{name}-scaled", 7, readings)]:
        enroll(s, twin, acl_kw=1100 * scale, subscribed_load_kw=700 * scale, cbl_method=method)
        s.add("strike_prices", aggregation_id=twin, month="2014-05", price=500)
        s.meter(twin, [hour for hour, _ in rows], [kw * scale for _, kw in rows])
    r = yield
    assert len(cbl(r, name)) == 4
    assert cbl(r, f"{name}-shuffled") == cbl(r, name)
    assert paid(r, "july", f"{name}-shuffled") == paid(r, "july", name)
    assert cbl(r, f"{name}-scaled") == pytest.approx([7 * kw for kw in cbl(r, name)])
    factors = [(1100 - kw) / 700 for hour, kw in readings if hour in EVENT_HOURS]
    for twin in (name, f"{name}-shuffled", f"{name}-scaled"):
        assert reasons(r, twin) == reasons(r, name)
        assert column(r, "performance_hours", "raw_factor", resource_id=twin) == pytest.approx(factors)


@case
def test_the_guarantee_is_never_negative(s):
    chance, balances = random.Random(11), {}
    for index in range(30):
        name, strike = f"bidder-{index}", chance.randint(400, 500)
        reductions_mw = [chance.randint(-1, 4) for _ in EVENT_HOURS]
        enroll(s, name)
        s.add("strike_prices", aggregation_id=name, month="2014-05", price=strike)
        respond(s, "july", name, EVENT_HOURS, [5000 - 1000 * mw for mw in reductions_mw], cbl_kw=5000)
        hourly = zip(reductions_mw, [400, 650, 600, 250], strict=True)
        balances[name] = sum(max(mw, 0) * (strike - lbmp) for mw, lbmp in hourly)
    r = yield
    assert min(balances.values()) < 0 < max(balances.values())
    assert {name: paid(r, "july", name)[1] for name in balances} == {
        name: max(balance, 0) for name, balance in balances.items()
    }
