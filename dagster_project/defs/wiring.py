"""The Dagster definitions: wiring only."""

from typing import Any

import dagster as dg

from dagster_project.defs import automation
from dagster_project.defs.assets import calendar_view, deadlines, gate, inbox, market, models, report, workbooks
from dagster_project.defs.jobs import pipeline_job
from dagster_project.defs.resources import Pipeline
from dagster_project.operations.outlook import Outlook


def definitions(outlook: Outlook) -> dg.Definitions:
    calendar: list[Any] = [gate.gate, deadlines.ucap_publication, *deadlines.RECORDS.values(), *calendar_view.SPECS]
    calendar.append(calendar_view.draft_offer)
    steps: list[Any] = [
        *dg.map_asset_specs(lambda spec: calendar_view.with_outlook(spec, outlook), calendar),
        *workbooks.ASSETS,
        report.report,
        *market.ASSETS * outlook.has_market,
    ]
    checks = [*gate.CHECKS, workbooks.whole_build]
    return dg.Definitions(
        assets=[inbox.inbox, models.dbt_models, models.after_gate, *dg.with_source_code_references(steps)],
        asset_checks=checks + [market.market_expectations] * outlook.has_market,
        jobs=[pipeline_job],
        sensors=[*automation.SENSORS, report.report_sensor],
        schedules=[automation.daily_readiness],
        resources={"pipeline": Pipeline()},
        executor=dg.in_process_executor,
    )


defs = definitions(Outlook(has_market=True))
