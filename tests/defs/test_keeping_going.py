"""Run monitoring, retries, the heartbeat, fetching and pruning, on an instance with a home's own settings."""

import io
import logging
import time
import zipfile
from datetime import timedelta

import dagster as dg
import pytest
import yaml
from dagster._daemon.monitoring.run_monitoring import monitor_canceling_run, monitor_started_run
from dagster._grpc.utils import default_grpc_timeout
from support.servers import web_server

from dagster_project.core import times
from dagster_project.defs import pruning, service
from dagster_project.defs.automation import heartbeat_sensor, retry_sensor
from dagster_project.defs.runner import fail_dead_run, open_history
from dagster_project.operations import fetch_schedule
from dagster_project.operations.alerts import noted_alerts
from dagster_project.operations.fetch_schedule import fetch_next
from dagster_project.operations.heartbeat import last_tick
from dagster_project.operations.run_history import dagster_home, reset_if_damaged
from dagster_project.store.home import Home
from dagster_project.store.locking import locked

STATUS = dg.DagsterRunStatus
OF_RELEASE_0_1 = "# mine\ntelemetry:\n  enabled: false\nconcurrency:\n  runs:\n    max_concurrent_runs: 1"


@pytest.fixture
def home(tmp_path, monkeypatch):
    (tmp_path / "inbox").mkdir()
    (tmp_path / "work/dagster").mkdir(parents=True)
    (tmp_path / "work/dagster/dagster.yaml").write_text(OF_RELEASE_0_1)
    monkeypatch.setenv("UCAP_HOME", str(tmp_path))
    return Home(tmp_path)


@pytest.fixture
def instance(home):
    with open_history(home) as instance:
        yield instance


@pytest.fixture
def later(monkeypatch):
    now = time.time
    return lambda seconds: monkeypatch.setattr(time, "time", lambda: now() + seconds)


def add_run(instance, status):
    return instance.add_run(dg.DagsterRun("ucap_pipeline", status=status))


def test_an_old_dagster_yaml_gains_what_it_lacks_and_keeps_what_it_has(home):
    path = home.work_dir / "dagster/dagster.yaml"
    path.write_text(own := OF_RELEASE_0_1 + "\nrun_monitoring: {enabled: true, max_runtime_seconds: 5}")
    written = (dagster_home(home) / "dagster.yaml").read_text()
    settings = yaml.safe_load(written)
    assert written.startswith(own)
    assert (settings["run_retries"]["enabled"], settings["run_monitoring"]["max_runtime_seconds"]) == (True, 5)
    assert (dagster_home(home) / "dagster.yaml").read_text() == written


def test_a_run_whose_process_died_is_failed_but_not_one_that_holds_the_lock_or_just_spoke(home, instance, later):
    def is_failed():
        monitor_started_run(instance, None, instance.get_run_record_by_id(run.run_id), logging.getLogger())
        return instance.get_run_by_id(run.run_id).is_failure

    instance.report_engine_event("Started.", run := add_run(instance, STATUS.STARTED))
    assert not is_failed()
    later(61)
    with locked(home):
        assert not is_failed()
    assert is_failed()


def test_the_daemon_waits_for_a_run_to_start_as_long_as_monitoring_does(home, instance, tmp_path, monkeypatch):
    given = {}
    monkeypatch.setattr(service, "start_python", lambda program, words, environment, **_: given.update(environment))
    service._Service(home, tmp_path, [], on_cluster=False, is_read_only=False)._start("daemon")
    for name, value in given.items():
        monkeypatch.setenv(name, value)
    assert default_grpc_timeout() == instance.run_monitoring_start_timeout_seconds


def test_a_run_left_canceling_is_ended(instance, later):
    instance.report_run_canceling(run := add_run(instance, STATUS.STARTED))
    later(121)
    monitor_canceling_run(instance, instance.get_run_record_by_id(run.run_id), logging.getLogger())
    assert instance.run_monitoring_enabled
    assert instance.get_run_by_id(run.run_id).is_finished


def test_a_failed_run_is_tried_again_after_pauses_that_double(instance, later):
    def is_asked_after(seconds):
        later(seconds)
        return isinstance(retry_sensor(dg.build_sensor_context(instance)), dg.RunRequest)

    for pause_s in (60, 120, 240, 480, 960, 1920, 3600, 3600):
        later(0)
        instance.report_run_failed(add_run(instance, STATUS.STARTED))
        assert (is_asked_after(pause_s - 30), is_asked_after(pause_s + 1)) == (False, True)
    add_run(instance, STATUS.STARTING)
    assert not is_asked_after(10**6)


