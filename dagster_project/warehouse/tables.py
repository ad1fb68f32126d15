"""Tables as people read them: CSV, Excel and Parquet."""

import codecs
import tempfile
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path

from dagster_project.core.errors import UsageError
from dagster_project.warehouse.excel import write_workbook
from dagster_project.warehouse.readable import readable
from dagster_project.warehouse.sql import Connection, column, identifier, literal

_BLOCK_BYTES = 1 << 20


def table_names(connection: Connection) -> list[str]:
    return column(connection, "select table_name from information_schema.tables where table_schema = 'main' order by 1")


def table_query(connection: Connection, name: str) -> str:
    names = table_names(connection)
    if name not in names:
        nearest = "".join(f" Did you mean {match}?" for match in get_close_matches(name, names, 1))
        raise UsageError(f"There is no table {name!r}.{nearest} `ucap export` with no table lists them.")
    return f"from {identifier(name)}"


def write_csv(connection: Connection, query: str, path: Path) -> None:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    blocks = csv_blocks(connection, query)
    first = next(blocks, b"")  # A query that fails leaves the file as it was.
    with path.open("wb") as file:
        file.write(codecs.BOM_UTF8 + first)
        file.writelines(blocks)


def write_parquet(connection: Connection, query: str, path: Path) -> None:
    connection.execute(f"copy ({query}) to {literal(path)} (format parquet, compression zstd)")


def csv_blocks(connection: Connection, query: str) -> Iterator[bytes]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        connection.execute(f"copy ({readable(connection, query, True)}) to {literal(path)} (format csv, header)")
        with path.open("rb") as file:
            yield from iter(lambda: file.read(_BLOCK_BYTES), b"")


def csv_bytes(connection: Connection, query: str) -> bytes:
    return b"".join(csv_blocks(connection, query))


def write_table(connection: Connection, name: str, query: str, path: Path) -> None:
    form = path.suffix.lower()
    if form not in (".csv", ".xlsx", ".parquet"):
        raise UsageError(f"{path.name} does not end in .csv, .xlsx or .parquet. Choose one of them.")
    path.parent.mkdir(parents=True, exist_ok=True)
    if form == ".xlsx":
        write_workbook(connection, {name: query}, path)
    else:
        (write_csv if form == ".csv" else write_parquet)(connection, query, path)
