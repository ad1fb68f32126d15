"""The streaming reader says of a file just what the general reader says, or nothing."""

from collections import Counter
from pathlib import Path
from random import Random
from typing import Any
from unittest.mock import patch

import pytest
from intake_helpers import read
from meter_files import any_header, good_rows, saved, with_faults

from dagster_project.intake import reader, tally
from dagster_project.intake.kinds import METER
from dagster_project.intake.plain_meter import spool, text
from dagster_project.intake.refusal import Refusal

NAME = "meter/R9/file.csv"


def outcome(content: bytes, name: str) -> dict[str, Any]:
    try:
        return described(read("meter", content, name))
    except Refusal as refusal:
        return {"refusal": vars(refusal)}


def general_outcome(content: bytes, name: str) -> dict[str, Any]:
    with patch.object(reader, "read_plain_meter", return_value=None):
        return outcome(content, name)


def described(reading: reader.Reading) -> dict[str, Any]:
    return {
        "schema": reading.table.schema,
        "rows": repr(reading.table.to_pydict()),
        "counts": (reading.rows_read, reading.rows_loaded),
        "set_aside": list(reading.rows_set_aside.items()),
        "notes": reading.notes,
    }


def compared(content: bytes, random: Random, name: str = NAME) -> tuple[dict[str, Any], bool]:
    """What both readers make of the file, and whether the streaming one did so alone."""
    expected = general_outcome(content, name)
    with (
        patch.object(text, "BLOCK_BYTES", random.choice([300, 2000, text.BLOCK_BYTES])),
        patch.object(spool, "FETCHED_ROWS", random.choice([1, 60, spool.FETCHED_ROWS])),
        patch.object(reader, "read_sheets", wraps=reader.read_sheets) as general,
    ):
        assert outcome(content, name) == expected, content
    return expected, not general.called


def test_good_files_are_streamed_to_the_same_rows_lines_notes_and_tallies() -> None:
    files, streamed = 150, []
    for random in map(Random, range(files)):
        result, is_streamed = compared(saved(random, good_rows(random)), random)
        streamed += [result] if is_streamed and "rows" in result else []
    assert len(streamed) > files * 0.85
    reasons = {reason for result in streamed for reason, _ in result["set_aside"]}
    assert reasons == {tally.SKIPPED_HOUR, tally.BLANK_READING, tally.DUPLICATE, tally.INCOMPLETE_HOUR}
    notes = " ".join(note for result in streamed for note in result["notes"])
    assert all(words in notes for words in ("repeated autumn hour", "count as missing", "month first"))


def test_faulty_files_get_the_same_refusal_or_the_same_rows() -> None:
    ways = Counter[tuple[bool, bool]]()
    for random in map(Random, range(200)):
        content = saved(random, with_faults(random, good_rows(random)))
        result, is_streamed = compared(content, random, random.choice([NAME, NAME, "meter/file.csv"]))
        ways["refusal" in result, is_streamed] += 1
    assert len(ways) == 2 * 2


def compared_together(random: Random) -> int:
    """How many of four small files were read together. Each of those is as the general reader has it alone."""
    header = any_header(random)
    files = [good_rows(random, header) for _ in range(4)]
    at = random.randrange(len(files))
    files[at] = with_faults(random, files[at]) if random.random() < 0.5 else files[at]
    contents, names = [saved(random, rows) for rows in files], [f"meter/F{at}/a.csv" for at in range(len(files))]
    readings = reader.read_small_meter_files(contents, names, {})
    for at, reading in readings.items():
        assert described(reading) == general_outcome(contents[at], names[at]), contents
    return len(readings)


def test_small_files_read_together_are_as_each_alone() -> None:
    groups = 50
    assert sum(compared_together(Random(seed)) for seed in range(groups)) > groups * 4 / 2


@pytest.mark.parametrize("proof", ["13/06/2021", "06/13/2021"])
def test_one_file_does_not_settle_the_day_order_of_another(proof: str) -> None:
    contents = [f"interval_start,kw\n{day} 10:00,1\n{day} 11:00,2\n".encode() for day in ("05/06/2021", proof)]
    assert list(reader.read_small_meter_files(contents, [NAME, NAME], {})) == [1]


@pytest.mark.parametrize(
    ("last_row", "column"),
    [("R2,2021-06-05 23:00,x", "kw"), ("R2,soon,1", "interval_start"), ("R2,2021-06-05 22:00,2", "kw"), ("R2,1", None)],
)
def test_one_bad_row_is_refused_without_holding_the_file_in_memory(last_row: str, column: str | None) -> None:
    rows = [f"{resource},2021-06-05 {hour:02}:00,1" for resource in ("R1", "R2") for hour in range(23)]
    result, is_streamed = compared("\n".join(["resource_id,interval_start,kw", *rows, last_row]).encode(), Random(1))
    assert (result["refusal"]["line"], result["refusal"]["column"], is_streamed) == (1 + 2 * 23 + 1, column, True)


def test_aliased_columns_are_streamed(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delattr(reader, "read_sheets")
    (tmp_path / "file").write_text("From,Use\n2021-06-05 10:00,1\n2021-06-05 10:30,2\n")
    reading = reader.read_file(tmp_path / "file", METER, NAME, {"From": "interval_start", "Use": "kwh"})
    assert reading.table.select(["resource_id", "kw"]).to_pylist() == [{"resource_id": "R9", "kw": 1 + 2}]
