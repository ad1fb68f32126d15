"""The Dagster UI and daemon for a home."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from dagster_project.core.project import NO_TELEMETRY, WORKSPACE_FILE
from dagster_project.store.home import Home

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
_STOP_WAIT_S = 30


def dagster_home(home: Home, on_cluster: bool = False) -> Path:
    """Where the run history is kept. Its dagster.yaml is written once, and is then the user's to change."""
    folder = home.work_dir / ("dagster-cluster" if on_cluster else "dagster")
    if not (folder / "dagster.yaml").exists():
        home.write_local(folder / "dagster.yaml", (_INSTANCE_SETTINGS + _CLUSTER_SETTINGS * on_cluster).encode())
    return folder


def serve(home: Home, host: str, port: int, on_cluster: bool = False) -> int:
    """Runs until it is interrupted. Dagster gets a process group, because from a script it ignores signals."""
    folder = dagster_home(home, on_cluster)
    environment = {**os.environ, **NO_TELEMETRY, "UCAP_HOME": home.url, "DAGSTER_HOME": str(folder)}
    environment.setdefault("PYTHONWARNINGS", "ignore")  # Dagster's notices about its own beta features
    code = ["-m", "dagster_project.defs.cluster.definitions"] if on_cluster else ["--workspace", str(WORKSPACE_FILE)]
    command = [sys.executable, "-m", "dagster", "dev", *code, "--log-level", "warning"]
    command += ["--host", host, "--port", str(port)]
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    process = subprocess.Popen(command, cwd=folder, env=environment, stdout=sys.stderr, start_new_session=True)
    try:
        return process.wait()
    except KeyboardInterrupt:
        process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            process.wait(_STOP_WAIT_S)
        return 0
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
