"""Made-up workbooks in inbox/workbook/, the starter among them."""

import io
import os
import shutil
import subprocess
from datetime import UTC, datetime
from pathlib import Path

import openpyxl
import pytest
from support.command import ucap

from dagster_project.domain.kinds.starter import STARTER
from dagster_project.domain.kinds.workbook import kind_like
from dagster_project.intake.inbox import editions
from dagster_project.intake.inbox.arrivals import pending, take_in
from dagster_project.intake.inbox.workbook import read_tabs
from dagster_project.operations.decisions import withdraw
from dagster_project.operations.templates.starter import starter_workbook
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger

NAME, AT = "workbook/2025/book.xlsx", datetime(2025, 8, 1, tzinfo=UTC)
STRIKES = [["aggregation_id", "month", "price"], ["A", "2025-08", 500]]
LOSSES = [["transmission_owner", "voltage_level", "effective_from", "loss_factor"], ["TO", "low", "2025-05-01", 0.05]]
SITE = ["1", "Mill", "R", "SCR", "2025-08", "J", "TO", "01", "low", "A", "C", 600, None, 900, "accepted", "yes"]
STARTER_BYTES = starter_workbook()
STARTER_ROWS = {tab.title: [*tab.values] for tab in openpyxl.load_workbook(io.BytesIO(STARTER_BYTES))}


@pytest.fixture
def home(tmp_path):
    (tmp_path / "inbox/workbook/2025").mkdir(parents=True)
    return Home(tmp_path)


def starter():
    return openpyxl.load_workbook(io.BytesIO(STARTER_BYTES))


def book_of(**tabs):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tabs.items():
        tab = book.create_sheet(name)
        for row in rows:
            tab.append(row)
    return book


def save(home, book):
    book.save(path := Path(home.path(f"inbox/{NAME}")))
    os.utime(path, (0, 0))
    return path


def standing(home, book=None):
    """The rows in use by kind, and the faults."""
    if book:
        save(home, book)
    take_in(home, AT)
    assert pending(home) == []
    entries = [version.entry for version in Ledger(home).versions if version.replaced_at is None]
    return {e.kind: e.rows_stored for e in entries if e.rows_stored}, {e.kind: e.problem for e in entries if e.problem}


def notes(home):
    return [note for v in Ledger(home).versions if v.replaced_at is None for note in v.entry.notes]


