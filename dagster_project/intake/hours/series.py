"""One series' readings into hours. An hour that its readings do not cover is missing: never zero, never scaled."""

from bisect import bisect_left
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dagster_project.core.times import format_time
from dagster_project.intake.arrays import Floats, Integers, Mask
from dagster_project.intake.formats.grid import Origin
from dagster_project.intake.hours import plausibility
from dagster_project.intake.hours.hour_rows import HOUR_RECORD
from dagster_project.intake.hours.intervals import STATE_IT, SeriesProblem
from dagster_project.intake.hours.timeline import Timeline, timeline_of
from dagster_project.intake.parsing import stamps
from dagster_project.intake.parsing.clock_changes import NOT_IDLE
from dagster_project.intake.parsing.duplicates import shown
from dagster_project.intake.parsing.meter_labels import Series
from dagster_project.intake.parsing.meter_rows import Records, meter_labels
from dagster_project.intake.parsing.plain_rows import DECADES_OFF
from dagster_project.intake.refusal import Fault, place
from dagster_project.intake.tally import DUPLICATE, REFUSED, SKIPPED_HOUR, Tally, listed
from dagster_project.intake.values.intervals import DAY_S, HOUR_S

# Where a row has both kw and kwh, they may differ by what rounding explains.
_ROUNDING_SHARE, _ROUNDING_KWH = 0.01, 0.5
_SCRAPS = f"is in hours with fewer readings than the others, but no larger ones. If the interval changed, {STATE_IT}"
_ONE_OF_TWO = "If one column is a peak or a register, run `ucap check` with --column TITLE=ignore --save-profile NAME"
_REGISTER = "a meter's register, a running total: the readings never fall. Ask the utility for interval data"
_FUTURE = "was in the future when the file came in. Check the year and the time zone, or delete the row"
_TWO_METERS = "If the rows are of two meters of one site, add them up. If one corrects the other, delete the wrong one"
# A meter's clock may be a little fast. A reading that is over a month ahead has a wrong date, and may be of any hour.
_FAST_S, _MISDATED_S = 300, 31 * DAY_S


class Table(NamedTuple):
    """A file's lines are counted on through its tables: this one's begin after `base`."""

    base: int
    sheet: str
    stamps: Origin
    readings: Origin
    may_be_register: bool


class Tables(list[Table]):
    def of(self, line: int) -> Table:
        return self[bisect_left(self, line, key=lambda table: table.base) - 1]

    def place(self, line: int) -> str:
        return place(self.of(line).sheet, int(line) - self.of(line).base)


@dataclass(eq=False)
class SeriesHours:
    """Every hour that has a row, with NaN for one that is not whole. `rows` counts each one's good readings."""

    series: Series
    hours: Records
    rows: Integers
    shortest_s: int
    is_scant: bool
    lone_lines: Integers


