"""Every hold, from a bad file or a damaged build, through the real gate and publisher, to what ucap.csv lacks.

A case's aggregation and RIP are named after its code. Unless the case says otherwise, it declares 600 kW, and its loss
factor is 0, its accreditation 1 and its performance factor 1, so that it would offer 0.6 MW.
"""

import json
import shutil
from dataclasses import dataclass

import pytest
from support.command import read_csv
from support.scenario import Scenario, forty_hours, hours
from support.short_run import publish_due

from dagster_project.core.errors import UsageError
from dagster_project.core.times import parse_time
from dagster_project.gate.checks import all_checks
from dagster_project.gate.gating import run_gate
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.operations.decisions import waive
from dagster_project.store.home import Home
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.dbt_project import manifest, ucap_nodes
from dagster_project.warehouse.dbt_results import compiled_sql, dbt_results
from dagster_project.warehouse.pointers import point_to
from dagster_project.warehouse.sql import connect, rows

AS_OF = "2020-10-12 09:00"  # October and November are due.
OCTOBER, NOVEMBER, YEAR_BEFORE = "2020-10", "2020-11", "2019-11"
PERIODS = {OCTOBER: "Summer 2020", NOVEMBER: "Winter 2020-2021"}
PEAKS = forty_hours("2020-01-06")
WHO = ("Operations desk", "Checked with the utility")
HOLDS = {check.code: check for check in all_checks() if check.effect.startswith("hold")}

# Each of these is sound in the build, and is then damaged in a copy of it.
DAMAGE_TO_ONE = {
    "offer_missing": "update aggregation_ucap set offer_mw = null where aggregation_id = 'offer_missing'",
    "ucap_above_icap": "update resource_ucap set icap_kw = 599 where aggregation_id = 'ucap_above_icap'",
}
DAMAGE_TO_ALL = {
    "rows_unaccounted_for": "update inputs.files set rows_read = rows_read + 1 where kind = 'enrollments'",
    "stored_rows_differ": "delete from inputs.strike_prices where aggregation_id = 'offer_missing'",
    "members_do_not_reconcile": "delete from aggregation_ucap where aggregation_id = 'offer_missing'",
    "ucap_does_not_reconcile": "update aggregation_ucap set ucap_kw = 601 where aggregation_id = 'offer_missing'",
    "check_crashed": "alter table acl_quality rename missing_hours to renamed",
}
# code: the MW offered once it is waived, or None if it cannot be
BAD_FILES = {
    "peak_hours_incomplete": 0.6,
    "zone_load_gaps": 0.6,
    "peak_reading_missing": 0.6,
    "acl_jump": 0.6,
    "factor_unknown": 0.3,  # 600 kW x (1,000 - 700) / 600
    "factor_missing": 0.6,
    "strike_price_missing": 0.6,
    "strike_price_too_high": 0.6,
    "row_refused": 0.6,
    "declared_value_missing": None,
    "provisional_renewal_unknown": None,
    "loss_factor_too_high": None,
    "loss_factor_missing": None,
    "accreditation_factor_missing": None,
    "factor_out_of_range": None,
}
WAIVABLE = {code: mw for code, mw in BAD_FILES.items() if mw}
WITH_A_TEST_OF_THEIR_OWN = {"acl_missing", "file_refused", "rule_value_missing", "dbt_test_failed"}
SOUND = {OCTOBER: {"good": 0.6}, NOVEMBER: dict.fromkeys(["good", *DAMAGE_TO_ONE], 0.6)}


def enroll(s, name, month=NOVEMBER, strike=500, factor=1, **fields):
    s.enroll(name, month, **({"rip": name, "acl_kw": 1000, "subscribed_load_kw": 600, "has_history": "yes"} | fields))
    if strike:
        s.add("strike_prices", aggregation_id=name, month=month, price=strike)
    if factor and month in PERIODS:
        s.add("posted_factors", capability_period=PERIODS[month], level="aggregation", id=name, factor=factor)


