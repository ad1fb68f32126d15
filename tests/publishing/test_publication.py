"""One home, taken through a hold, decisions, a restatement and a refused file. The steps build on each other."""

import gzip
import hashlib
import json
import shutil

import dagster as dg
import openpyxl
import pyarrow.parquet as pq
import pytest
from support.command import exported, read_csv, ucap
from support.small_home import AS_OF, PEAK_HOURS, small_home, tree

from dagster_project.core.errors import UcapError
from dagster_project.core.times import parse_time
from dagster_project.definitions import defs
from dagster_project.defs import launch
from dagster_project.defs.assets.deadlines import ucap_publication
from dagster_project.defs.failures import problem_of
from dagster_project.defs.resources import Pipeline
from dagster_project.gate.checks import all_checks
from dagster_project.gate.gating import run_gate
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.operations.run_history import dagster_home
from dagster_project.publishing.after_gate import complete_build
from dagster_project.publishing.publisher import Publisher
from dagster_project.store.objects import object_name
from dagster_project.store.publications import Publications
from dagster_project.warehouse.building import finish
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import connect

WHO = ("--by", "Operations desk", "--reason", "Checked with the utility")


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    scenario = small_home(tmp_path_factory.mktemp("a home's folder"))
    scenario.write()
    scenario.first_run = ucap("run", "--home", scenario.folder, "--as-of", AS_OF, status=3)
    return scenario


def offers(scenario, version):
    rows = read_csv((scenario.folder / "published" / version / "ucap.csv").read_text())
    return {row["aggregation_id"]: float(row["offer_mw"]) for row in rows}


def manifest(scenario, version):
    return json.loads((scenario.folder / "published" / version / "manifest.json").read_text())


def publish_alone(scenario, month):
    """What someone does who materializes the publication asset by itself in the UI."""
    with dg.DagsterInstance.from_config(str(dagster_home(scenario.home))) as instance:
        resources = {"pipeline": Pipeline(home=str(scenario.folder))}
        dg.materialize([ucap_publication], partition_key=month, resources=resources, instance=instance)


def gate_and_publish(scenario, build):
    run_gate(build, Publications(scenario.home).versions)
    publisher = Publisher(scenario.home, build)
    with build.connect() as connection:
        return {month: publisher.publish(connection, month) for month in ("2021-05", "2021-06", "2021-07")}


def test_a_held_aggregation_is_absent_and_the_others_are_published(scenario):
    assert offers(scenario, "2021-05/v1") == {"GOOD": 0.6}  # (500 + 200) x 0.9 = 630 kW
    assert offers(scenario, "2021-06/v1") == {"GOOD": 0.4}  # `moving` is pending: 500 x 0.9 = 450 kW
    assert sorted(path.name for path in (scenario.folder / "published").iterdir()) == ["2021-05", "2021-06"]
    assert "HELD" not in (scenario.folder / "published/2021-06/v1/resource_ucap.csv").read_text()
    assert "Held: aggregation HELD, 2021-05 to 2021-10. Peak-hour readings" in scenario.first_run.stderr
    assert "Ask TO for account account-HELD: 2020-07-06 HB 13" in scenario.first_run.stderr


def test_the_manifest_has_the_hash_of_every_input_and_output(scenario):
    body = manifest(scenario, "2021-06/v1")
    folder = scenario.folder / "published/2021-06/v1"

    def sha256(path):
        return hashlib.sha256(path.read_bytes()).hexdigest()

    assert body["outputs"] == {path.name: sha256(path) for path in folder.iterdir() if path.name != "manifest.json"}
    assert {row["name"]: row["sha256"] for row in body["inputs"]} == {
        name: sha256(scenario.folder / "inbox" / name) for name in scenario.files
    }
    assert (body["as_of"], body["gate"]["held"]) == ("2021-05-10T13:00:00+00:00", ["HELD"])
    assert body["previous_sha256"] == sha256(scenario.folder / "published/2021-05/v1/manifest.json")


