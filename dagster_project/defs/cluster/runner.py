"""Running the job on a cluster from the command line."""

from typing import Any

import dagster as dg
from dagster._core.execution.api import execute_run

from dagster_project.defs.cluster.definitions import job
from dagster_project.errors import UcapError


def run_on_cluster(instance: dg.DagsterInstance, config: dict[str, Any], run_id: str) -> None:
    """`dg.execute_job` would do, if it took a run's id."""
    loadable = dg.reconstructable(job)
    run = instance.create_run_for_job(
        loadable.get_definition(),
        run_id=run_id,
        run_config=config,
        job_code_origin=loadable.get_python_origin(),
    )
    result = execute_run(loadable, run, instance)
    if not result.success:
        failures = [event.event_specific_data for event in result.all_events if event.is_failure]
        errors = [error for failure in failures if (error := getattr(failure, "error", None))]
        problem = (errors[0].cause or errors[0]).message.strip() if errors else "The run was stopped."
        raise UcapError(problem.removeprefix(f"{UcapError.__module__}.UcapError: "))
