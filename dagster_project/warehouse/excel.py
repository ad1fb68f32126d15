"""Excel workbooks. XlsxWriter lays them out, and DuckDB spells out their rows, which Python does many times slower."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.warehouse.readable import readable
from dagster_project.warehouse.sql import Connection, identifier

EXCEL_ROWS = 1_048_575
_CELL_CHARACTERS = 32_767
_ROWS_AT_ONCE = 50_000
_NEEDS_ESCAPING = "[^ -~]|[&<>]|_x"
_NOT_IN_XML = [code for code in (*range(32), 0xFFFE, 0xFFFF) if chr(code) not in "\t\n"]


@dataclass(frozen=True)
class _Page:
    rows: pa.Table
    styles: list[Any]


def write_workbook(connection: Connection, sheets: Mapping[str, str], path: Path) -> None:
    """A sheet for each query. Text stays text, and a table too long for a sheet goes on in the next."""
    write_sheets(connection, sheet_tables(connection, sheets), path)


def sheet_tables(connection: Connection, sheets: Mapping[str, str]) -> dict[str, pa.Table]:
    return {title: connection.execute(readable(connection, query)).to_arrow_table() for title, query in sheets.items()}


def write_sheets(connection: Connection, tables: Mapping[str, pa.Table], path: Path) -> None:
    layout = io.BytesIO()
    pages = _lay_out(tables, layout)
    with zipfile.ZipFile(layout) as empty, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as filled:
        for name in empty.namelist():
            with filled.open(name, "w") as part:
                for block in (
                    _filled(connection, empty.read(name), pages[name]) if name in pages else [empty.read(name)]
                ):
                    part.write(block)


def _lay_out(tables: Mapping[str, pa.Table], file: io.BytesIO) -> dict[str, _Page]:
    """Writes all but the rows, and returns those by the name of their part of the zip."""
    import xlsxwriter

    pages: dict[str, _Page] = {}
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        heading = workbook.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
        formats = {
            pa.date32(): workbook.add_format({"num_format": "yyyy-mm-dd"}),
            pa.decimal128(18, 2): workbook.add_format({"num_format": "#,##0.00"}),
        }
        for title, table in tables.items():
            for number, first in enumerate(range(0, len(table) or 1, EXCEL_ROWS), start=1):
                page = _Page(table.slice(first, EXCEL_ROWS), [formats.get(field.type) for field in table.schema])
                sheet = workbook.add_worksheet(title[:31] if number == 1 else f"{title[:27]} {number}")
                for index, name in enumerate(table.column_names):
                    longest = max(
                        [len(name) + 2, *(len(str(cell or "")) for cell in page.rows[index][:50].to_pylist())]
                    )
                    sheet.set_column(index, index, min(longest + 2, 70), page.styles[index])
                    sheet.write_string(0, index, name, heading)
                sheet.freeze_panes(1, 0)
                sheet.autofilter(0, 0, len(page.rows), table.num_columns - 1)
                pages[f"xl/worksheets/sheet{len(pages) + 1}.xml"] = page
    return pages


def _filled(connection: Connection, sheet: bytes, page: _Page) -> Iterator[bytes]:
    from xlsxwriter.utility import xl_col_to_name

    letters = [xl_col_to_name(index) for index in range(page.rows.num_columns)]
    head, end, tail = sheet.partition(b"</sheetData>")
    yield re.sub(rb'<dimension ref="[^"]*"', f'<dimension ref="A1:{letters[-1]}{len(page.rows) + 1}"'.encode(), head)
    cells = ", ".join(map(_cell, page.rows.schema, page.rows.columns, letters, page.styles))
    for first in range(0, len(page.rows), _ROWS_AT_ONCE):
        some = page.rows.slice(first, _ROWS_AT_ONCE)
        some = some.append_column("_row", pa.array(range(first + 2, first + 2 + len(some))).cast(pa.string()))
        lines = connection.from_arrow(some).select(f"""concat('<row r="', _row, '">', {cells}, '</row>')""")
        yield "".join(lines.to_arrow_table()[0].to_pylist()).encode()
    yield end + tail


def _cell(field: pa.Field, values: pa.ChunkedArray, letter: str, style: Any) -> str:
    """SQL for one cell's XML, or for null if it is empty."""
    value, start = identifier(field.name), f"""'<c r="{letter}' || _row || '" s="{style.xf_index if style else 0}"'"""
    if pa.types.is_boolean(field.type):
        return f"""{start} || ' t="b"><v>' || {value}::integer || '</v></c>'"""
    if pa.types.is_date(field.type):
        return f"{start} || '><v>' || ({value} - date '1899-12-30') || '</v></c>'"
    if pa.types.is_floating(field.type):
        return f"""{start} || if(not isfinite({value}), ' t="e"><v>#NUM!', '><v>' || {value}) || '</v></c>'"""
    if pa.types.is_integer(field.type) or pa.types.is_decimal(field.type):
        return f"{start} || '><v>' || {value} || '</v></c>'"
    is_plain = pa.types.is_string(field.type) and not pc.any(pc.match_substring_regex(values, _NEEDS_ESCAPING)).as_py()
    text = f"left({value}::varchar, {_CELL_CHARACTERS})"
    text = text if is_plain else _escaped(text)
    return f"""{start} || ' t="inlineStr"><is><t xml:space="preserve">' || {text} || '</t></is></c>'"""


def _escaped(text: str) -> str:
    """Excel writes a character that XML cannot hold as _x0001_, so text that looks like that is escaped too."""
    text = rf"regexp_replace({text}, '_x[0-9a-fA-F]{{4}}_', '_x005F\0', 'g')"
    text = f"replace(replace(replace({text}, '&', '&amp;'), '<', '&lt;'), '>', '&gt;')"
    for code in _NOT_IN_XML:
        text = f"replace({text}, chr({code}), '_x{code:04X}_')"
    return text
