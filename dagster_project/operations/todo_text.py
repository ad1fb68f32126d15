"""The to-do list as lines of text, for `ucap status`, the end of a run and alerts."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from dagster_project.core.times import format_time, local_day
from dagster_project.operations.checklist import USABLE
from dagster_project.operations.status import is_live
from dagster_project.operations.todo_entries import TODO_WORKBOOK
from dagster_project.warehouse.readable import aligned
from dagster_project.warehouse.sql import Row
from dagster_project.warehouse.todo import ACL_EXPOSURE, AUCTIONS, CHARGE_FINAL, DUTY

_OFFERS_SHOWN, _ITEMS_SHOWN, _REQUESTS_SHOWN, _REFUSALS_SHOWN = 3, 8, 3, 10
_DUTIES_SHOWN = 3
_CHARGES = (ACL_EXPOSURE, CHARGE_FINAL)
_REFUSALS = ("file_refused", "row_refused")
_WAYS = {"waive": "To accept it: ", "approve": "If NYISO approves: ", "withdraw": "To stop using the file: "}
_OR_A_TAB = "Or fill in the tab named like the folder in your copy of templates/starter.xlsx, in inbox/workbook/."
_THE_REST = f"`ucap status --all` and {TODO_WORKBOOK} list them"


def describe_item(item: Row) -> str:
    by = "It was due" if item["duty_state"] == "overdue" else "By"
    by = f"{by} {format_time(item['due_at'])}." if item["due_at"] else ""
    command = item["command"] and _WAYS.get((item["decisions"] or "").partition(" ")[0], "") + item["command"]
    remedy = " ".join(filter(None, [by, _at_stake(item), item["what_to_do"]]))
    return "\n  ".join(filter(None, [item["what"], remedy, command]))


def describe_hold(hold: Row) -> str:
    """For a build that has findings and no list."""
    months = " to ".join(dict.fromkeys(filter(None, [hold["first_month"], hold["last_month"]])))
    what = f"aggregation {hold['aggregation_id']}, {months}" if hold["aggregation_id"] else "every month"
    detail = f" {hold['detail'].rstrip('.')}." if hold["detail"] and hold["code"] != "file_refused" else ""
    waiver = f" To accept it: ucap waive {hold['finding_id']} --by NAME --reason TEXT" if hold["is_waivable"] else ""
    return (
        f"Held: {what}. {hold['code']} for {hold['subject']}: {hold['observed']} (expected {hold['limit']}).{detail}\n"
        f"  {hold['what_to_do']}{waiver}"
    )


def todo_lines(status: Mapping[str, Any], in_full: bool = False) -> list[str]:
    """From `status_of`. Unless in full it keeps to about a screen, and counts what it leaves out."""
    refused = [f"Refused: {file['problem']}" for file in status["refused"]]
    if not in_full and len(refused) > _REFUSALS_SHOWN:
        refused[_REFUSALS_SHOWN:] = [
            f"{len(refused) - _REFUSALS_SHOWN:,} more are refused. `ucap status --all` lists them."
        ]
    if status["as_of"] is None:
        return [*_checklist(status["checklist"]), *section("To do", refused)]
    if status["todo"] is None:
        why = (
            "a model failed. No reminders are sent until that is fixed" if status["failed"] else "that run made no list"
        )
        holds = [describe_hold(hold) for hold in status["held"]]
        if not in_full and len(holds) > _ITEMS_SHOWN:
            holds[_ITEMS_SHOWN:] = [f"{len(holds) - _ITEMS_SHOWN:,} more holds are in `ucap export findings`."]
        return section("To do", [f"unknown, because {why}.", *refused, *holds])

    def of(*sections: str) -> list[Row]:
        return [item for item in status["todo"] if item["section"] in sections]

    duties = [item for item in of("action") if item["code"] == DUTY]
    # A refusal that holds nothing has been said in full.
    actions = [
        item
        for item in of("restate", "action")
        if item["code"] not in ("other_file_refused", "other_row_refused", DUTY)
    ]
    # One correction can change every month on record, and those that are over must not crowd out what is due.
    over = [item for item in of("restate") if item["month"] < f"{local_day(status['as_of']):%Y-%m}"]
    if in_full or len(over) == 1:
        over = []
    actions = [item for item in actions if item not in over]
    actions = [_without_refusal(item, refused) for item in actions]
    to_do = [*refused, *_items(actions, None if in_full else _ITEMS_SHOWN), *_past_restatements(over)]
    if not to_do and not duties and not of("chase"):
        to_do = ["nothing" if status["is_clear"] else "nothing but what is said above"]
    is_short = any(need["state"] not in USABLE for need in status["checklist"] or ())
    return [
        *section("Offers", _offers(sorted(of("offer"), key=lambda item: item["month"]), in_full)),
        *(_checklist(status["checklist"]) if in_full or is_short or not status["published"] else ()),
        *section("Owed to NYISO", _duties(duties, in_full)),
        *section("To do", to_do),
        *section("Meter data to chase", _requests(of("chase"), in_full)),
        *section("History", _history([item for item in status["todo"] if not is_live(item)], in_full)),
    ]


def section(title: str, entries: Sequence[str]) -> list[str]:
    return ["", title, *(f"  {line}" for entry in entries for line in entry.split("\n"))] if entries else []


def _without_refusal(item: Row, refused: Sequence[str]) -> Row:
    """A refusal has an item for each period that it holds, and its text is printed once, above them."""
    hold, inbox, problem = item["what"].partition(" inbox/")
    if item["code"] in _REFUSALS and inbox and any(f"inbox/{problem}" in line for line in refused):
        place = problem.partition(": ")[0]
        return item | {"what": f"{hold} See above for inbox/{place}."}
    return item


def _at_stake(item: Row) -> str:
    if item["mw"] is None or item["code"] in (*_CHARGES, DUTY, *AUCTIONS):  # which give their own amounts
        return ""
    size = f"{item['mw']:,.1f} MW" if item["mw"] >= 0.1 else f"{item['mw'] * 1000:,.0f} kW"
    return f"At stake: {size}" + (f" and ${max(item['usd'], 1):,.0f} a month." if item["usd"] else ".")


def _checklist(needs: Sequence[Row] | None) -> list[str]:
    table = [
        [n["state"], n["need"], "" if n["state"] == "ok" else f"{n['where_to_get']}: {n['folder']}"]
        for n in needs or ()
    ]
    hint = [_OR_A_TAB] if any(n["state"] != "ok" for n in needs or ()) else []
    return section("What the next offers need", [*aligned(table), *hint] if table else [])


def _offers(offers: Sequence[Row], in_full: bool) -> list[str]:
    shown = len(offers) if in_full or len(offers) == _OFFERS_SHOWN + 1 else _OFFERS_SHOWN
    lines = [
        f"{offer['month']}  {offer['what']}" + (f" {offer['what_to_do']}" if offer["what_to_do"] else "")
        for offer in offers[:shown]
    ]
    if later := offers[shown:]:
        blocked = [offer["month"] for offer in later if offer["is_blocking"]]
        sizes = sorted(offer["mw"] or 0 for offer in later if not offer["is_blocking"])
        span = " to ".join(dict.fromkeys(f"{mw:,.1f}" for mw in sizes[:1] + sizes[-1:]))
        said = [f"Drafts of {span} MW." if sizes else "", f"Blank or held: {', '.join(blocked)}." if blocked else ""]
        lines.append(f"{later[0]['month']} to {later[-1]['month']}  {' '.join(filter(None, said))}")
    return lines


def _items(items: Sequence[Row], most: int | None) -> list[str]:
    """What holds an offer or must be restated is the last to be left out, and charges the last but one."""
    kept = sorted(items, key=lambda i: (not (i["is_blocking"] or i["section"] == "restate"), i["code"] not in _CHARGES))
    kept = kept[:most]
    lines = [describe_item(item) for item in sorted(kept, key=lambda item: item["position"])]
    if left := len(items) - len(kept):
        holds = sum(item["is_blocking"] for item in items) - sum(item["is_blocking"] for item in kept)
        lines.append(f"{left:,} more{f', of which {holds:,} hold an offer' if holds else ''}. {_THE_REST}.")
    return lines


def _duties(duties: Sequence[Row], in_full: bool) -> list[str]:
    """Those that can still be sent come first, so that a backlog of overdue ones cannot hide today's."""
    overdue = [duty for duty in duties if duty["duty_state"] == "overdue"]
    coming = [duty for duty in duties if duty["duty_state"] != "overdue"]
    lines: list[str] = []
    for some, words in ((coming, "more to send"), (overdue, "more overdue")):
        shown = some if in_full else some[:_DUTIES_SHOWN]
        lines += map(describe_item, shown)
        if left := some[len(shown) :]:
            lines.append(f"{len(left):,} {words}, from {format_time(left[0]['due_at'])}. {_THE_REST}.")
    return lines


