"""Stored files are read again in place, when the reader or its settings change."""

import json
import os
import zipfile
from dataclasses import replace
from datetime import UTC, datetime

import pyarrow as pa
import pytest
from support.command import REPOSITORY
from support.small_home import tree

from dagster_project.audit.integrity import alterations
from dagster_project.core.errors import UcapError
from dagster_project.intake.inbox import batch, editions, scan
from dagster_project.intake.inbox.arrivals import pending, take_in
from dagster_project.intake.refusal import Fault, Refusal
from dagster_project.operations.alerts import current_alerts
from dagster_project.operations.status import status_of
from dagster_project.store.format import FORMAT_FILE
from dagster_project.store.home import Home
from dagster_project.store.ledger import Decision, Ledger
from dagster_project.store.objects import object_name
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.inputs import load_inputs
from dagster_project.warehouse.recipe import recipe_for
from dagster_project.warehouse.sql import column

NAME = "resource_sales/august.csv"
REAL = batch.read_file


def day(number):
    return datetime(2021, 9, number, tzinfo=UTC)


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(scan, "SETTLE_S", 0)
    return Home(tmp_path / "home")


@pytest.fixture
def release(monkeypatch):
    """Installs the next edition of the reader."""

    def release(read_file=REAL):
        monkeypatch.setattr(editions, "EDITION", editions.EDITION + 1)
        monkeypatch.setattr(batch, "read_file", read_file)

    return release


def refusing(*arguments):
    raise Refusal("not today")


def doubling(*arguments):
    reading = REAL(*arguments)
    rows = [row | {"kw": row["kw"] * 2} for row in reading.table.to_pylist()]
    return replace(reading, rows=pa.Table.from_pylist(rows, reading.table.schema))


def arrive(home, number, kw, name=NAME, heading="kw"):
    home.write(f"inbox/{name}", f"month,resource_id,{heading}\n2021-08,R1,{kw}\n".encode())
    return take_in(home, day(number))


def remove(home, number):
    home.fs.rm(home.path(f"inbox/{NAME}"))
    take_in(home, day(number))


def withdraw(home, number):
    Ledger(home).append(day(number), decisions=[Decision("withdraw", NAME, "Operations desk", "wrong", "")])


def history(ledger):
    return [(v.entry.status, v.arrived_at.day, v.replaced_at and v.replaced_at.day) for v in ledger.versions]


def loaded(home, query="select kw from inputs.resource_sales order by kw", position=None):
    ledger = Ledger(home, position)
    build = Build.start(home.work_dir / "trials", recipe_for(home, ledger, day(30)))
    load_inputs(home, ledger, build)
    with build.connect() as connection:
        return column(connection, query)


def test_every_version_is_read_again_once_and_keeps_its_place(home, release):
    release(doubling)
    arrive(home, 1, 10)
    arrive(home, 2, 30)
    remove(home, 3)
    before = Ledger(home)
    release()
    assert pending(home) == [NAME]
    assert [entry.rereads for entry in take_in(home, day(9))] == [1, 2]
    assert (pending(home), take_in(home, day(10))) == ([], [])
    after = Ledger(home)
    assert history(after) == history(before) == [("loaded", 1, 2), ("loaded", 2, None)]
    assert all("differently" in version.entry.change for version in after.versions)
    assert (loaded(home), loaded(home, position=before.position)) == ([10, 30], [2 * 10, 2 * 30])
    assert set(after.parts_in_use()).isdisjoint(before.parts)


def test_rows_that_come_out_the_same_are_no_change(home, release):
    arrive(home, 1, 10)
    release()
    assert [entry.change for entry in take_in(home, day(9))] == [None]


def test_a_refused_version_that_now_loads_replaces_the_one_before_from_its_own_arrival(home, release, monkeypatch):
    arrive(home, 1, 10)
    monkeypatch.setattr(batch, "read_file", refusing)
    arrive(home, 2, 30)
    assert history(Ledger(home)) == [("loaded", 1, None), ("refused", 2, None)]
    release()
    assert [entry.change for entry in take_in(home, day(9))] == [None, "It was refused, and is now loaded"]
    assert history(Ledger(home)) == [("loaded", 1, 2), ("loaded", 2, None)]


def test_versions_that_an_earlier_release_noted_as_removed_stay_out(home, release):
    release(refusing)
    arrive(home, 1, 10)
    arrive(home, 2, 30)
    home.fs.rm(home.path(f"inbox/{NAME}"))
    Ledger(home).append(day(3), [replace(Ledger(home).latest[NAME].entry, status="removed", problem=None)])
    release()
    take_in(home, day(9))
    assert (loaded(home), pending(home), Ledger(home).refused()) == ([], [], [])


def test_a_withdrawn_file_is_not_read_again(home, release):
    arrive(home, 1, 10)
    withdraw(home, 2)
    release(doubling)
    assert (pending(home), take_in(home, day(9)), loaded(home)) == ([], [], [10])


def test_a_file_that_once_loaded_stays_refused_out_of_the_inbox_until_it_is_withdrawn(home, release):
    arrive(home, 1, 10)
    remove(home, 2)
    release(refusing)
    assert [entry.change for entry in take_in(home, day(9))] == ["It was loaded, and is now refused"]
    arrive(home, 10, 30)
    remove(home, 11)
    assert ([version.file_no for version in Ledger(home).refused()], pending(home)) == ([1, 2], [])
    assert "ucap withdraw" in status_of(home)["refused"][0]["problem"]
    withdraw(home, 12)
    assert Ledger(home).refused() == []


