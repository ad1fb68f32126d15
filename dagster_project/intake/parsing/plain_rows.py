"""The kinds in which one row of a table is one stored row: all but meter."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.domain.kinds.cell_types import MONTH, is_blank
from dagster_project.domain.kinds.row_checks import NEEDED_ONLY_BY
from dagster_project.domain.kinds.schema import Column, RowProblem
from dagster_project.intake.arrays import Floats, Integers, Mask, first, group_numbers, instants, mask
from dagster_project.intake.formats.grid import SEAM, Texts, joined
from dagster_project.intake.layouts.columns import check_titles, own_unit
from dagster_project.intake.layouts.layout import Frame
from dagster_project.intake.layouts.meter import SITE
from dagster_project.intake.parsing import clock_changes, stamps
from dagster_project.intake.parsing.cells import FILL_IN, Cells
from dagster_project.intake.parsing.cross_checks import hashed
from dagster_project.intake.parsing.labels import labels_of
from dagster_project.intake.stored import place_of
from dagster_project.intake.tally import IMPOSSIBLE_READING, SKIPPED_HOUR, Tally
from dagster_project.intake.values.units import units_in

DECADES_OFF = "is ten years or more from the other dates. Check the year"


def plain_rows(frames: Iterable[Frame], cells: Cells, tally: Tally) -> pa.Table | None:
    """One table's rows. Those that are set aside stay, marked `is_out`, for the place that they hold in a series."""
    if not (tables := [_Parsed(frame, cells, tally).table() for frame in frames]):
        return None
    rows, kind = pa.concat_tables(tables), cells.layout.kind
    if "hour" not in kind.key:
        return rows
    whens = rows["when"].to_numpy()
    moments_s, is_lone = stamps.utc_s(whens), np.zeros(len(rows), np.bool_)
    if len(night := np.flatnonzero((whens >= 0) & stamps.has(whens, stamps.REPEATED))):
        night = night[::-1] if clock_changes.is_newest_first(whens[whens >= 0]) else night
        series = group_numbers(rows.take(night), [name for name in kind.key if name != "hour"])
        for members in np.split(night[series.argsort(kind="stable")], np.flatnonzero(np.diff(np.sort(series))) + 1):
            moments_s[members], is_lone[members], _ = clock_changes.place_series(whens[members], is_lone[members])
    # An extra dispatch between the five-minute marks has no twin, which needs no warning.
    if (row := first(is_lone & (moments_s % 300 == 0))) is not None:
        tally.note(clock_changes.lone_note("hour", place_of(rows, row), is_lone.sum()))
    return rows.set_column(rows.column_names.index("hour"), "hour", instants(moments_s, whens < 0))