def add_bad_files(s):
    s.post_peak_hours("A", PEAKS[:39])
    enroll(s, "peak_hours_incomplete", zone="A", acl_kw=None)
    s.meter("peak_hours_incomplete", PEAKS[:39], 1000)

    for hour in PEAKS:  # and no other hour of the winter
        for zone in "ABCDEFGHIJK":
            s.add("zone_load", hour=hour, zone=zone, mw=100)
    enroll(s, "zone_load_gaps", zone="B", acl_kw=None)
    s.meter("zone_load_gaps", PEAKS, 1000)

    s.post_peak_hours("J", PEAKS)
    enroll(s, "peak_reading_missing", acl_kw=None)
    s.meter("peak_reading_missing", PEAKS[:39], 1000)

    enroll(s, "acl_jump", YEAR_BEFORE, zone="C")
    enroll(s, "acl_jump", zone="C", acl_kw=10 * 1000)

    earlier_peaks, (start, end) = forty_hours("2019-01-07"), hours("2020-02-25 16:00", 2)
    s.post_peak_hours("J", earlier_peaks)
    s.event("test", start, end, "test_1")
    enroll(s, "factor_unknown", YEAR_BEFORE, acl_kw=None)
    s.meter("factor_unknown", earlier_peaks[:39], 1000)
    s.add("responses", event_id="test", resource_id="factor_unknown", hour=start, metered_kw=700)
    enroll(s, "factor_unknown", factor=None)

    enroll(s, "factor_missing", factor=None)
    enroll(s, "strike_price_missing", strike=None)
    enroll(s, "strike_price_too_high", strike=500.01)
    enroll(s, "row_refused")
    s.add("strike_prices", "slip.csv", aggregation_id="row_refused", month=NOVEMBER, price="cheap")
    s.add("strike_prices", "slip.csv", aggregation_id="row_refused", month="2021-05", price=500)
    enroll(s, "declared_value_missing", subscribed_load_kw=None)
    for month in (YEAR_BEFORE, NOVEMBER):  # Zone D has no peak hours for the winter in which the meter came.
        provisional = {"acl_kw": None, "provisional_acl_kw": 1000, "meter_installed_on": "2019-12-01"}
        enroll(s, "provisional_renewal_unknown", month, zone="D", **provisional)

    s.add("loss_factors", transmission_owner="TO", voltage_level="high", effective_from="2010-05-01", loss_factor=0.9)
    enroll(s, "loss_factor_too_high", voltage_level="high")
    enroll(s, "loss_factor_missing", voltage_level="unlisted")

    # 1.5 x 0.5 is under 1, so UCAP is not above ICAP.
    s.add("parameters", name="accreditation_factor", locality="LI", effective_from="2020-11-01", value=1.5)
    enroll(s, "accreditation_factor_missing", zone="K", factor=0.5)

    enroll(s, "factor_out_of_range", factor=-0.5)
    enroll(s, "percent", factor=95)
    enroll(s, "acl_missing", OCTOBER, acl_kw=None)  # Summer 2019 has neither peak hours nor load


@dataclass
class Run:
    build: Build
    offers: dict  # month: {aggregation: MW}, from each ucap.csv
    holds: list  # the findings that hold, waived ones apart
    home: Home

    def codes(self, aggregation_id, month=NOVEMBER):
        return {f["code"] for f in self.holds if (f["aggregation_id"], f["month"]) == (aggregation_id, month)}

    @property
    def codes_on_all(self):
        return {found["code"] for found in self.holds if found["aggregation_id"] is None}


def gate_and_publish(build, folder):
    """To a folder with no earlier version, so that nothing but a hold can keep an offer out."""
    home = Home(folder)
    run_gate(build, [])
    publish_due(home, build)
    offers = {
        path.parts[-3]: {row["aggregation_id"]: float(row["offer_mw"]) for row in read_csv(path.read_text())}
        for path in folder.glob("published/*/*/ucap.csv")
    }
    with build.connect() as connection:
        return Run(build, offers, rows(connection, "from findings where severity = 'hold' and waived_by is null"), home)


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("holds"), first_month=OCTOBER)
    for month, names in SOUND.items():
        for name in names:
            enroll(s, name, month)
    add_bad_files(s)
    s.write()
    take_in(s.home, parse_time(AS_OF))
    return s


@pytest.fixture(scope="module")
def run(scenario, tmp_path_factory):
    """Builds the home as it now stands. The build is copied, because a later one would prune it."""

    def run():
        folder, results = tmp_path_factory.mktemp("run"), scenario.build(AS_OF)
        results.connection.close()
        done = gate_and_publish(results.build, folder)
        point_to(scenario.home, "current", results.build)
        done.build = Build(shutil.copytree(results.build.folder, folder / "build"))
        return done

    return run


@pytest.fixture(scope="module")
def first(run):
    return run()


@pytest.fixture(scope="module")
def refused(scenario, run, first):
    scenario.add("strike_prices", "december.csv", colour="green")
    scenario.write()
    take_in(scenario.home, parse_time(AS_OF))
    return run()


@pytest.fixture(scope="module")
def waived(scenario, run, refused):
    """Every hold has been put to `ucap waive`. `turned_down` has the codes of those that it would not lift."""
    turned_down = set()
    for finding_id, code in {found["finding_id"]: found["code"] for found in refused.holds}.items():
        try:
            waive(scenario.home, finding_id, *WHO)
        except UsageError:
            turned_down.add(code)
    done = run()
    done.turned_down = turned_down
    return done


