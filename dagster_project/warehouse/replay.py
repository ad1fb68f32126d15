"""Running again the statements that dbt ran, without dbt, whose own work is most of a small build's time.

No model's SQL depends on the data, so what dbt compiled for one build is right for the next. A plan is recorded from
a build in which dbt found no fault, and serves only that very project and selection. If any step of it fails, or any
data test, its work is thrown away and dbt builds.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Collection, Mapping, Sequence, Set
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import yaml

from dagster_project.core.children import start_python
from dagster_project.core.progress import log_count
from dagster_project.core.project import DBT_DIR
from dagster_project.warehouse.comparing import differ, differing_events
from dagster_project.warehouse.sql import Connection, column, connect, identifier, literal, text_list

Results = dict[str, dict[str, Any]]
Step = Mapping[str, Any]
Events = Set[str] | None  # those to which a change is confined, or None if it may be anywhere
Comparison = Callable[[Connection, str, str], Events]
PROGRESS_EVERY = 25
CLOCK = "as_of()"
_STEPS = "steps.json"
_NONE = frozenset[str]()
# See the macro is_event_to_build. Readings and the clock reach such a model only through the days that they changed.
_BY_EVENT, _READINGS = "events_to_build", {"meter", CLOCK}
_ON_CHANGED_DAYS = "select distinct event_id from cbl_windows where hour::date in (from inputs.changed_days)"


def record(plan: Path, warehouse: Path, compiled: Mapping[str, str], nodes: Mapping[str, Any]) -> None:
    """`compiled` is by file name, and `nodes` are those of dbt's manifest that were built."""
    with tempfile.TemporaryDirectory(dir=plan.parent) as scratch, connect(warehouse, read_only=True) as connection:
        (staged := Path(scratch, "plan")).mkdir()
        steps = {name: _step(connection, node, compiled, staged) for name, node in nodes.items()}
        for name, step in steps.items():
            parents = nodes[name]["depends_on"].get("nodes", [])
            step["after"] = [other for other in parents if other in steps]
            step["reads"] = [other if other in steps else other.rpartition(".")[2] for other in parents]
            step["reads"] += [CLOCK] if CLOCK in step["code"].lower() else []
        (staged / _STEPS).write_text(json.dumps({"steps": steps, "compiled": compiled}))
        with suppress(OSError):  # another process got there first
            staged.rename(plan)


def _step(connection: Connection, node: Any, compiled: Mapping[str, str], plan: Path) -> dict[str, Any]:
    name, code = identifier(node["name"]), compiled.get(Path(node["path"]).name)
    if node["resource_type"] == "test":
        return {"kind": "test", "name": name, "code": f"select count(*) from (\n{code}\n)"}
    if node["config"]["materialized"] == "view":
        return {"kind": "view", "name": name, "code": f"create view {name} as (\n{code}\n)"}
    if node.get("language") == "python":
        return {"kind": "python", "name": name, "code": code}
    query = "select sql from duckdb_tables() where schema_name = 'main' and table_name = ?"
    [create] = column(connection, query, [node["name"]])
    if node["resource_type"] == "seed":
        connection.execute(f"copy {name} to {literal(plan / (file := node['name'] + '.parquet'))}")
        return {"kind": "seed", "name": name, "code": f"{create} insert into {name} from read_parquet(?)", "file": file}
    if node["config"]["contract"]["enforced"]:
        return {"kind": "table", "name": name, "code": f"{create} insert into {name} by name (\n{code}\n)"}
    return {"kind": "table", "name": name, "code": f"create table {name} as (\n{code}\n)"}


def _read(plan: Path) -> Any:
    return json.loads((plan / _STEPS).read_text())


def compiled_files(plan: Path) -> dict[str, str]:
    return dict(_read(plan)["compiled"])


def replay(plan: Path, warehouse: Path, memory: str, changed: Collection[str] | None) -> Results | None:
    """None if dbt must build. It is a subprocess, so that a model cannot take the run down with it."""
    try:
        steps = _read(plan)["steps"]
    except OSError:
        return None
    except ValueError:
        shutil.rmtree(plan, ignore_errors=True)  # damaged, and removed so that it is recorded again
        return None
    results: Results = {}
    program = "from dagster_project.warehouse.replay import main; main()"
    streams: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    arguments = [str(plan), str(warehouse), memory, json.dumps(None if changed is None else [*changed])]
    with start_python(program, arguments, cwd=warehouse.parent, **streams) as process:
        try:
            for line in process.stdout or ():
                results |= json.loads(line) if line.startswith("{") and line.endswith("}\n") else {}
                log_count("models and tests done", len(results), len(steps), PROGRESS_EVERY)
            process.wait()
        except BaseException:
            process.kill()
            raise
    return results if process.returncode == 0 and results.keys() == steps.keys() else None


