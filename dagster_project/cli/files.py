"""export and check."""

from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import NEEDS_ATTENTION, HomeOption, app, eprint, write_out
from dagster_project.core.errors import NotBuilt
from dagster_project.intake.aliases import check_aliases
from dagster_project.intake.kinds import METER, kind_named
from dagster_project.intake.refusal import Refusal
from dagster_project.store.home import Home
from dagster_project.warehouse import tables
from dagster_project.warehouse.builds import require_build
from dagster_project.warehouse.sql import connect
from dagster_project.warehouse.tables import csv_blocks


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


@app.command()
def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", exists=True, dir_okay=False)],
    kind: Annotated[str, typer.Option("--kind", metavar="KIND", help="The inbox folder that the file is meant for.")],
    home: HomeOption = None,
) -> None:
    """Read one file without storing it, and print its rows as CSV."""
    from dagster_project.intake.reader import read_file

    declared, parts = kind_named(kind), file.resolve().parts
    name = "/".join(parts[-3:] if parts[-3:-2] == (kind,) else [kind, file.name])
    try:
        check_aliases(aliases := Home(home).settings.aliases)
        reading = read_file(file, declared, name, aliases.get(kind, {}))
    except Refusal as refusal:
        eprint(f"Refused: {refusal.naming(str(file))}")
        raise typer.Exit(NEEDS_ATTENTION) from None
    query = "select * exclude (source_id, sheet, line) from reading"
    if declared is METER:
        query = (
            "select coalesce(resource_id, account_number) as resource_id, channel, hour, kw from reading order by all"
        )
    with connect() as connection:
        connection.register("reading", reading.table)
        write_out(csv_blocks(connection, query))
    set_aside = "".join(f"; {count:,} set aside: {reason}" for reason, count in reading.rows_set_aside.items())
    eprint(f"{file}: {reading.rows_loaded:,} of {reading.rows_read:,} rows loaded{set_aside}.")
    for note in reading.notes:
        eprint(f"Warning: {note}")
