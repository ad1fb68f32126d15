"""Running dbt. It is a subprocess, because in-process dbt keeps DuckDB's write lock."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from graphlib import TopologicalSorter
from importlib.metadata import version
from pathlib import Path
from typing import Any

import psutil

from dagster_project.core.children import start_python
from dagster_project.core.errors import OutOfMemory, UcapError, UsageError
from dagster_project.core.progress import log_count, log_progress
from dagster_project.core.project import DBT_DIR, cache_dir, dbt_sha256
from dagster_project.warehouse.builds import Build, Failure
from dagster_project.warehouse.replay import PROGRESS_EVERY, Results, compiled_files, record, replay
from dagster_project.warehouse.sql import column, connect, identifier, literal

_PARSED, _COMPILED = "partial_parse.msgpack", "compiled.json"
_MEMORY, _FRUGAL_MEMORY = "UCAP_BUILD_MEMORY", "1500MB"
_AFTER_UCAP = ("cbl", "settlement", "operations", "advice", "customers", "filings", "market")
_RESULT_EVENTS = ("LogModelResult", "LogSeedResult", "LogTestResult")
# dbt's connections share this instance of the database, and DuckDB lets none of them turn file access back on. In
# profiles.yml the settings would be applied to every cursor, which fails, and would make the cached parse useless.
_CONFINE = (
    "import duckdb; held = duckdb.connect('warehouse.duckdb'); "
    "held.execute('set allowed_directories = ?', [{folders!a}]); held.execute('set enable_external_access = false'); "
)
_COMMANDS = ("build", "compile", "docs generate", "list", "ls", "parse", "run", "run-operation", "seed", "show", "test")
_PATH_OPTION = re.compile(r"--(project-dir|profiles-dir|target-path|log-path|record-timing-info)\b|-[dfqx]*r")


class DbtFailed(UcapError):
    pass


class DbtOutOfMemory(DbtFailed):
    pass


@cache
def parsed_dir() -> Path:
    """dbt's manifest and parse cache for these very files, made once for each user."""
    identity = f"{dbt_sha256()} {DBT_DIR} {version('dbt-core')} {version('dbt-duckdb')}"
    folder = cache_dir() / "dbt" / hashlib.sha256(identity.encode()).hexdigest()[:16]
    if not _is_whole(folder / "manifest.json"):
        if folder.exists() and not _is_whole(folder / "manifest.json"):
            shutil.rmtree(folder, ignore_errors=True)
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            deque(_events(Path(scratch), "parse"), maxlen=0)
            with suppress(OSError):  # another process got there first
                Path(scratch, "target").rename(folder)
    return folder


def _is_whole(path: Path) -> bool:
    return path.exists() and path.read_bytes().endswith(b"}")


@cache
def manifest() -> dict[str, Any]:
    return dict(json.loads((parsed_dir() / "manifest.json").read_bytes()))


@cache
def ucap_nodes() -> frozenset[str]:
    """The models and tests whose failure may hold UCAP: all but those that lie in or after the money's folders."""
    nodes, after_ucap = manifest()["nodes"], set[str]()
    for name in TopologicalSorter(manifest()["parent_map"]).static_order():
        if name in nodes and (nodes[name]["fqn"][1] in _AFTER_UCAP or after_ucap & set(manifest()["parent_map"][name])):
            after_ucap.add(name)
    return frozenset(nodes.keys() - after_ucap)


@cache
def market_nodes() -> frozenset[str]:
    return frozenset(name for name, node in manifest()["nodes"].items() if node["fqn"][1] == "market")


def run_dbt(
    build: Build,
    up_to: str | None = None,
    market: bool = False,
    afresh: bool = False,
    changed: Collection[str] | None = None,
) -> None:
    """All but the market, or only that. With `up_to`, only that model and those before it, and no tests.

    Unless `afresh`, what dbt ran for an earlier build is replayed. With `changed`, the warehouse has an earlier
    build's models, and those sources differ from its.
    """
    selection = ["--select" if market else "--exclude", "ucap.market"]
    if up_to:
        selection = ["--select", f"+{up_to}", "--exclude-resource-type", "test"]
    plan = parsed_dir() / f"steps-{up_to or ('market' if market else 'all')}-{version('duckdb')}"
    memory = os.environ.get(_MEMORY) or _FRUGAL_MEMORY
    if not afresh and (results := replay(plan, build.warehouse, memory, changed)):
        files = compiled_files(plan)
    else:
        _drop_models(build, market)
        results = _build_with_dbt(build, selection, memory, is_whole=not up_to and not market)
        paths = build.folder.glob("target/compiled/**/*")
        files = {path.name: path.read_text("utf-8") for path in paths if path.is_file()}
        if not build.failure and all(result["status"] in ("success", "pass") for result in results.values()):
            with suppress(OSError):  # a cache that cannot be written only costs time
                record(plan, build.warehouse, files, {name: manifest()["nodes"][name] for name in results})
        shutil.rmtree(build.folder / "target")
    models = (name.rpartition(".")[2] for name in results if name.startswith("model."))
    compiled = {model: files[f"{model}.sql"] for model in models if f"{model}.sql" in files}
    (build.folder / _COMPILED).write_text(json.dumps(compiled))
    (build.folder / "dbt_results.json").write_text(json.dumps(results))


