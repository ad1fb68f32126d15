"""Green Button (ESPI) XML, and Con Edison's departures from it, as a meter sheet."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal

import numpy as np
import pyarrow as pa

from dagster_project.intake.formats.xml_tree import Element, parse_xml
from dagster_project.intake.intervals import TOO_COARSE
from dagster_project.intake.layouts.titles import GAS
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.stamps import HOUR_S

NOT_ENERGY = "another quantity than electric energy"
_WATT_HOURS, _WATTS = "72", "38"
_GAS_COMMODITIES, _THERMS = ("7", "8"), "169"
_DIRECTIONS = {"": "import", "0": "import", "1": "import", "4": "net", "19": "export"}
_INTERVAL_DATA = ("", "0", "4")
_LAST_STAMP_S = 2**32


@dataclass(frozen=True)
class GreenButtonSheet(Sheet):
    """`other_readings` counts those that were left out, such as a demand block beside the energy block."""

    other_readings: int = 0


@dataclass(frozen=True)
class _Block:
    meter: str
    reading_type: Element
    readings: list[Element]

    @property
    def direction(self) -> str:
        return _DIRECTIONS.get(self.reading_type.text_of("flowDirection"), "")


def read_green_button(name: str, content: bytes) -> Iterator[Sheet]:
    root = parse_xml(name, content)
    blocks = _blocks(name, root)
    used = _usable(name, blocks)
    # Con Edison gives the standard offset as the daylight one, and makes every interval a second short.
    is_con_edison = root.text_of("dstOffset") == "-18000"
    readings = [(block, reading) for block in used for reading in block.readings]
    rows = [_row(name, block, reading, is_con_edison) for block, reading in readings]
    unit = "kWh" if used[0].reading_type.text_of("uom") == _WATT_HOURS else "kW"
    yield GreenButtonSheet(
        name=name,
        header=["start", "end", f"value ({unit})", "flowDirection"],
        header_line=used[0].reading_type.line,
        columns=[pa.array(column, pa.string()) for column in zip(*rows, strict=True)],
        lines=np.array([reading.line for _, reading in readings], np.int64),
        other_readings=sum(len(block.readings) for block in blocks) - len(rows),
    )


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
        blocks.append(_Block(meter, found[0], readings))
    if not blocks:
        raise Refusal("the XML holds no Green Button interval readings. Download the usage data, or a CSV", sheet=name)
    return blocks


def _is_gas(block: _Block) -> bool:
    return block.reading_type.text_of("commodity") in _GAS_COMMODITIES or block.reading_type.text_of("uom") == _THERMS


def _usable(name: str, blocks: list[_Block]) -> list[_Block]:
    """Energy, or else demand; net, or else import and export."""

    def refusal(block: _Block, problem: str) -> Refusal:
        return Refusal(problem, sheet=name, line=block.reading_type.line)

    electric = [block for block in blocks if not _is_gas(block)]
    if not electric:
        raise refusal(blocks[0], GAS)
    by_unit = ([b for b in electric if b.reading_type.text_of("uom") == unit] for unit in (_WATT_HOURS, _WATTS))
    if not (used := next(filter(None, by_unit), None)):
        raise refusal(electric[0], "the readings are neither watt-hours nor watts. Download the electric usage data")
    meters: dict[bool, str] = {}
    for block in used:
        accumulation = block.reading_type.text_of("accumulationBehaviour")
        if accumulation not in _INTERVAL_DATA and (accumulation, block.reading_type.text_of("uom")) != ("12", _WATTS):
            raise refusal(block, "the readings are running totals, not intervals. Ask the utility for interval data")
        if not block.direction:
            raise refusal(block, "the flowDirection is not import, export or net. Download the data as CSV")
        if meters.setdefault(block.direction == "export", block.meter) != block.meter:
            raise refusal(block, "the file holds more than one electric meter. Download each as a file of its own")
    return [block for block in used if block.direction == "net"] or used


def _row(name: str, block: _Block, reading: Element, is_con_edison: bool) -> tuple[str, str, str, str]:
    def whole(element: Element, tag: str, low: int, high: int, default: str = "") -> int:
        text = element.text_of(tag) or default
        if not re.fullmatch(r"[+-]?[0-9]{1,15}", text) or not low <= int(text) <= high:
            problem = f"is not a whole number from {low:,} to {high:,}" if text else "is missing"
            raise Refusal(f"{problem}. Download the file again", sheet=name, line=element.line, column=tag, value=text)
        return int(text)

    start_s = whole(reading, "start", 0, _LAST_STAMP_S)
    length_s = whole(reading, "duration", 1, _LAST_STAMP_S, block.reading_type.text_of("intervalLength"))
    power = whole(block.reading_type, "powerOfTenMultiplier", -12, 12, "0")
    if length_s >= 23 * HOUR_S - 1:
        raise Refusal(f"the reading covers a day or more. {TOO_COARSE}", sheet=name, line=reading.line)
    if is_con_edison != (length_s % 60 == 59) or (is_con_edison and power not in (0, 3)):
        problem = "the file follows neither the Green Button standard nor Con Edison's form of it"
        raise Refusal(
            f"{problem}, so its times and units are in doubt. Download it as CSV", sheet=name, line=reading.line
        )
    if is_con_edison:
        length_s, power = length_s + 1, 0
    moments = (datetime.fromtimestamp(each, UTC) for each in (start_s, start_s + length_s))
    start, end = (str(moment.replace(tzinfo=None) if is_con_edison else moment) for moment in moments)
    if not reading.text_of("value"):
        return start, end, "", block.direction
    value = Decimal(whole(reading, "value", -(2**47), 2**47)).scaleb(power - 3)
    return start, end, f"{value:e}", block.direction
