"""An asset for each dbt model and seed. They are built together, because a build is whole or nothing."""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import Any

import dagster as dg
from dagster_dbt import DagsterDbtTranslator, DagsterDbtTranslatorSettings, build_dbt_asset_specs

from dagster_project.core.errors import UcapError
from dagster_project.core.project import DBT_DIR
from dagster_project.defs.metadata import code_link, column_schema, preview
from dagster_project.defs.resources import Pipeline
from dagster_project.domain.kinds.market import MARKET_KINDS
from dagster_project.gate.validation import loading_meanwhile
from dagster_project.gate.verdict import intact_build
from dagster_project.warehouse.building import make_build
from dagster_project.warehouse.builds import Build, find_build
from dagster_project.warehouse.dbt import dbt_results, manifest, ucap_nodes
from dagster_project.warehouse.freshness import is_fresh
from dagster_project.warehouse.sql import column

# A status depends on the ACL and the ACL on the status, so as two groups those would make a loop.
_GROUPS = {
    "staging": "inputs",
    "cbl": "baselines",
    "quality": "gate",
    "enrollment": "enrollment_and_acl",
    "acl": "enrollment_and_acl",
}


class Translator(DagsterDbtTranslator):
    """A model's key is its name, and its group is its folder."""

    def get_group_name(self, dbt_resource_props: Mapping[str, Any]) -> str:
        folder = str(dbt_resource_props["fqn"][1]) if dbt_resource_props["resource_type"] == "model" else "inputs"
        return _GROUPS.get(folder, folder)

    def get_description(self, dbt_resource_props: Mapping[str, Any]) -> str:
        return str(dbt_resource_props["description"])

    def get_metadata(self, dbt_resource_props: Mapping[str, Any]) -> Mapping[str, Any]:
        link = code_link(DBT_DIR / dbt_resource_props["original_file_path"])
        return {**super().get_metadata(dbt_resource_props), **link}


_TRANSLATOR = Translator(
    DagsterDbtTranslatorSettings(
        enable_asset_checks=False, enable_duplicate_source_asset_keys=True, enable_source_metadata=False
    )
)
_MARKET_INPUTS = {dg.AssetKey(["inbox", kind]) for kind in MARKET_KINDS}
_ALL_SPECS = [
    spec.replace_attributes(skippable=spec.metadata["dagster_dbt/unique_id"] not in ucap_nodes(), kinds={"dbt"})
    for spec in build_dbt_asset_specs(manifest=manifest(), dagster_dbt_translator=_TRANSLATOR)
]
# Outside the market, only the count of each file's stored rows reads its inputs, so the graph can leave them out.
SPECS = [
    spec.replace_attributes(deps=[dep for dep in spec.deps if dep.asset_key not in _MARKET_INPUTS])
    for spec in _ALL_SPECS
    if spec.group_name != "market"
]
MARKET_SPECS = [spec for spec in _ALL_SPECS if spec.group_name == "market"]
# Dagster skips a step that depends on one of these when it has failed, so none on the way to publication may.
AFTER_UCAP = {spec.key.path[-1] for spec in _ALL_SPECS if spec.skippable}


@dg.multi_asset(specs=SPECS, can_subset=True)
def dbt_models(context: dg.AssetExecutionContext, pipeline: Pipeline) -> Iterator[dg.MaterializeResult[Any]]:
    home, as_of, run_id = pipeline.open_home(), pipeline.as_of_time(), context.run.run_id
    build = find_build(home, "built")
    # The build is this run's own if a cluster has handed the step out a second time.
    if build is None or (
        build.folder.name != run_id
        and (pipeline.force or build.failure or not intact_build(home, "built") or not is_fresh(home, build, as_of))
    ):
        with loading_meanwhile():
            build = make_build(home, as_of, run_id, afresh=pipeline.force)
    yield from materializations(context, build, SPECS)
    # Failing here would stop the gate. Where that follows, `whole_build` fails the run instead.
    is_gated = not context.run.asset_selection or dg.AssetKey("gate") in context.run.asset_selection
    if build.failure and not is_gated and build.lacks(*(key.path[-1] for key in context.selected_asset_keys)):
        raise UcapError(build.failure.problem)


def materializations(
    context: dg.AssetExecutionContext, build: Build, specs: Sequence[dg.AssetSpec]
) -> Iterator[dg.MaterializeResult[Any]]:
    results, chosen = dbt_results(build), context.selected_asset_keys & {spec.key for spec in specs}
    nodes = {node["name"]: node for node in manifest()["nodes"].values()}
    order = TopologicalSorter({spec.key: [dep.asset_key for dep in spec.deps] for spec in specs}).static_order()
    with build.connect() as connection:
        for key in filter(chosen.__contains__, order):
            node = nodes[key.path[-1]]
            if results.get(node["unique_id"], {}).get("status") != "success":
                continue  # a model after UCAP failed, and `whole_build` reports it
            metadata: dict[str, Any] = {"seconds": round(results[node["unique_id"]]["seconds"] or 0.0, 2)}
            if node["config"]["materialized"] != "view":
                [metadata["dagster/row_count"]] = column(connection, f"select count(*) from {node['name']}")
            if not node["columns"]:  # a described model has its columns in its definition
                found = connection.execute(f"describe {node['name']}").fetchall()
                metadata |= column_schema((name, data_type.lower(), None) for name, data_type, *_ in found)
            if node["config"].get("contract", {}).get("enforced"):
                metadata["preview"] = preview(connection, f"from {node['name']}")
            yield dg.MaterializeResult(asset_key=key, metadata=metadata)
