"""A home of store format 3, as release 0.3 (commit 2d33f77) wrote it. Never write release_0_3.zip again.

It is `small_home` with an event on 5 May 2021, live from its first run at AS_OF, which published May and June. Then
`moving` was approved, and July's enrollment was printed, which that release recorded.
"""

import os
import zipfile

import pytest
from support.command import REPOSITORY
from support.scenario import Results
from support.small_home import AS_OF, tree

from dagster_project.audit.integrity import alterations
from dagster_project.core.times import parse_time
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.publishing.filings.records import note_records
from dagster_project.store.format import FORMAT_FILE
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.building import make_build

UPGRADE = parse_time("2021-07-19 17:01")  # a minute after the event's response was due


@pytest.fixture
def home(tmp_path):
    with zipfile.ZipFile(REPOSITORY / "tests/store/release_0_3.zip") as kept:
        kept.extractall(tmp_path)
    for path in tree(tmp_path, "inbox"):
        os.utime(path, (1e9, 1e9))  # long ago, so that intake does not wait
    return Home(tmp_path)


def test_it_opens_whole_and_keeps_duties_from_its_first_new_run(home, tmp_path):
    files, before = tree(tmp_path, "store", "published"), Ledger(home)
    assert (before.guesses_held_from, before.duties_kept_from) == (parse_time(AS_OF), None)
    take_in(home, UPGRADE)
    after = Ledger(home)
    assert (after.guesses_held_from, after.duties_kept_from) == (parse_time(AS_OF), UPGRADE)
    assert after.decisions == before.decisions != []
    del files[tmp_path / FORMAT_FILE]
    assert files.items() < tree(tmp_path, "store", "published").items()
    assert alterations(home) == []

    note_records(home, build := make_build(home, parse_time("2021-08-01 09:00")))
    results = Results(build)
    assert results.one("calendar", subject="early")["closes_at"] == "2021-07-19 17:00"
    assert [(duty["kind"], duty["state"]) for duty in results.rows("duties")] == [("peak-demand", "open")]
    assert results.rows("inputs.written_filings") == []
