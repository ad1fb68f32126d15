"""The gate as an asset, and each expectation as a check on the table that it guards."""

from collections.abc import Iterator, Sequence
from typing import Any

import dagster as dg

from dagster_project.audit.report.site import report_link
from dagster_project.core import times
from dagster_project.defs.assets.deadlines import GROUP
from dagster_project.defs.assets.fan_in import AFTER, despite_gaps, outs_of
from dagster_project.defs.assets.metadata import code_link, preview, totals
from dagster_project.defs.assets.models import BEFORE_GATE
from dagster_project.defs.resources import Pipeline
from dagster_project.gate.checks import EFFECTS, Check, all_checks
from dagster_project.gate.gating import run_gate
from dagster_project.gate.verdict import CheckResult
from dagster_project.publishing.publisher import checked_verdict
from dagster_project.store.clock import note_run
from dagster_project.store.publications import Publications
from dagster_project.warehouse.sql import Connection, column, literal

_MODELS = {spec.key.path[0]: spec for spec in BEFORE_GATE}
_COUNTS = """(select count(*) from holds) as holds, count(waived_by) as waived,
    count(*) filter (severity = 'warning') as warnings"""
_SHOWN = 'subject, month, observed, "limit", detail, finding_id, waived_by'
_GATE = dg.AssetSpec(
    "gate",
    deps=[
        *sorted(_MODELS.keys() & {"auction_months", "aggregation_ucap", *(check.table for check in all_checks())}),
        dg.AssetKey(["store", "decisions"]),
        dg.AssetKey(["store", "publications"]),
    ],
    description="Every finding of one build, and which aggregations it holds. Nothing is published without it.",
    group_name=GROUP,
    kinds={"greatexpectations"},
    metadata=code_link(__file__),
)


@dg.op(ins=AFTER, out=outs_of([_GATE]))
def run_checks(context: dg.OpExecutionContext, pipeline: Pipeline) -> Iterator[Any]:
    home, build = pipeline.open_home(), pipeline.fresh_build(context.run)
    verdict = run_gate(build, Publications(home).versions)
    with build.connect() as connection:
        [last_deadline] = column(
            connection, "select max(closes_at) from calendar where closes_at < least(as_of(), ?)", [times.now()]
        )
        note_run(home, build.as_of, last_deadline)
        metadata = {"checks": len(verdict.checks), **totals(connection, _COUNTS, "from findings")}
        metadata["findings"] = preview(connection, f"select code, severity, {_SHOWN} from findings")
    yield dg.Output(None, "gate", metadata | {"report": dg.MetadataValue.path(report_link(home, "gate"))})


gate = despite_gaps("gate", [_GATE], run_checks)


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

    @dg.multi_asset_check(name=name, specs=specs, can_subset=True, op_tags={"dagster/priority": "-1"})
    def results(context: dg.AssetCheckExecutionContext, pipeline: Pipeline) -> Iterator[dg.AssetCheckResult]:
        build = pipeline.fresh_build(context.run)
        verdict = checked_verdict(build)
        selected = {key.name for key in context.selected_asset_check_keys}
        with build.connect() as connection:
            for check in (check for check in checks if check.code in selected):
                yield check_result(connection, check, verdict.checks[check.code])

    return results


# Two steps, because Dagster skips all of a step's checks if the asset of one was not built.
_AFTER_UCAP = {name for name, spec in _MODELS.items() if spec.skippable}
CHECKS = [
    _checks("expectations", [check for check in all_checks() if check.asset not in _AFTER_UCAP]),
    _checks("later_expectations", [check for check in all_checks() if check.asset in _AFTER_UCAP]),
]
