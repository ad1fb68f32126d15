"""Running the job from the command line, into the same run history as the UI."""

import os
import warnings
from contextlib import redirect_stdout, suppress
from datetime import datetime
from pathlib import Path

import dagster as dg

from dagster_project.defs.event_files import reading_along
from dagster_project.defs.failures import failure_of
from dagster_project.defs.resources import PARENT_RUN
from dagster_project.domain.kinds import MARKET_KINDS
from dagster_project.domain.kinds.workbook import WORKBOOK
from dagster_project.intake.inbox.arrivals import unseen
from dagster_project.intake.inbox.scan import HashCache, list_inbox
from dagster_project.intake.inbox.workbook import tabs_of
from dagster_project.intake.refusal import Refusal
from dagster_project.operations.alerts import PROCESS_DIED, note_failed_run
from dagster_project.operations.outlook import Outlook
from dagster_project.operations.run_history import dagster_home
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger

_COMMAND = "ucap/command"  # the tag by which a later command finds the run of one that died


def open_history(home: Home, on_cluster: bool = False) -> dg.DagsterInstance:
    return dg.DagsterInstance.from_config(str(dagster_home(home, on_cluster)))


def fail_dead_run(home: Home, instance: dg.DagsterInstance, run_id: str) -> None:
    """Dagster would show it as running for ever, and start nothing that is queued behind it."""
    for run in instance.get_runs(dg.RunsFilter(tags={_COMMAND: run_id})) or instance.get_runs(dg.RunsFilter([run_id])):
        for each in [*instance.get_runs(dg.RunsFilter(tags={PARENT_RUN: run.run_id})), run]:
            if not each.is_finished:
                instance.report_run_failed(each, PROCESS_DIED)
        if not run.is_finished:
            note_failed_run(home, run_id, PROCESS_DIED)


def _may_have_market(home: Home) -> bool:
    """Without the market's assets a run is shorter, and leaves no trace of them in the UI."""
    ledger = Ledger(home)
    kinds = {version.entry.kind for version in ledger.versions}
    for name in unseen(ledger, HashCache(home), list_inbox(home)):
        kinds.add(folder := name.partition("/")[0])
        if folder == WORKBOOK:
            with home.scratch() as scratch, suppress(OSError, Refusal):  # Intake will say what is wrong with it.
                home.fs.get_file(home.path(f"inbox/{name}"), str(scratch / "workbook"))
                kinds.update(filter(tabs_of(scratch / "workbook").has, MARKET_KINDS))
    return not kinds.isdisjoint(MARKET_KINDS)


def run_job(
    home: Home, instance: dg.DagsterInstance, as_of: datetime | None, force: bool, run_id: str, on_cluster: bool
) -> None:
    # dagster-dbt prints all that dbt says, and standard output is for data.
    with warnings.catch_warnings(), Path(os.devnull).open("w", encoding="utf-8") as nowhere, redirect_stdout(nowhere):
        warnings.simplefilter("ignore")  # Dagster's notices about its own preview features are not for operators
        from dagster_project.defs.wiring import definitions

        pipeline = {"home": home.url, "as_of": as_of.isoformat() if as_of else None, "force": force}
        config = {
            "resources": {"pipeline": {"config": pipeline}},
            "loggers": {"console": {"config": {"log_level": "CRITICAL"}}},
        }
        result: dg.ExecuteInProcessResult | dg.JobExecutionResult
        if on_cluster:
            from dagster_project.defs.cluster.definitions import job

            result = dg.execute_job(dg.reconstructable(job), instance, config, {_COMMAND: run_id})
        else:
            # As in the UI, a step that fails stops only those that depend on it.
            whole = definitions(Outlook(_may_have_market(home))).resolve_job_def("ucap_pipeline")
            with reading_along(instance, run_id):
                result = whole.execute_in_process(config, instance, raise_on_error=False, run_id=run_id)
        if not result.success:
            raise failure_of(instance, result.run_id)
