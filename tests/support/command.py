"""The installed `ucap` command, and the reference material that is not part of this repository."""

import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

UCAP = Path(sys.executable).with_name("ucap")
REPOSITORY = Path(__file__).resolve().parents[2]
SHARED = REPOSITORY.parent / "shared"
WITH_UCAP = os.environ | {"PATH": f"{UCAP.parent}{os.pathsep}{os.environ['PATH']}"}

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="NYISO's files are not beside this repository")


def ucap(*arguments, status=0, **options):
    done = subprocess.run([UCAP, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == status, done.stderr
    return done


def read_csv(text):
    return list(csv.DictReader(io.StringIO(text)))


def exported(home, table):
    return read_csv(ucap("export", table, "--home", home).stdout)
