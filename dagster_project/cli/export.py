"""export."""

import shutil
import sys
import textwrap
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import HomeOption, app, eprint, month_option, write_out
from dagster_project.cli.output_paths import check_output
from dagster_project.core.errors import UsageError
from dagster_project.store.home import Home
from dagster_project.warehouse import tables
from dagster_project.warehouse.filters import filtered
from dagster_project.warehouse.pointers import require_build


@app.command()
def export(
    table: Annotated[str | None, typer.Argument(metavar="[TABLE]", help="Without one, the tables are listed.")] = None,
    home: HomeOption = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A .csv, .xlsx or .parquet file.")] = None,
    month: Annotated[str | None, typer.Option(help="Only that month, or the period that it is in.")] = None,
    resource: Annotated[str | None, typer.Option(metavar="ID", help="Only that resource.")] = None,
    rip: Annotated[str | None, typer.Option(help="Only that RIP's aggregations or resources.")] = None,
) -> None:
    """Print a table of the last run as CSV."""
    check_output(output, opened := Home.existing(home))
    build = require_build(opened)
    build.require(table or "")
    with build.with_market.connect() as connection:
        if table is None:
            if month or resource or rip:
                raise UsageError("--month, --resource and --rip need a table.")
            names = tables.table_names(connection)
            print(*(_described(names) if sys.stdout.isatty() else names), sep="\n")
            return
        query = filtered(
            connection, tables.table_query(connection, table), month and month_option(month), resource, rip
        )
        if output:
            tables.write_table(connection, table, query, output)
        else:
            write_out(tables.csv_blocks(connection, query))
        if (month or resource or rip) and connection.execute(f"from ({query}) limit 1").fetchone() is None:
            eprint(f"No row of {table} matches. IDs are text, so leading zeros and case count.")


def _described(names: list[str]) -> list[str]:
    from dagster_project.warehouse.dbt_project import manifest

    nodes = manifest()["nodes"].values()
    results = {
        node["name"]: node["description"] for node in nodes if node["config"].get("contract", {}).get("enforced")
    }
    results["findings"] = "One row for each failure of a gate check."
    width, room = max(map(len, results)) + 4, shutil.get_terminal_size().columns - 1
    lines = ["Result tables:"]
    for name in (name for name in names if name in results):
        about = " ".join(results[name].split()).partition(". ")[0].removesuffix(".")
        lines.append(f"  {name}".ljust(width) + textwrap.shorten(about, max(20, room - width), placeholder="..."))
    others = textwrap.wrap(
        ", ".join(name for name in names if name not in results), room, initial_indent="  ", subsequent_indent="  "
    )
    return [*lines, "", "Intermediate tables, which may change between releases:", *others]
