"""A whole portfolio against results from a second implementation of the rules."""

import os
import shutil
import subprocess
import sys

import pytest
from support.command import SHARED, UCAP, needs_shared, ucap

pytestmark = needs_shared
TABLES = ["peak_hours", "acl", "verified_acl", "resource_factors", "rip_factors", "resource_ucap", "aggregation_ucap"]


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
    environment = os.environ | {"PATH": f"{UCAP.parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stdout
