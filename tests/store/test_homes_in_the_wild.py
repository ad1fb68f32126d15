"""Homes that are moved, restored, on a poor share, or left by a power cut."""

import errno
import os
import re
import shutil

import pytest
from support.command import ucap
from support.small_home import AS_OF, small_home

from dagster_project.core.errors import UcapError
from dagster_project.core.project import ROOT
from dagster_project.gate.verdict import intact_build
from dagster_project.operations import run_history
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.pointers import find_build

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """Moved after its run, so nothing is left where its build was made."""
    s = small_home(tmp_path_factory.mktemp("wild") / "first")
    s.enroll("OTHER", "2021-05", rip="Rival", acl_kw=900)
    s.write()
    s.home.write("inbox/lbmp/cut.xlsx", b"PK\3\4")
    ucap("run", "--home", s.folder, "--as-of", AS_OF, status=3)
    ucap("calendar", "--ics", s.folder / "before.ics", "--home", s.folder)
    return s.folder.rename(s.folder.with_name("second"))


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "it's, moved")


def test_a_moved_home_answers_and_keeps_its_calendars_ids(folder):
    assert ",GOOD," in ucap("export", "stg_meter", "--home", folder).stdout.replace("\n", ",")
    ucap("calendar", "--ics", folder / "after.ics", "--home", folder)
    before, after = (re.findall("UID:.*", (folder / name).read_text()) for name in ("before.ics", "after.ics"))
    assert before == after != []


def test_a_backup_of_what_the_manual_names_restores_the_home_with_its_refusals(original, tmp_path):
    for name in re.findall(r"backup/(\w+) ", (ROOT / "docs/administration.md").read_text()):
        shutil.copytree(original / name, tmp_path / name)
    ucap("run", "--home", tmp_path, "--as-of", AS_OF, status=3)
    assert [version.entry.name for version in Ledger(Home(tmp_path)).refused()] == ["lbmp/cut.xlsx"]
    assert Home(tmp_path).files("published").keys() == Home(original).files("published").keys()
    assert ucap("export", "acl", "--home", tmp_path).stdout == ucap("export", "acl", "--home", original).stdout


@pytest.mark.parametrize("left", [0, 0.5])
def test_a_build_with_any_file_cut_short_is_not_built_on(folder, left):
    home = Home(folder)
    paths = [path for path in intact_build(home, "current").folder.iterdir() if path.is_file() and path.stat().st_size]
    assert len(paths) > 6
    for path in [*paths, folder / "work/builds/current"]:
        whole = path.read_bytes()
        path.write_bytes(whole[: int(len(whole) * left)])
        assert intact_build(home, "current") is None, path.name
        path.write_bytes(whole)


def test_a_run_rebuilds_a_work_folder_in_which_every_file_is_damaged(folder):
    ucap("report", "--home", folder)
    for path in (path for path in folder.glob("work/**/*") if path.is_file() and path.name not in ("current", "built")):
        path.write_bytes(b"\xff\0" * 3000 if path.suffix in (".db", ".yaml", "") else b"")
    assert "Run `ucap run`" in ucap("status", "--home", folder).stdout
    ucap("run", "--home", folder, "--as-of", AS_OF, status=3)
    assert find_build(Home(folder)).is_finished


def test_a_report_leaves_the_users_files_and_through_a_link_no_other_rips_data(folder, tmp_path):
    (real := tmp_path / "real").mkdir()
    (link := tmp_path / "link").symlink_to(real)
    ucap("report", "-o", link, "--home", folder)
    for name in ("notes.txt", "data/mine.js"):
        (real / name).write_text("mine")
    assert any("Rival" in path.read_text() for path in real.glob("data/*"))
    ucap("report", "-o", link, "--rip", "RIP", "--home", folder)
    assert not any("Rival" in path.read_text() for path in real.glob("data/*"))
    assert [(real / name).read_text() for name in ("notes.txt", "data/mine.js")] == ["mine"] * 2
    assert (link.is_symlink(), (real / "index.html").exists()) == (True, True)


def test_without_hard_links_a_file_is_still_created_only_once(tmp_path, monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.EOPNOTSUPP, "Operation not supported")

    monkeypatch.setattr(os, "link", refuse)
    (home := Home(tmp_path)).check_storage()
    home.create("store/one", b"first")
    with pytest.raises(FileExistsError):
        home.create("store/one", b"second")
    assert home.read("store/one") == b"first"


def test_storage_that_lets_a_second_writer_win_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(Home, "create", Home.write)
    with pytest.raises(UcapError, match="ignores If-None-Match"):
        Home(tmp_path).check_storage()
    assert list(tmp_path.glob("work/probe*")) == []


def test_without_a_write_ahead_log_the_history_is_kept_on_the_machine(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    assert run_history.dagster_home(Home(tmp_path / "disk")) == tmp_path / "disk/work/dagster"
    connect = run_history.sqlite3.connect  # This VFS has no shared memory, like a network share.
    monkeypatch.setattr(run_history.sqlite3, "connect", lambda path: connect(f"file:{path}?vfs=unix-dotfile", uri=True))
    assert tmp_path / "cache" in run_history.dagster_home(Home(tmp_path / "share")).parents
