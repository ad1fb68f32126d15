"""A plain meter file in, its hours out, with only a few blocks of it in memory at a time."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import SpooledTemporaryFile

import numpy as np
import pyarrow as pa

from dagster_project.intake.arrays import group_numbers
from dagster_project.intake.clock_changes import lone_note
from dagster_project.intake.hour_rows import HourRows, Source
from dagster_project.intake.meter_hours import incomplete_note
from dagster_project.intake.plain_meter.columns import in_columns
from dagster_project.intake.plain_meter.doubts import NotPlain, OddMeter, OddRow
from dagster_project.intake.plain_meter.faults import refuse_meter, refuse_row
from dagster_project.intake.plain_meter.hours import MeterHours, hours_of
from dagster_project.intake.plain_meter.meters import Meter, Meters
from dagster_project.intake.plain_meter.numbering import Numbering
from dagster_project.intake.plain_meter.spool import Records, Spool
from dagster_project.intake.plain_meter.text import Header, opened
from dagster_project.intake.plain_meter.times import Times, times_of
from dagster_project.intake.refusal import place
from dagster_project.intake.tally import BLANK_READING, DUPLICATE, INCOMPLETE_HOUR, SKIPPED_HOUR, Tally

_SPOOL_IN_MEMORY_BYTES = 1 << 24


def read_plain_meter(path: Path, folder: str, aliases: Mapping[str, str]) -> tuple[HourRows, int, Tally] | None:
    """The hours, the number of readings in them and the tally; or None, to leave the file to the general reader."""
    with suppress(NotPlain):
        try:
            return _read(path, folder, aliases)
        except OddRow:
            refuse_row(path, folder, aliases)
    return None


def _read(path: Path, folder: str, aliases: Mapping[str, str]) -> tuple[HourRows, int, Tally]:
    with opened(path, aliases) as (header, blocks), SpooledTemporaryFile(_SPOOL_IN_MEMORY_BYTES) as file:
        spool = Spool(file, header.readings)
        meters, times = _scan(header, blocks, spool, folder)
        results = _hours(header, spool, meters, times)
    tally = Tally(rows_read=spool.rows, notes=list(times.sheet.notes))
    order = _stored_order(meters, results)
    _account_for(results, order, times, tally)
    sources = [Source(*meters[at], None, "") for at in order]
    return HourRows(sources, [results[at].hours for at in order]), sum(each.loaded_rows for each in results), tally


def _scan(header: Header, blocks: Iterator[bytes], spool: Spool, folder: str) -> tuple[list[Meter], Times]:
    meters, times = Meters(header), Numbering()
    for columns in in_columns(blocks, header):
        if columns.is_bad.any():
            raise OddRow
        records = np.zeros(len(columns.times), spool.record_type)
        records["meter"], records["time"] = meters.numbers(columns.labels, len(records)), times.numbers(columns.times)
        records["line"] = np.arange(spool.rows + 2, spool.rows + 2 + len(records))
        for name, numbers in columns.readings.items():
            records[name] = numbers
        spool.add(records)
    if not spool.rows:
        raise NotPlain
    return meters.named(folder), times_of(header.times, times.texts)


def _hours(header: Header, spool: Spool, meters: list[Meter], times: Times) -> list[MeterHours]:
    results: list[MeterHours] = []
    odd: tuple[Records, Meter] | None = None
    for meter, records in zip(meters, spool.meters(), strict=True):
        try:
            results.append(hours_of(records, times, header.readings))
        except OddMeter:
            if odd:
                raise  # Which of two comes first in a refusal depends on the whole file.
            odd = records, meter
    if odd:
        refuse_meter(*odd, times, header)
    if odd or not any(each.loaded_rows for each in results):
        raise NotPlain
    return results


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
