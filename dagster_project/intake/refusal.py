"""Why a file was refused, in words that let its owner correct it."""

from collections.abc import Iterable
from difflib import get_close_matches

from dagster_project.core.errors import UcapError

_SHOWN_CHARACTERS = 60


def place(sheet: str, line: int | None, column: str | None = None) -> str:
    return ", ".join(filter(None, [sheet, f"line {line}" if line else "", f"column {column}" if column else ""]))


class Refusal(UcapError):
    """The file is refused whole. The reader's caller adds the file's name."""

    def __init__(
        self,
        problem: str,
        *,
        sheet: str = "",
        line: int | None = None,
        column: str | None = None,
        value: str | None = None,
    ) -> None:
        self.sheet, self.line, self.column, self.value = sheet, line, column, value
        self.place = place(sheet, line, column)
        if value is not None:
            shown = value if len(value) <= _SHOWN_CHARACTERS else value[:_SHOWN_CHARACTERS] + "..."
            problem = f"{shown!r} {problem}" if value else f"the cell {problem}"
        self.problem = problem if problem.endswith(".") else f"{problem}."
        super().__init__(f"{self.place}: {self.problem}" if self.place else self.problem)

    def naming(self, file: str) -> str:
        return f"{file}, {self}" if self.place else f"{file}: {self}"


def misplaced(name: str, kinds: Iterable[str]) -> Refusal:
    """For an inbox file that is not in the folder of any kind."""
    kinds = sorted(kinds)
    folder, _, within = name.partition("/")
    problem = f"{folder!r} is not an input kind" if within else "the file is not in the folder of an input kind"
    word = folder.casefold().partition(".")[0]
    nearest = get_close_matches(word, kinds, 1) or [kind for kind in kinds if kind in word]
    guess = f", perhaps inbox/{nearest[0]}/" if nearest else ""
    return Refusal(f"{problem}. Move the file to the folder of its kind{guess}. The kinds are {', '.join(kinds)}")
