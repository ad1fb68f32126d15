"""A figure with the figures that it comes from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from dagster_project.warehouse.readable import aligned, readable
from dagster_project.warehouse.sql import Connection, Parameters, Row, rows


@dataclass(frozen=True)
class Step:
    """`formula` is plain arithmetic on the real numbers. `rows` are the hours or days, used and dropped."""

    name: str
    value: Any
    unit: str = ""
    formula: str = ""
    rule: str = ""
    source: str | None = ""
    steps: list["Step"] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    resource_id: str | None = None


def number(value: Any) -> str:
    if value is None:
        return "missing"
    return f"{value:.9f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)


def mean(values: list[float]) -> str:
    return f"({' + '.join(map(number, values))}) / {len(values)}" if values else ""


def display_rows(connection: Connection, query: str, parameters: Parameters = None) -> list[Row]:
    """Rows with their times as text."""
    connection.execute(f"create or replace temp table shown as {query}", parameters)
    return rows(connection, readable(connection, "from shown"))


def lines(step: Step, depth: int, site_names: Mapping[str, str] | None = None, indent: str = "") -> Iterator[str]:
    """Steps and rows below `depth` are left out."""
    site = f" ({name})" if (name := (site_names or {}).get(step.resource_id or "")) else ""
    formula = f" = {step.formula}" if step.formula else ""
    notes = "".join(f"  [{note}]" for note in (step.rule, step.source) if note)
    yield f"{indent}{step.name}{site}: {number(step.value)} {step.unit}".rstrip() + formula + notes
    if depth <= 0:
        return
    if step.rows:
        cells = [list(step.rows[0]), *(["" if v is None else number(v) for v in row.values()] for row in step.rows)]
        yield from (f"{indent}  | {line}" for line in aligned(cells))
    for child in step.steps:
        yield from lines(child, depth - 1, site_names, indent + "  ")
