"""A folder whose files runs write. It tells those files from any that a person has made or changed."""

import hashlib
import json
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self

from dagster_project.core.progress import log_progress
from dagster_project.intake.formats.ignored_files import is_ignored_file
from dagster_project.intake.inbox.scan import signature
from dagster_project.store.home import Home
from dagster_project.store.set_aside import move, set_aside

_MOVES_NAMED = 5


class _Note(NamedTuple):
    signature: str
    sha256: str
    made_from: str


def sha256_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Generated:
    """Names are those in the home. The notes are in the home too, for every machine that writes there.

    Without its note a file counts as a person's, unless it is what would be written.
    """

    def __init__(self, home: Home, folder: str) -> None:
        self._home, self._folder, self._notes_file = home, folder, f"work/written_{folder}.json"
        listed = home.files(folder).items()
        self._present = {f"{folder}/{name}": signature(details) for name, details in listed}
        try:
            self._saved = {name: _Note(*note) for name, note in json.loads(home.read(self._notes_file)).items()}
        except (FileNotFoundError, ValueError, TypeError, AttributeError):
            self._saved = {}
        self._notes: dict[str, _Note] = dict(self._saved)
        self._moves: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for moved in self._moves[:_MOVES_NAMED]:
            log_progress(moved)
        if more := self._moves[_MOVES_NAMED:]:
            log_progress(f"{len(more):,} more files of {self._folder}/ were moved to set_aside/.")
        if self._notes != self._saved:
            self._home.write(self._notes_file, json.dumps(self._notes).encode())

    def names(self, within: str = "", but: Collection[str] = ()) -> list[str]:
        """Those that are there or were written. What else lies behind a link to another folder is not ours to move."""
        names = (name for name in {*self._present, *self._notes} if name.startswith(within) and name not in but)
        return sorted(name for name in names if name in self._notes or not self._is_left_alone(name))

    def made_from(self, name: str) -> str | None:
        """What `put` was told, if the file is still as it was written."""
        if name not in self._present or name not in self._notes:
            return None
        note = self._notes[name]
        if note.signature != self._present[name]:
            if sha256_of(self._read(name) or b"") != note.sha256:
                return None
            self._notes[name] = note._replace(signature=self._present[name])
        return note.made_from

    def has(self, name: str, sha256: str) -> bool:
        """Whether the file has that content, whoever wrote it."""
        if self.made_from(name) == sha256:
            return True
        if (content := self._read(name)) is None or sha256_of(content) != sha256:
            return False
        self._notes[name] = _Note(self._present[name], sha256, sha256)
        return True

    def put(self, name: str, content: bytes, made_from: str = "", gist: Callable[[bytes], str] = sha256_of) -> None:
        """Two files with one `gist` say the same. `made_from` is the content's hash, unless given."""
        if self._may_be_a_persons(name) and gist(self._read(name) or b"") != gist(content):
            self._set_aside(name)
        self._home.write(name, content)
        self._present[name] = signature(self._home.details(name))
        self._notes[name] = _Note(self._present[name], sha256_of(content), made_from or sha256_of(content))

    def remove(self, name: str) -> None:
        with suppress(FileNotFoundError):
            if self._may_be_a_persons(name):
                self._set_aside(name)
            elif name in self._present:
                self._home.fs.rm_file(self._home.path(name))
        self._present.pop(name, None)
        self._notes.pop(name, None)
        with suppress(OSError):
            for parent in Path(name).parents[:-2] if self._home.is_local else ():
                Path(self._home.root, parent).rmdir()

    def remove_all(self, names: Collection[str]) -> None:
        """One that is held open is left for the next run."""
        for name in names:
            try:
                self.remove(name)
            except PermissionError:
                log_progress(f"{name} does not belong there, and could not be moved. If it is open, close it.")

    def move(self, name: str, to: str) -> None:
        if name in self._present:
            self.remove(to)
            move(self._home, name, to)
            self._present[to] = self._present.pop(name)
            if name in self._notes:
                self._notes[to] = self._notes.pop(name)

    def _read(self, name: str) -> bytes | None:
        with suppress(FileNotFoundError, PermissionError):
            return self._home.read(name) if name in self._present else None
        return None

    def _may_be_a_persons(self, name: str) -> bool:
        return name in self._present and self.made_from(name) is None and self._read(name) != b""

    def _set_aside(self, name: str) -> None:
        self._moves.append(f"{name} may be someone's own work, so it was moved to {set_aside(self._home, name)}.")

    def _is_left_alone(self, name: str) -> bool:
        folders = Path(name).parents[:-2] if self._home.is_local else ()
        return is_ignored_file(name) or any(Path(self._home.root, folder).is_symlink() for folder in folders)