def test_dagster_has_the_deadlines_that_closed_and_the_failed_check(scenario):
    with dg.DagsterInstance.from_config(str(dagster_home(scenario.home))) as instance:
        done = {
            name: instance.get_materialized_partitions(dg.AssetKey(name))
            for name in ("peak_hour_posting", "enrollment_close", "aggregation_management", "ucap_publication")
        }
        key = dg.AssetCheckKey(dg.AssetKey("acl"), "peak_reading_missing")
        check = instance.get_latest_asset_check_evaluation_record(key).evaluation
    assert done == {
        "peak_hour_posting": {"Summer 2021"},
        "enrollment_close": {"2021-05", "2021-06"},
        "aggregation_management": {"2021-05"},
        "ucap_publication": {"2021-05", "2021-06"},
    }
    assert (check.passed, check.severity) == (False, dg.AssetCheckSeverity.ERROR)
    record = read_csv((scenario.folder / "deadlines/enrollment_close/2021-06.csv").read_text())
    assert {row["resource_id"]: row["status"] for row in record} == {
        "GOOD": "accepted",
        "HELD": "accepted",
        "moving": "pending",
    }


def test_each_asset_was_made_by_its_own_step_and_the_calendar_by_partition(scenario):
    graph, made = defs.resolve_asset_graph(), set()
    with dg.DagsterInstance.from_config(str(dagster_home(scenario.home))) as instance:
        for run in instance.get_runs():
            for entry in instance.all_logs(run.run_id, dg.DagsterEventType.ASSET_MATERIALIZATION):
                asset = graph.get(entry.dagster_event.asset_key)
                assert entry.step_key.partition(".")[0] == asset.assets_def.node_def.name
                assert (entry.dagster_event.partition is not None) == asset.is_partitioned
                assert ("dagster/asset_partition_range_start" in run.tags) == asset.is_partitioned
                made.add(asset.key.to_user_string())
    assert {"inbox/meter", "acl", "gate", "ucap_publication", "enrollment_close", "todo", "todo_workbook"} <= made


def test_dagster_shows_that_the_next_month_is_held_and_each_next_date(scenario):
    with dg.DagsterInstance.from_config(str(dagster_home(scenario.home))) as instance:
        [draft] = instance.get_runs(dg.RunsFilter(job_name="next_draft"))
        said = problem_of(instance, draft.run_id)
        [observed] = instance.fetch_observations(dg.AssetKey("certification"), limit=1).records
    assert (draft.is_failure, "HELD for 2021-06, 2021-07." in said, "peak_reading_missing" in said) == (
        True,
        True,
        True,
    )
    assert observed.asset_observation.metadata["next"].value == "2021-06"


def test_a_version_keeps_the_validation_results_of_every_check(scenario):
    sha256 = manifest(scenario, "2021-06/v1")["gate"]["validations_sha256"]
    suites = json.loads(gzip.decompress(scenario.home.read(object_name("outputs", sha256))))
    results = [(each["expectation_config"]["meta"]["code"], each["success"]) for s in suites for each in s["results"]]
    assert {code for code, _ in results} == {check.code for check in all_checks()}
    assert {("peak_reading_missing", False), ("ucap_above_icap", True)} <= set(results)


def test_a_second_run_changes_nothing(scenario):
    before = tree(scenario.folder, "store", "published", "deadlines", "inbox")
    quick = ucap("run", "--home", scenario.folder, "--as-of", "2021-05-10 09:30", status=3)
    assert "Nothing is new" in quick.stderr
    launch.run(scenario.home, parse_time("2021-05-10 09:30"), force=True)
    assert require_build(scenario.home).as_of == parse_time("2021-05-10 09:30")
    assert tree(scenario.folder, "store", "published", "deadlines", "inbox") == before


def test_export_writes_excel_and_parquet(scenario, tmp_path):
    for name in ("acl.xlsx", "acl.parquet"):
        ucap("export", "acl", "--home", scenario.folder, "--output", tmp_path / name)
    sheet = list(openpyxl.load_workbook(tmp_path / "acl.xlsx").active.values)
    assert sheet[1][:3] == ("2021-05", "GOOD", 1295)
    assert pq.read_table(tmp_path / "acl.parquet").num_rows == len(sheet) - 1 == 3 * 6
    assert "Did you mean acl_hours?" in ucap("export", "acl_hour", "--home", scenario.folder, status=2).stderr


def test_a_build_that_changed_after_the_gate_is_not_published(scenario, tmp_path):
    copy = Build(shutil.copytree(require_build(scenario.home).folder, tmp_path / "copy"))
    with connect(copy.warehouse) as connection:
        connection.execute("update aggregation_ucap set offer_mw = 99")
    with pytest.raises(UcapError, match="changed since it went through the gate"):
        Publisher(scenario.home, copy)


