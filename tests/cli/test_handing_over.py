"""Filings, quotes, advice and customers' statements, from one home in September 2021, through the real command."""

import json
import os
import random
import re
import shutil
import subprocess
from datetime import datetime
from decimal import Decimal

import openpyxl
import pytest
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table
from support.command import read_csv, ucap
from support.scenario import Results, Scenario, forty_hours, hours
from support.short_run import run_through

from dagster_project.cli.quote import quote
from dagster_project.core.times import parse_time
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.publishing.filings.drafts import open_drafts
from dagster_project.publishing.filings.forms import FORMS
from dagster_project.publishing.filings.template import Headings, filled
from dagster_project.publishing.workbooks import write_changed
from dagster_project.warehouse import building
from dagster_project.warehouse.building import make_build

AS_OF, NAME = "2021-09-01 12:00", "=Mill <b>& Sons"
PEAK_HOURS, NEXT_PEAK_HOURS = forty_hours("2020-07-06"), forty_hours("2021-08-09")
WINTER_PEAK_HOURS = forty_hours("2021-01-04")
READINGS_KW = list(range(1000, 1040))
ACL_KW = (1020 + 1039) / 2
BEFORE, EVENT = hours("2021-06-01 00:00", 24 * 44 + 14), hours("2021-07-15 14:00", 4)
SEEDED = random.Random(int(os.environ.get("UCAP_TEST_SEED", "1")))


def run(s, as_of=AS_OF):
    s.write()
    take_in(s.home, parse_time(as_of))
    build = make_build(s.home, parse_time(as_of))
    assert build.failure is None
    run_through(s.home, build, publish=False)
    return Results(build)


def market_facts(s):
    for zone in "JK":
        s.post_peak_hours(zone, PEAK_HOURS + WINTER_PEAK_HOURS + NEXT_PEAK_HOURS)
    s.event("E", "2021-07-15 14:00", "2021-07-15 18:00")
    s.add("sales", month="2021-06", aggregation_id="AGG", auction="spot", mw=0.3, price=2)
    s.add("sales", month="2021-07", aggregation_id="AGG", auction="spot", mw=0.5, price=1.00003)
    s.add("strike_prices", aggregation_id="AGG", month="2021-05", price=0)
    for hour in EVENT:
        s.add("lbmp", hour=hour, zone="J", price=100)


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    """A, B and C are one aggregation, with 270, 180 and 90 kW of UCAP at an accreditation factor of 0.9."""
    s = Scenario(tmp_path_factory.mktemp("handing_over"))
    market_facts(s)
    for name, declared_kw in (("A", 300), ("B", 200), ("C", 100)):
        named = {"resource_name": NAME} if name == "C" else {}
        s.enroll(name, "2021-05", aggregation_id="AGG", subscribed_load_kw=declared_kw, **named)
    s.enroll("007", "2021-05", zone="K", account_number="0042")
    s.enroll("TWO", "2021-05", response_type="B", subscribed_generation_kw=100, generator_nameplate_kw=200)
    s.enroll("SECRET", "2021-05", rip="Rival")
    for name in ("A", "B", "C", "007", "TWO", "SECRET"):
        s.meter(name, PEAK_HOURS, READINGS_KW)
    s.enroll("GAP", "2021-05")
    s.meter("GAP", PEAK_HOURS[1:], READINGS_KW[1:])
    for name, known in (("NEW", NEXT_PEAK_HOURS), ("NEW_GAP", NEXT_PEAK_HOURS[1:])):
        s.enroll(name, "2021-05", provisional_acl_kw=500, meter_installed_on="2021-04-01")
        s.meter(name, known, 480)
    s.meter("A", BEFORE, [1234 if hour == "2021-06-05 03:00" else 1000 for hour in BEFORE])
    s.meter("A", EVENT[:3], 700)
    s.meter("B", EVENT, ACL_KW - 50)
    s.meter("C", BEFORE + EVENT, [1000] * len(BEFORE) + [ACL_KW - 250] * 4)
    s.meter("TWO", BEFORE + EVENT, [500] * len(BEFORE) + [450] * 4, "load")
    s.meter("TWO", BEFORE + EVENT, [10] * len(BEFORE) + [110] * 4, "generator")
    s.add("customer_terms", resource_id="C", effective_month="2021-05", capacity_share=0.5, energy_share=0.9)
    s.add("customer_terms", resource_id="C", effective_month="2021-07", capacity_share=0.8, energy_share=0.9)
    s.add("sales", month="2021-10", aggregation_id="AGG", auction="strip", mw=0.5, price=7)
    s.add("sales", month="2021-06", aggregation_id="007", auction="spot", mw=0)
    elsewhere = {"zone": "K", "acl_kw": 1000}
    s.enroll("DENIED", "2021-05", rip="Rival", nyiso_status="denied", **elsewhere)
    s.enroll("VETERAN", "2021-05", rip="Rival", has_history="true", **elsewhere)
    for rip, month in (("Third", "2021-05"), ("Rival", "2021-07")):
        s.enroll("CLAIMED", "2021-05", rip=rip, **elsewhere)
        s.enroll("MOVER", month, rip=rip, aggregation_id=f"{rip}'s", **elsewhere)
    s.add("customer_terms", resource_id="MOVER", effective_month="2021-05", capacity_share=0.5, energy_share=0.5)
    for group in range(8):
        for member in range(SEEDED.randint(2, 9)):
            own = {"rip": "Rival", "zone": "K", "aggregation_id": f"R{group}", "acl_kw": 1000}
            s.enroll(f"R{group}-{member}", "2021-05", subscribed_load_kw=SEEDED.randint(120, 999), **own)
        for month in ("2021-05", "2021-06", "2021-07"):
            sale = {"mw": SEEDED.randint(1, 60) / 10, "price": SEEDED.randint(1, 99999) / 10000}
            s.add("sales", month=month, aggregation_id=f"R{group}", auction="spot", **sale)
            s.add("auction_prices", month=month, locality="LI", auction="spot", price_usd_per_kw_month=3.33)
    s.results = run(s)
    return s


