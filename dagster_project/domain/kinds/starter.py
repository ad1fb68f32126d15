"""What the starter workbook has in it, and how its help and examples are told from data."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from dagster_project.domain.kinds.cell_types import EXAMPLE, NEEDED, OPTIONAL


@dataclass(frozen=True)
class Tab:
    """`columns` has each one's made-up example and its help."""

    when: str
    where: str
    columns: dict[str, tuple[str, str]]


def _tab(when: str, where: str, columns: dict[str, tuple[str, bool, str]]) -> Tab:
    helped = {
        name: (example, (NEEDED if is_needed else OPTIONAL) + words)
        for name, (example, is_needed, words) in columns.items()
    }
    return Tab(when, where, helped)


STARTER = {
    kind: _tab(**tab) for kind, tab in tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8")).items()
}
_EXAMPLES = [[EXAMPLE + example for example, _ in tab.columns.values() if example] for tab in STARTER.values()]


def has_data(cells: Sequence[str]) -> bool:
    """Whether a row is other than blank, help or an untouched example. If so, what is left of them is a fault."""
    filled = [cell for cell in cells if cell]
    if filled and filled[0].startswith(EXAMPLE):
        return not any(_is_left_of(filled, example) for example in _EXAMPLES)
    return not all(cell.startswith((NEEDED, OPTIONAL)) for cell in filled)


def _is_left_of(cells: list[str], example: list[str]) -> bool:
    """Columns may have been moved, or deleted."""
    in_order = iter(example)
    return sorted(cells) == sorted(example) or all(cell in in_order for cell in cells)
