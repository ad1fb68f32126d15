"""Keeping the run history from growing for ever. What was published, and why, is in the store and not here."""

import shutil
from contextlib import suppress
from pathlib import Path

import dagster as dg
from dagster._core.storage.event_log.schema import AssetCheckExecutionsTable

from dagster_project.defs.resources import PARENT_RUN

KEPT_RUNS = 100
_AT_ONCE, _MOST_IDS = 3, 500


def prune_history(instance: dg.DagsterInstance) -> int:
    """The runs that a run started go with it.

    A deadline's partition that only a removed run had materialized is materialized again by the next.
    """
    parents = {run.run_id: run.tags.get(PARENT_RUN, run.run_id) for run in instance.get_runs()}
    oldest = [*dict.fromkeys(parents.values())][KEPT_RUNS:][-_AT_ONCE:]
    old = [run_id for run_id, parent in parents.items() if parent in oldest]
    folder = Path(instance.root_directory)
    for run_id in old:
        instance.delete_run(run_id)
        shutil.rmtree(folder / "storage" / run_id, ignore_errors=True)
        for path in folder.glob(f"history/runs/{run_id}.db*"):  # which Dagster only empties
            with suppress(OSError):
                path.unlink()
    if old:
        _prune_checks(instance)
    return len(old)


def _prune_checks(instance: dg.DagsterInstance) -> None:
    """Dagster keeps the check executions of a deleted run. Those of any run that is gone are removed."""
    if not (connect := getattr(instance.event_log_storage, "index_connection", None)):
        return
    checks = AssetCheckExecutionsTable
    with connect() as connection:
        checked = {*connection.execute(checks.select().with_only_columns(checks.c.run_id).distinct()).scalars()}
    gone = checked - {*instance.get_run_ids()}  # in this order, so that a run that starts meanwhile keeps its own
    with connect() as connection:
        connection.execute(checks.delete().where(checks.c.run_id.in_([*gone][:_MOST_IDS])))
