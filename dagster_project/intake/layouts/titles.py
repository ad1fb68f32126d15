"""What the titles of a meter file's columns say."""

import re
from typing import NamedTuple

from dagster_project.intake.parsing.values import code


class Unit(NamedTuple):
    column: str
    scale: float


UNITS = {
    "kw": Unit("kw", 1),
    "kwh": Unit("kwh", 1),
    "mw": Unit("kw", 1000),
    "mwh": Unit("kwh", 1000),
    "wh": Unit("kwh", 0.001),
}
IMPORT, EXPORT = "import(?:s|ed)?|delivered|del|forward", "export(?:s|ed)?|received|rec|reverse"
GAS = "This is gas data, which cannot be used: ask the utility for the electric meter's interval data"

# No word here may change the meaning: a peak, a register reading or a generator's output is not the load.
_PLAIN = "usage|use|demand|energy|load|consumption|net|interval|metered|average|avg|value|quantity|power|real|active"
_WORDS = f"(?:{_PLAIN}|electric|electricity|total|hourly|in|{IMPORT}|{EXPORT})*"
_READING = re.compile(f"({_WORDS})(kwh|kw|mwh|mw|wh)?({_WORDS})")
_UNIT = re.compile(r"(?i)(?<![a-z0-9])([km][ _-]?w(?:[ _-]?h)?|wh)(?![a-z0-9/])")
_GAS = re.compile(r"(?i)(?<![a-z])(gas|therms?|ccf|mcf|dth|dekatherms?)(?![a-z])")
_SPAN, _CLOCK = "(?:interval|hour|hr|period|time|datetime|timestamp)", "(?:local|localtime|et|ept|eastern|utc|gmt)?"
_WHEN = "(?:time|datetime|dateandtime|timestamp|hour|at|ofinterval)?"
_ROLES = {
    "date": "(?:read|reading|usage|interval|service|local|operating|start)?date|day",
    "end_date": "enddate",
    "interval_start": f"(?:hb|{_SPAN}?(?:start|starting|begin|beginning|from){_WHEN}){_CLOCK}",
    "interval_end": f"(?:he|{_SPAN}?(?:end|ending|to){_WHEN}){_CLOCK}",
    "stamp": f"(?:read|reading|interval|local)?(?:timestamp|datetime|dateandtime|time|hour|hr){_CLOCK}",
    "zone": "timezone|tz",
    "unit": "units?|uom|unitofmeasure",
    "direction": "direction|flow|flowdirection",
    "type": "type|commodity|servicetype|fuel",
    "resource_id": "resourceid|resource",
    "account_number": "(?:utility|to)?(?:account|acct)(?:number|no|num|id)?",
    "channel": "channel",
    "submitted_at": "submittedat",
}


class Quantity(NamedTuple):
    unit: Unit | None
    is_export: bool


def role_of(title: str) -> str | None:
    spelling = code(title)
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, spelling)), None)


def quantity_of(title: str) -> Quantity | None:
    """For a title such as `Demand (kW)` or `Export`, which says what is measured but not whose it is."""
    spelling = code(title)
    if not 0 < len(spelling) <= 40 or not (found := _READING.fullmatch(spelling)):
        return None
    if not found[2] and spelling in ("total", "interval", "in", "active"):
        return None
    return Quantity(UNITS.get(found[2] or ""), bool(re.search(EXPORT, f"{found[1]} {found[3]}")))


def units_in(text: str) -> set[Unit]:
    return {UNITS[code(word)] for word in _UNIT.findall(text)}


def without_unit(title: str) -> str:
    return re.sub(r"[(\[\uff08]\s*[)\]\uff09]", "", _UNIT.sub("", title)).strip(" _-:,")


def is_gas(text: str) -> bool:
    return bool(_GAS.search(text))
