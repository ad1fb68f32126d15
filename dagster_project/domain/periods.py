"""Capability periods and months. A month is the date of its first day."""

import re
from dataclasses import dataclass
from datetime import date, timedelta


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def month_name(month: date) -> str:
    return f"{month:%Y-%m}"


@dataclass(frozen=True, order=True)
class Period:
    """Summer is May to October; Winter is November to April."""

    first_day: date

    @classmethod
    def containing(cls, day: date) -> "Period":
        return cls(add_months(day, -((day.month - 5) % 6)))

    @classmethod
    def named(cls, name: str) -> "Period":
        match = re.fullmatch(r"(summer|winter)\s*(\d{4})(?:\s*[-/\u2013]\s*(\d{2}|\d{4}))?", name.strip().lower())
        if match:
            season, year, next_year = match[1], int(match[2]), match[3]
            if season == "summer" and not next_year:
                return cls(date(year, 5, 1))
            if season == "winter" and next_year and str(year + 1).endswith(next_year):
                return cls(date(year, 11, 1))
        raise ValueError("is not a capability period. Write it like Summer 2021 or Winter 2021-2022")

    @property
    def name(self) -> str:
        year = self.first_day.year
        return f"Summer {year}" if self.is_summer else f"Winter {year}-{year + 1}"

    @property
    def is_summer(self) -> bool:
        return self.first_day.month == 5

    @property
    def last_day(self) -> date:
        return add_months(self.first_day, 6) - timedelta(days=1)

    @property
    def months(self) -> list[date]:
        return [add_months(self.first_day, index) for index in range(6)]

    def shifted(self, count: int) -> "Period":
        """The prior like period is `shifted(-2)`."""
        return Period(add_months(self.first_day, 6 * count))
