"""Whose a refused row is, and of when, so that it need hold nothing else."""

from contextlib import suppress
from datetime import date, datetime, timedelta

from dagster_project.core.times import local_day
from dagster_project.domain.kinds.cell_types import parse_date, parse_month
from dagster_project.domain.kinds.schema import Row
from dagster_project.domain.periods import Period

_AS_THEY_ARE = (
    *("resource_id", "account_number", "aggregation_id", "rip", "program", "transmission_owner", "voltage_level"),
    *("event_id", "zones", "hour", "submitted_at"),
)
# A kind's rows are dated by the first of these that it has.
_DATED_BY = (
    *("hour", "effective_month", "capability_period", "month", "sent_at", "start", "starts_on", "effective_from"),
    *("date", "subject"),
)


def labels_of(row: Row) -> dict[str, object]:
    """`row` has None for each cell that is blank or at fault."""
    labels = {name: row[name] for name in _AS_THEY_ARE if row.get(name) is not None}
    if row.get("zone"):
        labels["zones"] = [row["zone"]]
    if row.get("id") and row.get("level") in ("rip", "aggregation"):
        labels["rip" if row["level"] == "rip" else "aggregation_id"] = row["id"]
    if isinstance(hour := labels.get("hour"), datetime):
        labels["hour"] = hour - timedelta(minutes=hour.minute, seconds=hour.second)
    with suppress(ValueError):
        labels["first_day"] = _first_day(next((row[name] for name in _DATED_BY if name in row), None))
    return labels


def _first_day(value: object) -> date:
    if isinstance(value, date):
        return local_day(value) if isinstance(value, datetime) else value
    try:
        return Period.named(str(value)).first_day
    except ValueError:
        return parse_date(f"{parse_month(str(value))}-01")
