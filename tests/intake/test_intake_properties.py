"""Seeded random files."""

import gzip
import random
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st
from intake_helpers import read

from dagster_project.core.times import NEW_YORK
from dagster_project.intake.refusal import Refusal

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)
# Each is three hours before a clock change, or before an ordinary midnight.
FIRST_HOURS = [datetime(2020, *when, tzinfo=UTC) for when in [(3, 8, 4), (11, 1, 3), (8, 1, 1)]]
SAMPLES = {
    "meter": "resource_id,channel,interval_end,kwh\nR1,net,2020-11-01 01:30,1\nR1,net,2020-11-01 02:00,2\n",
    "events": 'event_id,kind,programs,zones,start,end\nE1,event,SCR,"J, K",2020-03-08 01:00,2020-03-08 04:00\n',
    "calendar": "milestone,subject,closes_at\nverification,Summer 2021,2021-12-01 17:00\n",
}


@seeded
@given(
    first_hour=st.sampled_from(FIRST_HOURS),
    minutes=st.sampled_from([5, 10, 15, 20, 30, 60]),
    ends=st.sampled_from([["start"], ["end"], ["start", "end"]]),
    unit=st.sampled_from(["kw", "kwh"]),
    has_offset=st.booleans(),
    chance=st.integers(0, 999).map(random.Random),
)
def test_readings_come_back_as_their_hours(
    first_hour: datetime, minutes: int, ends: list[str], unit: str, has_offset: bool, chance: random.Random
) -> None:
    per_hour = 60 // minutes
    kwh = [chance.randint(-50, 500) for _ in range(6 * per_hour)]
    blank = chance.randrange(len(kwh))
    lines = [",".join(["resource_id", *(f"interval_{end}" for end in ends), unit])]
    for index, energy in enumerate(kwh):
        instants = [first_hour + timedelta(minutes=minutes * (index + (end == "end"))) for end in ends]
        stamps = [each.astimezone(NEW_YORK).isoformat(" ")[: None if has_offset else 16] for each in instants]
        value = "" if index == blank else str(energy * per_hour if unit == "kw" else energy)
        lines.append(",".join(["R1", *stamps, value]))
    rows = read("meter", "\n".join(lines)).table.to_pylist()
    assert {row["hour"]: row["kw"] for row in rows} == {
        first_hour + timedelta(hours=hour): sum(kwh[hour * per_hour : (hour + 1) * per_hour])
        for hour in range(6)
        if hour != blank // per_hour
    }


@settings(seeded, max_examples=300)
@given(
    kind=st.sampled_from(sorted(SAMPLES)),
    is_packed=st.booleans(),
    edits=st.lists(st.tuples(st.integers(0, 120), st.sampled_from(b'0129,"\n\r -:Z\x00\xff')), min_size=1, max_size=3),
)
def test_a_damaged_file_is_read_or_refused(kind: str, is_packed: bool, edits: list[tuple[int, int]]) -> None:
    content = bytearray(gzip.compress(SAMPLES[kind].encode(), mtime=0) if is_packed else SAMPLES[kind].encode())
    for position, byte in edits:
        content[-position % len(content)] = byte
    with suppress(Refusal):
        read(kind, bytes(content))
