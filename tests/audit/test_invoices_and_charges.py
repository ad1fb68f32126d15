"""Invoices, `ucap reconcile` and the explanation of charges, in Summer 2021.

A declared kW is 0.9 kW of UCAP, the spot price is $4, and energy is $100/MWh. Each case has its own RIP.
"""

import json
import os
import random
import shutil
from decimal import Decimal

import openpyxl
import pytest
from support.arithmetic import check_arithmetic
from support.command import read_csv, ucap
from support.scenario import Results, Scenario, forty_hours, hours
from support.short_run import run_through

from dagster_project.audit import tree
from dagster_project.audit.explain_charge import explain_charges
from dagster_project.audit.reconcile import reconcile
from dagster_project.core.times import parse_time
from dagster_project.domain.kinds import KINDS
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.operations.templates.blank import write_templates
from dagster_project.publishing.month_tables import draft_tables
from dagster_project.store.home import Home
from dagster_project.warehouse.building import make_build
from dagster_project.warehouse.filters import filtered
from dagster_project.warehouse.sql import connect, rows
from dagster_project.warehouse.tables import csv_bytes

AS_OF, AUGUST, OCTOBER = parse_time("2022-02-01 00:00"), "2021-08", "2021-10"
TEST, PERIOD_PEAKS, OCTOBER_PEAKS = "2021-08-26 14:00", forty_hours("2021-07-10"), forty_hours("2021-10-01")
SEEDED = random.Random(int(os.environ.get("UCAP_TEST_SEED", "1")))
RANDOM_CENTS = [SEEDED.randrange(0, 20_000) for _ in range(8)]


def add_rip(s, rip, sites=1, metered_kw=1000, month=AUGUST, **fields):
    """Sites that declare 1,000 kW each. One that cuts 1,000 kW in the test earns $100."""
    for name in [f"{rip}-{number}" for number in range(sites)]:
        own = {"rip": rip, "aggregation_id": rip, "acl_kw": 2000, "subscribed_load_kw": 1000}
        s.enroll(name, month, **(own | fields))
        if month == AUGUST:
            s.add("responses", event_id="test", resource_id=name, hour=TEST, metered_kw=metered_kw, cbl_kw=2000)


def sell(s, rip, mw, month=AUGUST, auction="spot"):
    s.add("sales", month=month, aggregation_id=rip, auction=auction, mw=mw)


def invoice(s, rip, line, amount, month=AUGUST, file="rows.csv", **fields):
    s.add("invoices", file, rip=rip, month=month, line=line, amount_usd=amount, **fields)


def plant_invoices(s):
    for rip in ("short", "by-site", "offset", "refused", "not-invoiced", "weekly"):
        add_rip(s, rip, sites=3)
        sell(s, rip, 2.7)
        if rip not in ("not-invoiced", "weekly"):
            invoice(s, rip, "capacity", "$10,800.00")
    invoice(s, "by-site", "energy", 100, resource_id="by-site-0", event_id="test")
    invoice(s, "by-site", "energy", 7, resource_id="stranger", event_id="test")
    for number, amount in enumerate((90, 110, 100)):
        invoice(s, "offset", "energy", amount, resource_id=f"offset-{number}")
    invoice(s, "refused", "energy", "3OO")
    invoice(s, "weekly", "capacity", 9999, file="a.csv", invoice_id="week 1")
    invoice(s, "weekly", "capacity", 5400, file="b.csv", invoice_id="week 1")
    invoice(s, "weekly", "capacity", 5400, file="b.csv", invoice_id="week 2")
    invoice(s, "weekly", "energy", 300.01)
    invoice(s, "mistyped", "capacity", 50)
    # Each shows 450 kW of the 900 that it sold: 450 x 1.5 x $4 = $2,700.
    for rip, amounts in {"plus": [2700], "minus": [-2700], "brackets": ["(2,700.00)"], "refund": [3000, -200]}.items():
        add_rip(s, rip, metered_kw=1500)
        sell(s, rip, 0.9)
        for number, amount in enumerate(amounts):
            invoice(s, rip, "deficiency", amount, invoice_id=number)
    add_rip(s, "unpriced")
    sell(s, "unpriced", 0.9, auction="monthly")
    invoice(s, "unpriced", "capacity", 3600)
    add_rip(s, "random", sites=len(RANDOM_CENTS) + 2)
    sell(s, "random", 1)
    for number, cents in enumerate(RANDOM_CENTS):
        invoice(s, "random", "energy", cents / 100, resource_id=f"random-{number}", event_id="test")


