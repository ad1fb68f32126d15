"""Meter data in other people's layouts."""

import pytest
from intake_helpers import by_hour, read, refused

from dagster_project.core.times import format_time

NAME = "meter/R1/file.csv"
DAY, AUTUMN, SPRING = "2021-08-27", "2021-11-07", "2021-03-14"
HOURS_ENDING = ",".join(f"HE{hour}" for hour in range(1, 25))


def lines(text: str) -> str:
    return text.replace("|", "\n").replace("@", DAY) + "\n"


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Date,End Time,Usage kWh|@,14:15,1|@,14:30,1|@,14:45,1|@,15:00,9", {"14:00": 12}),
        ("Date,Start Time,Demand (kW)|08/27/2021,2:00 PM,1|08/27/2021,2:30 PM,3", {"14:00": 2}),
        ("Interval Start,MW|@ 14:00,1.1", {"14:00": 1100}),
        ("Interval End,Energy (MWh)|@ 14:30,0.1|@ 15:00,0.2", {"14:00": 300}),
        ("Date,Hour Ending,kW|@,1,5|@,24,7", {"00:00": 5, "23:00": 7}),
        ("Date,Hour,kW|@,0,5|@,23,7", {"00:00": 5, "23:00": 7}),
        ("Date,Time,kWh|@,2330,5|@,2400,7", {"23:00": 12}),
        ("timestamp,kwh|@ 23:30,5|@ 24:00,7", {"23:00": 12}),
        ("Start,Net kWh,Export kWh|@ 14:00,3,2", {"14:00": 3}),
        ("Start,R1 (K Wh)|@ 14:00,3", {"14:00": 3}),
        ("Units: MW|Date,HE,Load|@,15,1", {"14:00": 1000}),
        ("Start Date,End Date,kW|@ 14:00,@ 15:00,3", {"14:00": 3}),
        ("Start (UTC),kW|@ 18:00,5", {"14:00": 5}),
        ("Date,Start Time,End Time,Usage,Units|@,23:00,23:59,5,kWh", {"23:00": 5}),
        ("Start,Import kWh,Export kWh|@ 14:00,5,7|@ 15:00,5,", {"14:00": -2}),
        ("Start,Direction,kWh|@ 14:00,Delivered,5|@ 14:00,Received,2|@ 15:00,Received,2", {"14:00": 3}),
        ("interval_start,channel,kwh|@ 14:00,export,2|@ 14:00,import,5|@ 15:00,import,1|@ 15:00,export,", {"14:00": 3}),
        (f"Date,HE,kW|{AUTUMN},2,1|{AUTUMN},25,2|{AUTUMN},3,3", {"01:00-04:00": 1, "01:00-05:00": 2, "02:00": 3}),
        (f"Date,HE,kW|{AUTUMN},2,1|{AUTUMN},2,2|{AUTUMN},3,3", {"01:00-04:00": 1, "01:00-05:00": 2, "02:00": 3}),
        (f"interval_start,kw|{AUTUMN} 01:00,1|{AUTUMN} 25:00,2", {"01:00-04:00": 1, "01:00-05:00": 2}),
        (f"Date,HE,kW|{SPRING},2,1|{SPRING},3,0|{SPRING},4,3", {"01:00": 1, "03:00": 3}),
    ],
)
def test_read(text: str, hours: dict[str, float]) -> None:
    assert by_hour(read("meter", lines(text), NAME)) == hours


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("Timestamp,kW|@ 14:00,1|@ 14:15,1", 1, "Timestamp", "begin or end"),
        ("Date,Hour,kW|@,14,1", 1, "Hour", "begin or end"),
        ("Date,Start Time,kW|@,22:00,1|@,23:00,1|@,00:00,1", 4, "Start Time", "write 24:00"),
        (f"Date,{','.join(f'{h}:00' for h in range(23, -1, -1))}|@{',1' * 24}", 1, None, "out of order"),
        ("Month,kWh|2021-08,1", 1, "Month", "Daily or monthly"),
        ("Start Date,End Date,kWh|@,2021-09-27,1", 2, "Start Date", "Daily or monthly"),
        ("Contract demand: 500 kW|Start,Usage|@ 14:00,1", 2, "Usage", "no unit"),
        ("Date,HE,kW|@,25,1", 2, "HE", "autumn"),
        ("Date,HE,kW|@,0,1", 2, "HE", "from 1 to 24"),
        ("Date,Start Time,kW|@,14:00,1|@,soon,1", 3, "Start Time", "time of day"),
        ("Start,Demand (kW)|@ 14:00,1|@ 14:00,2", 2, "Demand (kW)", "line 3"),
        ("Start,Usage|@ 14:00,1", 1, "Usage", "no unit"),
        ("Start,Usage kWh,Energy kWh|@ 14:00,1,1", 1, "Energy kWh", "both be the load"),
        ("Start,Import kW,Export kW|@ 14:00,1,-1", 2, "Export kW", "negative export"),
        ("Start,R1 (kW),R2 (kW)|@ 14:00,1,lots", 2, "R2 (kW)", "not a number"),
        ("Start,Usage (therms)|@ 14:00,1", 1, "Usage (therms)", "gas"),
        ("TYPE,DATE,START TIME,USAGE|Natural gas usage,@,00:00,1", 1, "TYPE", "gas"),
        ("Date,Usage kWh|@,1|2021-08-28,1", 2, "Date", "Daily or monthly"),
        ("DATE,START TIME,END TIME,kWh|@,00:00,23:59,1", 2, "END TIME", "Daily or monthly"),
        (f"Date,{HOURS_ENDING}|@{',1' * 23},x", 2, "HE24", "not a number"),
        (f"Date,{HOURS_ENDING},HE25|@{',1' * 25}", 2, "HE25", "autumn"),
        (f"Date,{HOURS_ENDING}|{SPRING}{',1' * 23},", 2, None, "spring"),
    ],
)
def test_refused(text: str, line: int, column: str | None, words: str) -> None:
    refusal = refused("meter", lines(text), NAME)
    assert (refusal.line, refusal.column) == (line, column)
    assert words in refusal.problem


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('<!DOCTYPE feed [<!ENTITY a "b">]><feed>&a;</feed>', "DTD"),
        ("<a>" * 65 + "</a>" * 65, "nested"),
        ("<feed><entry>", "cut short"),
        ("<feed/>", "no Green Button"),
    ],
)
def test_other_xml_is_refused(content: str, words: str) -> None:
    assert words in refused("meter", content, NAME).problem


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("2020-07-27 17:00,07/28/2020 4:00 PM,2020-07-29 16:00", "510,520,"),
        (
            ",".join(f"Peak Load Date Hour {n},ACL kW for Peak Load Date Hour {n}" for n in (1, 2, 3)),
            "07/27/2020 17:00,510,07/28/2020 16:00,520,,",
        ),
    ],
)
def test_peak_hour_loads_in_an_enrollment_are_meter_rows(titles: str, cells: str) -> None:
    reading = read(
        "enrollments",
        "resource_id,rip,program,effective_month,zone,transmission_owner,account_number,voltage_level,aggregation_id,"
        f"response_type,subscribed_load_kw,subscribed_generation_kw,{titles}\n"
        f"R1,P,SCR,2021-05,J,CE,007,primary,A1,C,100,0,{cells}\n",
    )
    loads = [
        (row["resource_id"], format_time(row["hour"]), row["kw"]) for row in reading.extra["meter"].table().to_pylist()
    ]
    assert loads == [("R1", "2020-07-27 17:00", 510), ("R1", "2020-07-28 16:00", 520)]
    assert (reading.rows_read, reading.notes) == (1, [])
