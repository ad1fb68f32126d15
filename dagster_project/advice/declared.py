"""The advice on declared values as people read it. Every figure comes from the views in dbt/models/advice/."""

from collections import Counter

from dagster_project.core.errors import UsageError
from dagster_project.warehouse.filters import filtered
from dagster_project.warehouse.readable import aligned
from dagster_project.warehouse.sql import Connection, Row, column, rows

_SEASONS = ("good", "usual", "bad")
_COSTS = ("forgone_usd", "shortfall_usd", "factor_loss_usd")
_ADVICE = "from advice order by resource_id"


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
) -> str:
    """Leaves a row for each resource in the temporary table `advice`, and returns the query for it."""
    connection.execute("set variable stated_price = ?", [price_usd_per_kw_month])
    cells = ["any_value(price_usd_per_kw_month) as price_usd_per_kw_month"]
    for season in _SEASONS:
        today, advised = (f"filter (season = '{season}' and basis = '{basis}')" for basis in ("today", "advised"))
        cells += [f"any_value({name}) {today} as {season}_{name}" for name in ("delivered_kw", "next_factor", *_COSTS)]
        cells += [
            f"any_value(shortfall_usd + factor_loss_usd) {advised} as {season}_advised_risk_usd",
            f"any_value(net_usd) {advised} - any_value(net_usd) {today} as {season}_gain_usd",
        ]
    values = filtered(connection, "from declared_values", month, resource_id, rip)
    connection.execute(
        f"""create or replace temp table advice as
        select chosen.* exclude (note), seasons.* exclude (resource_id), chosen.note
        from ({values}) as chosen left join (
            select resource_id, {", ".join(cells)} from declared_value_seasons where month = ? group by resource_id
        ) as seasons using (resource_id)""",
        [month],
    )
    if not column(connection, "select 1 from advice limit 1"):
        raise UsageError(f"No SCR of {month} matches --resource or --rip. IDs are text, so zeros and case count.")
    return _ADVICE


def table(connection: Connection) -> list[str]:
    """For a terminal. Each cell of three is for a good, a usual and a bad season."""
    headings = ["Resource", "Today kW", "Advised kW", "Record", "Delivered kW", "Too low $", "Too high $", "Gain $"]
    lines = [[*headings, "Note"], ["", "", "", "", *["good/usual/bad"] * 4, ""]]
    for row in rows(connection, _ADVICE):
        by_season = [("delivered_kw",), _COSTS[:1], _COSTS[1:], ("gain_usd",)]
        cells = ["/".join(_total([row], season, *names) for season in _SEASONS) for names in by_season]
        values = [_number(row["declared_kw"]), _number(row["advised_kw"])]
        lines.append([row["resource_id"], *values, row["record"], *cells, row["note"] or ""])
    return aligned(lines)


def summary(connection: Connection, month: str) -> list[str]:
    advice = rows(connection, _ADVICE)
    changes_kw = [row["change_kw"] for row in advice if row["change_kw"] is not None]
    up, down = [kw for kw in changes_kw if kw > 0], [-kw for kw in changes_kw if kw < 0]
    records = Counter(row["record"] for row in advice)
    lines = [
        f"{month}: raise {len(up)} by {sum(up):,.0f} kW in all, lower {len(down)} by {sum(down):,.0f} kW, keep "
        f"{changes_kw.count(0)}. No advice for {sum(row['advised_kw'] is None for row in advice)}. "
        f"Little record: {records['little']}. No record: {records['none']}."
    ]
    # The same resources in every line, so that the seasons can be compared.
    if priced := [row for row in advice if all(row[f"{season}_gain_usd"] is not None for season in _SEASONS)]:
        lines.append(f"Dollars a month at today's values, for the {len(priced)} of {len(advice)} with every figure:")
        costs = [[season, *(_total(priced, season, name) for name in (*_COSTS, "gain_usd"))] for season in _SEASONS]
        headings = ["Season", "Revenue forgone", "Shortfall charges", "Next year's factor", "Gain with the advice"]
        lines += [f"  {line}" for line in aligned([headings, *costs])]
    if any(row["calls"] and row["price_usd_per_kw_month"] is None for row in advice):
        lines.append("Dollars are blank where no spot price is known. Give --price, or fill inbox/auction_prices/.")
    lines.append(
        "Each site is judged alone. In an aggregation one member's surplus covers another's shortfall, so lowering a "
        "value can lose money. In our test on made-up data, leaving all values alone earned more: "
        "see docs/declared-values.md."
    )
    if not column(connection, "select is_draft from auction_months where month = ?", [month])[0]:
        lines.append(f"Enrollment for {month} has closed, so this rests on the calls before it did.")
    return lines


def _total(advice: list[Row], season: str, *names: str) -> str:
    values = [row[f"{season}_{name}"] for row in advice for name in names]
    return _number(None if None in values else sum(values))


def _number(value: float | None) -> str:
    return "?" if value is None else f"{round(value):,}"
