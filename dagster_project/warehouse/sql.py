"""Talking to DuckDB."""

import glob
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import duckdb

Connection = duckdb.DuckDBPyConnection
Row = dict[str, Any]
Parameters = Mapping[str, object] | Sequence[object] | None


def connect(path: Path | None = None, read_only: bool = False) -> Connection:
    config: dict[str, Any] = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
    connection = duckdb.connect(str(path or ":memory:"), read_only, config)
    connection.execute("set TimeZone = 'America/New_York'; set enable_progress_bar = false")
    return connection


def literal(value: object) -> str:
    """For the places where DuckDB takes no parameter, such as a view or a path."""
    return "null" if value is None else "'" + str(value).replace("'", "''") + "'"


def path_to_read(path: Path) -> str:
    """DuckDB reads a path as a pattern, so `home[1]` would find the files of `home1`."""
    return literal(glob.escape(str(path)))


def read_parquet(path: Path) -> str:
    """By default a folder above it that is named `name=value` would add a column."""
    return f"read_parquet({path_to_read(path)}, hive_partitioning = false)"


def text_list(values: Iterable[object]) -> str:
    return f"[{', '.join(map(literal, values))}]::varchar[]"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def tables_read(query: str) -> list[str]:
    """Of one of our own plain queries, so that its asset's edges cannot differ from it."""
    return sorted({*re.findall(r"\b(?:from|join) (\w+)", query)})


def rows(connection: Connection, query: str, parameters: Parameters = None) -> list[Row]:
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, values, strict=True)) for values in cursor.fetchall()]


def column(connection: Connection, query: str, parameters: Parameters = None) -> list[Any]:
    return [values[0] for values in connection.execute(query, parameters).fetchall()]
