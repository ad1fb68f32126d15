"""A bad row costs that row, and says whose it is. A file that is cut short is refused whole."""

import os
from datetime import UTC, date, datetime
from random import Random
from unittest.mock import patch

import pytest
from intake_helpers import by_hour, read, refused
from meter_files import good_rows, saved, with_faults
from test_forms_cases import workbook

from dagster_project.core.errors import UcapError
from dagster_project.intake import limits, reader
from dagster_project.intake.formats import text
from dagster_project.intake.hours import spool
from dagster_project.intake.refusal import Refusal

SALES = "month,resource_id,kw\n"
METER = "resource_id,interval_start,kw\nR1,2021-08-27 13:00,1\n"


def test_one_pass_finds_every_fault_and_loads_the_rest():
    rows = ["2021-08,R1,1", "soon,R2,tbc", "2021-08,R3,1,250", '2021-08,"R4,1', "2021-08,R5,5", "2021-08,R6,-1"]
    reading = read("resource_sales", SALES + "\n".join([*rows, ""]))
    assert reading.table["resource_id"].to_pylist() == ["R1", "R5"]
    assert [(each.line, each.column) for each in reading.faults] == [
        (3, "month"),
        (3, "kw"),
        (4, None),
        (5, None),
        (7, "kw"),
    ]
    assert reading.rows_set_aside == {"refused": 4}


@pytest.mark.parametrize(
    ("kind", "content", "labels"),
    [
        ("resource_sales", SALES + "2021-08,R1,x", {"resource_id": "R1", "first_day": date(2021, 8, 1)}),
        ("resource_sales", SALES + "soon,R1,1", {"resource_id": "R1"}),
        ("peak_hours", "zone,hour\nJ,x", {"zones": ["J"]}),
        (
            "resource_sales",
            "month,resource_id,kw,submitted_at\n2021-08,R1,1,soon",
            {"resource_id": "R1", "first_day": date(2021, 8, 1), "is_submitted_at_unreadable": True},
        ),
        (
            "meter",
            "resource_id,interval_start,kw,submitted_at\nR2,2021-08-27 13:00,1,soon",
            {"resource_id": "R2", "kind": "meter", "first_day": date(2021, 8, 27), "is_submitted_at_unreadable": True}
            | {"hour": datetime(2021, 8, 27, 13 + 4, tzinfo=UTC)},
        ),
        (
            "posted_factors",
            "capability_period,level,id,factor\nWinter 2021-2022,rip,P,x",
            {"rip": "P", "first_day": date(2021, 11, 1)},
        ),
        ("meter", METER + "R2,2021-08-27 13:00,1,250\n", {"resource_id": "R2", "is_garbled": True}),
        ("meter", METER + "R2,soon,1", {"resource_id": "R2", "kind": "meter"}),
        (
            "meter",
            "resource_id,interval_end,kw\nR2,2021-08-28 00:00,x",
            {"resource_id": "R2", "kind": "meter", "first_day": date(2021, 8, 27)}
            | {"hour": datetime(2021, 8, 28, 23 + 4 - 24, tzinfo=UTC)},
        ),
    ],
)
def test_a_fault_says_whose_row_it_is(kind, content, labels):
    try:
        [fault] = read(kind, content).faults
    except Refusal as refusal:
        [fault] = refusal.faults
    assert fault.labels == labels


def test_a_bad_quarter_makes_its_hour_missing():
    cells = [("13:00", 1), ("13:30", "x"), ("14:00", 2), ("14:30", 3)]
    reading = read("meter", "Start,kWh\n" + "".join(f"2021-08-27 {at},{kwh}\n" for at, kwh in cells), "meter/R1/a")
    assert (by_hour(reading), reading.rows_set_aside) == ({"14:00": 2 + 3}, {"refused": 1, "in an incomplete hour": 1})


def test_a_meter_of_daily_totals_costs_only_its_own_rows():
    reading = read(
        "meter", METER + "R1,2021-08-27 14:00,1\n" + "".join(f"R2,2021-08-0{n} 00:00,9\n" for n in (1, 2, 3))
    )
    assert (reading.rows_loaded, reading.rows_set_aside) == (2, {"refused": 3})
    assert reading.faults[0].labels == {"resource_id": "R2", "kind": "meter"}


@pytest.mark.parametrize("last", ["R1,2021-08-27 14", "R1", "R", '"R1","2021-08-27 14:00","1'])
def test_a_file_that_stops_within_a_line_is_refused_whole(last):
    with pytest.raises(Refusal, match=r"line 3.*cut short"):
        read("meter", METER + last)
    assert read("meter", METER + last + "\n").rows_set_aside == {"refused": 1}


