"""LibreOffice calculates the auditor's workbook, from a copy that has no stored results, and must reach our figures."""

import shutil
import subprocess

import openpyxl
import pytest
from support.command import SHARED, needs_shared, ucap

from dagster_project.audit.report.site import _Site
from dagster_project.publishing.month_tables import month_tables
from dagster_project.store.home import Home
from dagster_project.warehouse.pointers import require_build

pytestmark = [
    pytest.mark.faults,
    pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed"),
]
POSTED = """capability_period,level,id,factor,month
Summer 2021,aggregation,1001,0.85,
Summer 2021,aggregation,1001,0.8,2021-07
Winter 2021-2022,rip,RIP-A,0.9,
Winter 2019-2020,program,,0.95,
"""


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def recalculated(books, folder):
    paths = [folder / f"{number}.xlsx" for number in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        book.save(path)  # openpyxl keeps the formulas and drops their results
    assert openpyxl.load_workbook(paths[0], data_only=True)["Check"]["D2"].value is None
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True)
    results = (openpyxl.load_workbook(folder / "out" / path.name, data_only=True) for path in paths)
    return [{sheet.title: records(sheet) for sheet in book} for book in results]


def assert_agrees(sheets):
    for line in sheets["Check"]:
        rows, figure = sheets[line["sheet"]], line["figure"]
        ours = [row[figure] for row in rows]
        assert [row[f"{figure}_by_formula"] for row in rows] == pytest.approx(ours, abs=line["tolerance"]), line
        assert line["rows_that_differ"] == 0


def working(folder, month, rip=None):
    """The workbook alone, without the rest of a report."""
    home = Home.existing(folder)
    with require_build(home).connect() as run:
        _Site(folder, rip, is_complete=True).write_workbook(month_tables(home, month), run)
    return openpyxl.load_workbook(folder / "working.xlsx")


def test_the_demo_agrees_until_a_reading_is_changed(tmp_path):
    ucap("demo", tmp_path / "demo")
    ucap("report", "--home", tmp_path / "demo")
    books = [openpyxl.load_workbook(tmp_path / "demo/report/working.xlsx") for _ in range(2)]
    books[1]["ACL hours"]["C2"].value += 100  # the first resource's highest reading
    sheets, changed = recalculated(books, tmp_path)
    assert_agrees(sheets)
    [row] = [row for row in changed["ACL"] if row["resource_id"] == sheets["ACL hours"][0]["resource_id"]]
    assert row["acl_kw_by_formula"] == pytest.approx(row["acl_kw"] + 100 / 20)
    differing = {line["figure"] for line in changed["Check"] if line["rows_that_differ"]}
    assert differing == {"value_kw", "acl_kw", "net_acl_kw"}


@needs_shared
def test_the_portfolio_agrees_with_every_kind_of_acl_and_factor(tmp_path):
    home = tmp_path / "home"
    shutil.copytree(SHARED / "cases/portfolio/inbox", home / "inbox")
    for path in home.rglob("*"):
        path.chmod(0o755)
    (home / "inbox/posted_factors").mkdir()
    (home / "inbox/posted_factors/posted.csv").write_text(POSTED)
    ucap("run", "--home", home, "--as-of", "2022-02-01 00:00")
    seen = set()
    months = sorted(path.name for path in home.glob("published/20*"))[::2]
    books = [working(home, month) for month in months] + [working(home, "2021-07", rip) for rip in ("RIP-A", "RIP-B")]
    for sheets in recalculated(books, tmp_path):
        assert_agrees(sheets)
        seen |= {"incremental" if row["incremental_kw"] else row["acl_basis"] for row in sheets["ACL"]}
        seen |= {"posted " * row["is_factor_posted"] + row["factor_basis"] for row in sheets["Resources"]}
    assert seen >= {
        "computed",
        "provisional",
        "incremental",
        "aggregation",
        "posted aggregation",
        "rip",
        "program",
        "posted program",
    }
