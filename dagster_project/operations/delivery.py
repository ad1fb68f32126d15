"""Sending each alert once to each receiver. What was not delivered is tried again."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_progress
from dagster_project.operations.addresses import NotDelivered, Receiver, receivers
from dagster_project.operations.alerts import Alert, current_alerts, noted_alerts
from dagster_project.operations.status import status_of
from dagster_project.operations.todo_text import todo_lines
from dagster_project.store.home import Home

_SENT, _OWN_SENT = "store/alerts", "alerts_sent"
_SHORTER_BODIES = (4000, 900, 200)
_MESSAGES_AT_ONCE = 5
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 15, 1800


def send_alerts(home: Home, is_patient: bool = False) -> int:
    """Returns how many were delivered. It never raises, because an alert must not fail a run.

    `is_patient`, a receiver that has failed is left alone for a pause that doubles each time.
    """
    try:
        is_gone = home.is_local and not home.is_there()  # as when its share is not mounted
        if not (addresses := _addresses(home, is_gone)):
            return 0
        folder = home.machine_dir if is_gone else home.work_dir
        (folder / _OWN_SENT).mkdir(parents=True, exist_ok=True)
        with FileLock(folder / "alerts.lock"):
            return _Round(home, folder, is_gone, is_patient).send(addresses)
    except Exception as error:
        log_progress(f"Alerts could not be sent, and will be tried again: {type(error).__name__}")
        return 0


def send_test(home: Home) -> Iterator[tuple[str, NotDelivered | None]]:
    """Each receiver's name, with the problem if it did not take the message."""
    for number, address in enumerate(home.settings.alert_urls, 1):
        try:
            found = receivers(address)
        except NotDelivered as problem:
            yield _name(number, ""), problem
            continue
        for receiver in found:
            try:
                receiver.send("ucap: A test", f"This is a test. Nothing needs attention.\n\nHome: {home.url}")
                yield _name(number, receiver.recipient), None
            except NotDelivered as problem:
                yield _name(number, receiver.recipient), problem


def _name(number: int, recipient: str) -> str:
    return f"Alert address {number} in ucap.toml" + f", for {recipient}," * bool(recipient)


def _addresses(home: Home, is_gone: bool) -> list[str]:
    """A copy stays on this machine, for when the home cannot be reached or ucap.toml cannot be read."""
    copy = home.machine_dir / "alert_addresses.json"
    try:
        addresses = _read_json(copy, []) if is_gone else list(home.settings.alert_urls)
    except (UcapError, OSError):
        addresses = _read_json(copy, [])
    if addresses != _read_json(copy, []):
        with suppress(OSError):
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.touch(0o600)
            copy.write_text(json.dumps(addresses))
    return addresses


def _read_json(path: Path, default: Any) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return default


