"""Response workbooks, statements, positions and drafts. Each is written again when it changes."""

import hashlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import reduce

from dagster_project.core.errors import UcapError
from dagster_project.core.names import file_part
from dagster_project.core.project import code_sha256
from dagster_project.publishing.generated import Generated
from dagster_project.store.home import Home
from dagster_project.warehouse.excel import sheet_table, workbook_bytes, workbook_gist
from dagster_project.warehouse.sql import Connection, literal, tables_read

_OUT_OF_DATE = "workbooks/out_of_date"


@dataclass(frozen=True)
class Workbooks:
    """A workbook for each row of `subjects`. Each sheet's query has the key columns, which are left out."""

    name: str
    about: str
    key: tuple[str, ...]
    subjects: str
    sheets: Mapping[str, str]
    keeps_empty_sheets: bool = True

    @property
    def reads(self) -> list[str]:
        """The assets behind it. `holds` is the gate's."""
        tables = tables_read(" ".join([self.subjects, *self.sheets.values()]))
        return ["gate" if table == "holds" else table for table in tables]

    @property
    def folder(self) -> str:
        return self.name.removesuffix("_workbooks") + "s"


RESPONSES = Workbooks(
    "response_workbooks",
    "For each event, every called resource's hourly load, generator output and CBL, and who has no data yet.",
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

CALL_SHEETS = Workbooks(
    "call_sheet_workbooks",
    "For each call that is not over, its sites with their contacts and targets, most worth a phone call first.",
    ("event_id",),
    "select distinct event_id from open_calls where resources > 0",
    {
        "Call sheet": """
            select event_id, call_order, resource_id, resource_name, contact, target_kw,
                if(response_type = 'G', 'output at least', 'load at most') as target_is, declared_kw,
                round(expected_kw, 1) as expected_kw, round(last_delivered_kw, 1) as last_delivered_kw, missing_data,
                available_kw, expected_from, last_event_id, rip, zone, program, starts_at, ends_at, mandatory_from
            from call_sheet order by event_id, call_order""",
        "Reply": """
            select event_id, rip, program, zone, sub_load_pocket, round(expected_kw, 1) as expected_kw, reply_by,
                replied_at, state, starts_at, ends_at, mandatory_from, mandatory_until, resources, declared_kw
            from open_calls order by all""",
    },
)

STATEMENTS = Workbooks(
    "statement_workbooks",
    "For each RIP and month, what it is paid and charged, line by line.",
    ("month", "rip"),
    "select month, rip from statements",
    {
        "Statement": """
            select month, rip, concat(rip, ', ', month) as statement,
                unnest(['Capacity', 'Energy', 'Guarantee', 'Deficiency charges', 'Recoverable energy payments',
                    case when not is_complete then 'Total, INCOMPLETE' when exposure_usd = 0 then 'Total'
                        else 'Total so far' end,
                    'Further exposure, not in the total']) as item,
                unnest([capacity_usd, energy_usd, guarantee_usd, deficiency_usd, recoverable_usd, total_usd,
                    exposure_usd]) as amount_usd,
                unnest([null, null, null, null, null, incomplete_because, null]) as note
            from statements""",
        "Lines": "from statement_lines",
        "Invoice periods": "from capacity_invoices",
        "Shortfalls": "from shortfalls",
        "Sanctions": "from sanction_exposure",
    },
)

POSITIONS = Workbooks(
    "position_workbooks",
    "For each RIP, what is sold and left to sell, what calls have shown, the forecast and past prices.",
    ("rip",),
    "select rip from positions union select rip from forecast",
    {
        "Positions": """
            select month, aggregation_id, offer_mw is null or exists (
                from holds where holds.aggregation_id is null
                    or (holds.month = positions.month and holds.aggregation_id = positions.aggregation_id)
            ) as is_held, * exclude (month, aggregation_id)
            from positions order by month desc, aggregation_id""",
        "Zones": "from zone_positions order by month desc, zone",
        "Forecast": "from forecast",
        "Prices": """
            select rip, month, locality,
                max(price_usd_per_kw_month) filter (auction = 'strip') as strip_usd_per_kw_month,
                max(price_usd_per_kw_month) filter (auction = 'monthly') as monthly_usd_per_kw_month,
                max(price_usd_per_kw_month) filter (auction = 'spot') as spot_usd_per_kw_month
            from auction_prices join (select distinct rip, locality from positions) using (locality)
            where is_simulated is not true group by all order by month desc, locality""",
    },
)


def file_name(workbooks: Workbooks, subject: tuple[str, ...]) -> str:
    return "/".join(["workbooks", workbooks.folder, *map(file_part, subject)]) + ".xlsx"


def write_changed(home: Home, connection: Connection, workbooks: Workbooks, force: bool = False) -> tuple[int, int]:
    """How many workbooks there are, and how many were written. None that is out of date is left in its place."""
    try:
        with Generated(home, "workbooks") as folder:
            count, written, unwritten = _write_changed(folder, connection, workbooks, force)
    except Exception as error:
        raise UcapError(f"{workbooks.name} failed: {error}\n{move_stale(home, workbooks)}") from error
    if unwritten:
        name, reason = next(iter(unwritten.items()))
        more = f", nor could {len(unwritten) - 1} more" if len(unwritten) > 1 else ""
        raise UcapError(
            f"{name} could not be written ({reason}){more}. If it is open in another program, close it and run again."
            f"\n{move_stale(home, workbooks, unwritten)}"
        )
    return count, written


def move_stale(home: Home, workbooks: Workbooks, only: Collection[str] | None = None) -> str:
    """Moves workbooks that could not be brought up to date, so that none passes for current. Says what it did."""
    within, stuck = f"workbooks/{workbooks.folder}/", []
    with Generated(home, "workbooks") as folder:
        for name in folder.names(within):
            if name.endswith(".xlsx") and (only is None or name in only):
                try:
                    folder.move(name, name.replace("workbooks", _OUT_OF_DATE, 1))
                except OSError:
                    stuck.append(name)
    if stuck:
        return f"Out of date, and could not be moved away: {', '.join(stuck)}."
    return f"Whatever was out of date in {within} has been moved to {_OUT_OF_DATE}/."


def _write_changed(
    folder: Generated, connection: Connection, workbooks: Workbooks, force: bool
) -> tuple[int, int, dict[str, str]]:
    """The third result has the reason for each that could not be written."""
    key = ", ".join(workbooks.key)
    subjects = connection.execute(workbooks.subjects).fetchall()
    digests = {subject: hashlib.sha256(code_sha256().encode()) for subject in subjects}  # The code gives the layout.
    for title, query in workbooks.sheets.items():
        summary = f"select {key}, sum(hash(sheet)) from ({query}) as sheet group by all"
        for row in connection.execute(summary).fetchall():
            if row[:-1] in digests:
                digests[row[:-1]].update(f"{title} {row[-1]}".encode())
    due = {file_name(workbooks, subject): digest.hexdigest() for subject, digest in digests.items()}
    stale = {name for name in due if force or folder.made_from(name) != due[name]}
    unwritten = {}
    for name in folder.names(f"workbooks/{workbooks.folder}/", but=due):
        try:  # Its event or its last sale has been withdrawn, or its window has closed.
            folder.remove(name)
        except PermissionError as error:
            unwritten[name] = error.strerror or str(error)
    for name, content in _contents(connection, workbooks, [s for s in digests if file_name(workbooks, s) in stale]):
        try:
            folder.put(name, content, due[name], workbook_gist)
        except OSError as error:
            unwritten[name] = error.strerror or str(error)
    if not unwritten:
        folder.remove_all(folder.names(f"{_OUT_OF_DATE}/{workbooks.folder}/"))
    return len(digests), len(stale - unwritten.keys()), unwritten


def _contents(
    connection: Connection, workbooks: Workbooks, subjects: Sequence[tuple[str, ...]]
) -> Iterator[tuple[str, bytes]]:
    """Each one's file name and content. Their rows are fetched together, and two are made at a time."""
    if not subjects:
        return
    import pyarrow.compute as pc

    values = ({*map(literal, each)} for each in zip(*subjects, strict=True))
    chosen = " and ".join(f"{name} in ({', '.join(each)})" for name, each in zip(workbooks.key, values, strict=True))
    tables = {
        title: sheet_table(connection, f"from ({query}) where {chosen}") for title, query in workbooks.sheets.items()
    }

    def made(subject: tuple[str, ...]) -> tuple[str, bytes]:
        sheets = {}
        for title, table in tables.items():
            is_own = reduce(pc.and_, map(pc.equal, table.select(workbooks.key).columns, subject))
            if len(own := table.drop_columns(workbooks.key).filter(is_own)) or workbooks.keeps_empty_sheets:
                sheets[title] = own
        return file_name(workbooks, subject), workbook_bytes(sheets)

    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(made, sorted(subjects))
