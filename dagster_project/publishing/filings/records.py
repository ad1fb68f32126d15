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
from dagster_project.publishing.filings.forms import FORMS, FROM_NYISO
from dagster_project.publishing.filings.selection import Selection, one_filing
from dagster_project.store.home import Home
from dagster_project.store.journal import Journal, Record
from dagster_project.store.objects import keep_bytes, local_copy
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.tables import csv_bytes

FILINGS = "store/filings"
_WATCHED_FOR = timedelta(days=366)  # Each one costs every run a query.


def record_filing(
    home: Home, build: Build, selection: Selection, subject: str, rip: str, file_name: str | None, content: bytes
) -> Record:
    """The file is kept as it was written, and its rows in our own columns, for comparing."""
    table = csv_bytes(selection.connection, selection.filed(one_filing(subject, rip)))
    remarks = selection.remark_rows(subject, rip)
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


def note_changes(home: Home, build: Build) -> None:
    """Leaves in the build, for the to-do list, each latest filing that this build would write differently."""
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
