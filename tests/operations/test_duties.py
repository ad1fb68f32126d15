"""One summer with a duty of each kind. UCAP is 0.9 of what is declared, and the spot price is $5 a kW-month."""

import json
import os
import shutil
from decimal import Decimal

import openpyxl
import pytest
from support.command import read_csv
from support.scenario import Results, Scenario, forty_hours, hours
from support.short_run import run_through

from dagster_project.cli import app
from dagster_project.core import times
from dagster_project.core.errors import UsageError
from dagster_project.core.times import parse_time
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.operations.alerts import current_alerts
from dagster_project.operations.decision_files import apply_decision_files
from dagster_project.operations.notify import why_not_now
from dagster_project.operations.status import status_of
from dagster_project.operations.todo_entries import TODO_WORKBOOK
from dagster_project.operations.todo_text import todo_lines
from dagster_project.operations.todo_workbook import keep_current
from dagster_project.store.home import Home
from dagster_project.store.ledger import Decision, Ledger
from dagster_project.warehouse.pointers import require_build

FIRST_RUN, AS_OF, LATER = "2021-05-20 09:00", "2021-09-03 10:30", "2022-01-20 09:00"
SUMMER, NOTICE = "Summer 2021", "today activation 2021-09-03 10:00"
PEAK_HOURS = forty_hours("2021-07-06")


def respond(s, event_id, day, site, metered_kw, **fields):
    for hour in hours(f"{day} 14:00", 4):
        s.add("responses", event_id=event_id, resource_id=site, hour=hour, metered_kw=metered_kw, cbl_kw=2000, **fields)


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("duties"))
    s.arrive(FIRST_RUN)
    s.post_program_factor(SUMMER)
    s.add("auction_prices", month="2021-05", locality="NYC", auction="spot", price_usd_per_kw_month=5)
    s.post_spot_prices("NYC", 2020, 5)
    own = {"aggregation_id": "A", "acl_kw": 2000}
    s.enroll("grows", "2021-05", subscribed_load_kw=1000, **own)
    s.enroll("grows", "2021-10", subscribed_load_kw=1200, **own)
    s.enroll("leaves", "2021-05", subscribed_load_kw=500, **own)
    s.enroll("leaves", "2021-10", subscribed_load_kw=500, status="separated", **own)
    s.enroll("same", "2021-05", **own)
    s.enroll("same", "2021-09", **own)
    s.enroll("dated", "2021-07", submitted_at="2021-06-01 09:00", **own)
    s.enroll("forgotten", "2021-08", **own)
    whole = {"resource_name": "Mill", "address": "1 Main St", "city": "Troy", "zip_code": "12180"}
    s.enroll("joins", "2021-10", subscribed_load_kw=300, compliance_question="Yes", **whole, **own)
    for month, price, sent_at in (("05", 0, None), ("07", 0, None), ("08", 1, "2021-07-19 09:00"), ("10", 2, None)):
        s.add("strike_prices", aggregation_id="A", month=f"2021-{month}", price=price, submitted_at=sent_at)
    s.add("sales", month="2021-09", aggregation_id="A", auction="spot", mw=1)
    s.add("sales", month="2021-10", aggregation_id="A", auction="monthly", mw=0.2)

    s.enroll(
        "new", "2021-05", rip="Two", subscribed_load_kw=1000, provisional_acl_kw=2000, meter_installed_on="2021-04-01"
    )
    s.post_peak_hours("J", PEAK_HOURS)
    s.meter("new", PEAK_HOURS, 2000)
    generator = {"response_type": "G", "subscribed_load_kw": None, "subscribed_generation_kw": 400, "acl_kw": 900}
    s.enroll("engine", "2021-05", rip="Two", zone="K", **generator)
    for site in ("falls", "expected", "told"):
        s.enroll(site, "2021-05", rip="Two", zone="A", acl_kw=30000, aggregation_id="upstate")
    for name in ("new", "engine", "upstate"):
        s.add("strike_prices", aggregation_id=name, month="2021-05", price=0)
    s.meter("falls", hours("2021-06-01 00:00", 76 * 24), 10000)
    for site, sent_at in (("expected", "2021-06-28 09:00"), ("told", "2021-07-22 09:00")):
        fall = {"kind": "load", "starts_on": "2021-07-01", "ends_on": "2021-07-20", "kw": 9000}
        s.add("load_changes", resource_id=site, submitted_at=sent_at, **fall)

    for event_id, day in (("june", "2021-06-15"), ("august", "2021-08-12")):
        s.event(event_id, f"{day} 14:00", f"{day} 18:00")
        for hour in hours(f"{day} 14:00", 4):
            s.add("lbmp", hour=hour, zone="J", price=100)
        respond(s, event_id, day, "new", 1000, submitted_at=f"{day} 20:00" if event_id == "june" else None)
        respond(s, event_id, day, "grows", 1000)
        for site in ("leaves", "same", *(("dated", "forgotten") if event_id == "august" else ())):
            respond(s, event_id, day, site, 2000)
    call = {"zones": "K", "start": "2021-09-03 14:00", "end": "2021-09-03 18:00"}
    s.add("notices", event_id="today", notice="activation", sent_at="2021-09-03 10:00", **call)
    # NYISO's announcement of the same notice, which is no second duty and adds no kW.
    s.add("notices", event_id="auto-20210903-14", notice="activation", sent_at="2021-09-03 10:05", **call)
    s.add("notices", event_id="off", notice="advisory", sent_at="2021-09-02 10:00", **call)
    s.add("notices", event_id="off", notice="cancellation", sent_at="2021-09-02 12:00", replied_at="2021-09-02 12:10")
    run_through(s.home, build := s.build(AS_OF).build, publish=False)
    build.mark_finished()
    s.results = Results(build)
    return s


