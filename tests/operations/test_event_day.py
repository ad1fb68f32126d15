"""The call sheet, the reply and the messages to sites. One build has a call in each state, each in its own zone."""

import json
import os
import random
import shutil
import zipfile
from dataclasses import replace
from statistics import mean

import dagster as dg
import openpyxl
import pytest
from support import june_2025
from support.browser import needs_chromium, opened
from support.command import needs_shared, read_csv
from support.scenario import Results, Scenario, hours
from support.servers import mail_server, web_server
from support.short_run import run_through
from typer.testing import CliRunner

from dagster_project.audit.bundle import opened_bundle, write_bundle
from dagster_project.audit.integrity import alterations
from dagster_project.cli import app
from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.core.times import parse_time
from dagster_project.defs.automation import notify_sensor
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.operations.addresses import NotDelivered, contact_receiver
from dagster_project.operations.alerts import noted_alerts
from dagster_project.operations.notify import SCHEMES_BY_HAND
from dagster_project.publishing.workbooks import CALL_SHEETS, write_changed
from dagster_project.store.home import Home
from dagster_project.store.journal import Journal
from dagster_project.store.messages import attempts, note_attempt
from dagster_project.store.publications import Publications
from dagster_project.store.settings import parse_settings
from dagster_project.warehouse.building import build_up_to, start_build
from dagster_project.warehouse.pointers import point_to
from dagster_project.warehouse.tables import csv_bytes, table_names

