"""The morning after a call, in a home that also has last year's call and the offers that came of it."""

import os
import random

import pytest
from playwright.sync_api import expect
from support.browser import needs_chromium, opened
from support.scenario import Scenario, hours
from support.short_run import run_through

from dagster_project.audit.report.site import write_report
from dagster_project.warehouse.pointers import require_build

SEEDED = random.Random(int(os.environ.get("UCAP_TEST_SEED", "1")))
# Each declares 1,000 kW, and these are its kW in each hour of last year's call.
LAST_YEAR = {f"alone{n}": [SEEDED.randrange(1300) for _ in range(4)] for n in range(6)} | {
    "covered": [600] * 4,
    "coverer": [1400] * 4,
    "short": [200] * 4,
    "shorter": [0] * 4,
    "helper": [1900] * 4,
}
POOLS = {"covered": "EVEN", "coverer": "EVEN", "short": "SHORT", "shorter": "SHORT", "helper": "SHORT"}
# More misses than a page shows, and the worst is last by its ID.
YESTERDAY = {f"site{n}": 1000 - 30 * n for n in range(26)} | {"awaited": None}


def respond(s, event_id, site, start, reductions_kw):
    for hour, kw in zip(hours(start, len(reductions_kw)), reductions_kw, strict=True):
        s.add("responses", event_id=event_id, resource_id=site, hour=hour, metered_kw=2000 - kw)


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("scorecard"))
    size = {"acl_kw": 2000, "subscribed_load_kw": 1000}
    s.add("loss_factors", transmission_owner="TO", voltage_level="low", effective_from="2010-05-01", loss_factor=0.05)
    s.add("parameters", name="accreditation_factor", locality="NYC", value=0.8, effective_from="2022-05-01")
    s.event("before", "2021-02-18 14:00", "2021-02-18 15:00", "test_1")
    s.event("last", "2021-07-15 14:00", "2021-07-15 18:00")
    s.event("after", "2022-01-20 14:00", "2022-01-20 17:00")
    for site, reductions_kw in LAST_YEAR.items():
        for month in ("2020-11", "2021-05", "2021-11", "2022-05", "2022-11"):
            s.enroll(site, month, aggregation_id=POOLS.get(site, site), voltage_level="low", **size)
        respond(s, "before", site, "2021-02-18 14:00", [1000])
        respond(s, "last", site, "2021-07-15 14:00", reductions_kw)
        respond(s, "after", site, "2022-01-20 14:00", [1000] * 3)
    s.event("now", "2022-07-20 14:00", "2022-07-20 18:00", zones="K")
    s.event("mixed", "2022-07-19 14:00", "2022-07-19 18:00", zones="A G")
    for site, kw in YESTERDAY.items():
        s.enroll(site, "2022-05", zone="K", aggregation_id="ISLAND", resource_name=f"Made-up {site}", **size)
        if kw is not None:
            respond(s, "now", site, "2022-07-20 14:00", [kw] * 4)
    for site, zone, kw in (("priced", "A", 900), ("unpriced", "G", 0)):
        s.enroll(site, "2022-05", zone=zone, **size)
        respond(s, "mixed", site, "2022-07-19 14:00", [kw] * 4)
    prices = {(f"2021-{month:02}", place): month for month in range(1, 13) for place in ("NYC", "LI", "ROS")}
    for (month, place), price in (prices | {("2020-06", "NYC"): 20, ("2022-06", "NYC"): 9}).items():
        s.add("auction_prices", month=month, locality=place, auction="spot", price_usd_per_kw_month=price)
    s.add("auction_prices", month="2022-08", locality="NYC", auction="monthly", price_usd_per_kw_month=99)
    s.results = s.build("2022-07-21 09:00")
    return s


@pytest.fixture(scope="module")
def index(s):
    s.results.connection.close()
    run_through(s.home, s.results.build)
    s.results.connection = s.results.build.connect()
    write_report(s.home, require_build(s.home), s.folder / "report")
    return s.folder / "report/index.html"


@pytest.mark.parametrize(
    ("month", "locality", "expected"),
    [
        ("2020-06", "NYC", (20, 20, 20, True, "2020-06")),
        ("2023-06", "NYC", (9, 6, 20, False, "2022-06")),
        ("2022-08", "NYC", (8, 8, 8, False, "2021-08")),  # A monthly auction's price is no spot price.
        ("2024-07", "LI", (7, 7, 7, False, "2021-07")),  # 24 months on
        ("2023-06", "GHI", (None, None, None, False, None)),
    ],
)
def test_a_month_has_its_own_spot_price_or_the_latest_years(s, month, locality, expected):
    assert tuple(s.results.one("month_prices", month=month, locality=locality).values())[2:] == expected


