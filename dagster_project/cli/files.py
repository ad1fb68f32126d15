"""check."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import NEEDS_ATTENTION, HomeOption, app, eprint, write_out
from dagster_project.core.errors import UsageError
from dagster_project.domain.kinds import KINDS, METER, kind_named
from dagster_project.intake.refusal import Fault, Refusal, place
from dagster_project.store.home import Home
from dagster_project.warehouse.sql import connect
from dagster_project.warehouse.tables import csv_blocks

_FAULTS_IN_FULL, _LINES_NAMED = 10, 200
_METER_HOURS = """
    select coalesce(resource_id, account_number) as resource_id, channel, hour, kw from reading order by all"""


@app.command()
def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", exists=True, dir_okay=False)],
    kind: Annotated[
        str | None,
        typer.Option("--kind", metavar="KIND", help="The inbox folder that it is for. Else the one it is in."),
    ] = None,
    home: HomeOption = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE.xlsx", help="Write a copy with the bad cells marked.")
    ] = None,
) -> None:
    """Read one file without storing it, and print its good rows as CSV."""
    from dagster_project.intake.layouts.profiles import check_settings
    from dagster_project.intake.reader import read_file, titles_for

    if output and (output.suffix.lower() != ".xlsx" or output.resolve() == file.resolve()):
        raise UsageError("--output must end in .xlsx, and must not be the file itself.")
    name = _name_in_inbox(file, kind)
    declared, settings = kind_named(name.partition("/")[0]), Home(home).settings
    check_settings(settings)
    aliases = settings.aliases.get(declared.name, {})
    try:
        reading = read_file(file, declared, name, aliases, settings.profiles)
    except Refusal as refusal:
        faults = refusal.faults or [refusal.fault]
        _list_faults(faults, file)
        eprint(f"{file}: no row was loaded." if refusal.faults else f"{file}: the whole file is refused.")
    else:
        query, faults = "select * exclude (source_id, sheet, line) from reading", reading.faults
        if declared is METER:
            query = _METER_HOURS
        with connect() as connection:
            connection.register("reading", reading.table)
            write_out(csv_blocks(connection, query))
        eprint("\n".join(reading.layouts))
        set_aside = "".join(f"; {count:,} set aside: {reason}" for reason, count in reading.rows_set_aside.items())
        eprint(f"{file}: {reading.rows_loaded:,} of {reading.rows_read:,} rows loaded{set_aside}.")
        for note in reading.notes:
            eprint(f"Warning: {note}")
        _list_faults(faults, file)
    if output:
        from dagster_project.operations.marked_copy import write_marked_copy

        write_marked_copy(file, titles_for(declared, aliases, settings.profiles), faults, output)
        eprint(f"Wrote {output}, with the bad cells marked.")
    if faults:
        raise typer.Exit(NEEDS_ATTENTION)


def _name_in_inbox(file: Path, kind: str | None) -> str:
    """Its kind's folder is the one in an inbox, or else one of the two above it."""
    parts = file.resolve().parts
    folders = [at for at in range(1, len(parts) - 1) if parts[at] in ([kind] if kind else KINDS)]
    folders = [at for at in folders if parts[at - 1] == "inbox"] or [at for at in folders if at >= len(parts) - 3]
    if not folders and not kind:
        raise UsageError(f"{file} is not in the folder of a kind. Give --kind, one of {', '.join(sorted(KINDS))}.")
    return "/".join(parts[folders[-1] :] if folders else [str(kind), file.name])


def _list_faults(faults: Sequence[Fault], file: Path) -> None:
    """Grouped by column and by what is wrong, with every line named."""
    groups: dict[tuple[str | None, str], list[Fault]] = {}
    for fault in faults:
        groups.setdefault(
            (fault.column, " ".join(re.sub(r"\d+", "", fault.problem).split()[:2]) + fault.problem[-30:]), []
        ).append(fault)
    for one, *others in groups.values():
        eprint(f"Refused: {one.naming(str(file))}")
        for other in others[:_FAULTS_IN_FULL]:
            eprint(f"  Also {other.place}" + (f": {other.value[:60]!r}" if other.value else ""))
        if lines := [place(other.sheet, other.line) for other in others[_FAULTS_IN_FULL:]]:
            more = f" and {len(lines) - _LINES_NAMED:,} more, which --output marks" if lines[_LINES_NAMED:] else ""
            eprint(f"  Also {'; '.join(lines[:_LINES_NAMED])}{more}")
