"""explain, diff, verify, reconcile, audit-pack and report."""

import shlex
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.audit.bundle import opened_bundle, write_bundle
from dagster_project.audit.integrity import alterations
from dagster_project.cli.app import (
    NEEDS_ATTENTION,
    HomeOption,
    JsonOption,
    app,
    eprint,
    month_option,
    period_option,
    print_json,
    print_rows,
    write_file,
    write_out,
)
from dagster_project.cli.output_paths import check_output
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.core.names import file_part
from dagster_project.core.project import code_sha256
from dagster_project.core.times import format_time
from dagster_project.store.home import Home
from dagster_project.warehouse.market_build import market_month, require_market
from dagster_project.warehouse.pointers import find_build, require_build
from dagster_project.warehouse.sql import Connection, column
from dagster_project.warehouse.tables import csv_blocks

Month = Annotated[str | None, typer.Option("--month", metavar="MONTH", help="Else the latest published.")]
Number = Annotated[int | None, typer.Option("--version", metavar="N", help="Else the month's latest.")]


@app.command()
def explain(
    aggregation: Annotated[str | None, typer.Option(help="Explain its offer.")] = None,
    resource: Annotated[str | None, typer.Option(help="Explain its month, or with --event its payment.")] = None,
    event: str | None = None,
    charge: Annotated[
        str | None, typer.Option(metavar="ID", help="Explain the charges of that site, aggregation or RIP.")
    ] = None,
    customer: Annotated[str | None, typer.Option(help="Explain its payout for --month.")] = None,
    month: Month = None,
    version: Number = None,
    draft: Annotated[bool, typer.Option("--draft", help="The last run's figures, published or not.")] = False,
    full: Annotated[bool, typer.Option("--full", help="For an offer, go down to every member's hours.")] = False,
    supplier: Annotated[str | None, typer.Option(help="In the market: explain its UCAP and awards.")] = None,
    locality: Annotated[str | None, typer.Option(help="In the market: explain its spot price.")] = None,
    party: Annotated[str | None, typer.Option(help="In the market: explain its bill.")] = None,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Show how an offer, a site's month, an event payment, a charge, a payout or a market figure was worked out."""
    from dagster_project.audit import (
        explain_charge,
        explain_market,
        explain_payment,
        explain_payout,
        explain_ucap,
        recompute,
        tree,
    )
    from dagster_project.publishing.month_tables import draft_tables, find_version, month_tables

    subjects = (aggregation, resource, charge, customer, supplier, locality, party)
    if sum(map(bool, subjects)) != 1 or (event and not resource):
        raise UsageError(
            "Give --aggregation, or --resource, or --resource with --event, or --charge, or --customer; "
            "or --supplier, --locality or --party."
        )
    opened, month = Home.existing(home), month_option(month) if month else None
    if subject := supplier or locality or party:
        if version is not None:
            raise UsageError("The market has no versions: it is always the last run's.")
        explained = explain_market.explain_price if locality else explain_market.explain_bill
        with require_market(opened).connect() as connection:
            chosen = market_month(connection, month)
            step = (explain_market.explain_supplier if supplier else explained)(connection, chosen, subject)
    elif charge:
        if version is not None:
            raise UsageError("Charges have no versions: they are always the last run's.")
        build = require_build(opened)
        with build.connect() as connection:
            tables = draft_tables(build, explain_charge.charged_month(connection, charge, month))
            step = explain_charge.explain_charges(connection, tables, charge, with_hours=full or as_json)
    elif customer:
        step = explain_payout.explain_payout(require_build(opened), customer, month)
    elif event and resource:
        with ExitStack() as stack:
            if version is None:
                build = require_build(opened)
            else:
                published = find_version(opened, month, version)
                build = stack.enter_context(recompute.rebuilt(opened, published, "energy_payments"))
            label = f"as of {format_time(build.as_of)}"
            step = explain_payment.explain_payment(stack.enter_context(build.connect()), event, resource, label)
    else:
        tables = month_tables(opened, month or find_version(opened, None, None).month, version, draft)
        if resource:
            step = explain_ucap.explain_resource(tables, resource)
        else:
            step = explain_ucap.explain_offer(tables, aggregation or "", with_hours=full or as_json)
    if as_json:
        print_json(asdict(step))
    else:
        print(*tree.lines(step, 3 if aggregation and not full else 99, _site_names(opened)), sep="\n")


def _site_names(home: Home) -> dict[str, str]:
    """From the last run, since a published version has none."""
    if (build := find_build(home)) is None or build.lacks("sites"):
        return {}
    with build.connect() as connection:
        return dict(connection.execute("from sites where resource_name != resource_id").fetchall())


@app.command()
def diff(
    before: Annotated[str, typer.Argument(metavar="BEFORE", help="Like 2021-06, 2021-06/v1 or 2021-06/draft.")],
    after: Annotated[str | None, typer.Argument(metavar="[AFTER]", help="Else that month in the last run.")] = None,
    home: HomeOption = None,
) -> None:
    """Attribute each change in MW between two versions or months to its cause, as CSV."""
    from dagster_project.audit.diff import changed_inputs, offer_changes
    from dagster_project.audit.held import held_text
    from dagster_project.publishing.month_tables import tables_named

    opened = Home.existing(home)
    first = tables_named(opened, before)
    second = tables_named(opened, after or f"{first.month}/draft")
    with offer_changes(first, second) as connection:
        write_out(csv_blocks(connection, "from changes"))
        [change_mw] = column(connection, "select round(coalesce(sum(change_mw), 0), 3) + 0 from changes")
    eprint(f"{change_mw:+.1f} MW from {first.label} to {second.label}.")
    for held in filter(None, map(held_text, (first, second))):
        eprint(held)
    if files := changed_inputs(first, second):
        eprint(f"Files that are new or changed between them: {', '.join(files)}")


@app.command()
def verify(
    file: Annotated[
        Path | None, typer.Argument(metavar="[BUNDLE]", exists=True, help="Verify this, not a home.")
    ] = None,
    month: Month = None,
    version: Number = None,
    bundle: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a zip that verifies elsewhere.")
    ] = None,
    hashes_only: Annotated[bool, typer.Option("--hashes-only", help="Do not compute the version again.")] = False,
    home: HomeOption = None,
) -> None:
    """Check every hash, then compute a published version again from its archived files."""
    from dagster_project.publishing.month_tables import find_version

    with ExitStack() as stack:
        opened, month = Home.existing(home) if file is None else Home(), month_option(month) if month else None
        check_output(bundle, opened)
        if file is not None:
            opened, made_for, number = stack.enter_context(opened_bundle(file))
            month, version = (month, version) if month else (made_for, number)
        if problems := alterations(opened):
            print(*problems, sep="\n")
            raise UcapError(f"The data has been altered, in {len(problems)} places. Restore it from a backup.")
        print("Every hash in the store and in published/ is right.")
        published = find_version(opened, month, version)
        if not hashes_only:
            from dagster_project.audit.recompute import disagreement, rebuilt

            if problem := disagreement(
                opened, published, stack.enter_context(rebuilt(opened, published, "aggregation_ucap"))
            ):
                raise UcapError(problem)
            code = (
                "the same code" if published.manifest["code_sha256"] == code_sha256() else "code that has since changed"
            )
            print(f"{published.folder} follows from its archived files, with {code}.")
        print(f"Its manifest's SHA-256 is {published.record.sha256}")
        if bundle:
            write_bundle(opened, published, bundle)
            eprint(f"Wrote {bundle}. Check it anywhere with: ucap verify {shlex.quote(bundle.name)}")


