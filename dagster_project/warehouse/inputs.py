"""The store's rows, as the schema `inputs` of a new warehouse."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from dagster_project.domain.kinds import CONTACTS, KINDS, MARKET_KINDS, METER
from dagster_project.domain.kinds.schema import SUBMITTED_AT, Kind
from dagster_project.domain.kinds.workbook import WORKBOOK
from dagster_project.intake.stored import INSTANT, REFUSED_ROWS, stored_schema
from dagster_project.store.home import Home
from dagster_project.store.ledger import REFUSED_KIND, Ledger, Part
from dagster_project.store.objects import local_copy, object_name
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.sql import Connection, connect, identifier, literal, path_to_read

_FILES = pa.schema(
    [
        *((name, pa.string()) for name in ("name", "kind", "sha256", "source_id", "status", "problem")),
        *((name, pa.int64()) for name in ("file_no", "rows_read", "rows_loaded", "rows_set_aside", "rows_stored")),
        ("notes", pa.list_(pa.string())),
        ("feeds_ucap", pa.bool_()),
        ("arrived_at", INSTANT),
        ("replaced_at", INSTANT),
        ("change", pa.string()),
        ("waiver_id", pa.string()),
    ]
)
_SPANS = pa.schema(
    [("file_no", pa.int64()), *((name, INSTANT) for name in ("from_hour", "before_hour", "replaced_at"))]
)
_EVER = datetime(1900, 1, 1, tzinfo=UTC), datetime(2200, 1, 1, tzinfo=UTC)
_DECISIONS = pa.schema(
    [
        ("decision_no", pa.int64()),
        *((name, pa.string()) for name in ("action", "subject", "month", "seen", "decided_by", "reason")),
        *((name, INSTANT) for name in ("submitted_at", "arrived_at", "replaced_at")),
        *((name, pa.string()) for name in ("duty", "rip", "receipt")),
    ]
)

_ROW_LABELS = ("resource_id", "account_number", "aggregation_id", "event_id", "month", "hour")
# Through the few distinct hours, because finding the New York day of every reading is slow. A day is split where a
# new version of a file begins, since each part can be replaced at another time.
_METER_DAYS = """
    select source_id, resource_id, account_number, channel, submitted_at, day, part as hour,
        count(*) as hours, max(kw) as highest_kw
    from inputs.meter join (
        select hour, hour::date as day, greatest(day::timestamptz, from_hour) as part
        from (select distinct hour from inputs.meter)
        asof join (select distinct from_hour from inputs.file_spans) on hour >= from_hour
    ) using (hour)
    group by all"""
# A stored file's path, as a pattern that matches nothing else. `Build.connect` sets the variable if the home has moved.
_STORED = f"""create macro stored(path) as regexp_replace(coalesce(
        getvariable('moved_to') || replace(right(path, {len(object_name("rows", "0" * 64)) + 1}), chr(92), '/'), path
    ), '([[*?])', '[\\1]', 'g')"""
# Stored waivers name a finding by this id, so it never changes. The texts are spelled as JSON in ASCII. The letter in
# front keeps a spreadsheet from reading an id such as 123e456789 as a number.
FINDING_ID = r"""
    create macro utf16_escaped(code) as if(code < 65536, printf('\u%04x', code),
        printf('\u%04x\u%04x', 55232 + code // 1024, 56320 + code % 1024));
    create macro ascii_escaped(text) as if(regexp_full_match(text, '[ -~]*'), text,
        array_to_string(list_transform(regexp_extract_all(text, '.'),
            lambda letter: if(unicode(letter) < 127, letter, utf16_escaped(unicode(letter)))), ''));
    create macro finding_id(texts) as 'f' || left(sha256('[' || ascii_escaped(array_to_string(
        list_transform(texts, lambda text: coalesce(to_json(text)::varchar, 'null')), ', ')) || ']'), 10)"""
# The sources that the gate and the publisher fill, for dbt's second selection.
_LATER_SOURCES = """
    create table inputs.findings (code varchar, severity varchar, subject varchar, capability_period varchar,
        month varchar, observed varchar, "limit" varchar, rule varchar, what_to_do varchar, detail varchar,
        aggregation_id varchar, finding_id varchar, is_waivable boolean, waived_by varchar, waiver_reason varchar,
        is_holding boolean);
    create table inputs.versions (month varchar, version bigint, offer_mw double, new_result_sha256 varchar,
        offers struct(aggregation_id varchar, offer_mw double)[])"""
CLOSED_LINE = {
    **dict.fromkeys(("month", "rip", "customer_id", "resource_id", "for_month"), "varchar"),
    **dict.fromkeys(("capacity_usd", "energy_usd", "charge_usd", "holdback_usd"), "decimal(18, 2)"),
    "cause": "varchar",
    **dict.fromkeys(("sold_kw", "price_usd_per_kw_month", "capacity_share", "fixed_usd_per_kw_month"), "double"),
    **dict.fromkeys(("own_factor", "energy_share", "charge_share"), "double"),
    "is_estimate": "boolean",
    "charged_because": "varchar",
    "close_no": "bigint",
    "closed_by": "varchar",
    "closed_at": "timestamptz",
}
# `ucap filing`, `sent`, `missed` and `close` change these at any time, so each is a file in the build's folder.
_FILING = {"kind": "varchar", "subject": "varchar", "rip": "varchar"}
_SQL_TYPES = {pa.int64(): "bigint", pa.string(): "varchar", INSTANT: "timestamptz"}
_NEWS = {
    "changed_filings": _FILING | {"milestone": "varchar", "written_at": "timestamptz", "resource_ids": "varchar[]"},
    "written_filings": _FILING | {"written_at": "timestamptz"},
    "later_decisions": {field.name: _SQL_TYPES[field.type] for field in _DECISIONS},
    "later_closes": CLOSED_LINE,
}


def load_inputs(home: Home, ledger: Ledger, build: Build, parts: Sequence[Part] | None = None) -> None:
    """`parts` stand in for the ledger's own."""
    parts = ledger.parts_in_use() if parts is None else parts
    left_out = CONTACTS if home.is_bundle else None
    parts = [part for part in parts if part.kind != left_out]
    for path in build.news:
        path.write_text("[]")
    with connect(build.warehouse) as warehouse:
        recipe = build.recipe
        warehouse.execute(f"""
            begin;
            create schema inputs;
            set variable build_folder = {path_to_read(build.folder)};
            create macro as_of() as {literal(recipe.as_of)}::timestamptz;
            create macro live_from() as {literal(_live_from(build, ledger))}::timestamptz;
            create macro guesses_held_from() as {literal(ledger.guesses_held_from)}::timestamptz;
            create macro duties_kept_from() as {literal(ledger.duties_kept_from)}::timestamptz;
            create macro first_month() as {literal(recipe.first_month)}::varchar;
            {_STORED};
            {FINDING_ID};
            {_LATER_SOURCES}
        """)
        for name, columns in _NEWS.items():
            warehouse.execute(f"""
                create view inputs.{name} as from read_json(
                    coalesce(getvariable('build_folder'), '.') || '/{name}.json', format = 'array',
                    hive_partitioning = false, columns = {columns})""")
        _create(warehouse, "files", _files(ledger, left_out))
        _create(warehouse, "file_spans", _spans(ledger))
        _create(warehouse, "decisions", pa.Table.from_pylist(ledger.decision_rows(), _DECISIONS))
        _load_closes(warehouse, home, ledger)
        schemas = {kind.name: stored_schema(kind) for kind in KINDS.values()} | {REFUSED_KIND: REFUSED_ROWS}
        for name, schema in schemas.items():
            paths = [local_copy(home, "rows", sha) for sha in _parts_of(name, parts)]
            if paths and name == METER.name:
                warehouse.execute(f"create view inputs.meter as {_meter_rows(paths)}")
                continue
            _create(warehouse, name, schema.empty_table())
            if paths:
                # By name, so that rows stored before a kind gained a column still load.
                warehouse.execute(f"""
                    insert into inputs.{name} by name from {_read_parquet(paths, by_name=True)}
                    where source_id in (select source_id from inputs.files)""")
        warehouse.execute(f"create table inputs.meter_days as {_METER_DAYS}")
        keyed = [_keyed_rows(kind) for kind in KINDS.values() if kind is not METER and kind.name not in MARKET_KINDS]
        warehouse.execute(f"create view inputs.rows as {' union all by name '.join(keyed)}; commit")


def _load_closes(warehouse: Connection, home: Home, ledger: Ledger) -> None:
    warehouse.execute("""
        create table inputs.earlier_closes as from inputs.later_closes limit 0;
        create view inputs.closed_lines as from inputs.earlier_closes union all from inputs.later_closes""")
    for close in ledger.closes:
        warehouse.execute(f"""
            insert into inputs.earlier_closes from read_json(
                {path_to_read(local_copy(home, "outputs", close.lines_sha256))}, format = 'array',
                hive_partitioning = false, columns = {CLOSED_LINE})""")


def _parts_of(kind: str, parts: Sequence[Part]) -> list[str]:
    return [*dict.fromkeys(part.sha256 for part in parts if part.kind == kind)]


def _read_parquet(paths: Sequence[Path], by_name: bool = False) -> str:
    listed = ", ".join(f"stored({literal(path)})" for path in paths)
    return f"read_parquet([{listed}], union_by_name = {by_name}, hive_partitioning = false)"


def _meter_rows(paths: Sequence[Path]) -> str:
    """Parts of format 1 have no is_estimated. They are read apart, since union_by_name opens all in every query."""
    groups: dict[str, list[Path]] = {}
    for path in paths:
        is_marked = "is_estimated" in pq.read_schema(path).names
        groups.setdefault("*" if is_marked else "*, null::boolean as is_estimated", []).append(path)
    names = ", ".join(stored_schema(METER).names)
    selects = (f"select {names} from (select {cells} from {_read_parquet(some)})" for cells, some in groups.items())
    return " union all ".join(selects)


def _live_from(build: Build, ledger: Ledger) -> str | None:
    """A deadline before the first run that took in a file is history too: nothing could have arrived by then."""
    if (setting := build.recipe.live_from) is None or not ledger.versions:
        return setting
    return max(datetime.fromisoformat(setting), ledger.versions[0].arrived_at).isoformat()


def _keyed_rows(kind: Kind) -> str:
    own = [column for column in kind.columns if column is not SUBMITTED_AT]
    key, values = (", ".join(["0", *(identifier(c.name) for c in own if c.is_key == side)]) for side in (True, False))
    labels = {column.name.removeprefix("effective_"): column.name for column in own}
    named = "".join(f", {labels[label]} as {label}" for label in _ROW_LABELS if label in labels)
    return f"""select '{kind.name}' as kind, source_id, sheet, line, submitted_at, hash({key}) as row_key,
        hash({values}) as row_values {named} from inputs.{kind.name}"""


def _create(warehouse: Connection, name: str, table: pa.Table) -> None:
    warehouse.from_arrow(table).create(f"inputs.{name}")


def _files(ledger: Ledger, left_out: str | None) -> pa.Table:
    files = [
        {
            **asdict(version.entry),
            "file_no": version.file_no,
            "rows_set_aside": sum(version.entry.rows_set_aside.values()),
            "rows_stored": 0 if version.entry.kind == left_out else version.entry.rows_stored,
            "feeds_ucap": _feeds_ucap(version.entry.kind),
            "arrived_at": version.arrived_at,
            "replaced_at": version.replaced_at,
        }
        for version in ledger.versions
    ]
    return pa.Table.from_pylist(files, _FILES)


def _spans(ledger: Ledger) -> pa.Table:
    spans = []
    for version in ledger.versions:
        edges = [_EVER[1], *(before for before, _ in version.kept), _EVER[0]]
        ends = [version.replaced_at, *(until for _, until in version.kept)]
        spans += [(version.file_no, *span) for span in zip(edges[1:], edges, ends, strict=False)]
    return pa.Table.from_pylist([dict(zip(_SPANS.names, span, strict=True)) for span in spans], _SPANS)


def _feeds_ucap(kind: str) -> bool:
    """A workbook that is refused may have any kind in it."""
    return KINDS[kind].feeds_ucap if kind in KINDS else kind == WORKBOOK
