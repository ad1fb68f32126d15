"""What the titles of a meter file's columns say."""

import re
from functools import lru_cache
from typing import NamedTuple

from dagster_project.domain.kinds.cell_types import code, is_blank
from dagster_project.intake.values.time_zones import without_zone
from dagster_project.intake.values.units import UNITS, Unit, units_in, without_unit

START, END = "interval_start", "interval_end"
IMPORT = "import(?:s|ed)?|delivered|del|forward|fromgrid|purchased"
EXPORT = "export(?:s|ed)?|received|recv?|rcv?d|rcv|reverse|(?:sent|supplied|returned)?togrid|backfeed|feedin"


def _any_word(*words: str) -> re.Pattern[str]:
    return re.compile(f"(?i)(?<![a-z])({'|'.join(words)})(?![a-z])")


# It may be what the site made, or only what it sent out.
_MADE = "gen|generat[a-z]*|solar|pv|produc[a-z]*|chp|surplus|excess|inject[a-z]*"
_SENT = "export[a-z]*|receiv[a-z]*|reverse|rcv?d|rcv|return(?:ed)?|sent|(?:out|back)flow|out|exp|sold|credit"
GENERATION, OUTWARD, MAY_BE_EXPORT = _any_word(_MADE), _any_word(_SENT), _any_word(_MADE, _SENT)
REGISTER = _any_word("(reading|read|reg|register|cumulative|index|dial|counter)s?")
NOT_ELECTRIC = _any_word("gas|therms?|[chm]?cf|m3|mmbtu|dth|thm|dekatherms?|water|steam|mlbs?|gallons?")
OTHER_QUANTITY = _any_word(
    "[km]?va(r?h?|rs)|reactive|apparent|power ?factor|pf|volt[a-z]*|amp(s|eres?)?|current|hz|frequency",
    "temp|temperature|deg[a-z]*|humidity|weather|cost|price|charges?|pulses?",
)
_NOT_A_METER = _any_word(
    "(on|off|mid)?peak|shoulder|max|maximum|min|minimum|rate|tariff|tou|tier|ph|phases?|leg|l[123]|ch|chan|channel",
    "baseline|cbl|forecast|predicted|target|contract|bill(ed|ing)?|estimated?|actual|raw|adjusted|(this|last) year",
    "day|night|previous|prior|import|delivered|duration|length|col|column|field|unnamed|series|x ?[\\d,]+|0+s",
    r"supply|delivery|inflow|gross|aux|high|low|mean|[12]\.8\.\d",
)
# No word here may change the meaning: a peak, a register reading or a generator's output is not the load.
_PLAIN = (
    "usage|used?|demand|energy|load|consum(?:ption|ed)|net|interval|metered|average|avg|value|quantity|qty|power|real"
)
_WORDS = f"(?:{_PLAIN}|active|electric|electricity|total|hourly|in|{IMPORT}|{EXPORT})*"
_READING = re.compile(f"({_WORDS})(kwh|kw|mwh|mw|wh)?({_WORDS})")
_OF = "(?:usage|consumption|read|reading|interval|service|operating|meter|energy|local)?"
_WHEN = "(?:time|tm|date|dt|stamp|and|hour|hr|period|interval|at|of|local|prevailing)*"
_BEGINS, _ENDS = "(?:start(?:s|ed|ing)?|begin(?:s|ning)?|from)", "(?:end(?:s|ed|ing)?|to|until)"
_ROLES = {
    "date": f"{_OF}(?:start|begin|from)?(?:date|dt)|day",
    "end_date": f"{_OF}(?:end|to)(?:date|dt)",
    START: f"hb|{_OF}{_WHEN}{_BEGINS}{_WHEN}",
    END: f"he|{_OF}{_WHEN}{_ENDS}{_WHEN}",
    "stamp": f"{_OF}(?:timestamp|date(?:and)?time|dttm|time|hour|hr)(?:local)?",
    "duration": "(?:interval)?(?:duration|length)(?:minutes|mins?|seconds|secs?|s)?|intervalmin(?:utes|s)?",
    "time_zone": "(?:timezone|tz)(?:name|code)?|(?:utc)?offset",
    "unit": f"{_OF}(?:measurement)?(?:units?|uom)(?:ofmeasure(?:ment)?|code)?",
    "direction": "(?:energy|flow)?direction|flow",
    "type": "type|(?:commodity|service|fuel|measurement)(?:type|description)?",
    "quality": f"(?:{_OF}|data|vee|kwh?)(?:quality|status|flag|validation|qc)s?(?:code|flag|indicator|method|status)?"
    "|(?:read|reading|data)type|ae",
    "is_estimated": "(?:is|actual(?:or)?)?est(?:imated?)?(?:flag|indicator|read|reading|yn)?",
    "is_actual": "isactual|(?:is)?valid(?:ity)?",
    "is_missing": "(?:is)?missing",
    "notes": "notes?|remarks?|comments?",
    "meter_number": "meter(?:number|no|num|id|serial(?:number)?)?|recorder(?:id)?",
    "resource_id": "resourceid|resource",
    "account_number": "(?:utility|to|service)?(?:account|acct)(?:number|no|num|id)?",
    "channel": "channel",
    "submitted_at": "submittedat",
}
# A column whose title says nothing may still show what it is by its first cell.
SHOWN_BY_CELL = {
    "quality": "actual|estimated?",
    "direction": f"(kwh?)?({IMPORT}|{EXPORT})(kwh?)?",
    "type": "electric(ity)?|(natural)?gas",
}
# So may a line above the header, for every row.
SHOWN_BY_LINE = {
    "direction": rf"(?:(?:flow )?direction|channel)\W+({_SENT}|generation)",
    "quality": r"\W*all (?:readings|values|data) (?:are|is) (estimate)[ds]\.?",
}
# In the title of a site's only column with a unit, these words change nothing.
IDLE_WORDS = _any_word(
    r"meter( \W*\d+)?|main|site|building|facility|^grid|elec|(?<= )20\d\d|actual|recorded|amount|volume",
    r"\d+\W?min[a-z]*|ch(annel)? ?1",
)
GRADES = ("quality", "is_estimated", "is_actual", "is_missing", "notes", "type")
MEANINGS = (*_ROLES, "reading", "export", "multiplier")


