"""The SQLite files in which Dagster keeps a run's events."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import dagster as dg


@contextmanager
def reading_along(instance: dg.DagsterInstance, run_id: str) -> Iterator[None]:
    """Keeps an idle connection to the files that a run's events go into.

    Dagster connects anew for each event, and whenever a file's last connection closes, SQLite rewrites and syncs it.
    """
    logs = None if instance.is_ephemeral else Path(instance.root_directory, "history/runs")
    with ExitStack() as stack:
        for path in (logs / "index.db", logs / f"{run_id}.db") if logs and (logs / "index.db").exists() else ():
            with suppress(sqlite3.Error):  # Dagster will meet the same fault, and report it.
                database = stack.enter_context(closing(sqlite3.connect(path)))
                database.executescript("pragma journal_mode = wal; select count(*) from sqlite_master")
        yield
