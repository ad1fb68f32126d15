"""The same definitions, on Celery and with intake spread out."""

import dagster as dg

from dagster_project.defs import wiring
from dagster_project.defs.assets.inbox import inbox, inbox_after
from dagster_project.defs.cluster.executor import celery_executor
from dagster_project.defs.cluster.fan_out import shared_intake
from dagster_project.defs.cluster.io_manager import HomeIOManager
from dagster_project.defs.jobs import pipeline_job

defs = dg.Definitions(
    assets=[
        *dg.with_source_code_references([shared_intake]),
        inbox_after(shared_intake),
        *(asset for asset in wiring.defs.assets or () if asset is not inbox),
    ],
    asset_checks=wiring.defs.asset_checks,
    jobs=wiring.defs.jobs,
    sensors=wiring.defs.sensors,
    schedules=wiring.defs.schedules,
    resources={**(wiring.defs.resources or {}), "io_manager": HomeIOManager()},
    executor=celery_executor,
)


def job() -> dg.JobDefinition:
    """Workers load the job by this function's name."""
    return defs.resolve_job_def(pipeline_job.name)