def _drop_models(build: Build, only_market: bool) -> None:
    """What a failed replay or an earlier build left, so that a model that now fails has no table."""
    names = {manifest()["nodes"][name]["name"] for name in market_nodes()}
    query = "select if(table_type = 'VIEW', 'view', 'table'), table_name from information_schema.tables"
    with connect(build.warehouse) as warehouse:
        for sort, name in warehouse.execute(f"{query} where table_schema = 'main'").fetchall():
            if name in names or not only_market:
                warehouse.execute(f"drop {sort} {identifier(name)}")


def _build_with_dbt(build: Build, selection: list[str], memory: str, is_whole: bool) -> Results:
    (build.folder / "target").mkdir()
    shutil.copy(parsed_dir() / _PARSED, build.folder / "target")
    results, failure = _build(build, selection, memory)
    if isinstance(failure, DbtOutOfMemory) and not os.environ.get(_MEMORY):
        log_progress(f"{_FRUGAL_MEMORY} of memory was too little, so the build starts again. {_MEMORY} sets it.")
        memory = f"{int(0.8 * psutil.virtual_memory().total)}B"
        results, failure = _build(build, selection, memory)
    if failure:
        if not is_whole or _not_done(results, ucap_nodes() & results.keys()):
            raise failure
        if not ucap_nodes() <= results.keys():  # dbt itself died, and a model after UCAP may have killed it
            log_progress("dbt ended early, so UCAP's models are built by themselves.")
            of_ucap, again = _build(build, ["--exclude", *(f"ucap.{folder}+" for folder in _AFTER_UCAP)], memory)
            if again:
                raise again
            results |= of_ucap
        log_progress("A model failed. UCAP does not depend on it, and goes on.")
        later = [manifest()["nodes"][name] for name in _not_done(results, manifest()["nodes"].keys() - market_nodes())]
        build.note_failure(Failure(str(failure), sorted(n["name"] for n in later if n["resource_type"] != "test")))
    return results


def _not_done(results: dict[str, dict[str, Any]], nodes: Iterable[str]) -> list[str]:
    return [name for name in nodes if results.get(name, {}).get("status") not in ("success", "pass", "warn")]


def _build(build: Build, selection: list[str], memory: str) -> tuple[dict[str, dict[str, Any]], DbtFailed | None]:
    results: dict[str, dict[str, Any]] = {}
    try:
        options = ["--no-write-json", "--no-populate-cache", "--exclude-resource-type", "unit_test"]
        for event in _events(build.folder, "build", *options, *selection, memory=memory):
            if event["info"]["name"] in _RESULT_EVENTS:
                node, seconds = event["data"]["node_info"], event["data"].get("execution_time")
                results[node["unique_id"]] = {"status": node["node_status"], "seconds": seconds}
                total = event["data"].get("total") or event["data"].get("num_models") or len(results)
                log_count("models and tests done", len(results), total, PROGRESS_EVERY)
    except DbtFailed as failure:
        return results, failure
    return results, None


def compiled_sql(build: Build) -> dict[str, str]:
    """The SQL that was run, by model."""
    return dict(json.loads((build.folder / _COMPILED).read_text()))


def dbt_results(build: Build) -> dict[str, dict[str, Any]]:
    """Status and seconds, by dbt's unique_id."""
    return dict(json.loads((build.folder / "dbt_results.json").read_text()))


