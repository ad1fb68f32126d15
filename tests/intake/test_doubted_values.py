"""Registers behind a subtraction or a title, readings from the future, and remarks that name every gap."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from intake_helpers import by_hour, one_meter, read, refused

from dagster_project.core import times
from dagster_project.core.times import parse_time
from dagster_project.intake.hours.plausibility import is_register
from dagster_project.intake.inbox import editions, scan
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.store.home import Home

DAY, START = "2021-08-27", "interval_start,kw"


@pytest.mark.parametrize(("import_kwh", "export_kwh"), [(1, 1), (1, 0), (0, 1)])
def test_imports_and_exports_are_each_tested_for_a_register(import_kwh, export_kwh):
    """A 1 makes that column a running total."""
    imports, exports = np.tile([90, 80, 0, 0], 12), np.tile([0, 5, 70, 60], 12)
    imports, exports = imports + 10, exports + 10
    columns = (
        40_000 + each.cumsum() if is_total else each
        for each, is_total in ((imports, import_kwh), (exports, export_kwh))
    )
    rows = (
        f"{datetime(2021, 8, 2) + timedelta(hours=at)},{a},{b}\n"
        for at, (a, b) in enumerate(zip(*columns, strict=True))
    )
    fault = refused("meter", "Start,Import (kWh),Export (kWh)\n" + "".join(rows), "meter/R1/a.csv")
    assert f"the {'imports' if import_kwh else 'exports'} are a meter's register" in fault.problem


def test_figures_that_no_site_draws_are_a_register_also_under_kw():
    assert "register" in refused("meter", one_meter(START, DAY, "14:00=481000 15:00=481400 16:00=481810")).problem
    assert read("meter", one_meter(START, DAY, "14:00=481000 15:00=481400 16:00=480810")).rows_loaded == 3


@pytest.mark.parametrize(("values", "expected"), [([500, 600, 750], True), ([500], True), ([500, 600, 590], False)])
def test_only_a_fall_overrules_a_title_that_suggests_a_register(values, expected):
    start_s = np.arange(len(values)) * 3600
    assert is_register(np.array(values, float), start_s, is_titled_so=True) == expected
    assert not is_register(np.array(values, float), start_s)


def test_an_hour_under_way_is_incomplete_and_a_later_one_is_refused(monkeypatch):
    monkeypatch.setattr(times, "now", lambda: parse_time(f"{DAY} 15:20"))
    reading = read("meter", one_meter(START, DAY, "14:00=7 15:00=3 16:00=9 17:00="))
    assert by_hour(reading) == {"14:00": 7}
    assert [(fault.line, "in the future" in fault.problem) for fault in reading.faults] == [(4, True)]
    assert reading.rows_set_aside["in an incomplete hour"] == 1


def test_a_reading_from_the_future_stays_refused_when_its_time_has_come(tmp_path, monkeypatch):
    monkeypatch.setattr(scan, "SETTLE_S", 0)
    home = Home(tmp_path)
    home.write("inbox/meter/a.csv", one_meter(START, DAY, "14:00=7 15:00=3").encode())
    for now, as_of, edition in (("2021-08-01", "2021-09-01", 98), ("2021-10-01", "2021-10-01", 99)):
        monkeypatch.setattr(times, "now", lambda now=now: parse_time(now))
        monkeypatch.setattr(editions, "EDITION", edition)
        [entry] = take_in(home, parse_time(as_of))
        assert (entry.status, "in the future" in entry.problem) == ("refused", True)


def test_a_run_for_an_earlier_time_takes_in_what_the_clock_allows(tmp_path, monkeypatch):
    monkeypatch.setattr(scan, "SETTLE_S", 0)
    home = Home(tmp_path)
    home.write("inbox/meter/a.csv", one_meter(START, DAY, "14:00=7 15:00=3").encode())
    for edition in (98, 99):
        monkeypatch.setattr(editions, "EDITION", edition)
        assert [entry.rows_loaded for entry in take_in(home, parse_time("2021-01-01"))] == [2]


def test_a_remark_names_every_gap():
    readings = "10:00=1 11:00=2 12:00=1 12:30=2 13:30=1"
    [note] = read("meter", one_meter(START, DAY, readings)).notes
    assert f"3 (R1, {DAY} 10:00 to {DAY} 12:00, on line 2; R1, {DAY} 13:00 to {DAY} 14:00, on line 6)" in note


def test_two_readings_for_one_time_may_be_two_meters():
    assert "two meters of one site, add them up" in refused("meter", one_meter(START, DAY, "14:00=7 14:00=3")).problem
