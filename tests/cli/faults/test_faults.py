"""The quick subset. One whole run, on the kept store of format 1 in a bucket, gives the build that the rest share."""

import errno
import itertools
import json
import os
import random
import shutil
import signal
import subprocess
import zipfile
from dataclasses import asdict, replace
from datetime import timedelta
from types import SimpleNamespace

import pytest
from support import mishaps
from support.command import REPOSITORY, UCAP, read_csv, ucap
from support.outcomes import assert_sound, results
from support.s3 import failure, leaks, machine, s3_server
from support.short_run import publish_due, short_run, short_run_with
from support.small_home import PROGRAM_FACTOR, tree

from dagster_project.audit.integrity import alterations
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.publishing.publisher import is_ahead_of_published
from dagster_project.store.format import FORMAT_FILE, FORMAT_VERSION
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.publications import Publications, note_gated
from dagster_project.warehouse.builds import Build

AS_OF = "2021-06-10 09:00"  # The kept store has May and June. July's enrollment has closed since.
NEW_FILES = {
    "lbmp/july.csv": b"hour,zone,price\n2021-07-01 13:00,J,30.25\n2021-07-01 14:00,J,45.5\n",
    "meter/july.csv": b"resource_id,interval_start,kw\nGOOD,2021-07-31 23:00,5\nGOOD,2021-08-01 00:00,6\n",
}


def kept_store(folder, inbox=()):
    with zipfile.ZipFile(REPOSITORY / "tests/store/format_1.zip") as kept:
        kept.extractall(folder)
    drop(Home(folder), "posted_factors/program.csv", PROGRAM_FACTOR)
    for name in inbox:
        drop(Home(folder), name, NEW_FILES[name])
    return Home(folder)


