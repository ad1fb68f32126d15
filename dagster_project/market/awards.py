"""Simulated awards and prices as inbox files, so that the next run carries them into the statements."""

from dagster_project.gate.checks import market_checks
from dagster_project.intake.inbox.arrivals import require_inbox
from dagster_project.store.home import Home
from dagster_project.warehouse.excel import write_workbook
from dagster_project.warehouse.sql import Connection, column, literal

_QUERIES = {
    # With no price of its own, a sale takes the auction's, and the actual one once that is known.
    "sales": """
        select month, supplier_id as aggregation_id, auction, round(sum(awarded_mw), 6) as mw,
            max(paid_usd_per_kw_month) filter (paid_usd_per_kw_month != clearing_usd_per_kw_month) as price
        from auction_awards where is_own and rejected_because is null group by all""",
    "auction_prices": """
        select month, locality, auction, price_usd_per_kw_month
        from (
            select month, zones.locality, arg_min(localities.locality, size_rank) as area
            from (select locality, min(zone) as zone from zones group by all) as zones
            join localities on list_contains(localities.zones, zone) join market_months using (period_no) group by all)
        join clearing_prices using (month, area)""",
}


def write_awards(home: Home, connection: Connection) -> tuple[list[str], list[str]]:
    """The months written, and those left out because a finding makes their prices unreliable."""
    require_inbox(home)
    codes = [check.code for check in market_checks() if check.effect == "blocks_awards"]
    blocked = """
        select distinct months.month from market_months as months, findings
        where (list_contains($codes, code) or (code = 'check_crashed' and list_contains($codes, subject)))
            and coalesce(findings.month = months.month, findings.capability_period = months.capability_period, true)
        order by 1"""
    left_out = column(connection, blocked, {"codes": codes})
    months = [m for m in column(connection, "select month from market_months order by 1") if m not in left_out]
    listed = ", ".join(map(literal, months)) or "null"
    for kind, query in _QUERIES.items():
        chosen = f"select *, 'yes' as is_simulated from ({query}) where month in ({listed})"
        with home.scratch() as path:
            # A workbook, in which an id stays as it is. In a CSV file, one like =1+1 would be run or be changed.
            write_workbook(connection, {kind: f"{chosen} order by all"}, path)
            home.upload(f"inbox/{kind}/simulated.xlsx", path)
    return months, left_out
