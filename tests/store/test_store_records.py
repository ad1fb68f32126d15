"""The journal, the ledger, objects and publications, on a disk and on a filesystem that is not one."""

import uuid
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pytest

from dagster_project.core.errors import UcapError, UsageError
from dagster_project.store.format import FORMAT_FILE, FORMAT_VERSION
from dagster_project.store.home import Home
from dagster_project.store.journal import Journal, to_json
from dagster_project.store.ledger import Decision, FileEntry, Ledger
from dagster_project.store.objects import keep_bytes, local_copy, object_name
from dagster_project.store.publications import Publications


@pytest.fixture(params=["disk", "memory"])
def home(request: pytest.FixtureRequest, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[Home]:
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    home = Home(tmp_path / "home" if request.param == "disk" else f"memory://{uuid.uuid4().hex}")
    yield home
    if not home.is_local and home.fs.exists(home.root):
        home.fs.rm(home.root, recursive=True)


def day(number: int) -> datetime:
    return datetime(2021, 8, number, tzinfo=UTC)


def ledger_of(home: Home, *statuses: Any) -> Ledger:
    """One version of one file a day, from the 1st."""
    ledger = Ledger(home)
    for number, status in enumerate(statuses, 1):
        ledger.append(day(number), [FileEntry("sales/a.csv", "sales", str(number), 1, status)])
    return Ledger(home)


def test_a_folder_is_a_home_once_it_has_an_inbox(home: Home) -> None:
    with pytest.raises(UsageError, match="not a home"):
        Home.existing(home.url)
    home.write("inbox/sales/a.csv", b"x")
    home.write("inbox_old/b.csv", b"x")
    assert list(Home.existing(home.url).files("inbox")) == ["sales/a.csv"]


def test_of_two_writers_only_the_first_appends(home: Home) -> None:
    one, other = Journal(home, "store/j"), Journal(home, "store/j")
    one.append({"by": "one"})
    with pytest.raises(FileExistsError):
        other.append({"by": "other"})
    assert [record.body["by"] for record in Journal(home, "store/j").records] == ["one"]


@pytest.mark.parametrize(
    ("content", "words"), [(None, "is missing"), (b"{", "is damaged"), (b'{"previous_sha256": null}', "is not the")]
)
def test_an_edited_journal_is_noticed(home: Home, content: bytes | None, words: str) -> None:
    ledger_of(home, "loaded", "loaded")
    home.fs.rm(home.path("store/ledger/00000001.json"))
    if content:
        home.write("store/ledger/00000001.json", content)
    with pytest.raises(UcapError, match=f"00000001.json {words}"):
        Ledger(home)


def test_a_newer_format_is_refused(home: Home) -> None:
    ledger_of(home, "loaded")
    home.write(FORMAT_FILE, to_json({"format_version": FORMAT_VERSION + 1}))
    with pytest.raises(UcapError, match="Upgrade"):
        Ledger(home)


def test_a_refused_version_leaves_the_last_good_one_in_use(home: Home) -> None:
    ledger = ledger_of(home, "loaded", "refused", "loaded")
    assert [version.replaced_at for version in ledger.versions] == [day(3), day(3), None]
    assert ledger.refused() == []
    earlier = Ledger(home, position=2)
    assert (earlier.versions[0].replaced_at, earlier.refused()) == (None, [earlier.versions[1]])


def test_withdrawing_ends_both_the_good_version_and_the_refusal(home: Home) -> None:
    ledger = ledger_of(home, "loaded", "refused")
    ledger.append(day(5), decisions=[Decision("withdraw", "sales/a.csv", "Operations desk", "wrong", "")])
    assert ([version.replaced_at for version in ledger.versions], ledger.refused()) == ([day(5), day(5)], [])


def test_withdrawing_an_unknown_file_writes_nothing(home: Home) -> None:
    with pytest.raises(UsageError, match="never taken in"):
        Ledger(home).append(day(1), decisions=[Decision("withdraw", "sales/b.csv", "Operations desk", "wrong", "")])
    assert Ledger(home).position == 0


def test_arrivals_never_go_back_or_into_the_future(home: Home, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("dagster_project.core.times.now", lambda: day(9))
    ledger = ledger_of(home, "loaded", "loaded")
    for at in (day(1), day(10)):
        ledger.append(at, [ledger.versions[0].entry])
    assert [version.arrived_at for version in ledger.versions] == [day(1), day(2), day(2), day(9)]


def test_an_object_comes_back_or_is_reported_missing(home: Home) -> None:
    assert local_copy(home, "outputs", keep_bytes(home, "outputs", b"x")).read_bytes() == b"x"
    with pytest.raises(UcapError, match="missing"):
        local_copy(home, "outputs", "0" * 64)


@pytest.mark.parametrize("home", ["memory"], indirect=True)
def test_a_remote_object_is_checked_when_fetched(home: Home) -> None:
    sha256 = keep_bytes(home, "outputs", b"x")
    home.write(object_name("outputs", sha256), b"y")
    with pytest.raises(UcapError, match="altered"):
        local_copy(home, "outputs", sha256)


@pytest.mark.parametrize("home", ["memory"], indirect=True)
@pytest.mark.parametrize("left", [b"", b"wrong"])
def test_a_damaged_copy_of_a_remote_object_is_fetched_again(home: Home, left: bytes) -> None:
    sha256 = keep_bytes(home, "rows", b"right")
    local_copy(home, "rows", sha256).write_bytes(left)
    assert local_copy(home, "rows", sha256).read_bytes() == b"right"


@pytest.mark.parametrize("target", ["ucap.toml", "unmounted/ucap.toml"])
def test_settings_that_cannot_be_reached_are_not_taken_for_none(tmp_path: Path, target: str) -> None:
    (tmp_path / "ucap.toml").symlink_to(target)
    with pytest.raises(UcapError, match=r"ucap\.toml cannot be read"):
        _ = Home(tmp_path).settings


def test_versions_are_numbered_within_their_month_and_never_overwritten(home: Home) -> None:
    late = Publications(home)
    months = ["2021-08", "2021-09", "2021-08"]
    assert [Publications(home).add(month, {"ucap.csv": b"a"}, {}).number for month in months] == [1, 1, 2]
    with pytest.raises(FileExistsError):
        late.add("2021-08", {"ucap.csv": b"b"}, {})
    assert home.read("published/2021-08/v1/ucap.csv") == b"a"


def test_an_interrupted_publication_is_finished_from_the_store(home: Home) -> None:
    version = Publications(home).add("2021-08", {"ucap.csv": b"a"}, {})
    home.fs.rm(home.path(version.folder), recursive=True)
    Publications(home).finish_interrupted()
    assert home.read(f"{version.folder}/ucap.csv") == b"a"
    assert home.read(f"{version.folder}/manifest.json") == version.record.content
