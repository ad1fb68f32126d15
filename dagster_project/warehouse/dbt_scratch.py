"""`ucap dbt`: dbt itself, on a scratch copy of a build."""

import hashlib
import re
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from dagster_project.core.errors import UsageError
from dagster_project.core.progress import log_progress
from dagster_project.core.project import DBT_DIR
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.dbt_process import run_dbt
from dagster_project.warehouse.dbt_project import lend_parse
from dagster_project.warehouse.sql import column, connect, literal

# dbt's connections share this instance of the database, and DuckDB lets none of them turn file access back on. In
# profiles.yml the settings would be applied to every cursor, which fails, and would make the cached parse useless.
_CONFINE = (
    "import duckdb; held = duckdb.connect('warehouse.duckdb'); "
    "held.execute('set allowed_directories = ?', [{folders!a}]); held.execute('set enable_external_access = false'); "
)
_COMMANDS = ("build", "compile", "docs generate", "list", "ls", "parse", "run", "run-operation", "seed", "show", "test")
_PATH_OPTION = re.compile(r"--(project-dir|profiles-dir|target-path|log-path|record-timing-info)\b|-[dfqx]*r")


def run_on_copy(build: Build, arguments: Sequence[str], scratch: Path, outputs: Path) -> int:
    """Any dbt command that can do no harm, with dbt's own output and exit status. Its files stay under `outputs`."""
    if not any(list(arguments[: len(words)]) == words for words in map(str.split, _COMMANDS)):
        raise UsageError(f"After `--`, begin with one of dbt's commands: {', '.join(_COMMANDS)}.")
    if refused := next(filter(_PATH_OPTION.match, arguments), None):
        raise UsageError(f"{refused} is not allowed: `ucap dbt` chooses where dbt reads and writes.")
    # A parse holds its project's path. dbt keeps this one up to date by reading only the files that were edited.
    lend_parse(target := outputs / hashlib.sha256(bytes(DBT_DIR)).hexdigest()[:8])
    _copy_warehouse(build, scratch)
    options = ["--static"] if arguments[0] == "docs" else []
    if arguments[0] in ("build", "run", "test") and not build.market.warehouse.exists():
        log_progress("This build has no market, so the market's models are left out.")
        options = ["--exclude", "ucap.market"]
    if not any(argument.startswith("--warn-error") for argument in arguments):
        options += ["--warn-error-options", "{error: [LogTestResult]}"]  # Data tests only warn, for the gate's sake.
    if not sys.stdout.isatty():
        options.append("--no-use-colors")
    confine = _CONFINE.format(folders=[str(scratch), str(DBT_DIR / "seeds")])
    status = run_dbt(scratch, target, [*arguments, *options], confine, is_quiet=False)
    if arguments[0] in ("docs", "compile") and status == 0 and {"-h", "--help"}.isdisjoint(arguments):
        log_progress(f"Written to {target / ('static_index.html' if arguments[0] == 'docs' else 'compiled')}")
    return status


def _copy_warehouse(build: Build, scratch: Path) -> None:
    """With the files that its views read, because DuckDB can overwrite any file that it is allowed to read."""
    scratch.mkdir()
    for path in build.news:
        shutil.copy(path, scratch)
    with connect(shutil.copyfile(build.with_market.warehouse, scratch / build.warehouse.name)) as warehouse:
        # The copies' paths must be as they are, and not patterns, to count as inside the allowed folder.
        warehouse.execute("create or replace macro stored(path) as path")
        for view in column(warehouse, "select sql from duckdb_views() where sql like '%read_parquet(%'"):
            for quoted in re.findall(r"'(?:[^']|'')+\.parquet'", view):
                path = Path(quoted[1:-1].replace("''", "'"))
                path = moved_to.joinpath(*path.parts[-4:]) if (moved_to := build.moved_to) else path
                view = view.replace(quoted, literal(shutil.copyfile(path, scratch / path.name)))
            warehouse.execute(view.replace("CREATE VIEW", "CREATE OR REPLACE VIEW", 1))
