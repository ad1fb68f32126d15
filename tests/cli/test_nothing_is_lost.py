"""What people type or save is never lost, and what runs write is put back. One home, through the real command."""

import codecs
import json
import os
import shlex
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from support.command import WITH_UCAP, read_csv, ucap
from support.small_home import AS_OF, small_home, tree

from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.excel import with_parts_edited, workbook_gist

ODD_NAME = "lbmp/it's $(echo other) `echo name`.csv"
BAD_ROWS = "aggregation_id,month,price\nGOOD,2021-07,dear\n"
RECORD, OFFERS = "deadlines/enrollment_close/2021-06.csv", "published/2021-05/v1/ucap.csv"
STATEMENT, TODO = "workbooks/statements/2021-05/RIP.xlsx", "workbooks/todo.xlsx"
DROP_DOWN = b"""<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}"
    xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"><x14:dataValidations count="1"
    xmlns:xm="http://schemas.microsoft.com/office/excel/2006/main"><x14:dataValidation type="list" allowBlank="1">
    <x14:formula1><xm:f>Lists!$A$1:$A$2</xm:f></x14:formula1><xm:sqref>B2:B9 D2</xm:sqref></x14:dataValidation>
    </x14:dataValidations></ext></extLst></worksheet>"""


def drop(home, name, text):
    (path := home / "inbox" / name).parent.mkdir(exist_ok=True)
    path.write_text(text)
    os.utime(path, (1e9, 1e9))


def run(home, status=3):
    return ucap("run", "--home", home, "--as-of", AS_OF, status=status).stderr


def run_with_nothing_new(home):
    said = run(home)
    assert "Nothing is new" in said
    return said


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s = small_home(tmp_path_factory.mktemp("kept") / "home")
    s.enroll("OTHER", "2021-05", rip="Zoë", acl_kw=900)
    s.write()
    for name in (ODD_NAME, "lbmp/again.csv"):
        drop(s.folder, name, "not,a\ntable,at all\n")
    drop(s.folder, "strike_prices/bad.csv", BAD_ROWS + "HELD,2021-07,400\n")
    s.said = run(s.folder)
    return s


@pytest.fixture
def home(s):
    """Each test finds set_aside/ empty."""
    shutil.rmtree(s.folder / "set_aside", ignore_errors=True)
    return s.folder


def laid_out(home):
    files = tree(home, "workbooks", "deadlines", "published")
    return {path: workbook_gist(content) or content for path, content in files.items() if path != home / TODO}


def set_aside(home):
    return sorted(tree(home, "set_aside").values())


def row_of(sheet, words):
    titles = [cell.value for cell in sheet[2]]
    [row] = [row for row in sheet.iter_rows(min_row=3) if words in row[titles.index("what")].value]
    return dict(zip(titles, row, strict=True))


def fill_in(home, entries, to=TODO):
    book = openpyxl.load_workbook(home / TODO)
    for words, (decision, reason) in entries.items():
        cells = row_of(book["To do"], words)
        cells["decision"].value, cells["by"].value, cells["reason"].value = decision, "Ann", reason
    book.save(home / to)
    os.utime(home / to, (1e9, 1e9))
    return (home / to).read_bytes()


def typed(home, words):
    cells = row_of(openpyxl.load_workbook(home / TODO)["To do"], words)
    return [cells[name].value for name in ("decision", "by", "reason")]


def test_an_untouched_home_is_left_as_it_is(s, home):
    before = tree(home, "workbooks", "deadlines", "published")
    assert "back" not in run_with_nothing_new(home)
    assert (tree(home, "workbooks", "deadlines", "published"), "set_aside" in s.said) == (before, False)
    assert openpyxl.load_workbook(home / TODO).sheetnames == ["To do", "Meter data", "Past"]


def test_deleted_folders_come_back(home):
    before = laid_out(home)
    assert {home / name for name in (RECORD, OFFERS, STATEMENT)} < before.keys()
    for name in ("workbooks", "deadlines", "published"):
        shutil.rmtree(home / name)
    run_with_nothing_new(home)
    assert (laid_out(home), (home / TODO).exists(), set_aside(home)) == (before, True, [])


