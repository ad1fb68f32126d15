"""Sending each alert once to each receiver. What was not delivered is tried again."""

import hashlib
import json
import re
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_progress
from dagster_project.operations import undelivered
from dagster_project.operations.addresses import NotDelivered, Receiver, receivers, without_password
from dagster_project.operations.alerts import Alert, current_alerts, noted_alerts
from dagster_project.operations.status import status_of
from dagster_project.operations.todo_text import todo_lines
from dagster_project.operations.undelivered import note_waiting, read_waiting
from dagster_project.store.home import Home

_SENT, _OWN_SENT = "store/alerts", "alerts_sent"
_SHORTER_BODIES = (4000, 900, 200)
_MESSAGES_AT_ONCE = 5
_BUSY_PAUSES_S = (1, 2, 4)
_SILENCE_S = 10
_CUT = "... `ucap status` has the rest."


def send_alerts(home: Home, is_patient: bool = False) -> int:
    """Returns how many were delivered. It never raises, because an alert must not fail a run.

    `is_patient`, a receiver that has failed is left alone for a pause that doubles each time.
    """
    try:
        is_gone = home.is_local and not home.is_there()  # as when its share is not mounted
        folder = home.machine_dir if is_gone else home.work_dir
        if not (addresses := _addresses(home, is_gone)):
            _forget_waiting(folder, but=set())
            return 0
        for name in (_OWN_SENT, undelivered.FOLDER):
            home.make_folder(folder / name)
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


def _forget_waiting(folder: Path, but: set[Path]) -> None:
    for path in {*folder.glob(f"{undelivered.FOLDER}/*.json")} - but:
        path.unlink(missing_ok=True)


def _refuse(problem: NotDelivered, title: str, body: str) -> None:
    raise problem


class _Parcel(NamedTuple):
    """What one receiver has not had, by receipt. `note` is the file that says why."""

    receiver: Receiver
    name: str
    unsent: dict[str, Alert]
    note: Path

    def keep_waiting(self, problem: NotDelivered) -> None:
        if count := len(self.unsent):
            log_progress(note_waiting(self.note, self.name, problem, count))


