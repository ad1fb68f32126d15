"""sent and missed."""

from typing import Annotated

import typer

from dagster_project.cli.app import HomeOption, app, eprint, month_option, period_option, time_option
from dagster_project.cli.decisions import By, Reason
from dagster_project.core import times
from dagster_project.core.errors import UsageError
from dagster_project.operations.duties import KINDS, find_duty, record_outcome
from dagster_project.store.home import Home
from dagster_project.warehouse.sql import Row

Kind = Annotated[str, typer.Argument(metavar="KIND", help=f"{', '.join(KINDS)}.")]
Subject = Annotated[
    str, typer.Argument(metavar="SUBJECT", help="Its month, period, event, notice or site, as the to-do list gives it.")
]
Rip = Annotated[str | None, typer.Option(help="Whose duty. Needed if several RIPs have it.")]

_SUBJECT_READERS = {
    **dict.fromkeys(("enrollment", "strike-price", "partial-sales"), month_option),
    **dict.fromkeys(("verification", "peak-demand", "peak-generation"), period_option),
}
_IF_MISSED = {
    "response": "From the next run on, its sites perform at zero in that call, and earn nothing for it.",
    "verification": "From the next run on, its sites have a Verified ACL of zero.",
    "enrollment": "From the next run on, its changes are owed with the period's next month. The offers still follow "
    "inbox/enrollments/, so correct that to what DRIS has.",
}


@app.command()
def sent(
    kind: Kind,
    subject: Subject,
    by: By,
    rip: Rip = None,
    at: Annotated[str | None, typer.Option(metavar="TIME", help="When it was sent. Else now.")] = None,
    receipt: Annotated[str | None, typer.Option(metavar="TEXT", help="DRIS's receipt or confirmation.")] = None,
    home: HomeOption = None,
) -> None:
    """Record that a duty was sent to NYISO."""
    opened, sent_at = Home.existing(home), time_option("--at", at)
    duty = _duty(opened, kind, subject, rip)
    record_outcome(opened, duty, "sent", by, receipt=receipt, sent_at=sent_at)
    sent_at = sent_at or times.now()
    _confirm(duty, f"sent at {times.format_time(sent_at)}")
    if duty["state"] == "missed":
        eprint("The next run takes back what its being missed did to the figures.")
    if sent_at > duty["due_at"]:
        eprint(
            f"That is after its deadline of {times.format_time(duty['due_at'])}. If it went earlier, record it again "
            "with --at. If NYISO did not take it, record that with `ucap missed`."
        )


@app.command()
def missed(kind: Kind, subject: Subject, by: By, reason: Reason, rip: Rip = None, home: HomeOption = None) -> None:
    """Record that NYISO did not get a duty by its deadline."""
    opened = Home.existing(home)
    duty = _duty(opened, kind, subject, rip)
    record_outcome(opened, duty, "missed", by, reason)
    _confirm(duty, "missed")
    eprint(_IF_MISSED.get(duty["kind"], "That changes no figure."))


def _duty(home: Home, kind: str, subject: str, rip: str | None) -> Row:
    name = kind.lower().replace("_", "-")
    if name not in KINDS:
        raise UsageError(f"{kind!r} is not a kind of duty. Write one of {', '.join(KINDS)}.")
    return find_duty(home, name, _SUBJECT_READERS.get(name, str)(subject), rip)


def _confirm(duty: Row, outcome: str) -> None:
    eprint(f"Recorded: {duty['kind']} {duty['subject']} of {duty['rip']} was {outcome}.")
    if duty["recorded_by"]:
        eprint(f"It replaces what {duty['recorded_by']} recorded at {times.format_time(duty['recorded_at'])}.")
