"""check."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dagster_project.cli.app import NEEDS_ATTENTION, HomeOption, app, eprint, write_out
from dagster_project.cli.inbox_names import KindOption, name_in_inbox
from dagster_project.core.errors import UsageError
from dagster_project.domain.kinds import KINDS, METER
from dagster_project.domain.kinds.workbook import WORKBOOK, kind_like
from dagster_project.intake.refusal import Fault, Refusal, place
from dagster_project.store.home import Home
from dagster_project.warehouse.sql import connect
from dagster_project.warehouse.tables import csv_blocks

if TYPE_CHECKING:
    from dagster_project.intake.reader import Reading

_FAULTS_IN_FULL, _LINES_NAMED = 10, 200
_METER_HOURS = """
    select coalesce(resource_id, account_number) as resource_id, channel, hour, kw from reading order by all"""
_GOES_WITHOUT_SAYING = re.compile(r"Profile: none.*|  '(\w+)' as \1( \(kW\))?")


@app.command()
def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", exists=True, dir_okay=False)],
    kind: KindOption = None,
    home: HomeOption = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE.xlsx", help="Write a copy with the bad cells marked.")
    ] = None,
) -> None:
    """Read one file without storing it, and print its good rows as CSV."""
    from dagster_project.intake.layouts.profiles import check_settings

    if output and (output.suffix.lower() != ".xlsx" or output.resolve() == file.resolve()):
        raise UsageError("--output must end in .xlsx, and must not be the file itself.")
    name, opened = name_in_inbox(file, kind), Home(home)
    check_settings(opened.settings)
    faults = (_check_workbook if name.startswith(f"{WORKBOOK}/") else _check_file)(opened, file, name, output)
    if output:
        eprint(f"Wrote {output}, with the bad cells marked.")
    if faults:
        raise typer.Exit(NEEDS_ATTENTION)


def _check_file(home: Home, file: Path, name: str, output: Path | None) -> Sequence[Fault]:
    from dagster_project.intake.reader import read_file, titles_for

    kind, settings = KINDS[name.partition("/")[0]], home.settings
    aliases = settings.aliases.get(kind.name, {})
    try:
        reading = read_file(file, kind, name, aliases, settings.profiles)
    except Refusal as refusal:
        faults = refusal.faults or [refusal.fault]
        _list_faults(faults, file)
        eprint(f"{file}: no row was loaded." if refusal.faults else f"{file}: the whole file is refused.")
    else:
        _print_rows(kind.name, reading)
        eprint("\n".join([*reading.layouts, f"{file}: {_counted(reading)}.", *_warnings(reading)]))
        _list_faults(faults := reading.faults, file)
    if output:
        from dagster_project.operations.trials.marked_copy import write_marked_copy

        write_marked_copy(file, [(titles_for(kind, aliases, settings.profiles), None)], faults, output)
    return faults


def _check_workbook(home: Home, file: Path, name: str, output: Path | None) -> Sequence[Fault]:
    """Each tab's rows are a table of their own. What is wrong comes last, all together."""
    from dagster_project.intake.reader import titles_for
    from dagster_project.operations.trials.marked_copy import write_marked_copy
    from dagster_project.operations.trials.workbook_gaps import gaps_of, read_tabs

    tabs, faults, lines = read_tabs(home, file, name), list[Fault](), list[str]()
    for kind, tab in tabs.items():
        faults += tab.faults or ([tab.fault] if isinstance(tab, Refusal) else [])
        if isinstance(tab, Refusal):
            lines += [f"Tab {kind}: no row was loaded."] * (kind != WORKBOOK)
            continue
        if tab.rows_loaded:
            _print_rows(kind, tab)
            write_out([b"\n"])
        if kind != WORKBOOK:
            lines.append(f"Tab {kind}: {_counted(tab) if tab.rows_read else 'empty'}.")
        if tab.rows_read:
            lines += [line for line in "\n".join(tab.layouts).splitlines() if not _GOES_WITHOUT_SAYING.fullmatch(line)]
        lines += _warnings(tab)
    gaps = gaps_of(home, name, tabs)
    empty = [f"Still empty: {words}" for words in gaps.empty] if tabs.keys() - {WORKBOOK} else []
    for line in lines:
        eprint(line)
    _list_faults(faults, file)
    for line in empty:
        eprint(line)
    _list_gaps("No match", gaps.unmatched)
    _list_gaps("Warning", gaps.doubtful)
    if not (faults or empty or gaps.unmatched):
        eprint(f"{file}: no row is refused. `ucap preview` applies the rules, and shows the offers and any holds.")
    if output:
        aliases, profiles = home.settings.aliases, home.settings.profiles
        tables = [
            (titles_for(KINDS[kind], aliases.get(kind, {}), profiles), partial(_is_like, kind))
            for kind in tabs
            if kind != WORKBOOK
        ]
        write_marked_copy(file, tables, [*faults, *gaps.unmatched, *gaps.doubtful], output, empty)
    return [*faults, *gaps.unmatched]


def _is_like(kind: str, tab: str) -> bool:
    return kind_like(tab) == kind


def _print_rows(kind: str, reading: "Reading") -> None:
    query = _METER_HOURS if kind == METER.name else "select * exclude (source_id, sheet, line) from reading"
    with connect() as connection:
        connection.register("reading", reading.table)
        write_out(csv_blocks(connection, query))


def _counted(reading: "Reading") -> str:
    set_aside = "".join(f"; {count:,} set aside: {reason}" for reason, count in reading.rows_set_aside.items())
    return f"{reading.rows_loaded:,} of {reading.rows_read:,} rows loaded{set_aside}"


def _warnings(reading: "Reading") -> list[str]:
    return [f"Warning: {note}" for note in reading.notes]


def _list_gaps(label: str, gaps: Sequence[Fault]) -> None:
    groups: dict[str, list[Fault]] = {}
    for gap in gaps:
        groups.setdefault(gap.problem, []).append(gap)
    for one, *others in groups.values():
        eprint(f"{label}: {one}" + (f" {len(others):,} more of its rows likewise." if others else ""))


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
