"""When a file counts as having arrived, whatever --as-of and the clock say."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.core.times import format_time, parse_time
from dagster_project.intake.inbox import scan
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.intake.inbox.sightings import note_sightings
from dagster_project.operations.fetch import fetch_month
from dagster_project.store.clock import note_run
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(scan, "SETTLE_S", 0)
    return Home(tmp_path)


@pytest.fixture
def clock(monkeypatch):
    return lambda now: monkeypatch.setattr(times, "now", lambda: parse_time(now))


def drop(home, name, kw=1):
    home.write(f"inbox/resource_sales/{name}.csv", f"month,resource_id,kw\n2021-08,{name},{kw}\n".encode())


def arrivals(home):
    return [format_time(version.arrived_at) for version in Ledger(home).versions]


@pytest.mark.parametrize(("as_of", "arrival"), [("2021-07-01", "2021-07-08"), ("2021-07-09", "2021-07-09")])
@pytest.mark.parametrize("has_work", [True, False])
def test_no_file_arrives_before_a_time_for_which_the_home_has_run(home, as_of, arrival, has_work):
    note_run(home, parse_time("2021-07-08"), last_deadline=parse_time("2021-07-07 17:00"))
    if not has_work:
        shutil.rmtree(home.work_dir)
    drop(home, "a")
    take_in(home, parse_time(as_of))
    assert arrivals(home) == [f"{arrival} 00:00"]


def test_the_store_gains_a_mark_only_when_a_deadline_has_passed(home):
    for as_of, deadline in (("07-08", "07-07"), ("07-09", "07-07"), ("07-20", "07-19"), ("07-10", "07-07")):
        note_run(home, parse_time(f"2021-{as_of}"), parse_time(f"2021-{deadline}"))
    assert [name[:8] for name in home.files("store/runs")] == ["20210708", "20210720"]


def test_a_file_arrives_when_the_service_first_saw_it_as_it_is(home, clock):
    for name in "ab":
        drop(home, name)
    for now in ("2021-07-07 16:59", "2021-07-07 17:01"):
        clock(now)
        note_sightings(home, scan.list_inbox(home))
    drop(home, "b", kw=22)
    drop(home, "c")
    clock("2021-07-07 17:02")
    take_in(home, times.now())
    assert arrivals(home) == ["2021-07-07 16:59", "2021-07-07 17:02", "2021-07-07 17:02"]


def run_at(home, clock, now, name=None):
    clock(now)
    if name:
        drop(home, name)
    take_in(home, times.now(), (said := []).append)
    note_run(home, times.now(), parse_time("2021-06-04 17:00"))
    return any("ahead of this machine's clock" in line for line in said)


def test_after_a_fast_clock_its_files_count_from_the_first_right_run(home, clock):
    steps = [("2021-07-01", "a"), ("2022-07-02", "b"), ("2022-07-03", "c"), ("2021-07-04",), ("2021-07-05", "d")]
    assert [run_at(home, clock, *step) for step in steps] == [False, False, False, True, False]
    assert [at[:10] for at in arrivals(home)] == ["2021-07-01", "2021-07-04", "2021-07-04", "2021-07-05"]


@pytest.mark.parametrize(
    ("then", "arrival"),
    [
        ("2021-07-07 16:40", "2021-07-07 17:30"),
        ("2021-07-06 17:30", "2021-07-07 17:30"),
        ("2021-07-06 17:29", "2021-07-06 17:29"),
        ("2000-01-01 00:00", "2021-07-07 17:30"),
    ],
)
def test_an_arrival_is_not_moved_by_a_clock_that_may_be_slow_or_reset(home, clock, then, arrival):
    run_at(home, clock, "2021-07-07 17:30", "a")
    run_at(home, clock, then)
    assert arrivals(home) == [arrival]


@pytest.mark.parametrize("is_link", [False, True])
def test_nothing_is_read_from_or_fetched_into_a_share_that_is_not_mounted(home, clock, is_link):
    run_at(home, clock, "2021-07-01", "a")
    shutil.rmtree(inbox := Path(home.path("inbox")))
    inbox.mkdir()
    if is_link:
        (inbox / "meter").symlink_to(inbox.parent / "share")
    with pytest.raises(UcapError, match="no new file can be seen"):
        take_in(home, times.now())
    with pytest.raises(UcapError, match="no new file can be seen"):
        fetch_month(home, "http://127.0.0.1:9", "lbmp", date(2021, 6, 1))


def test_a_slow_clock_moves_no_earlier_arrival(home, clock):
    steps = [("2020-06-25", "a"), ("2021-01-01", "b"), ("2021-07-01", "c"), ("2020-07-02",), ("2021-07-03", "d")]
    assert [run_at(home, clock, *step) for step in steps] == [False, False, False, True, False]
    assert [at[:10] for at in arrivals(home)] == ["2020-06-25", "2021-01-01", "2021-07-01", "2021-07-03"]
