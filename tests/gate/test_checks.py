"""Each expectation, on a row of the real table's shape: at its limit, just beyond it, and null."""

import hashlib
import json
from dataclasses import replace

import pytest
from support.small_home import AS_OF, small_home

from dagster_project.gate.checks import all_checks, market_checks
from dagster_project.gate.findings import findings_for
from dagster_project.gate.validation import validate
from dagster_project.warehouse.dbt_project import manifest, ucap_nodes
from dagster_project.warehouse.sql import connect, literal

CHECKS = {check.code: check for check in all_checks()}
MADE_BY_THE_GATE = {
    "dbt_tests": "select 'a' as name, 'pass' as status, true as feeds_ucap",
    "publication_drift": "select '2021-05' as month, 1 as version, 'a' as result, 'a' as published_result",
}
READS = "rests_on_readings = true, peak_hours_found = 40"
LOADED = "status = 'loaded', is_current = true"
PRICED = "loss_factor = 0, accreditation_factor = 1"

# code: (a good row, the changes that each make it bad)
CASES = {
    "file_refused": ("status = 'loaded', is_file_refused = true, is_hold = true", ["status = 'refused'"]),
    "other_file_refused": ("status = 'loaded', is_file_refused = true, is_hold = false", ["status = 'refused'"]),
    "row_refused": ("refused_rows = 0, is_file_refused = false, is_hold = true", ["refused_rows = 1"]),
    "other_row_refused": ("refused_rows = 0, is_file_refused = false, is_hold = false", ["refused_rows = 1"]),
    "statement_row_refused": ("need = 'good row', missing = 0", ["missing = 1"]),
    "file_read_differently": ("change = null", ["change = '1 row differs'"]),
    "reading_estimated": ("estimated_hours = 0", ["estimated_hours = 1"]),
    "rows_unaccounted_for": (f"{LOADED}, rows_read = 9, rows_accounted_for = 9", ["rows_accounted_for = 8"]),
    "stored_rows_differ": (f"{LOADED}, rows_stored = 9, rows_found = 9", ["rows_found = 8", "rows_found = 10"]),
    "file_note": (f"{LOADED}, note_count = 0", ["note_count = 1"]),
    "dbt_test_failed": ("status = 'pass'", ["status = 'warn'", "status = 'skipped'"]),
    "later_model_failed": ("status = 'success', feeds_ucap = false", ["status = 'error'"]),
    "changed_after_certification": ("result = 'a'", ["result = 'b'"]),
    "rule_value_missing": ("locality = null, value = 0", ["value = null"]),
    "unconfirmed_parameter": ("value = 1, is_confirmed = true", ["is_confirmed = false"]),
    "resource_rejected": ("status = 'accepted'", ["status = 'rejected'", "status = 'denied'"]),
    "resource_pending": ("status = 'accepted'", ["status = 'pending'"]),
    "shared_account": ("resources_on_account = 1", ["resources_on_account = 2"]),
    "peak_hours_incomplete": (f"{READS}, peak_hour_count = 40", ["peak_hours_found = 39", "peak_hours_found = 41"]),
    "zone_load_gaps": (f"{READS}, load_gap_hours = 0", ["load_gap_hours = 1"]),
    "peak_reading_missing": (f"{READS}, missing_hours = 0", ["missing_hours = 1"]),
    "acl_missing": (f"{READS}, status = 'accepted', acl_kw = 0", ["acl_kw = -1"]),
    "acl_jump": (
        "status = 'accepted', is_acl_known = true, like_period_acl_kw = 1, acl_jump_ratio = 10, "
        "acl_change_ratio = 9.999",
        ["acl_change_ratio = 10", "acl_change_ratio = 'infinity'"],
    ),
    "peak_reading_zero": (f"{READS}, zero_hours = 0", ["zero_hours = 1"]),
    "peak_readings_flat": (f"{READS}, is_flat = false", ["is_flat = true"]),
    "verification_reading_missing": ("hours_to_report = 40, hours_reported = 40", ["hours_reported = 39"]),
    "event_reading_missing": ("missing_hours = 0", ["missing_hours = 1"]),
    "readings_out_of_scale": ("is_current = true, cause = null", ["cause = 'ten times the ACL'"]),
    "meter_dropout": ("dropout_hours = 0", ["dropout_hours = 1"]),
    "response_late": ("late_hours = 0", ["late_hours = 1"]),
    "response_not_called": ("called_as = 'SCR'", ["called_as = null"]),
    "loss_factor_missing": ("loss_factor = 0", ["loss_factor = -0.01", "loss_factor = 1.01"]),
    "accreditation_factor_missing": ("accreditation_factor = 1", ["accreditation_factor = 1.001"]),
    "factor_out_of_range": ("factor = 1", ["factor = 1.000001", "factor = -0.000001", "factor = 'nan'"]),
    "ucap_above_icap": (f"{PRICED}, icap_kw = 100, ucap_kw = 100", ["ucap_kw = 100.001"]),
    "program_factor_estimated": ("factor_basis = 'program', is_factor_posted = true", ["is_factor_posted = false"]),
    "members_do_not_reconcile": ("resources = 2, accepted_scrs = 2", ["resources = 1", "resources = 3"]),
    "ucap_does_not_reconcile": ("ucap_kw = 1, unreconciled_kw = 0.001", ["unreconciled_kw = 0.002"]),
    "offer_missing": ("offer_mw = 0", ["offer_mw = -0.1"]),
    "strike_price_missing": ("strike_price_usd_per_mwh = 0", ["strike_price_usd_per_mwh = -0.01"]),
    "strike_price_too_high": (
        "strike_price_max_usd_per_mwh = 500, strike_price_usd_per_mwh = 500",
        ["strike_price_usd_per_mwh = 500.01"],
    ),
    "offer_swing": (
        "ucap_kw = 1, month_before_ucap_kw = 1, offer_swing_fraction = 0.25, swing_fraction = 0.25",
        ["swing_fraction = 0.250001"],
    ),
    "offer_too_small": ("smallest_offer_mw = 0.1, offer_mw = 0.1", ["offer_mw = 0"]),
    "paid_reading_missing": ("need = 'reading', missing = 0", ["missing = 1"]),
    "lbmp_missing": ("need = 'lbmp', missing = 0", ["missing = 1"]),
    "auction_price_missing": (
        "need = 'spot price', missing = 0",
        ["missing = 1", "need = 'capacity price', missing = 1"],
    ),
    "guarantee_strike_missing": ("need = 'strike price', missing = 0", ["missing = 1"]),
    "sales_missing": ("need = 'sales', missing = 0", ["missing = 1"]),
    "test_missing": ("need = 'test', missing = 0", ["missing = 1"]),
    "cbl_missing": ("hours_without_baseline = 0", ["hours_without_baseline = 1"]),
    "cbl_differs": (
        "has_both_cbls = true, cbl_tolerance_kw = 0.1, cbl_difference_kw = 0.1",
        ["cbl_difference_kw = 0.11"],
    ),
    "change_of_load_unreported": ("kind = 'load', unreported_months = null", ["unreported_months = '2021-05'"]),
    "change_of_status_unreported": ("kind = 'status', unreported_months = null", ["unreported_months = '2021-05'"]),
    "small_customers_over_limit": (
        "small_customer_scr_max_kw = 100000, declared_kw = 100000",
        ["declared_kw = 100001"],
    ),
    "sale_without_aggregation": ("rip = 'RIP'", ["rip = null"]),
    "statement_incomplete": ("is_complete = true", ["is_complete = false"]),
}
CASES |= {
    "declared_value_small": (
        "status = 'accepted', is_acl_known = true, acl_kw = 1, declared_min_fraction = 0.01, declared_fraction = 0.01",
        ["declared_fraction = 0.009"],
    ),
    "declared_value_missing": (
        "is_offer_affected = true, unknown_figure = 'acl'",
        ["unknown_figure = 'declared value'"],
    ),
    "provisional_renewal_unknown": ("is_offer_affected = true, unknown_figure = 'acl'", ["unknown_figure = 'status'"]),
    "rival_row_unused": ("refused_rival_rows = 0", ["refused_rival_rows = 1"]),
    **{
        code: ("problem = 'none'", [f"problem = '{code}'"])
        for code in ("peak_generation_unreported", "generator_above_acl", "generator_normally_runs")
    },
    "enrollment_gap": ("is_offer_affected = false, unknown_figure = 'none'", ["unknown_figure = 'acl'"]),
    "factor_unknown": ("factor_basis = 'none'", ["factor_basis = 'rip'", "factor_basis = 'aggregation'"]),
    "verification_hours_unknown": ("has_peak_hours = true", ["has_peak_hours = false"]),
    "verification_incomplete": ("has_peak_hours = true, missing_readings = 0", ["missing_readings = 1"]),
    "peak_hours_estimated": ("basis = 'posted'", ["basis = 'computed'"]),
    **{
        code: (
            f"basis = 'computed', could_be_sold = {is_held}",
            ["basis = 'no factor'", "basis = 'history not on record'"],
        )
        for code, is_held in (("factor_missing", True), ("factor_assumed", False))
    },
    "history_assumed": ("basis = 'posted'", ["basis = 'history assumed'"]),
    "loss_factor_too_high": ("loss_factor_max_fraction = 0.2, loss_factor = 0.2", ["loss_factor = 0.201"]),
    "row_late": ("late_rows = 0", ["late_rows = 1"]),
    "row_overruled": ("overruled_rows = 0", ["overruled_rows = 1"]),
    "row_unmatched": ("unmatched_rows = 0", ["unmatched_rows = 1"]),
    "posted_value_unused": ("unused_because = null", ["unused_because = 'It is on no calendar'"]),
    "partial_sales_differ": ("sales_kw = 500, reported_kw = 500", ["reported_kw = 499", "reported_kw = 501"]),
    "partial_sale_above_ucap": ("ucap_kw = 500, reported_kw = 500", ["reported_kw = 500.001"]),
    "status_differs": ("nyiso_status = 'accepted', own_status = 'accepted'", ["own_status = 'pending'"]),
    "event_hours_replaced": ("has_earlier_hours = false", ["has_earlier_hours = true"]),
    "shortfall_unknown": ("need = 'shortfall', missing = 0", ["missing = 1"]),
    "load_change_gaps": ("is_reported = false, days_with_gaps = 0", ["days_with_gaps = 1"]),
    "fall_beyond_shutdown": ("beyond_shutdown_from = null", ["beyond_shutdown_from = date '2021-07-01'"]),
}
CASES["unknown_resource"] = ("enrolled_as = 'R'", ["enrolled_as = null"])
CASES["auction_result_simulated"] = ("need = 'actual auction result', missing = 0", ["missing = 1"])
CASES["invoice_differs"] = ("outcome = 'agrees'", ["outcome = 'against us'", "outcome = 'parts differ'"])
CASES["invoice_not_compared"] = ("difference_usd = 5", ["difference_usd = null"])
CASES["event_unclear"] = ("state = 'advised'", ["state = 'unclear'"])
for check in (check for check in all_checks() if check.table == "duties"):
    kind = check.where.split("'")[1]
    CASES[check.code] = (f"kind = '{kind}', is_on_todo = false", ["is_on_todo = true"])
