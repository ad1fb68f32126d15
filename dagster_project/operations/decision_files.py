"""Applying the filled-in to-do lists of inbox/decisions/."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from dagster_project.core import times
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.core.progress import log_progress
from dagster_project.intake.formats.containers import read_grids
from dagster_project.intake.formats.grid import Extent, Grid, Line
from dagster_project.intake.inbox.editions import awaiting_application
from dagster_project.intake.refusal import Fault, Refusal
from dagster_project.intake.tally import Tally
from dagster_project.operations import decisions
from dagster_project.operations.todo_workbook import TO_FILL_IN, TODO_WORKBOOK
from dagster_project.store.home import Home
from dagster_project.store.ledger import Decision, FileEntry, Ledger
from dagster_project.store.objects import checked_copy
from dagster_project.warehouse.pointers import find_build

_TITLES = {"decision", "by", "reason", "month", "resource_id", "seen"}
_ACTIONS = {"approve": "resource_id", "deny": "resource_id", "waive": "seen", "restate": "month"}  # with its subject
_FAULTS_SHOWN = 10
_FROM_THE_LIST = f"Decide on its row in the latest {TODO_WORKBOOK}"


@dataclass(frozen=True)
class _Row:
    sheet: str
    line: int
    cells: dict[str, str]

    def fault(self, column: str, problem: str, with_value: bool = True) -> Refusal:
        value = self.cells[column] if with_value else None
        return Refusal(problem, sheet=self.sheet, line=self.line, column=column, value=value)


def apply_decision_files(home: Home, as_of: datetime) -> None:
    """Rows are checked against the last build, so with none on this machine the files wait for the next run."""
    for version in awaiting_application(Ledger(home)) if find_build(home) else ():
        entry = _applied(home, version.entry, min(as_of, times.now()))
        decisions.append(home, as_of, files=[replace(entry, rereads=version.file_no)])


def _applied(home: Home, entry: FileEntry, at: datetime) -> FileEntry:
    """A file with a bad row stays refused, so that it is reported until it is corrected or taken out."""
    name, faults = f"inbox/{entry.name}", list[Fault]()
    try:
        with checked_copy(home, "files", entry.sha256) as copy:
            filled = _filled_rows(copy)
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


def _header(grid: Grid) -> Line | None:
    lines = ((line, [cell.strip().casefold() for cell in cells]) for line, cells in grid.head)
    return next(((line, titles) for line, titles in lines if {*titles} >= _TITLES), None)


def _filled_rows(path: Path) -> list[_Row]:
    filled, has_table = [], False
    try:
        with closing(read_grids(path, _header, Tally())) as grids:
            for grid in grids:
                if header := _header(grid):
                    has_table = True
                    filled += [row for row in _rows(grid, *header) if any(map(row.cells.get, TO_FILL_IN))]
                elif any(cell.strip().casefold() == "decision" for _, cells in grid.head for cell in cells):
                    raise Refusal(f"a column of the to-do list is gone. {_FROM_THE_LIST}", sheet=grid.name)
    except (UcapError, OSError, MemoryError):
        raise
    except Exception as error:  # One strange file must not stop a run.
        raise Refusal(f"the file could not be read ({type(error).__name__}). Save it again as .xlsx") from error
    if not has_table:
        raise Refusal(f"this is not a to-do list. Fill in a copy of {TODO_WORKBOOK}, and keep all its columns")
    return filled


def _rows(grid: Grid, header_line: int, titles: list[str]) -> Iterator[_Row]:
    for block in grid.blocks(Extent(header_line + 1, titles, frozenset())):
        for odd in block.odd_rows:
            raise Refusal(odd.problem, sheet=grid.name, line=odd.line)
        for at, line in enumerate(block.lines):
            cells = {title: texts.at(at) for title, texts in zip(titles, block.texts, strict=False)}
            yield _Row(grid.name, int(line), cells | {"decision": cells["decision"].casefold()})


def _refuse_contradiction(row: _Row, filled: Sequence[_Row]) -> None:
    opposite = {"approve": "deny", "deny": "approve"}.get(row.cells["decision"])
    for other in (other for other in filled if other.cells["decision"] == opposite):
        if all(other.cells[name] == row.cells[name] for name in ("resource_id", "month", "seen")):
            raise row.fault("decision", f"contradicts line {other.line}. Keep one of the two")


def _apply(home: Home, row: _Row, at: datetime) -> list[Decision]:
    """What the ledger has already is passed over, so a list can be saved again with more rows filled in."""
    action, by, reason, month, seen = (row.cells[name] for name in ("decision", "by", "reason", "month", "seen"))
    if action not in _ACTIONS:
        raise row.fault("decision", "is not a decision. Choose approve, deny, waive or restate, or clear the row")
    for name, remedy in (("by", "Give the name of who decided"), ("reason", "Say why, for the auditors")):
        if not row.cells[name]:
            raise row.fault(name, f"is blank. {remedy}")
    if not seen:
        raise row.fault("decision", "does not apply: this item takes no decision. Follow what_to_do, and clear the row")
    takes = "restate" if re.fullmatch("[0-9a-f]{64}", seen) else "approve or deny"
    takes = "waive" if re.fullmatch("f[0-9a-f]{10}( f[0-9a-f]{10})*", seen) else takes
    if action not in takes.split():
        raise row.fault("decision", f"does not apply to this item. Choose {takes}")
    if action != "waive" and not re.fullmatch(r"\d{4}-\d\d", month):
        raise row.fault("month", f"has been changed. {_FROM_THE_LIST}")
    subject = row.cells[_ACTIONS[action]]
    made = [decision for _, decision in Ledger(home).decisions]
    try:
        if action == "waive":
            waived = {decision.subject for decision in made if decision.action == "waive"}
            return [decisions.waive(home, one, by, reason, at) for one in seen.split() if one not in waived]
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
        raise row.fault("decision", f"{error} {_FROM_THE_LIST}, and clear this one", with_value=False) from None
    except UsageError as error:
        raise row.fault("decision", str(error), with_value=False) from None


def _decided_at(row: _Row) -> datetime | None:
    try:
        return times.parse_time(text) if (text := row.cells.get("decided_at")) else None
    except ValueError:
        raise row.fault("decided_at", "is not a time. Write it like 2021-08-27 13:00, or leave it blank") from None
