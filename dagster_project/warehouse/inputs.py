"""The store's rows, as the schema `inputs` of a new warehouse."""

from dataclasses import asdict
from datetime import datetime

import pyarrow as pa

from dagster_project.home import Home
from dagster_project.intake.kinds import KINDS, METER
from dagster_project.intake.stored import INSTANT, stored_schema
from dagster_project.store.ledger import Ledger
from dagster_project.store.objects import local_copy
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.meter_days import QUERY, days_of
from dagster_project.warehouse.sql import Connection, connect, literal

_FILES = pa.schema(
    [
        *((name, pa.string()) for name in ("name", "kind", "sha256", "source_id", "status", "problem")),
        *((name, pa.int64()) for name in ("file_no", "rows_read", "rows_loaded", "rows_set_aside", "rows_stored")),
        ("notes", pa.list_(pa.string())),
        ("feeds_ucap", pa.bool_()),
        ("arrived_at", INSTANT),
        ("replaced_at", INSTANT),
    ]
)
_DECISIONS = pa.schema(
    [
        ("decision_no", pa.int64()),
        *((name, pa.string()) for name in ("action", "subject", "month", "seen", "decided_by", "reason")),
        *((name, INSTANT) for name in ("submitted_at", "arrived_at", "replaced_at")),
    ]
)


def load_inputs(home: Home, ledger: Ledger, build: Build) -> None:
    with connect(build.warehouse) as warehouse:
        recipe = build.recipe
        warehouse.execute(f"""
            create schema inputs;
            create macro as_of() as {literal(recipe.as_of)}::timestamptz;
            create macro live_from() as {literal(recipe.live_from)}::timestamptz;
            create macro first_month() as {literal(recipe.first_month)}::varchar;
        """)
        _create(warehouse, "files", _files(ledger))
        _create(warehouse, "decisions", _decisions(ledger))
        for kind in KINDS.values():
            parts = dict.fromkeys(part.sha256 for part in ledger.parts if part.kind == kind.name)
            paths = ", ".join(literal(local_copy(home, "rows", sha256)) for sha256 in parts)
            if parts and kind is METER:
                warehouse.execute(
                    f"create view inputs.meter as from read_parquet([{paths}], hive_partitioning = false)"
                )
                days = ", ".join(
                    literal(days_of(home, warehouse, part, local_copy(home, "rows", part))) for part in parts
                )
                warehouse.execute(
                    f"create view inputs.meter_days as from read_parquet([{days}], hive_partitioning = false)"
                )
                continue
            _create(warehouse, kind.name, stored_schema(kind).empty_table())
            if parts:
                # By name, so that rows stored before a kind gained a column still load.
                stored = f"read_parquet([{paths}], union_by_name = true, hive_partitioning = false)"
                warehouse.execute(f"insert into inputs.{kind.name} by name from {stored}")
        warehouse.execute(f"create view if not exists inputs.meter_days as {QUERY.format(rows='inputs.meter')}")


def _create(warehouse: Connection, name: str, table: pa.Table) -> None:
    warehouse.from_arrow(table).create(f"inputs.{name}")


def _files(ledger: Ledger) -> pa.Table:
    files = [
        {
            **asdict(version.entry),
            "file_no": version.file_no,
            "rows_set_aside": sum(version.entry.rows_set_aside.values()),
            "feeds_ucap": version.entry.kind in KINDS and KINDS[version.entry.kind].feeds_ucap,
            "arrived_at": version.arrived_at,
            "replaced_at": version.replaced_at,
        }
        for version in ledger.versions
    ]
    return pa.Table.from_pylist(files, _FILES)


def _decisions(ledger: Ledger) -> pa.Table:
    decisions = [
        {
            **asdict(decision),
            "decision_no": number,
            "decided_by": decision.by,
            "submitted_at": decision.decided_at and datetime.fromisoformat(decision.decided_at),
            "arrived_at": at,
        }
        for number, (at, decision) in enumerate(ledger.decisions, start=1)
    ]
    return pa.Table.from_pylist(decisions, _DECISIONS)