@dataclass
class _Parsed:
    frame: Frame
    cells: Cells
    tally: Tally

    def table(self) -> pa.Table:
        frame, kind = self.frame, self.cells.layout.kind
        self.cells.look_at(frame)
        self.is_impossible = np.zeros(len(frame), np.bool_)
        self.whens: dict[str, Integers] = {}
        values = {column.name: self._column(column) for column in kind.columns}
        self._check_unread_columns(values)
        if SITE in kind.one_of:
            is_unnamed = mask(values["resource_id"].is_null())
            name = "resource_id" if "resource_id" in frame.columns else "account_number"
            frame.refuse(is_unnamed & mask(values["account_number"].is_null()), name, FILL_IN)
            values["account_number"] = pc.if_else(is_unnamed, values["account_number"], None)
        is_skipped = self._settle_times(values)
        if kind.feeds_ucap:  # Prices and a market's history may well span decades.
            self._refuse_decades_off(values)
        rows = self._checked(pa.table(values))
        frame.report(self.tally, lambda row: self._labels(rows, row))
        self.tally.set_aside(SKIPPED_HOUR, (is_skipped & ~frame.is_refused).sum())
        is_impossible = self.is_impossible & ~is_skipped & ~frame.is_refused
        self.tally.set_aside(IMPOSSIBLE_READING, is_impossible.sum())
        added = {
            "sheet": pa.repeat(frame.sheet, len(frame)),
            "line": frame.lines,
            "when": np.where(is_skipped, stamps.BLANK, self.whens.get("hour", stamps.BLANK)),
            "is_out": frame.is_refused | is_skipped | is_impossible,
        }
        return pa.table({**dict(zip(rows.column_names, rows.columns, strict=True)), **added})

    def _check_unread_columns(self, values: dict[str, pa.Array]) -> None:
        frame, layout = self.frame, self.cells.layout
        for (kind, name), (by, cells) in NEEDED_ONLY_BY.items():
            if kind == layout.kind.name and name not in frame.columns and cells & {*values[by].to_pylist()}:
                rest = [int(layout.sources[each]) for each in layout.unknown]
                check_titles(layout.header, layout.kind, layout.sources, rest, [(name,)], self.tally)
        if layout.unknown and layout.kind.name not in ("events", "notices"):  # A call may have a row for each program.
            keys = np.zeros(len(frame), np.int64)
            for name in frame.columns.keys() & {*layout.kind.key, "time_zone"}:
                keys = keys * 31 + hashed(frame.columns[name])
            hours = self.whens.get("hour", np.zeros_like(keys))
            self.cells.twins.see(frame, keys, ~frame.is_refused & ~stamps.has(hours, stamps.REPEATED))

    def _labels(self, rows: pa.Table, row: int) -> dict[str, object]:
        [record] = rows.slice(row, 1).to_pylist()
        return labels_of({name: None if self.frame.has_problem(row, name) else each for name, each in record.items()})

    def _column(self, column: Column) -> pa.Array:
        if column.type.storage == "time":
            whens = self.whens[column.name] = self.cells.whens(self.frame, column)
            return instants(stamps.utc_s(whens), whens < 0)
        if column.type.storage != "number" or column.name not in self.frame.columns:
            return self.cells.values(self.frame, column)
        numbers = pa.array(self._numbers(column), from_pandas=True)
        return numbers if column.default is None else numbers.fill_null(column.default)

    def _numbers(self, column: Column) -> Floats:
        frame, name, bounds, own = self.frame, column.name, column.type, own_unit(column)
        named = units_in(" ".join(frame.columns["unit"].values)) if "unit" in frame.columns else None
        if own and named is not None and own.family in ({unit.family for unit in named} or {"power"}):
            pairs, codes = joined([frame.columns[name], frame.columns["unit"]])
            texts = ["" if is_blank(p.partition(SEAM)[0]) else p.replace(SEAM, " ") for p in pairs.to_pylist()]
            frame.columns[name] = Texts(Texts.of(texts, codes).cells, frame.columns[name].origins)
        numbers = self.cells.numbers(frame, name, bounds.sign, own)
        is_outside = (numbers < bounds.low) | (numbers > bounds.high)
        if self.cells.layout.kind.name == "zone_load":
            is_outside |= self._is_failed_load(numbers) & ~self._is_in_skipped_hour()
        if column.need == "value":
            frame.refuse(np.isnan(numbers), name, FILL_IN)
        if name not in self.cells.layout.kind.readings:
            problem = f"is not from {bounds.low:,.0f} to {bounds.high:,.0f}. Check its sign and its unit"
            frame.refuse(is_outside, name, problem)
        elif (row := first(is_outside)) is not None:
            self.is_impossible |= is_outside
            problem = "cannot be a reading. Such rows were set aside, and their hours are missing"
            self.tally.note(str(frame.fault(row, name, problem)))
        return np.where(is_outside, np.nan, numbers)

    def _is_failed_load(self, mw: Floats) -> Mask:
        """NYISO posts a zero for an hour that failed. A zone that is zero throughout, beside others, is only unused."""
        zones = self.frame.columns["zone"].codes
        return np.asarray((mw == 0) & (np.isin(zones, zones[mw > 0]) | (not (mw > 0).any())))

    def _is_in_skipped_hour(self) -> Mask:
        whens = self.whens.get("hour", np.full(len(self.frame), stamps.BLANK))
        return (whens >= 0) & stamps.has(whens, stamps.SKIPPED)

    def _settle_times(self, values: dict[str, pa.Array]) -> Mask:
        """The rows that only fill the place of the skipped hour. No order can place a time that stands alone."""
        for name, whens in self.whens.items():
            if name != "hour":
                is_skipped = (whens >= 0) & stamps.has(whens, stamps.SKIPPED)
                self.frame.refuse(is_skipped, name, f"{clock_changes.IN_SKIPPED_HOUR}. Correct it")
                if (row := first(is_lone := (whens >= 0) & stamps.has(whens, stamps.REPEATED))) is not None:
                    self.tally.note(clock_changes.lone_note(name, self.frame.place(row), is_lone.sum()))
        # Where a blank is not allowed, the row's one number is its kw.
        readings = self.cells.layout.kind.readings or tuple({"kw"} & values.keys())
        is_idle = np.full(len(self.frame), bool(readings))
        for name in readings:
            is_idle &= ~mask(pc.not_equal(values[name], 0.0))
        self.frame.refuse(self._is_in_skipped_hour() & ~is_idle, "hour", clock_changes.NOT_IDLE)
        return self._is_in_skipped_hour()

    def _refuse_decades_off(self, values: dict[str, pa.Array]) -> None:
        for column in self.cells.layout.kind.columns:
            if column.name in self.frame.columns and (column.type is MONTH or column.type.storage == "time"):
                moments = values[column.name]
                if column.type is MONTH:
                    moments = pc.strptime(moments, "%Y-%m", "us")
                rows = np.flatnonzero(mask(moments.is_valid()))
                for row in rows[stamps.decades_off(moments.drop_null().cast(pa.int64()).to_numpy() // 1_000_000)]:
                    self.frame.refuse(int(row), column.name, DECADES_OFF)

    def _checked(self, rows: pa.Table) -> pa.Table:
        if (check_row := self.cells.layout.kind.check_row) is None:
            return rows
        records = rows.to_pylist()
        for row in np.flatnonzero(~self.frame.is_refused).tolist():
            try:
                check_row(records[row])
            except RowProblem as problem:
                self.frame.refuse(row, problem.column, str(problem))
        return pa.Table.from_pylist(records, rows.schema)
