"""A meter table's rows as readings: numbers only, for whose, when, on which line and how much."""

from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from dagster_project.domain.kinds.cell_types import parse_identifier
from dagster_project.domain.kinds.schema import RowProblem
from dagster_project.intake.arrays import Floats, Integers, Mask, Memo, first
from dagster_project.intake.formats.grid import SEAM, Texts, joined
from dagster_project.intake.layouts.layout import Frame
from dagster_project.intake.layouts.meter import LABELS, SITE
from dagster_project.intake.layouts.profiles import IGNORE
from dagster_project.intake.parsing import stamps
from dagster_project.intake.parsing.cells import Cells, parsed
from dagster_project.intake.parsing.labels import labels_of
from dagster_project.intake.parsing.meter_labels import (
    Meter,
    Quality,
    Series,
    Skipped,
    label_of,
    meter_of,
    quality_of,
    spelled_out,
)
from dagster_project.intake.parsing.meter_times import MeterTimes
from dagster_project.intake.refusal import Question, Refusal
from dagster_project.intake.tally import BLANK_READING, IMPOSSIBLE_READING, Tally
from dagster_project.intake.values.units import KW, KWH, UNITS, Unit

# `value` is NaN where there is no reading. `kwh` only checks it: the kWh beside a kW, or the import before exports.
READING = np.dtype([("when", "i8"), ("value", "f8"), ("line", "i4"), ("kwh", "f4")])
Records = NDArray[np.void]
# A gigawatt is more than any site draws, and a marker such as 9999999 is more than that.
LARGEST_KW = 1_000_000
_UNITS = [None, *UNITS.values()]
_SCALES = np.array([unit.scale if unit else 1 for unit in _UNITS])
_MARKS = np.array([stamps.IS_ENERGY * bool(unit and unit.measure == "energy") for unit in _UNITS])
_SAY_IT = "A profile in ucap.toml can say what it means"
_HOUR_25_NOTE = (
    "Hour 25 was read as NYISO numbers it: the second 01:00 to 02:00. "
    "If that day's hours are counted straight through instead, give times with a UTC offset."
)


def meter_labels(meter: Meter | None, moment_s: int | None) -> dict[str, object]:
    """For a fault. `moment_s` lies in the reading's hour."""
    moments = {"hour": moment_s, "submitted_at": meter.submitted_s if meter else None}
    row = {name: None if each is None else datetime.fromtimestamp(each, UTC) for name, each in moments.items()}
    return labels_of(row | (meter._asdict() if meter else {})) | {"kind": "meter"}


