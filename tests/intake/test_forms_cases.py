"""Files as people, Windows and spreadsheets save them."""

import io
import zipfile
from datetime import UTC, date, datetime
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from intake_helpers import read, refused

from dagster_project.core.errors import UcapError
from dagster_project.domain.kinds.cell_types import parse_month, parse_stamp
from dagster_project.intake import limits
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.operations.templates.blank import write_templates
from dagster_project.store.home import Home

HEADER = ["month", "resource_id", "kw"]
SALES = "month,resource_id,kw\n"


def workbook(tabs: dict[str, list[list[object]]], hidden: str = "", **formats: str) -> bytes:
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, rows in tabs.items():
        tab = book.create_sheet(name)
        tab.sheet_state = "hidden" if name == hidden else "visible"
        for row in rows:
            tab.append(row)
        for cell, code in formats.items():
            tab[cell].number_format = code
    book.save(buffer)
    return buffer.getvalue()


def zipped(members: dict[str, str | bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def column(name: str, content: str | bytes, kind: str = "resource_sales") -> list[object]:
    return list(read(kind, content).table[name].to_pylist())


def amounts(delimiter: str, *texts: str) -> str:
    rows = [HEADER, *(["2021-08", f"R{index}", f'"{text}"'] for index, text in enumerate(texts))]
    return "\n".join(delimiter.join(row) for row in rows)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (amounts(",", "1,234", "1.234"), [1234, 1.234]),
        (amounts(";", "1.234", "0,5"), [1234, 0.5]),
        (amounts(";", "1,234", "2.000,5"), [1.234, 2000.5]),
        (amounts(";", "1,234", "0.5"), [1234, 0.5]),
        (amounts("\t", "1.234", "1 234"), [1.234, 1234]),
    ],
)
def test_other_numbers_settle_a_doubtful_one(content: str, expected: list[float]) -> None:
    assert column("kw", content) == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (amounts(";", "1.234"), "could be 1234 or 1.234"),
        (amounts("\t", "1,234"), "could be 1234 or 1.234"),
        (amounts(",", "1.234", "1,5"), "could be 1234 or 1.234"),
        (amounts(",", "2.5", "1,5"), "decimal mark"),
        (amounts(",", "5%"), "not a number"),
        (SALES + "2021-08,1.23457E+14,1", "Excel turned into a number"),
        (SALES + "2021-08,1001.0,1", "saved as a number"),
        (SALES + ",,MW\n2021-08,R1,1", "different units"),
        ("month,resource_id,kw,remark\n2021-08,R1,1,250,", "5 cells"),
        (SALES + "2021-08,R\0,1", "Save it as CSV UTF-8"),
        ("ISA*00*          *00*~\nST*867*0001~\n", "an EDI file"),
        (SALES + "2021-08,#REF!,1", "spreadsheet's error"),
        ("2021-08,R1,1\n" + SALES + "2021-08,R2,1", "below a row of data"),
        (workbook({"a": [HEADER, ["2021-08", 1234567890123456, 1]]}), "Excel turned into a number"),
        (workbook({"a": [HEADER, ["2021-08", "R1", "#DIV/0!"]]}), "a, line 2, column kw: '#DIV/0!'"),
        (workbook({"a": [HEADER, ["2021-08", "R1", "=1+1"]]}), "never calculated"),
        (workbook({"a": [HEADER], "b": [["x", "y", "z"], ["2021-08", "R1", 1]]}), "b, line 1: the header lacks"),
        (zipped({"a": zipped({"b": zipped({"c": zipped({"d": SALES})})})}), "too many others"),
        (zipped({"xl/workbook.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "never expanded"),
        (SALES.strip() + "," * limits.MOST_COLUMNS + "\n1", "columns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "file",
)
def test_a_refusal_names_the_cause(content: str | bytes, words: str) -> None:
    assert words in str(refused("resource_sales", content))


def test_signs_where_they_are_natural() -> None:
    prices = 'aggregation_id,month,price\n1,2021-08,"$1,250.50"\n2,2021-08,($5.00)'
    assert column("price", prices, "strike_prices") == [1250.5, -5]
    factors = "transmission_owner,voltage_level,effective_from,loss_factor\nCEC,primary,5/1/21,4.1%"
    assert column("loss_factor", factors, "loss_factors") == [0.041]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("8/27/2021 1:00 PM", "2021-08-27T13:00"),
        ("8/27/21 12:15 am", "2021-08-27T00:15"),
        ("27-Aug-2021 12 PM", "2021-08-27T12:00"),
        ("2021-08-27 24:00", "2021-08-28T00:00"),
        ("11/07/2021 01:00:00 EST", "2021-11-07T06:00Z"),
        ("44197.54167", "2021-01-01T13:00"),
    ],
)
def test_times(text: str, expected: str) -> None:
    assert parse_stamp(text) == datetime.fromisoformat(expected)


@pytest.mark.parametrize("text", ["8/1/2021", "Aug-21", "August 2021", "08/2021", "2021-08-01 00:00", "44409"])
def test_months(text: str) -> None:
    assert parse_month(text) == "2021-08"


def test_the_order_of_day_and_month_holds_for_the_whole_file() -> None:
    assert column("date", "date\n02/03/2021", "holidays") == [date(2021, 2, 3)]
    archive = zipped({"a": "date\n02/03/2021", "b": "date\n13/03/2021"})
    assert column("date", archive, "holidays") == [date(2021, 3, 2), date(2021, 3, 13)]
    assert "on line 2 has the day first" in str(refused("holidays", "date\n13/03/2021\n03/14/2021"))
    assert "day or the month first" in str(refused("holidays", "date\n02.03.2021"))


def test_titles_totals_and_repeated_headers_are_accounted_for() -> None:
    reading = read("resource_sales", f"Sales\n\n{SALES}2021-08,Total,1\n{SALES},,\n2021-08,R2,2\nTotal,,3\n")
    assert (reading.rows_read, reading.table["line"].to_pylist()) == (5, [4, 7])


def test_identifiers_stay_as_written() -> None:
    names = ["06503545", "6503545", *map(str, range(30_000)), "A7"]
    assert column("resource_id", SALES + "".join(f"2021-08,{name},1\n" for name in names)) == names
    rows: list[list[object]] = [[*HEADER], *(["2021-08", name, 1] for name in (6503545, 6503545, 490123456789012))]
    assert column("resource_id", workbook({"a": rows}, B2="00000000")) == ["06503545", "6503545", "490123456789012"]


def test_a_formula_that_was_stored_as_zero_is_refused() -> None:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        tab = book.add_worksheet()
        tab.write_row(0, 0, HEADER)
        tab.write_row(1, 0, ["2021-08", "R1", "=1+1"])
    assert "never calculated" in str(refused("resource_sales", buffer.getvalue()))


def test_a_tab_for_each_zone_with_dris_names() -> None:
    titles = "Resource ID,RIP,Program Type,Effective Date,Transmission Owner District,TO Account Number"
    header = f"{titles},TO Service Voltage,Aggregation ID,Response Type,Subscribed Load,Subscribed Generation"
    tabs: dict[str, list[list[object]]] = {
        tab: [[*header.split(",")], [tab, "P", "SCR", date(2021, 8, 1), "CEC", "01", "primary", 1, "C", 5, 0]]
        for tab in ("Zone J", "LONGIL", "A")
    }
    reading = read("enrollments", workbook({"Read me": [["One tab for each zone."]], **tabs}, hidden="A"))
    assert reading.table["zone"].to_pylist() == ["J", "K"]
    assert "'A' is hidden" in reading.notes[0]
    assert "'Read me'" in reading.notes[1]


@pytest.mark.parametrize(
    "limit", ["LARGEST_FILE_BYTES", "LARGEST_WORKBOOK_BYTES", "MOST_MEMBERS", "MOST_WORKBOOK_CELLS"]
)
def test_limits(limit: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(limits, limit, 2)
    assert "more than 2 " in str(refused("resource_sales", workbook({"a": [[*HEADER]]})))


def test_a_template_has_text_identifiers(tmp_path: Path) -> None:
    write_templates(Home(tmp_path))
    tab = openpyxl.load_workbook(tmp_path / "templates/meter.xlsx")["meter"]
    assert (tab["A1"].value, tab.column_dimensions["A"].number_format) == ("resource_id", "@")


def test_a_new_alias_has_a_refused_file_read_again(tmp_path: Path) -> None:
    def statuses() -> list[str]:
        return [entry.status for entry in take_in(Home(tmp_path), datetime(2021, 8, 1, tzinfo=UTC))]

    Home(tmp_path).write("inbox/resource_sales/a.csv", b"month,Site,kw\n2021-08,R1,1\n")
    assert (statuses(), statuses()) == (["refused"], [])
    (tmp_path / "ucap.toml").write_text('[aliases.resource_sales]\n"Site" = "resource_id"\n')
    assert statuses() == ["loaded"]
    (tmp_path / "ucap.toml").write_text('[aliases.meter]\nresource_id = "Site"')
    with pytest.raises(UcapError, match="not a column"):
        statuses()


def test_month_first_is_a_warning_only_where_nothing_proves_it() -> None:
    assert "month first" in read("holidays", "date\n02/03/2021").notes[0]
    assert not read("holidays", zipped({"a": "date\n02/03/2021", "b": "date\n02/13/2021"})).notes
    nyiso = "Time Stamp,Time Zone,Name,PTID,Integrated Load\n08/02/2021 13:00:00,EDT,N.Y.C.,61761,9000"
    assert not read("zone_load", nyiso).notes
