"""Why the last build's to-do list may not be how things stand now."""

import json
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path

from dagster_project.core import times
from dagster_project.intake.inbox.arrivals import missing_inbox, pending
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import find_build
from dagster_project.warehouse.recipe import recipe_for
from dagster_project.warehouse.sql import Connection, Row, rows

_OLD_AFTER = timedelta(hours=25)  # The service runs each morning, and one day a year is that long.


def note_good_run(home: Home) -> None:
    """A run that finds nothing new leaves no other sign that an earlier failure is over."""
    (home.work_dir / "last_good_run").touch()


def read_note(path: Path) -> str:
    try:
        return str(json.loads(path.read_bytes()))
    except ValueError:
        return "The note of why is damaged."


def what_failed(home: Home, build: Build | None) -> str | None:
    if build and build.failure:
        return build.failure.problem
    if build and not build.is_finished and build.as_of <= times.now():
        return "That run has not finished, so do not rely on the workbooks. Unless it is still under way, run again."
    signs = [*home.work_dir.glob("last_good_run"), *(build.folder.glob("*.done") if build else ())]
    good_at = max(map(_written_at, signs), default=0)
    if failed := [path for path in home.work_dir.glob("failed_runs/*") if _written_at(path) > good_at]:
        return f"The last run failed: {read_note(max(failed, key=_written_at))}"
    is_open = any(_written_at(path) > good_at for path in home.work_dir.glob("open_*runs/*"))
    if is_open or find_build(home, "built") not in (None, build):
        return "A run has started and not finished. Unless it is still under way, run again."
    return None


def out_of_date(home: Home, build: Build | None, waiting: Sequence[str], due_next: Sequence[Row]) -> list[str]:
    said = []
    if waiting:
        count = "1 file is" if len(waiting) == 1 else f"{len(waiting):,} files are"
        said.append(f"{count} waiting for a run, and not yet counted here. Run `ucap run`.")
    ledger = Ledger(home)
    said += filter(None, [missing_inbox(home, ledger)])
    if build is None:
        return [*said, "Nothing has been computed or checked yet, or not by this release. Run `ucap run`."]
    now = times.now()
    recipe = recipe_for(home, ledger, build.as_of)
    arrivals = [*(version.arrived_at for version in ledger.versions), *(at for at, _ in ledger.decisions)]
    if build.recipe != recipe:
        said.append("Files, decisions or settings have changed since that run. Run again.")
    elif build.as_of > now:
        said.append("That run was a preview of the future, and published nothing. Run again without --as-of.")
    elif due_next and due_next[0]["closes_at"] < now:
        said.append("A deadline has passed since that run. Run again.")
    elif now - build.as_of > _OLD_AFTER:
        said.append("That run is over a day old. Run again.")
    elif any(at > build.as_of for at in arrivals):
        said.append("That run replayed a time before the last file or decision came. Run again without --as-of.")
    return said


def cautions_now(home: Home, build: Build, connection: Connection) -> list[str]:
    """For a command that hands over a build's figures."""
    due_next = rows(connection, "from calendar where closes_at >= as_of() order by closes_at limit 1")
    return [f"Caution: {words}" for words in out_of_date(home, build, pending(home), due_next)]


def _written_at(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except FileNotFoundError:  # a run has just ended
        return 0
