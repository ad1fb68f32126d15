"""Where things stand, as plain data."""

from typing import Any

from dagster_project.core import times
from dagster_project.gate.checks import all_checks
from dagster_project.intake.inbox.arrivals import pending
from dagster_project.store.home import Home
from dagster_project.store.ledger import FileVersion, Ledger
from dagster_project.store.publications import Publications
from dagster_project.warehouse.builds import Build, find_build
from dagster_project.warehouse.sql import Connection, Row, rows

_DUE_SHOWN = 6


def active_holds(connection: Connection) -> list[Row]:
    """One row for each hold on a month that is due, the latest first."""
    return rows(
        connection,
        """
        select finding_id, code, subject, observed, "limit", detail, what_to_do, is_waivable, aggregation_id,
            min(month) as first_month, max(month) as last_month
        from findings left join auction_months using (month)
        where severity = 'hold' and waived_by is null and (aggregation_id is null or is_due)
        group by all order by last_month desc nulls first, code, subject""",
    )


def describe_hold(hold: Row) -> str:
    months = " to ".join(dict.fromkeys(filter(None, [hold["first_month"], hold["last_month"]])))
    what = f"aggregation {hold['aggregation_id']}, {months}" if hold["aggregation_id"] else "every month"
    detail = f" {hold['detail'].rstrip('.')}." if hold["detail"] and hold["code"] != "file_refused" else ""
    waiver = f" To accept it: ucap waive {hold['finding_id']} --by NAME --reason TEXT" if hold["is_waivable"] else ""
    return (
        f"Held: {what}. {hold['code']} for {hold['subject']}: {hold['observed']} (expected {hold['limit']}).{detail}\n"
        f"  {hold['what_to_do']}{waiver}"
    )


def describe_refusal(version: FileVersion) -> str:
    entry = version.entry
    if entry.status == "loaded":
        count = entry.rows_set_aside.get("refused", 0)
        more = f" It is the first of {count:,} refused rows in `ucap export refused_rows`." if count > 1 else ""
        return f"{entry.problem}{more} The file's good rows are in use."
    if version.was_loaded:
        return f"{entry.problem} It loaded when it was first read, so correct it or use `ucap withdraw {entry.name}`."
    return entry.problem or ""


def missing_data(build: Build, connection: Connection) -> list[Row] | None:
    """What each open deadline still lacks, or None if that is unknown."""
    if build.lacks("readiness_quality"):
        return None
    remedies = {check.code: check.what_to_do for check in all_checks()}
    return [row | {"what_to_do": remedies[row["code"]]} for row in rows(connection, "from readiness_quality")]


def status_of(home: Home) -> dict[str, Any]:
    latest = {version.month: version for version in Publications(home).versions}
    status: dict[str, Any] = {
        "home": home.url,
        "as_of": None,
        "failed": None,
        "due_next": [],
        "missing": [],
        "held": [],
        "refused": [{"file": v.entry.name, "problem": describe_refusal(v)} for v in Ledger(home).faulty()],
        "waiting_files": pending(home),
        "published": [
            {
                "month": month,
                "version": version.number,
                "offer_mw": version.manifest["offer_mw"],
                "held": version.manifest["gate"]["held"],
                "folder": version.folder,
            }
            for month, version in sorted(latest.items(), reverse=True)
        ],
    }
    return status | _from_build(build) if (build := find_build(home)) else status


def _what_failed(build: Build) -> str | None:
    if build.failure:
        return build.failure.problem
    if build.is_finished or build.as_of > times.now():
        return None
    return "That run has not finished, so do not rely on the workbooks. Unless it is still under way, run again."


def _from_build(build: Build) -> dict[str, Any]:
    with build.connect() as connection:
        return {
            "as_of": build.as_of,
            "failed": _what_failed(build),
            "due_next": rows(
                connection, f"from calendar where closes_at >= as_of() order by closes_at limit {_DUE_SHOWN}"
            ),
            "missing": missing_data(build, connection),
            "held": active_holds(connection),
        }
