"""A meter table's times, however they are split and numbered, as one `when` for each row."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache, partial

import numpy as np

from dagster_project.core.times import NEW_YORK, clock_shift_s
from dagster_project.domain.kinds.cell_types import code, parse_date, parse_interval_stamp
from dagster_project.domain.kinds.schema import RowProblem
from dagster_project.intake.arrays import Floats, Integers, Mask, Memo
from dagster_project.intake.formats.grid import SEAM, joined
from dagster_project.intake.layouts.layout import Frame, Layout
from dagster_project.intake.layouts.meter import TIMES
from dagster_project.intake.layouts.meter_titles import END, START
from dagster_project.intake.parsing.cells import Cells, parsed
from dagster_project.intake.parsing.day_order import dated
from dagster_project.intake.parsing.stamps import HOUR_25, IS_END, SKIPPED, when_of
from dagster_project.intake.refusal import TOO_COARSE
from dagster_project.intake.values.intervals import ALLOWED, CLOCK, HOUR_S, INTERVALS_S, parse_clock, parse_duration_s
from dagster_project.intake.values.time_zones import in_zone, parse_time_zone

_NO_HOUR_25 = "is hour 25, which only the day of the autumn clock change has. Check the date"
_STANDARD_TIME = timezone(timedelta(hours=-5))
_DAY = timedelta(days=1)
_day = lru_cache(maxsize=1 << 12)(partial(parsed, parse=parse_date, is_needed=True))


@dataclass(frozen=True)
class _Side:
    """Where one end of the intervals stands: its column, that of its date, and the zone that is stated for it."""

    meaning: str
    day: str | None
    is_numbered: bool
    zones: tuple[str | None, ...]


@dataclass(frozen=True)
class _Form:
    meanings: tuple[str, ...]
    start: _Side | None
    end: _Side | None
    dates: str
    is_day_first: bool


class MeterTimes:
    """One table's. Its first frame shows which columns are in use, and how."""

    def __init__(self, frame: Frame, cells: Cells) -> None:
        start, end = _sides(frame, cells.layout)
        used = {each for side in (start, end) if side for each in (side.meaning, side.day)} | {"time_zone", "duration"}
        meanings = tuple(name for name in frame.columns if name in used)
        self._parser = _parser(_Form(meanings, start, end, cells.layout.profile.dates, bool(cells.day_order.proof)))
        self._cells, side = cells, start or end
        assert side
        self.meaning, self.is_end = side.meaning, start is None

    def whens(self, frame: Frame, readings: Floats) -> tuple[Integers, Mask]:
        """Negative where there is none. Also the idle cells that stand in a column for hour 25 on an ordinary day."""
        for meaning in (each for each in self._parser.form.meanings if each in TIMES):
            self._cells.see_dates(frame, meaning)
        texts, codes = joined([frame.columns[name] for name in self._parser.form.meanings])
        distinct, is_spare = self._parser.memo.of(texts), np.zeros(len(frame), np.bool_)
        whens = distinct.take(codes)
        for number in set(distinct[distinct < 0].tolist()):
            (meaning, problem), rows = self._parser.problems[~number], whens == number
            if problem == _NO_HOUR_25 and self._cells.layout.spread:
                is_spare |= rows & ~(abs(readings) > 0)
            frame.refuse(rows & ~is_spare, meaning, problem)
        return whens, is_spare