class Quantity(NamedTuple):
    unit: Unit | None
    is_export: bool


@lru_cache(maxsize=1 << 12)
def role_of(title: str) -> str | None:
    for spelling in (code(title), code(without_zone(title))):
        if role := next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, spelling)), None):
            return role
    return None


@lru_cache(maxsize=1 << 12)
def quantity_of(title: str) -> Quantity | None:
    """For a title such as `Demand (kW)` or `Export`, which says what is measured but not whose it is."""
    stated = [unit for unit in units_in(title) if unit.family == "power"]
    spelling = code(without_unit(title) if stated else title)
    if len(spelling) > 40 or not (found := _READING.fullmatch(spelling)):
        return None
    if not stated and not found[2] and spelling in ("", "total", "interval", "in", "active"):
        return None
    is_export = bool(re.search(EXPORT, spelling)) and "fromgrid" not in spelling
    return Quantity(stated[0] if stated else UNITS.get(found[2] or ""), is_export)


def names_a_quantity(title: str) -> bool:
    """Such a title is never a resource's name. Nor is `Usage 2`."""
    bare = without_unit(title)
    if any(words.search(bare) for words in (GENERATION, OUTWARD, REGISTER, NOT_ELECTRIC, OTHER_QUANTITY, _NOT_A_METER)):
        return True
    return bool(quantity_of(re.sub(r"(?i)\W*(\d\d?|\b[abc])\W*$", "", bare) + " kW") and not re.fullmatch(r"\d+", bare))


def account_in(row: list[str]) -> str | None:
    """The account that a line such as `Account Number: 123` names."""
    cells = [cell for cell in row if cell]
    label, *rest = [*re.split(r"\s*[:=#]+\s*", cells[0], maxsplit=1), *cells[1:]] if cells else [""]
    number = re.match(r'="[^"]+"|[\w-]*\d[\w.+/-]*( \d[\w-]*)*', next(filter(None, rest), ""))
    return number[0] if number and role_of(label) == "account_number" and not is_blank(number[0]) else None