class _Round:
    """Receipts are kept on this machine too, so that a store that cannot be written does not cause repeats.

    Nothing is written where a home is gone, because a store there would pass for the home.
    """

    def __init__(self, home: Home, folder: Path, is_gone: bool, is_patient: bool) -> None:
        self._home, self._is_gone, self._is_patient = home, is_gone, is_patient
        self._own_receipts, self._tries_path = folder / _OWN_SENT, folder / "alert_tries.json"
        self._tries: dict[str, list[float]] = _read_json(self._tries_path, {})
        self._sent = {path.name for path in self._own_receipts.glob("*")}
        self._alerts = noted_alerts(home)
        try:
            if is_gone:
                raise UcapError("Its folder is empty or gone. If it is on a share, see that the share is mounted.")
            self._sent |= set(home.files(_SENT))
            _ = home.settings
            self._alerts = current_alerts(home)
        except Exception as error:
            problem = str(error) if isinstance(error, UcapError | OSError) else type(error).__name__
            body = f"The home cannot be read, so nothing is being published or watched. {problem}"
            self._alerts.append(Alert(f"unreadable {times.local_day(times.now())}", "The home cannot be read", body))

    def send(self, addresses: list[str]) -> int:
        delivered, tries = 0, dict(self._tries)
        for number, address in enumerate(addresses, 1):
            identity = re.sub(r"(://[^/:@]*):[^/]*@", r"\1@", address)  # without the password, which may change
            earlier = re.sub(r"(?<=://)[^/]*@", "", address)  # Release 0.1's receipts have no user name either.
            alerts = self._alerts if earlier in addresses else [*self._new(earlier, self._alerts).values()]
            if not (new := self._new(identity, alerts)) or self._is_paused(identity):
                continue
            try:
                found = receivers(address)
            except NotDelivered as problem:
                self._failed(identity, _name(number, ""), problem)
                continue
            for receiver in found:
                own = f"{identity} {receiver.recipient}".strip()
                if (unsent := self._new(own, [*new.values()])) and not self._is_paused(own):
                    delivered += self._send_to(receiver, own, _name(number, receiver.recipient), unsent)
        if tries != self._tries:
            self._tries_path.write_text(json.dumps(self._tries))
        return delivered

    def _new(self, identity: str, alerts: list[Alert]) -> dict[str, Alert]:
        receipts = {_digest(f"{identity} {alert.key}"): alert for alert in alerts}
        return {receipt: alert for receipt, alert in receipts.items() if receipt not in self._sent}

    def _is_paused(self, identity: str) -> bool:
        return self._is_patient and times.now().timestamp() < self._tries.get(_digest(identity), [0, 0])[1]

    def _failed(self, identity: str, name: str, problem: NotDelivered) -> None:
        pause_s = min(2 * self._tries.get(_digest(identity), [_FIRST_PAUSE_S / 2])[0], _LONGEST_PAUSE_S)
        self._tries[_digest(identity)] = [pause_s, times.now().timestamp() + pause_s]
        log_progress(f"{name} {problem}. The alerts will be tried again.")

    def _send_to(self, receiver: Receiver, identity: str, name: str, unsent: dict[str, Alert]) -> int:
        """A refused message is tried shorter. The last of a round names all that are left, so that none floods."""
        limits = [receiver.longest_body, *(limit for limit in _SHORTER_BODIES if limit < receiver.longest_body)]
        count, messages = len(unsent), 0
        while unsent:
            batch, title, body = self._message(unsent, limits[0], messages)
            try:
                receiver.send(title, body)
            except NotDelivered as problem:
                limits = [limit for limit in limits[1:] if limit < len(body)]
                if problem.may_be_too_long and limits:
                    continue
                self._failed(identity, name, problem)
                break
            messages += 1
            self._tries.pop(_digest(identity), None)
            for receipt in batch:
                self._keep(receipt, unsent.pop(receipt))
        return count - len(unsent)

    def _message(self, unsent: Mapping[str, Alert], limit: int, sent_before: int) -> tuple[list[str], str, str]:
        end = f"Home: {self._home.url}"[: limit // 4]
        news: dict[str, str] = {}
        batch, room = [], limit - len(end) - 70
        for receipt, alert in unsent.items():
            if alert.body not in news:  # one cause can hold several aggregations
                if news and len(alert.body) > room:
                    break
                news[alert.body] = alert.body[:room]
                room -= len(alert.body) + 2
            batch.append(receipt)
        more = len(unsent) - len(batch)
        if more and sent_before + 1 == _MESSAGES_AT_ONCE:
            batch, end = [*unsent], f"There are {more:,} more alerts. `ucap status --all` lists them.\n\n{end}"
        if not sent_before and len(the_list := self._the_list()) < room:
            end = f"{the_list}\n\n{end}".strip()
        title = unsent[batch[0]].title[:150] + (f", and {len(batch) - 1:,} more" if len(batch) > 1 else "")
        return batch, f"ucap: {' '.join(title.split())}", "\n\n".join([*news.values(), end])

    def _the_list(self) -> str:
        if self._is_gone:
            return ""
        try:
            status = status_of(self._home)
        except Exception:  # What failed the run may fail this too, and the alert must still go.
            return ""
        return "\n".join([*status["cautions"], *todo_lines(status)]).strip()

    def _keep(self, receipt: str, alert: Alert) -> None:
        (self._own_receipts / receipt).touch()
        if not self._is_gone:
            with suppress(UcapError, OSError):
                self._home.write(f"{_SENT}/{receipt}", f"{times.now().isoformat()} {alert.key}\n".encode())


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
