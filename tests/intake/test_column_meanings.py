"""A column that could change what a file means is used, or asked about; and every answer ends its question."""

from itertools import product

import pytest
from intake_helpers import by_hour, read

from dagster_project.intake.refusal import Refusal

NAME, AUTUMN, SPRING = "meter/R1/file.csv", "2021-11-07", "2021-03-14"
SITE = "resource_id,rip,program,effective_month,zone,transmission_owner,account_number,voltage_level,response_type"


def lines(text):
    return text.replace("|", "\n").replace("@", "2021-08-27") + "\n"


def refusal_of(kind, text, **settings):
    with pytest.raises(Refusal) as caught:
        read(kind, lines(text), f"{kind}/R1/file.csv", **settings)
    return caught.value


def answered(kind, question, choice):
    answer = {"columns": {question.title: choice}} if question.title else {question.setting: choice}
    return {"mine": {"kind": kind, "titles": ["#2"], **answer}}


# Each file has the title that is asked about first, or else the setting.
ASKED = [
    ("meter", "Start,Usage|@ 14:00,1", "unit"),
    ("meter", "Start,A1,A2,R1|@ 14:00,1,2,3", "unit"),
    ("meter", "Start,Import kWh,Export|@ 14:00,5,2", "unit"),
    ("meter", "Start;kW|01/02/2021 14:00;1", "dates"),
    ("meter", "Start,Import kW,Export kW|@ 14:00,5,-1|@ 15:00,5,-2", "exports"),
    ("meter", "Time (UTC),kW|@ 18:00,1|@ 19:00,2", "Time (UTC)"),
    ("meter", "Hour ending|Start,kW|@ 14:00,1", "Start"),
    ("meter", "Date,Clock,kW|@,14:00,1", "Clock"),
    ("meter", "Start,Usage kWh,Solar kWh|@ 14:00,5,2", "Solar kWh"),
    ("meter", "Start,Usage kWh,Solar kW|@ 14:00,5,2", "Solar kW"),
    ("meter", "Start,kWh,Usage kWh|@ 14:00,5,2", "Usage kWh"),
    ("meter", "Start,Usage kW,Usage kW|@ 14:00,5,2", "#3"),
    ("meter", "Start,Load (kW),Mains (kW)|@ 14:00,5,2", "Mains (kW)"),
    ("meter", "Start,kWh,Ch 2 kWh|@ 14:00,5,2", "Ch 2 kWh"),
    ("meter", "Start,kWh,KWHNEG|@ 14:00,5,2", "KWHNEG"),
    ("meter", "From,Date,Hour,kW|8/1/2021,@,0,5", "From"),
    ("meter", "Start,Type,kW|@ 14:00,Lights,5|@ 14:00,Power,5", "Type"),
    ("meter", "Start,kWh,Multiplier|@ 14:00,5,80", "Multiplier"),
    ("meter", "Start,kW,chanel|@ 14:00,5,load", "chanel"),
    ("meter", "Start,77001 kW|@ 14:00,5", "77001 kW"),
    ("meter", "Start,Import kW,Export kW,Net kW|@ 14:00,50,20,70", "Net kW"),
    ("meter", "Date,End Date,HE,kW|@,2021-08-31,15,5", "End Date"),
    ("meter", "Date,End Date,HE,kW|@,2021-08-28,15,5", "End Date"),
    ("meter", "Date,Read Date,HE,kW|@,2021-08-31,15,5", "Read Date"),
    ("meter", "Account Number,Service Account,Start,kW|11,12,@ 14:00,5", "Service Account"),
    ("meter", "Start,Feeder,kW|@ 14:00,East,5|@ 15:00,East,6|@ 14:00,West,5|@ 15:00,West,6", "Feeder"),
    ("meter", "Start,Meter Number,kW|@ 14:00,901,5|@ 14:00,902,6", "Meter Number"),
    ("meter", "Start,Usage (kW),Utility (W)|@ 14:00,5,2", "Utility (W)"),
    ("meter", "Start,Usage kW,Grid kW|@ 14:00,5,N/A|@ 15:00,5,+2", "Grid kW"),
    ("meter", "Start,Load kW,Current Feed kW|@ 14:00,5,2", "Current Feed kW"),
    ("meter", "All values in kW|Start,Usage,Grid|@ 14:00,5,2", "Grid"),
    ("meter", "To Date,Trade Date,HE,kW|2021-08-31,@,15,5", "Trade Date"),
    ("meter", "Read Date,Flow Day,HE,kW|2021-08-31,@,15,5", "Flow Day"),
    ("meter", "Period End,Date,Start Time,Duration,kW|2021-08-31,@,14:00,60,5", "Period End"),
    ("meter", "Start,POD,kW|@ 14:00,901,5|@ 14:00,902,6", "POD"),
    ("resource_sales", "month,Auction Month,resource_id,kw|2021-08,2021-09,R1,5", "Auction Month"),
    ("resource_sales", "month,resource_id,kw,Deal|2021-08,R1,5,a|2021-08,R1,5,b", "Deal"),
]


