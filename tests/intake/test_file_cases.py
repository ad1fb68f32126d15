"""The acceptance cases for files, through the real command."""

import subprocess
import sys

from support.command import SHARED, WITH_UCAP, needs_shared


@needs_shared
def test_every_case_is_read_rightly():
    done = subprocess.run([sys.executable, SHARED / "cases/files.py"], capture_output=True, text=True, env=WITH_UCAP)
    assert done.returncode == 0, done.stdout + done.stderr
