"""rollover."""

from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import HomeOption, app, eprint, period_option, print_rows, write_file
from dagster_project.cli.output_paths import check_output
from dagster_project.core.errors import UsageError
from dagster_project.core.names import file_part
from dagster_project.store.home import Home
from dagster_project.warehouse.filters import filtered
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import Connection, column, rows

_NAMED = 10


@app.command()
def rollover(
    period: Annotated[str, typer.Argument(metavar="PERIOD", help='Like "Summer 2027".')],
    rip: Annotated[str | None, typer.Option(help="Only that RIP's sites.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="A .xlsx or .csv file. Else a workbook in this folder."),
    ] = None,
    home: HomeOption = None,
) -> None:
    """Write a period's enrollment workbook from today's, with each site's new ACL and advised value."""
    from dagster_project.operations.templates.rollover import rollover_workbook

    period, opened = period_option(period), Home.existing(home)
    if output is None:
        output = Path(file_part("_".join(["enrollments", *period.split(), *filter(None, [rip])])) + ".xlsx")
        if output.exists():
            raise UsageError(f"{output} exists, and may have your edits. Move it, or name a file with --output.")
    if output.suffix.lower() not in (".xlsx", ".csv"):
        raise UsageError("--output must end in .xlsx or .csv.")
    check_output(output, opened)
    build = require_build(opened)
    build.require("rollover_rows")
    with build.connect() as connection:
        connection.execute("create temp table rolled as from rollover_rows where capability_period = ?", [period])
        own = filtered(connection, "from rolled", None, None, rip)
        if not (sites := rows(connection, f"select * exclude (capability_period, from_month) from ({own})")):
            raise UsageError(_why_none(connection, period, rip))
    if output.suffix.lower() == ".xlsx":
        write_file(output, rollover_workbook(sites))
    else:
        output.parent.mkdir(parents=True, exist_ok=True)
        print_rows(sites, [*sites[0]], output)
    marked = [site for site in sites if site["info_problem"]]
    for site in marked[:_NAMED]:
        eprint(f"{site['resource_id']}: {site['info_problem']}.")
    eprint(f"Wrote {output}. Sites for {period}: {len(sites):,}. Marked in info_problem: {len(marked):,}.")
    eprint("Declared values are today's. Check them and info_remarks, and put the file in inbox/enrollments/.")


def _why_none(connection: Connection, period: str, rip: str | None) -> str:
    rips = column(connection, "select distinct rip from enrollment_status order by 1")
    if rip is not None and rip not in rips:
        return f"There is no RIP {rip!r}. This home has {', '.join(rips) or 'none'}."
    query = """select capability_period from carried_enrollments where rip = coalesce(?, rip)
        group by all order by min(period_no)"""
    if periods := column(connection, query, [rip]):
        return f"No site is left to roll over into {period}. Choose {' or '.join(periods)}."
    return f"No site is enrolled now, so none can be rolled over into {period}. Start from templates/enrollments.xlsx."
