"""Who was told what of a call, and when. NYISO may review it (ICAP Manual 4.12.5)."""

import json
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from dagster_project.store.home import Home
from dagster_project.store.journal import Journal, to_json

MESSAGES = "store/messages"
_UNRECORDED = "messages_unrecorded"


@dataclass(frozen=True)
class Attempt:
    """One try to send one message. Times are ISO text. `address` has no secret, and `address_id` is a hash."""

    at: str
    event_id: str
    notice: str
    notice_sent_at: str | None
    resource_id: str
    name: str
    address: str
    address_id: str
    starts_at: str
    ends_at: str
    target_kw: float | None
    title: str
    body: str
    sent_by: str
    problem: str | None

    @property
    def is_delivered(self) -> bool:
        return self.problem is None


def attempts(home: Home) -> list[Attempt]:
    """In order, with those that have yet to reach the store."""
    noted = _unrecorded(home)  # first, since a sender adds a record and then removes its notes
    found = _recorded(Journal(home, MESSAGES)) | noted
    return [Attempt(**entry) for entry in found.values()]


def note_attempt(home: Home, number: int, attempt: Attempt) -> None:
    """On this machine and at once, so that a kill or a store that cannot be written causes no repeat."""
    name = f"{number:08}-{uuid.uuid4().hex}"
    home.write_local(home.work_dir / _UNRECORDED / name, to_json(asdict(attempt)))


def record_attempts(home: Home) -> None:
    """Moves the noted attempts into one record of the store."""
    while noted := _unrecorded(home):
        journal = Journal(home, MESSAGES)
        recorded = _recorded(journal)
        with suppress(FileExistsError):  # another machine took the number
            if new := {name: entry for name, entry in noted.items() if name not in recorded}:
                journal.append({"attempts": new})
            for name in noted:
                (home.work_dir / _UNRECORDED / name).unlink()


def _recorded(journal: Journal) -> dict[str, dict[str, Any]]:
    return {name: entry for record in journal.records for name, entry in record.body["attempts"].items()}


def _unrecorded(home: Home) -> dict[str, dict[str, Any]]:
    noted = {}
    for path in sorted(home.work_dir.glob(f"{_UNRECORDED}/*")):
        with suppress(FileNotFoundError):
            noted[path.name] = json.loads(path.read_bytes())
    return noted