def test_an_alias_loads_a_refused_file_in_place(home):
    arrive(home, 1, 10, heading="Amount sold")
    arrive(home, 1, 30, "resource_sales/good.csv")
    home.write("ucap.toml", b'aliases.resource_sales."Amount sold" = "kw"')
    later = Home(home.url)
    assert [entry.name for entry in take_in(later, day(9))] == [NAME]
    assert (history(Ledger(later)), loaded(later)) == ([("loaded", 1, None)] * 2, [10, 30])


def test_a_file_with_a_refused_row_is_reported_and_read_again_by_new_code(home, monkeypatch):
    fault = Fault("is not a number", line=3, column="kw", value="x", labels={"resource_id": "R2"})
    monkeypatch.setattr(batch, "read_file", lambda *arguments: replace(REAL(*arguments), faults=[fault]))
    arrive(home, 1, 10)
    assert loaded(home, "select resource_id from inputs.refused_rows") == ["R2"]
    [alert] = current_alerts(home)
    assert (alert.title, alert.body) == (f"{NAME} has refused rows", status_of(home)["refused"][0]["problem"])
    assert alert.body.startswith(f"inbox/{NAME}, line 3, column kw: 'x' is not a number.")
    monkeypatch.setattr(batch, "read_file", REAL)
    assert pending(home) == []
    monkeypatch.setattr(editions, "reader_version", lambda: "newer")
    take_in(home, day(9))
    assert (loaded(home, "from inputs.refused_rows"), loaded(home), current_alerts(home)) == ([], [10], [])


def test_a_profile_outdates_only_its_kind_and_going_back_stores_nothing_twice(home, monkeypatch):
    arrive(home, 1, 10)
    home.write("inbox/holidays/a.csv", b"date\n2021-07-02\n")
    take_in(home, day(1))
    with_profile = Home(home.url)
    with_profile.settings = replace(home.settings, profiles={"mine": {"kind": "resource_sales"}})
    assert pending(with_profile) == [NAME]
    with monkeypatch.context() as patch:
        patch.setattr(editions, "EDITION", "other")
        take_in(home, day(2))
    parts = Ledger(home).parts
    assert len(take_in(home, day(3))) == 2
    assert (Ledger(home).parts, loaded(home)) == (parts, [10])


def test_an_altered_archive_is_not_read(home, release):
    [entry] = arrive(home, 1, 10)
    home.write(object_name("files", entry.sha256), b"month,resource_id,kw\n2021-08,R1,99\n")
    release()
    with pytest.raises(UcapError, match="has been altered"):
        take_in(home, day(9))


@pytest.mark.parametrize("kept", ["format_1.zip", "release_0_1.zip"])
def test_a_store_of_format_1_is_read_again_and_only_added_to(tmp_path, kept):
    with zipfile.ZipFile(REPOSITORY / "tests/store" / kept) as archive:
        archive.extractall(tmp_path)
    (tmp_path / "inbox").mkdir(exist_ok=True)
    for path in tree(tmp_path, "inbox"):
        os.utime(path, (1e9, 1e9))
    home, files = Home(tmp_path), tree(tmp_path, "store", "published")
    before, hours = Ledger(home), "select count(*) from inputs.meter where is_estimated is {}"
    [readings] = loaded(home, hours.format("null"))
    assert readings > 0
    assert json.loads(files.pop(tmp_path / FORMAT_FILE)) == json.loads(home.read(FORMAT_FILE)) == {"format_version": 1}

    assert {entry.change for entry in take_in(home, day(9))} == {None}
    assert json.loads(home.read(FORMAT_FILE)) == {"format_version": 4}
    assert (history(Ledger(home)), pending(home)) == (history(before), [])
    assert Ledger(home, before.position).versions == before.versions
    assert loaded(home, hours.format("not true")) == [readings]
    assert files.items() < tree(tmp_path, "store", "published").items()
    assert alterations(home) == []


def test_a_store_of_format_2_opens_whole_and_what_its_release_replaced_stays_replaced(tmp_path):
    """Its download of 2 April replaced that of the 1st, one call replaced four, and a refused file was deleted."""
    with zipfile.ZipFile(REPOSITORY / "tests/store/release_0_2.zip") as archive:
        archive.extractall(tmp_path)
    home, files = Home(tmp_path), tree(tmp_path, "store", "published")
    before = Ledger(home)
    assert (json.loads(files.pop(tmp_path / FORMAT_FILE)), before.guesses_held_from) == ({"format_version": 2}, None)
    take_in(home, day(9))
    after = Ledger(home)
    assert (history(after), after.refused(), after.guesses_held_from) == (history(before), [], day(9))
    in_use = [(v.entry.rows_loaded, v.kept) for v in after.versions if v.entry.kind == "events" and not v.replaced_at]
    assert in_use == [(1, [])]
    assert [version.kept for version in after.versions if version.entry.name == "meter/download.csv"] == [[], []]
    assert files.items() < tree(tmp_path, "store", "published").items()
    assert alterations(home) == []
