"""`ucap demo` from end to end: one run, and the stories that it promises."""

import json
import shlex
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from support.browser import needs_chromium, opened
from support.command import UCAP, exported, read_csv, ucap

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "home"
    said = ucap("demo", folder, "--market").stderr
    assert said.rindex("Published pub") < said.index("Clearing the market") < said.index(f"ucap ui --home {folder}")
    (folder.parent / "said.txt").write_text(said)
    return folder


def test_the_demo_has_a_duty_in_each_state(home):
    assert {duty["state"] for duty in exported(home, "duties")} == {"open", "written", "sent", "overdue", "missed"}


def test_the_demo_has_an_invoice_that_leaves_out_one_sale(home):
    [found] = read_csv(ucap("reconcile", "--home", home, status=3).stdout)
    sale = {"month": found["month"], "aggregation_id": "3003", "auction": "spot"}
    [unpaid] = [row["capacity_usd"] for row in exported(home, "capacity_payments") if row.items() >= sale.items()]
    assert (found["rip"], found["line"], found["dispute_usd"]) == ("RIP-SHORE", "capacity", unpaid)


def test_the_demo_hands_over_one_of_each(home, tmp_path):
    commands = (home.parent / "said.txt").read_text().partition("Hand over:\n")[2].splitlines()
    for command in commands:
        assert subprocess.run([UCAP, *shlex.split(command)[1:]], cwd=tmp_path).returncode in (0, 3)
    assert len(list(tmp_path.iterdir())) == len(commands) == 5 + 4


def test_the_demo_has_a_closed_month_and_an_adjustment(home):
    chain = [row for row in exported(home, "payouts") if row["customer_id"] == "C-CHAIN"]
    [month] = [row["month"] for row in chain if row["is_closed"] == "true"]
    after = next(row for row in chain if row["month"] > month)
    assert float(after["adjustment_usd"]) > 0
    assert len(list(home.glob(f"books/{month}/*.csv"))) == 2
    assert [
        "the capacity price went from" in row["what"] for row in exported(home, "todo") if row["code"] == "adjustment"
    ] == [True]


def test_the_demo_tells_its_stories(home):
    findings = exported(home, "findings")

    def subjects(code):
        return {found["subject"] for found in findings if found["code"] == code}

    assert subjects("response_late") == subjects("event_reading_missing") == {"R002"}
    assert subjects("resource_rejected") == {"R005"}
    assert all("above the Net ACL" in found["detail"] for found in findings if found["code"] == "resource_rejected")
    holds = {(found["code"], found["subject"], found["waived_by"]) for found in findings if found["severity"] == "hold"}
    assert holds == {("peak_reading_missing", "R006", "Demo operations desk")}

    latest = max(home.glob("published/*/v1"))
    assert [waiver["subject"] for waiver in json.loads((latest / "manifest.json").read_text())["waivers"]] == ["R006"]
    offers = read_csv((latest / "ucap.csv").read_text())
    assert len(offers) == 10
    assert {offer["locality"] for offer in offers} == {"ROS", "GHI", "NYC", "LI"}

    members = exported(home, "resource_ucap")
    assert {row["aggregation_id"] for row in members if row["resource_id"] == "R001"} == {"1001", "1002"}
    assert {row["resource_id"] for row in exported(home, "verified_acl")} == {"R003", "R004"}
    factors = [float(row["factor"]) for row in exported(home, "resource_factors")]
    assert min(factors) < 0.6 < 0.8 < sum(factors) / len(factors) < 1

    sold_mw = Counter()
    for sale in read_csv((home / "inbox/sales/sales.csv").read_text()):
        sold_mw[sale["month"], sale["aggregation_id"]] += float(sale["mw"])
    for offer in exported(home, "aggregation_ucap"):
        assert sold_mw[offer["month"], offer["aggregation_id"]] < 0.9 * float(offer["offer_mw"])


def test_the_demo_shows_a_statement_and_a_shortfall(home):
    statements = exported(home, "statements")
    complete = [row for row in statements if row["is_complete"] == "true"]
    assert any(float(row["capacity_usd"]) > 0 and float(row["energy_usd"]) > 0 for row in complete)
    assert {row["incomplete_because"] for row in statements} == {"", "no reading for R002"}

    charged = [row for row in exported(home, "shortfalls") if row["is_final"] == "true"]
    assert {(row["subject"], row["kind"]) for row in charged} - {("R004", "incremental_acl")} == {
        ("R003", "provisional_acl")
    }
    short = next(row for row in charged if row["subject"] == "R003")
    statement = next(row for row in statements if (row["month"], row["rip"]) == (short["month"], short["rip"]))
    assert float(statement["deficiency_usd"]) <= -float(short["charge_usd"]) < 0


@needs_chromium
def test_the_demo_clears_a_spot_auction_and_the_report_draws_it(home):
    month = max(home.glob("published/*")).name
    own = [row for row in exported(home, "auction_awards") if (row["month"], row["is_own"]) == (month, "true")]
    assert len(own) == 10
    assert all(row["awarded_mw"] == row["offered_mw"] and float(row["paid_usd_per_kw_month"]) > 0 for row in own)
    assert list(home.glob("deadlines/strip_auction_close/*.csv"))
    assert "Nothing is new" in ucap("run", "--home", home).stderr

    with opened(Path(ucap("report", "--home", home).stdout.strip())) as page:
        page.get_by_role("link", name="Market").click()
        page.get_by_role("link", name="NYC", exact=True).click()
        page.get_by_text("The spot auction in NYC").wait_for()
        point = [float(page.locator("circle.point").get_attribute(name)) for name in ("cx", "cy")]
        on_line = "(line, [x, y]) => line.isPointInStroke(new DOMPoint(x, y))"
        assert page.locator("polyline.supply").evaluate(on_line, point)
        page.get_by_role("link", name="NYCA", exact=True).click()
        page.get_by_text("The spot auction in NYCA").wait_for()
        point = [float(page.locator("circle.point").get_attribute(name)) for name in ("cx", "cy")]
        assert [line.evaluate(on_line, point) for line in page.locator("polyline").all()] == [True, True]
