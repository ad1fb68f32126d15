"""What a source's export means, as data: the shipped profiles, and the user's own from ucap.toml."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from dagster_project.core.errors import UcapError
from dagster_project.domain.kinds import KINDS, METER
from dagster_project.domain.kinds.cell_types import code
from dagster_project.domain.kinds.exported import as_exported
from dagster_project.intake.layouts.header import Header
from dagster_project.intake.layouts.meter_titles import MEANINGS
from dagster_project.intake.values.time_zones import parse_time_zone
from dagster_project.intake.values.units import units_in, without_unit
from dagster_project.store.settings import Settings

IGNORE = "ignore"
FILING_ALIASES = "filing"  # for templates; checked when one is filled
_HOW = "docs/reference/file-forms.md shows how to write one."
_CHOICES = {
    "other_titles": ("any", "none"),
    "dates": ("", "month first", "day first", "MMDDYY"),
    "exports": ("positive", "negative"),
    "five_minute_stamps": ("", "start", "end", "end, unless hourly"),
}


@dataclass(frozen=True)
class Rule:
    """Rewrites the cells of `source`, which is a title, `unknown columns`, `file name` or `header`, as `meaning`."""

    source: str
    cases: dict[str, str]
    meaning: str = ""

    def outcome(self, text: str) -> str:
        for pattern, result in self.cases.items():
            if found := re.fullmatch(pattern, text, re.IGNORECASE | re.DOTALL):
                return found.expand(result)
        return text if self.meaning else ""


@dataclass(frozen=True)
class Profile:
    """docs/reference/file-forms.md describes each field."""

    name: str = ""
    kind: str = ""
    titles: list[str] = field(default_factory=list)
    other_titles: str = "any"
    first_row: dict[str, str] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)
    fill: dict[str, str] = field(default_factory=dict)
    unpivot: dict[str, str] = field(default_factory=dict)
    unit: str = ""
    time_zone: str = ""
    dates: str = ""
    exports: str = "positive"
    five_minute_stamps: str = ""

    def has_titles(self, titles: list[str]) -> bool:
        is_whole = self.other_titles == "any" or sum(map(bool, titles)) == len(self.titles)
        return is_whole and all(position_of(name, titles) is not None for name in self.titles)

    def fits(self, header: Header) -> bool:
        cells = ((position_of(name, header.titles), pattern) for name, pattern in self.first_row.items())
        return self.has_titles(header.titles) and all(
            at is not None and re.fullmatch(pattern, header.first_cell(at), re.IGNORECASE) for at, pattern in cells
        )

    def knows(self, title: str) -> bool:
        return bool(self.unpivoted(title)) or any(_is_named(name, title) for name in (*self.titles, *self.columns))

    def unpivoted(self, title: str) -> dict[str, str]:
        """What a column's title says of its values, if it is one of several that hold them."""
        found = self.unpivot and re.fullmatch(self.unpivot["titles"], without_unit(title), re.IGNORECASE)
        return found.groupdict("") if found else {}


@lru_cache(maxsize=1 << 14)
def _is_named(name: str, title: str) -> bool:
    pattern = ".*".join(map(code, name.split("*")))
    return any(spelling and re.fullmatch(pattern, spelling) for spelling in (code(title), code(without_unit(title))))


def position_of(name: str, titles: list[str]) -> int | None:
    """`#2` is the second column, and `*` stands for any text."""
    if re.fullmatch(r"#[1-9]\d*", name):
        return int(name[1:]) - 1 if int(name[1:]) <= len(titles) else None
    return next((at for at, title in enumerate(titles) if _is_named(name, title)), None)


@cache
def shipped_tables() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


@cache
def shipped_profiles() -> list[Profile]:
    return [_checked(name, table) for name, table in shipped_tables()["profiles"].items()]


def profiles_for(kind: str, own: Mapping[str, Mapping[str, Any]]) -> list[Profile]:
    """The user's come first."""
    profiles = []
    for name, table in own.items():
        try:
            profiles.append(_checked(name, table))
        except (ValueError, re.error, IndexError) as error:
            raise UcapError(f"ucap.toml: [profiles.{name}]: {error}. {_HOW}") from None
    return [profile for profile in (*profiles, *shipped_profiles()) if profile.kind == kind]


def check_settings(settings: Settings) -> None:
    """The aliases and profiles of ucap.toml."""
    profiles_for("", settings.profiles)
    for kind, table in settings.aliases.items():
        if kind == FILING_ALIASES:
            continue
        if kind not in KINDS:
            raise UcapError(f"ucap.toml: [aliases.{kind}] is not for a kind. The kinds are {', '.join(sorted(KINDS))}.")
        names = [column.name for column in KINDS[kind].columns]
        for theirs, ours in table.items():
            if ours not in names:
                raise UcapError(
                    f"ucap.toml: [aliases.{kind}] turns {theirs!r} into {ours!r}, which is not a column. "
                    f"Put your header on the left, and on the right one of {', '.join(names)}."
                )


def _checked(name: str, table: Mapping[str, Any]) -> Profile:
    def need(value: object, allowed: Any, what: str) -> None:
        if value not in allowed:
            raise ValueError(f"{what} is {value!r}, which is not one of {', '.join(filter(None, allowed))}")

    def is_like(value: Any, model: object) -> bool:
        parts = value.values() if isinstance(value, dict) else value
        return type(value) is type(model) and all(isinstance(part, str) for part in parts)

    defaults = {each.name: getattr(Profile(), each.name) for each in fields(Profile) if each.name != "name"}
    for key, value in table.items():
        need(key, defaults, "a setting")
        if not (isinstance(value, list) if key == "rules" else is_like(value, defaults[key])):
            form = {"str": '"text"', "list": '["a", "list"]', "dict": '{ a = "table" }'}[type(defaults[key]).__name__]
            raise ValueError(f"{key} must be written like {form}")
    rules = []
    for rule in table.get("rules", []):
        is_rule = isinstance(rule, dict) and {"from", "cases"} <= set(rule) <= {"from", "to", "cases"}
        if not is_rule or not is_like(rule["cases"], {}):
            raise ValueError("a rule needs `from` and a table of `cases`, and may have `to`")
        rules.append(Rule(str(rule["from"]), rule["cases"], str(rule.get("to", ""))))
        for pattern, result in rule["cases"].items():
            re.sub(pattern, result, "")
    profile = Profile(**{**table, "name": name, "rules": rules})
    need(profile.kind, sorted(KINDS), "kind")
    if not profile.titles:
        raise ValueError("titles must list the titles by which its files are known")
    meanings = [column.name for column in as_exported(KINDS[profile.kind]).columns]
    meanings = [*dict.fromkeys([*meanings, *(MEANINGS if profile.kind == METER.name else ()), "time_zone", "unit"])]
    used = [*profile.columns.values(), *profile.fill, *(rule.meaning for rule in rules if rule.meaning)]
    if profile.unpivot:
        used += [profile.unpivot.get("to", ""), *re.compile(profile.unpivot.get("titles", "(")).groupindex]
    for meaning in used:
        need(meaning, [*meanings, IGNORE], "a column's meaning")
    for key, choices in _CHOICES.items():
        need(getattr(profile, key), choices, key)
    for pattern in profile.first_row.values():
        re.compile(pattern)
    if profile.unit and len(units_in(f"({profile.unit})")) != 1:
        raise ValueError(f"unit is {profile.unit!r}, which is not a unit such as kW, kWh, MW or %")
    try:
        parse_time_zone(profile.time_zone or "UTC")
    except ValueError as error:
        raise ValueError(f"time_zone {error}") from None
    return profile
