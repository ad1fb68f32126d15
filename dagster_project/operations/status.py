"""Where things stand, as plain data."""

import shlex
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from dagster_project.core import times
from dagster_project.core.errors import DamagedStore
from dagster_project.gate.checks import all_checks
from dagster_project.intake.inbox.arrivals import pending
from dagster_project.intake.inbox.editions import DECISIONS, is_locked_out
from dagster_project.intake.inbox.scan import list_inbox
from dagster_project.operations import checklist
from dagster_project.operations.cautions import out_of_date, what_failed
from dagster_project.operations.heartbeat import last_tick
from dagster_project.operations.site_messages import progress, site_messages
from dagster_project.operations.todo_entries import TODO_WORKBOOK
from dagster_project.operations.todo_workbook import is_behind
from dagster_project.operations.undelivered import undelivered_alerts
from dagster_project.publishing.calls import open_calls
from dagster_project.store.home import Home
from dagster_project.store.ledger import FileVersion, Ledger
from dagster_project.store.publications import Publications
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import find_build
from dagster_project.warehouse.sql import Connection, Row, rows
from dagster_project.warehouse.todo import todo_items

_DUE_SHOWN = 6


def active_holds(connection: Connection) -> list[Row]:
    """One row for each hold on months that are due, the latest first; then one for each on drafts."""
    return rows(
        connection,
        """
        select finding_id, code, subject, observed, "limit", detail, what_to_do, is_waivable, aggregation_id,
            min(month) as first_month, max(month) as last_month, aggregation_id is not null and not is_due as is_draft
        from holds left join (select month, is_due, is_draft as is_ahead from auction_months) using (month)
        where aggregation_id is null or is_due or (is_ahead and month >= coalesce(first_month(), ''))
        group by all order by is_draft, last_month desc nulls first, code, subject""",
    )


def describe_refusal(version: FileVersion) -> str:
    entry = version.entry
    if entry.status == "loaded":
        count = entry.rows_set_aside.get("refused", 0)
        more = f" It is the first of {count:,} refused rows in `ucap export refused_rows`." if count > 1 else ""
        return f"{entry.problem}{more} The file's good rows are in use."
    if entry.kind in ("", DECISIONS) or entry.waiver_id or is_locked_out(entry):  # Each says its own remedy.
        return entry.problem or ""
    earlier = " It loaded when it was first read." * version.was_loaded
    return (
        f"{entry.problem}{earlier} Deleting the file changes nothing. Correct it, or stop using every version of it:"
        f"\n  ucap withdraw {shlex.quote(entry.name)} --by NAME --reason TEXT"
    )


def missing_data(build: Build, connection: Connection) -> list[Row] | None:
    """What each open deadline still lacks, or None if that is unknown."""
    if build.lacks("readiness_quality"):
        return None
    remedies = {check.code: check.what_to_do for check in all_checks()}
    return [row | {"what_to_do": remedies[row["code"]]} for row in rows(connection, "from readiness_quality")]


def status_of(home: Home) -> dict[str, Any]:
    """`is_clear` only if the list is current, and nothing is refused, blank, held, overdue or to be restated."""
    build, latest = find_build(home), {version.month: version for version in Publications(home).versions}
    status: dict[str, Any] = {
        "home": home.url,
        "as_of": None,
        "failed": what_failed(home, build),
        "calls": [],
        "due_next": [],
        "held": [],
        "refused": [{"file": v.entry.name, "problem": describe_refusal(v)} for v in Ledger(home).faulty()],
        "waiting_files": pending(home),
        "published": [
            {
                "month": month,
                "version": version.number,
                "offer_mw": version.manifest["offer_mw"],
                "held": version.manifest["gate"]["held"],
                "folder": version.folder,
            }
            for month, version in sorted(latest.items(), reverse=True)
        ],
        "todo": None,
    }
    if build:
        status |= _from_build(home, build)
    else:
        status["checklist"] = checklist.before_a_run(list_inbox(home), times.local_day(times.now()))
    status["cautions"] = out_of_date(home, build, status["waiting_files"], status["due_next"])
    if status["todo"] is not None and not any(item["section"] == "offer" for item in status["todo"]):
        status["cautions"].append("No month is open for an offer. Check first_month in ucap.toml.")
    status["cautions"] += undelivered_alerts(home)
    tick = last_tick(home)
    status["service"] = tick and {"last_tick": tick.at, "was_stopped": tick.was_stopped, "says": str(tick)}
    if tick and tick.is_overdue:
        status["cautions"].append("The service is not running, so nothing is published by itself. Start `ucap ui`.")
    if build and is_behind(home, build):
        status["cautions"].append(f"{TODO_WORKBOOK} is from an earlier run. If it is open, close it and run again.")
    status["is_clear"] = status["todo"] is not None and not (
        status["failed"]
        or status["cautions"]
        or status["refused"]
        or any(item["duty_state"] == "overdue" for item in status["todo"])
        or any(item["is_blocking"] or item["section"] == "restate" for item in status["todo"] if is_live(item))
    )
    return status


def to_restate(status: Mapping[str, Any]) -> set[str]:
    """The months whose latest version is no longer right."""
    return {item["month"] for item in status["todo"] or () if item["section"] == "restate"}


def is_live(item: Row) -> bool:
    return bool(item["section"] != "history")


def call_lines(status: Mapping[str, Any]) -> list[str]:
    lines = []
    for call in status["calls"]:
        lines += ["", call["headline"], *(f"  {line}" for line in call["hours"])]
        for reply in call["replies"]:
            lines.append(f"  {reply['when']}:")
            lines += [f"    {whose}: {'; '.join(zones)}" for whose, zones in reply["kw"].items()]
        event = shlex.quote(call["event_id"])
        lines += [f"  {call['told']}", f"  Each site's message: ucap notify {event}"]
        if call["has_sheet"]:
            lines.append(f"  Whom to phone: ucap call-sheet {event} --output call_sheet.html")
    return lines


def _calls(home: Home, build: Build, connection: Connection) -> list[Row]:
    if build.lacks("open_calls") or not (calls := open_calls(connection)):
        return []
    try:
        messages = site_messages(home, connection)
    except DamagedStore as error:  # The reply is still needed.
        return [asdict(call) | {"told": f"Who has been told is unknown: {error}"} for call in calls]
    return [
        asdict(call) | {"told": progress([each for each in messages if each.call["event_id"] == call.event_id])}
        for call in calls
    ]


def _from_build(home: Home, build: Build) -> dict[str, Any]:
    with build.connect() as connection:
        items = todo_items(build, connection)
        return {
            "as_of": build.as_of,
            "calls": _calls(home, build, connection),
            "due_next": rows(
                connection, f"from calendar where closes_at >= as_of() order by closes_at limit {_DUE_SHOWN}"
            ),
            "held": active_holds(connection),
            "todo": items,
            "checklist": items and checklist.after_a_run(connection, items, times.local_day(build.as_of)),
        }
