"""Excel workbooks, written by XlsxWriter."""

import io
import math
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from dagster_project.warehouse.readable import readable
from dagster_project.warehouse.sql import Connection

EXCEL_ROWS = 1_048_575
FORMULA = "="
_NOT_CALCULATED = "Recalculate to see"
_NUMBER_FORMATS = {"DATE": "yyyy-mm-dd", "DECIMAL(18,2)": "#,##0.00"}


def write_workbook(connection: Connection, sheets: Mapping[str, str], path: Path, with_formulas: bool = False) -> None:
    """A sheet for each query. Text stays text, and a table too long for a sheet goes on in the next.

    `with_formulas`, a column named `=x` holds formulas, whose stored results are the values of the column `x`.
    """
    import xlsxwriter

    class Worksheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
        def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
            """XlsxWriter searches each formula thirty times for new functions, and ours have none."""
            return formula.removeprefix("=")

    content = io.BytesIO()  # given the path, XlsxWriter would hide an OSError in an exception of its own
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as workbook:
        heading = workbook.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
        live = workbook.add_format({"font_color": "#1F5FA8"})
        styles = {sql_type: workbook.add_format({"num_format": form}) for sql_type, form in _NUMBER_FORMATS.items()}
        for title, query in sheets.items():
            cursor, number = connection.execute(readable(connection, query)), 1
            names = [name for name, *_ in cursor.description]
            formulas = {
                index: names.index(name[1:]) if name[1:] in names else None
                for index, name in enumerate(names)
                if with_formulas and name.startswith(FORMULA)
            }
            while (page := cursor.fetchmany(EXCEL_ROWS)) or number == 1:
                sheet = workbook.add_worksheet(title[:31] if number == 1 else f"{title[:27]} {number}", Worksheet)
                for index, (name, sql_type, *_) in enumerate(cursor.description):
                    if index in formulas:
                        name = name[1:] if formulas[index] is None else f"{name[1:]}_by_formula"
                        sheet.set_column(index, index, len(name) + 4, live)
                    else:
                        longest = max([len(name) + 2, *(len(str(row[index] or "")) for row in page[:50])])
                        sheet.set_column(index, index, min(longest + 2, 70), styles.get(str(sql_type)))
                    sheet.write_string(0, index, name, heading)
                sheet.freeze_panes(1, 0)
                sheet.autofilter(0, 0, len(page), len(cursor.description) - 1)
                _write_rows(sheet, page, formulas)
                number += 1
    path.write_bytes(content.getvalue())


def _write_rows(sheet: Any, rows: list[tuple[Any, ...]], formulas: Mapping[int, int | None]) -> None:
    for row_no, row in enumerate(rows, start=1):
        for column_no, value in enumerate(row):
            if column_no in formulas and value is not None:
                result = _NOT_CALCULATED if (beside := formulas[column_no]) is None else row[beside]
                sheet.write_formula(row_no, column_no, value, None, "#NUM!" if _is_no_number(result) else result)
            elif _is_no_number(value):
                sheet.write_formula(row_no, column_no, "=#NUM!", None, "#NUM!")
            elif type(value) in (bool, int, float, Decimal, date):
                sheet.write(row_no, column_no, value)
            elif value is not None:  # `write` would take some text for a formula or a link
                sheet.write_string(row_no, column_no, str(value))


def _is_no_number(value: object) -> bool:
    return isinstance(value, float) and not math.isfinite(value)
