"""statement."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import NEEDS_ATTENTION, HomeOption, app, eprint, month_option, period_option, write_file
from dagster_project.cli.output_paths import check_output
from dagster_project.core.errors import UsageError
from dagster_project.core.names import file_part, some_of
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
    resource: Annotated[str | None, typer.Option(metavar="ID", help="One site's, by today's figures.")] = None,
    customer: Annotated[str | None, typer.Option(metavar="ID", help="A customer's payouts, for all its sites.")] = None,
    every: Annotated[
        bool, typer.Option("--all", help="Every site's, or with --month every customer's, as OUTPUT/RIP/ID.html.")
    ] = False,
    period: Annotated[str | None, typer.Option(help='Like "Summer 2021". Else the latest that has begun.')] = None,
    month: Annotated[str | None, typer.Option("--month", metavar="MONTH", help="In place of a period.")] = None,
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
    from dagster_project.publishing.payout_statements import PayoutStatements

    if every + (resource is not None) + (customer is not None) != 1:
        raise UsageError("Give one of --resource ID, --customer ID and --all.")
    if period and month:
        raise UsageError("Give --period or --month, and not both.")
    span = month_option(month) if month else period and period_option(period)
    if (form := form if every else output.suffix.lower()[1:]) not in _FORMS:
        raise UsageError("--format is html or xlsx." if every else "--output must end in .html or .xlsx.")
    check_output(output, opened := Home.existing(home))
    build = require_build(opened)
    build.require("payouts", "response_filing_rows", "event_scorecards")
    with build.connect() as connection:
        span = span or _latest_period(connection, resource, customer)
        sites = Statements.of(connection, span, show_shares, opened.settings.names)
        statements = PayoutStatements.of(sites) if customer is not None or (every and month) else sites
        wanted = customer if resource is None else resource
        chosen = [
            each for each in statements.customers() if wanted in (None, each["id"]) and rip in (None, each["rip"])
        ]
        if not chosen:
            whose = " of ".join(filter(None, [wanted, rip])) or "any customer"
            raise UsageError(
                f"{span} has no statement for {whose} in a month that has begun. IDs are text, so zeros and case count."
            )
        if not every and len(chosen) > 1:
            rips = " and ".join(each["rip"] for each in chosen)
            raise UsageError(f"{wanted} was with {rips} in {span}. Choose one with --rip.")
        used = Counter[str]()
        for number, each in enumerate(chosen, 1):
            log_count("statements written", number, len(chosen), _COUNTED_EVERY)
            names = each["rip"], each["id"]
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
    eprint(f"Wrote {f'{len(chosen):,} statements in ' * every}{output}, for {span}.")
    if incomplete := [each["id"] for each in chosen if not each["is_complete"]]:
        eprint(f"Marked incomplete: {some_of(incomplete, _NAMED)}. `ucap export customer_statements` says why.")
    if exposed := sum(each["is_so_far"] for each in chosen):
        eprint(f'Marked "so far", because an amount may yet change: {exposed:,} of {len(chosen):,}.')
    for caution in cautions:
        eprint(caution)
    if incomplete:
        raise typer.Exit(NEEDS_ATTENTION)


def _latest_period(connection: Connection, resource_id: str | None, customer_id: str | None) -> str:
    query = """
        select capability_period from responders join months using (month, capability_period)
        left join (select month, rip, resource_id, customer_id from customer_statements) using (month, rip, resource_id)
        where first_day <= as_of()::date and coalesce(resource_id = ?, true) and coalesce(customer_id = ?, true)
        order by month desc limit 1"""
    if not (found := column(connection, query, [resource_id, customer_id])):
        whose = resource_id or customer_id or "any resource"
        raise UsageError(f"No month that has begun has an accepted enrollment of {whose}.")
    return str(found[0])
