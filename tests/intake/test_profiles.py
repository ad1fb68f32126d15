"""Seeded, made-up data written as each profile's source writes it, and read back; and the same files, damaged."""

import os
import re
import tomllib
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from random import Random

import pytest
from intake_helpers import by_hour, read, refused
from test_layouts_properties import SCRAPS, green_button, readings_of

from dagster_project.core.errors import UcapError
from dagster_project.core.times import format_time
from dagster_project.intake.layouts.profiles import profiles_for, shipped_profiles
from dagster_project.intake.refusal import Refusal

HOUR, STEP = timedelta(hours=1), timedelta(minutes=5)
ZONES = {"WEST": "A", "N.Y.C.": "J", "LONGIL": "K"}
WRITERS = {}


def writes(profile):
    return lambda writer: WRITERS.setdefault(profile, writer)


def a_day(random):
    return datetime(2024, random.randint(5, 10), random.randint(1, 28))


def quarters(random):
    """A day's starts and kWh, and its hours."""
    day = a_day(random)
    rows = [(day + 3 * STEP * at, random.randint(50, 90)) for at in range(96)]
    return rows, [{"hour": day + HOUR * at, "kw": sum(kwh for _, kwh in rows[4 * at : 4 * at + 4])} for at in range(24)]


@writes("con_edison")
def _(random):
    rows, hours = quarters(random)
    body = (f"Electric usage,{at:%Y-%m-%d,%H:%M},{at + timedelta(minutes=14):%H:%M},{kwh + 3},3" for at, kwh in rows)
    return ["Name,MADE UP", "", "TYPE,DATE,START TIME,END TIME,IMPORT (kWh),EXPORT (kWh),NOTES", *body], hours


@writes("pseg_long_island")
def _(random):
    rows, hours = quarters(random)
    tail = random.choice(["", " - Off-Peak"])
    pairs = ((at, f"1{g}{tail}", value) for at, kwh in rows for g, value in (("", kwh + 3), ("g", -3)))
    return ["Start,Meter,kWh", *(f"{at:%m/%d/%Y %I:%M:%S %p},Meter #{m},{value}" for at, m, value in pairs)], hours


@writes("energy_profiler_online")
def _(random):
    rows, hours = quarters(random)
    titles = ",".join(f"{at // 4}:{at % 4 * 15:02}" for at in range(1, 97))
    channels = {"1 kWh,kWh": [kwh + 3 for _, kwh in rows], "2 Received,kWh": [3] * 96, "3,kVARh": [9] * 96}
    body = (f"007,{rows[0][0]:%m/%d/%Y},{name},{','.join(map(str, values))}" for name, values in channels.items())
    return [f"Account,Date,Channel,Units,{titles}", *body], hours