AS_OF, SECRET = "2025-07-20 10:15", "hunter2"
PAST = ["07-07", "07-08", "07-09", "07-10", "07-11"]
_random = random.Random(int(os.environ.get("UCAP_TEST_SEED", 25)))
# What a site of 100 kW gave in each past call, with None for no readings, and what an outage leaves it.
RANDOM_SITES = {
    f"r{number}": (
        [_random.choice([None, 0, _random.randint(1, 150)]) for _ in PAST],
        _random.choice([None, _random.randint(0, 120)]),
    )
    for number in range(25)
}


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("event_day") / "home")
    s.add("parameters", name="accreditation_factor", value=1, effective_from="2024-05-01")
    s.add("parameters", name="accreditation_factor", value=1, effective_from="2025-05-01")
    for rip in ("RIP", "OTHER"):
        s.add("posted_factors", capability_period="Summer 2025", level="rip", id=rip, factor=0.9)

    def site(name, zone, gave=(), **fields):
        s.enroll(name, "2025-05", **{"zone": zone, "acl_kw": 300, "has_history": "no"} | fields)
        s.add("strike_prices", aggregation_id=fields.get("aggregation_id", name), month="2025-05", price=500)
        for day, kw in zip(PAST, gave, strict=False):
            if kw is not None:
                s.meter(name, hours(f"2025-{day} 14:00", 2), 300 - kw)

    def notice(event_id, notice, sent, zones=None, start=None, end=None):
        moments = {"sent_at": sent, "start": start, "end": end}
        moments = {name: moment and f"2025-07-{moment}" for name, moment in moments.items()}
        s.add("notices", event_id=event_id, notice=notice, zones=zones, **moments)

    def outage(name, start, end, kw=None):
        s.add("outages", resource_id=name, starts_at=f"2025-07-{start}", ends_at=f"2025-07-{end}", available_kw=kw)

    for day in PAST:
        s.event(day, f"2025-{day} 14:00", f"2025-{day} 16:00", zones="I J")
    site("fading", "J", [100, 150, 50, 0, None], resource_name="<b>Bakery</b>")
    site("ends-at-start", "J", [100] * 5, aggregation_id="fading")
    outage("ends-at-start", "19 00:00", "20 14:00")
    outage("ends-at-start", "20 18:00", "21 00:00")
    site("out", "J", [100] * 5, resource_name="=1+1", aggregation_id="fading")
    outage("out", "19 00:00", "20 14:01", 40)
    outage("out", "20 17:59", "21 00:00", 30)
    site(
        "engine",
        "J",
        response_type="G",
        subscribed_load_kw=None,
        subscribed_generation_kw=80,
        generator_nameplate_kw=100,
    )
    site("theirs", "J", rip="OTHER")
    s.enroll("volunteer", "2025-05", program="EDRP", aggregation_id=None, subscribed_load_kw=500)
    outage("nobody", "19 00:00", "21 00:00")
    for name, (gave, available_kw) in RANDOM_SITES.items():
        site(name, "I", gave)
        if available_kw is not None:
            outage(name, "20 00:00", "21 00:00", available_kw)
    notice("random", "advisory", "19 11:00", "I", "20 14:00", "20 18:00")
    notice("hot", "advisory", "19 11:00", "J", "20 14:00", "20 18:00")
    notice("hot", "activation", "20 10:00")

    site("veteran", "K", has_history="yes")
    s.enroll("veteran", "2024-05", zone="K", acl_kw=300)
    s.event("last-year", "2024-07-08 14:00", "2024-07-08 16:00", zones="K")
    s.meter("veteran", hours("2024-07-08 14:00", 2), 240)
    site("unmetered", "K", acl_kw=None, nyiso_status="accepted")
    s.event("k", "2025-07-08 14:00", "2025-07-08 16:00", zones="K")
    s.meter("unmetered", hours("2025-07-08 14:00", 2), 240)
    notice("sudden", "advisory", "19 11:00", "K", "20 11:00", "20 15:00")
    notice("sudden", "activation", "20 10:00")

    site("tested", "D")
    s.event("d", "2025-07-08 14:00", "2025-07-08 15:00", zones="D")
    s.event("test", "2025-07-09 14:00", "2025-07-09 15:00", zones="D", kind="test_1", programs="SCR")
    s.meter("tested", ["2025-07-08 14:00", "2025-07-09 14:00"], [200, 300])
    notice("tomorrow", "advisory", "20 10:00", "D", "21 14:00", "21 18:00")
    for name, zone in (("off", "A"), ("ended", "B"), ("longer", "C")):
        site(name, zone)
    site("shorter", "E")
    notice("short", "activation", "20 06:00", "E", "20 08:00", "20 14:00")
    notice("short", "termination", "20 10:00", end="20 12:00")
    notice("off", "activation", "20 09:00", "A", "20 14:00", "20 18:00")
    notice("off", "cancellation", "20 10:00")
    notice("split", "activation", "20 06:00", "B C", "20 08:00", "20 12:00")
    notice("split", "termination", "20 10:00", "B")
    notice("split", "extension", "20 10:05", "C", end="20 13:00")

    for name in ("fading", "out", "engine", "volunteer", "off", "ended", "longer", "tested", "nobody"):
        s.add("contacts", resource_id=name, name="Desk", phone="212-555-0100", address=f"{name}@example.com")
    s.add("contacts", resource_id="fading", name="Night desk", phone=None, address="Fading@example.com")
    s.add("contacts", resource_id="veteran", name="Desk", phone=None, address=f"twilio://id:{SECRET}@5550100/5550101")
    s.add("contacts", "a_old.csv", resource_id="out", name="Desk", address="old@example.com")
    run_through(s.home, build := s.build(AS_OF).build)
    s.results = Results(build)
    return s


@pytest.fixture
def clock(monkeypatch):
    def set_to(now):
        monkeypatch.setattr(times, "now", lambda: parse_time(now))

    set_to("2025-07-20 10:20")
    return set_to


@pytest.fixture
def home(s, clock, monkeypatch):
    """Afterwards it is again a home in which nobody has been told anything."""
    monkeypatch.setenv("UCAP_HOME", str(s.folder))
    yield s.folder
    for name in ("store/messages", "store/heads/messages", "work/messages_unrecorded", "work/troubles"):
        shutil.rmtree(s.folder / name, ignore_errors=True)
    for name in ("ucap.toml", "inbox/notices/new.csv"):
        (s.folder / name).unlink(missing_ok=True)


def ucap(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)


def use_mail(folder, port, more=""):
    server = f"mailto://127.0.0.1:{port}?from=rip@example.com&to=ours@example.com&cc=copy@example.com"
    (folder / "ucap.toml").write_text(f'[notify]\nmail = "{server}"\n{more}')


def tick():
    return notify_sensor(dg.build_sensor_context()).skip_message


