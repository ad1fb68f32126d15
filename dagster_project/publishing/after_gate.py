"""What follows the gate and publication: dbt's second selection, after which a build is whole."""

import shutil
import uuid
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dagster_project.gate.verdict import MonthResult
from dagster_project.publishing.filings.records import note_changes
from dagster_project.publishing.publisher import checked_verdict
from dagster_project.store.home import Home
from dagster_project.store.publications import Publications, Version
from dagster_project.warehouse.building import CallDbt, build_models, call_directly
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.dbt_project import after_gate
from dagster_project.warehouse.pointers import find_build, point_to
from dagster_project.warehouse.sql import connect, read_parquet


def complete_build(home: Home, build: Build, call: CallDbt = call_directly) -> Iterator[Any]:
    """The caller holds the home's lock. One that people may be reading is left as it is, and a copy takes its place."""
    verdict = checked_verdict(build)
    if build == find_build(home):
        build = Build(shutil.copytree(build.folder, build.folder.with_name(uuid.uuid4().hex)))
    with connect(build.warehouse) as warehouse:
        warehouse.execute(f"""
            truncate inputs.findings; truncate inputs.versions;
            insert into inputs.findings by name from {read_parquet(build.findings)}""")
        if versions := _latest_versions(verdict.months, Publications(home).versions):
            warehouse.executemany("insert into inputs.versions values (?, ?, ?, ?, ?)", versions)
    yield from build_models(build, after_gate(), call)
    verdict.extend_to(build)
    note_changes(home, build)
    point_to(home, "built", build)
    point_to(home, "current", build)


def _latest_versions(results: Mapping[str, MonthResult], published: Sequence[Version]) -> list[tuple[Any, ...]]:
    rows = []
    for month, version in {version.month: version for version in published}.items():
        result = results[month].result_sha256 if month in results else None
        is_outdated = result not in (None, version.manifest["result_sha256"])
        change = (result, _offers(version)) if is_outdated else (None, None)
        rows.append((month, version.number, version.manifest["offer_mw"], *change))
    return rows


def _offers(version: Version) -> list[dict[str, object]] | None:
    try:
        return [{"aggregation_id": name, "offer_mw": mw} for name, mw in version.offers_mw().items()]
    except (OSError, ValueError):  # A damaged old version is for `ucap verify` to report, and must not stop the run.
        return None
