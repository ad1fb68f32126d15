"""Python subprocesses that end when their parent does, however it dies."""

import os
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from queue import SimpleQueue
from typing import Any

from dagster_project.core.project import GC_THRESHOLD, NO_TELEMETRY

_sent: SimpleQueue[bytes] = SimpleQueue()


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
    while sent := os.read(0, 4096):  # It is empty once the parent's end has closed.
        _sent.put(sent)
    os._exit(1)


def line_from_parent() -> str:
    """The one line that the parent may send."""
    line = b""
    while not line.endswith(b"\n"):
        line += (os.read(0, 4096) or sys.exit(1)) if sys.platform == "win32" else _sent.get()
    return line.decode().rstrip("\r\n")
