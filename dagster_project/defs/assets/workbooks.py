"""The Excel files that operators work from."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import dagster as dg

from dagster_project.core import times
from dagster_project.defs.jobs import pipeline_job
from dagster_project.defs.resources import Pipeline
from dagster_project.operations.todo_workbook import TODO_WORKBOOK, keep_current
from dagster_project.publishing.filings.drafts import drafts_folder, open_drafts
from dagster_project.publishing.filings.forms import FORMS
from dagster_project.publishing.filings.records import note_changes
from dagster_project.publishing.publisher import checked_verdict
from dagster_project.publishing.workbooks import RESPONSES, STATEMENTS, Workbooks, file_name, write_changed
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.sql import rows


@contextmanager
def _last_step(context: dg.AssetExecutionContext, build: Build, name: str) -> Iterator[None]:
    """A build is finished once each such step has been done as part of the whole job."""
    try:
        yield
    except Exception:
        build.mark_undone(name)
        raise
    if context.run.job_name == pipeline_job.name and not context.run.asset_selection and build.as_of <= times.now():
        build.mark_done(name)


def _asset(workbooks: Workbooks) -> dg.AssetsDefinition:
    # After catch_up, so that no trouble with a workbook can keep UCAP from being published.
    @dg.asset(
        name=workbooks.name,
        description=workbooks.about,
        deps=[*workbooks.reads, "catch_up"],
        group_name="workbooks",
        kinds={"excel"},
    )
    def write(context: dg.AssetExecutionContext, pipeline: Pipeline) -> dg.MaterializeResult[Any]:
        build = pipeline.fresh_build(context.run.run_id)
        with _last_step(context, build, workbooks.name), build.connect() as connection:
            count, written = write_changed(pipeline.open_home(), connection, workbooks, pipeline.force)
        return dg.MaterializeResult(metadata={"workbooks": count, "written": written})

    return write


@dg.asset(
    deps=["catch_up", *(form.model for form in FORMS.values())],
    group_name="workbooks",
    kinds={"excel"},
    description="A draft of each filing whose window is open, for each RIP.",
)
def filing_drafts(context: dg.AssetExecutionContext, pipeline: Pipeline) -> dg.MaterializeResult[Any]:
    home, build, written = pipeline.open_home(), pipeline.fresh_build(context.run.run_id), 0
    with _last_step(context, build, "filing_drafts"), build.connect() as connection:
        is_held = bool(checked_verdict(build).holds_all)
        for form in FORMS.values():
            drafts = drafts_folder(form) if is_held else open_drafts(connection, form)
            count, changed = write_changed(home, connection, drafts, pipeline.force)
            written += changed
            if count:
                counts = "count(*) filter (is_filed) as rows, count(distinct resource_id) filter (problem is not null)"
                query = f"select subject, {counts} as resources_left_out_or_blank from {form.name} group by all"
                for metadata in rows(connection, query):
                    subject = metadata.pop("subject")
                    metadata["folder"] = file_name(drafts, (subject,)).removesuffix(".xlsx")
                    context.log_event(dg.AssetMaterialization(form.name, "A draft.", metadata, subject))
    return dg.MaterializeResult(metadata={"written": written})


# Not after `todo`: where that model has failed, the workbook must say so.
@dg.asset(
    deps=["catch_up"],
    group_name="workbooks",
    kinds={"excel"},
    description="The to-do list, in which a person can approve, deny, waive and restate.",
)
def todo_workbook(context: dg.AssetExecutionContext, pipeline: Pipeline) -> dg.MaterializeResult[Any]:
    home, build = pipeline.open_home(), pipeline.fresh_build(context.run.run_id)
    note_changes(home, build)
    is_current = keep_current(home, build)
    return dg.MaterializeResult(metadata={"file": TODO_WORKBOOK, "is_current": is_current})


ASSETS = [_asset(RESPONSES), _asset(STATEMENTS), filing_drafts, todo_workbook]
