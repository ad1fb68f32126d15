"""Small files parsed as one block, which spares each the cost of starting a parser and of reading its times."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from dagster_project.intake.plain_meter.columns import columns_of
from dagster_project.intake.plain_meter.fallback import NotPlain
from dagster_project.intake.plain_meter.hours import hours_of
from dagster_project.intake.plain_meter.meters import Meter, Meters, named
from dagster_project.intake.plain_meter.outcome import Outcome, outcome_of
from dagster_project.intake.plain_meter.records import Records, by_meter, records_of
from dagster_project.intake.plain_meter.text import Header, header_and_block
from dagster_project.intake.plain_meter.times import Times, times_of


def read_together(contents: Sequence[bytes], folders: Sequence[str], aliases: Mapping[str, str]) -> dict[int, Outcome]:
    """By position. A file that is left out has to be read by itself."""
    alike: dict[Header, dict[int, bytes]] = defaultdict(dict)
    for at, content in enumerate(contents):
        with suppress(NotPlain):
            header, block = header_and_block(content, aliases)
            alike[header][at] = block
    outcomes: dict[int, Outcome] = {}
    for header, blocks in alike.items():
        with suppress(NotPlain):
            outcomes.update(_read_alike(header, blocks, folders))
    return outcomes


def _read_alike(header: Header, blocks: dict[int, bytes], folders: Sequence[str]) -> Iterator[tuple[int, Outcome]]:
    columns, meters = columns_of(b"\n".join(blocks.values()), header), Meters(header)
    times = times_of(header.times, columns.times.dictionary)
    numbers = meters.numbers(columns.labels, len(columns.times)), columns.times.indices.to_numpy()
    records, found, end = records_of(*numbers, 2, columns.readings), meters.found, 0
    for at, block in blocks.items():
        start, end = end, end + int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n"))) + 1
        records["line"][start:end] -= start
        if not columns.is_bad[start:end].any():
            with suppress(NotPlain):
                yield at, _one_file(records[start:end], found, times, header, folders[at])


def _one_file(records: Records, found: list[Meter], times: Times, header: Header, folder: str) -> Outcome:
    if times.proves_order is not None and not times.proves_order.take(records["time"]).any():
        raise NotPlain  # Another file's dates must not settle the order of its own.
    records = by_meter(records)
    numbers = records["meter"]
    starts = [0, *(np.flatnonzero(numbers[1:] != numbers[:-1]) + 1).tolist()]
    meters = named([found[numbers[start]] for start in starts], folder)
    results = [hours_of(records[start:end], times, header.readings) for start, end in pairwise([*starts, len(records)])]
    return outcome_of(meters, results, times, len(records))
