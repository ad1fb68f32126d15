"""One home in which every due month is clean, and each of July's new aggregations lacks another input."""

import json
import os
import random
import shlex
import shutil
from dataclasses import asdict, replace
from decimal import Decimal

import openpyxl
import pytest
from support.browser import opened
from support.command import ucap
from support.scenario import Results, Scenario, hours
from support.short_run import run_through
from support.small_home import AS_OF, PEAK_HOURS, READINGS_KW

from dagster_project.core.project import seed_rows
from dagster_project.core.times import parse_time
from dagster_project.gate.checks import all_checks
from dagster_project.intake.inbox.arrivals import pending, take_in
from dagster_project.operations.alerts import current_alerts, note_failed_run
from dagster_project.operations.cautions import note_good_run
from dagster_project.operations.decision_files import apply_decision_files
from dagster_project.operations.status import status_of
from dagster_project.operations.todo_entries import TODO_WORKBOOK
from dagster_project.operations.todo_text import todo_lines
from dagster_project.operations.todo_workbook import keep_current
from dagster_project.publishing.customers import Statements
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.building import make_build
from dagster_project.warehouse.pointers import require_build

SEED = int(os.environ.get("UCAP_TEST_SEED", "1"))
JULY, NAME = "2021-07", "=Mill & Sons' yard"
EVE, SHARES = "2021-05-25 09:00", ("capacity_share", "energy_share", "charge_share")
# Each aggregation is named for what it lacks.
LACKS = {
    "meter": "peak_reading_missing",
    "one_reading": "peak_reading_missing",
    "strike_price": "strike_price_missing",
    "loss_factor": "loss_factor_missing",
    "peak_hours": "peak_hours_incomplete",
    "declared_value": "declared_value_missing",
}


def good_home(folder):
    """GOOD offers 1000 kW x 0.9 = 0.9 MW from May."""
    s = Scenario(folder)
    s.post_peak_hours("J", PEAK_HOURS)
    s.enroll("GOOD", "2021-05", subscribed_load_kw=1000, has_history="true")
    s.meter("GOOD", PEAK_HOURS, READINGS_KW)
    s.add("strike_prices", aggregation_id="GOOD", month="2021-05", price=500)
    s.add("posted_factors", capability_period="Summer 2021", level="aggregation", id="GOOD", factor=1)
    s.add("auction_prices", month="2021-05", locality="NYC", auction="spot", price_usd_per_kw_month=5)
    s.post_spot_prices("NYC", 2020, 5)
    return s


def run(s, as_of=AS_OF):
    """What `ucap run` does, without Dagster."""
    s.write()
    home = s.home
    take_in(home, parse_time(as_of))
    apply_decision_files(home, parse_time(as_of))
    build = make_build(home, parse_time(as_of))
    assert build.failure is None
    run_through(home, build)
    build.mark_finished()
    keep_current(home, build)
    return Results(build)


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s, draw = good_home(tmp_path_factory.mktemp("todo")), random.Random(SEED)
    s.post_program_factor("Summer 2021")
    s.gap = draw.choice(PEAK_HOURS)
    for name in draw.sample(list(LACKS), len(LACKS)):
        other = {"loss_factor": {"voltage_level": "high"}, "peak_hours": {"zone": "K"}}.get(name, {})
        s.enroll(name, JULY, subscribed_load_kw=None if name == "declared_value" else 500, resource_name=NAME, **other)
        read = [hour for hour in PEAK_HOURS if name != "meter" and (name, hour) != ("one_reading", s.gap)]
        s.meter(name, read, READINGS_KW[: len(read)])
        if name != "strike_price":
            s.add("strike_prices", aggregation_id=name, month=JULY, price=500)
    for month, account in (("2021-05", "old"), ("2021-06", "new")):
        s.enroll("moving", month, acl_kw=900, subscribed_load_kw=200, account_number=account)
    s.add("strike_prices", aggregation_id="moving", month="2021-05", price=500)
    s.write()
    s.before = status_of(s.home)
    s.results = run(s)
    return s


@pytest.fixture
def home(s, tmp_path):
    """A copy, whose inbox has been seen."""
    shutil.copytree(s.folder, tmp_path / "home")
    take_in(Home(tmp_path / "home"), parse_time(AS_OF))
    return Home(tmp_path / "home")