@dataclass
class SeriesReader:
    """`now_s` is the real time at which the file first came in."""

    series: Series
    records: Records
    tables: Tables
    tally: Tally
    now_s: int

    def hours(self) -> SeriesHours | None:
        try:
            return self._hours()
        except SeriesProblem as error:
            self._fault(error.index, str(error), is_value=_REGISTER in str(error))
            self.tally.set_aside(REFUSED, np.count_nonzero(~np.isnan(self.records["value"])))
            return None

    def _hours(self) -> SeriesHours | None:
        whole = line = timeline_of(self.records, self.series.is_end)
        values = self.records["value"]
        if line.marks & stamps.IS_ENERGY or values[0] > plausibility.NO_USUAL_LOAD_KW:
            self._check_for_register(line)
        for problem, rows in line.misfits.items():
            self._refuse(rows, problem)
        if len(line.skipped):
            self._refuse(line.skipped[abs(values[line.skipped]) > 0], NOT_IDLE)
            self.tally.set_aside(SKIPPED_HOUR, np.count_nonzero(values[line.skipped] == 0))
        if not len(line.order):
            return None
        self._refuse(line.order[line.start_s.searchsorted(self.now_s + _FAST_S) :], _FUTURE)
        self._check_against_kwh(line)
        self._check_longer(line)
        line = line if line.overlaps is None else self._without_overlaps(line)
        kw, lines = self._ordered(values, line) * line.to_kw, self._ordered(self.records["line"], line)
        hours = np.empty(len(line.firsts), HOUR_RECORD)
        # Twelfths do not add up exactly in binary, and a steady 100 kW must not come out just under 100.
        mean_kw = kw if line.shortest_s == HOUR_S else np.add.reduceat(kw * line.shares, line.firsts).round(9)
        is_over = line.hours < (self.now_s + _FAST_S) // HOUR_S
        hours["kw"] = np.where(line.is_covered & is_over, mean_kw, np.nan)
        hours["hour"], hours["source"] = line.hours, line.is_estimated
        if line.is_in_order:
            hours["line"], hours["last_line"] = lines[line.firsts], lines[line.firsts + line.counts - 1]
        else:
            hours["line"], hours["last_line"] = (each.reduceat(lines, line.firsts) for each in (np.minimum, np.maximum))
        is_known = ~np.isnan(kw)
        rows = line.counts if (is_full := is_known.all()) else np.add.reduceat(is_known, line.firsts, dtype=np.int64)
        known = slice(None) if is_full else is_known
        self._warn(kw[known], line.length_s[known], lines[known])
        if whole.has_late_midnights:
            self.tally.note("A 00:00 that follows 23:00 of the same date was read as 24:00, the midnight that ends it.")
        lone_lines = self.records["line"][whole.lone]
        return SeriesHours(self.series, hours, rows, line.shortest_s, whole.is_scant, lone_lines)

    def _ordered(self, column: NDArray[Any], line: Timeline) -> NDArray[Any]:
        return column[: len(line.order)] if line.is_in_order else column[line.order]

    def _check_for_register(self, line: Timeline) -> None:
        """Imports less exports can rise and fall although both are running totals, so each is tested by itself."""
        net, imports = (self._ordered(self.records[name], line) for name in ("value", "kwh"))
        is_net = line.marks & stamps.HAS_KWH_TOO or np.isnan(imports).all()
        is_titled_so = self.tables.of(self.records["line"][0]).may_be_register
        if plausibility.is_register(net if is_net else imports, line.start_s, is_titled_so):
            subject = "is" if is_net else "is the net load, but the imports are"
            raise SeriesProblem(int(line.order[0]), f"{subject} {_REGISTER}")
        if not is_net and plausibility.is_register((imports - net).round(2), line.start_s):
            raise SeriesProblem(int(line.order[0]), f"is the net load, but the exports are {_REGISTER}")

    def _warn(self, kw: Floats, length_s: Integers, lines: Integers) -> None:
        meter = self.series.meter
        if meter.channel != "generator" and self.series.direction != "export":
            for firsts, what in plausibility.warnings(kw, length_s):
                whose, places = (
                    meter.resource_id or meter.account_number,
                    (self.tables.place(lines[at]) for at in firsts),
                )
                self.tally.note(f"The readings of {whose} {what} ({listed(places)}). They were kept: ask the utility.")

    def _check_against_kwh(self, line: Timeline) -> None:
        if line.marks & stamps.HAS_KWH_TOO:
            kw, kwh = (self.records[name][line.order] for name in ("value", "kwh"))
            for at in np.flatnonzero(abs(kw * line.shares - kwh) > _ROUNDING_SHARE * abs(kwh) + _ROUNDING_KWH):
                problem = f"kW is not {kwh[at]:g} kWh in {line.length_s[at] // 60} minutes. {_ONE_OF_TWO}"
                self._refuse(line.order[at : at + 1], problem, is_value=True)

    def _check_longer(self, line: Timeline) -> None:
        """Hourly energy that is no more than the quarter hours' is what is left of quarter hours."""
        if line.longer is None or not line.longer.any():
            return
        kw, longer = abs(self.records["value"][line.order] * line.to_kw), line.order[line.longer]
        parts = (kw[rows & ~np.isnan(kw)] for rows in (line.longer, ~line.longer))
        long_kw, short_kw = (np.median(part) if len(part) else np.nan for part in parts)
        lengths_s = line.length_s[line.longer]
        if line.marks & stamps.IS_ENERGY and long_kw < short_kw * np.sqrt(line.shortest_s / lengths_s.min()):
            self._refuse(longer, _SCRAPS)
        else:
            where = self.tables.place(self.records["line"][longer[0]])
            self.tally.note(f"The meter's interval changes. From {where} it was read as {lengths_s[0] // 60} minutes.")

    def _without_overlaps(self, line: Timeline) -> Timeline:
        """Of equal readings the first is kept, and a blank gives way. Any others that overlap are refused."""
        assert line.overlaps is not None
        values, groups = self.records["value"][line.order], (~line.overlaps).cumsum() - 1
        starts, is_known = np.flatnonzero(~line.overlaps), ~np.isnan(values)
        heads = np.minimum.reduceat(np.where(is_known, np.arange(len(values)), len(values)), starts)
        heads = np.where(heads < len(values), heads, starts)[groups]
        is_same_span = (line.start_s == line.start_s[heads]) & (line.length_s == line.length_s[heads])
        differs = is_known & (~is_same_span | (values * line.to_kw != (values * line.to_kw)[heads]))
        rivals = dict(zip(heads[differs].tolist(), np.flatnonzero(differs).tolist(), strict=True))
        is_refused: Mask = is_known & np.isin(heads, list(rivals))
        for at in np.flatnonzero(is_refused).tolist():
            other = heads[at] if differs[at] else rivals[heads[at]]
            is_twin = is_same_span[at] and is_same_span[other]
            where = self.tables.place(self.records["line"][line.order[other]])
            twins = f"differs from {shown(float(values[other]))} on {where}, for the same time"
            problem = twins if is_twin else f"overlaps the interval on {where}"
            self._refuse(line.order[at : at + 1], f"{problem}. {_TWO_METERS}", is_value=bool(is_twin))
        is_head = heads == np.arange(len(values))
        self.tally.set_aside(DUPLICATE, np.count_nonzero(is_known & ~is_head & ~is_refused))
        return line.of(is_head)

    def _refuse(self, rows: Integers, problem: str, is_value: bool = False) -> None:
        rows = rows[~np.isnan(self.records["value"][rows])]
        for row in rows.tolist():
            self._fault(row, problem, is_value, is_dated=problem != DECADES_OFF)
        self.tally.set_aside(REFUSED, len(rows))
        self.records["value"][rows] = np.nan

    def _fault(self, row: int, problem: str, is_value: bool, is_dated: bool = False) -> None:
        when, value, line, _ = self.records[row].item()
        table, moment_s = self.tables.of(line), stamps.utc_s(when)
        title, position = table.readings if is_value else table.stamps
        text = shown(value) if is_value else format_time(datetime.fromtimestamp(moment_s, UTC))
        is_dated &= moment_s < self.now_s + _MISDATED_S
        labels = meter_labels(self.series.meter, moment_s - self.series.is_end if is_dated else None)
        self.tally.fault(Fault(problem, table.sheet, line - table.base, title or None, text, position, labels))
