"""Published versions.

A version exists once its manifest is appended to the journal in the store. That one create-only write
settles its number and its bytes; `published/` is then filled in from it, by this run or the next.
"""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from dagster_project.store.home import Home
from dagster_project.store.journal import Journal, Record
from dagster_project.store.objects import keep_bytes, object_name

_GATED = "store/gated"


@dataclass(frozen=True)
class Version:
    record: Record
    home: Home = field(compare=False)

    @property
    def manifest(self) -> dict[str, Any]:
        return self.record.body

    @property
    def month(self) -> str:
        return str(self.manifest["month"])

    @property
    def number(self) -> int:
        return int(self.manifest["version"])

    @property
    def as_of(self) -> datetime:
        return datetime.fromisoformat(self.manifest["as_of"])

    @property
    def folder(self) -> str:
        return f"published/{self.month}/v{self.number}"

    @property
    def hashes(self) -> dict[str, str]:
        """Of each file in its folder. The offers come after their tables, and the manifest last."""
        outputs = sorted(self.manifest["outputs"].items(), key=lambda output: output[0] == "ucap.csv")
        return dict(outputs) | {"manifest.json": self.record.sha256}

    def offers_mw(self) -> dict[str, float]:
        """By aggregation. The ids are the manifest's, because ucap.csv guards some against spreadsheets."""
        content = self.home.read(object_name("outputs", self.manifest["outputs"]["ucap.csv"]))
        offers = (float(row["offer_mw"]) for row in csv.DictReader(io.StringIO(content.decode())))
        return dict(zip(self.manifest["gate"]["released"], offers, strict=True))


def note_gated(home: Home, ledger_position: int) -> None:
    """A build that changes no result, or holds it, leaves no version. This is how older builds learn of it."""
    if not home.exists(name := f"{_GATED}/{ledger_position:08}"):
        home.write(name, b"")


def latest_gated(home: Home) -> int:
    """The furthest ledger position from which a build has been offered for publication."""
    return max((int(name) for name in home.files(_GATED) if name.isdigit()), default=0)


class Publications:
    def __init__(self, home: Home) -> None:
        self._home = home
        self._journal = Journal(home, "store/publications")

    @property
    def versions(self) -> list[Version]:
        return [Version(record, self._home) for record in self._journal.records]

    def latest(self, month: str) -> Version | None:
        return next((version for version in reversed(self.versions) if version.month == month), None)

    def add(self, month: str, files: Mapping[str, bytes], details: Mapping[str, Any]) -> Version:
        """Raises FileExistsError if someone else has published since the journal was read."""
        self.finish_interrupted()
        previous = self.latest(month)
        outputs = {name: keep_bytes(self._home, "outputs", content) for name, content in files.items()}
        manifest = {"month": month, "version": previous.number + 1 if previous else 1, "outputs": outputs, **details}
        version = Version(self._journal.append(manifest), self._home)
        self._write_folder(version, files)
        return version

    def finish_interrupted(self) -> None:
        """Only the newest version can be unfinished, because each `add` finishes the one before."""
        for version in self.versions[-1:]:
            if not self._home.exists(f"{version.folder}/manifest.json"):
                outputs = version.manifest["outputs"].items()
                self._write_folder(
                    version, {name: self._home.read(object_name("outputs", sha)) for name, sha in outputs}
                )

    def _write_folder(self, version: Version, files: Mapping[str, bytes]) -> None:
        """In a bucket the files appear one by one, so their order matters."""
        contents = {**files, "manifest.json": version.record.content}
        self._home.create_folder(version.folder, {name: contents[name] for name in version.hashes})
