"""regroup."""

from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import HomeOption, app, eprint, month_option, print_rows
from dagster_project.core.errors import UsageError
from dagster_project.store.home import Home
from dagster_project.warehouse.builds import require_build
from dagster_project.warehouse.sql import column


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
    proposals, moves = propose(opened, build, month), []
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
    output = output or Path(f"aggregation_moves_{month}.csv")
    print_rows(moves, list(moves[0]), output)
    eprint(f"Wrote {output}. Make the moves in DRIS, then put the file in inbox/aggregation_moves/.")
