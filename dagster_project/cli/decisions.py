"""approve, deny, waive, withdraw and restate."""

from collections.abc import Callable
from typing import Annotated, Literal

import typer

from dagster_project.cli.app import HomeOption, app, eprint, month_option, time_option
from dagster_project.operations import decisions
from dagster_project.store.home import Home
from dagster_project.store.ledger import Decision, Ledger

By = Annotated[str, typer.Option("--by", metavar="NAME", help="Who decided.")]
Reason = Annotated[str, typer.Option("--reason", metavar="TEXT", help="Why. It is kept for auditors.")]


def _confirm(decision: Decision) -> None:
    when = f" from {decision.month}" if decision.action in ("approve", "deny") else ""
    eprint(f"Recorded: {decision.action} {decision.subject}{when} ({decision.seen}). The next run applies it.")


def _ruling(action: Literal["approve", "deny"]) -> Callable[..., None]:
    def command(
        resource_id: Annotated[str, typer.Argument(metavar="RESOURCE")],
        by: By,
        reason: Reason,
        month: Annotated[
            str | None, typer.Option(help="From this month. Else the first that it is in time for.")
        ] = None,
        decided_at: Annotated[str | None, typer.Option(metavar="TIME", help="When NYISO decided. Else now.")] = None,
        home: HomeOption = None,
    ) -> None:

        first, at = month_option(month) if month else None, time_option("--decided-at", decided_at)
        _confirm(decisions.rule_on_enrollment(Home.existing(home), action, resource_id, first, by, reason, at))

    return command


app.command("approve", help="Record that NYISO approved a pending enrollment.")(_ruling("approve"))
app.command("deny", help="Record that NYISO denied a pending enrollment.")(_ruling("deny"))


@app.command()
def waive(
    finding_ids: Annotated[list[str], typer.Argument(metavar="FINDING_ID...")],
    by: By,
    reason: Reason,
    home: HomeOption = None,
) -> None:
    """Lift a hold, confirm readings or dismiss a warning, for the value that was seen."""
    for decision in decisions.waive_all(Home.existing(home), finding_ids, by, reason):
        _confirm(decision)


@app.command()
def withdraw(
    file: Annotated[str, typer.Argument(metavar="FILE", help="Its name in the inbox, like meter/july.csv.")],
    by: By,
    reason: Reason,
    home: HomeOption = None,
) -> None:
    """Stop using a file from now on. It stays in the store."""
    _confirm(decision := decisions.withdraw(opened := Home.existing(home), file, by, reason))
    if Ledger(opened).is_standing(decision.subject):
        eprint("Only the version that would have removed too much is withdrawn. To end the rest too, withdraw again.")


@app.command()
def restate(
    month: Annotated[str, typer.Argument(metavar="MONTH")], by: By, reason: Reason, home: HomeOption = None
) -> None:
    """Let a changed result be published after certification has closed."""
    _confirm(decisions.restate(Home.existing(home), month_option(month), by, reason))
