"""A unit, a percent sign or a time zone counts wherever it stands, and two that disagree are refused."""

import io

import openpyxl
import pytest
from intake_helpers import by_hour, read, refused
from test_forms_cases import workbook, zipped

from dagster_project.core.times import format_time

NAME = "meter/R1/file.csv"
LOSSES = ["transmission_owner", "voltage_level", "effective_from"]
LOSS = ["CEC", "primary", "2021-05-01"]


def lines(text):
    return text.replace("|", "\n") + "\n"


@pytest.mark.parametrize(
    "text",
    [
        "month,resource_id,MW|2021-08,R1,1.5",
        "month,resource_id,Megawatts|2021-08,R1,1.5",
        "month,resource_id,kw|2021-08,R1,1500 kW",
        "Contract demand: 5 MW|month,resource_id,kw|2021-08,R1,1500",
        "Prices are in $/kW-month|month,resource_id,kw|2021-08,R1,1500",
        "month,resource_id,kw|,,(kW)|2021-08,R1,1500",
    ],
)
def test_a_title_gives_the_unit(text):
    assert read("resource_sales", lines(text)).table["kw"].to_pylist() == [1500]


def enrollment(top="", titles="Subscribed Load,Subscribed Generation", cells="1.5,0", bottom=""):
    header = "resource_id,rip,program,effective_month,zone,transmission_owner,account_number,voltage_level"
    row = "R1,P,SCR,2021-05,J,CEC,007,primary,1001,C"
    return lines(f"{top}{header},aggregation_id,response_type,{titles}|{row},{cells}{bottom}")


@pytest.mark.parametrize(
    "content",
    [
        enrollment(titles="Subscribed Load (MW),Subscribed Generation (MW)"),
        enrollment(titles="subscribed_load_mw,SubscribedGenerationMW"),
        enrollment(top="All figures in MW|"),
        enrollment(top="Units:,MW||"),
        enrollment(top="," * 10 + "MW,|"),
        enrollment(titles="Subscribed Load,Subscribed Generation|" + "," * 10 + "(MW),(MW)"),
        enrollment(top="," * 10 + "Subscribed,|", titles="Load MW,Generation MW"),
        enrollment(titles="Subscribed Load,Subscribed Generation,Unit", cells="1.5,0,MW"),
        enrollment(cells="1.5 MW,0"),
        enrollment(bottom="||Note: subscriptions are in MW"),
    ],
)
def test_megawatts_wherever_they_are_stated(content):
    assert read("enrollments", content).table["subscribed_load_kw"].to_pylist() == [1.5 * 1000]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (enrollment(top="All figures in MW|", titles="subscribed_load_kw,subscribed_generation_kw"), "different units"),
        (enrollment(titles="subscribed_load_kw,subscribed_generation_kw", cells="1.5 MW,0"), "is in MW"),
        (enrollment(titles="subscribed_load_kw,subscribed_generation_kw", bottom="|* all in MW"), "different units"),
        (enrollment(titles="Subscribed Load (MWh),Subscribed Generation"), "cannot be turned into kW"),
        (enrollment(titles="Subscribed Load (%),Subscribed Generation"), "cannot be in %"),
        (enrollment(top="Figures in kVA|"), "kVA"),
        (enrollment(titles="Subscribed Load,Subscribed Generation|" + "," * 10 + "(kVA),"), "kVA"),
    ],
)
def test_units_that_disagree(content, words):
    assert words in str(refused("enrollments", content))


@pytest.mark.parametrize(
    ("top", "title", "cell", "shown_as"),
    [
        ([], "Loss Factor (%)", 0.9, "General"),
        ([], "Loss factor, percent", "0.9%", "General"),
        ([], "loss_factor_pct", 0.9, "General"),
        ([], "Loss Factor (%)", 0.009, "0.00%"),
        ([], "loss_factor", 0.009, "0.00%"),
        ([], "loss_factor", 0.9, '0.00"%"'),
        ([["Losses are in percent"]], "loss_factor", 0.9, "General"),
        ([["Losses rose by 5% in 2020"]], "loss_factor", 0.009, "General"),
    ],
)
def test_a_percent_sign_counts_once(top, title, cell, shown_as):
    content = workbook({"a": [*top, [*LOSSES, title], [*LOSS, cell]]}, **{f"D{len(top) + 2}": shown_as})
    assert read("loss_factors", content).table["loss_factor"].to_pylist() == [0.009]


