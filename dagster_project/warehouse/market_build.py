"""Finding the last cleared market, and a month in it."""

from dagster_project.core.errors import UcapError, UsageError
from dagster_project.store.home import Home
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import Connection, column


def require_market(home: Home) -> Build:
    market = require_build(home).market
    if not market.warehouse.exists() and require_build(home).has_market_inputs():
        raise UcapError("The last run failed before it had cleared the market. Run `ucap run` to see why.")
    if not market.warehouse.exists():
        raise UsageError("The last run cleared no market. It needs inbox/localities/ and a run; see docs/market.md.")
    return market


def market_month(connection: Connection, month: str | None) -> str:
    """With no month, the latest that has a published offer, or else the latest."""
    query = "select month from market_months order by month in (select month from inputs.published_offers), month"
    months = column(connection, query)
    if not months or (month and month not in months):
        raise UsageError(f"inbox/localities/ has no NYCA row for {month or 'any period'}.")
    return month or str(months[-1])
