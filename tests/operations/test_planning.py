"""Positions, the forecast and the rollover, from one home in March 2022."""

import shutil
from decimal import Decimal

import openpyxl
import pytest
from support.browser import needs_chromium, opened
from support.command import ucap
from support.scenario import Results, Scenario, forty_hours, hours
from support.short_run import run_through

AS_OF, SUMMER = "2022-03-10 09:00", "Summer 2022"
PEAK_HOURS, EVENT_HOURS = forty_hours("2021-07-06"), hours("2021-08-26 14:00", 4)
# In the summer steady has its own 800 / 1,000, and the new sites the RIP's (800 + 400) / 2,000. Accreditation is 0.9.
STEADY_KW, NEW_KW, TYPED_KW = 1000 * 1.05 * 0.9 * 0.8, 500 * 0.9 * 0.6, 300 * 0.9 * 0.6


def last_summer(s):
    s.post_peak_hours("J", PEAK_HOURS)
    s.event("heat", "2021-08-26 14:00", "2021-08-26 18:00")
    for site, rip, load_kw in (
        ("steady", "RIP", 1200),
        ("left", "RIP", 1600),
        ("big", "OTHER", 900),
        ("small", "OTHER", 1500),
    ):
        fields = {"rip": rip, "aggregation_id": "A" if rip == "RIP" else "O", "subscribed_load_kw": 1000}
        losses = {"voltage_level": "low"} if site == "steady" else {}
        s.enroll(site, "2021-05", acl_kw=2000, **fields, **losses)
        s.meter(site, EVENT_HOURS, load_kw)
        if rip == "OTHER":
            s.enroll(site, "2022-05", acl_kw=1800, **fields)


def this_winter(s):
    own = {"aggregation_id": "A", "subscribed_load_kw": 1000}
    s.enroll("steady", "2021-11", acl_kw=2000, voltage_level="low", nyiso_status="accepted", shutdown_kw=100, **own)
    s.enroll("shrunk", "2021-11", acl_kw=2000, incremental_kw=800, **own)
    s.enroll("full", "2021-11", acl_kw=2000, subscribed_load_kw=700, spot_only="true", aggregation_id="F")
    s.enroll("free", "2021-11", acl_kw=2000, subscribed_load_kw=700, aggregation_id="F")
    for site, kw in (("steady", 1500), ("shrunk", 999), ("full", 700), ("free", 900)):
        s.meter(site, PEAK_HOURS, kw)
    new = {"provisional_acl_kw": 900, "meter_installed_on": "2021-10-20", "subscribed_load_kw": 500}
    s.enroll("new", "2021-11", aggregation_id="A", **new)
    s.enroll("00123", "2021-11", acl_kw=400, subscribed_load_kw=300, resource_name="=1+1", zip_code="01234")
    s.enroll("volunteer", "2021-11", program="EDRP", aggregation_id=None)
    s.enroll("gone", "2021-11", acl_kw=400)
    s.enroll("gone", "2022-02", status="separated")


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("home"))
    s.add("loss_factors", transmission_owner="TO", voltage_level="low", effective_from="2010-05-01", loss_factor=0.05)
    s.post_program_factor("Summer 2021", "Winter 2021-2022")
    last_summer(s)
    this_winter(s)
    for site, share in (("steady", 0.75), ("shrunk", 0.75), ("00123", 0.5), ("full", 1), ("free", 0)):
        s.add("customer_terms", resource_id=site, effective_month="2021-05", capacity_share=share, energy_share=0)
    s.add("customer_terms", resource_id="new", effective_month="2021-11", fixed_usd_per_kw_month=2, energy_share=0)
    for month, price in (("2019-06", 20), ("2020-06", 4), ("2021-06", 10), ("2021-04", 3), ("2021-07", 5)):
        s.add("auction_prices", month=month, locality="NYC", auction="spot", price_usd_per_kw_month=price)
    s.add("price_forecasts", month="2022-07", locality="NYC", price_usd_per_kw_month=7)
    s.add("sales", month="2021-11", aggregation_id="F", auction="strip", mw=0.6, price=5)
    s.add("sales", month="2022-04", aggregation_id="00123", auction="monthly", mw=0.3, price=2)
    built = s.build(AS_OF)
    built.connection.close()
    run_through(s.home, built.build)
    s.results = Results(built.build)
    return s