def plant_charges(s):
    add_rip(s, "provisional", month=OCTOBER, acl_kw=None, provisional_acl_kw=1000, meter_installed_on="2021-05-01")
    s.meter("provisional-0", PERIOD_PEAKS, 800)
    add_rip(s, "incremental", month=OCTOBER, acl_kw=1000, incremental_kw=400)
    s.meter("incremental-0", OCTOBER_PEAKS, 1300, file="incremental.csv")
    add_rip(s, "reported", month=OCTOBER)
    fall = {"kind": "status", "starts_on": "2021-10-05", "kw": 700, "submitted_at": "2021-10-20 09:00"}
    s.add("load_changes", resource_id="reported-0", **fall)
    add_rip(s, "unreported", month=OCTOBER)
    s.meter("unreported-0", hours("2021-09-01 00:00", 24 * 61), 1200)
    add_rip(s, "invalid", month=OCTOBER, nyiso_status="denied")
    s.enroll("invalid-1", OCTOBER, rip="invalid", aggregation_id="invalid", acl_kw=2000)
    sell(s, "invalid", 0.1, OCTOBER)
    s.add("resource_sales", month=OCTOBER, resource_id="invalid-0", kw=100)
    add_rip(s, "oversold")
    sell(s, "oversold", 1, OCTOBER, "strip")
    sell(s, "oversold", 0.2, OCTOBER)
    add_rip(s, "spot-only", spot_only="yes")
    sell(s, "spot-only", 0.5, OCTOBER, "monthly")


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("books"))
    s.event("test", *hours(TEST, 2), "test_1")
    s.add("lbmp", hour=TEST, zone="J", price=100)
    s.post_program_factor("Summer 2021")
    s.post_peak_hours("J", PERIOD_PEAKS)
    s.post_peak_hours("J", OCTOBER_PEAKS, "month")
    for month in (AUGUST, "2021-09", OCTOBER):
        s.add("auction_prices", month=month, locality="NYC", auction="spot", price_usd_per_kw_month=4)
    plant_invoices(s)
    plant_charges(s)
    s.write()
    take_in(s.home, AS_OF)
    run_through(s.home, build := make_build(s.home, AS_OF), publish=False)
    s.r, s.at_home = Results(build), ("--home", s.folder)
    return s


@pytest.mark.parametrize(
    ("rip", "line", "expected"),
    [
        ("short", "capacity", (2700 * 4, 10800, 0, 0, "agrees")),
        ("short", "energy", (300, 0, -300, 300, "against us")),
        ("short", "guarantee", (0, 0, 0, 0, "agrees")),
        ("by-site", "energy", (300, 107, -193, 193, "against us")),
        ("offset", "energy", (300, 300, 0, 0, "parts differ")),
        ("weekly", "capacity", (10800, 10800, 0, 0, "agrees")),
        ("weekly", "energy", (300, Decimal("300.01"), Decimal("0.01"), 0, "in our favor")),
        ("mistyped", "capacity", (0, 50, 50, 0, "in our favor")),
        *((rip, "deficiency", (-2700, -2700, 0, 0, "agrees")) for rip in ("plus", "minus", "brackets")),
        ("refund", "deficiency", (-2700, -2800, -100, 100, "against us")),
        ("refused", "capacity", (10800, None, None, None, "unknown")),
        ("refused", "energy", (300, None, None, None, "unknown")),
        ("unpriced", "capacity", (None, 3600, None, None, "unknown")),
    ],
)
def test_a_line_is_compared_both_ways(s, rip, line, expected):
    row = s.r.one("invoice_differences", rip=rip, month=AUGUST, line=line)
    assert (
        tuple(row[name] for name in ("ours_usd", "invoiced_usd", "difference_usd", "dispute_usd", "outcome"))
        == expected
    )


