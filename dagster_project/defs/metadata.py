"""Tables as Dagster metadata."""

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


def totals(connection: Connection, aggregates: str, query: str) -> dict[str, Any]:
    [row] = rows(connection, f"select {aggregates} from ({query})")
    return {name: round(value, 3) for name, value in row.items() if value is not None}


def _cell(value: object) -> str:
    return "" if value is None else str(round(value, 4) if isinstance(value, float) else value)
