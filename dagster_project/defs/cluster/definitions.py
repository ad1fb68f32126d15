"""The same definitions, on Celery and with intake spread out: wiring only."""

import dagster as dg

from dagster_project.definitions import defs as one_machine
from dagster_project.defs.cluster.executor import celery_executor
from dagster_project.defs.cluster.fan_out import shared_intake
from dagster_project.defs.cluster.hand_over import HandOver
from dagster_project.defs.inbox import inbox, inbox_after
from dagster_project.defs.jobs import pipeline_job

defs = dg.Definitions(
    assets=[
        shared_intake,
        inbox_after(shared_intake),
        *(asset for asset in one_machine.assets or () if asset is not inbox),
    ],
    asset_checks=one_machine.asset_checks,
    jobs=one_machine.jobs,
    sensors=one_machine.sensors,
    schedules=one_machine.schedules,
    resources={**(one_machine.resources or {}), "io_manager": HandOver()},
    executor=celery_executor,
)


def job() -> dg.JobDefinition:
    """Workers load the job by this function's name."""
    return defs.resolve_job_def(pipeline_job.name)
