"""What starts a run: an arriving file or decision, a milestone, the morning, and a failure. All are on by default."""

import hashlib
import json
import time
from datetime import datetime
from itertools import takewhile

import dagster as dg

from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.defs.assets.report import report_sensor
from dagster_project.defs.failures import failure_of
from dagster_project.defs.jobs import pipeline_job
from dagster_project.defs.pruning import prune_history
from dagster_project.defs.resources import PARENT_RUN
from dagster_project.intake.inbox.arrivals import missing_inbox, pending
from dagster_project.intake.inbox.scan import list_inbox, signature
from dagster_project.intake.inbox.sightings import note_sightings
from dagster_project.operations.alerts import note_failed_run, note_trouble
from dagster_project.operations.delivery import send_alerts
from dagster_project.operations.fetch_schedule import fetch_next
from dagster_project.operations.heartbeat import note_tick, ping
from dagster_project.operations.notify import BeingSent, send_automatically
from dagster_project.store.clock import is_ahead
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.locking import is_running
from dagster_project.warehouse.pointers import find_build
from dagster_project.warehouse.recipe import recipe_for
from dagster_project.warehouse.sql import rows

_ON = dg.DefaultSensorStatus.RUNNING
_ENDED = [dg.DagsterRunStatus.SUCCESS, dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED]
_FIRST_PAUSE_S, _LONGEST_PAUSE_S, _RUNS_SEEN = 60, 3600, 10


def _digest(state: object) -> str:
    return hashlib.sha256(json.dumps(state, default=str).encode()).hexdigest()[:20]


