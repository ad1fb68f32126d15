"""Alerts to servers on loopback. The home has no build, so its alerts are the failed runs that a test notes."""

import json
import os
import shutil
import socket
import time
import uuid
from datetime import timedelta
from itertools import pairwise

import pytest
from support.command import ucap
from support.servers import free_port, mail_server, web_server

from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.operations import delivery
from dagster_project.operations.addresses import expanded
from dagster_project.operations.alerts import note_failed_run
from dagster_project.operations.delivery import send_alerts
from dagster_project.operations.heartbeat import note_tick
from dagster_project.operations.status import status_of
from dagster_project.operations.undelivered import undelivered_alerts
from dagster_project.store.home import Home

MAIL = "mailto://{}127.0.0.1:{}?from=ucap@example.com&to={}"


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def with_addresses(*urls, heartbeat=None):
        (tmp_path / "home").mkdir(exist_ok=True)
        more = f'heartbeat = "{heartbeat}"' * bool(heartbeat)
        (tmp_path / "home/ucap.toml").write_text(f"[alerts]\nurls = {json.dumps(urls)}\n{more}")
        note_failed_run(Home(tmp_path / "home"), "first", "the disk is full")
        return Home(tmp_path / "home")

    return with_addresses


def collecting(into, largest_bytes=10**6):
    def answer(path, body):
        if len(body) > largest_bytes:
            return 413, b""
        into.append((path, json.loads(body)["message"] if body else None))
        return 200, b""

    return web_server(answer)


def test_a_bad_recipient_does_not_make_the_others_hear_it_again(home):
    with mail_server(received := [], refuses=["gone@example.com"]) as port:
        opened = home(MAIL.format("", port, "desk@example.com,gone@example.com,boss@example.com"))
        assert [send_alerts(opened) for _ in range(3)] == [2, 0, 0]
    assert [to for to, _ in received] == ["desk@example.com", "boss@example.com"]
    assert "the disk is full" in received[0][1]


def test_two_logins_at_one_address_each_get_it_and_a_new_password_is_no_new_receiver(home):
    with collecting(received := []) as address:
        assert send_alerts(home(f"http://ann:x@{address}/")) == 1
        assert send_alerts(home(f"http://ann:new@{address}/", f"http://bob:y@{address}/")) == 1
    assert len(received) == 2


def test_the_pauses_double_up_to_half_an_hour(home, monkeypatch):
    start, tries, statuses = times.now(), [], [503]
    with web_server(lambda path, body: (tries.append(times.now()), (statuses[0], b""))[1]) as address:
        opened = home(f"http://{address}/")
        for step in range(400):
            monkeypatch.setattr(times, "now", lambda step=step: start + timedelta(seconds=15 * step))
            send_alerts(opened, is_patient=True)
        assert [(b - a).seconds for a, b in pairwise(tries)] == [15, 30, 60, 120, 240, 480, 960, 1800, 1800]
        statuses[0] = 200
        assert (send_alerts(opened, is_patient=True), send_alerts(opened)) == (0, 1)


@pytest.mark.parametrize(("scheme", "query"), [("http", "sp=%2Fa%2Frun&sig=a%2Bb%3D&to=x&v"), ("json", "sig=a%2Bb")])
def test_a_signed_address_keeps_its_query(home, scheme, query):
    with collecting(received := []) as address:
        assert send_alerts(home(f"{scheme}://{address}/hook?{query}")) == 1
    assert received[0][0] == f"/hook?{query}"


@pytest.mark.parametrize("password", ["p@ss/wo#rd", "a:b?c&d=e f+g", "100%", "50%41"])
def test_a_password_from_the_environment_may_hold_any_character(home, monkeypatch, password):
    monkeypatch.setenv("SECRET", password)
    with mail_server(received := []) as port:
        assert send_alerts(home(MAIL.format("desk:${SECRET}@", port, "desk@example.com"))) == 1
    assert received[0] == ("login", f"\0desk\0{password}")


def test_a_whole_address_from_the_environment_is_taken_as_it_is(monkeypatch):
    monkeypatch.setenv("HOOK", "https://a:b@example.com/x?y=%2F")
    assert expanded("${HOOK}") == "https://a:b@example.com/x?y=%2F"


def test_a_variable_without_braces_is_refused_and_another_dollar_sign_is_sent_as_written(home, monkeypatch):
    monkeypatch.setenv("HOOK_KEY", "secret")
    with collecting(received := []) as address:
        opened = home(f"http://{address}/$HOOK_KEY", f"http://{address}/hook?$top=1")
        done = ucap("test-alert", "--home", opened.url, status=1)
    assert "Alert address 1 in ucap.toml names an environment variable as $NAME. Write ${NAME}" in done.stderr
    assert [path for path, _ in received] == ["/hook?$top=1"]


