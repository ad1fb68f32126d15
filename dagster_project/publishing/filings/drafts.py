"""A workbook for each filing and RIP, kept current while its window is open."""

from dataclasses import replace

from dagster_project.publishing.filings.forms import Form
from dagster_project.publishing.filings.selection import Selection
from dagster_project.publishing.publisher import checked_verdict
from dagster_project.publishing.workbooks import Workbooks
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.one_rip import OneRip
from dagster_project.warehouse.sql import Connection, column, literal

_OPEN = """
    select subject from calendar
    where milestone = ? and coalesce(opens_at <= as_of(), true) and as_of() <= closes_at order by closes_at"""
_DRAFT = "This is a draft. Write the one that you send with `ucap filing`, which keeps a record of it"


def drafts_folder(form: Form) -> Workbooks:
    """With no subjects, so that writing it clears away the drafts of windows that have closed."""
    return Workbooks(
        f"{form.name}_workbooks",
        form.about,
        ("subject", "rip"),
        f"select subject, rip from {form.model} limit 0",
        {},
    )


def due_drafts(build: Build, connection: Connection, form: Form) -> Workbooks:
    return drafts_folder(form) if checked_verdict(build).holds_all else open_drafts(connection, form)


def open_drafts(connection: Connection, form: Form) -> Workbooks:
    if not (subjects := column(connection, _OPEN, [form.milestone])):
        return drafts_folder(form)
    selection = Selection.of(connection, form, subjects)
    filings = selection.filings
    notes = f"select subject, rip, null as resource_id, 'Draft' as outcome, '{_DRAFT}' as reason from ({filings})"
    for rip in selection.rips():
        remarks = OneRip.of(connection, rip).screened(connection, selection.remarks(f"rip = {literal(rip)}"))
        notes += f" union all ({remarks})"
    sheets = {**selection.tabs("true", "subject, rip, "), "Notes": notes}
    return replace(drafts_folder(form), subjects=filings, sheets=sheets, keeps_empty_sheets=False)
