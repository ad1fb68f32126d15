"""How late the home has already run, so that no file can be dated earlier; and times that a wrong clock left behind."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import takewhile

from dagster_project.core import times
from dagster_project.store.home import Home

_RUNS, _STAMP = "store/runs", "%Y%m%dT%H%M%SZ"
_SKEW = timedelta(minutes=5)  # between machines that share a home
_LONGEST_WRONG, _FASTEST, _DAY = timedelta(days=31), timedelta(days=3653), timedelta(days=1)


def is_ahead(moment: datetime) -> bool:
    return moment > times.now() + _SKEW


def was_fast(recorded: Sequence[datetime]) -> bool:
    """Whether the records that are ahead of the clock came from a fast one, and not this one is slow.

    A fast clock's records were all made since the last right one, so they cannot span more time than has passed.
    Within a day the two cannot be told apart, and bringing an arrival forward could make a late file timely. A clock
    that is ten years before the whole home has been reset.
    """
    ahead, before = [*filter(is_ahead, recorded)], [*takewhile(lambda each: not is_ahead(each), recorded)]
    if not ahead or (by := max(ahead) - times.now()) <= _DAY or (not before and by > _FASTEST):
        return False
    return max(ahead) - min(ahead) <= (times.now() - before[-1] if before else _LONGEST_WRONG) + _DAY


def note_run(home: Home, as_of: datetime, last_deadline: datetime | None = None) -> None:
    """The work folder has the exact time. The store gains a mark only when a deadline has passed since its last."""
    as_of = min(as_of, times.now())
    if last_deadline and last_deadline < as_of and not any(mark > last_deadline for mark in _marks(home)):
        home.write(f"{_RUNS}/{as_of.astimezone(UTC):{_STAMP}}", b"")
    home.write_local(home.work_dir / "ran_until", max([as_of, *_noted(home)]).isoformat().encode())


def ran_until(home: Home) -> list[datetime]:
    return [*_marks(home), *_noted(home)]


def _marks(home: Home) -> list[datetime]:
    marks = []
    for name in home.files(_RUNS):
        with suppress(ValueError):
            marks.append(datetime.strptime(name, _STAMP).replace(tzinfo=UTC))
    return [mark for mark in marks if not is_ahead(mark)]


def _noted(home: Home) -> list[datetime]:
    with suppress(OSError, ValueError):
        if not is_ahead(noted := datetime.fromisoformat((home.work_dir / "ran_until").read_text())):
            return [noted]
    return []
