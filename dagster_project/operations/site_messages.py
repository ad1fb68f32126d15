"""What each site is to be told of a call, and which of its addresses have had that."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from urllib.parse import unquote

from dagster_project.core.times import format_time
from dagster_project.domain.kinds.exported import MADE_UP
from dagster_project.operations.addresses import without_password
from dagster_project.publishing.calls import kw_text, span_text
from dagster_project.store.home import Home
from dagster_project.store.messages import Attempt, attempts
from dagster_project.warehouse.sql import Connection, Row, rows

# A notice that was typed and also fetched from NYISO's announcements has two times.
_SAME_NOTICE_WITHIN = timedelta(hours=1)
_ENDINGS = ("termination", "cancellation")
_CALLS = {"event": "demand response event", "tdrp": "local demand response call"}
_SITES = """
    from site_calls where if($event_id is null, open_until > as_of(), event_id = $event_id)
    order by starts_at, event_id, mandatory_from is null, declared_kw desc, resource_id"""
_ADDRESSES = """
    select resource_id, contacts.name, given.address
    from site_contacts as contacts
    join inputs.files as files using (file_no)
    join inputs.contacts as given using (source_id, resource_id, line)
    where given.address is not null and given.sheet is not distinct from contacts.sheet order by file_no, line"""


@dataclass(frozen=True)
class Recipient:
    """`tries` has the attempts to send it the site's present message."""

    name: str
    address: str = field(repr=False)
    address_id: str
    tries: list[Attempt]

    @property
    def is_told(self) -> bool:
        return any(attempt.is_delivered for attempt in self.tries)

    @property
    def shown_address(self) -> str:
        """An email whole. Of an Apprise address its scheme, and its mailbox or host where that is no secret."""
        scheme, is_apprise, rest = self.address.partition("://")
        if not is_apprise:
            return self.address
        if scheme.startswith("mailto") and (mailbox := re.search(r"[?&]to=([^&]+)", rest)):
            return unquote(mailbox[1])
        host = re.match(r"(?:[^/?]*@)?([\w.-]+)(?::\d+)?(?:[/?][^@]*)?$", rest)
        return f"{scheme}://{host[1]}/..." if host and re.fullmatch("(http|json)s?", scheme) else f"{scheme}://..."


@dataclass(frozen=True)
class SiteMessage:
    """`call` is the site's row of site_calls. The message is of its latest notice, so none that is outdated is sent."""

    call: Row
    title: str
    body: str
    recipients: list[Recipient]

    def is_news(self, now: datetime) -> bool:
        return bool(now < self.call["open_until" if self.call["notice"] in _ENDINGS else "ends_at"])


def site_messages(home: Home, connection: Connection, event_id: str | None = None) -> list[SiteMessage]:
    """Of one call, or else of all that were not over at the last run."""
    if not (calls := rows(connection, _SITES, {"event_id": event_id})):
        return []
    contacts: dict[str, dict[str, Row]] = defaultdict(dict)
    for contact in rows(connection, _ADDRESSES):
        contacts[contact["resource_id"]].setdefault(_address_id(contact["address"]), contact)
    earlier = defaultdict(list)
    for attempt in attempts(home):
        earlier[attempt.resource_id, attempt.address_id].append(attempt)
    messages = []
    for call in calls:
        recipients = []
        for address_id, contact in contacts[call["resource_id"]].items():
            tries = _tries(call, earlier[call["resource_id"], address_id])
            recipients.append(Recipient(contact["name"], contact["address"], address_id, tries))
        messages.append(SiteMessage(call, *_words(call), recipients))
    return messages


def progress(messages: Sequence[SiteMessage]) -> str:
    """Of one call's messages."""
    recipients = [recipient for message in messages for recipient in message.recipients]
    failed = sum(bool(recipient.tries) and not recipient.is_told for recipient in recipients)
    said = f"Addresses told of the latest notice: {sum(each.is_told for each in recipients):,} of {len(recipients):,}."
    if failed:
        said += f" NOT DELIVERED: {failed:,}."
    if unreachable := sum(not message.recipients for message in messages):
        said += f" Sites with no address in contacts: {unreachable:,}."
    return said


