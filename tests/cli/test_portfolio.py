"""A whole portfolio against results from a second implementation of the rules."""

import gzip
import json
import shutil
import subprocess
import sys
from decimal import Decimal

import openpyxl
import pytest
from support.arithmetic import check_arithmetic
from support.command import SHARED, WITH_UCAP, exported, needs_shared, read_csv, ucap

from dagster_project.audit.explain_payment import explain_payment
from dagster_project.audit.explain_ucap import explain_offer
from dagster_project.audit.tree import lines
from dagster_project.publishing.filings.forms import FORMS
from dagster_project.publishing.filings.selection import Selection
from dagster_project.publishing.month_tables import published_tables
from dagster_project.store.home import Home
from dagster_project.store.publications import Publications
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.tables import csv_bytes

pytestmark = needs_shared
TABLES = ["peak_hours", "acl", "verified_acl", "resource_factors", "rip_factors", "resource_ucap", "aggregation_ucap"]
TABLES += ["cbl", "energy_payments"]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("portfolio")
    shutil.copytree(SHARED / "cases/portfolio/inbox", home / "inbox")
    for path in home.rglob("*"):
        path.chmod(0o755)
    ucap("run", "--home", home, "--as-of", "2022-02-01 00:00")
    return home


def test_every_month_whose_enrollment_has_closed_is_published(home):
    months = [f"{year}-{month:02}" for year in range(2019, 2023) for month in range(1, 13)]
    expected = [f"{month}/v1" for month in months if "2019-11" <= month <= "2022-02"]
    assert (
        sorted(path.parent.relative_to(home / "published").as_posix() for path in home.glob("published/*/*/ucap.csv"))
        == expected
    )


@pytest.mark.parametrize("table", TABLES)
def test_no_row_differs(home, table):
    command = [sys.executable, SHARED / "cases/compare.py", home, SHARED / "cases/portfolio/expected", table]
    done = subprocess.run(command, capture_output=True, text=True, env=WITH_UCAP)
    assert done.returncode == 0, done.stdout


def test_each_statement_workbook_adds_up_to_the_cent(home):
    statements = exported(home, "statements")
    assert len(statements) == len(list(home.glob("workbooks/statements/*/*.xlsx"))) > 80
    for statement in (row for row in statements if row["energy_usd"] != "0.00"):
        book = openpyxl.load_workbook(home / "workbooks/statements" / statement["month"] / f"{statement['rip']}.xlsx")
        lines = [row for row in book["Lines"].iter_rows(min_row=2, values_only=True) if row[0] == "energy"]
        sums = {row[1]: row[2] for row in book["Statement"].values}
        assert sum(Decimal(str(row[3])) for row in lines) == Decimal(str(sums["Energy"]))
        assert Decimal(str(sums["Energy"])) == Decimal(statement["energy_usd"])
        assert sums["Total, INCOMPLETE"] is None  # the portfolio gives no sales


def test_a_response_workbook_has_each_called_resource_and_lists_those_without_data(home):
    event = "20200910-event-J"
    book = openpyxl.load_workbook(home / f"workbooks/responses/{event}.xlsx")
    expected = read_csv((SHARED / "cases/portfolio/expected/cbl.csv").read_text())
    header, *rows = book["Responses"].values
    ours = {
        (row["resource_id"], row["hour"]): row["cbl_kw"] for row in (dict(zip(header, r, strict=True)) for r in rows)
    }
    wanted = {
        (r["resource_id"], r["hour"]): float(r["cbl_kw"]) for r in expected if r["event_id"] == event and r["cbl_kw"]
    }
    assert len(wanted) > 20
    assert {key: ours[key] for key in wanted} == pytest.approx(wanted, abs=0.001)
    # Its response came at 17:01 on the 75th day, and the meter file lacks those hours.
    assert "20007" in [row[0] for row in book["No data yet"].values]


def test_the_numbers_that_explain_prints_multiply_out_to_every_published_offer(home):
    checked = 0
    for version in Publications(Home(home)).versions:
        tables = published_tables(Home(home), version)
        for offer in read_csv((home / version.folder / "ucap.csv").read_text()):
            printed = list(lines(explain_offer(tables, offer["aggregation_id"]), 99))
            assert f": {float(offer['offer_mw']):g} MW = " in printed[0]
            assert check_arithmetic(printed) > 3
            checked += 1
    assert checked == sum(row["month"] <= "2022-02" for row in exported(home, "aggregation_ucap")) > 150


def test_the_numbers_of_payments_of_every_kind_multiply_out(home):
    with require_build(Home(home)).connect() as connection:
        payments = connection.sql("select event_id, resource_id from energy_payments order by all").fetchall()[::5]
        checked = [check_arithmetic(lines(explain_payment(connection, *key, ""), 99)) for key in payments]
    assert min(checked) >= 2
    assert sum(checked) > 500


def filed(home, kind, subjects):
    """Every RIP's rows."""
    with require_build(Home(home)).connect() as connection:
        selection = Selection.of(connection, FORMS[kind], subjects)
        return read_csv(csv_bytes(connection, selection.filed("true")).decode())


def expected_rows(table):
    return read_csv((SHARED / f"cases/portfolio/expected/{table}.csv").read_text())


def test_the_response_filings_give_the_expected_baselines(home):
    expected = {(row["event_id"], row["resource_id"], row["hour"]): row for row in expected_rows("cbl")}
    found = filed(home, "response", sorted({event_id for event_id, *_ in expected}))
    found = {(row["Event ID"], row["Resource ID"], row["Hour"]): row for row in found}
    assert len(expected) > 500
    for key, row in expected.items():
        for heading, name in (("CBL kW", "cbl_kw"), ("Generator CBL kW", "generator_cbl_kw")):
            assert float(found[key][heading] or -1) == pytest.approx(float(row[name] or -1), abs=0.001), key


def test_the_enrollment_filings_and_a_quote_give_the_expected_acls(home, tmp_path):
    expected = {(row["month"], row["resource_id"]): row["acl_kw"] for row in expected_rows("acl")}
    adjusted = {row["resource_id"] for row in exported(home, "peak_hour_adjustments")}
    computed = {(row["month"], row["resource_id"]) for row in exported(home, "acl") if row["acl_basis"] == "computed"}
    plain = {key for key in computed & expected.keys() if key[1] not in adjusted}
    found = {
        (row["Effective Date"], row["Resource ID"]): row for row in filed(home, "enrollment", sorted({*dict(plain)}))
    }
    assert len(plain) > 200
    for key in plain:
        loads_kw = sorted(max(float(found[key][f"ACL kW for Peak Load Date Hour {n}"]), 0) for n in range(1, 41))
        assert sum(loads_kw[20:]) / 20 == pytest.approx(float(expected[key]), abs=0.001), key
    month, site = key = max(key for key in plain if found[key]["Response Type"] != "C")
    with gzip.open(next(home.glob("inbox/meter/*.gz")), "rt") as readings:
        (tmp_path / "own.csv").write_text(
            next(readings) + "".join(row for row in readings if row.startswith(f"{site},"))
        )
    options = ["--zone", found[key]["Load Zone"], "--month", month, "--json", "--home", home]
    quote = json.loads(ucap("quote", tmp_path / "own.csv", *options).stdout)
    assert quote["acl_kw"] == pytest.approx(float(expected[key]), abs=0.001)
