"""The Dagster UI and daemon for a home."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import FrameType

from dagster_project.home import Home
from dagster_project.project import NO_TELEMETRY, WORKSPACE_FILE

_INSTANCE_SETTINGS = """\
telemetry:
  enabled: false
nux:
  enabled: false
concurrency:
  runs:
    max_concurrent_runs: 1
"""
_STOP_WAIT_S = 30


def dagster_home(home: Home) -> Path:
    """Where the run history is kept. Its dagster.yaml is written once, and is then the user's to change."""
    folder = home.work_dir / "dagster"
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / "dagster.yaml").exists():
        with home.scratch() as staged:
            staged.write_text(_INSTANCE_SETTINGS)
            staged.replace(folder / "dagster.yaml")
    return folder


def serve(home: Home, host: str, port: int) -> int:
    """Runs until it is interrupted. Dagster gets a process group, because from a script it ignores signals."""
    folder = dagster_home(home)
    environment = {**os.environ, **NO_TELEMETRY, "UCAP_HOME": home.url, "DAGSTER_HOME": str(folder)}
    environment.setdefault("PYTHONWARNINGS", "ignore")  # Dagster's notices about its own beta features
    command = [sys.executable, "-m", "dagster", "dev", "--workspace", str(WORKSPACE_FILE), "--log-level", "warning"]
    command += ["--host", host, "--port", str(port)]

    def interrupt(number: int, frame: FrameType | None) -> None:
        raise KeyboardInterrupt

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, interrupt)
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