def filing(s, *arguments, status=3):
    return ucap("filing", *arguments, "--rip", "RIP", "--home", s.folder, status=status)


def sheet_rows(sheet, header_line=1):
    header, *body = sheet.iter_rows(min_row=header_line, values_only=True)
    return [dict(zip(header, row, strict=True)) for row in body]


def test_an_enrollment_has_a_tab_for_each_zone_and_leaves_out_and_names_a_site_with_a_missing_hour(s, tmp_path):
    said = filing(s, "enrollment", "2021-10", "-o", tmp_path / "e.xlsx").stderr
    book = openpyxl.load_workbook(tmp_path / "e.xlsx")
    tabs = {sheet.title: sheet_rows(sheet) for sheet in book}
    assert {tab: [row["Resource ID"] for row in rows] for tab, rows in tabs.items()} == {
        "Zone J": ["A", "B", "C", "NEW", "NEW_GAP", "TWO"],
        "Zone K": ["007"],
    }
    [row] = tabs["Zone K"]
    assert [row[f"Peak Load Date Hour {n}"] for n in range(1, 41)] == PEAK_HOURS
    assert [row[f"ACL kW for Peak Load Date Hour {n}"] for n in range(1, 41)] == READINGS_KW
    assert (row["TO Account Number"], row["Provisional ACL Question"]) == ("0042", "No")
    assert book["Zone J"]["B4"].data_type == "s"
    assert "Left out: GAP: The ACL of GAP" in said
    assert "SECRET" not in said


def test_a_resource_that_another_rip_claims_too_is_named(s):
    done = ucap("filing", "enrollment", "2021-05", "--rip", "Third", "--home", s.folder, status=3)
    assert [row["Resource ID"] for row in read_csv(done.stdout)] == ["MOVER"]
    assert "Left out: CLAIMED: another RIP enrolls it" in done.stderr
    assert "Rival" not in done.stdout + done.stderr


def test_a_response_leaves_only_the_unknown_cell_blank(s):
    done = filing(s, "response", "E")
    cells = {(row["Resource ID"], row["Hour"]): list(row.values())[3:] for row in read_csv(done.stdout)}
    assert cells["A", EVENT[0]] == ["700.0", "", "1000.0", ""]
    assert cells["A", EVENT[3]] == ["", "", "1000.0", ""]
    assert cells["B", EVENT[0]] == [str(ACL_KW - 50), "", "", ""]
    assert cells["TWO", EVENT[0]] == ["450.0", "110.0", "500.0", "10.0"]
    assert "Blank: A: metered load unknown" in done.stderr
    assert "Blank: B: CBL unknown" in done.stderr
    assert "SECRET" not in done.stdout + done.stderr


