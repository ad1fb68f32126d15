"""Every input kind, as dbt's sources declare it. That one declaration drives reading, templates and the docs."""

from types import ModuleType
from typing import Any

import yaml

from dagster_project.core.errors import UsageError
from dagster_project.core.project import DBT_DIR
from dagster_project.domain.kinds import cell_types, market_row_checks, row_checks
from dagster_project.domain.kinds.schema import Column, Kind

UCAP_SOURCES, MARKET_SOURCES = (DBT_DIR / "models" / folder / "_inbox_sources.yml" for folder in ("staging", "market"))


def _column(entry: dict[str, Any]) -> Column:
    meta = dict(entry["config"]["meta"])
    if "choices" in meta:
        cell = cell_types.choice(*meta.pop("choices"), **meta.pop("synonyms", {}))
    else:
        cell = cell_types.number(**meta.pop("range")) if "range" in meta else vars(cell_types)[meta.pop("cell").upper()]
    cell = cell_types.list_of(cell) if meta.pop("is_list", False) else cell
    return Column(entry["name"], cell, entry["description"], **meta)


def _kind(table: dict[str, Any], checks: ModuleType, feeds_ucap: bool) -> Kind:
    """A column with no `meta` is one that intake adds."""
    meta = table.get("config", {}).get("meta", {})
    return Kind(
        table["name"],
        table["description"],
        tuple(_column(entry) for entry in meta.get("file_columns", table["columns"]) if "config" in entry),
        meta.get("feeds_ucap", feeds_ucap),
        tuple(map(tuple, meta.get("one_of", ()))),
        tuple(meta.get("readings", ())),
        getattr(checks, meta["check_row"]) if "check_row" in meta else None,
    )


def _tables(content: bytes) -> Any:
    return yaml.load(content, getattr(yaml, "CSafeLoader", yaml.SafeLoader))["sources"][0]["tables"]


MARKET_KINDS = {t["name"]: _kind(t, market_row_checks, feeds_ucap=False) for t in _tables(MARKET_SOURCES.read_bytes())}
KINDS = {t["name"]: _kind(t, row_checks, feeds_ucap=True) for t in _tables(UCAP_SOURCES.read_bytes())} | MARKET_KINDS
METER, ENROLLMENTS = KINDS["meter"], KINDS["enrollments"]
CONTACTS = "contacts"  # A bundle leaves this kind out, because an address may hold a password.


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise UsageError(f"{name!r} is not an input kind. The kinds are {', '.join(sorted(KINDS))}.")
    return KINDS[name]