CASES["duty_missed"] = ("kind = 'response', state = 'overdue'", ["state = 'missed'"])
for code in (check.code for check in all_checks() if check.table == "readiness_quality"):
    CASES[code] = (f"code = '{code}', items_missing = 0", ["items_missing = 1"])
# These two leave a null to the check beside them, so that it is reported once.
NULL_IS_FOUND_BY = {"strike_price_too_high": "strike_price_missing", "offer_too_small": "offer_missing"}
# A null here is an unknown figure, whose first cause is another check's finding, or else `offer_missing`.
NULL_IS_PASSED_ON = {"factor_out_of_range": "factor", "ucap_above_icap": "ucap_kw"}
# And here it means that there is nothing to compare.
NULL_IS_PASSED_ON |= {"partial_sales_differ": "reported_kw", "status_differs": "nyiso_status"}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return small_home(tmp_path_factory.mktemp("home")).build(AS_OF)


@pytest.fixture(scope="module")
def scratch(built):
    with connect() as connection:
        for table in {check.table for check in all_checks()}:
            shape = built.connection.execute(MADE_BY_THE_GATE.get(table, f"from {table}")).to_arrow_table()
            connection.from_arrow(shape.slice(0, 1)).create(f"shape_{table}")
        yield connection


def validated(connection, check):
    done = validate(connection, [check])
    return done.rows[check.code], done.findings[check.code]


