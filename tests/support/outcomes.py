"""What must hold after any fault, and what two runs must agree on."""

import json

from dagster_project.audit.integrity import alterations
from dagster_project.store.ledger import Ledger
from dagster_project.store.locking import is_running
from dagster_project.store.publications import Publications

_DIFFER_BY_RUN = ("published_at", "previous_sha256", "ledger_position", "ledger_sha256", "outputs")


def results(home):
    """The files taken in, in order, and every published version and deadline record."""
    names = [f"{folder}/{name}" for folder in ("published", "deadlines") for name in home.files(folder)]
    found = {name: home.read(name) for name in names if name.endswith(".csv")}
    for name in (name for name in names if name.endswith("manifest.json")):
        found[name] = {key: value for key, value in json.loads(home.read(name)).items() if key not in _DIFFER_BY_RUN}
        found[name]["gate"].pop("validations_sha256", None)  # They have the time of the run.
    ledger = Ledger(home)
    return found | {
        "files": [(version.entry, version.arrived_at) for version in ledger.versions],
        "rows": sum(part.rows for part in ledger.parts),
        "workbooks": list(home.files("workbooks")),
    }


def assert_sound(home):
    """No lock is held, the store has all that it names, and a version is either whole or not yet there."""
    assert not is_running(home)
    assert [problem for problem in alterations(home) if "its run was cut short" not in problem] == []
    for version in Publications(home).versions:
        visible = set(home.files(version.folder))
        if home.is_local or "manifest.json" in visible:
            assert visible in (set(), {*version.manifest["outputs"], "manifest.json"})
        elif "ucap.csv" in visible:
            assert visible == set(version.manifest["outputs"])
