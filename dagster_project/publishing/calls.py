"""The calls that are not over, in words, and the call sheet as a page and a workbook."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from dagster_project.core.times import format_time, local_day
from dagster_project.warehouse.sql import Connection, Row, rows

KIND_NAMES = {"event": "event", "tdrp": "TDRP call", "test_1": "first test", "test_2": "second test"}
_STATES = {"advised": "advised, not yet activated", "called": "activated", "cancelled": "cancelled"}


@dataclass(frozen=True)
class Reply:
    """`when` says by when NYISO awaits it. `kw` has, for each RIP and program, the text of each zone's kW."""

    when: str
    is_owed: bool
    kw: dict[str, list[str]]


@dataclass(frozen=True)
class OpenCall:
    event_id: str
    headline: str
    hours: list[str]
    replies: list[Reply]
    has_sheet: bool


def kw_text(kw: float) -> str:
    return f"{kw:,.1f}".removesuffix(".0") + " kW"


def span_text(start: datetime, end: datetime) -> str:
    is_one_day = local_day(start) == local_day(end)
    return f"{format_time(start)} to {format_time(end)[11:] if is_one_day else format_time(end)}"


def open_calls(connection: Connection, rip: str | None = None, event_id: str | None = None) -> list[OpenCall]:
    by_event = defaultdict(list)
    query = "from open_calls where coalesce(rip = ?, true) and coalesce(event_id = ?, true)"
    for area in rows(connection, query, [rip, event_id]):
        by_event[area["event_id"]].append(area)
    [(as_of,)] = connection.execute("select as_of()").fetchall()
    calls = []
    for name, areas in by_event.items():
        states = dict.fromkeys(_state(area, as_of) for area in areas)
        headline = f"NYISO's {KIND_NAMES[areas[0]['kind']]} {name}: {' or '.join(states)}"
        headline += ", by zone" * (len(states) > 1)
        has_sheet = any(area["resources"] for area in areas)
        calls.append(OpenCall(name, headline, _hours(areas, as_of, len(states) > 1), _replies(areas, as_of), has_sheet))
    return calls


def _state(area: Row, as_of: datetime) -> str:
    return "ended" if area["state"] == "called" and area["ends_at"] <= as_of else _STATES[area["state"]]


def _place(area: Row) -> str:
    return " ".join(filter(None, [area["zone"], area["sub_load_pocket"]]))


def _hours(areas: Sequence[Row], as_of: datetime, names_state: bool) -> list[str]:
    """A line for each group of zones in which the hours are the same."""
    mandatory: dict[tuple[str, str], str] = {}
    for area in areas:
        if area["mandatory_from"]:
            mandatory[_place(area), area["program"]] = span_text(area["mandatory_from"], area["mandatory_until"])
    places: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for area in areas:
        if area["state"] == "cancelled":
            words = "cancelled."
        else:
            span, required = (
                span_text(area["starts_at"], area["ends_at"]),
                mandatory.get((_place(area), area["program"])),
            )
            duty = "Voluntary" if not required else "Mandatory" if required == span else f"Mandatory from {required}"
            duty += ", if activated in time" * bool(required and area["state"] == "advised")
            words = f"{span}{f', {_state(area, as_of)}' * names_state}. {duty}."
        places[area["program"], words][_place(area)] = None
    return [
        f"{program} in {'zones' if len(names) > 1 else 'zone'} {', '.join(sorted(names))}: {words}"
        for (program, words), names in places.items()
    ]


def _replies(areas: Sequence[Row], as_of: datetime) -> list[Reply]:
    replies: dict[str, Reply] = {}
    for area in areas:
        if area["reply_by"] is None:
            when = "To expect"
        elif area["is_reply_missed"]:
            when = f"The reply that was due at {format_time(area['reply_by'])} is recorded as missed. Now expected"
        elif area["replied_at"]:
            when = f"Replied to NYISO at {format_time(area['replied_at'])}. Now expected"
        elif area["reply_by"] < as_of:
            when = f"The reply to NYISO was due at {format_time(area['reply_by'])}, and is not recorded"
        else:
            when = f"Reply to NYISO by {format_time(area['reply_by'])}"
        is_owed = bool(area["reply_by"]) and not (area["replied_at"] or area["is_reply_missed"])
        reply = replies.setdefault(when, Reply(when, is_owed, {}))
        is_known = area["expected_kw"] is not None
        kw = kw_text(area["expected_kw"]) if is_known else f"unknown ({kw_text(area['known_kw'])} from the known sites)"
        reply.kw.setdefault(f"{area['rip']}, {area['program']}", []).append(f"zone {_place(area)} {kw}")
    return [*replies.values()]


def call_sheet_page(connection: Connection, event_ids: Sequence[str], rip: str | None = None) -> bytes:
    from dagster_project.publishing.pages import render

    sheets = []
    for event_id in event_ids:
        query = "from call_sheet where event_id = ? and coalesce(rip = ?, true) order by call_order"
        if sites := rows(connection, query, [event_id, rip]):
            spans = {span_text(site["starts_at"], site["ends_at"]) for site in sites}
            call = next(iter(open_calls(connection, rip, event_id)), None)
            sheets.append({"event_id": event_id, "call": call, "sites": sites, "spans": sorted(spans)})
    [(as_of,)] = connection.execute("select as_of()").fetchall()
    return render("call_sheet.html", sheets=sheets, as_of=as_of, span=span_text)
