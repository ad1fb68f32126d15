"""The advice on declared values as people read it. Every figure comes from the view `declared_values`."""

from dagster_project.core.errors import UsageError
from dagster_project.warehouse.filters import filtered
from dagster_project.warehouse.readable import aligned
from dagster_project.warehouse.sql import Connection, Row, column, rows

SITES = """
    select month, resource_id, rip, zone, aggregation_id, declared_kw, advised_kw, advised_generation_kw,
        round(sustained_kw, 3) as sustained_kw, past_calls, note
    from chosen order by rip, zone, aggregation_id, resource_id"""
# A zone is judged whole, also where one of its sites was asked for.
ZONES = """
    select month, rip, zone,
        count(*) filter (change_kw > 0) as sites_raised, count(*) filter (change_kw < 0) as sites_lowered,
        sum(declared_kw) as declared_kw, sum(advised_kw) as advised_kw,
        round(max(zone_gain_ucap_kw)) as expected_gain_ucap_kw, max(zone_gain_usd) as expected_gain_usd,
        max(zone_chance_today) as shortfall_chance_today, max(zone_chance_advised) as shortfall_chance_advised
    from advice semi join chosen using (rip, zone)
    where advised_kw is not null group by month, rip, zone order by rip, zone"""


def advised_month(connection: Connection, month: str | None) -> str:
    """With none given, the first whose enrollment is open, or else the last."""
    months = rows(connection, "select month, is_draft from auction_months semi join acl using (month) order by month")
    if not months:
        raise UsageError("No SCR is enrolled. Put the enrollments in inbox/enrollments/, then run `ucap run`.")
    if month and month not in [each["month"] for each in months]:
        raise UsageError(
            f"No SCR is enrolled for {month}; the first month with any is {months[0]['month']} and the last is "
            f"{months[-1]['month']}. Put its rows, with today's values, in inbox/enrollments/, then run `ucap run`."
        )
    return month or str(next((each for each in months if each["is_draft"]), months[-1])["month"])


def prepare(
    connection: Connection, month: str, resource_id: str | None, rip: str | None, price_usd_per_kw_month: float | None
) -> None:
    """Makes the temporary tables that SITES and ZONES read."""
    connection.execute("set variable stated_price = ?", [price_usd_per_kw_month])
    connection.execute("set variable advised_month = ?", [month])
    connection.execute("create or replace temp table advice as from declared_values")
    chosen = filtered(connection, "from advice", None, resource_id, rip)
    connection.execute(f"create or replace temp table chosen as {chosen}")
    if not column(connection, "select 1 from chosen limit 1"):
        raise UsageError(f"No SCR of {month} matches --resource or --rip. IDs are text, so zeros and case count.")


def table(connection: Connection) -> list[str]:
    """For a terminal: the sites to change, or the only site."""
    sites = rows(connection, SITES)
    shown = [site for site in sites if len(sites) == 1 or site["advised_kw"] not in (None, site["declared_kw"])]
    lines = [["Resource", "Zone", "Today kW", "Advised kW", "Sustained kW", "Why"]]
    for site in shown:
        values = [_number(site[name]) for name in ("declared_kw", "advised_kw", "sustained_kw")]
        lines.append([site["resource_id"], site["zone"], *values, site["note"]])
    kept = f"Sites to leave alone: {len(sites) - len(shown)}. For each one's reason, add --output advice.xlsx."
    return (aligned(lines) if shown else []) + ([kept] if len(shown) < len(sites) else [])


def summary(connection: Connection, month: str) -> list[str]:
    zones = rows(connection, ZONES)
    cells = [["RIP", "Zone", "Raise", "Lower", "Today kW", "Advised kW", "Expected gain", "Chance of a shortfall"]]
    for zone in zones:
        counts = [_number(zone[name]) for name in ("sites_raised", "sites_lowered", "declared_kw", "advised_kw")]
        cells.append([zone["rip"], zone["zone"], *counts, _gain(zone), _chances(zone)])
    lines = [f"Advice for {month}, by zone:", *(f"  {line}" for line in aligned(cells))]
    if any(zone["expected_gain_ucap_kw"] for zone in zones):
        lines.append(
            "A gain adds a month of this period to the same month a year later, and is net of shortfall charges. "
            "Gains and chances are estimates from past calls: see docs/planning.md."
        )
    if any(zone["expected_gain_ucap_kw"] and zone["expected_gain_usd"] is None for zone in zones):
        lines.append("No spot price is known for some gains. Give --price, or fill inbox/auction_prices/.")
    if not column(connection, "select is_draft from auction_months where month = ?", [month])[0]:
        lines.append(f"Enrollment for {month} has closed, so this rests on the calls before it did.")
    return lines


def _gain(zone: Row) -> str:
    gain_kw, gain_usd = zone["expected_gain_ucap_kw"], zone["expected_gain_usd"]
    if not gain_kw:
        return "unknown" if gain_kw is None else "none"
    return f"{gain_kw:,.0f} kW of UCAP" + ("" if gain_usd is None else f", ${gain_usd:,.0f} a month")


def _chances(zone: Row) -> str:
    today, advised = zone["shortfall_chance_today"], zone["shortfall_chance_advised"]
    if today is None:
        return "unknown: no call to go by"
    return _chance(today) if today == advised else f"{_chance(today)} today, {_chance(advised)} as advised"


def _chance(share: float) -> str:
    """A few calls prove nothing impossible, and nothing certain."""
    return {0.0: "under 5%", 1.0: "over 95%"}.get(share, f"{share:.0%}")


def _number(value: float | None) -> str:
    return "?" if value is None else f"{round(value):,}"