@pytest.fixture
def home(s, tmp_path, clock):
    return Home(shutil.copytree(s.folder, tmp_path / "home"))


def ucap(home, *arguments):
    """In this process, whose clock the tests set."""
    return app([*map(str, arguments), "--home", home.url], standalone_mode=False)


def duty(home, kind, subject, rip="RIP"):
    return Results(require_build(home)).one("duties", kind=kind, subject=subject, rip=rip)


def listed(home):
    return "\n".join(todo_lines(status_of(home), in_full=True))


def test_each_duty_has_its_deadline_and_state(s):
    found = {(d["kind"], d["subject"], d["rip"]): (d["due_at"], d["state"]) for d in s.results.rows("duties")}
    assert found == {
        # May's and June's closed before the first run. September's row changes nothing.
        ("enrollment", "2021-07", "RIP"): ("2021-06-04 17:00", "sent"),
        ("enrollment", "2021-08", "RIP"): ("2021-07-07 17:00", "overdue"),
        ("enrollment", "2021-10", "RIP"): ("2021-09-07 17:00", "open"),
        ("strike-price", "2021-08", "RIP"): ("2021-07-19 17:00", "sent"),
        ("strike-price", "2021-10", "RIP"): ("2021-09-17 17:00", "open"),
        ("partial-sales", "2021-09", "RIP"): ("2021-09-07 17:00", "open"),
        ("response", "june", "RIP"): ("2021-08-29 17:00", "overdue"),
        ("response", "june", "Two"): ("2021-08-29 17:00", "sent"),
        ("response", "august", "RIP"): ("2021-10-26 17:00", "open"),
        ("response", "august", "Two"): ("2021-10-26 17:00", "open"),
        ("reply", NOTICE, "Two"): ("2021-09-03 11:00", "open"),
        ("reply", "off advisory 2021-09-02 10:00", "Two"): ("2021-09-02 11:00", "overdue"),
        ("reply", "off cancellation 2021-09-02 12:00", "Two"): ("2021-09-02 13:00", "sent"),
        # The seventh day; and two business days after the sixty-first, Saturday 31 July.
        ("change-of-load", "falls 2021-06-01", "Two"): ("2021-06-07 17:00", "overdue"),
        ("change-of-status", "falls 2021-06-01", "Two"): ("2021-08-03 17:00", "overdue"),
        # The load was back on Wednesday 21 July.
        ("end-of-change", "expected 2021-07-01", "Two"): ("2021-07-23 17:00", "overdue"),
        ("end-of-change", "told 2021-07-01", "Two"): ("2021-07-23 17:00", "sent"),
        ("peak-generation", SUMMER, "Two"): ("2021-10-29 17:00", "open"),
        ("verification", SUMMER, "Two"): ("2022-01-14 17:00", "open"),
        ("peak-demand", SUMMER, "RIP"): ("2022-01-14 17:00", "open"),
        ("peak-demand", SUMMER, "Two"): ("2022-01-14 17:00", "open"),
    }


def test_what_is_lost(s):
    def lost(kind, subject, rip):
        found = s.results.one("duties", kind=kind, subject=subject, rip=rip)
        return found["mw"], found["energy_usd"], found["capacity_usd"]

    # `grows` earned 1,000 kW x 4 h x $100/MWh. The call is half of its counted hours: 900 kW / 2 x $5 x 12 months.
    assert lost("response", "june", "RIP") == (1.6, 400, 450 * 5 * 12)
    # 200 kW more, 500 kW gone and 300 kW new, at 0.9.
    assert lost("enrollment", "2021-10", "RIP") == (0.9, 0, 900 * 5)
    # Two calls' energy, and 900 kW short in the five months that are sold so far.
    assert lost("verification", SUMMER, "Two") == (1, 800, Decimal(1.5 * 5 * 900 * 5))
    assert lost("peak-generation", SUMMER, "Two") == (0.4, 0, None)  # Long Island has no price


