"""Failures whose message is meant for the user, who needs no traceback to act on it."""


class UcapError(Exception):
    """The work could not be done. The message says why, and what to do. Exit status 1."""


class UsageError(UcapError):
    """The request names something that does not exist or cannot be. Exit status 2."""


class FailedAfterUcap(UcapError):
    """A run got as far as publishing, and something that UCAP does not depend on failed."""

    def __init__(self, problem: str) -> None:
        super().__init__(f"UCAP was published, unless held or not yet due, but the run failed after that.\n{problem}")


class NotBuilt(UcapError):
    def __init__(self, model: str) -> None:
        super().__init__(f"The last run did not build {model}. `ucap status` says what failed.")


class DamagedStore(UcapError):
    def __init__(self, problem: str) -> None:
        super().__init__(f"{problem} The store must not be edited: restore it from a backup.")


class DiskFull(UcapError):
    def __init__(self, where: str = "") -> None:
        disk = f"The disk that holds {where}, or the one for temporary files," if where else "The disk"
        super().__init__(f"{disk} is full. Nothing is lost: free some space and run again.")


class OutOfMemory(UcapError):
    def __init__(self) -> None:
        super().__init__(
            "There is not enough memory. Nothing is lost: close other programs or use a larger machine, and run again."
        )


def is_disk_full(error: BaseException | None) -> bool:
    """By its words, because DuckDB, SQLite and dbt pass on no error number."""
    signs = ("No space left on device", "Disk quota exceeded", "not enough space on the disk", "or disk is full")
    seen = set()  # Dagster raises an error again from within its own wrapper, which makes the chain a ring
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        if any(sign in str(error) for sign in signs):
            return True
        error = error.__cause__ or error.__context__
    return False


def is_out_of_memory(class_name: str) -> bool:
    """By name, which is all that a run's history keeps. NumPy, Arrow and DuckDB each have a class of their own."""
    return class_name.endswith(("MemoryError", "OutOfMemoryException"))
