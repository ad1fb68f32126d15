"""The periods, hours and deadlines that the demo covers."""

from datetime import date, datetime, timedelta
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dagster_project.core.project import seed_rows
from dagster_project.core.times import NEW_YORK, at_hour, format_time, local_day
from dagster_project.domain.milestones import Calendar, Milestone
from dagster_project.domain.periods import Period

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Row = dict[str, object]
HOUR = timedelta(hours=1)


@cache
def shipped_rules(month: date) -> dict[str, float]:
    day = month.isoformat()
    return {
        rule["name"]: float(rule["value"])
        for rule in seed_rows("rule_values")
        if not rule["locality"] and rule["effective_from"] <= day <= (rule["effective_to"] or day)
    }


@cache
def milestone(name: str, month: date) -> Milestone:
    """A milestone of the month, or of the period that it is in."""
    calendar = Calendar(shipped_rules)
    both = [*calendar.for_month(month), *calendar.for_period(Period.containing(month))]
    return next(found for found in both if found.milestone == name)


def opening(name: str, month: date) -> datetime:
    window = milestone(name, month)
    return window.opens_at or window.closes_at


class Timeline:
    """Each array has one entry for each hour that has ended since the first period began."""

    def __init__(self, now: datetime) -> None:
        self.now = now
        current = Period.containing(local_day(now))
        self.history = [current.shifted(-2), current.shifted(-1)]
        self.periods = [*self.history, current]
        if opening("enrollment", current.shifted(1).first_day) <= now:
            self.periods.append(current.shifted(1))
        self.months = [month for period in self.periods for month in period.months]
        self._start = at_hour(self.months[0], 0)
        self.size = self.position(now)
        hours = pd.date_range(self._start, periods=self.size, freq="h")
        local = hours.tz_convert(NEW_YORK)
        self.stamps = [format_time(hour) for hour in hours.to_pydatetime()]
        self.clock_hour = local.hour.to_numpy()
        self.day_of_year = local.day_of_year.to_numpy()
        self.is_weekend: Flags = local.day_of_week.to_numpy() >= 5
        self.day = local.tz_localize(None).to_numpy().astype("datetime64[D]")

    def position(self, instant: datetime) -> int:
        return (instant - self._start) // HOUR

    def during(self, first: date, last: date) -> Flags:
        return np.asarray((self.day >= np.datetime64(first)) & (self.day <= np.datetime64(last)))

    def has_closed(self, name: str, month: date) -> bool:
        return milestone(name, month).closes_at <= self.now

    @property
    def latest_due_month(self) -> date:
        return max(month for month in self.months if self.has_closed("enrollment", month))