@pytest.mark.parametrize(
    ("event_id", "site", "target_kw", "expected_kw", "last_kw"),
    [
        ("hot", "fading", 200, 50, 0),  # (1 + 0.5 + 0) / 3: the fourth last is out, and 150% counts as 100%
        ("07-09", "fading", 200, 100, 150),  # A call knows only those before it.
        ("hot", "ends-at-start", 200, 100, 100),
        ("hot", "out", 200, 30, 100),
        ("hot", "engine", 80, 72, None),  # 80 x the RIP's 0.9
        ("hot", "volunteer", None, 500, None),
        ("sudden", "veteran", 200, 60, 60),  # last summer's 60 of 100 kW
        ("sudden", "unmetered", None, None, None),
        ("tomorrow", "tested", 200, 50, 0),  # (1 + 0) / 2, though its factor raises the test to 1
    ],
)
def test_target_and_expected_kw(s, event_id, site, target_kw, expected_kw, last_kw):
    row = s.results.one("call_sheet", event_id=event_id, resource_id=site)
    found = row["target_kw"], row["expected_kw"], row["last_delivered_kw"]
    assert found == pytest.approx((target_kw, expected_kw, last_kw))


def test_random_records_and_outages_give_the_plain_arithmetic(s):
    right_kw = {}
    for name, (gave, available_kw) in RANDOM_SITES.items():
        latest_kw = [min(kw, 100) for kw in gave if kw is not None][-3:]
        right_kw[name] = min(mean(latest_kw or [90]), 100 if available_kw is None else available_kw)
    sheet = s.results.query("from call_sheet where event_id = 'random' order by call_order")
    assert {row["resource_id"]: row["expected_kw"] for row in sheet} == pytest.approx(right_kw)
    assert [row["expected_kw"] for row in sheet] == pytest.approx(sorted(right_kw.values()))
    assert s.results.one("notice_replies", event_id="random")["expected_kw"] == pytest.approx(sum(right_kw.values()))


def test_the_sheet_puts_the_shortest_first_and_says_what_is_missing(s):
    sheet = s.results.query("from call_sheet where event_id = 'hot' order by call_order")
    assert [(row["resource_id"], row["missing_data"]) for row in sheet] == [
        ("out", None),
        ("fading", "readings of 1 earlier call"),
        ("theirs", "readings of 5 earlier calls; contact"),
        ("engine", "readings of 5 earlier calls"),
        ("ends-at-start", "contact"),
        ("volunteer", None),
    ]
    assert s.results.rows("call_sheet", event_id="off") == []
    assert len(s.results.rows("unmatched_rows", subject="nobody")) == 2


def test_status_opens_with_each_call(home):
    said = " ".join(ucap("status").stdout.partition("Offers")[0].split())
    for words in (
        "event hot: activated SCR in zone J: 2025-07-20 14:00 to 18:00. Mandatory. EDRP in zone J: 2025-07-20 14:00 to "
        "18:00. Voluntary. Reply to NYISO by 2025-07-20 11:00: OTHER, SCR: zone J 90 kW RIP, SCR: zone J 252 kW",
        "11:00 to 15:00. Mandatory from 2025-07-20 12:00 to 15:00.",
        "zone K unknown (60 kW from the known sites)",
        "tomorrow: advised, not yet activated SCR in zone D: 2025-07-21 14:00 to 18:00.",
        "18:00. Mandatory, if activated in time",
        "off: cancelled SCR in zone A: cancelled. Reply to NYISO by 2025-07-20 11:00: RIP, SCR: zone A 0 kW",
        "zone B: 2025-07-20 08:00 to 10:00, ended. Voluntary. SCR in zone C: 2025-07-20 08:00 to 13:00, activated.",
    ):
        assert words in said
    assert "07-11" not in said


def test_dispatch_expects_what_the_call_sheet_does(home):
    # 3 x 100 kW x 0.9 is offered as 0.2 MW, for which 0.2 / 0.9 MW can be called.
    # The sites are good for 50 + 100 + 30 kW.
    done = ucap("dispatch", "--zone", "J", "--mw", 1 / 9)
    [block] = read_csv(done.stdout)
    assert (block["available_mw"], block["expected_mw"]) == ("0.222", "0.18")
    assert "Expect 0.090 MW" in done.stderr