def test_only_an_invoiced_month_of_that_rip_is_compared(s):
    assert s.r.rows("invoice_differences", rip="not-invoiced") == []
    assert {row["month"] for row in s.r.rows("invoice_differences")} == {AUGUST}


def test_a_file_of_which_no_row_was_read_puts_every_month_in_doubt(s, tmp_path):
    with connect(shutil.copy(s.r.build.warehouse, tmp_path)) as connection:
        doubted = "select rip from invoiced_months where refused_at is not null"
        assert rows(connection, doubted) == [{"rip": "refused"}]
        connection.execute(
            "insert into inputs.files (name, kind, status, file_no) values ('a.pdf', 'invoices', 'refused', 999)"
        )
        assert len(rows(connection, doubted)) == len(s.r.rows("invoiced_months")) > 1


def test_the_template_has_the_title_that_files_use(tmp_path):
    write_templates(Home(tmp_path), [KINDS["invoices"]])
    assert next(openpyxl.load_workbook(tmp_path / "templates/invoices.xlsx").active.values)[:3] == (
        "rip",
        "month",
        "line",
    )


def test_the_sites_and_events_behind_a_line(s):
    def behind(rip, line):
        found = s.r.rows("invoice_details", rip=rip, line=line)
        return [(row["subject"], row["event_id"], row["difference_usd"]) for row in found]

    assert behind("short", "energy") == [(f"short-{number}", "test", -100) for number in range(3)]
    assert [usd for *_, usd in behind("by-site", "energy")] == [0, -100, -100, 7]
    assert behind("offset", "energy") == [("offset-0", None, -10), ("offset-1", None, 10), ("offset-2", None, 0)]
    assert behind("short", "capacity") == [("short", None, None), (None, None, None)]
    assert [usd * 100 for *_, usd in behind("random", "energy")] == [cents - 10_000 for cents in [*RANDOM_CENTS, 0, 0]]


def test_the_details_add_up_to_each_known_line(s):
    for line in (row for row in s.r.rows("invoice_differences") if row["outcome"] != "unknown"):
        details = s.r.rows("invoice_details", rip=line["rip"], line=line["line"])
        for name in ("ours_usd", "invoiced_usd"):
            assert sum(row[name] or 0 for row in details) == line[name]


def test_a_difference_is_a_to_do_item_and_holds_nothing(s):
    [item] = [row for row in s.r.rows("todo", code="invoice_differs") if ": short," in row["what"]]
    assert "NYISO paid $0.00 for energy, and our statement has $300.00. $300.00 is to dispute" in item["what"]
    assert "short-0 in test ($100.00 against us)" in item["what"]
    assert (item["section"], item["is_blocking"], item["decisions"]) == ("action", False, "waive")
    assert item["usd"] == 300
    assert {row["subject"] for row in s.r.rows("findings", code="invoice_not_compared")} == {"refused", "unpriced"}
    assert [row["code"] for row in s.r.rows("findings") if "3OO" in (row["detail"] or "")] == ["other_row_refused"]
    assert s.r.one("statements", rip="refused", month=AUGUST)["total_usd"] == 10800 + 300


def test_one_rip_sees_its_own_invoice_findings(s):
    text = csv_bytes(s.r.connection, filtered(s.r.connection, "from findings", None, None, "weekly")).decode()
    assert text.count("invoice_differs") == 1
    assert "$300.01" in text


def test_reconcile_with_no_file_shows_the_invoices(s):
    done = ucap("reconcile", *s.at_home, status=3)
    assert [row["line"] for row in read_csv(done.stdout) if row["rip"] == "short"] == ["energy"]
    assert "short: 1 of 4 lines differ in 1 invoiced month. To dispute: $300.00." in done.stderr
    assert "refused: 0 of 4 lines differ in 1 invoiced month. 4 cannot be compared yet." in done.stderr
    details = read_csv(ucap("reconcile", "--details", *s.at_home, status=3).stdout)
    assert [row["subject"] for row in details if row["rip"] == "by-site"] == ["by-site-1", "by-site-2", "stranger"]


