"""The auditor's workbook: a month's tables, with formulas that work ACL, factor and UCAP out again beside ours.

They are a second working for a spreadsheet to run. No figure of ours comes from them.
"""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from dagster_project.audit.report.sheets import ABOUT, SHEETS, Sheet
from dagster_project.warehouse.excel import EXCEL_ROWS, FORMULA, write_workbook
from dagster_project.warehouse.sql import Connection, column, identifier, literal, text_list

_REFERENCE = re.compile(r"\[(.*?)\]")
_TOO_LONG = "A table is too long for one sheet, so this workbook has no formulas. Write it with --rip."


def write_working(
    connection: Connection, first_lines: list[str], for_rip: Callable[[str], str], others: Mapping[str, str], path: Path
) -> None:
    """`connection` has a month's tables and `names`. `others` are queries for further sheets, with no formulas."""
    counts, columns = {}, {}
    for title, sheet in SHEETS.items():
        table = identifier(f"sheet {title}")
        connection.execute(f"""create temp table {table} as
            select *, 1 + row_number() over (order by {sheet.order}) as row_no from ({for_rip(sheet.rows)})""")
        [counts[title]] = column(connection, f"select count(*) from {table}")
        columns[title] = column(connection, f"describe select * exclude (row_no) from {table}")
    fits = max(counts.values()) <= EXCEL_ROWS
    for title, names in columns.items():
        formulas = SHEETS[title].formulas if fits else {}
        columns[title] = [each for name in names for each in (name, FORMULA + name)[: 1 + (name in formulas)]]
    about = [*first_lines, *(ABOUT if fits else [_TOO_LONG])]
    sheets = {title: for_rip(_query(title, sheet, columns)) for title, sheet in SHEETS.items()} | dict(others)
    if fits:
        sheets["Check"] = _check(columns, counts)
    sheets["About"] = f"select unnest({text_list(about)}) as about"
    write_workbook(connection, sheets, path, with_formulas=True)


def _letter(columns: Mapping[str, list[str]], title: str, name: str) -> str:
    from xlsxwriter.utility import xl_col_to_name

    return str(xl_col_to_name(columns[title].index(name)))


def _query(title: str, sheet: Sheet, columns: Mapping[str, list[str]]) -> str:
    cells = []
    for name in columns[title]:
        if name.startswith(FORMULA):
            figure = name.removeprefix(FORMULA)
            cases = (f"when {when} then {_text(form, title, columns)}" for when, form in sheet.formulas[figure].items())
            cells.append(f"case when own.{figure} is null then null {' '.join(cases)} end as {identifier(name)}")
        else:
            cells.append(f"own.{identifier(name)}")
    return f"select {', '.join(cells)} from {identifier(f'sheet {title}')} as own {sheet.joins} order by own.row_no"


def _text(formula: str, title: str, columns: Mapping[str, list[str]]) -> str:
    """SQL for a formula's text. It holds cell addresses and numbers, and never a user's text."""
    parts = []
    for index, part in enumerate(_REFERENCE.split(formula)):
        if index % 2 == 0:
            parts.append(literal(part))
        elif part.startswith("#"):
            parts.append(part[1:])
        elif "!" not in part:
            parts.append(f"'{_letter(columns, title, part)}' || own.row_no")
        else:
            other, name, span = re.split("[!@]", part)
            letter = _letter(columns, other, name)
            start = literal(f"'{other}'!{letter}")
            if span.endswith(".row_no"):
                parts.append(f"{start} || {span}")
            else:
                parts.append(f"{start} || {span}.first_row || ':{letter}' || {span}.last_row")
    return " || ".join(parts)


def _check(columns: Mapping[str, list[str]], counts: Mapping[str, int]) -> str:
    """It stores no results, so that a workbook which has not been calculated cannot seem to agree."""
    lines = []
    for title, sheet in SHEETS.items():
        for figure in sheet.formulas:
            letters = [_letter(columns, title, name) for name in (figure, FORMULA + figure)]
            ours, theirs = (f"'{title}'!{letter}2:{letter}{max(counts[title], 1) + 1}" for letter in letters)
            tolerance = "0.001" if figure.endswith("_kw") else "0.000001"
            differing = f"SUMPRODUCT(1*(ABS({ours}-{theirs})>{tolerance}))"
            lines.append(f"('{title}', '{figure}', {tolerance}::double, {literal(differing)})")
    return f"""from (values {", ".join(lines)}) as lines (sheet, figure, tolerance, "{FORMULA}rows_that_differ")"""
