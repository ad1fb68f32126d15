"""status, calendar, test-alert, dispatch and fetch."""

from pathlib import Path
from typing import Annotated, Any

import typer

from dagster_project.cli.app import (
    HomeOption,
    JsonOption,
    app,
    eprint,
    month_option,
    print_json,
    print_rows,
    zone_option,
)
from dagster_project.cli.output_paths import check_output
from dagster_project.core import times
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.core.times import format_time
from dagster_project.domain.kinds.cell_types import parse_date
from dagster_project.domain.periods import add_months, month_name
from dagster_project.operations.alerts import REMIND_DAYS
from dagster_project.operations.delivery import send_test
from dagster_project.operations.dispatch import call_order, callable_blocks, expected_of_called_mw
from dagster_project.operations.fetch import BY_DEFAULT, DATASETS, fetch_month
from dagster_project.operations.heartbeat import ping
from dagster_project.operations.status import call_lines, status_of, to_restate
from dagster_project.operations.todo_text import section, todo_lines
from dagster_project.store.home import Home
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.readable import aligned
from dagster_project.warehouse.sql import rows

_MILESTONES_SHOWN = 3


def _milestone_table(milestones: list[dict[str, Any]]) -> list[str]:
    body = [
        [
            format_time(m["closes_at"]),
            m["milestone"],
            m["subject"],
            format_time(m["opens_at"]) if m["opens_at"] else "",
            m["basis"] + (", from an estimate" if m["is_estimate"] and m["basis"] != "estimate" else ""),
        ]
        for m in milestones
    ]
    return aligned([["closes", "milestone", "for", "opens", "basis"], *body])


@app.command()
def status(
    home: HomeOption = None,
    as_json: JsonOption = False,
    in_full: Annotated[bool, typer.Option("--all", help="Every item, with the history.")] = False,
) -> None:
    """Show any call by NYISO, and the to-do list: the offers, what holds them, and what to do by when."""
    now = status_of(Home.existing(home))
    if as_json:
        print_json(now)
        return
    print(f"{now['home']}, " + (f"as of the run of {format_time(now['as_of'])}" if now["as_of"] else "not yet run"))
    due = now["due_next"][: None if in_full else _MILESTONES_SHOWN]
    last = [
        f"{v['folder']}  {v['offer_mw']:.1f} MW" + ", no longer right" * (v["month"] in to_restate(now))
        for v in now["published"][: None if in_full else 1]
    ]
    notes = [*filter(None, [now["service"] and now["service"]["says"], now["failed"]]), *now["cautions"]]
    lines = [*call_lines(now), *[""] * bool(now["calls"] and notes), *notes, *todo_lines(now, in_full)]
    print(*lines, *section("Due next", _milestone_table(due) if due else []), *section("Published", last), sep="\n")


@app.command()
def calendar(
    home: HomeOption = None,
    ics: Annotated[
        Path | None, typer.Option("--ics", metavar="FILE", help="Write a calendar file with reminders.")
    ] = None,
    past: Annotated[bool, typer.Option("--all", help="Also those that closed before the last run.")] = False,
) -> None:
    """List the milestones, with the basis of each date."""
    check_output(ics, opened := Home.existing(home))
    with require_build(opened).connect() as connection:
        milestones = rows(
            connection, f"from calendar where {past} or closes_at >= as_of() order by closes_at, milestone"
        )
    if ics is None:
        print(*_milestone_table(milestones), sep="\n")
        return
    from dagster_project.operations.ics import calendar_file

    ics.write_bytes(calendar_file(milestones, opened.identity(), times.now(), REMIND_DAYS))
    eprint(f"Wrote {len(milestones)} milestones to {ics}")


@app.command("test-alert")
def alert_test(home: HomeOption = None) -> None:
    """Send a test message to each alert address, and ping the heartbeat."""
    opened = Home.existing(home)
    if not opened.settings.alert_urls and not opened.settings.heartbeat_url:
        raise UsageError("ucap.toml has no address under [alerts]. docs/administration.md shows how to add one.")
    has_failed = not ping(opened)
    if opened.settings.heartbeat_url and not has_failed:
        eprint("The heartbeat address answered.")
    for name, problem in send_test(opened):
        eprint(f"{name} {problem or 'took the message'}.")
        has_failed |= problem is not None
    if has_failed:
        raise typer.Exit(1)


@app.command()
def dispatch(
    zone: Annotated[str, typer.Option(help="A letter from A to K.")],
    mw: Annotated[float, typer.Option(min=0, help="The reduction that NYISO needs.")],
    month: Annotated[str | None, typer.Option(help="Else the month of the last run.")] = None,
    home: HomeOption = None,
) -> None:
    """Print the order in which a zone's aggregations would be called, by strike price, as CSV."""
    zone = zone_option(zone)
    build = require_build(Home.existing(home))
    build.require("dispatch_blocks")
    month = month_option(month) if month else month_name(times.local_day(build.as_of))
    with build.connect() as connection:
        blocks, held = callable_blocks(connection, zone, month)
    for line in held:
        eprint(line)
    order = call_order(blocks, mw)
    if not order:
        raise UcapError(f"Nothing is sold or offered in zone {zone} for {month}. Name another with --month.")
    amounts = ("available_mw", "called_mw", "expected_mw")
    rounded = [block | {name: block[name] and round(block[name], 3) for name in amounts} for block in order]
    named = ["aggregation_id", "rip", "strike_price_usd_per_mwh", "available_mw", "called_mw", "is_held", "expected_mw"]
    print_rows(rounded, named)
    called_mw = sum(block["called_mw"] for block in order)
    short = f", {mw - called_mw:.3f} MW short" if round(mw - called_mw, 3) > 0 else ""
    eprint(f"{called_mw:.3f} MW called in zone {zone} for {month}{short}. This sees only this home's aggregations.")
    expected_mw = expected_of_called_mw(order)
    if expected_mw is None:
        eprint(
            "What to expect of that is unknown, because a site's performance is. `ucap export call_sheet` says whose."
        )
    else:
        eprint(f"Expect {expected_mw:.3f} MW of that, by the sites' latest calls and outages.")


@app.command()
def fetch(
    first: Annotated[str | None, typer.Option("--from", metavar="MONTH", help="Else last month.")] = None,
    last: Annotated[str | None, typer.Option("--to", metavar="MONTH", help="Else this month.")] = None,
    kind: Annotated[list[str] | None, typer.Option(help="zone_load, lbmp or notices. Else the first two.")] = None,
    base_url: Annotated[str | None, typer.Option(help="Else nyiso_base_url in ucap.toml, else NYISO's own.")] = None,
    home: HomeOption = None,
) -> None:
    """Download NYISO's public zone load, real-time prices or announcements into the inbox."""
    opened, this_month = Home.existing(home), times.local_day(times.now()).replace(day=1)
    end = parse_date(f"{month_option(last)}-01") if last else this_month
    month = parse_date(f"{month_option(first)}-01") if first else add_months(end, -1)
    if month > end or set(kind or ()) - set(DATASETS):
        raise UsageError(f"--from must not be after --to, and --kind must be {' or '.join(DATASETS)}.")
    failures = 0
    while month <= end:
        for name in kind or BY_DEFAULT:
            try:
                file, is_new = fetch_month(opened, base_url or opened.settings.nyiso_base_url, name, month)
                eprint(f"{file}: {'saved' if is_new else 'unchanged'}")
            except UsageError:
                raise
            except UcapError as error:
                eprint(str(error))
                failures += 1
        month = add_months(month, 1)
    if failures:
        raise UcapError(f"{failures} files could not be fetched. The others are in the inbox.")
