"""One parser for each type of cell. Each takes trimmed text and raises ValueError with the remedy."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cache, lru_cache
from typing import Literal

from dagster_project.core.project import seed_rows
from dagster_project.domain.kinds.dates import read_bare_month, read_stamp
from dagster_project.domain.milestones import SUBJECTS
from dagster_project.domain.periods import Period, month_name

Storage = Literal["text", "number", "date", "time", "flag", "list"]
FIRST_YEAR, LAST_YEAR = 1999, 2099
LARGEST_NUMBER = 1e9
NUMBER_PATTERN = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?"
UNCALCULATED = "#UNCALCULATED"
# In front of a number that a workbook has merged down from the row above. It may be a name, or a sum for both rows.
MERGED = "\u2191"
_BLANK = re.compile(
    r"(?i)|#?n ?[/\\] ?a|n\.a\.?|na|<na>|nan|null|\\n|\((blank|null)\)|not (applicable|available)"
    r"|(\$? *[-\u2013\u2014]+|-9,?999+([.,]0*)?)( +[km]?wh?)?"
)
_BLANK_WORDS = ("none", "nil", "missing", "no data")
_PLACEHOLDER = re.compile(r'(?i)tb[acd]|to be \w+|(un|not )assigned|ditto|same as above|["?\u201d\u3003]+')
_EVERY = re.compile("none|nil|any|all(subload|load)?(pockets|areas)?|(whole|entire|full)zone|zonewide")
# How the starter workbook's examples and help begin. Nobody types the no-break space, so no data begins like them.
EXAMPLE, NEEDED, OPTIONAL = "e.g.\xa0", "Needed.\xa0", "Optional.\xa0"
_EXCEL_ERROR = re.compile(r"#(NAME\?|(DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC)!|##+)")


@dataclass(frozen=True)
class CellType:
    """`form` tells the user what to write. Numbers also have bounds, and may be written with `sign`.

    `unit` is theirs where the column's name does not give it.
    """

    storage: Storage
    parse: Callable[[str], object]
    form: str
    low: float = -LARGEST_NUMBER
    high: float = LARGEST_NUMBER
    sign: str = ""
    unit: str = ""
    choices: tuple[str, ...] = ()


def is_blank(text: str, parse: Callable[[str], object] | None = None) -> bool:
    """In free text a word stands for itself: `none` can be the name of a voltage level."""
    if text.lower() in _BLANK_WORDS:
        return parse not in (TEXT.parse, UPPER_CODE.parse, LOWER_CODE.parse)
    return bool(_BLANK.fullmatch(text))


@lru_cache(maxsize=1 << 12)
def code(text: str) -> str:
    """The spelling by which headers and codes are compared: `Test 1` and `test_1` are the same."""
    return re.sub(r"[\W_]+", "", text.casefold())


def refuse_spreadsheet_fault(text: str) -> None:
    if text == UNCALCULATED:
        raise ValueError("is a formula that was never calculated. Open the workbook in Excel, and save it again")
    if text.startswith((EXAMPLE, NEEDED, OPTIONAL)):
        raise ValueError("is left over from the example. Type your own value without the e.g., or clear the cell")
    if _EXCEL_ERROR.fullmatch(text):
        raise ValueError("is a spreadsheet's error, not a value. Correct the cell")


def parse_text(text: str) -> str:
    """Text that looks the same is the same, whether it was typed, pasted from a web page or saved on a Mac."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")


def parse_identifier(text: str) -> str:
    if re.fullmatch(r"\d+\.0", text):
        raise ValueError("is an identifier that was saved as a number, which drops leading zeros. Save it as text")
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", text):
        raise ValueError(
            "is a long identifier that Excel turned into a number, losing digits. "
            "Format the column as Text, and enter it again from its source"
        )
    if _PLACEHOLDER.fullmatch(text):
        raise ValueError("only holds the place of an identifier. Write the identifier itself")
    if guarded := re.fullmatch(r'="([^"]+)"', text):  # How exports keep Excel from dropping leading zeros.
        text = guarded[1]
    if re.search(r"[\x00-\x1f\x7f]", text):
        raise ValueError("has a line break or control character in it. Type it again")
    return parse_text(text)


def parse_address(text: str) -> str:
    if not re.fullmatch(r"[\w.+'%-]+@[\w-]+(\.[\w-]+)+|[A-Za-z][A-Za-z0-9]*://\S+", text):
        raise ValueError("is not one email or one Apprise address. Write it like desk@example.com, with a row for each")
    return text


def parse_number(text: str) -> float:
    if not re.fullmatch(NUMBER_PATTERN, text, re.ASCII) or not math.isfinite(float(text)):
        raise ValueError("is not a number. Write it like 1250.5")
    return float(text)


def _stamp(text: str) -> tuple[datetime, bool]:
    try:
        stamp, has_time = read_stamp(text)
    except ValueError:
        raise ValueError("is not a time. Write it like 2021-08-27 13:00") from None
    if not FIRST_YEAR <= stamp.year <= LAST_YEAR:
        raise ValueError(f"is not between {FIRST_YEAR} and {LAST_YEAR}. Check the year")
    return stamp, has_time


def parse_stamp(text: str) -> datetime:
    """A time as written: with its offset if it has one, else naive. 24:00 is the next midnight."""
    return _stamp(text)[0]


def parse_time_of_day(text: str) -> datetime:
    stamp, has_time = _stamp(text)
    if not has_time:
        raise ValueError("has no time of day. Write it like 2021-08-27 13:00")
    return stamp


