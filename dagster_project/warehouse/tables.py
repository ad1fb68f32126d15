"""Tables as people read them: CSV, Excel and Parquet."""

import tempfile
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path

from dagster_project.errors import UsageError
from dagster_project.warehouse.sql import Connection, column, identifier, literal

EXCEL_ROWS = 1_048_575
_BLOCK_BYTES = 1 << 20


def table_names(connection: Connection) -> list[str]:
    return column(connection, "select table_name from information_schema.tables where table_schema = 'main' order by 1")


def table_query(connection: Connection, name: str) -> str:
    names = table_names(connection)
    if name not in names:
        nearest = "".join(f" Did you mean {match}?" for match in get_close_matches(name, names, 1))
        raise UsageError(f"There is no table {name!r}.{nearest} `ucap export` with no table lists them.")
    return f"from {identifier(name)}"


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


def write_csv(connection: Connection, query: str, path: Path) -> None:
    connection.execute(f"copy ({readable(connection, query, True)}) to {literal(path)} (format csv, header)")


def write_parquet(connection: Connection, query: str, path: Path) -> None:
    connection.execute(f"copy ({query}) to {literal(path)} (format parquet, compression zstd)")


def csv_blocks(connection: Connection, query: str) -> Iterator[bytes]:
    with tempfile.TemporaryDirectory() as folder:
        write_csv(connection, query, Path(folder, "table.csv"))
        with Path(folder, "table.csv").open("rb") as file:
            yield from iter(lambda: file.read(_BLOCK_BYTES), b"")


def csv_bytes(connection: Connection, query: str) -> bytes:
    return b"".join(csv_blocks(connection, query))


def write_workbook(connection: Connection, sheets: Mapping[str, str], path: Path) -> None:
    """A sheet for each query. Text stays text, and a table too long for a sheet goes on in the next."""
    import xlsxwriter

    options = {"strings_to_formulas": False, "strings_to_urls": False, "nan_inf_to_errors": True}
    with path.open("wb") as file, xlsxwriter.Workbook(file, {**options, "constant_memory": True}) as workbook:
        heading = workbook.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
        formats = {
            "DATE": workbook.add_format({"num_format": "yyyy-mm-dd"}),
            "DECIMAL(18,2)": workbook.add_format({"num_format": "#,##0.00"}),
        }
        for title, query in sheets.items():
            cursor = connection.execute(readable(connection, query))
            columns = [(name, formats.get(str(sql_type))) for name, sql_type, *_ in cursor.description]
            page, batch = 1, cursor.fetchmany(EXCEL_ROWS)
            while batch or page == 1:
                sheet = workbook.add_worksheet(title[:31] if page == 1 else f"{title[:27]} {page}")
                for index, (name, style) in enumerate(columns):
                    longest = max([len(name) + 2, *(len(str(row[index] or "")) for row in batch[:200])])
                    sheet.set_column(index, index, min(longest + 2, 70), style)
                    sheet.write_string(0, index, name, heading)
                sheet.freeze_panes(1, 0)
                sheet.autofilter(0, 0, len(batch), len(columns) - 1)
                for number, row in enumerate(batch, start=1):
                    for index, value in enumerate(row):
                        # Not `write`, which takes {=...} for a formula whatever the options say.
                        write = sheet.write_string if isinstance(value, str) else sheet.write
                        write(number, index, value, columns[index][1])
                page, batch = page + 1, cursor.fetchmany(EXCEL_ROWS)


def write_table(connection: Connection, name: str, path: Path) -> None:
    query, form = table_query(connection, name), path.suffix.lower()
    if form not in (".csv", ".xlsx", ".parquet"):
        raise UsageError(f"{path.name} does not end in .csv, .xlsx or .parquet. Choose one of them.")
    path.parent.mkdir(parents=True, exist_ok=True)
    if form == ".xlsx":
        write_workbook(connection, {name: query}, path)
    else:
        (write_csv if form == ".csv" else write_parquet)(connection, query, path)
