"""advise and regroup."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import HomeOption, PriceOption, app, eprint, month_option, print_rows, write_out
from dagster_project.cli.output_paths import check_output
from dagster_project.core.errors import UsageError
from dagster_project.store.home import Home
from dagster_project.warehouse.excel import write_workbook
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import column
from dagster_project.warehouse.tables import csv_blocks, write_table


@app.command()
def advise(
    month: Annotated[str | None, typer.Option(help="Else the next whose enrollment has not closed.")] = None,
    resource: Annotated[str | None, typer.Option(metavar="ID", help="Only that resource.")] = None,
    rip: Annotated[str | None, typer.Option(help="Only that RIP's resources.")] = None,
    price: PriceOption = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A .csv, .xlsx or .parquet file.")] = None,
    home: HomeOption = None,
) -> None:
    """Advise on declared values, with each zone's expected gain and chance of a shortfall."""
    from dagster_project.advice import declared

    check_output(output, opened := Home.existing(home))
    build = require_build(opened)
    with build.connect() as connection:
        build.require("declared_values")
        month = declared.advised_month(connection, month and month_option(month))
        declared.prepare(connection, month, resource, rip, price)
        if output and output.suffix.lower() == ".xlsx":
            output.parent.mkdir(parents=True, exist_ok=True)
            write_workbook(connection, {"declared_values": declared.SITES, "zones": declared.ZONES}, output)
        elif output:
            write_table(connection, "declared_values", declared.SITES, output)
        elif sys.stdout.isatty():
            print(*declared.table(connection), "", sep="\n", flush=True)
        else:
            write_out(csv_blocks(connection, declared.SITES))
        if output:
            eprint(f"Wrote {output}.")
        eprint("\n".join(declared.summary(connection, month)))


@app.command()
def regroup(
    month: Annotated[
        str | None, typer.Option(help="Else the next whose aggregation management has not closed.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Else aggregation_moves_MONTH.csv, here.")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Propose moves between aggregations that raise the total offer."""
    from dagster_project.advice.regroup import propose

    opened = Home.existing(home)
    build = require_build(opened)
    with build.connect() as connection:
        still_open = column(
            connection, "select month from auction_months where management_closes_at >= as_of() order by 1"
        )
    month = month_option(month) if month else next(iter(still_open), None)
    if month is None or month not in still_open:
        raise UsageError(
            f"Aggregation management is still open only for: {', '.join(still_open) or 'no enrolled month'}."
        )
    check_output(output := output or Path(f"aggregation_moves_{month}.csv"), opened)
    proposals, skipped = propose(opened, build, month)
    for aggregation_id, reason in sorted(skipped.items()):
        print(f"Skipped aggregation {aggregation_id}: {reason}.")
    moves = []
    for proposal in proposals:
        worth = "no spot price is known" if proposal.gain_usd is None else f"${proposal.gain_usd:,.2f} a month"
        gain = f"{proposal.group['rip']} gains {proposal.gain_mw:.1f} MW in zone {proposal.group['zone']}; {worth}"
        print(f"{gain}. Moves: {len(proposal.moves)}")
        moves += [
            {"month": month, "resource_id": resource_id, "aggregation_id": target, "note": f"From {origin}. {gain}"}
            for resource_id, origin, target in proposal.moves
        ]
    if not moves:
        print(f"No move was found that raises the offer for {month}.")
        return
    print_rows(moves, list(moves[0]), output)
    eprint(f"Wrote {output}. Make the moves in DRIS, then put the file in inbox/aggregation_moves/.")
