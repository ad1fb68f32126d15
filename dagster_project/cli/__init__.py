"""The `ucap` command. Heavy libraries are imported inside the commands that need them."""

import atexit
import gc
import io
import os
import re
import sys

import duckdb

from dagster_project.cli import (  # noqa: F401  Each adds its commands to the app.
    advice,
    audit,
    books,
    check,
    dbt,
    decisions,
    duties,
    event_day,
    export,
    filing,
    market,
    operations,
    preview,
    quote,
    rollover,
    run,
    statement,
)
from dagster_project.cli.app import app, eprint
from dagster_project.cli.terminal import show_progress
from dagster_project.core.errors import (
    DiskFull,
    NotBuilt,
    OutOfMemory,
    UcapError,
    UsageError,
    is_disk_full,
    is_out_of_memory,
)
from dagster_project.core.privacy import make_new_files_private
from dagster_project.core.project import DBT_DIR, GC_THRESHOLD, NO_TELEMETRY

__all__ = ["app", "main"]


def _absent_model(error: Exception) -> str | None:
    """A build lacks the tables of models that failed after UCAP, and any command may come upon one."""
    named = re.match(r"Catalog Error: Table with name (\w+) does not exist", str(error))
    return named[1] if named and any(DBT_DIR.glob(f"models/*/{named[1]}.*")) else None


def main() -> None:
    gc.set_threshold(GC_THRESHOLD)
    atexit.register(gc.freeze)
    os.environ.update(NO_TELEMETRY)
    make_new_files_private()
    for stream in (sys.stdout, sys.stderr):  # Windows' code page lacks letters that a name may have
        if isinstance(stream, io.TextIOWrapper) and stream.errors == "strict":
            stream.reconfigure(errors="backslashreplace")
    progress = show_progress()
    try:
        app(prog_name="ucap")
    except Exception as error:
        progress.flush()
        if not isinstance(error, DiskFull) and is_disk_full(error):
            error = DiskFull()
        elif is_out_of_memory(type(error).__name__):
            error = OutOfMemory()
        elif not isinstance(error, UcapError) and (model := _absent_model(error)):
            error = NotBuilt(model)
        elif isinstance(error, duckdb.IOException):
            error = UcapError(f"{str(error).splitlines()[0]}\nIf that file is in the home, run `ucap run --force`.")
        if not isinstance(error, UcapError | OSError):
            raise
        eprint(f"ucap: {error}")
        sys.exit(2 if isinstance(error, UsageError) else 1)