def decide(home, choices, name="monday.xlsx"):
    """Fills in the rows whose `what` has some words, and takes the file in. Returns each row's line."""
    book, lines = openpyxl.load_workbook(home.path(TODO_WORKBOOK)), {}
    sheet = book["To do"]
    at = {cell.value: cell.column for cell in sheet[2]}
    for words, cells in choices.items():
        lines[words] = next(n for n in range(3, sheet.max_row + 1) if words in sheet.cell(n, at["what"]).value)
        for column, value in ({"by": "Ann", "reason": "As agreed"} | cells).items():
            sheet.cell(lines[words], at[column]).value = value
    book.save(path := home.path(f"inbox/decisions/{name}"))
    os.utime(path, (1e9, 1e9))
    take_in(home, parse_time(AS_OF))
    apply_decision_files(home, parse_time(AS_OF))
    return lines


def decided(home):
    return [(decision.action, decision.by) for _, decision in Ledger(home).decisions]


def test_every_check_says_how_it_is_listed():
    codes = {row["code"] for row in seed_rows("operations/finding_kinds")}
    assert codes == {"check_crashed", *(check.code for check in all_checks())}


def test_before_the_first_run_status_is_a_checklist(s, tmp_path):
    assert not s.before["is_clear"]
    assert {need["need"]: need["state"] for need in s.before["checklist"]}["Loss factors"] == "not read yet"
    (tmp_path / "inbox").mkdir()
    screen = ucap("status", "--home", tmp_path).stdout
    assert "nothing" not in screen.split()
    [factors] = [line for line in screen.splitlines() if "inbox/posted_factors/" in line]
    assert factors.split()[0] == "missing"
    assert "DRIS" in factors
    assert "templates/starter.xlsx" in screen


@pytest.mark.parametrize(("name", "code"), LACKS.items())
def test_each_missing_input_is_one_item(s, name, code):
    item = s.results.one("todo", aggregation_id=name, is_blocking=True)
    assert (item["code"], item["month"], item["last_month"]) == (code, JULY, "2021-10")
    closes_at = s.results.one("calendar", milestone="enrollment", subject=JULY)["closes_at"]
    assert item["due_at"] == closes_at or name == "strike_price"
    assert f"Held: aggregation {name}," in "\n".join(todo_lines(status_of(s.home)))


def test_stakes_are_blank_where_unknown(s):
    stakes = {i["aggregation_id"]: (i["mw"], i["usd"]) for i in s.results.rows("todo", is_blocking=True)}
    assert stakes["strike_price"] == (0.4, Decimal(400 * 5))  # 500 kW x 0.9 is offered as 0.4 MW
    assert stakes["loss_factor"] == (0.5, Decimal(500 * 5))  # with no offer, what is declared
    assert stakes["peak_hours"] == (0.5, None)  # Long Island has no price
    assert stakes["declared_value"] == (None, None)


def test_held_drafts_are_no_all_clear(s, clock):
    status = status_of(s.home)
    assert (status["cautions"], status["failed"], status["is_clear"]) == ([], None, False)
    assert {(hold["aggregation_id"], hold["is_draft"]) for hold in status["held"]} == {(name, True) for name in LACKS}
    offers = {item["month"]: (item["mw"], item["is_blocking"]) for item in s.results.rows("todo", section="offer")}
    # `moving` adds 200 kW x 0.9 in May, and is pending after that.
    assert offers == {"2021-05": (1.0, False), "2021-06": (0.9, False)} | {
        f"2021-{m:02}": (0.9, True) for m in range(7, 11)
    }
    unmet = {need["need"] for need in status["checklist"] if need["state"] == "incomplete"}
    assert unmet == {"Enrollments", "Peak hours", "Meter readings", "Loss factors", "Strike prices"}


def test_readings_are_chased_by_utility_account_and_hours(s):
    item = s.results.one("todo", section="chase", resource_id="one_reading")
    assert (item["transmission_owner"], item["account_number"]) == ("TO", "account-one_reading")
    assert (item["hours"], item["resource_name"]) == (f"{s.gap[:10]} HB {s.gap[11:13]}", NAME)
    assert (
        "40 hours of 2020-07-06 to 2020-07-13"
        in s.results.one("todo", resource_id="meter", section="chase")["what_to_do"]
    )


