"""Made-up factors, capacity prices and sales."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from dagster_project.cli.demo.enrollments import is_dependable
from dagster_project.cli.demo.portfolio import AGGREGATIONS, Resource
from dagster_project.cli.demo.timeline import Row, Timeline
from dagster_project.domain.periods import Period, month_name

_ACCREDITATION = {"ROS": 0.82, "GHI": 0.81, "NYC": 0.80, "LI": 0.86}
_SUMMER_USD_PER_KW_MONTH = {"ROS": 4.2, "GHI": 4.8, "NYC": 13.5, "LI": 6.0}
_WINTER_PRICE_RATIO = 0.55
# Spot prices of the two years before the demo's first, so that the forecast's three prices differ.
_EARLIER_PRICE_RATIOS = {-4: 1.35, -3: 1.35, -2: 0.7, -1: 0.7}
_LOSS_FACTORS = {"primary": 0.035, "secondary": 0.07}
# Each auction's share of what is sold, and the milestone at which its result is known.
_AUCTIONS = {"strip": (0.5, "strip_results"), "monthly": (0.2, "monthly_auction"), "spot": (0.3, "spot_results")}
# 70% of a cautious guess at UCAP per declared kW. It keeps sales below each offer without computing one.
_SOLD_PER_DECLARED_KW = 0.7 * 0.75


def parameter_rows(timeline: Timeline) -> Iterator[Row]:
    for period in timeline.periods:
        for locality, factor in _ACCREDITATION.items():
            yield {
                "name": "accreditation_factor",
                "locality": locality,
                "value": factor,
                "effective_from": period.first_day,
                "source": "made up for the demo",
            }


def loss_factor_rows(timeline: Timeline) -> Iterator[Row]:
    for index, owner in enumerate(sorted({aggregation.transmission_owner for aggregation in AGGREGATIONS})):
        for level, factor in _LOSS_FACTORS.items():
            yield {
                "transmission_owner": owner,
                "voltage_level": level,
                "effective_from": timeline.months[0],
                "loss_factor": round(factor + 0.003 * index, 3),
            }


def strike_price_rows(timeline: Timeline) -> Iterator[Row]:
    for period in timeline.periods:
        for index, aggregation in enumerate(AGGREGATIONS):
            month, price = month_name(period.first_day), (500, 500, 450, 350)[index % 4]
            yield {"aggregation_id": aggregation.aggregation_id, "month": month, "price": price}


def auction_price_rows(timeline: Timeline, random: np.random.Generator) -> Iterator[Row]:
    for shift, year_ratio in _EARLIER_PRICE_RATIOS.items():
        period = timeline.periods[0].shifted(shift)
        for locality, summer_price in _SUMMER_USD_PER_KW_MONTH.items():
            price = round(summer_price * year_ratio * (1 if period.is_summer else _WINTER_PRICE_RATIO), 2)
            for month in period.months:
                yield {
                    "month": month_name(month),
                    "locality": locality,
                    "auction": "spot",
                    "price_usd_per_kw_month": price,
                }
    for period in timeline.periods:
        season_ratio = 1 if period.is_summer else _WINTER_PRICE_RATIO
        for locality, summer_price in _SUMMER_USD_PER_KW_MONTH.items():
            strip_price = summer_price * season_ratio * random.uniform(0.9, 1.1)
            for month, auction in _auctions_held(period, timeline):
                price = strip_price if auction == "strip" else strip_price * random.uniform(0.85, 1.15)
                yield {
                    "month": month_name(month),
                    "locality": locality,
                    "auction": auction,
                    "price_usd_per_kw_month": round(price, 2),
                }


def sales_rows(resources: list[Resource], timeline: Timeline) -> Iterator[Row]:
    held = [pair for period in timeline.periods for pair in _auctions_held(period, timeline)]
    for aggregation in AGGREGATIONS:
        declared_kw = sum(r.declared_kw for r in resources if r.aggregation == aggregation and is_dependable(r))
        for month, auction in held:
            if tenths_mw := int(declared_kw * _SOLD_PER_DECLARED_KW * _AUCTIONS[auction][0] / 100):
                yield {
                    "month": month_name(month),
                    "aggregation_id": aggregation.aggregation_id,
                    "auction": auction,
                    "mw": tenths_mw / 10,
                }


def _auctions_held(period: Period, timeline: Timeline) -> list[tuple[date, str]]:
    return [
        (month, auction)
        for month in period.months
        for auction, (_, result) in _AUCTIONS.items()
        if timeline.has_closed(result, month)
    ]
