"""Sending alerts through Apprise. What was not delivered is tried again the next time."""

import hashlib
import logging
import os
import re
from collections.abc import Sequence

from filelock import FileLock

from dagster_project.core import times
from dagster_project.core.progress import log_progress
from dagster_project.operations.alerts import Alert, current_alerts
from dagster_project.operations.status import status_of
from dagster_project.operations.todo_text import todo_lines
from dagster_project.store.home import Home

_SENT = "store/alerts"
_PER_MESSAGE = 20


def send_alerts(home: Home) -> int:
    """Returns how many were delivered. It never raises, because an alert must not fail a run."""
    try:
        addresses = home.settings.alert_urls
        if not addresses:
            return 0
        home.work_dir.mkdir(parents=True, exist_ok=True)
        with FileLock(home.work_dir / "alerts.lock"):
            alerts, sent = current_alerts(home), set(home.files(_SENT))
            return sum(_send_to(home, number, url, alerts, sent) for number, url in enumerate(addresses, start=1))
    except Exception as error:
        log_progress(f"Alerts could not be sent, and will be tried again: {type(error).__name__}")
        return 0


def _send_to(home: Home, number: int, url: str, alerts: Sequence[Alert], sent: set[str]) -> int:
    """An address may hold a password, so messages name it by its number and receipts by a hash without it."""
    identity = re.sub(r"(?<=://)[^/]*@", "", url)
    receipts = {hashlib.sha256(f"{identity} {alert.key}".encode()).hexdigest()[:32]: alert for alert in alerts}
    new = [(receipt, alert) for receipt, alert in receipts.items() if receipt not in sent]
    for start in range(0, len(new), _PER_MESSAGE):
        batch = new[start : start + _PER_MESSAGE]
        title = batch[0][1].title + (f", and {len(batch) - 1} more" if len(batch) > 1 else "")
        news = dict.fromkeys(alert.body for _, alert in batch)  # one cause can hold several aggregations
        body = "\n\n".join(filter(None, [*news, "" if start else _the_list(home), f"Home: {home.url}"]))
        if problem := _deliver(os.path.expandvars(url), f"ucap: {' '.join(title.split())}", body):
            log_progress(f"Alert address {number} in ucap.toml {problem}. The alerts will be tried again.")
            return start
        for receipt, alert in batch:
            home.write(f"{_SENT}/{receipt}", f"{times.now().isoformat()} {alert.key}\n".encode())
    return len(new)


def _the_list(home: Home) -> str:
    try:
        status = status_of(home)
    except Exception:  # What failed the run may fail this too, and the alert must still go.
        return ""
    return "\n".join([*status["cautions"], *todo_lines(status)]).strip()


def _deliver(url: str, title: str, body: str) -> str | None:
    import apprise

    logging.getLogger("apprise").disabled = True  # its messages can quote the address
    notifier = apprise.Apprise()
    # Apprise knows the webhooks of Slack, Teams and the like. Any other gets JSON.
    if not notifier.add(url) and not (url.startswith("http") and notifier.add(f"json{url.removeprefix('http')}")):
        return "is not one that Apprise can read"
    return None if notifier.notify(body, title, body_format=apprise.NotifyFormat.TEXT) else "did not take the message"
