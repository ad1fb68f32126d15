"""One home with two versions of a month, and names that would like to be markup or formulas."""

import json
import shutil
import zipfile
from dataclasses import replace
from types import SimpleNamespace

import dagster as dg
import openpyxl
import pytest
from playwright.sync_api import expect
from support.arithmetic import check_arithmetic
from support.browser import needs_chromium, opened
from support.command import exported, read_csv, ucap
from support.scenario import hours
from support.short_run import run_through
from support.small_home import AS_OF, PEAK_HOURS, READINGS_KW, small_home

from dagster_project.audit import recompute
from dagster_project.audit.bundle import opened_bundle, write_bundle
from dagster_project.audit.integrity import alterations
from dagster_project.audit.reconcile import reconcile
from dagster_project.defs.assets import report as service
from dagster_project.operations import report_renewal
from dagster_project.publishing.month_tables import find_version
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.locking import locked
from dagster_project.store.objects import object_name
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import connect

MARKUP, FORMULA = "<script>document.title='x'</script>", "=1+1"


def publish(s, as_of):
    run_through(s.home, s.build(as_of).build)


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s = small_home(tmp_path_factory.mktemp("audit"))
    for name in (MARKUP, FORMULA):
        s.enroll(name, "2021-05", aggregation_id="GOOD", resource_name=name)
        s.meter(name, PEAK_HOURS, READINGS_KW)
    # Each declares 1000 kW. Apart they perform at 1 (1.5, capped) and 0.5; together at 1.
    s.event("test", "2020-08-27 14:00", "2020-08-27 15:00", "test_1", "K")
    for name, reduction_kw in [("keen", 1500), ("slack", 500)]:
        for month in ("2020-05", "2021-05"):
            s.enroll(name, month, rip="OTHER", zone="K", acl_kw=2000, subscribed_load_kw=1000)
        s.add("strike_prices", aggregation_id=name, month="2020-05", price=300)
        s.meter(name, hours("2020-08-13 00:00", 14 * 24), 2000)
        s.meter(name, ["2020-08-27 14:00"], 2000 - reduction_kw)
    s.meter("stranger", PEAK_HOURS[:1], 5, file="stranger.csv")
    # A resource whose peak-hour loads are columns of its enrollment.
    s.enroll(
        "wide",
        "2021-05",
        "wide.csv",
        subscribed_load_kw=0,
        aggregation_id="GOOD",
        **dict(zip(PEAK_HOURS, READINGS_KW, strict=True)),
    )
    s.add("lbmp", hour="2020-08-27 14:00", zone="K", price=40)
    s.add("auction_prices", month="2021-05", locality="LI", auction="spot", price_usd_per_kw_month=6)
    s.add("auction_prices", month="2020-06", locality="LI", auction="spot", price_usd_per_kw_month=6)
    publish(s, AS_OF)
    s.files["enrollments/rows.csv"][0]["subscribed_load_kw"] = 800  # GOOD, corrected from 500
    s.enroll("late", "2021-06", aggregation_id="GOOD", acl_kw=500, subscribed_load_kw=50)
    s.add("loss_factors", transmission_owner="TO", voltage_level="none", effective_from="2021-06-01", loss_factor=0.1)
    publish(s, "2021-05-11 09:00")
    s.at_home = ("--home", s.folder)
    return s


def test_explain_goes_from_an_old_version_to_the_file_and_line(s):
    arguments = ("explain", "--resource", "GOOD", "--month", "2021-06", *s.at_home)
    printed = ucap(*arguments, "--version", 1).stdout
    assert "UCAP of GOOD: 450 kW = 500 x (1 + 0) x 0.9 x 1  [ICAP Manual 4.12.2.1]" in printed
    assert check_arithmetic(printed.splitlines()) == 3  # UCAP, Net ACL and ACL
    assert "meter/rows.csv, line 41 (sha256 " in next(
        line for line in printed.splitlines() if "| " + PEAK_HOURS[39] in line
    )
    assert json.loads(ucap(*arguments, "--json").stdout)["steps"][0]["value"] == pytest.approx(800 * 1.1 * 0.9)
    assert "It was held" in ucap("explain", "--aggregation", "HELD", *s.at_home, status=2).stderr
    payment = ucap("explain", "--resource", "keen", "--event", "test", *s.at_home).stdout
    assert payment.startswith("Payment to keen for test, as SCR: 60.00 $")  # 1.5 MWh at $40
    assert "day before the event" in payment


