"""What a failed check says."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache

import pyarrow as pa

from dagster_project.gate.checks import Check, as_text
from dagster_project.warehouse.inputs import FINDING_ID
from dagster_project.warehouse.sql import Connection, Row, column, connect


@dataclass(frozen=True)
class Finding:
    """A hold with no aggregation_id holds every month."""

    code: str
    severity: str
    subject: str
    capability_period: str | None
    month: str | None
    observed: str
    limit: str
    rule: str
    what_to_do: str
    detail: str | None
    aggregation_id: str | None
    finding_id: str
    is_waivable: bool
    waived_by: str | None = None
    waiver_reason: str | None = None

    @property
    def holds(self) -> bool:
        return self.severity == "hold" and self.waived_by is None


def findings_table(findings: Sequence[Finding]) -> pa.Table:
    """With `is_holding`, so that no reader need work out what a hold is."""
    cells = {field.name: [getattr(found, field.name) for found in findings] for field in fields(Finding)}
    cells["is_holding"] = [found.holds for found in findings]
    return pa.table(cells, pa.schema((name, pa.bool_() if name[:3] == "is_" else pa.string()) for name in cells))


def findings_for(check: Check, rows: Sequence[Row]) -> list[Finding]:
    """An id covers what was seen, so a waiver lapses when the value changes.

    What rests on a gap has the gap's id, so that one waiver lifts them all. A gap with no id cannot be waived.
    """
    seen = [(as_text(row[check.observed_column]), check.limit(row)) for row in rows]
    spans = [
        r["_capability_period"] if check.waiver == "period" else r["_month"] or r["_capability_period"] for r in rows
    ]
    texts = [
        [check.code, r["_subject"], span, *both, r["_detail"]] for r, span, both in zip(rows, spans, seen, strict=True)
    ]
    return [_finding(check, row, *both, own_id) for row, both, own_id in zip(rows, seen, _ids(texts), strict=True)]


def _finding(check: Check, row: Row, observed: str, limit: str, own_id: str) -> Finding:
    return Finding(
        code=check.code,
        severity="hold" if check.effect.startswith("hold") else "warning",
        subject=row["_subject"],
        capability_period=row["_capability_period"],
        month=row["_month"],
        observed=observed,
        limit=limit,
        rule=check.rule,
        what_to_do=check.what_to_do,
        detail=row["_detail"],
        aggregation_id=None if check.effect == "hold_all" else row["_aggregation_id"],
        finding_id=row.get("_cause_id") or own_id,
        is_waivable=check.waiver != "never" and row.get("_cause_id", own_id) is not None,
    )


def crash_finding(check: Check, error: Exception) -> Finding:
    return Finding(
        code="check_crashed",
        severity="hold" if check.effect.startswith("hold") else "warning",
        subject=check.code,
        capability_period=None,
        month=None,
        observed=type(error).__name__,
        limit="a result",
        rule="A check that did not run has failed",
        what_to_do="Run again. If it crashes again, report this message as a bug.",
        detail=str(error)[:500],
        aggregation_id=None,
        finding_id=_ids([["check_crashed", check.code]])[0],
        is_waivable=False,
    )


def _ids(texts: Sequence[Sequence[str | None]]) -> list[str]:
    """By the function with which the models find the waivers of their gaps."""
    with _with_function().cursor() as cursor:
        cursor.register("listed", pa.table({"texts": pa.array(texts, pa.list_(pa.string()))}))
        return column(cursor, "select finding_id(texts) from listed")


@cache
def _with_function() -> Connection:
    return connect().execute(FINDING_ID)
