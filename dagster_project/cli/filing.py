"""filing."""

import shlex
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import (
    NEEDS_ATTENTION,
    HomeOption,
    app,
    eprint,
    month_option,
    period_option,
    write_file,
    write_out,
)
from dagster_project.cli.output_paths import check_output
from dagster_project.core import times
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.publishing.deadlines import SUBJECTS
from dagster_project.publishing.filings.forms import ENROLLMENT, FORMS, Form
from dagster_project.publishing.filings.selection import CHANGES, Selection, one_filing
from dagster_project.store.home import Home
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.excel import write_workbook
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.readable import readable
from dagster_project.warehouse.sql import Connection, Row, column, rows
from dagster_project.warehouse.tables import csv_bytes


@app.command()
def filing(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"{', '.join(FORMS)}.")],
    subject: Annotated[
        str,
        typer.Argument(
            metavar="SUBJECT", help="A month for enrollment and partial-sales, an event_id for response, else a period."
        ),
    ],
    rip: Annotated[str | None, typer.Option(help="Whose filing. Needed if there are several.")] = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own .xlsx or .csv, to be filled by its headings.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="A .xlsx or .csv file. Else CSV is printed.")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Write what a RIP sends NYISO at a deadline. With --output it is recorded as written."""
    from dagster_project.operations.cautions import cautions_now
    from dagster_project.publishing.filings.records import note_changes, record_filing
    from dagster_project.publishing.publisher import checked_verdict

    if not (form := FORMS.get(kind.lower().replace("_", "-"))):
        raise UsageError(f"{kind!r} is not a filing. Write one of {', '.join(FORMS)}.")
    suffix, opened = _suffix(template, output), Home.existing(home)
    check_output(output, opened)
    build = require_build(opened)
    if holds := checked_verdict(build).holds_all:
        raise UcapError(f"The gate holds everything ({', '.join(holds)}), so nothing can be filed. See `ucap status`.")
    if build.as_of > times.now():
        raise UcapError("The last run was a preview of the future, so nothing can be filed. Run again without --as-of.")
    with build.connect() as connection:
        build.require(form.model)
        subject = _subject(connection, form, subject)
        selection = Selection.of(connection, form, [subject])
        rip = _rip(selection, subject, rip)
        content, said = _content(opened, selection, one_filing(subject, rip), suffix, template)
        if suffix == ".csv":
            with suppress(UnicodeError):  # A template in another encoding keeps it.
                content = content.decode("utf-8-sig").encode("utf-8-sig" if output else "utf-8")
        remarks = _remarks(opened, selection, subject, rip)
        if output:
            write_file(output, content)
            record = record_filing(opened, build, selection, subject, rip, output.name, content, remarks)
            kept = f"It is filing {record.sequence} in the store."
        else:
            write_out([content])
            kept = "Nothing is recorded without --output."
        [count] = column(connection, f"select count(*) from ({selection.filed(one_filing(subject, rip))})")
        if form is ENROLLMENT and not any(remark["outcome"] in CHANGES for remark in remarks):
            said.append("Nothing has changed since the last enrollment that was sent.")
        said += [*_by_reason(remarks), *_without_sale(connection, form, subject, rip)]
        said += [*_lateness(connection, form, subject), *cautions_now(opened, build, connection)]
        if output:
            said += _next_step(build, connection, form, subject, rip)
    if output:
        note_changes(opened, build)
    done, as_of = f"Wrote {output}" if output else "Printed", times.format_time(build.as_of)
    eprint(f"{done}: {count:,} rows of {rip}, as of {as_of}. {kept}")
    for line in said:
        eprint(line)
    if any(remark["outcome"] in ("Blank", "Left out") for remark in remarks):
        raise typer.Exit(NEEDS_ATTENTION)


def _suffix(template: Path | None, output: Path | None) -> str:
    suffix = output.suffix.lower() if output else ".csv"
    if template and output and output.resolve() == template.resolve():
        raise UsageError("--output would overwrite the template. Give it another name.")
    if template and suffix != template.suffix.lower():
        raise UsageError(
            f"A filled template is of the template's type. Give an --output that ends in {template.suffix}."
        )
    if not template and suffix not in (".csv", ".xlsx"):
        raise UsageError("--output must end in .xlsx or .csv.")
    return suffix


def _subject(connection: Connection, form: Form, text: str) -> str:
    subject = {"month": month_option, "period": period_option}.get(form.subject, str)(text)
    query = f"select subject from calendar where milestone = ? and subject in ({SUBJECTS[form.subject]})"
    if subject not in (known := column(connection, f"{query} order by closes_at", [form.milestone])):
        raise UsageError(
            f"The last run has no {form.subject} {subject}. The latest are: {', '.join(known[-8:]) or 'none'}."
        )
    return subject


def _rip(selection: Selection, subject: str, rip: str | None) -> str:
    """A RIP of this home that has nothing to file gets an empty filing."""
    rips = selection.rips()
    enrolled = column(selection.connection, "select distinct rip from enrollment_status order by 1")
    if rip is not None and rip not in {*rips, *enrolled}:
        raise UsageError(f"There is no RIP {rip!r}. This home has {', '.join(enrolled) or 'none'}.")
    if rip is None and len(choices := rips or enrolled) != 1:
        if not rips:
            unsold = _without_sale(selection.connection, selection.form, subject, None)
            raise UsageError(" ".join([f"No RIP has a {selection.form.kind} filing to make for {subject}.", *unsold]))
        raise UsageError(f"A filing is for one RIP. Add --rip with one of {', '.join(rips)}.")
    return rip or str(choices[0])


def _content(
    home: Home, selection: Selection, where: str, suffix: str, template: Path | None
) -> tuple[bytes, list[str]]:
    from dagster_project.publishing.filings.template import Headings, filled

    connection = selection.connection
    if template:
        selection = selection.for_template()
        found = rows(connection, readable(connection, selection.filed(where), guard_formulas=suffix == ".csv"))
        return filled(template, Headings(selection.form, [*selection.cells], home.settings.aliases), found)
    if suffix == ".csv":
        return csv_bytes(connection, selection.filed(where)), []
    with home.scratch() as path:
        write_workbook(connection, selection.tabs(where), path)
        return path.read_bytes(), []


def _remarks(home: Home, selection: Selection, subject: str, rip: str) -> list[Row]:
    from dagster_project.publishing.filings.records import changed_since_sent

    remarks = selection.remark_rows(subject, rip)
    if selection.form is not ENROLLMENT:
        return remarks
    changes = changed_since_sent(home, selection, subject, rip)
    if changes is None:
        return remarks
    # A site that left before the month is in neither file, and may yet have to be separated.
    return [remark for remark in remarks if remark["outcome"] not in ("New", "Changed")] + changes


def _next_step(build: Build, connection: Connection, form: Form, subject: str, rip: str) -> list[str]:
    query = "select 1 from duties where (kind, subject, rip) = (?, ?, ?) and state != 'sent'"
    if build.lacks("duties") or not column(connection, query, [form.kind, subject, rip]):
        return []
    command = shlex.join(["ucap", "sent", form.kind, subject, "--rip", rip])
    return [f"Once NYISO has it, record that: {command} --by NAME --receipt TEXT"]


def _by_reason(remarks: list[Row]) -> list[str]:
    named = defaultdict(list)
    for remark in remarks:
        named[remark["outcome"], remark["reason"].rstrip(".")].append(remark["resource_id"] or "a row with no ID")
    return [f"{outcome}: {', '.join(ids)}: {reason}." for (outcome, reason), ids in named.items()]


def _without_sale(connection: Connection, form: Form, month: str, rip: str | None) -> list[str]:
    """A partial-sales filing has no rows for these, as it has none for an aggregation that is sold in full."""
    if form.kind != "partial-sales":
        return []
    query = """
        select sales_kw is null as is_unknown, string_agg(aggregation_id, ', ' order by aggregation_id) as ids
        from aggregation_ucap left join aggregation_sales using (month, aggregation_id)
        where month = ? and coalesce(rip = ?, true) and coalesce(sales_kw <= 0, true) group by all order by all"""
    return [
        f"Not known whether it is sold in part: aggregation {row['ids']}. Add the month's sales to inbox/sales/."
        if row["is_unknown"]
        else f"Nothing was sold, so every member is unsold and no report is needed: aggregation {row['ids']}."
        for row in rows(connection, query, [month, rip])
    ]


def _lateness(connection: Connection, form: Form, subject: str) -> list[str]:
    query = "select closes_at from calendar where milestone = ? and subject = ? and closes_at < as_of()"
    return [
        f"Its window closed at {times.format_time(closes_at)}. What arrived after a deadline is not in it."
        for closes_at in column(connection, query, [form.milestone, subject])
    ]
