"""The same definitions, on Celery and with intake spread out, and a run of them from the command line."""

from typing import Any

import dagster as dg
from dagster._core.execution.api import execute_run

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


def run_on_cluster(instance: dg.DagsterInstance, config: dict[str, Any], run_id: str) -> bool:
    """Whether it succeeded. `dg.execute_job` would do, if it took a run's id."""
    loadable = dg.reconstructable(job)
    run = instance.create_run_for_job(
        loadable.get_definition(),
        run_id=run_id,
        run_config=config,
        job_code_origin=loadable.get_python_origin(),
    )
    return execute_run(loadable, run, instance).success
