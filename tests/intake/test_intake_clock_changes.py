"""The two nights on which the clock changes."""

import pytest
from intake_helpers import by_hour, one_meter, read, refused

AUTUMN, SPRING = "2020-11-01", "2020-03-08"
FIRST, SECOND = "01:00-04:00", "01:00-05:00"


@pytest.mark.parametrize(
    ("stamp", "readings", "hours", "is_lone"),
    [
        ("start", "00:00=1 01:00=2 01:00=3 02:00=4", {"00:00": 1, FIRST: 2, SECOND: 3, "02:00": 4}, False),
        ("start", "01:00=2 01:00=2", {FIRST: 2, SECOND: 2}, False),
        ("start", "01:00=2 01:00=3 01:00=2 01:00=3", {FIRST: 2, SECOND: 3}, False),
        ("start", "00:00=1 01:00=2 02:00=4", {"00:00": 1, FIRST: 2, "02:00": 4}, True),
        ("start", "01:00= 01:00=3", {SECOND: 3}, False),
        ("start", "01:00-05:00=3 01:00-04:00=2", {FIRST: 2, SECOND: 3}, False),
        ("start", "01:00=1 01:30=2 01:00=10 01:30=20", {FIRST: 1 + 2, SECOND: 10 + 20}, False),
        ("start", "01:00=1 01:00=10 01:30=2 01:30=20", {FIRST: 1 + 2, SECOND: 10 + 20}, False),
        # The first hour lacks 01:20, and must not borrow the second's.
        ("start", "01:00=1 01:40=3 01:00=10 01:20=20 01:40=30", {SECOND: 10 + 20 + 30}, False),
        ("end", "01:00=1 01:00=2 02:00=3 03:00=4", {"00:00": 1, FIRST: 2, SECOND: 3, "02:00": 4}, False),
        ("end", "01:00=1 02:00=2 02:00=3 03:00=4", {"00:00": 1, FIRST: 2, SECOND: 3, "02:00": 4}, False),
        ("end", "01:00=1 02:00=2 03:00=4", {"00:00": 1, FIRST: 2, "02:00": 4}, True),
        ("end", "00:30=5 01:00=6 01:30=1 01:00=2 01:30=10 02:00=20", {"00:00": 11, FIRST: 3, SECOND: 30}, False),
        ("end", "00:30=5 01:00=6 01:30=1 02:00=2 01:30=10 02:00=20", {"00:00": 11, FIRST: 3, SECOND: 30}, False),
        ("end", "01:30=1 01:00=2 01:30=10 02:00=20", {FIRST: 1 + 2, SECOND: 10 + 20}, False),
        ("end", "00:30=5 01:00=6 01:30=1 01:30=10 02:00=20", {"00:00": 5 + 6, SECOND: 10 + 20}, True),
        ("end", "00:30=5 01:00=6 01:00=2 01:30=10 02:00=20", {"00:00": 5 + 6, SECOND: 10 + 20}, False),
    ],
)
def test_autumn(stamp: str, readings: str, hours: dict[str, float], is_lone: bool) -> None:
    reading = read("meter", one_meter(f"interval_{stamp},kwh", AUTUMN, readings))
    assert by_hour(reading) == hours
    assert any("A lone" in note for note in reading.notes) == is_lone


def test_the_order_is_counted_within_each_key() -> None:
    rows = [f"{AUTUMN} 01:00,{zone},{mw}" for zone, mw in [("J", 1), ("K", 2), ("J", 3), ("K", 4)]]
    table = read("zone_load", "\n".join(["hour,zone,mw", *rows])).table
    assert [hour.hour for hour in table["hour"].to_pylist()] == [1 + 4, 1 + 4, 1 + 5, 1 + 5]


def test_a_third_value_for_the_repeated_hour_is_refused() -> None:
    reading = read("meter", one_meter("interval_start,kw", AUTUMN, "01:00=1 01:00=2 01:00=3"))
    assert ([fault.line for fault in reading.faults], by_hour(reading)) == ([2, 4], {SECOND: 2})


@pytest.mark.parametrize(
    ("stamp", "readings", "hours", "skipped"),
    [
        ("start", "01:00=1 03:00=3", {"01:00": 1, "03:00": 3}, 0),
        ("start", "01:00=1 02:00=0 03:00=3", {"01:00": 1, "03:00": 3}, 1),
        ("start", "01:00=1 02:00= 03:00=3", {"01:00": 1, "03:00": 3}, 0),
        ("end", "02:00=1 04:00=3", {"01:00": 1, "03:00": 3}, 0),
        ("end", "03:00=1 04:00=3", {"01:00": 1, "03:00": 3}, 0),
        ("end", "02:00=0 04:00=3", {"01:00": 0, "03:00": 3}, 0),
        ("end", "02:00=1 03:00=0 04:00=3", {"01:00": 1, "03:00": 3}, 1),
        ("end", "02:00=0 03:00=1 04:00=3", {"01:00": 1, "03:00": 3}, 1),
        ("end", "01:30=1 02:00=2 02:30=0 03:00=0 03:30=3 04:00=4", {"01:00": 1 + 2, "03:00": 3 + 4}, 2),
    ],
)
def test_spring(stamp: str, readings: str, hours: dict[str, float], skipped: int) -> None:
    reading = read("meter", one_meter(f"interval_{stamp},kwh", SPRING, readings))
    assert by_hour(reading) == hours
    assert reading.rows_set_aside.get("in the skipped spring hour", 0) == skipped


@pytest.mark.parametrize(("stamp", "readings"), [("start", "01:00=1 02:00=0.1"), ("end", "02:00=1 03:00=1")])
def test_load_in_the_skipped_hour_is_refused(stamp: str, readings: str) -> None:
    refusal = refused("meter", one_meter(f"interval_{stamp},kw", SPRING, readings))
    assert refusal.line == 3
    assert "spring clock change" in refusal.problem


def test_the_skipped_hour_in_other_kinds() -> None:
    content = f"hour,zone,mw\n{SPRING} 02:00,J,0\n{SPRING} 03:00,J,7"
    assert by_hour(read("zone_load", content), "mw") == {"03:00": 7}
    assert refused("peak_hours", f"zone,hour\nJ,{SPRING} 02:00").column == "hour"
    assert refused("holidays", f"date,submitted_at\n2020-06-19,{SPRING} 02:30").column == "submitted_at"
