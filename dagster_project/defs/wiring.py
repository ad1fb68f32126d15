"""The Dagster definitions: wiring only."""

from collections.abc import Mapping

import dagster as dg

from dagster_project.defs import automation, failures
from dagster_project.defs.assets import calendar_view, deadlines, gate, inbox, market, models, report, workbooks
from dagster_project.defs.jobs import pipeline_job
from dagster_project.defs.resources import Pipeline
from dagster_project.operations.next_dates import NextDate


def definitions(has_market: bool, dates: Mapping[str, NextDate]) -> dg.Definitions:
    calendar = dg.map_asset_specs(
        lambda spec: calendar_view.in_calendar(spec, dates), [*deadlines.ASSETS, *calendar_view.SPECS]
    )
    steps = [gate.gate, *calendar, *workbooks.ASSETS, failures.whole_build, report.report]
    return dg.Definitions(
        assets=[
            inbox.inbox if has_market else inbox.inbox_after(has_market=False),
            models.dbt_models,
            *dg.with_source_code_references([*steps, *(market.ASSETS if has_market else ())]),
        ],
        asset_checks=gate.CHECKS,
        jobs=[pipeline_job],
        sensors=[*automation.SENSORS, report.report_sensor],
        schedules=[automation.daily_readiness],
        resources={"pipeline": Pipeline()},
        executor=dg.in_process_executor,
    )


defs = definitions(has_market=True, dates={})
