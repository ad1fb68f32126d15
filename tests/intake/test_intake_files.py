"""File forms, headers and cells."""

import gzip
import io
import zipfile
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
from intake_helpers import read, refused

from dagster_project.domain.kinds import KINDS
from dagster_project.intake import limits
from dagster_project.intake.stored import stored_schema
from dagster_project.operations.templates.blank import write_templates
from dagster_project.store.home import Home

SALES = "month,resource_id,kw\n"
EVENTS = "event_id,kind,programs,zones,start,end\n"


def zipped(members: dict[str, str]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


@pytest.mark.parametrize("kind", KINDS)
def test_a_template_reads_as_no_rows_in_the_stored_schema(kind: str, tmp_path: Path) -> None:
    write_templates(Home(tmp_path))
    reading = read(kind, Home(tmp_path).read(f"templates/{kind}.xlsx"))
    assert (reading.table.schema, reading.rows_read) == (stored_schema(KINDS[kind]), 0)


@pytest.mark.parametrize(
    "content",
    [
        b"month,resource_id,kw\n2021-08,00123,5.5",
        b'\xef\xbb\xbf"Month", Resource ID ,KW\r\n"2021-08","00123", 5.5\r\n\r\n',
        b"kw,month,resource_id\r5.5,2021-08-01,00123\r",
        pytest.param(gzip.compress(b"month,resource_id,kw\n2021-08,00123,55e-1\n"), id="gzip"),
    ],
)
def test_ways_of_saving_give_the_same_row(content: bytes) -> None:
    row = {"month": "2021-08", "resource_id": "00123", "kw": 5.5, "submitted_at": None}
    assert read("resource_sales", content).table.to_pylist() == [row | {"source_id": "", "sheet": "", "line": 2}]


def test_a_zip_is_one_file_whose_rows_know_their_member() -> None:
    members = {"a.csv": SALES + "2021-08,R1,1", "b.csv": SALES + "2021-08,R1,1\n2021-08,R2,2", "__MACOSX/._a": "x"}
    reading = read("resource_sales", zipped(members))
    assert [(row["sheet"], row["line"]) for row in reading.table.to_pylist()] == [("a.csv", 2), ("b.csv", 3)]
    refusal = refused("resource_sales", zipped(members | {"b.csv": SALES + "2021-08,R1,9"}))
    assert str(refusal).startswith("a.csv, line 2, column kw: '1' differs from 9 on b.csv, line 2")


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (b"", None, "empty"),
        # Archives hold the time of their making, and parallel workers must all collect the same ids.
        pytest.param(gzip.compress(SALES.encode())[:-5], None, "cut short", id="cut gzip"),
        pytest.param(zipped({"a.csv": SALES})[:-30], None, "cut short", id="cut zip"),
        pytest.param(zipped({}), None, "no files", id="empty zip"),
        pytest.param(zipped({"[Content_Types].xml": ""}), None, "workbook", id="workbook"),
        (SALES.encode() + b"2021-08,Caf\x81,1", 2, "not text"),
        (SALES + "2021-08,R1,1\n2021-08,R2,1,250", 3, "4 cells"),
        (SALES + "2021-08,R1,1\n2021-08,R2", 3, "2 cells"),
        (SALES + '2021-08,"R1,1\n2021-08,R2,1', 2, "quotation mark"),
        (SALES + '2021-08,R1,"1"0', 2, "quotation mark"),
        ("month,resource_id\n", 1, "lacks kw"),
        ("month,resource_id,kw,kW\n", 1, "twice"),
    ],
)
def test_a_malformed_file_is_refused(content: str | bytes, line: int | None, words: str) -> None:
    refusal = refused("resource_sales", content)
    assert refusal.line == line
    assert words in refusal.problem


