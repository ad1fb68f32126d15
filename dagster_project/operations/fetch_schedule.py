"""Which of NYISO's files the service fetches when, if ucap.toml asks it to."""

from datetime import timedelta

from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.domain.periods import add_months, month_name
from dagster_project.operations.alerts import note_trouble
from dagster_project.operations.fetch import DATASETS, fetch_month
from dagster_project.store.home import Home

# For each file, when it is next due and since when it has failed, in seconds since 1970.
Schedule = dict[str, tuple[float, float | None]]
_DAY_S, _RETRY_S = 86400, 900
_ALERT_AFTER_S = {"notices": 1800}  # A new month's load and prices appear only after its first day.


def fetch_next(home: Home, schedule: Schedule) -> tuple[Schedule, str]:
    """One file, the longest due, so that a tick stays short. Also says what happened."""
    if (every_min := home.settings.fetch_notices_every_min) is None:
        return {}, "Fetching is off. docs/administration.md shows how to switch it on"
    now, today = times.now().timestamp(), times.local_day(times.now())
    this_month = today.replace(day=1)
    months = [this_month, add_months(this_month, -1)] if today - this_month < timedelta(days=7) else [this_month]
    files = {f"{kind} {month_name(month)}": (kind, month) for month in months for kind in reversed(DATASETS)}
    schedule = {name: schedule.get(name, (0, None)) for name in files}
    name = min(schedule, key=lambda name: schedule[name][0])
    (kind, month), (due_at, failing_since) = files[name], schedule[name]
    if now < due_at:
        return schedule, "Nothing is due"
    every_s = 60 * every_min if (kind, month) == ("notices", this_month) else _DAY_S
    try:
        file, is_new = fetch_month(home, home.settings.nyiso_base_url, kind, month, is_quick=True)
    except (UcapError, OSError) as error:
        failing_since = failing_since or now
        if now - failing_since >= _ALERT_AFTER_S.get(kind, 2 * _DAY_S):
            note_trouble(home, f"fetch-{kind}", f"NYISO's {name} cannot be fetched. {error}")
        return schedule | {name: (now + min(every_s, _RETRY_S), failing_since)}, str(error)
    return schedule | {name: (now + every_s, None)}, f"{file}: {'saved' if is_new else 'unchanged'}"
