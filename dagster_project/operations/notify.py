"""Sending sites their messages: once for each notice and address, and only from a run that still stands."""

import hashlib
import shlex
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import datetime, timedelta

from filelock import FileLock, Timeout

from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_count
from dagster_project.intake.inbox.arrivals import pending
from dagster_project.operations.addresses import NotDelivered, contact_receiver
from dagster_project.operations.alerts import note_trouble
from dagster_project.operations.site_messages import Recipient, SiteMessage, site_messages
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.messages import Attempt, note_attempt, record_attempts
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import find_build
from dagster_project.warehouse.recipe import recipe_for
from dagster_project.warehouse.sql import column

# Unless ucap.toml lists its own. The service has none, because nobody sees where its messages are about to go.
SCHEMES_BY_HAND = ("mailto", "mailtos", "https", "json", "jsons")
_AT_ONCE, _SERVICE_ROUND_S, _LOCK_WAIT_S = 4, 20, 90
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 15, 900
_BEARING_ON_A_MESSAGE = ("notices/", "events/", "contacts/", "enrollments/", "workbook/")
_UNSEEN = """
    select 1 from stg_notices where replaced_at is null and greatest(sent_at, submitted_at) > as_of()
        and greatest(sent_at, submitted_at) <= $now
    union all select 1 from stg_events where replaced_at is null and submitted_at > as_of() and submitted_at <= $now"""


class BeingSent(UcapError):
    """Another process holds the lock."""


def why_not_now(home: Home, build: Build) -> str | None:
    """Why a run now might give other messages than this build does."""
    now, ledger = times.now(), Ledger(home)
    if build.as_of > now:
        return "The last run was a preview of the future. Run again without --as-of."
    if waiting := [name for name in pending(home) if name.startswith(_BEARING_ON_A_MESSAGE)]:
        return f"inbox/{waiting[0]} is waiting for a run, and may change the messages. Run `ucap run` first."
    if _has_changed(home, build, ledger):
        return "Files, decisions or settings have changed since the last run. Run `ucap run` first."
    with build.connect() as connection:
        if any(file.arrived_at > build.as_of for file in ledger.versions) or column(connection, _UNSEEN, {"now": now}):
            return "The last run was for a time before the latest file or notice came. Run again without --as-of."
    return None


def _has_changed(home: Home, build: Build, ledger: Ledger) -> bool:
    """Recording a duty, such as the reply to this very notice, changes no message. Each takes one ledger record."""
    then = Ledger(home, build.recipe.ledger_position)
    duty_records = sum(decision.duty is not None for _, decision in ledger.decisions[len(then.decisions) :])
    return build.recipe != recipe_for(home, then, build.as_of) or ledger.position != then.position + duty_records


def send_now(home: Home, build: Build, event_id: str) -> list[Attempt]:
    """For a person who asks. It tries every address that has not had the message, however lately that failed."""
    with _sending(home, _LOCK_WAIT_S):
        with build.connect() as connection:
            messages = [each for each in site_messages(home, connection, event_id) if each.is_news(times.now())]
        if not messages:
            raise UcapError(
                f"Nothing was sent: {event_id} is over by the clock, and a site is not told of a past call."
            )
        if reason := why_not_now(home, build):
            raise UcapError(f"Nothing was sent. {reason}")
        due = [(message, to) for message in messages for to in message.recipients if not to.is_told]
        return _send(home, due, is_service=False)


