"""The real service through three months of deadlines, on a clock that jumps, while parts of it are killed."""

import os
import random
import subprocess
import time
from contextlib import ExitStack

import psutil
import pytest
from support.command import UCAP
from support.outcomes import assert_sound
from support.scenario import Scenario
from support.servers import free_port, mail_server, processes_of, wait_until
from support.short_run import publish_due

from dagster_project.core import times
from dagster_project.core.times import parse_time
from dagster_project.gate.gating import run_gate
from dagster_project.intake.inbox.arrivals import pending, take_in
from dagster_project.operations.alerts import current_alerts
from dagster_project.store.locking import is_running
from dagster_project.store.publications import Publications
from dagster_project.warehouse.building import make_build
from dagster_project.warehouse.pointers import find_build

pytestmark = pytest.mark.soak
# Enrollment closes on 6 May, 4 June and 7 July. Files arrive at every other stop, and only the clock moves between.
STOPS = ["2021-05-03", "2021-05-10", "2021-05-25", "2021-06-08", "2021-06-24", "2021-07-12", "2021-08-02"]
MONTHS = ["2021-06", "2021-07", "2021-08"]
# Every Python of the service starts with this.
CLOCK = """
import datetime, os, pathlib
from dagster_project.core import times
real = times.now
times.now = lambda: real() + datetime.timedelta(seconds=int(pathlib.Path(os.environ["AHEAD_BY"]).read_text()))
"""


def drop_files(s, number):
    if number % 2 == 0:
        month, file = [*MONTHS, "2021-09"][number // 2], f"{number}.csv"
        s.enroll(f"site{number}", month, file, aggregation_id="AGG", acl_kw=2000, subscribed_load_kw=500 + 100 * number)
        s.add("strike_prices", file, aggregation_id="AGG", month=month, price=400 + number)
        s.add("lbmp", f"bad{number}.csv", hour="2021-04-01 13:00", zone="J", price=f"dear{number}")
        s.write()


def published(home):
    names = ("ucap.csv", "acl.csv")
    return {
        v.folder: [home.read(f"{v.folder}/{n}") for n in names if n in v.manifest["outputs"]]
        for v in Publications(home).versions
    }


def test_three_months_with_no_hand_on_it(tmp_path, monkeypatch):
    seeded = random.Random(int(os.environ.get("UCAP_TEST_SEED", "1")))
    calm, s = (
        Scenario(tmp_path / name, live_from="2021-05-01 00:00", first_month=MONTHS[0]) for name in ("calm", "home")
    )
    for number, day in enumerate(STOPS):
        drop_files(calm, number)
        take_in(calm.home, moment := parse_time(f"{day} 09:00"))
        run_gate(build := make_build(calm.home, moment), Publications(calm.home).versions)
        publish_due(calm.home, build)

    (tmp_path / "sitecustomize.py").write_text(CLOCK)
    ahead_by, real_now = tmp_path / "ahead_by", times.now
    monkeypatch.setattr(times, "now", lambda: real_now() + (moment - set_at))
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": path, "AHEAD_BY": str(ahead_by)}
    mishaps = [None, *seeded.sample(["daemon", "run", "mail", "run", "daemon", "code-server"], 6)]
    received, due, service, mail_port = [], {}, None, free_port()
    with (s.folder / "ucap.toml").open("a") as settings:
        settings.write(f'[alerts]\nurls = ["mailto://127.0.0.1:{mail_port}?from=a@example.com&to=b@example.com"]')

    def has_caught_up():
        build = find_build(s.home)
        return build and build.as_of >= moment and build.is_finished and not pending(s.home) and not is_running(s.home)

    def has_sent_all():
        due.update({alert.key: alert for alert in current_alerts(s.home)})
        return due.keys() <= {p.read_text().strip().partition(" ")[2] for p in s.folder.glob("store/alerts/*")}

    with ExitStack() as mail, (tmp_path / "log").open("w") as log:
        mail.enter_context(mail_server(received, mail_port))
        try:
            for number, (day, mishap) in enumerate(zip(STOPS, mishaps, strict=True)):
                print(time.strftime("%X"), day, mishap, flush=True)
                if mishap == "mail":
                    mail.close()
                moment, set_at = parse_time(f"{day} 09:00"), real_now()
                (tmp_path / "next").write_text(str(int((moment - set_at).total_seconds())))
                (tmp_path / "next").replace(ahead_by)
                drop_files(s, number)
                command = [UCAP, "ui", "--home", s.folder, "--port", str(free_port())]
                service = service or subprocess.Popen(command, stderr=log, env=environment)
                if mishap == "run":
                    wait_until(lambda: is_running(s.home), "a run", 900)
                    time.sleep(seeded.uniform(0, 8))
                    for process in processes_of(service, "multiprocessing.spawn"):
                        process.kill()
                elif mishap in ("daemon", "code-server"):
                    time.sleep(seeded.uniform(0, 30))
                    processes_of(service, mishap.replace("daemon", "._daemon"))[0].kill()
                wait_until(has_caught_up, f"the run of {day}", 900)
                if mishap == "mail":
                    wait_until((s.folder / "work/alert_tries.json").exists, "a failed delivery")
                    mail.enter_context(mail_server(received, mail_port))
                wait_until(has_sent_all, "the alerts", 900)
            assert service.poll() is None
        finally:
            children = psutil.Process(service.pid).children(recursive=True)
            service.terminate()
            service.wait()
    assert psutil.wait_procs(children, 60)[1] == [] or all(
        each.status() == "zombie" for each in psutil.wait_procs(children, 0)[1]
    )
    assert_sound(s.home)
    assert list(published(s.home)) == [f"published/{month}/v1" for month in MONTHS]
    assert published(s.home) == published(calm.home)
    for kind, count in (("refused", 4), ("trouble", 3), ("failed", 1)):
        assert sum(key.startswith(kind) for key in due) >= count, kind
    # An alert's body is a paragraph of a message. Alike ones are those of different days.
    mailed = [f"\n\n{body}" for _, body in received]
    for key, alert in due.items():
        if key.startswith(("refused", "trouble", "failed")):
            alike = sum(other.body == alert.body for other in due.values())
            times_sent = sum(f"\n\n{alert.body}\n\n" in body.replace("\r\n", "\n") for body in mailed)
            print(times_sent, key)
            assert alike <= times_sent <= alike + mishaps.count("code-server"), key
