"""The store's record of each filing that was written, and which of them later data would change."""

import csv
import io
import json
from collections import defaultdict
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

from dagster_project import __version__
from dagster_project.core import times
from dagster_project.publishing.filings.forms import ENROLLMENT, FORMS, FROM_NYISO
from dagster_project.publishing.filings.selection import Selection, one_filing
from dagster_project.store.home import Home
from dagster_project.store.journal import Journal, Record
from dagster_project.store.ledger import Ledger
from dagster_project.store.objects import keep_bytes, local_copy
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.sql import Row, column
from dagster_project.warehouse.tables import csv_bytes

FILINGS = "store/filings"
_WATCHED_FOR = timedelta(days=366)  # Each one costs every run a query.


def record_filing(
    home: Home,
    build: Build,
    selection: Selection,
    subject: str,
    rip: str,
    file_name: str,
    content: bytes,
    remarks: list[Row],
) -> Record:
    """The file is kept as it was written, and its rows in our own columns, for comparing."""
    table = csv_bytes(selection.connection, selection.filed(one_filing(subject, rip)))
    body = {
        "kind": selection.form.kind,
        "subject": subject,
        "rip": rip,
        "written_at": times.now().isoformat(),
        "file_name": file_name,
        "file_sha256": keep_bytes(home, "outputs", content),
        "rows_sha256": keep_bytes(home, "outputs", table),
        "remarks": [{name: remark[name] for name in ("resource_id", "outcome", "reason")} for remark in remarks],
        "code_version": __version__,
        **asdict(build.recipe),
    }
    while True:
        with suppress(FileExistsError):  # another filing took the number
            return Journal(home, FILINGS).append(body)


def note_records(home: Home, build: Build) -> None:
    """Leaves in the build the filings that were saved, and the duties that were settled since it began."""
    saved = [
        {name: record.body[name] for name in ("kind", "subject", "rip", "written_at")}
        for record in Journal(home, FILINGS).records
        # Earlier releases also recorded a filing that was only printed.
        if record.body["file_name"] and datetime.fromisoformat(record.body["as_of"]) <= build.as_of
    ]
    with build.connect() as connection:
        [known] = column(connection, "select count(*) from inputs.decisions")
    later = [row for row in Ledger(home).decision_rows()[known:] if row["duty"]]
    home.write_local(build.written_filings, json.dumps(saved).encode())
    home.write_local(build.later_decisions, json.dumps(later, default=datetime.isoformat).encode())


def changed_since_sent(home: Home, selection: Selection, subject: str, rip: str) -> list[Row] | None:
    """For an enrollment that was sent and is being written again: how it differs from the file that was saved then."""
    query = "select recorded_at from duty_outcomes where (kind, subject, rip, outcome) = (?, ?, ?, 'sent')"
    key = (selection.form.kind, subject, rip)
    sent = [
        record.body
        for recorded_at in column(selection.connection, query, [*key])
        for record in Journal(home, FILINGS).records
        if (record.body["kind"], record.body["subject"], record.body["rip"]) == key
        and datetime.fromisoformat(record.body["written_at"]) <= recorded_at
    ]
    if not sent:
        return None
    then = _by_resource(local_copy(home, "outputs", sent[-1]["rows_sha256"]).read_bytes())
    now = _by_resource(csv_bytes(selection.connection, selection.filed(one_filing(subject, rip))))
    query = f"select resource_id from {selection.form.name} where not is_filed and {one_filing(subject, rip)}"
    left_out = column(selection.connection, query)
    since = f"since the filing of {times.format_time(datetime.fromisoformat(sent[-1]['written_at']))} was sent"
    changes = []
    for site in sorted({*then, *now} - {*left_out}):
        if site not in then:
            changes.append({"resource_id": site, "outcome": "New", "reason": since})
        elif site not in now:
            reason = f"it has left {since}, and stays in DRIS until you separate it there"
            changes.append({"resource_id": site, "outcome": "Separate", "reason": reason})
        elif differences := _differences(then[site][0], now[site][0]):
            changes.append({"resource_id": site, "outcome": "Changed", "reason": f"{since}, {differences}"})
    return changes


def _differences(then: dict[str, str], now: dict[str, str]) -> str:
    changed = [heading for heading in then | now if then.get(heading) != now.get(heading)]
    fields = [heading for heading in changed if heading in ENROLLMENT.fields]
    said = [f"{heading} from {then.get(heading, 'blank')} to {now.get(heading, 'blank')}" for heading in fields]
    if len(changed) > len(fields):
        said.append("its peak-hour loads")
    return ", ".join(said)


def note_changes(home: Home, build: Build) -> None:
    """Leaves in the build, for the to-do list, each latest filing that this build would write differently."""
    note_records(home, build)
    latest = {(r.body["kind"], r.body["subject"], r.body["rip"]): r.body for r in Journal(home, FILINGS).records}
    watched = [body for body in latest.values() if _is_watched(body, build)]
    changed = []
    with build.connect() as connection:
        for form in FORMS.values():
            if not (own := [body for body in watched if body["kind"] == form.kind]) or build.lacks(form.model):
                continue
            selection = Selection.of(connection, form, [body["subject"] for body in own])
            for body in own:
                then = _by_resource(local_copy(home, "outputs", body["rows_sha256"]).read_bytes())
                now = _by_resource(csv_bytes(connection, selection.filed(one_filing(body["subject"], body["rip"]))))
                if resource_ids := sorted(name for name in {*then, *now} if then.get(name) != now.get(name)):
                    named = {name: body[name] for name in ("kind", "subject", "rip", "written_at")}
                    changed.append(named | {"milestone": form.milestone, "resource_ids": resource_ids})
    home.write_local(build.changed_filings, json.dumps(changed).encode())


def _is_watched(body: dict[str, Any], build: Build) -> bool:
    """A build of an earlier time knows less than the filing did."""
    as_of = datetime.fromisoformat(body["as_of"])
    return as_of <= build.as_of < as_of + _WATCHED_FOR


def _by_resource(table: bytes) -> dict[str, list[dict[str, str]]]:
    found = defaultdict(list)
    for row in csv.DictReader(io.StringIO(table.decode(), newline="")):
        found[row["Resource ID"]].append(
            {heading: cell for heading, cell in row.items() if cell and heading not in FROM_NYISO}
        )
    return found
