"""A file's readings into each meter's net hours."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from itertools import pairwise
from typing import IO

import numpy as np

from dagster_project.core.times import format_time
from dagster_project.intake.arrays import run_starts
from dagster_project.intake.hours.hour_rows import HourRows, Source
from dagster_project.intake.hours.intervals import PATTERN, STATE_IT
from dagster_project.intake.hours.series import SeriesHours, SeriesReader, Table, Tables
from dagster_project.intake.hours.spool import Spool
from dagster_project.intake.layouts.layout import Frame
from dagster_project.intake.parsing.cells import Cells
from dagster_project.intake.parsing.clock_changes import lone_note
from dagster_project.intake.parsing.meter_labels import Meter, Series
from dagster_project.intake.parsing.meter_rows import MeterRows, Records
from dagster_project.intake.refusal import Question, Refusal
from dagster_project.intake.tally import INCOMPLETE_HOUR, REPEATED, UNKNOWN_INTERVAL, Tally, listed
from dagster_project.intake.values.intervals import HOUR_S

_INCOMPLETE = "lack some of their readings count as missing"
_ESTIMATED = "have estimated readings were kept, and marked"


class Meters:
    """`scratch` is where readings wait. `folder` is the resource that the file's place in the inbox names, if any."""

    def __init__(self, scratch: IO[bytes], folder: str, tally: Tally) -> None:
        self._spool, self._folder, self._tally = Spool(scratch), folder, tally
        self._series: dict[Series, int] = {}
        self._tables, self._last_line = Tables(), 0
        self._add_them: list[Question] = []

    def add(self, frames: Iterable[Frame], cells: Cells) -> None:
        """One table."""
        rows, base = None, self._last_line
        if isinstance(at := cells.layout.sources.get("meter_number"), int):
            self._add_them = [cells.layout.header.question(at, "added_meter", "resource_id")]
        for frame in frames:
            if rows is None:
                rows = MeterRows(frame, cells, self._series, self._folder, self._tally)
                columns = (frame.columns[name] for name in (rows.times.meaning, "reading"))
                stamps, readings = (each.origins[0] if len(each.origins) == 1 else ("", None) for each in columns)
                self._tables.append(Table(base, frame.sheet, stamps, readings, cells.layout.may_be_register))
            numbers, records = rows.records(frame)
            records["line"] += base
            self._spool.add(numbers, records)
            self._last_line = base + int(frame.lines[-1])

    def hours(self, now: datetime) -> tuple[HourRows, int]:
        """Also the number of rows that went into them."""
        series, tally, now_s = list(self._series), self._tally, int(now.timestamp())
        readers = (SeriesReader(series[at], each, self._tables, tally, now_s) for at, each in self._spool.series())
        found = [each for reader in readers if (each := reader.hours())]
        if lone := [line for each in found for line in each.lone_lines.tolist()]:
            tally.note(lone_note("time", self._tables.place(min(lone)), len(lone)))
        by_meter: dict[Meter, list[SeriesHours]] = defaultdict(list)
        shortest_s = min((each.shortest_s for each in found), default=0)
        for each in (each for each in found if self._has_interval(each, shortest_s)):
            by_meter[each.series.meter].append(each)
        rows, loaded = HourRows([], []), 0
        marked: dict[str, dict[Meter, Records]] = defaultdict(dict)
        del found
        for meter in list(by_meter):
            net = self._total(by_meter.pop(meter))
            is_whole = ~np.isnan(net.hours["kw"])
            marks = {_INCOMPLETE: ~is_whole & (net.rows > 0), _ESTIMATED: is_whole & (net.hours["source"] > 0)}
            for words, is_one in marks.items():
                if is_one.any():
                    marked[words][meter] = net.hours[is_one]
            tally.set_aside(INCOMPLETE_HOUR, (left_out := 0 if is_whole.all() else int(net.rows[~is_whole].sum())))
            loaded += int(net.rows.sum()) - left_out
            self._keep(rows, meter, net.hours if is_whole.all() else net.hours[is_whole])
        for words, hours in marked.items():
            tally.note(f"Hours that {words}: {sum(map(len, hours.values())):,} ({listed(self._stretches(hours))}).")
        if marked[_INCOMPLETE] and any(each.meter.submitted_s for each in series):
            tally.note("The readings of an hour must all have the same submitted_at.")
        return rows, loaded

    def _stretches(self, by_meter: dict[Meter, Records]) -> Iterator[str]:
        for meter, hours in by_meter.items():
            for run in np.split(hours, np.flatnonzero(np.diff(hours["hour"]) > 1) + 1):
                edges = (int(run["hour"][0]), int(run["hour"][-1]) + 1)
                span = " to ".join(format_time(datetime.fromtimestamp(hour * HOUR_S, UTC)) for hour in edges)
                yield f"{meter.resource_id or meter.account_number}, {span}, on {self._tables.place(run['line'][0])}"

    def _has_interval(self, each: SeriesHours, shortest_s: int) -> bool:
        if not each.is_scant:
            return True
        where = self._tables.place(each.hours["line"].min())
        if each.rows.sum() < PATTERN and each.shortest_s > shortest_s:
            # Beside meters with shorter intervals, these may as well be scraps of such a meter.
            self._tally.note(
                f"The meter on {where} has too few readings to tell its interval. To load them, {STATE_IT}."
            )
            self._tally.set_aside(UNKNOWN_INTERVAL, each.rows.sum())
            return False
        if each.shortest_s == HOUR_S:
            self._tally.note(f"The meter on {where} has no two readings in a row. Each was read as a whole hour.")
        return True

    def _total(self, found: list[SeriesHours]) -> SeriesHours:
        """Of a site's meters that are added up. An hour that one of them lacks is missing."""
        names = dict.fromkeys(each.series.added_meter for each in found)
        total, *others = (self._net([each for each in found if each.series.added_meter == name]) for name in names)
        for other in others:
            in_both = np.intersect1d(total.hours["hour"], other.hours["hour"])
            total = _combined(total, other, 1)
            total.hours["kw"][~np.isin(total.hours["hour"], in_both)] = np.nan
        return total

    def _net(self, found: list[SeriesHours]) -> SeriesHours:
        """Hour by hour: the net series, or else imports less exports."""
        if len(found) == 1 and found[0].series.direction != "export":
            return found[0]
        ways = ("net", "import", "export")
        net, imports, exports = (self._joined([one for one in found if one.series.direction == way]) for way in ways)
        if exports:
            if not imports and not net:
                self._tally.note("A meter has only exports, which give no net load. Put its imports in the same file.")
            imports = imports or replace(exports, hours=exports.hours[:0], rows=exports.rows[:0])
            covered = np.concatenate([each.hours["hour"] for each in (exports, net) if each])
            if not np.isin(imports.hours["hour"], covered).all():
                self._tally.note(
                    "Some hours of a meter that exports have no export rows. Their net load is their import."
                )
            imports = _combined(imports, exports, -1)
        best = self._better(net, imports) if net and imports else net or imports
        assert best
        return best

    def _joined(self, found: list[SeriesHours]) -> SeriesHours | None:
        """The series of one direction. Energy is used before demand, and one device may take over from another."""
        joined = None
        for each in sorted(found, key=lambda each: each.series.measure):
            for other in (other for other in found[: found.index(each)] if other.series.measure == each.series.measure):
                hours = [one.hours[~np.isnan(one.hours["kw"])] for one in (other, each)]
                _, ours, theirs = np.intersect1d(hours[0]["hour"], hours[1]["hour"], return_indices=True)
                is_equal = (hours[0]["kw"][ours] == hours[1]["kw"][theirs]).all()
                if len(ours) and not (is_equal and other.series.name == each.series.name):
                    places = [*map(self._tables.place, (hours[0]["line"][ours[0]], hours[1]["line"][theirs[0]]))]
                    are_meters = other.series.name.partition("channel")[0] != each.series.name.partition("channel")[0]
                    raise Refusal(
                        f"two series of one site cover the same hours: {other.series.name!r} on {places[0]}, and "
                        f"{each.series.name!r} on {places[1]}. "
                        "If one repeats the other, delete it. If they are two meters, add them up",
                        *(self._add_them if are_meters else ()),
                    )
            joined = self._better(joined, each) if joined else each
        return joined

    def _better(self, best: SeriesHours, other: SeriesHours) -> SeriesHours:
        """`other` fills the hours that `best` has not whole."""
        hours, rows = np.concatenate([best.hours, other.hours]), np.concatenate([best.rows, other.rows])
        order = np.lexsort((np.isnan(hours["kw"]), hours["hour"]))
        is_used = run_starts(hours["hour"][order])
        self._tally.set_aside(REPEATED, rows[order[~is_used]].sum())
        best.hours, best.rows = hours[order[is_used]], rows[order[is_used]]
        return best

    def _keep(self, rows: HourRows, meter: Meter, hours: Records) -> None:
        """An hour that straddles two tables is cited in the first."""
        submitted_at = None if meter.submitted_s is None else datetime.fromtimestamp(meter.submitted_s, UTC)
        tables, runs = self._tables, [(0, hours)]
        if len(tables) > 1:
            bases = np.array([*(table.base for table in tables), self._last_line])
            numbers = bases.searchsorted(hours["line"]) - 1
            hours["last_line"] = np.where(hours["last_line"] > bases[numbers + 1], hours["line"], hours["last_line"])
            for name in ("line", "last_line"):
                hours[name] -= bases[numbers]
            ends = [*np.flatnonzero(run_starts(numbers)).tolist(), len(hours)]
            runs = [(numbers[start], hours[start:end]) for start, end in pairwise(ends)]
        for number, run in (each for each in runs if len(each[1])):
            rows.sources.append(Source(*meter[:3], submitted_at, tables[number].sheet))
            rows.runs.append(run)


def _combined(one: SeriesHours, other: SeriesHours, sign: int) -> SeriesHours:
    """`one` plus or less `other`. An hour that only `other` has is missing."""
    hours, rows = np.concatenate([one.hours, other.hours]), np.concatenate([one.rows, other.rows])
    hours["kw"][len(one.hours) :] *= sign
    order = hours["hour"].argsort(kind="stable")
    hours, firsts = hours[order], np.flatnonzero(run_starts(hours["hour"][order]))
    one.rows, net = np.add.reduceat(rows[order], firsts), hours[firsts]
    for name, combine in (("kw", np.add), ("line", np.minimum), ("last_line", np.maximum), ("source", np.maximum)):
        net[name] = combine.reduceat(hours[name], firsts)
    net["kw"] = np.where(order[firsts] < len(one.hours), net["kw"].round(9), np.nan)
    one.hours = net
    return one
