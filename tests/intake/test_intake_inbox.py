"""From the inbox to the store, on a disk and on a filesystem that is not one."""

import shutil
import subprocess
import sys
import uuid
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import IO, Any
from unittest.mock import Mock

import pyarrow.parquet as pq
import pytest

from dagster_project.domain.kinds import METER
from dagster_project.intake.inbox import arrivals, batch, editions, scan
from dagster_project.intake.inbox.arrivals import pending, take_in
from dagster_project.intake.stored import stored_schema
from dagster_project.store import archive
from dagster_project.store.home import Home
from dagster_project.store.ledger import REFUSED_KIND, Decision, Ledger, Part
from dagster_project.store.objects import copy_and_hash, local_copy, object_name

AS_OF = datetime(2021, 9, 1, tzinfo=UTC)
NAME = "resource_sales/august.csv"
PORTFOLIO = Path(__file__).parents[3] / "shared" / "cases" / "portfolio" / "inbox"
on_disk = pytest.mark.parametrize("home", ["disk"], indirect=True)


@pytest.fixture(params=["disk", "memory"])
def home(request: pytest.FixtureRequest, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[Home]:
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(scan, "SETTLE_S", 0)
    home = Home(tmp_path / "home" if request.param == "disk" else f"memory://{uuid.uuid4().hex}")
    yield home
    if not home.is_local:
        home.fs.rm(home.root, recursive=True)


def save(home: Home, kw: object, name: str = NAME) -> None:
    home.write(f"inbox/{name}", f"month,resource_id,kw\n2021-08,R1,{kw}\n".encode())


def run(home: Home) -> list[tuple[str, str]]:
    return [(entry.name, entry.status) for entry in take_in(home, AS_OF)]


def good_parts(home: Home) -> list[Part]:
    return [part for part in Ledger(home).parts_in_use() if part.kind != REFUSED_KIND]


def stored(home: Home, column: str) -> list[Any]:
    tables = [pq.read_table(local_copy(home, "rows", part.sha256)) for part in good_parts(home)]
    return [value for table in tables for value in table[column].to_pylist()]


def test_good_files_share_a_part_and_a_bad_one_stops_nothing(home: Home) -> None:
    for name, kw in [("a", 1), ("b", "x"), ("c", 3)]:
        save(home, kw, f"resource_sales/{name}.csv")
    a, b, c = take_in(home, AS_OF)
    assert (b.problem or "").startswith("inbox/resource_sales/b.csv, line 2, column kw: 'x'")
    assert [part.rows for part in good_parts(home)] == [2]
    assert stored(home, "source_id") == [a.source_id, c.source_id]
    for entry in (a, b, c):
        assert home.read(object_name("files", entry.sha256)) == home.read(f"inbox/{entry.name}")


def test_an_unchanged_file_is_not_opened_and_work_can_be_deleted(home: Home, monkeypatch: pytest.MonkeyPatch) -> None:
    save(home, 1)
    assert pending(home) == [NAME]
    run(home)
    shutil.rmtree(home.work_dir)
    assert run(home) == []
    monkeypatch.delattr(arrivals, "copy_and_hash")
    assert (pending(home), run(home), Ledger(home).position) == ([], [], 1)


def test_an_earlier_version_saved_again_reuses_its_rows(home: Home) -> None:
    entries = []
    for kw in (1, 2, 1):
        save(home, kw)
        entries += take_in(home, AS_OF)
    assert entries[0] == entries[2] != entries[1]
    assert stored(home, "kw") == [1, 2]


def test_only_a_refused_file_is_read_again_by_new_code(home: Home, monkeypatch: pytest.MonkeyPatch) -> None:
    save(home, "x")
    save(home, 1, "resource_sales/good.csv")
    run(home)
    assert run(home) == []
    monkeypatch.setattr(editions, "reader_version", lambda: "newer")
    assert (pending(home), run(home), run(home)) == ([NAME], [(NAME, "refused")], [])
    assert len(Ledger(home).versions) == 2


@pytest.mark.parametrize(("kw", "refusals"), [(1, 0), ("x", 1)])
def test_deleting_a_file_withdraws_nothing_and_ends_no_refusal(home: Home, kw: object, refusals: int) -> None:
    save(home, kw)
    run(home)
    home.fs.rm(home.path(f"inbox/{NAME}"))
    assert (pending(home), run(home), len(Ledger(home).refused())) == ([], [], refusals)


def test_a_withdrawn_file_stays_withdrawn_until_it_changes(home: Home) -> None:
    save(home, 1)
    run(home)
    Ledger(home).append(AS_OF, decisions=[Decision("withdraw", NAME, "Operations desk", "wrong month", "")])
    save(home, 1)
    assert run(home) == []
    save(home, 2)
    assert run(home) == [(NAME, "loaded")]


def test_misplaced_files_are_refused_and_litter_is_ignored(home: Home) -> None:
    for name in ("meters/a.csv", "events.csv", ".git/x", "meter/.DS_Store", "meter/~$a.xlsx", "meter/Thumbs.db"):
        save(home, 1, name)
    in_root, in_folder = take_in(home, AS_OF)
    assert in_root.kind == in_folder.kind == ""
    assert "perhaps inbox/events/" in str(in_root.problem)
    assert "perhaps inbox/meter/" in str(in_folder.problem)


def test_meter_parts_are_new_york_months_in_hour_order(home: Home) -> None:
    for resource in ("R1", "R2"):
        rows = "2021-08-01 00:00,3\n2021-07-31 23:00,2\n2021-07-31 22:00,1\n"
        home.write(f"inbox/meter/{resource}/a.csv", f"interval_start,kw\n{rows}".encode())
    run(home)
    assert [(part.month, part.rows) for part in Ledger(home).parts] == [("2021-07", 2 * 2), ("2021-08", 2 * 1)]
    assert stored(home, "kw") == [1, 1, 2, 2, 3, 3]


def save_meter(home: Home, resource: str, kw: object, delimiter: str = ",") -> None:
    text = f"interval_start,kw\n2021-08-02 10:00,{kw}\n2021-08-02 11:00,{kw}\n"
    home.write(f"inbox/meter/{resource}/a.csv", text.replace(",", delimiter).encode())


def test_meter_files_keep_their_order(home: Home) -> None:
    files = [("R1", 1, ","), ("R2", "x", ","), ("R3", 3, ";"), ("R4", "4." + "0" * 100, ","), ("R5", 5, ",")]
    for file in files:
        save_meter(home, *file)
    entries = take_in(home, AS_OF)
    assert [entry.name for entry in entries] == [f"meter/{resource}/a.csv" for resource, *_ in files]
    assert (entries.pop(1).problem or "").startswith("inbox/meter/R2/a.csv, line 2, column kw: 'x'")
    assert (stored(home, "kw"), stored(home, "line")) == ([1, 3, 4, 5] * 2, [2] * 4 + [3] * 4)
    assert stored(home, "source_id") == [entry.source_id for entry in entries] * 2
    (part,) = good_parts(home)
    assert pq.read_schema(local_copy(home, "rows", part.sha256)) == stored_schema(METER)


def test_a_later_run_opens_only_the_new_file(home: Home, monkeypatch: pytest.MonkeyPatch) -> None:
    save_meter(home, "good", 1)
    save_meter(home, "refused", "x")
    run(home)
    save_meter(home, "new", 2)
    later, opened = Home(home.url), []
    monkeypatch.setattr(later, "open", lambda name: opened.append(name) or home.open(name))
    assert (run(later), opened) == ([("meter/new/a.csv", "loaded")], ["inbox/meter/new/a.csv"])


def test_an_earlier_meter_file_saved_again_reuses_its_rows(home: Home) -> None:
    for kw in (1, 22, 1):
        save_meter(home, "R1", kw)
        assert len(run(home)) == 1
    assert stored(home, "kw") == [1, 1, 22, 22]


def test_a_file_that_cannot_be_archived_is_not_recorded(home: Home, monkeypatch: pytest.MonkeyPatch) -> None:
    save_meter(home, "R1", 1)
    monkeypatch.setattr(archive, "keep_file", Mock(side_effect=OSError("No space left")))
    with pytest.raises(OSError, match="No space left"):
        run(home)
    assert (Ledger(home).position, list((home.work_dir / "scratch").iterdir())) == (0, [])


def test_a_full_batch_is_recorded_at_once(home: Home, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(batch, "FULL_AT_ROWS", 2)
    for number in range(3):
        save(home, number, f"resource_sales/{number}.csv")
    assert len(run(home)) == 3
    assert [part.rows for part in Ledger(home).parts] == [2, 1]


def test_a_run_that_loses_the_race_stores_nothing_twice(home: Home) -> None:
    save(home, 1)
    assert take_in(home, AS_OF, lambda message: take_in(home, AS_OF - timedelta(seconds=1)) and None) == []
    assert stored(home, "kw") == [1]


def test_a_file_that_changes_while_copied_is_left(home: Home, monkeypatch: pytest.MonkeyPatch) -> None:
    def copy_then_grow(source: IO[bytes], target: Path) -> str:
        sha256 = copy_and_hash(source, target)
        save(home, 12)
        return sha256

    save(home, 1)
    with monkeypatch.context() as patch:
        patch.setattr(arrivals, "copy_and_hash", copy_then_grow)
        assert run(home) == []
    assert (run(home), stored(home, "kw")) == ([(NAME, "loaded")], [12])


@on_disk
@pytest.mark.parametrize(("writes", "kws"), [([], [1]), ([12, 123], [123]), ([12, 123, 1234], [])])
def test_a_fresh_file_is_waited_for_three_times(
    home: Home, monkeypatch: pytest.MonkeyPatch, writes: list[int], kws: list[int]
) -> None:
    left = list(writes)
    monkeypatch.setattr(scan, "SETTLE_S", 3600)
    monkeypatch.setattr("time.sleep", lambda seconds: left and save(home, left.pop(0)))
    save(home, 1)
    run(home)
    assert stored(home, "kw") == kws


@on_disk
def test_links_are_followed(home: Home, tmp_path: Path) -> None:
    elsewhere = Home(tmp_path / "elsewhere")
    save(elsewhere, 1)
    Path(home.path("inbox/sales")).mkdir(parents=True)
    Path(home.path("inbox/resource_sales")).symlink_to(elsewhere.path("inbox/resource_sales"))
    Path(home.path("inbox/sales/link.csv")).symlink_to(elsewhere.path(f"inbox/{NAME}"))
    Path(home.path("inbox/sales/broken.csv")).symlink_to(tmp_path / "nothing")
    Path(home.path("inbox/sales/loop")).symlink_to(home.path("inbox"))
    for kw in (1, 2):
        save(elsewhere, kw)
        assert run(home) == [(NAME, "loaded"), ("sales/link.csv", "refused")]
        assert pending(home) == []


def test_importing_the_inbox_loads_no_heavy_library() -> None:
    code = "import sys, dagster_project.intake.inbox.arrivals; sys.exit(bool({'pandas', 'pyarrow'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", code], check=True)


@on_disk
@pytest.mark.skipif(not PORTFOLIO.is_dir(), reason="needs ../shared/cases/portfolio")
def test_the_portfolio_loads_whole(home: Home) -> None:
    shutil.copytree(PORTFOLIO, home.path("inbox"))
    entries = take_in(home, AS_OF)
    assert {(entry.status, entry.rows_read - entry.rows_loaded) for entry in entries} == {("loaded", 0)}
    assert Counter(stored(home, "source_id")) == {entry.source_id: entry.rows_stored for entry in entries}
