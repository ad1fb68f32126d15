"""Random data in every form, and random damage to every form. Set UCAP_FUZZ_ROUNDS to fuzz for longer."""

import csv
import gzip
import io
import os
import random
import zipfile
from contextlib import suppress
from datetime import datetime

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from intake_helpers import read
from test_forms_cases import workbook, zipped

from dagster_project.core.times import format_time
from dagster_project.intake.refusal import Refusal

HEADER = ["resource_id", "hour", "kw"]
Row = tuple[str, datetime, float]
ROWS = st.lists(
    st.tuples(
        st.text("0123456789Aé", min_size=1, max_size=18),
        st.builds(datetime, st.just(2021), st.integers(4, 10), st.integers(1, 30), st.integers(0, 23)),
        st.integers(0, 10**9).map(lambda cents: cents / 100),
    ),
    min_size=1,
    max_size=5,
    unique_by=lambda row: row[0],
)
PIECES = [b'"', b",", b";", b"\n", b"\r", b"\0", b"\xff", b"-", b"/", b".", b"99", b"e999", b"%", b"Total", b"13/", b""]


def as_text(rows: list[Row], delimiter: str, clock: str, number: str = "{:.2f}", marks: str = ".,") -> str:
    buffer = io.StringIO()
    swap = str.maketrans(".,", marks)
    cells = [(name, hour.strftime(clock), number.format(kw).translate(swap)) for name, hour, kw in rows]
    csv.writer(buffer, delimiter=delimiter).writerows([HEADER, *cells])
    return buffer.getvalue()


def forms(rows: list[Row]) -> dict[str, bytes]:
    iso, buffer = "%Y-%m-%d %H:%M", io.BytesIO()
    plain = as_text(rows, ",", iso)
    pq.write_table(pa.table(dict(zip(HEADER, zip(*rows, strict=True), strict=True))), buffer)
    return {
        "plain": plain.encode(),
        "us": as_text(rows, ",", "%m/%d/%Y %I:%M:%S %p", "{:,.2f}").encode("cp1252"),
        "tabs": as_text(rows, "\t", "%d-%b-%y %H:%M").encode("utf-16"),
        "semicolons": ("sep=;\r\n" + as_text(rows, ";", iso, "{:,.2f}", ",.")).encode("utf-8-sig"),
        "report": f"Generation, by hour\n\n{plain},,\nTotal,,1\n".encode("utf-16-be"),
        "gzip": gzip.compress(plain.encode(), mtime=0),
        "zip": zipped({"a.csv": plain, "~$a.xlsx": "lock"}),
        "xlsx": workbook({"data": [["Generation"], [], [*HEADER], *map(list, rows)]}),
        "parquet": buffer.getvalue(),
    }


@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(ROWS)
def test_every_form_reads_back(rows: list[Row]) -> None:
    expected = [(name, f"{hour:%Y-%m-%d %H:%M}", kw) for name, hour, kw in rows]
    for form, content in forms(rows).items():
        table = read("peak_generation", content).table.to_pylist()
        assert [(row["resource_id"], format_time(row["hour"]), row["kw"]) for row in table] == expected, form


def damaged(content: bytes, chance: random.Random) -> bytes:
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(content) + 1)
        piece = chance.choice([chance.choice(PIECES), chance.randbytes(1), content[at // 2 : at // 2 + 9]])
        content = content[:at] + piece + content[at + chance.choice([0, 1, len(piece), 20]) :]
    return content


@pytest.mark.parametrize("form", ["plain", "us", "tabs", "semicolons", "report", "gzip", "zip", "xlsx", "parquet"])
def test_damage_gives_a_clear_refusal(form: str) -> None:
    """`read` raises the fault behind any refusal that comes from the reader's last resort."""
    chance = random.Random(form)
    content = forms([("007", datetime(2021, 8, 27, 13), 1250.5), ("A1", datetime(2021, 8, 3), 0.25)])[form]
    for _ in range(int(os.environ.get("UCAP_FUZZ_ROUNDS", "60"))):
        broken = damaged(content, chance)
        if form == "xlsx" and chance.random() < 0.8:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                parts = {name: archive.read(name) for name in archive.namelist()}
            name = chance.choice([name for name in parts if name.startswith("xl/") and "theme" not in name])
            broken = zipped({**parts, name: damaged(parts[name], chance)})
        with suppress(Refusal):
            read("peak_generation", broken)
