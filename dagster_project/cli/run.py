"""init, run, demo, ui and worker."""

import shlex
from datetime import datetime
from typing import Annotated

import typer

from dagster_project.cli.app import NEEDS_ATTENTION, AsOfOption, HomeOption, app, eprint, time_option
from dagster_project.cli.summary import report_run
from dagster_project.core import times
from dagster_project.core.errors import FailedAfterUcap, UcapError, UsageError
from dagster_project.core.names import some_of
from dagster_project.defs import launch
from dagster_project.defs.cluster.settings import join_cluster
from dagster_project.domain.kinds import KINDS, MARKET_KINDS
from dagster_project.domain.kinds.workbook import WORKBOOK
from dagster_project.operations.delivery import send_alerts
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.pointers import find_build

_STARTER = "templates/starter.xlsx"
ClusterOption = Annotated[bool, typer.Option("--cluster", help="Hand the steps to `ucap worker` processes.")]


def _open(home: str | None, on_cluster: bool) -> Home:
    """For work that nobody may be watching, so a home that cannot be read is an alert."""
    try:
        opened = Home.existing(home)
        _ = opened.settings
    except UcapError:
        send_alerts(Home(home))
        raise
    if on_cluster:
        join_cluster(opened)
    return opened


@app.command()
def init(
    folder: Annotated[str, typer.Argument(metavar="DIR")],
    market: Annotated[bool, typer.Option("--market", help="Also the capacity market's, in a new or old home.")] = False,
) -> None:
    """Make an empty home, with a starter workbook and a template for each kind of input."""
    from dagster_project.operations.templates.blank import write_templates
    from dagster_project.operations.templates.starter import starter_workbook

    home = Home.new(folder)
    is_home = home.exists("ucap.toml") or home.exists("store")
    if is_home and not market:
        raise UsageError(f"{home.url} is a home already. Nothing was changed.")
    home.check_storage()
    wanted = [kind for kind in KINDS.values() if (market if kind.name in MARKET_KINDS else not is_home)]
    write_templates(home, [kind for kind in wanted if not home.exists(f"templates/{kind.name}.xlsx")])
    for kind in wanted if home.is_local else ():
        home.fs.makedirs(home.path(f"inbox/{kind.name}"), exist_ok=True)
    if is_home:
        eprint(f"Added the market's templates to {home.url}.")
        return
    if not home.exists(_STARTER):
        home.write(_STARTER, starter_workbook())
    if home.is_local:
        home.fs.makedirs(home.path(f"inbox/{WORKBOOK}"), exist_ok=True)
    settings = f"""\
# Deadlines from this moment on are enforced: a file that arrives after one does not count for it.
# Earlier deadlines are history, and see every file that you load.
live_from = "{times.format_time(times.now())}"

# Months before this one are computed, but never published.
# first_month = "{times.local_day(times.now()):%Y-%m}"

# Where alerts go. docs/administration.md has more forms.
# [alerts]
# urls = ["mailtos://user:${{MAIL_PASSWORD}}@example.com?to=desk@example.com"]
"""
    home.create("ucap.toml", settings.encode())
    eprint(f"Made {home.url}. Fill in {_STARTER}, save it in inbox/{WORKBOOK}/, and run `ucap check` on it.")


def run_and_report(home: Home, as_of: datetime | None, force: bool = False, on_cluster: bool = False) -> bool:
    """Whether the run needs no attention."""
    try:
        launch.run(home, as_of, force, on_cluster)
    except FailedAfterUcap:
        if find_build(home):
            report_run(home)
        raise
    return report_run(home)


@app.command()
def run(
    home: HomeOption = None,
    as_of: AsOfOption = None,
    force: Annotated[bool, typer.Option("--force", help="Compute again although nothing is new.")] = False,
    cluster: ClusterOption = False,
) -> None:
    """Take in, compute, gate and publish all that is due."""
    opened, moment = _open(home, cluster), time_option("--as-of", as_of)
    known = len(Ledger(opened).versions) if moment and moment > times.now() else None
    if known is not None:
        eprint("A run keeps the files that it takes in, even with a future --as-of. `ucap preview` does not.")
    is_clear = run_and_report(opened, moment, force, cluster)
    if known is not None and (names := [*dict.fromkeys(v.entry.name for v in Ledger(opened).versions[known:])]):
        listed = some_of(names, 5)
        eprint(
            f"These files stay in the store, and count in every later run: {listed}. "
            "`ucap withdraw` takes one back. To try a file without storing it, use `ucap preview FILE --as-of TIME`."
        )
    if not is_clear:
        raise typer.Exit(NEEDS_ATTENTION)


@app.command()
def demo(
    folder: Annotated[str, typer.Argument(metavar="[DIR]")] = "ucap-demo",
    market: Annotated[bool, typer.Option("--market", help="Add a made-up capacity market, and clear it.")] = False,
) -> None:
    """Write a made-up portfolio dated around today, and run it."""
    from dagster_project.cli.demo.books import close_one_month
    from dagster_project.cli.demo.walkthrough import (
        MARKET_NEXT,
        WHERE_NEXT,
        add_market,
        handing_over,
        prepare,
        write_one_filing,
    )

    home = Home.new(folder)
    prepare(home, times.now())
    if market:
        add_market(home, times.now())
    is_clear = run_and_report(home, None)
    write_one_filing(home)
    close_one_month(home)
    eprint((WHERE_NEXT + MARKET_NEXT * market).format(home=shlex.quote(folder)) + handing_over(home, folder))
    if not is_clear:
        raise typer.Exit(NEEDS_ATTENTION)


@app.command()
def ui(
    home: HomeOption = None,
    host: Annotated[
        str, typer.Option(help="The UI has no login: keep it on loopback, or behind a proxy.")
    ] = "127.0.0.1",
    port: int = 3000,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Another name by which browsers reach the UI, such as a proxy's. Repeatable."
        ),
    ] = None,
    cluster: ClusterOption = False,
    read_only: Annotated[
        bool, typer.Option("--read-only", help="Only the UI, in which nothing can be started or changed.")
    ] = False,
) -> None:
    """Start the service: the Dagster UI, and the sensors that run the pipeline. Ctrl-C stops it."""
    from dagster_project.defs.service import CALENDAR_PATH, serve

    for name in allow_host or ():
        if not name or "/" in name or "*" in name or "[" in name or name.count(":") == 1:
            raise UsageError(f"--allow-host takes a bare name or address, like ucap.example.com, and not {name!r}.")
    opened = _open(home, cluster)
    if host not in ("localhost", "::1") and not host.startswith("127."):
        may = "read every customer's data" if read_only else "read every customer's data, and start runs"
        eprint(f"Warning: the UI has no login, and anyone who can reach {host} can {may}. See docs/administration.md.")
    eprint(f"Starting the UI for {opened.url}. The calendar is at http://{host}:{port}{CALENDAR_PATH}")
    serve(opened, host, port, cluster, read_only, allow_host or ())


@app.command()
def worker(
    home: HomeOption = None,
    builder: Annotated[
        bool, typer.Option("--builder", help="Also build and publish. Start one, where runs are started.")
    ] = False,
    steps: Annotated[int, typer.Option(min=1, help="How many steps to work on at once.")] = 1,
) -> None:
    """Read shares of the inbox for a cluster. Ctrl-C stops it."""
    opened = _open(home, on_cluster=True)
    from dagster_project.defs.cluster.worker import work

    work(opened, builder, steps)
