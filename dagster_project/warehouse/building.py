"""Making a build from the store: which calls of dbt it takes, and what a failure of one means."""

import json
import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from datetime import datetime
from typing import Any

from dagster_project.core.errors import OutOfMemory, UcapError
from dagster_project.core.memory import memory_bytes
from dagster_project.core.progress import log_progress
from dagster_project.core.scratch import remove_abandoned, scratch_path
from dagster_project.core.times import format_time
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse import dbt_project
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.dbt_process import BUILD_FOLDER, MEMORY, logged_errors, run_dbt
from dagster_project.warehouse.dbt_project import AFTER_UCAP_FOLDERS, Selection, manifest, ucap_nodes
from dagster_project.warehouse.dbt_results import collect_results, dbt_results
from dagster_project.warehouse.inputs import load_inputs
from dagster_project.warehouse.pointers import builds_dir, point_to, prune
from dagster_project.warehouse.recipe import recipe_for

# Calls dbt on a build, yields what it has to tell meanwhile, and returns dbt's exit status. A run's is dagster-dbt.
CallDbt = Callable[[Build, Sequence[str]], Generator[Any, None, int]]


class DbtFailed(UcapError):
    pass


class DbtOutOfMemory(DbtFailed):
    pass


def call_directly(build: Build, arguments: Sequence[str]) -> Generator[Any, None, int]:
    """For what is not a run, such as `ucap verify` and `ucap preview`."""
    yield from ()
    return run_dbt(build.folder, build.dbt_target, arguments)


def finish(work: Iterator[Any]) -> None:
    deque(work, maxlen=0)


def start_build(home: Home, as_of: datetime, name: str | None = None, ledger: Ledger | None = None) -> Build:
    """With its inputs and no model. The caller holds the home's lock."""
    log_progress(f"Computing as of {format_time(as_of)}")
    prune(home)
    ledger = ledger or Ledger(home)
    build = Build.start(builds_dir(home), recipe_for(home, ledger, as_of), name)
    load_inputs(home, ledger, build)
    return build


def make_build(home: Home, as_of: datetime, ledger: Ledger | None = None) -> Build:
    """All that comes before the gate, outside a run."""
    build = start_build(home, as_of, ledger=ledger)
    finish(build_models(build, dbt_project.before_gate()))
    point_to(home, "built", build)
    return build


def build_up_to(build: Build, model: str) -> None:
    """Only that model and those before it, and no tests."""
    finish(_build(build, ["--select", f"+{model}", "--exclude-resource-type", "test"], call_directly))


def build_models(build: Build, selection: Selection, call: CallDbt = call_directly) -> Iterator[Any]:
    """A failure of UCAP's models is raised. Any other is noted in the build, and the run goes on."""
    unbuilt = " ".join(build.failure.unbuilt) if build.failure else ""
    try:
        yield from _build(build, [*selection.arguments, *(["--exclude", unbuilt] if unbuilt else [])], call)
    except DbtFailed as failure:
        needed = selection.nodes & ucap_nodes()
        if needed and not dbt_results(build):  # dbt itself died, and a model after UCAP may have killed it
            log_progress("dbt ended early, so UCAP's models are built by themselves.")
            yield from _build(build, ["--exclude", " ".join(f"ucap.{folder}+" for folder in AFTER_UCAP_FOLDERS)], call)
        done = {name for name, result in dbt_results(build).items() if result["status"] in ("success", "pass", "warn")}
        if not needed <= done:
            raise
        log_progress("A model failed. UCAP does not depend on it, and goes on.")
        lost = (manifest()["nodes"][name] for name in dbt_project.with_descendants(selection.nodes - done))
        build.note_failure(str(failure), [node["name"] for node in lost if node["resource_type"] != "test"])


def _build(build: Build, selection: Sequence[str], call: CallDbt) -> Iterator[Any]:
    try:
        yield from _call(build, selection, call)
    except DbtOutOfMemory:
        if os.environ.get(MEMORY):
            raise
        log_progress(f"dbt had too little memory, so it starts again with more. {MEMORY} sets how much.")
        more = json.dumps({"memory": f"{int(0.8 * memory_bytes())}B"})
        yield from _call(build, [*selection, "--vars", more], call)


def _call(build: Build, arguments: Sequence[str], call: CallDbt) -> Iterator[Any]:
    remove_abandoned(build.dbt_target.parent)
    with scratch_path(build.dbt_target.parent, build.dbt_target.name) as target:
        dbt_project.lend_parse(target)
        (target / BUILD_FOLDER).write_bytes(bytes(build.folder.absolute()))
        status = yield from call(
            build, ["build", "--no-populate-cache", "--exclude-resource-type", "unit_test", *arguments]
        )
        results, logged = collect_results(build), logged_errors(target)
    if status:
        errors = {name: result["message"] for name, result in sorted(results.items()) if result["status"] == "error"}
        said = "\n".join(errors.values()) or logged or f"It ended with status {status}."
        if "Out of Memory" in said or "MemoryError" in said:
            where = ", ".join(name.rpartition(".")[2] for name in errors) or "a model"
            limit = f", with {MEMORY} at {os.environ[MEMORY]}" if os.environ.get(MEMORY) else ""
            raise DbtOutOfMemory(f"dbt ran out of memory in {where}{limit}. {OutOfMemory()}")
        raise DbtFailed(f"dbt build failed:\n{said}")
