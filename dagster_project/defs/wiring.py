"""The Dagster definitions: wiring only."""

import dagster as dg

from dagster_project.defs import automation, deadlines, failures, gate, inbox, market, models, report, workbooks
from dagster_project.defs.jobs import pipeline_job
from dagster_project.defs.resources import Pipeline

_STEPS = [gate.gate, *deadlines.ASSETS, *workbooks.ASSETS, failures.whole_build, report.report, *market.ASSETS]

defs = dg.Definitions(
    assets=[inbox.inbox, models.dbt_models, *dg.with_source_code_references(_STEPS)],
    asset_checks=gate.CHECKS,
    jobs=[pipeline_job],
    sensors=[*automation.SENSORS, report.report_sensor],
    schedules=[automation.daily_readiness],
    resources={"pipeline": Pipeline()},
    executor=dg.in_process_executor,
)
