"""Dagster's own launcher, able to tell its run monitoring whether a run is alive."""

import time

from dagster import DagsterRun, DefaultRunLauncher
from dagster._core.launcher import CheckRunHealthResult, WorkerStatus

from dagster_project.operations.alerts import PROCESS_DIED
from dagster_project.store.home import Home
from dagster_project.store.locking import is_running

_QUIET_FOR_S, _QUIET_ON_CLUSTER_FOR_S = 60, 600  # On a cluster nobody holds the lock between steps.


class Launcher(DefaultRunLauncher):
    @property
    def supports_check_run_worker_health(self) -> bool:
        return True

    def check_run_worker_health(self, run: DagsterRun) -> CheckRunHealthResult:
        """A run holds the home's lock for all but its first and last moments, and the system frees it at its death."""
        latest = self._instance.get_records_for_run(run.run_id, limit=1, ascending=False).records
        is_cluster = self._instance.root_directory.endswith("-cluster")
        since = time.time() - (_QUIET_ON_CLUSTER_FOR_S if is_cluster else _QUIET_FOR_S)
        if is_running(Home()) or any(record.timestamp > since for record in latest):
            return CheckRunHealthResult(WorkerStatus.RUNNING)
        return CheckRunHealthResult(WorkerStatus.FAILED, PROCESS_DIED)
