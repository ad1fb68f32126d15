"""Encodings, packed files, Green Button's codes, and what is typed in ucap.toml. All data is made up."""

import gzip
import io
import zipfile
from datetime import UTC, date, datetime, time

import pytest
from intake_helpers import by_hour, read, refused
from test_forms_cases import SALES, column, workbook, zipped

from dagster_project.core.decoding import decoded
from dagster_project.core.errors import UcapError
from dagster_project.intake import limits
from dagster_project.intake.formats import containers, text
from dagster_project.store.settings import parse_settings

ENCODINGS = ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
NAME = "meter/R1/usage.xml"
AT_13_S = int(datetime(2021, 8, 27, 13 + 4, tzinfo=UTC).timestamp())


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_short_text_that_is_no_prose_comes_back(encoding):
    for word in ["Café", "O\u2019Neil", "“A”", "5°F", "€5", "\xa0", "Aé0éé", "§½™", "µ", "plain"]:
        for content in (f"{word},kW", f"{word},kW\n", f"kW\t{word}\t{word}\r\n"):
            assert decoded(content.encode(encoding)).text == content


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_the_first_accent_may_come_in_a_late_chunk(encoding, monkeypatch):
    monkeypatch.setattr(text, "CHUNK_BYTES", 200)
    names = [*(f"R{number}" for number in range(100)), "Café", *(f"Peña{number}" for number in range(50))]
    reading = read("resource_sales", (SALES + "".join(f"2021-08,{name},1\n" for name in names)).encode(encoding))
    assert reading.table["resource_id"].to_pylist() == names
    assert ["'é' on line 102" in note for note in reading.notes] == [True] * (encoding == "cp1252")


def test_another_code_page_is_read_with_a_warning_that_shows_a_letter():
    [note] = read("resource_sales", (SALES + "2021-08,\u0437\u0430\u0432\u043e\u0434,1").encode("cp1251")).notes
    assert "'ç' on line 2" in note


@pytest.mark.parametrize("top", [f"\ufeff{SALES}2021-08,R1,1\n", f"{SALES}2021-08,Café,1\n"])
def test_a_mix_of_encodings_is_refused(top):
    fault = refused("resource_sales", top.encode() + "2021-09,Café,1\n".encode("cp1252"))
    assert (fault.line, "throughout" in fault.problem) == (3, True)


def test_a_gzip_over_the_limit_is_refused_before_a_row_is_read(monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_FILE_BYTES", 10_000_000)
    monkeypatch.setattr(containers, "text_grid", None)
    assert "Split it" in str(refused("resource_sales", gzip.compress((SALES + "2021-08,R1,1\n" * 800_000).encode(), 1)))


@pytest.mark.parametrize("form", ["h:mm AM/PM", "h:mm", "hh:mm:ss", "[h]:mm"])
def test_a_time_cell_of_1_is_the_end_of_its_day(form):
    rows = [["Date", "End Time", "kWh"], [date(2021, 8, 27), time(23), 5], [date(2021, 8, 27), 1, 6]]
    assert by_hour(read("meter", workbook({"a": rows}, B3=form), NAME)) == {"22:00": 5, "23:00": 6}


def test_a_strict_open_xml_workbook_keeps_its_formats():
    plain = workbook({"a": [SALES.strip().split(","), ["2021-08", 7, 1]]}, B2="000")
    with zipfile.ZipFile(io.BytesIO(plain)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for part in (b"spreadsheetml", b"officeDocument"):
        usual, strict = b"schemas.openxmlformats.org/%s/2006" % part, b"purl.oclc.org/ooxml/%s" % part
        parts = {name: content.replace(usual, strict) for name, content in parts.items()}
    assert column("resource_id", zipped(parts)) == ["007"]


def feed(*series, hours=2):
    """Each series is what its ReadingType says besides Wh and hourly, and its values, which have no timePeriod."""
    entries = ""
    for at, (says, values) in enumerate(series):
        readings = "".join(f"<IntervalReading><value>{value}</value></IntervalReading>" for value in values)
        entries += f"""<entry><link rel="self" href="T/{at}"/>
            <ReadingType>{says}<intervalLength>3600</intervalLength><uom>72</uom></ReadingType></entry>
            <entry><link rel="self" href="U/MeterReading/{at}"/><link rel="related" href="T/{at}"/><MeterReading/>
            </entry><entry><link rel="self" href="U/MeterReading/{at}/IntervalBlock/1"/><IntervalBlock><interval>
            <duration>{hours * 3600}</duration><start>{AT_13_S}</start></interval>{readings}</IntervalBlock></entry>"""
    return f"<feed>{entries}</feed>"


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_readings_with_no_time_period_follow_the_start_of_their_block(encoding):
    content = '<?xml version="1.0" encoding="UTF-8"?><!-- Café -->' + feed(("", [1000, 2000]))
    assert by_hour(read("meter", content.encode(encoding), NAME)) == {"13:00": 1, "14:00": 2}


def test_they_must_fit_in_their_block():
    assert "after the end of its IntervalBlock" in str(refused("meter", feed(("", [1, 2]), hours=1), NAME))


def test_every_value_takes_the_multiplier():
    tens = "<powerOfTenMultiplier>1</powerOfTenMultiplier>"
    reading = read("meter", feed((tens, ["150.5", "2e2"])), NAME)
    assert by_hour(reading) == pytest.approx({"13:00": 150.5 * 10 / 1000, "14:00": 200 * 10 / 1000})
    assert refused("meter", feed((tens, ["1,500", 2])), NAME).value == "1,500"


@pytest.mark.parametrize(
    ("tag", "other", "whole"),
    [("dataQualifier", 8, 12), ("dataQualifier", 9, 2), ("phase", 128, 224), ("commodity", 4, 1)],
)
def test_what_is_not_the_whole_load_is_never_used(tag, other, whole):
    part, load = (f"<{tag}>{other}</{tag}>", [9000, 9000]), (f"<{tag}>{whole}</{tag}>", [1000, 2000])
    export = "<flowDirection>19</flowDirection>"
    assert by_hour(read("meter", feed(part, load), NAME)) == {"13:00": 1, "14:00": 2}
    for series in ([part], [part, (export, [1, 1])], [load, (export + part[0], [1, 1])]):
        assert f"{tag} {other}" in str(refused("meter", feed(*series), NAME))


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_settings_as_they_are_typed_and_pasted(encoding):
    settings = parse_settings(
        """live_from =\xa0"4/1/2021 9:00 AM"\r\nfirst_month = "8/1/2021"
        aliases.Meter."Café\xa0ID" = "resource_id"\naliases.meter.Load = "kw"\nprofiles.ours.kind = "Zone Load"
        """.encode(encoding)
    )
    assert (settings.live_from, settings.first_month) == (datetime(2021, 4, 1, 9 + 4, tzinfo=UTC), "2021-08")
    assert settings.aliases == {"meter": {"Café\xa0ID": "resource_id", "Load": "kw"}}
    assert settings.profiles == {"ours": {"kind": "zone_load"}}


@pytest.mark.parametrize(
    "line", ['live_from = "13/4/2021"', 'live_from = "1.4.2021"', 'first_month = "8/2/2021"', "live_from = 4/1/2021"]
)
def test_a_doubtful_date_in_the_settings_is_refused(line):
    with pytest.raises(UcapError, match="like"):
        parse_settings(line.encode())
