"""auction and awards."""

from typing import Annotated

import typer

from dagster_project.cli.app import NEEDS_ATTENTION, HomeOption, app, eprint, month_option, print_rows, zone_option
from dagster_project.core.errors import UsageError
from dagster_project.market.awards import write_awards
from dagster_project.store.home import Home
from dagster_project.warehouse.market_build import market_month, require_market


@app.command()
def auction(
    month: Annotated[str | None, typer.Option(help="Else the latest published.")] = None,
    zone: Annotated[str | None, typer.Option(help="Where one more offer lies.")] = None,
    mw: Annotated[float | None, typer.Option(min=0, max=1e9, help="Its UCAP.")] = None,
    price: Annotated[float, typer.Option(min=0, max=1e9, help="Its price in $/kW-month.")] = 0,
    without: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="A supplier or aggregation to leave out. May be repeated.")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Estimate what one more offer, or one supplier fewer, would do to the spot prices."""
    from dagster_project.market.what_if import what_if

    if (zone is None) != (mw is None) or not (mw or 0) + price >= 0:
        raise UsageError("An offer needs --zone and a number for --mw.")
    letter = None if zone is None else zone_option(zone)
    with require_market(Home.existing(home)).connect() as connection:
        month = market_month(connection, month and month_option(month))
        prices = what_if(connection, month, letter, mw or 0, price, without or [])
    print_rows(prices, list(prices[0]))


@app.command()
def awards(home: HomeOption = None) -> None:
    """Put your aggregations' simulated awards, and the simulated prices, in the inbox."""
    opened = Home.existing(home)
    with require_market(opened).connect() as connection:
        months, left_out = write_awards(opened, connection)
    eprint(f"Wrote {len(months)} months to simulated.xlsx in inbox/sales/ and inbox/auction_prices/. Run `ucap run`.")
    if left_out:
        eprint(f"Left out: {', '.join(left_out)}. `ucap export findings` says what their auctions lack.")
        raise typer.Exit(NEEDS_ATTENTION)
