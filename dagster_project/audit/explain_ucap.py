"""An offer, or a resource's month, step by step. Every number is read from a table; none is worked out here."""

from dagster_project.audit.held import held_offers, hold_on
from dagster_project.audit.raised_tests import RAISED, factor_hours
from dagster_project.audit.tree import Step, display_rows, mean, number
from dagster_project.core.errors import UsageError
from dagster_project.publishing.month_tables import MonthTables
from dagster_project.warehouse.sql import Connection, Row, rows

_FACTOR_RULE = "ICAP Manual 4.12.4.8"


def explain_offer(tables: MonthTables, aggregation_id: str, with_hours: bool = True) -> Step:
    connection = tables.connection
    found = rows(connection, "from aggregation_ucap where aggregation_id = ?", [aggregation_id])
    if not found:
        is_held = tables.version and aggregation_id in held_offers(tables)
        why = "It was held; --draft shows the last run's figure." if is_held else "Check the id and the month."
        raise UsageError(f"{tables.label} has no offer of aggregation {aggregation_id}. {why}")
    offer = found[0]
    [rule] = rows(connection, "from rules_in_force where name = 'offer_step_kw'")
    members = rows(connection, "from resource_ucap where aggregation_id = ? order by resource_id", [aggregation_id])
    ucap = Step(
        "UCAP of the aggregation",
        offer["ucap_kw"],
        "kW",
        " + ".join(number(member["ucap_kw"]) for member in members),
        "ICAP Manual 4.12.2.1.4",
        steps=[_resource_ucap(connection, member, with_hours, is_alone=False) for member in members],
    )
    factors = {member["factor_basis"]: member for member in members}
    step_kw = number(rule["value"])
    hold = hold_on(tables, aggregation_id)
    return Step(
        f"Offer of aggregation {aggregation_id} for {tables.month}" + (hold and f" ({hold})"),
        offer["offer_mw"],
        "MW",
        f"floor(round({number(offer['ucap_kw'])}, 3) / {step_kw}) x {step_kw} / 1000",
        f"{rule['source']}; rounding down is an assumption",
        tables.label,
        [ucap, *(_factor(connection, member) for member in factors.values())],
    )


def explain_resource(tables: MonthTables, resource_id: str) -> Step:
    connection = tables.connection
    enrolled = rows(connection, "from acl where resource_id = ?", [resource_id])
    if not enrolled:
        raise UsageError(f"{resource_id} is not an SCR with an enrollment for {tables.month} in {tables.label}.")
    offered = rows(connection, "from resource_ucap where resource_id = ?", [resource_id])
    status = enrolled[0]["status"]
    steps = [_resource_ucap(connection, row, with_hours=True, is_alone=True) for row in offered]
    if not offered:
        status += ", in an aggregation that was held" if status == "accepted" else f": {enrolled[0]['reasons']}"
        steps = [_net_acl(connection, enrolled[0], with_hours=True)]
    elif hold := hold_on(tables, offered[0]["aggregation_id"]):
        status += f", in an aggregation that is {hold}"
    steps += [
        _own_factor(connection, row)
        for row in rows(connection, "from resource_factors where resource_id = ?", [resource_id])
    ]
    return Step(f"{resource_id} in {tables.month}", status, source=tables.label, steps=steps, resource_id=resource_id)


def _resource_ucap(connection: Connection, row: Row, with_hours: bool, is_alone: bool) -> Step:
    [enrolled] = rows(connection, "from acl where resource_id = ?", [row["resource_id"]])
    declared_kw, loss, accreditation, factor = (
        row[name] for name in ("declared_kw", "loss_factor", "accreditation_factor", "factor")
    )
    declared = Step(
        "Declared value",
        declared_kw,
        "kW",
        rule="at most the Net ACL",
        source=enrolled["source"],
        steps=[_net_acl(connection, enrolled, with_hours)],
    )
    return Step(
        f"UCAP of {row['resource_id']}",
        row["ucap_kw"],
        "kW",
        f"{number(declared_kw)} x (1 + {number(loss)}) x {number(accreditation)} x {number(factor)}",
        "ICAP Manual 4.12.2.1",
        steps=[
            declared,
            Step("Loss factor", loss, source=row["loss_factor_source"]),
            Step("Accreditation factor", accreditation, source=row["accreditation_source"]),
            _factor(connection, row) if is_alone else Step(f"Performance factor ({row['factor_basis']})", factor),
        ],
        resource_id=row["resource_id"],
    )


def _net_acl(connection: Connection, row: Row, with_hours: bool) -> Step:
    acl = Step(f"ACL ({row['acl_basis']})", row["acl_kw"], "kW", source=row["source"])
    if row["acl_basis"] == "computed" and with_hours:
        query = "select * exclude (month, resource_id) from acl_hours where resource_id = ? order by value_rank"
        hours = display_rows(connection, query, [row["resource_id"]])
        formula = mean([hour["value_kw"] for hour in hours if hour["is_used"]])
        acl = Step(acl.name, acl.value, "kW", formula, "MST 5.12.11.1.1", rows=hours)
    formula = f"{number(row['acl_kw'])} + {number(row['incremental_kw'])} - {number(row['shutdown_kw'])}"
    return Step("Net ACL", row["net_acl_kw"], "kW", formula, "ICAP Manual 4.3.3.2", steps=[acl])


def _factor(connection: Connection, row: Row) -> Step:
    basis, factor = row["factor_basis"], row["factor"]
    name = f"Performance factor ({basis})"
    if basis == "none":
        return Step(name, factor, rule="no history, and no RIP or program factor")
    if row["is_factor_posted"]:
        query = """select source from posted_factors where level = $1 and (id is null or id = $2)
            and coalesce(month, $3) = $3 order by month nulls last"""
        subject = row["aggregation_id"] if basis == "aggregation" else row["rip"]
        source = rows(connection, query, [basis, subject, row["month"]])[0]["source"]
        return Step(name, factor, rule="posted by NYISO", source=source)
    if basis == "aggregation":
        query = f"select * exclude (month, aggregation_id) from {factor_hours()} where aggregation_id = ? order by hour"
        hours = display_rows(connection, query, [row["aggregation_id"]])
        formula = mean([hour["adjusted_factor"] for hour in hours if hour["is_counted"]])
        return Step(name, factor, "", formula, _FACTOR_RULE if formula else "1 with no counted hours", rows=hours)
    query = """select * exclude (capability_period) from rip_factor_weights
        where $1 = 'program' or rip = $2 order by resource_id"""
    weights = display_rows(connection, query, [basis, row["rip"]])
    if factor is None:
        return Step(name, factor, rule="it rests on a gap that `ucap export offer_gaps` names", rows=weights)
    performed, declared = (sum(w[column] for w in weights) for column in ("performed_kw", "highest_declared_kw"))
    formula = f"min({number(performed)} / {number(declared)}, 1)"
    return Step(name, factor, "", formula, "SCR training 2022; the cap is an assumption", rows=weights)


def _own_factor(connection: Connection, row: Row) -> Step:
    query = f"""
        select event_id, hour, applicable_acl_kw, net_kw, generator_kw, reduction_kw, declared_kw, adjusted_factor,
            is_counted, {RAISED}, source
        from performance_hours where resource_id = ? order by hour, event_id"""
    hours = display_rows(connection, query, [row["resource_id"]])
    formula = mean([hour["adjusted_factor"] for hour in hours if hour["is_counted"]])
    return Step("Its own performance factor", row["factor"], "", formula, _FACTOR_RULE, rows=hours)