def run_on_copy(build: Build, arguments: Sequence[str], scratch: Path, outputs: Path) -> int:
    """Any dbt command that can do no harm, with dbt's own output and exit status. Its files stay under `outputs`."""
    if not any(list(arguments[: len(words)]) == words for words in map(str.split, _COMMANDS)):
        raise UsageError(f"After `--`, begin with one of dbt's commands: {', '.join(_COMMANDS)}.")
    if refused := next(filter(_PATH_OPTION.match, arguments), None):
        raise UsageError(f"{refused} is not allowed: `ucap dbt` chooses where dbt reads and writes.")
    # A parse holds its project's path. dbt keeps this one up to date by reading only the files that were edited.
    target = outputs / hashlib.sha256(bytes(DBT_DIR)).hexdigest()[:8]
    if not (target / _PARSED).exists():
        target.mkdir(parents=True, exist_ok=True)
        shutil.copy(parsed_dir() / _PARSED, target)
    _copy_warehouse(build.with_market, scratch)
    options = ["--static"] if arguments[0] == "docs" else []
    if arguments[0] in ("build", "run", "test") and not build.market.warehouse.exists():
        log_progress("This build has no market, so the market's models are left out.")
        options = ["--exclude", "ucap.market"]
    if not any(argument.startswith("--warn-error") for argument in arguments):
        options += ["--warn-error-options", "{error: [LogTestResult]}"]  # Data tests only warn, for the gate's sake.
    if not sys.stdout.isatty():
        options.append("--no-use-colors")
    confine = _CONFINE.format(folders=[str(scratch), str(DBT_DIR / "seeds")])
    with _start(scratch, target, [*arguments, *options], os.environ.get(_MEMORY) or _FRUGAL_MEMORY, confine) as process:
        status = process.wait()
    if arguments[0] in ("docs", "compile") and status == 0 and {"-h", "--help"}.isdisjoint(arguments):
        log_progress(f"Written to {target / ('static_index.html' if arguments[0] == 'docs' else 'compiled')}")
    return status


def _copy_warehouse(build: Build, scratch: Path) -> None:
    """With the store's files that its views read, because DuckDB can overwrite any file that it is allowed to read."""
    scratch.mkdir()
    with connect(shutil.copyfile(build.warehouse, scratch / build.warehouse.name)) as warehouse:
        for view in column(warehouse, "select sql from duckdb_views() where sql like '%read_parquet(%'"):
            for quoted in re.findall(r"'(?:[^']|'')+\.parquet'", view):
                path = Path(quoted[1:-1].replace("''", "'"))
                path = moved_to.joinpath(*path.parts[-4:]) if (moved_to := build.moved_to) else path
                view = view.replace(quoted, literal(shutil.copyfile(path, scratch / path.name)))
            warehouse.execute(view.replace("CREATE VIEW", "CREATE OR REPLACE VIEW", 1))


def _start(
    folder: Path, target: Path, arguments: Sequence[str], memory: str, first: str = "", **streams: Any
) -> subprocess.Popen[str]:
    program = first + "from dbt.cli.main import cli; cli(prog_name='dbt')"
    command = [*arguments, "--project-dir", str(DBT_DIR), "--profiles-dir", str(DBT_DIR)]
    command += ["--target-path", str(target), "--log-path", str(folder / "logs"), "--log-level-file", "none"]
    # The user's own dbt settings, such as DBT_TARGET, are not meant for this project.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    return start_python(program, command, environment | {_MEMORY: memory}, cwd=folder, **streams)


def _events(folder: Path, *arguments: str, memory: str = _FRUGAL_MEMORY) -> Iterator[dict[str, Any]]:
    as_json = [*arguments, "--no-use-colors", "--log-format", "json"]
    printed: list[str] = []
    errors: list[str] = []
    under_way: set[str] = set()
    failed: set[str] = set()
    with _start(
        folder, folder / "target", as_json, memory, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        try:
            for line in process.stdout or ():
                if not line.startswith("{"):
                    printed.append(line.rstrip())
                    continue
                event = json.loads(line)
                if event["info"]["name"] in ("RunResultError", "MainEncounteredError"):
                    errors.append(event["info"]["msg"].strip())
                elif event["info"]["name"] == "LogStartLine":
                    under_way.add(event["data"]["node_info"]["node_name"])
                elif event["info"]["name"] in _RESULT_EVENTS:
                    node = event["data"]["node_info"]
                    under_way.discard(node["node_name"])
                    failed |= {node["node_name"]} if node["node_status"] == "error" else set()
                yield event
        except BaseException:
            process.kill()
            raise
    if process.returncode:
        if any(sign in text for text in [*printed, *errors] for sign in ("Out of Memory", "MemoryError")):
            where = f" in {', '.join(sorted(failed))}" if failed else ""
            raise DbtOutOfMemory(f"dbt ran out of memory{where}, with {_MEMORY} at {memory}. {OutOfMemory()}")
        died = [f"It ended with status {process.returncode} in {', '.join(sorted(under_way))}."] if under_way else []
        raise DbtFailed("\n".join([f"dbt {arguments[0]} failed:", *[*printed, *sorted(errors), *died][-20:]]))
