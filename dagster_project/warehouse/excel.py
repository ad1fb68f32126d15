"""Excel workbooks. rustpy-xlsxwriter writes tables whole. It cannot store a formula's result, so XlsxWriter does."""

import hashlib
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dagster_project.warehouse.readable import readable
from dagster_project.warehouse.sql import Connection

if TYPE_CHECKING:
    import pyarrow as pa

EXCEL_ROWS, _CELL_CHARACTERS = 1_048_575, 32_767
FORMULA = "="
PROPERTIES = "docProps/core.xml"
_NUMBER_FORMATS = {"date32[day]": "yyyy-mm-dd", "decimal128(18, 2)": "#,##0.00"}
_HEADING_COLOR, _FORMULA_COLOR = "#E8EEF4", "#1F5FA8"


def write_workbook(connection: Connection, sheets: Mapping[str, str], path: Path, with_formulas: bool = False) -> None:
    """A sheet for each query. Text stays text, and a table too long for a sheet goes on in the next.

    `with_formulas`, a column named `=x` holds formulas, whose stored results are the values of the column `x`.
    """
    tables = {title: sheet_table(connection, query) for title, query in sheets.items()}
    path.write_bytes(formula_workbook_bytes(tables) if with_formulas else workbook_bytes(tables))


def sheet_table(connection: Connection, query: str) -> "pa.Table":
    return connection.execute(readable(connection, query)).to_arrow_table()


def workbook_bytes(tables: Mapping[str, "pa.Table"]) -> bytes:
    import pyarrow as pa
    from rustpy_xlsxwriter import Format, write_worksheets

    pages, content = dict(_pages(tables)), io.BytesIO()
    heading = Format().set_bold().set_background_color(_HEADING_COLOR).set_border_bottom("thin")
    write_worksheets(
        [(title, pa.table([*map(_cells, page.columns)], page.column_names)) for title, page in pages.items()],
        content,
        freeze_panes={title: {"row": 1} for title in pages},
        autofilter=dict.fromkeys(pages, True),
        header_format=dict.fromkeys(pages, heading),
        column_widths={title: [*map(_width, page.column_names, page.columns)] for title, page in pages.items()},
        column_formats={
            title: [Format().set_num_format(_format(field)) for field in page.schema] for title, page in pages.items()
        },
        inf_value="#NUM!",
    )
    return content.getvalue()


def formula_workbook_bytes(tables: Mapping[str, "pa.Table"]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": _HEADING_COLOR, "bottom": 1})
        for title, page in _pages(tables):
            sheet, names = book.add_worksheet(title), page.column_names
            sheet.add_write_handler(str, write_text)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(page), len(names) - 1)
            for at, (field, cells) in enumerate(zip(page.schema, page.columns, strict=True)):
                name = field.name.removeprefix(FORMULA)
                if name == field.name:
                    sheet.set_column(at, at, _width(name, cells), book.add_format({"num_format": _format(field)}))
                    sheet.write_column(1, at, _cells(cells).to_pylist())
                else:
                    results = page[name].to_pylist() if name in names else ["Recalculate to see"] * len(page)
                    name += "_by_formula" * (name in names)
                    sheet.set_column(at, at, _width(name, cells[:0]), book.add_format({"font_color": _FORMULA_COLOR}))
                    for row, (formula, result) in enumerate(zip(cells.to_pylist(), results, strict=True), 1):
                        if formula:
                            sheet.write_formula(row, at, formula, None, result)
                sheet.write_string(0, at, name, heading)
    return content.getvalue()


def write_text(sheet: Any, row: int, at: int, text: str, *style: Any) -> Any:
    """XlsxWriter takes a text between <r> and </r> for XML, unless it is given in parts."""
    if text.startswith("<r>"):
        return sheet.write_rich_string(row, at, text[0], text[1], text[2:], *filter(None, style))
    return sheet.write_string(row, at, text, *style)


def workbook_gist(content: bytes) -> str:
    """A hash of all but its properties, which say when it was written. Empty if it is no workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as parts:
            names = sorted({*parts.namelist()} - {PROPERTIES})
            return hashlib.sha256(b"\0".join(name.encode() + parts.read(name) for name in names)).hexdigest()
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        return ""


def with_parts_edited(content: bytes, prefix: str, edit: Callable[[bytes], bytes]) -> bytes:
    """A workbook in which each XML part whose name starts with `prefix` has been through `edit`."""
    edited = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as parts, zipfile.ZipFile(edited, "w") as copy:
        for part in parts.infolist():
            is_chosen = part.filename.startswith(prefix) and part.filename.endswith(".xml")
            copy.writestr(part, edit(parts.read(part)) if is_chosen else parts.read(part))
    return edited.getvalue()


def _pages(tables: Mapping[str, "pa.Table"]) -> Iterator[tuple[str, Any]]:
    for title, table in tables.items():
        for number, first in enumerate(range(0, len(table) or 1, EXCEL_ROWS), start=1):
            yield title[:31] if number == 1 else f"{title[:27]} {number}", table.slice(first, EXCEL_ROWS)


def _cells(values: "pa.ChunkedArray") -> "pa.ChunkedArray":
    """Numbers, dates, booleans or text. rustpy-xlsxwriter leaves a cell of any other type empty, and a NaN too."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if pa.types.is_boolean(sort := values.type) or pa.types.is_integer(sort) or pa.types.is_date(sort):
        return values
    if pa.types.is_floating(sort):
        return pc.if_else(pc.is_finite(values), values, float("inf"))
    if pa.types.is_decimal(sort):  # By way of text, because a direct cast can miss the nearest double.
        return values.cast(pa.string()).cast(pa.float64())
    if not pa.types.is_string(sort):
        values = pa.array([None if value is None else str(value) for value in values.to_pylist()], pa.string())
    return pc.utf8_slice_codeunits(values, 0, _CELL_CHARACTERS)


def _format(field: "pa.Field") -> str:
    return _NUMBER_FORMATS.get(str(field.type), "General")


def _width(name: str, values: "pa.ChunkedArray") -> float:
    return min(max([len(name) + 2, *(len(str(cell or "")) for cell in values[:50].to_pylist())]) + 2, 70)
