"""Failing a run for a model after UCAP, once UCAP is out; and saying why any run failed."""

import builtins
import re

import dagster as dg
from dagster_shared.error import SerializableErrorInfo  # what events carry; dagster does not export it

from dagster_project.core.errors import FailedAfterUcap, OutOfMemory, UcapError, is_out_of_memory
from dagster_project.core.progress import log_progress
from dagster_project.defs.assets.deadlines import catch_up
from dagster_project.defs.resources import Pipeline
from dagster_project.publishing.filings.drafts import DRAFTS
from dagster_project.publishing.workbooks import RESPONSES, STATEMENTS, move_stale

_STOPPED = "The run was stopped."
_OUR_CLASS = re.compile(r"^dagster_project\.[\w.]+: ")


@dg.asset(
    deps=[catch_up],
    group_name="gate",
    description="Fails the run if a model after UCAP failed. It follows publication, so that it cannot hold UCAP.",
)
def whole_build(context: dg.AssetExecutionContext, pipeline: Pipeline) -> None:
    build = pipeline.fresh_build(context.run.run_id)
    if failure := build.failure:
        stale = [workbooks for workbooks in (RESPONSES, STATEMENTS, *DRAFTS) if build.lacks(*workbooks.reads)]
        moved = [move_stale(pipeline.open_home(), workbooks) for workbooks in stale]
        raise UcapError("\n".join([failure.problem, f"Not built: {', '.join(failure.unbuilt)}.", *moved]))


def failure_of(instance: dg.DagsterInstance, run_id: str) -> UcapError:
    """From the run's history, so that the command line, a cluster and the failure sensor all say the same."""
    kinds = {dg.DagsterEventType.STEP_SUCCESS, dg.DagsterEventType.STEP_FAILURE, dg.DagsterEventType.RUN_FAILURE}
    events = [entry.get_dagster_event() for entry in instance.all_logs(run_id, kinds)]
    errors = [event.step_failure_data.error for event in events if event.is_step_failure]
    problems = [_problem(error) for error in errors if error]
    for event in (event for event in events if event.is_run_failure and not problems):
        # A run that was failed from outside, as run monitoring does, has a message and no data.
        error = event.job_failure_data.error if event.event_specific_data else None
        problems.append(_problem(error) if error else event.message or "")
    problem = "\n".join(sorted(set(problems))) or _STOPPED
    has_published = any(event.is_step_success and event.step_key == catch_up.op.name for event in events)
    return FailedAfterUcap(problem) if has_published else UcapError(problem)


def _problem(wrapped: SerializableErrorInfo) -> str:
    error = wrapped.cause or wrapped
    if error.cls_name in ("DagsterExecutionInterruptedError", "KeyboardInterrupt"):
        return _STOPPED
    if is_out_of_memory(error.cls_name or ""):
        return str(OutOfMemory())
    if not _OUR_CLASS.match(error.message) and not issubclass(getattr(builtins, error.cls_name or "", object), OSError):
        log_progress(error.to_string())  # a bug, so its traceback is wanted
    return _OUR_CLASS.sub("", error.message.strip())
