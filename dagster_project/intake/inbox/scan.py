"""What is in the inbox, told without opening a file."""

import json
import time
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from dagster_project.intake.formats.ignored_files import is_ignored_file
from dagster_project.store.home import Home

Details = Mapping[str, Any]
SETTLE_S = 1.0
_WAITS = 3
# `created` is the inode's change time on a disk, which shows a rewrite that kept the size and the mtime.
_SIGNS_OF_CHANGE = ("size", "mtime", "created", "ETag", "LastModified")


def list_inbox(home: Home) -> dict[str, Details]:
    return {name: details for name, details in home.files("inbox").items() if not is_ignored_file(name)}


def signature(details: Details) -> str:
    signs = (details.get(sign) for sign in _SIGNS_OF_CHANGE)
    return repr([sign.timestamp() if isinstance(sign, datetime) else sign for sign in signs])


def wait_for_writers(home: Home, files: Mapping[str, Details]) -> dict[str, Details]:
    """Those of the files that have been left alone for `SETTLE_S`, after a short wait if need be."""
    settled: dict[str, Details] = {}
    waiting = dict(files)
    for _ in range(_WAITS):
        # Only a disk has an mtime. An object store never shows a file that is half written.
        waits_s = {name: details.get("mtime", 0) + SETTLE_S - time.time() for name, details in waiting.items()}
        settled |= {name: waiting.pop(name) for name, wait_s in waits_s.items() if wait_s <= 0}
        if not waiting:
            break
        time.sleep(min(SETTLE_S, max(waits_s.values())))  # A file from a fast clock is dated in the future.
        now = list_inbox(home)
        settled |= {
            name: now[name] for name in waiting if name in now and signature(now[name]) == signature(waiting[name])
        }
        waiting = {name: now[name] for name in waiting if name in now and name not in settled}
    return dict(sorted(settled.items()))


class HashCache:
    """The SHA-256 that each file had when it last looked as it does now. Losing it only costs time."""

    def __init__(self, home: Home) -> None:
        self._home, self._path = home, home.work_dir / "inbox_hashes.json"
        try:
            self._saved = {name: (sign, sha256) for name, sign, sha256 in json.loads(self._path.read_bytes())}
        except (OSError, ValueError, TypeError):
            self._saved = {}
        self._known: dict[str, tuple[str, str]] = dict(self._saved)

    @property
    def is_empty(self) -> bool:
        return not self._saved

    def get(self, name: str, details: Details) -> str | None:
        sign, sha256 = self._known.get(name, ("", None))
        return sha256 if sign == signature(details) else None

    def put(self, name: str, details: Details, sha256: str) -> None:
        self._known[name] = (signature(details), sha256)

    def save(self, present: Iterable[str]) -> None:
        kept = {name: self._known[name] for name in present if name in self._known}
        if kept != self._saved:
            with self._home.scratch() as path:
                path.write_text(json.dumps([[name, *known] for name, known in kept.items()]), "ascii")
                path.replace(self._path)