def _sides(frame: Frame, layout: Layout) -> tuple[_Side | None, _Side | None]:
    columns, header = frame.columns, layout.header

    def is_clock(meaning: str) -> bool:
        texts = [*filter(None, columns[meaning].distinct[:5].to_pylist())]
        return sum(bool(CLOCK.fullmatch(text)) for text in texts) * 2 >= len(texts) > 0

    given = {name: name for name in (START, END) if name in columns}
    given = {name: name for name in given if not columns[name].is_blank.all()} or given
    if "stamp" not in columns:
        # With no column of times beside them, `Start Date` and `End Date` hold the times too.
        has_start_date = "date" in columns and re.search("start|begin|from", code(columns["date"].origin()[0]))
        if has_start_date and not any(name == START or is_clock(name) for name in given):
            given = {START: "date", **given}
        if "end_date" in columns and END not in given and given.get(START) != START:
            given[END] = "end_date"
    if not given:
        bare = "stamp" if "stamp" in columns else "date"
        given = {_side_of(frame, layout, bare, is_clock(bare)): bare}
    elif len(given) == 1 and not layout.spread and not given.keys() & layout.profile.columns.values():
        [(name, meaning)] = given.items()
        if header.stated_ends(layout.anchor or 0) == {name == START}:
            problem = "the title and a line disagree on whether the times begin or end intervals"
            raise header.ask(problem, int(layout.sources[meaning]), START, END)
    sides = {}
    for name, meaning in given.items():
        day = next((each for each in ("end_date",) * (name == END) + ("date",) if each in columns), None)
        day = day if day != meaning and is_clock(meaning) else None
        if is_clock(meaning) and not day:
            raise header.refusal("these times have no dates. Add a column named date", columns[meaning].origin()[1])
        hours = [text for text in columns[meaning].values if re.fullmatch(r"\d{1,4}(\.0+)?", text)] if day else []
        # 100 and 1415 are times on the clock. A stray number does not make them so.
        is_numbered = sum(float(text) <= 25 for text in hours) * 4 > len(columns[meaning].distinct) * 3 and not (
            "duration" in columns and parse_duration_s(columns["duration"].at(0)) < HOUR_S
        )
        zones = layout.time_zones.get(meaning), layout.time_zones.get(day or "")
        sides[name] = _Side(meaning, day, is_numbered, zones)
    return sides.get(START), sides.get(END)


def _side_of(frame: Frame, layout: Layout, meaning: str, is_clock: bool) -> str:
    """Whether the stamps of a column whose title does not say begin or end their intervals."""
    texts, (title, position) = [*filter(None, frame.columns[meaning].values)], frame.columns[meaning].origin()
    if texts and not is_clock and not any(re.search(r"\d[:.T]\d|[ap]m", text, re.I) for text in texts):
        raise frame.refusal(0, meaning, f"has no time of day. {TOO_COARSE}")
    stated = layout.header.stated_ends(position or 0)
    has_24 = any(re.search(r"(^|[ T])24(:00(:00)?|00)$|^24$", text) for text in texts)
    has_0 = any(re.search(r"(^|[ T])0?0:00(:00)?$|^0+$", text) for text in texts)
    if len(stated := stated | ({True} if has_24 and not has_0 else set())) == 1:
        return END if stated.pop() else START
    if not texts or (code(title) in ("hour", "hr") and not has_24 and (has_0 or not is_clock)):
        return START
    problem = "the title does not say whether these times begin or end their intervals, and the data does not show it"
    kept = ". Either way, they keep the time zone that the file gives" if layout.time_zones.get(meaning) else ""
    raise layout.header.ask(problem + kept, position or 0, START, END)


