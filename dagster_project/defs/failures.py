"""Saying why a run failed."""

import builtins
import re
from typing import Any

import dagster as dg

from dagster_project.core.errors import FailedAfterUcap, OutOfMemory, UcapError, is_out_of_memory
from dagster_project.core.progress import log_progress

STOPPED = "The run was stopped."
_PUBLISHING_STEP = "after_gate.calendar_runs"
_OUR_CLASS = re.compile(r"^dagster_project\.[\w.]+: ")


def failure_of(instance: dg.DagsterInstance, run_id: str) -> UcapError:
    """From the run's history, so that the command line, a cluster and the failure sensor all say the same."""
    succeeded = {entry.step_key for entry in instance.all_logs(run_id, dg.DagsterEventType.STEP_SUCCESS)}
    problem = problem_of(instance, run_id)
    return FailedAfterUcap(problem) if _PUBLISHING_STEP in succeeded else UcapError(problem)


def problem_of(instance: dg.DagsterInstance, run_id: str) -> str:
    kinds = {dg.DagsterEventType.STEP_FAILURE, dg.DagsterEventType.RUN_FAILURE}
    events = [entry.get_dagster_event() for entry in instance.all_logs(run_id, kinds)]
    errors = [event.step_failure_data.error for event in events if event.is_step_failure]
    problems = [_problem(error) for error in errors if error]
    for event in (event for event in events if event.is_run_failure and not problems):
        # A run that was failed from outside, as run monitoring does, has a message and no data.
        error = event.job_failure_data.error if event.event_specific_data else None
        problems.append(_problem(error) if error else event.message or "")
    return "\n".join(sorted(set(problems))) or STOPPED


def _problem(wrapped: Any) -> str:
    error = wrapped.cause or wrapped
    if error.cls_name in ("DagsterExecutionInterruptedError", "KeyboardInterrupt"):
        return STOPPED
    if is_out_of_memory(error.cls_name or ""):
        return str(OutOfMemory())
    if error.cls_name == "Failure":  # which a step raises for the UI to show
        return str(error.message)
    if not _OUR_CLASS.match(error.message) and not issubclass(getattr(builtins, error.cls_name or "", object), OSError):
        log_progress(error.to_string())  # a bug, so its traceback is wanted
    return _OUR_CLASS.sub("", error.message.strip())