def test_a_unit_in_a_number_format():
    rows = [["month", "aggregation_id", "auction", "mw"], ["2021-08", "1", "spot", 1500]]
    assert "is in kW" in str(refused("sales", workbook({"a": rows}, D2='0 "kW"')))
    # The comma shows thousands, so that 1500 kW looks like 1.5 MW.
    rows = [["month", "resource_id", "kw"], ["2021-08", "1", 1500]]
    assert read("resource_sales", workbook({"a": rows}, C2='0.0, "MW"')).table["kw"].to_pylist() == [1500]


@pytest.mark.parametrize(("title", "price"), [("Price ($/MWh)", 0.5), ("Price ($/kWh)", 500), ("Price (cents/kWh)", 5)])
def test_prices_of_energy(title, price):
    content = f"aggregation_id,month,{title}\n1,2021-08,0.5"
    assert read("strike_prices", content).table["price"].to_pylist() == [price]


def test_a_price_for_a_day_is_not_one_for_a_month():
    assert "$/MW-day" in str(refused("auction_prices", "month,locality,auction,Price ($/MW-day)\n2021-08,NYC,spot,5"))


@pytest.mark.parametrize(
    ("text", "hour"),
    [
        ("Time Zone,UTC|Start,kW|@ 18:00,5", "14:00"),
        ("All times are GMT|Start,kW|@ 18:00,5", "14:00"),
        ("Timezone: UTC-05:00|Start,kW|@ 13:00,5", "14:00"),
        ("Time zone: (UTC-05:00) Eastern Time (US & Canada)|Start,kW|@ 14:00,5", "14:00"),
        ("Time zone,America/New_York|Start,kW|@ 14:00-04:00,5", "14:00"),
        ("Printed 09:30 EST|Start,kW|@ 14:00,5", "14:00"),
        ("Start (EST),kW|@ 13:00,5", "14:00"),
        ("Date,Start Time (CDT),kW|@,13:00,5", "14:00"),
        ("Date (UTC),Hour Ending,kW|@,19,5", "14:00"),
        ("Start,kW|(UTC),|@ 18:00,5", "14:00"),
        ("Start,TZ,kW|@ 18:00,Z,5", "14:00"),
        ("Start,kW|@ 18:00,5||Note: times are UTC", "14:00"),
        ("Stamps are hour ending|Timestamp,kW|@ 15:00,5", "14:00"),
    ],
)
def test_a_time_zone_wherever_it_is_stated(text, hour):
    assert by_hour(read("meter", lines(text.replace("@", "2021-08-27")), NAME)) == {hour: 5}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Time Zone,UTC|Start (EDT),kW|@ 18:00,5", "different time zones"),
        ("Time Zone,UTC|Start,kW|@ 14:00-04:00,5", "not in the time zone"),
        ("Start (UTC),Time Zone,kW|@ 14:00,EDT,5", "not in the time zone"),
        ("Start (Eastern),kW|@ 18:00Z,5", "not in the time zone"),
        ("Time Zone,America/Chicago|Start,kW|@ 14:00,5", "America/Chicago"),
        ("Time Zone,Mars|Start,kW|@ 14:00,5", "not a time zone"),
    ],
)
def test_time_zones_that_disagree_or_are_unknown(text, words):
    assert words in str(refused("meter", lines(text.replace("@", "2021-08-27")), NAME))


@pytest.mark.parametrize("text", ["zone,Hour (UTC)|J,@", "Times in UTC|zone,hour|J,@", "zone,hour,Time Zone|J,@,UTC"])
def test_time_zones_in_other_kinds(text):
    [hour] = read("peak_hours", lines(text.replace("@", "2021-08-27 18:00"))).table["hour"].to_pylist()
    assert format_time(hour) == "2021-08-27 14:00"


@pytest.mark.parametrize("blank", ["N/A", "n/a", "-", " -   ", "null", "NULL", "#N/A", "-9999", "-9999.0"])
def test_markers_are_blanks_in_every_column(blank):
    reading = read("meter", lines(f"Start,kW|2021-08-27 14:00,{blank}|2021-08-27 15:00,-9998"), NAME)
    assert (by_hour(reading), reading.faults) == ({"15:00": -9998}, [])
    assert refused("resource_sales", f"month,resource_id,kw\n2021-08,{blank},1").column == "resource_id"
    assert refused("resource_sales", f"month,resource_id,kw\n2021-08,R1,{blank}").column == "kw"
    sale = read("sales", f"month,aggregation_id,auction,mw,price,sale_id\n2021-08,1,spot,1,{blank},{blank}").table
    assert sale.select(["price", "sale_id"]).to_pylist() == [{"price": None, "sale_id": None}]


