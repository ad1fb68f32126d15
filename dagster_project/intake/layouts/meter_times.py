"""A meter sheet's times, however they are split and numbered, as `interval_start` and `interval_end`."""

import re
from datetime import date, datetime, time, timedelta
from itertools import pairwise

import pyarrow.compute as pc

from dagster_project.core.times import clock_shift_s
from dagster_project.intake.intervals import TOO_COARSE
from dagster_project.intake.layouts.part import Columns, Titled, cell_refusal, distinct, header_refusal, rewritten
from dagster_project.intake.layouts.time_zones import zoned
from dagster_project.intake.parsing.values import code, parse_date, parse_interval_stamp, parse_stamp
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.stamps import HOUR_S
from dagster_project.intake.tally import Tally

START, END = "interval_start", "interval_end"
HOUR_25 = "is hour 25, which only the day of the autumn clock change has. Check the date"
HOUR_25_NOTE = (
    "Hour 25 was read as NYISO numbers it: the second 01:00 to 02:00. "
    "If that day's hours are counted straight through instead, give times with a UTC offset."
)
_CLOCK = re.compile(
    r"(?i)\d{1,4}(\.0+)?|0?\.\d+|\d{1,2}(:\d\d(:\d\d(\.\d+)?)?)? ?([ap]\.?m\.?)? ?(E[DS]T|Z|[+-][\d:]+)?"
)
_WHOLE_HOUR = re.compile(r"(\d{1,2})(?:\.0+|:00|:00:00)?")


def repeats_an_hour(day: date) -> bool:
    return clock_shift_s(datetime.combine(day, time(1))) > 0


def days_of(sheet: Sheet, column: Titled) -> Titled:
    return rewritten(sheet, column, lambda text: parse_date(text).isoformat())


def meter_times(sheet: Sheet, roles: Columns, tally: Tally) -> tuple[Columns, int]:
    """Also the interval in seconds, where hours are numbered; else 0."""
    given = {name: roles[name] for name in (START, END) if name in roles}
    if "stamp" not in roles:
        # With no column of times beside them, `Start Date` and `End Date` hold the times too.
        has_start_date = "date" in roles and code(roles["date"].title) == "startdate"
        if has_start_date and not any(name == START or _is_clock(column) for name, column in given.items()):
            given = {START: roles["date"], **given}
        if "end_date" in roles and not roles.keys() & {START, END}:
            given[END] = roles["end_date"]
    if not given and (bare := roles.get("stamp") or roles.get("date")):
        given = {_side_of(sheet, bare): bare}
    times, length_s = {}, 0
    for name, column in given.items():
        day = roles.get("end_date", roles.get("date")) if name == END else roles.get("date")
        if pc.any(pc.ends_with(column.texts, " 25:00")).as_py():
            day = Titled(column.title, pc.replace_substring_regex(column.texts, " .*", ""))
            column = Titled(column.title, pc.replace_substring_regex(column.texts, "^[^ ]* ", ""))
        if day and _is_clock(column):
            days, is_numbered = days_of(sheet, day), _is_numbered(column)
            if is_numbered:
                column = _numbered(sheet, days, column, name == END, tally)
                length_s = HOUR_S
            else:
                column = _joined(sheet, days, column, name == END and START in given and "end_date" not in roles)
        elif _is_clock(column) and len(sheet.lines):
            raise header_refusal(sheet, "these times have no dates. Add a column named date", column.title)
        if len(given) == 1 and not length_s:
            _refuse_late_midnight(sheet, column)
        times[name] = zoned(sheet, _exclusive(sheet, column) if name == END else column, roles.get("zone"))
    return times, length_s


def _is_clock(column: Titled) -> bool:
    return bool(_CLOCK.fullmatch(next(filter(None, distinct(column)), "")))


def _is_numbered(column: Titled) -> bool:
    found = [_WHOLE_HOUR.fullmatch(text) for text in distinct(column)]
    hours = [int(each[1]) for each in found if each]
    return len(hours) == len(found) and (25 in hours or (max(hours) < 25 and ":" not in "".join(distinct(column))))


