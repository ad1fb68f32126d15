"""A day in each row, with a column for each interval; or the other way round."""

import re

from dagster_project.intake.layouts.header import Header
from dagster_project.intake.layouts.layout import Sources
from dagster_project.intake.layouts.meter_titles import START
from dagster_project.intake.layouts.profiles import IGNORE
from dagster_project.intake.values.intervals import ALLOWED, DAY_S, HOUR_S, INTERVALS_S, parse_clock
from dagster_project.intake.values.units import without_unit

FEWEST_SLOTS = 23
_SLOT = re.compile(
    r"(?i)(h[\W_]?e|h[\W_]?b|hour[\W_]*ending|hour[\W_]*beginning|hour|hr|h|interval|int|kwh?|)[\W_]*"
    r"(\d{1,4}|\d{1,2}(?:[:_]\d\d(?::00)?)?\s*(?:[ap]m)?)"
)
DATE = r"(?:\d{1,4}[-/. ]\w{1,9}[-/. ]|[A-Za-z]{3,9} \d\d?,? )\d{1,4}"
_DAY = re.compile(rf"(?i)(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?({DATE})(?:[ T]0?0:00(?::00)?)?")


def days_of(header: list[str]) -> dict[int, str]:
    """By position, the titles that are dates."""
    return {at: found[1] for at, title in enumerate(header) if (found := _DAY.fullmatch(without_unit(title)))}


def slots_of(header: list[str]) -> dict[int, tuple[str, str]]:
    """By position, each interval's word, such as `he`, and its number or time."""
    found = {at: _SLOT.fullmatch(without_unit(title)) for at, title in enumerate(header)}
    return {
        at: (re.sub(r"[\W_]", "", each[1].lower()), each[2].replace("_", ":")) for at, each in found.items() if each
    }


def day_spread(header: Header, slots: dict[int, tuple[str, str]]) -> list[Sources]:
    """The second 01:00 hour of the autumn change is written as hour 25."""
    extra = next((at for at, (_, label) in slots.items() if len(slots) <= 25 and label in ("25", "25:00")), None)
    marks_s = _marks_s(header, {at: label for at, (_, label) in slots.items() if at != extra})
    marks = list(marks_s.values())
    # Only their order tells a closing 00:00 from an opening one, and the second 01:00 from the first.
    firsts = list(dict.fromkeys(marks[:-1] if marks[-1] == 0 else marks))
    if (marks[-1] == 0 or len(firsts) < len(marks)) and firsts != sorted(firsts):
        raise header.refusal("the columns of times are out of order. Put them in the order of the day")
    if marks[-1] == 0:
        marks_s[list(marks_s)[-1]] = DAY_S
    ordered = sorted(set(marks_s.values()))
    length_s, is_end = DAY_S // len(ordered), ordered[0] > 0
    words = {word for word, _ in slots.values()}
    is_contradicted = words & ({"hb", "hourbeginning"} if is_end else {"he", "hourending"})
    is_whole_day = length_s in INTERVALS_S and ordered == [*range(length_s * is_end, DAY_S + is_end, length_s)]
    if is_contradicted or not is_whole_day:
        problem = f"the columns of times do not divide a day into intervals of {ALLOWED}"
        raise header.refusal(f"{problem}. Title them from 00:00 if they begin, or up to 24:00 if they end")
    starts_s: dict[int, int] = {}
    for at, mark_s in marks_s.items():
        start_s = mark_s - length_s * is_end
        if start_s in starts_s.values() and start_s // HOUR_S != 1:
            raise header.ask("the header has this time twice", at, IGNORE)
        starts_s[at] = start_s + DAY_S * (start_s in starts_s.values())
    starts_s |= {} if extra is None else {extra: DAY_S + HOUR_S}
    return [
        {"reading": at, START: f"{start_s // HOUR_S:02}:{start_s // 60 % 60:02}", "duration": str(length_s // 60)}
        for at, start_s in sorted(starts_s.items())
    ]


def _marks_s(header: Header, labels: dict[int, str]) -> dict[int, int]:
    if all(label.isdecimal() and int(label) <= len(labels) for label in labels.values()):
        step_s = DAY_S // len(set(map(int, labels.values())))
        return {at: int(label) * step_s for at, label in labels.items()}
    marks_s = {}
    for at, label in labels.items():
        try:
            marks_s[at] = int(parse_clock(label)[0].total_seconds())
        except ValueError as error:
            raise header.refusal(f"the title {error}", at) from None
    return marks_s