def test_a_verification_has_the_periods_own_peak_hours(s):
    done = filing(s, "verification", "summer 2021")
    rows = [(row["Resource ID"], row["Hour"], row["Metered kW"]) for row in read_csv(done.stdout)]
    assert rows == [("NEW", hour, "480.0") for hour in NEXT_PEAK_HOURS]
    assert "Left out: NEW_GAP: 1 peak hours of Summer 2021 have no reading" in done.stderr


def test_a_partial_sale_adds_up_and_says_who_is_unsold(s):
    done = filing(s, "partial-sales", "2021-06", status=0)
    rows = read_csv(done.stdout)
    assert "no report is needed: aggregation 007." in done.stderr
    assert "Not known whether it is sold in part: aggregation GAP, NEW, NEW_GAP, TWO." in done.stderr
    assert [(row["Resource ID"], float(row["UCAP Sold kW"])) for row in rows] == [("A", 270), ("B", 30), ("C", 0)]
    assert [bool(row["Why Unsold"]) for row in rows] == [False, False, True]


def test_a_sale_in_full_needs_no_partial_sales_report(s):
    assert read_csv(filing(s, "partial-sales", "2021-07", status=0).stdout) == []


def test_a_peak_demand_is_filed_only_for_a_month_with_every_hour(s):
    done = filing(s, "peak-demand", "Summer 2021")
    rows = [list(row.values())[3:] for row in read_csv(done.stdout) if row["Resource ID"] == "A"]
    assert rows == [["2021-06", "2021-06-05", "1234.0"]]
    assert "days of 2021-07 lack readings" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["enrollment", "2021-10"], "Add --rip with one of RIP, Rival"),
        (["enrollment", "2021-10", "--rip", "rip"], "There is no RIP 'rip'"),
        (["enrollment", "2031-10"], "has no month 2031-10"),
        (["response", "F"], "has no event F. The latest are: E"),
        (["invoice", "2021-10"], "is not a filing"),
    ],
)
def test_a_filing_that_cannot_be_meant_is_refused(s, arguments, said):
    assert said in ucap("filing", *arguments, "--home", s.folder, status=2).stderr


TITLES = ["Remarks", "Site", "Subscribed Load (MW)", "resource name", "kW Peak Load Hour 02", "Load Zone"]


def template(path, tabs=("J", "K")):
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active["A1"] = "Fill in the Resource ID"
    for tab in tabs:
        sheet = book.create_sheet(tab)
        for row in (["Enrollment of resources"], [], TITLES):
            sheet.append(row)
        sheet.merge_cells("A1:F1")
        sheet["A1"].font = Font(bold=True, size=16)
        sheet["C4"].number_format = "0.000"
    book.save(path)
    return path


@pytest.fixture
def aliased(s):
    (s.folder / "ucap.toml").write_text('[aliases.filing]\n"Site" = "Resource ID"\n')
    yield s
    (s.folder / "ucap.toml").unlink()


def test_a_template_is_filled_by_its_headings_and_keeps_its_tabs_and_formats(aliased, tmp_path):
    out = tmp_path / "filled.xlsx"
    said = filing(aliased, "enrollment", "2021-10", "--template", template(tmp_path / "t.xlsx"), "-o", out).stderr
    book = openpyxl.load_workbook(out)
    assert book.sheetnames == ["Read me", "J", "K"]
    assert [list(row.values()) for row in sheet_rows(book["K"], 3)] == [[None, "007", 0.1, None, 1001, "K"]]
    assert [cell.value for cell in book["J"][6]] == [None, "C", 0.1, NAME, 1001, "J"]
    assert (book["J"]["A1"].font.size, book["J"]["C6"].number_format, book["J"]["D6"].data_type) == (16, "0.000", "s")
    assert "Not filled, because we do not know the heading: Remarks." in said
    assert "The template has no column for: Effective Date" in said
    if shutil.which("soffice"):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        as_csv = ["--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true,false,false,2"]
        subprocess.run(["soffice", profile, "--headless", *as_csv, "--outdir", tmp_path, out], check=True)
        assert f",C,0.100,{NAME},1001,J" in (tmp_path / "filled-J.csv").read_text()


