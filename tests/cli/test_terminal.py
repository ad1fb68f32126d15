"""What a person at a terminal gets, and what a script gets."""

import os
import pty
import re
import subprocess
import sys
from contextlib import suppress

import pytest
from support.command import UCAP, read_csv, ucap
from support.short_run import run_through
from support.small_home import AS_OF, small_home

COUNTING = """
from dagster_project.cli.terminal import show_progress
from dagster_project.core.progress import log_count, log_progress
show_progress()
for done in range(1, 6):
    log_count("steps", done, 5, 2)
log_progress("Done [bold]")
"""


def on_a_terminal(*command):
    ours, theirs = pty.openpty()
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm", "COLUMNS": "100"}):
        os.close(theirs)
        shown = b""
        with os.fdopen(ours, "rb", buffering=0) as screen, suppress(OSError):  # Linux ends a terminal with an error.
            while more := screen.read(4096):
                shown += more
    return shown.decode()


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    s = small_home(tmp_path_factory.mktemp("terminal"))
    s.enroll("007", "2021-05", rip="OTHER", acl_kw=900)
    s.add("posted_factors", capability_period="Summer 2021", level="program", id=None, factor=1)
    build = s.build(AS_OF).build
    run_through(s.home, build, publish=False)
    return s.folder


def test_help_groups_every_command_by_task_in_the_order_of_use():
    shown = ucap("--help").stdout
    assert re.findall(r"^(Start|Every day|Decide|Audit):", shown, re.MULTILINE) == [
        "Start",
        "Every day",
        "Decide",
        "Audit",
    ]
    names = re.findall(r"^  ([a-z]+) {2,}[A-Z]", shown, re.MULTILINE)
    assert names.index("init") < names.index("run") < names.index("waive") < names.index("verify") < names.index("dbt")
    assert len(names) == len(set(names))


def test_a_count_is_a_bar_on_a_terminal_and_a_few_lines_in_a_log():
    log = subprocess.run([sys.executable, "-c", COUNTING], capture_output=True, text=True).stderr
    assert log.splitlines() == ["  2 of 5 steps", "  4 of 5 steps", "Done [bold]"]
    shown = on_a_terminal(sys.executable, "-c", COUNTING)
    assert "5/5" in shown
    assert "of 5" not in shown
    assert shown.endswith("Done [bold]\r\n")


def test_export_describes_result_tables_on_a_terminal_and_lists_names_in_a_pipe(home):
    names = ucap("export", "--home", home).stdout.splitlines()
    shown = on_a_terminal(UCAP, "export", "--home", home)
    results, _, others = shown.partition("Intermediate tables")
    assert re.search(r"^  aggregation_ucap +\w+ \w+", results, re.MULTILINE)
    assert "acl_options" in others
    assert names == sorted(names)
    assert all(re.fullmatch(r"\w+", name) and name in shown for name in names)


@pytest.mark.parametrize(
    ("table", "options", "name", "expected"),
    [
        ("acl", ["--month", "June 2021", "--rip", "OTHER"], "resource_id", ["007"]),
        ("acl", ["--resource", "007"], "month", [f"2021-{month:02}" for month in range(5, 11)]),
        ("acl", ["--resource", "7"], "month", []),
        ("acl", ["--resource", "x' or '1'='1{0}"], "month", []),
        ("acl_hours", ["--month", "2021-05", "--rip", "OTHER"], "resource_id", []),
        ("acl_hours", ["--month", "2021-05", "--resource", "GOOD"], "resource_id", ["GOOD"] * 40),
        ("resource_ucap", ["--month", "2021-10", "--rip", "OTHER"], "capability_period", ["Summer 2021"]),
        ("posted_factors", ["--month", "2021-10"], "capability_period", ["Summer 2021"]),
        ("posted_factors", ["--month", "2021-11"], "capability_period", []),
        ("shortfalls", ["--resource", "007"], "subject", []),
    ],
)
def test_export_narrows_a_table(home, table, options, name, expected):
    done = ucap("export", table, *options, "--home", home)
    assert [row[name] for row in read_csv(done.stdout)] == expected
    assert ("No row" in done.stderr) == (not expected)


def test_export_refuses_a_filter_that_the_table_cannot_answer(home):
    assert "Leave out --resource" in ucap("export", "calendar", "--resource", "007", "--home", home, status=2).stderr
