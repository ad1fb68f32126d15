"""Both writers give the same cells and layout."""

from datetime import datetime

import openpyxl
import pytest

from dagster_project.warehouse.excel import write_workbook
from dagster_project.warehouse.sql import connect

TEXTS = ["007", "=1+1", "{=1+1}", "https://example.com", "<r><t>a & b</t></r>"]


@pytest.mark.parametrize("with_formulas", [False, True])
def test_a_sheet_keeps_its_text_formats_widths_heading_and_filter(tmp_path, with_formulas):
    row = """date '2021-02-28' as day, 1234.57::decimal(18, 2) as usd, 7::hugeint as sites, 'nan'::double as kw,
        time '10:30' as clock, repeat('x', 40000) as note"""
    sheets = {"t": f"select unnest({TEXTS}) as name, {row}", "none": "select 1 as kw limit 0"}
    write_workbook(connect(), sheets, tmp_path / "t.xlsx", with_formulas)
    sheet, empty = openpyxl.load_workbook(tmp_path / "t.xlsx", data_only=True)
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["A"][1:]] == [(t, "s", None) for t in TEXTS]
    _, day, usd, sites, kw, clock, note = sheet[2]
    assert (day.value, day.number_format) == (datetime(2021, 2, 28), "yyyy-mm-dd")
    assert (usd.value, usd.number_format) == (1234.57, "#,##0.00")
    assert sites.number_format == kw.number_format == "General"
    assert (sites.value, kw.value[0], clock.value, len(note.value)) == (7, "#", "10:30:00", 32_767)
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet["A1"].font.bold) == ("A2", "A1:G6", True)
    assert [int(sheet.column_dimensions[letter].width) for letter in "AG"] == [len(TEXTS[-1]) + 2, 70]
    assert ([*empty.values], empty.freeze_panes, empty["A1"].font.bold) == ([("kw",)], "A2", True)
