"""One file in: its good rows and the faults of the others out, or a refusal of the whole file."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import IO, Any

import numpy as np
import pyarrow as pa

from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.domain.kinds import ENROLLMENTS, METER
from dagster_project.domain.kinds.cell_types import is_blank
from dagster_project.domain.kinds.schema import Kind
from dagster_project.intake.arrays import mask
from dagster_project.intake.formats.containers import read_grids
from dagster_project.intake.formats.grid import ChooseTab, Grid, Line
from dagster_project.intake.hours.five_minutes import hourly_means
from dagster_project.intake.hours.hour_rows import HourRows
from dagster_project.intake.hours.meters import Meters
from dagster_project.intake.layouts.columns import Titles
from dagster_project.intake.layouts.header import Header, find_header, first_row_as_header
from dagster_project.intake.layouts.layout import Frame, Layout
from dagster_project.intake.layouts.meter import MeterTitles, folder_of
from dagster_project.intake.layouts.peak_loads import peak_load_columns, peak_load_layout
from dagster_project.intake.layouts.profiles import profiles_for
from dagster_project.intake.layouts.rows import Footnote, data_blocks
from dagster_project.intake.parsing.cells import Cells
from dagster_project.intake.parsing.cross_checks import refuse_rivals
from dagster_project.intake.parsing.day_order import DayFirst, DayOrder
from dagster_project.intake.parsing.duplicates import with_programs_merged, without_duplicates
from dagster_project.intake.parsing.meter_rows import LARGEST_KW
from dagster_project.intake.parsing.plain_rows import plain_rows
from dagster_project.intake.refusal import GAS, Fault, Refusal
from dagster_project.intake.stored import as_stored, stored_schema
from dagster_project.intake.tally import BLANK_READING, IMPOSSIBLE_READING, NOT_ELECTRIC, Tally
from dagster_project.intake.values.intervals import HOUR_S

_NONE: Mapping[str, Any] = MappingProxyType({})
_IN_MEMORY_BYTES = 1 << 25
NO_ROWS = "The file has no rows to load."


@dataclass(frozen=True)
class Reading:
    """Every row read is either loaded or set aside. Several loaded rows can make one row of `table`.

    `extra` has the rows that the file gives for other kinds. `layouts` says how each of its tables was understood.
    """

    rows: pa.Table | HourRows
    rows_read: int
    rows_loaded: int
    rows_set_aside: dict[str, int]
    notes: list[str]
    extra: dict[str, HourRows] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    layouts: list[str] = field(default_factory=list)

    @cached_property
    def table(self) -> pa.Table:
        """The rows in their stored columns, in memory that Arrow owns.

        DuckDB scans a table on Arrow's threads, which cannot be joined. If one of them frees NumPy's memory while
        Python exits, the process aborts.
        """
        table = self.rows.table() if isinstance(self.rows, HourRows) else self.rows
        with pa.ipc.new_stream(copy := pa.BufferOutputStream(), table.schema) as writer:
            writer.write_table(table)
        return pa.ipc.open_stream(copy.getvalue(), options=pa.ipc.IpcReadOptions(use_threads=False)).read_all()


def read_file(
    path: Path,
    kind: Kind,
    name: str,
    aliases: Mapping[str, str] = _NONE,
    profiles: Mapping[str, Any] = _NONE,
    choose: ChooseTab = None,
    taken_at: datetime | None = None,
) -> Reading:
    """`name` is the file's name within the inbox, from which a meter file can take its resource.

    No meter reading can be later than `taken_at`, when the file first came in. For a new file that is now.
    """
    titles = titles_for(kind, aliases, profiles)
    proof, footnotes = "", list[Footnote]()
    # What a file shows late, such as a day-first date, applies to all of it. It is then read again.
    while True:
        try:
            with tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES) as scratch:
                return _Pass(titles, name, DayOrder(proof), footnotes, scratch).read(
                    path, choose, taken_at or times.now()
                )
        except DayFirst as shown:
            proof = str(shown)
        except Footnote as footnote:
            if len(footnotes) > 20:
                raise Refusal("too many remarks state a unit or a time zone. State each once, at the top") from None
            footnotes.append(footnote)
        except (Refusal, OSError):
            raise  # Like a lack of memory, the second is the machine's trouble and is not held against the file.
        except Exception as error:
            if isinstance(error, MemoryError) or "can't start new thread" in str(error):
                remedy = "Close other programs, or split the file. A large workbook takes far less as CSV"
                raise UcapError(f"The machine ran out of memory while reading {name}. {remedy}.") from None
            # One strange file must not stop the others. It is read again once the reading code changes.
            problem = f"the file could not be read ({type(error).__name__}: {error})"
            raise Refusal(f"{problem}. Save it again as CSV UTF-8, and report this as a fault in ucap") from error


def titles_for(kind: Kind, aliases: Mapping[str, str], profiles: Mapping[str, Any]) -> Titles:
    return (MeterTitles if kind is METER else Titles)(kind, aliases, profiles_for(kind.name, profiles))


def headed_grids(path: Path, titles: Titles, tally: Tally, choose: ChooseTab = None) -> Iterator[Header]:
    found: dict[int, tuple[Grid, Header | None]] = {}

    def header_of(grid: Grid) -> Header | None:
        if id(grid) not in found:
            found[id(grid)] = grid, find_header(grid, titles)
        return found[id(grid)][1]

    def header_line(grid: Grid) -> Line | None:
        return (header.first_line - 1, header.titles) if (header := header_of(grid)) else None

    with closing(read_grids(path, header_line, tally, choose)) as grids:
        for grid in grids:
            yield header_of(grid) or first_row_as_header(grid)
            found.clear()


class _Pass:
    def __init__(
        self, titles: Titles, name: str, day_order: DayOrder, footnotes: list[Footnote], scratch: IO[bytes]
    ) -> None:
        self.titles, self.name, self.day_order, self.footnotes = titles, name, day_order, footnotes
        self.kind, self.tally, self.layouts = titles.kind, Tally(), dict[str, None]()
        # Peak-hour loads are cells of enrollment rows, which are already counted.
        self.meter_tally = self.tally if self.kind is METER else Tally(notes=self.tally.notes, faults=self.tally.faults)
        self.meters = Meters(scratch, folder_of(name) if self.kind is METER else "", self.meter_tally)
        self.tables: list[tuple[str, pa.Table]] = []

    def read(self, path: Path, choose: ChooseTab, taken_at: datetime) -> Reading:
        tally = self.tally
        for header in headed_grids(path, self.titles, tally, choose):
            below = [[each.text] for each in self.footnotes if each.sheet == header.grid.name]
            self._read_table(replace(header, above=[*header.above, *below, *([text] for text in header.grid.notes)]))
        self.day_order.close(tally)
        hours, readings = self.meters.hours(taken_at)
        rows, loaded = (hours, readings) if self.kind is METER else self._plain()
        sheets = {sheet: at for at, sheet in enumerate(dict.fromkeys(fault.sheet for fault in tally.faults))}
        # A bad date in a row of many readings is one fault.
        distinct = {(each, each.labels.get("resource_id"), each.labels.get("hour")): each for each in tally.faults}
        faults = sorted(distinct.values(), key=lambda fault: (sheets[fault.sheet], fault.line or 0))
        if not loaded and faults:
            raise Refusal(faults[0], faults=faults)
        if not loaded and NOT_ELECTRIC in tally.rows_set_aside:
            raise Refusal(f"none of its rows is electric. {GAS}")
        if not loaded and self.kind is METER and IMPOSSIBLE_READING in tally.rows_set_aside:
            problem = f"its readings are over {LARGEST_KW:,} kW or kWh, which no site draws"
            raise Refusal(f"{problem}. They may be in Wh, or a register's running total. Ask the utility which")
        if not loaded:
            tally.note(NO_ROWS)
        extra = {METER.name: hours} if len(hours) and self.kind is not METER else {}
        return Reading(rows, tally.rows_read, loaded, tally.rows_set_aside, tally.notes, extra, faults, [*self.layouts])

    def _read_table(self, header: Header) -> None:
        pairs = peak_load_columns(header) if self.kind is ENROLLMENTS else []
        taken = [at for pair in pairs for at in pair.values() if isinstance(at, int)]
        layout = self.titles.layout(header, self.name, self.tally, taken)
        self.layouts[layout.describe()] = None
        loads, cells = list[Frame](), Cells(layout, self.day_order)
        peak_loads = peak_load_layout(layout, pairs) if pairs else None

        def frames() -> Iterator[Frame]:
            for block in data_blocks(layout, self.titles, self.tally, taken):
                if peak_loads:
                    peaks = peak_loads.frame(block, self.meter_tally)
                    loads.append(peaks.take(np.flatnonzero(~peaks.columns["reading"].where(is_blank))))
                if len(frame := layout.frame(block, self.tally)):
                    refuse_rivals(frame, layout, bool(self.day_order.proof))
                    yield frame
            cells.twins.close()

        if self.kind is METER:
            self.meters.add(frames(), cells)
        elif (table := plain_rows(frames(), cells, self.tally)) is not None:
            self.tables.append((_five_minute_stamps(layout, table), table))
        if peak_loads:
            self.meters.add(filter(len, loads), replace(cells, layout=peak_loads))

    def _plain(self) -> tuple[pa.Table, int]:
        kind, tally = self.kind, self.tally
        if not self.tables:
            return stored_schema(kind).empty_table(), 0
        if len(sorts := {stamps for stamps, _ in self.tables}) > 1:
            raise Refusal("the file mixes hourly and five-minute tables. Keep one of the two")
        names = [*(column.name for column in kind.columns), "sheet", "line", "is_out"]
        rows = pa.concat_tables(table.select(names) for _, table in self.tables)
        is_out, is_empty = mask(rows["is_out"]), np.full(len(rows), bool(kind.readings))
        for name in kind.readings:
            is_empty &= mask(rows[name].is_null())
        tally.set_aside(BLANK_READING, (is_empty & ~is_out).sum())
        good = rows.filter(~is_out & ~is_empty)
        merged = with_programs_merged(good) if kind.name in ("events", "notices") else good
        kept = without_duplicates(merged, kind, tally)
        if not (stamps := sorts.pop()):
            return as_stored(kept, kind), len(kept) + len(good) - len(merged)
        # A five-minute row with no value leaves its hour incomplete, where one that is absent may be a long dispatch.
        gaps = rows.filter(is_empty & mask(rows["hour"].is_valid()) & mask(rows["zone"].is_valid()))
        means, loaded = hourly_means(pa.concat_tables([kept, gaps]), kind.readings[0], stamps == "end", tally)
        return as_stored(means, kind), loaded


def _five_minute_stamps(layout: Layout, rows: pa.Table) -> str:
    """Which end of their five minutes the stamps are; nothing for hourly rows."""
    stamps, _, condition = layout.profile.five_minute_stamps.partition(",")
    if condition and not (rows["hour"].drop_null().cast(pa.int64()).to_numpy() % (HOUR_S * 1_000_000)).any():
        return ""
    return stamps
