"""An append-only sequence of JSON records, each holding the hash of the one before."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from dagster_project.errors import UcapError
from dagster_project.home import Home

FORMAT_VERSION = 1
FORMAT_FILE = "store/format.json"


@dataclass(frozen=True)
class Record:
    sequence: int
    sha256: str
    body: dict[str, Any]
    content: bytes


def to_json(body: object) -> bytes:
    return (json.dumps(body, indent=1, ensure_ascii=True) + "\n").encode()


def check_format(home: Home) -> None:
    if not home.exists(FORMAT_FILE):
        return
    version = json.loads(home.read(FORMAT_FILE))["format_version"]
    if version > FORMAT_VERSION:
        raise UcapError(
            f"The store in {home.url} has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade ucap-pipeline. Nothing was changed."
        )


class Journal:
    """Appending is create-only, so of two writers who have read the same records only one succeeds."""

    def __init__(self, home: Home, folder: str) -> None:
        check_format(home)
        self.home, self.folder = home, folder
        self.records: list[Record] = []
        for name in home.files(folder):
            if name.removesuffix(".json").isdigit():
                self.records.append(self._checked(f"{folder}/{name}"))

    @property
    def head_sha256(self) -> str | None:
        return self.records[-1].sha256 if self.records else None

    def append(self, body: dict[str, Any]) -> Record:
        """Raises FileExistsError if another writer got there first; read again and decide again."""
        if not self.home.exists(FORMAT_FILE):
            self.home.write(FORMAT_FILE, to_json({"format_version": FORMAT_VERSION}))
        sequence = len(self.records) + 1
        body = {"sequence": sequence, "previous_sha256": self.head_sha256, **body}
        content = to_json(body)
        self.home.create(self._name(sequence), content)
        self.records.append(Record(sequence, hashlib.sha256(content).hexdigest(), json.loads(content), content))
        return self.records[-1]

    def _name(self, sequence: int) -> str:
        return f"{self.folder}/{sequence:08}.json"

    def _checked(self, name: str) -> Record:
        sequence = len(self.records) + 1
        remedy = "The store must not be edited: restore it from a backup."
        if name != self._name(sequence):
            raise UcapError(f"{self._name(sequence)} is missing. {remedy}")
        content = self.home.read(name)
        try:
            body = json.loads(content)
            previous = body["previous_sha256"]
        except (ValueError, KeyError, TypeError):
            raise UcapError(f"{name} is damaged. {remedy}") from None
        if previous != self.head_sha256:
            raise UcapError(f"{self._name(sequence - 1)} is not the record that {name} follows. {remedy}")
        return Record(sequence, hashlib.sha256(content).hexdigest(), body, content)
