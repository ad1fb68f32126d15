"""An append-only sequence of JSON records, each holding the hash of the one before."""

import hashlib
import json
import re
from dataclasses import dataclass
from typing import Any

from dagster_project.core.errors import DamagedStore
from dagster_project.store.format import FORMAT_FILE, FORMAT_VERSION
from dagster_project.store.home import Home

_HEAD = re.compile(r"(\d{8})-([0-9a-f]{16})")


@dataclass(frozen=True)
class Record:
    sequence: int
    sha256: str
    body: dict[str, Any]
    content: bytes


def to_json(body: object) -> bytes:
    return (json.dumps(body, indent=1, ensure_ascii=True) + "\n").encode()


class Journal:
    """Appending is create-only, so of two writers who have read the same records only one succeeds.

    A chain cannot vouch for its own last record, so each record also leaves an empty mark in store/heads/.
    """

    def __init__(self, home: Home, folder: str) -> None:
        home.check_format()
        self.home, self.folder, self._heads = home, folder, folder.replace("store/", "store/heads/")
        self.records: list[Record] = []
        heads = home.files(self._heads)  # first, since another writer adds a record and then its mark
        found = home.files(folder)
        listed = {f"{folder}/{name}": found[name] for name in found if name.removesuffix(".json").isdigit()}
        for name, content in zip(listed, home.read_listed(listed), strict=True):
            self.records.append(self._checked(name, content))
        if marked := [match for name in heads if (match := _HEAD.fullmatch(name))]:
            sequence = int(marked[-1][1])
            if sequence > len(self.records):
                raise DamagedStore(f"{self._name(len(self.records) + 1)} is missing.")
            if not self.records[sequence - 1].sha256.startswith(marked[-1][2]):
                raise DamagedStore(f"{self._name(sequence)} has been altered.")

    @property
    def head_sha256(self) -> str | None:
        return self.records[-1].sha256 if self.records else None

    def append(self, body: dict[str, Any]) -> Record:
        """Raises FileExistsError if another writer got there first; read again and decide again."""
        # An older store's records are read as they are. The new number keeps an older release from misreading ours.
        if self.home.check_format() != FORMAT_VERSION:
            if not self.home.is_local:
                self.home.check_storage()
            self.home.write(FORMAT_FILE, to_json({"format_version": FORMAT_VERSION}))
        sequence = len(self.records) + 1
        body = {"sequence": sequence, "previous_sha256": self.head_sha256, **body}
        content = to_json(body)
        self.home.create(self._name(sequence), content)
        self.records.append(Record(sequence, hashlib.sha256(content).hexdigest(), json.loads(content), content))
        self.home.write(f"{self._heads}/{sequence:08}-{self.records[-1].sha256[:16]}", b"")
        return self.records[-1]

    def _name(self, sequence: int) -> str:
        return f"{self.folder}/{sequence:08}.json"

    def _checked(self, name: str, content: bytes) -> Record:
        sequence = len(self.records) + 1
        if name != self._name(sequence):
            raise DamagedStore(f"{self._name(sequence)} is missing.")
        try:
            body = json.loads(content)
            previous = body["previous_sha256"]
        except (ValueError, KeyError, TypeError):
            raise DamagedStore(f"{name} is damaged.") from None
        if previous != self.head_sha256:
            raise DamagedStore(f"{self._name(sequence - 1)} is not the record that {name} follows.")
        return Record(sequence, hashlib.sha256(content).hexdigest(), body, content)