def test_a_template_that_lacks_a_zone_or_has_old_rows_is_refused(aliased, tmp_path):
    fill = ["enrollment", "2021-10", "-o", tmp_path / "out.xlsx", "--template"]
    assert "no tab for zone K" in filing(aliased, *fill, template(tmp_path / "t.xlsx", ["J"]), status=2).stderr
    book = openpyxl.load_workbook(template(tmp_path / "t.xlsx"))
    book["K"]["B9"] = 0
    book.save(tmp_path / "t.xlsx")
    assert "tab K, line 9, column Site" in filing(aliased, *fill, tmp_path / "t.xlsx", status=2).stderr
    book = openpyxl.load_workbook(template(tmp_path / "t.xlsx"))
    book["J"].merge_cells("A6:C60")
    book.save(tmp_path / "t.xlsx")
    assert "A6:C60 are merged" in filing(aliased, *fill, tmp_path / "t.xlsx", status=2).stderr
    assert not (tmp_path / "out.xlsx").exists()


def test_a_csv_template_is_not_given_new_york_time_under_another_zones_heading(s, tmp_path):
    (tmp_path / "t.csv").write_text("Responses\nCBL (MWh);Hour (UTC);Resource ID;Mine\n;;;kept\n")
    done = filing(s, "response", "E", "--template", tmp_path / "t.csv")
    assert done.stdout.splitlines()[:3] == ["Responses", "CBL (MWh);Hour (UTC);Resource ID;Mine", "1.0;;A;kept"]
    assert "ours are on New York's clock: Hour (UTC)." in done.stderr


ROWS = {
    "response": {"Resource ID": "Caf\u00e9", "Hour": EVENT[0], "Metered kW": 700, "CBL kW": 900, "Generator kW": None},
    "partial-sales": {"Resource ID": "B", "UCAP Offered kW": 180, "UCAP Sold kW": 30},
}


@pytest.mark.parametrize(
    ("kind", "header", "row", "said"),
    [
        (
            "response",
            "All loads in MW\nResource ID,Metered,CBL (kW)",
            "Caf\u00e9,0.7,900",
            "In MW, as the template says",
        ),
        ("response", "Over 100 MW\nResource ID,Metered,CBL", "Caf\u00e9,700,900", "no column for: Hour"),
        ("response", ",MW,kW\nResource ID,Metered,CBL", "Caf\u00e9,0.7,900", "no column for: Hour"),
        ("response", "Resource ID,Metered,CBL\n,(MW),(kW)", "Caf\u00e9,0.7,900", "no column for: Hour"),
        ("response", "Loads in kVA\nResource ID,Metered", "Caf\u00e9,", "gives kVA as the unit"),
        ("response", "Times are hour ending\nResource ID,Hour", "Caf\u00e9,", "by their end"),
        ("response", "Resource ID,Hour Ending", "Caf\u00e9,", "by their end"),
        ("response", "Times are UTC\nResource ID,Hour", "Caf\u00e9,", "at +00:00"),
        ("response", "1,2,3\nResource ID,Hour Beginning (ET),Generator", f"Caf\u00e9,{EVENT[0]},", "Empty, because"),
        ("response", "Resource ID,CBL,CBL", "Caf\u00e9,900,", "the same heading: CBL."),
        ("partial-sales", "#,Resource ID,UCAP (kW),UCAP Sold", ",B,,30", "the heading: #, UCAP (kW)."),
    ],
)
def test_a_template_is_filled_as_all_its_words_ask_or_not_at_all(tmp_path, kind, header, row, said):
    (tmp_path / "t.csv").write_text(header)
    headings = Headings(FORMS[kind], [*ROWS[kind]], {"filing": {"Hour Ending": "Hour"}})
    content, remarks = filled(tmp_path / "t.csv", headings, [ROWS[kind]])
    assert content.decode().splitlines() == [*header.splitlines(), row]
    assert said in " ".join(remarks)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_a_csv_template_keeps_its_encoding(tmp_path, encoding):
    header = "R\u00e9sum\u00e9\r\nResource ID\tCBL\r\n"
    (tmp_path / "t.csv").write_bytes(header.encode(encoding))
    content, _ = filled(tmp_path / "t.csv", Headings(FORMS["response"], [*ROWS["response"]], {}), [ROWS["response"]])
    assert content == f"{header}Caf\u00e9\t900\r\n".encode(encoding)


