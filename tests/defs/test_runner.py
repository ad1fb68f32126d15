from contextlib import nullcontext

import dagster as dg
import pytest

from dagster_project.defs.event_log import event_log_held_open
from dagster_project.defs.runner import open_history
from dagster_project.store.home import Home

RUN_ID = "6f1c0c0e-5d0b-4a55-9d53-0b9f7a1c2e01"


@pytest.mark.parametrize("is_held", [True, False])
def test_the_event_log_is_synced_after_each_event_unless_it_is_held_open(tmp_path, is_held):
    """SQLite removes a write-ahead log once it has synced it.

    If the held case fails, Dagster's files have moved. If the other does, Dagster keeps them open itself.
    """
    logs = []

    @dg.op
    def look():
        logs.extend(path.name for path in tmp_path.glob("work/dagster/history/runs/*-wal"))

    @dg.job
    def job():
        look()

    with open_history(Home(tmp_path)) as instance, event_log_held_open(instance) if is_held else nullcontext():
        job.execute_in_process(instance=instance, run_id=RUN_ID)
        assert instance.all_logs(RUN_ID)
    assert sorted(logs) == ([f"{RUN_ID}.db-wal", "index.db-wal"] if is_held else [])
