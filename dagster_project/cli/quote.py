"""quote."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dagster_project.cli.app import (
    NEEDS_ATTENTION,
    HomeOption,
    JsonOption,
    PriceOption,
    app,
    eprint,
    month_option,
    print_json,
    write_file,
    zone_option,
)
from dagster_project.cli.output_paths import check_output
from dagster_project.core import times
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.core.times import format_time
from dagster_project.store.home import Home
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import find_build
from dagster_project.warehouse.readable import aligned
from dagster_project.warehouse.sql import Row

if TYPE_CHECKING:
    import pyarrow as pa

_FAULTS_SHOWN = 5


@app.command()
def quote(
    file: Annotated[Path, typer.Argument(metavar="FILE", exists=True, dir_okay=False, help="The site's meter file.")],
    zone: Annotated[str, typer.Option(help="Its load zone.")],
    month: Annotated[str | None, typer.Option(help="Else the next whose enrollment has not closed.")] = None,
    declared_kw: Annotated[
        float | None, typer.Option(metavar="KW", min=0, max=1e7, help="What it would cut. Else a range is shown.")
    ] = None,
    price: PriceOption = None,
    loss_factor: Annotated[float | None, typer.Option(min=0, max=0.5, help="Like 0.05. Else none is added.")] = None,
    rip: Annotated[str | None, typer.Option(help="Whose factor it would take, if this home has several RIPs.")] = None,
    resource: Annotated[str | None, typer.Option(metavar="ID", help="Which resource or account, of several.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="A .html page.")] = None,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Give a prospect's ACL, UCAP and revenue from its meter file, and store nothing."""
    from dagster_project.advice import quote as quoting
    from dagster_project.advice.prospect import Prospect
    from dagster_project.advice.quote_page import page_values
    from dagster_project.publishing.pages import render
    from dagster_project.warehouse.dbt_results import compiled_sql

    if output and output.suffix.lower() != ".html":
        raise UsageError("--output must end in .html.")
    if any(value != value for value in (declared_kw, price, loss_factor)):
        raise UsageError("--declared-kw, --price and --loss-factor must be numbers.")
    request = quoting.Request(zone_option(zone), month and month_option(month), declared_kw, price, rip, loss_factor)
    opened = Home.existing(home)
    check_output(output, opened)
    readings, faults, notes = _read(opened, file, resource)
    with _build(opened) as build, build.connect() as connection:
        build.require("month_prices")
        result = quoting.quote(Prospect(connection, compiled_sql(build), readings, loss_factor or 0.0), request)
        if output:
            hours = result["peak_hours"]
            counted_kw = [hour["kw"] or 0 if hour["is_used"] and result["acl_kw"] else 0 for hour in hours]
            labels = [format_time(hour["hour"])[5:10] for hour in hours]
            shown = {"shape": quoting.load_shape(connection), "counted_kw": counted_kw, "peak_labels": labels}
            name = resource or Path(file.name.removesuffix(".gz")).stem
            shown |= page_values(connection, result) | {"is_price_stated": price is not None}
            aggregator = result["rip"] and opened.settings.names.get(result["rip"], result["rip"])
            write_file(output, render("quote.html", name=name, aggregator=aggregator, faults=faults, **shown, **result))
    if as_json:
        print_json(result | {"faults": faults})
    else:
        print(*_lines(result, declared_kw is not None), sep="\n", flush=True)
    for line in [*notes, *faults, *[f"Wrote {output}."] * bool(output)]:
        eprint(line)
    if faults or result["ucap_kw"] is None:
        raise typer.Exit(NEEDS_ATTENTION)


@contextmanager
def _build(home: Home) -> Iterator[Build]:
    """The last run's. A home that has had none is computed in a scratch folder, so that nothing is stored."""
    if build := find_build(home):
        yield build
        return
    from dagster_project.intake.inbox.arrivals import take_in
    from dagster_project.intake.inbox.scan import list_inbox
    from dagster_project.operations.trials.trial_home import TrialHome
    from dagster_project.store.ledger import Ledger
    from dagster_project.warehouse.building import make_build

    with home.scratch() as folder:
        trial, now = TrialHome(home, folder), times.now()
        for name in list_inbox(home):
            trial.receive(name, home.open(f"inbox/{name}"))
        for entry in take_in(trial, now):
            if entry.problem:
                eprint(f"Would be refused: {entry.problem}")
        if not {"peak_hours", "zone_load"} & {each.entry.kind for each in Ledger(trial).versions}:
            raise UsageError(
                "A quote needs the peak hours, and this home has none. Put NYISO's posted hours in inbox/peak_hours/, "
                "or `ucap fetch` last year's load."
            )
        eprint("This home has not been run, so it is computed first. After `ucap run` a quote takes seconds.")
        yield make_build(trial, now)


def _read(home: Home, file: Path, site: str | None) -> tuple["pa.Table", list[str], list[str]]:
    """One site's hours, the faults of refused rows, and the reader's notes."""
    from dagster_project.domain.kinds import METER
    from dagster_project.intake.layouts.profiles import check_settings
    from dagster_project.intake.reader import read_file
    from dagster_project.intake.refusal import Refusal

    check_settings(home.settings)
    aliases, name = home.settings.aliases.get(METER.name, {}), f"meter/{site or 'prospect'}/{file.name}"
    try:
        reading = read_file(file, METER, name, aliases, home.settings.profiles)
    except Refusal as refusal:
        raise UcapError(refusal.naming(str(file))) from None
    table = reading.table
    named = zip(table["resource_id"].to_pylist(), table["account_number"].to_pylist(), strict=True)
    sites = [account if site is not None and account == site else own or account for own, account in named]
    if not (names := sorted(set(sites))):
        raise UcapError(f"{file} has no reading that can be used. `ucap check` lists its faults.")
    if site not in names and (site is not None or len(names) > 1):
        raise UsageError(f"{file} has readings of {', '.join(names[:10])}. Choose one with --resource.")
    faults = [f"Refused: {fault.naming(file.name)}" for fault in reading.faults[:_FAULTS_SHOWN]]
    if (more := len(reading.faults) - _FAULTS_SHOWN) > 0:
        faults.append(f"{more:,} more rows were refused. `ucap check` lists them.")
    return table.filter([site in (None, each) for each in sites]), faults, reading.notes


def _lines(result: Row, is_declared: bool) -> list[str]:
    from dagster_project.publishing.pages import number, usd

    hours = [
        [format_time(hour["hour"]), number(hour["kw"], 1), "counted" * bool(hour["is_used"] and result["acl_kw"])]
        for hour in result["peak_hours"]
    ]
    ends = result["range"] or [result]
    revenue = " to ".join(dict.fromkeys(usd(end["year_revenue_usd"], 0) for end in ends))
    declared = " to ".join(number(end["declared_kw"], 1) for end in ends)
    figures = [
        ["ACL kW", number(result["acl_kw"], 1)],
        ["Declared kW", declared if is_declared or result["range"] else "not given"],
        ["UCAP kW", " to ".join(number(end["ucap_kw"], 1) for end in ends)],
        ["A year's revenue", f"{revenue}, {result['year'][0]['month']} to {result['year'][-1]['month']}"],
    ]
    return [
        *aligned([[f"Peak hours of {result['like_period']}", "kW", ""], *hours]),
        "",
        f"Zone {result['zone']}, from {result['month']}",
        *aligned(figures),
        "",
        *result["notes"],
    ]