def drop(home, name, content):
    home.write(f"inbox/{name}", content)
    os.utime(home.path(f"inbox/{name}"), (1e9, 1e9))  # long ago, so that intake does not wait


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """A run is killed in its build. Then two start at once, and S3 throttles them."""
    folder, requests = tmp_path_factory.mktemp("whole"), itertools.count()
    kept_store(folder / "kept")
    with s3_server() as s3:
        home, disk = s3.new_home(folder / "kept"), folder / "machine"
        options = {"env": machine(disk), "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        run = ["run", "--home", home.url, "--as-of", AS_OF]
        killed = subprocess.run(mishaps.ucap_with(mishaps.kill, "build", 3, disk, *run), **options)
        with s3.meddling(lambda *_: failure(503, "SlowDown") if next(requests) % 40 == 0 else None):
            runs = [subprocess.Popen([UCAP, *run], **options) for _ in range(2)]
            said = [run.communicate()[0] for run in runs]
        assert [run.returncode for run in (killed, *runs)] == [-signal.SIGKILL, 3, 3], (killed.stdout, said)
        [work] = disk.glob("ucap-pipeline/homes/*")
        build = Build(work / "builds" / (work / "builds/current").read_text())
        yield SimpleNamespace(s3=s3, home=home, folder=folder, work=work, said=said, build=build)


@pytest.fixture(scope="module")
def borrowed(whole, tmp_path_factory):
    """The build, as if made before the kept files were read again: each home records that with its own clock."""
    folder, ledger = tmp_path_factory.mktemp("borrowed") / "build", Ledger(Home(whole.folder / "kept"))
    recipe = replace(whole.build.recipe, ledger_position=ledger.position, ledger_sha256=ledger.head_sha256)
    (shutil.copytree(whole.build.folder, folder) / "recipe.json").write_text(json.dumps(asdict(recipe)))
    return Build(folder)


@pytest.fixture(scope="module")
def undisturbed(borrowed, tmp_path_factory):
    home = kept_store(tmp_path_factory.mktemp("undisturbed"), NEW_FILES)
    status, writes = short_run_with(home.root, borrowed)
    assert (status, home.exists("published/2021-07/v1"), len(Ledger(home).versions)) == (0, True, 9)
    return SimpleNamespace(results=results(home), writes=writes)


def test_a_store_of_format_1_is_read_added_to_and_left_as_it_was(whole):
    kept = {path.relative_to(whole.folder / "kept").as_posix(): c for path, c in tree(whole.folder, "kept").items()}
    del kept[FORMAT_FILE]
    assert kept.items() < whole.s3.contents(whole.home).items()
    [offer] = read_csv(whole.home.read("published/2021-07/v1/ucap.csv").decode())
    assert (offer["aggregation_id"], offer["offer_mw"]) == ("GOOD", "0.4")  # 500 kW x 0.9
    assert alterations(whole.home) == []


def test_of_two_runs_at_once_one_waits_and_finds_nothing_to_do(whole):
    second, first = sorted(whole.said, key=lambda said: "Published published/2021-07/v1" in said)
    assert "Waiting for another run" in second
    assert "Nothing is new" in second
    assert "Computing" in first


def test_a_killed_run_is_reported_and_leaves_no_files(whole):
    [note] = whole.work.glob("failed_runs/*")
    assert "ended before it had finished" in note.read_text()
    assert list(whole.work.glob("builds/*/")) == [whole.build.folder]
    assert [*whole.work.glob("scratch/*"), *whole.work.glob("open_runs/*")] == []


def test_no_credential_is_in_the_output_the_run_history_or_the_bucket(whole):
    assert list(whole.work.glob("dagster/history/runs/*.db"))
    everything = {**dict(enumerate(whole.said)), **tree(whole.folder, "machine"), **whole.s3.contents(whole.home)}
    assert leaks(everything) == []


@pytest.mark.parametrize("stage", ["intake", "publication"])
@pytest.mark.parametrize(
    ("mishap", "status", "points"),
    [
        (mishaps.kill, -signal.SIGKILL, 4),
        (mishaps.refuse, errno.ENOSPC, 2),
        pytest.param(mishaps.kill, -signal.SIGKILL, None, marks=pytest.mark.faults),
        pytest.param(mishaps.refuse, errno.ENOSPC, None, marks=pytest.mark.faults),
    ],
)
def test_the_run_after_a_mishap_at_a_write_is_as_good_as_any(
    borrowed, undisturbed, tmp_path, stage, mishap, status, points
):
    numbers = range(1, undisturbed.writes[stage] + 1)
    assert len(numbers) > 10
    for number in random.Random(status).sample(numbers, points) if points else numbers:
        home = kept_store(tmp_path / str(number), NEW_FILES)
        assert short_run_with(home.root, borrowed, mishap, stage, number)[0] == status, number
        assert_sound(home)
        short_run(home, borrowed)
        assert results(home) == undisturbed.results, number
        assert (alterations(home), home.files("work/scratch")) == ([], {}), number


def test_a_build_that_another_machine_has_overtaken_publishes_nothing(whole, tmp_path):
    home = kept_store(tmp_path)
    note_gated(home, whole.build.recipe.ledger_position + 1)
    assert "later information" in publish_due(home, whole.build)["2021-07"].why_not
    assert Publications(home).latest("2021-07") is None


def test_a_version_from_a_later_clock_and_fewer_files_calls_for_another_run(whole, tmp_path):
    home, later = kept_store(tmp_path), whole.build.as_of + timedelta(minutes=1)
    assert not is_ahead_of_published(home, whole.build, later)
    rival = {"result_sha256": "another", "offer_mw": 0, "ledger_position": 1, "as_of": later.isoformat()}
    Publications(home).add("2021-07", {"ucap.csv": b""}, rival | {"gate": {"released": []}})
    assert "later information" in publish_due(home, whole.build)["2021-07"].why_not
    assert [is_ahead_of_published(home, whole.build, at) for at in (whole.build.as_of, later)] == [False, True]


def test_a_publisher_that_loses_a_race_for_the_same_result_adds_no_version(whole):
    home, rival = whole.s3.new_home(whole.folder / "kept"), []

    def meddle(request, serve):
        if request.method == "PUT" and "/store/publications/" in request.path and not rival:
            rival.append(None)
            result = whole.s3.contents(whole.home)
            for name in (name for name in result if name.startswith(("store/publications", "store/outputs"))):
                whole.s3.put(home, name, result[name])

    with whole.s3.meddling(meddle):
        outcome = publish_due(home, whole.build)["2021-07"]
    assert (outcome.version.number, outcome.is_new, len(Publications(home).versions)) == (1, False, 3)
    assert home.read("published/2021-07/v1/manifest.json") == outcome.version.record.content


@pytest.mark.parametrize(("kept_bytes", "status"), [(0, "refused"), (41, "loaded"), (50, "refused"), (58, "refused")])
def test_a_half_copied_file_gives_way_to_the_whole_one(whole, tmp_path, kept_bytes, status):
    home, content = kept_store(tmp_path), NEW_FILES["lbmp/july.csv"]
    drop(home, "lbmp/july.csv", content[:kept_bytes])
    assert [entry.status for entry in take_in(home, whole.build.as_of) if entry.kind == "lbmp"] == [status]
    drop(home, "lbmp/july.csv", content)
    take_in(home, whole.build.as_of)
    half, full = (version for version in Ledger(home).versions if version.entry.kind == "lbmp")
    assert (half.replaced_at, full.replaced_at, full.entry.rows_loaded) == (whole.build.as_of, None, 2)
    assert Ledger(home).refused() == []


@pytest.mark.parametrize("command", ["run", "status", "verify"])
def test_a_newer_store_is_refused_before_anything_is_written(tmp_path, command):
    home = kept_store(tmp_path / "home", NEW_FILES)
    home.write(FORMAT_FILE, b'{"format_version": %d}' % (FORMAT_VERSION + 1))
    before = tree(tmp_path, "home")
    [line] = ucap(command, "--home", home.url, status=1).stderr.splitlines()
    assert f"format version {FORMAT_VERSION + 1}, and this release reads up to {FORMAT_VERSION}. Upgrade" in line
    assert tree(tmp_path, "home") == before