def test_what_was_emptied_altered_swapped_or_added_is_put_right_and_kept(home):
    before, swapped = laid_out(home), (home / TODO).read_bytes()
    changes = {RECORD: b"a", OFFERS: b"b", STATEMENT: swapped, TODO: b"not a workbook"}
    changes |= {f"{folder}/mine/notes.txt": folder.encode() for folder in ("workbooks", "deadlines", "published")}
    for name, content in (changes | {"published/2021-06/v1/manifest.json": b""}).items():
        (home / name).parent.mkdir(exist_ok=True)
        (home / name).write_bytes(content)
    said = run_with_nothing_new(home)
    assert (laid_out(home), set_aside(home)) == (before, sorted(changes.values()))
    assert [name for name in changes if f"{name} may " not in said] == []
    assert (list(home.glob("*/mine")), typed(home, "Waiting for")) == ([], [None] * 3)


def test_a_version_that_the_store_has_lost_is_not_cleared_away(home, tmp_path):
    before, last = laid_out(home), max(home.glob("store/publications/*.json"))
    last.rename(tmp_path / "record")
    try:
        assert f"store/publications/{last.name} is missing" in run(home, status=1)
        (home / "store/heads").rename(tmp_path / "heads")  # A store of format 2 has none.
        assert "published/2021-06/v1 was published" in run(home, status=1)
    finally:
        shutil.copytree(tmp_path / "heads", home / "store/heads", dirs_exist_ok=True)
        (tmp_path / "record").rename(last)
    assert laid_out(home) == before


@pytest.mark.parametrize(
    "command",
    [
        "export acl -o published/2021-05/v1/ucap.csv",
        "advise -o inbox/meter/rows.csv",
        "regroup -o work/../store/moves.csv",
        "filing enrollment 2021-05 --rip RIP -o workbooks/todo.xlsx",
        "check inbox/meter/rows.csv -o inbox/meter/marked.xlsx",
        "quote inbox/meter/rows.csv --zone J -o store/quote.html",
        "statement --all -o published",
        "calendar --ics ucap.toml",
        "verify --bundle store/format.json",
        "report -o published/report",
    ],
)
def test_no_output_goes_into_what_a_home_keeps(home, command):
    before = tree(home, "published", "store", "inbox", "workbooks")
    assert "is part of a home" in ucap(*command.split(), cwd=home, status=2).stderr
    assert tree(home, "published", "store", "inbox", "workbooks") == before


def test_nor_through_a_link_or_into_another_home(home, tmp_path):
    (share := tmp_path / "share").mkdir()
    (tmp_path / "other/inbox").mkdir(parents=True)
    (tmp_path / "other/inbox/meter").symlink_to(share)
    (tmp_path / "offers.csv").symlink_to(home / OFFERS)
    (tmp_path / "same.csv").hardlink_to(home / OFFERS)
    (link := home / "inbox/events").symlink_to(share)
    try:
        for name in ("offers.csv", "same.csv", "share/a.csv", "other/inbox/meter/a.csv", "other/published/a.csv"):
            assert "part of a home" in ucap("export", "acl", "-o", tmp_path / name, "--home", home, status=2).stderr
    finally:
        link.unlink()
    assert list(share.iterdir()) == []


def test_a_report_refuses_another_site(home, tmp_path):
    (tmp_path / "data").mkdir()
    for name in ("index.html", "data/index.js"):
        (tmp_path / name).write_text("mine")
    assert "is not a report" in ucap("report", "-o", tmp_path, "--home", home, status=2).stderr
    assert list(tree(tmp_path, ".").values()) == [b"mine"] * 2


@pytest.mark.parametrize("command", ["export enrollment_status", "filing enrollment 2021-05 --rip Zoë"])
def test_a_csv_file_has_a_byte_order_mark_and_standard_output_has_none(home, tmp_path, command):
    ucap(*command.split(), "-o", tmp_path / "out.csv", "--home", home)
    printed = ucap(*command.split(), "--home", home, encoding="utf-8").stdout
    assert ((tmp_path / "out.csv").read_text("utf-8"), "Zoë" in printed) == (f"\ufeff{printed}", True)
    assert not any(content.startswith(codecs.BOM_UTF8) for content in tree(home, "published").values())


