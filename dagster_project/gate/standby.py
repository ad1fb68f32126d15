"""The gate in a process of its own, which imports Great Expectations while the run starts Dagster and builds.

It only saves time. The gate's step finds its verdict in the build, or else runs the gate itself.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from dagster_project.core.children import line_from_parent, start_python
from dagster_project.store.home import Home
from dagster_project.warehouse.builds import Build

_waiting: list[subprocess.Popen[str]] = []


@contextmanager
def standing_by(home: Home) -> Iterator[None]:
    if _waiting or "great_expectations" in sys.modules:
        yield
        return
    streams: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with start_python("from dagster_project.gate.standby import main; main()", [home.url], **streams) as process:
        _waiting.append(process)
        try:
            yield
        finally:
            _waiting.clear()
            process.kill()
            with suppress(OSError):  # Closing sends again what a dead process never read.
                if process.stdin:
                    process.stdin.close()


@contextmanager
def gating_meanwhile(build: Build) -> Iterator[None]:
    process = _waiting[0] if _waiting else None
    if process and process.stdin:
        with suppress(OSError):  # It has died, and the gate's step will find out why.
            print(build.folder, file=process.stdin, flush=True)
    yield
    if process:
        process.wait()


def main() -> None:
    from dagster_project.gate.gating import run_gate
    from dagster_project.gate.validation import warm_up
    from dagster_project.store.publications import Publications

    warm_up()
    run_gate(Build(Path(line_from_parent())), Publications(Home(sys.argv[1])).versions)
    os._exit(0)
