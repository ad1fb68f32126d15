"""Real runs of `ucap`, killed, starved of space and crowded. Each home must end as the undisturbed one."""

import itertools
import json
import random
import shutil
import signal
import subprocess
import threading
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from support import mishaps
from support.command import UCAP, ucap
from support.outcomes import assert_sound, results
from support.s3 import machine, s3_server
from support.servers import wait_until
from support.small_home import AS_OF, small_home, tree

from dagster_project.audit.integrity import alterations
from dagster_project.store.ledger import Ledger
from dagster_project.store.publications import Publications
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import column

pytestmark = pytest.mark.faults
KILLS = {"intake": 4, "build": 2, "gate": 1, "publication": 5}  # for each seed

# A small disk over the home, which only this command sees. What is on it afterwards is copied out.
ON_A_SMALL_DISK = """
home=$1; shift
cp -a "$home" "$home.before" && mount -t tmpfs -o size=100m tmpfs "$home" && cp -a "$home.before/." "$home" || exit 99
"$@"; status=$?
rm -rf "$home/ballast" "$home.before" && cp -a "$home" "$home.after" && exit $status
"""


def written(folder):
    scenario = small_home(folder)
    scenario.write()
    return scenario.home


def run_of(home):
    return ["run", "--home", home.url, "--as-of", AS_OF]


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    home = written(tmp_path_factory.mktemp("undisturbed"))
    done = subprocess.run(mishaps.ucap_with(mishaps.kill, "never", 0, home.root, *run_of(home)), capture_output=True)
    assert (done.returncode, len(Publications(home).versions)) == (3, 2), done.stderr
    return SimpleNamespace(home=home, results=results(home), writes=json.loads(done.stdout.splitlines()[-1]))


def assert_recovers(home, undisturbed):
    assert "Waiting for another" not in ucap(*run_of(home), status=3).stderr
    assert results(home) == undisturbed.results
    assert (alterations(home), home.files("work/scratch")) == ([], {})
    export = ("export", "resource_ucap", "--home")
    assert ucap(*export, home.url).stdout == ucap(*export, undisturbed.home.url).stdout


def processes_in(folder):
    return [p for p in psutil.process_iter(["cwd"]) if (p.info["cwd"] or "").startswith(folder)]


@pytest.mark.parametrize("seed", [1, 2])
def test_twelve_kills_in_a_row(undisturbed, tmp_path, seed):
    home, chance = written(tmp_path / "home"), random.Random(seed)
    inbox, published = tree(tmp_path / "home", "inbox"), {}
    for stage, kills in KILLS.items():
        points = sorted(chance.sample(range(1, undisturbed.writes[stage] + 1), kills))
        # Intake and publication go on from where they were. The others start again.
        steps = [b - a for a, b in itertools.pairwise([0, *points])] if stage == "publication" else points
        for number in steps:
            command = mishaps.ucap_with(mishaps.kill, stage, number, home.root, *run_of(home))
            done = subprocess.run(command, capture_output=True, text=True)
            assert done.returncode == -signal.SIGKILL, (stage, number, done.stderr)
            assert "Waiting" not in done.stderr
            wait_until(lambda: not processes_in(home.root), "dbt to end with its run", 60)
            assert_sound(home)
            assert published.items() <= (published := tree(tmp_path / "home", "published")).items()
            assert tree(tmp_path / "home", "inbox") == inbox
    assert_recovers(home, undisturbed)


def test_the_disk_fills_up_in_each_stage(undisturbed, tmp_path):
    private = ["unshare", "--mount", "--map-root-user"]
    if not shutil.which("unshare") or subprocess.run([*private, "true"]).returncode:
        pytest.skip("This user cannot make a small disk")
    home = written(tmp_path / "home")
    for stage, part in [("intake", 2), ("build", 2), ("gate", 9), ("publication", 2)]:
        number = undisturbed.writes[stage] // part + 1
        command = mishaps.ucap_with(mishaps.fill, stage, number, home.root, *run_of(home))
        done = subprocess.run([*private, "sh", "-c", ON_A_SMALL_DISK, "sh", home.root, *command], capture_output=True)
        said = done.stderr.decode()
        assert done.returncode == 1, (stage, said)
        assert said.splitlines()[-1].endswith("is full. Nothing is lost: free some space and run again."), (stage, said)
        assert "Traceback" not in said, (stage, said)
        shutil.rmtree(home.root)
        Path(f"{home.root}.after").rename(home.root)
        assert_sound(home)
    assert_recovers(home, undisturbed)


def test_a_half_copied_file_and_a_reader_of_the_warehouse(undisturbed, tmp_path):
    home = written(tmp_path / "home")
    meter = tmp_path / "home/inbox/meter/rows.csv"
    whole = meter.read_bytes()
    meter.write_bytes(whole[: whole.index(b"\n", len(whole) // 4) + 1])  # At the end of a line, nothing shows it.
    ucap(*run_of(home), status=3)
    assert (Ledger(home).refused(), home.files("published")) == ([], {})

    first = require_build(home)
    with first.connect() as reader:
        seen = column(reader, "select acl_kw from acl order by all")
        meter.write_bytes(whole)
        ucap(*run_of(home), status=3)
        ucap(*run_of(home), "--force", status=3)
        assert not first.folder.exists()
        assert column(reader, "select acl_kw from acl order by all") == seen
    assert_sound(home)
    offers = {name: content for name, content in undisturbed.results.items() if name.endswith("ucap.csv")}
    assert {name: content for name, content in results(home).items() if name.endswith("ucap.csv")} == offers


def test_two_machines_run_at_once_on_one_bucket(undisturbed, tmp_path):
    with s3_server() as s3:
        written(tmp_path / "files")
        home, both_publish = s3.new_home(tmp_path / "files"), threading.Barrier(2)

        def meddle(request, serve):
            if request.method == "PUT" and request.path.endswith(
                ("ledger/00000001.json", "publications/00000001.json")
            ):
                both_publish.wait(600)

        with s3.meddling(meddle):
            runs = [subprocess.Popen([UCAP, *run_of(home)], env=machine(tmp_path / name)) for name in ("one", "other")]
            assert [run.wait() for run in runs] == [3, 3]
        assert not both_publish.broken
        assert alterations(home) == []
        assert results(home) == undisturbed.results
