"""Reading made-up files, for the intake tests."""

import tempfile
from pathlib import Path

from dagster_project.core.times import format_time
from dagster_project.domain.kinds import KINDS
from dagster_project.intake.reader import Reading, read_file
from dagster_project.intake.refusal import Fault, Refusal


def read(kind: str, content: str | bytes, name: str = "", **settings) -> Reading:
    """Also checks, for every file of every test, that each row is accounted for and no fault hides in a refusal."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            reading = read_file(path, KINDS[kind], name or f"{kind}/file.csv", **settings)
        except Refusal as refusal:
            if refusal.__cause__:
                raise refusal.__cause__ from None
            raise
    assert reading.rows_read == reading.rows_loaded + sum(reading.rows_set_aside.values())
    return reading


def refused(kind: str, content: str | bytes, name: str = "") -> Fault:
    """The first fault, whether it costs the file or only a row."""
    try:
        return read(kind, content, name).faults[0]
    except Refusal as refusal:
        return refusal.fault


def one_meter(header: str, day: str, readings: str) -> str:
    """`readings` is like `14:00=1 14:15=`, where the second is blank."""
    rows = [f"R1,{day} {reading.replace('=', ',')}" for reading in readings.split()]
    return "\n".join([f"resource_id,{header}", *rows, ""])


def by_hour(reading: Reading, column: str = "kw") -> dict[str, float]:
    """Keyed by time of day, with the offset in the repeated hour."""
    hours = {format_time(row["hour"])[11:]: row[column] for row in reading.table.to_pylist()}
    assert len(hours) == len(reading.table)
    return hours