def test_a_template_keeps_a_drop_down_from_another_tab_and_a_lone_space(home, tmp_path):
    book, bold = openpyxl.Workbook(), InlineFont(b=True)
    book.active.append(["Resource ID", "Load Zone"])
    book.create_sheet("Lists").append(["J", CellRichText(TextBlock(bold, "The"), " ", TextBlock(bold, "zones"))])
    book.save(path := tmp_path / "template.xlsx")
    first = "xl/worksheets/sheet1"
    path.write_bytes(with_parts_edited(path.read_bytes(), first, lambda xml: xml.replace(b"</worksheet>", DROP_DOWN)))
    filled = tmp_path / "filled.xlsx"
    ucap("filing", "enrollment", "2021-05", "--rip", "Zoë", "--template", path, "-o", filled, "--home", home)
    sheet = openpyxl.load_workbook(filled).active
    [kept] = sheet.data_validations.dataValidation
    assert (sheet["A2"].value, kept.type, kept.formula1, kept.sqref) == ("OTHER", "list", "Lists!$A$1:$A$2", "B2:B9 D2")
    assert b'<t xml:space="preserve"> </t>' in zipfile.ZipFile(filled).read("xl/worksheets/sheet2.xml")


def test_entries_stay_in_the_list_and_the_file_that_was_saved_is_kept(home):
    saved = fill_in(home, {"Waiting for": ("approve", "+1 by phone")})
    assert "once a copy is saved in inbox/decisions/" in run_with_nothing_new(home)
    assert (typed(home, "Waiting for"), set_aside(home)) == (["approve", "Ann", "+1 by phone"], [saved])
    assert "set_aside" not in run_with_nothing_new(home)


@pytest.fixture(scope="module")
def later(s):
    """After decisions by both ways, and a run without the work folder that has one RIP fewer."""
    home = s.folder
    shutil.rmtree(home / "set_aside", ignore_errors=True)
    (home / TODO).unlink()
    run_with_nothing_new(home)
    s.items = read_csv(ucap("export", "todo", "--home", home).stdout)
    [printed] = [line for line in s.said.splitlines() if "ucap withdraw" in line and "echo" in line]
    subprocess.run(printed, shell=True, check=True, cwd=home, env=WITH_UCAP)
    withdrawals = dict.fromkeys(("lbmp/again.csv", "strike_prices/bad.csv"), ("withdraw", "Sent by mistake"))
    for name in ("monday.xlsx", "copy.xlsx"):
        fill_in(home, withdrawals, f"inbox/decisions/{name}")
    drop(home, "lbmp/again.csv", "still,not\na,table\n")
    s.saved = fill_in(home, {"Waiting for": ("deny", "By phone"), "echo": ("withdraw", "Its item will be gone")})
    s.files["enrollments/rows.csv"].pop()
    s.enroll("NEW", "2021-07", acl_kw=900)
    s.write()
    s.obsolete = list(home.glob("workbooks/*/*/Zo*.xlsx"))
    shutil.rmtree(home / "work")
    s.said_later = run(home)
    s.aside = tree(home, "set_aside")
    run(home)  # With no build, the lists waited for this one.
    return s


def test_entries_outlast_their_item_and_the_work_folder(later):
    assert typed(later.folder, "Waiting for") == ["deny", "Ann", "By phone"]
    [kept] = [path for path, content in later.aside.items() if content == later.saved]
    assert kept.relative_to(later.folder).as_posix() in later.said_later


def test_obsolete_workbooks_go_without_the_work_folder_and_unchanged_ones_are_not_set_aside(later):
    assert [path.exists() for path in later.obsolete] == [False] * len(later.obsolete) != []
    assert [path for path in later.aside if path.match(STATEMENT) or "published" in path.parts] == []


def test_a_file_is_withdrawn_from_the_list_or_by_the_printed_command_but_only_as_it_was_seen(later):
    made = [(decision.action, decision.subject, decision.by) for _, decision in Ledger(later.home).decisions]
    assert made == [("withdraw", ODD_NAME, "NAME"), ("withdraw", "strike_prices/bad.csv", "Ann")]
    status = json.loads(ucap("status", "--json", "--home", later.folder).stdout)
    refused = {each["file"]: each["problem"] for each in status["refused"]}
    assert refused.keys() == {"lbmp/again.csv", "decisions/monday.xlsx", "decisions/copy.xlsx"}
    assert "lbmp/again.csv has been saved again" in refused["decisions/monday.xlsx"]
    [odd] = [item for item in later.items if "echo" in item["what"]]
    assert shlex.split(odd["command"])[:3] == ["ucap", "withdraw", ODD_NAME]
    assert {item["decisions"] for item in later.items if item["code"] == "row_refused"} == {"waive withdraw"}
    assert [item for item in status["todo"] if item["code"] == "row_refused" and item["section"] != "history"] == []
