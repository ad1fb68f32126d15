"""The kinds as other programs export them: with less than we ask for, and enough to work out the rest."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any

from dagster_project.core.project import seed_rows
from dagster_project.core.times import NEW_YORK
from dagster_project.domain.kinds import row_checks
from dagster_project.domain.kinds.cell_types import DATE, FLAG, TEXT, TIME, choice, parse_date, parse_month, parse_stamp
from dagster_project.domain.kinds.schema import Column, Kind, Row, RowProblem, optional
from dagster_project.domain.milestones import SUBJECTS
from dagster_project.domain.periods import Period

MADE_UP = "auto-"
_DAY = timedelta(days=1)


def _with(kind: Kind, /, *added: Column, **changes: dict[str, Any]) -> Kind:
    columns = (replace(column, **changes.get(column.name, {})) for column in kind.own_columns)
    return replace(kind, own_columns=(*columns, *added))


@cache
def as_exported(kind: Kind) -> Kind:
    if kind.name in ("events", "notices"):
        clocks = (
            optional("start_time", TEXT, "The time of day at which it begins"),
            optional("end_time", TEXT, "The time of day at which it ends"),
            optional("start_date", DATE, "The day on which it begins, if the notice names it"),
            optional("is_day_ahead", FLAG, "It begins on the day after the notice"),
        )
        kinds = choice("event", "test_1", "test_2", "tdrp", "test")
        added = clocks if kind.name == "notices" else ()
        return replace(_with(kind, *added, event_id={"need": "nothing"}, kind={"type": kinds}), check_row=_call)
    if kind.name == "calendar":
        return replace(_with(kind, closes_at={"need": "header"}), check_row=_calendar_date)
    return kind


def with_five_minute_rows(kind: Kind) -> Kind:
    return _with(kind, hour={"type": TIME})


def _calendar_date(row: Row) -> None:
    """A row with no end is a moment. A period's milestone is listed under one of its months."""
    if row["closes_at"] is None:
        if row["opens_at"] is None:
            raise RowProblem("opens_at", "is blank. Fill it in")
        row["opens_at"], row["closes_at"] = None, row["opens_at"]
    if SUBJECTS[row["milestone"]] == "period" and not row["subject"].lower().startswith(("summer", "winter")):
        try:
            row["subject"] = Period.containing(parse_date(f"{parse_month(row['subject'])}-01")).name
        except ValueError as error:
            raise RowProblem("subject", str(error)) from None
    row_checks.calendar_date(row)


def _call(row: Row) -> None:
    if row.get("start_time") or row.get("end_time"):
        _date_the_times(row)
    start = (row["start"] or row["sent_at"]).astimezone(NEW_YORK)
    if row["kind"] == "test":
        row["kind"] = "test_1" if _is_in_first_test_window(start.date()) else "test_2"
    if row["event_id"] is None:
        needed = ("zones", "start", "end") if row.get("notice") in ("advisory", "activation") else ("zones",)
        for name in (name for name in needed if row[name] is None):
            source = f"{name}_time" if f"{name}_time" in row else name
            raise RowProblem(source, f"does not give the call's {name} in a form that we know. Type the notice in")
        row["event_id"] = f"{MADE_UP}{start:%Y%m%d}-{row['kind'] or 'event'}-{start:%H}"
    (row_checks.notice if "notice" in row else row_checks.event)(row)


def _date_the_times(row: Row) -> None:
    """A time of day is the nearest to the notice that it can be."""
    sent = row["sent_at"].astimezone(NEW_YORK)

    def on(day: date, name: str) -> datetime:
        try:
            return parse_stamp(f"{day} {row[name]}").replace(tzinfo=NEW_YORK)
        except ValueError:
            raise RowProblem(name, "has a time of day that cannot be read. Type the notice in") from None

    # A date that is not ahead may be the notice's own, and one in a later notice that of the call's end.
    is_ahead = row["start_date"] and row["start_date"] > sent.date()
    if row["start_time"] and is_ahead and row["notice"] not in ("extension", "termination"):
        row["start"] = on(row["start_date"], "start_time")
    elif row["start_time"]:
        start = on(sent.date(), "start_time")
        if row["notice"] in ("advisory", "activation"):
            start += _DAY * bool(row["is_day_ahead"] or sent - start > _DAY / 2)
        elif row["notice"] == "cancellation":
            start += _DAY * bool(row["is_day_ahead"] and start < sent)
        else:
            start -= _DAY * (start - sent > _DAY / 2)
        row["start"] = start
    if row["end_time"]:
        after = row["start"] or datetime.combine(sent.date(), time(sent.hour), NEW_YORK)
        end = on(after.date(), "end_time")
        row["end"] = end + _DAY * (end < after and (after - end > _DAY / 4 or row["notice"] != "termination"))


def _is_in_first_test_window(day: date) -> bool:
    values = {rule["name"]: rule["value"] for rule in seed_rows("rule_values")}
    if day.month in (2, 8):
        return day.day >= int(values["first_test_opens_day"])
    return day.month in (3, 9) and day.day <= int(values["first_test_closes_day"])
