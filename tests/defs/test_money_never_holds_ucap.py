"""One home, run by a copy of the product whose later models can be made to crash. The steps build on each other."""

import json
import os
import shutil
from types import SimpleNamespace

import dagster as dg
import openpyxl
import pytest
from support.browser import needs_chromium, opened
from support.command import REPOSITORY, read_csv, ucap
from support.servers import web_server
from support.small_home import AS_OF, small_home

from dagster_project.defs.automation import failure_sensor
from dagster_project.operations.delivery import send_alerts
from dagster_project.operations.run_history import dagster_home

pytestmark = pytest.mark.slow
PIPELINE = dg.RunsFilter(job_name="ucap_pipeline")
STATEMENT = "statements/2021-05/RIP.xlsx"
FAILS_TO_COMPILE = """
{% if execute and run_query("select count(*) from inputs.files where name like '%uncompilable%'")[0][0] %}
    {{ exceptions.raise_compiler_error("not today") }}
{% endif %}
"""
KILLS_DBT = """
import os


def model(dbt, session):
    if os.path.exists({switch!r}):
        os._exit(9)
    return session.sql("select 1 as one")
"""


def breakable_copy(folder, switches):
    """A model fails for as long as `switches` has a file of its name, so the code's hash stays the same."""
    for part in ("dagster_project", "dbt", "expectations"):
        shutil.copytree(REPOSITORY / part, folder / part)
    for name in ("cbl_days", "localities"):
        [model] = folder.glob(f"dbt/models/*/{name}.sql")
        hook = f"select error('out of order') from glob('{switches / name}')"
        model.write_text(f'{{{{ config(pre_hook="{hook}") }}}}\n{model.read_text()}')
    model = folder / "dbt/models/acl/acl.sql"
    model.write_text(FAILS_TO_COMPILE + model.read_text())
    (folder / "dbt/models/settlement/fatal.py").write_text(KILLS_DBT.format(switch=str(switches / "fatal")))
    return os.environ | {"PYTHONPATH": str(folder), "XDG_CACHE_HOME": str(folder / "cache")}


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s, switches = small_home(tmp_path_factory.mktemp("home")), tmp_path_factory.mktemp("switches")
    s.add("sales", month="2021-05", aggregation_id="GOOD", auction="spot", mw=0.6)
    s.event("heat", "2021-05-05 13:00", "2021-05-05 17:00")
    s.write()
    (s.folder / "workbooks" / STATEMENT).parent.mkdir(parents=True)
    (s.folder / "workbooks" / STATEMENT).write_text("from an earlier run")
    environment, s.alerts = breakable_copy(tmp_path_factory.mktemp("product"), switches), []
    s.ucap = lambda *arguments, status=0: ucap(*arguments, "--home", s.folder, status=status, env=environment)

    def run_with(*broken, status=1):
        for switch in switches.iterdir():
            switch.unlink()
        for name in broken:
            (switches / name).touch()
        s.alerts.clear()
        done = s.ucap("run", "--as-of", AS_OF, status=status)
        assert "Traceback" not in done.stderr
        return SimpleNamespace(out=done.stdout, said=done.stderr, error=done.stderr.partition("ucap: ")[2])

    def answer(path, body):
        s.alerts.append(json.loads(body)["message"])
        return 200, b""

    with web_server(answer) as address:
        (s.folder / "ucap.toml").write_text(f'[alerts]\nurls = ["json://{address}/"]')
        s.run_with, s.first = run_with, run_with("cbl_days")
        yield s


def history(s):
    return dg.DagsterInstance.from_config(str(dagster_home(s.home)))


def test_offers_are_published_and_the_run_fails_and_alerts(s):
    [offer] = read_csv((s.folder / "published/2021-06/v1/ucap.csv").read_text())
    assert (offer["aggregation_id"], offer["offer_mw"]) == ("GOOD", "0.4")  # 500 kW x 0.9
    assert (s.folder / "deadlines/enrollment_close/2021-06.csv").exists()
    assert s.first.out.splitlines()[1].split() == list(offer.values())
    assert "Held: aggregation HELD" in s.first.said
    [alert] = s.alerts
    for message in (s.first.error, alert):
        assert all(words in message for words in ("UCAP was published", "in model cbl_days", "out of order"))


def test_dagster_has_a_failed_run_with_the_gates_checks(s):
    with history(s) as instance:
        [run] = instance.get_runs(PIPELINE)
        key = dg.AssetCheckKey(dg.AssetKey("gate"), "later_model_failed")
        assert run.is_failure
        assert not instance.get_latest_asset_check_evaluation_record(key).evaluation.passed
        assert instance.get_materialized_partitions(dg.AssetKey("ucap_publication")) == {"2021-05", "2021-06"}
        assert instance.get_latest_materialization_event(dg.AssetKey("statements")) is None


