"""Running the job on a cluster from the command line."""

from typing import Any

import dagster as dg
from dagster._core.execution.api import execute_run

from dagster_project.defs.cluster.definitions import job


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
