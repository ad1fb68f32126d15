"""Response workbooks and statements. They follow the latest build, and are written again only when they change."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from operator import and_
from urllib.parse import quote

import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.home import Home
from dagster_project.progress import say
from dagster_project.warehouse.excel import sheet_tables, write_sheets
from dagster_project.warehouse.sql import Connection


@dataclass(frozen=True)
class Workbooks:
    """A workbook for each row of `subjects`. Each sheet's query has the key columns, which are left out."""

    name: str
    about: str
    reads: tuple[str, ...]
    key: tuple[str, ...]
    subjects: str
    sheets: Mapping[str, str]


RESPONSES = Workbooks(
    "response_workbooks",
    "For each event, every called resource's hourly load, generator output and CBL, and who has no data yet.",
    ("energy_reductions", "cbl_days", "calls"),
    ("event_id",),
    "select distinct event_id from calls",
    {
        "Event": """
            select event_id, event_id as event, kind, zones, starts_at, ends_at, response_closes_at as responses_due_at
            from events""",
        "Responses": """
            select event_id, resource_id, rip, account_number, program, response_type, hour,
                if(load_channel = 'load', coalesce(load_kw, net_kw + generator_kw), net_kw) as metered_kw,
                if(needs_generator_cbl, generator_kw, null) as generator_kw,
                cbl_kw, generator_cbl_kw, reduction_kw, source
            from energy_reductions join calls using (event_id, resource_id) order by all""",
        "No data yet": """
            select event_id, resource_id, rip, account_number, declared_kw,
                count(*) filter (not has_reading) as hours_without_reading,
                count(*) filter (not has_baseline) as hours_without_cbl
            from energy_reductions join calls using (event_id, resource_id)
            group by all having hours_without_reading + hours_without_cbl > 0 order by all""",
        "CBL days": """
            select event_id, resource_id, channel, string_agg(day, ' ' order by day) as days_used
            from cbl_days where is_used group by all order by all""",
    },
)

STATEMENTS = Workbooks(
    "statement_workbooks",
    "For each RIP and month, what it is paid and charged, line by line.",
    ("statements", "statement_lines", "capacity_invoices", "shortfalls"),
    ("month", "rip"),
    "select month, rip from statements",
    {
        "Statement": """
            select month, rip, concat(rip, ', ', month) as statement,
                unnest(['Capacity', 'Energy', 'Guarantee', 'Deficiency charges', 'Recoverable energy payments',
                    if(is_complete, 'Total', 'Total, INCOMPLETE'), 'Further exposure, not in the total']) as item,
                unnest([capacity_usd, energy_usd, guarantee_usd, deficiency_usd, recoverable_usd, total_usd,
                    exposure_usd]) as amount_usd,
                unnest([null, null, null, null, null, incomplete_because, null]) as note
            from statements""",
        "Lines": "from statement_lines",
        "Invoice periods": "from capacity_invoices",
        "Shortfalls": "from shortfalls",
    },
)


def file_name(workbooks: Workbooks, subject: tuple[str, ...]) -> str:
    folder = workbooks.name.removesuffix("_workbooks") + "s"
    return "/".join(["workbooks", folder, *(quote(part, safe=" ") for part in subject)]) + ".xlsx"


def write_changed(home: Home, connection: Connection, workbooks: Workbooks) -> tuple[int, int]:
    """How many workbooks there are, and how many were written."""
    key = ", ".join(workbooks.key)
    digests = {subject: hashlib.sha256() for subject in connection.execute(workbooks.subjects).fetchall()}
    for title, query in workbooks.sheets.items():
        summary = f"select {key}, sum(hash(sheet)) from ({query}) as sheet group by all"
        for row in connection.execute(summary).fetchall():
            if row[:-1] in digests:
                digests[row[:-1]].update(f"{title} {row[-1]}".encode())
    memory = f"work/{workbooks.name}.json"  # in the home, for every machine that writes there
    before = json.loads(home.read(memory)) if home.exists(memory) else {}
    after, written, tables = {}, 0, dict[str, pa.Table]()
    for subject, digest in sorted(digests.items()):
        name = file_name(workbooks, subject)
        if before.get(name) != digest.hexdigest() or not home.exists(name):
            tables = tables or sheet_tables(connection, workbooks.sheets)
            chosen = reduce(and_, (pc.field(column) == v for column, v in zip(workbooks.key, subject, strict=True)))
            sheets = {title: table.filter(chosen).drop_columns([*workbooks.key]) for title, table in tables.items()}
            try:
                with home.scratch() as path:
                    write_sheets(connection, sheets, path)
                    home.upload(name, path)
            except PermissionError:
                say(f"{name} is open in another program, and is left for the next run")
                continue
            written += 1
        after[name] = digest.hexdigest()
    for name in before.keys() - {file_name(workbooks, subject) for subject in digests}:
        if home.exists(name):  # its event or its last sale has been withdrawn
            home.fs.rm_file(home.path(name))
    home.write(memory, json.dumps(after).encode())
    return len(digests), written
