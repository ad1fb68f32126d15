"""One home through the real command: a fast clock, a locked file, and damage. The steps build on each other."""

import json
import os
import shutil

import pytest
from support.command import exported, read_csv, ucap
from support.scenario import Scenario, hours

# Every Python of the command starts with this.
MACHINE = """
import os, sys
from dagster_project.core import times
times.now = lambda: times.parse_time(os.environ["CLOCK"])

def lock(event, arguments):
    if event == "open" and str(arguments[0]).endswith(os.environ["LOCKED"]):
        raise PermissionError(13, "The process cannot access the file", str(arguments[0]))

sys.addaudithook(lock)
"""


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s, site = Scenario(tmp_path_factory.mktemp("home"), live_from="2021-05-01 09:00"), tmp_path_factory.mktemp("site")
    (site / "sitecustomize.py").write_text(MACHINE)

    def at(clock, *arguments, locked="nothing", status=0):
        s.write()
        environment = os.environ | {"PYTHONPATH": str(site), "CLOCK": clock, "LOCKED": locked}
        return ucap(*arguments, "--home", s.folder, status=status, env=environment)

    s.at = at
    s.post_program_factor("Summer 2021")
    s.post_peak_hours("J", peaks := [f"2020-07-{day:02} {hour}:00" for day in range(6, 14) for hour in range(13, 18)])
    for name in ("A", "B"):
        s.enroll(name, "2021-05", subscribed_load_kw=1000, acl_kw=2000 if name == "A" else None)
        s.add("strike_prices", aggregation_id=name, month="2021-05", price=500)
    s.meter("B", peaks, [2000 + number % 7 for number in range(40)], file="B/download.csv")
    return s


def offers(s, month):
    newest = max(s.folder.glob(f"published/{month}/v*"))
    return {row["aggregation_id"]: float(row["offer_mw"]) for row in read_csv((newest / "ucap.csv").read_text())}


def test_a_clock_that_was_a_year_fast_needs_no_repair(s):
    s.at("2022-05-02 09:00", "run")
    assert offers(s, "2021-09") == {"A": 0.9, "B": 0.9}  # 1,000 kW x 0.9
    s.enroll("A", "2021-07", "july.csv", subscribed_load_kw=500, acl_kw=2000)
    s.replace("meter", "B/download.csv")
    s.meter("B", hours("2021-05-01 06:00", 3), [5, 9, 7], file="B/download.csv")
    said = s.at("2021-05-10 09:00", "run").stderr
    assert "ahead of this machine's clock" in said
    assert "earlier hours of the file that it replaces are kept" in said
    # 500 kW x 0.9 is 0.4 MW. B's ACL still has last summer's readings.
    assert [offers(s, month) for month in ("2021-06", "2021-09")] == [{"A": 0.9, "B": 0.9}, {"A": 0.4, "B": 0.9}]
    assert {row["arrived_at"] for row in exported(s.folder, "file_quality")} == {"2021-05-10 09:00"}


def test_a_locked_file_is_left_for_the_next_run_and_holds_only_what_it_could_bear_on(s):
    s.meter("B", hours("2021-05-02 06:00", 3), [5, 9, 7], file="B/open.csv")
    s.enroll("A", "2021-07", "later.csv", subscribed_load_kw=700, acl_kw=2000)
    said = s.at("2021-06-08 09:00", "run", "--as-of", "2021-05-11 09:00", locked="open.csv", status=3).stderr
    assert "inbox/meter/B/open.csv: it cannot be opened. If it is open in Excel, close it" in said
    held = {row["aggregation_id"] for row in exported(s.folder, "findings") if row["code"] == "file_refused"}
    assert held == {"B"}
    assert {row["declared_kw"] for row in exported(s.folder, "acl") if row["month"] == "2021-07"} == {"700.0", "1000.0"}
    waiting = [
        json.loads(s.at("2021-06-08 09:00", "status", "--json", locked=name).stdout) for name in ("open.csv", "-")
    ]
    assert [status["waiting_files"] for status in waiting] == [[], ["meter/B/open.csv"]]


def test_a_flipped_bit_in_a_stored_part_stops_the_run(s):
    part = max(s.folder.glob("store/rows/*/*.parquet"))
    whole, before = part.read_bytes(), sorted(s.folder.glob("published/*/*"))
    part.write_bytes(whole[:40] + bytes([whole[40] ^ 1]) + whole[41:])
    assert f"{part.name} has been altered" in s.at("2021-06-08 09:00", "run", status=1).stderr
    assert sorted(s.folder.glob("published/*/*")) == before
    part.write_bytes(whole)


@pytest.mark.parametrize("damage", ["is missing", "has been altered"])
def test_a_lost_or_altered_last_ledger_record_stops_the_run(s, damage):
    last = max(s.folder.glob("store/ledger/*.json"))
    whole = last.read_bytes()
    last.unlink() if damage == "is missing" else last.write_bytes(whole.replace(b"2021", b"2020"))
    assert f"store/ledger/{last.name} {damage}" in s.at("2021-06-08 09:00", "run", status=1).stderr
    last.write_bytes(whole)


@pytest.mark.parametrize("has_mount_point", [False, True])
def test_an_inbox_that_is_not_mounted_fails_the_run(s, tmp_path, has_mount_point):
    (inbox := s.folder / "inbox").rename(tmp_path / "share")
    if has_mount_point:
        inbox.mkdir()
    assert "mount the share" in s.at("2021-06-08 09:00", "run", status=1).stderr
    assert any("mount the share" in note.read_text() for note in s.folder.glob("work/failed_runs/*"))
    shutil.rmtree(inbox, ignore_errors=True)
    (tmp_path / "share").rename(inbox)
