"""A run's intake and publication around a build that was made earlier, so that one costs a fraction of a second."""

import multiprocessing
import sys

from support.mishaps import before_write

from dagster_project.gate.gating import run_gate
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.market.stage import clear_market
from dagster_project.publishing.after_gate import complete_build
from dagster_project.publishing.publisher import Publisher
from dagster_project.store.home import Home
from dagster_project.store.locking import locked
from dagster_project.store.publications import Publications
from dagster_project.warehouse.building import finish

# Children are forked from one process that has done the imports.
_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload(
    ["pytest", "pandas", "dagster_project.intake.inbox.batch", "dagster_project.publishing.publisher"]
)


def publish_due(home, build):
    publisher = Publisher(home, build)
    with build.connect() as connection:
        return {month: publisher.publish(connection, month) for month in publisher.verdict.months}


def run_through(home, build, publish=True):
    """What a run does after dbt's first selection, without Dagster and the workbooks. Close its connections first."""
    run_gate(build, Publications(home).versions)
    outcomes = publish_due(home, build) if publish else {}
    finish(complete_build(home, build))
    assert build.failure is None
    return outcomes


def with_market(home, build):
    finish(clear_market(home, build))
    return build.market


def short_run(home, build):
    with locked(home):
        take_in(home, build.as_of)
        publish_due(home, build)


def _suffer(folder, build, action, stage, number, answer):
    counts = before_write(action, stage, number, folder)
    try:
        short_run(Home(folder), build)
    except OSError as error:
        sys.exit(error.errno)
    answer.put(counts)


def short_run_with(folder, build, action=None, stage=None, number=0):
    """In a process of its own. Returns its exit status, and if it finished, the count of its writes by stage."""
    answer = _PROCESSES.SimpleQueue()
    process = _PROCESSES.Process(target=_suffer, args=(folder, build, action, stage, number, answer))
    process.start()
    process.join()
    return process.exitcode, None if answer.empty() else answer.get()
