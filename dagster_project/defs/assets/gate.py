"""The gate as an asset, and each expectation as a check on the table that it guards."""

from collections.abc import Iterator, Sequence
from typing import Any

import dagster as dg

from dagster_project.audit.report.site import report_link
from dagster_project.defs.assets.metadata import preview, totals
from dagster_project.defs.assets.models import AFTER_UCAP
from dagster_project.defs.resources import Pipeline
from dagster_project.gate.checks import EFFECTS, Check, all_checks
from dagster_project.gate.gating import run_gate
from dagster_project.gate.verdict import CheckResult, Verdict
from dagster_project.store.publications import Publications
from dagster_project.warehouse.builds import Build, point_to
from dagster_project.warehouse.dbt import manifest
from dagster_project.warehouse.sql import Connection, literal

_UCAP_MODELS = {node["name"] for node in manifest()["nodes"].values()} - AFTER_UCAP
FINDING_COUNTS = """count(*) filter (severity = 'hold' and waived_by is null) as holds,
    count(waived_by) as waived, count(*) filter (severity = 'warning') as warnings"""
_SHOWN = 'subject, month, observed, "limit", detail, finding_id, waived_by'


def _gated(pipeline: Pipeline, build: Build) -> Verdict:
    home = pipeline.open_home()
    verdict = Verdict.of(build) or run_gate(build, Publications(home).versions)
    point_to(home, "current", build)
    return verdict


@dg.asset(
    deps=sorted({check.table for check in all_checks()} & _UCAP_MODELS),
    group_name="gate",
    kinds={"greatexpectations"},
    description="Every finding of one build, and which aggregations it holds. Nothing is published without it.",
)
def gate(context: dg.AssetExecutionContext, pipeline: Pipeline) -> dg.MaterializeResult[Any]:
    build = pipeline.fresh_build(context.run.run_id)
    verdict = _gated(pipeline, build)
    link = dg.MetadataValue.path(report_link(pipeline.open_home(), "gate"))
    with build.connect() as connection:
        metadata = totals(connection, FINDING_COUNTS, "from findings")
        metadata["findings"] = preview(connection, f"select code, severity, {_SHOWN} from findings")
    return dg.MaterializeResult(metadata={"checks": len(verdict.checks), **metadata, "report": link})


def check_spec(check: Check, after: Sequence[str] = ()) -> dg.AssetCheckSpec:
    description = f"{check.description}. {EFFECTS[check.effect]}."
    return dg.AssetCheckSpec(check.code, asset=check.asset, description=description, additional_deps=after)


def check_result(connection: Connection, check: Check, result: CheckResult) -> dg.AssetCheckResult:
    code = literal(check.code)
    found = f"select {_SHOWN} from findings where code = {code} or (code = 'check_crashed' and subject = {code})"
    metadata = totals(connection, "count(*) - count(waived_by) as failed, count(waived_by) as waived", found)
    if result.findings:
        metadata |= {"offenders": preview(connection, found), "what_to_do": check.what_to_do}
    return dg.AssetCheckResult(
        asset_key=check.asset,
        check_name=check.code,
        passed=not metadata["failed"],
        severity=dg.AssetCheckSeverity.ERROR if result.holds else dg.AssetCheckSeverity.WARN,
        metadata={"rows_checked": result.rows, **metadata, "rule": check.rule, "expectation": check.type},
    )


def _checks(name: str, checks: Sequence[Check]) -> dg.AssetChecksDefinition:
    specs = [check_spec(check, [] if check.asset == "gate" else ["gate"]) for check in checks]

    @dg.multi_asset_check(name=name, specs=specs, can_subset=True)
    def results(context: dg.AssetCheckExecutionContext, pipeline: Pipeline) -> Iterator[dg.AssetCheckResult]:
        build = pipeline.fresh_build(context.run.run_id)
        verdict = _gated(pipeline, build)
        selected = {key.name for key in context.selected_asset_check_keys}
        with build.connect() as connection:
            for check in (check for check in checks if check.code in selected):
                yield check_result(connection, check, verdict.checks[check.code])

    return results


# Two steps, because Dagster skips all of a step's checks if the asset of one was not built.
CHECKS = [
    _checks("expectations", [check for check in all_checks() if check.asset not in AFTER_UCAP]),
    _checks("later_expectations", [check for check in all_checks() if check.asset in AFTER_UCAP]),
]
