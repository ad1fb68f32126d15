"""What dagster-dbt derives from dbt's manifest."""

from collections.abc import Mapping
from typing import Any

from dagster_dbt import DagsterDbtTranslator, DagsterDbtTranslatorSettings, build_dbt_asset_specs

from dagster_project.core.project import DBT_DIR
from dagster_project.defs.assets.metadata import code_link
from dagster_project.warehouse.dbt import manifest, ucap_nodes

_LIVE_OBJECTS = ("dagster_dbt/manifest", "dagster_dbt/dagster_dbt_translator")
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


def derive_specs() -> list[dict[str, Any]]:
    """The arguments of each AssetSpec. They hold nothing of dagster-dbt's own, so that they load without it."""
    settings = DagsterDbtTranslatorSettings(
        enable_asset_checks=False, enable_duplicate_source_asset_keys=True, enable_source_metadata=False
    )
    return [
        {
            "key": spec.key.path,
            "deps": [dep.asset_key.path for dep in spec.deps],
            "description": spec.description,
            "group_name": spec.group_name,
            "code_version": spec.code_version,
            "skippable": spec.metadata["dagster_dbt/unique_id"] not in ucap_nodes(),
            "metadata": {name: value for name, value in spec.metadata.items() if name not in _LIVE_OBJECTS},
        }
        for spec in build_dbt_asset_specs(manifest=manifest(), dagster_dbt_translator=Translator(settings))
    ]
