"""A builder and a reader with no folder in common, on PostgreSQL, Redis and S3. The steps build on each other."""

import json
import os
import signal
import subprocess
import threading
import time
import urllib.request
from contextlib import ExitStack, suppress
from types import SimpleNamespace

import dagster as dg
import pytest
from support.cluster_servers import PASSWORD, postgres, redis, started
from support.command import UCAP, ucap
from support.outcomes import assert_sound, results
from support.s3 import SECRETS, leaks, machine, s3_server
from support.servers import free_port, wait_until
from support.small_home import AS_OF, PEAK_HOURS, small_home

from dagster_project.defs.cluster.settings import LEASE_S
from dagster_project.store.ledger import Ledger

pytestmark = pytest.mark.cluster
READER_KEY = f"{SECRETS['AWS_ACCESS_KEY_ID']}OFTHEREADER"


@pytest.fixture(scope="module")
def c(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    scenario = small_home(folder / "one machine")
    for number in range(100):  # the last of them decides the reading, so their order shows in the ACL
        scenario.meter("GOOD", PEAK_HOURS[-1:], 1400 + number, file=f"update {number:03}.csv")
    scenario.write()
    with ExitStack() as stack:
        s3 = stack.enter_context(s3_server())
        home = s3.new_home(scenario.folder)
        addresses = {
            "UCAP_POSTGRES_URL": stack.enter_context(postgres()),
            "UCAP_REDIS_URL": stack.enter_context(redis()),
        }
        machines = {
            "head": machine(folder / "head", UCAP_HOME=home.url, **addresses),
            "reader": machine(folder / "reader", UCAP_HOME=home.url, AWS_ACCESS_KEY_ID=READER_KEY, **addresses),
        }

        def start(where, *arguments, stop=signal.SIGKILL):
            log = stack.enter_context((folder / where / f"{arguments[0]}.log").open("a"))
            options = {"env": machines[where], "cwd": folder / where, "stdout": log, "stderr": subprocess.STDOUT}
            return stack.enter_context(started([UCAP, *arguments], stop, **options))

        def history():
            with pytest.MonkeyPatch.context() as patch:
                patch.setenv("UCAP_POSTGRES_URL", addresses["UCAP_POSTGRES_URL"])
                [settings] = folder.glob("head/ucap-pipeline/homes/*/dagster-cluster")
                with dg.DagsterInstance.from_config(str(settings)) as instance:
                    return [(run, instance.all_logs(run.run_id)) for run in instance.get_runs()]

        yield SimpleNamespace(
            folder=folder, scenario=scenario, s3=s3, home=home, head=machines["head"], start=start, history=history
        )


def workers_by_step(events):
    found = {}
    for event in (entry.dagster_event for entry in events if entry.dagster_event):
        if event.is_engine_event and (worker := event.engine_event_data.metadata.get("Celery worker")):
            found.setdefault(event.step_key, []).append(worker.value.partition("-")[0])
    return found


def test_a_run_without_a_builder_says_so(c):
    assert "Start `ucap worker --builder`" in ucap("run", "--cluster", env=c.head, status=1).stderr


def test_killed_workers_change_no_result(c):
    ucap("run", "--home", c.scenario.folder, "--as-of", AS_OF, status=3)
    reader_is_midway, reader_is_dead = threading.Event(), threading.Event()

    def meddle(request, serve):
        """The reader finishes one share and stalls in its second. Until then the builder stalls in its first."""
        if request.method != "PUT" or "/store/rows/" not in request.path:
            return
        if READER_KEY not in request.headers["Authorization"]:
            reader_is_dead.wait(600)
        elif any("shared_intake.read" in name for name in c.s3.contents(c.home, "work/steps/")):
            reader_is_midway.set()
            reader_is_dead.wait(600)

    builder, reader = c.start("head", "worker", "--builder"), c.start("reader", "worker")
    wait_until(lambda: "is ready" in (c.folder / "head/worker.log").read_text(), "the builder")
    with c.s3.meddling(meddle):
        run = c.start("head", "run", "--cluster", "--as-of", AS_OF)
        wait_until(lambda: reader_is_midway.is_set() or run.poll(), "the reader's second share")
        time.sleep(LEASE_S + 15)  # A step that outlasts its lease must stay with a worker that is alive.
        os.killpg(reader.pid, signal.SIGKILL)
        reader_is_dead.set()
    wait_until(lambda: list(c.folder.glob("head/ucap-pipeline/homes/*/builds/*/*.duckdb")) or run.poll(), "a build")
    os.killpg(builder.pid, signal.SIGKILL)
    builder.wait()
    c.start("head", "worker", "--builder")

    assert run.wait(900) == 3, (c.folder / "head/run.log").read_text()
    assert_sound(c.home)
    assert results(c.home) == results(c.scenario.home)
    assert "published/2021-06/v1/ucap.csv" in results(c.home)
    (record, events), _ = c.history()
    steps = workers_by_step(events)
    assert record.is_success
    assert sorted(workers for step, workers in steps.items() if ".read[" in step) == [
        ["builder"],
        ["builder"],
        ["reader"],
        ["reader", "builder"],
    ]
    assert steps["dbt_models"] == ["builder", "builder"]
    assert not list(c.folder.glob("reader/**/*.duckdb"))


def test_the_service_runs_a_dropped_file_on_the_cluster_and_shows_no_credential(c):
    port = free_port()

    def ask(query):
        body, headers = json.dumps({"query": query}).encode(), {"Content-Type": "application/json"}
        with suppress(OSError):
            return urllib.request.urlopen(
                urllib.request.Request(f"http://127.0.0.1:{port}/graphql", body, headers)
            ).read()

    c.s3.put(c.home, "inbox/holidays/new.csv", b"date\n2021-12-24\n")
    c.start("head", "ui", "--cluster", "--port", port, stop=signal.SIGTERM)
    wait_until(lambda: len(runs := c.history()) > 2 and runs[-3][0].is_finished, "a sensor's run", 900)
    record, events = c.history()[-3]
    assert record.is_success
    assert workers_by_step(events)["shared_intake.read[1]"] == ["builder"]
    assert Ledger(c.home).latest["holidays/new.csv"].entry.status == "loaded"

    shown = ask("{ instance { info } runsOrError { ... on Runs { results { runConfigYaml tags { value } } } } }")
    assert b"dagster-cluster" in shown
    assert b"runConfigYaml" in shown
    database = subprocess.check_output(["pg_dump", c.head["UCAP_POSTGRES_URL"]])
    assert record.run_id.encode() in database
    everything = {"UI": shown, "database": database, **c.s3.contents(c.home)}
    for path in [*c.folder.glob("head/**/*"), *c.folder.glob("reader/**/*")]:
        with suppress(OSError):  # a run may have removed it meanwhile
            everything[path] = path.read_bytes() if path.is_file() else b""
    assert leaks(everything, [PASSWORD]) == []
