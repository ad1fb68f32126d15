"""Keeping the run history from growing for ever. What was published, and why, is in the store and not here."""

import shutil
from contextlib import suppress
from pathlib import Path

import dagster as dg

KEPT_RUNS = 100
_AT_ONCE = 3


def prune_history(instance: dg.DagsterInstance) -> int:
    """A deadline's partition that only a removed run had materialized is materialized again by the next."""
    old = instance.get_run_ids()[KEPT_RUNS:][-_AT_ONCE:]
    folder = Path(instance.root_directory)
    for run_id in old:
        instance.delete_run(run_id)
        shutil.rmtree(folder / "storage" / run_id, ignore_errors=True)
        for path in folder.glob(f"history/runs/{run_id}.db*"):  # which Dagster only empties
            with suppress(OSError):
                path.unlink()
    return len(old)
