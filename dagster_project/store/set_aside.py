"""Where a file goes that is in a run's way, and that a person may have made or changed."""

import shutil
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath

from dagster_project.core import times
from dagster_project.store.home import Home


def set_aside(home: Home, name: str) -> str:
    """Its new name. Nothing in set_aside/ is ever replaced or removed."""
    first = PurePosixPath("set_aside", times.local_day(times.now()).isoformat(), name)
    names = (str(first.with_stem(f"{first.stem} ({number})") if number > 1 else first) for number in count(1))
    move(home, name, unused := next(each for each in names if not home.exists(each)))
    return unused


def move(home: Home, name: str, unused: str) -> None:
    if not home.is_local:
        home.write(unused, home.read(name))
        home.fs.rm_file(home.path(name))
        return
    (target := Path(home.path(unused))).parent.mkdir(parents=True, exist_ok=True)
    try:
        shutil.move(home.path(name), target)
    except OSError:  # A file that Excel holds open is copied, and then cannot be removed.
        if home.exists(name):
            with suppress(OSError):
                target.unlink()
        raise
