"""Excel workbooks. XlsxWriter lays them out, and `sheet_rows` fills them."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dagster_project.warehouse.readable import readable
from dagster_project.warehouse.sql import Connection

if TYPE_CHECKING:
    import pyarrow as pa

EXCEL_ROWS = 1_048_575
FORMULA = "="
_NUMBER_FORMATS = {"date32[day]": "yyyy-mm-dd", "decimal128(18, 2)": "#,##0.00"}


def write_workbook(connection: Connection, sheets: Mapping[str, str], path: Path, with_formulas: bool = False) -> None:
    """A sheet for each query. Text stays text, and a table too long for a sheet goes on in the next.

    `with_formulas`, a column named `=x` holds formulas, whose stored results are the values of the column `x`.
    """
    tables = {title: sheet_table(connection, query) for title, query in sheets.items()}
    path.write_bytes(workbook_bytes(tables, with_formulas))


def sheet_table(connection: Connection, query: str) -> "pa.Table":
    return connection.execute(readable(connection, query)).to_arrow_table()


def workbook_bytes(tables: Mapping[str, "pa.Table"], with_formulas: bool = False) -> bytes:
    import xlsxwriter

    from dagster_project.warehouse.sheet_rows import rows_xml

    layout, content, pages = io.BytesIO(), io.BytesIO(), {}
    with xlsxwriter.Workbook(layout, {"in_memory": True}) as workbook:
        heading = workbook.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
        live = workbook.add_format({"font_color": "#1F5FA8"})
        formats = {name: workbook.add_format({"num_format": form}) for name, form in _NUMBER_FORMATS.items()}
        for title, page in _pages(tables):
            sheet, names = workbook.add_worksheet(title), page.column_names
            formulas = {name: name[1:] for name in names if with_formulas and name.startswith(FORMULA)}
            styles = [live if field.name in formulas else formats.get(str(field.type)) for field in page.schema]
            for index, name in enumerate(names):
                if name in formulas:
                    name, shown = name[1:] + "_by_formula" * (name[1:] in names), []
                else:
                    shown = page[index][:50].to_pylist()
                longest = max([len(name) + 2, *(len(str(cell or "")) for cell in shown)])
                sheet.set_column(index, index, min(longest + 2, 70), styles[index])
                sheet.write_string(0, index, name, heading)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(page), len(names) - 1)
            pages[f"xl/worksheets/sheet{sheet.index + 1}.xml"] = page, styles, formulas
    with (
        zipfile.ZipFile(layout) as empty,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as filled,
    ):
        for name in empty.namelist():
            head, end, tail = empty.read(name).partition(b"</sheetData>")
            with filled.open(name, "w") as part:
                if name not in pages:
                    part.write(head)
                    continue
                page, styles, formulas = pages[name]
                part.write(re.sub(rb'(<dimension ref=")(?:A1:)?([A-Z]+)1', rb"\1A1:\g<2>%d" % (len(page) + 1), head))
                part.writelines(rows_xml(page, [style.xf_index if style else 0 for style in styles], formulas))
                part.write(end + tail)
    return content.getvalue()


def _pages(tables: Mapping[str, "pa.Table"]) -> Iterator[tuple[str, Any]]:
    for title, table in tables.items():
        for number, first in enumerate(range(0, len(table) or 1, EXCEL_ROWS), start=1):
            yield title[:31] if number == 1 else f"{title[:27]} {number}", table.slice(first, EXCEL_ROWS)
