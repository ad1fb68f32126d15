"""The report: an asset outside the main job, so that publishing never waits for it, and the sensor that renews it."""

import subprocess
import sys
from typing import Any

import dagster as dg

from dagster_project.audit.report.site import default_folder, is_current, report_link, stamp_of, write_report
from dagster_project.core import times
from dagster_project.defs.resources import Pipeline
from dagster_project.store.home import Home
from dagster_project.store.locking import is_locked, is_running
from dagster_project.warehouse.dbt_project import manifest, market
from dagster_project.warehouse.pointers import find_build, require_build

_RETRY_AFTER_S = 600
_RENEW = "import sys; from dagster_project.operations.report_renewal import renew; renew(sys.argv[1])"
_SHOWN = manifest()["exposures"]["exposure.ucap.audit_report"]["depends_on"]["nodes"]


@dg.asset(
    deps=[
        "gate",
        "ucap_publication",
        *(manifest()["nodes"][name]["name"] for name in _SHOWN if name not in market().nodes),
    ],
    group_name="workbooks",
    description="The static site for auditors, as `ucap report` writes it. It shows the market too, if there is one.",
)
def report(pipeline: Pipeline) -> dg.MaterializeResult[Any]:
    home = pipeline.open_home()
    write_report(home, require_build(home), default_folder(home))
    return dg.MaterializeResult(metadata={"report": dg.MetadataValue.path(report_link(home))})


@dg.sensor(minimum_interval_seconds=15, default_status=dg.DefaultSensorStatus.RUNNING)
def report_sensor(context: dg.SensorEvaluationContext) -> dg.SkipReason:
    """Writes the report again after each run. It does so in a process of its own, so that no run queues behind it."""
    home, now = Home.existing(), times.now().timestamp()
    build = find_build(home)
    if not build or is_running(home) or is_locked(home, "report"):
        return dg.SkipReason("Waiting for a run, or for the report that is being written")
    stamp = stamp_of(home, build)
    if is_current(default_folder(home), stamp):
        return dg.SkipReason("The report is current")
    tried, _, tried_at = (context.cursor or "").partition(" ")
    if tried == stamp and now < float(tried_at) + _RETRY_AFTER_S:
        return dg.SkipReason("The report is not current, and will be tried again. `ucap report` says why")
    context.update_cursor(f"{stamp} {now}")
    subprocess.Popen([sys.executable, "-P", "-c", _RENEW, home.url], stdin=subprocess.DEVNULL)
    return dg.SkipReason("Writing the report")
