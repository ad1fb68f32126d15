"""statement."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import NEEDS_ATTENTION, HomeOption, app, eprint, period_option, write_file
from dagster_project.cli.output_paths import check_output
from dagster_project.core.errors import UsageError
from dagster_project.core.names import file_part
from dagster_project.core.progress import log_count
from dagster_project.store.home import Home
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import Connection, column

_FORMS = ("html", "xlsx")
_COUNTED_EVERY, _NAMED = 500, 10


@app.command()
def statement(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .html or .xlsx file; with --all, a folder.")
    ],
    resource: Annotated[str | None, typer.Option(metavar="ID", help="The customer's resource.")] = None,
    every: Annotated[bool, typer.Option("--all", help="Every customer's, as OUTPUT/RIP/ID.html.")] = False,
    period: Annotated[str | None, typer.Option(help='Like "Summer 2021". Else the latest that has begun.')] = None,
    rip: Annotated[str | None, typer.Option(help="Only that RIP's.")] = None,
    form: Annotated[str, typer.Option("--format", help="With --all: html or xlsx.")] = "html",
    show_shares: Annotated[
        bool, typer.Option("--show-shares", help="Also each share and the amount before it, which tell what you keep.")
    ] = False,
    home: HomeOption = None,
) -> None:
    """Write a customer's statement: its calls, performance, earnings and charges."""
    from dagster_project.operations.cautions import cautions_now
    from dagster_project.publishing.customers import Statements

    if every == (resource is not None):
        raise UsageError("Give either --resource ID or --all.")
    if (form := form if every else output.suffix.lower()[1:]) not in _FORMS:
        raise UsageError("--format is html or xlsx." if every else "--output must end in .html or .xlsx.")
    check_output(output, opened := Home.existing(home))
    build = require_build(opened)
    build.require("customer_statements", "response_filing_rows", "event_scorecards")
    with build.connect() as connection:
        statements = Statements.of(
            connection, period_option(period) if period else _latest_period(connection, resource), show_shares
        )
        chosen = [
            customer
            for customer in statements.customers()
            if resource in (None, customer["resource_id"]) and rip in (None, customer["rip"])
        ]
        if not chosen:
            whose = " of ".join(filter(None, [resource, rip])) or "any customer"
            raise UsageError(
                f"{statements.period} has no statement for {whose} in a month that has begun. "
                "IDs are text, so zeros and case count."
            )
        if resource and len(chosen) > 1:
            rips = " and ".join(customer["rip"] for customer in chosen)
            raise UsageError(f"{resource} was with {rips} in {statements.period}. Choose one with --rip.")
        used = Counter[str]()
        for number, customer in enumerate(chosen, 1):
            log_count("statements written", number, len(chosen), _COUNTED_EVERY)
            names = customer["rip"], customer["resource_id"]
            stem = "/".join(map(file_part, names))
            used[stem.lower()] += 1  # Windows takes names that differ only in case for one
            stem += f" ({used[stem.lower()]})" * (used[stem.lower()] > 1)
            path = output / f"{stem}.{form}" if every else output
            if form == "html":
                write_file(path, statements.page(*names))
            else:
                with opened.scratch() as scratch:
                    statements.write_workbook(*names, scratch)
                    write_file(path, scratch.read_bytes())
        cautions = cautions_now(opened, build, connection)
    eprint(f"Wrote {f'{len(chosen):,} statements in ' * every}{output}, for {statements.period}.")
    if incomplete := [customer["resource_id"] for customer in chosen if not customer["is_complete"]]:
        more = f" and {len(incomplete) - _NAMED:,} more" * (len(incomplete) > _NAMED)
        eprint(
            f"Marked incomplete: {', '.join(incomplete[:_NAMED])}{more}. `ucap export customer_statements` says why."
        )
    if exposed := sum(customer["is_so_far"] for customer in chosen):
        eprint(f'Marked "so far", because a charge may yet come: {exposed:,} of {len(chosen):,}.')
    for caution in cautions:
        eprint(caution)
    if incomplete:
        raise typer.Exit(NEEDS_ATTENTION)


def _latest_period(connection: Connection, resource_id: str | None) -> str:
    query = """
        select capability_period from responders join months using (month, capability_period)
        where first_day <= as_of()::date and coalesce(resource_id = ?, true) order by month desc limit 1"""
    if not (found := column(connection, query, [resource_id])):
        raise UsageError(f"No month that has begun has an accepted enrollment of {resource_id or 'any resource'}.")
    return str(found[0])
