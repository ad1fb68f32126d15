"""A made-up capacity market around the demo's portfolio. Its sizes are roughly New York's; none of it is real."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, datetime, timedelta

import numpy as np

from dagster_project.cli.demo.csv_files import plain_csv
from dagster_project.cli.demo.timeline import Row, Timeline
from dagster_project.core.times import at_hour
from dagster_project.domain.periods import Period, add_months, month_name

Add = Callable[..., None]

_SEED = 2003
# zones, peak MW, requirement over peak, reference price, zero crossing
_LOCALITIES = {
    "NYCA": (None, 32_000, 1.2, 8.0, 1.12),
    "G-J": ("G H I J", 15_000, 0.85, 11.0, 1.15),
    "NYC": ("J", 11_000, 0.8, 19.0, 1.18),
    "LI": ("K", 5_000, 1.05, 12.0, 1.18),
}
# By zone: the peak MW of its district, and the MW of its generators.
_ZONES = {"A": (6_000, 9_000), "F": (6_500, 8_500), "G": (4_000, 4_700), "J": (11_000, 9_700), "K": (5_000, 5_500)}
_UNITS_PER_ZONE = 10
_FACTORS = {
    "peaking_plant_accreditation_factor": 0.95,
    "peaking_plant_derating_factor": 0.025,
    "generator_accreditation_factor": 1.0,
    "intermittent_accreditation_factor": 0.9,
    "behind_the_meter_accreditation_factor": 0.98,
}


def market_files(now: datetime) -> dict[str, bytes]:
    """By name within the inbox."""
    timeline, random = Timeline(now), np.random.default_rng(_SEED)
    rows: dict[str, list[Row]] = defaultdict(list)

    def add(kind: str, /, **row: object) -> None:
        rows[kind].append(row)

    periods = timeline.periods[2:]
    _generators(add, periods, random)
    _other_suppliers(add, timeline, periods, random)
    for period in periods:
        _curves(add, period)
        _trades(add, period)
    for year in sorted({period.first_day.year for period in periods}):
        _customers(add, year)
        _factors(add, year)
    first = periods[0].first_day
    switch = {"district": "DISTRICT J", "customer_id": "J-2", "lse": "LSE North", "reported_on": first}
    add("customer_switches", switched_on=add_months(first, 1).replace(day=20), **switch)
    late = at_hour(first + timedelta(days=20), 0)
    add("market_incidents", subject="A-1", kind="late_information", starts_at=late, ends_at=late + timedelta(days=4))
    # The portfolio has a file of parameters too.
    return {f"{kind}/{'market' if kind == 'parameters' else kind}.csv": plain_csv(some) for kind, some in rows.items()}


def _factors(add: Add, year: int) -> None:
    for name, value in _FACTORS.items():
        add("parameters", name=name, value=value, effective_from=date(year, 5, 1), source="made up for the demo")


def _curves(add: Add, period: Period) -> None:
    for name, (zones, peak_mw, fraction, price, zero) in _LOCALITIES.items():
        size = {"locational_fraction": fraction} if zones else {"reserve_margin": round(fraction - 1, 6)}
        curve = {"reference_price": price, "max_price": 1.75 * price, "zero_crossing": zero}
        add("localities", capability_period=period.name, locality=name, zones=zones, peak_mw=peak_mw, **size, **curve)


def _customers(add: Add, year: int) -> None:
    for zone, (peak_mw, _) in _ZONES.items():
        district = {"capability_year": year, "district": f"DISTRICT {zone}"}
        add("districts", peak_mw=peak_mw, **district)
        for index, (lse, share) in enumerate([("LSE North", 0.5), ("LSE Metro", 0.38), ("LSE Shore", 0.1)]):
            name = "LSE Metro" if index == 2 and zone == "J" else lse
            add(
                "customers",
                customer_id=f"{zone}-{index}",
                zone=zone,
                peak_kw=share * peak_mw * 1000,
                lse=name,
                **district,
            )


def _generators(add: Add, periods: list[Period], random: np.random.Generator) -> None:
    first = periods[0].first_day
    for zone, (_, zone_mw) in _ZONES.items():
        for index, share in enumerate(random.dirichlet([8] * _UNITS_PER_ZONE)):
            name, size_mw = f"{zone}-{index}", round(zone_mw * share, 1)
            asks = 0 if index < 6 else round(random.uniform(0.1, 0.7) * (index - 5) * (4 if zone == "J" else 2.5), 2)
            row = {"party": f"Generator Co {index % 3 + 1}", "type": "generator", "zone": zone, "standing_price": asks}
            add("suppliers", supplier_id=name, effective_month=month_name(first), **row)
            for period in periods:
                add("dmnc_tests", supplier_id=name, tested_on=period.shifted(-2).months[2], mw=size_mw)
            for offset in range(-21, 6 * len(periods) - 10):
                _operating_month(add, name, add_months(first, offset), random)


def _operating_month(add: Add, name: str, month: date, random: np.random.Generator) -> None:
    outages, starts = int(random.poisson(0.8)), int(random.integers(2, 9))
    out_hours, service_hours = min(outages * 30, 150), int(random.integers(300, 500))
    add(
        "operating_data",
        supplier_id=name,
        month=month_name(month),
        service_hours=service_hours,
        reserve_shutdown_hours=672 - service_hours - out_hours,
        forced_outage_hours=out_hours,
        forced_derated_hours=int(random.integers(0, 12)),
        forced_outages=outages,
        attempted_starts=starts,
        actual_starts=starts,
    )


def _other_suppliers(add: Add, timeline: Timeline, periods: list[Period], random: np.random.Generator) -> None:
    common = {"effective_month": month_name(periods[0].first_day), "party": "Generator Co 1", "standing_price": 0}
    add("suppliers", supplier_id="Wind", type="intermittent", zone="A", **common)
    add("suppliers", supplier_id="Campus", type="behind_the_meter", zone="F", eford=0.06, host_load_mw=30, **common)
    add("suppliers", supplier_id="Import", type="generator", control_area="WEST", eford=0.05, **common)
    cable = {"control_area": "EAST", "udr_zone": "K", "udr_mw": 300}
    add("suppliers", supplier_id="Cable", type="generator", eford=0.03, **cable, **common)
    for period in periods:
        for name, mw in {"Wind": 2_000, "Campus": 80, "Import": 2_500, "Cable": 330}.items():
            add("dmnc_tests", supplier_id=name, tested_on=period.shifted(-2).months[2], mw=mw)
        add("import_limits", capability_period=period.name, control_area="WEST", mw=2_000)
    for index in np.flatnonzero((timeline.clock_hour >= 14) & (timeline.clock_hour < 20)):
        add("supplier_output", supplier_id="Wind", hour=timeline.stamps[index], mw=int(random.integers(0, 900)))


def _trades(add: Add, period: Period) -> None:
    strip = {"month": month_name(period.first_day), "auction": "strip"}
    add("mitigation", capability_period=period.name, supplier_id="J-0", price_cap=9.5)
    for name, mw, price in [("A-0", 300, 3.0), ("F-0", 300, 4.5), ("J-1", 300, 10.0)]:
        add("market_offers", supplier_id=name, mw=mw, price=price, **strip)
    add("market_bids", party="LSE North", mw=450, price=5.0, **strip)
    add("market_bids", party="LSE Metro", mw=200, price=13.0, locality="NYC", **strip)
    for month in map(month_name, period.months):
        add("certifications", month=month, party="LSE Shore", supplier_id="K-0", mw=200)
        add("market_offers", month=month, auction="monthly", supplier_id="A-1", mw=250, price=3.5)
        add("market_bids", month=month, auction="monthly", party="LSE Shore", mw=150, price=4.0)
