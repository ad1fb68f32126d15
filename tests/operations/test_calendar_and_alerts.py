"""One gated build, with something missing for every deadline. The clock is then moved over it."""

import json
import shutil
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

import dagster as dg
import icalendar
import pytest
from support.command import read_csv, ucap
from support.scenario import Results, hours
from support.servers import web_server
from support.short_run import run_through
from support.small_home import small_home

from dagster_project.core import times
from dagster_project.core.times import format_time, parse_time
from dagster_project.definitions import defs
from dagster_project.defs.automation import calendar_sensor, daily_readiness, inbox_sensor
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.operations.alerts import note_failed_run
from dagster_project.operations.delivery import send_alerts
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.locking import locked
from dagster_project.warehouse.freshness import is_fresh

AS_OF = "2021-10-01 10:30"
ODD_NAME = "heat; wave,\\ <b>"


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s = small_home(tmp_path_factory.mktemp("operations"))
    s.add("auction_prices", month="2021-09", locality="NYC", auction="spot", price_usd_per_kw_month=5)
    s.post_spot_prices("NYC", 2020, 5)
    s.add("calendar", milestone="enrollment", subject="2021-11", closes_at="2021-10-15 12:00")
    s.add("calendar", milestone="certification", subject="2021-12", closes_at="2021-11-07 01:30-04:00")
    s.add("calendar", milestone="spot_auction", subject="2021-12", closes_at="2021-11-07 01:30-05:00")
    s.add("calendar", milestone="verification", subject="Winter 2020-2021", closes_at="2021-10-20 17:00")
    s.enroll("unpriced", "2021-11", acl_kw=900)
    s.enroll("new", "2020-11", provisional_acl_kw=900, meter_installed_on="2020-10-01")
    s.enroll("GOOD", "2021-11", subscribed_load_kw=500)
    s.enroll("moving", "2021-11", acl_kw=900, subscribed_load_kw=200, account_number="third")
    s.enroll("greedy", "2021-11", acl_kw=100, subscribed_load_kw=300)
    generator = {"response_type": "G", "subscribed_load_kw": None, "subscribed_generation_kw": 400, "acl_kw": 900}
    for name in ("engine", "reported"):
        s.enroll(name, "2021-05", zone="K", aggregation_id="engines", sub_load_pocket="K1", **generator)
    s.add("strike_prices", aggregation_id="engines", month="2021-05", price=100)
    s.add("peak_generation", resource_id="reported", hour="2021-06-29 17:00", kw=0)
    s.event(ODD_NAME, "2021-08-12 14:00", "2021-08-12 18:00")

    def notice(event_id, notice, sent_at, **fields):
        s.add("notices", event_id=event_id, notice=notice, sent_at=f"2021-{sent_at}", **fields)

    where = {"zones": "K", "start": "2021-09-02 13:00", "end": "2021-09-02 17:00"}
    notice("long", "advisory", "09-01 11:00", **where)
    notice("long", "activation", "09-02 12:00")
    notice("long", "extension", "09-02 16:00", end="2021-09-02 21:00")
    notice("long", "termination", "09-02 19:00")
    notice("dropped", "activation", "09-02 08:00", **where)
    notice("dropped", "cancellation", "09-02 09:00")
    notice("advised", "advisory", "09-01 12:00", **where)
    notice("vague", "activation", "09-02 12:00")
    today = {"zones": "K", "start": "2021-10-01 13:00", "end": "2021-10-01 17:00"}
    notice("today", "activation", "10-01 10:00", kind="tdrp", sub_load_pockets="K1", **today)
    notice("today", "cancellation", "10-01 10:45")
    run_through(s.home, build := s.build(AS_OF).build, publish=False)
    s.results = Results(build)
    return s


@pytest.fixture
def clock(s, monkeypatch):
    monkeypatch.setenv("UCAP_HOME", str(s.folder))
    return lambda now: monkeypatch.setattr(times, "now", lambda: parse_time(now) if isinstance(now, str) else now)


def test_notices_make_extend_end_and_cancel_events(s):
    states = {row["event_id"]: row["state"] for row in s.results.rows("event_states")}
    assert states == {
        ODD_NAME: "called",
        "long": "called",
        "dropped": "cancelled",
        "advised": "advised",
        "vague": "unclear",
        "today": "called",  # its cancellation is after the as-of time
    }
    event_hours = s.results.rows("event_hours", event_id="long")
    assert [row["hour"] for row in event_hours] == hours("2021-09-02 13:00", 6)
    assert [row["hour"] for row in event_hours if row["is_mandatory"]] == hours("2021-09-02 14:00", 5)
    reply = s.results.one("notice_replies", event_id="today")
    assert (reply["reply_by"], reply["sub_load_pocket"], reply["expected_kw"]) == ("2021-10-01 11:00", "K1", 400 + 400)


