"""The to-do list, as the first page shows it."""

import re
from typing import Any

from dagster_project.core.times import format_time
from dagster_project.warehouse.sql import Connection, Row, column

_TEXTS = ("what", "what_to_do", "command")
_SHOWN = ("section", "due_at", "month", "aggregation_id", "resource_id", *_TEXTS, "mw", "usd", "is_blocking")
_NAMES = """
    select distinct name from (
        select unnest([resource_id, aggregation_id, rip, account_number, resource_name]) as name
        from enrollment_status where (rip = $1) = $2)
    where name != ''"""


def today(connection: Connection, items: list[Row], rip: str | None) -> dict[str, Any]:
    if rip is not None:
        items = _own(connection, items, rip)
    items = [item | {"due_at": item["due_at"] and format_time(item["due_at"])} for item in items]
    return {"columns": _SHOWN, "rows": [[item[name] for name in _SHOWN] for item in items]}


def _own(connection: Connection, items: list[Row], rip: str) -> list[Row]:
    """Those about one site or aggregation that was only ever this RIP's, and whose text names nothing of another's."""
    own, others = (set(column(connection, _NAMES, [rip, is_own])) for is_own in (True, False))
    names = "|".join(map(re.escape, others - own)) or "(?!)"
    foreign = re.compile(rf"(?<!\w)(?:{names})(?!\w)")
    kept = []
    for item in items:
        subjects = {item["resource_id"], item["aggregation_id"]} - {None}
        is_own = bool(subjects) and subjects <= own and subjects.isdisjoint(others)
        # A restatement gives the month's total, and a hold on several offers their sum.
        is_shared = item["section"] == "restate" or (item["is_blocking"] and item["aggregation_id"] is None)
        if is_own and not is_shared and not any(foreign.search(item[name] or "") for name in _TEXTS):
            kept.append(item)
    return kept
