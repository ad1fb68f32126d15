"""Making a published version again from the files as they arrived."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path

from dagster_project.core.errors import UcapError
from dagster_project.core.progress import log_progress
from dagster_project.core.project import code_sha256
from dagster_project.domain.kinds import CONTACTS
from dagster_project.gate.offers import offers_query, result_sha256
from dagster_project.intake.inbox.batch import Batch
from dagster_project.intake.inbox.editions import reader
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.objects import local_copy, object_name
from dagster_project.store.publications import Version
from dagster_project.warehouse.building import build_up_to
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.inputs import load_inputs
from dagster_project.warehouse.recipe import Recipe
from dagster_project.warehouse.tables import csv_bytes


@contextmanager
def rebuilt(home: Home, version: Version, up_to: str) -> Iterator[Build]:
    """A private build up to one model. It reads the original files again, not their stored rows."""
    log_progress(f"Computing {version.folder} again from its archived files")
    ledger = Ledger(home, version.manifest["ledger_position"])
    with tempfile.TemporaryDirectory() as folder:
        scratch = Home(folder)
        reread = Ledger(scratch)
        scratch.settings = home.settings  # for its aliases and profiles
        batch = Batch(scratch, reread)
        loaded = (v.entry for v in ledger.versions if v.entry.status == "loaded" and v.entry.kind != CONTACTS)
        for entry in {entry.source_id: entry for entry in loaded}.values():
            batch.add(entry, local_copy(home, "files", entry.sha256))
            if batch.is_full:
                batch.commit(version.as_of)
        batch.commit(version.as_of)
        for refused in reread.refused():
            cause = _what_changed(home, version) or "the reader has changed"
            raise UcapError(
                f"{version.folder}: the data is intact, but {cause}. "
                f"A file that was loaded then is now refused: {refused.entry.problem}"
            )
        recipe = Recipe(**{field.name: version.manifest[field.name] for field in fields(Recipe)})
        build = Build.start(Path(folder), replace(recipe, code_sha256=code_sha256()))
        load_inputs(scratch, ledger, build, reread.parts)
        build_up_to(build, up_to)
        yield build


def disagreement(home: Home, version: Version, build: Build) -> str | None:
    """To be asked only of a store whose hashes are right, so that the data cannot be the cause."""
    released = version.manifest["gate"]["released"]
    with build.connect() as connection:
        if result_sha256(connection, version.month, released) == version.manifest["result_sha256"]:
            return None
        ours = csv_bytes(connection, offers_query(version.month, released)).decode().splitlines()
    theirs = home.read(object_name("outputs", version.manifest["outputs"]["ucap.csv"])).decode().splitlines()
    changed = [line for line in theirs if line not in ours]
    what = f"These offers come out otherwise: {'; '.join(changed)}." if changed else "Resources' figures differ."
    if cause := _what_changed(home, version):
        return f"{version.folder}: the data is intact, but {cause}. {what}"
    return f"{version.folder} does not follow from its inputs, although data and code are unchanged. {what}"


def _what_changed(home: Home, version: Version) -> str | None:
    manifest = version.manifest
    if manifest["code_sha256"] != code_sha256():
        return f"the code has changed since release {manifest['code_version']}, code {manifest['code_sha256'][:12]}"
    entries = [v.entry for v in Ledger(home, manifest["ledger_position"]).versions if v.entry.status == "loaded"]
    if any(entry.reader != reader(home, entry.kind) for entry in entries):
        return "the reading code, or the aliases or profiles in ucap.toml, have changed since its files were read"
    return None
