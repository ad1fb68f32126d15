"""close."""

from typing import Annotated

import typer

from dagster_project.cli.app import HomeOption, app, eprint, month_option
from dagster_project.core.errors import UcapError
from dagster_project.store.home import Home
from dagster_project.store.ledger import Close
from dagster_project.store.locking import locked
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import Connection, column, rows

_TOTALS = """
    select count(*) as customers, count(*) filter (payable_usd < 0) as owing, sum(columns('_usd$'))
    from payouts where month = ? and rip = ?"""
_LEFT_OPEN = """
    select distinct month from payout_lines where rip = $2 and month < $1 and not is_closed
        and (month > (select min(month) from payout_lines where rip = $2 and is_closed)) = $3 order by month"""


@app.command()
def close(
    month: Annotated[str, typer.Argument(metavar="MONTH", help="Like 2021-06.")],
    by: Annotated[str, typer.Option("--by", metavar="NAME", help="Who closes it.")],
    rip: Annotated[str | None, typer.Option(help="Only that RIP's books. Else those of every RIP.")] = None,
    home: HomeOption = None,
) -> None:
    """Fix each customer's amounts for a month, for good, and write its payout file and journal."""
    from dagster_project.operations.cautions import cautions_now
    from dagster_project.operations.closing import close_month
    from dagster_project.publishing.books import restore_books

    opened, month = Home.existing(home), month_option(month)
    with locked(opened):
        build = require_build(opened)
        closes = close_month(opened, build, month, rip, by)
        problems = restore_books(opened, build)
    with build.connect() as connection:
        for each in closes:
            _confirm(connection, each)
        for caution in cautions_now(opened, build, connection):
            eprint(caution)
    if problems:
        raise UcapError("\n".join([*problems, f"{month} is closed all the same. `ucap run` writes its files again."]))


def _confirm(connection: Connection, closed: Close) -> None:
    from dagster_project.publishing.pages import usd

    key = [closed.month, closed.rip]
    [total] = rows(connection, _TOTALS, key)
    eprint(
        f"Closed {closed.month} for {closed.rip}: {usd(total['payable_usd'])} is payable to {total['customers']:,} "
        f"customer{'s' * (total['customers'] != 1)}. Earned {usd(total['earned_usd'])}, "
        f"adjustments {usd(total['adjustment_usd'])}, held back {usd(total['holdback_usd'])}."
    )
    eprint(f"The files are {' and '.join(closed.files)}.")
    if total["owing"]:
        eprint(f"Negative payouts, which the customer owes you: {total['owing']:,}. No later month collects them.")
    if skipped := column(connection, _LEFT_OPEN, [*key, True]):
        eprint(f"Still open between closed months: {', '.join(skipped)}. Each pays the adjustments of those before it.")
    is_first = column(connection, "select count(distinct month) from inputs.closed_lines where rip = ?", key[1:]) == [1]
    if is_first and (earlier := column(connection, _LEFT_OPEN, [*key, False])):
        eprint(f"The books begin here. The months from {earlier[0]} stay open, and nothing is carried over from them.")
