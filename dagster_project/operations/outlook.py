"""What lies ahead, in a few words each: every milestone's next date, the coming offers, and what holds them."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

import duckdb

from dagster_project.core.times import format_time
from dagster_project.operations.status import active_holds
from dagster_project.operations.todo_text import describe_hold
from dagster_project.store.home import Home
from dagster_project.warehouse.pointers import find_build
from dagster_project.warehouse.sql import Connection, Row, rows

_CAUSES_SHOWN = 6
# The months that have yet to begin, up to the next one to be published.
_COMING = """
    select month, is_draft from auction_months
    where month > strftime(as_of()::date, '%Y-%m')
        and (is_due or month = (
            select min(month) from auction_months where is_draft and month >= coalesce(first_month(), '')))"""
_COMING_HOLDS = f"""
    select distinct if(aggregation_id is null, 'every month', month) as held, finding_id
    from holds where aggregation_id is null or month in (select month from ({_COMING})) order by all"""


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


@dataclass(frozen=True)
class Outlook:
    """All that the service's definitions depend on. `headlines` are by asset."""

    has_market: bool = False
    dates: dict[str, NextDate] = field(default_factory=dict)
    headlines: dict[str, str] = field(default_factory=dict)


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


def coming_offers(connection: Connection) -> list[Row]:
    """As the to-do list has them."""
    return rows(
        connection,
        f"select month, is_draft, mw, what from todo join ({_COMING}) using (month) where section = 'offer' order by 1",
    )


def held_text(connection: Connection) -> list[str]:
    """Which coming months are held, and then the causes. It is empty if none is."""
    holds = rows(connection, _COMING_HOLDS)
    months, ids = dict.fromkeys(hold["held"] for hold in holds), {hold["finding_id"] for hold in holds}
    causes = [describe_hold(hold) for hold in active_holds(connection) if hold["finding_id"] in ids]
    which = "every month" if "every month" in months else ", ".join(months)
    return [f"HELD for {which}.", *causes[:_CAUSES_SHOWN]] if holds else []


def _headlines(held: list[str], offers: list[Row]) -> dict[str, str]:
    def told(*news: str) -> str:
        return "\n\n".join([*held[:1], *news, *held[1:]])

    said = {f"{offer['month']}: {offer['what']}": offer["is_draft"] for offer in offers}
    return {
        "gate": told() or "No coming month is held.",
        "ucap_publication": told(*said),
        "draft_offer": told(*filter(said.get, said)),
    }


def outlook_of(home: Home) -> Outlook:
    with suppress(OSError, duckdb.Error):  # The build may be damaged, or removed while it is read.
        if build := find_build(home):
            with build.connect() as connection:
                headlines = _headlines(held_text(connection), [] if build.lacks("todo") else coming_offers(connection))
                return Outlook(build.has_market_inputs(), next_dates(connection), headlines)
    return Outlook()
