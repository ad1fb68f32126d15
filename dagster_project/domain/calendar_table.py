"""The calendar as a table, for the dbt model `milestones`."""

from dataclasses import asdict
from datetime import date

import pyarrow as pa

from dagster_project.core.times import local_day
from dagster_project.domain.business_days import BusinessDays
from dagster_project.domain.milestones import Calendar
from dagster_project.domain.periods import Period

_SCHEMA = pa.schema(
    [
        ("milestone", pa.string()),
        ("subject", pa.string()),
        ("opens_at", pa.timestamp("us", "UTC")),
        ("closes_at", pa.timestamp("us", "UTC")),
        ("basis", pa.string()),
        ("is_estimate", pa.bool_()),
    ]
)


def milestone_table(
    rules: pa.Table, holidays: pa.Table, supplied: pa.Table, events: pa.Table, has_suppliers: bool = False
) -> pa.Table:
    """A month that the rule values do not cover has no milestones; the gate reports it if it has enrollments."""
    by_month = {date.fromisoformat(f"{row['month']}-01"): row for row in rules.to_pylist() if None not in row.values()}
    calendar = Calendar(
        by_month.__getitem__,
        BusinessDays(frozenset(row["date"] for row in holidays.to_pylist() if row["applies_to"] == "business_days")),
        {(row["milestone"], row["subject"]): (row["opens_at"], row["closes_at"]) for row in supplied.to_pylist()},
    )
    milestones = [milestone for month in by_month for milestone in calendar.for_month(month)]
    if has_suppliers:
        milestones += [milestone for month in by_month for milestone in calendar.for_suppliers(month)]
    for period in {Period.containing(month) for month in by_month}:
        if period.first_day in by_month:
            milestones += calendar.for_period(period)
    for event in events.to_pylist():
        if local_day(event["starts_at"]).replace(day=1) in by_month:
            milestones.append(calendar.for_event(event["event_id"], event["starts_at"]))
    return pa.Table.from_pylist([asdict(milestone) for milestone in milestones], _SCHEMA)
