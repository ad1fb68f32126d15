"""What must hold between the cells of one row of the market's kinds."""

import re

from dagster_project.domain.kinds.schema import Row, RowProblem
from dagster_project.domain.market_areas import ALL_IMPORTS, NYCA

# Each kind of incident, with the cells that its formula needs.
INCIDENT_NEEDS = {
    "late_information": (),
    "late_outage_data": (),
    "late_switching_data": (),
    "not_bidding": ("mw",),
    "curtailment": ("mw", "lbmp", "ends_at"),
    "undelivered_energy": ("mw",),
    "sre_call": ("mw", "ends_at"),
    "deficiency": ("mw",),
}
_LONGEST_MONTH_HOURS = 745


def _needs(row: Row, why: str, *names: str) -> None:
    for name in names:
        if row[name] is None:
            raise RowProblem(name, f"is blank. {why} needs it")


def _together(row: Row, *names: str) -> None:
    if given := next((name for name in names if row[name] is not None), None):
        _needs(row, f"A row with {given}", *names)


def locality(row: Row) -> None:
    if row["locality"] != NYCA:
        _needs(row, "Every locality but the NYCA", "zones", "locational_fraction")
    elif row["zones"]:
        raise RowProblem("zones", "is given for the NYCA, which has them all. Leave it blank")
    else:
        _needs(row, "The NYCA", "reserve_margin")
    if row["max_price"] < row["reference_price"]:
        raise RowProblem("max_price", "is below reference_price. Correct one of them")


def whole_year(row: Row) -> None:
    if row["capability_year"] % 1:
        raise RowProblem("capability_year", "is not a year. Write it like 2021")


def customer(row: Row) -> None:
    whole_year(row)
    _together(row, "contract_kw", "supplemental_lse")


def supplier(row: Row) -> None:
    if (row["zone"] is None) == (row["control_area"] is None):
        raise RowProblem("zone", "and control_area are both given, or neither is. Give exactly one of them")
    if row["control_area"] in (NYCA, ALL_IMPORTS):
        raise RowProblem("control_area", "is not an external control area. Name one, or give a zone")
    _together(row, "udr_zone", "udr_mw")
    if row["type"] == "control_area":
        _needs(row, "A control area system resource", "control_area", "eford")


def operating_month(row: Row) -> None:
    if row["service_hours"] + row["reserve_shutdown_hours"] + row["forced_outage_hours"] > _LONGEST_MONTH_HOURS + 0.5:
        raise RowProblem("service_hours", "and the other hours add up to more than a month. Give one month a row")
    if row["forced_derated_hours"] > row["service_hours"] + row["reserve_shutdown_hours"]:
        raise RowProblem("forced_derated_hours", "is above the hours in which the unit was available. Correct it")
    if row["actual_starts"] > row["attempted_starts"]:
        raise RowProblem("actual_starts", "is above attempted_starts. Correct one of them")


def import_limit(row: Row) -> None:
    if re.search(r"[\s,;]", row["control_area"]):
        raise RowProblem("control_area", "would be two names in a bid's list. Write it as one word, like HQ")


def mitigation(row: Row) -> None:
    given = [name for name in ("price_cap", "offer_cap", "offer_floor") if row[name] is not None]
    if len(given) > 1:
        raise RowProblem(given[1], f"stands beside {given[0]}. Keep only one of them")


def order(row: Row) -> None:
    if row["auction"] == "strip" and not row["month"].endswith(("-05", "-11")):
        raise RowProblem("month", "does not begin a capability period. For the strip auction give May or November")


def bid(row: Row) -> None:
    order(row)
    if row["control_areas"] and row["locality"] != NYCA:
        raise RowProblem("control_areas", "is given for capacity that must lie in a locality. Leave it blank")


def incident(row: Row) -> None:
    if row["ends_at"] is not None and row["ends_at"] <= row["starts_at"]:
        raise RowProblem("ends_at", "is not after starts_at. For a whole day, give the midnight after it")
    _needs(row, f"The kind {row['kind']}", *INCIDENT_NEEDS[row["kind"]])
