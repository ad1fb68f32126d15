"""Totals, blanks, flags, titles and dates as other utilities and other people write them."""

import pytest
from intake_helpers import by_hour, read, refused
from test_meter_meanings import NAME, lines, series

SALES = "month,aggregation_id,auction,mw|2021-08,1,spot,1.5|2021-08,2,spot,2|"


@pytest.mark.parametrize("last", [",,,3.5", "2 sales,,,3.5", "Prepared by,J. Smith", "Note,2 is new,,", "Draft"])
def test_a_total_or_remark_costs_nothing(last):
    reading = read("sales", lines(SALES + last))
    assert (len(reading.table), reading.faults, "set aside" in reading.notes[0]) == (2, [], True)


@pytest.mark.parametrize(
    "last", [",,,4", ",3,spot,3.5", "2021-08,TBD,spot,1", "2021-08,none,spot,1", "2021-08,?,spot,1"]
)
def test_a_row_that_lacks_its_labels_is_refused(last):
    assert refused("sales", lines(SALES + last)).line == 4


@pytest.mark.parametrize(
    "text",
    [
        "Date,Hour Ending,kWh|@,15,5|@,Total,5",
        "Start,kWh|@ 14:00,5|Total kWh,5",
        "Start,kWh|@ 14:00,5|@ 15:00,No Data|@ 16:00,missing|@ 17:00,- kWh",
        "Start,kWh,Status|@ 14:00,5,None|@ 15:00,0,Missing|@ 16:00,0,No Data",
        "Start,kWh,Type|@ 14:00,5,Actual|@ 15:00,0,Missing",
        "Start,Register,kWh|@ 14:00,Import,7|@ 14:00,Export,2",
        "Start,Meter Type,kWh|@ 14:00,Electric,5|@ 14:00,Gas,2",
        "Start,Usage,Unit|@ 14:00,5,kWh|@ 14:00,2,THM",
        "Start,kWh|202108271400,5",
        "Start,kWh|27AUG2021:14:00:00,5",
    ],
)
def test_one_hour(text):
    reading = read("meter", lines(text), NAME)
    assert (by_hour(reading), reading.faults) == ({"14:00": 5}, [])


@pytest.mark.parametrize(
    "column", ["Actual/Estimated,A,E", "Est. Flag,,*", "Origin,Actual,Estimated", "Status,A,Estimated (gap)"]
)
def test_estimates(column):
    reading = read("meter", lines("Start,kWh,{}|@ 13:00,1,{}|@ 14:00,2,{}".format(*column.split(","))), NAME)
    assert reading.table["is_estimated"].to_pylist() == [False, True]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Start,kWh,Comment|@ 14:00,0,offline - no data", "this zero is no reading"),
        ("Bill Start,Bill End,Usage (kWh)|2021-07-14,2021-08-13,4000", "monthly"),
        ("When,Usage (kWh)|@ 14:00,5", "lacks interval_start or interval_end. Understood: 'Usage (kWh)'"),
        ("Start,kWh x 1000|@ 14:00,5", "Not understood: 'kWh x 1000'"),
        ("Start,This Year (kWh),Last Year (kWh)|@ 14:00,5,6", "Not understood: 'This Year (kWh)'"),
    ],
)
def test_the_cause_is_named(text, words):
    assert words in str(refused("meter", lines(text), NAME))


def test_exports_alone_give_no_load():
    assert "only exports" in read("meter", lines("Start,Direction,kWh|@ 14:00,Received,5"), NAME).notes[1]


def test_a_total_beside_columns_of_meters():
    reading = read("meter", lines("Start,R1 (kW),R2 (kW),Total (kW)|@ 14:00,1,2,3"))
    assert reading.table["resource_id"].to_pylist() == ["R1", "R2"]


def test_a_register_that_rolls_over_or_fails_once():
    assert "register" in str(refused("meter", series([(97_000 + 100 * at) % 100_000 for at in range(48)]), NAME))
    assert "register" in str(refused("meter", series([(at != 9) * (5_000 + 100 * at) for at in range(48)]), NAME))
    assert len(read("meter", series([0] * 30 + [500 + at / 10 for at in range(10)] + [0] * 30), NAME).table) == 70
    assert "register" in str(refused("meter", series([*range(1, 25)] * 2), NAME))


@pytest.mark.parametrize("mark", "/.")
def test_days_in_a_row_show_that_the_day_is_first(mark):
    rows = (f"0{day}{mark}08{mark}2021 {hour}:00,5" for day in (4, 5, 6) for hour in (13, 14))
    reading = read("meter", lines("|".join(["Start,kW", *rows])), NAME)
    assert ({hour.month for hour in reading.table["hour"].to_pylist()}, "day first" in reading.notes[0]) == ({8}, True)


def test_a_profile_does_not_settle_dates_with_dots():
    text = "Voltage Level ID;Transmission Owner;Trans Loss;Active Date|6;CEC;0,0112;01.11.2009"
    assert "day or the month first" in str(refused("loss_factors", lines(text)))


def test_an_auction_that_is_yet_to_come_has_no_price():
    reading = read("auction_prices", lines("Date,NYC Strip,NYC Monthly,NYC Spot,Long Island Spot|Nov-23,1,2,,3"))
    assert (sorted(reading.table["locality"].to_pylist()), reading.faults) == (["LI", "NYC", "NYC"], [])


@pytest.mark.parametrize(
    "text",
    [
        "Start,Meter 12345 (kWh)|@ 14:00,5",
        "Start,Actual Demand (kW)|@ 14:00,5",
        "Start,Channel 1 kWh|@ 14:00,5",
        "Timestamp (Hour Ending),kWh|@ 15:00,5",
        "Stamped at the end of each 60 minute period|Timestamp,kWh|@ 15:00,5",
        "Billing period ending 08/31/2021|Start,kWh|@ 14:00,5",
        "Customer,MW Industries|Address,1 UTC Plaza|Start,kWh|@ 14:00,5",
        "Name: Acme,Time zone: UTC|Start,kWh|@ 18:00,5",
        "Start,kWh,Status|@ 14:00,5,No Error",
        "Start,kWh,Status|@ 14:00,5,Not Estimated",
    ],
)
def test_an_actual_reading_of_the_folder_s_site(text):
    table = read("meter", lines(text), NAME).table
    [(site, hour, is_estimated)] = map(dict.values, table.select(["resource_id", "hour", "is_estimated"]).to_pylist())
    assert (site, f"{hour:%H %Z}", is_estimated) == ("R1", "18 UTC", False)


def test_a_line_speaks_for_every_row():
    assert not read("meter", lines("Flow Direction: Received|Start,kWh|@ 14:00,5"), NAME).rows_loaded
    assert (
        read("meter", lines("* All readings are estimated|Start,kWh|@ 14:00,5"), NAME).table["is_estimated"][0].as_py()
    )
    assert "disagree" in str(refused("meter", lines("Times are interval ending|Start,kWh|@ 14:00,5"), NAME))
