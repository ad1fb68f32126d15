"""What is handed to one RIP or one customer has no mark of any other."""

import re
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from support.command import read_csv, ucap

from dagster_project.audit.report.today import today
from dagster_project.core.errors import UsageError
from dagster_project.publishing.filings.drafts import open_drafts
from dagster_project.publishing.filings.forms import FORMS
from dagster_project.publishing.workbooks import STATEMENTS, write_changed
from dagster_project.warehouse.filters import filtered
from dagster_project.warehouse.one_rip import OneRip
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.tables import csv_bytes, table_names
from dagster_project.warehouse.todo import todo_items


def text_of(*paths):
    texts = []
    for path in paths:
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as book:
                texts += [book.read(name).decode() for name in book.namelist()]
        elif path.is_file():
            texts.append(path.read_text("utf-8"))
    return "\n".join(texts)


def found(marks, text):
    """Each with its surroundings."""
    text = re.sub(r"(?<=\d),(?=\d{3}\.)", "", text) + text
    places = (re.search(rf"(?<![\d.]){re.escape(mark)}(?![1-9])", text) for mark in marks if mark in text)
    return [text[max(place.start() - 90, 0) : place.end() + 30] for place in places if place]


def test_the_report_and_its_workbook(marked, tmp_path):
    ucap("report", "--rip", "RIP", "-o", tmp_path, *marked.at_home)
    text = text_of(*tmp_path.rglob("*"))
    assert len(found(marked.of_neighbour, text)) == 3  # its own customer's ID, name and readings
    assert "meter file, line 2 (sha256" in text
    assert found(marked.of_rival, text) == []
    assert '"warning","THEIRS"' not in text  # a finding on their aggregation, which a row of ours names


def test_the_report_has_the_rips_own_duties_and_no_others(marked):
    build = require_build(marked.home)
    with build.connect() as connection:
        items = todo_items(build, connection)
        shown = today(connection, items, OneRip.of(connection, "RIP"))
    texts = {row[shown["columns"].index("what")] for row in shown["rows"]}
    assert len({item["duty_rip"] for item in items} - {None}) > 1
    assert {item["duty_rip"] for item in items if item["what"] in texts} - {None} == {"RIP"}


def test_every_table_that_can_be_exported_for_a_rip(marked):
    leaks, whole = {}, ""
    with require_build(marked.home).connect() as connection:
        for table in table_names(connection):
            with suppress(UsageError):
                text = csv_bytes(connection, filtered(connection, f"from {table}", None, None, "RIP")).decode()
                leaks[table] = found(marked.of_rival, text)
        for table in ("stg_enrollments", "stg_meter", "refused_rows"):
            whole += csv_bytes(connection, f"from {table}").decode()
    assert [mark for mark in marked.of_rival if mark not in whole] == []
    assert leaks.keys() >= {"acl", "acl_hours", "findings", "todo", "enrollment_filing_rows", "statements"}
    assert {table: some[0] for table, some in leaks.items() if some} == {}


def test_a_rip_sees_that_its_claim_failed_and_the_figures_of_a_site_that_has_come_over(marked):
    rows = read_csv(ucap("export", "acl", "--month", "2021-09", "--rip", "RIP", *marked.at_home).stdout)
    seen = {row["resource_id"]: (row["status"], row["acl_kw"]) for row in rows}
    assert [seen[site] for site in ("greedy", "twin", "waiter", "joiner", "intruder")] == [
        *(("rejected", ""), ("rejected", ""), ("pending", "")),
        *(("accepted", "2000.0"), ("rejected", "900.0")),
    ]


def test_filings_their_drafts_and_statement_workbooks(marked, tmp_path):
    for kind, subject, status in (("enrollment", "2021-10", 3), ("response", "E", 3), ("partial-sales", "2021-06", 0)):
        ucap("filing", kind, subject, "--rip", "RIP", "-o", tmp_path / f"{kind}.xlsx", *marked.at_home, status=status)
    with require_build(marked.home).connect() as connection:
        for workbooks in (STATEMENTS, *(open_drafts(connection, form) for form in FORMS.values())):
            write_changed(marked.home, connection, workbooks)
    written = [*marked.folder.glob("workbooks/**/RIP.xlsx")]
    assert {path.parts[-3] for path in written} >= {"statements", "enrollment_filings", "response_filings"}
    assert {
        path: some for path in [*written, *tmp_path.iterdir()] if (some := found(marked.of_rival, text_of(path)))
    } == {}


@pytest.mark.parametrize("form", ["html", "xlsx"])
def test_customers_statements(marked, tmp_path, form):
    ucap("statement", "--all", "--rip", "RIP", "--format", form, "-o", tmp_path, *marked.at_home, status=3)
    assert {path.stem for path in tmp_path.glob("RIP/*")} >= {"customer", "joiner", "leaver"}
    assert found(marked.of_rival, text_of(*tmp_path.rglob("*"))) == []
    assert found(marked.of_neighbour, text_of(tmp_path / f"RIP/customer.{form}")) == []


def test_a_quote(marked, tmp_path):
    peak_hours = (row["hour"] for row in marked.files["peak_hours/rows.csv"])
    (site := tmp_path / "site.csv").write_text("interval_start,kw\n" + "".join(f"{hour},700\n" for hour in peak_hours))
    options = ("--zone", "J", "--rip", "RIP", "--price", 5, "--json", "-o", tmp_path / "quote.html")
    text = ucap("quote", site, *options, *marked.at_home).stdout + text_of(tmp_path / "quote.html")
    assert "700.0" in text
    assert found(marked.of_rival + marked.of_neighbour, text) == []


@pytest.mark.parametrize("options", [[], ["--show-shares"]])
def test_a_statement_tells_what_the_rip_keeps_only_if_asked(marked, tmp_path, options):
    for name in ("c.html", "c.xlsx"):
        ucap("statement", "--resource", "customer", "-o", tmp_path / name, *options, *marked.at_home, status=3)
    page = (tmp_path / "c.html").read_text()
    cells = {cell for sheet in openpyxl.load_workbook(tmp_path / "c.xlsx") for row in sheet.values for cell in row}
    capacity_usd, energy_usd = 1800 * 5.13 / 2, 4 * 600  # half of June's sale, and 1 MW for four hours
    for whole_usd, share in ((capacity_usd, 0.7), (energy_usd, 0.6)):
        assert f"${whole_usd * share:,.2f}" in page
        assert round(whole_usd * share, 2) in cells
        shown = [f"{whole_usd:,.2f}" in page, f"{share:.0%} of" in page, round(whole_usd, 2) in cells, share in cells]
        assert shown == [bool(options)] * 4
