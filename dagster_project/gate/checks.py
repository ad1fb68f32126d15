"""The suites in expectations/, read as data. docs/development.md describes the `meta` keys."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import yaml

from dagster_project.core.project import EXPECTATIONS_DIR

Effect = Literal["hold_all", "hold", "incomplete", "blocks_awards", "warn"]
EFFECTS: dict[Effect, str] = {
    "hold_all": "Holds every month",
    "hold": "Holds the aggregation",
    "incomplete": "Warns, and the statement is marked incomplete",
    "blocks_awards": "Warns, and `ucap awards` leaves the month out",
    "warn": "Warns",
}


@dataclass(frozen=True)
class Check:
    """One expectation, on the rows of `table` that meet `where`. The fields from `subject` to `observed` are SQL.

    A finding's id is a hash of its `observed` and `limit`, and stored waivers name the id. So a check whose expectation
    is restated keeps both as they were, with `observed` and `limit_text`.
    """

    table: str
    asset: str
    type: str
    kwargs: dict[str, Any]
    description: str
    code: str
    effect: Effect
    rule: str
    what_to_do: str
    subject: str
    where: str = "true"
    month: str = "null"
    capability_period: str = "null"
    aggregation_id: str = "null"
    detail: str = "null"
    finding_id: str | None = None
    observed: str | None = None
    limit_text: str | None = None
    is_last_resort: bool = False
    waiver: Literal["month", "period", "never"] = "never"

    @property
    def columns(self) -> list[str]:
        return [self.kwargs[key] for key in ("column", "column_A", "column_B") if key in self.kwargs]

    @property
    def required_columns(self) -> list[str]:
        """Those in which a null is a failure, although most expectations pass over it."""
        return [] if self.type == "expect_column_values_to_be_null" else self.columns

    @property
    def observed_column(self) -> str:
        """Which of `cells` a finding shows."""
        if self.observed is None:
            return self.columns[0]
        return self.observed if self.observed in self.columns else "_observed"

    @property
    def cells(self) -> dict[str, str]:
        """The SQL of the checked columns and of the observed value, by name."""
        observed = {self.observed_column: self.observed} if self.observed else {}
        return observed | {name: f'"{name}"' for name in self.columns}

    def limit(self, row: dict[str, Any]) -> str:
        """The limit in words, as it applied to a row."""
        if self.limit_text is not None:
            return self.limit_text
        if len(self.columns) == 2:
            is_first = self.observed_column == self.columns[0]
            other = as_text(row[self.columns[is_first]])
            if self.type.endswith("equal"):
                return other
            words = ("at most", "at least") if self.kwargs.get("or_equal") else ("under", "above")
            return f"{words[is_first]} {other}"
        if "value_set" in self.kwargs:
            return "not " * ("not_be" in self.type) + " or ".join(map(as_text, self.kwargs["value_set"]))
        if not self.required_columns:
            return "no value"
        bounds = [("at least", self.kwargs.get("min_value")), ("at most", self.kwargs.get("max_value"))]
        return ", ".join(f"{words} {bound}" for words, bound in bounds if bound is not None) or "a value"


def as_text(value: object) -> str:
    if value is None:
        return "missing"
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").rstrip(".")
    return str(value).lower() if isinstance(value, bool) else str(value)


def all_checks() -> tuple[Check, ...]:
    """Those that every build goes through before publication."""
    return _suites("*.yml")


def market_checks() -> tuple[Check, ...]:
    return _suites("market/*.yml")


@cache
def _suites(pattern: str) -> tuple[Check, ...]:
    checks = []
    for path in sorted(EXPECTATIONS_DIR.glob(pattern)):
        suite = yaml.safe_load(path.read_bytes())
        for entry in suite["expectations"]:
            fields = {name: entry[name] for name in ("type", "kwargs", "description")}
            checks.append(Check(table=suite["name"], **fields, **(suite["meta"] | entry["meta"])))
    return tuple(checks)
