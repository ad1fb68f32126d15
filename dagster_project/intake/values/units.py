"""The units that a title, a banner, a line or a cell states."""

import re
from functools import lru_cache
from typing import NamedTuple

from dagster_project.domain.kinds.cell_types import code


class Unit(NamedTuple):
    """`scale` turns a number into kW, kWh, a fraction, $/MWh or $/kW-month."""

    name: str
    measure: str
    scale: float

    @property
    def family(self) -> str:
        """What could be mistaken for it."""
        return {"energy": "power", "price of capacity": "price of energy"}.get(self.measure, self.measure)


_PREFIXES = {"": 0.001, "k": 1.0, "M": 1000.0, "G": 1e6}
UNITS = {
    code(unit.name): unit
    for prefix, scale in _PREFIXES.items()
    for unit in (Unit(f"{prefix}W", "power", scale), Unit(f"{prefix}Wh", "energy", scale))
}
KW, KWH, PERCENT, FRACTION = UNITS["kw"], UNITS["kwh"], Unit("%", "fraction", 0.01), Unit("fraction", "fraction", 1)
_WATTS = (
    r"(?:[kmg][ _-]?w|(?:kilo|mega)[ -]?watts?)(?:[ _-]?h(?:ou)?r?s?)?|wh|watts|watt[ -]hours?|(?<=[(\[])w(?=[)\]])"
)
_PRICE = (
    r"(?:(\$|usd|dollars|\u00a2|cents?|c)[ _]*(?:/|per)|per)[ _]*([km])(?:w|(?:ilo|ega)watt)(?:[ -]?(h)(?:ou)?r?)?"
    r"(?:[ _/-]*(?:per[ _])?(mo|day|y)[a-z]*\.?)?"
)
_DATES = r"\b(summer|winter|jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]* 20\d\d\b"
_UNIT_BEGINS = r"(\$|%|[kmg][ -]?w|wh\b|watt|kilo|mega|per ?cent)"
_UNIT = re.compile(
    rf"(?i)(?<![a-z0-9])(?:{_PRICE}|(?<!/)(?:{_WATTS})|per ?cent(?:ages?|s)?|pct|fraction)(?![a-z0-9/])|[%\uff05]"
)


def _unit(found: re.Match[str]) -> Unit:
    if found[2]:
        money = 0.01 if found[0][0] in "cC\u00a2" else 1
        if found[3]:
            return Unit(found[0], "price of energy", money * (1000 if found[2] in "kK" else 1))
        span = {"day": "a day", "y": "a year"}.get((found[4] or "").lower())
        # The days of a month vary, and a yearly price is not shared out evenly: neither is converted.
        return Unit(found[0], "price of capacity", 0 if span else money * (1 if found[2] in "kK" else 0.001))
    word = code(found[0])
    if word in ("", "pct", "fraction") or word.startswith("per"):
        return FRACTION if word == "fraction" else PERCENT
    word = re.sub("h.*", "h", re.sub("watts?", "w", word.replace("kilo", "k").replace("mega", "m")))
    return UNITS[word]


def _spaced(text: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[kK]W|MW|Kw)", " ", text)


@lru_cache(maxsize=1 << 12)
def units_in(text: str) -> tuple[Unit, ...]:
    return tuple({unit[1:]: unit for unit in map(_unit, _UNIT.finditer(_spaced(text)))}.values())


@lru_cache(maxsize=1 << 12)
def without_unit(title: str) -> str:
    bare = re.sub(r"(?i)(\bin )?\0", "", _UNIT.sub("\0", _spaced(title)))
    return re.sub(r"[(\[\uff08][\s$]*[)\]\uff09]", "", bare).strip(" _-:,")


def stated_in_line(line: str) -> tuple[Unit, ...]:
    """Those that a line gives for the figures of a table. `Contract demand: 500 kW` gives none."""
    line = re.sub(r"(?i)\bnot (in |as )?(an? )?\S+", "", line)
    if re.search(r"(?i)\b(in|as|are|units?|uom|measure)[\s:=,]+(a )?\(?" + _UNIT_BEGINS, line):
        return units_in(line)
    undated = re.sub(rf"(?i)(\d\d? )?{_DATES}|\b20\d\d(?= +(%|per ?cent))", "date", line)
    is_amount = re.search(r"(?i)\d\s*([km]?w|%|per ?cent)|([km]?wh?|%)\W+(?!\d+[-/]\d|20\d\d\b)\d", undated)
    is_name = re.search(r"(?i)\b(rate|tariff)\b(?!.*%)|\b(contract|name|address|llc|inc|corp)\b(?!.*\()", line)
    return () if is_amount or is_name else units_in(line)


def split_unit(text: str) -> tuple[str, Unit | None]:
    """A cell such as `1.5 MW`, as its number and its unit. A percent sign stays with the number."""
    found = re.fullmatch(r"(.*[\d)%]) ?([a-zA-Z$][^\d()%]*)", text)
    named = units_in(f"({found[2]})") if found and not without_unit(f"({found[2]})") else ()
    return (found[1], named[0]) if found and named else (text, None)