@pytest.fixture(scope="module")
def workbook(s, tmp_path_factory):
    folder = tmp_path_factory.mktemp("desk")
    ucap("rollover", SUMMER, "--rip", "RIP", "--home", s.folder, cwd=folder)
    [path] = folder.iterdir()
    return path


def forecast(s, month, price_case="usual", rip="RIP"):
    return s.results.one("forecast", month=month, rip=rip, price_case=price_case)


def test_what_is_sold_and_left_to_sell(s):
    names = ("offer_mw", "sold_mw", "strip_mw", "monthly_mw", "unsold_mw", "oversold_mw")
    found = {
        row["aggregation_id"]: [row[name] for name in names] for row in s.results.rows("positions", month="2022-04")
    }
    assert found["F"] == [1.2, 0.6, 0.6, 0, 0.6, 0]  # 1,400 kW x 0.9 is offered as 1.2 MW
    assert found["00123"] == [0.2, 0.3, 0, 0.3, 0, 0.1]


def test_a_zone_shows_its_best_hour_or_else_last_years_on_todays_acls(s):
    def shown(month, rip):
        row = s.results.one("zone_positions", month=month, rip=rip)
        return row["shown_mw"], row["shown_without_largest_mw"], row["largest_resource_id"], row["shown_in"]

    assert shown("2021-09", "OTHER") == (pytest.approx(1.6 * 0.9), pytest.approx(0.5 * 0.9), "big", "this period")
    # On ACLs of 1,800 kW the same loads are cuts of 900 and 300 kW. The factor is 1,600 / 2,000.
    restated = pytest.approx(1.2 * 0.9 * 0.8), pytest.approx(0.3 * 0.9 * 0.8), "big", "prior like period"
    assert shown("2022-06", "OTHER") == restated
    assert shown("2022-03", "RIP") == (None, None, None, None)


def test_months_beyond_the_enrollments_take_todays_sites_at_three_prices(s):
    months = sorted({row["month"] for row in s.results.rows("forecast", rip="RIP")})
    assert (len(months), months[0], months[-1]) == (12, "2022-03", "2023-02")
    # A has steady and new, 1,026 kW, and shrunk would be rejected. F has 1,400 kW x 0.9 x 0.6, and 00123 has 162 kW.
    offered_kw = 1000 + 700 + 100
    for price_case, price in (("low", 4), ("usual", 10), ("high", 20)):
        row = forecast(s, "2022-06", price_case)
        of_a = 1000 * (STEADY_KW * 0.75 * price + NEW_KW * 2) / (STEADY_KW + NEW_KW)
        assert (row["sold_usd"], row["unsold_usd"], row["is_carried"]) == (0, offered_kw * price, True)
        assert float(row["customers_usd"]) == pytest.approx(of_a + (700 + 100) * price * 0.5, abs=0.005)
        assert row["net_usd"] == row["unsold_usd"] - row["customers_usd"]


def test_a_users_price_stands_in_and_a_month_with_none_is_unknown(s):
    assert [forecast(s, "2022-07", case)["unsold_usd"] / 1800 for case in ("low", "usual", "high")] == [5, 7, 7]
    august = forecast(s, "2022-08")
    assert (august["unsold_usd"], august["net_usd"]) == (None, None)
    assert "inbox/price_forecasts/" in august["unknown_because"]


def test_a_site_without_terms_leaves_only_the_customers_part_unknown(s):
    row = forecast(s, "2022-06", rip="OTHER")
    assert (row["unsold_usd"], row["customers_usd"], row["is_carried"]) == (1400 * 10, None, False)


def test_a_spot_only_site_shares_only_in_what_is_left_for_the_spot(s):
    # A has 945 + 900 + 450 kW, offered as 2.2 MW at $3. F's strip is all free's, and the rest is all full's.
    of_a = 2200 * (1845 * 0.75 * 3 + 450 * 2) / 2295
    row = forecast(s, "2022-04")
    assert (row["sold_usd"], row["unsold_usd"]) == (Decimal(600 * 5 + 300 * 2), Decimal((2200 + 600) * 3))
    assert float(row["customers_usd"]) == pytest.approx(of_a + 600 * 3 + 300 * 2 * 0.5, abs=0.005)