def test_status_says_when_its_list_may_be_out_of_date(home, clock):
    assert (status_of(home)["cautions"], status_of(home)["failed"]) == ([], None)
    note_failed_run(home, "abc", "the disk is full")
    assert "the disk is full" in status_of(home)["failed"]
    note_good_run(home)
    assert status_of(home)["failed"] is None
    for now, words in (("2021-05-09 09:00", "preview"), ("2021-06-01 09:00", "deadline has passed")):
        clock(now)
        assert words in status_of(home)["cautions"][0]
    home.write("inbox/meter/new.csv", b"")
    home.write("ucap.toml", b'first_month = "2021-06"')
    waiting, changed = status_of(Home(home.url))["cautions"]
    assert ("1 file is waiting" in waiting, "have changed" in changed) == (True, True)


def test_a_run_that_replays_an_earlier_time_is_no_all_clear(home, clock):
    build = require_build(home)
    replay = replace(build.recipe, as_of=parse_time("2021-05-10 08:00").isoformat())  # The files came at 09:00.
    (build.folder / "recipe.json").write_text(json.dumps(asdict(replay)))
    assert ["replayed" in caution for caution in status_of(home)["cautions"]] == [True]


def test_restatements_of_past_months_are_one_entry_and_hide_nothing_that_is_due(s, clock):
    status = status_of(s.home)
    before, like = todo_lines(status), status["todo"][0] | {"section": "restate", "is_blocking": False}
    status["todo"] += [like | {"month": f"2020-{month:02}", "what": "Stale."} for month in range(1, 13)]
    added = [line for line in todo_lines(status) if line not in before]
    assert (len(added), "12 past months, from 2020-01 to 2020-12" in added[0]) == (2, True)
    assert set(before) < set(todo_lines(status))
    assert todo_lines(status, in_full=True).count("  Stale.") == 12


def test_an_items_command_waives_all_its_months_or_none(s, home):
    command = s.results.one("todo", code="strike_price_missing")["command"]
    arguments = [*shlex.split(command)[1:], "--home", home.url]
    ucap(*arguments, "f0123456789", status=2)
    assert decided(home) == []
    ucap(*arguments)
    assert decided(home) == [("waive", "NAME")] * 4  # July to October


def test_explain_names_the_site(s):
    printed = ucap("explain", "--resource", "strike_price", "--month", JULY, "--draft", "--home", s.folder).stdout
    assert f"UCAP of strike_price ({NAME}): 450 kW" in printed  # 500 kW x 0.9


def test_a_held_draft_alerts_as_its_deadline_nears(s, clock):
    assert [alert.key for alert in current_alerts(s.home) if alert.key.startswith(("held", "offer"))] == []
    clock(s.results.one("todo", section="offer", month=JULY)["due_at"][:10] + " 07:00")
    assert f"The offer for {JULY} is blank or held, and is due today" in {a.title for a in current_alerts(s.home)}


def test_the_workbook_keeps_text_as_text_and_fails_nothing_when_it_is_held_open(home, monkeypatch, clock):
    cells = [cell for row in openpyxl.load_workbook(home.path(TODO_WORKBOOK))["Meter data"] for cell in row]
    assert {cell.data_type for cell in cells if cell.value == NAME} == {"s"}

    def held_open(self, name, content):
        raise PermissionError(13, "Permission denied")

    (home.work_dir / "todo_workbook").write_text("earlier")
    with monkeypatch.context() as patch:
        patch.setattr(Home, "write", held_open)
        assert not keep_current(home, require_build(home))
    assert TODO_WORKBOOK in status_of(home)["cautions"][0]
    assert keep_current(home, require_build(home))
    assert status_of(home)["cautions"] == []


def test_a_row_is_applied_once_and_deleting_it_undoes_nothing(home):
    approve, waive = (
        {"Waiting for": {"decision": "Approve"}},
        {"Peak hours are missing": {"decision": "waive", "by": "Bo"}},
    )
    decide(home, approve)
    decide(home, approve | waive)
    decide(home, waive)
    decide(home, approve, "copy.xlsx")
    assert decided(home) == [("approve", "Ann"), ("waive", "Bo")]
    assert (Ledger(home).faulty(), pending(home)) == ([], [])
    decide(home, {"Waiting for": {"decision": "deny"}}, "late.xlsx")
    assert "Ann has decided otherwise" in Ledger(home).faulty()[0].entry.problem


