"""What a build takes from the machine: its cache and its memory."""

import os
import shutil

import psutil
import pyarrow as pa
import pytest
from support.command import ucap

from dagster_project.core.memory import memory_bytes
from dagster_project.core.times import now
from dagster_project.domain.kinds import METER
from dagster_project.intake.reader import read_file
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse import dbt_project
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.inputs import load_inputs
from dagster_project.warehouse.recipe import recipe_for

PARSED = "partial_parse.msgpack"


@pytest.fixture
def cached(tmp_path, monkeypatch):
    """A copy of the user's parse, in a cache of its own, and the original."""
    original = dbt_project.parsed_dir()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return shutil.copytree(original, tmp_path / "ucap-pipeline/dbt" / original.name), original


def test_a_command_mends_a_parse_that_is_cut_short(cached):
    os.truncate(cached[0] / PARSED, 1000)
    assert "ucap.acl.acl" in ucap("dbt", "--empty", "--", "ls", "--select", "acl").stdout
    assert (cached[0] / PARSED).stat().st_size > 1000


@pytest.mark.parametrize("name", [PARSED, "manifest.json", "checksums"])
def test_a_process_that_has_used_the_cache_mends_it_too(cached, tmp_path, monkeypatch, name):
    copy, original = cached
    monkeypatch.setattr(dbt_project, "run_dbt", lambda _, to, __: not shutil.copytree(original, to, dirs_exist_ok=True))
    assert dbt_project.parsed_dir() == copy
    (copy / name).unlink()
    dbt_project.lend_parse(tmp_path / "target")
    assert (copy / name).read_bytes() == (original / name).read_bytes()


def test_a_build_is_not_used_once_a_copy_of_a_buckets_rows_is_gone(tmp_path):
    (rows := tmp_path / "work/store/rows/ab/ab.parquet").parent.mkdir(parents=True)
    rows.touch()
    ledger = Ledger(home := Home(tmp_path))
    load_inputs(home, ledger, build := Build.start(tmp_path / "work/builds", recipe_for(home, ledger, now())))
    build.mark_finished()
    assert build.is_readable
    rows.unlink()
    assert not build.is_readable


@pytest.mark.parametrize(
    ("groups", "files", "limit"),
    [
        ("0::/", {"memory.max": 5000}, 5000),
        ("0::/system.slice/ucap", {"system.slice/ucap/memory.max": "max", "system.slice/memory.max": 6000}, 6000),
        ("5:cpu:/a\n4:memory:/docker/abc", {"memory/memory.limit_in_bytes": 7000}, 7000),
        ("4:memory:/", {"memory/memory.limit_in_bytes": 2**63 - 4096}, psutil.virtual_memory().total),
    ],
)
def test_memory_is_the_containers(tmp_path, groups, files, limit):
    files = {"proc/self/cgroup": groups} | {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert memory_bytes(tmp_path) == limit


def test_rows_that_duckdb_will_scan_are_in_arrows_own_memory(tmp_path):
    """One of Arrow's threads may be the last to let go of them, and must not need Python to free them."""
    (path := tmp_path / "a.csv").write_text(
        "resource_id,interval_start,kw\nA,2021-07-01 13:00,5\nA,2021-07-01 14:00,6\n"
    )
    table = read_file(path, METER, "meter/a.csv").table
    assert table["kw"].to_pylist() == [5, 6]
    # NumPy's memory has no parent, where these are all parts of one buffer that Arrow wrote.
    assert all(isinstance(column.chunk(0).buffers()[1].parent, pa.Buffer) for column in (table["kw"], table["hour"]))
    assert len(ucap("check", path, "--kind", "meter", cwd=tmp_path).stdout.splitlines()) == 1 + 2