class MeterRows:
    """One table's. `series` numbers each series of the file, and grows as they are met."""

    def __init__(self, frame: Frame, cells: Cells, series: dict[Series, int], folder: str, tally: Tally) -> None:
        self._cells, self._series, self._tally = cells, series, tally
        cells.look_at(frame)
        self.times = MeterTimes(frame, cells)
        self._meanings = [name for name in frame.columns if name.partition("#")[0] in LABELS]
        is_unnamed = all(frame.columns[name].is_blank.all() for name in SITE if name in frame.columns)
        self._folder = {"resource_id": folder} if folder and is_unnamed else {}
        # A label is its series' number, its unit and its quality; or the complement of its place among the others.
        self._labels, self._others = Memo(self._label), list[Exception]()
        self._has_exports = False

    def _row(self, texts: list[str]) -> dict[str, str]:
        row = dict(zip(self._meanings, texts, strict=False))
        return row if row.get("resource_id") or row.get("account_number") else row | self._folder

    def _label(self, text: str) -> int:
        try:
            series, unit, quality = label_of(self._row(text.split(SEAM)), self._cells, self.times.is_end)
        except (RowProblem, Skipped) as error:
            self._others.append(error)
            return -len(self._others)
        return self._series.setdefault(series, len(self._series)) << 8 | _UNITS.index(unit) << 2 | quality

    def records(self, frame: Frame) -> tuple[Integers, Records]:
        """Each reading's series too. A row whose value is unknown stays, so that its hour is seen to be incomplete."""
        self._cells.look_at(frame)
        if "submitted_at" in frame.columns:
            self._cells.see_dates(frame, "submitted_at")
        frame.columns |= {name: spelled_out(frame.columns[name]) for name in self._meanings if name.startswith("notes")}
        texts, codes = joined([frame.columns[name] for name in self._meanings] or [Texts.filled("", len(frame))])
        labels = self._labels.of(texts)
        if (labels < 0).any():
            frame, codes = self._without_skipped(frame, labels, codes)
        records = np.empty(len(frame), READING)
        if not len(frame):
            return codes, records
        values, records["kwh"], marks = self._values(frame, labels, codes)
        whens, is_spare = self.times.whens(frame, values)
        marks |= self._qualities(frame, labels, codes, values)
        frame.report(self._tally, lambda row: self._fault_labels(frame, row, int(whens[row])))
        if is_partial := frame.is_refused.any() or is_spare.any():
            values[frame.is_refused | is_spare] = np.nan
        self._tally.set_aside(BLANK_READING, np.count_nonzero(np.isnan(values)) - np.count_nonzero(frame.is_refused))
        if (is_impossible := (values > LARGEST_KW) | (values < -LARGEST_KW)).any():
            problem = "cannot be a site's reading, and may be a register's. Such rows were set aside as missing"
            self._tally.note(str(frame.fault(int(is_impossible.argmax()), "reading", problem)))
            self._tally.set_aside(IMPOSSIBLE_READING, is_impossible.sum())
            values[is_impossible] = np.nan
        self._note_hour_25(frame, whens, values)
        records["when"], records["value"], records["line"] = whens | marks, values, frame.lines
        numbers = (labels >> 8).take(codes)
        if self._cells.layout.unknown:
            is_once = ~np.isnan(values) & ~stamps.has(whens, stamps.REPEATED | stamps.ENDS_REPEATED)
            self._cells.twins.see(frame, numbers.astype(np.int64) << 33 | stamps.utc_s(whens), is_once)
        if not is_partial:
            return numbers, records
        is_placed = (whens >= 0) & (numbers >= 0)
        return numbers[is_placed], records[is_placed]

    def _without_skipped(self, frame: Frame, labels: Integers, codes: Integers) -> tuple[Frame, Integers]:
        is_kept = np.ones(len(frame), np.bool_)
        others = {at: self._others[~labels[at]] for at in np.flatnonzero(labels < 0).tolist()}
        for reason in {str(each) for each in others.values() if isinstance(each, Skipped)}:
            is_skipped = np.isin(codes, [at for at, each in others.items() if str(each) == reason])
            self._tally.set_aside(reason, is_skipped.sum())
            is_kept &= ~is_skipped
        frame, codes = frame.take(np.flatnonzero(is_kept)), codes[is_kept]
        problems = {at: each for at, each in others.items() if isinstance(each, RowProblem)}
        for meaning in {each.column for each in problems.values()}:
            frame.refuse_texts(meaning, {at: str(p) for at, p in problems.items() if p.column == meaning}, codes)
        return frame, codes

    def _values(self, frame: Frame, labels: Integers, codes: Integers) -> tuple[Floats, Floats | float, Integers | int]:
        """In kW or kWh, as the marks say. Also the kWh of rows that have both."""
        stated = self._cells.layout.units.get("reading")
        own = stated and (KWH if stated.measure == "energy" else KW)
        values = self._numbers(frame, "reading", own)
        kwh: Floats | float = np.nan
        marks: Integers | int = stamps.IS_ENERGY * (own == KWH)
        if "energy" in frame.columns:
            energy = self._numbers(frame, "energy", KWH)
            marks = np.where(np.isnan(values), stamps.IS_ENERGY, stamps.HAS_KWH_TOO)
            is_absent = np.isnan(values)
            return np.where(is_absent, energy, values), np.where(is_absent, np.nan, energy.clip(-1e30, 1e30)), marks
        if "export" in frame.columns:
            exports = self._numbers(frame, "export", own)
            exports = abs(exports) if "net" in frame.columns else self._exported(frame, "export", exports)
            # A column with nothing in it is a site that does not export. A blank among readings is a gap.
            self._has_exports |= not np.isnan(exports).all()
            if self._has_exports:
                values, kwh = (values - exports).round(9), values.clip(-1e30, 1e30)
        if "net" in frame.columns:
            values = self._net(frame, self._numbers(frame, "net", own), values)
        if exporters := [number for series, number in self._series.items() if series.direction == "export"]:
            is_export = np.isin(labels >> 8, exporters)[codes]
            values = np.where(is_export, self._exported(frame, "reading", np.where(is_export, values, 0)), values)
        if not stated:
            units = (np.maximum(labels, 0) >> 2 & 63)[codes]
            values, marks = np.where(_SCALES[units] == 1, values, (values * _SCALES[units]).round(9)), _MARKS[units]
        return values, kwh, marks

    def _numbers(self, frame: Frame, meaning: str, own: Unit | None) -> Floats:
        numbers = self._cells.numbers(frame, meaning, own=own)
        return numbers * self._cells.numbers(frame, "multiplier") if "multiplier" in frame.columns else numbers

    def _net(self, frame: Frame, written: Floats, computed: Floats) -> Floats:
        """Each of the three columns may have been rounded to a whole number."""
        if (row := first(abs(written - computed) > 0.01 * abs(written) + 1)) is not None:
            fault = frame.fault(
                row, "net", f"is not the imports less the exports, {computed[row]:g}. Either could be the net load"
            )
            raise Refusal(fault, self._cells.layout.header.question(fault.position or 0, "reading", IGNORE))
        return np.where(np.isnan(written), computed, written)

    def _exported(self, frame: Frame, meaning: str, written: Floats) -> Floats:
        is_negative = self._cells.layout.profile.exports == "negative"
        exports = -written if is_negative else written
        problem = f"is a {'positive' if is_negative else 'negative'} export, so its direction is in doubt"
        if np.count_nonzero(is_wrong := exports < 0) > 1 and not (exports > 0).any():
            question = Question("exports", ["positive" if is_negative else "negative"])
            raise Refusal(frame.fault(int(is_wrong.argmax()), meaning, f"{problem}. So are the others"), question)
        frame.refuse(is_wrong, meaning, f"{problem}. Correct its sign")
        return exports

    def _qualities(self, frame: Frame, labels: Integers, codes: Integers, values: Floats) -> Integers | int:
        """Blanks the values that the file calls missing, and gives the marks of those that it estimated."""
        if not (qualities := np.maximum(labels, 0) & 3).any():
            return 0
        quality = qualities[codes]
        values[quality == Quality.MISSING] = np.nan
        is_unknown: Mask = (quality == Quality.UNKNOWN) & ~np.isnan(values)
        if is_unknown.any():
            at = int(is_unknown.argmax())
            meaning = max(self._meanings, key=lambda name: quality_of(name, frame.columns[name].at(at)))
            frame.refuse(is_unknown & (values == 0), meaning, f"may mean that this zero is no reading. {_SAY_IT}")
        if (row := first(is_unknown & (values != 0))) is not None:
            problem = f"is not a quality that we know, so such readings are marked as estimated. {_SAY_IT}"
            self._tally.note(str(frame.fault(row, meaning, problem)))
        return np.where((quality == Quality.ESTIMATED) | is_unknown, stamps.IS_ESTIMATED, 0)

    def _note_hour_25(self, frame: Frame, whens: Integers, values: Floats) -> None:
        if np.bitwise_or.reduce(whens) & stamps.HOUR_25:
            is_25 = (whens >= 0) & stamps.has(whens, stamps.HOUR_25) & ~np.isnan(values)
            if (is_25[1:] & (np.diff(stamps.utc_s(whens)) < -20 * 3600)).any():
                self._tally.note(_HOUR_25_NOTE)

    def _fault_labels(self, frame: Frame, row: int, when: int) -> dict[str, object]:
        cells, meter = self._row([frame.columns[name].at(row) for name in self._meanings]), None
        try:
            meter = meter_of(cells, self._cells)
        except RowProblem:
            with suppress(ValueError):
                resource_id, account_number = (parsed(cells.get(name, ""), parse_identifier) for name in SITE)
                meter = Meter(resource_id, account_number, "net", None)
        labels = meter_labels(meter, None if when < 0 else stamps.utc_s(when) - bool(when & stamps.IS_END))
        if cells.get("submitted_at") and "submitted_at" not in labels:
            labels["is_submitted_at_unreadable"] = True
        return labels
