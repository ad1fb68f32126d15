"""The whole demo as inbox files and decisions: a pure function of the time and the size."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pyarrow as pa

from dagster_project.cli.demo import market
from dagster_project.cli.demo.calls import make_calls
from dagster_project.cli.demo.csv_files import gzipped_csv, plain_csv
from dagster_project.cli.demo.customers import terms_rows
from dagster_project.cli.demo.duties import recent_duties
from dagster_project.cli.demo.enrollments import enrollment_rows, move_rows
from dagster_project.cli.demo.event_day import event_day_rows
from dagster_project.cli.demo.grid import ZONES, Grid
from dagster_project.cli.demo.invoices import invoice_rows
from dagster_project.cli.demo.meters import Meters
from dagster_project.cli.demo.portfolio import Resource, Scenario, make_resources, resource_in
from dagster_project.cli.demo.sites import make_sites
from dagster_project.cli.demo.timeline import Floats, Timeline
from dagster_project.domain.periods import Period
from dagster_project.gate.checks import all_checks
from dagster_project.gate.findings import findings_for
from dagster_project.store.ledger import Decision

_SEED = 4127


@dataclass(frozen=True)
class Demo:
    """`files` is by name within the inbox. `prospect` is the meter file of a site that is not enrolled."""

    files: dict[str, bytes]
    waiver: Decision
    prospect: bytes
    duties_kept_from: datetime
    duty_records: list[Decision]


def generate(now: datetime, resource_count: int = 200) -> Demo:
    random, timeline = np.random.default_rng(_SEED), Timeline(now)
    resources = make_resources(resource_count, random)
    calls = make_calls(timeline, resources)
    grid = Grid(timeline, calls, random)
    sites = make_sites(resources, timeline, grid, calls, random)
    meters = Meters(timeline, grid, calls)
    in_utility_program = [s for s in sites if s.resource.sub_load_pocket and s.resource.response_type == "C"][::5]
    prices, sales = [*market.auction_price_rows(timeline, random)], [*market.sales_rows(resources, timeline)]

    rows = {
        "enrollments": enrollment_rows(sites, timeline),
        "aggregation_moves": move_rows(resources, timeline),
        "adjustments": meters.curtail_for_utility(in_utility_program),
        "events": [call.row() for call in calls],
        "responses": meters.late_response_rows(next(s for s in sites if s.resource.scenario is Scenario.LATE_RESPONSE)),
        "parameters": market.parameter_rows(timeline),
        "loss_factors": market.loss_factor_rows(timeline),
        "strike_prices": market.strike_price_rows(timeline),
        "auction_prices": prices,
        "sales": sales,
        "invoices": invoice_rows(sales, prices, calls, timeline),
        "customer_terms": terms_rows(resources, timeline),
        **event_day_rows(resources, timeline),
    }
    files = {f"{kind}/{kind}.csv": plain_csv(some) for kind, some in rows.items()}
    files["zone_load/zone_load.csv.gz"] = gzipped_csv(_by_zone(timeline, "mw", grid.load_mw))
    files["lbmp/lbmp.csv.gz"] = gzipped_csv(_by_zone(timeline, "price", grid.lbmp_usd_per_mwh))

    # The days with calls have too few hours to keep the busiest hour of the other days from being a peak hour.
    held_period = Period.containing(timeline.latest_due_month)
    lost_hour = int(grid.busiest_hours(held_period.shifted(-2), 1, meters.is_quiet_day)[0])
    for rip in sorted({resource.aggregation.rip for resource in resources}):
        own = [site for site in sites if site.resource.aggregation.rip == rip]
        files[f"meter/{rip.lower()}.csv.gz"] = gzipped_csv(meters.table(own, lost_hour))
    waiver = _waiver(resource_in(Scenario.WAIVED, resources), held_period, timeline.stamps[lost_hour])
    prospect_kw = (sites[-1].load_kw + sites[-2].load_kw).round(1)
    prospect = gzipped_csv(pa.table({"interval_start": timeline.stamps, "kw": prospect_kw}))
    return Demo(files, waiver, prospect, *recent_duties(timeline, calls))


def _by_zone(timeline: Timeline, name: str, values: Floats) -> pa.Table:
    stamps = pa.array(timeline.stamps)
    return pa.concat_tables(
        pa.table({"hour": stamps, "zone": pa.repeat(zone, timeline.size), name: hourly})
        for zone, hourly in zip(ZONES, values, strict=True)
    )


def _waiver(resource: Resource, period: Period, lost_stamp: str) -> Decision:
    """For the finding that the gate is going to make, so that one run is enough."""
    check = next(check for check in all_checks() if check.code == "peak_reading_missing")
    row = {
        check.observed_column: 1,
        "_subject": resource.resource_id,
        "_capability_period": period.name,
        "_month": None,
        "_aggregation_id": resource.aggregation.aggregation_id,
        "_detail": f"The first is {lost_stamp}",
    }
    [found] = findings_for(check, [row])
    reason = "The meter was being replaced in that hour. Counting it as 0 kW can only lower the ACL."
    seen = f"{found.code} of {found.subject}: {found.observed}"
    return Decision("waive", found.finding_id, "Demo operations desk", reason, seen)
