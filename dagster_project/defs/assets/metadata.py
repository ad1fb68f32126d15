"""Tables, their columns and links to code, as Dagster metadata."""

from collections.abc import Iterable
from typing import Any

import dagster as dg

from dagster_project.warehouse.readable import readable
from dagster_project.warehouse.sql import Connection, rows

PREVIEW_ROWS = 12


def preview(connection: Connection, query: str) -> dg.TableMetadataValue:
    """A table value and not Markdown, so that users' text stays text."""
    shown = rows(connection, readable(connection, f"from ({query}) limit {PREVIEW_ROWS}"))
    records = [dg.TableRecord({name: _cell(value) for name, value in row.items()}) for row in shown]
    names = [column[0] for column in connection.execute(f"describe {query}").fetchall()]
    return dg.MetadataValue.table(records, dg.TableSchema([dg.TableColumn(name) for name in names]))


def column_schema(columns: Iterable[tuple[str, str, str | None]]) -> dict[str, Any]:
    """From each column's name, type and description."""
    return {"dagster/column_schema": dg.TableSchema([dg.TableColumn(*column) for column in columns])}


def code_link(path: object) -> dict[str, Any]:
    link = dg.LocalFileCodeReference(file_path=str(path))
    return {"dagster/code_references": dg.CodeReferencesMetadataValue(code_references=[link])}


def totals(connection: Connection, aggregates: str, query: str) -> dict[str, Any]:
    [row] = rows(connection, f"select {aggregates} from ({query})")
    return {name: round(value, 3) for name, value in row.items() if value is not None}


def _cell(value: object) -> str:
    return "" if value is None else str(round(value, 4) if isinstance(value, float) else value)