def test_the_workbook_keeps_the_order_and_text_stays_text(s, home, tmp_path):
    write_changed(Home(home), s.results.connection, CALL_SHEETS)
    assert {path.stem for path in home.glob("workbooks/call_sheets/*")} == {
        "hot",
        "random",
        "sudden",
        "tomorrow",
        "split",
        "short",
    }
    ucap("call-sheet", "hot", "--rip", "RIP", "-o", tmp_path / "own.xlsx")
    for path, third in ((home / "workbooks/call_sheets/hot.xlsx", "theirs"), (tmp_path / "own.xlsx", "engine")):
        sheet = openpyxl.load_workbook(path)["Call sheet"]
        assert [cell.value for cell in sheet["B"][1:4]] == ["out", "fading", third]
        assert (sheet["C2"].value, sheet["C2"].data_type) == ("=1+1", "s")


@needs_chromium
def test_one_rips_today_page_opens_with_the_call_and_leads_to_its_sheet(home, tmp_path):
    ucap("report", "--rip", "RIP", "-o", tmp_path / "report")
    with opened(tmp_path / "report/index.html") as page:
        call = page.locator("section.call").filter(has_text="event hot")
        assert "Reply to NYISO by 2025-07-20 11:00" in call.inner_text()
        assert "OTHER" not in call.inner_text()
        call.get_by_role("link", name="The call sheet").click()
        page.get_by_text("<b>Bakery</b>").wait_for()
        assert "theirs" not in page.content()


def test_each_address_gets_its_own_message_once_and_a_failure_is_tried_again(home):
    received = []
    with mail_server(received, refuses=["out@example.com"]) as port:
        use_mail(home, port)
        assert "at or below 200 kW" in ucap("notify", "hot").stdout
        assert tick().startswith("ucap.toml does not turn on")
        assert (received, attempts(Home(home))) == ([], [])
        with pytest.raises(UcapError, match="Phone the sites"):
            ucap("notify", "hot", "--send")
    assert "3 of 4. NOT DELIVERED: 1. Sites with no address in contacts: 2." in ucap("status").stdout
    with mail_server(received) as port:
        use_mail(home, port)
        for _ in range(2):
            ucap("notify", "hot", "--send")
    bodies = {to.partition("@")[0]: body for to, body in received}
    assert len(received) == len(bodies)
    assert bodies.keys() == {"fading", "out", "engine", "volunteer"}
    assert "run your generator at 80 kW or more" in bodies["engine"]
    assert "mandatory, 2025-07-20 14:00 to 18:00" in bodies["out"]
    assert "by 500 kW" in bodies["volunteer"]
    assert "voluntary" in bodies["volunteer"]
    assert [name for name, body in bodies.items() if "Bakery" in body or "fading" in body] == ["fading"]
    log = read_csv(ucap("notify", "hot", "--log").stdout)
    assert [row["is_delivered"] for row in log if row["resource_id"] == "out"] == ["false", "true"]
    assert {(row["at"], row["notice"]) for row in log} == {("2025-07-20 10:20", "activation")}

    assert alterations(Home(home)) == []
    record = max(home.glob("store/messages/*"))
    record.write_text(record.read_text().replace("T14:20", "T14:01"))
    assert "store/messages/00000002.json has been altered" in alterations(Home(home))[0]
    assert "Reply to NYISO by" in ucap("status").stdout


def test_the_service_relays_each_kind_of_notice_and_pauses_after_a_failure(home, clock):
    received = []
    with mail_server(received, refuses=["off@example.com"]) as port:
        use_mail(home, port, "automatic = true")
        assert tick() == "7 messages were delivered, and 2 were not"
        assert tick() == "No message is due"
    alerts = " ".join(alert.body for alert in noted_alerts(Home(home)))
    assert "cancellation of off" in alerts
    assert 'add "twilio" to schemes' in alerts
    assert SECRET not in alerts + json.dumps([*map(vars, attempts(Home(home)))])
    clock("2025-07-20 10:21")
    with mail_server(received) as port:
        use_mail(home, port, "automatic = true")
        assert tick() == "1 messages were delivered, and 1 were not"
    bodies = dict(received)
    assert "has cancelled" in bodies["off@example.com"]
    assert "ended the demand response event as of 2025-07-20 10:00" in bodies["ended@example.com"]
    assert "now runs 2025-07-20 08:00 to 13:00" in bodies["longer@example.com"]
    assert "wait for the activation" in bodies["tested@example.com"]


