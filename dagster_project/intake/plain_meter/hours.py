"""One meter's readings into whole hours, by the arithmetic of `meter_hours`."""

from dataclasses import dataclass, field

import numpy as np

from dagster_project.intake.arrays import Floats, Integers, first
from dagster_project.intake.hours.hour_rows import HOUR_RECORD
from dagster_project.intake.meter_hours import disagree
from dagster_project.intake.plain_meter.fallback import OddMeter
from dagster_project.intake.plain_meter.records import Records
from dagster_project.intake.plain_meter.timeline import Hours, timeline_of
from dagster_project.intake.plain_meter.times import Times
from dagster_project.intake.stamps import HOUR_S


@dataclass
class MeterHours:
    """`first_line` is that of the first usable reading, and `incomplete_line` that of the earliest incomplete hour."""

    skipped_rows: int
    lone_lines: list[int]
    blank_rows: int = 0
    duplicate_rows: int = 0
    loaded_rows: int = 0
    incomplete_rows: int = 0
    incomplete_hours: int = 0
    incomplete_line: int = 0
    first_line: int = 0
    hours: Records = field(default_factory=lambda: np.empty(0, HOUR_RECORD))


def hours_of(records: Records, times: Times, readings: tuple[str, ...]) -> MeterHours:
    timeline = timeline_of(records, times, readings)
    meter = MeterHours(len(records) - len(timeline.order), records["line"][timeline.lone].tolist())
    records, hours = records.take(timeline.order), timeline.hours
    lines, shares_kw = records["line"], _mean_kw(records, timeline.length_s, readings) * timeline.shares
    is_blank = np.isnan(shares_kw)
    if timeline.has_repeats or is_blank.any():
        usable = np.flatnonzero(~is_blank)
        meter.blank_rows = len(records) - len(usable)
        if not len(usable):
            return meter
        if timeline.has_repeats:
            usable = _once_each(records, usable, timeline.start_s, readings)
            meter.duplicate_rows = len(records) - meter.blank_rows - len(usable)
        lines, shares_kw = lines[usable], shares_kw[usable]
        hours = Hours.of(timeline.start_s[usable], timeline.length_s[usable])

    rows, kw = np.empty(len(hours.firsts), HOUR_RECORD), np.add.reduceat(shares_kw, hours.firsts)
    rows["hour"], rows["kw"] = hours.numbers, np.where(hours.is_split, kw.round(9), kw)
    rows["line"] = np.minimum.reduceat(lines, hours.firsts)
    rows["last_line"] = np.maximum.reduceat(lines, hours.firsts)
    meter.first_line, meter.hours = int(rows["line"].min()), rows
    meter.loaded_rows, meter.incomplete_rows = hours.rows_loaded, len(lines) - hours.rows_loaded
    if (hour := first(~hours.is_whole)) is not None:
        meter.hours = rows.compress(hours.is_whole)
        meter.incomplete_hours, meter.incomplete_line = len(rows) - len(meter.hours), int(rows["line"][hour])
    return meter


def _mean_kw(records: Records, length_s: Integers, readings: tuple[str, ...]) -> Floats:
    if "kwh" not in readings:
        return records["kw"]
    per_hour = HOUR_S / length_s
    from_kwh: Floats = records["kwh"] * per_hour
    if "kw" not in readings:
        return from_kwh
    if disagree(records["kw"], records["kwh"], per_hour).any():
        raise OddMeter
    return np.where(np.isnan(records["kw"]), from_kwh, records["kw"])


def _once_each(records: Records, usable: Integers, start_s: Integers, readings: tuple[str, ...]) -> Integers:
    repeats = np.flatnonzero(start_s[usable[1:]] == start_s[usable[:-1]]) + 1
    for name in readings:
        if not np.array_equal(records[name][usable[repeats]], records[name][usable[repeats - 1]], equal_nan=True):
            raise OddMeter
    return np.delete(usable, repeats)
