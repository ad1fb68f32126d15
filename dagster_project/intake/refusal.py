"""Why a file or a row was refused, in words that let its owner correct it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any, NamedTuple

from dagster_project.core.errors import UcapError

GAS = "This is gas data, which cannot be used: ask the utility for the electric meter's interval data"
TOO_COARSE = "Daily or monthly data cannot be used: ask the utility for interval data"
OTHER = "other"  # The answer that leaves a column to be read by its title.
_TEACH = "Leave the file as it is, and run `ucap check` on it with --save-profile NAME to say so once for its source"
_SHOWN_CHARACTERS = 60
_AFTER_A_SCHEME = re.compile(r"(?<=\w:/)\S+")  # A contact's address may hold a password, and faults are shown widely.


def place(sheet: str, line: int | None, column: str | None = None) -> str:
    return ", ".join(filter(None, [sheet, f"line {line}" if line else "", f"column {column}" if column else ""]))


@dataclass(frozen=True)
class Fault:
    """`problem` goes on from the value, if there is one: `is not a number`. `position` counts columns from 0.

    `labels` say whose row it is and of when, as far as that can be read, under the names of `stored.REFUSED_ROWS`.
    """

    problem: str
    sheet: str = ""
    line: int | None = None
    column: str | None = None
    value: str | None = None
    position: int | None = None
    labels: Mapping[str, object] = field(default_factory=dict, compare=False)

    @property
    def place(self) -> str:
        return place(self.sheet, self.line, self.column)

    def __str__(self) -> str:
        problem = _AFTER_A_SCHEME.sub("/...", self.problem).removesuffix(".") + "."
        if self.value is not None:
            shown = self.value if len(self.value) <= _SHOWN_CHARACTERS else self.value[:_SHOWN_CHARACTERS] + "..."
            shown = _AFTER_A_SCHEME.sub("/...", "".join(shown.split()) if ":/" in shown else shown)
            problem = f"{shown!r} {problem}" if shown else f"the cell {problem}"
        return f"{self.place}: {problem}" if self.place else problem

    def naming(self, file: str) -> str:
        return f"{file}, {self}" if self.place else f"{file}: {self}"


class Question(NamedTuple):
    """What a profile could settle: a `setting`, or for `columns` the meaning of the column with that `title`."""

    setting: str
    choices: Sequence[str]
    title: str = ""


class Refusal(UcapError):
    """The file is refused whole. If that is because none of its rows is good, `faults` has each of theirs."""

    def __init__(self, problem: str | Fault, *questions: Question, faults: Sequence[Fault] = (), **where: Any) -> None:
        """`where` has the other fields of a `Fault`. With `questions`, the remedy is to answer them."""
        fault = Fault(problem, **where) if isinstance(problem, str) else problem
        self.cause = fault.problem
        if questions:
            fault = replace(fault, problem=f"{fault.problem}. {_TEACH}")
        self.fault, self.faults, self.questions = fault, faults, questions
        super().__init__(str(self.fault))

    def naming(self, file: str) -> str:
        return self.fault.naming(file)


def misplaced(name: str, kinds: Iterable[str]) -> Refusal:
    """For an inbox file that is not in the folder of any kind."""
    kinds = sorted(kinds)
    folder, _, within = name.partition("/")
    problem = f"{folder!r} is not an input kind" if within else "the file is not in the folder of an input kind"
    word = folder.casefold().partition(".")[0]
    nearest = get_close_matches(word, kinds, 1) or [kind for kind in kinds if kind in word]
    guess = f", perhaps inbox/{nearest[0]}/" if nearest else ""
    return Refusal(f"{problem}. Move the file to the folder of its kind{guess}. The kinds are {', '.join(kinds)}")
