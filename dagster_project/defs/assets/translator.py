"""What dagster-dbt derives from dbt's manifest."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import dagster as dg
from dagster_dbt import DagsterDbtTranslator, DagsterDbtTranslatorSettings, build_dbt_asset_specs

from dagster_project.core.project import DBT_DIR
from dagster_project.defs.assets.metadata import code_link, column_schema
from dagster_project.warehouse.dbt_project import Selection, manifest, ucap_nodes

# A status depends on the ACL and the ACL on the status, so as two groups those would make a loop.
_GROUPS = {"staging": "inputs", "cbl": "baselines", "enrollment": "enrollment_and_acl", "acl": "enrollment_and_acl"}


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


# dbt's tests reach Dagster through the gate's check `dbt_test_failed`, which says what they hold.
TRANSLATOR = Translator(
    DagsterDbtTranslatorSettings(
        enable_asset_checks=False, enable_duplicate_source_asset_keys=True, enable_source_metadata=False
    )
)


@cache
def _model_specs() -> dict[str, dg.AssetSpec]:
    specs = build_dbt_asset_specs(manifest=manifest(), dagster_dbt_translator=TRANSLATOR)
    return {spec.metadata["dagster_dbt/unique_id"]: spec for spec in specs}


def specs_of(selection: Selection) -> list[dg.AssetSpec]:
    """A step may leave out a model after UCAP, since its failure must not stop the run."""
    chosen = sorted(selection.nodes & _model_specs().keys())
    return [_model_specs()[name].replace_attributes(skippable=name not in ucap_nodes()) for name in chosen]


def source_spec(key: list[str], source_id: str, deps: list[str], group: str, path: str) -> dg.AssetSpec:
    """For the step that fills one of dbt's sources."""
    source = manifest()["sources"][f"source.ucap.{source_id}"]
    columns = column_schema((c["name"], c["data_type"], c["description"]) for c in source["columns"].values())
    return dg.AssetSpec(
        key,
        deps=map(dg.AssetKey.from_user_string, deps),
        description=source["description"],
        group_name=group,
        metadata=columns | code_link(path),
    )
