"""The demo's files, with no pipeline run."""

from datetime import timedelta

import pyarrow.compute as pc
import pytest
from support.command import read_csv

from dagster_project.cli.demo import walkthrough
from dagster_project.cli.demo.generator import generate
from dagster_project.core.errors import UsageError
from dagster_project.core.times import parse_time
from dagster_project.domain.kinds import KINDS
from dagster_project.intake.reader import read_file
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger

NOW = parse_time("2026-12-21 07:00")


@pytest.fixture
def small(monkeypatch):
    monkeypatch.setattr(walkthrough, "generate", lambda now: generate(now, 10))


@pytest.mark.parametrize(
    "moment",
    [
        "2025-01-01 00:00",
        "2026-03-08 03:30",
        "2027-05-01 00:00",
        "2028-07-25 15:10",
        "2030-11-03 01:30-05:00",
        "2035-10-31 23:59",
    ],
)
def test_every_file_is_read_and_nothing_is_from_the_future(moment, tmp_path):
    now, tables = parse_time(moment), {}
    for name, content in generate(now, 20).files.items():
        kind, file = name.split("/")
        (tmp_path / file).write_bytes(content)
        reading = read_file(tmp_path / file, KINDS[kind], name, taken_at=now)
        assert reading.rows_loaded == reading.rows_read > 0, name
        assert not reading.notes, name
        tables[kind] = table = reading.table
        for column, length_hours in {"hour": 1, "end": 0, "submitted_at": 0}.items():
            is_ahead = (kind, column) == ("notices", "end")  # the advisory is for tomorrow
            if column in table.column_names and not is_ahead and (latest := pc.max(table[column]).as_py()):
                assert latest + timedelta(hours=length_hours) <= now, (name, column)
    span = pc.min_max(tables["zone_load"]["hour"]).as_py()
    assert len(tables["zone_load"]) == 11 * ((span["max"] - span["min"]) // timedelta(hours=1) + 1)


@pytest.mark.parametrize(("moment", "last"), [("2021-03-24 07:59", "2020-11"), ("2021-03-24 08:00", "2021-05")])
def test_the_next_period_is_enrolled_once_its_enrollment_opens(moment, last):
    rows = read_csv(generate(parse_time(moment), 10).files["enrollments/enrollments.csv"].decode())
    assert max(row["effective_month"] for row in rows if row["resource_id"] == "R001") == last


def test_only_auctions_that_were_held_have_sales_and_prices():
    files = generate(NOW, 50).files
    for kind in ("sales", "auction_prices"):
        rows = sorted(read_csv(files[f"{kind}/{kind}.csv"].decode()), key=lambda row: row["month"])
        last_months = {row["auction"]: row["month"] for row in rows}
        assert last_months == {"strip": "2027-04", "monthly": "2027-01", "spot": "2026-12"}


def test_the_same_time_gives_the_same_demo():
    assert generate(NOW, 10) == generate(NOW, 10)


@pytest.mark.parametrize("name", ["notes.txt", "README.txt", "inbox/meter/mine.csv"])
def test_a_folder_that_holds_something_else_is_refused(name, tmp_path):
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_text("mine")
    before = sorted(tmp_path.rglob("*"))
    for target in (tmp_path, tmp_path / name):
        with pytest.raises(UsageError, match="not a demo"):
            walkthrough.prepare(Home(target), NOW)
    assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.usefixtures("small")
def test_an_earlier_demo_is_left_alone(tmp_path):
    home = Home(tmp_path)
    walkthrough.prepare(home, NOW)
    before = home.files("inbox")
    walkthrough.prepare(home, NOW + timedelta(days=40))
    assert home.files("inbox") == before
    assert [decision.action for _, decision in Ledger(home).decisions].count("waive") == 1


@pytest.mark.usefixtures("small")
def test_a_demo_that_was_cut_short_is_finished_on_an_object_store(tmp_path):
    home = Home(f"memory://{tmp_path.name}")
    walkthrough.prepare(home, NOW)
    home.fs.rm([home.path("store"), home.path("inbox/sales")], recursive=True)
    walkthrough.prepare(home, NOW)
    assert home.exists("inbox/sales/sales.csv")
    assert [decision.action for _, decision in Ledger(home).decisions].count("waive") == 1