def main() -> None:
    plan, warehouse, memory, given = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3], json.loads(sys.argv[4])
    steps, changed = _read(plan)["steps"], dict[str, Events].fromkeys(given or ())
    profile = yaml.safe_load((DBT_DIR / "profiles.yml").read_bytes())["ucap"]["outputs"]["build"]
    settings = profile["settings"] | {"memory_limit": memory}
    order = TopologicalSorter({name: step["after"] for name, step in steps.items()})
    order.prepare()

    def finish(name: str, built: Events, seconds: float | None, events: Events) -> None:
        order.done(name)
        changed.update({} if events == _NONE else {name: events})
        status = "pass" if steps[name]["kind"] == "test" else "success"
        result = {"status": status, "seconds": seconds, "is_reused": seconds is None}
        print(json.dumps({name: result | ({"events": sorted(built)} if built else {})}), flush=True)

    with connect(warehouse) as connection, ThreadPoolExecutor(profile["threads"]) as pool:
        running: dict[Future[tuple[float, Events]], tuple[str, Events]] = {}
        while order.is_active():
            for name in (ready := order.get_ready()):
                events = None if given is None else _reached(connection, steps[name], changed)
                if given is not None and (events == _NONE or steps[name]["kind"] == "view"):
                    finish(name, None, None, events)
                    continue
                readers = [step for step in steps.values() if step["kind"] != "test" and name in step["after"]]
                compare = None if given is None else _comparison(readers, changed)
                task = pool.submit(_run, connection.cursor(), settings, steps[name], plan, events, compare)
                running[task] = name, events
            for done in wait(running, 0 if ready else None, FIRST_COMPLETED).done:
                finish(*running.pop(done), *done.result())


def _reached(connection: Connection, step: Step, changed: Mapping[str, Events]) -> Events:
    """The events whose rows must be made again."""
    if not (reads := changed.keys() & step["reads"]):
        return _NONE
    if _BY_EVENT not in step["code"]:
        return None
    known = [changed[name] for name in reads - _READINGS]
    return None if None in known else {*column(connection, _ON_CHANGED_DAYS)}.union(*filter(None, known))


def _comparison(readers: Sequence[Step], changed: Mapping[str, Events]) -> Comparison:
    """Comparing takes time, so it goes only as far as could spare a reader some work."""
    if any(_BY_EVENT in reader["code"] for reader in readers):
        return differing_events
    if any(changed.keys().isdisjoint(reader["reads"]) for reader in readers):
        return lambda *tables: None if differ(*tables) else _NONE
    return lambda *tables: None


def _run(
    cursor: Connection,
    settings: Mapping[str, object],
    step: Step,
    plan: Path,
    events: Events,
    compare: Comparison | None,
) -> tuple[float, Events]:
    """The seconds that it took, and what may have changed. Without `compare`, there is no table to replace."""
    started, name = time.perf_counter(), step["name"]
    before = identifier(f"{name} before") if compare and step["kind"] != "test" else None
    with cursor:
        cursor.execute("".join(f"set {name} = {literal(value)};" for name, value in settings.items()))
        if events:
            cursor.execute(f"set variable {_BY_EVENT} = {text_list(sorted(events))}")
            cursor.execute(f"delete from {name} where list_contains(getvariable('{_BY_EVENT}'), event_id)")
            cursor.execute(step["code"].replace(f"create table {name} as", f"insert into {name}", 1))
            return time.perf_counter() - started, events
        if before:
            cursor.execute(f"alter table {name} rename to {before}")
        if step["kind"] == "python":
            module: dict[str, Any] = {}
            exec(step["code"], module)
            cursor.register("made", module["model"](module["dbtObj"](lambda name: cursor.sql(f"from {name}")), cursor))
            cursor.execute(f"create table {name} as from made")
        elif step["kind"] == "seed":  # Given a parameter, DuckDB would import pandas.
            cursor.execute(step["code"].replace("(?)", f"({literal(plan / step['file'])})"))
        else:
            cursor.execute(step["code"])
            if step["kind"] == "test" and cursor.fetchall() != [(0,)]:
                raise ValueError(f"The data test {name} failed")
        if before and compare:
            events = compare(cursor, name, before)
            cursor.execute(f"drop table {before}")
    return time.perf_counter() - started, events
