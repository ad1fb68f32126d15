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
from collections.abc import Collection, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import yaml

from dagster_project.core.children import start_python
from dagster_project.core.progress import log_count
from dagster_project.core.project import DBT_DIR
from dagster_project.warehouse.sql import Connection, column, connect, identifier, literal

Results = dict[str, dict[str, Any]]
PROGRESS_EVERY = 25
CLOCK = "as_of()"
_STEPS = "steps.json"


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
    steps, changed = _read(plan)["steps"], set(given or ())
    profile = yaml.safe_load((DBT_DIR / "profiles.yml").read_bytes())["ucap"]["outputs"]["build"]
    settings = profile["settings"] | {"memory_limit": memory}
    order = TopologicalSorter({name: step["after"] for name, step in steps.items()})
    order.prepare()

    def could_spare_a_reader(name: str) -> bool:
        readers = (step for step in steps.values() if step["kind"] != "test" and name in step["after"])
        return any(changed.isdisjoint(reader["reads"]) for reader in readers)

    def finish(name: str, seconds: float | None, has_changed: bool) -> None:
        order.done(name)
        changed.update([name] * has_changed)
        status = "pass" if steps[name]["kind"] == "test" else "success"
        print(json.dumps({name: {"status": status, "seconds": seconds, "is_reused": seconds is None}}), flush=True)

    with connect(warehouse) as connection, ThreadPoolExecutor(profile["threads"]) as pool:
        running: dict[Future[tuple[float, bool]], str] = {}
        while order.is_active():
            for name in (ready := order.get_ready()):
                is_reached = not changed.isdisjoint(steps[name]["reads"])
                if given is not None and (not is_reached or steps[name]["kind"] == "view"):
                    finish(name, None, is_reached)
                else:
                    task = (connection.cursor(), settings, steps[name], plan, given is not None)
                    running[pool.submit(_run, *task, compares=could_spare_a_reader(name))] = name
            for done in wait(running, 0 if ready else None, FIRST_COMPLETED).done:
                finish(running.pop(done), *done.result())


def _run(
    cursor: Connection,
    settings: Mapping[str, object],
    step: Mapping[str, str],
    plan: Path,
    replaces: bool,
    compares: bool,
) -> tuple[float, bool]:
    """The seconds that it took, and whether the table may differ from the one that it replaces."""
    started, name, has_changed = time.perf_counter(), step["name"], True
    before = identifier(f"{name} before") if replaces and step["kind"] != "test" else None
    with cursor:
        cursor.execute("".join(f"set {name} = {literal(value)};" for name, value in settings.items()))
        if before:
            cursor.execute(f"alter table {name} rename to {before}")
        if step["kind"] == "python":
            module: dict[str, Any] = {}
            exec(step["code"], module)
            cursor.register("made", module["model"](module["dbtObj"](lambda name: cursor.sql(f"from {name}")), cursor))
            cursor.execute(f"create table {name} as from made")
        else:
            cursor.execute(step["code"], [str(plan / step["file"])] if "file" in step else None)
            if step["kind"] == "test" and cursor.fetchall() != [(0,)]:
                raise ValueError(f"The data test {name} failed")
        if before:
            has_changed = not compares or _differ(cursor, name, before)
            cursor.execute(f"drop table {before}")
    return time.perf_counter() - started, has_changed


def _differ(cursor: Connection, one: str, other: str) -> bool:
    """The quickest tests come first. Hashes can be the same by chance, so only the rows prove two tables equal."""

    def holds(test: str) -> bool:
        return column(cursor, f"select {test}") == [True]

    summary = "(select (count(*), sum(hash(each_row))) from {} as each_row)"
    return holds(f"{summary.format(one)} is distinct from {summary.format(other)}") or (
        holds(
            f"exists (from {one} as one_row positional join {other} as two_row where one_row is distinct from two_row)"
        )
        and holds(f"exists (from {one} except all from {other})")
    )