@app.command()
def reconcile(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", exists=True, dir_okay=False, help="Else inbox/invoices/.")
    ] = None,
    details: Annotated[bool, typer.Option("--details", help="For invoices: the sites and events behind them.")] = False,
    home: HomeOption = None,
) -> None:
    """Compare NYISO's invoices, or a file of its figures, with the last run's, as CSV. Exit 3 if they differ."""
    if file and details:
        raise UsageError("--details is for the invoices in inbox/invoices/. Leave out the file, or --details.")
    with require_build(Home.existing(home)).connect() as connection:
        agrees = _reconcile_file(connection, file) if file else _reconcile_invoices(connection, details)
    if not agrees:
        raise typer.Exit(NEEDS_ATTENTION)


def _reconcile_file(connection: Connection, file: Path) -> bool:
    from dagster_project.audit.reconcile import LEFT_OUT
    from dagster_project.audit.reconcile import reconcile as compare

    compared, differences, notes = compare(connection, file)
    print_rows(differences, ["about", "when", "figure", "nyiso", "ours", "difference", "parts_at", "line"])
    for note in notes:
        eprint(f"Warning: {note}")
    eprint(f"{len(differences)} of {compared} figures differ.")
    if unpaid := [row["ours"] for row in differences if row["parts_at"] == LEFT_OUT]:
        unknown = f", and {unpaid.count(None)} whose amount is not known yet" * (None in unpaid)
        eprint(f"The file leaves out {len(unpaid)} of our payments: ${sum(filter(None, unpaid)):,.2f}{unknown}.")
    return not differences


