"""The Dagster UI and daemon for a home."""

import json
import os
import signal
import subprocess
import sys
import urllib.request
from contextlib import suppress
from pathlib import Path

import duckdb

from dagster_project.core.project import NO_TELEMETRY
from dagster_project.operations.next_dates import NextDate, next_dates
from dagster_project.store.home import Home
from dagster_project.store.locking import is_running
from dagster_project.warehouse.builds import find_build

_INSTANCE_SETTINGS = """\
telemetry:
  enabled: false
nux:
  enabled: false
concurrency:
  runs:
    max_concurrent_runs: 1
"""
_CLUSTER_SETTINGS = """\
storage:
  postgres:
    postgres_url:
      env: UCAP_POSTGRES_URL
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
"""
_WORKSPACE = b"""\
load_from:
  - python_module:
      module_name: dagster_project.defs.service_definitions
      location_name: ucap
"""
_RELOAD = 'mutation { reloadRepositoryLocation(repositoryLocationName: "ucap") { __typename } }'
_CLUSTER_MODULE = "dagster_project.defs.cluster.definitions"
_STOP_WAIT_S, _LOOK_EVERY_S = 30, 10


def dagster_home(home: Home, on_cluster: bool = False) -> Path:
    """Where the run history is kept. Its dagster.yaml is written once, and is then the user's to change."""
    folder = home.work_dir / ("dagster-cluster" if on_cluster else "dagster")
    if not (folder / "dagster.yaml").exists():
        home.write_local(folder / "dagster.yaml", (_INSTANCE_SETTINGS + _CLUSTER_SETTINGS * on_cluster).encode())
    return folder


def calendar_path(on_cluster: bool) -> str:
    return f"/locations/{_CLUSTER_MODULE if on_cluster else 'ucap'}/asset-groups/deadlines"


def view_of(home: Home) -> tuple[bool, dict[str, NextDate]]:
    """What the service's definitions depend on: whether the home has a market, and each milestone's next date."""
    if (build := find_build(home)) is None:
        return False, {}
    with build.connect() as connection:
        return build.has_market_inputs(), next_dates(connection)


def _reload(host: str, port: int) -> None:
    address = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    body, headers = json.dumps({"query": _RELOAD}).encode(), {"Content-Type": "application/json"}
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    direct.open(urllib.request.Request(f"http://{address}:{port}/graphql", body, headers), timeout=300).close()


def _wait(process: "subprocess.Popen[bytes]", home: Home, host: str, port: int) -> int:
    """Meanwhile it has the definitions loaded again whenever they would differ, but not under a run."""
    loaded = view_of(home)
    while True:
        with suppress(subprocess.TimeoutExpired):
            return process.wait(_LOOK_EVERY_S)
        # A build may be removed while it is read, or the UI not be up yet. The next look tries again.
        with suppress(OSError, duckdb.Error):
            if (view := view_of(home)) != loaded and not is_running(home):
                _reload(host, port)
                loaded = view


def serve(home: Home, host: str, port: int, on_cluster: bool = False) -> int:
    """Runs until it is interrupted. Dagster gets a process group, because from a script it ignores signals."""
    folder = dagster_home(home, on_cluster)
    environment = {**os.environ, **NO_TELEMETRY, "UCAP_HOME": home.url, "DAGSTER_HOME": str(folder)}
    environment.setdefault("PYTHONWARNINGS", "ignore")  # Dagster's notices about its own beta features
    home.write_local(workspace := folder / "workspace.yaml", _WORKSPACE)
    code = ["-m", _CLUSTER_MODULE] if on_cluster else ["--workspace", str(workspace)]
    command = [sys.executable, "-m", "dagster", "dev", *code, "--log-level", "warning"]
    command += ["--host", host, "--port", str(port)]
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    process = subprocess.Popen(command, cwd=folder, env=environment, stdout=sys.stderr, start_new_session=True)
    try:
        return process.wait() if on_cluster else _wait(process, home, host, port)
    except KeyboardInterrupt:
        process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            process.wait(_STOP_WAIT_S)
        return 0
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