def test_a_merged_name_holds_for_each_row_and_a_merged_amount_is_refused():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in [["month", "resource_id", "kw"], ["2021-07", 1001, 5], ["2021-08", None, 6], ["2021-09", 1002, None]]:
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    book.active.merge_cells("C3:C4")
    book.save(buffer)
    reading = read("resource_sales", buffer.getvalue())
    assert reading.table["resource_id"].to_pylist() == ["1001", "1001"]
    assert [(fault.line, "merged" in fault.problem) for fault in reading.faults] == [(4, True)]


def ods(*rows):
    """A cell is its text, or else its attributes and what it shows."""

    def cell(each):
        attributes, shown = ('office:value-type="string"', each) if isinstance(each, str) else each
        return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"

    table = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<office:document-content><table:table table:name="a">{table}</table:table>'
            "</office:document-content>",
        }
    )


@pytest.mark.parametrize("title", ["loss_factor", "Loss Factor (%)"])
def test_a_percent_sign_in_an_open_document_sheet(title):
    share = ('office:value-type="percentage" office:value="0.009"', "0.9%")
    assert read("loss_factors", ods([*LOSSES, title], [*LOSS, share])).table["loss_factor"].to_pylist() == [0.009]


def test_merged_cells_zeros_and_errors_in_an_open_document_sheet():
    end = ('office:value-type="time" office:time-value="PT24H00M00S"', "24:00")
    site = ('office:value-type="float" office:value="7" table:number-rows-spanned="3"', "007")
    error = ('office:value-type="string" office:string-value="" calcext:value-type="error"', "#DIV/0!")
    rows = [[site, "2021-08-27", "22:00", "5"], ["", "2021-08-27", "23:00", error], ["", "2021-08-27", end, "6"]]
    reading = read("meter", ods(["Account", "Date", "End", "kW"], *rows))
    assert (by_hour(reading), reading.table["account_number"].to_pylist()) == ({"21:00": 5, "23:00": 6}, ["007"] * 2)
    assert [fault.value for fault in reading.faults] == ["#DIV/0!"]


def test_a_tab_of_notes_speaks_for_the_others():
    tabs = {"Notes": [["Sites over 1 MW"], ["All times are UTC"]], "a": [["Start", "kW"], ["2021-08-27 18:00", 5]]}
    assert by_hour(read("meter", workbook(tabs), NAME)) == {"14:00": 5}


@pytest.mark.parametrize(("tab", "more", "rows"), [("Change log", [], 1), ("Summary", ["aggregation_id"], 2)])
def test_a_tab_that_is_named_as_an_aside(tab, more, rows):
    sales = [["month", "auction", "mw", "aggregation_id"], ["2021-08", "spot", 1, "7"]]
    aside = [["month", "auction", "mw", *more], ["2021-09", "spot", 2, *more]]
    assert len(read("sales", workbook({tab: aside, "Sales": sales})).table) == rows


@pytest.mark.parametrize(
    "text",
    [
        "All times are local, not UTC|Start,kW|@ 14:00,5",
        "Times are not adjusted for daylight saving time|Start,kW|@ 13:00,5",
        "Time zone: Eastern (no DST)|Start,kW|@ 13:00,5",
        "Times are UTC, with no daylight saving|Start,kW|@ 18:00,5",
        "Times are adjusted for daylight saving|Start,kW|@ 14:00,5",
        "IntervalStartUtc,kW|@ 18:00,5",
        "Start (Local),Start (UTC),kW|@ 14:00,@ 18:00,5",
    ],
)
def test_what_is_said_of_the_clock(text):
    assert by_hour(read("meter", lines(text).replace("@", "2021-08-27"), NAME)) == {"14:00": 5}


@pytest.mark.parametrize(
    ("kind", "text", "name", "words"),
    [
        ("meter", "Times are CET|Start,kW|@,5", NAME, "time zone CET"),
        ("peak_generation", "All hours are hour ending|resource_id,hour,kw|R1,@,5", "", "by their end"),
        ("lbmp", "hour,zone,price|@,J,5", "lbmp/day ahead.csv", "day-ahead"),
    ],
)
def test_a_statement_that_cannot_be_followed(kind, text, name, words):
    assert words in str(refused(kind, lines(text).replace("@", "2021-08-27 14:00"), name))
