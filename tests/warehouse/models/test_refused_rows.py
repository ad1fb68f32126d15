"""How far a refused row reaches. Each case is one file, whose faults are put in as the reader would give them.

Summer 2020 had a test in zone J and an event in July, and Summer 2021 rests on them. Nothing was called in zone K.
"""

from datetime import date

import pytest
from support.scenario import Results, Scenario, forty_hours, hours

from dagster_project.core.times import parse_time
from dagster_project.gate.gating import run_gate
from dagster_project.intake.inbox import batch
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.intake.reader import Reading
from dagster_project.intake.refusal import Fault, Refusal
from dagster_project.intake.stored import stored_schema
from dagster_project.warehouse.building import make_build

AS_OF = "2021-10-20 09:00"
PEAKS_2019, PEAKS_2020 = forty_hours("2019-07-08"), forty_hours("2020-07-06")
TEST_HOUR, EVENT_HOURS = "2020-08-20 14:00", hours("2020-07-28 14:00", 4)
MAY_20, MAY_21, JULY_21 = date(2020, 5, 1), date(2021, 5, 1), date(2021, 7, 1)
LATE = parse_time("2021-08-20 12:00")  # after September's enrollment and aggregation management, before October's


def offers(names, year, first=5, last=10):
    return {(f"{year}-{month:02}", name) for name in names.split() for month in range(first, last + 1)}


def at(hour, **labels):
    return {"hour": parse_time(hour), "first_day": parse_time(hour).date(), **labels}


def row(resource_id, first_day, **labels):
    return {"resource_id": resource_id, "rip": "R1", "program": "SCR", "zones": ["J"], "first_day": first_day} | labels


