"""An asset for each dbt model and seed. They are built together, because a build is whole or nothing."""

import pickle
import sys
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, nullcontext, suppress
from graphlib import TopologicalSorter
from typing import Any

import dagster as dg

from dagster_project.core.errors import UcapError
from dagster_project.core.project import code_sha256
from dagster_project.defs.assets.metadata import column_schema, preview
from dagster_project.defs.resources import Pipeline
from dagster_project.domain.kinds.market import MARKET_KINDS
from dagster_project.gate.standby import gating_meanwhile, standing_by
from dagster_project.gate.verdict import intact_build
from dagster_project.warehouse.building import make_build
from dagster_project.warehouse.builds import Build, find_build
from dagster_project.warehouse.dbt import dbt_results, manifest, parsed_dir
from dagster_project.warehouse.freshness import is_fresh
from dagster_project.warehouse.sql import column


def _cached_specs() -> list[dict[str, Any]]:
    """Importing dagster-dbt and deriving them takes seconds, so it is done once for each release."""
    path = parsed_dir() / f"specs-{code_sha256()[:16]}-{dg.__version__}-{sys.version_info.minor}.pickle"
    with suppress(Exception):  # It is not there yet, or is damaged.
        return list(pickle.loads(path.read_bytes()))
    from dagster_project.defs.assets.translator import derive_specs

    specs = derive_specs()
    with suppress(OSError):
        (staged := path.with_name(uuid.uuid4().hex)).write_bytes(pickle.dumps(specs))
        staged.replace(path)
    return specs


_MARKET_INPUTS = {dg.AssetKey(["inbox", kind]) for kind in MARKET_KINDS}
_ALL_SPECS = [dg.AssetSpec(**spec, kinds={"dbt"}) for spec in _cached_specs()]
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
    is_gated = not context.run.asset_selection or dg.AssetKey("gate") in context.run.asset_selection
    build = find_build(home, "built")
    with ExitStack() as stack:
        # The build is this run's own if a cluster has handed the step out a second time.
        if build is None or build.folder.name != run_id:
            build = None if pipeline.force else intact_build(home, "built")
            if build is None or build.failure or not is_fresh(home, build, as_of):
                stack.enter_context(standing_by(home) if is_gated else nullcontext())
                build = make_build(home, as_of, run_id, afresh=pipeline.force, earlier=build)
                stack.enter_context(gating_meanwhile(build) if is_gated else nullcontext())
        yield from materializations(context, build, SPECS)
    # Failing here would stop the gate. Where that follows, `whole_build` fails the run instead.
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
            result = results[node["unique_id"]]
            metadata: dict[str, Any] = {"seconds": round(result["seconds"] or 0.0, 2)}
            metadata["is_reused"] = result.get("is_reused", False)
            metadata |= {"events_computed": len(result["events"])} if "events" in result else {}
            if node["config"]["materialized"] != "view":
                [metadata["dagster/row_count"]] = column(connection, f"select count(*) from {node['name']}")
            if not node["columns"]:  # a described model has its columns in its definition
                found = connection.execute(f"describe {node['name']}").fetchall()
                metadata |= column_schema((name, data_type.lower(), None) for name, data_type, *_ in found)
            if node["config"].get("contract", {}).get("enforced"):
                metadata["preview"] = preview(connection, f"from {node['name']}")
            yield dg.MaterializeResult(asset_key=key, metadata=metadata)