def test_the_limit_on_unpacked_size(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(limits, "LARGEST_FILE_BYTES", 1000)
    read("resource_sales", gzip.compress(SALES.ljust(1000).encode()))
    assert "Split it" in str(refused("resource_sales", gzip.compress(SALES.ljust(1001).encode())))


@pytest.mark.parametrize(
    ("before", "line"), [('2021-08,"R1",1,\n', 3), (",,,\n", 3), ("\n\n", 4), ('2021-08,R1,1,"a\nb"\n', 4)]
)
def test_line_numbers_are_right(before: str, line: int) -> None:
    content = f"month,resource_id,kW,remark\n{before}2021-08,R2,tbc,\n"
    message = f"f.csv, line {line}, column kW: 'tbc' is not a number. Write it like 1250.5."
    assert refused("resource_sales", content).naming("f.csv") == message


@pytest.mark.parametrize("title", ["submited_at", "submitetd_at", "Submitted"])
def test_a_misspelt_optional_column_is_refused(title: str) -> None:
    assert "looks like submitted_at" in str(refused("resource_sales", f"month,resource_id,kw,{title}\n"))


@pytest.mark.parametrize("title", ["submitted_by", "kva", "months"])
def test_another_column_is_only_noted(title: str) -> None:
    (note,) = read("resource_sales", f"month,resource_id,kw,{title}\n2021-08,R1,1,x").notes
    assert title in note


@pytest.mark.parametrize(
    ("text", "is_good"),
    [("0", True), ("+1", True), (".5", True), ("1.", True), ("-0.01", False), ("1.01", False), ("", False)]
    + [(text, False) for text in ("nan", "inf", "$1", "0x1", "\u0661")],
)
def test_a_fraction(text: str, is_good: bool) -> None:
    content = f"transmission_owner,voltage_level,effective_from,loss_factor\ncec,Primary,2021-08-01,{text}"
    if is_good:
        row = read("loss_factors", content).table.to_pylist()[0]
        assert list(row.values())[:4] == ["CEC", "primary", date(2021, 8, 1), float(text)]
    else:
        assert refused("loss_factors", content).value == text


@pytest.mark.parametrize(
    "hour", ["2021-08-27", "2021-08-27 13:30", "2021-08-27-04:00", "2021-08-27 13:00+05:30", "1998-12-31 23:00", ""]
)
def test_what_is_not_an_hour(hour: str) -> None:
    assert refused("peak_hours", f"zone,hour\nJ,{hour}").value == hour


def test_the_first_fault_in_the_file_is_the_one_named() -> None:
    assert refused("resource_sales", SALES + "2021-08,R1,x\nAugust,R1,1").line == 2


def test_lists_codes_and_times() -> None:
    content = EVENTS + 'E1,Test 1,scr,"N.Y.C., hud vl a",2021-08-27 13:00,2021-08-27T18:00Z'
    (row,) = read("events", content).table.to_pylist()
    assert (row["kind"], row["programs"], row["zones"]) == ("test_1", ["SCR"], ["A", "G", "J"])
    assert row["start"] == datetime(2021, 8, 27, 13 + 4, tzinfo=UTC)


def test_cells_must_fit_together() -> None:
    read("events", EVENTS + "E1,event,SCR,J,2021-08-27 13:00,2021-08-28 13:00")
    refusal = refused("events", EVENTS + "E1,event,SCR,J,2021-08-27 13:00,2021-08-28 13:01")
    assert (refusal.line, refusal.column, refusal.value) == (2, "end", "2021-08-28 13:01")


def test_defaults_fill_blank_cells_and_absent_columns() -> None:
    content = "resource_id,hour,program,kw,contribution_fraction\nR1,2021-08-27 13:00,DADRP,5,"
    assert read("day_ahead_schedules", content).table["contribution_fraction"].to_pylist() == [1.0]
    assert read("peak_hours", "zone,hour\nJ,2021-08-27 13:00").table["scope"].to_pylist() == ["period"]


def test_duplicates_load_once_and_conflicts_name_both_lines() -> None:
    rows = SALES + "2021-08,06503545,1\n2021-08,6503545,2\n,,\n2021-08,06503545,1.0\n"
    reading = read("resource_sales", rows)
    assert (reading.rows_loaded, reading.rows_set_aside) == (2, {"blank row": 1, "exact duplicate": 1})
    assert str(refused("resource_sales", rows + "2021-08,6503545,3")).startswith(
        "line 3, column kw: '2' differs from 3 on line 6, for month 2021-08, resource_id 6503545."
    )


def test_a_later_submission_is_not_a_conflict() -> None:
    content = "month,resource_id,kw,submitted_at\n2021-08,R1,1,\n2021-08,R1,2,2021-07-01 09:00"
    assert read("resource_sales", content).rows_loaded == 2


def test_a_blank_reading_is_set_aside() -> None:
    reading = read("lbmp", "hour,zone,price\n2021-08-27 13:00,J,\n2021-08-27 14:00,J,0")
    assert (reading.table["price"].to_pylist(), reading.rows_set_aside) == ([0], {"blank reading": 1})


def test_an_adjustment_keeps_one_name_for_its_site() -> None:
    content = "resource_id,account_number,hour,program,kw\nR1,001,{0}\n,002,{0}\n".format("2021-08-27 13:00,TO,5")
    table = read("adjustments", content).table
    assert (table["resource_id"].to_pylist(), table["account_number"].to_pylist()) == (["R1", None], [None, "002"])
    assert refused("adjustments", content + ",,2021-08-27 13:00,TO,5").line == 4
