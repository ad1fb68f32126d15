"""An .xlsx, .xls or .ods workbook as a grid for each tab that holds data. A cell's text is what it shows, unrounded."""

import io
import re
import zipfile
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from dagster_project.domain.kinds.cell_types import MERGED
from dagster_project.domain.kinds.schema import HELP_HEADER
from dagster_project.domain.kinds.starter import has_data
from dagster_project.intake import limits
from dagster_project.intake.formats.grid import HEAD_ROWS, PADDING, ChooseTab, FindHeader, Grid, Line, blocks_of
from dagster_project.intake.formats.workbook_scan import TabScan, WorkbookScan, ods_scans
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.tally import Tally
from dagster_project.intake.values.units import units_in

EXCEL_DIGITS = 15
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
# 24:00 is kept as the number 1, which is one of these dates.
_DAY_ONE = (datetime(1899, 12, 31), datetime(1900, 1, 1), datetime(1904, 1, 2))
# A tab with such a name may share some titles with the data, and is still none.
_ASIDE = re.compile(
    r"(?i)\b(log|change(log|s)|revisions|versions|audit|notes?|read ?me|instructions|summary|pivot|gas)\b"
)
_ABOUT_ALL = re.compile(r"(?i)\W*(note\W+)?((time ?zone|units?)\b|(all )?([a-z]+ )?[a-z]+s (are|in) )")


def workbook_grids(name: str, content: bytes, find_header: FindHeader, tally: Tally, choose: ChooseTab) -> list[Grid]:
    try:
        grids = [g for g in _tabs(name, content, tally, choose) if all(row != HELP_HEADER for _, row in g.head[:2])]
    except (Refusal, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine is not an Exception.
        problem = "the workbook is damaged, or has a password. Open it in Excel and save it again as .xlsx"
        raise Refusal(problem, sheet=name) from None
    if choose:
        return grids
    if not grids:
        raise Refusal("the workbook is empty, or its tabs are hidden. It needs a header row at least", sheet=name)
    headers = [(grid, find_header(grid)) for grid in grids]
    shapes = {_shape(row) for grid, header in headers if header for line, row in grid.head if line > header[0]}
    tables = [{*header[1]} - {""} for grid, header in headers if header and not _ASIDE.search(grid.tab)]
    read, notes = [], list[str]()
    for grid, header in headers:
        # A tab with rows like those of the others is data with a faulty header, and goes on to be refused.
        is_alike = any(_shape(row) in shapes and sum(map(bool, row)) > 1 for _, row in grid.head[1:])
        is_alike |= not shapes and any(len(_shape(grid.head[-1][1])) == len(_shape(h[1])) > 1 for _, h in headers if h)
        is_aside = tables and _ASIDE.search(grid.tab) and not (header and any(t <= {*header[1]} for t in tables))
        if not is_aside and (header or is_alike or not any(header for _, header in headers)):
            read.append(grid)
        else:
            tally.note(f"Tab {grid.tab!r} has no header with this kind's columns, and was not read.")
            notes += filter(_ABOUT_ALL.match, (" ".join(filter(None, row)) for _, row in grid.head if not header))
    return [replace(grid, notes=[*notes, *[grid.tab] * bool(units_in(grid.tab))]) for grid in read]


def _shape(row: list[str]) -> tuple[bool, ...]:
    return tuple(cell[0].isdigit() for cell in row if cell)


def _tabs(name: str, content: bytes, tally: Tally, choose: ChooseTab) -> list[Grid]:
    archive = None if content.startswith(OLD_WORKBOOK) else zipfile.ZipFile(io.BytesIO(content))
    scans = WorkbookScan(archive) if archive and "xl/workbook.xml" in archive.namelist() else None
    others = ods_scans(archive) if archive and not scans else {}
    workbook, grids, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), [], 0
    for tab in (tab for tab in workbook.sheets_metadata if not choose or choose(tab.name)):
        if tab.visible != SheetVisibleEnum.Visible:
            if choose:
                raise Refusal("the tab is hidden. Unhide it, or delete it", sheet=tab.name)
            tally.note(f"Tab {tab.name!r} is hidden, and was not read.")
        elif tab.typ == SheetTypeEnum.WorkSheet:
            scan = scans.tab(tab.name) if scans else others.get(tab.name, TabScan())
            bottom, right = (not scans and workbook.get_sheet_by_name(tab.name).end) or (-1, -1)
            if (cells := cells + scan.cells + (bottom + 1) * (right + 1)) > limits.MOST_WORKBOOK_CELLS:
                problem = f"the workbook spans more than {limits.MOST_WORKBOOK_CELLS:,} cells"
                raise Refusal(f"{problem}. Clear any stray cell far from the table, or save as CSV", sheet=tab.name)
            sheet = workbook.get_sheet_by_name(tab.name)
            scan.merged += sheet.merged_cell_ranges or []
            if rows := _rows(sheet, scan):
                merged_to = {(top + 1, left): end for (top, left), (_, end) in scan.merged}
                own = f"{name}/{tab.name}" if name else tab.name
                grids.append(Grid(own, rows[:HEAD_ROWS], blocks_of(rows), "", tab.name, merged_to, not archive))
    return grids