def test_loads_on_an_enrollment_make_its_acl_and_a_strangers_readings_are_kept_with_a_finding(s):
    assert {row["acl_kw"] for row in exported(s.folder, "acl") if row["resource_id"] == "wide"} == {"1295.0"}
    [found] = [row for row in exported(s.folder, "findings") if row["code"] == "unknown_resource"]
    assert (found["subject"], found["detail"]) == ("stranger", "1 hours, in meter/stranger.csv")
    assert "stranger" in {row["resource_id"] for row in exported(s.folder, "stg_meter")}


def test_diff_names_the_causes_and_they_add_up(s):
    done = ucap("diff", "2021-06/v1", "2021-06/v2", *s.at_home)
    changes = {row["cause"]: row for row in read_csv(done.stdout) if row["aggregation_id"] == "GOOD"}
    # 700 kW declared becomes 1050, with losses of 10%: 630 kW of UCAP becomes 1039.5, and 0.6 MW becomes 1.0.
    assert {cause: float(row["change_mw"]) for cause, row in changes.items()} == pytest.approx(
        {
            "membership": 0.05 * 1.1 * 0.9,
            "declared value": 0.3 * 0.9,
            "loss factor": 1 * 0.1 * 0.9,
            "rounding": 0.03 - 0.0395,
        }
    )
    assert (changes["membership"]["resources"], changes["declared value"]["resources"]) == ("late joined", "GOOD")
    assert "enrollments/rows.csv, loss_factors/rows.csv" in done.stderr
    assert "moving pending" in ucap("diff", "2021-05", "2021-06/v1", *s.at_home).stdout


def test_the_old_version_verifies_from_a_bundle_after_the_correction(s, tmp_path):
    bundle = tmp_path / "june.zip"
    ucap("verify", "--month", "2021-06", "--version", 1, "--hashes-only", "--bundle", bundle, *s.at_home)
    assert not [
        name for name in zipfile.ZipFile(bundle).namelist() if name.startswith(("inbox", "published/2021-06/v2"))
    ]
    assert "published/2021-06/v1 follows from its archived files" in ucap("verify", bundle, cwd=tmp_path).stdout


def test_a_bundle_carries_aliases_and_profiles_and_a_change_to_them_is_named(s, tmp_path):
    home, version = Home(s.home.url), find_version(s.home, "2021-06", 2)
    profile = {"kind": "meter", "columns": {'Usage "kW" \u00e9': "kw"}, "skip": [1, 0.5, True, {"a": "b"}]}
    home.settings = replace(home.settings, aliases={"meter": {"Site": "resource_id"}}, profiles={"my.utility": profile})
    write_bundle(home, version, tmp_path / "june.zip")
    with opened_bundle(tmp_path / "june.zip") as (opened, *_):
        assert (opened.settings.aliases, opened.settings.profiles) == (home.settings.aliases, home.settings.profiles)
    assert "aliases or profiles" in recompute._what_changed(home, version)


def test_changed_code_is_told_from_altered_data(s, tmp_path, monkeypatch):
    other = Build(shutil.copytree(require_build(s.home).folder, tmp_path / "other"))
    version = find_version(s.home, "2021-06", 2)
    assert recompute.disagreement(s.home, version, other) is None
    with connect(other.warehouse) as connection:
        connection.execute("update aggregation_ucap set offer_mw = 9 where aggregation_id = 'GOOD'")
    assert "although data and code are unchanged" in recompute.disagreement(s.home, version, other)
    monkeypatch.setattr(recompute, "code_sha256", lambda: "newer")
    assert "the data is intact, but the code has changed" in recompute.disagreement(s.home, version, other)


@pytest.fixture
def copy(s, tmp_path):
    for folder in ("store", "published"):
        shutil.copytree(s.folder / folder, tmp_path / folder)
    return tmp_path


def test_one_changed_byte_anywhere_is_named(s, copy):
    assert alterations(Home(copy)) == []
    paths = [path for path in copy.rglob("*") if path.is_file() and path.name != "format.json"]
    paths = [path for path in paths if path.stat().st_size]  # without the empty marks
    assert len(paths) > 50
    for path in paths:
        content, name = path.read_bytes(), path.relative_to(copy).as_posix()
        at = content.index(b'"20') + 2 if name.startswith(("store/ledger", "store/publications")) else len(content) // 2
        path.write_bytes(content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :])
        problems = " ".join(alterations(Home(copy)))
        # The last manifest in the store is known to be wrong by its published copy.
        assert name in problems or (name.startswith("store/publications") and "published/" in problems), name
        path.write_bytes(content)
    archived = copy / object_name("files", Ledger(s.home).latest["meter/rows.csv"].entry.sha256)
    archived.write_bytes(archived.read_bytes().replace(b"1390", b"1391", 1))
    assert (
        "the archived copy of inbox/meter/rows.csv, has been altered" in ucap("verify", "--home", copy, status=1).stdout
    )


