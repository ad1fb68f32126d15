"""Running the job from the command line, into the same run history as the UI."""

import warnings
from datetime import datetime

import dagster as dg

from dagster_project.home import Home
from dagster_project.service import dagster_home


def run_job(home: Home, as_of: datetime | None, force: bool, run_id: str) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Dagster's notices about its own preview features are not for operators
        from dagster_project.definitions import defs

        pipeline = {"home": home.url, "as_of": as_of.isoformat() if as_of else None, "force": force}
        config = {
            "resources": {"pipeline": {"config": pipeline}},
            "loggers": {"console": {"config": {"log_level": "CRITICAL"}}},
        }
        with dg.DagsterInstance.from_config(str(dagster_home(home))) as instance:
            defs.resolve_job_def("ucap_pipeline").execute_in_process(config, instance, run_id=run_id)
