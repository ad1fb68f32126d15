"""Any call by NYISO and the to-do list, as the first page shows them."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from dagster_project.core.times import format_time
from dagster_project.publishing.calls import call_sheet_page, open_calls
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.one_rip import OneRip
from dagster_project.warehouse.sql import Connection, Row, column

CALL_SHEET = "call_sheet.html"
_TEXTS = ("what", "what_to_do", "command")
_SHOWN = ("section", "due_at", "month", "aggregation_id", "resource_id", *_TEXTS, "mw", "usd", "is_blocking")
_NAMES = "select distinct unnest([resource_id, aggregation_id]) from enrollment_status where (rip = $1) = $2"


def today(connection: Connection, items: list[Row], rip: OneRip | None) -> dict[str, Any]:
    if rip is not None:
        items = _own(connection, items, rip)
    items = [item | {"due_at": item["due_at"] and format_time(item["due_at"])} for item in items]
    return {"columns": _SHOWN, "rows": [[item[name] for name in _SHOWN] for item in items]}


def calls_today(build: Build, connection: Connection, rip: str | None, folder: Path) -> list[Row]:
    """The calls with which the page opens. Their call sheet is a page of its own, which is written in any case."""
    if build.lacks("open_calls"):
        (folder / CALL_SHEET).write_text("The last run made no call sheet. `ucap status` says why.")
        return []
    calls = open_calls(connection, rip)
    (folder / CALL_SHEET).write_bytes(call_sheet_page(connection, [call.event_id for call in calls], rip))
    return [asdict(call) for call in calls]


def _own(connection: Connection, items: list[Row], rip: OneRip) -> list[Row]:
    """Its duties, and those about one site or aggregation that was only ever its own. None names another's data."""
    own, others = (set(column(connection, _NAMES, [rip.name, is_own])) for is_own in (True, False))
    own -= others | rip.shared
    # A duty names its sites only in its text.
    with_shared = replace(rip, foreign=rip.foreign | rip.shared)
    kept = []
    for item in items:
        subjects = {item["resource_id"], item["aggregation_id"]} - {None}
        is_own = bool(subjects) and subjects <= own
        # A restatement gives the month's total, and a hold on several offers their sum.
        is_shared = item["section"] == "restate" or (item["is_blocking"] and item["aggregation_id"] is None)
        texts = [item[name] or "" for name in _TEXTS]
        if item["duty_rip"] == rip.name:
            is_own = not any(map(with_shared.names_another, texts))
        if is_own and not is_shared and not any(rip.files.search(text) or rip.names_another(text) for text in texts):
            kept.append(item)
    return kept
