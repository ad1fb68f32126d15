"""What calamine does not report of a workbook: errors, formulas with no value, number formats and extent.

openpyxl reports them, but fails on workbooks that Excel saves as Strict Open XML, and needs two slow passes.
"""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import product
from string import ascii_uppercase, digits
from xml.etree.ElementTree import Element

from dagster_project.domain.kinds.cell_types import UNCALCULATED
from dagster_project.intake import limits
from dagster_project.intake.formats.xml_elements import elements

Position = tuple[int, int]
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"} | dict.fromkeys(["18", "19", "20", "21", "22"], "h:mm")
_PIECE_BYTES = 4096  # With more rows alive at once, the garbage collector takes much of the time.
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
        self._part = part = partial(_elements, archive)
        book = [each.attrib for each in part("xl/workbook.xml", "sheet", "calcPr")]
        links = {each.get("Id"): each.get("Target", "") for each in part("xl/_rels/workbook.xml.rels", "Relationship")}
        self._targets = {tab["name"]: links[link] for tab in book for key, link in tab.items() if key.endswith(":id")}
        # Programs that write formulas without working them out store 0, and ask Excel to calculate on opening.
        self._is_stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book)
        own = {each.attrib["numFmtId"]: each.attrib["formatCode"] for each in part("xl/styles.xml", "numFmt")}
        codes, styles = _BUILT_IN_FORMATS | own, next(part("xl/styles.xml", "cellXfs"), Element(""))
        # calamine sets memory aside for as many texts as the file claims to have.
        texts = next(part("xl/sharedStrings.xml", bare="sst"), Element(""))
        if int(texts.get("uniqueCount", 0)) > limits.MOST_WORKBOOK_CELLS:
            raise ValueError("too many texts")
        self._formats = {str(at): codes.get(style.get("numFmtId", ""), "") for at, style in enumerate(styles)}

    def tab(self, name: str) -> TabScan:
        scan, target, row, height, width = TabScan(), self._targets[name], 0, 0, 0
        telling = {style: code for style, code in self._formats.items() if re.search("^00+$|%|[Ww]", code)}
        clocks = {style for style, code in self._formats.items() if re.search("(?i)h+:m", code)}
        for cells in self._part(target[1:] if target.startswith("/") else f"xl/{target}", "row"):
            row, column = int(cells.get("r", row + 1)), 0
            for cell in cells:
                column += 1
                if reference := cell.get("r"):
                    letters = reference.rstrip(digits)
                    row, column = int(reference[len(letters) :]), _column(letters)
                if not len(cell):
                    continue
                height, width, at = max(height, row), max(width, column), (row - 1, column - 1)
                if fault := self._fault(cell):
                    scan.faults[at] = fault
                elif (style := cell.get("s")) in telling:
                    scan.formats[at] = telling[style]
                elif style in clocks:
                    scan.clock_columns.add(column - 1)
        scan.cells = height * width
        return scan

    def _fault(self, cell: Element) -> str:
        if cell.get("t") == "e":
            return cell.findtext("v") or "#VALUE!"
        if cell.find("f") is None:
            return ""
        value = cell.findtext("v") or cell.findtext("is//t")
        return UNCALCULATED if (not value and cell.get("t") != "str") or (self._is_stale and value == "0") else ""


@lru_cache(maxsize=1 << 15)
def _column(letters: str) -> int:
    return sum((ascii_uppercase.index(letter) + 1) * 26**at for at, letter in enumerate(letters[:4].upper()[::-1]))


def ods_scans(archive: zipfile.ZipFile) -> dict[str, TabScan]:
    """By tab. An .ods has the text that each cell shows, and writes equal rows or cells once, with their count."""
    scans, scan, rows = dict[str, TabScan](), TabScan(), range(0)
    for element in _elements(archive, "content.xml", "table-row", bare="table"):
        if element.tag == "table":
            scan, rows = scans.setdefault(element.attrib["table:name"], TabScan()), range(0)
        else:
            rows = range(rows.stop, rows.stop + int(element.get("table:number-rows-repeated", 1)))
            _scan_ods_row(scan, rows, element)
    return scans


def _scan_ods_row(scan: TabScan, rows: range, cells: Element) -> None:
    columns = range(0)
    for cell in cells:
        wide, down, across = (int(cell.get(f"table:number-{count}", 1)) for count in _ODS_COUNTS)
        columns, text = (
            range(columns.stop, columns.stop + wide),
            "".join(cell[-1].itertext() if len(cell) else ()).strip(),
        )
        sort = cell.get("office:value-type")
        if down * across > 1:
            scan.merged.append(((rows[0], columns[0]), (rows[0] + down - 1, columns[0] + across - 1)))
        if sort and rows.stop * columns.stop > limits.MOST_WORKBOOK_CELLS:
            scan.cells = rows.stop * columns.stop
        elif cell.get("calcext:value-type") == "error":
            scan.faults |= dict.fromkeys(product(rows, columns), text if text.startswith("#") else "#VALUE!")
        elif sort == "percentage" or (cell.get("office:value") and re.fullmatch(r"0\d+", text)):
            scan.formats |= dict.fromkeys(product(rows, columns), "0" * len(text) if text.isdigit() else "0%")


def _elements(archive: zipfile.ZipFile, part: str, *tags: str, bare: str = "") -> Iterator[Element]:
    if member := next((name for name in archive.namelist() if name.lower() == part.lower()), None):
        with archive.open(member) as file:
            yield from elements("", iter(partial(file.read, _PIECE_BYTES), b""), *tags, bare=bare)
