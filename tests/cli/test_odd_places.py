"""One run in a home with an awkward path, whose store and outputs are on another file system."""

import json
import os
import shutil
import tempfile
from pathlib import Path
from types import SimpleNamespace

import dagster as dg
import pytest
from support.command import exported, read_csv, ucap
from support.small_home import AS_OF, small_home

from dagster_project.core.scratch import remove_abandoned
from dagster_project.operations.run_history import dagster_home
from dagster_project.store.home import Home
from dagster_project.warehouse.pointers import find_build

OTHER_DISK = Path("/dev/shm")
ELSEWHERE = ("store", "published", "workbooks", "deadlines")
# Every Python process of the run notes the paths that it opens or makes, since many are gone by its end.
WATCH = """
import os, sys
seen = open(os.environ["PATHS_SEEN"], "a", buffering=1)
def note(event, arguments):
    if event in ("open", "os.mkdir", "os.rename", "sqlite3.connect") and "site=a" in str(arguments[0]):
        seen.write(f"{arguments[0]}\\n")
sys.addaudithook(note)
"""


def open_to_others(*folders):
    paths = [path for folder in folders for path in (folder, *folder.rglob("*"))]
    assert len(paths) > len(folders)
    return [path for path in paths if path.stat().st_mode & 0o007]


@pytest.fixture(scope="module")
def other_disk(tmp_path_factory):
    if not os.access(OTHER_DISK, os.W_OK) or OTHER_DISK.stat().st_dev == tmp_path_factory.getbasetemp().stat().st_dev:
        yield None
        return
    with tempfile.TemporaryDirectory(dir=OTHER_DISK) as folder:
        yield Path(folder)


@pytest.fixture
def far(other_disk):
    return Path(tempfile.mkdtemp(dir=other_disk or pytest.skip("there is no second file system")))


@pytest.fixture(scope="module")
def ran(tmp_path_factory, other_disk):
    top = tmp_path_factory.mktemp("odd")
    (scenario := small_home(home := top / "site=a" / "desk[1]")).write()
    for name in ELSEWHERE if other_disk else ():
        (other_disk / name).mkdir(0o700)
        (home / name).symlink_to(other_disk / name)
    (top / "sitecustomize.py").write_text(WATCH)
    watched = os.environ | {"PYTHONPATH": str(top), "PATHS_SEEN": str(top / "seen")}
    ucap("run", "--home", home, "--as-of", AS_OF, status=3, env=watched, umask=0o022)
    return SimpleNamespace(home=scenario.folder, seen=(top / "seen").read_text().splitlines())


def test_the_offer_is_published_and_no_staged_file_is_left(ran):
    offers = read_csv((ran.home / "published/2021-05/v1/ucap.csv").read_text())
    assert [(row["aggregation_id"], row["offer_mw"]) for row in offers] == [("GOOD", "0.6")]
    assert [path for name in ELSEWHERE for path in (ran.home / name).rglob(".*")] == []
    assert list((ran.home / "workbooks").rglob("*.xlsx"))


def test_all_that_a_first_run_makes_is_private(ran):
    assert open_to_others(*(path for path in ran.home.iterdir() if path.name != "inbox")) == []


def test_dagster_reads_its_settings(ran):
    with dg.DagsterInstance.from_config(str(dagster_home(Home(ran.home)))) as instance:
        assert (instance.telemetry_enabled, instance.run_monitoring_enabled) == (False, True)
        assert instance.get_run_ids()


def test_paths_fit_windows_for_a_home_of_120_characters(ran):
    """The run history is counted as if it were in the home, where it usually is."""
    history = dagster_home(Home(ran.home))
    names = [path.removeprefix(str(ran.home)) for path in ran.seen if path.startswith(str(ran.home))]
    names += [f"/work/dagster/{path.relative_to(history)}" for path in history.rglob("*")]
    assert any(name.startswith("/work/builds/") for name in names)
    assert 120 + len(longest := max(names, key=len)) < 260, longest