@writes("mv90")
def _(random):
    rows, hours = quarters(random)
    ends = ((at, n // 4 * 100 + n % 4 * 15, kwh) for n, (at, kwh) in enumerate(rows, 1))
    body = (f"REC1, {at.month}{at:%d%y}, {end}, 15, KW, {4 * kwh}, 9" for at, end, kwh in ends)
    return ["RECORDER ID, DATE, HOUR, IN, UN, KW, KVAR", *body], hours


@writes("acquisuite")
def _(random):
    rows, hours = quarters(random)
    body = (f"'{at + 4 * HOUR + 3 * STEP}',0,0,0,{4 * kwh}" for at, kwh in rows)
    return ["time(UTC),error,lowalarm,highalarm,Demand (kW)", *body], hours


@writes("time_ranges")
def _(random):
    rows, hours = quarters(random)
    form, to = random.choice(["%H:%M", "%I:%M %p"]), random.choice(["-", " - ", " to "])
    body = (f"{at:%Y-%m-%d},{at:{form}}{to}{at + 3 * STEP:{form}},{kwh}" for at, kwh in rows)
    return ["Date,Time Period,kWh", *body], hours


@writes("green_button")
def _(random):
    readings = readings_of(a_day(random).date(), 60, random.random())
    return [green_button(readings, 60)], [{"hour": at.replace(tzinfo=None), "kw": kwh} for at, _, kwh in readings]


def zonal(header, row, column, steps=1, neighbour=False):
    """Two hours of `steps` rows each. Each zone's values average to a whole number."""

    def write(random):
        first, lines, hours = a_day(random) + 12 * HOUR, [header], []
        for hour in (first, first + HOUR):
            means = {name: random.randint(20, 900) for name in [*ZONES, *["PJM"] * neighbour]}
            hours += [{"hour": hour, "zone": ZONES[name], column: means[name]} for name in ZONES]
            for at in range(steps):
                start, swing = hour + STEP * at, (at % 2 * 2 - 1) * (steps > 1)
                lines += [row(start, start + HOUR / steps, name, mean + swing) for name, mean in means.items()]
        return lines, hours

    return write


STAMP, GRIDSTATUS = "%m/%d/%Y %H:%M:%S", ",Interval Start,Interval End,Market,Location,LMP"
WRITERS |= {
    "nyiso_integrated_load": zonal(
        "Time Stamp,Time Zone,Name,PTID,Integrated Load", lambda s, e, n, v: f"{s:{STAMP}},EDT,{n},1,{v}", "mw"
    ),
    "nyiso_five_minute_load": zonal("Time Stamp,Name,PTID,Load", lambda s, e, n, v: f"{s:{STAMP}},{n},1,{v}", "mw", 12),
    "nyiso_custom_load": zonal(
        "RTD End Time Stamp,Zone Name,RTD Actual Load", lambda s, e, n, v: f"{e},{n},{v}", "mw", 12
    ),
    "nyiso_prices": zonal(
        "Time Stamp,Name,LBMP ($/MWHr)", lambda s, e, n, v: f"{e:{STAMP}},{n},{v}", "price", 12, True
    ),
    "nyiso_custom_prices": zonal(
        "RTD End Time Stamp,Zone Name,RTD Zonal LBMP",
        lambda s, e, n, v: f"{e:%Y/%m/%d %H:%M},{n},{v}",
        "price",
        12,
        True,
    ),
    "gridstatus_prices": zonal(
        GRIDSTATUS, lambda s, e, n, v: f"0,{s}-04:00,{e}-04:00,REAL_TIME_5_MIN,{n},{v}", "price", 12, True
    ),
    "gridstatus_hourly_prices": zonal(
        GRIDSTATUS, lambda s, e, n, v: f"0,{s}-04:00,{e}-04:00,REAL_TIME_HOURLY,{n},{v}", "price", 1, True
    ),
}


@writes("gridstatus_load")
def _(random):
    hour, loads = a_day(random), [random.randint(900, 5000) for _ in ZONES]
    body = (f"{hour + STEP * at}-04:00,{sum(loads)},{','.join(map(str, loads))}" for at in range(12))
    hours = [{"hour": hour, "zone": zone, "mw": mw} for zone, mw in zip(ZONES.values(), loads, strict=True)]
    return [f"Time,Load,{','.join(ZONES)}", *body], hours


@writes("icap_market_report")
def _(random):
    day = a_day(random)
    keys = [(place, auction) for place in ("ROS", "NYC") for auction in ("strip", "monthly", "spot")]
    prices = {key: random.randint(1, 2000) / 100 for key in keys}
    rows = [
        {"month": f"{day:%Y-%m}", "locality": p, "auction": a, "price_usd_per_kw_month": v}
        for (p, a), v in prices.items()
    ]
    return [
        ",NYCA,,,NYC,,",
        "Date" + ",Strip,Monthly,Spot" * 2,
        f"{day:%b-%y},{','.join(map(str, prices.values()))}",
    ], rows


@writes("dris_calendar")
def _(random):
    opens = a_day(random) + 8 * HOUR
    closes, form = opens + random.randint(1, 300) * HOUR, "%m/%d/%Y %I:%M %p"
    lines = [",,Start Date,End Date,Start Message", f"SCREnroll,June 2024,{opens:{form}},{closes:{form}},x"]
    lines += [f"Spot Post,July 2024,{opens:{form}},,x", f"COSReport,May 2024,,{closes:{form}},x", "Holiday,,,,x"]
    keys = [("enrollment", "2024-06", opens, closes), ("spot_results", "2024-07", None, opens)]
    keys += [("change_of_status", "Summer 2024", None, closes)]
    return lines, [dict(zip(("milestone", "subject", "opens_at", "closes_at"), key, strict=True)) for key in keys]


def a_call(random):
    start = a_day(random) + random.randint(12, 18) * HOUR
    call = {"event_id": f"auto-{start:%Y%m%d}-event-{start:%H}", "programs": ["EDRP", "SCR"], "kind": "event"}
    return call | {"zones": sorted(random.sample("ABCDEFGHIJK", 2)), "start": start, "end": start + 5 * HOUR}


@writes("dris_events")
def _(random):
    call = a_call(random)
    cells = f'{call["start"]:{STAMP}},{call["end"]:{STAMP}},"{", ".join(call["zones"])}"'
    return [
        "Event Type,Program,Event Start Date,Event End Date,Zones",
        *(f"NYISO Event,{p},{cells}" for p in call["programs"]),
    ], [call]


@writes("dris_notices")
def _(random):
    call = a_call(random)
    sent, cells = (
        call["start"] - 2 * HOUR,
        f'{call["start"]:{STAMP}},{call["end"]:{STAMP}},"{", ".join(call["zones"])}"',
    )
    header = "Notification Type,Notice Date/Time,Message Type,Program,Event Start Date/Time,Event End Date/Time,Zones"
    body = (
        f"NYISO Event,{sent + STEP / 5 * at:{STAMP}},Activation(2 Hour Notice),{p},{cells}"
        for at, p in enumerate(call["programs"])
    )
    return [header, *body], [call | {"notice": "activation", "sent_at": sent}]


@writes("nyiso_announcements")
def _(random):
    call = a_call(random)
    sent = call["start"] - 26 * HOUR
    hours = f"starting at {call['start']:%H:%M} and ending at {call['end']:%H:%M}"
    words = f"resources in Zones {', '.join(call['zones'])} {hours}"
    messages = [
        "Prices are correct,\nand final.",
        *(f"A Day-Ahead Advisory has been given to {p} {words}." for p in call["programs"]),
    ]
    return ["Insert Time, Message", *(f'"{sent:%d-%b-%Y %H:%M}",""{m}""' for m in messages)], [
        call | {"notice": "advisory"}
    ]


@writes("dris_loss_factors")
def _(random):
    day, factor = a_day(random), random.randint(0, 900) / 10_000
    lines = ["Voltage Level ID,Transmission Owner,Trans Loss,Active Date", f"6,CEC,{factor},{day:{STAMP}}"]
    return lines, [{"voltage_level": "6", "loss_factor": factor, "effective_from": day.date()}]


@writes("dris_peak_hours")
def _(random):
    hour = a_day(random) + random.randint(11, 19) * HOUR
    return ["Zone,Approved,Zone Rank,Date Hour Beginning", f"J,true,1,{hour:%m/%d/%Y %H}", "J,false,2,07/01/2024 15"], [
        {"zone": "J", "hour": hour}
    ]


KINDS = {profile.name: profile.kind for profile in shipped_profiles()}


def comparable(rows, names):
    def cell(value):
        return (
            (format_time(value) if value.tzinfo else f"{value:%Y-%m-%d %H:%M}")
            if isinstance(value, datetime)
            else value
        )

    return sorted(([cell(row[name]) for name in names] for row in rows), key=lambda row: [*map(str, row)])


@pytest.mark.parametrize("profile", sorted(KINDS.keys() - {"con_edison_bills"}))
def test_what_a_source_writes_is_read_back(profile):
    for random in map(Random, range(4)):
        lines, expected = WRITERS[profile](random)
        reading = read(KINDS[profile], "\n".join([*lines, ""]), f"{KINDS[profile]}/R1/file")
        assert (reading.layouts[0].splitlines()[0], reading.faults) == (f"Profile: {profile}", [])
        assert comparable(reading.table.to_pylist(), expected[0]) == comparable(expected, expected[0])


@pytest.mark.parametrize("profile", WRITERS)
def test_damaged_files_are_read_or_clearly_refused(profile):
    """`read` raises the fault behind a catch-all refusal. UCAP_FUZZ_ROUNDS makes the run longer."""
    random = Random(profile)
    for _ in range(int(os.environ.get("UCAP_FUZZ_ROUNDS", "15"))):
        tokens = re.findall(r"\w+|\W", "\n".join(WRITERS[profile](random)[0][: random.choice([3, 8, 40])]))
        for _ in range(random.randint(1, 3)):
            tokens[random.randrange(len(tokens))] = random.choice(
                [*SCRAPS, '"', "N/A", "UTC", "%", random.choice(tokens)]
            )
        with suppress(Refusal):
            read(KINDS[profile], "".join(tokens), f"{KINDS[profile]}/R1/file")


PRICES = "Time Stamp,Name,LBMP ($/MWHr)\n"


@pytest.mark.parametrize(
    ("kind", "name", "content", "words"),
    [
        ("meter", "R1/a", "TYPE,START DATE,END DATE,USAGE (kWh)\nElectric billing,2024-03-15,2024-04-15,9", "bills"),
        *(
            ("lbmp", name, PRICES, "day-ahead")
            for name in ("20240716damlbmp_zone.csv", "July DA.csv", "day_ahead/a.csv")
        ),
        ("lbmp", "a", "Eastern Date Hour,Zone Name,DAM Zonal LBMP\n", "day-ahead"),
        ("lbmp", "a", "RTC End Time Stamp,Zone Name,RTC Zonal LBMP\n", "RTC"),
        ("lbmp", "a", f"{GRIDSTATUS}\n0,2024-08-01 14:00,2024-08-01 15:00,DAY_AHEAD_HOURLY,WEST,5", "day-ahead"),
        (
            "notices",
            "a",
            "Insert Time,Message\n16-Jul-2024 10:05,SCR resources are activated somewhere",
            "Type the notice in",
        ),
    ],
)
def test_refused_by_name(kind, name, content, words):
    assert words in str(refused(kind, content, f"{kind}/{name}"))


def test_a_name_that_only_holds_the_letters_is_read():
    assert read("lbmp", PRICES + "07/16/2024 11:00,WEST,5", "lbmp/Amsterdam data.csv").rows_loaded == 1


@pytest.mark.parametrize(
    ("minutes", "hours"),
    [
        ([*range(5, 65, 5)], ["13:00"]),
        ([*range(5, 55, 5), 60, 65], ["13:00"]),
        ([*range(5, 55, 5), 60, 75, 90], []),
        ([*range(5, 65, 5), 75], []),
        ([*range(5, 75, 5), 75, 90], ["13:00"]),
    ],
)
def test_look_ahead_rows_are_not_prices(minutes, hours):
    rows = (f"{datetime(2024, 7, 16, 13) + timedelta(minutes=each)},WEST,5\n" for each in minutes)
    assert list(by_hour(read("lbmp", PRICES + "".join(rows)), "price")) == hours


def test_a_failed_hour_of_load_is_missing():
    rows = (f"06/18/2024 0{hour}:00,WEST,{mw}\n" for hour, mw in enumerate([900, 0, -5, "null", 800]))
    reading = read("zone_load", "Time Stamp,Name,Integrated Load\n" + "".join(rows))
    assert (by_hour(reading, "mw"), reading.faults) == ({"00:00": 900, "04:00": 800}, [])


@pytest.mark.parametrize(
    ("day", "kind"), [("08/14", "test_2"), ("08/15", "test_1"), ("03/07", "test_1"), ("03/08", "test_2")]
)
def test_a_test_is_the_first_within_its_window(day, kind):
    content = f"Event Type,Program,Event Start Date,Event End Date,Zones\nTest,SCR,{day}/2021 13:00,{day}/2021 14:00,A"
    assert read("events", content).table["kind"].to_pylist() == [kind]


def test_calls_that_begin_together_get_an_id_each():
    rows = (f"NYISO Event,SCR,08/27/2021 13:00,08/27/2021 {end}:00,{zone}\n" for zone, end in (("J", 20), ("K", 18)))
    table = read("events", "Event Type,Program,Event Start Date,Event End Date,Zones\n" + "".join(rows)).table
    assert table["event_id"].to_pylist() == ["auto-20210827-event-13", "auto-20210827-event-13-K-SCR"]


def test_notices_over_a_minute_apart_stay_apart():
    words = "resources have been activated in zones J starting at 22:00 and ending at 02:00."
    table = read("notices", f"Insert Time,Message\n16-Jul-2024 10:05,SCR {words}\n16-Jul-2024 10:07,EDRP {words}").table
    assert table["programs"].to_pylist() == [["SCR"], ["EDRP"]]
    assert table["end"][0].as_py() == datetime(2024, 7, 17, 2 + 4, tzinfo=UTC)


OWN = """
kind = "meter"
titles = ["Premise", "Stamp", "Qty"]
columns = { Premise = "account_number", Stamp = "interval_end", Qty = "reading" }
unit = "Wh"
time_zone = "UTC"
rules = [{ from = "Code", to = "quality", cases = { "1" = "actual", "2" = "estimated", "9" = "skip: a test row" } }]
"""


def test_a_users_own_profile():
    content = "Premise,Stamp,Qty,Code\n" + "".join(f"007,2021-08-27 1{n}:00,{n}000,{n}\n" for n in (1, 2, 9))
    reading = read("meter", content, profiles={"acme": tomllib.loads(OWN)})
    assert by_hour(reading) == {"06:00": 1, "07:00": 2}
    assert (reading.table["is_estimated"].to_pylist(), reading.rows_set_aside) == ([False, True], {"a test row": 1})


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"meter"', '"metre"', "kind is 'metre'"),
        ('"reading"', '"load"', "meaning is 'load'"),
        ('"Wh"', '"hp"', "not a unit"),
        ('"UTC"', '"Mars"', "not a time zone"),
        ("unit =", "units =", "setting is 'units'"),
        ('["Premise", "Stamp", "Qty"]', '"Premise"', "titles must be written like"),
        ('"1" =', '"(" =', "unterminated"),
        ("from =", "of =", "a rule needs"),
    ],
)
def test_a_faulty_profile_is_named(old, new, words):
    with pytest.raises(UcapError, match=rf"\[profiles.acme\].*{re.escape(words)}"):
        profiles_for("meter", {"acme": tomllib.loads(OWN.replace(old, new))})
