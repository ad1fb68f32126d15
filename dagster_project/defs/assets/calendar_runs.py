"""Running the calendar's partitions that are due.

A Dagster run has one range of one kind of partition, so the pipeline starts a run for each range, and waits for it.
"""

import uuid
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import groupby

import dagster as dg

from dagster_project.core.errors import UcapError
from dagster_project.defs.assets import deadlines
from dagster_project.defs.assets.calendar_view import draft_offer, observe_dates
from dagster_project.defs.assets.fan_in import AFTER
from dagster_project.defs.event_files import reading_along
from dagster_project.defs.failures import STOPPED, problem_of
from dagster_project.defs.resources import PARENT_RUN, Pipeline
from dagster_project.publishing.books import restore_books
from dagster_project.publishing.deadlines import DEADLINES, MARKET_DEADLINES, Deadline
from dagster_project.publishing.generated import Generated
from dagster_project.publishing.published_folder import restore_published
from dagster_project.publishing.publisher import Publisher
from dagster_project.warehouse.builds import Build

Context = dg.AssetExecutionContext | dg.OpExecutionContext
Due = dict[str, Collection[str]]  # partitions, by asset
_PUBLICATION = "ucap_publication"
_ASSETS = {_PUBLICATION: deadlines.ucap_publication, **deadlines.RECORDS, **deadlines.MARKET_RECORDS}
_SUBJECTS = {_PUBLICATION: "month"} | {each.name: each.subject for each in DEADLINES + MARKET_DEADLINES}
_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}  # The pipeline's run tells of any failure.


@dg.op(ins=AFTER, out=dg.Out(dg.Nothing))
def calendar_runs(context: dg.OpExecutionContext, pipeline: Pipeline) -> None:
    """It makes no asset itself. Someone who materializes the to-do list alone publishes nothing."""
    if context.run.asset_selection:
        return
    build = pipeline.fresh_build(context.run)
    for problem in [*restore_published(pipeline.open_home()), *restore_books(pipeline.open_home())]:
        build.note_failure(problem)
    publisher = Publisher(pipeline.open_home(), build)
    shown = context.instance.get_materialized_partitions(dg.AssetKey(_PUBLICATION))
    ready = filter(publisher.is_ready, publisher.verdict.months)
    months = [month for month in ready if month not in shown or not publisher.is_published(month)]
    run_due(context, pipeline, build, {_PUBLICATION: months} | due_records(context, pipeline, build, DEADLINES))
    observe_dates(context, build)


def due_records(context: Context, pipeline: Pipeline, build: Build, of: Sequence[Deadline]) -> Due:
    """Those that have closed, and that Dagster or the home lacks or has otherwise. New partitions are added."""
    home, due = pipeline.open_home(), Due()
    with build.connect() as connection, Generated(home, "deadlines") as folder:
        for deadline in of:
            dates = deadline.dates(connection)
            partitions = str(deadlines.PARTITIONS[deadline.subject].name)
            context.instance.add_dynamic_partitions(partitions, [date["subject"] for date in dates])
            shown = context.instance.get_materialized_partitions(dg.AssetKey(deadline.name))
            due[deadline.name] = {
                subject
                for subject in (date["subject"] for date in dates if date["is_due"])
                if subject not in shown or not deadline.is_recorded(folder, connection, subject)
            }
    return due


def run_due(context: Context, pipeline: Pipeline, build: Build, due: Due) -> None:
    """A record that cannot be written is noted, and holds nothing up."""
    ranges = defaultdict(list)
    for name, subjects in due.items():
        partitions = str(deadlines.PARTITIONS[_SUBJECTS[name]].name)
        for is_due, keys in groupby(context.instance.get_dynamic_partitions(partitions), subjects.__contains__):
            if is_due:
                ranges[partitions, (span := [*keys])[0], span[-1]].append(name)
    for (partitions, first, last), names in ranges.items():
        tags = {"dagster/asset_partition_range_start": first, "dagster/asset_partition_range_end": last}
        result = _run(context, pipeline, f"due_{partitions}", [_ASSETS[name] for name in names], tags)
        if not result.success:
            problem = problem_of(context.instance, result.run_id)
            if STOPPED in problem or (_PUBLICATION in names and not result.is_node_success(_PUBLICATION)):
                raise UcapError(problem)
            build.note_failure(problem)


def run_draft(context: Context, pipeline: Pipeline) -> None:
    """In a run of its own, so that a hold turns the draft red and does not fail the pipeline."""
    result = _run(context, pipeline, "next_draft", [draft_offer], {})
    if not result.success and STOPPED in (problem := problem_of(context.instance, result.run_id)):
        raise UcapError(problem)


def _run(
    context: Context, pipeline: Pipeline, name: str, assets: list[dg.AssetsDefinition], tags: dict[str, str]
) -> dg.ExecuteInProcessResult:
    defs = dg.Definitions(assets, jobs=[dg.define_asset_job(name, assets)], resources={"pipeline": pipeline})
    tags = tags | {PARENT_RUN: context.run.run_id, "dagster/max_retries": "0"}
    with reading_along(context.instance, run_id := str(uuid.uuid4())):
        job = defs.resolve_job_def(name)
        return job.execute_in_process(_QUIET, context.instance, raise_on_error=False, run_id=run_id, tags=tags)
