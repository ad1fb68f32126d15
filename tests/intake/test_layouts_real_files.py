"""Real files, against arithmetic done here."""

import csv
import gzip
import io
import re
import zipfile
from collections import defaultdict
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from intake_helpers import by_hour, read, refused
from support.command import SHARED, needs_shared

pytestmark = needs_shared
DATA, NAME, NEW_YORK = SHARED / "data", "meter/R1/file", ZoneInfo("America/New_York")
NAMES = ("WEST", "GENESE", "CENTRL", "NORTH", "MHK VL", "CAPITL", "HUD VL", "MILLWD", "DUNWOD", "N.Y.C.", "LONGIL")
ZONES = dict(zip(NAMES, "ABCDEFGHIJK", strict=True))


def rows_of(file: str) -> list[list[str]]:
    path = DATA / file
    if path.suffix != ".zip":
        return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))
    with zipfile.ZipFile(path) as archive:
        return [
            row for name in sorted(archive.namelist()) for row in csv.reader(archive.read(name).decode().splitlines())
        ]


def zone_hours(kind: str, file: str) -> dict[tuple[str, float], float]:
    rows = read(kind, (DATA / "nyiso" / file).read_bytes()).table.to_pylist()
    return {(row["zone"], row["hour"].timestamp()): row["mw" if kind == "zone_load" else "price"] for row in rows}


def meter_hours(file: str) -> dict[float, float]:
    return {
        row["hour"].timestamp(): row["kw"] for row in read("meter", (DATA / file).read_bytes(), NAME).table.to_pylist()
    }


def posted(file: str) -> dict[tuple[str, float], float]:
    """A whole file's hours follow one another, so each zone's are counted from the first midnight."""
    rows, counts, hours = rows_of(f"nyiso/{file}"), dict.fromkeys(ZONES, 0), {}
    first_s = datetime.strptime(file[:8], "%Y%m%d").replace(tzinfo=NEW_YORK).timestamp()
    at = rows[0].index("Name")
    for row in (row for row in rows if row[at] in ZONES):
        if row[at + 2]:
            hours[ZONES[row[at]], first_s + 3600 * counts[row[at]]] = float(row[at + 2])
        counts[row[at]] += 1
    return hours


@pytest.mark.parametrize(
    "file",
    [
        *(f"{day}palIntegrated.csv" for day in (20190720, 20191103, 20200308)),
        "20121101palIntegrated_csv.zip",
        *(f"2024{month}01rtlbmp_zone_csv.zip" for month in ("03", "08", "11")),
    ],
)
def test_hourly_files(file: str) -> None:
    assert zone_hours("lbmp" if "lbmp" in file else "zone_load", file) == posted(file)


def test_five_minute_prices_give_the_hourly_ones_to_a_cent() -> None:
    ours, theirs = zone_hours("lbmp", "20240801realtime_zone_csv.zip"), posted("20240801rtlbmp_zone_csv.zip")
    assert ours.keys() == theirs.keys()
    assert max(abs(ours[key] - theirs[key]) for key in theirs) < 0.0101


def test_five_minute_load_holds_until_the_next_row() -> None:
    series = defaultdict(list)
    for stamp, zone, name, _, load in rows_of("nyiso/20241103pal.csv")[1:]:
        moment = datetime.strptime(stamp + {"EDT": "-0400", "EST": "-0500"}[zone], "%m/%d/%Y %H:%M:%S%z")
        series[ZONES[name]].append((moment.timestamp(), float(load)))
    expected: dict[tuple[str, float], float] = defaultdict(float)
    for zone, rows in series.items():
        for (start, mw), end in zip(rows, [*(start for start, _ in rows[1:]), rows[-1][0] + 300], strict=True):
            expected[zone, start // 3600 * 3600] += mw * (end - start) / 3600
    assert len(expected) == 11 * 25
    assert zone_hours("zone_load", "20241103pal.csv") == pytest.approx(expected, abs=1e-4)


def test_five_minute_prices_with_a_gap_and_a_repeated_hour() -> None:
    marks = [f"{minute:02}" for minute in range(5, 60, 5)]
    rows = [(f"01:{m}", 10) for m in marks] + [("01:00", 22)] + [(f"01:{m}", 30) for m in marks] + [("02:00", 42)]
    rows += [(f"02:{m}", 5) for m in marks[2:]] + [("03:00", 5)]
    body = "".join(f"11/03/2024 {clock}:00,WEST,{price}\n" for clock, price in [("01:00", 1), *rows])
    reading = read("lbmp", f"Time Stamp,Name,LBMP ($/MWHr)\n{body}")
    assert by_hour(reading, "price") == {"01:00-04:00": 11, "01:00-05:00": 31}


@pytest.mark.parametrize(
    ("kind", "file", "column"),
    [
        ("zone_load", "zone_load_2019_2021.csv.gz", "mw"),
        ("lbmp", "lbmp_2020_2021_approximate.csv.gz", "price"),
        ("auction_prices", "icap_clearing_prices.csv", "price_usd_per_kw_month"),
    ],
)
def test_compiled_files(kind: str, file: str, column: str) -> None:
    content = (DATA / "nyiso" / file).read_bytes()
    text = (gzip.decompress(content) if file.endswith(".gz") else content).decode()
    values = [float(row[column]) for row in csv.DictReader(io.StringIO(text)) if row[column]]
    assert read(kind, content).table[column].to_pylist() == values


@pytest.mark.parametrize("file", ["green-button/hourlyForMonthNov.xml", "green-button/15minLP_15Days.xml"])
def test_green_button(file: str) -> None:
    expected: dict[float, float] = defaultdict(float)
    text = (DATA / file).read_text()
    for start, value in re.findall(r"<IntervalReading>.*?<start>(\d+).*?<value>(\d+)", text, re.DOTALL):
        expected[int(start) // 3600 * 3600] += int(value) / 1000
    assert meter_hours(file) == pytest.approx(expected)
    first_line = read("meter", text, NAME).table["line"][0].as_py()
    assert "<IntervalReading>" in text.split("\n")[first_line - 1]


@pytest.mark.parametrize(("file", "words"), [("Gas.xml", "gas"), ("MonthlyOnlyElectricData.xml", "monthly")])
def test_gas_and_monthly_data(file: str, words: str) -> None:
    assert words in refused("meter", (DATA / "green-button" / file).read_bytes(), NAME).problem


@pytest.mark.parametrize("file", ["con-edison/coned_usage_excerpt.csv", "con-edison/coned_import_export.csv"])
def test_con_edison_csv(file: str) -> None:
    quarters = defaultdict(list)
    for _, day, start, _, used, *exported in (row for row in rows_of(file) if row[:1] == ["Electric usage"]):
        hour = datetime.fromisoformat(f"{day} {start[:2]}:00").replace(tzinfo=NEW_YORK)
        quarters[hour.timestamp()].append(float(used) - sum(map(float, exported)))
    assert meter_hours(file) == pytest.approx({hour: sum(kwh) for hour, kwh in quarters.items() if len(kwh) == 4})


def test_con_edison_xml_gives_the_hours_of_its_csv() -> None:
    """The CSV rounds each quarter of an hour to 0.01 kWh."""
    from_csv = meter_hours("con-edison/coned_usage_excerpt.csv")
    assert meter_hours("con-edison/coned_usage_excerpt.xml") == pytest.approx(from_csv, abs=0.0201)
