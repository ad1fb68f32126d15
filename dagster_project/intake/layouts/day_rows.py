"""A day in each row, with a column for each interval."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np
import pyarrow as pa

from dagster_project.intake.arrays import first
from dagster_project.intake.intervals import ALLOWED, INTERVALS_S
from dagster_project.intake.kinds import METER
from dagster_project.intake.layouts.meter_times import HOUR_25_NOTE, START, clock_of, days_of, repeats_an_hour
from dagster_project.intake.layouts.part import (
    Columns,
    Part,
    Titled,
    cells_of,
    column_at,
    distinct,
    header_refusal,
    rewritten,
    with_rows,
)
from dagster_project.intake.layouts.titles import without_unit
from dagster_project.intake.plain_rows import is_idle
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.stamps import DAY_S, HOUR_S
from dagster_project.intake.tally import BLANK_READING, Tally

FEWEST_SLOTS = 23
_SLOT = re.compile(
    r"(?i)(h[\W_]?e|h[\W_]?b|hour[\W_]*ending|hour[\W_]*beginning|hour|hr|h|interval|int|kwh?|)[\W_]*"
    r"(\d{1,4}|\d{1,2}(?:[:_]\d\d(?::00)?)?\s*(?:[ap]m)?)"
)


def slots_of(header: list[str]) -> dict[int, tuple[str, str]]:
    """By position, each interval's word, such as `he`, and its number or time."""
    found = {at: _SLOT.fullmatch(without_unit(title)) for at, title in enumerate(header)}
    return {
        at: (re.sub(r"[\W_]", "", each[1].lower()), each[2].replace("_", ":")) for at, each in found.items() if each
    }


def day_parts(whole: Part, day: Titled, value: str, tally: Tally) -> Iterator[Part]:
    """`whole` has the columns that all of a row's readings share. `value` is `kw` or `kwh`."""
    sheet = whole.sheet
    starts, length_s = _starts(sheet, tally)
    days = days_of(sheet, day)
    long_days = [text for text in distinct(days) if repeats_an_hour(date.fromisoformat(text))]
    is_long = np.isin(days.texts.to_numpy(zero_copy_only=False), long_days)
    if long_days and not any(is_second for _, is_second in starts.values()):
        tally.note(f"{long_days[0]} has one column for the repeated hour. It was read as the first, in daylight time.")
    tally.rows_read += len(sheet.lines) * (len(starts) - 1)
    for position, (start_s, is_second) in starts.items():
        readings = column_at(sheet, position)
        stamps = rewritten(sheet, days, partial(_stamp, start_s, is_second, long_days))
        columns = {**whole.columns, START: Titled(readings.title, stamps.texts), value: readings}
        part = replace(whole, columns=columns, length_s=length_s)
        if is_second:
            cells = cells_of(sheet, {value: readings}, METER)
            if (row := first(~is_long & ~is_idle(cells, (value,)))) is not None:
                problem = "is in the repeated hour, which only the day of the autumn clock change has. Check the date"
                raise cells.refusal(row, value, problem)
            tally.set_aside(BLANK_READING, int((~is_long).sum()))
            kept: Columns = {
                name: Titled(title, texts.filter(pa.array(is_long))) for name, (title, texts) in columns.items()
            }
            is_export = None if whole.is_export is None else whole.is_export[is_long]
            part = replace(part, sheet=with_rows(sheet, is_long), columns=kept, is_export=is_export)
        yield part


def _stamp(start_s: int, is_second: bool, long_days: list[str], day: str) -> str:
    offset = ("-05:00" if is_second else "-04:00") if day in long_days and start_s // HOUR_S == 1 else ""
    return f"{day} {start_s // HOUR_S:02}:{start_s // 60 % 60:02}{offset}"


def _starts(sheet: Sheet, tally: Tally) -> tuple[dict[int, tuple[int, bool]], int]:
    """Each column's start in seconds on the clock and whether it is in the second 01:00 hour; and the interval."""
    slots = slots_of(sheet.header)
    labels = [label for _, label in slots.values()]
    is_hourly = len(labels) <= 25
    extra = next((at for at, (_, label) in slots.items() if is_hourly and label in ("25", "25:00")), None)
    marks_s = _marks_s(sheet, {at: label for at, (_, label) in slots.items() if at != extra})
    marks = list(marks_s.values())
    # Only their order tells a closing 00:00 from an opening one, and the second 01:00 from the first.
    firsts = list(dict.fromkeys(marks[:-1] if marks[-1] == 0 else marks))
    if (marks[-1] == 0 or len(firsts) < len(marks)) and firsts != sorted(firsts):
        raise header_refusal(sheet, "the columns of times are out of order. Put them in the order of the day")
    if marks[-1] == 0:
        marks_s[list(marks_s)[-1]] = DAY_S
    ordered = sorted(set(marks_s.values()))
    length_s, is_end = DAY_S // len(ordered), ordered[0] > 0
    words = {word for word, _ in slots.values()}
    is_contradicted = words & ({"hb", "hourbeginning"} if is_end else {"he", "hourending"})
    if (
        length_s not in INTERVALS_S
        or ordered != [*range(length_s * is_end, DAY_S + is_end, length_s)]
        or is_contradicted
    ):
        problem = f"the columns of times do not divide a day into intervals of {ALLOWED}"
        raise header_refusal(sheet, f"{problem}. Title them from 00:00 if they begin, or up to 24:00 if they end")
    starts: dict[int, tuple[int, bool]] = {}
    for at, mark_s in marks_s.items():
        start_s = mark_s - length_s * is_end
        is_second = (start_s, False) in starts.values()
        if is_second and start_s // HOUR_S != 1:
            raise header_refusal(sheet, "the header has this time twice. Remove one of the columns", sheet.header[at])
        starts[at] = start_s, is_second
    if extra is not None:
        starts[extra] = HOUR_S, True
        if is_end and extra == max(slots) and any(distinct(column_at(sheet, extra))):
            tally.note(HOUR_25_NOTE)
    return starts, length_s


def _marks_s(sheet: Sheet, labels: dict[int, str]) -> dict[int, int]:
    if all(label.isdecimal() and int(label) <= len(labels) for label in labels.values()):
        step_s = DAY_S // len(set(map(int, labels.values())))
        return {at: int(label) * step_s for at, label in labels.items()}
    marks_s = {}
    for at, label in labels.items():
        try:
            clock = clock_of(label)
        except ValueError as error:
            raise header_refusal(sheet, f"the title {error}", sheet.header[at]) from None
        marks_s[at] = (clock.day - 1) * DAY_S + clock.hour * HOUR_S + clock.minute * 60
    return marks_s
