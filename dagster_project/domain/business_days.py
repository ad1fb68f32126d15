"""Holidays and business days."""

from calendar import MONDAY, SATURDAY, SUNDAY, THURSDAY
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from dagster_project.domain.periods import add_months


def on_or_after(day: date, weekday: int) -> date:
    return day + timedelta(days=(weekday - day.weekday()) % 7)


@cache
def nerc_holidays(year: int) -> frozenset[date]:
    """The six NERC holidays. One on a Sunday moves to Monday; one on a Saturday stays."""
    fixed = [date(year, 1, 1), date(year, 7, 4), date(year, 12, 25)]
    memorial_day = on_or_after(date(year, 5, 25), MONDAY)
    labor_day = on_or_after(date(year, 9, 1), MONDAY)
    thanksgiving = on_or_after(date(year, 11, 22), THURSDAY)
    observed = [day + timedelta(days=1) if day.weekday() == SUNDAY else day for day in fixed]
    return frozenset([*observed, memorial_day, labor_day, thanksgiving])


@dataclass(frozen=True)
class BusinessDays:
    extra_holidays: frozenset[date] = frozenset()

    def __contains__(self, day: date) -> bool:
        return day.weekday() < SATURDAY and day not in nerc_holidays(day.year) and day not in self.extra_holidays

    def after(self, day: date, count: int) -> date:
        """The business day `count` after a day, or before it if `count` is negative."""
        step = timedelta(days=1 if count > 0 else -1)
        for _ in range(abs(count)):
            day += step
            while day not in self:
                day += step
        return day

    def of_month(self, month: date, position: int) -> date:
        """4 is the month's fourth business day; -1 is its last."""
        start = month - timedelta(days=1) if position > 0 else add_months(month, 1)
        return self.after(start, position)