def test_readiness_says_what_is_missing_and_what_is_at_stake(s):
    found = {(row["code"], row["item"]): row["mw_at_stake"] for row in s.results.rows("readiness")}
    assert found == {
        ("peak_data_not_in", "GOOD"): 0.5,
        ("enrollment_to_mend", "greedy"): 0.3,
        **{("enrollment_lapses", name): mw for name, mw in [("HELD", 0.5), ("engine", 0.4), ("reported", 0.4)]},
        ("approval_not_in", "moving"): 0.2,
        ("verification_not_in", "new"): 0.1,
        **{("response_not_in", n): mw for n, mw in [("GOOD", 0.5), ("HELD", 0.5), ("engine", 0.4), ("reported", 0.4)]},
        **{("second_test_owed", name): 0.5 for name in ("GOOD", "HELD")},
        **{("second_test_owed", name): mw for name, mw in [("moving", 0.2), ("engine", 0.4), ("reported", 0.4)]},
        **{("peak_hours_not_in", f"zone {zone}"): mw for zone, mw in [("J", 1.0), ("K", 0.8)]},
    }
    assert s.results.one("readiness", code="peak_data_not_in")["usd_at_stake"] == Decimal(500 * 5)
    assert s.results.one("readiness", code="response_not_in", item="engine")["usd_at_stake"] is None  # LI has no price
    assert (
        "0.5 MW and $2,500 a month"
        in s.results.build.connect().sql("select detail from findings where code = 'peak_data_not_in'").fetchone()[0]
    )


def test_a_missing_strike_price_reply_or_peak_report_is_a_duty(s):
    owed = {duty["kind"]: duty for duty in s.results.rows("duties", is_on_todo=True)}
    assert "aggregation unpriced has no valid price" in owed["strike-price"]["detail"]
    assert (owed["reply"]["mw"], owed["reply"]["detail"]) == (0.8, "Tell NYISO to expect 800 kW in zone K K1")
    assert (owed["peak-generation"]["mw"], owed["peak-generation"]["detail"]) == (0.4, "Generators: engine")


def test_each_calendar_asset_has_a_readiness_check():
    graph = defs.resolve_asset_graph()
    deadlines = {key for key in graph.get_all_asset_keys() if graph.get(key).group_name == "deadlines"}
    deadlines = {key for key in deadlines if graph.get(key).is_partitioned}
    assert len(deadlines) == 6
    assert deadlines <= {
        key.asset_key for key in defs.resolve_job_def("ucap_pipeline").asset_layer.asset_graph.asset_check_keys
    }


def test_every_milestone_of_a_year_fires_once_and_in_order_also_after_downtime(s, clock):
    start, end = parse_time(AS_OF), parse_time("2022-10-01 00:00")
    moments = sorted(
        (parse_time(row[f"{edge}_at"]), f"{row['milestone']} {row['subject']} {edge}")
        for row in s.results.rows("calendar")
        for edge in ("opens", "closes")
        if row[f"{edge}_at"] and start <= parse_time(row[f"{edge}_at"]) < end
    )
    down_from, down_to = parse_time("2022-03-10 00:00"), parse_time("2022-03-24 00:00")  # over the spring change
    second = timedelta(seconds=1)
    ticks = {start, down_to, *(moment + step for moment, _ in moments for step in (-second, second))}
    cursor, runs = None, {}
    with dg.instance_for_test() as instance:
        for now in sorted(tick for tick in ticks if not down_from < tick < down_to):
            clock(now)
            tick = calendar_sensor.evaluate_tick(dg.build_sensor_context(instance, cursor, definitions=defs))
            cursor = tick.cursor
            for request in tick.run_requests:
                runs[now] = request.tags["ucap/milestones"]
    assert len(moments) > 150
    assert "; ".join(runs.values()) == "; ".join(name for _, name in moments)
    for moment, name in moments:
        assert name in runs[down_to if down_from < moment < down_to else moment + second]
    assert runs[down_to].count(";") >= 2
    # Supplied dates move their runs, also into both passes of the repeated hour.
    assert runs[parse_time("2021-10-15 12:00:01")] == "enrollment 2021-11 closes"
    assert "certification 2021-12 closes" in runs[parse_time("2021-11-07 01:30:01-04:00")]
    assert "spot_auction 2021-12 closes" in runs[parse_time("2021-11-07 01:30:01-05:00")]


def test_the_daily_run_is_once_a_day_at_seven_across_both_clock_changes():
    from dagster._utils.schedules import schedule_execution_time_iterator

    start = parse_time("2021-11-01 00:00").timestamp()
    ticks = schedule_execution_time_iterator(start, daily_readiness.cron_schedule, daily_readiness.execution_timezone)
    days = [next(ticks) for _ in range(150)]
    assert {format_time(day)[11:] for day in days} == {"07:00"}
    assert {(later.date() - day.date()).days for day, later in pairwise(days)} == {1}


def test_a_file_starts_a_run_only_when_it_has_stopped_changing(s, clock):
    path, cursor, requested = s.folder / "inbox/meter/growing.csv", None, []
    with dg.instance_for_test() as instance:
        for content in (None, "resource", "resource_id,inter", None):
            if content:
                path.write_text(content)
            tick = inbox_sensor.evaluate_tick(dg.build_sensor_context(instance, cursor, definitions=defs))
            cursor = tick.cursor
            requested.append(len(tick.run_requests))
    path.unlink()
    assert requested == [0, 0, 0, 1]


