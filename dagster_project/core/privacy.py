"""What a command makes is for its owner and group. On Windows a file has its folder's rights instead."""

import os
from contextlib import suppress
from pathlib import Path
from stat import S_IMODE, S_IRWXO

PRIVATE_FOLDER = 0o770
_users_umask: int | None = None


def make_new_files_private() -> None:
    """Those of dbt, DuckDB and Dagster too, since a subprocess inherits the umask."""
    global _users_umask
    _users_umask = os.umask(0o077)
    os.umask(_users_umask | S_IRWXO)


def restore_umask() -> None:
    if _users_umask is not None:
        os.umask(_users_umask)


def is_open_to_others(folder: Path) -> bool:
    try:
        return bool(folder.stat().st_mode & S_IRWXO)
    except OSError:
        return False


def make_private_folder(folder: Path) -> None:
    """One that is there already is closed to others. What cannot be written is reported by whoever needs it."""
    with suppress(OSError):
        folder.mkdir(PRIVATE_FOLDER, parents=True, exist_ok=True)
        if is_open_to_others(folder):
            folder.chmod(S_IMODE(folder.stat().st_mode) & ~S_IRWXO)