@dg.sensor(job=pipeline_job, minimum_interval_seconds=5, default_status=_ON)
def inbox_sensor(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
    """Runs when new files have stopped changing, and after a decision or a change to ucap.toml or the code."""
    home = Home.existing()
    note_sightings(home, files := list_inbox(home))
    if is_running(home):
        return dg.SkipReason("A run is under way")
    if missing_inbox(home, Ledger(home)):  # The run fails and says why, and retry_sensor takes it from there.
        last_good = context.instance.get_run_ids(
            dg.RunsFilter(job_name=pipeline_job.name, statuses=_ENDED[:1]), limit=1
        )
        return dg.RunRequest(run_key=_digest(["no inbox", last_good]), tags={"ucap/trigger": "inbox"})
    waiting, build = pending(home), find_build(home)
    recipe = recipe_for(home, Ledger(home), build.as_of if build else datetime.min.replace(tzinfo=times.NEW_YORK))
    # A run from before the service loaded the market's assets has left the market to the next.
    can_clear = bool(context.repository_def and context.repository_def.asset_graph.has(dg.AssetKey("spot_clearing")))
    is_uncleared = bool(can_clear and build and not build.market.warehouse.exists() and build.has_market_inputs())
    if not waiting and build and build.recipe == recipe and not is_uncleared:
        return dg.SkipReason("Nothing is new")
    # With no build, the last run tells this loss of it from an earlier one.
    lost_after = None if build else context.instance.get_run_ids(dg.RunsFilter(statuses=_ENDED[:1]), limit=1)
    state = _digest([recipe, is_uncleared, lost_after, [(name, signature(files.get(name, {}))) for name in waiting]])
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
    if is_ahead(since):  # The clock was fast, and has been set right.
        context.update_cursor(now.isoformat())
        return dg.RunRequest(run_key=_digest(["clock", now]), tags={"ucap/trigger": "calendar"})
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


def failed_in_a_row(instance: dg.DagsterInstance) -> list[dg.RunRecord]:
    """The latest whole runs, if they failed or were canceled. None if another is waiting or under way."""
    records = instance.get_run_records(dg.RunsFilter(job_name=pipeline_job.name), limit=_RUNS_SEEN)
    whole = (record for record in records if not record.dagster_run.asset_selection)
    return list(takewhile(lambda record: record.dagster_run.is_failure_or_canceled, whole))


@dg.sensor(job=pipeline_job, minimum_interval_seconds=30, default_status=_ON)
def retry_sensor(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
    """Runs again after a failure, with pauses that double up to an hour. Dagster's own retry has no pause."""
    if not (failed := failed_in_a_row(context.instance)):
        return dg.SkipReason("The last run did not fail")
    pause_s = min(_FIRST_PAUSE_S * 2 ** (len(failed) - 1), _LONGEST_PAUSE_S)
    if (left_s := (failed[0].end_time or failed[0].update_timestamp.timestamp()) + pause_s - time.time()) > 0:
        return dg.SkipReason(f"Trying again in {left_s:.0f} seconds")
    return dg.RunRequest(run_key=failed[0].dagster_run.run_id, tags={"ucap/trigger": "retry"})


@dg.run_failure_sensor(minimum_interval_seconds=10, default_status=_ON, monitor_all_code_locations=True)
def failure_sensor(context: dg.RunFailureSensorContext) -> None:
    """Notes a failed run, for alert_sensor to send."""
    if PARENT_RUN in (run := context.dagster_run).tags:  # The run that started it fails too.
        return
    is_retry = run.tags.get("ucap/trigger") == "retry" or run.parent_run_id is not None
    note_failed_run(Home(), run.run_id, failure_of(context.instance, run.run_id), is_retry)


@dg.sensor(minimum_interval_seconds=15, default_status=_ON)
def alert_sensor() -> dg.SkipReason:
    """Sends new alerts, and tries again those that were not delivered."""
    return dg.SkipReason(f"{send_alerts(Home(), is_patient=True)} alerts were sent")


@dg.sensor(minimum_interval_seconds=10, default_status=_ON)
def notify_sensor() -> dg.SkipReason:
    """Tells the called sites of each notice, if ucap.toml has [notify] automatic, and tries again after a failure."""
    home = Home.existing()
    try:
        return dg.SkipReason(send_automatically(home))
    except BeingSent as busy:
        return dg.SkipReason(str(busy))
    except (UcapError, OSError) as error:
        if home.settings.notify.automatic:
            note_trouble(home, "messages", f"The service cannot send messages to the sites: {error}")
        raise


def _switched_off(instance: dg.DagsterInstance) -> list[str]:
    ours = {daily_readiness.name, report_sensor.name, *(sensor.name for sensor in SENSORS)}
    return sorted(ours & {state.name for state in instance.all_instigator_state() if not state.is_running})


@dg.sensor(minimum_interval_seconds=60, default_status=_ON)
def heartbeat_sensor(context: dg.SensorEvaluationContext) -> dg.SkipReason:
    """Notes that the service is alive, and pings the heartbeat address unless a sensor is off or a run failed."""
    off = ", ".join(_switched_off(context.instance))
    trouble = off and f"The heartbeat has stopped, because {off} is switched off. Start it under Automation in the UI."
    note_tick(Home(), trouble=trouble)
    prune_history(context.instance)
    if trouble:
        note_trouble(Home(), "switched-off", trouble)
        send_alerts(Home(), is_patient=True)  # alert_sensor may be the one
        return dg.SkipReason(trouble)
    ended = dg.RunsFilter(job_name=pipeline_job.name, statuses=_ENDED)
    whole = [run for run in context.instance.get_runs(ended, limit=_RUNS_SEEN) if not run.asset_selection]
    if whole and not whole[0].is_success:
        return dg.SkipReason("No ping: the last run failed")
    home = Home.existing()
    pending(home)  # It fails if the inbox, the store or ucap.toml cannot be read, and then there is no ping.
    return dg.SkipReason("All is well" if ping(home) else "The heartbeat address did not answer")


@dg.sensor(minimum_interval_seconds=30, default_status=_ON)
def fetch_sensor(context: dg.SensorEvaluationContext) -> dg.SkipReason:
    """Fetches NYISO's public files into the inbox, if ucap.toml has [fetch] enabled."""
    schedule, said = fetch_next(Home.existing(), json.loads(context.cursor or "{}"))
    context.update_cursor(json.dumps(schedule))
    return dg.SkipReason(said)


SENSORS = [
    *(inbox_sensor, calendar_sensor, retry_sensor, failure_sensor),
    *(alert_sensor, notify_sensor, heartbeat_sensor, fetch_sensor),
]
