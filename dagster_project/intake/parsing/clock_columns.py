"""A time of day that is an interval's number, or an hour and a minute, as one column of times."""

from datetime import UTC, datetime, time, timedelta

from dagster_project.core.times import NEW_YORK
from dagster_project.domain.kinds.cell_types import parse_date
from dagster_project.intake.formats.grid import SEAM, Texts, joined
from dagster_project.intake.layouts.layout import Frame
from dagster_project.intake.layouts.meter_titles import END, START
from dagster_project.intake.parsing.cells import Cells
from dagster_project.intake.values.intervals import DAY_S, HOUR_S, INTERVALS_S, parse_duration_s


def join_minutes(frame: Frame) -> None:
    name = next(name for name in ("stamp", START, END) if name in frame.columns)
    pairs, codes = joined([frame.columns[name], minutes := frame.columns.pop("minute")])
    clocks = ["{}:{:0>2}".format(*pair.split(SEAM)) if pair[-1] != SEAM else "" for pair in pairs.to_pylist()]
    if any(clock.startswith("24:") and clock != "24:00" for clock in clocks):
        raise frame.refusal(0, name, f"and {minutes.origin()[0]} go past 24:00. Give the time of day in one column")
    frame.columns[name] = Texts(Texts.of(clocks, codes).cells, frame.columns[name].origins)


class IntervalNumbers:
    """One table's. Its first frame shows whether they count from 0 or from 1, and how many make a day."""

    def __init__(self, frame: Frame, cells: Cells) -> None:
        numbers = [int(text) for text in frame.columns["interval_number"].values if text.isdecimal()] or [1]
        self._cells, self._first = cells, min(1, *numbers)
        count = max(numbers) + 1 - self._first
        lengths_s = [each for each in INTERVALS_S if count * each in (DAY_S, DAY_S + HOUR_S) and len(numbers) == count]
        if "duration" in frame.columns:
            lengths_s = [*{parse_duration_s(frame.columns["duration"].at(0))} & {*INTERVALS_S}]
        if not lengths_s:
            problem = f"is an interval number, but {self._first} to {max(numbers)} is no whole day, as 1 to 96 is"
            raise frame.refusal(0, "interval_number", f"{problem}. Export whole days, or add a column named duration")
        self._length_s = lengths_s[0]

    def add_times(self, frame: Frame) -> None:
        self._cells.see_dates(frame, "date")
        pairs, codes = joined([frame.columns["date"], numbers := frame.columns.pop("interval_number")])
        rows = [pair.split(SEAM) for pair in pairs.to_pylist()]
        full_days = {day for day, text in rows if text == str(DAY_S // self._length_s - 1 + self._first)}
        full_days -= {day for day, text in rows if text == str(DAY_S // self._length_s + self._first)}
        starts = [self._start(day, text, day in full_days) for day, text in rows]
        frame.columns[START] = Texts(Texts.of(starts, codes).cells, numbers.origins)
        frame.columns.setdefault("duration", Texts.filled(str(self._length_s), len(frame)))

    def _start(self, day: str, number: str, is_by_clock: bool) -> str:
        """A day of a clock change is counted straight through, unless it has an ordinary day's numbers."""
        try:
            midnight = datetime.combine(parse_date(self._cells.dated(day)), time())
            since = timedelta(seconds=(int(number) - self._first) * self._length_s)
        except (ValueError, OverflowError):
            return f"{day}, interval {number}"
        start = midnight + since
        if not is_by_clock and not self._cells.layout.time_zones.get("date"):
            start = (midnight.replace(tzinfo=NEW_YORK).astimezone(UTC) + since).astimezone(NEW_YORK)
        return start.isoformat() if start.date() == midnight.date() else f"{day}, interval {number}"
