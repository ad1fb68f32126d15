"""Flags, exports, several series and the order of rows all carry meaning; and values are doubted."""

from datetime import datetime, timedelta

import pytest
from intake_helpers import by_hour, read, refused

NAME, DAY = "meter/R1/file.csv", "2021-08-27"


def lines(text):
    return text.replace("|", "\n").replace("@", DAY) + "\n"


def series(values, minutes=60, title="kWh", first=datetime(2021, 8, 2)):
    rows = (f"{first + timedelta(minutes=minutes * at)},{value}\n" for at, value in enumerate(values))
    return f"Start,{title}\n" + "".join(rows)


def usual(count):
    return [100 + at % 7 for at in range(count)]


@pytest.mark.parametrize(
    ("title", "actual", "estimated"),
    [
        ("Status", "Actual", "Estimated"),
        ("Quality", "A", "E"),
        ("Estimated?", "No", "Yes"),
        ("Notes", "", "* estimated"),
    ],
)
def test_an_hour_with_an_estimate_is_marked(title, actual, estimated):
    rows = f"@ 13:00,1,{actual}|@ 13:30,2,{estimated}|@ 14:00,3,{actual}|@ 14:30,4,{actual}"
    reading = read("meter", lines(f"Start,kWh,{title}|{rows}"), NAME)
    assert reading.table.select(["kw", "is_estimated"]).to_pydict() == {"kw": [3, 7], "is_estimated": [True, False]}
    assert "estimated" in reading.notes[0]


def test_a_missing_or_unknown_flag_never_makes_a_zero():
    reading = read("meter", lines("Start,kWh,Flag|@ 13:00,0,M|@ 14:00,0,Q7|@ 15:00,5,Q7|@ 16:00,0,A"), NAME)
    assert (by_hour(reading), [fault.line for fault in reading.faults]) == ({"15:00": 5, "16:00": 0}, [3])
    assert reading.table["is_estimated"].to_pylist() == [True, False]


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Start,Usage kWh,Solar kWh,Net kWh|@ 14:00,5,7,-2", {"14:00": -2}),
        ("Start,From Grid (kWh),To Grid (kWh)|@ 14:00,5,2", {"14:00": 3}),
        ("Start,Import (kWh),Export (Wh)|@ 14:00,5,2000", {"14:00": 3}),
        (",Import,Export|Start,kWh,kWh|@ 14:00,5,2", {"14:00": 3}),
        ("Start,Value,Unit|@ 14:00,5,kWh|@ 14:00,9,kVARh|@ 14:00,1,therms", {"14:00": 5}),
        ("Start,Value,Unit|@ 14:00,5,kWh|@ 14:00,8,kW|@ 15:00,6,kW|@ 15:00,,kWh", {"14:00": 5, "15:00": 6}),
        ("Start,Type,kWh|@ 14:00,kWh Delivered,5|@ 14:00,kWh Received,2", {"14:00": 3}),
        (
            "Meter,Start,kW|7,@ 14:00,5|7,@ 15:00,5|8,@ 16:00,6|8,@ 17:00,6",
            {"14:00": 5, "15:00": 5, "16:00": 6, "17:00": 6},
        ),
        ("Start,Duration,kWh|@ 14:00,30 min,1|@ 14:30,1800,2|@ 15:00,00:15,9", {"14:00": 3}),
        ("Date,End Time,kW|@,22:00,1|@,23:00,2|@,00:00,3", {"21:00": 1, "22:00": 2, "23:00": 3}),
        ("Date,End Time,kW|@,00:00,3|@,23:00,2|@,22:00,1", {"21:00": 1, "22:00": 2, "23:00": 3}),
        ("Start,Phase A kW,Phase B kW,Total kW|@ 14:00,1,2,3", {"14:00": 3}),
        ("Start,kW|@ 14:00,9999999|@ 15:00,5", {"15:00": 5}),
    ],
)
def test_read(text, hours):
    reading = read("meter", lines(text), NAME)
    assert (by_hour(reading), reading.faults) == (hours, [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Start,Usage kWh,Solar Production|@ 14:00,5,7", "generation"),
        ("Start,Usage kWh,kWh Returned|@ 14:00,5,7", "exported"),
        ("Start,Type,kWh|@ 14:00,Generation,5", "generation"),
        ("Meter,Start,kW|7,@ 14:00,5|8,@ 14:00,5", "two series of one site"),
        ("Start,kWh,Multiplier|@ 14:00,5,80", "multiplied"),
        ("Start,Meter Reading (kWh)|@ 14:00,5", "register"),
        ("Start,Phase A (kW),Phase B (kW)|@ 14:00,1,2", "Not understood"),
        ("Start,L1 kW,L2 kW|@ 14:00,1,2", "Not understood"),
        ("Start,Usage 1 (kWh),Usage 2 (kWh)|@ 14:00,1,2", "Not understood"),
        ("Start,On-Peak kWh,Off-Peak kWh|@ 14:00,1,2", "Not understood"),
        ("Start,Duration,kWh|@ 00:00,Day,1", "Daily or monthly"),
        ("Start,kW,Unit|@ 14:00,1,MW", "different units"),
        ("Start,Value,Unit|@ 14:00,1,therms", "gas"),
    ],
)
def test_refused(text, words):
    assert words in str(refused("meter", lines(text), NAME))