def send_automatically(home: Home) -> str:
    """One of the service's rounds. Says what it did."""
    if not home.settings.notify.automatic:
        return "ucap.toml does not turn on messages to sites"
    if (build := find_build(home)) is None or build.lacks("site_calls", "site_contacts"):
        return "No run has made the messages"
    with _sending(home, 0):
        with build.connect() as connection:
            messages = [each for each in site_messages(home, connection) if each.is_news(times.now())]
        due = [(message, to) for message in messages for to in message.recipients if _is_due(to)]
        if not due:
            return "No message is due"
        if reason := why_not_now(home, build):
            return reason
        made = _send(home, sorted(due, key=lambda pair: len(pair[1].tries)), is_service=True)
    failed = [attempt for attempt in made if not attempt.is_delivered]
    for attempt in {(each.event_id, each.notice): each for each in failed}.values():
        note_trouble(
            home,
            "messages-" + hashlib.sha256(f"{attempt.event_id} {attempt.notice}".encode()).hexdigest()[:16],
            f"Not every site has had the {attempt.notice} of {attempt.event_id}. {describe_failure(attempt)} "
            f"The service keeps trying. `ucap notify {shlex.quote(attempt.event_id)}` shows whom to phone.",
        )
    return f"{len(made) - len(failed)} messages were delivered, and {len(failed)} were not"


def describe_failure(attempt: Attempt) -> str:
    return f"The address of {attempt.name} at site {attempt.resource_id}, {attempt.address}, {attempt.problem}."


def _is_due(recipient: Recipient) -> bool:
    """After a failure the service pauses, and twice as long after the next."""
    if not recipient.tries:
        return True
    pause = timedelta(seconds=min(_FIRST_PAUSE_S * 2 ** (len(recipient.tries) - 1), _LONGEST_PAUSE_S))
    since = times.now() - datetime.fromisoformat(recipient.tries[-1].at)
    return not recipient.is_told and not timedelta(0) <= since < pause


@contextmanager
def _sending(home: Home, wait_s: float) -> Iterator[None]:
    """One sender at a time. While earlier attempts cannot be recorded, no more are made."""
    home.make_folder(home.work_dir)
    try:
        with FileLock(home.work_dir / "messages.lock", timeout=wait_s):
            record_attempts(home)
            try:
                yield
            finally:
                record_attempts(home)
    except Timeout:
        raise BeingSent("Another process is sending the messages. Try again when it has finished.") from None


def _send(home: Home, due: Sequence[tuple[SiteMessage, Recipient]], is_service: bool) -> list[Attempt]:
    """The service's round is short, so that a newer notice is not kept waiting. Its next goes on."""
    stop_at, made = time.monotonic() + _SERVICE_ROUND_S, list[Attempt]()

    def send_one(number: int) -> Attempt | None:
        if is_service and time.monotonic() > stop_at:
            return None
        note_attempt(home, number, attempt := _attempt(home, *due[number], is_service))
        return attempt

    with ThreadPoolExecutor(_AT_ONCE) as pool:
        try:
            for attempt in filter(None, pool.map(send_one, range(len(due)))):
                made.append(attempt)
                log_count("messages tried", len(made), len(due), 100)
        finally:
            pool.shutdown(cancel_futures=True)
    return made


def _attempt(home: Home, message: SiteMessage, to: Recipient, is_service: bool) -> Attempt:
    settings, call, problem = home.settings.notify, message.call, None
    schemes = settings.schemes if settings.schemes is not None else () if is_service else SCHEMES_BY_HAND
    try:
        receiver = contact_receiver(to.address, settings.mail, schemes)
        receiver.send(message.title, message.body)
    except NotDelivered as error:
        problem = str(error)
    except Exception as error:  # Its words could quote the address.
        problem = f"could not be tried ({type(error).__name__})"
    return Attempt(
        at=times.now().isoformat(),
        event_id=call["event_id"],
        notice=call["notice"],
        notice_sent_at=call["notice_sent_at"] and call["notice_sent_at"].isoformat(),
        resource_id=call["resource_id"],
        name=to.name,
        address=to.shown_address,
        address_id=to.address_id,
        starts_at=call["starts_at"].isoformat(),
        ends_at=call["ends_at"].isoformat(),
        target_kw=call["target_kw"],
        title=message.title,
        body=message.body,
        sent_by="the service" if is_service else "ucap notify --send",
        problem=problem,
    )
