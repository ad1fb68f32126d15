"""Made-up weather, and the zone load and energy prices that follow from it."""

import numpy as np
from numpy.typing import NDArray

from dagster_project.cli.demo.calls import Call, event_day
from dagster_project.cli.demo.timeline import Flags, Floats, Timeline, shipped_rules
from dagster_project.domain.periods import Period

ZONES = "ABCDEFGHIJK"
_MILD_DAY_MW = np.array([1850, 1200, 1900, 650, 950, 1450, 1150, 330, 720, 6200, 2450])
_PRICE_RATIOS = np.array([0.85, 0.85, 0.9, 0.75, 0.9, 1.05, 1.05, 1.08, 1.08, 1.15, 1.3])


class Grid:
    """Load and prices have a row for each zone and a column for each hour."""

    def __init__(self, timeline: Timeline, calls: list[Call], random: np.random.Generator) -> None:
        self._timeline = timeline
        temperature_f = _temperature_f(timeline, random)
        self.cooling_f: Floats = np.maximum(temperature_f - 65, 0)
        self.heating_f: Floats = np.maximum(55 - temperature_f, 0)

        daytime = np.interp(timeline.clock_hour, [0, 4, 8, 14, 18, 23], [0.78, 0.72, 0.94, 0.98, 1.04, 0.84])
        weather = 1 + 0.017 * self.cooling_f + 0.005 * self.heating_f
        level = daytime * np.where(timeline.is_weekend, 0.91, 1) * weather
        shape = (len(ZONES), timeline.size)
        self.load_mw: Floats = (np.outer(_MILD_DAY_MW, level) * random.normal(1, 0.01, shape)).round(1)

        price = 14 + 26 * level**3
        for call in calls:
            if call.kind == "event":
                price[call.hours(timeline)] = random.uniform(220, 620, call.length_hours)
        self.lbmp_usd_per_mwh: Floats = (np.outer(_PRICE_RATIOS, price) * random.lognormal(0, 0.08, shape)).round(2)

    def busiest_hours(self, period: Period, count: int, among: Flags | None = None) -> NDArray[np.intp]:
        """Positions of the highest hours in the peak window. It only has to tell where peak hours will fall."""
        timeline, rules = self._timeline, shipped_rules(period.first_day)
        is_candidate = timeline.during(period.first_day, period.last_day)
        is_candidate &= timeline.clock_hour >= rules["peak_first_hour"]
        is_candidate &= timeline.clock_hour <= rules["peak_last_hour"]
        hours = np.flatnonzero(is_candidate if among is None else is_candidate & among)
        return hours[np.argsort(-self.load_mw[:, hours].sum(axis=0), kind="stable")[:count]]


def _temperature_f(timeline: Timeline, random: np.random.Generator) -> Floats:
    seasons = 53 - 22 * np.cos(2 * np.pi * (timeline.day_of_year - 22) / 365)
    daily = 7 * np.cos(2 * np.pi * (timeline.clock_hour - 15) / 24)
    hours = np.arange(timeline.size)
    turns = hours[::72]
    temperature_f: Floats = seasons + daily + np.interp(hours, turns, random.normal(0, 4, len(turns)))
    for period in timeline.periods:
        days_away = (timeline.day - np.datetime64(event_day(period))).astype(float)
        temperature_f += (13 if period.is_summer else -20) * np.exp(-((days_away / 2.5) ** 2))
    return temperature_f
