"""dbt's manifest, and the selections that a run builds."""

import hashlib
import json
import shutil
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from importlib.metadata import version
from pathlib import Path
from typing import Any

from dagster_project.core.errors import UcapError
from dagster_project.core.project import DBT_DIR, cache_dir, dbt_sha256
from dagster_project.core.scratch import remove_abandoned, scratch_path
from dagster_project.warehouse.dbt_process import logged_errors, run_dbt

_PARSED, _MANIFEST, _CHECKSUMS = "partial_parse.msgpack", "manifest.json", "checksums"
AFTER_UCAP_FOLDERS = (
    "cbl",
    "settlement",
    "operations",
    "event_day",
    "filings",
    "customers",
    "invoices",
    "planning",
    "advice",
    "market",
)


@dataclass(frozen=True)
class Selection:
    """dbt's arguments, and the ids of the models, seeds and tests that they select."""

    arguments: tuple[str, ...]
    nodes: frozenset[str]


def parsed_dir() -> Path:
    """dbt's manifest and parse cache for these very files, made again whenever a part is gone or damaged."""
    identity = f"{dbt_sha256()} {DBT_DIR} {version('dbt-core')} {version('dbt-duckdb')}"
    folder = cache_dir() / "dbt" / hashlib.sha256(identity.encode()).hexdigest()[:16]
    if not _is_whole(folder):
        remove_abandoned(cache_dir() / "targets")
        with scratch_path(cache_dir() / "targets") as scratch:
            scratch.mkdir()
            if run_dbt(scratch, scratch, ["parse"]):
                raise UcapError(f"dbt parse failed:\n{logged_errors(scratch)}")
            (scratch / _CHECKSUMS).write_bytes(_checksums(scratch))
            folder.parent.mkdir(exist_ok=True)
            if not _is_whole(folder):
                shutil.rmtree(folder, ignore_errors=True)
            with suppress(OSError):  # another process got there first
                scratch.rename(folder)
    return folder


def _checksums(folder: Path) -> bytes:
    return b" ".join(b"%d" % zlib.crc32((folder / name).read_bytes()) for name in (_MANIFEST, _PARSED))


def _is_whole(folder: Path) -> bool:
    try:
        return (folder / _CHECKSUMS).read_bytes() == _checksums(folder)
    except OSError:
        return False


def lend_parse(target: Path) -> None:
    """So that dbt need not read the project again."""
    if not (target / _PARSED).exists():
        target.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(parsed_dir() / _PARSED, target / _PARSED)


@cache
def manifest() -> dict[str, Any]:
    return dict(json.loads((parsed_dir() / _MANIFEST).read_bytes()))


@cache
def _nodes() -> frozenset[str]:
    """Those for which dbt gives a result."""
    return frozenset(
        name for name, node in manifest()["nodes"].items() if node["config"]["materialized"] != "ephemeral"
    )


def with_descendants(names: Iterable[str]) -> frozenset[str]:
    parents, found = manifest()["parent_map"], {*names}
    for name in TopologicalSorter(parents).static_order():
        if not found.isdisjoint(parents[name]):
            found.add(name)
    return _nodes() & found


def _from_folders(*folders: str) -> frozenset[str]:
    return with_descendants(name for name, node in manifest()["nodes"].items() if node["fqn"][1] in folders)


@cache
def ucap_nodes() -> frozenset[str]:
    """The models and tests whose failure may hold UCAP: all but those that lie in or after the money's folders."""
    return _nodes() - _from_folders(*AFTER_UCAP_FOLDERS)


@cache
def before_gate() -> Selection:
    return Selection(("--exclude", "source:gate+ ucap.market+"), _nodes() - after_gate().nodes - market().nodes)


@cache
def after_gate() -> Selection:
    return Selection(("--select", "source:gate+"), with_descendants(["source.ucap.gate.findings"]))


@cache
def market() -> Selection:
    return Selection(("--select", "ucap.market+"), _from_folders("market"))
