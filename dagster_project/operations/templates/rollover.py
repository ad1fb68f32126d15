"""Next period's enrollment workbook, to edit and put in the inbox."""

import io
from collections.abc import Sequence

import xlsxwriter

from dagster_project.domain.kinds import ENROLLMENTS
from dagster_project.domain.kinds.workbook import INFO_PREFIX
from dagster_project.operations.templates.blank import number_format
from dagster_project.warehouse.excel import write_text
from dagster_project.warehouse.sql import Row

_WIDE = {"resource_name": 28, "info_problem": 44, "info_past_calls": 44, "info_remarks": 56}


def rollover_workbook(sites: Sequence[Row]) -> bytes:
    """Its one tab is named for the kind, so that it loads from inbox/enrollments/ and from inbox/workbook/."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        tab = book.add_worksheet(ENROLLMENTS.name)
        tab.add_write_handler(str, write_text)
        tab.freeze_panes(1, 1)
        tab.autofilter(0, 0, len(sites), len(sites[0]) - 1)
        marked = book.add_format({"bg_color": "#FBD9D3", "bold": True, "text_wrap": True, "valign": "top"})
        for at, name in enumerate(sites[0]):
            is_info = name.startswith(INFO_PREFIX)
            if is_info:
                style = book.add_format({"bg_color": "#EEF1F4", "text_wrap": True, "valign": "top"})
            else:
                style = book.add_format({"num_format": number_format(ENROLLMENTS.column(name)), "valign": "top"})
            tab.set_column(at, at, _WIDE.get(name, len(name) + 4), None if is_info else style)
            title = {"bold": True, "font_color": "white", "bg_color": "#66788A" if is_info else "#1F4E78"}
            tab.write_string(0, at, name, book.add_format(title))
            for row, site in enumerate(sites, 1):
                tab.write(row, at, site[name], marked if name == "info_problem" and site[name] else style)
    return buffer.getvalue()