# In 2021, A's factor is computed and POSTED's is not. NEW takes R1's factor, and FRESH the program's.
RESTS_ON_A = offers("A NEW FRESH", 2021)
IN_2021 = "A POSTED K NEW FRESH STEP"
EVERYTHING = {(None, None)}
CASES = {
    "enrollments/own.csv": (row("a", JULY_21, aggregation_id="A"), offers("A", 2021, 7)),
    "enrollments/moves_it.csv": (row("a", JULY_21, aggregation_id="OTHER"), offers("A OTHER", 2021, 7)),
    "enrollments/no_aggregation.csv": (row("a", JULY_21), offers("A", 2021, 7)),
    "enrollments/new_named.csv": (row("nobody", JULY_21, aggregation_id="NEW"), offers("NEW", 2021, 7)),
    "enrollments/new_unnamed.csv": (row("nobody", JULY_21), offers("A NEW", 2021, 7)),
    "enrollments/new_edrp.csv": (row("nobody", JULY_21, program="EDRP"), set()),
    "enrollments/until_august.csv": (row("step", MAY_21, rip="R3", aggregation_id="STEP"), offers("STEP", 2021, 5, 7)),
    "enrollments/late.csv": (row("a", JULY_21, submitted_at=LATE), offers("A", 2021, 10)),
    "enrollments/any_time.csv": (row("a", JULY_21, is_submitted_at_unreadable=True), offers("A", 2021, 7)),
    "enrollments/earlier.csv": (row("a", MAY_20), offers("A", 2020) | RESTS_ON_A),
    "enrollments/no_month.csv": (
        row("k", None, rip="R3"),
        offers("K", 2019, 11, 12) | offers("K", 2020, 1) | offers("K FRESH STEP", 2021),
    ),
    "enrollments/corrected.csv": (row("new", MAY_21, submitted_at=parse_time("2021-03-01 09:00")), set()),
    "enrollments/as_recent.csv": (row("new", MAY_21), offers("NEW", 2021)),
    "enrollments/garbled_known.csv": (row("a", JULY_21, is_garbled=True), offers("A", 2021, 7)),
    "meter/peak.csv": (at(PEAKS_2020[0], resource_id="a"), offers("A", 2021)),
    "meter/by_account.csv": (at(PEAKS_2020[0], account_number="account-a"), offers("A", 2021)),
    "meter/anybody.csv": (at(PEAKS_2020[0]), offers("A", 2021)),
    "meter/before_peak.csv": (at("2020-07-06 12:00", resource_id="a"), set()),
    "meter/peak_day.csv": ({"resource_id": "a", "first_day": date(2020, 7, 6)}, offers("A", 2021)),
    "meter/other_day.csv": ({"resource_id": "a", "first_day": date(2020, 1, 6)}, set()),
    "meter/supplied_acl.csv": (at(PEAKS_2020[0], resource_id="posted"), set()),
    "meter/not_enrolled.csv": (at(PEAKS_2020[0], resource_id="nobody"), set()),
    "meter/earlier_peak.csv": (at(PEAKS_2019[0], resource_id="a"), offers("A", 2020) | RESTS_ON_A),
    "meter/called.csv": (at(TEST_HOUR, resource_id="a"), RESTS_ON_A),
    "meter/after_call.csv": (at("2020-08-20 15:00", resource_id="a"), set()),
    "meter/called_posted.csv": (at(TEST_HOUR, resource_id="posted"), offers("FRESH", 2021)),
    "meter/baseline_day.csv": (at("2020-07-22 14:00", resource_id="a"), set()),
    "meter/in_fall.csv": (at("2021-07-10 14:00", resource_id="fresh"), set()),
    "meter/after_fall.csv": (at("2021-09-10 14:00", resource_id="fresh"), set()),
    "meter/no_hour.csv": ({"resource_id": "a"}, offers("A", 2020) | RESTS_ON_A),
    "adjustments/peak.csv": (at(PEAKS_2020[0], resource_id="a"), offers("A", 2021)),
    "adjustments/called.csv": (at(TEST_HOUR, resource_id="a"), set()),
    "responses/called.csv": ({"resource_id": "a", "event_id": "test"}, RESTS_ON_A),
    "responses/other_call.csv": ({"resource_id": "a", "event_id": "unknown"}, set()),
    "responses/late.csv": (at(TEST_HOUR, resource_id="a", submitted_at=LATE), set()),
    "strike_prices/until_replaced.csv": ({"aggregation_id": "A", "first_day": date(2020, 9, 1)}, offers("A", 2020, 9)),
    "strike_prices/last.csv": ({"aggregation_id": "A", "first_day": JULY_21}, offers("A", 2021, 7)),
    "aggregation_moves/named.csv": (
        {"resource_id": "a", "aggregation_id": "K", "first_day": JULY_21},
        offers("A K", 2021, 7),
    ),
    "aggregation_moves/unnamed.csv": ({"resource_id": "a", "first_day": JULY_21}, offers("A NEW", 2021, 7)),
    "loss_factors/mid_july.csv": (
        {"transmission_owner": "LI", "voltage_level": "none", "first_day": date(2021, 7, 2)},
        offers("K", 2021, 8),
    ),
    "loss_factors/unused.csv": ({"transmission_owner": "LI", "voltage_level": "high", "first_day": MAY_20}, set()),
    "posted_factors/aggregation.csv": ({"aggregation_id": "K", "first_day": MAY_20}, offers("K", 2020)),
    "posted_factors/rip.csv": ({"rip": "R1", "first_day": MAY_21}, offers("A NEW", 2021)),
    "peak_hours/j.csv": (at(PEAKS_2020[0], zones=["J"]), offers("A", 2021)),
    "peak_hours/k.csv": (at(PEAKS_2020[0], zones=["K"]), set()),
    "zone_load/posted_instead.csv": (at("2020-07-06 13:00", zones=["J"]), set()),
    "zone_load/hb_11.csv": (at("2019-01-07 11:00", zones=["A"]), {("2020-04", "WINTER")}),
    "zone_load/hb_10.csv": (at("2019-01-07 10:00", zones=["A"]), set()),
    "parameters/from_july.csv": ({"first_day": JULY_21}, offers(IN_2021, 2021, 7)),
    "calendar/may.csv": ({"first_day": MAY_21}, offers(IN_2021, 2021, 5, 5)),
    "holidays/july.csv": ({"first_day": date(2021, 7, 2)}, offers(IN_2021, 2021, 7, 9)),
    "load_changes/july.csv": ({"resource_id": "k", "first_day": date(2021, 7, 9)}, offers("K", 2021, 7)),
    "load_changes/late.csv": (
        {"resource_id": "k", "first_day": date(2021, 9, 1), "submitted_at": parse_time("2021-09-20 12:00")},
        set(),
    ),
    "sales/emptied.csv": ({"aggregation_id": "GONE", "first_day": date(2020, 2, 1)}, set()),
    "events/k.csv": ({"zones": ["K"], "first_day": date(2020, 8, 3)}, offers("K FRESH STEP", 2021)),
    "notices/this_period.csv": ({"zones": ["J"], "first_day": JULY_21}, set()),
    "sales/event_month.csv": ({"aggregation_id": "A", "first_day": date(2020, 7, 1)}, RESTS_ON_A),
    "sales/after_calls.csv": ({"aggregation_id": "A", "first_day": date(2020, 9, 1)}, set()),
    "lbmp/paid.csv": (at(EVENT_HOURS[0], zones=["J"]), set()),
    "lbmp/unpaid.csv": (at("2020-07-28 03:00", zones=["J"]), set()),
    "peak_generation/blank.csv": ({}, set()),
    "peak_hours/blank.csv": ({}, EVERYTHING),
    "strike_prices/garbled.csv": ({"aggregation_id": "500", "first_day": JULY_21, "is_garbled": True}, EVERYTHING),
}
WHOLE_FILES = {
    "meter/a/cut.csv": offers("A", 2020) | RESTS_ON_A,
    "meter/posted/only_posted.csv": offers("FRESH", 2021),
    "meter/new/unused.csv": set(),
    "meter/july/cut.csv": EVERYTHING,
    "meter/cut.csv": EVERYTHING,
    "sales/cut.csv": EVERYTHING,
    "strike_prices/all_bad.csv": offers("K", 2021, 7),
}


