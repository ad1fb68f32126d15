"""Backfills, as Dagster launches them under a single-run policy: one run, tagged with a range of partitions."""

import re
import shutil

import dagster as dg
import pytest
from support.command import read_csv
from support.scenario import Scenario
from support.short_run import run_through

from dagster_project.definitions import defs
from dagster_project.defs.assets.calendar_view import draft_offer
from dagster_project.defs.assets.deadlines import PARTITIONS
from dagster_project.defs.resources import Pipeline
from dagster_project.defs.wiring import definitions
from dagster_project.operations.outlook import outlook_of
from dagster_project.store.home import Home
from dagster_project.warehouse.pointers import require_build

AS_OF = "2021-06-10 09:00"  # July's enrollment has closed, and August's has not.
DECLARED_KW = {"2021-05": 1000, "2021-06": 900, "2021-07": 800, "2021-08": 700, "2021-09": 600}
OFFERS_MW = {"2021-05": 0.9, "2021-06": 0.8, "2021-07": 0.7}  # x 0.9 is 900, 810 and 720 kW, rounded down to 100


@pytest.fixture(scope="module")
def gated(tmp_path_factory):
    scenario = Scenario(tmp_path_factory.mktemp("backfill"))
    scenario.post_program_factor("Summer 2021")
    for month, kw in DECLARED_KW.items():
        scenario.enroll("A", month, acl_kw=2000, subscribed_load_kw=kw)
    scenario.add("strike_prices", aggregation_id="A", month="2021-05", price=500)
    run_through(scenario.home, scenario.build(AS_OF).build, publish=False)
    return scenario


@pytest.fixture
def folder(gated, tmp_path):
    return shutil.copytree(gated.folder, tmp_path / "home")


@pytest.fixture
def instance():
    with dg.DagsterInstance.ephemeral() as instance:
        instance.add_dynamic_partitions(PARTITIONS["month"].name, list(DECLARED_KW))
        yield instance


def backfill(instance, folder, asset, first, last):
    """The partitions that the run made, each with its metadata, and its error if it failed."""
    key = dg.AssetKey(asset)
    assert defs.resolve_assets_def(key).backfill_policy == dg.BackfillPolicy.single_run()
    result = defs.resolve_implicit_global_asset_job_def().execute_in_process(
        {"resources": {"pipeline": {"config": {"home": str(folder)}}}},
        instance,
        asset_selection=[key],
        tags={"dagster/asset_partition_range_start": first, "dagster/asset_partition_range_end": last},
        raise_on_error=False,
    )
    records = instance.fetch_materializations(key, limit=100).records
    made = {
        record.partition_key: {name: entry.value for name, entry in record.asset_materialization.metadata.items()}
        for record in records
        if record.run_id == result.run_id
    }
    return made, None if result.success else result.failure_data_for_node(asset).error.cause.message


def published(folder):
    return {
        path.parent.relative_to(folder / "published").as_posix(): float(row["offer_mw"])
        for path in folder.glob("published/*/*/ucap.csv")
        for row in read_csv(path.read_text())
    }


def recorded(folder):
    paths = folder.glob("deadlines/enrollment_close/*.csv")
    return {path.stem: [float(row["declared_kw"]) for row in read_csv(path.read_text())] for path in paths}


def test_one_run_publishes_each_month_of_its_range_and_no_other(instance, folder):
    made, error = backfill(instance, folder, "ucap_publication", "2021-05", "2021-06")
    assert error is None
    assert {month: metadata["offer_mw"] for month, metadata in made.items()} == {"2021-05": 0.9, "2021-06": 0.8}
    assert published(folder) == {"2021-05/v1": 0.9, "2021-06/v1": 0.8}


def test_overlapping_backfills_make_no_second_version(instance, folder):
    backfill(instance, folder, "ucap_publication", "2021-05", "2021-06")
    made, error = backfill(instance, folder, "ucap_publication", "2021-05", "2021-07")
    assert error is None
    assert {month: metadata["version"] for month, metadata in made.items()} == dict.fromkeys(OFFERS_MW, 1)
    assert published(folder) == {f"{month}/v1": mw for month, mw in OFFERS_MW.items()}


def test_months_that_are_not_due_fail_the_run_and_the_others_are_published(instance, folder):
    made, error = backfill(instance, folder, "ucap_publication", "2021-05", "2021-09")
    assert [month for month in DECLARED_KW if f"{month} was not published: it is not due" in error] == [
        "2021-08",
        "2021-09",
    ]
    assert {month: metadata["offer_mw"] for month, metadata in made.items()} == OFFERS_MW
    assert instance.get_materialized_partitions(dg.AssetKey("ucap_publication")) == set(OFFERS_MW)
    assert published(folder) == {f"{month}/v1": mw for month, mw in OFFERS_MW.items()}


def test_one_run_records_each_deadline_of_its_range_and_no_other(instance, folder):
    made, error = backfill(instance, folder, "enrollment_close", "2021-06", "2021-07")
    assert error is None
    assert {month: metadata["accepted_declared_mw"] for month, metadata in made.items()} == {
        "2021-06": 900 / 1000,
        "2021-07": 800 / 1000,
    }
    assert recorded(folder) == {"2021-06": [900], "2021-07": [800]}


def test_a_deadline_that_has_not_closed_fails_the_run_and_the_others_are_recorded(instance, folder):
    _, error = backfill(instance, folder, "enrollment_close", "2021-06", "2021-08")
    assert [month for month in DECLARED_KW if f"enrollment_close for {month} had not closed" in error] == ["2021-08"]
    assert instance.get_materialized_partitions(dg.AssetKey("enrollment_close")) == {"2021-06", "2021-07"}
    assert recorded(folder) == {"2021-06": [900], "2021-07": [800]}


def test_the_service_has_a_calendar_with_dates_and_the_draft_and_no_market_that_the_home_does_not_use(gated):
    graph, whole = definitions(outlook_of(gated.home)).resolve_asset_graph(), defs.resolve_asset_graph()
    left_out = {whole.get(key).group_name for key in whole.get_all_asset_keys() - graph.get_all_asset_keys()}
    assert left_out == {"market", "market_deadlines"}
    assert not left_out & graph.all_group_names
    assert re.match(r"Open until 2021-06-\d\d 17:00, for 2021-07", graph.get(dg.AssetKey("certification")).description)
    assert "2021-08: Draft 0.6 MW" in graph.get(dg.AssetKey("ucap_publication")).description  # 700 kW x 0.9
    assert "HELD" not in graph.get(dg.AssetKey("gate")).description


def test_the_draft_is_made_when_no_coming_month_is_held(instance, folder):
    result = dg.materialize([draft_offer], instance=instance, resources={"pipeline": Pipeline(home=str(folder))})
    [made] = result.asset_materializations_for_node("draft_offer")
    assert (made.metadata["month"].value, made.metadata["draft_offer_mw"].value) == ("2021-08", 0.6)  # 700 kW x 0.9


def test_the_to_do_list_alone_is_built_again_in_a_copy_and_publishes_nothing(instance, folder):
    before, job = require_build(Home(folder)), defs.resolve_job_def("ucap_pipeline")
    config = {"resources": {"pipeline": {"config": {"home": str(folder)}}}}
    with before.connect():  # as a reader would
        result = job.execute_in_process(config, instance, asset_selection=[*defs.resolve_assets_def("todo").keys])
    assert "todo" in {event.asset_key.to_user_string() for event in result.get_asset_materialization_events()}
    assert (require_build(Home(folder)) != before, published(folder)) == (True, {})
