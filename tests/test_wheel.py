"""The wheel, installed where the checkout cannot be imported."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from support.command import REPOSITORY, read_csv
from support.small_home import AS_OF, small_home

from dagster_project.core.project import code_sha256

pytestmark = pytest.mark.slow
FOLDERS = ("dagster_project", "dbt", "expectations")
FILES = ("pyproject.toml", "README.md", "LICENSE", "workspace.yaml")
LEFT_BY_DBT = ("dbt/target/manifest.json", "dbt/logs/dbt.log", "dbt/.user.yml")


def call(*command, status=0, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == status, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the checkout in which someone has run dbt by hand."""
    folder = tmp_path_factory.mktemp("source")
    for name in FOLDERS:
        shutil.copytree(REPOSITORY / name, folder / name, ignore=shutil.ignore_patterns("target", "logs"))
    for name in FILES:
        shutil.copy(REPOSITORY / name, folder)
    for name in LEFT_BY_DBT:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("left by dbt")
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "uv", "build", "--wheel", "--python", sys.executable, "--out-dir", folder, source)
    [path] = folder.glob("*.whl")
    return path


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    """Calls a program of a new environment, which has the wheel and borrows this one's libraries.

    Python does not read the .pth files of a borrowed folder, so the editable install is not borrowed with them.
    """
    folder = tmp_path_factory.mktemp("installed")
    venv.create(folder / "venv", symlinks=True)
    call(sys.executable, "-m", "uv", "pip", "install", "--no-deps", "--python", folder / "venv/bin/python", wheel)
    [libraries] = folder.glob("venv/lib/*/site-packages")
    (libraries / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["XDG_CACHE_HOME"] = str(folder / "cache")

    def installed(program, *arguments, status=0):
        return call(folder / "venv/bin" / program, *arguments, status=status, cwd=folder, env=environment)

    installed.libraries = libraries
    return installed


@pytest.fixture(scope="module")
def home(installed, tmp_path_factory):
    scenario = small_home(tmp_path_factory.mktemp("home"))
    scenario.write()
    installed("ucap", "run", "--home", scenario.folder, "--as-of", AS_OF, status=3)  # HELD is held
    return scenario.folder


def test_the_wheel_has_every_file_of_the_project_and_nothing_that_dbt_left(source, wheel):
    paths = [path for name in FOLDERS for path in (source / name).rglob("*") if path.is_file()]
    names = {path.relative_to(source).as_posix() for path in paths if "__pycache__" not in path.parts}
    with zipfile.ZipFile(wheel) as archive:
        packed = {name.removeprefix("dagster_project/_bundled/") for name in archive.namelist()}
    assert {name for name in packed if ".dist-info/" not in name} == names - set(LEFT_BY_DBT) | {"workspace.yaml"}


def test_only_the_installed_copy_can_be_imported(installed):
    program = "import sys; from dagster_project.core.project import ROOT; print(ROOT, *sys.path, sep='\\n')"
    root, *search_path = map(Path, installed("python", "-c", program).splitlines())
    assert root == installed.libraries / "dagster_project/_bundled"
    copies = [entry for entry in search_path if entry.is_absolute() and (entry / "dagster_project/core").exists()]
    assert copies == [installed.libraries]


def test_it_publishes_with_the_same_code_as_the_checkout(home):
    offers = read_csv((home / "published/2021-05/v1/ucap.csv").read_text())
    assert [(row["aggregation_id"], row["offer_mw"]) for row in offers] == [("GOOD", "0.6")]  # (500 + 200) x 0.9
    assert json.loads((home / "published/2021-05/v1/manifest.json").read_text())["code_sha256"] == code_sha256()


def test_it_writes_the_report(installed, home):
    index = Path(installed("ucap", "report", "--home", home).strip())
    assert index == home / "report/index.html"
    site = b"".join(path.read_bytes() for path in index.parent.rglob("*") if path.suffix in (".html", ".js", ".css"))
    assert b"GOOD" in site
    assert (REPOSITORY / "dagster_project/audit/report/pages/offers.js").read_bytes() in site
    assert [zipfile.is_zipfile(path) for path in index.parent.glob("*.xlsx")] == [True]
