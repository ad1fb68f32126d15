"""Great Expectations at work: a suite for each table, and a checkpoint that validates them all."""

import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from dagster_project.core.project import NO_TELEMETRY
from dagster_project.gate.checks import Check

_NOT_NULL = "expect_column_values_to_not_be_null"


def applies_column(check: Check) -> str:
    """It is true in the rows that meet the check's `where`."""
    return f"checked_for_{check.code}"


def import_great_expectations() -> Any:
    """It takes seconds, so it is done late, or while dbt works."""
    os.environ.update(NO_TELEMETRY)
    import great_expectations

    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    return great_expectations


def expectations_of(check: Check, has_nulls: Sequence[str], has_values: bool) -> list[Any]:
    """Most expectations pass over nulls, so each checked column that has any is also expected to have none.

    A column of nothing but nulls has no type to compare by, and every row fails anyway.
    """
    import_great_expectations()
    from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
    from great_expectations.expectations.row_conditions import Column

    rows = {} if check.where == "true" else {"row_condition": Column(applies_column(check)) == True}  # noqa: E712
    stated = [(check.type, check.kwargs, check.description)] if has_values or check.type == _NOT_NULL else []
    known = [(_NOT_NULL, {"column": name}, f"{name} is known") for name in has_nulls if check.type != _NOT_NULL]
    about: dict[str, Any] = {"severity": "critical" if check.effect.startswith("hold") else "warning"}
    return [
        ExpectationConfiguration(kind, kwargs | rows, {"code": check.code}, description=words, **about).to_domain_obj()
        for kind, kwargs, words in stated + known
    ]


def run_checkpoint(suites: Mapping[str, Sequence[Any]], folder: Path) -> list[dict[str, Any]]:
    """Each suite's validation result. Its rows are the Parquet file of its name in `folder`."""
    gx = import_great_expectations()
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    warehouse, definitions = context.data_sources.add_pandas("warehouse"), []
    for table, expectations in suites.items():
        rows = warehouse.add_parquet_asset(table, path=folder / f"{table}.parquet")
        suite = context.suites.add(gx.ExpectationSuite(table, expectations))
        definition = gx.ValidationDefinition(name=table, data=rows.add_batch_definition("build"), suite=suite)
        definitions.append(context.validation_definitions.add(definition))
    every_row = {"result_format": "COMPLETE", "partial_unexpected_count": 20}
    checkpoint = gx.Checkpoint(name="gate", validation_definitions=definitions, result_format=every_row)
    results = [result.to_json_dict() for result in context.checkpoints.add(checkpoint).run().run_results.values()]
    for result in results:
        del result["meta"]["batch_spec"]  # a path of this machine that is about to go
    return results
