"""The time zones that a title, a line or a cell states. One is an offset such as `-05:00`, or `NEW_YORK_CLOCK`."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

from dagster_project.core.times import NEW_YORK

NEW_YORK_CLOCK = "New York's clock"
_AMERICAN_H = {"edt": -4, "est": -5, "cdt": -5, "cst": -6, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8}
_OFFSETS_H = {"utc": 0, "gmt": 0, **_AMERICAN_H}
_NAMES = {
    "est/edt|edt/est|est5edt|(?:america/)?new_york|(?:us/)?eastern(?! standard| daylight)|ept|et|local": NEW_YORK_CLOCK,
    "eastern standard|(?<!central )(?<!pacific )(?<!mountain )(?:local )?standard time": "-05:00",
    "eastern daylight": "-04:00",
    "zulu|coordinated universal|greenwich mean": "+00:00",
}
_OTHER = r"(?:central|mountain|pacific)(?: standard| daylight| prevailing)? time|(?:america|europe|us)/\w+|ces?t|bst"
_ZONE = re.compile(
    rf"(?i)(?<![a-z])(?:(?:utc|gmt) ?(?P<offset>[-+\u2212]\d\d?(?::?\d\d)?)|{'|'.join(sorted(_NAMES, key=len)[::-1])}"
    rf"|{'|'.join(_OFFSETS_H)}|(?P<other>{_OTHER}))(?![a-z])"
)
_DST = r"(?:dst|daylight[ -]savings?)"
_NO_DST = re.compile(
    rf"(?i)\b(?:no|not|without|ignor[a-z]+)(?: (?:adjust[a-z]*|observ[a-z]*|for|to))* {_DST}"
    rf"|{_DST}(?: time)?(?: is)?\W+(?:not (?:observed|applied|used)|ignored|no$|off$)"
)
_REMEDY = "Give the times in New York's time or in UTC"


def _offset(text: str) -> str:
    digits = text[1:].replace(":", "")
    hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "00")
    if int(hours) > 14 or int(minutes) > 59:
        raise ValueError(f"is not a time zone. {_REMEDY}")
    return f"{'+' if text[0] == '+' or not int(digits) else '-'}{int(hours):02}:{minutes}"


def _spaced(text: str) -> str:
    """`StartUTC` names a zone, and `not UTC` does not."""
    return re.sub(r"(?<=[a-z])(?=UTC|Utc|GMT|E[SD]T)|(?i:\bnot (in )?(utc|gmt|e[sd]t|local))\b", " ", text)


@lru_cache(maxsize=1 << 12)
def zones_in(text: str) -> frozenset[str]:
    """Raises ValueError for a zone whose clock changes are not New York's."""
    zones = set()
    for found in _ZONE.finditer(_spaced(text)):
        word = found[0].lower()
        if found["other"]:
            raise ValueError(f"names the time zone {found[0]}, which cannot be read. {_REMEDY}")
        if found["offset"] or word in _OFFSETS_H:
            zones.add(_offset(found["offset"] or f"{_OFFSETS_H[word]:+}"))
        else:
            zones.add(next(zone for pattern, zone in _NAMES.items() if re.fullmatch(pattern, word)))
    if _NO_DST.search(text) and zones <= {NEW_YORK_CLOCK, "-05:00"}:
        return frozenset({"-05:00"})
    # Windows calls New York's clock `(UTC-05:00) Eastern Time`, and `EST or EDT` is that too.
    is_clock = zones <= {NEW_YORK_CLOCK, "-05:00", "-04:00"} and len(zones) > 1
    return frozenset({NEW_YORK_CLOCK} if is_clock else zones)


@lru_cache(maxsize=1 << 12)
def without_zone(title: str) -> str:
    return _ZONE.sub("", _spaced(title))


@lru_cache(maxsize=1 << 8)
def parse_time_zone(text: str) -> str:
    """A cell that holds nothing but a zone."""
    if re.fullmatch(r"[-+]\d\d?(:?\d\d)?|0|[Zz]", text):
        return _offset(text if len(text) > 1 else "+0")
    if len(zones := zones_in(text.replace("New York", "New_York"))) != 1:
        raise ValueError(f"is not a time zone that can be read. {_REMEDY}")
    return next(iter(zones))


def stated_in_line(line: str) -> frozenset[str]:
    """Those that a line gives for the times of a table. `Printed 9:30 EDT` gives none."""
    if labelled := re.fullmatch(r"(?i)\W*(?:time ?zone|tz|(?:utc |gmt )?offset)[\s:=]+(.+)", line):
        return frozenset([parse_time_zone(labelled[1].strip())])
    line = re.sub(rf"(?i)\d:\d\d(:\d\d)? ?([ap]m)? ?\(?({'|'.join(_OFFSETS_H)}|ep?t)\b", "", line)
    line = re.sub(r"(?i)\b((generat|print|export|creat)ed|report date)\D{,6}[\d/-]{6,} \(?[a-z]{3}\b", "", line)
    if other := re.search(r"(?i)\b(time(stamp)?s|hours)( are| in)* (central|mountain|pacific|[cmp]p?t)\b", line):
        raise ValueError(f"names the time zone {other[4]}, which cannot be read. {_REMEDY}")
    is_about_times = re.search(r"(?i)\b(times?|timestamps?|hours?|stamps?|intervals?|dates?|dst|daylight)\b", line)
    is_plain = is_about_times or re.search(r"\b(UTC|GMT|E[SD]T)\b", line)
    line = re.sub(r"\b(?:[Ee]st|et)\b|(?i:local|eastern)(?! (?i:time|standard|daylight|prevailing))", "", line)
    return zones_in(line.replace("EST", "") if "estimat" in line.lower() else line) if is_plain else frozenset()


def in_zone(stamp: datetime, *zones: str | None) -> datetime:
    """Raises ValueError if the stamp's own offset and the zones that are stated for it do not all agree."""
    for zone in sorted(filter(None, zones)):
        if zone == NEW_YORK_CLOCK:
            offset = stamp.astimezone(NEW_YORK).utcoffset() if stamp.tzinfo else None
        else:
            stated = datetime.strptime(zone, "%z")
            stamp, offset = stamp.replace(tzinfo=stamp.tzinfo or stated.tzinfo), stated.utcoffset()
        if (stamp.utcoffset() or timedelta(0)) != (offset or timedelta(0)):
            raise ValueError(f"is not in the time zone that the file states for it, {zone}. Correct one of them")
    return stamp
