"""Green Button (ESPI) XML, and Con Edison's departures from it, as a grid. Its profile gives the codes a meaning."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from decimal import Decimal
from typing import NamedTuple
from xml.etree.ElementTree import Element

from dagster_project.core.decoding import decoded
from dagster_project.intake import limits
from dagster_project.intake.formats.grid import Grid, blocks_of
from dagster_project.intake.formats.text import NOT_TEXT
from dagster_project.intake.formats.xml_elements import elements
from dagster_project.intake.refusal import GAS, TOO_COARSE, Refusal
from dagster_project.intake.tally import NOT_ENERGY, REPEATED, Tally
from dagster_project.intake.values.intervals import HOUR_S

_TITLES = ["timePeriod start", "timePeriod end", "value", "uom", "flowDirection", "ReadingQuality"]
_WATT_HOURS, _WATTS = "72", "38"
_GAS_COMMODITIES, _THERMS = ("7", "8"), "169"
_DIRECTIONS = {"": "import", "0": "import", "1": "import", "4": "net", "19": "export"}
_INTERVAL_DATA = ("", "0", "4")
# The codes of a ReadingType that stand for a site's whole electric load, and what some of the others stand for.
_WHOLE_LOAD = {
    "commodity": ("", "0", "1", "2", "26"),
    "dataQualifier": ("", "0", "2", "12", "26"),
    "phase": ("", "0", "224", "225", "768", "769"),
}
_OTHERWISE = {
    "commodity": "another commodity than electricity",
    "dataQualifier": "a maximum, a minimum or another statistic",
    "phase": "one phase, or another part of the service",
}
_NUMBER = re.compile(r"[+-]?([0-9]{1,20}\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
_LAST_STAMP_S = 2**32


class _Block(NamedTuple):
    meter: str
    direction: str
    uom: str
    reading_type: Element
    readings: list[Element]
    element: Element


def green_button_grid(name: str, content: bytes, tally: Tally) -> Grid:
    entries = _entries(name, content)
    blocks = _blocks(name, entries)
    used = _usable(name, blocks)
    # Con Edison gives the standard offset as the daylight one, and makes every interval a second short.
    is_con_edison = any(_text(entry, "dstOffset") == "-18000" for entry in entries)
    readings = [(block, *timed) for block in used for timed in _timed(name, block)]
    finest_s: dict[tuple[str, int], int] = {}
    for block, _, start_s, length_s in readings:
        hour = block.direction, start_s // HOUR_S
        finest_s[hour] = min(length_s, finest_s.get(hour, length_s))
    has_intervals = {direction for (direction, _), length_s in finest_s.items() if length_s <= HOUR_S}
    series = {id(block.reading_type) for block in used}
    rows = [(_line(used[0].reading_type), _TITLES)]
    for block, reading, start_s, length_s in readings:
        if length_s >= 23 * HOUR_S - 1:
            if not {block.direction, "net"} & has_intervals and (block.direction != "net" or not has_intervals):
                raise Refusal(f"the reading covers a day or more. {TOO_COARSE}", sheet=name, line=_line(reading))
        elif length_s == finest_s[block.direction, start_s // HOUR_S] or len(series) == 1:
            rows.append((_line(reading), _row(name, block, reading, start_s, length_s, is_con_edison)))
    tally.pass_over(NOT_ENERGY, sum(len(block.readings) for block in blocks) - len(readings))
    tally.pass_over(REPEATED, len(readings) + 1 - len(rows))
    return Grid(name, rows[:1], lambda table: blocks_of(rows[1:])(table._replace(first_line=0)))


def _entries(name: str, content: bytes) -> list[Element]:
    # An editor that saves XML in another encoding leaves its declaration as it was, so the bytes decide.
    if (found := decoded(content)) is None:
        raise Refusal(NOT_TEXT, sheet=name)
    pieces = (found.text[at : at + (1 << 20)] for at in range(0, len(found.text), 1 << 20))
    entries, count = [], 0
    for entry in elements(name, pieces, "entry"):
        if (count := count + len([*entry.iter()])) > limits.MOST_XML_ELEMENTS:
            raise Refusal(f"the XML has more than {limits.MOST_XML_ELEMENTS:,} elements. Split it", sheet=name)
        entries.append(entry)
    return entries


def _text(element: Element, tag: str) -> str:
    return next((found.text or "" for found in element.iter(tag)), "").strip()


def _line(element: Element) -> int:
    return int(element.attrib["line"])


def _links(entry: Element, *relations: str) -> set[str]:
    links = (link.attrib for link in entry.findall("link"))
    return {link["href"].rstrip("/") for link in links if link.get("rel") in relations and link.get("href")}


def _blocks(name: str, entries: list[Element]) -> list[_Block]:
    types = [(_links(entry, "self"), each) for entry in entries for each in entry.findall(".//ReadingType")]
    meters = [(_links(each, "self"), _links(each, "related")) for each in entries if each.findall(".//MeterReading")]
    blocks = []
    for entry in entries:
        if not (parents := entry.findall(".//IntervalReading/..")):
            continue
        links = _links(entry, "self", "up")
        links |= {link.partition("/IntervalBlock")[0] for link in links}
        owners = [(own, related) for own, related in meters if links & (own | related)]
        found = [each for own, each in types if len(types) == 1 or any(own & related for _, related in owners)]
        if len(found) != 1:
            problem = "these readings are not linked to one ReadingType, so their unit is unknown"
            raise Refusal(f"{problem}. Download the file again, or as CSV", sheet=name, line=_line(entry))
        meter = min((link for own, _ in owners for link in own), default="").partition("/MeterReading")[0]
        direction = _DIRECTIONS.get(_text(found[0], "flowDirection"), "")
        uom = _text(found[0], "uom")
        blocks += [_Block(meter, direction, uom, found[0], each.findall("IntervalReading"), each) for each in parents]
    if not blocks:
        raise Refusal("the XML holds no Green Button interval readings. Download the usage data, or a CSV", sheet=name)
    return blocks


def _usable(name: str, blocks: list[_Block]) -> list[_Block]:
    """Energy, or else demand."""

    def refusal(block: _Block, problem: str) -> Refusal:
        return Refusal(problem, sheet=name, line=_line(block.reading_type))

    electric = [b for b in blocks if _text(b.reading_type, "commodity") not in _GAS_COMMODITIES and b.uom != _THERMS]
    if not electric:
        raise refusal(blocks[0], GAS)
    whole = [block for block in electric if not _other_than_load(block)]
    for block in electric:
        is_needed = not whole or (block.direction != "export" and all(each.direction == "export" for each in whole))
        if is_needed and (problem := _other_than_load(block)):
            raise refusal(block, problem)
    by_unit = ([block for block in whole if block.uom == unit] for unit in (_WATT_HOURS, _WATTS))
    if not (candidates := next(filter(None, by_unit), None)):
        raise refusal(electric[0], "the readings are neither watt-hours nor watts. Download the electric usage data")
    allowed = (*_INTERVAL_DATA, "12") if candidates[0].uom == _WATTS else _INTERVAL_DATA
    if not (used := [each for each in candidates if _text(each.reading_type, "accumulationBehaviour") in allowed]):
        raise refusal(candidates[0], "the readings are running totals, not intervals. Ask for interval data")
    meters: dict[bool, str] = {}
    for block in used:
        if not block.direction:
            raise refusal(block, "the flowDirection is not import, export or net. Download the data as CSV")
        if meters.setdefault(block.direction == "export", block.meter) != block.meter:
            raise refusal(block, "the file holds more than one electric meter. Download each as a file of its own")
    for block in electric:
        is_lost = block.direction == "export" and not {"export", "net"} & {each.direction for each in used}
        if is_lost and any(_text(reading, "value").strip("0") for reading in block.readings):
            problem = f"these exports (uom {block.uom or 'blank'}) are not intervals in the unit of the imports"
            problem += ", so net load is unknown. Download the data as CSV"
            raise refusal(block, _other_than_load(block) or problem)
    return used


def _other_than_load(block: _Block) -> str:
    """Why these readings are not the site's load, if they are not."""
    for tag, codes in _WHOLE_LOAD.items():
        if (code := _text(block.reading_type, tag)) not in codes:
            problem = f"the ReadingType has {tag} {code}, so its readings are of {_OTHERWISE[tag]}"
            return f"{problem}. Download the whole meter's electric usage for each interval"
    return ""