@pytest.mark.parametrize(("kind", "text", "subject"), ASKED)
def test_every_answer_ends_its_question(kind, text, subject):
    [question] = refusal_of(kind, text).questions
    assert (question.title or question.setting) == subject
    for choice in question.choices:
        profiles = answered(kind, question, choice)
        if subject == "POD" and choice == "ignore":  # Then 5 and 6 are two versions of one reading.
            assert "differs from" in str(refusal_of(kind, text, profiles=profiles))
        elif subject == "KWHNEG" and choice != "ignore":
            assert refusal_of(kind, text, profiles=profiles).questions[0].setting == "unit"
        else:
            assert read(kind, lines(text), f"{kind}/R1/file.csv", profiles=profiles).rows_loaded


@pytest.mark.parametrize(
    ("text", "choice", "hours"),
    [
        ("Time (UTC),kW|@ 18:00,1|@ 19:00,2", "interval_end", {"13:00": 1, "14:00": 2}),
        ("Start,Load (kW),Mains (MW)|@ 14:00,5,2", "reading", {"14:00": 2 * 1000}),
        ("Start,Usage kWh,Solar kWh|@ 14:00,5,2", "export", {"14:00": 5 - 2}),
        ("Start,kWh,Multiplier|@ 14:00,5,80", "multiplier", {"14:00": 5 * 80}),
        ("Start,Import kW,Export kW|@ 14:00,5,-1|@ 15:00,5,-2", "negative", {"14:00": 5 - 1, "15:00": 5 - 2}),
        ("Start,Import kW,Export kW,Net kW|@ 14:00,50,20,70", "reading", {"14:00": 70}),
        ("Start,Import kW,Export kW,Net kW|@ 14:00,50,20,70", "ignore", {"14:00": 50 - 20}),
        ("Start,kWh+,kWh-|@ 14:00,5,2", "export", {"14:00": 5 - 2}),
        ("Start,Service,kW|@ 14:00,A,5|@ 14:00,B,5", "added_meter", {"14:00": 5 + 5}),
        # The hours that A or B lacks are missing.
        ("Start,Meter,kW|@ 13:00,A,1|@ 14:00,A,5|@ 14:00,B,6|@ 15:00,B,1", "added_meter", {"14:00": 5 + 6}),
        (
            "Start,Meter,Flow,kW|@ 14:00,A,import,5|@ 14:00,A,export,2|@ 14:00,B,net,6|@ 14:00,C,import,1",
            "added_meter",
            {"14:00": 5 - 2 + 6 + 1},
        ),
        ("Start,Usage|@ 14:00,5000", "W", {"14:00": 5}),
        ("Date,Read Date,HE,kW|@,2021-08-31,15,5", "date", {"14:00": 5}),
        ("When (UTC),Power (MW)|@ 18:00,2", "interval_start", {"14:00": 2 * 1000}),
    ],
)
def test_an_answer_keeps_what_the_title_said(text, choice, hours):
    profiles = answered("meter", refusal_of("meter", text).questions[0], choice)
    assert by_hour(read("meter", lines(text), NAME, profiles=profiles)) == hours


def test_two_columns_cannot_both_be_the_reading():
    profiles = {"mine": {"kind": "meter", "titles": ["A"], "columns": {"A": "reading", "B": "reading"}}}
    assert "two columns as reading" in str(refusal_of("meter", "Start,A kW,B kW|@ 14:00,1,2", profiles=profiles))


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Start,kWh Fwd,kWh Rev|@ 14:00,5,2", {"14:00": 3}),
        ("Start,kWh,Rev|@ 14:00,5,2", {"14:00": 5}),
        ("Start,kWh,Peak kW,Baseline kWh|@ 14:00,5,9,8", {"14:00": 5}),
        ("Start,kWh,Net kWh|@ 14:00,5,3", {"14:00": 3}),
        (
            "Start,Import kW,Export kW,Net kW|@ 14:00,5,2,3|@ 15:00,6,2,|@ 16:00,,,7",
            {"14:00": 3, "15:00": 4, "16:00": 7},
        ),
        ("Usage Date,Bill Date,HE,kW|@,2021-08-31,15,5", {"14:00": 5}),
        ("Load in kW|HE,8/27/2021,8/28/2021|15,5,|16,,6", {"14:00": 5, "15:00": 6}),
        ("Date,Usage Date,Day,HE,kW|@,8/27/2021,Fri,15,5", {"14:00": 5}),
        ("Date,End Date,End Time,kW|@,@,23:00,5|@,2021-08-28,00:00,6", {"22:00": 5, "23:00": 6}),
        ("Row,Start,kW|1,@ 14:00,5|2,@ 15:00,6|3,@ 15:00,6", {"14:00": 5, "15:00": 6}),
        (f"Start,Clock,kW|{AUTUMN} 01:00,summer,5|{AUTUMN} 01:00,winter,6", {"01:00-04:00": 5, "01:00-05:00": 6}),
        ("Start,kW|8/27/2021,5|8/27/2021 1:00 AM,6|8/27/2021 2:00 AM,7", {"00:00": 5, "01:00": 6, "02:00": 7}),
        ("End (UTC),kW|'@ 18:00:00',5", {"13:00": 5}),
        ("Date,Hour,Min,kWh|@,0,0,1|@,0,30,2|@,1,0,3|@,1,30,4", {"00:00": 1 + 2, "01:00": 3 + 4}),
        ("Date,Interval,Duration,kWh|@,29,30,1|@,30,30,2", {"14:00": 1 + 2}),
        ("Start,Channel,Value,UOM|@ 14:00,Ch 1,5,kWh|@ 14:00,Ch 2,9,kVARh", {"14:00": 5}),
        ("Start,kWh Reading|@ 14:00,5|@ 15:00,3|@ 16:00,4", {"14:00": 5, "15:00": 3, "16:00": 4}),
    ],
)
def test_read(text, hours):
    reading = read("meter", lines(text), NAME)
    assert (by_hour(reading), reading.faults) == (hours, [])


