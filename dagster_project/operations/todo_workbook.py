"""The to-do list as a workbook, with columns in which a person decides."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_progress
from dagster_project.core.times import format_time
from dagster_project.operations.todo_entries import TO_FILL_IN, TODO_WORKBOOK, FilledRow, filled_rows
from dagster_project.publishing.generated import sha256_of
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.set_aside import set_aside
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.excel import PROPERTIES, with_parts_edited, workbook_gist, write_text
from dagster_project.warehouse.sql import Row
from dagster_project.warehouse.todo import todo_items

# Each column's width. `code`, `month`, `resource_id` and `seen` say what a decision is about.
_LIST = {
    "due_at": 16,
    "what": 52,
    "what_to_do": 40,
    "mw": 7,
    "usd": 9,
    "decision": 10,
    "by": 12,
    "reason": 24,
    "decided_at": 16,
    "receipt": 16,
    "section": 9,
    "month": 9,
    "aggregation_id": 15,
    "resource_id": 13,
    "resource_name": 22,
    "duty_rip": 14,
    "code": 26,
    "seen": 30,
}
_REQUESTS = {
    "transmission_owner": 20,
    "account_number": 20,
    "resource_id": 13,
    "resource_name": 22,
    "due_at": 16,
    "hours": 70,
    "mw": 7,
    "usd": 9,
}
_ONLY_FOR = {"decided_at": {"approve", "sent"}, "receipt": {"sent"}}
_NUMBERS = {"mw": "#,##0.0##", "usd": "$#,##0"}
_HOW = (
    "To decide, fill in the yellow cells and save a copy in inbox/decisions/. Only that copy decides. "
    "For a duty choose sent, with decided_at for when and DRIS's receipt, or missed, with the reason. "
    "mw and usd are what is at stake in a month, but usd of a charge, exposure or duty is its whole; blank is unknown."
)
_UNKNOWN = {
    "section": "action",
    "what": "The list is unknown, because a model failed.",
    "what_to_do": "See ucap status.",
}
_LINE_POINTS, _MOST_POINTS = 15, 409
_SAME_ITEM = ("seen", "code", "month", "aggregation_id", "resource_id")
_GIST = "gist-goes-here"


def keep_current(home: Home, build: Build) -> bool:
    """Whether the workbook is now this build's. One that is held open is left, and `ucap status` says so."""
    with build.connect() as connection:
        items = todo_items(build, connection)
    made_from = f"{build.folder.name} {sha256_of(repr(items).encode())}"
    try:
        before = _content(home)
        if _stamp(home) == f"{made_from} {sha256_of(before)}":
            return True
        after = _replace(home, before, [_UNKNOWN] if items is None else items, build.as_of)
    except OSError as error:
        log_progress(
            f"{TODO_WORKBOOK} is out of date: {error.strerror or error}. If it is open, close it and run again."
        )
        return False
    if home.is_local:
        with suppress(OSError):  # The inbox may be read-only.
            home.fs.makedirs(home.path("inbox/decisions"), exist_ok=True)
    home.write_local(home.work_dir / "todo_workbook", f"{made_from} {sha256_of(after)}".encode())
    return True


def is_behind(home: Home, build: Build) -> bool:
    return _stamp(home).partition(" ")[0] != build.folder.name and home.exists(TODO_WORKBOOK)


def _stamp(home: Home) -> str:
    with suppress(FileNotFoundError):
        return (home.work_dir / "todo_workbook").read_text(errors="replace")
    return ""


def _content(home: Home) -> bytes:
    with suppress(FileNotFoundError):
        return home.read(TODO_WORKBOOK)
    return b""


def _replace(home: Home, before: bytes, items: Sequence[Row], as_of: datetime) -> bytes:
    """Entries stay with their items. A person may have typed anywhere, so the file that they saved is kept too."""
    entries = _entries(home, before)
    typed = {_item_key(row.cells): row.cells for row in entries if row.cells["seen"]}
    filled = [item | {"typed": typed.pop(_item_key(item), {})} for item in items]
    kept = sum(bool(item["typed"]) for item in filled)
    after = _workbook(filled, as_of)
    is_handed_in = bool(entries) and sha256_of(before) in {each.entry.sha256 for each in Ledger(home).versions}
    if (saved_since := _content(home)) != before:
        return _replace(home, saved_since, items, as_of)
    if before and not is_handed_in and (kept < len(entries) or not _is_as_written(before)):
        log_progress(f"{TODO_WORKBOOK} may have someone's entries, so it is kept as {set_aside(home, TODO_WORKBOOK)}.")
        if gone := len(entries) - kept:
            log_progress(f"Filled-in rows that are only there, as their item is decided, changed or gone: {gone}.")
    home.write(TODO_WORKBOOK, after)
    if kept and not is_handed_in:
        log_progress(f"Filled-in rows in {TODO_WORKBOOK}: {kept}. They count once a copy is saved in inbox/decisions/.")
    return after


