"""What users export is described, and Dagster shows each asset's code and columns."""

import re
import runpy
from dataclasses import fields
from pathlib import Path

import dagster as dg
import pytest
from support.command import REPOSITORY
from support.scenario import Results
from support.short_run import run_through
from support.small_home import AS_OF, small_home

from dagster_project.definitions import defs
from dagster_project.domain.kinds import KINDS
from dagster_project.gate.findings import Finding
from dagster_project.publishing.contents import month_queries
from dagster_project.publishing.workbooks import RESPONSES, STATEMENTS
from dagster_project.warehouse.dbt_project import manifest

TABLES = {
    node["name"]: node
    for node in manifest()["nodes"].values()
    if node["config"]["materialized"] in ("table", "view", "seed")
}
SOURCES = {f"inputs.{source['name']}": source for source in manifest()["sources"].values()}
FOR_AUDITORS = {"acl_hours", "cbl_days", "cbl_hours", "performance_hours", "aggregation_factor_hours"}


def exported():
    """Result tables, those in a version or a workbook, and those that any text tells users to export."""
    patterns = ("README.md", "docs/**/*.md", "expectations/**/*.yml", "dbt/models/**/*.sql", "dagster_project/**/*.py")
    text = " ".join(path.read_text(encoding="utf-8") for pattern in patterns for path in REPOSITORY.glob(pattern))
    sheets = " ".join([*RESPONSES.sheets.values(), *STATEMENTS.sheets.values()])
    return TABLES.keys() & {
        *FOR_AUDITORS,
        *(name for name, node in TABLES.items() if node["config"]["contract"]["enforced"]),
        *month_queries("2021-05", []),
        *re.findall(r"(?:from|join) (\w+)", sheets),
        *re.findall(r"ucap\s+export\s+(\w+)", text),
    }


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    scenario = small_home(tmp_path_factory.mktemp("home"))
    run_through(scenario.home, build := scenario.build(AS_OF).build)
    return Results(build)


@pytest.fixture(scope="module")
def graph():
    return defs.resolve_asset_graph()


def columns_of(built, table):
    found = built.connection.execute(f"describe {table}").fetchall()
    return {row[0]: row[1].lower().replace("timestamp with time zone", "timestamptz") for row in found}


def test_every_source_and_exported_table_describes_its_columns():
    assert {"acl", "calls", "events", "offer_gaps", "rule_values", "rules_in_force"} <= exported()
    nodes = SOURCES | {name: TABLES[name] for name in exported()}
    assert [name for name, node in nodes.items() if not node["description"] or not node["columns"]] == []
    assert [
        (name, c) for name, node in nodes.items() for c, it in node["columns"].items() if not it["description"]
    ] == []


def test_the_described_columns_are_those_that_are_built(built):
    for name, node in (TABLES | SOURCES).items():
        if node["columns"] and (node["fqn"][1] != "market" or node.get("source_name") == "inbox"):
            table = f"inputs.{node['identifier']}" if name in SOURCES else name
            assert {c["name"]: c["data_type"] for c in node["columns"].values()} == columns_of(built, table), name


def test_the_markets_described_tables_have_contracts_which_hold_their_columns():
    described = [node for node in TABLES.values() if node["columns"] and node["fqn"][1] == "market"]
    assert [node["name"] for node in described if not node["config"]["contract"]["enforced"]] == []


def test_the_reference_describes_every_column_of_findings():
    described = runpy.run_path(str(REPOSITORY / "docs" / "generate.py"))["FINDINGS"]
    assert {name for names, _ in described for name in names.split(", ")} == {field.name for field in fields(Finding)}


def test_exposures_name_what_users_get_and_are_not_assets(graph):
    reads = {
        exposure["name"]: {node.split(".")[-1] for node in exposure["depends_on"]["nodes"]}
        for exposure in manifest()["exposures"].values()
    }
    assert reads["ucap_offer"] == month_queries("2021-05", []).keys() - {"findings"}
    assert reads["monthly_statements"] == set(STATEMENTS.reads)
    assert {"aggregation_ucap", "statements"} <= reads["audit_report"]
    assert not reads.keys() & {key.to_user_string() for key in graph.get_all_asset_keys()}


def test_every_asset_links_to_its_code(graph):
    first = {}
    for asset in graph.asset_nodes:
        paths = [Path(link.file_path) for link in asset.metadata["dagster/code_references"].code_references]
        assert all(path.is_file() for path in paths), asset.key
        first[asset.key.to_user_string()] = paths[0]
    assert [name for name in TABLES if first[name].stem != name] == []
    some = [first[key].name for key in ("inbox/meter", "inbox/suppliers", "gate", "ucap_publication")]
    assert some == ["_inbox_sources.yml", "_inbox_sources.yml", "gate.py", "deadlines.py"]


def test_inputs_and_exported_tables_show_described_columns_before_any_run(graph):
    for key in [*(["inbox", kind] for kind in KINDS), ["store", "files"], ["store", "decisions"], *exported()]:
        columns = graph.get(dg.AssetKey(key)).metadata["dagster/column_schema"].columns
        assert columns, key
        assert all(column.description and "{{" not in column.description for column in columns), key
