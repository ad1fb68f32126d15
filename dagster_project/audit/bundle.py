"""One zip with all that is needed to verify a version elsewhere. Unpacked, it is a home."""

import json
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from pathlib import Path

from dagster_project.audit.integrity import stored_objects
from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_progress
from dagster_project.domain.kinds import CONTACTS
from dagster_project.store.format import FORMAT_FILE
from dagster_project.store.home import BUNDLE_INFO, Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.objects import object_name
from dagster_project.store.publications import Publications, Version


def write_bundle(home: Home, version: Version, path: Path) -> None:
    """Earlier versions come along, because the chain runs through them. Of ucap.toml, aliases and profiles do."""
    versions = Publications(home).versions[: version.record.sequence]
    ledger = Ledger(home, max(v.manifest["ledger_position"] for v in versions))
    names = [FORMAT_FILE, *(object_name(*key) for key in stored_objects(ledger, versions, for_bundle=True))]
    for file in ledger.versions:
        if file.entry.kind == CONTACTS and object_name("files", file.entry.sha256) in names:
            log_progress(
                f"Caution: the bundle has inbox/{file.entry.name} whole, with its contacts and their addresses. "
                "Contacts in inbox/contacts/ are left out."
            )
    names += [f"store/ledger/{sequence:08}.json" for sequence in range(1, ledger.position + 1)]
    for each in versions:
        names.append(f"store/publications/{each.record.sequence:08}.json")
        names += [f"{each.folder}/{name}" for name in [*each.manifest["outputs"], "manifest.json"]]
    settings = {"aliases": home.settings.aliases, "profiles": home.settings.profiles}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bundle:
        bundle.writestr(BUNDLE_INFO, json.dumps({"month": version.month, "version": version.number}))
        bundle.writestr("ucap.toml", "".join(f"{name} = {_toml(table)}\n" for name, table in settings.items()))
        for name in names:
            with home.open(name) as source, bundle.open(name, "w", force_zip64=True) as target:
                shutil.copyfileobj(source, target)


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return str(value) if isinstance(value, date | time | float) else json.dumps(value, ensure_ascii=False)


@contextmanager
def opened_bundle(path: Path) -> Iterator[tuple[Home, str, int]]:
    """The bundle as a home, with the month and version for which it was made."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            with zipfile.ZipFile(path) as bundle:
                info = json.loads(bundle.read(BUNDLE_INFO))
                bundle.extractall(folder)
        except (zipfile.BadZipFile, zlib.error, KeyError, ValueError) as error:
            raise UcapError(f"{path} is not a whole bundle: {error}") from None
        yield Home(folder), info["month"], info["version"]
