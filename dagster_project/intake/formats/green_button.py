"""Green Button (ESPI) XML, and Con Edison's departures from it, as a grid. Its profile gives the codes a meaning."""

import re
from datetime import UTC, datetime
from decimal import Decimal
from typing import NamedTuple

from dagster_project.intake.formats.grid import Grid, blocks_of
from dagster_project.intake.formats.xml_tree import Element, parse_xml
from dagster_project.intake.refusal import GAS, TOO_COARSE, Refusal
from dagster_project.intake.tally import NOT_ENERGY, REPEATED, Tally

_TITLES = ["timePeriod start", "timePeriod end", "value", "uom", "flowDirection", "ReadingQuality"]
_WATT_HOURS, _WATTS = "72", "38"
_GAS_COMMODITIES, _THERMS = ("7", "8"), "169"
_DIRECTIONS = {"": "import", "0": "import", "1": "import", "4": "net", "19": "export"}
_INTERVAL_DATA = ("", "0", "4")
_LAST_STAMP_S, _HOUR_S = 2**32, 3600


class _Block(NamedTuple):
    meter: str
    direction: str
    uom: str
    reading_type: Element
    readings: list[Element]


def green_button_grid(name: str, content: bytes, tally: Tally) -> Grid:
    root = parse_xml(name, content)
    blocks = _blocks(name, root)
    used = _usable(name, blocks)
    # Con Edison gives the standard offset as the daylight one, and makes every interval a second short.
    is_con_edison = root.text_of("dstOffset") == "-18000"
    readings = [(block, reading, *_span(name, block, reading)) for block in used for reading in block.readings]
    finest_s: dict[tuple[str, int], int] = {}
    for block, _, start_s, length_s in readings:
        hour = block.direction, start_s // _HOUR_S
        finest_s[hour] = min(length_s, finest_s.get(hour, length_s))
    has_intervals = {direction for (direction, _), length_s in finest_s.items() if length_s <= _HOUR_S}
    series = {id(block.reading_type) for block in used}
    rows = [(used[0].reading_type.line, _TITLES)]
    for block, reading, start_s, length_s in readings:
        if length_s >= 23 * _HOUR_S - 1:
            if not {block.direction, "net"} & has_intervals and (block.direction != "net" or not has_intervals):
                raise Refusal(f"the reading covers a day or more. {TOO_COARSE}", sheet=name, line=reading.line)
        elif length_s == finest_s[block.direction, start_s // _HOUR_S] or len(series) == 1:
            rows.append((reading.line, _row(name, block, reading, is_con_edison)))
    tally.pass_over(NOT_ENERGY, sum(len(block.readings) for block in blocks) - len(readings))
    tally.pass_over(REPEATED, len(readings) + 1 - len(rows))
    return Grid(name, rows[:1], lambda table: blocks_of(rows[1:])(table._replace(first_line=0)))


def _links(entry: Element, *relations: str) -> set[str]:
    links = (child.attributes for child in entry.children if child.tag == "link")
    return {link["href"].rstrip("/") for link in links if link.get("rel") in relations and link.get("href")}


def _blocks(name: str, root: Element) -> list[_Block]:
    entries = root.all("entry")
    types = [(_links(entry, "self"), each) for entry in entries for each in entry.all("ReadingType")]
    meters = [(_links(entry, "self"), _links(entry, "related")) for entry in entries if entry.all("MeterReading")]
    blocks = []
    for entry in entries:
        if not (readings := entry.all("IntervalReading")):
            continue
        links = _links(entry, "self", "up")
        links |= {link.partition("/IntervalBlock")[0] for link in links}
        owners = [(own, related) for own, related in meters if links & (own | related)]
        found = [each for own, each in types if len(types) == 1 or any(own & related for _, related in owners)]
        if len(found) != 1:
            problem = "these readings are not linked to one ReadingType, so their unit is unknown"
            raise Refusal(f"{problem}. Download the file again, or as CSV", sheet=name, line=entry.line)
        meter = min((link for own, _ in owners for link in own), default="").partition("/MeterReading")[0]
        direction = _DIRECTIONS.get(found[0].text_of("flowDirection"), "")
        blocks.append(_Block(meter, direction, found[0].text_of("uom"), found[0], readings))
    if not blocks:
        raise Refusal("the XML holds no Green Button interval readings. Download the usage data, or a CSV", sheet=name)
    return blocks


def _usable(name: str, blocks: list[_Block]) -> list[_Block]:
    """Energy, or else demand."""

    def refusal(block: _Block, problem: str) -> Refusal:
        return Refusal(problem, sheet=name, line=block.reading_type.line)

    electric = [b for b in blocks if b.reading_type.text_of("commodity") not in _GAS_COMMODITIES and b.uom != _THERMS]
    if not electric:
        raise refusal(blocks[0], GAS)
    by_unit = ([block for block in electric if block.uom == unit] for unit in (_WATT_HOURS, _WATTS))
    if not (candidates := next(filter(None, by_unit), None)):
        raise refusal(electric[0], "the readings are neither watt-hours nor watts. Download the electric usage data")
    allowed = (*_INTERVAL_DATA, "12") if candidates[0].uom == _WATTS else _INTERVAL_DATA
    if not (used := [each for each in candidates if each.reading_type.text_of("accumulationBehaviour") in allowed]):
        raise refusal(candidates[0], "the readings are running totals, not intervals. Ask for interval data")
    meters: dict[bool, str] = {}
    for block in used:
        if not block.direction:
            raise refusal(block, "the flowDirection is not import, export or net. Download the data as CSV")
        if meters.setdefault(block.direction == "export", block.meter) != block.meter:
            raise refusal(block, "the file holds more than one electric meter. Download each as a file of its own")
    for block in electric:
        is_lost = block.direction == "export" and not {"export", "net"} & {each.direction for each in used}
        if is_lost and any(reading.text_of("value").strip("0") for reading in block.readings):
            problem = f"these exports (uom {block.uom or 'blank'}) are not intervals in the unit of the imports"
            raise refusal(block, f"{problem}, so net load is unknown. Download the data as CSV")
    return used


def _whole(name: str, element: Element, tag: str, low: int, high: int, default: str = "") -> int:
    text = element.text_of(tag) or default
    if not re.fullmatch(r"[+-]?[0-9]{1,15}", text) or not low <= int(text) <= high:
        problem = f"is not a whole number from {low:,} to {high:,}" if text else "is missing"
        raise Refusal(f"{problem}. Download the file again", sheet=name, line=element.line, column=tag, value=text)
    return int(text)


def _span(name: str, block: _Block, reading: Element) -> tuple[int, int]:
    """The start and the length, in seconds."""
    length_s = _whole(name, reading, "duration", 1, _LAST_STAMP_S, block.reading_type.text_of("intervalLength"))
    return _whole(name, reading, "start", 0, _LAST_STAMP_S), length_s


def _row(name: str, block: _Block, reading: Element, is_con_edison: bool) -> list[str]:
    start_s, length_s = _span(name, block, reading)
    power = _whole(name, block.reading_type, "powerOfTenMultiplier", -12, 12, "0")
    if is_con_edison != (length_s % 60 == 59) or (is_con_edison and power not in (0, 3)):
        problem = "the file follows neither the Green Button standard nor Con Edison's form of it"
        raise Refusal(
            f"{problem}, so its times and units are in doubt. Download it as CSV", sheet=name, line=reading.line
        )
    if is_con_edison:
        length_s, power = length_s + 1, 0
    moments = (datetime.fromtimestamp(each, UTC) for each in (start_s, start_s + length_s))
    start, end = (str(moment.replace(tzinfo=None) if is_con_edison else moment) for moment in moments)
    if re.fullmatch(r"[+-]?[0-9]{1,15}", value := reading.text_of("value")) and value != "-9999":
        value = f"{Decimal(value).scaleb(power - 3):f}"
    codes = [each.text.strip() for each in reading.all("quality")] or [block.reading_type.text_of("defaultQuality")]
    return [start, end, value, "kWh" if block.uom == _WATT_HOURS else "kW", block.direction, " ".join(codes)]