def _address_id(address: str) -> str:
    identity = (
        re.sub(r"(?<=[?&])pass(word)?=[^&]*", "", without_password(address)) if "://" in address else address.lower()
    )
    return hashlib.sha256(identity.encode()).hexdigest()[:32]


def _tries(call: Row, earlier: Sequence[Attempt]) -> list[Attempt]:
    """Since the address was last told something else of this call. A call's ID changes when it is also typed."""
    tries = []
    for attempt in earlier:
        starts_at, ends_at = datetime.fromisoformat(attempt.starts_at), datetime.fromisoformat(attempt.ends_at)
        has_same_hours = (starts_at, ends_at) == (call["starts_at"], call["ends_at"])
        is_renamed = attempt.event_id.startswith(MADE_UP) and has_same_hours
        if attempt.event_id != call["event_id"] and not is_renamed:
            continue
        is_same = has_same_hours and (attempt.notice, attempt.target_kw) == (call["notice"], call["target_kw"])
        if is_same and attempt.notice_sent_at and call["notice_sent_at"]:
            is_same = (
                abs(datetime.fromisoformat(attempt.notice_sent_at) - call["notice_sent_at"]) <= _SAME_NOTICE_WITHIN
            )
        if is_same:
            tries.append(attempt)
        elif attempt.is_delivered:
            tries = []
    return tries


def _words(call: Row) -> tuple[str, str]:
    """A title and a body, from this one site's row and nothing else."""
    site = (
        " ".join(f"{call['resource_name']} ({call['resource_id']})".split())
        if call["resource_name"]
        else call["resource_id"]
    )
    what, span = _CALLS.get(call["kind"], "demand response test"), span_text(call["starts_at"], call["ends_at"])
    start, end = format_time(call["starts_at"]), format_time(call["ends_at"])
    if call["state"] == "cancelled":
        title = f"Cancelled: the {what} of {start}"
        lines = [f"NYISO has cancelled the {what} that was to begin at {start}. Your site need do nothing."]
    elif call["state"] == "advised":
        title = f"Get ready: {what}, {span}"
        lines = [f"NYISO expects to call a {what}, {span}. Get ready, and wait for the activation.", *_task(call)]
    elif call["notice"] in _ENDINGS:
        title = f"The {what} ends at {end}"
        lines = [f"NYISO has ended the {what} as of {end}. From that time your site can return to normal."]
        if call["notice_sent_at"] < call["ends_at"]:  # This message replaces the one that had the target.
            lines += ["Until then the call goes on.", *_task(call)]
    elif call["notice"] == "extension":
        title = f"Extended: the {what} now ends at {end}"
        lines = [f"NYISO has extended the {what}. It now runs {span}.", *_task(call)]
    else:
        title = f"Activated: {what}, {span}"
        lines = [f"NYISO has activated a {what}, {span}.", *_task(call)]
    notice = (
        f"NYISO's {call['notice']} of {format_time(call['notice_sent_at'])}"
        if call["notice_sent_at"]
        else "a call by NYISO"
    )
    closing = (
        f"Times are New York's. {call['rip']} is passing on {notice}. It replaces earlier messages about this call."
    )
    return f"{title}, for {site}", "\n".join([f"Site: {site}", "", *lines, "", closing])


def _task(call: Row) -> list[str]:
    if call["target_kw"] is None:
        amount = f"by {kw_text(call['declared_kw'])}" if call["declared_kw"] else "as far as you can"
        target = f"Your target: reduce the load that you take from the grid {amount}."
    elif call["response_type"] == "G":
        target = f"Your target: run your generator at {kw_text(call['target_kw'])} or more."
    else:
        target = f"Your target: keep the load that you take from the grid at or below {kw_text(call['target_kw'])}."
    if call["mandatory_from"] is None:
        return [target, "Taking part is voluntary."]
    condition = "If NYISO activates it in time, taking" if call["state"] == "advised" else "Taking"
    return [target, f"{condition} part is mandatory, {span_text(call['mandatory_from'], call['mandatory_until'])}."]
