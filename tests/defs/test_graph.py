"""The asset graph is what runs: its edges are the flows of data, and no others."""

import re

import dagster as dg
import pytest
from support.command import REPOSITORY

from dagster_project.definitions import defs
from dagster_project.gate.checks import all_checks
from dagster_project.publishing.contents import month_queries
from dagster_project.warehouse.dbt_project import after_gate, manifest, ucap_nodes

GRAPH = defs.resolve_asset_graph()
NODES = manifest()["nodes"]
MODELS = {name: node for name, node in NODES.items() if node["config"]["materialized"] in ("table", "view", "seed")}


def parents(name):
    return {key.to_user_string() for key in GRAPH.get(dg.AssetKey.from_user_string(name)).parent_keys}


def ancestors(name, stop_at=()):
    """Dagster's own `upstream` leaves out what cannot be materialized, and so would hide a broken link."""
    found, ahead = set(), [name]
    while ahead:
        new = parents(ahead.pop()) - found
        found |= new
        ahead += new - {*stop_at}
    return found


def read_by(unique_id):
    """What dbt says that a model reads, through the ephemeral models, which have no table."""
    for parent in manifest()["parent_map"][unique_id]:
        if source := manifest()["sources"].get(parent):
            named = source["config"].get("meta", {}).get("dagster", {}).get("asset_key")
            yield "/".join(named or [source["source_name"], source["name"]])
        else:
            yield from [NODES[parent]["name"]] if parent in MODELS else read_by(parent)


def test_every_model_has_the_edges_that_dbt_gives_it_and_no_others():
    assert len(MODELS) > 150
    assert {n["name"]: parents(n["name"]) for n in MODELS.values()} == {
        node["name"]: {*read_by(name)} for name, node in MODELS.items()
    }
    assert {"gate", "filings/changed_filings"} <= parents("todo")
    assert {"gate", "published/versions"} <= parents("todo_offers")


def test_no_model_reads_a_table_that_dbt_does_not_know_of():
    own = [node for part in ("nodes", "macros") for node in manifest()[part].values() if node["package_name"] == "ucap"]
    hidden = re.compile(r"\b(query|read_parquet|read_json|read_csv)\(|\b(from|join) inputs\.")
    assert [node["name"] for node in own if hidden.search(node.get("raw_code") or node.get("macro_sql") or "")] == []


def test_the_gate_and_publication_have_an_edge_from_each_table_that_they_read():
    names = {node["name"] for node in MODELS.values()}
    assert {check.table for check in all_checks()} & names <= parents("gate")
    assert parents("ucap_publication") & names == month_queries("", []).keys() - {"findings"} | {"auction_months"}
    assert parents("enrollment_close") == {"auction_months", "calendar", "enrollment_close_records"}


def test_lineage_runs_unbroken_from_the_inputs_to_publication():
    upstream = ancestors("ucap_publication")
    roots = {name for name in upstream if not parents(name)}
    assert {"inbox/meter", "inbox/enrollments", "inbox/zone_load", "inbox/events", "store/decisions"} <= roots
    assert {root for root in roots if not root.startswith(("inbox/", "store/"))} == {"zones", "rule_values"}
    assert [name for name in upstream if not GRAPH.get(dg.AssetKey.from_user_string(name)).is_materializable] == []


def test_money_reaches_publication_only_as_the_gates_warnings():
    after_ucap = {node["name"] for name, node in MODELS.items() if name not in ucap_nodes()}
    assert {"cbl_days", "energy_payments", "statements", "readiness", "spot_results"} <= after_ucap
    for name in ("ucap_publication", "enrollment_close", "response_deadline", "verification_window"):
        assert ancestors(name, stop_at=["gate"]) & after_ucap == set()
    assert after_gate().nodes.isdisjoint(ucap_nodes())


@pytest.mark.parametrize("model", ["acl", "todo", "spot_results"])
def test_part_of_a_dbt_selection_is_not_offered(model):
    assert not defs.resolve_assets_def(model).can_subset
    assert len(GRAPH.get(dg.AssetKey(model)).execution_set_asset_keys) > 5


def test_the_calendar_view_has_eight_assets():
    assert {asset.key.to_user_string() for asset in GRAPH.asset_nodes if asset.group_name == "deadlines"} == {
        *("peak_hour_posting", "enrollment_close", "aggregation_management", "gate", "ucap_publication"),
        *("response_deadline", "verification_window", "draft_offer"),
    }


def test_every_private_dagster_module_in_use_has_its_reason_in_the_architecture():
    code = " ".join(path.read_text("utf-8") for path in REPOSITORY.glob("dagster_project/**/*.py"))
    private = set(re.findall(r"\bdagster\w*\._[\w.]+", code))
    assert private == set(
        re.findall(r"`(dagster\w*\._[\w.]+)`", (REPOSITORY / "docs/development.md").read_text("utf-8"))
    )