@pytest.mark.parametrize(
    ("removed", "named"),
    [
        (["published/2021-06/v1"], "published/2021-06/v1 has been removed"),
        (["published/2021-06/v1", "store/publications/00000002.json"], "00000002.json is missing"),
        (["store/publications/00000003.json"], "00000003.json is missing"),
    ],
)
def test_a_removed_version_is_named(copy, removed, named):
    for path in (copy / name for name in removed):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    assert named in " ".join(alterations(Home(copy)))


def test_reconcile_finds_where_the_figures_first_part(s, tmp_path):
    (tmp_path / "nyiso.csv").write_text(
        "resource_id,aggregation_id,month,event_id,acl_kw,loss_factor,ucap_kw,energy_usd\n"
        "GOOD,,2021-06,,1295.5,0.05,756,\n"  # 800 x 1.05 x 0.9, where we have 800 x 1.1 x 0.9
        ",GOOD,2021-06,,,,1003.5,\n"
        "moving,,2021-06,,900.6,,180,\n"
        "keen,,,test,,,,60.01\n"
    )
    done = ucap("reconcile", tmp_path / "nyiso.csv", *s.at_home, status=3)
    found = {(row["about"], row["figure"]): row["parts_at"] for row in read_csv(done.stdout)}
    assert found == {
        ("resource GOOD", "loss_factor"): "loss_factor of resource GOOD, 2021-06",
        ("resource GOOD", "ucap_kw"): "loss_factor of resource GOOD, 2021-06",
        ("aggregation GOOD", "ucap_kw"): "loss_factor of resource GOOD, 2021-06",
        ("resource moving", "acl_kw"): "acl_kw of resource moving, 2021-06",
        ("resource moving", "ucap_kw"): "status: pending. account_number changed from old to new",
        ("resource slack", "energy_usd"): "not in NYISO's file",
    }
    assert "6 of 8 figures differ" in done.stderr


def test_reconcile_has_no_capacity_payment_while_one_sale_has_no_price(s, tmp_path):
    build = Build(shutil.copytree(require_build(s.home).folder, tmp_path / "build"))
    (tmp_path / "nyiso.csv").write_text("aggregation_id,month,capacity_usd\nGOOD,2021-06,500\nkeen,2021-06,1100\n")
    with connect(build.warehouse) as connection:
        connection.execute(
            "insert into capacity_payments (month, aggregation_id, capacity_usd) values "
            "('2021-06', 'GOOD', 500), ('2021-06', 'GOOD', null), ('2021-06', 'keen', 500), ('2021-06', 'keen', 600)"
        )
        compared, found, _ = reconcile(connection, tmp_path / "nyiso.csv")
    # keen's 500 + 600 agrees. GOOD's 500 + unknown is not 500. HELD and slack count as sold, and the file lacks them.
    assert compared == 4
    assert [(row["about"], row["ours"]) for row in found] == [
        (f"aggregation {name}", None) for name in ("GOOD", "HELD", "slack")
    ]


def test_regroup_nets_a_keen_site_against_a_slack_one(s, tmp_path):
    done = ucap("regroup", *s.at_home, cwd=tmp_path)
    # Apart: 990 and 495 kW offer 0.9 + 0.4 MW. Together: 1980 kW offers 1.9.
    assert "OTHER gains 0.6 MW in zone K; $3,600.00 a month. Moves: 1" in done.stdout
    [move] = read_csv(ucap("check", tmp_path / "aggregation_moves_2021-06.csv", "--kind", "aggregation_moves").stdout)
    assert {move["resource_id"], move["aggregation_id"]} == {"keen", "slack"}
    assert "still open only for" in ucap("regroup", "--month", "2021-05", *s.at_home, status=2).stderr


@pytest.fixture(scope="module")
def report(s):
    ucap("report", *s.at_home)
    return s.folder / "report"


def test_names_stay_text_in_the_workbook_and_in_csv(s, report):
    cells = [row[1] for row in openpyxl.load_workbook(report / "working.xlsx")["Resources"].iter_rows()]
    assert {(cell.value, cell.data_type) for cell in cells} >= {(MARKUP, "s"), (FORMULA, "s")}
    assert {row["resource_id"] for row in exported(s.folder, "acl")} >= {MARKUP, f"'{FORMULA}"}


def test_the_workbook_has_formulas_with_our_figures_stored_and_its_check_claims_nothing(report):
    formulas, stored = (openpyxl.load_workbook(report / "working.xlsx", data_only=only) for only in (False, True))
    header, *rows = stored["Offers"].values
    [offer] = [dict(zip(header, row, strict=True)) for row in rows if row[1] == "GOOD"]
    assert offer["icap_kw"] * offer["accreditation_factor"] * offer["factor"] == pytest.approx(1039.5)
    assert (offer["ucap_kw"], offer["ucap_kw_by_formula"]) == (1039.5, 1039.5)
    assert formulas["Offers"].cell(2, header.index("ucap_kw_by_formula") + 1).value.startswith("=SUM('Resources'!")
    assert {row[-1] for row in stored["Check"].iter_rows(min_row=2, values_only=True)} == {"Recalculate to see"}


