"""The calendar as partitioned assets, and the step of the main job that brings them all up to date."""

from collections.abc import Sequence
from typing import Any

import dagster as dg

from dagster_project.audit.report.site import report_link
from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_progress
from dagster_project.defs.assets.calendar_view import PARTITIONS, observe
from dagster_project.defs.assets.metadata import preview, totals
from dagster_project.defs.resources import Pipeline
from dagster_project.gate.offers import released_filter
from dagster_project.publishing.deadlines import DEADLINES, Deadline
from dagster_project.publishing.publisher import Outcome, Publisher
from dagster_project.store.home import Home
from dagster_project.warehouse.sql import Connection, Row
from dagster_project.warehouse.tables import csv_bytes


def _record(home: Home, connection: Connection, deadline: Deadline, subject: str) -> bool:
    """Whether the record is new or has changed."""
    name, content = deadline.file_name(subject), csv_bytes(connection, deadline.query(subject))
    if home.exists(name) and home.read(name) == content:
        return False
    home.write(name, content)
    return True


def _record_metadata(connection: Connection, deadline: Deadline, date: Row) -> dict[str, Any]:
    query = deadline.query(date["subject"])
    return {
        "closed_at": f"{times.format_time(date['closes_at'])} ({date['basis']})",
        **totals(connection, deadline.totals, query),
        "preview": preview(connection, query),
        "file": deadline.file_name(date["subject"]),
    }


def _finish(context: dg.AssetExecutionContext, done: dict[str, dict[str, Any]], problems: list[str]) -> None:
    """A backfill keeps the partitions that could be made, and fails for the others."""
    for subject, metadata in done.items():
        if problems:
            context.log_event(dg.AssetMaterialization(context.asset_key, partition=subject, metadata=metadata))
        else:
            context.add_asset_metadata(metadata, partition_key=subject)
    if problems:
        raise UcapError(" ".join(problems))


def deadline_asset(deadline: Deadline, group: str = "deadlines") -> dg.AssetsDefinition:
    @dg.asset(
        name=deadline.name,
        description=deadline.about,
        deps=["calendar", *deadline.reads],
        group_name=group,
        partitions_def=PARTITIONS[deadline.subject],
        backfill_policy=dg.BackfillPolicy.single_run(),
    )
    def record(context: dg.AssetExecutionContext, pipeline: Pipeline) -> None:
        with pipeline.fresh_build(context.run.run_id).with_market.connect() as connection:
            dates = {date["subject"]: date for date in deadline.dates(connection)}
            done, problems = {}, []
            for subject in context.partition_keys:
                if subject in dates and dates[subject]["is_due"] and dates[subject]["closes_at"] <= times.now():
                    _record(pipeline.open_home(), connection, deadline, subject)
                    done[subject] = _record_metadata(connection, deadline, dates[subject])
                else:
                    problems.append(f"{deadline.name} for {subject} had not closed at the time of the last build.")
        _finish(context, done, problems)

    return record


def _publication_metadata(home: Home, connection: Connection, outcome: Outcome) -> dict[str, Any]:
    assert outcome.version is not None
    gate = outcome.version.manifest["gate"]
    offers = f"""
        select aggregation_id, rip, zone, resources, ucap_kw, offer_mw from aggregation_ucap
        where {released_filter(outcome.version.month, gate["released"])}"""
    return {
        "version": outcome.version.number,
        **totals(connection, "count(*) as aggregations, sum(offer_mw) as offer_mw", offers),
        "held": ", ".join(gate["held"]) or "none",
        "preview": preview(connection, offers),
        "folder": outcome.version.folder,
        "report": dg.MetadataValue.path(report_link(home, f"offers/{outcome.version.month}")),
    }


@dg.asset(
    deps=["gate", "aggregation_ucap", "enrollment_close", "aggregation_management"],
    group_name="deadlines",
    partitions_def=PARTITIONS["month"],
    backfill_policy=dg.BackfillPolicy.single_run(),
    description="The month's offers that passed the gate, as a version that never changes.",
)
def ucap_publication(context: dg.AssetExecutionContext, pipeline: Pipeline) -> None:
    build = pipeline.fresh_build(context.run.run_id)
    publisher = Publisher(pipeline.open_home(), build)
    with build.connect() as connection:
        outcomes = {month: publisher.publish(connection, month) for month in context.partition_keys}
        done = {
            month: _publication_metadata(publisher.home, connection, o)
            for month, o in outcomes.items()
            if not o.why_not
        }
    _finish(
        context,
        done,
        [f"{month} was not published: {o.why_not}." for month, o in outcomes.items() if o.why_not],
    )


@dg.asset(
    deps=["gate", "calendar"],
    group_name="gate",
    description="Materializes every partition of the `deadlines` group that is due, from this one build.",
)
def catch_up(context: dg.AssetExecutionContext, pipeline: Pipeline) -> dg.MaterializeResult[Any]:
    home, build = pipeline.open_home(), pipeline.fresh_build(context.run.run_id)
    publisher = Publisher(home, build)
    with build.connect() as connection:
        recorded = record_all_due(context, home, connection, DEADLINES)
        published = _publish_all_due(context, publisher, connection)
        observe(context, connection)
    return dg.MaterializeResult(metadata={"deadlines_recorded": recorded, "versions_published": published})


def record_all_due(
    context: dg.AssetExecutionContext, home: Home, connection: Connection, deadlines: Sequence[Deadline]
) -> int:
    due = []
    for deadline in deadlines:
        dates = deadline.dates(connection)
        context.instance.add_dynamic_partitions(str(PARTITIONS[deadline.subject].name), [d["subject"] for d in dates])
        done = context.instance.get_materialized_partitions(dg.AssetKey(deadline.name))
        # A preview of the future records nothing.
        due += [(deadline, d, d["subject"] in done) for d in dates if d["is_due"] and d["closes_at"] <= times.now()]
    recorded = 0
    for deadline, date, is_done in sorted(due, key=lambda entry: entry[1]["closes_at"]):
        if _record(home, connection, deadline, date["subject"]) or not is_done:
            metadata = _record_metadata(connection, deadline, date)
            context.log_event(dg.AssetMaterialization(deadline.name, partition=date["subject"], metadata=metadata))
            recorded += 1
    return recorded


def _publish_all_due(context: dg.AssetExecutionContext, publisher: Publisher, connection: Connection) -> int:
    done, published = context.instance.get_materialized_partitions(ucap_publication.key), 0
    for month in publisher.verdict.months:
        outcome = publisher.publish(connection, month)
        if outcome.version and outcome.is_new:
            log_progress(f"Published {outcome.version.folder}")
            published += 1
        if not outcome.why_not and (outcome.is_new or month not in done):
            metadata = _publication_metadata(publisher.home, connection, outcome)
            context.log_event(dg.AssetMaterialization(ucap_publication.key, partition=month, metadata=metadata))
    return published


PARTITIONED = [*map(deadline_asset, DEADLINES), ucap_publication]
ASSETS = [*PARTITIONED, catch_up]
