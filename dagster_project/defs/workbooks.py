"""The Excel files that operators work from."""

from typing import Any

import dagster as dg

from dagster_project.defs.resources import Pipeline
from dagster_project.publishing.workbooks import ALL_WORKBOOKS, Workbooks, write_changed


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
        with pipeline.fresh_build(context.run.run_id).connect() as connection:
            count, written = write_changed(pipeline.open_home(), connection, workbooks)
        return dg.MaterializeResult(metadata={"workbooks": count, "written": written})

    return write


ASSETS = [_asset(workbooks) for workbooks in ALL_WORKBOOKS]