def test_the_cost_of_a_miss_is_what_the_next_twelve_months_offers_lacked(s):
    """Every other call was met in full, so all that those offers lack is from this one."""
    lacked = s.results.query("""
        select aggregation_id, count(distinct month) as months,
            sum((icap_kw * accreditation_factor - ucap_kw) * usual_usd_per_kw_month) as usd
        from resource_ucap join month_prices using (month, locality)
        where locality = 'NYC' and month >= '2022-05' group by all""")
    assert [row["months"] for row in lacked] == [12] * 8
    for row in lacked:
        own = {"event_id": "last", "aggregation_id": row["aggregation_id"]}
        members = s.results.rows("event_scorecards", **own)
        cost = pytest.approx(row["usd"], abs=0.02)
        assert float(s.results.one("aggregation_scorecards", **own)["miss_usd"]) == cost
        assert float(sum(member["pooled_miss_usd"] for member in members)) == cost
        if len(members) == 1:
            assert float(members[0]["miss_usd"]) == cost


def test_a_miss_that_another_member_covers_costs_nothing_pooled(s):
    covered = s.results.one("event_scorecards", event_id="last", resource_id="covered")
    # It lost 0.4 in 4 hours, of the summer's 5 and the winter's 7. Their months' prices add up to $48 and $33.
    alone_usd = 1050 * 0.8 * (1.6 / 5 * 48 + 1.6 / 7 * 33)
    assert (float(covered["miss_usd"]), covered["pooled_miss_usd"]) == (pytest.approx(alone_usd), 0)


def test_an_awaited_reading_leaves_the_pooled_costs_unknown_and_the_others_own_known(s):
    worst, *others, awaited, full = s.results.rows("event_scorecards", event_id="now")
    # It lost 0.75 of both factors. A year's prices add up to $78.
    assert (worst["resource_id"], worst["miss_usd"]) == ("site25", 1000 * 0.75 * 0.9 * 78)
    assert {(row["outcome"], row["pooled_miss_usd"]) for row in [worst, *others]} == {("missed", None)}
    assert [(row["outcome"], row["miss_usd"]) for row in (awaited, full)] == [("no_data", None), ("delivered", 0)]


def go(page, address):
    page.evaluate("address => { location.hash = address }", address)
    page.locator(f'main[data-page="{address}"]').wait_for()


def ids(section):
    return section.locator("tbody td:first-child").all_inner_texts()


@needs_chromium
def test_the_worst_site_is_on_the_first_screen_and_no_page_is_wider_than_it(index):
    with opened(index) as page:
        for width, height in ((1366, 650), (390, 700)):  # what a browser's own bars leave
            page.set_viewport_size({"width": width, "height": height})
            for address in ("", "offers", "gate", "calendar", "call/now/site25", "resource/site25", "event/now"):
                go(page, f"#/{address}")
                assert page.evaluate("document.documentElement.scrollWidth") == width, address
            worst = page.get_by_role("region", name="Missed").locator("tbody tr").first
            expect(worst.get_by_role("link", name="site25")).to_be_in_viewport(ratio=1)
            expect(worst.get_by_role("cell", name="52,650")).to_be_in_viewport(ratio=1)


@needs_chromium
def test_the_scorecard_sorts_all_its_rows_and_leads_to_each_sites_working(index):
    with opened(index) as page:
        go(page, "#/event/now")
        missed = page.get_by_role("region", name="Missed")
        expect(page.locator(".formula")).to_contain_text("the 12 months from 2023-05 to 2024-04")
        assert ids(page.get_by_role("region", name="No data")) == ["awaited"]
        assert ids(missed) == [f"site{n}" for n in range(25, 5, -1)]
        missed.get_by_role("button", name="ID", exact=True).press("Enter")
        assert ids(missed) == [f"site{n}" for n in range(1, 21)]
        page.keyboard.press("Space")
        assert ids(missed)[0] == "site25"
        expect(missed.locator("[aria-sort=descending]")).to_have_text("ID")
        missed.get_by_role("button", name="Delivered").click()
        missed.get_by_role("button", name="Show more (5 left)").click()
        assert ids(missed) == [f"site{n}" for n in range(1, 26)]
        missed.get_by_role("link", name="0.2500").click()
        expect(page.get_by_role("row").filter(has_text="Summer 2023")).to_contain_text("52,650")
        page.go_back()
        page.get_by_role("region", name="Missed").get_by_role("link", name="site25").click()
        expect(page.locator("main")).to_contain_text("Delivered 25% = 250 kW ÷ 1,000 kW declared")
        working = "$52,650.00 = ICAP 1,000 kW x (0.7500 x $40.50 + 0.7500 x $29.70)"
        expect(page.locator("main")).to_contain_text(working.replace("x", "\N{MULTIPLICATION SIGN}"))


@needs_chromium
def test_a_miss_with_no_price_keeps_its_place_and_the_page_says_what_is_lacking(index):
    with opened(index) as page:
        go(page, "#/event/mixed")
        missed = page.get_by_role("region", name="Missed")
        assert ids(missed) == ["unpriced", "priced"]
        assert missed.locator("td[data-label='Cost alone $']").all_inner_texts() == ["", "7,020"]
        expect(page.locator(".alert")).to_contain_text("inbox/auction_prices/")
        expect(page.locator(".formula")).not_to_contain_text("$")
        for _ in range(2):
            missed.get_by_role("button", name="Cost alone").click()
            assert ids(missed) == ["priced", "unpriced"]
