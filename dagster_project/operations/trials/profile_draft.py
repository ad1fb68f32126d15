"""A profile for the source of a file: what the reader understood of it, the user's answers, and what is still open."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import tomlkit

from dagster_project.core.errors import UsageError
from dagster_project.domain.kinds.schema import Kind
from dagster_project.intake.formats.grid import ChooseTab
from dagster_project.intake.layouts.header import Header
from dagster_project.intake.layouts.layout import Layout
from dagster_project.intake.layouts.profiles import IGNORE, Profile, position_of
from dagster_project.intake.reader import headed_grids, read_file, titles_for
from dagster_project.intake.refusal import OTHER, Question, Refusal
from dagster_project.intake.tally import Tally
from dagster_project.store.settings import Settings

# By setting and, for `columns`, title.
Answers = dict[tuple[str, str], str]
Table = dict[str, Any]
_DRAFT = "draft"


@dataclass(frozen=True)
class Draft:
    """`table` is the profile as ucap.toml has it, with a blank for each question of `refusals`.

    `replaces` names the profile that reads the table on `sheet` today.
    """

    table: Table
    refusals: list[Refusal]
    sheet: str
    replaces: str

    @property
    def questions(self) -> list[Question]:
        return [question for refusal in self.refusals for question in refusal.questions]

    def text(self, name: str) -> str:
        """As TOML, with the choices beside each blank."""
        document = tomlkit.parse(tomlkit.dumps({"profiles": {name: self.table}}))
        table: Any = document["profiles"]
        for question in self.questions:
            place = table[name]["columns"] if question.title else table[name]
            place.value.item(question.title or question.setting).comment(f"one of: {', '.join(question.choices)}")
        return document.as_string()


@dataclass(frozen=True)
class Sample:
    """A file of the source. `name` is its name within the inbox, and `choose` picks a workbook's tabs of the kind."""

    path: Path
    kind: Kind
    name: str
    settings: Settings
    choose: ChooseTab = None

    @property
    def aliases(self) -> Mapping[str, str]:
        return self.settings.aliases.get(self.kind.name, {})

    def refusal(self, profiles: Mapping[str, Table]) -> Refusal | None:
        try:
            read_file(self.path, self.kind, self.name, self.aliases, profiles, self.choose)
        except Refusal as refusal:
            return refusal
        return None

    def draft(self, answers: Answers) -> Draft:
        """The reader stops at its first question, so each is given a trial answer to find the next."""
        refusal = self.refusal(self.settings.profiles)
        header, fitting = self._header(refusal.fault.sheet if refusal else "")
        for _, title in answers:
            if title and position_of(title, header.titles) is None:
                raise UsageError(f"The file has no column {title!r}. Its columns are {', '.join(header.titles)}.")
        base, tried, refusals = _table_of(fitting) | {"kind": self.kind.name}, dict(answers), list[Refusal]()
        base["titles"] = [title for title in header.titles if title]
        while True:
            profiles = {_DRAFT: _with(base, tried)}
            if not (refusal := self.refusal(profiles)) or refusal.fault.sheet != header.grid.name:
                break
            refusal.questions = tuple(each for each in refusal.questions if _is_open(each, tried))
            refusals += [refusal] * bool(refusal.questions)
            # Of several columns, no trial answer says which is which.
            if len(refusal.questions) != 1:
                break
            (question,) = refusal.questions
            tried[question.setting, question.title] = question.choices[0]
        blanks = {(each.setting, each.title): "" for refusal in refusals for each in refusal.questions}
        table = _with(base | self._understood(header, profiles), answers | blanks)
        return Draft(table, refusals, header.grid.name, fitting.name)

    def _header(self, sheet: str) -> tuple[Header, Profile]:
        """That of the sheet, or else the first, with the profile that fits it today."""
        titles = titles_for(self.kind, self.aliases, self.settings.profiles)
        headers = headed_grids(self.path, titles, Tally(), self.choose)
        if not (header := next((each for each in headers if not sheet or each.grid.name == sheet), None)):
            raise UsageError(f"{self.path} has no table that a profile could describe.")
        return header, next((each for each in titles.profiles if each.fits(header)), Profile())

    def _understood(self, header: Header, profiles: Mapping[str, Table]) -> Table:
        titles = titles_for(self.kind, self.aliases, profiles)
        profile = titles.profiles[0]
        layout = Layout(header, self.kind, profile, {}, frozenset())
        with suppress(Refusal):
            layout.sources, _ = titles.sources(header, profile)
            layout = titles.layout(header, self.name, Tally())
        numbers = [meaning for _, meaning in layout.positions(layout.numbers)]
        ruled = {rule.meaning for rule in profile.rules}
        # How several columns of figures make one load is left to their titles, which are checked against each other.
        is_plain = self.kind.name != "meter" or (len(numbers) == 1 and not layout.may_be_register)
        columns = {
            header.titles[at]: meaning
            for meaning, at in layout.sources.items()
            if isinstance(at, int) and "#" not in meaning and meaning not in ruled
            if (is_plain or meaning not in numbers) and position_of(header.titles[at], header.titles) == at
        }
        understood: Table = {"columns": profile.columns | columns}
        units = [unit.name if (unit := layout.units.get(meaning)) else None for meaning in numbers]
        for setting, stated in (("unit", units), ("time_zone", layout.time_zones.values())):
            understood |= {setting: value.replace("+00:00", "UTC")} if (value := _only(stated)) else {}
        # Where each meter or day has a column, the next file has other titles.
        spread = {at for sources in layout.spread for at in sources.values()}
        if spread:
            return understood | {"titles": [t for at, t in enumerate(header.titles) if t and at not in spread]}
        return understood | {"other_titles": "none"}


def _is_open(question: Question, answers: Answers) -> bool:
    answer = answers.get((question.setting, question.title))
    return answer is None or (answer == OTHER and OTHER not in question.choices)


def _only(values: Iterable[str | None]) -> str | None:
    distinct = {*values}
    return distinct.pop() if len(distinct) == 1 else None


def _table_of(profile: Profile) -> Table:
    """What it says beyond the defaults, which a profile that takes its place must say too."""
    names = [each.name for each in fields(Profile) if each.name != "name"]
    table = {name: getattr(profile, name) for name in names if getattr(profile, name) != getattr(Profile(), name)}
    rules = [{"from": rule.source, "to": rule.meaning, "cases": rule.cases} for rule in profile.rules]
    return table | ({"rules": rules} if rules else {})


def _with(table: Table, answers: Answers) -> Table:
    columns = {title: answer for (_, title), answer in answers.items() if title and answer != OTHER}
    # A meaning has one column, so an answer takes it from any other.
    taken = {*columns.values()} - {IGNORE, ""}
    kept = {title: meaning for title, meaning in table.get("columns", {}).items() if meaning not in taken}
    settings = {setting: answer for (setting, title), answer in answers.items() if not title}
    return table | settings | {"columns": kept | columns}
