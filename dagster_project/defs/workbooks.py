"""The Excel files that operators work from."""

from typing import Any

import dagster as dg

from dagster_project.core import times
from dagster_project.defs.jobs import pipeline_job
from dagster_project.defs.resources import Pipeline
from dagster_project.operations.todo_workbook import TODO_WORKBOOK, keep_current
from dagster_project.publishing.workbooks import RESPONSES, STATEMENTS, Workbooks, write_changed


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
        try:
            with build.connect() as connection:
                count, written = write_changed(pipeline.open_home(), connection, workbooks)
        except Exception:
            build.mark_undone(workbooks.name)
            raise
        is_whole_job = context.run.job_name == pipeline_job.name and not context.run.asset_selection
        if is_whole_job and build.as_of <= times.now():
            build.mark_done(workbooks.name)
        return dg.MaterializeResult(metadata={"workbooks": count, "written": written})

    return write


# Not after `todo`: where that model has failed, the workbook must say so.
@dg.asset(
    deps=["catch_up"],
    group_name="workbooks",
    kinds={"excel"},
    description="The to-do list, in which a person can approve, deny, waive and restate.",
)
def todo_workbook(context: dg.AssetExecutionContext, pipeline: Pipeline) -> dg.MaterializeResult[Any]:
    is_current = keep_current(pipeline.open_home(), pipeline.fresh_build(context.run.run_id))
    return dg.MaterializeResult(metadata={"file": TODO_WORKBOOK, "is_current": is_current})


ASSETS = [_asset(RESPONSES), _asset(STATEMENTS), todo_workbook]
