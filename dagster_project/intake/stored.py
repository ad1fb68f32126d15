"""The columns in which each kind's rows are kept."""

import pyarrow as pa

from dagster_project.domain.kinds.schema import Kind
from dagster_project.intake.arrays import INSTANT as INSTANT
from dagster_project.intake.refusal import place

ARROW_TYPES = {
    "text": pa.string(),
    "number": pa.float64(),
    "date": pa.date32(),
    "time": INSTANT,
    "flag": pa.bool_(),
    "list": pa.list_(pa.string()),
}
_ORIGIN = [("source_id", pa.string()), ("sheet", pa.string()), ("line", pa.int64())]
_METER_HOUR = [
    ("resource_id", pa.string()),
    ("account_number", pa.string()),
    ("channel", pa.string()),
    ("hour", INSTANT),
    ("kw", pa.float64()),
    ("submitted_at", INSTANT),
    ("is_estimated", pa.bool_()),
]
# A row for each fault. The columns from `resource_id` on are what could be read of the row, and null if unknown.
REFUSED_ROWS = pa.schema(
    [
        *_ORIGIN,
        *((name, pa.string()) for name in ("kind", "problem", "resource_id", "account_number", "aggregation_id")),
        *((name, pa.string()) for name in ("rip", "program", "transmission_owner", "voltage_level", "event_id")),
        ("zones", pa.list_(pa.string())),
        ("first_day", pa.date32()),
        ("hour", INSTANT),
        ("submitted_at", INSTANT),
        ("is_garbled", pa.bool_()),
        ("is_submitted_at_unreadable", pa.bool_()),
    ]
)


def refused_origin(source_id: str, kind: str) -> dict[str, object]:
    """What the refused rows of one file start from, before their own labels."""
    return {"source_id": source_id, "kind": kind, "is_garbled": False, "is_submitted_at_unreadable": False}


def stored_schema(kind: Kind) -> pa.Schema:
    """A meter row is a whole hour, so it also has the last of the lines from which it was made."""
    if kind.name == "meter":
        return pa.schema([*_METER_HOUR, *_ORIGIN, ("last_line", pa.int64())])
    return pa.schema([*((column.name, ARROW_TYPES[column.type.storage]) for column in kind.columns), *_ORIGIN])


def place_of(rows: pa.Table, row: int) -> str:
    return place(rows["sheet"][row].as_py(), rows["line"][row].as_py())


def as_stored(rows: pa.Table, kind: Kind) -> pa.Table:
    """Rows that have every stored column but `source_id`, which is left blank."""
    schema = stored_schema(kind)
    return rows.append_column("source_id", pa.repeat("", len(rows))).select(schema.names).cast(schema)