def test_the_list_and_the_checks_have_each_duty_that_is_near_or_overdue(s):
    unsettled = [d for d in s.results.rows("duties") if d["state"] in ("open", "overdue")]
    near = [d for d in unsettled if d["subject"] != SUMMER]
    items = s.results.rows("todo", code="duty")
    assert {(item["seen"], item["section"]) for item in items} == {(d["seen"], "action") for d in near}
    found = s.results.query("from findings where \"limit\" = 'sent or missed'")
    assert {(f["subject"], f["observed"]) for f in found} == {
        (f"{d['kind']} {d['subject']} of {d['rip']}", d["state"]) for d in near
    }
    assert "Tell NYISO to expect 400 kW in zone K." in next(i["what"] for i in items if NOTICE in i["what"])


def test_the_monthly_auction_has_what_is_unsold(s):
    # A has 1,800 kW x 0.9 less the 0.2 MW that is sold. The others have 1,000, 400 and 300 kW x 0.9.
    item = s.results.one("todo", code="monthly_auction")
    assert item["due_at"] == "2021-09-09 17:00"
    assert "2.8 MW, by the draft: aggregation A 1.4 MW, engine 0.3 MW, new 0.9 MW, upstate 0.2 MW." in item["what"]


def test_a_filing_is_written_only_with_output_and_then_sent_at_once(home, tmp_path, capfd):
    ucap(home, "filing", "response", "august", "--rip", "RIP")
    assert len(read_csv(capfd.readouterr().out)) == 5 * 4
    assert (duty(home, "response", "august")["state"], home.files("store/filings")) == ("open", {})
    ucap(home, "filing", "response", "august", "--rip", "RIP", "-o", tmp_path / "august.csv")
    assert duty(home, "response", "august")["state"] == "written"
    assert "ucap sent response august --rip RIP --by NAME" in listed(home)
    ucap(
        home, "sent", "response", "august", "--rip", "RIP", "--by", "Desk", "--at", "2021-09-03 09:00", "--receipt", "7"
    )
    sent = duty(home, "response", "august")
    assert [sent[name] for name in ("state", "recorded_by", "sent_at", "receipt")] == [
        *("sent", "Desk", "2021-09-03 09:00", "7")
    ]
    assert "RIP owes NYISO the response to august" not in listed(home)
    assert "Two owes NYISO the response to august" in listed(home)


def test_a_written_filing_that_is_out_of_date_is_to_be_written_again(home, tmp_path):
    def item():
        return Results(require_build(home)).one("todo", seen=duty(home, "enrollment", "2021-10")["seen"])

    ucap(home, "filing", "enrollment", "2021-10", "--rip", "RIP", "-o", tmp_path / "october.csv")
    assert item()["command"].startswith("ucap sent")
    changed = {"kind": "enrollment", "subject": "2021-10", "rip": "RIP", "resource_ids": ["grows"]}
    require_build(home).changed_filings.write_text(json.dumps([changed]))  # as a later run leaves it
    assert item()["command"].startswith("ucap filing")
    assert "is out of date" in item()["what"]


def test_a_later_record_corrects_an_earlier(home, capfd):
    ucap(home, "missed", "response", "june", "--rip", "RIP", "--by", "Desk", "--reason", "DRIS was down")
    assert duty(home, "response", "june")["state"] == "missed"
    ucap(home, "sent", "response", "june", "--rip", "RIP", "--by", "Manager")
    assert duty(home, "response", "june")["state"] == "sent"
    said = capfd.readouterr().err
    assert "It replaces what Desk recorded" in said
    assert "after its deadline of 2021-08-29 17:00" in said
    ucap(home, "sent", "reply", "today", "--by", "Desk")
    assert duty(home, "reply", NOTICE, "Two")["state"] == "sent"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["sent", "invoice", "2021-10"], "is not a kind of duty"),
        (["sent", "enrollment", "2021-09"], "Those not settled are: 2021-08, 2021-10"),
        (["sent", "response", "august"], "Add --rip with one of RIP, Two"),
        (["sent", "enrollment", "2021-10", "--rip", "Two"], "Give --rip one of RIP"),
        (["sent", "enrollment", "2021-10", "--at", "2021-09-03 10:31"], "is in the future"),
        (["missed", "enrollment", "2021-10", "--reason", "x"], "not due until 2021-09-07 17:00"),
        (["missed", "enrollment", "2021-08", "--reason", " "], "Say in --reason"),
    ],
)
def test_a_record_that_cannot_be_meant_is_refused(home, arguments, said):
    with pytest.raises(UsageError, match=said):
        ucap(home, *arguments, "--by", "Desk")
    assert Ledger(home).decisions == []


