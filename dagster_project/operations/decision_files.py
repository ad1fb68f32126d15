"""Applying the filled-in to-do lists of inbox/decisions/."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from dagster_project.core import times
from dagster_project.core.errors import UsageError
from dagster_project.core.progress import log_progress
from dagster_project.gate.gating import run_gate
from dagster_project.intake.inbox.editions import awaiting_application
from dagster_project.intake.refusal import Fault, Refusal
from dagster_project.operations import decisions, duties
from dagster_project.operations.todo_entries import FROM_THE_LIST, FilledRow, filled_rows
from dagster_project.publishing.after_gate import complete_build
from dagster_project.store.home import Home
from dagster_project.store.ledger import Decision, FileEntry, Ledger
from dagster_project.store.objects import checked_copy
from dagster_project.store.publications import Publications
from dagster_project.warehouse.building import finish, make_build
from dagster_project.warehouse.pointers import find_build

_ACTIONS = ("approve", "deny", "waive", "withdraw", "restate", "sent", "missed")
# A refusal's `seen` has the findings that can be waived, if any, and then the file's number and hash.
_FINDINGS_AND_FILE = re.compile(r"((?:f[0-9a-f]{10} ?)*)(?:file:(\d+):([0-9a-f]{64}))?")
_FAULTS_SHOWN = 10


def apply_decision_files(home: Home, as_of: datetime) -> None:
    """Rows are checked against the last build. With none, one is made, lest a run publish without them."""
    if (waiting := awaiting_application(Ledger(home))) and not find_build(home):
        run_gate(build := make_build(home, as_of), Publications(home).versions)
        finish(complete_build(home, build))
    for version in waiting:
        entry = _applied(home, version.entry, min(as_of, times.now()))
        decisions.append(home, as_of, files=[replace(entry, rereads=version.file_no)])


def _applied(home: Home, entry: FileEntry, at: datetime) -> FileEntry:
    """A file with a bad row stays refused, so that it is reported until it is corrected or taken out."""
    name, faults = f"inbox/{entry.name}", list[Fault]()
    try:
        with checked_copy(home, "files", entry.sha256) as copy:
            filled = filled_rows(copy)
    except Refusal as refusal:
        return replace(entry, problem=refusal.naming(name))
    for row in filled:
        try:
            _refuse_contradiction(row, filled)
            for decision in _apply(home, row, at):
                log_progress(f"Recorded from {name}: {decision.action} {decision.subject}, by {decision.by}")
        except Refusal as refusal:
            faults.append(refusal.fault)
    if not filled:
        remedy = "Fill in decision, by and reason and save it again, or take it out of the inbox"
        return replace(entry, problem=Fault(f"no row has a decision. {remedy}").naming(name))
    if not faults:
        return replace(entry, status="loaded", problem=None, rows_read=len(filled), rows_loaded=len(filled))
    said = [faults[0].naming(name), *map(str, faults[1:_FAULTS_SHOWN])]
    said += [f"{len(faults) - _FAULTS_SHOWN:,} more rows are bad."] if len(faults) > _FAULTS_SHOWN else []
    said += ["The file's other decisions are recorded."] if len(faults) < len(filled) else []
    return replace(entry, problem=" ".join(said))


def _refuse_contradiction(row: FilledRow, filled: Sequence[FilledRow]) -> None:
    opposite = {"approve": "deny", "deny": "approve", "sent": "missed", "missed": "sent"}.get(row.cells["decision"])
    for other in (other for other in filled if other.cells["decision"] == opposite):
        if all(other.cells[name] == row.cells[name] for name in ("resource_id", "month", "seen")):
            raise row.fault("decision", f"contradicts line {other.line}. Keep one of the two")


def _apply(home: Home, row: FilledRow, at: datetime) -> list[Decision]:
    """What the ledger has already is passed over, so a list can be saved again with more rows filled in."""
    action, by, reason, month, seen = (row.cells[name] for name in ("decision", "by", "reason", "month", "seen"))
    if action not in _ACTIONS:
        raise row.fault("decision", f"is not a decision. Choose {', '.join(_ACTIONS)}, or clear the row")
    for name, remedy in (("by", "Give the name of who decided"), ("reason", "Say why, for the auditors")):
        if not row.cells[name] and (name, action) != ("reason", "sent"):
            raise row.fault(name, f"is blank. {remedy}")
    if not seen:
        raise row.fault("decision", "does not apply: this item takes no decision. Follow what_to_do, and clear the row")
    if seen.startswith("duty:"):
        return _settled(home, row, at)
    findings, file_no, sha256 = found.groups() if (found := _FINDINGS_AND_FILE.fullmatch(seen)) else ("", "", "")
    takes = ["waive"] * bool(findings) + ["withdraw"] * bool(file_no)
    takes = takes or (["restate"] if re.fullmatch("[0-9a-f]{64}", seen) else ["approve", "deny"])
    if action not in takes:
        raise row.fault("decision", f"does not apply to this item. Choose {' or '.join(takes)}")
    if not found and not re.fullmatch(r"\d{4}-\d\d", month):
        raise row.fault("month", f"has been changed. {FROM_THE_LIST}")
    subject = month if action == "restate" else row.cells["resource_id"]
    made = [decision for _, decision in Ledger(home).decisions]
    try:
        if action == "withdraw":
            return _withdrawn(home, row, int(file_no), sha256, at)
        if action == "waive":
            waived = {decision.subject for decision in made if decision.action == "waive"}
            return [decisions.waive(home, one, by, reason, at) for one in findings.split() if one not in waived]
        same = [d for d in made if (d.subject, d.month, d.seen) == (subject, month, seen)]
        if any(decision.action == action for decision in same):
            return []
        if action == "restate":
            return [decisions.restate(home, month, by, reason, seen, at)]
        if same:
            raise UsageError(
                f"{same[-1].by} has decided otherwise since this list was made. `ucap {action}` overrules that."
            )
        ruling: decisions.Ruling = "approve" if action == "approve" else "deny"
        return [decisions.rule_on_enrollment(home, ruling, subject, month, by, reason, _decided_at(row), seen, at)]
    except decisions.TooLate as error:
        remedy = "If NYISO decided before then, say when here; else decide on the next run's list"
        raise row.fault("decided_at", f"{error.closed} {remedy}", with_value=False) from None
    except decisions.NotAsSeen as error:
        raise row.fault("decision", f"{error} {FROM_THE_LIST}, and clear this one", with_value=False) from None
    except UsageError as error:
        raise row.fault("decision", str(error), with_value=False) from None


def _settled(home: Home, row: FilledRow, at: datetime) -> list[Decision]:
    action, by, reason, seen = (row.cells[name] for name in ("decision", "by", "reason", "seen"))
    if action not in duties.SETTLED:
        raise row.fault("decision", "does not apply to this item. Choose sent or missed")
    outcome: duties.Outcome = "sent" if action == "sent" else "missed"
    receipt, sent_at = (row.cells.get("receipt") or None, _decided_at(row)) if outcome == "sent" else (None, None)
    said = (outcome, by, receipt, sent_at.isoformat() if sent_at else None)
    same = [decision for _, decision in Ledger(home).decisions if decision.seen == seen]
    if said in [(d.action, d.by, d.receipt, d.decided_at) for d in same]:
        return []
    try:
        if same and same[-1].action != outcome:
            raise UsageError(f"{same[-1].by} has recorded it as {same[-1].action}. `ucap {outcome}` overrules that.")
        # A row with less in it must not wipe out the receipt or the time that someone has given since.
        if same and not (receipt or sent_at):
            return []
        return [duties.record_outcome(home, duties.duty_as_seen(home, seen), outcome, by, reason, receipt, sent_at, at)]
    except duties.WrongTime as error:
        raise row.fault("decided_at", str(error), with_value=False) from None
    except decisions.NotAsSeen as error:
        raise row.fault("decision", f"{error} {FROM_THE_LIST}, and clear this one", with_value=False) from None
    except UsageError as error:
        raise row.fault("decision", str(error), with_value=False) from None


def _withdrawn(home: Home, row: FilledRow, file_no: int, sha256: str, at: datetime) -> list[Decision]:
    version = next((v for v in Ledger(home).versions if (v.file_no, v.entry.sha256) == (file_no, sha256)), None)
    if version is None:
        raise row.fault("seen", f"has been changed. {FROM_THE_LIST}")
    if version.is_withdrawn:
        return []
    return [decisions.withdraw(home, version.entry.name, row.cells["by"], row.cells["reason"], sha256, at)]


def _decided_at(row: FilledRow) -> datetime | None:
    try:
        return times.parse_time(text) if (text := row.cells.get("decided_at")) else None
    except ValueError:
        raise row.fault("decided_at", "is not a time. Write it like 2021-08-27 13:00, or leave it blank") from None