@pytest.mark.parametrize(
    ("words", "cells", "column", "remedy"),
    [
        ("Waiting for", {"decision": "yes"}, "decision", "Choose approve, deny"),
        ("Waiting for", {"decision": None}, "decision", "Choose approve, deny"),
        ("Waiting for", {"decision": "waive"}, "decision", "Choose approve or deny"),
        ("Waiting for", {"decision": "approve", "by": None}, "by", "Give the name"),
        ("Waiting for", {"decision": "approve", "decided_at": "soon"}, "decided_at", "Write it like"),
        ("Waiting for", {"decision": "approve", "seen": "Another reason"}, "decision", "now waits for another reason"),
        ("No strike price", {"decision": "waive", "seen": "f0123456789"}, "decision", "latest workbooks/todo.xlsx"),
        ("No loss factor", {"decision": "waive"}, "decision", "takes no decision"),
    ],
)
def test_a_bad_row_is_named_and_the_others_are_applied(home, words, cells, column, remedy):
    lines = decide(home, {words: cells, "Peak hours are missing": {"decision": "waive"}})
    [refused] = Ledger(home).faulty()
    assert f"inbox/decisions/monday.xlsx, To do, line {lines[words]}, column {column}: " in refused.entry.problem
    assert remedy in refused.entry.problem
    assert decided(home) == [("waive", "Ann")]
    home.fs.rm_file(home.path("inbox/decisions/monday.xlsx"))
    take_in(home, parse_time(AS_OF))
    assert (Ledger(home).faulty(), len(decided(home))) == ([], 1)


def test_where_nothing_has_been_computed_a_list_is_still_applied_before_anything_is_published(home):
    (home.work_dir / "builds/current").unlink()
    before = home.files("published")
    decide(home, {"Waiting for": {"decision": "deny"}})
    assert (decided(home), pending(home), home.files("published")) == ([("deny", "Ann")], [], before)


def test_the_next_run_applies_decisions_and_lists_an_offer_that_is_no_longer_right(s, home):
    later = Scenario.__new__(Scenario)
    later.folder, later._changed = home.work_dir.parent, set()
    decide(home, {"Waiting for": {"decision": "approve"}, "No strike price": {"decision": "waive"}})
    home.write("inbox/decisions/junk.xlsx", b"PK\x03\x04 not a workbook")
    home.write(
        "inbox/posted_factors/rows.csv", b"capability_period,level,id,factor\nSummer 2021,aggregation,GOOD,0.7\n"
    )
    results = run(later)

    # GOOD is now 1000 kW x 0.9 x 0.7 = 0.6 MW, and `moving` is 0.1 MW. The file that is no list holds nothing.
    assert "Published 0.7 MW (v2)" in results.one("todo", section="offer", month="2021-06")["what"]
    assert not results.one("todo", code="other_file_refused")["is_blocking"]
    assert results.one("todo", code="strike_price_missing")["section"] == "history"
    item = results.one("todo", section="restate")
    assert (
        item["what"]
        == "Published 1.0 MW (v1) for 2021-05 is no longer right. It is now 0.7 MW: GOOD from 0.9 MW to 0.6 MW."
    )
    assert (item["mw"], item["usd"]) == (0.3, Decimal(300 * 5))
    assert item["command"] == "ucap restate 2021-05 --by NAME --reason TEXT"
    assert item["what"] in ucap("status", "--home", home.url).stdout
    assert "published/2021-05/v1  1.0 MW, no longer right" in ucap("status", "--all", "--home", home.url).stdout
    assert not json.loads(ucap("status", "--json", "--home", home.url).stdout)["is_clear"]
    ucap("report", "--home", home.url)
    if shutil.which("chromium"):
        with opened(later.folder / "report/index.html") as page:
            for address, warnings in (("offers/2021-05", 1), ("offer/2021-05/GOOD", 1), ("offers/2021-06", 0)):
                page.evaluate("address => { location.hash = address }", f"#/{address}")
                page.locator(f'main[data-page="#/{address}"]').wait_for()
                assert page.locator(".alert", has_text="no longer right").count() == warnings

    decide(home, {"no longer right": {"decision": "restate", "seen": "0" * 64}}, "tuesday.xlsx")
    assert "changed again" in Ledger(home).latest["decisions/tuesday.xlsx"].entry.problem
    decide(home, {"no longer right": {"decision": "restate"}}, "tuesday.xlsx")
    last = Ledger(home).decisions[-1][1]
    assert (last.action, last.month, last.seen) == ("restate", "2021-05", item["seen"])


