"""Cases of a portfolio's life, with arithmetic that is not ours, through the installed command."""

import subprocess
import sys

import pytest
from support.command import SHARED, WITH_UCAP, needs_shared

pytestmark = needs_shared
FOLDERS = ("lifecycle", "safety", "tariff", "duties", "books", "plan")
HOMES = [path.parent for folder in FOLDERS for path in sorted(SHARED.glob(f"cases/{folder}/*/cases.toml"))]


@pytest.mark.parametrize("home", HOMES, ids=lambda home: home.name)
def test_every_case_of_a_home(home):
    command = [sys.executable, SHARED / "cases/lifecycle.py", home.parent, home.name]
    done = subprocess.run(command, capture_output=True, text=True, env=WITH_UCAP)
    assert done.returncode == 0, done.stdout + done.stderr
