"""The acceptance cases for files, through the real command."""

import subprocess
import sys

import pytest
from support.command import SHARED, WITH_UCAP, needs_shared


@needs_shared
@pytest.mark.parametrize("folder", ["files", "more-files"])
def test_every_case_is_read_rightly(folder):
    command = [sys.executable, SHARED / "cases/files.py", SHARED / "cases" / folder]
    done = subprocess.run(command, capture_output=True, text=True, env=WITH_UCAP)
    assert done.returncode == 0, done.stdout + done.stderr
