"""Every screen gives one total for a draft, and marks what is held."""

import openpyxl
from playwright.sync_api import expect
from support.browser import needs_chromium, opened
from support.command import exported, read_csv, ucap

from dagster_project.publishing.workbooks import POSITIONS, write_changed
from dagster_project.warehouse.pointers import require_build


@needs_chromium
def test_the_report_and_its_workbook_give_the_total_of_the_to_do_list(marked, tmp_path):
    offers = {
        row["aggregation_id"]: row for row in exported(marked.folder, "aggregation_ucap") if row["month"] == "2021-10"
    }
    assert float(offers["HELD"]["offer_mw"]) > 2
    [draft] = [row for row in exported(marked.folder, "todo") if (row["section"], row["month"]) == ("offer", "2021-10")]
    ucap("report", "--month", "2021-10", "-o", tmp_path, *marked.at_home)
    book = openpyxl.load_workbook(tmp_path / "working.xlsx", data_only=True)
    header, *lines = book["Offers"].values
    rows = {line[1]: dict(zip(header, line, strict=True)) for line in lines}
    assert (rows["HELD"]["offer_mw"], rows["HELD"]["is_held"], rows["OURS"]["is_held"]) == (None, True, False)
    assert round(sum(row["offer_mw"] or 0 for row in rows.values()), 6) == float(draft["mw"])
    with opened(tmp_path / "index.html") as page:
        page.get_by_role("link", name="Offers", exact=True).click()
        expect(page.locator("h2").first).to_have_text(f"2021-10: {draft['mw']} MW, not published")
        expect(page.locator("tr.marked")).to_contain_text(draft["mw"])
        expect(page.locator("tr.urgent").filter(has=page.get_by_text("HELD", exact=True))).to_contain_text("held")
        for address in ("#/offer/2021-10/HELD", "#/member/2021-10/HELD/HELD"):
            page.evaluate("address => { location.hash = address }", address)
            expect(page.locator(f'main[data-page="{address}"] .alert')).to_contain_text("not offered: HELD")
        page.evaluate("location.hash = '#/resource/HELD'")
        expect(page.get_by_role("row").filter(has_text="2021-10")).to_contain_text("offer held")


def test_the_positions_workbook_marks_a_held_offer(marked):
    with require_build(marked.home).connect() as connection:
        write_changed(marked.home, connection, POSITIONS)
    header, *lines = openpyxl.load_workbook(marked.folder / "workbooks/positions/RIP.xlsx")["Positions"].values
    assert header[:3] == ("month", "aggregation_id", "is_held")
    is_held = {line[1]: line[2] for line in lines if line[0] == "2021-10"}
    assert (is_held["HELD"], is_held["OURS"]) == (True, False)


def test_explain_marks_a_held_draft(marked):
    for option in ("--aggregation", "--resource"):
        printed = ucap("explain", option, "HELD", "--month", "2021-10", *marked.at_home).stdout
        assert "held by the gate, and not offered" in printed.splitlines()[0]
    assert "held" not in ucap("explain", "--aggregation", "OURS", "--month", "2021-10", *marked.at_home).stdout


def test_diff_counts_no_held_offer_as_a_gain(marked):
    done = ucap("diff", "2021-09", *marked.at_home)
    assert read_csv(done.stdout) == []
    assert done.stderr.startswith("+0.0 MW from")
    assert "HELD" in done.stderr.partition("Held and left out of the run")[2]


def test_dispatch_does_not_call_a_held_offer(marked):
    done = ucap("dispatch", "--zone", "J", "--mw", 999, *marked.at_home)
    assert {row["aggregation_id"] for row in read_csv(done.stdout)} & {"OURS", "HELD"} == {"OURS"}
    assert "Aggregation HELD is held, and is left out" in done.stderr
