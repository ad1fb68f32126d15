"""How one step's output reaches the next on another machine: as JSON in the home."""

import json
from typing import Any

import dagster as dg

from dagster_project.store.home import Home

_FOLDER = "work/steps"


class HomeIOManager(dg.IOManager):
    def handle_output(self, context: dg.OutputContext, obj: Any) -> None:
        if obj is not None:
            Home().write(_name(context), json.dumps(obj).encode())

    def load_input(self, context: dg.InputContext) -> Any:
        assert context.upstream_output is not None
        return json.loads(Home().read(_name(context.upstream_output)))


def _name(output: dg.OutputContext) -> str:
    return f"{_FOLDER}/{'/'.join(output.get_identifier())}.json"


def clear_finished(home: Home, instance: dg.DagsterInstance) -> None:
    names = home.files(_FOLDER)
    runs = {run_id: instance.get_run_by_id(run_id) for run_id in {name.partition("/")[0] for name in names}}
    for name in names:
        if (run := runs[name.partition("/")[0]]) and run.is_finished:
            home.fs.rm_file(home.path(f"{_FOLDER}/{name}"))