def test_the_heartbeat_is_pinged_unless_the_last_run_failed(home, instance):
    pings, counts = [], []
    with web_server(lambda path, body: (pings.append(path), (200, b""))[1]) as address:
        home.write("ucap.toml", f'[alerts]\nheartbeat = "http://{address}/beat"'.encode())
        for status in (STATUS.SUCCESS, STATUS.FAILURE, STATUS.STARTED, STATUS.SUCCESS):
            add_run(instance, status)
            heartbeat_sensor(dg.build_sensor_context(instance))
            counts.append(len(pings))
    assert counts == [1, 1, 1, 2]
    assert not last_tick(home).is_overdue


def test_a_good_run_of_one_asset_does_not_hide_a_failure_from_the_heartbeat(instance):
    add_run(instance, STATUS.FAILURE)
    instance.add_run(dg.DagsterRun("ucap_pipeline", status=STATUS.SUCCESS, asset_selection={dg.AssetKey("gate")}))
    assert heartbeat_sensor(dg.build_sensor_context(instance)).skip_message.startswith("No ping")


def test_the_oldest_runs_are_pruned_with_their_files(home, instance, monkeypatch):
    monkeypatch.setattr(pruning, "KEPT_RUNS", 2)
    runs = [add_run(instance, STATUS.SUCCESS) for _ in range(4)]
    for run in runs:
        instance.report_engine_event("Done.", run)
    assert [pruning.prune_history(instance) for _ in range(2)] == [2, 0]
    kept = {run.run_id for run in runs[2:]}
    assert (
        {path.stem for path in home.work_dir.glob("dagster/history/runs/*-*.db")} == kept == {*instance.get_run_ids()}
    )


def test_only_a_damaged_history_is_begun_again(home):
    with open_history(home) as instance:
        add_run(instance, STATUS.SUCCESS)
    assert not reset_if_damaged(home)
    for path in home.work_dir.glob("dagster/history/runs.db*"):
        path.write_bytes(b"\0" * 5000)
    (home.work_dir / "dagster/dagster.yaml").write_bytes(b"\0" * 50)
    assert reset_if_damaged(home)
    with open_history(home) as instance:
        assert instance.get_run_ids() == []


def test_a_run_whose_log_is_damaged_can_still_be_ended(home):
    with open_history(home) as instance:
        instance.report_engine_event("Started.", run := add_run(instance, STATUS.STARTED))
    (home.work_dir / f"dagster/history/runs/{run.run_id}.db").write_bytes(b"\0" * 5000)
    assert reset_if_damaged(home)
    with open_history(home) as instance:
        fail_dead_run(home, instance, run.run_id)
        assert instance.get_run_by_id(run.run_id).is_failure


def test_a_dagster_yaml_that_is_cut_short_is_written_again(tmp_path):
    path = dagster_home(Home(tmp_path)) / "dagster.yaml"
    whole = path.read_text()
    for last in ("dagster_project.defs.launcher\n", "max_runtime_seconds: 7"):
        path.write_text(whole[: whole.index(last)] + last)
        assert (dagster_home(Home(tmp_path)) / "dagster.yaml").read_text() == whole


def test_a_file_that_cannot_be_saved_is_a_failed_fetch(home, monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError("inbox/notices is read-only")

    monkeypatch.setattr(fetch_schedule, "fetch_month", refuse)
    home.write("ucap.toml", b'nyiso_base_url = "http://127.0.0.1"\n[fetch]\nenabled = true')
    schedule, said = fetch_next(home, {})
    assert "read-only" in said
    assert sum(failing_since is not None for _, failing_since in schedule.values()) == 1


def test_the_service_fetches_only_if_asked_and_announcements_every_few_minutes(home, monkeypatch):
    asked, start, schedule, statuses = [], times.parse_time("2021-07-20 09:00"), {}, [200]
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("day.csv", "")

    def minutes(numbers):
        nonlocal schedule
        for minute in numbers:
            monkeypatch.setattr(times, "now", lambda minute=minute: start + timedelta(minutes=minute))
            schedule, _ = fetch_next(Home(home.url), schedule)

    with web_server(lambda path, body: (asked.append(path.split("/")[1]), (statuses[0], content.getvalue()))[1]) as at:
        home.write("ucap.toml", settings := f'nyiso_base_url = "http://{at}"\n'.encode())
        minutes(range(3))
        assert asked == []
        home.write("ucap.toml", settings + b"[fetch]\nenabled = true\nnotices_every_minutes = 4")
        minutes(range(10))
        assert asked == ["OperMessages", "rtlbmp", "palIntegrated", "OperMessages", "OperMessages"]
        assert {name.split("/")[0] for name in home.files("inbox")} == {"notices", "lbmp", "zone_load"}
        statuses[0] = 503
        minutes(range(12, 42))
        assert noted_alerts(home) == []
        minutes(range(42, 60))
    assert ["notices 2021-07 cannot be fetched" in alert.body for alert in noted_alerts(home)] == [True]