def portfolio(s):
    s.post_peak_hours("J", PEAKS_2019 + PEAKS_2020)
    s.event("test", *hours(TEST_HOUR, 2), "test_1")
    s.event("july", EVENT_HOURS[0], "2020-07-28 18:00")
    s.add("loss_factors", transmission_owner="LI", voltage_level="none", effective_from="2010-05-01", loss_factor=0)
    for month in ("2020-05", "2021-05"):
        s.enroll("a", month, rip="R1", aggregation_id="A")
        s.enroll("posted", month, rip="R2", aggregation_id="POSTED", acl_kw=1000)
        s.enroll("k", month, rip="R3", aggregation_id="K", acl_kw=1000, zone="K", transmission_owner="LI")
        s.add("strike_prices", aggregation_id="A", month=month, price=500)
    s.enroll("winter", "2020-04", rip="R5", aggregation_id="WINTER", zone="B")
    for month, status in (("2019-11", None), ("2019-12", "separated")):
        s.enroll("gone", month, rip="R6", aggregation_id="GONE", acl_kw=1000, zone="C", status=status)
    s.add("sales", month="2019-11", aggregation_id="GONE", auction="strip", mw=0.1, price=5)
    s.enroll("new", "2021-05", rip="R1", aggregation_id="NEW", acl_kw=1000)
    s.enroll("fresh", "2021-05", rip="R4", aggregation_id="FRESH", acl_kw=1000)
    for month in ("2021-05", "2021-08"):
        s.enroll("step", month, rip="R3", aggregation_id="STEP", acl_kw=1000)
    s.add("posted_factors", capability_period="Summer 2021", level="aggregation", id="POSTED", factor=1)
    s.meter("fresh", hours("2021-07-01 00:00", 62 * 24), 500)  # Half its ACL for over 60 days, and not reported.
    s.meter("a", PEAKS_2019 + PEAKS_2020, 1000)
    for name in ("a", "posted"):
        s.meter(name, [TEST_HOUR, *EVENT_HOURS], 900)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("refused"))
    portfolio(s)
    s.write()
    real = batch.read_file
    for name in [*CASES, *WHOLE_FILES]:
        s.add(*name.split("/", 1), unread="")

    def read_file(path, kind, name, *settings):
        if name == "strike_prices/all_bad.csv":
            raise Refusal(
                "no good row", faults=[Fault("bad", line=2, labels={"aggregation_id": "K", "first_day": JULY_21})]
            )
        if name in WHOLE_FILES:
            raise Refusal("the file is cut short")
        if name not in CASES:
            return real(path, kind, name, *settings)
        faults = [Fault(problem, line=2, labels=CASES[name][0]) for problem in ("one fault", "another")]
        no_rows = stored_schema(kind).empty_table()
        return Reading(no_rows, 1, 0, {"refused": 1}, [], faults=faults)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batch, "read_file", read_file)
        s.write()
        take_in(s.home, parse_time(AS_OF))
    build = make_build(s.home, parse_time(AS_OF))
    assert build.failure is None
    run_gate(build, [])
    return Results(build)


