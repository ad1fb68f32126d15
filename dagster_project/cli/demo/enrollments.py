"""Enrollment rows, and the one move between aggregations."""

from datetime import date, timedelta

from dagster_project.cli.demo.portfolio import MOVED_TO, Resource, Scenario, resource_in
from dagster_project.cli.demo.sites import INCREMENTAL_DECLARED_KW, INCREMENTAL_KW, Site, expansion_month
from dagster_project.cli.demo.timeline import Row, Timeline, opening
from dagster_project.domain.periods import Period, month_name


def enrollment_rows(sites: list[Site], timeline: Timeline) -> list[Row]:
    rows = []
    for period in timeline.periods:
        for site in sites:
            resource, month = site.resource, expansion_month(period)
            row = _plain_row(resource, period.first_day, timeline) | _acl_fields(site, period, timeline)
            if _is_rejected(resource, period.first_day, timeline):
                row["subscribed_load_kw"] = 10 * resource.load_kw  # a slip of one zero
            rows.append(row)
            if resource.scenario is Scenario.INCREMENTAL and opening("enrollment", month) <= timeline.now:
                raised = {
                    "incremental_kw": INCREMENTAL_KW,
                    "subscribed_load_kw": resource.load_kw + INCREMENTAL_DECLARED_KW,
                }
                rows.append(row | _plain_row(resource, month, timeline) | raised)
    return rows


def move_rows(resources: list[Resource], timeline: Timeline) -> list[Row]:
    month = _move_month(timeline)
    return [
        {
            "month": month_name(month),
            "resource_id": resource_in(Scenario.MOVED, resources).resource_id,
            "aggregation_id": MOVED_TO.aggregation_id,
            "submitted_at": opening("aggregation_management", month),
        }
    ]


def is_dependable(resource: Resource) -> bool:
    """Whether it is offered by the same aggregation in every month, so that sales can rest on it."""
    return resource.program == "SCR" and resource.scenario not in (
        Scenario.MOVED,
        Scenario.PROVISIONAL,
        Scenario.REJECTED,
    )


def _move_month(timeline: Timeline) -> date:
    return timeline.history[-1].months[2]


def _is_rejected(resource: Resource, month: date, timeline: Timeline) -> bool:
    return resource.scenario is Scenario.REJECTED and month > timeline.history[-1].last_day


def _acl_fields(site: Site, period: Period, timeline: Timeline) -> Row:
    if site.resource.scenario is Scenario.PROVISIONAL and period in timeline.history:
        # A hopeful forecast, so that verification finds a shortfall. The first period's has closed on any date.
        installed_on = timeline.months[0] - timedelta(days=60)
        return {"provisional_acl_kw": round(1.08 * site.peak_kw(period)), "meter_installed_on": installed_on}
    if site.resource.program == "SCR" and period in timeline.history:
        # Their prior like periods are before the demo's data begins.
        return {"acl_kw": site.peak_kw(period)}
    return {}


def _plain_row(resource: Resource, month: date, timeline: Timeline) -> Row:
    has_moved = resource.scenario is Scenario.MOVED and month >= _move_month(timeline)
    aggregation = MOVED_TO if has_moved else resource.aggregation
    return {
        "resource_id": resource.resource_id,
        "resource_name": resource.name,
        "rip": aggregation.rip,
        "program": resource.program,
        "effective_month": month_name(month),
        "zone": aggregation.zone,
        "sub_load_pocket": resource.sub_load_pocket,
        "transmission_owner": aggregation.transmission_owner,
        "account_number": f"ACCT-{resource.resource_id}",
        "voltage_level": resource.voltage_level,
        "aggregation_id": aggregation.aggregation_id if resource.program == "SCR" else None,
        "response_type": resource.response_type,
        "subscribed_load_kw": resource.load_kw,
        "subscribed_generation_kw": resource.generation_kw,
        "generator_nameplate_kw": 100 * (resource.generation_kw // 80 + 1) if resource.generation_kw else None,
        "cbl_method": resource.cbl_method,
        "submitted_at": opening("enrollment", month),
    }