def test_a_scorecard_has_the_factors_that_next_year_got(s):
    scores = {row["resource_id"]: row for row in exported(s.folder, "event_scorecards")}
    figures = ("delivered_rank", "capacity_reduction_kw", "factor_change", "factor_period")
    assert [scores["slack"][name] for name in figures] == ["2", "500.0", "-0.5", "Summer 2021"]
    foreseen = {row["aggregation_id"]: row["factor_with"] for row in exported(s.folder, "aggregation_scorecards")}
    assert foreseen == {"keen": "1.0", "slack": "0.5"}


def test_the_service_renews_a_stale_report_once_and_a_failure_is_an_alert(s, report, monkeypatch):
    monkeypatch.setenv("UCAP_HOME", str(s.folder))
    started, context = [], dg.build_sensor_context()
    monkeypatch.setattr(service, "subprocess", SimpleNamespace(Popen=lambda c, **_: started.append(c), DEVNULL=None))
    assert service.report_sensor(context).skip_message == "The report is current"
    (report / "data/made_from.txt").write_text("an earlier run")
    with locked(s.home):
        service.report_sensor(context)
    assert started == []
    for _ in range(2):
        service.report_sensor(context)
    assert [command[-1] for command in started] == [s.home.url]
    monkeypatch.setattr(report_renewal, "write_report", lambda *_: 1 / 0)
    report_renewal.renew(s.home.url)
    [note] = s.home.work_dir.glob("failed_runs/*")
    assert "The report could not be written" in note.read_text()
    note.unlink()


def test_a_report_for_one_rip_has_nothing_of_the_other(s, tmp_path):
    ucap("report", "--rip", "OTHER", "--output", tmp_path / "out", *s.at_home)
    with zipfile.ZipFile(tmp_path / "out/working.xlsx") as workbook:
        text = "".join(workbook.read(name).decode() for name in workbook.namelist())
    text += "".join(path.read_text() for path in tmp_path.glob("out/data/*.js") if path.name != "lineage.js")
    assert "slack" in text
    assert [name for name in ("GOOD", "HELD", "moving", FORMULA, '"RIP"') if name in text] == []


@needs_chromium
def test_two_clicks_lead_from_an_offer_to_a_meter_reading_and_every_page_opens(report):
    with opened(report / "index.html") as page:
        page.get_by_role("link", name="Offers", exact=True).click()
        expect(page.get_by_role("row").filter(has_text="moving pending")).to_contain_text("membership")
        page.get_by_role("link", name="GOOD", exact=True).first.click()
        page.get_by_role("link", name=MARKUP).click()
        expect(page.locator("h1")).to_have_text(f"{MARKUP}, 2021-06")
        reading = page.get_by_role("row").filter(has_text=PEAK_HOURS[39])
        expect(reading).to_contain_text("1,390.0")
        expect(reading).to_contain_text("meter/rows.csv, line 120 (sha256")  # after the header and 40 + 39 other rows
        expect(page.locator("main")).to_contain_text("MST 5.12.11.1.1")
        assert page.locator("main script").count() == 0
        assert page.locator("svg rect.main").count() == 20 + 1  # and one in the legend
        seen, waiting = set(), ["#/"]
        while waiting:
            address = waiting.pop()
            page.evaluate("address => { location.hash = address }", address)
            page.locator(f'main[data-page="{address}"]').wait_for()
            assert page.locator("h1").inner_text() != "Not in this report", address
            for found in page.evaluate(
                "[...document.querySelectorAll('a[href^=\"#\"]')].map(a => a.getAttribute('href'))"
            ):
                kind = found.split("/")[1]
                if found not in seen and sum(other.split("/")[1] == kind for other in seen) < 4:
                    seen.add(found)
                    waiting.append(found)
        page.evaluate("location.hash = '#/lineage'")
        page.locator("svg a", has_text="Meter readings").first.click()
        expect(page.locator("main")).to_contain_text("meter/stranger.csv")
        page.evaluate("location.hash = '#/table/inputs.zone_load'")
        expect(page.locator(".formula")).to_contain_text("→ peak_hour")
        page.evaluate("location.hash = '#/table/resource_ucap'")
        expect(page.get_by_role("row").filter(has_text="ICAP times the accreditation")).to_contain_text(
            "loss_factors: loss_factor"
        )
    assert len({address.split("/")[1] for address in seen}) >= 16
