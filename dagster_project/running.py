"""A run from the command line."""

import uuid
from datetime import datetime

from dagster_project import times
from dagster_project.home import Home
from dagster_project.intake.inbox import pending
from dagster_project.operations.alerts import note_failed_run
from dagster_project.operations.delivery import send_alerts
from dagster_project.progress import say
from dagster_project.store.journal import check_format
from dagster_project.times import format_time
from dagster_project.warehouse.builds import find_build
from dagster_project.warehouse.freshness import is_fresh


def run(home: Home, as_of: datetime | None = None, force: bool = False) -> None:
    """Starting Dagster takes seconds, so it is left out when the job would have nothing to do."""
    check_format(home)
    live_from, run_id = home.settings.live_from, str(uuid.uuid4())
    say(f"Running on {home.url}" + (f", live from {format_time(live_from)}" if live_from else ""))
    try:
        build = find_build(home)
        if (
            not force
            and build
            and build.is_finished
            and not pending(home)
            and is_fresh(home, build, as_of or times.now())
        ):
            say(f"Nothing is new since {format_time(build.as_of)}")
            return
        from dagster_project.defs.runner import run_job

        run_job(home, as_of, force, run_id)
    except Exception as error:
        note_failed_run(home, run_id, str(error))
        raise
    finally:
        send_alerts(home)
