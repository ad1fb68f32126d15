"""Running out of memory ends in one clear line, wherever it happens."""

import logging

import duckdb
import pyarrow as pa
import pytest
from dagster_shared.error import SerializableErrorInfo
from support.small_home import AS_OF, small_home

from dagster_project import cli
from dagster_project.core.times import parse_time
from dagster_project.defs import failures
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.warehouse.building import DbtOutOfMemory, make_build

ERRORS = [MemoryError, pa.ArrowMemoryError, duckdb.OutOfMemoryException]


@pytest.mark.parametrize("error", ERRORS)
def test_a_command_says_so(error, monkeypatch, capsys):
    def app(prog_name):
        raise error("failed to allocate")

    monkeypatch.setattr(cli, "app", app)
    monkeypatch.setattr(cli, "show_progress", logging.NullHandler)
    with pytest.raises(SystemExit, match="1"):
        cli.main()
    [line] = capsys.readouterr().err.splitlines()
    assert line.startswith("ucap: There is not enough memory.")


@pytest.mark.parametrize("error", ERRORS)
def test_a_step_of_a_run_says_so_with_no_traceback(error, monkeypatch):
    monkeypatch.delattr(failures, "log_progress")
    assert failures._problem(SerializableErrorInfo("", [], error.__name__)).startswith("There is not enough memory.")


def test_a_build_names_its_limit(tmp_path, monkeypatch):
    scenario = small_home(tmp_path)
    scenario.write()
    take_in(scenario.home, parse_time(AS_OF))
    monkeypatch.setenv("UCAP_BUILD_MEMORY", "1MB")
    with pytest.raises(DbtOutOfMemory, match=r"ran out of memory.*UCAP_BUILD_MEMORY at 1MB"):
        make_build(scenario.home, parse_time(AS_OF))
