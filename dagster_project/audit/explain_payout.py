"""A customer's payout, step by step."""

from collections.abc import Callable
from functools import cache, partial

from dagster_project.audit.explain_payment import explain_payment
from dagster_project.audit.explain_ucap import explain_resource
from dagster_project.audit.tree import Step, display_rows, mean, number
from dagster_project.core.errors import UsageError
from dagster_project.core.times import format_time
from dagster_project.publishing.month_tables import MonthTables, draft_tables
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.sql import Connection, Row, column, rows

_SITE_MONTH = "month = $1 and rip = $2 and resource_id = $3"
_AMOUNTS = ("capacity_usd", "energy_usd", "charge_usd")
_SHARED_CAPACITY = ("capacity_usd", "capacity_share")
_PERFORMANCE = """
    select event_id, hour, applicable_acl_kw, net_kw, generator_kw, reduction_kw, declared_kw, adjusted_factor,
        is_counted, source
    from performance_hours where resource_id = ? and period_no = (select period_no from months where month = ?)
    order by hour, event_id"""


def explain_payout(build: Build, customer_id: str, month: str | None) -> Step:
    """With no month, its latest closed one, or else the latest that has begun."""
    build.require("payouts")
    tables, label = cache(partial(draft_tables, build)), f"as of {format_time(build.as_of)}"
    with build.connect() as connection:
        query = """
            from payouts where customer_id = $1 and coalesce(month = $2, (month || '-01')::date <= as_of()::date)
            qualify rank() over (order by is_closed and $2 is null desc, month desc) = 1 order by rip"""
        if not (payouts := rows(connection, query, [customer_id, month])):
            raise UsageError(
                f"{customer_id} has no payout in {month or 'any month'}. `ucap export payouts` lists the customers."
            )
        connection.execute("create temp table shared_lines as from customer_lines")
        steps = [_payout(connection, tables, payout, label) for payout in payouts]
    return steps[0] if len(steps) == 1 else Step(f"RIPs that pay {customer_id}", len(steps), steps=steps)


def _payout(connection: Connection, tables: Callable[[str], MonthTables], payout: Row, label: str) -> Step:
    query = "from payout_lines where month = ? and rip = ? and customer_id = ? order by for_month, resource_id"
    lines = rows(connection, query, [payout["month"], payout["rip"], payout["customer_id"]])
    steps = []
    for name, amount, is_own in (("Earned", "earned_usd", True), ("Adjustments", "adjustment_usd", False)):
        some = [line for line in lines if (line["for_month"] == line["month"]) == is_own]
        sites = [_line(connection, tables, line, label) for line in some]
        steps.append(Step(name, payout[amount], "$", _added(some, "amount_usd"), steps=sites))
    held = [
        {name: line[name] for name in ("for_month", "resource_id", "holdback_usd", "charged_because")}
        for line in lines
        if line["holdback_usd"] != 0
    ]
    steps.append(Step("Change in holdback", payout["holdback_usd"], "$", _added(held, "holdback_usd"), rows=held))
    if payout["is_closed"]:
        state = f"closed by {lines[0]['closed_by']} at {format_time(lines[0]['closed_at'])}"
    else:
        state = f"open, {label}"
    return Step(
        f"Payout of {payout['rip']} to {payout['customer_id']} for {payout['month']}",
        payout["payable_usd"],
        "$",
        "{} + {} - {}".format(*(number(step.value) for step in steps)),
        payout["unknown_because"] or "",
        state,
        steps,
    )