def test_an_early_end_keeps_the_target_only_if_the_end_is_still_ahead(home):
    ahead = ucap("notify", "short").stdout
    assert "ends at 2025-07-20 12:00" in ahead
    assert "at or below 200 kW" in ahead
    [ended] = [text for text in ucap("notify", "split").stdout.split("To: ") if "has ended" in text]
    assert "target" not in ended


@pytest.mark.parametrize(
    ("told", "is_sent_again"),
    [
        ({}, False),
        ({"event_id": "auto-20250721-14"}, False),
        ({"notice_sent_at": "2025-07-20T09:00:00-04:00"}, False),  # the same notice, typed and announced
        ({"notice_sent_at": "2025-07-20T08:59:00-04:00"}, True),
        ({"notice": "cancellation"}, True),
        ({"target_kw": 250}, True),
        ({"ends_at": "2025-07-21T17:00:00-04:00"}, True),
    ],
)
def test_an_address_is_told_again_only_of_something_new(home, told, is_sent_again):
    with mail_server(received := []) as port:
        use_mail(home, port)
        ucap("notify", "tomorrow", "--send")
        [attempt] = attempts(Home(home))
        note_attempt(Home(home), 0, replace(attempt, **told))
        ucap("notify", "tomorrow", "--send")
    assert len(received) == 1 + is_sent_again


def test_a_store_that_cannot_be_written_causes_no_repeat(home, monkeypatch):
    def refuse(self, body):
        raise PermissionError("read-only")

    with mail_server(received := []) as port:
        use_mail(home, port)
        with monkeypatch.context() as broken:
            broken.setattr(Journal, "append", refuse)
            for event_id in ("tomorrow", "off"):
                with pytest.raises(PermissionError):
                    ucap("notify", event_id, "--send")
        ucap("notify", "tomorrow", "--send")
    assert [to for to, _ in received] == ["tested@example.com"]
    assert len([*home.glob("store/messages/*")]) == 1


@pytest.mark.parametrize(
    ("now", "new_file", "why"),
    [
        ("2025-07-20 10:14", None, "preview of the future"),
        ("2025-07-20 18:00", None, "is over"),
        ("2025-07-20 10:20", "notices/new.csv", "waiting for a run"),
    ],
)
def test_nothing_is_sent_from_a_run_that_does_not_stand(home, clock, now, new_file, why):
    clock(now)
    if new_file:
        (home / "inbox" / new_file).write_text("event_id,notice,sent_at\nhot,cancellation,2025-07-20 10:18\n")
    with mail_server(received := []) as port:
        use_mail(home, port, "automatic = true")
        with pytest.raises(UcapError, match=why):
            ucap("notify", "hot", "--send")
        tick()
    assert "out@example.com" not in dict(received)


def test_no_table_report_or_bundle_has_an_address_secret(s, home, tmp_path):
    connection = s.results.connection
    has_text = "select distinct table_name from duckdb_columns() where column_name in ('address', 'contact')"
    for name in {*table_names(connection)} & {row["table_name"] for row in s.results.query(has_text)}:
        assert SECRET.encode() not in csv_bytes(connection, f"from {name}"), name
    assert SECRET not in ucap("notify", "sudden").stdout
    write_bundle(Home(home), Publications(Home(home)).versions[-1], tmp_path / "b.zip")
    with zipfile.ZipFile(tmp_path / "b.zip") as bundle:
        assert [name for name in bundle.namelist() if SECRET.encode() in bundle.read(name)] == []
    with opened_bundle(tmp_path / "b.zip") as (bundled, _, _):
        assert alterations(bundled) == []
        with start_build(bundled, parse_time(AS_OF)).connect() as unpacked:
            assert unpacked.execute("select count(*) from inputs.contacts").fetchall() == [(0,)]


