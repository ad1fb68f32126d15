"""Great Expectations at work: a suite for each table, and a checkpoint that validates them all."""

import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from dagster_project.core.project import NO_TELEMETRY
from dagster_project.gate.checks import Check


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
    from great_expectations.expectations import ExpectColumnValuesToNotBeNull
    from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
    from great_expectations.expectations.row_conditions import Column

    rows = {} if check.where == "true" else {"row_condition": Column(applies_column(check)) == True}  # noqa: E712
    shared = {"severity": "critical" if check.effect.startswith("hold") else "warning", "meta": {"code": check.code}}
    stated = ExpectationConfiguration(check.type, check.kwargs | rows, description=check.description, **shared)
    if check.type == ExpectColumnValuesToNotBeNull(column="any").expectation_type:
        return [stated.to_domain_obj()]
    return [stated.to_domain_obj()] * has_values + [
        ExpectColumnValuesToNotBeNull(column=name, description=f"{check.description}: it is known", **rows, **shared)
        for name in has_nulls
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
    return [result.to_json_dict() for result in context.checkpoints.add(checkpoint).run().run_results.values()]