def _line(connection: Connection, tables: Callable[[str], MonthTables], line: Row, label: str) -> Step:
    """The amount is the payout's. The working below it is the last run's, which a closed amount may differ from."""
    key = [line["for_month"], line["rip"], line["resource_id"]]
    today = rows(connection, f"from customer_statements where {_SITE_MONTH}", key)
    closed = display_rows(
        connection,
        f"""select month as closed_in, {", ".join(_AMOUNTS)}, holdback_usd, sold_kw, price_usd_per_kw_month, cause
        from inputs.closed_lines where for_month = ? and rip = ? and resource_id = ? and customer_id = ?
        order by close_no""",
        [*key, line["customer_id"]],
    )
    steps = []
    for site in (site for site in today if site["customer_id"] == line["customer_id"]):
        parts = [_capacity(connection, tables, site), _energy(connection, site, label), _charges(connection, site)]
        terms = column(connection, f"select source from terms_in_force where {_SITE_MONTH}", key)
        formula = " + ".join(number(part.value) for part in parts)
        steps.append(Step("By the last run", site["customer_total_usd"], "$", formula, "", "".join(terms), parts))
    return Step(
        f"{line['resource_id']} for {line['for_month']}",
        line["amount_usd"],
        "$",
        " + ".join(number(line[amount]) for amount in _AMOUNTS),
        line["cause"] or "",
        steps=steps,
        rows=closed,
        resource_id=line["resource_id"],
    )


def _capacity(connection: Connection, tables: Callable[[str], MonthTables], site: Row) -> Step:
    key = [site["month"], site["rip"], site["resource_id"]]
    sales = display_rows(
        connection,
        f"""select subject as aggregation_id, about as sale, mw, lines.price_usd_per_kw_month, part_of_line, kw,
            amount_usd, source
        from (from shared_lines where {_SITE_MONTH} and line = 'capacity') as lines
        left join capacity_payments as sales on lines.month = sales.month and subject = aggregation_id
            and about = concat_ws(' ', auction, sale_id)
        order by all""",
        key,
    )
    steps = [Step("The site's part of the sales", site["capacity_usd"], "$", _added(sales, "amount_usd"), rows=sales)]
    if column(connection, f"select 1 from resource_positions where {_SITE_MONTH}", key):
        steps.append(explain_resource(tables(site["month"]), site["resource_id"]))
    is_fixed = site["fixed_usd_per_kw_month"] is not None
    terms = [site[name] for name in (("sold_kw", "fixed_usd_per_kw_month") if is_fixed else _SHARED_CAPACITY)]
    if site["own_factor"] is not None:
        terms.append(site["own_factor"])
        hours = display_rows(connection, _PERFORMANCE, [site["resource_id"], site["month"]])
        counted = [hour["adjusted_factor"] for hour in hours if hour["is_counted"]]
        formula = mean([factor for factor in counted if factor is not None])
        steps.append(
            Step("Own performance", site["own_factor"], "", formula, "an estimate" * site["is_estimate"], rows=hours)
        )
    return Step("Capacity", site["customer_capacity_usd"], "$", _product(*terms), steps=steps)


def _energy(connection: Connection, site: Row, label: str) -> Step:
    query = f"""
        select about as event_id, line, amount_usd from shared_lines
        where {_SITE_MONTH} and line in ('energy', 'guarantee', 'recoverable') order by all"""
    paid = rows(connection, query, [site["month"], site["rip"], site["resource_id"]])
    events = [line["event_id"] for line in paid if line["line"] == "energy"]
    steps = [explain_payment(connection, event_id, site["resource_id"], label) for event_id in events]
    formula = _product(site["energy_usd"], site["energy_share"])
    return Step("Energy", site["customer_energy_usd"], "$", formula, steps=steps, rows=paid)


def _charges(connection: Connection, site: Row) -> Step:
    key = [site["month"], site["rip"], site["resource_id"]]
    query = f"""
        select about as kind, subject, is_in_total as is_final, part_of_line, amount_usd, working
        from (from shared_lines where {_SITE_MONTH} and line in ('deficiency', 'sanction'))
        left join (select month, rip, subject, kind as about, 'deficiency' as line, working from shortfalls)
            using (month, rip, subject, about, line)
        order by all"""
    charged, steps = rows(connection, query, key), []
    if any(charge["kind"] == "portfolio" for charge in charged):
        hours = display_rows(connection, _PERFORMANCE, [site["resource_id"], site["month"]])
        steps.append(Step("The site's called hours", len(hours), rows=hours))
    formula = _product(site["charge_usd"], site["charge_share"])
    return Step("Charges", site["customer_charge_usd"], "$", formula, steps=steps, rows=charged)


def _added(lines: list[Row], amount: str) -> str:
    return " + ".join(number(line[amount]) for line in lines)


def _product(*terms: object) -> str:
    return f"round({' x '.join(map(number, terms))}, 2)"
