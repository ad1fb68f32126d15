"""export."""

from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import HomeOption, app, write_out
from dagster_project.core.errors import NotBuilt
from dagster_project.store.home import Home
from dagster_project.warehouse import tables
from dagster_project.warehouse.builds import require_build


@app.command()
def export(
    table: Annotated[str | None, typer.Argument(metavar="[TABLE]", help="Without one, the tables are listed.")] = None,
    home: HomeOption = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A .csv, .xlsx or .parquet file.")] = None,
) -> None:
    """Print a table of the last run as CSV."""
    build = require_build(Home.existing(home))
    if table and build.lacks(table):
        raise NotBuilt(table)
    with build.with_market.connect() as connection:
        if table is None:
            print(*tables.table_names(connection), sep="\n")
        elif output:
            tables.write_table(connection, table, output)
        else:
            write_out(tables.csv_blocks(connection, tables.table_query(connection, table)))