def _side_of(sheet: Sheet, column: Titled) -> str:
    """Whether the stamps of a column that does not say begin or end their intervals."""
    texts = list(filter(None, distinct(column)))
    if texts and not _is_clock(column) and not any(re.search(r"\d[:.T]\d|[ap]m", text, re.I) for text in texts):
        raise cell_refusal(sheet, column, texts[0], f"has no time of day. {TOO_COARSE}")
    has_24 = any(re.search(r"(^|[ T])24(:00(:00)?|00)$|^24$", text) for text in texts)
    has_0 = any(re.search(r"(^|[ T])0?0:00(:00)?$|^0+$", text) for text in texts)
    is_hour = code(column.title) in ("hour", "hr")
    if has_24 and not has_0:
        return END
    if not texts or (is_hour and not has_24 and (has_0 or not _is_clock(column))):
        return START
    problem = "the title does not say whether these times begin or end their intervals, and the data does not show it"
    raise header_refusal(sheet, f"{problem}. Name the column interval_start or interval_end", column.title)


def _numbered(sheet: Sheet, days: Titled, hours: Titled, is_end: bool, tally: Tally) -> Titled:
    def number(text: str) -> str:
        hour = int(re.split("[:.]", text)[0])
        if hour != 25 and not is_end <= hour <= 23 + is_end:
            raise ValueError(f"is not an hour from {int(is_end)} to {23 + is_end}. Correct it, or the column's title")
        return str(hour)

    pairs = Titled(hours.title, pc.binary_join_element_wise(days.texts, rewritten(sheet, hours, number).texts, " "))
    order = distinct(pairs)
    long_days = {pair[:10] for pair in order if pair.endswith(" 25")}
    if any(one == f"{other[:10]} 24" and other.endswith(" 25") for one, other in pairwise(order)):
        tally.note(HOUR_25_NOTE)

    def stamp(pair: str) -> str:
        day, hour = date.fromisoformat(pair[:10]), int(pair[11:])
        if hour == 25:
            if not repeats_an_hour(day):
                raise ValueError(HOUR_25)
            return f"{day} 0{1 + is_end}:00-05:00"
        if pair[:10] in long_days and hour <= 1 + is_end and repeats_an_hour(day):
            return f"{day} 0{hour}:00-04:00"
        return str(datetime.combine(day, time()) + timedelta(hours=hour))

    return rewritten(sheet, pairs, stamp)


def _clock_text(text: str) -> str:
    """Excel's fraction of a day, and 1415 for 14:15, as a clock shows them."""
    if re.fullmatch(r"0?\.\d+", text):
        seconds = round(float(text) * 24 * HOUR_S)
        return f"{seconds // HOUR_S:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if re.fullmatch(r"\d{1,4}", text):
        return f"{int(text) // 100:02}:{int(text) % 100:02}"
    return text


def clock_of(text: str) -> datetime:
    """A time of day, placed on 2001-01-01; `24:00` falls on the day after."""
    try:
        return parse_interval_stamp(f"2001-01-01 {_clock_text(text)}")
    except ValueError:
        raise ValueError("is not a time of day. Write it like 13:00") from None


def _joined(sheet: Sheet, days: Titled, clocks: Titled, is_on_start_day: bool) -> Titled:
    def stamp(pair: str) -> str:
        clock = datetime.fromisoformat(pair[11:])
        later = clock.day - 1 or (is_on_start_day and clock.time() == time())
        return str(datetime.combine(date.fromisoformat(pair[:10]) + timedelta(days=later), clock.timetz()))

    texts = rewritten(sheet, clocks, lambda text: str(clock_of(text))).texts
    return rewritten(sheet, Titled(clocks.title, pc.binary_join_element_wise(days.texts, texts, " ")), stamp)


def _exclusive(sheet: Sheet, ends: Titled) -> Titled:
    """Con Edison ends the interval from 00:00 at 00:14, and others at 00:14:59."""
    try:
        if not all(parse_stamp(text).minute % 5 == 4 for text in distinct(ends)):
            return ends
    except ValueError:
        return ends  # It is refused when its cells are read.
    return rewritten(sheet, ends, lambda t: str(parse_stamp(t).replace(second=0, microsecond=0) + timedelta(minutes=1)))


def _refuse_late_midnight(sheet: Sheet, stamps: Titled) -> None:
    """Some exports close a day with 00:00 under that day's own date, which would put the reading a day early."""
    try:
        order = [(text, parse_stamp(text)) for text in distinct(stamps)]
    except ValueError:
        return  # It is refused when its cells are read.
    for (_, earlier), (_, before), (text, stamp) in zip(order, order[1:], order[2:], strict=False):
        is_late = before.hour == 23 and earlier.replace(tzinfo=None) < before.replace(tzinfo=None)
        if is_late and stamp.time() == time() and stamp.date() == before.date():
            problem = "follows the last readings of the same date. If it is the midnight that ends the day, write 24:00"
            raise cell_refusal(sheet, stamps, text, f"{problem}; if not, sort the rows by time")
