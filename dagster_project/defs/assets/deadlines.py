"""The calendar as partitioned assets: what stood at each deadline, and publication."""

from collections.abc import Callable, Iterator
from typing import Any

import dagster as dg

from dagster_project.audit.report.site import report_link
from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_progress
from dagster_project.defs.assets.metadata import preview, totals
from dagster_project.defs.resources import PARENT_RUN, Pipeline
from dagster_project.gate.offers import released_filter
from dagster_project.publishing.contents import month_queries
from dagster_project.publishing.deadlines import DEADLINES, MARKET_DEADLINES, Deadline
from dagster_project.publishing.generated import Generated
from dagster_project.publishing.publisher import Publisher
from dagster_project.store.home import Home
from dagster_project.store.publications import Version
from dagster_project.warehouse.sql import Connection, Row

GROUP = "deadlines"
PARTITIONS = {
    "period": dg.DynamicPartitionsDefinition(name="capability_periods"),
    "month": dg.DynamicPartitionsDefinition(name="auction_months"),
    "event": dg.DynamicPartitionsDefinition(name="events"),
    "market_period": dg.DynamicPartitionsDefinition(name="market_periods"),
    "market_month": dg.DynamicPartitionsDefinition(name="market_months"),
}
Made = Iterator[dg.AssetMaterialization]


def _partitioned(
    name: str, subject: str, about: str, deps: list[str], group: str
) -> Callable[..., dg.AssetsDefinition]:
    """A range is one run. It keeps the partitions that could be made, so it reports each by itself."""
    return dg.asset(
        name=name,
        description=about,
        deps=[dg.AssetKey.from_user_string(dep) for dep in dict.fromkeys(deps)],
        group_name=group,
        partitions_def=PARTITIONS[subject],
        backfill_policy=dg.BackfillPolicy.single_run(),
        output_required=False,
    )


def _record_metadata(connection: Connection, deadline: Deadline, date: Row) -> dict[str, Any]:
    query = deadline.query(date["subject"])
    return {
        "closed_at": f"{times.format_time(date['closes_at'])} ({date['basis']})",
        **totals(connection, deadline.totals, query),
        "preview": preview(connection, query),
        "file": deadline.file_name(date["subject"]),
    }


def _deadline_asset(deadline: Deadline, group: str) -> dg.AssetsDefinition:
    @_partitioned(deadline.name, deadline.subject, deadline.about, deadline.reads, group)
    def record(context: dg.AssetExecutionContext, pipeline: Pipeline) -> Made:
        build = pipeline.fresh_build(context.run).with_market
        with build.connect() as connection, Generated(pipeline.open_home(), "deadlines") as folder:
            closed = {date["subject"]: date for date in deadline.dates(connection) if date["is_due"]}
            for subject in filter(closed.__contains__, context.partition_keys):
                deadline.record(folder, connection, subject)
                metadata = _record_metadata(connection, deadline, closed[subject])
                yield dg.AssetMaterialization(deadline.name, partition=subject, metadata=metadata)
        if early := [subject for subject in context.partition_keys if subject not in closed]:
            raise UcapError(" ".join(f"{deadline.name} for {each} had not closed at the last build." for each in early))

    return record


def _publication_metadata(home: Home, connection: Connection, version: Version) -> dict[str, Any]:
    gate = version.manifest["gate"]
    offers = f"""
        select aggregation_id, rip, zone, resources, ucap_kw, offer_mw from aggregation_ucap
        where {released_filter(version.month, gate["released"])}"""
    return {
        "version": version.number,
        "aggregations": len(gate["released"]),
        "offer_mw": version.manifest["offer_mw"],
        "held": ", ".join(gate["held"]) or "none",
        "preview": preview(connection, offers),
        "folder": version.folder,
        "report": dg.MetadataValue.path(report_link(home, f"offers/{version.month}")),
    }


_PUBLISHED = [name for name in month_queries("", []) if name != "findings"]


@_partitioned(
    "ucap_publication",
    "month",
    "The month's offers that passed the gate, as a version that never changes.",
    ["gate", "auction_months", "store/files", "store/publications", *_PUBLISHED],
    GROUP,
)
def ucap_publication(context: dg.AssetExecutionContext, pipeline: Pipeline) -> Made:
    build, problems = pipeline.fresh_build(context.run), []
    publisher = Publisher(pipeline.open_home(), build)
    with build.connect() as connection:
        for month in context.partition_keys:
            outcome = publisher.publish(connection, month)
            if outcome.why_not or outcome.version is None:
                problems.append(f"{month} was not published: {outcome.why_not}.")
                continue
            if outcome.is_new:
                log_progress(f"Published {outcome.version.folder}")
            metadata = _publication_metadata(publisher.home, connection, outcome.version)
            yield dg.AssetMaterialization(context.asset_key, partition=month, metadata=metadata)
    # The pipeline asks only for months that are ready, so there another machine has just got ahead, which is no fault.
    if problems and PARENT_RUN not in context.run.tags:
        raise UcapError(" ".join(problems))


RECORDS = {deadline.name: _deadline_asset(deadline, GROUP) for deadline in DEADLINES}
MARKET_RECORDS = {deadline.name: _deadline_asset(deadline, "market_deadlines") for deadline in MARKET_DEADLINES}
