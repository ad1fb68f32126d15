"""The calendar of dagster_project.domain, for the months and events of this build."""

from dagster_project.domain.calendar_table import milestone_table


def model(dbt, session):
    suppliers = dbt.source("inbox", "suppliers")
    return milestone_table(
        rules=dbt.ref("rules").to_arrow_table(),
        holidays=dbt.ref("extra_holidays").to_arrow_table(),
        supplied=dbt.ref("supplied_dates").to_arrow_table(),
        events=dbt.ref("scheduled_events").to_arrow_table(),
        has_suppliers=len(suppliers) > 0,
    )
