"""The files that ship with the code, in a checkout or inside the wheel."""

import csv
import hashlib
import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from dagster_project.core.privacy import make_private_folder

PACKAGE_DIR = Path(__file__).resolve().parents[1]
ROOT = PACKAGE_DIR / "_bundled" if (PACKAGE_DIR / "_bundled").is_dir() else PACKAGE_DIR.parent
DBT_DIR = ROOT / "dbt"
EXPECTATIONS_DIR = ROOT / "expectations"

# Customer data is confidential, so none of the tools may report on its use.
NO_TELEMETRY = {
    "DAGSTER_DISABLE_TELEMETRY": "1",
    "DBT_SEND_ANONYMOUS_USAGE_STATS": "false",
    "DO_NOT_TRACK": "1",
    "GX_ANALYTICS_ENABLED": "false",
}

# Importing Dagster, dbt and Great Expectations makes millions of objects that stay. Looking among them for garbage as
# often as Python would, and again at exit, costs seconds a run.
GC_THRESHOLD = 100_000


def cache_dir() -> Path:
    """A per-user folder for whatever can be made again."""
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "ucap-pipeline"
    make_private_folder(folder)
    return folder


def _digest(folder: Path, patterns: Iterable[str]) -> str:
    digest = hashlib.sha256()
    for path in sorted(path for pattern in patterns for path in folder.glob(pattern)):
        text = path.read_bytes().replace(b"\r\n", b"\n")
        digest.update(path.relative_to(folder).as_posix().encode() + b"\0" + text + b"\0")
    return digest.hexdigest()


@cache
def dbt_sha256() -> str:
    endings = ("sql", "yml", "py", "csv", "md")
    sources = [f"{folder}/**/*.{end}" for folder in ("models", "macros", "seeds") for end in endings]
    return _digest(DBT_DIR, ["dbt_project.yml", "profiles.yml", *sources])


@cache
def code_sha256() -> str:
    """One hash of the Python, the dbt project and the suites; the same in a checkout and a wheel."""
    python = _digest(PACKAGE_DIR, ["*.py", "[!_]*/**/*.py", "[!_]*/**/*.toml"])
    return hashlib.sha256((python + dbt_sha256() + _digest(EXPECTATIONS_DIR, ["**/*.yml"])).encode()).hexdigest()


@cache
def seed_rows(name: str) -> list[dict[str, str]]:
    """A dbt seed, so that Python and SQL share one list of zones and rule values."""
    with (DBT_DIR / "seeds" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
