"""The report as an asset. It is not part of the main job, so that publishing never waits for it."""

from typing import Any

import dagster as dg

from dagster_project.audit.report.site import default_folder, report_link, write_report
from dagster_project.defs.resources import Pipeline
from dagster_project.warehouse.builds import require_build


@dg.asset(
    deps=["catch_up"], group_name="workbooks", description="The static site for auditors, as `ucap report` writes it."
)
def report(pipeline: Pipeline) -> dg.MaterializeResult[Any]:
    home = pipeline.open_home()
    write_report(home, require_build(home), default_folder(home))
    return dg.MaterializeResult(metadata={"report": dg.MetadataValue.path(report_link(home))})
