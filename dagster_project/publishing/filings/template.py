"""Filling a user's own template by its headings."""

import csv
import io
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

from dagster_project.core.errors import UcapError, UsageError
from dagster_project.domain.kinds import KINDS
from dagster_project.domain.kinds.cell_types import code, parse_zone
from dagster_project.intake.layouts.columns import Titles
from dagster_project.intake.layouts.peak_loads import PEAK_HOUR_TITLE, PEAK_LOAD_TITLE
from dagster_project.intake.layouts.profiles import FILING_ALIASES
from dagster_project.intake.values.time_zones import without_zone
from dagster_project.intake.values.units import units_in, without_unit
from dagster_project.publishing.filings.forms import FORMS, PEAK_HOUR, PEAK_LOAD, Form
from dagster_project.warehouse.sql import Row

_HEADER_WITHIN_ROWS = 30
_REMEDY = f"Name your columns under [aliases.{FILING_ALIASES}] in ucap.toml"


class Headings:
    """Which of a form's headings a template's title means."""

    def __init__(self, form: Form, headings: Sequence[str], aliases: Mapping[str, Mapping[str, str]]) -> None:
        self.form, self.headings = form, headings
        self._known = _spellings(form) | {code(heading): heading for heading in headings}
        self._aliases = {code(theirs): str(ours) for theirs, ours in aliases.get(FILING_ALIASES, {}).items()}
        kind = form.reads_back_as
        self._titles = Titles(KINDS[kind], aliases.get(kind, {}), []) if kind else None
        for theirs, ours in aliases.get(FILING_ALIASES, {}).items():
            if not _peak_heading(str(ours)) and not any(code(str(ours)) in _spellings(f) for f in FORMS.values()):
                raise UcapError(
                    f"ucap.toml: [aliases.{FILING_ALIASES}] turns {theirs!r} into {ours!r}, which no filing has. "
                    "Put your heading on the left, and on the right one that `ucap filing` prints."
                )

    def meaning(self, title: str) -> tuple[str, float] | None:
        """With the kW in one of the column's units. A title that names a time zone may not mean New York's."""
        name = self._aliases.get(code(title), title)
        if code(without_zone(name)) != code(name):
            return None
        heading = self._known.get(code(name)) or self._known.get(code(without_unit(name))) or _peak_heading(name)
        if not heading and self._titles and (found := self._titles.meaning(name)):
            heading = self._known.get(code(found[1]))
        if heading is None or heading not in self.headings:
            return None
        if not (units := units_in(title)):
            return heading, 1
        is_kw = units_in(heading) or units_in(self.form.fields.get(heading, "").replace("_", " "))
        is_hourly = "hour" in f"{heading} {self.form.order}".lower()  # over one hour, kWh and kW are one number
        fits = units[0].measure == "power" or (units[0].measure == "energy" and is_hourly)
        return (heading, units[0].scale) if is_kw and fits and len(units) == 1 else None


def _spellings(form: Form) -> dict[str, str]:
    names = {name: heading for heading, column in form.fields.items() for name in (heading, column)}
    return {code(without_unit(name)): to for name, to in names.items()} | {code(n): to for n, to in names.items()}


def _peak_heading(title: str) -> str | None:
    for pattern, heading in ((PEAK_LOAD_TITLE, PEAK_LOAD), (PEAK_HOUR_TITLE, PEAK_HOUR)):
        if found := pattern.fullmatch(code(title)):
            return heading.format(int(found[1]))
    return None


@dataclass(frozen=True)
class Table:
    """A template's header. `columns` has the heading and the kW in a unit, by position from 0."""

    tab: str
    line: int
    titles: list[str]
    columns: dict[int, tuple[str, float]]

    @classmethod
    def find(cls, tab: str, lines: Sequence[Sequence[object]], headings: Headings) -> "Table | None":
        """The row that names the most columns, two at least, of which one tells whose a row is."""
        tables = []
        for line, cells in enumerate(lines[:_HEADER_WITHIN_ROWS], 1):
            titles = [" ".join(str(cell).split()) if cell is not None else "" for cell in cells]
            columns = {at: found for at, title in enumerate(titles) if title and (found := headings.meaning(title))}
            named = {heading for heading, _ in columns.values()}
            if len(named) > 1 and named & {"Resource ID", "TO Account Number"}:
                tables.append(cls(tab, line, titles, columns))
        return max(tables, key=lambda table: len(table.columns), default=None)

    def cells(self, row: Row) -> dict[int, object]:
        return {
            at: row[heading] if scale == 1 or row[heading] is None else round(row[heading] / scale, 12)
            for at, (heading, scale) in self.columns.items()
        }

    def check_empty(self, lines: Sequence[Sequence[object]], template: Path) -> None:
        """Rows left from another month would be filed again, and may be another RIP's."""
        for line, cells in enumerate(lines[self.line :], self.line + 1):
            for at in (
                at for at in self.columns if at < len(cells) and cells[at] is not None and str(cells[at]).strip()
            ):
                where = ", ".join(filter(None, [template.name, self.tab and f"tab {self.tab}", f"line {line}"]))
                raise UsageError(
                    f"{where}, column {self.titles[at]}: the cell is not empty. Clear the template's rows."
                )

    def shortcomings(self, rows: Sequence[Row]) -> list[str]:
        placed = {heading for heading, _ in self.columns.values()}
        unfilled = [title for at, title in enumerate(self.titles) if title and at not in self.columns]
        has_values = {heading: None for row in rows for heading, value in row.items() if value not in (None, "No")}
        homeless = [heading for heading in has_values if heading not in placed]
        if len(peaks := [heading for heading in homeless if _peak_heading(heading)]) > 2:
            homeless = [heading for heading in homeless if heading not in peaks] + [f"{len(peaks)} peak-hour columns"]
        said = {"Not filled, because we do not know the heading": unfilled, "The template has no column for": homeless}
        return [f"{words}: {', '.join(names)}." for words, names in said.items() if names]


