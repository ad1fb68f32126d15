"""A home that starts as another stands, so that files can be tried on it and thrown away."""

import os
from pathlib import Path
from typing import IO

from dagster_project.audit.integrity import stored_objects
from dagster_project.store.clock import note_run, ran_until
from dagster_project.store.home import Home
from dagster_project.store.journal import Journal
from dagster_project.store.ledger import Ledger
from dagster_project.store.objects import ObjectKind, copy_and_hash, local_copy, object_name


class TrialHome(Home):
    """It has a copy of the ledger, and reads the real home's stored files where they are.

    Those are named by their content, and nothing writes one that exists. All that is new goes into `folder`.
    """

    def __init__(self, real: Home, folder: Path) -> None:
        super().__init__(folder)
        self._real, self.settings = real, real.settings
        self._stored: dict[str, tuple[ObjectKind, str]] = {}
        for record in Journal(real, "store/ledger").records:
            self.write(f"store/ledger/{record.sequence:08}.json", record.content)
        Path(self.path("inbox")).mkdir(parents=True)
        if noted := ran_until(real):
            note_run(self, max(noted))
        self._stored = {object_name(*key): key for key in stored_objects(Ledger(self), [])}

    def path(self, name: str) -> str:
        return str(local_copy(self._real, *self._stored[name])) if name in self._stored else super().path(name)

    def receive(self, name: str, source: IO[bytes]) -> None:
        path = Path(self.path(f"inbox/{name}"))
        path.parent.mkdir(parents=True, exist_ok=True)
        with source:
            copy_and_hash(source, path)
        os.utime(path, (0, 0))  # Intake waits for a file that was only just written.
