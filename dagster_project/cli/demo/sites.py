"""What each resource uses and generates, hour by hour."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from dagster_project.cli.demo.calls import Call
from dagster_project.cli.demo.grid import Grid
from dagster_project.cli.demo.portfolio import Resource, Scenario
from dagster_project.cli.demo.timeline import Floats, Timeline
from dagster_project.domain.periods import Period

INCREMENTAL_KW = 700
INCREMENTAL_DECLARED_KW = 250


def expansion_month(period: Period) -> date:
    """When the incremental resource starts its seasonal line: after the first test, so that it owes a second."""
    return period.months[4]


@dataclass(frozen=True)
class Site:
    """`seasonal_peak_kw` is its usual load when the grid is busiest, by the first month of the season."""

    resource: Resource
    load_kw: Floats
    generator_kw: Floats
    seasonal_peak_kw: dict[int, int]

    def peak_kw(self, period: Period) -> int:
        return self.seasonal_peak_kw[period.first_day.month]


def make_sites(
    resources: list[Resource], timeline: Timeline, grid: Grid, calls: list[Call], random: np.random.Generator
) -> list[Site]:
    busiest = {period.first_day.month: grid.busiest_hours(period, 20) for period in timeline.history}
    sites = []
    for resource in resources:
        load_kw = _usual_load_kw(resource, timeline, grid, random)
        peaks_kw = {season: round(load_kw[hours].mean()) for season, hours in busiest.items()}
        site = Site(resource, load_kw, np.zeros(timeline.size), peaks_kw)
        if resource.scenario is Scenario.INCREMENTAL:
            for period in timeline.periods:
                load_kw[timeline.during(expansion_month(period), period.last_day)] += INCREMENTAL_KW
        for call in calls:
            if call.is_answered_by(resource):
                _respond(site, call, timeline, random)
        sites.append(site)
    return sites


def _usual_load_kw(resource: Resource, timeline: Timeline, grid: Grid, random: np.random.Generator) -> Floats:
    sector = resource.sector
    opens = random.uniform(5, 8)
    activity = np.interp(np.arange(24), [opens - 1, opens + 2, 17, 23], [0, 1, 1, 0])
    daily = (sector.night_fraction + (1 - sector.night_fraction) * activity)[timeline.clock_hour]
    weekly = np.where(timeline.is_weekend, sector.weekend_fraction, 1)
    weather = 1 + sector.cooling_per_degree_f * grid.cooling_f + sector.heating_per_degree_f * grid.heating_f
    return np.asarray(resource.size_kw * daily * weekly * weather * random.normal(1, 0.025, timeline.size))


def _respond(site: Site, call: Call, timeline: Timeline, random: np.random.Generator) -> None:
    resource, hours = site.resource, call.hours(timeline)
    delivered = resource.delivery_fraction * random.normal(1, 0.08) * random.normal(1, 0.03, call.length_hours)
    site.generator_kw[hours] = resource.generation_kw * delivered
    peak_kw, promised_kw = site.peak_kw(Period.containing(call.day)), resource.load_kw
    if call.kind == "test_2":
        peak_kw, promised_kw = peak_kw + INCREMENTAL_KW, promised_kw + INCREMENTAL_DECLARED_KW
    if promised_kw:
        # A site aims at a level below its peak, and sheds a little even on a day that is mild enough already.
        site.load_kw[hours] = np.minimum(peak_kw - promised_kw * delivered, 0.95 * site.load_kw[hours])
