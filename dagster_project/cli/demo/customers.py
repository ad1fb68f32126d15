"""Made-up terms between the RIPs and their customers."""

from collections.abc import Iterator

from dagster_project.cli.demo.portfolio import AGGREGATIONS, Resource
from dagster_project.cli.demo.timeline import Row, Timeline
from dagster_project.domain.periods import month_name

# Shares of capacity revenue, energy payments and charges.
_CONTRACTS = ((0.8, 0.9, 0.5), (0.7, 0.8, 0), (0.85, 1, 1))
_RENEWAL_RISE = 0.05
_FIXED_USD_PER_KW_MONTH = 2
CHAIN = "C-CHAIN"


def terms_rows(resources: list[Resource], timeline: Timeline) -> Iterator[Row]:
    """Every fifth site renews on better terms for the last period."""
    chain = [resource.resource_id for resource in resources if resource.aggregation == AGGREGATIONS[0]][:3]
    for index, resource in enumerate(resources):
        is_fixed = index % 11 == 10
        capacity, energy, charge = _CONTRACTS[index % len(_CONTRACTS)]
        rises = {timeline.periods[0]: 0.0} | ({timeline.periods[-1]: _RENEWAL_RISE} if index % 5 == 4 else {})
        for period, rise in rises.items():
            yield {
                "resource_id": resource.resource_id,
                "effective_month": month_name(period.first_day),
                "customer_id": CHAIN if resource.resource_id in chain else None,
                "capacity_share": None if is_fixed else round(capacity + rise, 2),
                "fixed_usd_per_kw_month": _FIXED_USD_PER_KW_MONTH if is_fixed else None,
                "scales_with_performance": "yes" if index % 7 == 6 else "no",
                "energy_share": energy,
                "charge_share": charge,
            }
