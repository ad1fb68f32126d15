"""What a failed check says."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from dagster_project.gate.checks import Check, as_text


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


def finding_for(check: Check, row: dict[str, Any]) -> Finding:
    """The id covers what was seen, so a waiver lapses when the value changes.

    What rests on a gap has the gap's id, so that one waiver lifts them all. A gap with no id cannot be waived.
    """
    observed, limit = as_text(row[check.observed_column]), check.limit(row)
    when = row["_capability_period"] if check.waiver == "period" else row["_month"] or row["_capability_period"]
    own_id = _short_hash(check.code, row["_subject"], when, observed, limit, row["_detail"])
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
        finding_id=_short_hash("check_crashed", check.code),
        is_waivable=False,
    )


def _short_hash(*parts: object) -> str:
    # The letter in front keeps a spreadsheet from reading an id such as 123e456789 as a number.
    return "f" + hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:10]
