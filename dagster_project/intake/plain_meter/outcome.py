"""What a file comes to, from the hours of each of its meters."""

from typing import NamedTuple

import pyarrow as pa

from dagster_project.intake.arrays import group_numbers
from dagster_project.intake.clock_changes import lone_note
from dagster_project.intake.hours.hour_rows import HourRows, Source
from dagster_project.intake.meter_hours import incomplete_note
from dagster_project.intake.plain_meter.fallback import NotPlain
from dagster_project.intake.plain_meter.hours import MeterHours
from dagster_project.intake.plain_meter.meters import Meter
from dagster_project.intake.plain_meter.times import Times
from dagster_project.intake.refusal import place
from dagster_project.intake.tally import BLANK_READING, DUPLICATE, INCOMPLETE_HOUR, SKIPPED_HOUR, Tally


class Outcome(NamedTuple):
    hours: HourRows
    rows_loaded: int
    tally: Tally


def outcome_of(meters: list[Meter], results: list[MeterHours], times: Times, rows_read: int) -> Outcome:
    if not (rows_loaded := sum(each.loaded_rows for each in results)):
        raise NotPlain
    tally = Tally(rows_read=rows_read, notes=list(times.sheet.notes))
    order = _stored_order(meters, results)
    _account_for(results, order, times, tally)
    sources = [Source(*meters[at], None, "") for at in order]
    return Outcome(HourRows(sources, [results[at].hours for at in order]), rows_loaded, tally)


def _stored_order(meters: list[Meter], results: list[MeterHours]) -> list[int]:
    """The meters that have usable readings, as `meter_hours` orders them."""
    order = sorted((at for at, each in enumerate(results) if each.first_line), key=lambda at: results[at].first_line)
    if len(order) == 1:
        return order
    names = pa.table({name: [meters[at][field] for at in order] for field, name in enumerate(Meter._fields)})
    return [order[at] for at in group_numbers(names, Meter._fields).argsort()]


def _account_for(results: list[MeterHours], order: list[int], times: Times, tally: Tally) -> None:
    tally.set_aside(SKIPPED_HOUR, sum(each.skipped_rows for each in results))
    tally.set_aside(BLANK_READING, sum(each.blank_rows for each in results))
    tally.set_aside(DUPLICATE, sum(each.duplicate_rows for each in results))
    tally.set_aside(INCOMPLETE_HOUR, sum(each.incomplete_rows for each in results))
    if lone := [line for each in results for line in each.lone_lines]:
        tally.note(lone_note(times.name, place("", min(lone)), len(lone)))
    if incomplete := [results[at] for at in order if results[at].incomplete_hours]:
        hours = sum(each.incomplete_hours for each in incomplete)
        tally.note(incomplete_note(hours, place("", incomplete[0].incomplete_line)))