@pytest.mark.parametrize(
    ("top", "site"), [("Account Number,007", "007"), ("Acct #: 007", "007"), ("Resource ID,R1", None)]
)
def test_only_an_account_line_names_the_site(top, site):
    content = lines(f"{top}|Start,kW|@ 14:00,1")
    if site:
        assert read("meter", content).table["account_number"].to_pylist() == [site]
    else:
        assert "no resource is named" in str(refused("meter", content))


def test_a_column_for_each_meter_under_a_row_of_names():
    table = read("meter", lines(",R1,R2|Start,kW,kW|@ 14:00,1,2")).table
    assert table.select(["resource_id", "kw"]).to_pydict() == {"resource_id": ["R1", "R2"], "kw": [1, 2]}


@pytest.mark.parametrize("kind", ["meter", "lbmp"])
def test_newest_first_across_the_autumn_change(kind):
    rows = [f"J,2020-11-01 0{hour}:00,{value}" for hour, value in [(2, 4), (1, 3), (1, 2), (0, 1)]]
    header, column = ("resource_id,interval_start,kw", "kw") if kind == "meter" else ("zone,hour,price", "price")
    hours = by_hour(read(kind, "\n".join([header, *rows])), column)
    assert hours == {"00:00": 1, "01:00-04:00": 2, "01:00-05:00": 3, "02:00": 4}


@pytest.mark.parametrize(("hours", "kwh", "loaded"), [(24, 400, 24 + 2), (23, 400, 2), (24, 100, 2)])
def test_a_day_of_larger_hourly_readings_is_a_meter_that_was_exchanged(hours, kwh, loaded):
    quarters = series([100, 101] * 4, 15, first=datetime(2021, 8, 2) + timedelta(hours=hours))
    reading = read("meter", series(([kwh + 1, kwh] * 12)[:hours]) + quarters.partition("\n")[2], NAME)
    assert (len(reading.table), len(reading.faults)) == (loaded, hours + 2 - loaded)
    assert reading.table["kw"].to_pylist()[-1] == 100 + 101 + 100 + 101


@pytest.mark.parametrize(
    ("values", "is_register"),
    [
        ([10 * at for at in range(1, 25)], True),
        ([10 * at for at in range(1, 24)], False),
        ([500_000 + 40 * at for at in range(8)], True),
        ([*range(900, 1000), *range(100)], True),
        ([100] * 48, False),
        ([90_000, 90_100, 90_210, 90_305], True),
        ([90_000, 90_100, 90_110, 90_270], False),
        ([481_000, 481_900, 482_800, 483_000, 483_210, 483_400, 484_300], True),  # The site curtails for three hours.
        ([48_100 + 400 * at + 9 * (at % 3) for at in range(7)], True),
        ([4_810_000 + 400 * at for at in range(7)], True),
        ([4212, 4231, 4288, 4302, 4366, 4379, 4420], False),
        ([154.2, 154.3, 154.4, 154.5], False),
        ([6000 + 100 * at + 9 * (at % 3) for at in range(10)], True),
        ([600 + 100 * at + 9 * (at % 3) for at in range(10)], False),
        ([300 * (1 + at % 24) + at % 5 for at in range(72)], True),
    ],
)
def test_a_register(values, is_register):
    if is_register:
        assert "register" in refused("meter", series(values), NAME).problem
    else:
        assert read("meter", series(values), NAME).rows_loaded == len(values)


@pytest.mark.parametrize(
    ("middle", "words"),
    [
        ([0] * 12, "zero for 12 hours"),
        ([0] * 11, None),
        ([55] * 12, "one value for 12 hours"),
        ([55] * 11, None),
        ([600], "spike of 600"),
        ([500], None),
        ([100_000, 101_000, 102_000], "as if the unit changed"),
        ([1000, 1010, 1020], None),
    ],
)
def test_doubtful_values_are_kept_with_a_warning(middle, words):
    values = [*usual(24), *middle, *usual(24)]
    reading = read("meter", series(values), NAME)
    assert reading.table["kw"].to_pylist() == values
    assert [words in note for note in reading.notes] == [True] * bool(words)


def test_a_generator_may_stand_idle():
    content = series([f"{kw},generator" for kw in [0] * 30 + [500] + [0] * 30], title="kW,channel")
    assert read("meter", content, NAME).notes == []
