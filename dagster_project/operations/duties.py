"""Recording that a duty was sent or missed. The last build shows it at once, and the next run applies it to figures."""

from datetime import datetime
from typing import Literal

from dagster_project.core import times
from dagster_project.core.errors import UsageError
from dagster_project.core.names import some_of
from dagster_project.core.project import seed_rows
from dagster_project.operations import decisions
from dagster_project.publishing.filings.records import note_records
from dagster_project.store.home import Home
from dagster_project.store.ledger import Decision
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import Row, rows

Outcome = Literal["sent", "missed"]
KINDS = [row["kind"] for row in seed_rows("operations/duty_kinds")]
SETTLED = ("sent", "missed")
_NAMED = 8


class WrongTime(UsageError):
    pass


def find_duty(home: Home, kind: str, subject: str, rip: str | None) -> Row:
    """A notice or a change can be named by its event or site alone, if that leaves no doubt."""
    own = [duty for duty in _duties(home) if duty["kind"] == kind]
    found = [duty for duty in own if duty["subject"] == subject]
    if not found and (kind == "reply" or "change" in kind):
        begun = [duty for duty in own if duty["subject"].startswith(f"{subject} ") and rip in (None, duty["rip"])]
        found = [duty for duty in begun if duty["state"] not in SETTLED] or begun
    if not found:
        waiting = _some([duty["subject"] for duty in own if duty["state"] not in SETTLED])
        raise UsageError(
            f"The last run has no {kind} duty for {subject!r}. Those not settled are: {waiting or 'none'}. "
            "`ucap export duties` lists them all. A deadline before the home began to keep duties is not one."
        )
    if len({duty["subject"] for duty in found}) > 1:
        subjects = _some([f'"{duty["subject"]}"' for duty in found])
        raise UsageError(f"{subject!r} has several {kind} duties. Name one of {subjects}.")
    rips = ", ".join(duty["rip"] for duty in found)
    if rip is None and len(found) > 1:
        raise UsageError(f"Several RIPs have a {kind} duty for {subject}. Add --rip with one of {rips}.")
    for duty in found:
        if rip in (None, duty["rip"]):
            return duty
    raise UsageError(f"{rip!r} has no {kind} duty for {subject}. Give --rip one of {rips}.")


def duty_as_seen(home: Home, seen: str) -> Row:
    """The duty of a row of the to-do list."""
    for duty in _duties(home):
        if duty["seen"] == seen:
            return duty
    raise decisions.NotAsSeen("This duty has changed since the list was made, or is no longer owed.")


def record_outcome(
    home: Home,
    duty: Row,
    outcome: Outcome,
    by: str,
    reason: str = "",
    receipt: str | None = None,
    sent_at: datetime | None = None,
    at: datetime | None = None,
) -> Decision:
    """`at` is the time of the run that takes in a to-do list."""
    now = at or times.now()
    if not by.strip():
        raise UsageError("Give the name of who is recording this in --by.")
    if sent_at and sent_at > now:
        raise WrongTime(f"{times.format_time(sent_at)} is in the future. Record a duty once it has been sent.")
    if outcome == "missed" and not reason.strip():
        raise UsageError("Say in --reason why it was missed. It is kept for auditors.")
    if outcome == "missed" and now <= duty["due_at"]:
        due = times.format_time(duty["due_at"])
        raise UsageError(f"It is not due until {due}, so it has not been missed, and can still be sent.")
    decision = Decision(
        outcome,
        duty["subject"],
        by,
        reason,
        duty["seen"],
        decided_at=sent_at.isoformat() if sent_at else None,
        duty=duty["kind"],
        rip=duty["rip"],
        receipt=receipt or None,
    )
    decisions.append(home, now, decisions=[decision])
    note_records(home, require_build(home))
    return decision


def _duties(home: Home) -> list[Row]:
    build = require_build(home)
    build.require("duties")
    with build.connect() as connection:
        return rows(connection, "from duties order by due_at, kind, subject, rip")


def _some(names: list[str]) -> str:
    return some_of([*dict.fromkeys(names)], _NAMED)