@pytest.mark.parametrize("by_mail", [False, True])
def test_a_batch_that_is_too_large_goes_in_parts(home, by_mail):
    received = []
    with mail_server(received, largest_bytes=7000) as port, collecting(received, largest_bytes=5000) as address:
        opened = home(MAIL.format("", port, "desk@example.com") if by_mail else f"http://{address}/")
        for number in range(20):
            note_failed_run(opened, f"r{number}", f"{number} {'x' * 500}")
        assert (send_alerts(opened), send_alerts(opened)) == (21, 0)
    assert ["".join(body for _, body in received).count(f"Run r{number} ") for number in range(20)] == [1] * 20


def test_a_thousand_alerts_go_five_messages_at_a_time_and_only_those_named_get_a_receipt(home):
    with collecting(received := [], largest_bytes=5000) as address:
        opened = home(f"http://{address}/")
        for number in range(999):
            (opened.work_dir / f"failed_runs/r{number}").write_text('"failed"')
        count = send_alerts(opened)
        assert (len(received), len(opened.files("store/alerts"))) == (5, count)
        assert "".join(body for _, body in received).count(" failed: ") == count
        assert f"{1000 - count} more will follow" in received[-1][1]
        assert f"{1000 - count} alerts are waiting" in undelivered_alerts(opened)[0]
        assert [send_alerts(opened) for _ in range(2)] == [1000 - count, 0]
    assert "".join(body for _, body in received).count(" failed: ") == 1000
    assert undelivered_alerts(opened) == []


@pytest.mark.parametrize("scheme", ["http", "json"])
@pytest.mark.parametrize(
    ("status", "words", "is_limit"),
    [(413, b"", True), (400, b"msg_too_long", True), (400, b"bad token", False), (429, b"", False), (500, b"", False)],
)
def test_only_a_limit_shortens_an_alert(home, monkeypatch, scheme, status, words, is_limit):
    monkeypatch.setattr(delivery, "_BUSY_PAUSES_S", (0, 0, 0))
    bodies = []

    def answer(path, body):
        bodies.append(json.loads(body)["message"])
        return (status, words) if len(body) > 4500 else (200, b"")

    with web_server(answer) as address:
        opened = home(f"{scheme}://{address}/")
        note_failed_run(opened, "first", long := "error=413, too long " * 300)
        assert send_alerts(opened) == len(opened.files("store/alerts")) == is_limit
    assert [long in body for body in bodies] == ([True, False] if is_limit else [True] * (4 if status == 429 else 1))


def unreadable(opened):
    """A run on it fails at once, and sends its alerts to the addresses last read."""
    (copy := opened.machine_dir / "alert_addresses.json").parent.mkdir(parents=True)
    copy.write_text(json.dumps(opened.settings.alert_urls))
    settings = opened.read("ucap.toml")
    opened.write("ucap.toml", b"[alerts")
    return settings


def test_after_three_replies_of_429_the_alerts_arrive_whole(home):
    tries = []

    def answer(path, body):
        tries.append((time.monotonic(), json.loads(body)["message"]))
        return (429 if len(tries) <= 3 else 200), b""

    with web_server(answer) as address:
        unreadable(opened := home(f"http://{address}/"))
        note_failed_run(opened, "long", "x" * 5000)
        ucap("run", "--home", opened.url, status=1)
    assert ["x" * 5000 in body for _, body in tries] == [True] * 4
    assert all(b - a >= pause_s for ((a, _), (b, _)), pause_s in zip(pairwise(tries), (1, 2, 4), strict=True))
    assert len(opened.files("store/alerts")) == 3


def test_a_run_leaves_a_receiver_alone_for_as_long_as_it_asks(home, monkeypatch):
    start, tries = times.now(), []
    with web_server(lambda path, body: (tries.append(times.now()), (429, b""))[1], {"Retry-After": "120"}) as address:
        opened = home(f"http://{address}/")
        for seconds in (0, 119, 120):
            monkeypatch.setattr(times, "now", lambda seconds=seconds: start + timedelta(seconds=seconds))
            send_alerts(opened)
    assert [(each - start).seconds for each in tries] == [0, 120]


