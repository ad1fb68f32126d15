"""Random readings written in every layout and read back; and the same files, damaged."""

import os
import random
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from intake_helpers import read

from dagster_project.intake.refusal import Refusal

NAME, NEW_YORK = "meter/R1/file", ZoneInfo("America/New_York")
DAYS = [date(2021, 3, 14), date(2021, 8, 27), date(2021, 11, 7)]
Readings = list[tuple[datetime, datetime, int]]


def readings_of(day: date, minutes: int, seed: int) -> Readings:
    """Each interval's start and end on New York's clock, and its kWh."""
    first, last = (int(datetime.combine(day + timedelta(n), time(), NEW_YORK).timestamp()) for n in (0, 1))
    rng, step = random.Random(seed), minutes * 60
    at = datetime.fromtimestamp
    return [(at(s, NEW_YORK), at(s + step, NEW_YORK), rng.randint(1, 900)) for s in range(first, last, step)]


def table(header: str, row: Callable[[datetime, datetime, int], str]) -> Callable[[Readings, int], str]:
    return lambda readings, _: "\n".join([header, *(row(*each) for each in readings), ""])


def day_row(readings: Readings, minutes: int, is_end: bool) -> str:
    values = {(start.hour * 60 + start.minute, start.fold): kwh for start, _, kwh in readings}
    slots = [(m, 0) for m in range(0, 1440, minutes)] + [(m, 1) for m in range(60, 120, minutes)]
    titles = [f"{(m + minutes * is_end) // 60:02}:{(m + minutes * is_end) % 60:02}" for m, _ in slots]
    cells = [str(values.get(slot, "")) for slot in slots]
    return f"Date,Unit,{','.join(titles)}\n{readings[0][0]:%m/%d/%Y},kWh,{','.join(cells)}\n"


def green_button(readings: Readings, minutes: int) -> str:
    body = "".join(
        f"<IntervalReading><timePeriod><duration>{minutes * 60}</duration><start>{start.timestamp():.0f}</start>"
        f"</timePeriod><value>{kwh}</value></IntervalReading>\n"
        for start, _, kwh in readings
    )
    kind = "<ReadingType><powerOfTenMultiplier>3</powerOfTenMultiplier><uom>72</uom></ReadingType>"
    return f"<feed><entry>{kind}</entry>\n<entry><IntervalBlock>{body}</IntervalBlock></entry></feed>"


LAYOUTS: dict[str, Callable[[Readings, int], str]] = {
    "starts": table("Start Time,Usage (kWh)", lambda s, e, v: f"{s:%m/%d/%Y %I:%M %p},{v}"),
    "ends": table("Date,End Time,MWh", lambda s, e, v: f"{e:%Y-%m-%d,%H:%M},{v / 1000:.4f}"),
    "zones": table("Date,Start,Time Zone,kWh", lambda s, e, v: f"{s:%Y-%m-%d,%H:%M,%Z},{v}"),
    "utc": table("End (UTC),kWh", lambda s, e, v: f"{e.astimezone(UTC):%Y-%m-%d %H:%M},{v}"),
    "hour_ending": table("Date,HE,kW", lambda s, e, v: f"{s:%Y-%m-%d},{25 if s.fold else s.hour + 1},{v}"),
    "meter_columns": table("Start,R1 (kWh),R2 (kWh)", lambda s, e, v: f"{s:%Y-%m-%d %H:%M},{v},{v + 1}"),
    "export_rows": table(
        "Start,Flow,kWh", lambda s, e, v: f"{s:%Y-%m-%d %H:%M},import,{v + 7}\n{s:%Y-%m-%d %H:%M},export,7"
    ),
    "con_edison": table(
        "Account Number,007\n\nTYPE,DATE,START TIME,END TIME,IMPORT (kWh),EXPORT (kWh),NOTES",
        lambda s, e, v: (
            f"Electric usage,{s:%Y-%m-%d,%H:%M},{datetime.fromtimestamp(e.timestamp() - 60, NEW_YORK):%H:%M},{v + 7},7"
        ),
    ),
    "day_starts": lambda readings, minutes: day_row(readings, minutes, False),
    "day_ends": lambda readings, minutes: day_row(readings, minutes, True),
    "green_button": green_button,
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("day", DAYS, ids=str)
@settings(max_examples=3, derandomize=True, deadline=None, database=None)
@given(minutes=st.sampled_from([15, 30, 60]), seed=st.integers(0, 2**32))
def test_what_is_written_is_read_back(layout: str, day: date, minutes: int, seed: int) -> None:
    minutes = 60 if layout == "hour_ending" else minutes
    readings = readings_of(day, minutes, seed)
    expected: dict[float, float] = {}
    for start, _, kwh in readings:
        hour = start.timestamp() // 3600 * 3600
        expected[hour] = expected.get(hour, 0) + kwh
    rows = read("meter", LAYOUTS[layout](readings, minutes), NAME).table.to_pylist()
    assert {row["hour"].timestamp(): row["kw"] for row in rows if row["resource_id"] == "R1"} == pytest.approx(expected)


PRICES = "Time Stamp,Name,LBMP ($/MWHr)\n" + "".join(f"11/07/2021 01:{m:02}:00,WEST,{m}\n" for m in range(0, 60, 5))
SCRAPS = ["", "0", "24", "25", "-1", "99", "9" * 20, "1e400", ",", "\n", ":", " ", "kW", "Date", "<", "٣", "24:00", "."]


@pytest.mark.parametrize("layout", [*LAYOUTS, "prices"])
def test_damaged_files_are_read_or_clearly_refused(layout: str) -> None:
    """`read` raises the fault behind a catch-all refusal. UCAP_FUZZ_ROUNDS makes the run longer."""
    rng = random.Random(layout)
    for _ in range(int(os.environ.get("UCAP_FUZZ_ROUNDS", "15"))):
        readings = readings_of(rng.choice(DAYS), 60, 0)[: rng.choice([1, 4, 25])]
        tokens = re.findall(r"\w+|\W", PRICES if layout == "prices" else LAYOUTS[layout](readings, 60))
        for _ in range(rng.randint(1, 3)):
            tokens[rng.randrange(len(tokens))] = rng.choice([*SCRAPS, rng.choice(tokens)])
        content = "".join(tokens[: rng.choice([None, None, None, rng.randrange(len(tokens))])])
        with suppress(Refusal):
            read("lbmp" if layout == "prices" else "meter", content, NAME)
