"""A workbook whose tabs are named for kinds: which tab is which."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache

from dagster_project.domain.kinds import KINDS
from dagster_project.domain.kinds.cell_types import code

# Its folder in the inbox, and its kind in the ledger, where each of its tabs also has an entry.
WORKBOOK = "workbook"
HELP_TAB = "Help"
# An enrollment's columns with such a title are for the reader's eyes, and are passed over without a note.
INFO_PREFIX = "info_"
# A shorter kind, such as `sales`, is part of many a name that has nothing to do with it.
_TELLING_LETTERS, _ALIKE = 10, 0.85


def is_in_workbook_folder(name: str) -> bool:
    return name.startswith(f"{WORKBOOK}/")


def is_tab_of(kind: str, tab: str) -> bool:
    return code(tab) == code(kind)


@lru_cache(maxsize=1 << 10)
def kind_like(tab: str) -> str | None:
    """The kind that a tab is named for, or nearly."""
    written = re.sub(r"copyof|copy|data|\d+", "", code(tab))

    def likeness(kind: str) -> float:
        known = code(kind)
        is_within = len(known) >= _TELLING_LETTERS and known.removesuffix("s") in written
        ratio = SequenceMatcher(None, written, known).ratio()
        return 2 if is_tab_of(kind, tab) else max(ratio, _ALIKE * (is_within or sorted(written) == sorted(known)))

    return nearest if likeness(nearest := max(KINDS, key=likeness)) >= _ALIKE else None


@dataclass(frozen=True)
class Tabs:
    names: list[str]

    @property
    def kinds(self) -> list[str]:
        return [*dict.fromkeys(filter(None, map(kind_like, self.names)))]

    def has(self, kind: str) -> bool:
        return any(is_tab_of(kind, tab) for tab in self.names)

    def problem(self, kind: str) -> str | None:
        """Why a kind, or `WORKBOOK`, is refused. A misspelt tab is the workbook's fault if its kind has a good one."""
        for tab in self.names:
            if (like := kind_like(tab)) and not is_tab_of(like, tab):
                if not self.has(like) and kind == like:
                    return f"tab {tab!r} looks like {like}. Name it so, or name it otherwise if it is not that"
                if self.has(like) and kind == WORKBOOK and KINDS[like].feeds_ucap:
                    return f"tab {tab!r} looks like a second {like}. Move its rows there, or name it otherwise"
        if kind == WORKBOOK and not self.kinds:
            named = ", ".join(map(repr, self.names))
            return f"none of its tabs ({named}) is named for a kind. The kinds are {', '.join(sorted(KINDS))}"
        return None

    @property
    def notes(self) -> list[str]:
        unread = (tab for tab in self.names if tab != HELP_TAB and not any(is_tab_of(k, tab) for k in KINDS))
        return [f"Tab {tab!r} is named for no kind, and was not read." for tab in unread]