class _Round:
    """Receipts are kept on this machine too, so that a store that cannot be written does not cause repeats.

    Nothing is written where a home is gone, because a store there would pass for the home.
    """

    def __init__(self, home: Home, folder: Path, is_gone: bool, is_patient: bool) -> None:
        self._home, self._is_gone, self._is_patient = home, is_gone, is_patient
        self._folder, self._own_receipts = folder, folder / _OWN_SENT
        self._delivered: list[str] = []
        self._heard_at = 0.0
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
        """Each address has a thread. One that stays silent is left behind, and may still deliver."""
        due, waiting = dict[str, list[_Parcel]](), set[Path]()
        for number, address in enumerate(addresses, 1):
            identity = without_password(address)
            for parcel in self._parcels(number, address, identity, addresses):
                waiting.add(parcel.note)
                if not read_waiting(parcel.note).is_paused(self._is_patient):
                    due.setdefault(identity, []).append(parcel)
        _forget_waiting(self._folder, but=waiting)
        if due:
            _ = self._the_list  # here, because a thread that is left behind must not be in DuckDB at exit
        threads = [threading.Thread(target=self._send_all, args=each, daemon=True) for each in due.items()]
        self._heard_at = time.monotonic()
        for thread in threads:
            thread.start()
        for thread, parcels in zip(threads, due.values(), strict=True):
            while thread.is_alive() and (left_s := self._heard_at + _SILENCE_S - time.monotonic()) > 0:
                thread.join(left_s)
            for parcel in parcels[:]:
                parcel.keep_waiting(NotDelivered("did not answer"))
        return len(self._delivered)

    def _parcels(self, number: int, address: str, identity: str, addresses: list[str]) -> list[_Parcel]:
        """Receivers that have failed come last."""
        earlier = re.sub(r"(?<=://)[^/]*@", "", address)  # Release 0.1's receipts have no user name either.
        alerts = self._alerts if earlier in addresses else [*self._new(earlier, self._alerts).values()]
        if not (new := [*self._new(identity, alerts).values()]):
            return []
        try:
            found = receivers(address)
        except NotDelivered as problem:
            found = [Receiver("", _SHORTER_BODIES[0], partial(_refuse, problem))]
        parcels = []
        for receiver in found:
            own = f"{identity} {receiver.recipient}".strip()
            if unsent := self._new(own, new):
                note = self._folder / undelivered.FOLDER / f"{_digest(own)}.json"
                parcels.append(_Parcel(receiver, _name(number, receiver.recipient), unsent, note))
        return sorted(parcels, key=lambda parcel: parcel.note.exists())

    def _new(self, identity: str, alerts: list[Alert]) -> dict[str, Alert]:
        receipts = {_digest(f"{identity} {alert.key}"): alert for alert in alerts}
        return {receipt: alert for receipt, alert in receipts.items() if receipt not in self._sent}

    def _send_all(self, identity: str, parcels: list[_Parcel]) -> None:
        """Takes each parcel off the list when it has been dealt with. One process at a time sends to an address."""
        lock = self._folder / undelivered.FOLDER / f"{_digest(identity)}.lock"
        try:
            with FileLock(lock, timeout=0 if self._is_patient else _SILENCE_S):
                while parcels:
                    self._send(parcels[0])
                    del parcels[0]
        except Timeout:
            pass
        except Exception as error:
            for parcel in parcels:
                parcel.keep_waiting(NotDelivered(f"could not be tried ({type(error).__name__})"))
        parcels.clear()

    def _send(self, parcel: _Parcel) -> None:
        """A message is made shorter only if the receiver says that it is too long. A round is short, so none floods."""
        receiver, unsent = parcel.receiver, parcel.unsent
        for receipt in [receipt for receipt in unsent if (self._own_receipts / receipt).exists()]:
            del unsent[receipt]  # Another process has just sent it.
        limits = [receiver.longest_body, *(limit for limit in _SHORTER_BODIES if limit < receiver.longest_body)]
        pauses_s, messages = [*_BUSY_PAUSES_S], 0
        while unsent and messages < _MESSAGES_AT_ONCE:
            batch, title, body = self._message(unsent, limits[0], messages)
            try:
                receiver.send(title, body)
            except NotDelivered as problem:
                if problem.is_too_long and (limits := [limit for limit in limits[1:] if limit < len(body)]):
                    continue
                if not problem.is_busy or not pauses_s or problem.wait_s > _BUSY_PAUSES_S[-1]:
                    parcel.keep_waiting(problem)
                    return
                time.sleep(max(problem.wait_s, pauses_s.pop(0)))
            else:
                messages += 1
                for receipt in batch:
                    self._keep(receipt, unsent.pop(receipt))
            self._heard_at = time.monotonic()
        if unsent:
            parcel.keep_waiting(NotDelivered(f"gets {_MESSAGES_AT_ONCE} messages at a time"))
        else:
            parcel.note.unlink(missing_ok=True)

    def _message(self, unsent: Mapping[str, Alert], limit: int, sent_before: int) -> tuple[list[str], str, str]:
        """With the receipts of the alerts that are in it."""
        end, is_last = f"Home: {self._home.url}"[: limit // 4], sent_before + 1 == _MESSAGES_AT_ONCE
        news: dict[str, str] = {}
        batch, room = [], limit - len(end) - 2 - 35 * is_last
        for receipt, alert in unsent.items():
            if alert.body not in news:  # one cause can hold several aggregations
                if news and len(alert.body) > room:
                    break
                news[alert.body] = alert.body if len(alert.body) <= room else alert.body[: room - len(_CUT)] + _CUT
                room -= len(alert.body) + 2
            batch.append(receipt)
        if is_last and (more := len(unsent) - len(batch)):
            end = f"{more:,} more will follow.\n\n{end}"
        if not sent_before and len(self._the_list) + 2 < room:
            end = f"{self._the_list}\n\n{end}".strip()
        title = unsent[batch[0]].title[:150] + (f", and {len(batch) - 1:,} more" if len(batch) > 1 else "")
        return batch, f"ucap: {' '.join(title.split())}", "\n\n".join([*news.values(), end])

    @cached_property
    def _the_list(self) -> str:
        if self._is_gone:
            return ""
        try:
            status = status_of(self._home)
        except Exception:  # What failed the run may fail this too, and the alert must still go.
            return ""
        waiting = undelivered.undelivered_alerts(self._home)  # which this very message may end
        return "\n".join([*(each for each in status["cautions"] if each not in waiting), *todo_lines(status)]).strip()

    def _keep(self, receipt: str, alert: Alert) -> None:
        (self._own_receipts / receipt).touch()
        self._delivered.append(receipt)
        if not self._is_gone:
            with suppress(UcapError, OSError):
                self._home.write(f"{_SENT}/{receipt}", f"{times.now().isoformat()} {alert.key}\n".encode())


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