def _entries(home: Home, content: bytes) -> list[FilledRow]:
    with home.scratch() as copy, suppress(UcapError):
        copy.write_bytes(content)
        return filled_rows(copy) if content else []
    return []


def _item_key(item: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple((item.get(name) or "").strip() for name in _SAME_ITEM)


def _is_as_written(content: bytes) -> bool:
    """It carries its own hash, so this can be told without the work folder."""
    if not (gist := workbook_gist(content)):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        return PROPERTIES in parts.namelist() and gist.encode() in parts.read(PROPERTIES)


def _workbook(items: Sequence[Row], as_of: datetime) -> bytes:
    import xlsxwriter

    def of(*sections: str) -> list[Row]:
        return [item for item in items if item["section"] in sections]

    content, when = io.BytesIO(), f"As of {format_time(as_of)}."
    requests = sorted(of("chase"), key=lambda item: (item["transmission_owner"] or "", item["account_number"] or ""))
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"comments": _GIST})
        _tab(workbook, "To do", f"{when} {_HOW}", _LIST, of("offer", "restate", "action", "chase"))
        _tab(workbook, "Meter data", f"{when} The readings to ask for. HB is the hour beginning.", _REQUESTS, requests)
        _tab(workbook, "Past", f"{when} What is waived, or about months that have closed.", _LIST, of("history"))
    gist = workbook_gist(content.getvalue()).encode()
    return with_parts_edited(content.getvalue(), PROPERTIES, lambda xml: xml.replace(_GIST.encode(), gist))


def _tab(workbook: Any, title: str, about: str, widths: Mapping[str, int], items: Sequence[Row]) -> None:
    sheet, plain = workbook.add_worksheet(title), {"valign": "top", "text_wrap": True, "num_format": "@"}
    heading = workbook.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
    to_fill_in = workbook.add_format(plain | {"bg_color": "#FFF6CC", "border": 1, "border_color": "#D9D9D9"})
    blocking = workbook.add_format(plain | {"font_color": "#B00020", "num_format": "General"})
    # Excel shows a long text as #### in a cell that is formatted as text.
    forms = {"what": "General", "what_to_do": "General", "hours": "General", **_NUMBERS}
    styles = {
        name: workbook.add_format(plain | {"num_format": forms.get(name, "@"), "text_wrap": name != "seen"})
        for name in widths
    }
    sheet.write_string(0, 0, about)
    for column, (name, width) in enumerate(widths.items()):
        sheet.set_column(column, column, width)
        sheet.write_string(1, column, name, heading)
    sheet.freeze_panes(2, 0)
    sheet.autofilter(1, 0, len(items) + 1, len(widths) - 1)
    for row, item in enumerate(items, start=2):
        choices = (item.get("decisions") or "").split()
        lines = max(
            len(item.get(name) or "") // widths[name] + 1 for name in ("what", "what_to_do", "hours") if name in widths
        )
        sheet.set_row(row, min((lines + (lines > 1)) * _LINE_POINTS, _MOST_POINTS))
        for column, name in enumerate(widths):
            value, style = item.get(name), blocking if name == "what" and item.get("is_blocking") else styles[name]
            if name in TO_FILL_IN and choices:
                style = to_fill_in if name not in _ONLY_FOR or _ONLY_FOR[name] & {*choices} else style
                if text := item["typed"].get(name):
                    write_text(sheet, row, column, text, style)
                else:
                    sheet.write_blank(row, column, None, style)
                if name == "decision":
                    sheet.data_validation(row, column, row, column, {"validate": "list", "source": choices})
            elif name in _NUMBERS and value is not None:
                sheet.write_number(row, column, value, style)
            elif value is not None:  # `write` would take some text for a formula or a link
                write_text(sheet, row, column, format_time(value) if name == "due_at" else value, style)
