"""One row for each key."""

from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa

from dagster_project.core.times import format_time
from dagster_project.domain.kinds.exported import MADE_UP
from dagster_project.domain.kinds.schema import Kind, Row
from dagster_project.intake.arrays import group_numbers, run_starts
from dagster_project.intake.parsing.labels import labels_of
from dagster_project.intake.refusal import Fault, place
from dagster_project.intake.tally import DUPLICATE, REFUSED, Tally

_SAME_NOTICE_WITHIN = timedelta(minutes=1)


def without_duplicates(rows: pa.Table, kind: Kind, tally: Tally) -> pa.Table:
    """Keeps the first of rows that are the same. Rows that share only their key are all refused."""
    numbers = group_numbers(rows, kind.key)
    order = np.argsort(numbers, kind="stable")
    is_first = run_starts(numbers[order])
    if is_first.all():
        return rows
    values = [column.name for column in kind.columns if not column.is_key]
    firsts, value_numbers = order[is_first][np.cumsum(is_first) - 1], group_numbers(rows, values)
    differs = value_numbers[order] != value_numbers[firsts]
    rivals = dict(zip(firsts[differs].tolist(), order[differs].tolist(), strict=True))
    is_refused = np.isin(firsts, list(rivals))
    for row, head, is_other in zip(*(each[is_refused].tolist() for each in (order, firsts, differs)), strict=True):
        one, other = rows.take([row, head if is_other else rivals[head]]).to_pylist()
        tally.fault(_conflict(one, other, kind.key, values))
    tally.set_aside(REFUSED, is_refused.sum())
    tally.set_aside(DUPLICATE, (~is_first & ~is_refused).sum())
    return rows.take(np.sort(order[is_first & ~is_refused]))


def _conflict(row: Row, other: Row, key: Sequence[str], values: Sequence[str]) -> Fault:
    name = next(name for name in values if row[name] != other[name])
    subject = ", ".join(f"{part} {shown(row[part])}" for part in key if row[part] not in (None, False))
    problem = f"differs from {shown(other[name]) or 'a blank'} on {place(other['sheet'], other['line'])}, for {subject}"
    return Fault(
        f"{problem}. Keep one of the two rows", row["sheet"], row["line"], name, shown(row[name]), None, labels_of(row)
    )


def with_programs_merged(rows: pa.Table) -> pa.Table:
    """NYISO gives the SCR and the EDRP side of one call, or of one notice, a row each."""
    records, merged, by_call = rows.to_pylist(), list[Row](), dict[str, Row]()
    for row in sorted(records, key=lambda row: row.get("sent_at") or 0):
        call = repr([value for name, value in row.items() if name not in ("programs", "sent_at", "sheet", "line")])
        twin = by_call.get(call) if row["event_id"].startswith(MADE_UP) and row["programs"] else None
        is_soon = twin and ("sent_at" not in row or row["sent_at"] - twin["sent_at"] <= _SAME_NOTICE_WITHIN)
        if twin and twin["programs"] and is_soon:
            twin["programs"] = sorted({*twin["programs"], *row["programs"]})
        else:
            merged.append(row)
            by_call[call] = row
    # Calls that begin in the same hour need an ID each.
    seen = set()
    for row in sorted(merged, key=lambda row: (row["zones"] or [], row["programs"] or [])):
        if "sent_at" not in row and row["event_id"] in seen and row["event_id"].startswith(MADE_UP):
            row["event_id"] += f"-{''.join(row['zones'] + (row['sub_load_pockets'] or []))}-{'-'.join(row['programs'])}"
        seen.add(row["event_id"])
    return pa.Table.from_pylist(sorted(merged, key=lambda row: (row["sheet"], row["line"])), rows.schema)


def shown(value: object) -> str:
    if isinstance(value, datetime):
        return format_time(value)
    if isinstance(value, list):
        return " ".join(value)
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)
