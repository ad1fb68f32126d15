import subprocess
import sys
from datetime import datetime

import openpyxl
import pytest
from openpyxl.utils.escape import unescape
from support.command import read_csv, ucap

from dagster_project.core import times
from dagster_project.core.errors import is_disk_full
from dagster_project.domain.kinds import KINDS, MARKET_KINDS
from dagster_project.store.home import Home
from dagster_project.warehouse import excel
from dagster_project.warehouse.excel import write_workbook
from dagster_project.warehouse.sql import connect
from dagster_project.warehouse.tables import csv_bytes


def test_init_makes_a_live_home_once(tmp_path):
    before = times.now()
    ucap("init", tmp_path / "home")
    assert before <= Home(tmp_path / "home").settings.live_from <= times.now()
    assert {path.name for path in (tmp_path / "home/inbox").iterdir()} == {"workbook", *KINDS} - {*MARKET_KINDS}
    settings = (tmp_path / "home/ucap.toml").read_bytes()
    ucap("init", tmp_path / "home", "--market")
    assert (tmp_path / "home/ucap.toml").read_bytes() == settings
    assert {path.stem for path in (tmp_path / "home/templates").iterdir()} == {"starter", *KINDS}
    assert "a home already" in ucap("init", tmp_path / "home", status=2).stderr
    assert "Run `ucap run` first" in ucap("export", "acl", cwd=tmp_path / "home", status=1).stderr


def test_wrong_usage_says_what_is_wrong(tmp_path):
    assert "is not a home" in ucap("run", cwd=tmp_path, status=2).stderr
    (tmp_path / "inbox").mkdir()
    assert "Write it like 2021-08-27 13:00" in ucap("run", "--as-of", "soon", cwd=tmp_path, status=2).stderr
    (tmp_path / "ucap.toml").write_text('first_month = "May"')
    assert "ucap.toml: first_month" in ucap("run", cwd=tmp_path, status=1).stderr


def test_check_prints_hours_and_an_offset_only_in_the_repeated_one(tmp_path):
    stamps = ["00:00", "01:00", "01:00", "02:00"]
    lines = [f"007,2021-11-07 {stamp},{kw}" for kw, stamp in enumerate(stamps)]
    (tmp_path / "m.csv").write_text("\n".join(["resource_id,interval_start,kw", *lines]))
    assert ucap("check", tmp_path / "m.csv", "--kind", "meter").stdout.splitlines() == [
        "resource_id,channel,hour,kw",
        "007,net,2021-11-07 00:00,0.0",
        "007,net,2021-11-07 01:00-04:00,1.0",
        "007,net,2021-11-07 01:00-05:00,2.0",
        "007,net,2021-11-07 02:00,3.0",
    ]


def test_check_names_the_file_line_column_and_value(tmp_path):
    (tmp_path / "s.csv").write_text("aggregation_id,month,price\n1,2021-05,90\n2,2021-05,ninety\n")
    done = ucap("check", tmp_path / "s.csv", "--kind", "strike_prices", status=3)
    assert "s.csv, line 3, column price: 'ninety' is not a number" in done.stderr
    assert [row["price"] for row in read_csv(done.stdout)] == ["90.0"]


def test_check_takes_the_kind_from_the_folder_and_says_what_it_understood(tmp_path):
    (folder := tmp_path / "inbox/meter/R1/2021").mkdir(parents=True)
    (folder / "a.csv").write_text("Start,Usage (MWh)\n2021-08-27 13:00,1\n2021-08-27 14:00,N/A\nTotal,1\n")
    done = ucap("check", "a.csv", cwd=folder)
    assert done.stdout.splitlines()[1:] == ["R1,net,2021-08-27 13:00,1000.0"]
    assert "Profile: none" in done.stderr
    assert "'Usage (MWh)' as reading (MWh)" in done.stderr
    assert "Give --kind" in ucap("check", (folder / "a.csv").rename(tmp_path / "a.csv"), status=2).stderr


def test_check_groups_faults_and_marks_them_in_a_copy(tmp_path):
    rows = ["Sales", "month,resource_id,kw", "2021-08,007,=1+1", "2021-08,R2,2", "soon,R3,tbc", "2021-08,R4,1,250", ""]
    (tmp_path / "s.csv").write_text("\n".join(rows))
    done = ucap("check", "s.csv", "--kind", "resource_sales", "--output", "s.xlsx", cwd=tmp_path, status=3)
    assert "'=1+1' is not a number. Write it like 1250.5.\n  Also line 5, column kw: 'tbc'" in done.stderr
    tab, faults = openpyxl.load_workbook(tmp_path / "s.xlsx")
    marked = [cell.coordinate for row in tab for cell in row if cell.fill.fill_type]
    assert marked == ["C3", "A5", "C5", "A6", "B6", "C6", "D6"]
    assert (tab["B3"].value, tab["C3"].data_type, faults.max_row) == ("007", "s", 4)
    assert "is not a month" in tab["A5"].comment.text


@pytest.mark.parametrize("text", ["=1+1", "+1+1", "@SUM(A1)", "-1+1", " =1", "{=1+1}"])
def test_text_stays_text_in_spreadsheets(tmp_path, text):
    connection = connect()
    connection.execute("create table t as select ? as name, -1.5::double as kw, '-2' as observed", [text])
    [row] = read_csv(csv_bytes(connection, "from t").decode())
    assert row == {"name": text if text[0] == "{" else f"'{text}", "kw": "-1.5", "observed": "-2"}
    write_workbook(connection, {"t": "from t"}, tmp_path / "t.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "t.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == (text, "s")


@pytest.mark.parametrize("text", ["<r><t>a</t></r>", "<r>&</r>", "https://example.com", "007", "#NUM!", "a_x2000 b"])
def test_a_workbook_takes_no_text_for_markup_a_link_or_a_number(tmp_path, text):
    write_workbook(connect(), {"t": f"select '{text}' as name"}, tmp_path / "t.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "t.xlsx").active["A2"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_the_command_starts_without_the_slow_libraries():
    code = "import sys, dagster_project.cli; print(*{'dagster', 'great_expectations', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_a_workbook_holds_every_kind_of_value_and_goes_on_in_a_second_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "EXCEL_ROWS", 4)
    texts = [" a & <b> ", "é\t'\"\n", "bell\x07\r", "_x0041_", None]
    connection = connect()
    connection.execute(
        """create table t as select unnest(?) as text, unnest([1e-5, -2.5, 'inf'::double, null, 3]) as kw,
        date '2021-02-28' as day, 1.10::decimal(18, 2) as usd, unnest([true, false, null, true, true]) as flag""",
        [texts],
    )
    write_workbook(connection, {"t": "from t", "none": "from t where false"}, tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(tmp_path / "t.xlsx", read_only=True, data_only=True)
    assert book.sheetnames == ["t", "t 2", "none"]
    rows = [row for name in book.sheetnames for row in book[name].iter_rows(min_row=2)]
    assert [row[1].value for row in rows] == [1e-5, -2.5, "#NUM!", None, 3]
    assert [row[4].value for row in rows] == [True, False, None, True, True]
    assert {(row[2].value, row[3].value, row[3].number_format) for row in rows} == {
        (datetime(2021, 2, 28), 1.1, "#,##0.00")
    }
    assert [row[0].value and unescape(row[0].value) for row in rows] == texts


def test_a_ring_of_causes_is_searched_once_for_a_full_disk():
    first, second = RuntimeError("dbt failed"), RuntimeError("the step failed")
    first.__context__, second.__cause__ = second, first
    assert not is_disk_full(first)
    second.args = ("No space left on device",)
    assert is_disk_full(first)