def _reconcile_invoices(connection: Connection, with_details: bool) -> bool:
    from dagster_project.audit import invoices

    if not (totals := invoices.totals(connection)):
        raise UsageError(
            "The last run has no invoice that could be read. Put NYISO's invoices in inbox/invoices/ and run "
            "`ucap run`, or name a file of NYISO's figures."
        )
    write_out(csv_blocks(connection, invoices.DETAILS if with_details else invoices.DIFFERENCES))
    eprint("\n".join(totals))
    agrees = not column(connection, invoices.DIFFERENCES)
    if not agrees and not with_details:
        eprint("Add --details for the sites and events behind each line.")
    return agrees


@app.command()
def audit_pack(
    resource: Annotated[str, typer.Option(metavar="ID", help="The site.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.xlsx")],
    period: Annotated[str | None, typer.Option(help="Like 'Summer 2021'. Else every period.")] = None,
    rip: Annotated[str | None, typer.Option(help="Needed if several RIPs have enrolled the site.")] = None,
    home: HomeOption = None,
) -> None:
    """Write one site's readings, working, payments and charges as a workbook, with no other customer's data."""
    from dagster_project.audit.pack.workbook import pack_bytes

    if output.suffix.lower() != ".xlsx":
        raise UsageError(f"{output.name} does not end in .xlsx. The pack is an Excel workbook.")
    check_output(output, opened := Home.existing(home))
    build = require_build(opened)
    with build.connect() as connection:
        content = pack_bytes(connection, resource, rip, period and period_option(period), format_time(build.as_of))
    write_file(output, content)
    eprint(f"Wrote {output}. Its first sheet says what the others hold.")


@app.command()
def report(
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Else report/ in the home.")
    ] = None,
    rip: Annotated[str | None, typer.Option(help="Leave out every other RIP's data.")] = None,
    month: Annotated[str | None, typer.Option(help="For the workbook. Else the latest published.")] = None,
    home: HomeOption = None,
) -> None:
    """Write a site that opens from disk, and the same tables as an Excel workbook."""
    from dagster_project.audit.report.site import default_folder, write_report

    opened = Home.existing(home)
    folder = output or default_folder(opened).with_name(
        "report" if rip is None else f"report-{file_part(rip).replace(' ', '%20')}"
    )
    check_output(folder, opened)
    if not _is_free_for_a_report(folder):
        raise UsageError(f"{folder} is not empty, and is not a report. Name another with --output.")
    write_report(opened, require_build(opened), folder, rip, month_option(month) if month else None)
    print(folder / "index.html")


def _is_free_for_a_report(folder: Path) -> bool:
    """Other sites have files of the same names. A report that was cut short has an empty index, and maybe no page."""
    from dagster_project.audit.report.data import as_script

    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return True
    index, page = folder / "data/index.js", folder / "index.html"
    if not index.is_file():
        return False
    if data := index.read_bytes():
        return data.startswith(as_script("index", "\0").partition("\0")[0].encode())
    return not page.exists() or b"data/index.js" in page.read_bytes()