def test_a_silent_mail_server_holds_up_no_other_address_and_shows_in_status(home):
    with socket.create_server(("127.0.0.1", 0)) as silent, collecting(received := []) as address:
        mail = MAIL.format("", silent.getsockname()[1], "a@example.com,b@example.com&cto=600")
        settings = unreadable(opened := home(mail, f"http://{address}/"))
        ucap("run", "--home", opened.url, status=1, timeout=120)
    assert (len(received), len(opened.files("store/alerts"))) == (1, 2)
    opened.write("ucap.toml", settings)
    said = ucap("status", "--home", opened.url).stdout
    for name in "ab":
        assert f"Alert address 1 in ucap.toml, for {name}@example.com, did not answer. 2 alerts are waiting" in said
    send_alerts(home())
    assert undelivered_alerts(opened) == []


def test_a_retry_that_fails_in_the_same_way_is_no_new_alert(home):
    opened = home()
    for run_id, problem in (("second", "the disk is full"), ("third", "something else")):
        note_failed_run(opened, run_id, problem, is_retry=True)
    assert sorted(path.name for path in opened.work_dir.glob("failed_runs/*")) == ["first", "third"]


@pytest.mark.parametrize("sign", ["last_good_run", "builds/one/filing_drafts.done"])
def test_runs_that_go_on_failing_alike_are_one_alert_until_a_good_run(home, sign):
    def fail():
        note_failed_run(opened, run_id := str(uuid.uuid4()), f"work/builds/{run_id} cannot be written")
        return (opened.work_dir / "failed_runs" / run_id).exists()

    opened = home()
    assert [fail(), fail(), fail()] == [True, False, False]
    for note in opened.work_dir.glob("failed_runs/*"):
        os.utime(note, (note.stat().st_mtime - 60,) * 2)
    opened.write(f"work/{sign}", b"")
    assert fail()


def test_a_home_that_is_gone_is_one_alert_and_nothing_takes_its_place(home, tmp_path):
    with collecting(received := []) as address:
        send_alerts(opened := home(f"http://{address}/"))
        shutil.rmtree(tmp_path / "home")
        ucap("run", "--home", opened.url, status=2)
        assert (len(received), send_alerts(Home(opened.url))) == (2, 0)
    assert "empty or gone" in received[1][1]
    assert not (tmp_path / "home").exists()


def test_an_alert_goes_once_when_the_home_cannot_be_read(home, monkeypatch):
    def refuse(*arguments):
        raise UcapError("s3://b does not accept the AWS credentials (ExpiredToken).")

    with collecting(received := []) as address:
        send_alerts(opened := home(f"http://{address}/"))
        for method in ("read", "files", "write"):
            monkeypatch.setattr(Home, method, refuse)
        assert [send_alerts(Home(opened.url)) for _ in range(2)] == [1, 0]
    assert "ExpiredToken" in received[1][1]


def test_a_run_on_settings_that_cannot_be_read_alerts_the_last_good_addresses(home, tmp_path):
    with collecting(received := []) as address:
        send_alerts(home(f"http://{address}/"))
        (tmp_path / "home/ucap.toml").write_text("[alerts")
        ucap("run", "--home", tmp_path / "home", status=1)
    assert "ucap.toml cannot be read" in received[1][1]


def test_a_test_alert_says_who_took_it_and_quotes_no_address(home):
    with collecting(received := []) as address:
        good = home(f"http://{address}/hook", heartbeat=f"http://{address}/beat?key=1")
        ucap("test-alert", "--home", good.url)
        assert [path for path, _ in received] == ["/beat?key=1", "/hook"]
        bad = home(f"http://{address}/hook", f"http://me:secret@127.0.0.1:{free_port()}/", "${NOT_SET_AT_ALL}")
        said = ucap("test-alert", "--home", bad.url, status=1).stderr
    assert said.splitlines() == [
        "Alert address 1 in ucap.toml took the message.",
        "Alert address 2 in ucap.toml cannot be reached (ConnectionRefusedError).",
        "Alert address 3 in ucap.toml needs the environment variable NOT_SET_AT_ALL, which is not set.",
    ]


@pytest.mark.parametrize(
    ("minutes", "was_stopped", "is_down"), [(10, False, False), (11, False, True), (99, True, False)]
)
def test_status_says_when_the_service_last_ticked(home, monkeypatch, minutes, was_stopped, is_down):
    then = times.parse_time("2021-07-01 12:00")
    monkeypatch.setattr(times, "now", lambda: then)
    note_tick(opened := home(), is_stopping=was_stopped)
    monkeypatch.setattr(times, "now", lambda: then + timedelta(minutes=minutes))
    status = status_of(opened)
    assert status["service"]["says"].startswith("The service last ticked at 2021-07-01 12:00.")
    assert any("not running" in caution for caution in status["cautions"]) is is_down
