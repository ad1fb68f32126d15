"""What starts a run: an arriving file or decision, a milestone, and the morning. All are on by default."""

import hashlib
import json
from datetime import datetime

import dagster as dg

from dagster_project.core import times
from dagster_project.defs.failures import failure_of
from dagster_project.defs.jobs import pipeline_job
from dagster_project.intake.inbox.arrivals import pending
from dagster_project.intake.inbox.scan import list_inbox, signature
from dagster_project.operations.alerts import PROCESS_DIED, note_failed_run
from dagster_project.operations.delivery import send_alerts
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.locking import is_running
from dagster_project.warehouse.building import recipe_for
from dagster_project.warehouse.builds import find_build
from dagster_project.warehouse.sql import rows

_ON = dg.DefaultSensorStatus.RUNNING
_ABANDONED_AFTER_S = 300


def _digest(state: object) -> str:
    return hashlib.sha256(json.dumps(state, default=str).encode()).hexdigest()[:20]


@dg.sensor(job=pipeline_job, minimum_interval_seconds=5, default_status=_ON)
def inbox_sensor(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
    """Runs when new files have stopped changing, and after a decision or a change to ucap.toml or the code."""
    home = Home.existing()
    if is_running(home):
        return dg.SkipReason("A run is under way")
    waiting, files, build = pending(home), list_inbox(home), find_build(home)
    recipe = recipe_for(home, Ledger(home), build.as_of if build else datetime.min.replace(tzinfo=times.NEW_YORK))
    # A run from before the service loaded the market's assets has left the market to the next.
    can_clear = bool(context.repository_def and context.repository_def.asset_graph.has(dg.AssetKey("spot_clearing")))
    is_uncleared = bool(can_clear and build and not build.market.warehouse.exists() and build.has_market_inputs())
    if not waiting and build and build.recipe == recipe and not is_uncleared:
        return dg.SkipReason("Nothing is new")
    state = _digest([recipe, is_uncleared, [(name, signature(files.get(name, {}))) for name in waiting]])
    if context.cursor != state:
        context.update_cursor(state)
        return dg.SkipReason(f"Waiting for {len(waiting)} files to stop changing")
    return dg.RunRequest(run_key=state, tags={"ucap/trigger": "inbox"})


@dg.sensor(job=pipeline_job, minimum_interval_seconds=30, default_status=_ON)
def calendar_sensor(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
    """Runs when a milestone opens or closes. After downtime, one run covers all that were missed."""
    build, now = find_build(Home.existing()), times.now()
    if build is None:
        return dg.SkipReason("There is no calendar until the first run")
    # The cursor is an instant in UTC, so a clock change can neither skip a milestone nor repeat one.
    since = datetime.fromisoformat(context.cursor) if context.cursor else min(build.as_of, now)
    with build.connect() as connection:
        passed = rows(
            connection,
            """
            select moment, concat_ws(' ', milestone, subject, replace(edge, '_at', '')) as name
            from (unpivot calendar on opens_at, closes_at into name edge value moment)
            where moment >= ? and moment < ? order by moment, name""",
            [since, now],
        )
    context.update_cursor(max(since, now).isoformat())
    if not passed:
        return dg.SkipReason("No milestone has opened or closed")
    names = [row["name"] for row in passed]
    context.log.info("Milestones: %s", "; ".join(names))
    tags = {"ucap/trigger": "calendar", "ucap/milestones": "; ".join(names)}
    return dg.RunRequest(run_key=_digest(passed), tags=tags)


daily_readiness = dg.ScheduleDefinition(
    name="daily_readiness",
    job=pipeline_job,
    cron_schedule="0 7 * * *",
    execution_timezone=times.NEW_YORK.key,
    default_status=dg.DefaultScheduleStatus.RUNNING,
    description="Runs every morning, so that readiness checks and reminders count down with the days.",
)


@dg.run_failure_sensor(minimum_interval_seconds=10, default_status=_ON, monitor_all_code_locations=True)
def failure_sensor(context: dg.RunFailureSensorContext) -> None:
    """Notes a failed run, for alert_sensor to send."""
    run_id = context.dagster_run.run_id
    note_failed_run(Home.existing(), run_id, failure_of(context.instance, run_id))


@dg.sensor(minimum_interval_seconds=15, default_status=_ON)
def alert_sensor() -> dg.SkipReason:
    """Sends new alerts, and tries again those that were not delivered."""
    return dg.SkipReason(f"{send_alerts(Home.existing())} alerts were sent")


@dg.sensor(minimum_interval_seconds=60, default_status=_ON)
def watchdog_sensor(context: dg.SensorEvaluationContext) -> dg.SkipReason:
    """Fails runs whose process has died. Dagster would show them as running for ever, and queue nothing behind them."""
    started = dg.RunsFilter(statuses=[dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED])
    before = times.now().timestamp() - _ABANDONED_AFTER_S
    runs = [r.dagster_run for r in context.instance.get_run_records(started) if r.update_timestamp.timestamp() < before]
    abandoned = [] if not runs or is_running(Home.existing()) else runs
    for run in abandoned:
        context.instance.report_run_failed(run, PROCESS_DIED)
    return dg.SkipReason(f"{len(abandoned)} abandoned runs")


SENSORS = [inbox_sensor, calendar_sensor, failure_sensor, alert_sensor, watchdog_sensor]
