"""The ways in which a date and time are written. Numeric dates are in US order; see `day_order` for the rest."""

import re
from datetime import UTC, date, datetime, timedelta, timezone

_MONTHS = "january february march april may june july august september october november december"
_NUMBERS = {name: n for n, full in enumerate(_MONTHS.split(), 1) for name in (full, full[:3])} | {"sept": 9}
_YEAR, _NAME, _DAY = r"(?P<y>\d{4}|\d\d)", r"(?P<m>[a-z]{3,9})\.?", r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_CLOCK = (
    r"(?:(?:[t:_]|,? (?:at |- )?|(?<=^\d{8})(?=\d{4}))"
    r"(?P<h>\d\d?)(?:[:.]?(?P<min>\d\d)(?:[:.]?(?P<s>\d\d)(?P<part>[.,]\d+)?)?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?"
    r"(?:\(?(?:(?:utc|gmt)(?=[+-]))?(?P<zone>z|utc|gmt|e[dsp]?t|america/new_york|[+-]\d\d(?::?\d\d)?)\)?)?)?"
)
_STAMPS = [
    re.compile(rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?{day}{_CLOCK}", re.ASCII)
    for day in (
        r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        rf"(?P<m>\d\d?)[-/.](?P<d>\d\d?)[-/.]{_YEAR}",
        rf"(?P<y>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
        rf"{_DAY}[- /]?{_NAME},?[- /]?{_YEAR}",
        rf"{_NAME}[- ]{_DAY},?[- ]{_YEAR}",
    )
]
_BARE_MONTHS = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<y>\d{4})[-/](?P<m>\d\d?)",
        r"(?P<y>\d{4})(?P<m>\d\d)",
        r"(?P<m>\d\d?)[-/.](?P<y>\d{4})",
        rf"{_NAME},?[- /]?'?{_YEAR}",
        rf"(?P<y>\d{{4}})[- ]{_NAME}",
    )
]
_SERIAL = re.compile(r"\d{5}([.,]\d+)?", re.ASCII)
_UNIX_TIME = re.compile(r"1[0-8]\d{8}(000)?", re.ASCII)
_TIME_FIRST = re.compile(r"^(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (\d+[-/]\w+[-/]\d+)$")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_OFFSETS_H = {"z": 0, "utc": 0, "gmt": 0, "edt": -4, "est": -5}


def read_stamp(text: str) -> tuple[datetime, bool]:
    """The time, and whether it has a time of day. Raises ValueError."""
    text = " ".join(text.lower().split())
    if _SERIAL.fullmatch(text):
        # A serial is rounded when it is saved as text, and at midnight it is a whole number.
        return _EXCEL_EPOCH + timedelta(minutes=round(float(text.replace(",", ".")) * 24 * 60)), True
    if _UNIX_TIME.fullmatch(text):
        return datetime.fromtimestamp(int(text[:10]), UTC), True
    text = _TIME_FIRST.sub(r"\2 \1", text)
    found = next(filter(None, (pattern.fullmatch(text) for pattern in _STAMPS)), None)
    if found is None:
        raise ValueError(text)
    day = datetime(_year(found["y"]), _month(found["m"]), int(found["d"]))
    if found["h"] is None:
        return day, False
    try:
        return (day + _clock(found)).replace(tzinfo=_zone(found["zone"])), True
    except OverflowError:
        raise ValueError(text) from None


def read_bare_month(text: str) -> date | None:
    """The first day of a month that is written with no day."""
    text = " ".join(text.lower().split())
    found = next(filter(None, (pattern.fullmatch(text) for pattern in _BARE_MONTHS)), None)
    return date(_year(found["y"]), _month(found["m"]), 1) if found else None


def _year(text: str) -> int:
    return int(text) if len(text) == 4 else 1999 if text == "99" else 2000 + int(text)


def _month(text: str) -> int:
    return _NUMBERS.get(text) or int(text)


def _clock(found: re.Match[str]) -> timedelta:
    hours, minutes, seconds = (int(found[part] or 0) for part in ("h", "min", "s"))
    if found["half"]:
        if not 1 <= hours <= 12:
            raise ValueError(found.string)
        hours = hours % 12 + 12 * (found["half"] == "p")
    part_s = float((found["part"] or "0").replace(",", "."))
    clock = timedelta(hours=hours, minutes=minutes, seconds=seconds + part_s)
    if minutes > 59 or seconds > 59 or clock > timedelta(hours=24):
        raise ValueError(found.string)
    return clock


def _zone(text: str | None) -> timezone | None:
    if text in (None, "et", "ept", "america/new_york"):
        return None
    assert text is not None
    if text in _OFFSETS_H:
        return timezone(timedelta(hours=_OFFSETS_H[text])) if _OFFSETS_H[text] else UTC
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return timezone(-offset if text[0] == "-" else offset)
