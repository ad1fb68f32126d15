"""dbt's tests of the result tables: each table has one, they catch a broken row, and money never reaches UCAP's."""

import re

from support.command import ucap
from support.small_home import AS_OF, small_home

from dagster_project.warehouse.dbt_project import manifest, ucap_nodes
from dagster_project.warehouse.sql import connect

UCAP_TABLES = {
    *("calendar", "peak_hours", "acl", "verified_acl", "resource_factors", "rip_factors", "resource_ucap"),
    "aggregation_ucap",
}
MONEY_TABLES = {"cbl", "energy_payments", "capacity_payments", "shortfalls"}


def tables_by_test():
    return {
        name: node["attached_node"].removeprefix("model.ucap.")
        for name, node in manifest()["nodes"].items()
        if node.get("test_metadata", {}).get("name") in ("not_null", "relationships", "accepted_values")
    }


def test_every_result_table_is_tested_and_only_ucaps_tests_can_hold_it():
    tested = tables_by_test()
    can_hold = {table for name, table in tested.items() if name in ucap_nodes()}
    cannot_hold = {table for name, table in tested.items() if name not in ucap_nodes()}
    assert can_hold >= UCAP_TABLES
    assert cannot_hold >= MONEY_TABLES
    assert not can_hold & cannot_hold


def test_a_null_an_unknown_word_and_a_member_with_no_offer_are_each_caught(tmp_path):
    results = small_home(tmp_path).build(AS_OF)
    results.connection.close()
    with connect(results.build.warehouse) as warehouse:
        warehouse.execute("""
            update aggregation_ucap set rip = null where aggregation_id = 'GOOD';
            update acl set status = 'enrolled' where resource_id = 'GOOD';
            delete from aggregation_ucap where aggregation_id = 'HELD'""")
    selection = [f"{table},test_type:data" for table in ("acl", "aggregation_ucap")]
    printed = ucap("dbt", "--home", tmp_path, "--", "test", "--select", *selection, status=1).stdout
    assert {name.split("__")[0] for name in re.findall(r" FAIL \d+ (\w+)", printed)} == {
        "not_null_aggregation_ucap_rip",
        "accepted_values_acl_status",
        "relationships_resource_ucap_aggregation_id",
    }
