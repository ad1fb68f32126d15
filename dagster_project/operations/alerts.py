"""What people must hear about. Alerts are worked out from how things stand, so none can be lost on the way."""

import json
from dataclasses import dataclass
from datetime import datetime

from dagster_project.core import times
from dagster_project.core.errors import FailedAfterUcap
from dagster_project.operations.status import active_holds, describe_hold, describe_refusal, missing_data
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.builds import find_build
from dagster_project.warehouse.sql import Row

REMIND_DAYS = (14, 3, 1)
PROCESS_DIED = "Its process ended before it had finished."
_FAILURE_MAX_AGE_S = 30 * 86400
_REPEAT_FAILURE_AFTER_S = 20 * 3600  # under a day, so that each morning's run is a reminder


@dataclass(frozen=True)
class Alert:
    """Each `key` is sent once to each address."""

    key: str
    title: str
    body: str


def note_failed_run(home: Home, run_id: str, problem: str | Exception) -> None:
    """A fault after UCAP fails every run until it is fixed, so its repeats are passed over."""
    folder, note = home.work_dir / "failed_runs", json.dumps(str(problem))
    since = times.now().timestamp() - _REPEAT_FAILURE_AFTER_S
    recent = (path.read_text() for path in folder.glob("*") if path.stat().st_mtime > since)
    if isinstance(problem, FailedAfterUcap) and note in recent:
        return
    home.write_local(folder / run_id, note.encode())


def current_alerts(home: Home) -> list[Alert]:
    alerts = [
        Alert(f"failed {path.name}", "A run failed", f"Run {path.name} failed: {json.loads(path.read_text())}")
        for path in sorted(home.work_dir.glob("failed_runs/*"))
        if times.now().timestamp() - path.stat().st_mtime < _FAILURE_MAX_AGE_S
    ]
    for version in Ledger(home).faulty():
        entry = version.entry
        title = f"{entry.name} was refused" if entry.status == "refused" else f"{entry.name} has refused rows"
        alerts.append(Alert(f"refused {entry.name} {entry.sha256}", title, describe_refusal(version)))
    build = find_build(home)
    if build is None or build.as_of > times.now():
        return alerts
    with build.connect() as connection:
        holds, missing = active_holds(connection), missing_data(build, connection) or []
    for hold in (hold for hold in holds if hold["code"] != "file_refused" or hold["aggregation_id"]):
        title = f"Aggregation {hold['aggregation_id']} is held" if hold["aggregation_id"] else "Every month is held"
        key = f"held {hold['finding_id']} {hold['aggregation_id']} {hold['last_month']}"
        alerts.append(Alert(key, title, describe_hold(hold)))
    return alerts + [alert for gap in missing if (alert := deadline_alert(gap, times.now()))]


def deadline_alert(gap: Row, now: datetime) -> Alert | None:
    """Only the nearest of the reminders that are due, so that downtime does not send three at once."""
    days_left = (times.local_day(gap["closes_at"]) - times.local_day(now)).days
    step = min((days for days in REMIND_DAYS if days_left <= days), default=None)
    if step is None or gap["closes_at"] < now:
        return None
    what, closes = f"{gap['milestone'].replace('_', ' ')} for {gap['subject']}", times.format_time(gap["closes_at"])
    when = {0: "today", 1: "tomorrow"}.get(days_left, f"in {days_left} days")
    return Alert(
        f"deadline {gap['code']} {gap['subject']} {closes} {step}",
        f"Data is missing: {what} closes {when}",
        f"{what} closes at {closes}. {gap['code']}: {gap['items']}. At stake: {gap['at_stake']}."
        f"\n  {gap['what_to_do']}",
    )