def _past_restatements(items: Sequence[Row]) -> list[str]:
    if not (months := sorted(item["month"] for item in items)):
        return []
    return [
        f"The published offers of {len(months):,} past months, from {months[0]} to {months[-1]}, are no longer right."
        f"\n  {_THE_REST}, each with both figures, to restate."
    ]


def _requests(requests: Sequence[Row], in_full: bool) -> list[str]:
    if in_full:
        by_account = sorted(requests, key=lambda item: (item["transmission_owner"] or "", item["account_number"] or ""))
        return [f"{describe_item(item)}\n  Hours: {item['hours']}" for item in by_account]
    lines = _items(requests, _REQUESTS_SHOWN)
    if len(requests) > _REQUESTS_SHOWN:
        accounts = Counter(owner for owner, _ in {(i["transmission_owner"], i["account_number"]) for i in requests})
        lines.append(
            "Accounts by utility: " + ", ".join(f"{owner} {n:,}" for owner, n in sorted(accounts.items(), key=str))
        )
    return lines


def _history(items: Sequence[Row], in_full: bool) -> list[str]:
    if in_full or not items:
        return [item["what"] + (f"\n  {item['command']}" if item["command"] else "") for item in items]
    holds = [item["what"] for item in items if item["is_blocking"]]
    count = f"{len(items):,} {'item is' if len(items) == 1 else 'items are'} waived or about months that have closed"
    held = f", {len(holds):,} of them holds" if len(holds) > _REQUESTS_SHOWN else ""
    return [*holds[:_REQUESTS_SHOWN], f"{count}{held}. `ucap status --all` lists them."]
