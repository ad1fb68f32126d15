"""Closing a month: what must be true first."""

from datetime import datetime

from dagster_project.core import times
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.core.names import some_of
from dagster_project.intake.inbox.arrivals import pending
from dagster_project.publishing.books import note_closes, record_closes
from dagster_project.store.home import Home
from dagster_project.store.ledger import Close, Ledger
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.recipe import recipe_for
from dagster_project.warehouse.sql import Connection, column, rows

_NAMED = 5
_UNKNOWN = """
    select for_month, unknown_because, list(distinct resource_id order by resource_id) as sites from payout_lines
    where month = ? and list_contains(?, rip) and unknown_because is not null group by all order by all"""


def close_month(home: Home, build: Build, month: str, rip: str | None, by: str) -> list[Close]:
    """For one RIP, or for each that has the month open. The caller holds the home's lock."""
    if not by.strip():
        raise UsageError("Give the name of who is closing the month in --by.")
    if month >= f"{times.local_day(times.now()):%Y-%m}":
        raise UsageError(f"{month} is not over. Close it from the first day of the next month on.")
    build.require("payouts")
    ledger = Ledger(home)
    if why := _why_stale(home, build, ledger, month):
        raise UcapError(f"{month} was not closed. {why}")
    note_closes(home, build, ledger)
    with build.connect() as connection:
        rips = _open_rips(connection, ledger, month, rip)
        _require_known(connection, month, rips)
        try:
            return record_closes(home, ledger, build, connection, month, rips, by)
        except FileExistsError:
            raise UcapError(f"{month} was not closed, because the store changed meanwhile. Try again.") from None


def _why_stale(home: Home, build: Build, ledger: Ledger, month: str) -> str | None:
    if waiting := pending(home):
        return f"inbox/{waiting[0]} is waiting for a run, and may change the amounts. Run `ucap run` first."
    if build.recipe != recipe_for(home, ledger, build.as_of):
        return "Files, decisions or settings have changed since the last run. Run `ucap run` first."
    if build.as_of > times.now():
        return "The last run was a preview of the future. Run again without --as-of."
    if month >= f"{times.local_day(build.as_of):%Y-%m}":
        return f"The last run was for {times.format_time(build.as_of)}, before the month was over. Run again."
    if any(version.arrived_at > build.as_of for version in ledger.versions):
        return "The last run was for a time before the latest file came. Run again without --as-of."
    return None


def _open_rips(connection: Connection, ledger: Ledger, month: str, rip: str | None) -> list[str]:
    everyone = column(connection, "select distinct rip from payout_lines where month = ? order by rip", [month])
    if not everyone:
        raise UsageError(f"No customer has an amount in {month}, so there is nothing to close.")
    if rip is not None and rip not in everyone:
        raise UsageError(f"{rip!r} has no customer in {month}. Give --rip one of {', '.join(everyone)}.")
    closed = {close.rip: close for close in ledger.closes if close.month == month}
    chosen = everyone if rip is None else [rip]
    if still_open := [each for each in chosen if each not in closed]:
        return still_open
    close = closed[chosen[0]]
    raise UsageError(
        f"{month} is closed already: {close.by} closed it for {close.rip} at "
        f"{times.format_time(datetime.fromisoformat(close.closed_at))}. A closed month never changes. "
        "A later correction is paid as an adjustment in the next open month."
    )


def _require_known(connection: Connection, month: str, rips: list[str]) -> None:
    said = []
    for gap in rows(connection, _UNKNOWN, [month, rips]):
        sites = some_of(gap["sites"], _NAMED)
        said.append(f"  {gap['for_month']}, {sites}: {gap['unknown_because']}.")
    if said:
        remedy = (
            "Terms go in inbox/customer_terms/, with shares of 0 for a site that is paid nothing. "
            "`ucap export statements` names what else is missing. Add it, run, and close again."
        )
        raise UcapError("\n".join([f"{month} was not closed, because some amounts are not known:", *said, remedy]))