def checked(scratch, check, *changes):
    scratch.execute(f"create or replace table {check.table} as from shape_{check.table}")
    if not scratch.table(check.table).fetchall():
        scratch.execute(f"insert into {check.table} default values")
    for change in changes:
        scratch.execute(f"update {check.table} set {change}")
    count, findings = validated(scratch, check)
    return count, [found.code for found in findings]


@pytest.mark.parametrize("code", CHECKS)
def test_a_check_passes_good_data_and_stops_bad_and_null_data(scratch, code):
    check, (good, bad_changes) = CHECKS[code], CASES[code]
    assert checked(scratch, check, good) == (1, [])
    for bad in bad_changes:
        assert checked(scratch, check, good, bad) == (1, [code]), bad
    for column in set(check.required_columns) - {NULL_IS_PASSED_ON.get(code)}:
        finder = NULL_IS_FOUND_BY.get(code, code) if column == check.observed_column else code
        assert checked(scratch, CHECKS[finder], good, f"{column} = null") == (1, [finder]), column


@pytest.mark.parametrize(
    "code",
    [
        *("file_read_differently", "change_of_load_unreported", "change_of_status_unreported", "posted_value_unused"),
        *("unknown_resource", "response_not_called", "verification_incomplete"),
    ],
)
def test_a_check_of_the_real_column_keeps_the_words_on_which_its_finding_ids_rest(scratch, code):
    good, [bad] = CASES[code]
    checked(scratch, CHECKS[code], good, bad)
    assert [(found.observed, found.limit) for found in validated(scratch, CHECKS[code])[1]] == [("false", "true")]


