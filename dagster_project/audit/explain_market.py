"""A supplier's UCAP, a locality's spot price and a party's bill, from the market's tables."""

from dagster_project.audit.tree import Step, display_rows, mean, number
from dagster_project.core.errors import UsageError
from dagster_project.warehouse.sql import Connection, Row

_PRICE = "$/kW-month"
_LABEL = "simulated"


def _one(connection: Connection, query: str, month: str, name: str, what: str) -> Row:
    if found := display_rows(connection, query, [month, name]):
        return found[0]
    raise UsageError(f"There is no {what} {name!r} in {month}.")


def _formula(template: str, row: Row) -> str:
    text = template.format(**{name: number(value) for name, value in row.items()})
    return "" if "missing" in text else text


def explain_supplier(connection: Connection, month: str, name: str) -> Step:
    own = "where month = ? and supplier_id = ?"
    position = _one(connection, f"from supplier_positions {own}", month, name, "supplier or published aggregation")
    awards = f"""
        select auction, offered_mw, offer_usd_per_kw_month, awarded_mw, paid_usd_per_kw_month, rejected_because, source
        from auction_awards {own} order by auction != 'strip', auction, order_no"""
    if position["is_own"]:
        ucap = Step("UCAP", position["ucap_mw"], "MW", rule="`ucap explain --aggregation`", source=position["source"])
    else:
        ucap = _rating(connection, _one(connection, f"from supplier_ratings {own}", month, name, "supplier"))
    lacks = f"It lacks {position['lacks']}" if position["lacks"] else "Within its UDRs, down to a whole step"
    return Step(
        f"Qualified UCAP of {name} in {position['area']} for {month}, {_LABEL}",
        position["qualified_mw"],
        "MW",
        rule=lacks,
        source=position["source"],
        steps=[
            ucap,
            Step("Sold before the spot auction", position["sold_mw"], "MW"),
            Step("Shortfall", position["shortfall_mw"], "MW", _formula("max({sold_mw} - {qualified_mw}, 0)", position)),
        ],
        rows=display_rows(connection, awards, [month, name]),
    )


def _rating(connection: Connection, rating: Row) -> Step:
    own, key = "where period_no = ? and supplier_id = ?", [rating["period_no"], rating["supplier_id"]]
    hours = display_rows(connection, f"select hour, mw, source from output_hours {own} order by hour", key)
    steps = [
        Step("Accreditation factor", rating["accreditation_factor"], source=rating["accreditation_source"]),
        Step("Capability", rating["capability_mw"], "MW", source=rating["capability_source"]),
    ]
    if rating["is_rated_by_output"]:
        steps.append(Step("Mean output", rating["mean_output_mw"], "MW", rule="A missing hour is 0 MW", rows=hours))
        formula = _formula("max(min({mean_output_mw}, {icap_mw}), 0) * {accreditation_factor}", rating)
        return Step("UCAP", rating["ucap_mw"], "MW", formula, "MST 5.12.6.2", steps=steps)
    windows = f"""
        select last_month, service_hours, forced_outage_hours, forced_derated_hours, full_factor, partial_factor,
            months_in_service, eford, missing_months, source
        from eford_windows {own} order by last_month"""
    rolling = display_rows(connection, windows, key)
    steps += [
        Step("Within its CRIS and injection limit", rating["limited_mw"], "MW"),
        Step(
            "EFORd", rating["eford"], "", mean([w["eford"] for w in rolling]), "IEEE 762" * bool(rolling), rows=rolling
        ),
    ]
    template = "{limited_mw} * (1 - {eford})"
    if rating["type"] == "behind_the_meter":
        host = _formula("{coincident_host_load_mw} * {requirement_fraction}", rating)
        steps.append(Step("Adjusted Host Load", rating["adjusted_host_load_mw"], "MW", host, rows=hours))
        template = f"max(min({template} - {{adjusted_host_load_mw}} * (1 - {{nyca_eford}}), {{icap_mw}}), 0)"
    formula = _formula(template + " * {accreditation_factor}", rating)
    return Step("UCAP", rating["ucap_mw"], "MW", formula, "MST 5.12.6", steps=steps)


def explain_price(connection: Connection, month: str, name: str) -> Step:
    query = """
        select results.*, curves.* exclude (month, locality, requirement_mw), peak_mw, requirement_fraction, eford,
            plants.* exclude (month, locality)
        from spot_results as results join demand_curves as curves using (month, locality)
        join peaking_plants as plants using (month, locality)
        join market_months using (month) join locality_requirements using (period_no, locality)
        where month = ? and locality = upper(?)"""
    row = _one(connection, query, month, name, "locality")
    supply = "select * exclude (month, locality) from supply_curves where month = ? and locality = ? order by 1"
    requirement = _formula("{peak_mw} * {requirement_fraction} * (1 - {eford})", row)
    cleared = _formula("{certified_mw} + {awarded_mw}", row)
    rule = "2003 ICAP Manual 5.15.2: where supply meets the curve" + f", or the price of {row['parent']}" * bool(
        row["parent"]
    )
    factors = [
        Step(f"The peaking plant's {kind} factor", row[f"{kind}_factor"], source=row[f"{kind}_source"])
        for kind in ("accreditation", "derating")
        if row["is_used"]
    ]
    translated = "Its ICAP price over " + ("accreditation x (1 - derating)" if factors else "(1 - EFORd)")
    return Step(
        f"Spot price in {row['locality']} for {month}, {_LABEL}",
        row["price_usd_per_kw_month"],
        _PRICE,
        rule=rule,
        steps=[
            Step("Requirement", row["requirement_mw"], "MW", requirement, "2003 ICAP Manual 2.5", row["source"]),
            Step(
                "The curve at the requirement",
                row["reference_usd_per_kw_month"],
                _PRICE,
                rule=translated,
                steps=factors,
            ),
            Step("Its cap", row["max_usd_per_kw_month"], _PRICE),
            Step("It reaches $0 at", row["zero_crossing_mw"], "MW"),
            Step(
                "Cleared",
                row["cleared_mw"],
                "MW",
                cleared,
                rows=display_rows(connection, supply, [month, row["locality"]]),
            ),
        ],
    )


def explain_bill(connection: Connection, month: str, name: str) -> Step:
    bill = _one(connection, "from market_bills where month = ? and party = ?", month, name, "bill for")
    lines = display_rows(connection, "from market_bill_lines where month = ? and party = ?", [month, name])
    positions = "select * exclude (month, lse) from lse_positions where month = ? and lse = ?"
    return Step(
        f"Paid to {name} for {month}, {_LABEL}",
        bill["total_usd"],
        "$",
        rule="2003 ICAP Manual 5.16",
        rows=display_rows(connection, positions, [month, name]),
        steps=[
            Step(
                f"{line['line'].capitalize()}, {line['subject']}" + ", outside the total" * (not line["is_in_total"]),
                line["amount_usd"],
                "$",
                _formula("{mw} * 1000 * {price_usd_per_kw_month}", line),
            )
            for line in lines
        ],
    )
