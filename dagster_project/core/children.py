"""Python subprocesses that end when their parent does, however it dies."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from typing import Any

from dagster_project.core.project import GC_THRESHOLD, NO_TELEMETRY


def start_python(
    program: str, arguments: Sequence[str], environment: Mapping[str, str] = os.environ, **options: Any
) -> subprocess.Popen[str]:
    first = f"from dagster_project.core.children import become_child; become_child({os.getpid()}); "
    return subprocess.Popen(
        [sys.executable, "-P", "-c", first + program, *arguments],  # -P: nothing is imported from the current folder
        env={**environment, **NO_TELEMETRY, "PYTHONUTF8": "1"},
        stdin=subprocess.DEVNULL,
        encoding="utf-8",
        errors="replace",
        **options,
    )


def become_child(parent_id: int) -> None:
    import atexit
    import gc

    gc.set_threshold(GC_THRESHOLD)
    atexit.register(gc.freeze)
    threading.Thread(target=_end_with, args=[parent_id], daemon=True).start()


def _end_with(parent_id: int) -> None:
    try:
        if sys.platform == "win32":  # There a process keeps its dead parent's id.
            import psutil

            psutil.Process(parent_id).wait()
        else:
            while os.getppid() == parent_id:
                time.sleep(0.2)
    finally:
        os._exit(1)