@pytest.mark.parametrize(
    ("letters", "kept"),
    [("AEA", [False, True, False]), ("VMS", [False, True]), ("OMP", [False] * 3), ("ABE", [False] * 3)],
)
def test_quality_letters_under_any_title(letters, kept):
    rows = "|".join(f"@ 1{at}:00,5,{letter}" for at, letter in enumerate(letters))
    assert read("meter", lines(f"Start,kWh,Ind|{rows}"), NAME).table["is_estimated"].to_pylist() == kept


@pytest.mark.parametrize("market", ["DA", "Day Ahead", "DAY_AHEAD_HOURLY", "RTC"])
def test_a_market_under_any_title(market):
    text = "hour,zone,price,Run|@ 14:00,J,50,RT"
    assert by_hour(read("lbmp", lines(text)), "price") == {"14:00": 50}
    fault = refusal_of("lbmp", f"{text}|@ 15:00,J,60,{market}").fault
    assert (fault.line, fault.column, "real-time" in fault.problem) == (3, "Run", True)


@pytest.mark.parametrize(("day", "hours"), [("8/27/2021", 24), (AUTUMN, 25), (SPRING, 23)])
@pytest.mark.parametrize(("an_hour", "first"), [*product((1, 2, 4, 12), (0, 1))])
def test_numbered_intervals(day, hours, an_hour, first):
    days = [("2021-02-15", 24), (day, hours)]
    rows = [f"{date},{at + first},{at // an_hour % 5 + 1}" for date, count in days for at in range(count * an_hour)]
    reading = read("meter", lines("|".join(["Date,Interval,kW", *rows])), NAME)
    assert reading.table["kw"].to_pylist() == [hour % 5 + 1 for _, count in days for hour in range(count)]


def test_numbered_intervals_under_other_titles():
    rows = "|".join(f"@,{number},{number % 10}" for number in range(1, 49))
    assert by_hour(read("meter", lines(f"Date,Interval Ending,kWh|{rows}"), NAME))["01:00"] == 3 + 4
    profiles = answered("meter", refusal_of("meter", f"Date,Seq,kWh|{rows}").questions[0], "interval_number")
    assert by_hour(read("meter", lines(f"Date,Seq,kWh|{rows}"), NAME, profiles=profiles))["01:00"] == 3 + 4


def test_numbers_of_part_of_a_day_do_not_show_the_interval():
    assert "interval number" in str(refusal_of("meter", "Date,Period,kWh|@,1,5|@,2,6"))


def test_days_across_the_columns():
    table = read("meter", lines("Units: MW|Start Time,16-Aug-21,17-Aug-21|14:00,1,3|15:00,2,4"), NAME).table
    assert [(row["hour"].day, row["kw"]) for row in table.to_pylist()] == [
        (16, 1000),
        (16, 2000),
        (17, 3000),
        (17, 4000),
    ]


def test_an_enrollment_needs_only_the_columns_that_its_rows_do():
    text = f"{SITE},subscribed_load_kw,Genset|R1,P,EDRP,2021-05,J,CE,007,primary,C,100,"
    assert read("enrollments", lines(text)).table["subscribed_generation_kw"].to_pylist() == [None]
    [question] = refusal_of("enrollments", f"{text}|R2,P,EDRP,2021-05,J,CE,008,primary,B,100,50").questions
    assert (question.title, question.choices) == ("Genset", ("subscribed_generation_kw", "other"))


def test_auction_month_is_the_month():
    table = read("sales", lines("Auction Month,aggregation_id,auction,mw|Aug-21,A1,spot,1")).table
    assert table["month"].to_pylist() == ["2021-08"]


@pytest.mark.parametrize(("line", "factor"), [("Losses 2022 %", 0.009), ("Losses rose 12 %", 0.9)])
def test_a_percent_sign_after_a_year_is_the_unit(line, factor):
    text = f"{line}|transmission_owner,voltage_level,effective_from,loss_factor|CE,primary,@,0.9"
    assert read("loss_factors", lines(text)).table["loss_factor"].to_pylist() == [factor]


def test_a_total_below_a_table_of_years_is_set_aside():
    reading = read("districts", lines("capability_year,district,peak_mw|2021,A,1|2022,A,2|Total,,3"))
    assert (reading.rows_loaded, reading.faults) == (2, [])
