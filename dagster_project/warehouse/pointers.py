"""Which of a home's builds are in use."""

import shutil
from contextlib import suppress
from pathlib import Path
from typing import Literal

from dagster_project.core.errors import UcapError
from dagster_project.core.project import code_sha256
from dagster_project.store.home import Home
from dagster_project.warehouse.builds import Build

# `built` is the newest build that is ready for the gate. `current` is the newest that is whole, and is what users read.
Pointer = Literal["built", "current"]


def builds_dir(home: Home) -> Path:
    return home.work_dir / "builds"


def find_build(home: Home, pointer: Pointer = "current", of_any_code: bool = False) -> Build | None:
    """A build is read only by the code that made it."""
    with suppress(OSError, ValueError):
        build = Build(builds_dir(home) / (builds_dir(home) / pointer).read_text())
        if build.is_readable and (of_any_code or build.recipe.code_sha256 == code_sha256()):
            return build
    return None


def require_build(home: Home, pointer: Pointer = "current", of_any_code: bool = False) -> Build:
    if build := find_build(home, pointer, of_any_code):
        return build
    if find_build(home, pointer, of_any_code=True):
        raise UcapError("The last run was made by another release. Run `ucap run` first.")
    raise UcapError(
        f"Nothing has been computed for {home.url} on this machine yet, or it is damaged. Run `ucap run` first."
    )


def point_to(home: Home, pointer: Pointer, build: Build) -> None:
    home.write_local(builds_dir(home) / pointer, build.folder.name.encode())


def prune(home: Home) -> None:
    """Done before a new build, so that one that a reader has just looked up outlives the run that replaces it."""
    kept = [find_build(home, "built"), find_build(home, "current")]
    for folder in builds_dir(home).glob("*/"):
        if Build(folder) not in kept:
            shutil.rmtree(folder, ignore_errors=True)


def discard_built(home: Home) -> None:
    """Makes the next run build again. It writes nothing, so it works on a full disk."""
    (builds_dir(home) / "built").unlink(missing_ok=True)
    prune(home)
