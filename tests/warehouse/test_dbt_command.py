"""`ucap dbt`, and through it every dbt unit test."""

import json
import re
from pathlib import Path

import pytest
from support.command import ucap
from support.scenario import Scenario, hours

from dagster_project.warehouse.dbt_project import manifest
from dagster_project.warehouse.dbt_results import dbt_results
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import connect


def contents(home):
    files = (path for folder in ("store", "published", "work/builds") for path in (home / folder).rglob("*"))
    return {path: path.read_bytes() for path in files if path.is_file()}


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    scenario = Scenario(tmp_path_factory.mktemp("dbt") / "a home")
    scenario.enroll("R", "2021-06", acl_kw=500)
    scenario.meter("R", hours("2020-07-20 13:00", 2), [1200, 34])
    scenario.build("2021-06-01 00:00").connection.close()
    scenario.home.write("published/2021-06/ucap.csv", b"as published")
    return scenario


@pytest.fixture
def dbt(scenario):
    """Whatever a test runs, the store, the publications and the build must stay as they were."""
    before = contents(scenario.folder)
    yield lambda *arguments, status=0: ucap("dbt", "--home", scenario.folder, "--", *arguments, status=status)
    assert contents(scenario.folder) == before
    assert not list((scenario.folder / "work/scratch").iterdir())


def test_every_unit_test_passes_and_at_least_twenty_models_have_one(dbt):
    unit_tests = manifest()["unit_tests"].values()
    assert len({test["model"] for test in unit_tests}) >= 20
    assert all(re.search("Tariff|Manual|training|[Aa]ssumption", test["description"]) for test in unit_tests)
    assert f"PASS={len(unit_tests)} WARN=0 ERROR=0 SKIP=0" in dbt("test", "--select", "test_type:unit").stdout


def test_an_ordinary_build_runs_no_unit_test(scenario):
    assert dbt_results(require_build(scenario.home, "built")).keys().isdisjoint(manifest()["unit_tests"])


def test_seeds_python_models_and_sql_models_build(dbt):
    printed = dbt("build", "--select", "zones milestones stg_meter", "--exclude-resource-type", "test").stdout
    assert "PASS=3 " in printed


def test_the_meter_can_be_read(dbt):
    query = "select sum(kw) as kw from {{ ref('stg_meter') }}"
    assert json.loads(dbt("show", "--inline", query, "--quiet", "--output", "json").stdout)["show"] == [{"kw": 1234}]


def test_sql_cannot_overwrite_a_file_of_the_store(dbt, scenario):
    part = next((scenario.folder / "store/rows").rglob("*.parquet"))
    copy = f"copy (select 1) to '{part}' (use_tmp_file false)"
    assert "Permission Error" in dbt("show", "--inline-direct", copy, status=2).stdout


def test_a_failing_data_test_fails_the_command(dbt, scenario):
    test = next(node for node in manifest()["nodes"].values() if node.get("attached_node") == "model.ucap.acl")
    assert test["config"]["severity"] == "warn"
    # An unmodified build passes its tests, so this one is given a build whose rows are doubled.
    warehouse = require_build(scenario.home, "built").warehouse
    original = warehouse.read_bytes()
    try:
        with connect(warehouse) as connection:
            connection.execute("insert into acl from acl")
        assert " FAIL " in dbt("test", "--select", "acl,test_type:data", status=1).stdout
    finally:
        warehouse.write_bytes(original)


def test_the_docs_outlive_the_copy(dbt, scenario):
    page = Path(dbt("docs", "generate", "--no-compile").stderr.split("Written to ")[1].strip())
    assert page.is_relative_to(scenario.folder / "work")
    assert "cmd_printed_example" in page.read_text("utf-8")


@pytest.mark.parametrize(
    "arguments",
    ["clean", "docs serve", "ls --target-path=store", "ls --log-path store", "ls --profiles-dir .", "ls -qr timing"],
)
def test_what_could_write_elsewhere_is_refused(dbt, scenario, monkeypatch, arguments):
    monkeypatch.chdir(scenario.folder)
    assert dbt(*arguments.split(), status=2).stderr.startswith("ucap: ")


def test_no_model_depends_on_the_moment_at_which_it_is_compiled():
    """A build is a function of the store, the code and the as-of time, and a quote runs its SQL again."""
    own = [node for part in ("nodes", "macros") for node in manifest()[part].values() if node["package_name"] == "ucap"]
    moving = r"\b(run_query|statement\(|adapter\.|var\(|env_var|run_started_at|invocation_id|modules\.|is_incremental)"
    for node in (node for node in own if node["path"] != "macros/materializations.sql"):
        jinja = re.findall(r"\{[{%].*?[%}]\}", node.get("raw_code") or node.get("macro_sql") or "", re.DOTALL)
        config = node.get("config", {})
        assert not re.search(moving, " ".join(jinja)), node["name"]
        assert (config.get("pre-hook", []), config.get("post-hook", [])) == ([], []), node["name"]
        assert config.get("materialized", "table") in ("table", "view", "ephemeral", "seed", "test"), node["name"]
