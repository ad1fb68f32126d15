"""What is left of a run that has been pruned."""

import sqlite3
from contextlib import closing

import dagster as dg

from dagster_project.defs import pruning
from dagster_project.defs.runner import open_history
from dagster_project.store.home import Home


@dg.asset(check_specs=[dg.AssetCheckSpec("fine", asset="checked")])
def checked():
    return dg.MaterializeResult(check_results=[dg.AssetCheckResult(passed=True)])


def test_check_executions_go_with_their_run_and_so_do_those_left_earlier(tmp_path, monkeypatch):
    monkeypatch.setattr(pruning, "KEPT_RUNS", 1)
    with open_history(Home(tmp_path)) as instance:
        first, _, last = (dg.materialize([checked], instance=instance).run_id for _ in range(3))
        instance.delete_run(first)
        assert pruning.prune_history(instance) == 1
    with closing(sqlite3.connect(tmp_path / "work/dagster/history/runs/index.db")) as index:
        assert index.execute("select run_id from asset_check_executions").fetchall() == [(last,)]
