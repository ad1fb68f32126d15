"""Running one check through Great Expectations."""

import hashlib
import logging
import os
from functools import cache
from importlib.metadata import version
from typing import Any

import pyarrow as pa

from dagster_project.core.project import NO_TELEMETRY, code_sha256
from dagster_project.gate.checks import Check
from dagster_project.gate.findings import Finding, crash_finding, finding_for
from dagster_project.warehouse.sql import Connection, identifier

_LABELS = ("subject", "month", "capability_period", "aggregation_id", "detail")


def validate(connection: Connection, check: Check, passed: dict[str, str] | None = None) -> tuple[int, list[Finding]]:
    """The number of rows checked, and a finding for each that failed or was null.

    `passed` has, by code, a hash of the check and of the values that it last passed. Those are not checked again.
    """
    passed = {} if passed is None else passed
    try:
        cells = [f"({sql}) as {identifier(name)}" for name, sql in check.cells.items()]
        cells += [f"({getattr(check, label)})::varchar as _{label}" for label in _LABELS]
        cells += [f"{check.finding_id} as _cause_id"] if check.finding_id else []
        query = f"select distinct {', '.join(cells)} from {check.table} where coalesce({check.where}, true)"
        table = connection.execute(query).to_arrow_table()
        digest = _digest(check, values := table.select(check.columns))
        failed = _unexpected_rows(check, values.to_pandas()) if len(table) and passed.get(check.code) != digest else []
        passed |= {} if failed else {check.code: digest}
        findings = [finding_for(check, row) for row in table.take(failed).to_pylist()] if failed else []
        return len(table), sorted(findings, key=lambda found: (found.month or "", found.subject, found.finding_id))
    except Exception as error:  # whatever went wrong, it must count as a failure
        return 0, [crash_finding(check, error)]


def _digest(check: Check, values: pa.Table) -> str:
    counted = values.group_by(values.column_names, use_threads=False).aggregate([([], "count_all")])
    cells = counted.sort_by([(name, "ascending") for name in values.column_names]).to_pydict()
    return hashlib.sha256(repr((_release(), check, values.schema.types, cells)).encode()).hexdigest()


@cache
def _release() -> list[str]:
    return [code_sha256(), version("great_expectations"), version("pandas")]


def warm_up() -> None:
    """Great Expectations takes seconds to import, which can be spent before there is anything to check."""
    _batch_definition()


@cache
def _batch_definition() -> Any:
    os.environ.update(NO_TELEMETRY)
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    return (
        context.data_sources.add_pandas("build").add_dataframe_asset("rows").add_batch_definition_whole_dataframe("all")
    )


def _unexpected_rows(check: Check, frame: Any) -> list[int]:
    batch = _batch_definition().get_batch({"dataframe": frame})
    from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

    # Most expectations pass over nulls, so each column that has any is also expected to have none.
    wanted = [(check.type, check.kwargs)]
    nulls = frame[check.required_columns].isna()
    wanted += [("expect_column_values_to_not_be_null", {"column": name}) for name in nulls.columns[nulls.any()]]
    if nulls.all().any():
        wanted = wanted[1:]  # a column of nothing but nulls has no type to compare by, and every row fails anyway
    failed: set[int] = set()
    for expectation_type, kwargs in wanted:
        expectation = ExpectationConfiguration(expectation_type, kwargs).to_domain_obj()
        outcome = batch.validate(
            expectation, result_format={"result_format": "COMPLETE", "partial_unexpected_count": 0}
        )
        indexes = outcome.result.get("unexpected_index_list")
        if indexes is None or len(indexes) != outcome.result["unexpected_count"] or outcome.success == bool(indexes):
            raise RuntimeError(f"{expectation_type} gave no usable result: {outcome.exception_info}")
        failed.update(indexes)
    return sorted(failed)
