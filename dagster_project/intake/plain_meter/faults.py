"""Refusing a large file from a few of its rows. The general reader words each refusal, as it would for the whole.

Each function raises that refusal, or returns if the few rows do not settle it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import first
from dagster_project.intake.csv_text import read_carefully
from dagster_project.intake.headers import looks_like_header, with_aliases
from dagster_project.intake.kinds import METER
from dagster_project.intake.layouts.meter import is_plain, meter_parts
from dagster_project.intake.meter_hours import meter_hours
from dagster_project.intake.meter_rows import checked_cells, meter_rows
from dagster_project.intake.plain_meter.columns import columns_of
from dagster_project.intake.plain_meter.fallback import NotPlain, OddRow
from dagster_project.intake.plain_meter.meters import Meter, cells_in
from dagster_project.intake.plain_meter.numbering import Numbering
from dagster_project.intake.plain_meter.records import Records
from dagster_project.intake.plain_meter.text import Header, opened
from dagster_project.intake.plain_meter.times import Times
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.rows import is_summary, only_data
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.tally import Tally

_CELL = r'("[^",\r\n]*"|[^",\r\n]*)'
_SIMPLY_QUOTED = rf"^{_CELL}([,\r\n]{_CELL})*$"


def refuse_meter(records: Records, meter: Meter, times: Times, header: Header) -> None:
    """For the only meter of a file whose readings do not fit together."""
    columns = {name: pa.repeat(text or "", len(records)) for name, text in meter._asdict().items()}
    for name, texts in zip(header.times, times.sheet.columns, strict=True):
        columns[name] = texts.take(records["time"].copy())
    for name in header.readings:
        columns[name] = pa.array(records[name].copy(), from_pandas=True).cast(pa.string()).fill_null("")
    titles = dict(zip(header.names, header.titles, strict=True))
    lines = records["line"].astype(np.int64)
    sheet = Sheet("", [titles.get(name, name) for name in columns], 1, list(columns.values()), lines)
    (part,) = meter_parts(sheet, "", Tally())
    meter_hours(meter_rows(part, "", Tally()), Tally())


def refuse_row(path: Path, folder: str, aliases: Mapping[str, str]) -> None:
    """Whether a cell is refused depends only on the distinct texts of its column, and on where each first stands."""
    with opened(path, aliases) as (header, blocks):
        rows = dict(sorted(_telling_rows(header, blocks)))
    cells = [cells_in(row.decode()) for row in rows.values()]
    # A row that is left out could hide a later one with the same texts. The first row shows the usual width.
    if len(cells[0]) != len(header.names) or any(not any(row) or is_summary([*row, ""]) for row in cells):
        return
    lines, content = np.array([0, 1, *rows]), header.line + b"\n".join(rows.values())
    try:
        sheet = only_data(read_carefully("", content, lambda row: looks_like_header(row, METER, aliases)))
    except Refusal as refusal:
        raise Refusal(refusal.problem, line=int(lines[refusal.line or 0])) from None
    if sheet.total_rows:
        return
    sheet = with_aliases(replace(sheet, lines=lines[sheet.lines]), METER, aliases)
    if is_plain(sheet):
        (part,) = meter_parts(sheet, folder, Tally())
        checked_cells(part, folder)


def _telling_rows(header: Header, blocks: Iterator[bytes]) -> Iterator[tuple[int, bytes]]:
    """By line: the first row with each label and each time, and each block's first bad number and wrong width."""
    labels, times, first_line = Numbering(), Numbering(), 2
    for block in blocks:
        rows = block.splitlines()
        lines = np.arange(first_line, first_line + len(rows))
        first_line += len(rows)
        if b'"' in block and not pc.match_substring_regex(pa.scalar(block), _SIMPLY_QUOTED).as_py():
            raise NotPlain
        try:
            columns = columns_of(block, header)
        except OddRow:
            fits = np.array([row.count(b",") == len(header.names) - 1 for row in rows])
            yield int(lines[fits.argmin()]), rows[fits.argmin()]
            if not fits.any():
                continue
            rows, lines = [row for row, fit in zip(rows, fits, strict=True) if fit], lines[fits]
            columns = columns_of(b"\n".join(rows), header)
        telling = [0, first(columns.is_bad) or 0]
        for numbering, cells in ((labels, columns.labels), (times, columns.times)):
            if cells is not None:
                known = len(numbering.texts)
                highest = np.maximum.accumulate(numbering.numbers(cells))
                telling += highest.searchsorted(np.arange(known, len(numbering.texts))).tolist()
        yield from ((int(lines[at]), rows[at]) for at in telling)