def test_an_old_statement_does_not_pass_for_current(s):
    assert not (s.folder / "workbooks" / STATEMENT).exists()
    assert (s.folder / "workbooks/out_of_date" / STATEMENT).read_text() == "from an earlier run"


def test_commands_say_what_they_cannot_know(s):
    screen, status = s.ucap("status").stdout, json.loads(s.ucap("status", "--json").stdout)
    assert "To do\n  unknown" in screen
    assert "cbl_days" in screen
    assert (status["todo"], "cbl_days" in status["failed"]) == (None, True)
    assert "GOOD" in s.ucap("export", "aggregation_ucap").stdout
    assert "0.4" in s.ucap("explain", "--aggregation", "GOOD").stdout
    for command in (["export", "statements"], ["explain", "--resource", "GOOD", "--event", "heat"]):
        assert s.ucap(*command, status=1).stderr.startswith("ucap: The last run did not build")


def test_the_report_has_the_offers_and_no_statement(s):
    s.ucap("report")
    sheets = openpyxl.load_workbook(s.folder / "report/working.xlsx").sheetnames
    assert ("Offers" in sheets, "Statement" in sheets) == (True, False)


@needs_chromium
def test_the_report_says_what_it_lacks(s):
    with opened(s.folder / "report/index.html") as page:
        page.get_by_role("link", name="Statements", exact=True).click()
        assert "cbl_days" in page.locator("main[data-page='#/statements'] .alert").inner_text()


@pytest.mark.faults
def test_a_second_run_fails_too_and_does_not_alert_again(s):
    second = s.run_with("cbl_days")
    assert (second.out, second.error) == (s.first.out, s.first.error)
    assert "Computing" in second.said
    assert s.alerts == []


@pytest.mark.faults
def test_the_failure_sensor_tells_the_same_and_only_once(s, monkeypatch):
    def sense():
        with history(s) as instance:
            [run, _] = instance.get_runs(PIPELINE)
            [entry] = instance.all_logs(run.run_id, dg.DagsterEventType.RUN_FAILURE)
            context = dg.build_run_status_sensor_context("failure_sensor", entry.dagster_event, instance, run)
            failure_sensor(context.for_run_failure())
        return send_alerts(s.home)

    monkeypatch.setenv("UCAP_HOME", str(s.folder))
    assert sense() == 0
    shutil.rmtree(s.home.work_dir / "failed_runs")  # as if a sensor had started the run
    assert (sense(), sense()) == (1, 0)
    assert s.first.error.strip() in s.alerts[0]


@pytest.mark.faults
def test_a_model_that_kills_dbt_does_not_hold_ucap(s):
    s.enroll("LATE", "2021-06", acl_kw=900, subscribed_load_kw=300)
    s.add("strike_prices", aggregation_id="LATE", month="2021-06", price=500)
    s.write()
    run = s.run_with("fatal")
    assert "LATE" in (s.folder / "published/2021-06/v2/ucap.csv").read_text()
    assert run.error.startswith("UCAP was published")
    assert "It ended with status 9" in run.error
    assert len(s.alerts) == 1


@pytest.mark.faults
def test_a_workbook_and_the_market_fail_each_by_itself(s):
    curve = {"zones": None, "reference_price": 10, "zero_crossing": 1.1, "max_price": 20}
    s.add("localities", capability_period="Summer 2021", locality="NYCA", peak_mw=9, eford=0, reserve_margin=0, **curve)
    s.write()
    (s.folder / "workbooks/responses/heat.xlsx").mkdir(parents=True)
    run = s.run_with("localities")
    assert "LATE" in run.out
    [alert] = s.alerts
    for words in ("UCAP was published", "in model localities", "responses/heat.xlsx could not be written"):
        assert (words in run.error, words in alert) == (True, True)
    assert "Statement" in openpyxl.load_workbook(s.folder / "workbooks" / STATEMENT).sheetnames
    assert not (s.folder / "workbooks/out_of_date" / STATEMENT).exists()
    assert "has not finished" in s.ucap("status").stdout


@pytest.mark.faults
def test_once_all_is_corrected_a_run_finishes(s):
    (s.folder / "workbooks/responses/heat.xlsx").rmdir()
    assert "Nothing is new" not in s.run_with(status=3).said
    assert (s.folder / "workbooks/responses/heat.xlsx").is_file()
    assert json.loads(s.ucap("status", "--json").stdout)["failed"] is None
    assert s.alerts == []


def test_a_later_run_calls_dbt_too_so_a_model_that_cannot_be_compiled_fails_it(s):
    before = sorted(s.folder.glob("published/*/*"))
    s.add("strike_prices", "uncompilable.csv", aggregation_id="GOOD", month="2021-06", price=400)
    s.write()
    error = s.run_with().error
    assert ("in model acl" in error, "not today" in error, "UCAP was published" in error) == (True, True, False)
    assert sorted(s.folder.glob("published/*/*")) == before
