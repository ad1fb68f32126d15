"""Each milestone's next date, and how it stands."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

import duckdb

from dagster_project.core.times import format_time
from dagster_project.store.home import Home
from dagster_project.warehouse.builds import find_build
from dagster_project.warehouse.sql import Connection, rows


@dataclass(frozen=True)
class NextDate:
    subject: str
    opens_at: datetime | None
    closes_at: datetime
    basis: str
    state: str

    def __str__(self) -> str:
        if self.state == "not open yet" and self.opens_at:
            return f"Due {format_time(self.closes_at)}, for {self.subject}. It opens {format_time(self.opens_at)}."
        words = {"open": "Open until", "closed": "Closed"}.get(self.state, "Due")
        return f"{words} {format_time(self.closes_at)}, for {self.subject}."


def next_dates(connection: Connection) -> dict[str, NextDate]:
    """By milestone, at the build's time. One with nothing ahead has its last date."""
    query = """
        select milestone, subject, opens_at, closes_at, basis,
            case when closes_at < as_of() then 'closed' when opens_at <= as_of() then 'open'
                when opens_at is null then 'ahead' else 'not open yet' end as state
        from calendar
        qualify row_number() over (
            partition by milestone order by closes_at < as_of(), abs(epoch(closes_at) - epoch(as_of())), subject) = 1"""
    return {row.pop("milestone"): NextDate(**row) for row in rows(connection, query)}


def view_of(home: Home) -> tuple[bool, dict[str, NextDate]]:
    """What the service's definitions depend on: whether the home has a market, and each milestone's next date."""
    with suppress(OSError, duckdb.Error):  # The build may be damaged, or removed while it is read.
        if build := find_build(home):
            with build.connect() as connection:
                return build.has_market_inputs(), next_dates(connection)
    return False, {}
