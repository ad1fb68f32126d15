"""The calendar's pure functions, with the shipped rule values. Dates are counted on a wall calendar."""

from datetime import date

import pytest

from dagster_project.core.project import seed_rows
from dagster_project.core.times import format_time, parse_time
from dagster_project.domain.business_days import BusinessDays, nerc_holidays
from dagster_project.domain.milestones import Calendar
from dagster_project.domain.periods import Period

RULES = {row["name"]: float(row["value"]) for row in seed_rows("rule_values") if not row["effective_to"]}
JUNE = date(2021, 6, 1)


def shipped(month):
    return RULES


def windows(milestones):
    return {m.milestone: (m.opens_at and format_time(m.opens_at), format_time(m.closes_at)) for m in milestones}


@pytest.mark.parametrize(
    ("day", "name", "last_day"),
    [
        (date(2021, 4, 30), "Winter 2020-2021", date(2021, 4, 30)),
        (date(2021, 5, 1), "Summer 2021", date(2021, 10, 31)),
        (date(2021, 10, 31), "Summer 2021", date(2021, 10, 31)),
        (date(2021, 11, 1), "Winter 2021-2022", date(2022, 4, 30)),
    ],
)
def test_periods_turn_in_may_and_november(day, name, last_day):
    period = Period.containing(day)
    assert (period.name, period.last_day) == (name, last_day)
    assert Period.named(name) == period
    assert period.shifted(-2).last_day == last_day.replace(year=last_day.year - 1)


@pytest.mark.parametrize("name", ["Winter 2021", "Winter 2021-2023", "Summer 2021-2022", "Spring 2021"])
def test_other_names_are_not_periods(name):
    with pytest.raises(ValueError, match="not a capability period"):
        Period.named(name)


def test_a_sunday_holiday_moves_and_a_saturday_holiday_stays():
    # In 2021, 4 July was a Sunday and 25 December a Saturday.
    days = [(1, 1), (5, 31), (7, 5), (9, 6), (11, 25), (12, 25)]
    assert nerc_holidays(2021) == {date(2021, *day) for day in days}
    assert date(2021, 12, 24) in BusinessDays()


def test_business_days_skip_weekends_and_holidays_both_ways():
    friday = date(2021, 5, 28)
    assert BusinessDays().after(friday, 1) == JUNE
    assert BusinessDays().after(JUNE, -1) == friday
    assert BusinessDays(frozenset([JUNE])).of_month(JUNE, 1) == date(2021, 6, 2)


def test_a_month_whose_milestones_cross_the_new_year():
    assert windows(Calendar(shipped).for_month(date(2025, 2, 1))) == {
        "enrollment": ("2024-12-23 08:00", "2025-01-07 17:00"),
        "new_aggregation_request": ("2024-12-23 08:00", "2025-01-03 17:00"),
        "monthly_auction": ("2025-01-08 08:00", "2025-01-09 17:00"),
        "aggregation_management": ("2025-01-17 08:00", "2025-01-20 17:00"),
        "certification": ("2025-01-01 08:00", "2025-01-23 17:00"),
        "spot_auction": ("2025-01-27 08:00", "2025-01-28 17:00"),
        "spot_results": (None, "2025-01-30 17:00"),
        "partial_sales": ("2025-01-31 08:00", "2025-02-06 17:00"),
    }


def test_a_periods_milestones():
    assert windows(Calendar(shipped).for_period(Period.named("Winter 2021-2022"))) == {
        "peak_hours_posting": (None, "2021-08-03 17:00"),
        "strip_auction": ("2021-09-28 08:00", "2021-09-29 17:00"),
        "strip_results": (None, "2021-10-01 17:00"),  # 30 days before is Saturday 2 October
        "first_test_window": ("2022-02-15 08:00", "2022-03-07 17:00"),
        "change_of_status": ("2021-11-01 08:00", "2022-04-30 17:00"),
        "verification": ("2022-05-31 08:00", "2022-07-14 17:00"),
    }


@pytest.mark.parametrize("year", [2024, 2025])  # 1 April, exactly 30 days before, is a Monday and then a Tuesday
def test_the_strip_auction_opens_three_business_days_before_its_results_and_closes_two_before(year):
    found = [m for m in Calendar(shipped).for_period(Period.named(f"Summer {year}")) if m.milestone.startswith("strip")]
    assert windows(found) == {
        "strip_auction": (f"{year}-03-27 08:00", f"{year}-03-28 17:00"),
        "strip_results": (None, f"{year}-04-01 17:00"),
    }
    assert all(milestone.is_estimate for milestone in found)


def test_the_strip_auction_and_its_import_requests_follow_supplied_results():
    supplied = {("strip_results", "Summer 2025"): (None, parse_time("2025-03-25 21:00"))}  # a Tuesday
    calendar = Calendar(shipped, BusinessDays(frozenset([date(2025, 3, 21)])), supplied)
    found = windows([*calendar.for_period(Period.named("Summer 2025")), *calendar.for_suppliers(date(2025, 5, 1))])
    assert found["strip_auction"] == ("2025-03-19 08:00", "2025-03-20 17:00")
    assert found["strip_import_requests"] == (None, "2025-03-14 17:00")


def test_a_response_deadline_counts_from_new_yorks_day_and_may_fall_on_a_weekend():
    deadline = Calendar(shipped).for_event("late", parse_time("2021-06-01 22:00"))
    assert windows([deadline]) == {"response_deadline": ("2021-06-03 08:00", "2021-08-15 17:00")}


def test_partial_sales_follow_supplied_spot_results_and_stop_being_an_estimate():
    supplied = {("spot_results", "2021-06"): (None, parse_time("2021-05-25 12:00"))}
    *_, estimated = Calendar(shipped).for_month(JUNE)
    *_, known = Calendar(shipped, supplied=supplied).for_month(JUNE)
    assert windows([known]) == {"partial_sales": ("2021-05-26 08:00", "2021-06-02 17:00")}
    assert (estimated.is_estimate, known.is_estimate) == (True, False)


def test_no_window_opens_after_a_supplied_close():
    supplied = {("spot_auction", "2021-06"): (None, parse_time("2021-05-20 12:00"))}
    found = windows(Calendar(shipped, supplied=supplied).for_month(JUNE))
    assert found["spot_auction"] == ("2021-05-20 12:00", "2021-05-20 12:00")