@dataclass
class _Parser:
    """A text that cannot be read gets the complement of its place in `problems`."""

    form: _Form
    problems: list[tuple[str, str]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.memo = Memo(self._when_or_problem)

    def _when_or_problem(self, text: str) -> int:
        try:
            return self._when(dict(zip(self.form.meanings, text.split(SEAM), strict=False)))
        except RowProblem as error:
            if (problem := (error.column, str(error))) not in self.problems:
                self.problems.append(problem)
            return ~self.problems.index(problem)

    def _when(self, cells: dict[str, str]) -> int:
        form, side = self.form, self.form.start or self.form.end
        assert side
        stamp, marks = self._moment(cells, side, form.start is None)
        lengths_s = {side.meaning: HOUR_S} if side.is_numbered else {}
        if form.start and form.end:
            lengths_s = {form.end.meaning: _between_s(stamp, self._moment(cells, form.end, True)[0])}
        if cells.get("duration"):
            lengths_s["duration"] = parse_duration_s(cells["duration"])
        if when_of(stamp) & SKIPPED and form.start:
            return when_of(stamp)
        for meaning, length_s in lengths_s.items():
            if length_s >= 23 * HOUR_S:
                raise RowProblem(meaning, f"makes the interval a day or more. {TOO_COARSE}")
            if length_s not in INTERVALS_S:
                raise RowProblem(meaning, f"does not make the interval {ALLOWED}. Correct it")
            if length_s != min(lengths_s.values()) or length_s != max(lengths_s.values()):
                raise RowProblem("duration", "is not the length that the row's times give. Correct one of them")
        when = when_of(stamp, max(lengths_s.values(), default=0), marks | IS_END * (form.start is None))
        if (when >> 24) % INTERVALS_S[0]:
            raise RowProblem(side.meaning, f"is not on a five-minute mark. Intervals must be {ALLOWED}, from the hour")
        return when

    def _moment(self, cells: dict[str, str], side: _Side, is_end: bool) -> tuple[datetime, int]:
        form, text, day_text, meaning = self.form, cells[side.meaning], cells.get(side.day or ""), side.meaning
        if found := re.fullmatch(r"(.+) (25:\d\d)(:00)?", text):
            day_text, text = found[1], found[2]
        try:
            parsed(text, str, is_needed=True)
            if day_text is None or not (CLOCK.fullmatch(text) or len(text) < 12):
                stamp, marks = parse_interval_stamp(dated(text, form.dates, form.is_day_first)), 0
            else:
                meaning = side.day or meaning
                day, meaning = _day(dated(day_text, form.dates, form.is_day_first)), side.meaning
                stamp, marks = _on_day(day, text, side.is_numbered, is_end)
            if is_end and stamp.minute % 5 == 4:  # Con Edison ends the interval from 00:00 at 00:14.
                stamp = stamp.replace(second=0, microsecond=0) + timedelta(minutes=1)
            meaning = "time_zone"
            beside, meaning = parsed(cells.get("time_zone", ""), parse_time_zone), side.meaning
            return in_zone(stamp, *side.zones, beside), marks
        except ValueError as error:
            raise RowProblem(meaning, str(error)) from None


_parser = lru_cache(maxsize=8)(_Parser)


def _on_day(day: date, text: str, is_numbered: bool, is_end: bool) -> tuple[datetime, int]:
    midnight = datetime.combine(day, time())
    if found := re.fullmatch(r"25(?:\.0+)?" if is_numbered else r"25:([0-5]\d)(:00)?", text):
        if clock_shift_s(midnight.replace(hour=1)) <= 0:
            raise ValueError(_NO_HOUR_25)
        minute = 0 if is_numbered else int(found[1])
        return midnight.replace(hour=1 + (is_end and not minute), minute=minute, tzinfo=_STANDARD_TIME), HOUR_25
    if not is_numbered:
        since, zone = parse_clock(text)
        return (midnight + since).replace(tzinfo=zone), 0
    if not re.fullmatch(r"\d\d?(\.0+)?", text) or not is_end <= float(text) <= 23 + is_end:
        raise ValueError(f"is not an hour from {int(is_end)} to {23 + is_end}. Correct it, or the column's title")
    return midnight + timedelta(hours=float(text)), 0


def _between_s(start: datetime, end: datetime) -> int:
    if bool(start.tzinfo) != bool(end.tzinfo):
        start, end = (each if each.tzinfo else each.replace(tzinfo=NEW_YORK) for each in (start, end))
    if end.time() == time() and end <= start and end.date() == start.date():
        end += _DAY
    length_s = int((end - start).total_seconds())
    if start.hour != 1:
        return length_s
    # Across a clock change, 01:45 to 01:00 and 01:45 to 03:00 are both a quarter of an hour.
    wall = start.replace(tzinfo=None)
    length_s += HOUR_S * (length_s <= 0 and clock_shift_s(wall) > 0)
    return length_s - HOUR_S * (length_s > HOUR_S and clock_shift_s(wall.replace(hour=2)) < 0)
