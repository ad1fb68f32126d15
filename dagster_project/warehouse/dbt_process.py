"""dbt's own command line, pointed at one warehouse. It is a subprocess, because in-process dbt keeps DuckDB's lock."""

import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from dagster_project.core.children import become_child, start_python
from dagster_project.core.memory import memory_bytes
from dagster_project.core.project import DBT_DIR, NO_TELEMETRY

ERROR_LOG = "dbt.log"
BUILD_FOLDER = "build_folder"  # the file in a target folder that says where the warehouse is
MEMORY = "UCAP_BUILD_MEMORY"
_USUAL_BYTES, _SHARE_OF_MEMORY = 1_500_000_000, 0.4  # The first is profiles.yml's. Dagster and dbt need the rest.


def dbt(target: str, arguments: Sequence[str]) -> None:
    """On the warehouse in the current folder. A path in the profile would make dbt parse everything for each build."""
    for name in [name for name in os.environ if name.startswith("DBT_")]:
        del os.environ[name]  # The user's own settings, such as DBT_TARGET, are not meant for this project.
    os.environ.update(NO_TELEMETRY)
    if not os.environ.get(MEMORY) and (share_bytes := int(_SHARE_OF_MEMORY * memory_bytes())) < _USUAL_BYTES:
        os.environ[MEMORY] = f"{share_bytes}B"
    from dbt.cli.main import cli

    paths = ["--project-dir", str(DBT_DIR), "--profiles-dir", str(DBT_DIR), "--target-path", target]
    log = ["--log-path", target, "--log-level-file", "error", "--log-format-file", "text", "--no-use-colors-file"]
    cli([*arguments, *paths, *log], prog_name="dbt")


def main() -> None:
    """`ucap-dbt`, the executable that dagster-dbt starts."""
    if sys.argv[1:] == ["--version"]:  # dagster-dbt asks, and dbt would look on the internet for a newer one
        print(version("dbt-core"))
        return
    become_child(os.getppid())
    target = os.environ["DBT_TARGET_PATH"]
    os.chdir(Path(target, BUILD_FOLDER).read_bytes())
    dbt(target, [*sys.argv[1:], "--log-format", "json", "--no-use-colors"])


def run_dbt(folder: Path, target: Path, arguments: Sequence[str], first: str = "", is_quiet: bool = True) -> int:
    """Outside a Dagster run. `first` is Python to run before dbt. Returns dbt's exit status."""
    program = f"{first}import sys; from {__name__} import dbt; dbt(sys.argv[1], sys.argv[2:])"
    output = subprocess.DEVNULL if is_quiet else None
    with start_python(program, [str(target), *arguments], cwd=folder, stdout=output, stderr=output) as process:
        try:
            return process.wait()
        finally:
            process.kill()


def logged_errors(target: Path) -> str:
    return (target / ERROR_LOG).read_text("utf-8", "replace").strip()[-2000:] if (target / ERROR_LOG).exists() else ""
