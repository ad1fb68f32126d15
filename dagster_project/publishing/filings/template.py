"""Filling a user's own template by its headings."""

import csv
import io
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import zip_longest
from pathlib import Path
from typing import Any

from dagster_project.core.decoding import decoded
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.domain.kinds import KINDS
from dagster_project.domain.kinds.cell_types import code, parse_zone
from dagster_project.intake.formats.grid import Grid, blocks_of
from dagster_project.intake.layouts.columns import Titles
from dagster_project.intake.layouts.header import Header, find_header
from dagster_project.intake.layouts.peak_loads import PEAK_HOUR_TITLE, PEAK_LOAD_TITLE
from dagster_project.intake.layouts.profiles import FILING_ALIASES
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.values.time_zones import NEW_YORK_CLOCK, without_zone
from dagster_project.intake.values.units import KW, Unit, units_in, without_unit
from dagster_project.publishing.filings.forms import FORMS, FROM_NYISO, ON_REQUEST, PEAK_HOUR, PEAK_LOAD, Form
from dagster_project.warehouse.sql import Row

_HEADER_WITHIN_ROWS = 30
_REMEDY = f"Name your columns under [aliases.{FILING_ALIASES}] in ucap.toml"
_SYNONYMS = {"Hour Beginning": "Hour", "HB": "Hour", "Account Number": "TO Account Number"}
_MONTHS = ("Effective Date", "Auction Month", "Month")
Lines = Sequence[Sequence[object]]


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

    def meaning(self, title: str) -> str | None:
        name = without_zone(self._aliases.get(code(title), title))
        if not code(name):  # such as #
            return None
        heading = self._known.get(code(name)) or self._known.get(code(without_unit(name))) or _peak_heading(name)
        if not heading and self._titles and (found := self._titles.meaning(name)):
            heading = self._known.get(code(found[1]))
        return heading if heading in self.headings else None

    def named(self, titles: Sequence[str]) -> int:
        """How many of the headings these are, or 0 if none tells whose a row is."""
        named = {*map(self.meaning, titles)} - {None}
        return len(named) * bool(named & {"Resource ID", "TO Account Number"})

    def unit(self, header: Header, at: int, heading: str) -> Unit:
        """That of the title, or else of the words round it. Raises Refusal if they ask for what ours are not."""
        title = header.titles[at]
        if _is_hour(heading):
            titled = replace(header, banners=[*map(" ".join, zip(header.titles, header.banners, strict=False))])
            if True in titled.stated_ends(at):
                raise Refusal("the template names hours by their end, and ours are named by their start")
            if (zone := header.time_zone(at)) not in (None, NEW_YORK_CLOCK):
                raise Refusal(f"the template's times are at {zone}, and ours are on New York's clock")
        if not (units_in(heading) or units_in(self.form.fields.get(heading, "").replace("_", " "))):
            if units_in(title):
                raise Refusal(f"{heading} has no unit")
            return KW
        unit = units_in(title)[0] if len(units_in(title)) == 1 else header.unit(at, "power") or KW
        is_hourly = "hour" in f"{heading} {self.form.order}".lower()  # over one hour, kWh and kW are one number
        if unit.measure != "power" and not (unit.measure == "energy" and is_hourly):
            raise Refusal(f"kW cannot be turned into {unit.name}")
        return unit


@dataclass(frozen=True)
class _Vocabulary:
    """For intake's search: a header is a row that names at least `fewest` of the headings."""

    headings: Headings
    fewest: int

    def knows(self, title: str) -> bool:
        return self.headings.meaning(title) is not None

    def is_header(self, titles: list[str]) -> bool:
        return self.headings.named(titles) >= self.fewest


def _spellings(form: Form) -> dict[str, str]:
    fields = {**ON_REQUEST, **form.fields}
    names = _SYNONYMS | {name: heading for heading, column in fields.items() for name in (heading, column)}
    return {code(without_unit(name)): to for name, to in names.items()} | {code(n): to for n, to in names.items()}