def test_a_file_that_the_sensor_saw_before_a_deadline_arrives_then_although_a_run_is_under_way(
    s, clock, tmp_path, monkeypatch
):
    home = Home(shutil.copytree(s.folder, tmp_path / "home"))
    monkeypatch.setenv("UCAP_HOME", home.url)
    home.write("inbox/sales/new.csv", b"month,aggregation_id,auction,mw\n2021-11,GOOD,spot,0.1\n")
    clock("2021-10-15 11:59")
    with dg.instance_for_test() as instance, locked(home):
        inbox_sensor.evaluate_tick(dg.build_sensor_context(instance, definitions=defs))
    clock("2021-10-15 12:02")
    take_in(home, times.now())
    assert format_time(Ledger(home).latest["sales/new.csv"].arrived_at) == "2021-10-15 11:59"


def test_the_sensor_starts_one_run_when_the_inbox_is_gone(s, tmp_path, monkeypatch):
    monkeypatch.setenv(
        "UCAP_HOME", str(shutil.copytree(s.folder, tmp_path / "home", ignore=shutil.ignore_patterns("inbox")))
    )
    with dg.instance_for_test() as instance:
        ticks = [inbox_sensor.evaluate_tick(dg.build_sensor_context(instance, definitions=defs)) for _ in range(2)]
    assert len({request.run_key for tick in ticks for request in tick.run_requests}) == 1


@pytest.mark.parametrize(("as_of", "fresh"), [("10:29", False), ("10:30", True), ("10:44:59", True), ("10:45", False)])
def test_a_build_answers_until_the_next_thing_happens(s, as_of, fresh):
    assert is_fresh(s.home, s.results.build, parse_time(f"2021-10-01 {as_of}")) is fresh


def test_status_calendar_and_dispatch(s, tmp_path):
    status = json.loads(ucap("status", "--json", "--home", s.folder).stdout)
    assert (status["as_of"], status["due_next"][0]["closes_at"]) == (AS_OF, "2021-10-01 11:00")
    assert ("HELD", "peak_reading_missing") in {(hold["aggregation_id"], hold["code"]) for hold in status["held"]}
    screen = ucap("status", "--home", s.folder).stdout
    call, _, the_list = screen.partition("\nOffers\n")
    assert "RIP, SCR: zone K K1 800 kW" in call
    assert len(the_list.splitlines()) < 85 < len(ucap("status", "--all", "--home", s.folder).stdout.splitlines())
    assert "At stake: 0.5 MW and $2,500 a month" in screen
    listed = [line.split() for line in ucap("calendar", "--home", s.folder).stdout.splitlines()]
    assert {line[3]: line[-1] for line in listed if line[2] == "enrollment"}.items() >= {
        ("2021-11", "supplied"),
        ("2021-12", "estimate"),
    }
    ucap("calendar", "--ics", tmp_path / "c.ics", "--home", s.folder)
    events = {
        str(e["summary"]): e for e in icalendar.Calendar.from_ical((tmp_path / "c.ics").read_bytes()).walk("vevent")
    }
    assert len(events) == len(listed) - 1
    response = events[f"Response deadline closes: {ODD_NAME}"]
    assert format_time(response["dtstart"].dt) == "2021-10-26 17:00"  # 12 August and 75 days
    assert [alarm["trigger"].dt.days for alarm in response.walk("valarm")] == [-14, -3, -1]
    # 800 kW x 0.9 is offered as 0.7 MW, for which 0.7 / 0.9 MW can be called.
    [block] = read_csv(ucap("dispatch", "--zone", "K", "--mw", 0.5, "--home", s.folder).stdout)
    assert (block["available_mw"], block["called_mw"]) == ("0.778", "0.5")


def test_each_alert_is_sent_once_and_a_failed_delivery_is_tried_again(s, clock):
    received, statuses = [], [500]

    def answer(path, body):
        if statuses:
            return statuses.pop(), b""
        received.append(json.loads(body)["message"])
        return 200, b""

    def sent_at(now):
        clock(now)
        received.clear()
        send_alerts(s.home)
        return "\n".join(received)

    with web_server(answer) as address:
        (s.folder / "ucap.toml").write_text(f'[alerts]\nurls = ["nonsense://x", "http://{address}/hook"]')
        assert sent_at(AS_OF) == ""
        first = sent_at(AS_OF)
        assert "Held: aggregation HELD" in first
        assert "peak_data_not_in: GOOD" in first  # 14 days off
        assert "response_not_in" not in first  # 25 days off
        assert sent_at(AS_OF) == ""
        days = [day for day in range(2, 18) if "peak_data_not_in" in sent_at(f"2021-10-{day:02} 07:00")]
        assert days == [15 - 3, 15 - 1]
        note_failed_run(s.home, "abc", "the disk is full")
        assert "Run abc failed: the disk is full" in sent_at("2021-10-17 07:00")
    (s.folder / "ucap.toml").unlink()
