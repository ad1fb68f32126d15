"""The folder in which Dagster keeps a home's runs, and its settings."""

import re
import shutil
import sqlite3
import uuid
from contextlib import closing
from pathlib import Path

import yaml

from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_progress
from dagster_project.store.home import Home, write_durably

_DATABASES = ("history/runs.db", "history/runs/index.db", "schedules/schedules.db")
# Dagster looks for dagster.yaml with its path as a pattern, and puts the folder's path into SQLite's address as it is.
_MISREAD = re.compile(r"[\[*?]|%[0-9A-Fa-f]{2}")
SENSOR_THREADS = 10  # One for each, so that a sensor that waits for the network delays no other.
_SETTINGS = {"sensors": {"use_threads": True, "num_workers": SENSOR_THREADS}}
_SETTINGS |= yaml.safe_load("""
telemetry: {enabled: false}
nux: {enabled: false}
concurrency: {runs: {max_concurrent_runs: 1}}
run_launcher: {module: dagster_project.defs.launcher, class: Launcher}
run_monitoring:
  enabled: true
  poll_interval_seconds: 30
  start_timeout_seconds: 300
  cancel_timeout_seconds: 120
  max_runtime_seconds: 7200
run_retries: {enabled: true, max_retries: 1, retry_on_asset_or_op_failure: false}
retention: {sensor: {purge_after_days: {skipped: 1, failure: 14, success: 90}}, schedule: {purge_after_days: 90}}
""")
_CLUSTER_SETTINGS = yaml.safe_load("""
storage: {postgres: {postgres_url: {env: UCAP_POSTGRES_URL}}}
compute_logs: {module: dagster._core.storage.noop_compute_log_manager, class: NoOpComputeLogManager}
""")


def dagster_home(home: Home, on_cluster: bool = False) -> Path:
    """Its dagster.yaml is the user's to change. A section that it lacks is added, and none is ever altered."""
    folder = home.work_dir / ("dagster-cluster" if on_cluster else "dagster")
    if _MISREAD.search(str(folder)) or not (on_cluster or (folder / "history").exists() or _has_wal(home)):
        folder = home.machine_dir / folder.name
    if found := _MISREAD.search(str(folder)):
        raise UcapError(f"Dagster cannot work in {folder}, whose path has {found[0]}. Set XDG_CACHE_HOME to another.")
    path = folder / "dagster.yaml"
    content = path.read_bytes() if path.exists() else b""
    wanted = _SETTINGS | (_CLUSTER_SETTINGS if on_cluster else {})
    if (whole := _as_yaml(wanted)) != content and whole.startswith(content):  # ours, cut short
        content = b""
    if (given := _sections(content)) is None:
        log_progress(f"{path} is damaged. It is written again, and the old one kept as dagster.yaml.damaged")
        path.replace(folder / "dagster.yaml.damaged")
        content, given = b"", set()
    if lacking := {name: section for name, section in wanted.items() if name not in given}:
        home.make_folder(folder)
        content = (content.rstrip() + b"\n" + _as_yaml(lacking)).lstrip(b"\n")
        write_durably(staged := folder / f"{uuid.uuid4().hex}.tmp", content)
        staged.replace(path)
    return folder


def _as_yaml(settings: dict[str, object]) -> bytes:
    return yaml.safe_dump(settings, sort_keys=False).encode()


def _sections(content: bytes) -> set[str] | None:
    try:
        settings = yaml.safe_load(content) or {}
    except yaml.YAMLError:
        return None
    return set(settings) if isinstance(settings, dict) else None


def _has_wal(home: Home) -> bool:
    """Dagster's SQLite files need a write-ahead log, which many network shares cannot give."""
    with home.scratch() as folder:
        folder.mkdir()
        try:
            with closing(sqlite3.connect(folder / "probe.db")) as probe:
                [mode] = probe.execute("pragma journal_mode = wal").fetchone()
                probe.execute("create table probe (one)")
        except sqlite3.OperationalError as error:
            if "full" in str(error):
                raise
            return False
    return bool(mode == "wal")


def reset_if_damaged(home: Home) -> bool:
    """No result rests on the history, so a damaged one is begun again."""
    folder = dagster_home(home)
    damaged = [folder / name for name in _DATABASES if (folder / name).exists() and _is_damaged(folder / name)]
    for path in damaged:
        log_progress(f"{path} is damaged, so the run history is begun again")
        shutil.rmtree(folder / path.relative_to(folder).parts[0], ignore_errors=True)
    logs = [path for path in folder.glob("history/runs/*-*.db") if _is_damaged(path)]
    for path in logs:  # Dagster could neither end that run nor prune it.
        log_progress(f"{path} is damaged, so that run's log is dropped")
        for part in folder.glob(f"history/runs/{path.name}*"):
            part.unlink(missing_ok=True)
    return bool(damaged or logs)


def _is_damaged(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(path)) as database:
            return bool(database.execute("pragma quick_check(1)").fetchone() != ("ok",))
    except sqlite3.DatabaseError as error:
        return not isinstance(error, sqlite3.OperationalError)  # which is a lock, or the disk's trouble
