"""Meter readings into hours."""

import pytest
from intake_helpers import by_hour, one_meter, read, refused

DAY = "2021-08-27"
BOTH_ENDS = "resource_id,interval_start,interval_end,kwh\n"


def test_stamps_that_end_the_interval() -> None:
    reading = read("meter", one_meter("interval_end,kwh", DAY, "14:15=1 14:30=1 14:45=1 15:00=9"))
    assert by_hour(reading) == {"14:00": 1 + 1 + 1 + 9}
    assert reading.table.select(["channel", "line", "last_line"]).to_pylist() == [
        {"channel": "net", "line": 2, "last_line": 5}
    ]


@pytest.mark.parametrize("minutes", [5, 10, 15, 20, 30, 60])
def test_kw_is_averaged_and_kwh_is_summed(minutes: int) -> None:
    readings = " ".join(f"14:{minute:02}=100" for minute in range(0, 60, minutes))
    assert by_hour(read("meter", one_meter("interval_start,kw", DAY, readings))) == {"14:00": 100}
    assert by_hour(read("meter", one_meter("interval_start,kwh", DAY, readings))) == {"14:00": 100 * 60 / minutes}


@pytest.mark.parametrize(
    ("readings", "set_aside"),
    [
        ("14:00=1 14:15=1 14:45=1", {"in an incomplete hour": 3}),
        ("14:00=1 14:15= 14:30=1 14:45=1", {"in an incomplete hour": 3, "blank reading": 1}),
        ("14:00=1 14:15= 14:30=1 14:45=", {"in an incomplete hour": 2, "blank reading": 2}),
        ("14:00= 14:15=", {"blank reading": 2}),
    ],
)
def test_an_hour_with_a_gap_is_missing(readings: str, set_aside: dict[str, int]) -> None:
    reading = read("meter", one_meter("interval_start,kwh", DAY, readings))
    assert (by_hour(reading), reading.rows_set_aside) == ({}, set_aside)


def test_a_sparse_file_holds_only_its_own_hours() -> None:
    hourly = read("meter", one_meter("interval_start,kwh", DAY, "11:00=1 14:00=2 18:00=3"))
    assert by_hour(hourly) == {"11:00": 1, "14:00": 2, "18:00": 3}
    halves = read("meter", one_meter("interval_end,kwh", DAY, "11:30=1 12:00=2 17:30=3 18:00=4"))
    assert by_hour(halves) == {"11:00": 1 + 2, "17:00": 3 + 4}


def test_each_meter_has_its_own_interval_but_a_scrap_has_none() -> None:
    others = f"R2,{DAY} 15:00,7\nR2,{DAY} 16:00,8\nR3,{DAY} 17:00,9"
    reading = read("meter", one_meter("interval_start,kwh", DAY, "14:00=1 14:30=2") + others)
    assert by_hour(reading) == {"14:00": 1 + 2, "15:00": 7, "16:00": 8}
    assert reading.rows_set_aside == {"too few readings to tell the interval": 1}


def test_two_thin_hours_are_gaps_and_three_are_refused() -> None:
    readings = "12:00=4 13:00=4 14:00=1 14:15=1 14:30=1 14:45=1"
    assert by_hour(read("meter", one_meter("interval_start,kwh", DAY, readings))) == {"14:00": 4 * 1}
    refusal = refused("meter", one_meter("interval_start,kwh", DAY, f"11:00=4 {readings}"))
    assert refusal.line == 2
    assert "If the interval changed" in refusal.problem


def test_with_both_ends_the_interval_may_change() -> None:
    spans = [("13:00", "14:00", 5), ("14:00", "14:30", 1), ("14:30", "14:45", 2), ("14:45", "15:00", 3)]
    content = BOTH_ENDS + "".join(f"R1,{DAY} {start},{DAY} {end},{kwh}\n" for start, end, kwh in spans)
    content += f"R1,{DAY} 16:00,{DAY} 16:15,1\n"
    assert by_hour(read("meter", content)) == {"13:00": 5, "14:00": 1 + 2 + 3}
    for start, end, words in [("13:30", "14:00", "overlaps"), ("17:30", "18:30", "next"), ("18:00", "18:07", "5, 10")]:
        assert words in refused("meter", f"{content}R1,{DAY} {start},{DAY} {end},1").problem


@pytest.mark.parametrize(
    ("stamps", "words"),
    [
        (["2021-08-01", "2021-08-02"], "Daily or monthly"),
        (["2021-08-01 00:00", "2021-08-02 00:00"], "Daily or monthly"),
        ([f"2021-08-0{day} 00:00Z" for day in (1, 2, 3)], "Daily or monthly"),
        ([f"2021-0{month}-15 09:00" for month in (6, 7, 8)], "Daily or monthly"),
        ([f"2021-08-0{day} 09:00" for day in range(1, 8)], "Daily or monthly"),
        ([f"{DAY} {hour:02}:00" for hour in range(0, 14, 2)], "2 hours after"),
        ([f"{DAY} {hour}:30" for hour in (13, 14, 15)], "does not line up"),
        ([f"{DAY} 14:00", f"{DAY} 14:01"], "five-minute mark"),
    ],
)
def test_other_rhythms_are_refused(stamps: list[str], words: str) -> None:
    content = "resource_id,interval_start,kwh\n" + "".join(f"R1,{stamp},1\n" for stamp in stamps)
    assert words in refused("meter", content).problem


def test_six_hours_at_one_time_of_day_are_not_yet_daily_data() -> None:
    content = "resource_id,interval_start,kw\n" + "".join(f"R1,2021-08-0{day} 17:00,1\n" for day in range(1, 7))
    reading = read("meter", content)
    assert reading.rows_loaded == 6
    assert "read as a whole hour" in reading.notes[0]


def test_kw_and_kwh_side_by_side_must_agree() -> None:
    header = "interval_start,kw,kwh"
    assert by_hour(read("meter", one_meter(header, DAY, "14:00=100=50 14:30==30"))) == {"14:00": 50 + 30}
    assert refused("meter", one_meter(header, DAY, "14:00=100=50 14:30=100=30")).line == 3


def test_a_repeated_reading_counts_once_and_a_different_one_is_refused() -> None:
    content = one_meter("interval_start,kwh", DAY, "14:00=1 14:30=2 14:00=1")
    assert by_hour(read("meter", content)) == {"14:00": 1 + 2}
    assert "line 3, column kwh: '2' differs from 3 on line 5" in str(refused("meter", f"{content}R1,{DAY} 14:30,3"))


@pytest.mark.parametrize(
    ("header", "cells", "site"),
    [
        ("", "", ["20001", None]),
        ("resource_id,", ",", ["20001", None]),
        ("account_number,", "007,", [None, "007"]),
        ("account_number,resource_id,", "007,R1,", ["R1", None]),
    ],
)
def test_the_folder_names_the_resource_only_if_the_file_names_no_site(header: str, cells: str, site: list[str]) -> None:
    table = read("meter", f"{header}interval_start,kw\n{cells}{DAY} 14:00,1", "meter/20001/july.csv").table
    assert [table["resource_id"][0].as_py(), table["account_number"][0].as_py()] == site


def test_a_file_of_nobody_is_refused() -> None:
    assert "inbox/meter/<resource_id>/" in str(refused("meter", f"interval_start,kw\n{DAY} 14:00,1", "meter/july.csv"))