def _whole(name: str, element: Element, tag: str, low: int, high: int, default: str = "") -> int:
    text = _text(element, tag) or default
    if not re.fullmatch(r"[+-]?[0-9]{1,15}", text) or not low <= int(text) <= high:
        problem = f"is not a whole number from {low:,} to {high:,}" if text else "is missing"
        raise Refusal(f"{problem}. Download the file again", sheet=name, line=_line(element), column=tag, value=text)
    return int(text)


def _timed(name: str, block: _Block) -> Iterator[tuple[Element, int, int]]:
    """Each reading, its start and its length in seconds. One with no timePeriod begins where the one before ends."""
    interval = next(block.element.iterfind("interval"), Element("interval"))
    following, usual_length = _text(interval, "start"), _text(block.reading_type, "intervalLength")
    for reading in block.readings:
        is_dated = reading.find("timePeriod") is not None
        start_s = _whole(name, reading, "start", 0, _LAST_STAMP_S, "" if is_dated else following)
        length_s = _whole(name, reading, "duration", 1, _LAST_STAMP_S, usual_length)
        following, span = str(start_s + length_s), [_text(interval, tag) for tag in ("start", "duration")]
        if not is_dated and all(map(str.isdecimal, span)) and start_s + length_s > sum(map(int, span)):
            problem = "the reading has no timePeriod, and falls after the end of its IntervalBlock"
            raise Refusal(f"{problem}. Download the data as CSV", sheet=name, line=_line(reading))
        yield reading, start_s, length_s


def _row(name: str, block: _Block, reading: Element, start_s: int, length_s: int, is_con_edison: bool) -> list[str]:
    power = _whole(name, block.reading_type, "powerOfTenMultiplier", -12, 12, "0")
    if is_con_edison != (length_s % 60 == 59) or (is_con_edison and power not in (0, 3)):
        problem = "the file follows neither the Green Button standard nor Con Edison's form of it"
        raise Refusal(
            f"{problem}, so its times and units are in doubt. Download it as CSV", sheet=name, line=_line(reading)
        )
    if is_con_edison:
        length_s, power = length_s + 1, 0
    moments = (datetime.fromtimestamp(each, UTC) for each in (start_s, start_s + length_s))
    start, end = (str(moment.replace(tzinfo=None) if is_con_edison else moment) for moment in moments)
    if _NUMBER.fullmatch(value := _text(reading, "value")):
        value = "-9999" if Decimal(value) == -9999 else f"{Decimal(value).scaleb(power - 3):f}"
    elif re.search(r"\d", value):  # Read later as a number, it would miss its multiplier.
        problem = "is not a plain number. Download the file again"
        raise Refusal(problem, sheet=name, line=_line(reading), column="value", value=value)
    codes = [_text(each, "quality") for each in reading.iter("quality")]
    codes = codes or [_text(block.reading_type, "defaultQuality")]
    return [start, end, value, "kWh" if block.uom == _WATT_HOURS else "kW", block.direction, " ".join(codes)]
