"""What the commands share."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from dagster_project import __version__
from dagster_project.cli.output_paths import check_output
from dagster_project.cli.terminal import ByTask
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.core.times import format_time, parse_time
from dagster_project.domain.kinds.cell_types import parse_month, parse_zone
from dagster_project.domain.periods import Period
from dagster_project.warehouse.sql import connect
from dagster_project.warehouse.tables import csv_blocks, write_csv

NEEDS_ATTENTION = 3

app = typer.Typer(
    cls=ByTask, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)

HomeOption = Annotated[
    str | None,
    typer.Option("--home", metavar="DIR", help="A folder or s3:// prefix. Else UCAP_HOME, else the current folder."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
PriceOption = Annotated[
    float | None, typer.Option(metavar="USD", min=0, max=1000, help="In $/kW-month. Else this home's spot prices.")
]
AsOfOption = Annotated[
    str | None, typer.Option("--as-of", metavar="TIME", help='A New York time, like "2021-08-27 13:00". Else now.')
]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"ucap-pipeline {__version__}")
        raise typer.Exit


@app.callback()
def about(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """From meter files to checked, published UCAP for NYISO Special Case Resources.

    Exit status: 0 done; 1 failed; 2 wrong usage; 3 finished, but a file or row was refused, an offer is held
    or NYISO's figures differ.
    """


def eprint(message: str) -> None:
    print(message, file=sys.stderr)


def write_out(blocks: Iterable[bytes]) -> None:
    sys.stdout.flush()
    for block in blocks:
        sys.stdout.buffer.write(block)
    sys.stdout.buffer.flush()


def write_file(path: Path, content: bytes) -> None:
    check_output(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except PermissionError:
        raise UcapError(f"{path} cannot be written. If it is open in Excel, close it.") from None


def print_json(body: object) -> None:
    def plain(value: object) -> object:
        if isinstance(value, datetime):
            return format_time(value)
        return float(value) if isinstance(value, Decimal) else str(value)

    print(json.dumps(body, indent=2, default=plain))


def print_rows(records: Sequence[Mapping[str, object]], names: Sequence[str], path: Path | None = None) -> None:
    """As CSV, like any export."""
    import pyarrow as pa

    with connect() as connection:
        connection.register("records", pa.table({name: [record[name] for record in records] for name in names}))
        if path:
            write_csv(connection, "from records", path)
        else:
            write_out(csv_blocks(connection, "from records"))


def time_option(name: str, text: str | None) -> datetime | None:
    try:
        return parse_time(text) if text is not None else None
    except ValueError as error:
        raise UsageError(f"{name}: {error}") from None


def month_option(text: str) -> str:
    try:
        return parse_month(text)
    except ValueError as error:
        raise UsageError(f"{text!r} {error}.") from None


def period_option(text: str) -> str:
    try:
        return Period.named(text).name
    except ValueError as error:
        raise UsageError(f"{text!r} {error}.") from None


def zone_option(text: str) -> str:
    try:
        return parse_zone(text)
    except ValueError as error:
        raise UsageError(f"--zone {text!r} {error}.") from None
