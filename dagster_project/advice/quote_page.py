"""A quote as a prospect reads it: each step from their kW to their dollars."""

from dataclasses import dataclass
from typing import Any

from dagster_project.warehouse.sql import Connection, Row, rows

# An assumption, for a prospect that has not said what it can cut: these parts of its ACL.
RANGE_FRACTIONS = (0.1, 0.3)
_STEPS = ("declared_kw", "accreditation_factor", "factor")
_TERMS = """
    select activation_notice_hours, advisory_notice_hours, counted_event_hours, deficiency_multiplier,
        (select min(starts_at) from events where list_contains(zones, $zone)) as first_call_at,
        (select count(*) from events where list_contains(zones, $zone) and kind = 'event') as events
    from rules where month = $month"""


@dataclass(frozen=True)
class Season:
    """The months of a year that have the same figures. Each list has a value for each kW that is quoted."""

    months: list[str]
    accreditation_factor: float | None
    factor: float | None
    price_usd_per_kw: float | None
    declared_kw: list[float]
    ucap_kw: list[float]
    revenue_usd: list[float | None]


def cut_to(year: list[Row], declared_kw: float) -> list[Row]:
    """The same year for a site that declares less. UCAP is in proportion to the declared value."""
    months = []
    for month in year:
        kw, price = min(declared_kw, month["declared_kw"]), month["price_usd_per_kw_month"]
        ucap_kw = month["ucap_kw"] * kw / month["declared_kw"] if kw else 0.0
        revenue_usd = None if price is None else round(ucap_kw * price, 2)
        months.append(month | {"declared_kw": kw, "ucap_kw": ucap_kw, "revenue_usd": revenue_usd})
    return months


def total(months: list[Row], name: str) -> float | None:
    values = [month[name] for month in months]
    return None if None in values else round(sum(values), 6)


def likely_range(year: list[Row]) -> list[Row]:
    """From the year of a site that declares its whole ACL."""
    acl_kw, ends = year[0]["declared_kw"], []
    for fraction in RANGE_FRACTIONS:
        months = cut_to(year, float(f"{acl_kw * fraction:.2g}"))
        first = {name: months[0][name] for name in ("declared_kw", "ucap_kw")}
        ends.append({"acl_fraction": fraction, **first, "year_revenue_usd": total(months, "revenue_usd")})
    return ends


def page_values(connection: Connection, result: Row) -> dict[str, Any]:
    [terms] = rows(connection, _TERMS, {"zone": result["zone"], "month": result["month"]})
    if result["ucap_kw"] is None:
        return {"terms": terms, "years": [], "totals": [], "seasons": []}
    years = [cut_to(result["year"], end["declared_kw"]) for end in result["range"] or ()] or [result["year"]]
    alike: dict[tuple[object, ...], list[int]] = {}
    for at in range(len(result["year"])):
        alike.setdefault(tuple(year[at][name] for year in years for name in _STEPS), []).append(at)
    seasons = []
    for places in alike.values():
        cases = [[year[at] for at in places] for year in years]
        seasons.append(
            Season(
                [month["month"] for month in cases[0]],
                cases[0][0]["accreditation_factor"],
                cases[0][0]["factor"],
                total(cases[0], "price_usd_per_kw_month"),
                [months[0]["declared_kw"] for months in cases],
                [months[0]["ucap_kw"] for months in cases],
                [total(months, "revenue_usd") for months in cases],
            )
        )
    totals = [total(year, "revenue_usd") for year in years]
    return {"terms": terms, "years": years, "totals": totals, "seasons": seasons}