def test_a_response_template_gets_the_sites_details_and_times_in_its_own_format(s, tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Zone J"
    sheet.append(["TO Account Number", "Resource Name", "Hour", "Metered kW"])
    sheet["C2"].number_format = "mm/dd/yyyy hh:mm"
    sheet.add_table(Table(displayName="Responses", ref="A1:D2"))
    book.copy_worksheet(sheet).title = "Zone K"
    book.save(tmp_path / "t.xlsx")
    said = filing(s, "response", "E", "--template", tmp_path / "t.xlsx", "-o", tmp_path / "out.xlsx").stderr
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert ("account-C", NAME, datetime(2021, 7, 15, 14), ACL_KW - 250) in list(book["Zone J"].values)
    assert book["Zone J"].tables["Responses"].ref == f"A1:D{1 + 7 * 4}"  # seven sites, four hours
    assert book["Zone K"]["A2"].value is None
    assert "The template has no column for: Event ID, Resource ID, CBL kW, Generator kW, Generator CBL kW." in said


def test_drafts_are_written_for_the_open_windows_only(s):
    with s.results.build.connect() as connection:
        for form in FORMS.values():
            write_changed(s.home, connection, open_drafts(connection, form))
    subjects = {"enrollment_filings/2021-10": ("RIP", "Rival", "Third"), "response_filings/E": ("RIP", "Rival")}
    assert list(s.home.files("workbooks")) == [f"{each}/{rip}.xlsx" for each in subjects for rip in subjects[each]]
    book = openpyxl.load_workbook(s.folder / "workbooks/enrollment_filings/2021-10/RIP.xlsx")
    assert book.sheetnames == ["Zone J", "Zone K", "Notes"]
    notes = [row[:2] for row in book["Notes"].values][1:]
    assert [note for note in notes if note[1] != "Note"] == [(None, "Draft"), ("GAP", "Left out")]
    assert ("007", "Note") in notes  # It has no address.


def test_filings_read_back_to_the_same_figures(s, tmp_path):
    other = Scenario(tmp_path)
    market_facts(other)
    for kind, subject, folder, status in (
        ("enrollment", "2021-05", "enrollments", 3),
        ("response", "E", "responses", 3),
        ("partial-sales", "2021-06", "resource_sales", 0),
    ):
        filing(s, kind, subject, "-o", path := tmp_path / "filed" / folder / "filed.xlsx", status=status)
        os.utime(path, (0, 0))
    ucap(
        "filing",
        "enrollment",
        "2021-05",
        "--rip",
        "Rival",
        "-o",
        path := path.parents[1] / "enrollments/r.csv",
        "--home",
        s.folder,
    )
    os.utime(path, (0, 0))
    shutil.copytree(tmp_path / "filed", tmp_path / "inbox", dirs_exist_ok=True)
    read_back = other.build(AS_OF)
    assert read_back.one("acl", month="2021-05", resource_id="DENIED")["status"] == "denied"
    assert read_back.one("resource_history", month="2021-05", resource_id="VETERAN")["has_history"]
    for query in (
        "select month, resource_id, acl_kw, declared_kw, status from acl",
        "select hour, resource_id, cbl_kw, generator_cbl_kw, reduction_kw from energy_reductions",
    ):
        query += " where resource_id in ('A', 'B', 'C', 'TWO', '007', 'NEW') order by all"
        assert read_back.query(query) == s.results.query(query) != []
    sold = read_back.rows("sold_resources", month="2021-06", aggregation_id="AGG")
    assert {row["resource_id"]: row["reported_kw"] for row in sold} == {"A": 270, "B": 30, "C": 0}


def meter_file(path, hour_list, values):
    path.write_text("interval_start,kw\n" + "".join(f"{h},{kw}\n" for h, kw in zip(hour_list, values, strict=True)))
    return path


def quoted(s, path, *options, status=0):
    return json.loads(ucap("quote", path, "--zone", "J", "--json", "--home", s.folder, *options, status=status).stdout)


def test_a_quote_gives_the_acl_ucap_and_revenue_and_stores_nothing(s, tmp_path):
    before = s.home.files(".")
    options = ["--declared-kw", 400, "--price", 5, "--loss-factor", 0.05, "-o", tmp_path / "q.html"]
    found = quoted(s, meter_file(tmp_path / "<b>.csv", PEAK_HOURS, READINGS_KW), *options)
    assert (found["month"], found["acl_kw"], found["declared_kw"]) == ("2021-10", ACL_KW, 400)
    assert found["ucap_kw"] == pytest.approx(400 * 1.05 * 0.9)
    assert found["year_revenue_usd"] == 378 * 5 * 12
    assert [hour["is_used"] for hour in found["peak_hours"]] == [False] * 20 + [True] * 20
    page = (tmp_path / "q.html").read_text()
    steps = re.findall(r"<td>([\d$.,]+)</td>", page.partition('class="steps"')[2].partition("</table>")[0])
    assert steps == ["400", "1.0500", "0.9000", "1.0000", "378.00", "$60.00", "$22,680"]
    assert found["range"] is None
    assert "<b>" not in page
    assert "--" not in page.partition("</style>")[2]
    assert found["warnings"] == []
    assert s.home.files(".") == before


def test_a_quotes_year_begins_with_its_month_and_has_each_seasons_own_acl(s, tmp_path):
    path = meter_file(tmp_path / "m.csv", PEAK_HOURS + WINTER_PEAK_HOURS, [0, *READINGS_KW[1:], *[500] * 40])
    found = quoted(s, path, "--price", 2)
    assert [found["year"][at]["month"] for at in (0, -1)] == ["2021-10", "2022-09"]
    assert [row["ucap_kw"] for row in found["year"]] == pytest.approx([ACL_KW * 0.9, *[450] * 6, *[ACL_KW * 0.9] * 5])
    assert found["notes"][0].startswith("1 of the peak hours read 0 kW")
    # About 10% and 30% of an ACL of 1,029.5 kW. Both fit under the winter's 500 kW.
    ends = [(end["declared_kw"], end["year_revenue_usd"]) for end in found["range"]]
    assert ends == [(100, pytest.approx(100 * 0.9 * 2 * 12)), (310, pytest.approx(310 * 0.9 * 2 * 12))]


def test_a_home_that_has_never_run_is_quoted_from_a_scratch_build(s, tmp_path, monkeypatch, capsys):
    path, home = meter_file(tmp_path / "m.csv", PEAK_HOURS, READINGS_KW), Scenario(tmp_path / "home")
    home.write()
    assert "inbox/peak_hours/" in ucap("quote", path, "--zone", "J", "--home", home.folder, status=2).stderr
    home.post_peak_hours("J", PEAK_HOURS)
    home.write()
    monkeypatch.setattr(building, "make_build", lambda trial, as_of: s.results.build)
    quote(path, "J", as_json=True, home=str(home.folder))
    assert json.loads(capsys.readouterr().out)["acl_kw"] == ACL_KW
    assert not (home.folder / "store").exists()


def test_a_quote_has_no_ucap_for_a_missing_hour_or_a_declared_value_above_the_acl(s, tmp_path):
    found = quoted(s, meter_file(tmp_path / "m.csv", PEAK_HOURS[:-1], READINGS_KW[:-1]), status=3)
    assert (found["acl_kw"], found["ucap_kw"], found["may_be_provisional"]) == (None, None, False)
    assert found["missing_hours"] == PEAK_HOURS[-1:]
    whole = meter_file(tmp_path / "m.csv", PEAK_HOURS, READINGS_KW)
    assert quoted(s, whole, "--declared-kw", ACL_KW)["ucap_kw"] == pytest.approx(ACL_KW * 0.9)
    assert "above the Net ACL" in quoted(s, whole, "--declared-kw", ACL_KW + 1, status=3)["rejected_because"]


def test_a_new_meter_is_quoted_on_a_provisional_acl(s, tmp_path):
    found = quoted(s, meter_file(tmp_path / "m.csv", NEXT_PEAK_HOURS, [600] * 40), "--declared-kw", 200)
    assert (found["acl_kw"], found["provisional_acl_kw"], found["ucap_kw"]) == (None, 600, 200 * 0.9)


def test_a_sale_is_shared_by_ucap_and_the_odd_cent_goes_to_the_largest_remainder(s):
    lines = s.results.rows("customer_lines", month="2021-07", line="capacity", subject="AGG")
    # 500 kW x $1.00003 = $500.02, and 3:2:1 of that is 250.01, 166.673 and 83.337.
    assert {row["resource_id"]: str(row["amount_usd"]) for row in lines} == {"A": "250.01", "B": "166.67", "C": "83.34"}


def test_the_parts_of_every_line_add_up_to_it_and_are_unknown_if_it_is(s):
    sums = "select month, rip, line, subject, about, sum(amount_usd) as usd from {} group by all order by all"
    lines = s.results.query(sums.format("statement_lines"))
    assert s.results.query(sums.format("customer_lines")) == lines
    assert sum(line["line"] == "deficiency" and bool(line["usd"]) for line in lines) > 0
    assert None in [line["usd"] for line in lines]


def test_a_customer_gets_the_shares_of_the_terms_in_force(s):
    june, july = (s.results.one("customer_statements", month=m, resource_id="C") for m in ("2021-06", "2021-07"))
    assert june["customer_capacity_usd"] == Decimal(300 * 2) / 6 * Decimal("0.5")
    assert july["customer_capacity_usd"] == Decimal("66.67")  # 83.34 x 0.8
    # Four hours of 1000 - 779.5 kW at $100 a MWh, of which it gets 90%.
    assert (july["energy_usd"], july["customer_energy_usd"]) == (Decimal("88.20"), Decimal("79.38"))
    without = s.results.one("customer_statements", month="2021-06", resource_id="A")
    assert (without["capacity_usd"], without["customer_total_usd"], without["is_complete"]) == (300, None, False)


def test_terms_do_not_follow_a_resource_to_another_rip(s):
    june, july = (s.results.one("customer_statements", month=m, resource_id="MOVER") for m in ("2021-06", "2021-07"))
    assert [(row["rip"], row["capacity_share"]) for row in (june, july)] == [("Third", 0.5), ("Rival", None)]


def test_a_statement_is_marked_incomplete_and_names_no_other_customer(s, tmp_path):
    for name in ("c.html", "c.xlsx"):
        ucap("statement", "--resource", "C", "-o", tmp_path / name, "--home", s.folder, status=3)
    page = (tmp_path / "c.html").read_text()
    book = openpyxl.load_workbook(tmp_path / "c.xlsx")
    cells = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    assert all(
        text in page for text in ("Incomplete", "=Mill &lt;b&gt;&amp; Sons", "$79.38", "250%", "Baseline, 14:00")
    )
    assert "INCOMPLETE" in cells
    assert s.results.one("customer_statements", month="2021-10", resource_id="C")["capacity_usd"] > 0
    assert "2021-10" not in page + cells  # sold ahead, and not yet earned
    assert [name for name in ("SECRET", "Rival", "TWO", "GAP", "account-A", "AGG") if name in page + cells] == []


def test_one_command_writes_every_statement(s, tmp_path):
    ucap("statement", "--all", "--rip", "RIP", "-o", tmp_path, "--home", s.folder, status=3)
    names = ["007", "A", "B", "C", "GAP", "NEW", "NEW_GAP", "TWO"]
    assert sorted(tmp_path.glob("*/*")) == [tmp_path / "RIP" / f"{name}.html" for name in names]


def test_the_to_do_list_says_when_later_data_changes_a_filing_until_it_is_written_again(s, tmp_path):
    """Last, because it changes the home."""
    filing(s, "response", "E", "-o", saved := tmp_path / "E.csv")
    record = json.loads(max(s.folder.glob("store/filings/*")).read_text())
    assert s.home.read(f"store/outputs/{record['file_sha256'][:2]}/{record['file_sha256']}") == saved.read_bytes()
    assert record["ledger_sha256"] == s.results.build.recipe.ledger_sha256
    filing(s, "enrollment", "2021-10", "-o", tmp_path / "october.csv")
    s.enroll("B", "2021-10", "dris.csv", aggregation_id="AGG", subscribed_load_kw=200, nyiso_status="accepted")
    s.meter("A", EVENT[3:], 700, file="late.csv")
    s.add("meter", "bad.csv", resource_id="C", interval_start=EVENT[0], kw="12O")
    s.add("meter", "bad.csv", resource_id="C", interval_start=BEFORE[0], kw=1000)
    build = run(s, "2021-09-02 12:00").build
    changes = [item for item in Results(build).rows("todo", code="filing_changed") if item["section"] == "action"]
    assert [item["command"] for item in changes] == ["ucap filing response E --rip RIP --output FILE"]
    assert changes[0]["what"].endswith("A, C.")
    said = filing(s, "response", "E", "-o", saved).stderr
    assert "Blank: C: metered load unknown. inbox/meter/bad.csv, line 2" in said
    assert Results(build).rows("todo", code="filing_changed", section="action") == []
