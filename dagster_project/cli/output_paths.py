"""Where a command may write the file or folder that a user names."""

import os
from collections.abc import Iterator
from pathlib import Path

from dagster_project.core.errors import UsageError
from dagster_project.store.format import FORMAT_FILE
from dagster_project.store.home import Home

_KEPT = ("published", "store", "inbox", "workbooks", "deadlines", "ucap.toml")
_SIGNS_OF_A_HOME = ("inbox", "ucap.toml", FORMAT_FILE)


def check_output(path: Path | None, home: Home | None = None) -> None:
    """Refuses what any home keeps. With `home`, also what that home's links lead to."""
    if path is None:
        return
    # A kept folder may be or hold a link, so each step of the path counts: as it was typed, and where it leads.
    typed = Path(os.path.normpath(path.absolute()))
    ways = [typed, *(Path(os.path.realpath(each)) for each in (path, *_up_to_a_home(typed)))]
    places = [*dict.fromkeys(place for way in ways for place in _up_to_a_home(way))]
    own = _kept_by(home, path) if home and home.is_local and home.is_there() else ()
    linked = (kept for kept in own if any(_is_same(kept, place) for place in places))
    if kept := next(filter(_is_kept, places), None) or next(linked, None):
        raise UsageError(f"{path} would change {kept}, which is part of a home. Name another place.")


def _up_to_a_home(path: Path) -> Iterator[Path]:
    for place in (path, *path.parents):
        if (place / FORMAT_FILE).exists():
            return
        yield place


def _is_kept(path: Path) -> bool:
    if (name := path.name.casefold()) not in _KEPT:
        return False
    is_another = path.exists() and not _is_same(path, path.with_name(name))  # where letter case counts
    return not is_another and any((path.parent / sign).exists() for sign in _SIGNS_OF_A_HOME)


def _kept_by(home: Home, path: Path) -> Iterator[Path]:
    has_other_names = path.is_file() and path.stat().st_nlink > 1
    for kept in (Path(home.root, name) for name in _KEPT):
        yield kept
        yield from (each for each in kept.rglob("*") if has_other_names or each.is_symlink())


def _is_same(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and one.samefile(other)
