"""Keeping published/ as the store says it is."""

import json
from contextlib import suppress

from dagster_project.core.errors import DamagedStore, UcapError
from dagster_project.core.progress import log_progress
from dagster_project.publishing.generated import Generated
from dagster_project.store.home import Home
from dagster_project.store.objects import checked_copy
from dagster_project.store.publications import Publications, Version


def restore_published(home: Home) -> list[str]:
    """Returns what could not be put right."""
    problems = []
    with Generated(home, "published") as folder:
        # Read after the listing, so that a version that another machine is adding is never taken for a stray.
        versions = Publications(home).versions
        strays = folder.names(but={f"{each.folder}/{name}" for each in versions for name in each.hashes})
        for name in strays:
            _refuse_lost_version(home, name, len(versions))
        folder.remove_all(strays)
        for version in versions:
            wrong = [name for name, sha in version.hashes.items() if not folder.has(f"{version.folder}/{name}", sha)]
            try:
                for name in wrong:
                    folder.put(f"{version.folder}/{name}", _content(home, version, name))
            except (UcapError, PermissionError, IsADirectoryError) as error:
                problems.append(f"{version.folder} is not as it was published, and cannot be put right: {error}")
            else:
                if wrong:
                    log_progress(f"Put back from the store, in {version.folder}: {', '.join(wrong)}")
    return problems


def _content(home: Home, version: Version, name: str) -> bytes:
    if name == "manifest.json":
        return version.record.content
    with checked_copy(home, "outputs", version.hashes[name]) as copy:
        return copy.read_bytes()


def _refuse_lost_version(home: Home, name: str, known: int) -> None:
    """Were it moved away, another offer could be published under its number."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        manifest = json.loads(home.read(name)) if name.endswith("/manifest.json") else {}
        folder = f"published/{manifest['month']}/v{manifest['version']}"
        if name == f"{folder}/manifest.json" and manifest["sequence"] > known:
            raise DamagedStore(f"{folder} was published, and the store has no record of it.")
