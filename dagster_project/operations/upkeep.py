"""Keeping workbooks/, deadlines/ and published/ as a build implies, also when a run has nothing new to compute."""

from contextlib import suppress

from dagster_project.core.errors import FailedAfterUcap, UcapError
from dagster_project.core.progress import log_progress
from dagster_project.operations.todo_entries import TODO_WORKBOOK
from dagster_project.operations.todo_workbook import keep_current
from dagster_project.publishing.books import restore_books
from dagster_project.publishing.filings.drafts import drafts_folder, due_drafts
from dagster_project.publishing.filings.forms import FORMS
from dagster_project.publishing.generated import Generated, sha256_of
from dagster_project.publishing.published_folder import restore_published
from dagster_project.publishing.workbooks import CALL_SHEETS, POSITIONS, RESPONSES, STATEMENTS, write_changed
from dagster_project.store.home import Home
from dagster_project.warehouse.builds import Build

WORKBOOKS = (CALL_SHEETS, POSITIONS, RESPONSES, STATEMENTS, *map(drafts_folder, FORMS.values()))


def put_right(home: Home, build: Build) -> None:
    """For a finished build. Unless something has been touched, it only lists the folders."""
    problems = [*restore_published(home), *restore_books(home, build)]
    keep_current(home, build)
    if not _is_as_left(home, build):
        problems += _write_again(home, build)
    if problems:
        raise FailedAfterUcap("\n".join(problems))


def clear_away(home: Home, build: Build) -> None:
    """Once all of a build's files are written: removes the others, and notes how the folders then stand."""
    from dagster_project.publishing.deadlines import obsolete_records  # Reads dbt's manifest.

    own = tuple(f"workbooks/{each.folder}/" for each in WORKBOOKS)
    with Generated(home, "workbooks") as folder:
        folder.remove_all([name for name in folder.names(but=[TODO_WORKBOOK]) if not name.startswith(own)])
    with Generated(home, "deadlines") as folder:
        folder.remove_all(obsolete_records(folder, build))
    home.write_local(home.work_dir / "as_left", (_state(home, build) or "").encode())


def _write_again(home: Home, build: Build) -> list[str]:
    from dagster_project.publishing.deadlines import write_records

    problems = []
    log_progress("Putting workbooks/ and deadlines/ back as the last run left them")
    with build.connect() as connection:
        drafts = (due_drafts(build, connection, form) for form in FORMS.values())
        for workbooks in (CALL_SHEETS, POSITIONS, RESPONSES, STATEMENTS, *drafts):
            try:
                write_changed(home, connection, workbooks)
            except UcapError as error:
                problems.append(str(error))
    try:
        write_records(home, build)
    except (PermissionError, IsADirectoryError) as error:
        problems.append(f"A record in deadlines/ could not be written: {error}. If it is open, close it.")
    if not problems:
        clear_away(home, build)
    return problems


def _is_as_left(home: Home, build: Build) -> bool:
    with suppress(FileNotFoundError):
        return (home.work_dir / "as_left").read_text(errors="replace") == _state(home, build)
    return False


def _state(home: Home, build: Build) -> str | None:
    """None if a file is missing, or is not as a run wrote it."""
    made_from: dict[str, str | None] = {}
    for top in ("workbooks", "deadlines"):
        with Generated(home, top) as folder:
            made_from |= {name: folder.made_from(name) for name in folder.names(but=[TODO_WORKBOOK])}
    return sha256_of(f"{build.folder.name} {made_from}".encode()) if all(made_from.values()) else None
