"""What calamine does not report of a workbook: errors, formulas with no value, number formats and extent."""

import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from xml.parsers import expat

from dagster_project.domain.kinds.cell_types import UNCALCULATED
from dagster_project.intake import limits
from dagster_project.intake.refusal import Refusal

Attributes = dict[str, str]
Position = tuple[int, int]
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "22": "m/d/yy h:mm"}
_ODS_COUNTS = ("columns-repeated", "rows-spanned", "columns-spanned")


@dataclass
class TabScan:
    """Positions count from 0. `formats` has those that show a number with leading zeros, a percent sign or a unit."""

    faults: dict[Position, str] = field(default_factory=dict)
    formats: dict[Position, str] = field(default_factory=dict)
    clock_columns: set[int] = field(default_factory=set)
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    cells: int = 0


class WorkbookScan:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        book = self._elements("xl/workbook.xml")
        links = {a.get("Id"): a.get("Target", "") for _, a in self._elements("xl/_rels/workbook.xml.rels")}
        tabs = [a for tag, a in book if tag == "sheet"]
        self._parts = {a["name"]: links[link] for a in tabs for key, link in a.items() if key.endswith(":id")}
        # Programs that write formulas without working them out store 0, and ask Excel to calculate on opening.
        self._is_stale = any(a.get("fullCalcOnLoad") in ("1", "true") for _, a in book)
        styles = self._elements("xl/styles.xml")
        codes = _BUILT_IN_FORMATS | {a["numFmtId"]: a["formatCode"] for tag, a in styles if tag == "numFmt"}
        start = next((index for index, (tag, _) in enumerate(styles) if tag == "cellXfs"), len(styles))
        self._formats = [codes.get(a.get("numFmtId", ""), "") for tag, a in styles[start:] if tag == "xf"]
        _parse(self._archive, "xl/sharedStrings.xml", _refuse_false_count)

    def tab(self, name: str) -> TabScan:
        scan, target = TabScan(), self._parts[name]
        telling = {str(n): code for n, code in enumerate(self._formats) if re.search("^00+$|%|[Ww]", code)}
        clocks = {str(n) for n, code in enumerate(self._formats) if re.search("(?i)h+:m", code)}
        row = column = -1
        height = width = 0
        cell: Attributes = {}
        has_formula, value = False, None

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal row, column, cell, has_formula, value
            if tag == "c":
                cell, has_formula, value, column = attributes, False, None, column + 1
                if reference := attributes.get("r"):
                    letters = reference.rstrip("0123456789")
                    row, column = int(reference[len(letters) :]) - 1, _column(letters)
            elif tag in ("v", "is"):
                value = ""
            elif tag == "f":
                has_formula = True
            elif tag == "row":
                row, column = int(attributes.get("r", row + 2)) - 1, -1

        def text(data: str) -> None:
            nonlocal value
            if value == "":
                value = data

        def end(tag: str) -> None:
            nonlocal height, width
            if tag != "c" or (value is None and not has_formula):
                return
            height, width, style = max(height, row + 1), max(width, column + 1), cell.get("s")
            if cell.get("t") == "e":
                scan.faults[row, column] = value or "#VALUE!"
            elif has_formula and ((not value and cell.get("t") != "str") or (self._is_stale and value == "0")):
                scan.faults[row, column] = UNCALCULATED
            elif style in telling:
                scan.formats[row, column] = telling[style]
            elif style in clocks:
                scan.clock_columns.add(column)

        _parse(self._archive, target[1:] if target.startswith("/") else f"xl/{target}", start, end, text)
        scan.cells = height * width
        return scan

    def _elements(self, part: str) -> list[tuple[str, Attributes]]:
        elements: list[tuple[str, Attributes]] = []
        _parse(self._archive, part, lambda tag, attributes: elements.append((tag, attributes)))
        return elements


def ods_scans(archive: zipfile.ZipFile) -> dict[str, TabScan]:
    """By tab. An .ods has the text that each cell shows, and writes equal rows or cells once, with their count."""
    scans, scan, cell, shown = dict[str, TabScan](), TabScan(), Attributes(), list[str]()
    rows, column = range(0), 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal scan, rows, column, cell
        if tag == "table":
            scan, rows = scans.setdefault(attributes["table:name"], TabScan()), range(0)
        elif tag == "table-row":
            rows, column = range(rows.stop, rows.stop + int(attributes.get("table:number-rows-repeated", 1))), 0
        elif tag.endswith("table-cell"):
            cell, shown[:] = attributes, []

    def end(tag: str) -> None:
        nonlocal column
        if not tag.endswith("table-cell"):
            return
        wide, down, across = (int(cell.get(f"table:number-{count}", 1)) for count in _ODS_COUNTS)
        columns, column, text = range(column, column + wide), column + wide, "".join(shown[-1:]).strip()
        if down * across > 1:
            scan.merged.append(((rows[0], columns[0]), (rows[0] + down - 1, columns[0] + across - 1)))
        if "office:value-type" in cell and rows.stop * column > limits.MOST_WORKBOOK_CELLS:
            scan.cells = rows.stop * column
        elif cell.get("calcext:value-type") == "error":
            scan.faults |= dict.fromkeys(product(rows, columns), text if text.startswith("#") else "#VALUE!")
        elif cell.get("office:value-type") == "percentage" or ("office:value" in cell and re.fullmatch(r"0\d+", text)):
            scan.formats |= dict.fromkeys(product(rows, columns), "0" * len(text) if text.isdigit() else "0%")

    _parse(archive, "content.xml", start, end, shown.append)
    return scans


def _parse(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] = lambda tag: None,
    text: Callable[[str], None] | None = None,
) -> None:
    depth = 0

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.MOST_WORKBOOK_DEPTH:
            raise ValueError("nested too deeply")
        start(tag.rpartition(":")[2], attributes)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2])

    def refuse_entities(*_: object) -> None:
        raise Refusal("the workbook declares XML entities, which are never expanded. Save it again from Excel")

    if member := next((name for name in archive.namelist() if name.lower() == part.lower()), None):
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = opened, closed, text
        parser.StartDoctypeDeclHandler = refuse_entities
        with archive.open(member) as file:
            parser.ParseFile(file)


def _refuse_false_count(tag: str, attributes: Attributes) -> None:
    # Memory is set aside for as many texts as the file claims to have.
    if tag == "sst" and int(attributes.get("uniqueCount", 0)) > limits.MOST_WORKBOOK_CELLS:
        raise ValueError("too many texts")


@lru_cache(maxsize=1 << 15)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
