"""Which tables and columns each model is made from, read from the SQL that dbt ran."""

from collections.abc import Container
from typing import Any

import sqlglot
from sqlglot import exp
from sqlglot.optimizer.qualify import qualify
from sqlglot.optimizer.scope import Scope, build_scope

from dagster_project.domain.kinds import KINDS
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.dbt_project import manifest
from dagster_project.warehouse.dbt_results import compiled_sql
from dagster_project.warehouse.sql import rows

Schema = dict[str, dict[str, dict[str, str]]]
Sources = set[tuple[str, str]]


def lineage(build: Build) -> dict[str, Any]:
    """By table: its description, parents, and for each column the columns whose values go into it."""
    schema: Schema = {"main": {}, "inputs": {}}
    with build.connect() as connection:
        query = "from information_schema.columns where table_catalog = 'warehouse' order by ordinal_position"
        for row in rows(connection, query):
            schema[row["table_schema"]].setdefault(row["table_name"], {})[row["column_name"]] = "unknown"
    nodes, sql = manifest()["nodes"] | manifest()["sources"], compiled_sql(build)
    names = {key: f"inputs.{n['name']}" if n["resource_type"] == "source" else n["name"] for key, n in nodes.items()}
    built = {
        key: columns
        for key, node in nodes.items()
        if (columns := schema["inputs" if node["resource_type"] == "source" else "main"].get(node["name"]))
    }
    tables = {}
    for key, columns in built.items():
        node = nodes[key]
        is_model = node["resource_type"] == "model"
        traced = column_sources(sql[node["name"]], schema) if is_model and node["name"] in sql else {}
        tables[names[key]] = {
            "group": node["fqn"][1] if is_model else "inputs",
            "about": node["description"] or node.get("source_description", ""),
            "is_inbox": node.get("source_name") == "inbox" and node["name"] in KINDS,
            "parents": sorted(names[parent] for parent in _parents(key, built)),
            "is_traced": bool(traced),
            "columns": {
                name: {
                    "about": node["columns"].get(name, {}).get("description", ""),
                    "from": sorted(traced.get(name, ())),
                }
                for name in columns
            },
        }
    return tables


def _parents(key: str, built: Container[str]) -> set[str]:
    """An ephemeral model has no table, so its own parents take its place."""
    parents = manifest()["parent_map"][key]
    return {found for parent in parents for found in ([parent] if parent in built else _parents(parent, built))}


def column_sources(sql: str, schema: Schema) -> dict[str, Sources]:
    """Empty where sqlglot cannot follow the SQL; the report then shows the model's tables only."""
    try:
        tree = sqlglot.parse_one(sql, dialect="duckdb")
        known: dict[str, Any] = {"warehouse": schema}
        scope = build_scope(qualify(tree, schema=known, dialect="duckdb", validate_qualify_columns=False))
    except sqlglot.errors.SqlglotError:
        return {}
    if scope is None or not isinstance(scope.expression, exp.Query):
        return {}
    seen: dict[tuple[int, str], Sources] = {}
    return {name: _trace(scope, name, seen) for name in scope.expression.named_selects if name != "*"}


def _trace(scope: Scope, name: str, seen: dict[tuple[int, str], Sources]) -> Sources:
    """`sqlglot.lineage` gives up on some of our models, and in others misses source columns."""
    if (id(scope), name) in seen:
        return seen[id(scope), name]
    found = seen[id(scope), name] = set()
    query = scope.expression.unnest() if isinstance(scope.expression, exp.Subquery) else scope.expression
    if not isinstance(query, exp.Query) or name not in query.named_selects:
        for inner in scope.sources.values():
            found |= _trace(inner, name, seen) if isinstance(inner, Scope) else set()
        return found
    position = query.named_selects.index(name)
    for branch in scope.set_operation_scopes:
        names = getattr(branch.expression, "named_selects", [])
        by_position = not query.args.get("by_name") and position < len(names)
        found |= _trace(branch, names[position] if by_position else name, seen)
    if scope.set_operation_scopes:
        return found
    sources = dict(scope.sources)
    for inner in scope.subquery_scopes:
        sources = inner.sources | sources
    for column in query.selects[position].find_all(exp.Column):
        source = sources.get(column.table)
        if isinstance(source, Scope):
            found |= _trace(source, column.name, seen)
        elif isinstance(source, exp.Table) and source.db in ("main", "inputs"):
            found.add((source.name if source.db == "main" else f"inputs.{source.name}", column.name))
        elif not column.table and column.name != name:
            found |= _trace(scope, column.name, seen)
    return found
