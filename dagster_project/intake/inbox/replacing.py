"""What a file that is saved again would take away. Two guards keep history from vanishing."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.core.times import format_time
from dagster_project.domain.kinds import METER
from dagster_project.domain.kinds.schema import SUBMITTED_AT, Kind
from dagster_project.intake.parsing.labels import labels_of
from dagster_project.intake.reader import Reading
from dagster_project.intake.refusal import Fault
from dagster_project.intake.stored import REFUSED_ROWS, refused_origin

# A portal gives every download the same name, so in these kinds a new version is often only the next stretch of time.
ROLLING_KINDS = ("meter", "zone_load", "lbmp")
_FEWEST_LOST = 3
_NAMES = ("resource_id", "aggregation_id", "event_id")
_BLOCK_BYTES = 1 << 20


@dataclass(frozen=True)
class Replacement:
    """With `touched`, the rows that differ, the `loss` is too great and the version is refused."""

    loss: str | None = None
    touched: pa.Table | None = None


def first_hour(kind: Kind, reading: Reading) -> datetime | None:
    return pc.min(reading.table["hour"]).as_py() if kind.name in ROLLING_KINDS and len(reading.rows) else None


def compare(kind: Kind, earlier: pa.Table, new: Reading, is_cut_off: bool) -> Replacement:
    """A row that is refused has its own hold, so the row that it may stand for does not count as lost."""
    key = ["resource_id", "account_number", "channel", "hour"] if kind is METER else kind.key
    key = [name for name in key if name != SUBMITTED_AT.name]
    names = [*key, "kw", SUBMITTED_AT.name] if kind is METER else [column.name for column in kind.columns]
    keys, cells = (", ".join(f'"{name}"' for name in each) for each in (key, names))
    start = first_hour(kind, new)
    replaced = earlier.filter(pc.field("hour") >= start) if start else earlier
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
        for name, table in (("earlier", earlier), ("replaced", replaced), ("new", new.table)):
            connection.register(name, table)
        gone = connection.execute(f"select {keys} from replaced except select {keys} from new").to_arrow_table()
        lost = len(gone) - len({(fault.sheet, fault.line) for fault in _standing_for(gone, new.faults)})
        if lost < _FEWEST_LOST and not is_cut_off:
            return Replacement()
        [(total,)] = connection.execute(f"select count(*) from (select distinct {keys} from earlier)").fetchall()
        rows = "hourly readings" if kind is METER else "rows"
        loss = f"this version lacks {lost:,} of the {total:,} {rows} of the one before"
        if lost * 2 <= total and not is_cut_off:
            return Replacement(loss)
        # A removal counts from its arrival, whenever the row that it removes was submitted.
        touched = connection.execute(f"""
            (select {cells} from new except select {cells} from replaced) union
            select * replace (null::timestamptz as submitted_at)
            from (select {cells} from replaced except select {cells} from new)""").to_arrow_table()
    return Replacement("this is a copy, cut off in mid-line, of the version before" if is_cut_off else loss, touched)


def _standing_for(gone: pa.Table, faults: Sequence[Fault]) -> list[Fault]:
    """Without those that name a resource, an aggregation or an event of which no row is gone."""
    named = {name: set(gone[name].unique().to_pylist()) for name in _NAMES if name in gone.column_names}
    return [
        fault
        for fault in faults
        if fault.labels.get("is_garbled") or all(fault.labels[n] in named[n] for n in named if fault.labels.get(n))
    ]


def is_cut_off(new: Path, earlier: Path) -> bool:
    """The zero bytes are those of UTF-16."""
    if not 0 < new.stat().st_size < earlier.stat().st_size:
        return False
    with new.open("rb") as part, earlier.open("rb") as whole:
        end = b""
        while block := part.read(_BLOCK_BYTES):
            if block != whole.read(len(block)):
                return False
            end = (end + block)[-4:]
        around = end.rstrip(b"\0")[-1:] + whole.read(4).lstrip(b"\0")[:1]
    return b"\n" not in around and b"\r" not in around


def as_refused_rows(kind: Kind, touched: pa.Table, source_id: str) -> pa.Table:
    """So that the refusal holds only what those rows could bear on."""
    same = refused_origin(source_id, kind.name) | {"sheet": ""}
    same["problem"] = "The refused version adds, changes or removes this row."
    if kind is not METER:
        return pa.Table.from_pylist([same | labels_of(row) for row in touched.to_pylist()], REFUSED_ROWS)
    columns = {name: touched[name] for name in touched.column_names}
    columns |= {name: pa.repeat(value, len(touched)) for name, value in same.items()}
    return pa.table(
        [columns.get(field.name, pa.nulls(len(touched))).cast(field.type) for field in REFUSED_ROWS], REFUSED_ROWS
    )


def kept_note(keeps_before: datetime) -> str:
    return (
        f"It begins at {format_time(keeps_before)}, so the earlier hours of the file that it replaces are kept. "
        "To drop them, save it under a new name and withdraw this one."
    )
