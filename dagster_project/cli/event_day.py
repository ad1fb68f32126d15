"""call-sheet and notify."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import HomeOption, app, eprint, print_rows, write_file
from dagster_project.cli.output_paths import check_output
from dagster_project.core import times
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.operations.cautions import cautions_now
from dagster_project.operations.notify import describe_failure, send_now
from dagster_project.operations.site_messages import Recipient, SiteMessage, progress, site_messages
from dagster_project.publishing.calls import call_sheet_page
from dagster_project.publishing.workbooks import CALL_SHEETS
from dagster_project.store.home import Home
from dagster_project.store.messages import attempts
from dagster_project.warehouse.excel import sheet_table, workbook_bytes
from dagster_project.warehouse.pointers import find_build, require_build
from dagster_project.warehouse.sql import Connection, column, literal

EventArgument = Annotated[str, typer.Argument(metavar="EVENT", help="The call's event_id.")]
_LOG_COLUMNS = [
    *("at", "is_delivered", "event_id", "notice", "notice_sent_at", "resource_id", "name", "address"),
    *("title", "body", "sent_by", "problem"),
]
_FAILURES_NAMED = 20


@app.command("call-sheet")
def call_sheet(
    event_id: EventArgument,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="A .html or .xlsx file.")],
    rip: Annotated[str | None, typer.Option(help="Only that RIP's sites.")] = None,
    home: HomeOption = None,
) -> None:
    """Write a call's sites with their contacts and targets, most worth a phone call first."""
    if output.suffix.lower() not in (".html", ".xlsx"):
        raise UsageError("--output must end in .html or .xlsx.")
    check_output(output, opened := Home.existing(home))
    build = require_build(opened)
    build.require("call_sheet", "open_calls")
    with build.connect() as connection:
        _require_call(connection, event_id)
        chosen = f"event_id = {literal(event_id)} and coalesce(rip = {literal(rip)}, true)"
        if not column(connection, f"select 1 from call_sheet where {chosen} limit 1"):
            why = f"{event_id} calls no site of the RIP {rip!r}" if rip else f"{event_id} was cancelled"
            raise UsageError(f"{why}, so there is no call sheet.")
        if output.suffix.lower() == ".html":
            write_file(output, call_sheet_page(connection, [event_id], rip))
        else:
            tables = {}
            for title, query in CALL_SHEETS.sheets.items():
                tables[title] = sheet_table(connection, f"select * exclude (event_id) from ({query}) where {chosen}")
            write_file(output, workbook_bytes(tables))
        eprint("\n".join([f"Wrote {output}.", *cautions_now(opened, build, connection)]))


@app.command()
def notify(
    event_id: EventArgument,
    send: Annotated[bool, typer.Option("--send", help="Send each message to the addresses that lack it.")] = False,
    log: Annotated[bool, typer.Option("--log", help="Print who was told what and when, as CSV.")] = False,
    home: HomeOption = None,
) -> None:
    """Show each called site's message, or send it."""
    if send and log:
        raise UsageError("Give --send or --log, not both.")
    opened = Home.existing(home)
    if log:
        _print_log(opened, event_id)
        return
    build = require_build(opened)
    build.require("site_calls", "site_contacts")
    with build.connect() as connection:
        _require_call(connection, event_id)
        made = send_now(opened, build, event_id) if send else []
        messages, cautions = site_messages(opened, connection, event_id), cautions_now(opened, build, connection)
    if not send:
        print(*map(_shown, messages), sep="\n\n")
        is_news = any(message.is_news(times.now()) for message in messages)
        next_step = "Add --send to send what is not yet delivered." if is_news else "The call is over."
        eprint("\n".join([f"{progress(messages)} Nothing was sent now. {next_step}", *cautions]))
        return
    failed = [attempt for attempt in made if not attempt.is_delivered]
    for attempt in failed[:_FAILURES_NAMED]:
        eprint(describe_failure(attempt))
    eprint(f"Messages sent now: {len(made) - len(failed):,}. {progress(messages)}")
    if failed:
        raise UcapError("Phone the sites that were not reached. The same command tries only their addresses again.")
    if any(not message.recipients for message in messages):
        eprint("Phone the sites with no address. Without --send, this command lists them.")


def _require_call(connection: Connection, event_id: str) -> None:
    names = column(connection, "select event_id from site_calls group by event_id order by min(starts_at) desc")
    if event_id not in names:
        latest = f" The latest calls are {', '.join(names[:3])}." if names else ""
        raise UsageError(f"The last run has no call {event_id!r} that reaches an enrolled site.{latest}")


def _shown(message: SiteMessage) -> str:
    lines = [f"To: {to.name}, {to.shown_address} ({_outcome(to)})" for to in message.recipients]
    lines = lines or [f"To: nobody. Phone site {message.call['resource_id']}, or add an address to inbox/contacts/."]
    return "\n".join(
        [*lines, f"Subject: {message.title}", *(f"  {line}".rstrip() for line in message.body.split("\n"))]
    )


def _outcome(recipient: Recipient) -> str:
    if not recipient.tries:
        return "not sent"
    last = recipient.tries[-1]
    at = times.format_time(datetime.fromisoformat(last.at))
    return f"delivered {at}" if last.is_delivered else f"NOT DELIVERED at {at}: the address {last.problem}"


def _print_log(home: Home, event_id: str) -> None:
    """With what was sent under the ID that intake made up for the call, before the call was typed."""
    names = {event_id}
    if (build := find_build(home)) is not None:
        with build.connect() as connection:
            names.update(column(connection, "select made_up_id from call_ids where event_id = ?", [event_id]))
    records = []
    for attempt in attempts(home):
        if attempt.event_id in names:
            record = {name: getattr(attempt, name) for name in _LOG_COLUMNS}
            for name in ("at", "notice_sent_at"):
                record[name] = record[name] and times.format_time(datetime.fromisoformat(record[name]))
            records.append(record)
    print_rows(records, _LOG_COLUMNS)
    if not records:
        eprint(f"No message about {event_id!r} is on record.")
