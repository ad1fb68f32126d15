"""The group `deadlines` as the operations team sees it: NYISO's calendar, from left to right."""

from collections.abc import Mapping

import dagster as dg

from dagster_project.core.times import format_time
from dagster_project.defs.assets.gate import FINDING_COUNTS
from dagster_project.defs.assets.metadata import code_link, preview, totals
from dagster_project.operations.next_dates import NextDate, next_dates
from dagster_project.publishing.deadlines import DEADLINES
from dagster_project.publishing.filings.forms import FORMS
from dagster_project.warehouse.sql import Connection, column, literal

GROUP = "deadlines"
PARTITIONS = {
    "period": dg.DynamicPartitionsDefinition(name="capability_periods"),
    "month": dg.DynamicPartitionsDefinition(name="auction_months"),
    "event": dg.DynamicPartitionsDefinition(name="events"),
    "market_period": dg.DynamicPartitionsDefinition(name="market_periods"),
    "market_month": dg.DynamicPartitionsDefinition(name="market_months"),
}
# The milestones of which we keep no record: what happens at each, and the assets that come before it.
_OTHERS = {
    "new_aggregation_request": ("Ask NYISO for new aggregation IDs.", []),
    "strip_auction": ("Offer for all six months of the period.", ["ucap_publication"]),
    "monthly_auction": ("Offer for the month.", ["ucap_publication"]),
    "certification": ("Certify the month's bilateral sales. The published offer is then fixed.", ["ucap_publication"]),
    "spot_auction": ("Offer what is still unsold.", ["strip_auction", "monthly_auction", "certification"]),
    "partial_sales": ("Report which resources were sold, if not all were.", []),
    "first_test_window": ("NYISO tests the period's resources.", ["ucap_publication"]),
    "change_of_status": ("Report resources that shut down.", ["first_test_window"]),
    "peak_generation_report": ("Report generators' output in the peak hour.", ["response_deadline"]),
}
# These edges give the order in time. No data flows along them.
_COMES_AFTER = {
    "enrollment_close": ["draft_offer", "enrollment_filing"],
    "aggregation_management": ["enrollment_close", "new_aggregation_request"],
    "ucap_publication": ["gate_verdict"],
    "response_deadline": ["response_filing"],
    "partial_sales": ["partial_sales_filing"],
    "verification_window": ["response_deadline", "verification_filing", "peak_demand_filing"],
}
# The one milestone to which each keeps its edge. Later ones reach it through that, and the view then fits a laptop.
_ONLY_EDGE = {dg.AssetKey("calendar"): "peak_hour_posting", dg.AssetKey("enrollment_close"): "aggregation_management"}
_VERDICT = ("What the gate last held, waived and warned of.", ["gate", "enrollment_close"])
_MILESTONES = {each.name: each.milestone for each in DEADLINES} | {name: name for name in _OTHERS}
_MILESTONES["ucap_publication"] = "enrollment"

SPECS = [
    dg.AssetSpec(name, deps=after, description=about, group_name=GROUP, metadata=code_link(__file__))
    for name, (about, after) in (_OTHERS | {"gate_verdict": _VERDICT}).items()
]
DRAFT = dg.AssetSpec(
    "draft_offer",
    deps=["peak_hour_posting"],
    description="Each open month's offers, as of the last run before its enrollment closes.",
    group_name=GROUP,
    partitions_def=PARTITIONS["month"],
    metadata=code_link(__file__),
)
_FILING_AFTER = {"partial-sales": "spot_auction", "enrollment": "peak_hour_posting", "response": "first_test_window"}
SPECS.append(DRAFT)
SPECS += [
    dg.AssetSpec(
        form.name,
        deps=[_FILING_AFTER.get(form.kind, "change_of_status")],
        description=f"{form.about} Drafted while its window is open; `ucap filing {form.kind}` writes the one to send.",
        group_name=GROUP,
        partitions_def=PARTITIONS[form.subject],
        metadata=code_link(__file__),
    )
    for form in FORMS.values()
]


def in_calendar(spec: dg.AssetSpec, dates: Mapping[str, NextDate]) -> dg.AssetSpec:
    """The graph shows a description's first line, so the next date goes there."""
    name = spec.key.to_user_string()
    if name not in _MILESTONES:
        return spec
    if date := dates.get(_MILESTONES[name]):
        next_date = f"Due {format_time(date.closes_at)}, for {date.subject}." if name == "ucap_publication" else date
        spec = spec.replace_attributes(description=f"{next_date}\n\n{spec.description}")
    drawn = [dep for dep in spec.deps if _ONLY_EDGE.get(dep.asset_key, name) == name]
    return spec.replace_attributes(deps=[*drawn, *_COMES_AFTER.get(name, [])])


def observe(context: dg.AssetExecutionContext, connection: Connection) -> None:
    """Each milestone's next date, and each open month's draft."""
    dates = next_dates(connection)
    for name, milestone in _MILESTONES.items():
        if (date := dates.get(milestone)) and name != "ucap_publication":
            metadata = {"next": date.subject, "state": date.state, "closes_at": format_time(date.closes_at)}
            context.log_event(dg.AssetObservation(name, str(date), metadata=metadata | {"basis": date.basis}))
    context.log_event(dg.AssetObservation("gate_verdict", metadata=totals(connection, FINDING_COUNTS, "from findings")))
    for month in column(connection, "select month from auction_months where is_draft order by 1"):
        offers = f"""
            select aggregation_id, rip, zone, resources, offer_mw, exists (
                from findings where severity = 'hold' and waived_by is null and (findings.aggregation_id is null
                    or (findings.aggregation_id = offers.aggregation_id and findings.month = offers.month))
            ) as is_held
            from aggregation_ucap as offers where month = {literal(month)} order by 1"""
        sums = """count(*) as aggregations, count(*) filter (is_held or offer_mw is null) as held_or_unknown,
            if(count(offer_mw) = count(*), sum(offer_mw), null) as draft_offer_mw"""
        draft = {**totals(connection, sums, offers), "preview": preview(connection, offers)}
        about = "A draft: enrollment is still open."
        context.log_event(dg.AssetObservation("ucap_publication", about, metadata=draft, partition=month))
        context.log_event(dg.AssetMaterialization(DRAFT.key, about, draft, month))