def _is_hour(heading: str) -> bool:
    return heading == "Hour" or heading.startswith(PEAK_HOUR.format(""))


def _peak_heading(title: str) -> str | None:
    for pattern, heading in ((PEAK_LOAD_TITLE, PEAK_LOAD), (PEAK_HOUR_TITLE, PEAK_HOUR)):
        if found := pattern.fullmatch(code(title)):
            return heading.format(int(found[1]))
    return None


@dataclass(frozen=True)
class Table:
    """A template's header, whose last row is `line`. By position from 0, `columns` has each one's heading and unit,
    and `unfilled` why another is left alone."""

    form: Form
    tab: str
    line: int
    titles: list[str]
    columns: dict[int, tuple[str, Unit]]
    unfilled: dict[int, str]

    @classmethod
    def find(
        cls, tab: str, lines: Lines, headings: Headings, merged_to: Mapping[tuple[int, int], int]
    ) -> "Table | None":
        """The row that names the most columns, two at least. It is read as intake would read the filled file."""
        texts = (
            [" ".join(str(c).split()) if c is not None else "" for c in row] for row in lines[:_HEADER_WITHIN_ROWS]
        )
        head = [(line, row) for line, row in enumerate(texts, 1) if any(row)]
        most = max([2, *(headings.named(row) for _, row in head)])
        # With nothing below the header, intake would take a row of column numbers above it for misplaced data.
        grid = Grid("", [*head, (len(lines) + 3, ["-"])], blocks_of([]), merged_to=dict(merged_to))
        try:
            header = find_header(grid, _Vocabulary(headings, most))
        except Refusal as refusal:
            raise UsageError(refusal.naming(f"Tab {tab}" if tab else "The template")) from None
        if header is None:
            return None
        columns: dict[int, tuple[str, Unit]] = {}
        unfilled = {}
        for at, title in ((at, title) for at, title in enumerate(header.titles) if title):
            if (heading := headings.meaning(title)) is None:
                unfilled[at] = "we do not know the heading"
            elif title in header.titles[:at]:
                unfilled[at] = "an earlier column has the same heading"
            else:
                try:
                    columns[at] = heading, headings.unit(header, at, heading)
                except Refusal as refusal:
                    unfilled[at] = refusal.fault.problem
        return cls(headings.form, tab, header.first_line - 1, header.titles, columns, unfilled)

    def cells(self, row: Row) -> dict[int, object]:
        return {
            at: row[heading] if unit.scale == 1 or row[heading] is None else round(row[heading] / unit.scale, 12)
            for at, (heading, unit) in self.columns.items()
        }

    def check_empty(self, lines: Lines, template: Path) -> None:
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
        said: dict[str, list[str]] = {}
        for at, why in self.unfilled.items():
            said.setdefault(f"Not filled, because {why}", []).append(self.titles[at])
        for at, (heading, unit) in self.columns.items():
            if rows and all(row[heading] is None for row in rows):
                said.setdefault("Empty, because no row has a value for it", []).append(self.titles[at])
            elif unit.scale != 1 and not units_in(self.titles[at]):
                said.setdefault(f"In {unit.name}, as the template says", []).append(self.titles[at])
        spare = {heading for heading, _ in self.columns.values()} | FROM_NYISO.keys()
        spare |= ON_REQUEST.keys() - self.form.fields.keys()
        has_values = {heading: None for row in rows for heading, value in row.items() if value not in (None, "No")}
        homeless = [heading for heading in has_values if heading not in spare]
        if len(peaks := [heading for heading in homeless if _peak_heading(heading)]) > 2:
            homeless = [heading for heading in homeless if heading not in peaks] + [f"{len(peaks)} peak-hour columns"]
        said["The template has no column for"] = homeless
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
    if (found := decoded(template.read_bytes())) is None:
        raise UsageError(f"{template.name} is not text that can be read. Save it as CSV UTF-8.")
    text, encoding = found
    for delimiter in ",;\t":
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
        if table := Table.find("", lines, headings, {}):
            break
    else:
        raise _no_header(template)
    table.check_empty(lines, template)
    out = io.StringIO(newline="")
    body = []
    for own, cells in zip_longest(lines[table.line :], map(table.cells, rows), fillvalue=()):
        merged = {**dict(enumerate(own)), **dict(cells)}
        body.append([merged.get(at) for at in range(max(len(own), len(table.titles)))])
    csv.writer(out, delimiter=delimiter).writerows([*lines[: table.line], *body])
    try:
        return out.getvalue().encode(encoding), table.shortcomings(rows)
    except UnicodeEncodeError as error:
        raise UsageError(
            f"{template.name} is in Windows-1252, which has no {error.object[error.start]!r}. Save it as CSV UTF-8."
        ) from None


