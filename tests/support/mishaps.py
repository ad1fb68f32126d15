"""Killing a process, or filling its disk, just before a chosen one of its writes.

As a script: mishaps.py ACTION STAGE NUMBER FOLDER ARGUMENTS... runs `ucap ARGUMENTS...` with that mishap.
"""

import atexit
import errno
import json
import logging
import os
import signal
import sys
import threading
from collections import Counter
from contextlib import suppress
from pathlib import Path

# A write belongs to the stage whose function is on the stack.
STAGES = {
    "take_in": "intake",
    "dbt_models": "build",
    "complete_build": "build",
    "run_gate": "gate",
    "calendar_runs": "publication",
    "publish_due": "publication",
    "write_changed": "workbooks",
}
_REMOVALS = ("os.remove", "os.rmdir")


def _is_write(event, arguments, folder):
    if event in ("os.rename", "os.link", *_REMOVALS) or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
        path = str(arguments[0])
        return path.startswith(folder) and not path.endswith((".lock", "/scratch", "ballast"))
    return False


def kill(folder):
    os.kill(os.getpid(), signal.SIGKILL)


def refuse(folder):
    """Like a full disk, from now on."""

    def on_event(event, arguments):
        if _is_write(event, arguments, folder) and event not in _REMOVALS:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    sys.addaudithook(on_event)
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def fill(folder):
    """Only for a folder on a small file system of its own."""
    assert os.path.ismount(folder)
    with suppress(OSError), Path(folder, "ballast").open("wb", buffering=0) as ballast:
        for _ in range(1 << 12):
            ballast.write(bytes(1 << 16))


def before_write(action, stage, number, folder):
    """Returns the running count of each stage's writes. dbt writes in another process, so its progress counts too."""
    counts, folder = Counter(), str(folder)

    def count():
        frame = sys._current_frames()[threading.main_thread().ident]
        while frame and frame.f_code.co_name not in STAGES:
            frame = frame.f_back
        if frame:
            now = STAGES[frame.f_code.co_name]
            counts[now] += 1
            if (now, counts[now]) == (stage, number):
                action(folder)

    def on_event(event, arguments):
        if _is_write(event, arguments, folder):
            count()

    def on_progress(record):
        if "models built" in record.getMessage():
            count()
        return True

    sys.addaudithook(on_event)
    logging.getLogger("ucap").addFilter(on_progress)
    return counts


def ucap_with(action, stage, number, folder, *arguments):
    """The command line of this script. The last line that it prints is the count of writes, unless it is killed."""
    return [sys.executable, __file__, action.__name__, stage, *map(str, [number, folder, *arguments])]


if __name__ == "__main__":
    from dagster_project.cli import main

    _, action, stage, number, folder, *arguments = sys.argv
    counts = before_write(globals()[action], stage, int(number), folder)
    atexit.register(lambda: print(json.dumps(counts)))
    sys.argv[1:] = arguments
    main()
