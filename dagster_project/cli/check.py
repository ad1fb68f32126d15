"""check."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dagster_project.cli.app import NEEDS_ATTENTION, AsOfOption, HomeOption, app, eprint, time_option, write_out
from dagster_project.cli.inbox_names import KindOption, name_in_inbox
from dagster_project.cli.output_paths import check_output
from dagster_project.core import times
from dagster_project.core.errors import UsageError
from dagster_project.domain.kinds import KINDS, METER
from dagster_project.domain.kinds.workbook import WORKBOOK, kind_like
from dagster_project.intake.refusal import Fault, Refusal, place
from dagster_project.store.home import Home
from dagster_project.warehouse.sql import connect
from dagster_project.warehouse.tables import csv_blocks

if TYPE_CHECKING:
    from dagster_project.cli.teaching import Lesson
    from dagster_project.intake.reader import Reading
    from dagster_project.operations.trials.workbook_holds import Found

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
    as_of: AsOfOption = None,
    save_profile: Annotated[
        str | None, typer.Option(metavar="NAME", help="Ask what is open, and keep the answers in ucap.toml.")
    ] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="TITLE=MEANING", help="What a column is. Repeat it for each.")
    ] = None,
    unit: Annotated[str | None, typer.Option(help="That of the figures, such as kWh.")] = None,
    time_zone: Annotated[str | None, typer.Option(help="That of the times, such as UTC.")] = None,
    dates: Annotated[str | None, typer.Option(help="'month first' or 'day first'.")] = None,
    exports: Annotated[str | None, typer.Option(help="Whether exports are written positive or negative.")] = None,
) -> None:
    """Read one file without storing it, and print its good rows as CSV."""
    from dagster_project.cli.teaching import Lesson, answers_of
    from dagster_project.intake.layouts.profiles import check_settings

    if output and (output.suffix.lower() != ".xlsx" or output.resolve() == file.resolve()):
        raise UsageError("--output must end in .xlsx, and must not be the file itself.")
    name, opened, moment = name_in_inbox(file, kind), Home(home), time_option("--as-of", as_of) or times.now()
    check_output(output, opened)
    check_settings(opened.settings)
    answers = answers_of(column or [], {"unit": unit, "time_zone": time_zone, "dates": dates, "exports": exports})
    lesson = Lesson(opened, answers, save_profile)
    if name.startswith(f"{WORKBOOK}/"):
        faults = _check_workbook(opened, file, name, output, moment, lesson)
    else:
        faults = _check_file(file, name, output, lesson)
    if output:
        eprint(f"Wrote {output}, with the bad cells marked.")
    if faults:
        raise typer.Exit(NEEDS_ATTENTION)


def _check_file(file: Path, name: str, output: Path | None, lesson: "Lesson") -> Sequence[Fault]:
    from dagster_project.intake.reader import read_file, titles_for

    kind = KINDS[name.partition("/")[0]]
    settings = lesson.settings_for(file, kind, name)
    aliases = settings.aliases.get(kind.name, {})
    try:
        reading = read_file(file, kind, name, aliases, settings.profiles)
    except Refusal as refusal:
        faults = refusal.faults or [refusal.fault]
        _list_faults(faults, file)
        eprint(f"{file}: no row was loaded." if refusal.faults else f"{file}: the whole file is refused.")
        lesson.show_what_is_open(file, kind, name, refusal)
    else:
        _print_rows(kind.name, reading)
        eprint("\n".join([*reading.layouts, f"{file}: {_counted(reading)}.", *_warnings(reading)]))
        _list_faults(faults := reading.faults, file)
    if output:
        from dagster_project.operations.trials.marked_copy import write_marked_copy

        write_marked_copy(file, [(titles_for(kind, aliases, settings.profiles), None)], faults, output)
    return faults


def _check_workbook(
    home: Home, file: Path, name: str, output: Path | None, as_of: datetime, lesson: "Lesson"
) -> Sequence[Fault]:
    """Each tab's rows are a table of their own. What is wrong comes last, all together."""
    from dagster_project.intake.inbox.workbook import read_tabs
    from dagster_project.intake.reader import Reading, titles_for
    from dagster_project.operations.trials.marked_copy import write_marked_copy

    tabs, faults, lines = read_tabs(file, name, home.settings), list[Fault](), list[str]()
    # The answers are for the first tab that asks.
    asking = next(((kind, tab) for kind, tab in tabs.items() if isinstance(tab, Refusal) and tab.questions), None)
    if asking and lesson.is_given:
        settings = lesson.settings_for(file, KINDS[asking[0]], name, partial(_is_like, asking[0]))
        tabs = read_tabs(file, name, settings)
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
    for line in lines:
        eprint(line)
    _list_faults(faults, file)
    if asking and isinstance(tab := tabs[asking[0]], Refusal):
        lesson.show_what_is_open(file, KINDS[asking[0]], name, tab, partial(_is_like, asking[0]))
    found: list[Found] = []
    if faults:
        eprint("Correct what is refused, and check again to see what would hold an offer.")
    elif isinstance(enrolled := tabs.get("enrollments"), Reading) and enrolled.rows_loaded:
        from dagster_project.operations.trials.workbook_holds import try_workbook

        _list_found(found := try_workbook(home, file, name, as_of))
        if not any(each.is_hold for each in found):
            eprint(f"{file}: no row is refused, and no offer of its sites would be held.")
    else:
        eprint(f"{file}: no row is refused. It enrolls no site. `ucap preview` shows what it would change.")
    if output:
        aliases, profiles = home.settings.aliases, home.settings.profiles
        tables = [
            (titles_for(KINDS[kind], aliases.get(kind, {}), profiles), partial(_is_like, kind))
            for kind in tabs
            if kind != WORKBOOK
        ]
        write_marked_copy(file, tables, [*faults, *(cell for each in found for cell in each.cells)], output)
    return faults or [cell for each in found if each.is_hold for cell in each.cells]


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


def _list_found(found: Sequence["Found"]) -> None:
    for code, group in groupby(found, lambda each: each.code):
        alike = [*group]
        label = "Would be held" if alike[0].is_hold else "Warning"
        for one, *others in (each.cells for each in alike[:_FAULTS_IN_FULL]):
            eprint(f"{label}: {one}" + (f" {len(others):,} more of its rows likewise." if others else ""))
        if more := alike[_FAULTS_IN_FULL:]:
            eprint(f"{label}: {len(more):,} more of {code}, which --output marks.")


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