def _rows(tab: CalamineSheet, scan: TabScan) -> list[Line]:
    grid = tab.to_python(skip_empty_area=False)
    # A midnight comes back as a plain date, and is told from one by its format or its neighbours.
    timed = {at for row in grid for at, cell in enumerate(row) if isinstance(cell, datetime | time)}
    timed |= scan.clock_columns
    texts = {n: [_text(cell, at in timed) for at, cell in enumerate(row)] for n, row in enumerate(grid)}
    for (row, column), form in scan.formats.items():
        if column < len(texts.get(row, [])) and type(grid[row][column]) in (int, float):
            texts[row][column] = _formatted(texts[row][column], form)
    for (top, left), (bottom, right) in scan.merged:
        if left == right and top < len(grid) and left < len(grid[top]):
            is_number = isinstance(grid[top][left], int | float)
            for row in range(top + 1, min(bottom + 1, len(grid))):
                texts[row][left] = MERGED * is_number + texts[top][left] if any(texts[row]) else ""
    for (row, column), fault in scan.faults.items():
        cells = texts.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = fault
    width = max(map(len, texts.values()), default=0)
    return [(row + 1, cells + [""] * (width - len(cells))) for row, cells in sorted(texts.items()) if has_data(cells)]


def _formatted(number: str, form: str) -> str:
    if not form.strip("0"):
        return number.zfill(len(form)) if number.isdigit() else number
    form = form.partition(";")[0]
    if "%" in re.sub(r'"[^"]*"|\\.', "", form):
        return f"{Decimal(number).scaleb(2):f}%"
    # A comma after the digits shows thousands, so that the unit is not the number's.
    unit = re.search(r"(?i)(?<![a-z/])[km]?wh?(?![a-z/])|%", re.sub(r'["\\]', "", form))
    return f"{number} {unit[0]}" if unit and not re.search(r"[0#],(?![0#])", form) else number


def _text(cell: object, is_timed: bool) -> str:
    if isinstance(cell, str):
        return "24:00" if cell == "PT24H00M00S" else cell.strip(PADDING)  # The first is from an .ods.
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        if abs(cell) >= 10**EXCEL_DIGITS:
            return f"{cell:.{EXCEL_DIGITS - 1}E}"
        return repr(cell).removesuffix(".0")
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    assert isinstance(cell, date)
    stamp = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    if is_timed and stamp in _DAY_ONE:
        return "24:00"
    # Times filled down a column drift by a few thousandths of a second.
    stamp += timedelta(milliseconds=500)
    return stamp.isoformat(" ", "seconds").removesuffix(":00") if is_timed else stamp.date().isoformat()
