"""Made-up terms between the RIPs and their customers."""

from collections.abc import Iterator

from dagster_project.cli.demo.portfolio import Resource
from dagster_project.cli.demo.timeline import Row, Timeline
from dagster_project.domain.periods import month_name

# Shares of capacity revenue, energy payments and charges.
_CONTRACTS = ((0.8, 0.9, 0.5), (0.7, 0.8, 0), (0.85, 1, 1))
_RENEWAL_RISE = 0.05


def terms_rows(resources: list[Resource], timeline: Timeline) -> Iterator[Row]:
    """Every fifth customer renews on better terms for the last period."""
    for index, resource in enumerate(resources):
        capacity, energy, charge = _CONTRACTS[index % len(_CONTRACTS)]
        rises = {timeline.periods[0]: 0.0} | ({timeline.periods[-1]: _RENEWAL_RISE} if index % 5 == 4 else {})
        for period, rise in rises.items():
            yield {
                "resource_id": resource.resource_id,
                "effective_month": month_name(period.first_day),
                "capacity_share": round(capacity + rise, 2),
                "energy_share": energy,
                "charge_share": charge,
            }
