"""Dagster's Celery executor, with its addresses kept out of the run's configuration."""

from collections.abc import Iterator
from typing import Any

import dagster as dg
from dagster._core.execution.retries import RetryMode  # CeleryExecutor requires it, and it has no public name
from dagster_celery.executor import CeleryExecutor

from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_progress
from dagster_project.defs.cluster.settings import celery_arguments
from dagster_project.store.home import Home
from dagster_project.store.locking import is_locked, locked


class HomeExecutor(CeleryExecutor):  # type: ignore[misc]
    def __init__(self, home: Home) -> None:
        super().__init__(RetryMode.DISABLED, **celery_arguments(home))
        self._home = home

    def execute(self, plan_context: Any, execution_plan: Any) -> Iterator[dg.DagsterEvent]:
        if not is_locked(self._home, "builder"):
            raise UcapError("This machine has no builder for the home. Start `ucap worker --builder` here.")
        with locked(self._home, "cluster"):
            for event in super().execute(plan_context, execution_plan):
                if event.is_step_success:
                    log_progress(f"  {event.step_key} done")
                yield event


@dg.executor(name="celery", requirements=dg.multiple_process_executor_requirements())
def celery_executor(context: dg.InitExecutorContext) -> dg.Executor:
    return HomeExecutor(Home())
