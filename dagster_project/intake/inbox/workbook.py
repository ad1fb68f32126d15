"""Reading a workbook whose tabs are named for kinds, one kind at a time."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

import pyarrow as pa

from dagster_project.domain.kinds import KINDS
from dagster_project.domain.kinds.workbook import WORKBOOK, Tabs, is_tab_of
from dagster_project.intake.formats.containers import read_grids
from dagster_project.intake.reader import NO_ROWS, Reading, read_file
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.tally import Tally
from dagster_project.store.settings import Settings


def tabs_of(path: Path) -> Tabs:
    names: list[str] = []
    for grid in read_grids(path, lambda grid: None, Tally(), names.append):  # No tab is chosen, so this is no tab.
        raise Refusal("this is not a workbook. Move it to the folder of its kind", sheet=grid.name)
    return Tabs(names)


def read_tab(path: Path, kind: str, name: str, settings: Settings, taken_at: datetime | None = None) -> Reading:
    """The kind `WORKBOOK` gives what is to be said of the workbook itself. A kind with no tab has no rows."""
    if problem := (tabs := tabs_of(path)).problem(kind):
        raise Refusal(problem)
    if kind == WORKBOOK:
        return Reading(pa.table({}), 0, 0, {}, tabs.notes)
    name, aliases = f"{kind}/{name.rpartition('/')[2]}", settings.aliases.get(kind, {})  # No folder names a resource.
    try:
        reading = read_file(path, KINDS[kind], name, aliases, settings.profiles, partial(is_tab_of, kind), taken_at)
    except Refusal as refusal:
        refusal.fault = replace(refusal.fault, sheet=refusal.fault.sheet or kind)
        raise
    notes = [note for note in reading.notes if note != NO_ROWS] if tabs.has(kind) else ["It is gone, with its rows."]
    return replace(reading, notes=[f"Tab {kind}: {note}" for note in notes])


def read_tabs(path: Path, name: str, settings: Settings) -> dict[str, Reading | Refusal]:
    """The workbook itself comes first, and then each kind that it has a tab for."""
    kinds = [WORKBOOK]
    with suppress(Refusal):
        kinds += tabs_of(path).kinds
    outcomes: dict[str, Reading | Refusal] = {}
    for kind in kinds:
        try:
            outcomes[kind] = read_tab(path, kind, name, settings)
        except Refusal as refusal:
            outcomes[kind] = refusal
    return outcomes