@pytest.fixture(scope="module")
def too_early(scenario, run, waived):
    scenario.enroll("good", "2009-11", "slip.csv", rip="good", acl_kw=1000)  # the rules begin in May 2010
    return run()


@pytest.fixture
def copy(first, tmp_path):
    return Build(shutil.copytree(first.build.folder, tmp_path / "build"))


def damage(build, *statements):
    """The models that the checks read are then made again, so that they have to notice it."""
    with connect(build.warehouse) as connection:
        for statement in statements:
            connection.execute(statement)
        for model in ("file_quality", "offer_quality"):
            connection.execute(f"create or replace table {model} as {compiled_sql(build)[model]}")


def test_every_hold_has_a_case():
    assert {*BAD_FILES, *DAMAGE_TO_ONE, *DAMAGE_TO_ALL, *WITH_A_TEST_OF_THEIR_OWN} == {*HOLDS, "check_crashed"}
    assert {*WAIVABLE, "file_refused"} == {code for code, check in HOLDS.items() if check.waiver != "never"}


@pytest.mark.parametrize("code", BAD_FILES)
def test_a_bad_file_keeps_its_aggregation_out_and_no_other(first, code):
    assert first.codes(code) == {code}
    assert first.offers == SOUND


def test_a_factor_written_as_a_percentage_is_held_twice_over(first):
    assert first.codes("percent") == {"factor_out_of_range", "ucap_above_icap"}
    assert "percent" not in first.offers[NOVEMBER]


def test_a_copy_of_the_build_that_is_not_damaged_is_published(copy, tmp_path):
    damage(copy)
    assert gate_and_publish(copy, tmp_path).offers == SOUND


def test_a_damaged_offer_is_kept_out_and_no_other(copy, tmp_path):
    damage(copy, *DAMAGE_TO_ONE.values())
    done = gate_and_publish(copy, tmp_path)
    assert {code: done.codes(code) for code in DAMAGE_TO_ONE} == {code: {code} for code in DAMAGE_TO_ONE}
    assert done.offers == {OCTOBER: {"good": 0.6}, NOVEMBER: {"good": 0.6}}


@pytest.mark.parametrize("code", DAMAGE_TO_ALL)
def test_a_damaged_build_publishes_nothing(copy, tmp_path, code):
    damage(copy, DAMAGE_TO_ALL[code])
    done = gate_and_publish(copy, tmp_path)
    assert (done.codes_on_all, done.offers) == ({code}, {})


def test_a_dbt_test_that_did_not_run_publishes_nothing(copy, tmp_path):
    results = dbt_results(copy)
    del results[min(name for name in ucap_nodes() if manifest()["nodes"][name]["resource_type"] == "test")]
    (copy.folder / "dbt_results.json").write_text(json.dumps(results))
    done = gate_and_publish(copy, tmp_path)
    assert (done.codes_on_all, done.offers) == ({"dbt_test_failed"}, {})


def test_a_refused_file_publishes_nothing_until_it_is_waived(refused, waived):
    assert (refused.codes_on_all, refused.offers) == ({"file_refused"}, {})
    assert (waived.codes_on_all, waived.offers[OCTOBER]) == (set(), SOUND[OCTOBER])


@pytest.mark.parametrize("code", WAIVABLE)
def test_a_waived_hold_is_published_and_its_waiver_is_in_the_manifest(waived, code):
    assert waived.offers[NOVEMBER][code] == WAIVABLE[code]
    waivers = json.loads(waived.home.read(f"published/{NOVEMBER}/v1/manifest.json"))["waivers"]
    assert {(w["code"], w["waived_by"]) for w in waivers if w["aggregation_id"] == code} == {(code, WHO[0])}


def test_the_other_holds_cannot_be_waived_and_stay_out(waived):
    assert waived.turned_down == BAD_FILES.keys() - WAIVABLE.keys() | {"ucap_above_icap"}
    assert waived.offers[NOVEMBER] == SOUND[NOVEMBER] | WAIVABLE


def test_waiving_the_peak_hours_of_a_zone_that_has_none_does_not_make_an_acl(first, waived):
    assert first.codes("acl_missing", OCTOBER) == {"peak_hours_incomplete"}
    assert waived.codes("acl_missing", OCTOBER) == {"acl_missing", "offer_missing"}
    assert waived.offers[OCTOBER] == {"good": 0.6}


def test_an_enrollment_from_before_the_rules_publishes_nothing(too_early):
    assert (too_early.codes_on_all, too_early.offers) == ({"rule_value_missing"}, {})
