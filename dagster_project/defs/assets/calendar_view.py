"""What the operations team reads in the graph: each milestone's next date, the coming offer, and whether it is held."""

import re
from typing import Any

import dagster as dg

from dagster_project.core.times import format_time
from dagster_project.defs.assets.deadlines import GROUP
from dagster_project.defs.assets.metadata import code_link, preview
from dagster_project.defs.resources import Pipeline
from dagster_project.operations.outlook import Outlook, coming_offers, held_text, next_dates
from dagster_project.publishing.deadlines import DEADLINES
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import literal

OTHER_GROUP = "other_deadlines"
# The milestones of which we keep no record, and what happens at each.
_OTHERS = {
    "new_aggregation_request": "Ask NYISO for new aggregation IDs.",
    "strip_auction": "Offer for all six months of the period.",
    "monthly_auction": "Offer for the month.",
    "certification": "Certify the month's bilateral sales. The published offer is then fixed.",
    "spot_auction": "Offer what is still unsold.",
    "partial_sales": "Report which resources were sold, if not all were.",
    "first_test_window": "NYISO tests the period's resources.",
    "change_of_status": "Report resources that shut down.",
    "peak_generation_report": "Report generators' output in the peak hour.",
}
_MILESTONES = {each.name: each.milestone for each in DEADLINES} | {name: name for name in _OTHERS}
SPECS = [
    dg.AssetSpec(name, deps=["calendar"], description=about, group_name=OTHER_GROUP, metadata=code_link(__file__))
    for name, about in _OTHERS.items()
]


def with_outlook(spec: dg.AssetSpec, outlook: Outlook) -> dg.AssetSpec:
    """Dagster's list shows how a description begins, so the news goes there. It is Markdown, so IDs are escaped."""
    name = spec.key.to_user_string()
    news = outlook.dates.get(_MILESTONES.get(name, "")) or outlook.headlines.get(name)
    escaped = re.sub(r"([\\`*<\[\]])", r"\\\1", str(news))
    return spec.replace_attributes(description=f"{escaped}\n\n{spec.description}") if news else spec


def observe_dates(context: dg.OpExecutionContext, build: Build) -> None:
    with build.connect() as connection:
        dates = next_dates(connection)
    for name, milestone in _MILESTONES.items():
        if date := dates.get(milestone):
            metadata = {"next": date.subject, "state": date.state, "closes_at": format_time(date.closes_at)}
            context.log_event(dg.AssetObservation(name, str(date), metadata=metadata | {"basis": date.basis}))


@dg.asset(
    deps=["todo", "gate", "auction_months", "aggregation_ucap"],
    group_name=GROUP,
    description="The offers for the next month whose enrollment is still open. It fails while a coming month is held.",
)
def draft_offer(pipeline: Pipeline) -> dg.MaterializeResult[Any]:
    with require_build(pipeline.open_home()).connect() as connection:
        if held := held_text(connection):
            raise dg.Failure("\n".join(held), allow_retries=False)
        if not (draft := next((offer for offer in coming_offers(connection) if offer["is_draft"]), None)):
            return dg.MaterializeResult(metadata={"month": "none is open"})
        offers = f"""
            select aggregation_id, rip, zone, resources, offer_mw from aggregation_ucap
            where month = {literal(draft["month"])} order by 1"""
        metadata = {"month": draft["month"], "draft_offer_mw": draft["mw"], "says": draft["what"]}
        return dg.MaterializeResult(metadata=metadata | {"preview": preview(connection, offers)})
