"""A plain meter file in, its hours out, with only a few blocks of it in memory at a time."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import SpooledTemporaryFile

from dagster_project.intake.plain_meter.columns import in_columns
from dagster_project.intake.plain_meter.fallback import NotPlain, OddMeter, OddRow
from dagster_project.intake.plain_meter.faults import refuse_meter, refuse_row
from dagster_project.intake.plain_meter.hours import MeterHours, hours_of
from dagster_project.intake.plain_meter.meters import Meter, Meters, named
from dagster_project.intake.plain_meter.numbering import Numbering
from dagster_project.intake.plain_meter.outcome import Outcome, outcome_of
from dagster_project.intake.plain_meter.records import Records, records_of
from dagster_project.intake.plain_meter.spool import Spool
from dagster_project.intake.plain_meter.text import Header, opened
from dagster_project.intake.plain_meter.times import Times, times_of

_SPOOL_IN_MEMORY_BYTES = 1 << 24


def read_plain_meter(path: Path, folder: str, aliases: Mapping[str, str]) -> Outcome | None:
    """None leaves the file to the general reader."""
    with suppress(NotPlain):
        try:
            return _read(path, folder, aliases)
        except OddRow:
            refuse_row(path, folder, aliases)
    return None


def _read(path: Path, folder: str, aliases: Mapping[str, str]) -> Outcome:
    with opened(path, aliases) as (header, blocks), SpooledTemporaryFile(_SPOOL_IN_MEMORY_BYTES) as file:
        spool = Spool(file, header.readings)
        meters, times = _scan(header, blocks, spool, folder)
        results = _hours(header, spool, meters, times)
    return outcome_of(meters, results, times, spool.rows)


def _scan(header: Header, blocks: Iterator[bytes], spool: Spool, folder: str) -> tuple[list[Meter], Times]:
    meters, times = Meters(header), Numbering()
    for columns in in_columns(blocks, header):
        if columns.is_bad.any():
            raise OddRow
        numbers = meters.numbers(columns.labels, len(columns.times)), times.numbers(columns.times)
        spool.add(records_of(*numbers, spool.rows + 2, columns.readings))
    if not spool.rows:
        raise NotPlain
    return named(meters.found, folder), times_of(header.times, times.texts)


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
        raise NotPlain
    return results