def test_decisions_are_checked_against_the_last_run(scenario):
    home = ("--home", scenario.folder)
    findings = {row["code"]: row["finding_id"] for row in exported(scenario.folder, "findings")}
    assert "is a warning" in ucap("waive", findings["resource_pending"], *WHO, *home, status=2).stderr
    assert "no finding" in ucap("waive", "f0", *WHO, *home, status=2).stderr
    assert "not waiting" in ucap("approve", "GOOD", *WHO, *home, status=2).stderr
    assert "Nothing has changed" in ucap("restate", "2021-05", *WHO, *home, status=2).stderr
    assert "--by" in ucap("approve", "moving", "--reason", "x", *home, status=2).stderr
    ucap("waive", findings["peak_reading_missing"], *WHO, *home)
    assert "from 2021-06 (account_number changed from old to new)" in ucap("approve", "moving", *WHO, *home).stderr
    assert "from 2021-08" in ucap("deny", "moving", "--month", "2021-08", *WHO, *home).stderr


def test_publication_alone_cannot_skip_the_gate(scenario):
    before = tree(scenario.folder, "published")
    with pytest.raises(UcapError, match="have changed since the last build"):
        publish_alone(scenario, "2021-06")
    scenario.build("2021-05-11 09:00")
    with pytest.raises(UcapError, match="has not been through the gate"):
        publish_alone(scenario, "2021-06")
    assert tree(scenario.folder, "published") == before


def test_a_waiver_makes_a_new_version_unless_the_month_is_certified(scenario):
    before = tree(scenario.folder, "published")
    run_gate(require_build(scenario.home, "built"), Publications(scenario.home).versions)
    publish_alone(scenario, "2021-06")
    with pytest.raises(UcapError, match="certification has closed"):
        publish_alone(scenario, "2021-05")
    with pytest.raises(UcapError, match="not due"):
        publish_alone(scenario, "2021-07")
    assert offers(scenario, "2021-06/v2") == {"GOOD": 0.6, "HELD": 0.4}
    [waiver] = manifest(scenario, "2021-06/v2")["waivers"]
    assert (waiver["subject"], waiver["observed"], waiver["waived_by"]) == ("HELD", "1", "Operations desk")
    assert before.items() <= tree(scenario.folder, "published").items()


def test_a_change_after_certification_waits_for_a_restatement(scenario):
    finish(complete_build(scenario.home, require_build(scenario.home, "built")))
    changed = [row["month"] for row in exported(scenario.folder, "findings") if "certification" in row["code"]]
    assert changed == ["2021-05"]
    assert not (scenario.folder / "published/2021-05/v2").exists()
    ucap("restate", "2021-05", *WHO, "--home", scenario.folder)
    assert gate_and_publish(scenario, scenario.build("2021-05-11 11:00").build)["2021-05"].is_new
    assert offers(scenario, "2021-05/v2") == {"GOOD": 0.6, "HELD": 0.4}
    assert manifest(scenario, "2021-05/v2")["restated_by"]["by"] == "Operations desk"


def test_a_refused_file_holds_every_month_and_a_waiver_lapses_when_the_value_changes(scenario):
    scenario.files["meter/rows.csv"].pop()  # a second of HELD's peak hours
    scenario.add("meter", resource_id="GOOD", channel="generator", interval_start=PEAK_HOURS[0], kw=0)
    scenario.add("strike_prices", "july.csv", colour="green")
    scenario.write()
    entries = {entry.name: entry for entry in take_in(scenario.home, parse_time("2021-06-07 09:00"))}
    assert entries["meter/rows.csv"].status == "loaded"
    assert entries["strike_prices/july.csv"].status == "refused"
    build = scenario.build("2021-06-07 09:00").build
    outcomes = gate_and_publish(scenario, build)
    assert {outcome.why_not for outcome in outcomes.values()} == {"every month is held: file_refused"}
    assert not (scenario.folder / "published/2021-07").exists()
    query = "select distinct observed, waived_by from findings where code = 'peak_reading_missing'"
    assert build.connect().execute(query).fetchall() == [("2", None)]