def test_next_winter_has_the_factors_of_the_calls_so_far(s):
    found = s.results.one("carried_ucap", month="2022-12", resource_id="steady")
    assert (found["factor"], found["is_acl_assumed"]) == (0.8, True)  # last summer's call counts for next winter too
    other = s.results.one("forecast_offers", month="2022-12", aggregation_id="F")
    assert other["offer_mw"] == 1.2


def test_the_workbook_marks_what_would_be_rejected_and_leaves_one_periods_values_behind(s, workbook):
    header, *lines = openpyxl.load_workbook(workbook, data_only=True).active.values
    sites = {line[0]: dict(zip(header, line, strict=True)) for line in lines}
    assert sites.keys() == {"steady", "shrunk", "full", "free", "new", "00123", "volunteer"}
    marked = {site: row["info_problem"] for site, row in sites.items() if row["info_problem"]}
    assert marked == {"shrunk": "REJECTED: The declared value of 1000 kW is above the Net ACL of 999 kW"}
    steady = sites["steady"]
    assert (steady["info_new_acl_kw"], steady["acl_kw"], steady["shutdown_kw"]) == (1500, None, None)
    assert "300 kW" in steady["info_past_calls"]  # 1,500 - 1,200
    assert steady["info_advised_kw"] <= 1000
    assert "nyiso_status" not in header
    assert (sites["shrunk"]["incremental_kw"], sites["new"]["provisional_acl_kw"]) == (None, 900)
    assert [sites["00123"][name] for name in ("resource_name", "zip_code", "acl_kw")] == ["=1+1", "01234", 400]
    again = ucap("rollover", SUMMER, "--rip", "RIP", "--home", s.folder, cwd=workbook.parent, status=2)
    assert "may have your edits" in again.stderr


def test_a_period_that_cannot_be_rolled_over_says_which_can(s, tmp_path):
    assert SUMMER in ucap("rollover", "Summer 2030", "--home", s.folder, cwd=tmp_path, status=2).stderr


@needs_chromium
def test_the_report_has_a_page_of_positions(s, tmp_path):
    ucap("report", "--rip", "RIP", "--output", tmp_path / "report", "--home", s.folder)
    with opened(tmp_path / "report/index.html") as page:
        page.get_by_role("link", name="Positions").click()
        page.wait_for_selector("main[data-page='#/positions']")
        text = page.inner_text("main")
        assert page.locator("main svg rect.main").count() > 1
    assert "Sold and left to sell in 2022-04" in text
    assert "$18,000" in text
    assert "OTHER" not in text


def test_the_workbook_loads_with_no_edit_and_its_offers_are_the_forecasts(s, workbook, tmp_path):
    after = Scenario(tmp_path)
    after.write()
    shutil.copytree(s.folder / "inbox", tmp_path / "inbox", dirs_exist_ok=True)
    shutil.copy2(workbook, tmp_path / "inbox/enrollments")
    results = after.build(AS_OF)
    assert results.one("inputs.files", name=f"enrollments/{workbook.name}")["notes"] == []
    in_summer = "where month between '2022-05' and '2022-10' and rip = 'RIP' order by all"
    offers, ucap_kw = "select month, aggregation_id, offer_mw from", "select month, resource_id, ucap_kw from"
    expected = s.results.query(f"{offers} forecast_offers {in_summer}")
    assert len(expected) == 6 * 3
    assert results.query(f"{offers} aggregation_ucap {in_summer}") == expected
    assert results.query(f"{ucap_kw} resource_ucap {in_summer}") == s.results.query(
        f"{ucap_kw} carried_ucap {in_summer}"
    )
    assert results.one("resource_ucap", month="2022-05", resource_id="00123")["ucap_kw"] == pytest.approx(TYPED_KW)
    assert results.one("acl", month="2022-05", resource_id="shrunk")["status"] == "rejected"