def filled(template: Path, headings: Headings, rows: Sequence[Row]) -> tuple[bytes, list[str]]:
    """The file, and what could not be filled or placed."""
    if not template.is_file():
        raise UsageError(f"There is no file {template}.")
    if template.suffix.lower() == ".csv":
        return _filled_csv(template, headings, rows)
    if template.suffix.lower() not in (".xlsx", ".xlsm"):
        raise UsageError(f"{template.name} is not a .xlsx, .xlsm or .csv file. Save it as one of them.")
    return _filled_workbook(template, headings, rows)


def _no_header(template: Path) -> UsageError:
    return UsageError(
        f"{template.name}: none of the first {_HEADER_WITHIN_ROWS} rows names Resource ID and another of the "
        f"filing's columns. {_REMEDY}."
    )


def _filled_csv(template: Path, headings: Headings, rows: Sequence[Row]) -> tuple[bytes, list[str]]:
    text = template.read_bytes().decode("utf-8", "surrogateescape")
    for delimiter in ",;\t":
        lines = list(csv.reader(io.StringIO(text.removeprefix("\ufeff"), newline=""), delimiter=delimiter))
        if table := Table.find("", lines, headings):
            break
    else:
        raise _no_header(template)
    table.check_empty(lines, template)
    out = io.StringIO(newline="")
    out.write("\ufeff" * text.startswith("\ufeff"))
    body = []
    for own, cells in zip_longest(lines[table.line :], map(table.cells, rows), fillvalue=()):
        merged = {**dict(enumerate(own)), **dict(cells)}
        body.append([merged.get(at) for at in range(max(len(own), len(table.titles)))])
    csv.writer(out, delimiter=delimiter).writerows([*lines[: table.line], *body])
    return out.getvalue().encode("utf-8", "surrogateescape"), table.shortcomings(rows)


def _filled_workbook(template: Path, headings: Headings, rows: Sequence[Row]) -> tuple[bytes, list[str]]:
    import openpyxl

    try:
        book = openpyxl.load_workbook(template, keep_vba=template.suffix.lower() == ".xlsm", rich_text=True)
        with zipfile.ZipFile(template) as parts:
            has_drawings = any(part.startswith(("xl/media/", "xl/drawings/drawing")) for part in parts.namelist())
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError) as error:
        raise UsageError(
            f"{template.name} cannot be opened ({error}). Save it again as .xlsx, with no password."
        ) from None
    lines = {sheet.title: list(sheet.values) for sheet in book.worksheets}
    tables = [table for tab in lines if (table := Table.find(tab, lines[tab], headings))]
    if not tables:
        raise _no_header(template)
    said = ["Pictures, shapes and charts may be lost. Compare the file with the template."] * has_drawings
    shares = _shared_out(template, tables, rows)
    for table in tables:
        if table.tab not in shares:
            said.append(f"Tab {table.tab} has some of the headings too, and was left as it is.")
            continue
        table.check_empty(lines[table.tab], template)
        _write_rows(book[table.tab], table, shares[table.tab])
        said += table.shortcomings(shares[table.tab]) if shares[table.tab] else []
    content = io.BytesIO()
    book.save(content)
    return content.getvalue(), list(dict.fromkeys(said))


def _shared_out(template: Path, tables: Sequence[Table], rows: Sequence[Row]) -> dict[str, Sequence[Row]]:
    """By tab. Tabs that are named for zones get those zones' rows; otherwise the fullest header gets them all."""
    tabs: dict[str, str] = {}
    for table in tables:
        with suppress(ValueError):
            tabs.setdefault(parse_zone(table.tab), table.tab)
    has_zones = all("Load Zone" in row for row in rows)
    if len(tabs) > 1 and not has_zones:
        raise UsageError(f"{template.name} has a tab for each zone, and this filing is not by zone. Keep one tab.")
    if not tabs or not has_zones:
        return {max(tables, key=lambda table: len(table.columns)).tab: rows}
    if lacking := sorted({row["Load Zone"] for row in rows} - tabs.keys()):
        raise UsageError(
            f"{template.name} has no tab for zone {', '.join(lacking)}. Copy one, and name it for the zone."
        )
    return {tab: [row for row in rows if row["Load Zone"] == zone] for zone, tab in tabs.items()}


def _write_rows(sheet: Any, table: Table, rows: Sequence[Row]) -> None:
    """A cell with no format of its own takes that of the first row, or else of its column."""
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    last_line = table.line + len(rows)
    for merged in (
        each for each in sheet.merged_cells.ranges if table.line < each.max_row and each.min_row <= last_line
    ):
        raise UsageError(f"Tab {table.tab}: the cells {merged} are merged, and rows must go there. Unmerge them.")
    spans = [(span.min or 0, span.max or 0, span) for span in sheet.column_dimensions.values() if span.has_style]
    styles = {}
    for at in table.columns:
        first = sheet.cell(table.line + 1, at + 1)
        styled = first if first.has_style else next((span for low, high, span in spans if low <= at + 1 <= high), first)
        styles[at] = copy(styled._style)
    for line, row in enumerate(rows, table.line + 1):
        for at, value in table.cells(row).items():
            cell = sheet.cell(line, at + 1)
            if not cell.has_style:
                cell._style = copy(styles[at])
            cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value) if isinstance(value, str) else value
            if isinstance(value, str):
                cell.data_type = "s"  # openpyxl would take a leading = for a formula
