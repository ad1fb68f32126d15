"""An event payment, step by step."""

from itertools import groupby
from operator import itemgetter

from dagster_project.audit.tree import Step, display_rows, mean, number
from dagster_project.core.errors import UsageError
from dagster_project.warehouse.sql import Connection, Row, rows

_OWN = "event_id = $1 and resource_id = $2"


def explain_payment(connection: Connection, event_id: str, resource_id: str, label: str) -> Step:
    key = [event_id, resource_id]
    found = rows(connection, f"from energy_payments where {_OWN}", key)
    if not found:
        raise UsageError(f"{resource_id} was not called to {event_id}. `ucap export calls` lists who was.")
    payment = found[0]
    hours = display_rows(
        connection,
        f"""from energy_payment_hours
        join (select * exclude (has_baseline, has_reading, reduction_kw) from energy_reductions)
            using (event_id, resource_id, hour)
        where {_OWN} order by hour""",
        key,
    )
    amounts = " + ".join(number(hour["energy_usd"]) for hour in hours)
    energy = Step(
        "Energy",
        payment["energy_usd"],
        "$",
        f"round({amounts}, 2)",
        "ICAP Manual 4.12.8" if payment["program"] == "SCR" else "EDRP's floor is an assumption",
        steps=[_hour(connection, hour) for hour in hours],
    )
    days = display_rows(connection, f"select * exclude (event_id, resource_id) from cbl_days where {_OWN}", key)
    used = Step("Baseline days used", sum(day["is_used"] for day in days), rule="EDRP Manual 5.2", rows=days)
    parts = [payment["energy_usd"], payment["guarantee_usd"]]
    return Step(
        f"Payment to {resource_id} for {event_id}, as {payment['program']}",
        None if None in parts else sum(parts),
        "$",
        " + ".join(map(number, parts)),
        source=label,
        steps=[energy, _guarantee(connection, payment), used],
    )


def _guarantee(connection: Connection, payment: Row) -> Step:
    hours = display_rows(
        connection,
        """select hour::date as day, event_id, hour, paid_mwh, strike_usd_per_mwh, lbmp_usd_per_mwh, below_strike_usd
        from energy_payment_hours where resource_id = $2 and is_guaranteed
        qualify arg_max(event_id, (starts_at, event_id)) over (partition by day) = $1
        order by day, starts_at, event_id, hour""",
        [payment["event_id"], payment["resource_id"]],
    )
    if not hours:
        return Step("Guarantee", payment["guarantee_usd"], "$", rule="only on an SCR's last event of the day")
    days = (" + ".join(number(h["below_strike_usd"]) for h in day) for _, day in groupby(hours, itemgetter("day")))
    formula = f"round({' + '.join(f'max({day}, 0)' for day in days)}, 2)"
    return Step("Guarantee", payment["guarantee_usd"], "$", formula, "ICAP Manual 4.12.8", rows=hours)


def _hour(connection: Connection, hour: Row) -> Step:
    if hour["paid_under"] != hour["event_id"]:
        return Step(hour["hour"], hour["energy_usd"], "$", rule=f"paid under {hour['paid_under']}")
    names = {"net": ["cbl_kw", "net_kw"], "load": ["cbl_kw", "generator_cbl_kw", "net_kw"]}
    terms = [hour[name] for name in names.get(hour["load_channel"], ["generator_kw", "generator_cbl_kw"])]
    gap = "no reading or baseline by the deadline, so 0 by assumption"
    if hour["reduction_kw"] is None:
        gap = "not known yet: a reading or baseline can arrive until the response deadline"
    reduction = Step(
        "Reduction",
        hour["reduction_kw"],
        "kW",
        "" if None in terms else f"max({' - '.join(map(number, terms))}, 0)",
        gap if None in terms else "EDRP Manual 5.3",
        hour["source"],
        [
            _baseline(connection, hour, channel)
            for channel in (hour["load_channel"], "generator")
            if _needs(hour, channel)
        ],
    )
    paid = f"max({number(hour['reduction_kw'])} - {number(hour['day_ahead_kw'])}, 0) / 1000"
    return Step(
        hour["hour"],
        hour["energy_usd"],
        "$",
        f"{paid} x {number(hour['price_usd_per_mwh'])}" if hour["paid_mwh"] else "",
        steps=[reduction, Step("LBMP", hour["lbmp_usd_per_mwh"], "$/MWh", source=hour["price_source"])],
    )


def _needs(hour: Row, channel: str | None) -> bool:
    return bool(hour["needs_generator_cbl"]) if channel == "generator" else channel is not None


def _baseline(connection: Connection, hour: Row, channel: str) -> Step:
    is_generator = channel == "generator"
    name, value = ("Generator CBL", hour["generator_cbl_kw"]) if is_generator else ("CBL", hour["cbl_kw"])
    if hour["reported_cbl_kw"] is not None and is_generator == (hour["load_channel"] is None):
        return Step(
            name, value, "kW", rule=f"as reported; ours is {number(hour['computed_cbl_kw'])}", source=hour["source"]
        )
    if is_generator and hour["reported_generator_cbl_kw"] is not None:
        return Step(name, value, "kW", rule="as reported", source=hour["source"])
    query = f"select hour, kw, meter_source from cbl_hours where {_OWN} and channel = $3 and slot = $4 order by hour"
    readings = display_rows(connection, query, [hour["event_id"], hour["resource_id"], channel, hour["slot"]])
    formula, steps = mean([reading["kw"] for reading in readings]), []
    if formula and not is_generator and hour["weather_factor"] is not None:
        formula += f" x {number(hour['weather_factor'])}"
        query = f"select event_day_kw, basis_days_kw, is_computable from weather_factors where {_OWN}"
        ratio = display_rows(connection, query, [hour["event_id"], hour["resource_id"]])
        steps = [Step("Weather adjustment", hour["weather_factor"], rule="EDRP Manual 5.2.2", rows=ratio)]
    return Step(name, value, "kW", formula, "EDRP Manual 5.2", steps=steps, rows=readings)
