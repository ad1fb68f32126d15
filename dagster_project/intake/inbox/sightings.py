"""When the service first saw each inbox file as it now is. A deadline may pass before the run starts."""

import json
from collections.abc import Mapping
from datetime import datetime

from dagster_project.core import times
from dagster_project.intake.inbox.scan import Details, signature
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger

_FILE = "inbox_sightings.json"


def note_sightings(home: Home, files: Mapping[str, Details]) -> None:
    before, now = _read(home), times.now().isoformat()
    signs = {name: signature(details) for name, details in files.items()}
    after = {name: before[name] if before.get(name, [""])[0] == sign else [sign, now] for name, sign in signs.items()}
    if after != before:
        home.write_local(home.work_dir / _FILE, json.dumps(after).encode())


def seen_earlier(home: Home, ledger: Ledger, files: Mapping[str, Details], as_of: datetime) -> dict[str, str]:
    """The arrival of each file that was seen before this run. None is earlier than a run that went without it."""
    sightings, earliest, latest = _read(home), ledger.earliest_arrival(), min(as_of, times.now())
    same = (name for name in files if sightings.get(name, [""])[0] == signature(files[name]))
    seen = {name: datetime.fromisoformat(sightings[name][1]) for name in same}
    return {name: max(at, earliest or at).isoformat() for name, at in seen.items() if max(at, earliest or at) < latest}


def _read(home: Home) -> dict[str, list[str]]:
    try:
        return dict(json.loads((home.work_dir / _FILE).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
