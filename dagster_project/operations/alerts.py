"""What people must hear about. Alerts are worked out from how things stand, so none can be lost on the way."""

import json
import math
import re
import time
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from dagster_project.core import times
from dagster_project.core.errors import FailedAfterUcap
from dagster_project.core.progress import log_progress
from dagster_project.operations.cautions import read_note
from dagster_project.operations.status import active_holds, describe_refusal, is_live, missing_data
from dagster_project.operations.todo_text import describe_hold, describe_item
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.pointers import find_build
from dagster_project.warehouse.sql import Row
from dagster_project.warehouse.todo import ACL_EXPOSURE, AUCTIONS, CHARGE_FINAL, DUTY, todo_items

REMIND_DAYS = (14, 3, 1)
PROCESS_DIED = "Its process ended before it had finished."
_FAILURE_MAX_AGE_S = 30 * 86400
_REPEAT_FAILURE_AFTER_S = 20 * 3600  # under a day, so that each morning's run is a reminder
_REPEAT_OVERDUE_AFTER = timedelta(days=7)
_AN_ID = re.compile("[0-9a-f-]{32,}")  # of a run, a build or a scratch file


@dataclass(frozen=True)
class Alert:
    """Each `key` is sent once to each address. Receipts outlive a release, so the form of a key never changes."""

    key: str
    title: str
    body: str


def note_failed_run(home: Home, run_id: str, problem: str | Exception, is_retry: bool = False) -> None:
    """A fault fails every run until it is fixed, whatever starts them. Its repeats are passed over until a good run."""
    folder, ages_s = home.work_dir / "failed_runs", [float(_REPEAT_FAILURE_AFTER_S)]
    if not is_retry and not isinstance(problem, FailedAfterUcap):  # which can leave some signs of a good run
        ages_s += map(_age_s, [*home.work_dir.glob("last_good_run"), *home.work_dir.glob("builds/*/*.done")])
    recent = (_AN_ID.sub("", read_note(path)) for path in folder.glob("*") if _age_s(path) < min(ages_s))
    if _AN_ID.sub("", str(problem)) not in recent:
        home.write_local(folder / run_id, json.dumps(str(problem)).encode())


def note_trouble(home: Home, name: str, problem: str) -> None:
    """Of the service itself. One of each name is an alert each day."""
    if not (path := home.work_dir / "troubles" / f"{times.local_day(times.now())}-{name}").exists():
        log_progress(problem)
        home.write_local(path, json.dumps(problem).encode())


def _age_s(path: Path) -> float:
    try:
        return time.time() - path.stat().st_mtime
    except FileNotFoundError:  # another process has just removed it
        return math.inf


def noted_alerts(home: Home) -> list[Alert]:
    """Those kept on this machine, which can be sent when the home cannot be read. Old notes are removed."""
    alerts = []
    for path in sorted([*home.work_dir.glob("failed_runs/*"), *home.work_dir.glob("troubles/*")]):
        if _age_s(path) > _FAILURE_MAX_AGE_S:
            path.unlink(missing_ok=True)
        elif path.parent.name == "troubles":
            alerts.append(Alert(f"trouble {path.name}", "The service needs attention", read_note(path)))
        else:
            alerts.append(Alert(f"failed {path.name}", "A run failed", f"Run {path.name} failed: {read_note(path)}"))
    return alerts


def current_alerts(home: Home) -> list[Alert]:
    alerts = noted_alerts(home)
    for version in Ledger(home).faulty():
        entry = version.entry
        title = f"{entry.name} was refused" if entry.status == "refused" else f"{entry.name} has refused rows"
        alerts.append(Alert(f"refused {entry.name} {entry.sha256}", title, describe_refusal(version)))
    build = find_build(home)
    if build is None or build.as_of > times.now():
        return alerts
    with build.connect() as connection:
        holds, missing = active_holds(connection), missing_data(build, connection) or []
        items = todo_items(build, connection) or []
    # In reverse, so that a finding's most urgent item is the one that stays.
    item_of = {finding_id: item for item in reversed(items) for finding_id in item["finding_ids"]}
    for hold in holds:
        if not hold["is_draft"] and (hold["code"] != "file_refused" or hold["aggregation_id"]):
            title = f"Aggregation {hold['aggregation_id']} is held" if hold["aggregation_id"] else "Every month is held"
            key, item = (
                f"held {hold['finding_id']} {hold['aggregation_id']} {hold['last_month']}",
                item_of.get(hold["finding_id"]),
            )
            alerts.append(Alert(key, title, describe_item(item) if item else describe_hold(hold)))
    now = times.now()
    timed = [*(_offer_alert(item, now) for item in items), *(deadline_alert(gap, now) for gap in missing)]
    timed += [_duty_alert(item, now) for item in items if item["code"] == DUTY]
    timed += [_auction_alert(item, now) for item in items if item["code"] in AUCTIONS]
    return alerts + [alert for alert in [*timed, *map(_charge_alert, items)] if alert]


