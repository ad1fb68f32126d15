"""Times of day, and the lengths of meters' intervals."""

import re
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache

from dagster_project.domain.kinds.cell_types import parse_interval_stamp

HOUR_S = 3600
DAY_S = 24 * HOUR_S
INTERVALS_S = (300, 600, 900, 1200, 1800, 3600)
ALLOWED = "5, 10, 15, 20, 30 or 60 minutes"
CLOCK = re.compile(
    r"(?i)\d{1,4}(\.0+)?|0?[.,]\d+|\d{1,2}([:.]\d\d(:\d\d(\.\d+)?)?)? ?([ap]\.?m\.?)? ?(E[DS]T|UTC|Z|[+-][\d:]+)?"
)
_NUMBERS = {"five": "5", "ten": "10", "fifteen": "15", "thirty": "30", "sixty": "60"}
_WORDS_S = {"hour": HOUR_S, "hourly": HOUR_S, "halfhour": 1800, "quarterhour": 900, "day": DAY_S, "daily": DAY_S}


@lru_cache(maxsize=1 << 12)
def parse_clock(text: str) -> tuple[timedelta, tzinfo | None]:
    """The time since midnight. Also Excel's fraction of a day, and 1415 for 14:15."""
    if re.fullmatch(r"0?[.,]\d+", text):
        return timedelta(minutes=round(float(text.replace(",", ".")) * 24 * 60)), None
    if re.fullmatch(r"\d{1,4}(\.0)?", text):
        text = "{:02}:{:02}".format(*divmod(int(float(text)), 100))
    try:
        stamp = parse_interval_stamp(f"2001-01-01 {text}")
    except ValueError:
        raise ValueError("is not a time of day. Write it like 13:00") from None
    return stamp.replace(tzinfo=None) - datetime(2001, 1, 1), stamp.tzinfo


@lru_cache(maxsize=1 << 8)
def parse_duration_s(text: str) -> int:
    """A bare number is hours below 1, minutes up to 60, and seconds from 300."""
    text = re.sub(r"[ _-]|^pt|\.0+$", "", text.lower())
    if found := re.fullmatch(r"(0?\.\d+)(h[a-z]*)?", text):
        return round(float(found[1]) * 60) * 60
    text = re.sub("^(five|ten|fifteen|thirty|sixty)", lambda word: _NUMBERS[word[0]], text)
    if found := re.fullmatch(r"(\d{1,6})(?:(h|m|s|d)[a-z]*\.?)?", text):
        unit_s = {"d": DAY_S, "h": HOUR_S, "m": 60, "s": 1}.get(found[2], 1 if int(found[1]) >= 300 else 60)
        return int(found[1]) * unit_s
    if found := re.fullmatch(r"(\d\d?):(\d\d)(:00)?", text):
        return int(found[1]) * HOUR_S + int(found[2]) * 60
    return _WORDS_S.get(text, 31 * DAY_S if text.startswith("month") else 0)