def _filled_workbook(template: Path, headings: Headings, rows: Sequence[Row]) -> tuple[bytes, list[str]]:
    from dagster_project.publishing.filings.template_workbook import open_template, saved

    try:
        book, said = open_template(template)
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError) as error:
        raise UsageError(
            f"{template.name} cannot be opened ({error}). Save it again as .xlsx, with no password."
        ) from None
    lines = {sheet.title: list(sheet.values) for sheet in book.worksheets}
    tables = []
    for sheet in book.worksheets:
        merged_to = {(each.min_row, each.min_col - 1): each.max_col - 1 for each in sheet.merged_cells.ranges}
        if table := Table.find(sheet.title, lines[sheet.title], headings, merged_to):
            tables.append(table)
    if not tables:
        raise _no_header(template)
    shares = _shared_out(template, tables, rows)
    for table in tables:
        if table.tab not in shares:
            said.append(f"Tab {table.tab} has some of the headings too, and was left as it is.")
            continue
        table.check_empty(lines[table.tab], template)
        _write_rows(book[table.tab], table, shares[table.tab])
        said += table.shortcomings(rows) if shares[table.tab] else []
    return saved(book), list(dict.fromkeys(said))


def _shared_out(template: Path, tables: Sequence[Table], rows: Sequence[Row]) -> dict[str, Sequence[Row]]:
    """By tab. Tabs that are named for zones get those zones' rows; otherwise the fullest header gets them all."""
    tabs: dict[str, str] = {}
    for table in tables:
        with suppress(ValueError):
            tabs.setdefault(parse_zone(table.tab), table.tab)
    if not tabs:
        return {max(tables, key=lambda table: len(table.columns)).tab: rows}
    if lacking := sorted({row["Load Zone"] for row in rows} - tabs.keys()):
        raise UsageError(
            f"{template.name} has no tab for zone {', '.join(lacking)}. Copy one, and name it for the zone."
        )
    return {tab: [row for row in rows if row["Load Zone"] == zone] for zone, tab in tabs.items()}


def _write_rows(sheet: Any, table: Table, rows: Sequence[Row]) -> None:
    """A cell with no format of its own takes that of the first row, or else of its column."""
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles.numbers import is_date_format
    from openpyxl.worksheet.cell_range import CellRange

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
            if isinstance(value, str) and is_date_format(cell.number_format):
                value = _as_time(table.columns[at][0], value)
            cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value) if isinstance(value, str) else value
            if isinstance(value, str):
                cell.data_type = "s"  # openpyxl would take a leading = for a formula
    for own in sheet.tables.values():
        if (span := CellRange(own.ref)).min_row == table.line and span.max_row < last_line and not own.totalsRowCount:
            span.max_row = last_line
            own.ref = span.coord
            if own.autoFilter:
                own.autoFilter.ref = span.coord


def _as_time(heading: str, text: str) -> datetime | str:
    """For a cell that is formatted as a date. The repeated autumn hour stays text, because it needs its offset."""
    if heading not in _MONTHS and not _is_hour(heading):
        return text
    time = datetime.fromisoformat(f"{text}-01" if heading in _MONTHS else text)
    return text if time.tzinfo else time