def test_where_a_null_is_expected_only_the_rows_with_a_value_fail(scratch):
    scratch.execute(
        "create or replace table faults as from (values ('a', null), ('b', 'late'), ('c', '')) t (name, change)"
    )
    check = replace(CHECKS["file_read_differently"], table="faults", detail="null", observed=None, limit_text=None)
    count, findings = validated(scratch, check)
    assert count == 3
    assert [(f.subject, f.observed, f.limit) for f in findings] == [("b", "late", "no value"), ("c", "", "no value")]


def test_the_real_tables_fail_only_where_the_home_is_at_fault(built):
    checks = [check for check in all_checks() if check.table not in (*MADE_BY_THE_GATE, "readiness_quality", "duties")]
    found = {(f.code, f.subject) for some in validate(built.connection, checks).findings.values() for f in some}
    # Without `moving`, GOOD falls from 700 kW declared to 500: a swing of 29%.
    assert found == {
        ("peak_reading_missing", "HELD"),
        ("offer_missing", "HELD"),  # which the gate leaves out, since the hold above says why
        ("file_note", "meter/rows.csv"),  # Its 40 readings only ever rise, as a register's would.
        ("resource_pending", "moving"),
        ("offer_swing", "GOOD"),
        ("sales_missing", "GOOD"),
        ("sales_missing", "HELD"),
        ("statement_incomplete", "RIP"),
    }


def test_nothing_about_money_can_hold_ucap():
    after_ucap = {node["name"] for name, node in manifest()["nodes"].items() if name not in ucap_nodes()}
    assert {"cbl", "energy_payments", "statements", "cbl_quality"} <= after_ucap
    assert not {"aggregation_ucap", "acl_quality", "offer_quality"} & after_ucap
    assert {check.effect for check in all_checks() if check.table in after_ucap} == {"warn", "incomplete"}
    assert not any(check.effect.startswith("hold") for check in market_checks())


def test_every_offender_is_named_among_nulls_and_good_rows(scratch):
    scratch.execute("""
        create or replace table many as
        select i::varchar as resource_id, case i % 3 when 0 then 0.5 when 1 then 2 end::double as factor
        from range(900) as numbers (i)""")
    check = replace(
        CHECKS["factor_out_of_range"],
        table="many",
        where="true",
        month="null",
        capability_period="null",
        aggregation_id="'A'",
    )
    count, findings = validated(scratch, check)
    assert count == 900
    assert {int(found.subject) for found in findings} == {i for i in range(900) if i % 3}
    assert {(found.observed, found.limit) for found in findings} == {
        ("2", "at least 0, at most 1"),
        ("missing", "at least 0, at most 1"),
    }


@pytest.mark.parametrize("fault", [{"table": "no_such_table"}, {"type": "expect_nonsense"}, {"where": literal("x")}])
def test_a_check_that_crashes_holds_everything_and_cannot_be_waived(built, fault):
    _, [found] = validated(built.connection, replace(CHECKS["peak_reading_missing"], **fault))
    assert (found.code, found.holds, found.aggregation_id, found.is_waivable) == ("check_crashed", True, None, False)


def test_broken_arithmetic_cannot_be_waived():
    broken = ["dbt_test_failed", "ucap_does_not_reconcile", "factor_out_of_range", "ucap_above_icap", "offer_missing"]
    assert {CHECKS[code].waiver for code in broken} == {"never"}


def test_a_check_that_crashes_leaves_the_others_of_its_suite_their_results(built):
    broken = replace(CHECKS["acl_jump"], where="no_such_column")
    found = validate(built.connection, [broken, CHECKS["peak_reading_missing"]]).findings
    assert {code: {(f.code, f.subject) for f in some} for code, some in found.items()} == {
        "acl_jump": {("check_crashed", "acl_jump")},
        "peak_reading_missing": {("peak_reading_missing", "HELD")},
    }


@pytest.mark.parametrize("subject", ["plain", "caf\u00e9 \U0001f600", 'a "b" \\ \t\x01\x7f', ""])
def test_an_id_is_the_hash_that_stored_waivers_name(subject):
    row = {"missing_hours": 1, "_subject": subject, "_capability_period": "Summer 2021", "_detail": None}
    [found] = findings_for(CHECKS["peak_reading_missing"], [row | {"_month": "2021-05", "_aggregation_id": "A"}])
    texts = ["peak_reading_missing", subject, "Summer 2021", "1", "at most 0", None]
    assert found.finding_id == "f" + hashlib.sha256(json.dumps(texts).encode()).hexdigest()[:10]
