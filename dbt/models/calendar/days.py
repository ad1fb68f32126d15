"""Each day's place among weekends and holidays."""

from datetime import timedelta

import pyarrow as pa

from dagster_project.domain.business_days import BusinessDays, nerc_holidays


def model(dbt, session):
    first, last = dbt.ref("months").aggregate("min(first_day), max(last_day)").fetchone()
    holidays = dbt.ref("extra_holidays").select("date, applies_to").fetchall()
    business_days = BusinessDays(frozenset(day for day, use in holidays if use == "business_days"))
    for_baselines = {day for day, use in holidays if use == "baselines"}
    days = [first + timedelta(days=offset) for offset in range((last - first).days + 1)]
    return pa.table(
        {
            "day": days,
            "is_business_day": [day in business_days for day in days],
            "is_baseline_holiday": [day in nerc_holidays(day.year) or day in for_baselines for day in days],
        }
    )
