"""Keeping the run history from growing for ever. What was published, and why, is in the store and not here."""

import shutil
from contextlib import suppress
from pathlib import Path

import dagster as dg

from dagster_project.defs.resources import PARENT_RUN

KEPT_RUNS = 100
_AT_ONCE = 3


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
    return len(old)
