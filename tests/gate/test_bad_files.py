"""Bad and doubtful cells, from the file to the gate. Each resource is its own aggregation, with an ACL of 1,000 kW."""

import pytest
from support.scenario import Results, Scenario, forty_hours, hours

from dagster_project.core.times import parse_time
from dagster_project.gate.gating import run_gate
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.warehouse.building import make_build

AS_OF, PEAKS, OFF_PEAK = "2021-06-20 09:00", forty_hours("2020-07-06"), "2020-07-06 12:00"
CALLED, AFTER = hours("2021-06-10 14:00", 2)
HELD = {"bad_peak", "bad_correction", "shifted", "cut", "bad_strike"}
SOUND = {"bad_off_peak", "estimated_peak", "estimated_off_peak", "estimated_call", "estimated_but_reported"}


@pytest.fixture(scope="module")
def gated(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("bad"), first_month="2021-06")
    s.post_peak_hours("J", PEAKS)
    s.post_program_factor("Summer 2021")
    s.event("test", CALLED, AFTER, "test_1")
    for name in sorted(HELD | SOUND):
        s.enroll(name, "2021-05")
        s.add("strike_prices", aggregation_id=name, month="2021-05", price=500)
        s.meter(name, [*PEAKS, CALLED], 1000)
    s.arrive("2021-06-19 09:00")

    s.meter("bad_peak", PEAKS[:1], "1O00", file="later.csv")
    s.meter("bad_off_peak", [OFF_PEAK], "1O00", file="later.csv")
    estimates = {"peak": PEAKS[:2], "off_peak": [OFF_PEAK], "call": [CALLED], "but_reported": [CALLED]}
    for name, some in estimates.items():
        s.meter(f"estimated_{name}", some, 1000, file="later.csv", quality="estimated")
    s.add("responses", event_id="test", resource_id="estimated_but_reported", hour=CALLED, metered_kw=900)
    s.enroll("bad_correction", "2021-05", "later.csv", subscribed_load_kw="200 tbc")
    s.add("strike_prices", aggregation_id="bad_strike", month="2021-06", price="cheap")
    s.write()
    s.home.write("inbox/meter/cut/july.zip", b"PK\x03\x04 cut short")
    rows = "resource_id,starts_on,kind,kw\nshifted,2021-06-01,load,1,000\nbad_off_peak,2021-06-01,load,5\n"
    s.home.write("inbox/load_changes/rows.csv", rows.encode())
    take_in(s.home, parse_time(AS_OF))
    build = make_build(s.home, parse_time(AS_OF))
    return run_gate(build, []), Results(build)


def test_each_bad_cell_holds_its_own_aggregation(gated):
    verdict, results = gated
    assert verdict.holds_all == []
    query = "select distinct aggregation_id from findings where month = '2021-06' and severity = 'hold'"
    assert {row["aggregation_id"] for row in results.query(query)} == HELD
    assert set(verdict.months["2021-06"].released) == SOUND
    assert results.one("findings", code="other_row_refused")["subject"] == "bad_off_peak"


def test_an_estimate_warns_only_where_it_is_used(gated):
    found = gated[1].rows("findings", code="reading_estimated")
    assert {row["subject"]: row["observed"] for row in found} == {"estimated_peak": "2", "estimated_call": "1"}
