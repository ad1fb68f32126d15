"""The site's data. Browsers let a page on disk load scripts but not JSON, so each file is one call of `ucapData`."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dagster_project.warehouse.readable import readable
from dagster_project.warehouse.sql import Connection, identifier


def table_of(connection: Connection, query: str) -> dict[str, Any]:
    cursor = connection.execute(readable(connection, query))
    return {"columns": [column[0] for column in cursor.description], "rows": cursor.fetchall()}


def as_script(name: str, body_json: str) -> str:
    return f"ucapData({json.dumps(name)},{body_json});\n"


def write_shards(connection: Connection, folder: Path, queries: Mapping[str, str]) -> dict[str, str]:
    """A file for each value of the queries' column `shard`, named by its hash so that equal ones are written once.

    Rows are sorted by their columns, from left to right. Returns each shard's name.
    """
    parts, empty = [], {}
    for table, query in queries.items():
        names = [name for name, *_ in connection.execute(f"describe {query}").fetchall() if name != "shard"]
        cells = ", ".join(map(identifier, names))
        empty[table] = json.dumps(names)
        parts.append(f"""
            select shard::varchar as shard, '{table}' as name, string_agg(json_array({cells}), ',' order by {cells})
            from ({readable(connection, query)}) where shard is not null group by shard""")
    shards: dict[str, dict[str, str]] = {}
    for shard, table, content in connection.execute(" union all ".join(parts)).fetchall():
        shards.setdefault(shard, {})[table] = content
    names_of = {}
    for shard, tables in shards.items():
        body = ",".join(f'"{t}":{{"columns":{columns},"rows":[{tables.get(t, "")}]}}' for t, columns in empty.items())
        name = names_of[shard] = hashlib.sha256(body.encode()).hexdigest()[:16]
        if not (folder / f"{name}.js").exists():
            (folder / f"{name}.js").write_text(as_script(name, f"{{{body}}}"), encoding="utf-8")
    return names_of