def test_an_offer_that_a_refusal_holds_is_not_to_be_restated(home):
    later = Scenario.__new__(Scenario)
    later.folder, later._changed = home.work_dir.parent, set()
    home.write("inbox/meter/typo.csv", f"resource_id,hour,kw\nGOOD,{PEAK_HOURS[0]},lots\n".encode())
    results = run(later)
    assert results.query("from findings where code = 'changed_after_certification' and month = '2021-05'")
    assert results.query("from todo where section = 'restate'") == []
    said = ucap("restate", "2021-05", "--by", "Desk", "--reason", "Why not", "--home", home.url, status=2).stderr
    assert "A refused file or row holds GOOD" in said


@pytest.fixture(scope="module")
def eve(tmp_path_factory):
    """June's certification has closed, and its spot auction has not."""
    s = good_home(tmp_path_factory.mktemp("eve"))
    for month, mw in (("2021-05", 0.9), ("2021-06", 1.2), ("2021-07", 1.0)):
        s.add("sales", month=month, aggregation_id="GOOD", auction="monthly", mw=mw)
    # Another RIP has sold 0.9 MW for May and June, and its one site shed 200 kW in May's event.
    s.enroll("weak", "2021-05", rip="WEAK", zone="K", acl_kw=2000, subscribed_load_kw=1000, has_history="true")
    s.add("strike_prices", aggregation_id="weak", month="2021-05", price=500)
    s.add("posted_factors", capability_period="Summer 2021", level="aggregation", id="weak", factor=1)
    s.add("sales", month="2021-06", aggregation_id="weak", auction="monthly", mw=0.9)
    s.event("hot", "2021-05-20 14:00", "2021-05-20 18:00", zones="K")
    s.meter("weak", hours("2021-05-20 14:00", 4), 1800)
    s.enroll("typo", "2021-09", aggregation_id="GOOD", subscribed_load_kw="6OO")
    s.add("auction_prices", month="2021-05", locality="LI", auction="spot", price_usd_per_kw_month=4)
    s.add("sales", month="2021-05", aggregation_id="weak", auction="monthly", mw=0.9)
    s.add("customer_terms", resource_id="weak", effective_month="2021-05", **dict.fromkeys(SHARES, 0.5))
    s.add("customer_terms", resource_id="00111", effective_month="2021-05", **dict.fromkeys(SHARES, 0.5))
    # A third sold 1.2 MW of 1.0 in April, which is over.
    s.enroll("over", "2021-04", rip="OVER", zone="A", acl_kw=2000, subscribed_load_kw=1000, has_history="true")
    s.add("strike_prices", aggregation_id="over", month="2021-04", price=500)
    s.add("posted_factors", capability_period="Winter 2020-2021", level="aggregation", id="over", factor=1)
    s.add("sales", month="2021-04", aggregation_id="over", auction="spot", mw=1.2)
    s.add("auction_prices", month="2021-04", locality="NYCA", auction="spot", price_usd_per_kw_month=2)
    results = run(s, EVE)
    results.home = s.home
    results.status = status_of(s.home)
    return results


def test_an_offer_is_due_until_its_spot_auction_closes(eve):
    assert not eve.one("todo_months", month="2021-06")["is_open"]
    offer = eve.one("todo", section="offer", month="2021-06")
    assert offer["due_at"] == eve.one("calendar", milestone="spot_auction", subject="2021-06")["closes_at"]
    assert offer["what_to_do"] == "Offer no more than published/2021-06/v1/ucap.csv says."


def test_an_unmatched_row_is_named_by_its_file_and_line(eve):
    item = eve.one("todo", code="row_unmatched")
    assert item["what"] == "customer_terms/rows.csv, line 3: no site 00111 is enrolled in May 2021."
    assert item["what_to_do"] == "Check the ID, or enroll the site."


def test_a_refusal_that_holds_an_offer_is_printed_once(eve):
    assert "'6OO' is not a number" in eve.one("todo", code="row_refused")["what"]
    screen = "\n".join(todo_lines(eve.status, in_full=True))
    assert screen.count("'6OO' is not a number") == 1
    assert "See above for inbox/enrollments/rows.csv, line " in screen


