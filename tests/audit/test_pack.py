"""One site's pack has that site's working, and no mark of a neighbour or of another RIP."""

import io
import re
import zipfile

import openpyxl
import pytest
from support.command import ucap

from dagster_project.audit.pack.workbook import pack_bytes
from dagster_project.core.errors import UsageError
from dagster_project.warehouse.pointers import require_build


def pack_of(marked, site, rip="RIP", period=None):
    with require_build(marked.home).connect() as connection:
        return pack_bytes(connection, site, rip, period, "now")


def marks_in(content, marks):
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        text = "\n".join(book.read(name).decode() for name in book.namelist())
    return [mark for mark in marks if re.search(rf"(?<![\d.]){re.escape(mark)}(?![1-9])", text)]


def sheets_of(content, data_only=True):
    sheets = {}
    for sheet in openpyxl.load_workbook(io.BytesIO(content), data_only=data_only):
        names, *rows = sheet.values
        sheets[sheet.title] = [dict(zip(names, row, strict=True)) for row in rows]
    return sheets


@pytest.mark.parametrize("site", ["customer", "twin", "intruder", "greedy", "joiner", "waiter", "leaver"])
def test_a_pack_has_no_mark_of_anyone_else(marked, site):
    assert marks_in(pack_of(marked, site), [*marked.of_rival, *marked.of_neighbour]) == []


def test_the_neighbours_own_pack_has_its_marks(marked):
    assert marks_in(pack_of(marked, marked.of_neighbour[0]), marked.of_neighbour) == marked.of_neighbour


def test_a_pack_follows_a_site_from_its_readings_to_its_money(marked, tmp_path):
    ucap("audit-pack", "--resource", "customer", "--period", "Summer 2021", "-o", tmp_path / "a.xlsx", *marked.at_home)
    sheets = sheets_of(content := (tmp_path / "a.xlsx").read_bytes())
    assert [hour["value_kw"] for hour in sheets["ACL hours"] if hour["month"] == "2021-06"] == [2000] * 40
    assert len(sheets["CBL days"]) == 30
    assert [call["energy_usd"] for call in sheets["Calls"]] == [4 * 600]  # 1 MW for 4 hours at $600
    # Half of the 1.8 MW that was sold at $5.13, and nothing that gives the whole away.
    june = [row for row in sheets["Payments and charges"] if row["month"] == "2021-06" and row["is_in_total"]]
    assert [[*row.values()] for row in june] == [["2021-06", "capacity", "spot", 4617, True]]
    assert len(sheets["Readings"]) == 30 * 24 + 4
    first = sheets["Readings"][0]
    assert (first["hour"], first["kw"], first["file"], first["first_line"]) == (
        "2021-06-15 00:00",
        2000,
        "meter file",
        42,
    )
    assert any(file["sha256"].startswith(first["sha256"]) for file in sheets["Files"])
    assert sheets_of(content, data_only=False)["UCAP"][0]["ucap_kw_by_formula"] == "=B2*(1+C2)*D2*E2"


@pytest.mark.parametrize(
    ("site", "rip", "period", "words"),
    [
        ("nobody", None, None, "No site nobody is enrolled"),
        ("leaver", None, None, "Choose one with --rip"),
        ("denied", "RIP", None, "never been enrolled by RIP"),
        ("customer", None, "Summer 2019", "no enrollment with RIP in Summer 2019"),
    ],
)
def test_a_pack_that_cannot_be_made_says_why(marked, site, rip, period, words):
    with pytest.raises(UsageError, match=words):
        pack_of(marked, site, rip, period)
