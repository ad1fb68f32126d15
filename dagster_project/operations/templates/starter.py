"""The starter workbook: a tab for each input that a first offer needs."""

import io
from datetime import datetime
from typing import Any

import xlsxwriter

from dagster_project.core import times
from dagster_project.domain.kinds import KINDS
from dagster_project.domain.kinds.cell_types import EXAMPLE, NEEDED, PERIOD
from dagster_project.domain.kinds.schema import Column
from dagster_project.domain.kinds.starter import STARTER
from dagster_project.domain.kinds.workbook import HELP_TAB
from dagster_project.domain.periods import Period, add_months
from dagster_project.operations.templates.blank import number_format

_LAST_ROW = 1_048_575
_STEPS = (
    "1. Fill in the tabs. A grey example is made up and never loads: type over all of it, delete it, or start below.",
    "2. Save this workbook in inbox/workbook/, under any name. Keep the tabs' names and the columns' titles.",
    "3. Run  ucap check inbox/workbook/NAME.xlsx  to see every fault, and what is still missing.",
    "4. Run  ucap run.  To change anything later, save the workbook again under the same name.",
)


def starter_workbook() -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2021, 1, 1)})
        _write_help(book)
        for kind in STARTER:
            _write_tab(book, kind)
    return buffer.getvalue()


def _add_tab(book: Any, name: str) -> Any:
    tab = book.add_worksheet(name)
    tab.set_landscape()
    tab.fit_to_pages(1, 0)
    return tab


def _title_format(book: Any, is_needed: bool = True) -> Any:
    return book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F4E78" if is_needed else "#66788A"})


def _write_help(book: Any) -> None:
    tab, wrapped = _add_tab(book, HELP_TAB), book.add_format({"text_wrap": True, "valign": "top", "bottom": 4})
    tab.hide_gridlines(2)
    tab.set_column(0, 0, 18)
    tab.set_column(1, 2, 52)
    tab.write_string(0, 0, "Your first offer", book.add_format({"bold": True, "font_size": 16}))
    tab.write_column(2, 0, _STEPS)
    tab.write_row(7, 0, ["Tab", "When it is needed", "Its rows come from"], _title_format(book))
    for row, (kind, about) in enumerate(STARTER.items(), 8):
        tab.set_row(row, 33)
        tab.write_row(row, 0, [kind, about.when, about.where], wrapped)
    tab.write_string(9 + len(STARTER), 0, "You can add a tab or a column for any other input. templates/ has them all.")


def _write_tab(book: Any, kind: str) -> None:
    """Help stands above the header, so that every row below it is the user's."""
    tab = _add_tab(book, kind)
    hint = book.add_format({"text_wrap": True, "valign": "top", "font_size": 9, "bg_color": "#EAF1F8", "right": 4})
    grey = book.add_format({"italic": True, "font_color": "#808080"})
    tab.set_row(0, 90 if kind == "enrollments" else 54)
    tab.freeze_panes(2, 1)
    tab.set_selection(2, 0, 2, 0)
    for at, (name, (example, words)) in enumerate(STARTER[kind].columns.items()):
        column = KINDS[kind].column(name)
        style = book.add_format({"num_format": number_format(column)})
        tab.set_column(at, at, max(19 if kind == "enrollments" else 26, len(name) + 2), style)
        tab.write_string(0, at, words, hint)
        tab.write_string(1, at, name, _title_format(book, words.startswith(NEEDED)))
        if example:
            tab.write_string(2, at, EXAMPLE + example, style)
        if choices := _choices(column):
            # The reader also takes other spellings, so a value that is not listed only asks for a second look.
            tab.data_validation(2, at, _LAST_ROW, at, {"validate": "list", "source": choices, "error_type": "warning"})
    # By its text, so that what is typed over an example does not look like one.
    is_example = {"type": "text", "criteria": "begins with", "value": EXAMPLE.strip(), "format": grey}
    tab.conditional_format(2, 0, 2, len(STARTER[kind].columns) - 1, is_example)


def _choices(column: Column) -> list[str]:
    if column.type is PERIOD:
        today = times.local_day(times.now())
        return [Period.containing(add_months(today.replace(day=1), months)).name for months in range(-6, 24, 6)]
    return ["accreditation_factor"] if column.name == "name" else [*column.type.choices]