def test_the_call_shows_what_became_of_its_reply(home, clock):
    def shown():
        [reply] = next(call for call in status_of(home)["calls"] if call["event_id"] == "today")["replies"]
        return reply["when"], reply["is_owed"]

    assert shown()[1]
    clock("2021-09-03 11:30")
    ucap(home, "missed", "reply", "today", "--by", "Desk", "--reason", "Nobody was in")
    assert ("is recorded as missed" in shown()[0], shown()[1]) == (True, False)
    ucap(home, "sent", "reply", "today", "--by", "Desk", "--at", "2021-09-03 10:40")
    assert shown() == ("Replied to NYISO at 2021-09-03 10:40. Now expected", False)


def test_recording_a_duty_holds_no_message_back_but_another_decision_does(home, monkeypatch):
    monkeypatch.setattr("dagster_project.operations.notify.pending", lambda _: [])  # Copied files look new.
    ucap(home, "sent", "reply", "today", "--by", "Desk")
    assert why_not_now(home, require_build(home)) is None
    name = next(name for name in Ledger(home).latest if name.startswith("sales/"))
    ucap(home, "withdraw", name, "--by", "Desk", "--reason", "Wrong file")
    assert "have changed since the last run" in why_not_now(home, require_build(home))


def test_duties_are_settled_in_the_workbook(home):
    keep_current(home, require_build(home))
    book = openpyxl.load_workbook(home.path(TODO_WORKBOOK))
    sheet = book["To do"]
    at = {cell.value: cell.column for cell in sheet[2]}
    choices = {
        "enrollment for 2021-10": {"decision": "sent", "decided_at": "2021-09-02 16:00", "receipt": "007"},
        "enrollment for 2021-08": {"decision": "missed", "reason": "Forgotten"},
        "strike prices": {"decision": "sent", "decided_at": "2021-09-16 09:00"},
    }
    for words, cells in choices.items():
        line = next(n for n in range(3, sheet.max_row + 1) if words in sheet.cell(n, at["what"]).value)
        for name, value in (cells | {"by": "Desk"}).items():
            sheet.cell(line, at[name]).value = value
    for name in ("first.xlsx", "again.xlsx"):
        book.save(path := home.path(f"inbox/decisions/{name}"))
        os.utime(path, (1e9, 1e9))
        take_in(home, times.now())
        apply_decision_files(home, times.now())
    assert len(Ledger(home).decisions) == 2
    sent = duty(home, "enrollment", "2021-10")
    assert (sent["state"], sent["sent_at"], sent["receipt"]) == ("sent", "2021-09-02 16:00", "007")
    assert duty(home, "enrollment", "2021-08")["state"] == "missed"
    problem = Ledger(home).latest["decisions/first.xlsx"].entry.problem
    assert f"line {line}, column decided_at" in problem
    assert "is in the future" in problem


def test_alerts_remind_of_a_duty_until_it_is_settled(home, clock):
    def keys(now):
        clock(now)
        return {alert.key for alert in current_alerts(home) if "RIP owes NYISO the response to august" in alert.body}

    known, days = set(), []
    for day in [*(f"10-{day:02}" for day in range(1, 32)), "11-01", "11-02", "11-03"]:
        if new := keys(f"2021-{day} 07:00") - known:
            known |= new
            days.append(day)
    assert days == ["10-12", "10-23", "10-25", "10-27", "11-03"]  # due on 26 October, at 17:00
    ucap(home, "sent", "response", "august", "--rip", "RIP", "--by", "Desk")
    assert keys("2021-11-20 07:00") == set()


def test_the_enrollment_says_what_changed_since_the_last_one_sent(home, capfd):
    def said():
        ucap(home, "filing", "enrollment", "2021-10", "--rip", "RIP")
        return capfd.readouterr().err

    first = said()
    assert "Changed: grows: in 2021-10, subscribed_load_kw from 1000 to 1200." in first
    assert "Separate: leaves: it leaves SCR from 2021-10" in first
    assert "New: joins: in SCR from 2021-10." in first
    assert "New: forgotten: in SCR from 2021-08." in first
    assert "New: dated" not in first
    assert (
        "Note: dated, forgotten, grows, same: NYISO's training asks for fields that are blank: Resource Name," in first
    )
    ucap(home, "sent", "enrollment", "2021-08", "--by", "Desk")
    assert "New: forgotten" not in said()