@pytest.mark.parametrize(
    ("kind", "content", "problem"),
    [
        ("contacts", f"resource_id,name,address\nA,Desk,json://u:{SECRET} x@h\nB,Desk,", "line 2, column address"),
        ("contacts", "resource_id,name,address\nA,Desk,a@example.com b@example.com\nB,Desk,", "is not one email"),
        ("contacts", f"A,Desk,json://u:{SECRET}@h\nB,Desk,json://u:{SECRET}@g", "resource_id"),
        ("outages", "resource_id,starts_at,ends_at\nA,2025-07-20 10:00,2025-07-20 10:00", "is not after starts_at"),
    ],
)
def test_a_bad_row_is_refused_and_the_ledger_quotes_no_secret(tmp_path, kind, content, problem):
    (path := tmp_path / "inbox" / kind / "f.csv").parent.mkdir(parents=True)
    path.write_text(content + "\n")
    os.utime(path, (1e9, 1e9))
    [entry] = take_in(Home(tmp_path), parse_time(AS_OF))
    assert problem in entry.problem
    assert SECRET not in (tmp_path / "store/ledger/00000001.json").read_text()


def test_an_inbox_address_gets_no_variable_no_file_and_no_other_scheme(monkeypatch):
    monkeypatch.setenv("KEY", SECRET)
    paths = []
    with web_server(lambda path, body: (paths.append(path) or 200, b"")) as server:
        for address, problem in {
            f"json://{server}/${{KEY}}": "environment variable",
            f"json://{server}/?Template=notes.txt": "or a file",
            f"form://{server}/": "not of an allowed kind",
            f"mailto://{server}?from=a@example.com&to=b@example.com,c@example.com": "several recipients",
            "desk@example.com": "needs a mail server",
        }.items():
            with pytest.raises(NotDelivered, match=problem):
                contact_receiver(address, None, SCHEMES_BY_HAND)
        contact_receiver(f"json://{server}/hook", None, SCHEMES_BY_HAND).send("title", "body")
    assert paths == ["/hook"]


@pytest.mark.parametrize("line", ['automatic = "yes"', 'mail = "smtp.example.com"', 'schemes = "json"', "send = true"])
def test_a_wrong_setting_is_refused(line):
    with pytest.raises(UcapError, match=r"\[notify\] takes"):
        parse_settings(f"[notify]\n{line}".encode())


@pytest.mark.slow
@needs_shared
def test_nyisos_notices_of_june_2025(tmp_path, clock, monkeypatch):
    """The last three of the six, in two builds of only the models that a call needs."""
    s = june_2025.portfolio(tmp_path / "home")
    monkeypatch.setenv("UCAP_HOME", str(s.folder))
    notices = june_2025.real_notices()

    def run(as_of):
        s.arrive(as_of)
        build_up_to(build := start_build(s.home, parse_time(as_of)), "open_calls +notice_replies")
        point_to(s.home, "current", build)
        return Results(build)

    with mail_server(received := []) as port:
        use_mail(s.folder, port, "automatic = true")
        for notice in notices:
            june_2025.drop_notice(s, notice)
        for count, notice in enumerate(notices[4:], 1):
            june_2025.drop_readings(s, notice)
            clock(notice["sent_at"])
            replies = run(notice["sent_at"]).rows("notice_replies", sent_at=notice["sent_at"])
            if count == 1:  # The activation of the 25th is in the store, and has been sent by this clock.
                clock(notices[5]["sent_at"])
                assert "before the latest file or notice" in tick()
                clock(notice["sent_at"])
            assert {row["zone"]: row["expected_kw"] for row in replies} == pytest.approx(
                june_2025.right_reply_kw(notice)
            )
            tick()
            assert tick() == "No message is due"
    told = [(attempt.resource_id, attempt.event_id, attempt.notice) for attempt in attempts(s.home)]
    right = [(site, notice["event_id"], notice["notice"]) for site in june_2025.SITES for notice in notices[3:]]
    assert sorted(told) == sorted(right)
    assert len(received) == len(right)
