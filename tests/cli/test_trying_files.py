"""What `ucap preview` takes a file for, and what a run in the future says. The tutorial's test has a whole preview."""

from pathlib import Path

import pytest
from typer.testing import CliRunner

from dagster_project.cli import app, run
from dagster_project.cli.inbox_names import name_in_inbox
from dagster_project.core.errors import UsageError
from dagster_project.intake.inbox.arrivals import take_in


def test_a_file_takes_the_place_of_the_one_with_its_name():
    taken = ["meter/A/july.csv", "meter/B/july.csv", "sales/july.csv", "meter/A/may.csv"]
    assert name_in_inbox(Path("/mail/may.csv"), None, taken) == "meter/A/may.csv"
    assert name_in_inbox(Path("/mail/may.csv"), "sales", taken) == "sales/may.csv"
    assert name_in_inbox(Path("/mail/july.csv"), "sales", taken) == "sales/july.csv"
    assert name_in_inbox(Path("/mail/meter/B/july.csv"), None, taken) == "meter/B/july.csv"
    with pytest.raises(UsageError, match="could replace"):
        name_in_inbox(Path("/mail/july.csv"), "meter", taken)


def test_a_run_in_the_future_says_that_its_files_stay(tmp_path, monkeypatch):
    (tmp_path / "inbox/holidays").mkdir(parents=True)
    (tmp_path / "inbox/holidays/a.csv").write_text("date\n2025-01-20\n")
    monkeypatch.setattr(run, "run_and_report", lambda home, as_of, *_: bool(take_in(home, as_of)))
    said = CliRunner().invoke(app, ["run", "--home", str(tmp_path), "--as-of", "2098-01-01 09:00"]).stderr
    assert "stay in the store, and count in every later run: holidays/a.csv" in said
    assert "ucap preview" in said
    assert "No file is waiting" in CliRunner().invoke(app, ["preview", "--home", str(tmp_path)]).stderr
