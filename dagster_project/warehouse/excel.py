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
_NUMBER_FORMATS = {"DATE": "yyyy-mm-dd", "DECIMAL(18,2)": "#,##0.00"}


def write_workbook(connection: Connection, sheets: Mapping[str, str], path: Path) -> None:
    """A sheet for each query. Text stays text, and a table too long for a sheet goes on in the next."""
    import xlsxwriter

    content = io.BytesIO()  # given the path, XlsxWriter would hide an OSError in an exception of its own
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as workbook:
        heading = workbook.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
        styles = {sql_type: workbook.add_format({"num_format": form}) for sql_type, form in _NUMBER_FORMATS.items()}
        for title, query in sheets.items():
            cursor, number = connection.execute(readable(connection, query)), 1
            while (page := cursor.fetchmany(EXCEL_ROWS)) or number == 1:
                sheet = workbook.add_worksheet(title[:31] if number == 1 else f"{title[:27]} {number}")
                for index, (name, sql_type, *_) in enumerate(cursor.description):
                    longest = max([len(name) + 2, *(len(str(row[index] or "")) for row in page[:50])])
                    sheet.set_column(index, index, min(longest + 2, 70), styles.get(str(sql_type)))
                    sheet.write_string(0, index, name, heading)
                sheet.freeze_panes(1, 0)
                sheet.autofilter(0, 0, len(page), len(cursor.description) - 1)
                _write_rows(sheet, page)
                number += 1
    path.write_bytes(content.getvalue())


def _write_rows(sheet: Any, rows: list[tuple[Any, ...]]) -> None:
    for row_no, row in enumerate(rows, start=1):
        for column_no, value in enumerate(row):
            if isinstance(value, float) and not math.isfinite(value):
                sheet.write_formula(row_no, column_no, "=#NUM!", None, "#NUM!")
            elif type(value) in (bool, int, float, Decimal, date):
                sheet.write(row_no, column_no, value)
            elif value is not None:  # `write` would take some text for a formula or a link
                sheet.write_string(row_no, column_no, str(value))
