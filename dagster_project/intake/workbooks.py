"""An .xlsx workbook as one sheet of text for each tab that holds data."""

import io
import zipfile
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from dagster_project.intake import limits
from dagster_project.intake.formats.workbook_scan import TabScan, WorkbookScan
from dagster_project.intake.kinds.templates import HELP_HEADER
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.rows import PADDING, Line, header_index, sheet_of
from dagster_project.intake.sheet import IsHeader, Sheet

EXCEL_DIGITS = 15


def read_workbook(name: str, content: bytes, is_header: IsHeader) -> list[Sheet]:
    tabs, notes = _tabs(name, content)
    tabs = {tab: rows for tab, rows in tabs.items() if all(row != HELP_HEADER for _, row in rows[:2])}
    if not tabs:
        raise Refusal("the workbook is empty, or its tabs are hidden. It needs a header row at least", sheet=name)
    headers = {tab: header_index(rows, is_header) for tab, rows in tabs.items()}
    widths = {_filled(tabs[tab][at]) for tab, at in headers.items() if at is not None}
    sheets = []
    for tab, rows in tabs.items():
        # A table as wide as the others is data with a faulty header, and goes on to be refused.
        is_table = len(rows) > 1 and _filled(rows[-1]) in widths - {1}
        if headers[tab] is not None or is_table or not widths:
            at = headers[tab] or 0
            blank_rows = rows[-1][0] - rows[at][0] - (len(rows) - 1 - at)
            sheets.append(replace(sheet_of(f"{name}/{tab}" if name else tab, rows, at, blank_rows), tab=tab))
        else:
            notes.append(f"Tab {tab!r} has no header with this kind's columns, and was not read.")
    return [replace(sheets[0], notes=tuple(notes)), *sheets[1:]]


def _filled(line: Line) -> int:
    return sum(map(bool, line[1]))


def _tabs(name: str, content: bytes) -> tuple[dict[str, list[Line]], list[str]]:
    tabs, notes, cells = {}, [], 0
    try:
        scans = WorkbookScan(zipfile.ZipFile(io.BytesIO(content)))
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for tab in workbook.sheets_metadata:
            if tab.visible != SheetVisibleEnum.Visible:
                notes.append(f"Tab {tab.name!r} is hidden, and was not read.")
            elif tab.typ == SheetTypeEnum.WorkSheet:
                scan = scans.tab(tab.name)
                cells += scan.cells
                if cells > limits.MOST_WORKBOOK_CELLS:
                    problem = f"the workbook spans more than {limits.MOST_WORKBOOK_CELLS:,} cells"
                    raise Refusal(f"{problem}. Clear any stray cell far from the table, or save as CSV", sheet=tab.name)
                if rows := _rows(workbook.get_sheet_by_name(tab.name), scan):
                    tabs[tab.name] = rows
    except (Refusal, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine is not an Exception.
        raise Refusal("the workbook is damaged. Open it in Excel and save it again as .xlsx", sheet=name) from None
    return tabs, notes


def _rows(tab: CalamineSheet, scan: TabScan) -> list[Line]:
    grid = tab.to_python(skip_empty_area=False)
    # A midnight comes back as a plain date, and is told from one by its format or its neighbours.
    timed = scan.clock_columns | {at for row in grid for at, cell in enumerate(row) if isinstance(cell, datetime)}
    texts = {n: [_text(cell, at in timed) for at, cell in enumerate(row)] for n, row in enumerate(grid)}
    for (row, column), digits in scan.digits.items():
        if column < len(texts.get(row, [])) and texts[row][column].isdigit():
            texts[row][column] = texts[row][column].zfill(digits)
    for (top, left), (bottom, right) in tab.merged_cell_ranges or []:
        # A name or a date that is merged down a column holds for each of its rows. A quantity does not.
        if left == right and top < len(grid) and left < len(grid[top]) and not isinstance(grid[top][left], int | float):
            for row in range(top + 1, min(bottom + 1, len(grid))):
                texts[row][left] = texts[top][left] if any(texts[row]) else ""
    for (row, column), fault in scan.faults.items():
        cells = texts.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = fault
    width = max(map(len, texts.values()), default=0)
    return [(row + 1, cells + [""] * (width - len(cells))) for row, cells in sorted(texts.items()) if any(cells)]


def _text(cell: object, is_timed: bool) -> str:
    if isinstance(cell, str):
        return cell.strip(PADDING)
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
    if is_timed and stamp in (datetime(1899, 12, 31), datetime(1900, 1, 1)):
        return "24:00"
    # Times filled down a column drift by a few thousandths of a second.
    stamp += timedelta(milliseconds=500)
    return stamp.isoformat(" ", "seconds").removesuffix(":00") if is_timed else stamp.date().isoformat()
