"""Python subprocesses that end when their parent does, however it dies."""

import os
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from typing import Any

from dagster_project.core.project import GC_THRESHOLD, NO_TELEMETRY


def start_python(
    program: str, arguments: Sequence[str], environment: Mapping[str, str] = os.environ, **options: Any
) -> subprocess.Popen[str]:
    first = f"from dagster_project.core.children import become_child; become_child({os.getpid()}); "
    return subprocess.Popen(
        [sys.executable, "-c", first + program, *arguments],
        env={**environment, **NO_TELEMETRY, "PYTHONUTF8": "1"},
        stdin=subprocess.PIPE,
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
    if sys.platform == "win32":  # There a pending read of standard input blocks other threads from loading libraries.
        import psutil

        try:
            psutil.Process(parent_id).wait()
        finally:
            os._exit(1)
    os.read(0, 1)  # Nothing is ever sent, so it returns when the parent's end closes.
    os._exit(1)
