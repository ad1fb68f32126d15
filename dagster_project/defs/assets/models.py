"""An asset for each dbt model and seed. Each of dbt's selections is built whole, so Dagster offers no part of one."""

import os
import shutil
import sys
import sysconfig
from collections.abc import Generator, Iterator, Sequence
from functools import partial
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import dagster as dg
from dagster_dbt import DbtCliResource

from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_count
from dagster_project.core.project import DBT_DIR
from dagster_project.defs.assets.calendar_runs import calendar_runs, run_draft
from dagster_project.defs.assets.fan_in import AFTER, despite_gaps, outs_of
from dagster_project.defs.assets.metadata import preview
from dagster_project.defs.assets.translator import TRANSLATOR, source_spec, specs_of
from dagster_project.defs.resources import Pipeline
from dagster_project.gate.suites import import_great_expectations
from dagster_project.publishing.after_gate import complete_build
from dagster_project.publishing.filings.forms import FORMS
from dagster_project.warehouse import dbt_project
from dagster_project.warehouse.building import CallDbt, build_models, start_build
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import point_to, require_build
from dagster_project.warehouse.sql import column

Context = dg.AssetExecutionContext | dg.OpExecutionContext
_PROGRESS_EVERY = 50
BEFORE_GATE = specs_of(dbt_project.before_gate())
_AFTER_GATE = [
    source_spec(["published", "versions"], "published.versions", ["ucap_publication", "gate"], "operations", __file__),
    source_spec(
        ["filings", "changed_filings"],
        "filings.changed_filings",
        ["store/filings", *(form.model for form in FORMS.values())],
        "filings",
        __file__,
    ),
    *specs_of(dbt_project.after_gate()),
]


def dbt_through_dagster(context: Context) -> CallDbt:
    """It yields an output for each model as dbt finishes it."""
    folders = [sysconfig.get_path("scripts"), str(Path(sys.argv[0]).parent), os.environ.get("PATH", "")]
    if not (executable := shutil.which("ucap-dbt", path=os.pathsep.join(folders))):
        raise UcapError("The program ucap-dbt was not found. It comes with ucap-pipeline, so install that again.")
    dbt = DbtCliResource(DBT_DIR, profiles_dir=str(DBT_DIR), dbt_executable=executable)
    return partial(_call, dbt, context, set())


def _call(
    dbt: DbtCliResource, context: Context, made: set[dg.AssetKey], build: Build, arguments: Sequence[str]
) -> Generator[Any, None, int]:
    invocation = dbt.cli(
        arguments,
        manifest=dbt_project.manifest(),
        dagster_dbt_translator=TRANSLATOR,
        target_path=build.dbt_target,
        raise_on_error=False,
    )
    try:
        import_great_expectations()  # for the gate, while dbt starts
        for event in invocation.stream():
            if isinstance(event, dg.AssetMaterialization) and event.asset_key not in made:  # dbt may be called again
                made.add(event.asset_key)
                log_count("models built", len(made), len(context.selected_asset_keys), _PROGRESS_EVERY)
                yield dg.Output(None, event.asset_key.to_python_identifier(), event.metadata)
        return invocation.process.wait()
    finally:
        invocation.process.kill()


def observe_result_tables(context: Context, build: Build) -> None:
    """Afterwards, because no table can be read while dbt has the warehouse."""
    nodes = dbt_project.manifest()["nodes"].values()
    results = {node["name"] for node in nodes if node["config"].get("contract", {}).get("enforced")}
    with build.connect() as connection:
        tables = results.intersection(column(connection, "select table_name from duckdb_tables()"))
        for key in sorted(key for key in context.selected_asset_keys if key.to_user_string() in tables):
            [count] = column(connection, f"select count(*) from {key.path[0]}")
            metadata = {"dagster/row_count": count, "preview": preview(connection, f"from {key.path[0]}")}
            context.log_event(dg.AssetObservation(key, metadata=metadata))


@dg.multi_asset(specs=BEFORE_GATE)
def dbt_models(context: dg.AssetExecutionContext, pipeline: Pipeline) -> Iterator[Any]:
    home, is_gated = pipeline.open_home(), dg.AssetKey("gate") in (context.run.asset_selection or [dg.AssetKey("gate")])
    build = start_build(home, pipeline.as_of_time(), context.run.run_id)
    yield from build_models(build, dbt_project.before_gate(), dbt_through_dagster(context))
    point_to(home, "built", build)
    observe_result_tables(context, build)
    # Failing here would stop the gate. Where that follows, `whole_build` fails the run instead.
    if build.failure and not is_gated:
        raise UcapError(build.failure.problem)


@dg.op(ins=AFTER, out=outs_of(_AFTER_GATE))
def dbt_models_after_gate(context: dg.OpExecutionContext, pipeline: Pipeline) -> Iterator[Any]:
    home, sources = pipeline.open_home(), [spec.key.to_python_identifier() for spec in _AFTER_GATE[:2]]
    outputs = [*complete_build(home, pipeline.fresh_build(context.run, to_write=True), dbt_through_dagster(context))]
    # The changed filings are worked out after dbt, and the view `todo` reads them. So the order is set right here.
    made = {output.output_name: output for output in [*outputs, *(dg.Output(None, name) for name in sources)]}
    for key in TopologicalSorter({s.key: [dep.asset_key for dep in s.deps] for s in _AFTER_GATE}).static_order():
        if key.to_python_identifier() in made:
            yield made[key.to_python_identifier()]
    build = require_build(home)
    if context.run.asset_selection and build.failure:
        raise UcapError(build.failure.problem)
    if not context.run.asset_selection and not build.lacks("todo"):
        run_draft(context, pipeline)


after_gate = despite_gaps("after_gate", _AFTER_GATE, calendar_runs, dbt_models_after_gate)