@pytest.mark.parametrize(
    ("last", "reason"),
    [
        ("Total,3 sites,5", "total row"),
        ("Grand total (all zones),,5", "total row"),
        ("2 rows selected", "total row"),
        ("Note: R1 is waiting, so far", "remark"),
        ("* provisional,,", "remark"),
        ("Checked against the bills of July", "remark"),
        ("R7,,", "refused"),
    ],
)
def test_what_stands_below_a_table(last, reason):
    assert read("resource_sales", f"{SALES}2021-08,R1,1\n{last}").rows_set_aside == {reason: 1}


@pytest.mark.parametrize("second", ["Start,MW", "Account Number,2"])
def test_a_second_table_is_not_read_as_more_of_the_first(second):
    content = f"Account Number,1\nStart,kW\n2021-08-27 13:00,1\n{second}\n2021-08-27 14:00,1\n"
    with pytest.raises(Refusal, match="another table"):
        read("meter", content)


def test_a_tab_of_notes_is_named_and_left():
    tabs = {
        "Log": [["Who", "What", "Why"], ["Desk", "Added", "Late"]],
        "a": [SALES.strip().split(","), ["2021-08", 1, 1]],
    }
    reading = read("resource_sales", workbook(tabs))
    assert (reading.rows_loaded, "'Log'" in reading.notes[0]) == (1, True)


@pytest.mark.parametrize(("year", "is_refused"), [(2012, False), (2032, True), (2001, True)])
def test_a_date_decades_off(year, is_refused):
    sales = read("resource_sales", f"{SALES}2021-08,R1,1\n2021-09,R1,1\n{year}-08,R1,1")
    meter = read("meter", f"{METER}R1,2021-08-27 14:00,1\nR1,{year}-08-27 15:00,1")
    assert [[fault.line for fault in each.faults] for each in (sales, meter)] == [[4] * is_refused] * 2
    assert not any("first_day" in fault.labels for fault in (*sales.faults, *meter.faults))


def test_prices_may_span_decades():
    head = "month,auction,locality,price_usd_per_kw_month\n"
    prices = read("auction_prices", head + "".join(f"{m},spot,NYCA,1\n" for m in ("2003-05", "2003-06", "2021-05")))
    assert (prices.rows_loaded, list(prices.faults)) == (3, [])


def test_a_refusal_says_what_was_and_was_not_understood():
    problem = refused("meter", "Start,Wattage\n2021-08-27 13:00,1", "meter/R1/a").problem
    assert "Understood: 'Start' as interval_start. Not understood: 'Wattage'" in problem
    assert refused("meter", "Date,Slot,kWh\n2021-08-27,13:00,1", "meter/R1/a").column == "Slot"


@pytest.mark.parametrize(
    ("limit", "most", "content", "words"),
    [
        ("MOST_FAULTS", 2, SALES + "x,1,1\n" * 3, "more than 2 faults"),
        ("HEADER_WITHIN_ROWS", 2, "a\nb\n" + SALES, "first 2 rows"),
        ("LONGEST_LINE_BYTES", 100, SALES + "x" * 900, "more than 100 bytes"),
    ],
)
def test_limits(limit, most, content, words, monkeypatch):
    monkeypatch.setattr(limits, limit, most)
    monkeypatch.setattr(text, "CHUNK_BYTES", 200)
    assert words in str(refused("resource_sales", content))


def test_a_lack_of_memory_is_not_held_against_the_file():
    with patch.object(reader, "read_grids", side_effect=MemoryError), pytest.raises(UcapError) as caught:
        read("meter", METER)
    assert "ran out of memory while reading meter/file.csv" in str(caught.value)
    assert not isinstance(caught.value, Refusal)


def outcome(content):
    try:
        reading = read("meter", content, "meter/R9/file.csv")
    except Refusal as refusal:
        return refusal.fault.line
    rows = sorted(map(repr, reading.table.to_pylist()))
    return rows, reading.rows_set_aside, sorted({fault.line for fault in reading.faults})


@pytest.mark.parametrize("has_faults", [False, True])
def test_where_a_file_is_cut_into_chunks_changes_nothing(has_faults):
    read_whole = 0
    for random in map(Random, range(int(os.environ.get("UCAP_FUZZ_ROUNDS", "60")))):
        rows = good_rows(random)
        content = saved(random, with_faults(random, rows) if has_faults else rows)
        whole = outcome(content)
        with patch.object(text, "CHUNK_BYTES", 2500), patch.object(spool, "FETCHED_ROWS", random.choice([1, 60])):
            in_chunks = outcome(content)
        if isinstance(whole, tuple):
            assert in_chunks == whole, content
            read_whole += 1
    assert read_whole > 30
