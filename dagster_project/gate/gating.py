"""Putting a build through every check, and deciding what each month may publish."""

from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa

from dagster_project.core.progress import log_progress
from dagster_project.gate.checks import all_checks
from dagster_project.gate.findings import Finding, findings_table
from dagster_project.gate.offers import result_sha256
from dagster_project.gate.validation import validate
from dagster_project.gate.verdict import CheckResult, MonthResult, Verdict
from dagster_project.store.clock import is_ahead
from dagster_project.store.objects import file_sha256
from dagster_project.store.publications import Version
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.dbt_project import Selection, before_gate, manifest, ucap_nodes
from dagster_project.warehouse.dbt_results import dbt_results
from dagster_project.warehouse.sql import Connection, column, rows
from dagster_project.warehouse.tables import write_parquet

_DRIFT = "publication_drift"


def run_gate(build: Build, published: Sequence[Version]) -> Verdict:
    log_progress("Checking")
    (build.folder / "gate.json").unlink(missing_ok=True)
    with build.connect() as connection:
        connection.register("dbt_tests", dbt_tests(build, before_gate()))
        done = validate(connection, [check for check in all_checks() if check.table != _DRIFT])
        findings = _root_causes(_with_waivers(connection, [found for some in done.findings.values() for found in some]))
        holds_all = sorted({found.code for found in findings if found.holds and found.aggregation_id is None})
        months = {} if holds_all else _month_results(connection, findings, published)
        # Whether a result has changed can be asked only once the holds are known.
        connection.register(_DRIFT, _drift(months, published))
        validate(connection, drift := [check for check in all_checks() if check.table == _DRIFT], done)
        findings += [found for check in drift for found in done.findings[check.code]]
        connection.register("found", findings_table(findings))
        write_parquet(connection, "from found order by severity, month desc, code, subject, finding_id", build.findings)
        due = {None, *column(connection, "select month from auction_months where is_due")}
    kept = {replace(found, waived_by=None, waiver_reason=None): found for found in findings}
    checks = {}
    for code, some in done.findings.items():
        active = [kept[found] for found in some if found in kept]
        checks[code] = CheckResult(done.rows[code], len(active), sum(f.holds and f.month in due for f in active))
    verdict = Verdict(file_sha256(build.warehouse), file_sha256(build.findings), checks, holds_all, months)
    build.validations.write_bytes(done.compressed_results())
    verdict.save(build)
    return verdict


def dbt_tests(build: Build, selection: Selection) -> pa.Table:
    """The models and tests that should have run. One that did not has no status."""
    results, nodes = dbt_results(build), {name: manifest()["nodes"][name] for name in sorted(selection.nodes)}
    return pa.table(
        {
            "name": [node["name"] for node in nodes.values()],
            "status": pa.array([results.get(name, {}).get("status") for name in nodes], pa.string()),
            "feeds_ucap": [name in ucap_nodes() for name in nodes],
        }
    )


def _decisions(connection: Connection, action: str) -> dict[tuple[str, str], dict[str, str]]:
    query = "select subject, seen, decided_by, reason from inputs.decisions where action = ? order by decision_no"
    return {
        (row["subject"], row["seen"]): {"by": row["decided_by"], "reason": row["reason"]}
        for row in rows(connection, query, [action])
    }


def _with_waivers(connection: Connection, findings: list[Finding]) -> list[Finding]:
    waivers = {subject: waiver for (subject, _), waiver in _decisions(connection, "waive").items()}
    return [
        replace(found, waived_by=waiver["by"], waiver_reason=waiver["reason"])
        if found.is_waivable and (waiver := waivers.get(found.finding_id))
        else found
        for found in findings
    ]


def _root_causes(findings: list[Finding]) -> list[Finding]:
    """That a figure is blank is said only where no other hold on that offer says why."""
    last_resorts = {check.code for check in all_checks() if check.is_last_resort}
    explained = {(f.month, f.aggregation_id) for f in findings if f.holds and f.code not in last_resorts}
    return [f for f in findings if f.code not in last_resorts or (f.month, f.aggregation_id) not in explained]


def _month_results(
    connection: Connection, findings: list[Finding], published: Sequence[Version]
) -> dict[str, MonthResult]:
    """A month that a fast clock published too early is kept right, although it is not yet due."""
    restatements = _decisions(connection, "restate")
    results = {}
    early = [version.month for version in published if is_ahead(version.as_of)]
    due = "select month, as_of() > certification_closes_at from auction_months where is_due or list_contains(?, month)"
    for month, is_certified in sorted(connection.execute(due, [early]).fetchall()):
        held = {found.aggregation_id or "" for found in findings if found.holds and found.month == month}
        offered = column(connection, "select aggregation_id from aggregation_ucap where month = ? order by 1", [month])
        released = [name for name in offered if name not in held]
        sha256 = result_sha256(connection, month, released)
        results[month] = MonthResult(released, sorted(held), sha256, is_certified, restatements.get((month, sha256)))
    return results


def _drift(months: dict[str, MonthResult], published: Sequence[Version]) -> pa.Table:
    drift = [
        {
            "month": month,
            "version": version.number,
            "result": months[month].result_sha256[:12],
            "published_result": version.manifest["result_sha256"][:12],
        }
        for month, version in {version.month: version for version in published}.items()
        if month in months and months[month].is_certified and not months[month].restated_by
    ]
    names = ("month", "version", "result", "published_result")
    return pa.Table.from_pylist(drift, pa.schema((n, pa.int64() if n == "version" else pa.string()) for n in names))
