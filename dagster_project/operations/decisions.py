"""Decisions by people. Each is checked against what the last run showed, and kept in the ledger.

One from a to-do list has `seen`, the value that the list showed, and `at`, the time of the run that takes it in.
"""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Literal

from dagster_project.core import times
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.gate.verdict import Verdict
from dagster_project.store.home import Home
from dagster_project.store.ledger import Decision, FileEntry, Ledger
from dagster_project.store.publications import Publications
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import column, rows
from dagster_project.warehouse.todo import CHARGE_FINAL, todo_items

Ruling = Literal["approve", "deny"]
_ATTEMPTS = 10


class NotAsSeen(UsageError):
    """What the decision is about has changed, or is gone."""


class TooLate(UsageError):
    def __init__(self, month: str, closed_at: datetime) -> None:
        self.closed = f"Aggregation management for {month} closed at {times.format_time(closed_at)}."
        remedy = "Name a later --month or, if NYISO decided before then, say when with --decided-at."
        super().__init__(f"{self.closed} {remedy}")


def rule_on_enrollment(
    home: Home,
    action: Ruling,
    resource_id: str,
    month: str | None,
    by: str,
    reason: str,
    decided_at: datetime | None = None,
    seen: str | None = None,
    at: datetime | None = None,
) -> Decision:
    """With no month, the first in which the decision would still count."""
    with require_build(home).connect() as connection:
        waiting = rows(
            connection,
            """
            select month, reasons, management_closes_at, status = 'pending' as is_open,
                coalesce($decided_at::timestamptz <= management_closes_at, $now <= management_closes_at
                    or live_from() is null or management_closes_at < live_from()) as is_in_time
            from enrollment_status join auction_months using (month)
            where resource_id = $id and month = coalesce($month, month) and status != 'rejected' and reasons is not null
                and reasons != 'NYISO gives its status as denied'
            order by is_in_time desc, is_open desc, month""",
            {"id": resource_id, "month": month, "decided_at": decided_at, "now": at or times.now()},
        )
    if not waiting:
        when = f" in {month}" if month else ""
        raise NotAsSeen(f"{resource_id} is not waiting for approval{when}. `ucap export acl` shows each status.")
    first = waiting[0]
    if seen not in (None, first["reasons"]):
        raise NotAsSeen(f"{resource_id} now waits for another reason: {first['reasons']}.")
    if not first["is_in_time"]:
        raise TooLate(first["month"], first["management_closes_at"])
    stated = decided_at.isoformat() if decided_at else None
    return _record(home, Decision(action, resource_id, by, reason, first["reasons"], first["month"], stated), at)


def waive(home: Home, finding_id: str, by: str, reason: str, at: datetime | None = None) -> Decision:
    return _record(home, _waiver(home, finding_id, by, reason), at)


def waive_all(home: Home, finding_ids: Sequence[str], by: str, reason: str) -> list[Decision]:
    """If one cannot be waived, none is."""
    waivers = [_waiver(home, finding_id, by, reason) for finding_id in dict.fromkeys(finding_ids)]
    return [_record(home, waiver) for waiver in waivers]


def _waiver(home: Home, finding_id: str, by: str, reason: str) -> Decision:
    with (build := require_build(home)).connect() as connection:
        matches = rows(connection, "from findings where finding_id = ?", [finding_id])
        items = [] if matches else todo_items(build, connection) or []
    for item in items:
        if item["code"] == CHARGE_FINAL and finding_id in item["finding_ids"]:
            return Decision("waive", finding_id, by, reason, item["what"])
    if not matches:
        raise NotAsSeen(f"The last run has no finding {finding_id!r}. `ucap export findings` lists them.")
    found = min(matches, key=lambda match: match["severity"])
    if not found["is_waivable"]:
        why = "cannot be waived" if found["severity"] == "hold" else "is a warning, and holds nothing"
        raise UsageError(f"{found['code']} {why}. {found['what_to_do']}")
    seen = f"{found['code']} of {found['subject']}: {found['observed']}"
    return Decision("waive", finding_id, by, reason, seen)


def withdraw(
    home: Home, name: str, by: str, reason: str, seen: str | None = None, at: datetime | None = None
) -> Decision:
    latest = (ledger := Ledger(home)).latest
    if name not in latest:
        name = name.replace("\\", "/").removeprefix(f"{home.url}/").removeprefix("inbox/")
    version = latest.get(name)
    if version is None:
        raise UsageError(f"No file {name!r} has been taken in. `ucap export file_quality` lists them.")
    if version.is_withdrawn and not ledger.is_standing(name):
        raise UsageError(f"{name} has been withdrawn already.")
    if seen not in (None, version.entry.sha256):
        raise NotAsSeen(f"{name} has been saved again since this list was made.")
    return _record(home, Decision("withdraw", name, by, reason, version.entry.sha256), at)


_HELD_BY_REFUSAL = """
    select aggregation_id from findings
    where month = ? and severity = 'hold' and waived_by is null and code in ('file_refused', 'row_refused')"""


def restate(
    home: Home, month: str, by: str, reason: str, seen: str | None = None, at: datetime | None = None
) -> Decision:
    verdict, latest = Verdict.of(require_build(home)), Publications(home).latest(month)
    if latest is None:
        raise UsageError(f"{month} has not been published, so there is nothing to restate.")
    if verdict is None or month not in verdict.months:
        raise UsageError(f"The last run has no checked result for {month}. Clear its holds and run again.")
    if verdict.months[month].result_sha256 == latest.manifest["result_sha256"]:
        raise UsageError(f"The last run's result for {month} is the one in {latest.folder}. Nothing has changed.")
    with require_build(home).connect() as connection:
        held = column(connection, _HELD_BY_REFUSAL, [month])
    if dropped := sorted({*held} & {*latest.manifest["gate"]["released"]}):
        raise UsageError(
            f"A refused file or row holds {', '.join(dropped)}, so a new version of {month} would leave that out. "
            "Correct, withdraw or waive it, and run again."
        )
    if seen not in (None, verdict.months[month].result_sha256):
        raise NotAsSeen(f"The result for {month} has changed again since this list was made.")
    return _record(home, Decision("restate", month, by, reason, verdict.months[month].result_sha256, month), at)


def _record(home: Home, decision: Decision, at: datetime | None = None) -> Decision:
    if not decision.by.strip() or not decision.reason.strip():
        raise UsageError("A decision needs a name in --by and a reason in --reason.")
    append(home, at or times.now(), decisions=[decision])
    return decision


def append(home: Home, at: datetime, files: Sequence[FileEntry] = (), decisions: Sequence[Decision] = ()) -> None:
    for _ in range(_ATTEMPTS):
        with suppress(FileExistsError):
            return Ledger(home).append(at, files, decisions=decisions)
    raise UcapError("Other runs keep adding to the ledger. Try again when they have finished.")