def test_reconcile_names_the_payments_that_a_file_leaves_out(s, tmp_path):
    (file := tmp_path / "nyiso.csv").write_text("resource_id,event_id,energy_usd\nshort-0,test,100\n")
    done = ucap("reconcile", file, *s.at_home, status=3)
    found = [(row["about"], row["nyiso"], float(row["difference"])) for row in read_csv(done.stdout)]
    assert found == [("resource short-1", "", -100), ("resource short-2", "", -100)]
    assert "2 of 3 figures differ.\nThe file leaves out 2 of our payments: $200.00." in done.stderr
    file.write_text("resource_id,event_id,energy_usd\n" + "".join(f"short-{n},test,100\n" for n in range(3)))
    assert "0 of 3 figures differ" in ucap("reconcile", file, *s.at_home).stderr


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "resource_id,month,acl_kw\nshort-0,2021-08,2000",
            ["For 2021-08, the file leaves out figures of resource short-1, short-2."],
        ),
        ("aggregation_id,month,offer_mw,capacity_usd\nshort,2021-08,2.7,10800", []),
    ],
)
def test_another_figure_that_is_left_out_is_only_named(s, tmp_path, content, expected):
    (file := tmp_path / "nyiso.csv").write_text(content + "\n")
    assert reconcile(s.r.connection, file)[1:] == ([], expected)


@pytest.mark.parametrize(
    ("subject", "kind", "usd", "source"),
    [
        ("provisional-0", "provisional_acl", (1000 - 800) * 0.9 * 6, "meter/rows.csv, line 41 "),
        ("incremental-0", "incremental_acl", (1400 - 1300) * 0.9 * 6, "meter/incremental.csv, line 41 "),
        ("reported-0", "reported_change_of_status", 700 * 0.9 * 6, "load_changes/rows.csv, line 2 "),
        ("unreported-0", "unreported_change_of_status", 800 * 0.9 * 6, f"meter/rows.csv, line {42 + 30 * 24} "),
        ("invalid-0", "invalid_enrollment", 100 * 6, "resource_sales/rows.csv, line 2 "),
        ("oversold", "oversold", 100 * 4 + 200 * 6, "sales/rows.csv, line "),
        ("spot-only", "spot_only", 500 * 6, "sales/rows.csv, line "),
        ("plus", "portfolio", 450 * 6, "responses/rows.csv, line 20 "),
    ],
)
def test_each_kind_of_charge_is_explained_down_to_its_rows(s, subject, kind, usd, source):
    step = explain_charges(s.r.connection, draft_tables(s.r.build, OCTOBER), subject, with_hours=True)
    assert step.name.endswith(f"({kind})")
    assert float(step.value) == pytest.approx(usd)
    lines = [*tree.lines(step, 99)]
    assert check_arithmetic(lines[:1]) == 1
    assert "auction_prices/rows.csv, line 4 " in lines[1]
    assert any(source in line for line in lines)


def test_explain_takes_the_latest_charged_month_and_names_the_others(s):
    assert json.loads(ucap("explain", "--charge", "plus", "--json", *s.at_home).stdout)["value"] == 2700
    said = ucap("explain", "--charge", "plus", "--month", "2021-07", *s.at_home, status=2).stderr
    assert "plus has no charge in 2021-07. It has one in 2021-08, 2021-09, 2021-10." in said


def test_a_pack_has_the_sites_charge_and_names_only_a_file_that_is_its_own(s, tmp_path):
    ucap("audit-pack", "--resource", "incremental-0", "-o", tmp_path / "pack.xlsx", *s.at_home)
    book = openpyxl.load_workbook(tmp_path / "pack.xlsx")
    assert [row[:5] for row in book["Shortfalls"].values][1:] == [(OCTOBER, "incremental_acl", 90, 4, 540)]
    assert (OCTOBER, "deficiency", "incremental_acl", -540, True) in book["Payments and charges"].values
    assert {row[0] for row in book["Files"].values} == {
        *("file", "meter/incremental.csv", "enrollments file", "loss_factors file")
    }
    assert book["Verification hours"].max_row == book["Readings"].max_row == 1 + 40