def test_selling_more_than_the_ucap_is_one_item(eve):
    [item] = [item for item in eve.rows("todo", section="action") if "than its UCAP" in item["what"]]
    assert item["what"] == "More is sold than its UCAP: aggregation GOOD, 2021-06 to 2021-07."
    assert (item["mw"], item["usd"]) == (0.3, Decimal(300 * 5))  # 1.2 MW sold of 0.9
    assert item["due_at"] == eve.one("calendar", milestone="spot_auction", subject="2021-06")["closes_at"]


def test_selling_more_than_was_shown_is_an_item(eve):
    [item] = [item for item in eve.rows("todo", section="action") if "have shown" in item["what"]]
    assert item["what"] == "More is sold than tests and events have shown: WEAK zone K, 2021-05 to 2021-06."
    assert item["mw"] == pytest.approx((900 - 200 * 0.9) / 1000)


def test_a_final_charge_is_an_item_and_an_alert_until_it_is_waived(eve, tmp_path, clock):
    clock(EVE)
    item = eve.one("todo", code="charge_final")
    # 200 kW x 1.5 x $2
    assert (item["section"], item["usd"]) == ("action", 600)
    assert item["what"] == "A deficiency charge is final (oversold): over, 2021-04: $600.00."
    assert item["what"] in "\n".join(todo_lines(eve.status))
    assert sum(item["what"] in alert.body for alert in current_alerts(eve.home)) == 1
    home = Home(shutil.copytree(eve.home.url, tmp_path / "home"))
    ucap(*shlex.split(item["command"])[1:], "--home", home.url)
    later = Scenario.__new__(Scenario)
    later.folder, later._changed = tmp_path / "home", set()
    assert run(later, EVE).one("todo", code="charge_final")["section"] == "history"
    assert not any(item["what"] in alert.body for alert in current_alerts(home))


def test_a_customers_page_with_exposure_is_so_far(eve):
    with require_build(eve.home).connect() as connection:
        page = Statements.of(connection, "Summer 2021").page("WEAK", "weak").decode()
    assert "Total so far" in page
    assert "Your part of them is $2,160.00 so far" in page  # (900 - 180 kW) x 1.5 x $4, of which it bears half


def test_an_input_with_a_refused_row_that_holds_an_offer_is_not_ok(eve):
    assert [need["need"] for need in eve.status["checklist"] if need["state"] == "incomplete"] == ["Enrollments"]


@pytest.mark.faults
def test_a_month_whose_enrollment_was_missed_is_blank_until_its_auction_closes(tmp_path, clock):
    s = good_home(tmp_path)
    s.enroll("GOOD", "2021-12", acl_kw=1500, subscribed_load_kw=1000, has_history="true")  # and none for November
    s.add("posted_factors", capability_period="Winter 2021-2022", level="aggregation", id="GOOD", factor=1)
    clock("2021-10-12 09:00")
    run(s, "2021-10-12 09:00")
    status = status_of(s.home)
    assert (status["cautions"], status["is_clear"]) == ([], False)
    assert [item["month"] for item in status["todo"] if item["is_blocking"]] == ["2021-11"]


@pytest.mark.faults
def test_a_first_month_beyond_the_calendar_is_no_all_clear(tmp_path, clock):
    s = good_home(tmp_path)
    (tmp_path / "ucap.toml").write_text('first_month = "2201-05"')
    run(s)
    status = status_of(s.home)
    assert (status["is_clear"], "first_month" in status["cautions"][0]) == (False, True)


@pytest.mark.faults
@pytest.mark.parametrize("kind", [None, "enrollments", "meter", "peak_hours", "loss_factors", "strike_prices"])
def test_a_home_without_one_kind_of_input_is_never_clear(tmp_path, kind, clock):
    s = good_home(tmp_path)
    s.write()
    if kind:
        shutil.rmtree(tmp_path / "inbox" / kind)
    run(s)
    status = status_of(s.home)
    assert status["is_clear"] is (kind is None)
    assert {item["is_blocking"] for item in status["todo"] if item["section"] == "offer"} == {kind is not None}
    missing = {need["folder"] for need in status["checklist"] if need["state"] == "missing"}
    assert missing == ({f"inbox/{kind}/"} if kind else set())