def test_a_folder_above_adds_no_column_and_a_home_that_the_name_would_match_is_not_read(ran):
    findings, readings = exported(ran.home, "findings"), exported(ran.home, "acl_hours")
    assert "site" not in findings[0]
    shutil.copytree(ran.home, twin := ran.home.with_name("desk1"))
    for path in [*twin.rglob("*.parquet"), *twin.rglob("changed_filings.json")]:
        path.write_bytes(b"not the same")
    assert (exported(ran.home, "findings"), exported(ran.home, "acl_hours")) == (findings, readings)
    with find_build(Home(ran.home)).connect() as connection:
        counts = "select (select count(kw) from inputs.meter), (select count(*) from inputs.changed_filings)"
        assert connection.execute(counts).fetchone() == (40 + 39, 0)


def test_dbt_runs_on_a_copy_of_it(ran):
    query = "select count(*) as readings from inputs.meter"
    shown = ucap("dbt", "--home", ran.home, "--", "show", "--quiet", "--output", "json", "--inline", query).stdout
    assert json.loads(shown)["show"] == [{"readings": 40 + 39}]


def test_a_build_that_has_lost_a_file_is_not_used(ran, tmp_path):
    shutil.copytree(ran.home, copy := tmp_path / "copy")
    find_build(Home(copy)).changed_filings.unlink()
    assert "Run `ucap run` first" in ucap("export", "acl", "--home", copy, status=1).stderr


@pytest.mark.parametrize("is_there", [False, True])
def test_a_new_home_is_private(tmp_path, is_there):
    if is_there:
        (tmp_path / "home").mkdir()
        (tmp_path / "home").chmod(0o755)
    ucap("init", tmp_path / "home", umask=0o002)
    assert open_to_others(tmp_path / "home") == []
    assert (tmp_path / "home/inbox/meter").stat().st_mode & 0o777 == 0o770


def test_a_home_that_others_can_read_stays_so_and_the_cache_does_not(tmp_path):
    for folder in (tmp_path / "home/store", tmp_path / "cache/ucap-pipeline"):
        folder.mkdir(parents=True)
        folder.chmod(0o755)
    (tmp_path / "home/ucap.toml").write_text("[alerts")
    with_cache = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    ucap("run", "--home", tmp_path / "home", status=1, env=with_cache, umask=0o022)
    ucap("init", tmp_path / "home", "--market", umask=0o022)
    modes = [(tmp_path / name).stat().st_mode & 0o777 for name in ("home/store", "home/work", "cache/ucap-pipeline")]
    assert modes == [0o755, 0o755, 0o750]
    assert {path.stat().st_mode & 0o777 for path in tmp_path.glob("home/templates/*")} == {0o644}


def test_on_another_file_system_a_file_is_still_created_only_once(tmp_path, far):
    (tmp_path / "inbox").symlink_to(far)
    (home := Home(tmp_path)).create("inbox/meter/one", b"first")
    with pytest.raises(FileExistsError):
        home.create("inbox/meter/one", b"second")
    assert [(path.name, path.read_bytes()) for path in far.glob("meter/*")] == [("one", b"first")]


def test_a_copy_that_a_kill_left_on_another_file_system_is_not_listed_and_is_removed(tmp_path, far):
    (tmp_path / "store").symlink_to(far)
    if not (child := os.fork()):
        os.fsync = lambda file: os._exit(0) if os.fstat(file).st_dev == far.stat().st_dev else None
        Home(tmp_path).write("store/one", b"half")
        os._exit(1)
    assert os.waitpid(child, 0)[1] == 0
    assert (len([*far.iterdir()]), Home(tmp_path).files("store")) == (1, {})
    remove_abandoned(tmp_path / "work/scratch")
    assert [*far.iterdir(), *tmp_path.glob("work/scratch/*")] == []