def test_the_starter_gives_no_rows_and_no_warnings(home):
    assert (standing(home, starter()), notes(home)) == (({}, {}), [])
    assert [version.entry.kind for version in Ledger(home).versions] == ["workbook", *STARTER]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_nor_does_it_after_libreoffice_has_saved_it(home, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(STARTER_BYTES)
    options = [f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run(["soffice", *options, "--outdir", "inbox/workbook", "book.xlsx"], cwd=tmp_path, check=True)
    assert (standing(home), notes(home), len(Ledger(home).versions)) == (({}, {}), [], 1 + len(STARTER))


@pytest.mark.parametrize(
    ("where", "help_is_edited"), [("under the header", False), ("over the example", True), ("below it", False)]
)
def test_only_what_is_typed_loads_and_help_never_changes_it(home, where, help_is_edited):
    book, line = starter(), 4 if where == "below it" else 3
    for kind, about in STARTER.items():
        if where == "under the header":
            book[kind].insert_rows(3)
        for at, (example, _) in enumerate(about.columns.values(), 1):
            book[kind].cell(line, at).value = example or None
        if help_is_edited:
            book[kind]["A1"] = "Ask Pat"
    path = save(home, book)
    assert standing(home) == (dict.fromkeys(STARTER, 1), {})
    rows = {kind: tab.table.to_pylist() for kind, tab in read_tabs(path, NAME, home.settings).items()}
    figures = {"enrollments": "acl_kw", "loss_factors": "loss_factor", "parameters": "value", "meter": "kw"}
    assert [rows[kind][0][column] for kind, column in figures.items()] == [1500, 0.05, 0.8, 1480]
    assert {(row["sheet"], row["line"]) for kind in STARTER for row in rows[kind]} == {(k, line) for k in STARTER}
    assert (rows["meter"][0]["resource_id"], rows["meter"][0]["hour"].hour) == ("00123", 17 + 4)


@pytest.mark.parametrize("kind", STARTER)
def test_an_example_with_one_cell_typed_over_or_one_cell_left_is_refused(home, kind):
    examples = [example for example, _ in STARTER[kind].columns.values()]
    filled = [at for at, example in enumerate(examples) if example]
    for typed in ([filled[0]], [filled[-1]], filled[1:], filled[:-1]):
        book = book_of(**{kind: STARTER_ROWS[kind]})
        for at in typed:
            book[kind].cell(3, at + 1).value = examples[at]
        rows, faults = standing(home, book)
        assert (rows, [*faults]) == ({}, [kind])
        assert f"{kind}, line 3" in faults[kind]


def test_an_example_that_is_edited_behind_its_eg_is_refused(home):
    book = starter()
    book["posted_factors"]["D3"] = book["posted_factors"]["D3"].value.replace("0.9", "0.8")
    assert "left over from the example" in standing(home, book)[1]["posted_factors"]


def test_each_tab_is_refused_replaced_and_dropped_by_itself(home):
    assert standing(home, book_of(strike_prices=STRIKES, loss_factors=LOSSES))[0] == {
        "strike_prices": 1,
        "loss_factors": 1,
    }
    more = [*STRIKES, ["B", "2025-08", 400]]
    rows, faults = standing(home, book_of(strike_prices=more, loss_factors=[row[:3] for row in LOSSES]))
    assert (rows, [*faults]) == ({"strike_prices": 2, "loss_factors": 1}, ["loss_factors"])
    Path(home.path(f"inbox/{NAME}")).unlink()
    assert standing(home) == (rows, faults)
    assert standing(home, book_of(**{"Strike Prices": more, "Notes": [["Ask Pat"]]})) == ({"strike_prices": 2}, {})
    assert notes(home) == [
        "Tab 'Notes' is named for no kind, and was not read.",
        "Tab loss_factors: It is gone, with its rows.",
    ]
    withdraw(home, NAME, "Pat", "made up")
    assert standing(home) == ({}, {})


def test_a_misspelt_a_second_or_a_hidden_tab_is_refused_and_earlier_rows_stay(home):
    rows, _ = standing(home, book_of(strike_prices=STRIKES, loss_factors=LOSSES))
    hidden = book_of(strike_prices=STRIKES, loss_factors=LOSSES[:1])
    hidden["loss_factors"].sheet_state = "hidden"
    for book, kind, words in [
        (book_of(strike_prices=STRIKES, los_factors=LOSSES), "loss_factors", "'los_factors' looks like loss_factors"),
        (book_of(strike_prices=STRIKES, loss_factors=LOSSES, loss_factors2=LOSSES), "workbook", "a second loss_f"),
        (hidden, "loss_factors", "is hidden"),
        (book_of(Sheet1=STRIKES), "workbook", "none of its tabs ('Sheet1')"),
    ]:
        now, faults = standing(home, book)
        assert now == rows
        assert words in faults[kind]


def test_a_file_that_is_no_workbook_is_refused_until_it_is_replaced(home):
    standing(home, book_of(strike_prices=STRIKES))
    home.write(f"inbox/{NAME}", b"aggregation_id,month,price\n")
    rows, faults = standing(home)
    assert (rows, "not a workbook" in faults["workbook"]) == ({"strike_prices": 1}, True)
    assert standing(home, book_of(loss_factors=LOSSES)) == ({"loss_factors": 1}, {})


def test_a_refused_tab_is_read_again_when_its_aliases_change(home):
    rows, faults = standing(home, book_of(strike_prices=[["Group", "month", "price"], STRIKES[1]], loss_factors=LOSSES))
    assert (rows, [*faults]) == ({"loss_factors": 1}, ["strike_prices"])
    home.write("ucap.toml", b'[aliases.strike_prices]\nGroup = "aggregation_id"')
    assert standing(Home(home.url)) == ({"strike_prices": 1, "loss_factors": 1}, {})
    assert len(Ledger(home).versions) == 3


def test_a_workbook_that_an_earlier_release_refused_for_its_folder_gives_its_tabs(home, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(editions, "WORKBOOK", "")
        earlier.setattr(editions, "reader_version", lambda: "earlier")
        assert standing(home, book_of(strike_prices=STRIKES))[0] == {}
    assert standing(home) == ({"strike_prices": 1}, {})


def test_which_names_look_like_a_kind():
    alike = ["Enrolments", "Copy of enrollments", "metre", "Meter data", "loss factor", "paramaters"]
    assert [*map(kind_like, alike)] == ["enrollments", "enrollments", "meter", "meter", "loss_factors", "parameters"]
    assert [
        tab for tab in ["Notes", "Sheet1", "Sites", "Sales contacts", "Summary", "Help", "2025"] if kind_like(tab)
    ] == []


def marks(path):
    cells = ((tab, cell) for tab in openpyxl.load_workbook(path) for row in tab for cell in row if cell.comment)
    return {f"{tab.title} {cell.coordinate}": cell.comment.text for tab, cell in cells}


def test_check_marks_what_the_gate_would_hold_with_the_homes_other_files(home, tmp_path):
    home.write("inbox/loss_factors/a.csv", "\n".join(",".join(map(str, row)) for row in LOSSES).encode())
    sites = [
        {},
        {0: "2", 7: "02", 8: "high"},  # No loss factor.
        {0: "3", 7: "03", 9: "B", 5: "K"},  # Its strike price is a month late, and Long Island's factor has ended.
        {0: "4", 7: "04", 9: "C", 13: None, 14: None},  # No ACL, and no posted factor.
    ]
    book = starter()
    for changes in sites:
        book["enrollments"].append([changes.get(at, cell) for at, cell in enumerate(SITE)])
    for row in [STRIKES[1], ["B", "2025-09", 500], ["C", "2025-08", 500]]:
        book["strike_prices"].append(row)
    for aggregation in "AB":
        book["posted_factors"].append(["Summer 2025", "aggregation", aggregation, 0.9])
    book["parameters"].append(["accreditation_factor", "NYC", 0.8, "2025-05-01"])
    book["parameters"].append(["accreditation_factor", "LI", 0.8, "2024-05-01"])
    done = ucap("check", save(home, book), "--as-of", "2025-08-20 10:00", "-o", "b.xlsx", cwd=tmp_path, status=3)
    marked = marks(tmp_path / "b.xlsx")
    assert [*marked] == [f"enrollments {cell}" for cell in ("I5", "F6", "J6", "N7", "P7")], done.stderr
    assert "No strike price: B, 2025-08. Add the aggregation's strike price" in marked["enrollments J6"]
    assert "Would be held: enrollments, line 5, column voltage_level: No loss factor: TO high" in done.stderr
    assert "Warning: enrollments, line 7, column has_history: A performance factor is assumed: C" in done.stderr
    assert not home.exists("store")


def test_check_passes_a_whole_workbook_and_leaves_nothing_in_a_folder_that_is_no_home(tmp_path):
    book = starter()
    book["enrollments"].append(SITE)
    book["strike_prices"].append(STRIKES[1])
    book["loss_factors"].append(LOSSES[1])
    book["parameters"].append(["accreditation_factor", None, 0.8, "2025-05-01"])
    book.save(tmp_path / "a.xlsx")
    assert "no offer of its sites would be held" in ucap("check", "a.xlsx", cwd=tmp_path).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.xlsx"]


def test_check_knows_a_workbook_by_its_tabs_and_marks_every_tab(tmp_path):
    book = starter()
    book["enrollments"].append([*SITE[:11], "many", *SITE[12:]])
    book["strike_prices"].append(["A", "2025-08", "max"])
    book["parameters"].append(["accreditation_factor", "NYC", 0.8, "2025-05-01"])
    book.save(tmp_path / "a.xlsx")
    done = ucap("check", "a.xlsx", "--output", "b.xlsx", cwd=tmp_path, status=3)
    assert [*marks(tmp_path / "b.xlsx")] == ["enrollments L4", "strike_prices C4"]
    assert "check again to see what would hold an offer" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.xlsx", "b.xlsx"]
