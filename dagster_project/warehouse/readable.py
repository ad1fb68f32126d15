"""Values as people read them."""

from collections.abc import Sequence

from dagster_project.warehouse.sql import Connection, identifier


def time_text(moment: str) -> str:
    """SQL for `times.format_time`."""
    wall, hour = f"{moment}::timestamp", "to_seconds(3600)"
    return f"""
        strftime({wall}, '%Y-%m-%d %H:%M') || if(second({wall}) = 0, '', strftime({wall}, ':%S')) || case
            when hour({wall}) != 1 then ''
            when ({moment} + {hour})::timestamp = {wall} then '-04:00'
            when ({moment} - {hour})::timestamp = {wall} then '-05:00'
            else ''
        end"""


def readable(connection: Connection, query: str, guard_formulas: bool = False) -> str:
    """The query with times and lists as text, and without the last bits of binary fractions."""
    cells = []
    for name, sql_type, *_ in connection.execute(f"describe {query}").fetchall():
        cell = identifier(name)
        if sql_type == "TIMESTAMP WITH TIME ZONE":
            cell = time_text(cell)
        elif sql_type == "DOUBLE":
            cell = f"round({cell}, 9) + 0"
        elif sql_type.endswith("[]") or sql_type.startswith(("VARCHAR", "STRUCT", "MAP")):
            cell = f"array_to_string({cell}, ' ')" if sql_type.endswith("[]") else f"{cell}::varchar"
            if guard_formulas:
                # A spreadsheet would run this text. A plain negative number is safe, and stays a number.
                risky = rf"regexp_matches({cell}, '^\s*[=+@-]|^[\t\r]') and not regexp_matches({cell}, '^-[0-9.]+$')"
                cell = f"if({risky}, '''' || {cell}, {cell})"
            cell = f"nullif({cell}, '')"
        cells.append(f"{cell} as {identifier(name)}")
    return f"select {', '.join(cells)} from ({query})"


def aligned(table: Sequence[Sequence[str]]) -> list[str]:
    """A line for each row, with the columns padded to one width. No cell is wrapped or cut, so scripts can read it."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