def findings(results, name, *codes):
    return results.query("from findings where list_contains(?, code) and contains(detail, ?)", [codes, f"inbox/{name}"])


@pytest.mark.parametrize("name", CASES)
def test_a_refused_row_holds_what_it_could_bear_on_or_else_warns(results, name):
    held = {(found["month"], found["aggregation_id"]) for found in findings(results, name, "row_refused")}
    assert held == CASES[name][1]
    assert len(findings(results, name, "other_row_refused")) == (0 if held else 1)


@pytest.mark.parametrize("name", WHOLE_FILES)
def test_a_refused_file_holds_everything_only_if_it_cannot_be_placed(results, name):
    held = {(found["month"], found["aggregation_id"]) for found in findings(results, name, "file_refused")}
    assert held == WHOLE_FILES[name]
    assert len(findings(results, name, "other_file_refused")) == (0 if held else 1)


def test_a_row_with_two_faults_is_one_row(results):
    assert results.one("refused_rows", file_name="meter/peak.csv")["problem"] == "line 2: another. line 2: one fault."
    assert {found["observed"] for found in findings(results, "meter/peak.csv", "row_refused")} == {"1"}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("lbmp/paid.csv", {("2020-07", "R1"), ("2020-07", "R2")}),
        ("lbmp/unpaid.csv", set()),
        ("meter/baseline_day.csv", {("2020-07", "R1"), ("2020-08", "R1")}),
        ("meter/other_day.csv", set()),
        ("meter/in_fall.csv", offers("R4", 2021, 7, 8)),
        ("meter/after_fall.csv", set()),
        ("sales/after_calls.csv", {("2020-09", "R1"), ("2020-10", "R1")}),
        ("sales/emptied.csv", offers("R6", 2020, 2, 4)),
        ("load_changes/late.csv", offers("R3", 2021, 9)),
        ("enrollments/own.csv", offers("R1", 2021)),
        ("peak_generation/blank.csv", set()),
    ],
)
def test_a_statement_that_could_rest_on_a_refused_row_has_no_total(results, name, expected):
    flagged = {(r["month"], r["rip"]) for r in results.rows("statement_quality", need="good row", subject=name)}
    assert flagged == expected
    for month, rip in flagged:
        statement = results.one("statements", month=month, rip=rip)
        assert (statement["total_usd"], statement["is_complete"]) == (None, False)
        assert "a refused row in " in statement["incomplete_because"]