def parse_interval_stamp(text: str) -> datetime:
    stamp, has_time = _stamp(text)
    if not has_time:
        raise ValueError("has no time of day. Daily or monthly data cannot be used: write it like 2021-08-27 13:00")
    return stamp


def parse_hour(text: str) -> datetime:
    stamp = parse_time_of_day(text)
    if stamp.minute or stamp.second or (stamp.utcoffset() or timedelta(0)) % timedelta(hours=1):
        raise ValueError("is not the beginning of an hour. Write it like 2021-08-27 13:00")
    return stamp


def parse_date(text: str) -> date:
    try:
        return parse_stamp(text).date()
    except ValueError:
        raise ValueError("is not a date. Write it like 2021-08-27") from None


def parse_month(text: str) -> str:
    try:
        day = parse_date(str(read_bare_month(text) or text))
    except ValueError:
        raise ValueError("is not a month. Write it like 2021-08") from None
    if day.day != 1:
        raise ValueError("is a day within a month. Write the month, like 2021-08")
    return month_name(day)


def parse_flag(text: str) -> bool:
    if code(text) not in ("yes", "y", "true", "1", "no", "n", "false", "0") or text.startswith("-"):
        raise ValueError("is neither yes nor no. Write one of them")
    return code(text) in ("yes", "y", "true", "1")


@cache
def _zones() -> dict[str, str]:
    names = ((row["zone"], row["nyiso_name"], f"zone {row['zone']}") for row in seed_rows("zones"))
    return {code(name): spellings[0] for spellings in names for name in spellings}


def parse_zone(text: str) -> str:
    if code(text) not in _zones():
        raise ValueError("is not a load zone. Write a letter from A to K, or NYISO's name for the zone")
    return _zones()[code(text)]


def choice(*names: str, **synonyms: str) -> CellType:
    known = {code(name): name for name in names} | {code(other): name for other, name in synonyms.items()}
    listed = ", ".join(names)

    def parse(text: str) -> str:
        if code(text) not in known:
            raise ValueError(f"is not known. Write one of {listed}")
        return known[code(text)]

    return CellType("text", parse, listed, choices=names)


def _zones_between(ends: re.Match[str]) -> str:
    return " ".join(map(chr, range(ord(ends[1]), ord(ends[2]) + 1))) or ends[0]


def list_of(item: CellType) -> CellType:
    def parse(text: str) -> list[str] | None:
        if item is UPPER_CODE and _EVERY.fullmatch(code(text)):
            return None
        if _PLACEHOLDER.fullmatch(text) or code(text) in ("unknown", "pending"):
            raise ValueError("only holds the place of a list. Write the list itself")
        # Two of NYISO's zone names hold a space, which must not split them.
        text = re.sub(r"(?i)\b(hud|mhk|zone)\s+", r"\1", re.sub(r"(?i)\band\b|&", " ", text))
        if item is ZONE:
            text = re.sub(r"\b([A-K]) ?(?:-|through) ?([A-K])\b", _zones_between, text)
        words = re.split(r"[\s,;/]+", text.strip(",; "))
        if not all(words):
            raise ValueError("lists nothing. Fill it in")
        return sorted({str(item.parse(word)) for word in words})

    return CellType("list", parse, f"a list, with spaces or commas: {item.form}")


def number(low: float = -LARGEST_NUMBER, high: float = LARGEST_NUMBER, sign: str = "") -> CellType:
    form = "number"
    if low > -LARGEST_NUMBER:
        form += f" from {low:g} to {high:g}" if high < LARGEST_NUMBER else f", {low:g} or more"
    return CellType("number", parse_number, form, low, high, sign, {"$": "$/kW-month", "%": "fraction"}.get(sign, ""))


TEXT = CellType("text", parse_text, "text")
IDENTIFIER = CellType("text", parse_identifier, "text, kept as written")
UPPER_CODE = CellType("text", lambda text: " ".join(parse_text(text).upper().split()), "text, in any case")
LOWER_CODE = CellType("text", lambda text: " ".join(parse_text(text).lower().split()), "text, in any case")
ADDRESS = CellType("text", parse_address, "an email, or an Apprise address")
NUMBER = number()
AMOUNT = number(0)
FRACTION = number(0, 1, "%")
FACTOR = number(sign="%")
PRICE = replace(number(sign="$"), unit="$/MWh")
MONEY = replace(number(sign="$"), unit="")
CAPACITY_PRICE = number(0, sign="$")
TIME = CellType("time", parse_time_of_day, "time")
INTERVAL_STAMP = CellType("time", parse_interval_stamp, "time")
HOUR = CellType("time", parse_hour, "the time at which an hour begins")
DATE = CellType("date", parse_date, "date")
MONTH = CellType("text", parse_month, "month")
PERIOD = CellType("text", lambda text: Period.named(text).name, "Summer 2021, Winter 2021-2022")
LOCALITY = choice(
    "ROS", "GHI", "NYC", "LI", NYCA="ROS", GHIJ="GHI", GJ="GHI", GJLocality="GHI", LongIsland="LI", NewYorkCity="NYC"
)
MILESTONE = choice(*SUBJECTS)
FLAG = CellType("flag", parse_flag, "yes, no", choices=("yes", "no"))
ZONE = CellType("text", parse_zone, "A to K, or NYISO's name", choices=tuple("ABCDEFGHIJK"))