@pytest.fixture(scope="module")
def later(s, tmp_path_factory):
    """Three duties are missed, and October's enrollment is changed after it was sent."""
    folder = tmp_path_factory.mktemp("later")
    home = Home(shutil.copytree(s.folder, folder / "home"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(times, "now", lambda: parse_time(AS_OF))
        ucap(home, "filing", "enrollment", "2021-10", "--rip", "RIP", "-o", folder / "october.csv")
        ucap(home, "sent", "enrollment", "2021-10", "--by", "Desk")
        ucap(home, "sent", "strike-price", "2021-10", "--by", "Desk")
        for kind in ("enrollment", "strike-price"):  # What the other RIP sent for October is no longer in the inbox.
            sent = Decision("sent", "2021-10", "Desk", "", "duty:as:it was", duty=kind, rip="Two")
            Ledger(home).append(times.now(), decisions=[sent])
        patch.setattr(times, "now", lambda: parse_time(LATER))
        for arguments in (["enrollment", "2021-08"], ["response", "june", "--rip", "RIP"], ["verification", SUMMER]):
            ucap(home, "missed", *arguments, "--by", "Desk", "--reason", "Forgotten")
        copy = Scenario(folder / "unused")
        copy.folder = folder / "home"
        copy.enroll("same", "2021-10", "more.csv", aggregation_id="A", acl_kw=2000, subscribed_load_kw=150)
        run_through(home, build := copy.build(LATER).build, publish=False)
    copy.results = Results(build)
    return copy


def test_a_missed_response_performs_at_zero_and_earns_nothing(s, later):
    def figures(results, event_id, site):
        performed = results.rows("performance_hours", event_id=event_id, resource_id=site)
        paid = results.one("energy_payments", event_id=event_id, resource_id=site)
        return [hour["adjusted_factor"] for hour in performed], paid["energy_usd"]

    assert figures(s.results, "june", "grows") == ([1] * 4, 400)  # while it was only overdue
    assert figures(later.results, "june", "grows") == ([0] * 4, 0)
    assert figures(later.results, "august", "grows") == ([1] * 4, 400)
    assert figures(later.results, "june", "new")[1] == 400  # another RIP's
    assert later.results.rows("findings", code="event_reading_missing", subject="grows") == []
    assert {found["subject"] for found in later.results.rows("findings", code="duty_missed")} == {
        *("response june of RIP", f"verification {SUMMER} of Two")
    }


def test_a_missed_verification_gives_a_verified_acl_of_zero(s, later):
    assert s.results.one("verified_acl", resource_id="new")["verified_acl_kw"] == 2000
    assert later.results.one("verified_acl", resource_id="new")["verified_acl_kw"] == 0
    assert [row["recoverable_usd"] for row in later.results.rows("recoverable_payments")] == [400, 400]


def test_what_a_missed_enrollment_changed_is_owed_the_next_month(later):
    assert later.results.one("duties", kind="enrollment", subject="2021-09")["detail"] == "New: forgotten"


def test_an_enrollment_that_changes_after_it_was_sent_is_owed_again(later, clock, capfd):
    assert later.results.one("duties", kind="enrollment", subject="2021-10", rip="RIP")["state"] == "overdue"
    assert later.results.one("duties", kind="strike-price", subject="2021-10", rip="RIP")["state"] == "sent"
    clock(LATER)
    ucap(later.home, "filing", "enrollment", "2021-10", "--rip", "RIP")
    changes = [line for line in capfd.readouterr().err.splitlines() if line.startswith(("New", "Changed"))]
    assert changes == [f"Changed: same: since the filing of {AS_OF} was sent, Subscribed Load from 100.0 to 150.0."]


@pytest.mark.parametrize("kind", ["enrollment", "strike-price"])
def test_a_change_that_was_sent_and_then_taken_back_is_owed_again(later, kind):
    found = later.results.one("duties", kind=kind, subject="2021-10", rip="Two")
    assert (found["state"], found["mw"]) == ("overdue", None)
    assert found["detail"] == "It has changed since it was sent. It is now the same as in the month before"


def test_an_overdue_duty_never_becomes_history(s, later):
    overdue = {d["seen"] for d in later.results.rows("duties", state="overdue")}
    earlier = {d["seen"] for d in s.results.rows("duties", state="overdue", rip="Two")}
    assert earlier < overdue == {item["seen"] for item in later.results.rows("todo", code="duty", section="action")}