def _charge_alert(item: Row) -> Alert | None:
    """An exposure moves with every reading, so it is sent once. A final charge is sent again if it changes."""
    if item["code"] == ACL_EXPOSURE:
        key = f"exposure {item['resource_id']} {item['last_month']}"
        return Alert(key, f"A charge is coming for {item['resource_id']}", describe_item(item))
    if item["code"] == CHARGE_FINAL and is_live(item):
        return Alert(f"charge {item['seen']}", "A deficiency charge is final", describe_item(item))
    return None


def _reminder(closes_at: datetime | None, now: datetime) -> tuple[int, str] | None:
    """Only the nearest of the reminders that are due, so that downtime does not send three at once."""
    if closes_at is None or closes_at < now:
        return None
    days_left = (times.local_day(closes_at) - times.local_day(now)).days
    step = min((days for days in REMIND_DAYS if days_left <= days), default=None)
    return None if step is None else (step, {0: "today", 1: "tomorrow"}.get(days_left, f"in {days_left} days"))


def _offer_alert(item: Row, now: datetime) -> Alert | None:
    month = item["month"]
    if item["section"] == "restate":
        return Alert(
            f"restate {month} {item['seen']}", f"The offer for {month} is no longer right", describe_item(item)
        )
    if item["section"] != "offer" or not item["is_blocking"] or not (reminder := _reminder(item["due_at"], now)):
        return None
    (step, when), due = reminder, times.format_time(item["due_at"])
    title = f"The offer for {month} is blank or held, and is due {when}"
    return Alert(f"offer {month} {due} {step}", title, f"The offer for {month} is due at {due}. {item['what']}")


def _duty_alert(item: Row, now: datetime) -> Alert | None:
    """An overdue duty is an alert again each week, until someone settles it."""
    due = times.format_time(item["due_at"])
    if item["due_at"] < now:
        key = f"overdue {item['seen']} {due} {(now - item['due_at']) // _REPEAT_OVERDUE_AFTER}"
        return Alert(key, f"A duty of {item['duty_rip']} to NYISO is overdue since {due}", describe_item(item))
    if not (reminder := _reminder(item["due_at"], now)):
        return None
    step, when = reminder
    title = f"A duty of {item['duty_rip']} to NYISO is due {when}, at {due}"
    return Alert(f"duty {item['seen']} {due} {step}", title, describe_item(item))


def _auction_alert(item: Row, now: datetime) -> Alert | None:
    if not (reminder := _reminder(item["due_at"], now)):
        return None
    (step, when), due = reminder, times.format_time(item["due_at"])
    title = f"The {item['code'].replace('_', ' ')} closes {when}"
    return Alert(f"auction {item['code']} {due} {step}", title, describe_item(item))


def deadline_alert(gap: Row, now: datetime) -> Alert | None:
    if not (reminder := _reminder(gap["closes_at"], now)):
        return None
    step, when = reminder
    what, closes = f"{gap['milestone'].replace('_', ' ')} for {gap['subject']}", times.format_time(gap["closes_at"])
    return Alert(
        f"deadline {gap['code']} {gap['subject']} {closes} {step}",
        f"Data is missing: {what} closes {when}",
        f"{what} closes at {closes}. {gap['code']}: {gap['items']}. At stake: {gap['at_stake']}."
        f"\n  {gap['what_to_do']}",
    )
