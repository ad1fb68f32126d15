"""Checking every hash in a store, and every published file against its manifest."""

import hashlib
from collections.abc import Iterator
from typing import Any, cast

from dagster_project.core.errors import DamagedStore
from dagster_project.domain.kinds import CONTACTS
from dagster_project.intake.formats.ignored_files import is_ignored_file
from dagster_project.publishing.filings.records import FILINGS
from dagster_project.store.home import Home
from dagster_project.store.journal import Journal
from dagster_project.store.ledger import Ledger
from dagster_project.store.messages import MESSAGES
from dagster_project.store.objects import ObjectKind, object_name
from dagster_project.store.publications import Publications, Version


def stored_objects(
    ledger: Ledger, versions: list[Version], for_bundle: bool = False
) -> dict[tuple[ObjectKind, str], str]:
    """Every object that the records name, with what a person would call it."""
    objects: dict[tuple[ObjectKind, str], str] = {}
    for file in (file for file in ledger.versions if not (for_bundle and file.entry.kind == CONTACTS)):
        objects["files", file.entry.sha256] = f"the archived copy of inbox/{file.entry.name}"
    for part in (part for part in ledger.parts if not (for_bundle and part.kind == CONTACTS)):
        objects["rows", part.sha256] = f"the stored {part.kind} rows" + (f" of {part.month}" if part.month else "")
    for close in ledger.closes:
        objects["outputs", close.lines_sha256] = f"the amounts that {close.rip} closed for {close.month}"
        objects |= {("outputs", sha256): f"the store's copy of {name}" for name, sha256 in close.files.items()}
    for version in versions:
        for name, sha256 in version.manifest["outputs"].items():
            objects["outputs", sha256] = f"the store's copy of {version.folder}/{name}"
        if sha256 := version.manifest["gate"].get("validations_sha256"):  # Older versions have none.
            objects["outputs", sha256] = f"the gate's validation results for {version.folder}"
    return objects


def alterations(home: Home) -> list[str]:
    try:
        ledger, versions, filings = Ledger(home), Publications(home).versions, Journal(home, FILINGS).records
        Journal(home, MESSAGES)
    except DamagedStore as error:
        return [str(error)]
    except (KeyError, TypeError, ValueError) as error:
        return [f"A record in store/ledger is damaged: {error!r}."]
    objects = stored_objects(ledger, versions, home.is_bundle)
    for filing in filings:
        for name in ("file_sha256", "rows_sha256"):
            objects["outputs", filing.body[name]] = f"the store's copy of filing {filing.sequence}"
    problems = [
        f"{object_name(kind, sha256)}, {about}, {problem}."
        for (kind, sha256), about in objects.items()
        if (problem := _hash_problem(home, object_name(kind, sha256), sha256))
    ]
    return [*problems, *_ledger_problems(home, versions), *_published_problems(home, versions)]


def _hash_problem(home: Home, name: str, sha256: str) -> str | None:
    try:
        with home.open(name) as file:
            return None if hashlib.file_digest(cast(Any, file), "sha256").hexdigest() == sha256 else "has been altered"
    except FileNotFoundError:
        return "is missing"


def _ledger_problems(home: Home, versions: list[Version]) -> Iterator[str]:
    """The chain cannot vouch for its own last record, but a manifest that was made from it can."""
    hashes = {record.sequence: record.sha256 for record in Journal(home, "store/ledger").records}
    for version in {v.manifest["ledger_position"]: v for v in versions}.values():
        position = version.manifest["ledger_position"]
        if hashes.get(position) != version.manifest["ledger_sha256"]:
            yield f"store/ledger/{position:08}.json is missing, or is not what {version.folder} was made from."


def _published_problems(home: Home, versions: list[Version]) -> Iterator[str]:
    present = {f"published/{name}" for name in home.files("published") if not is_ignored_file(name)}
    for version in versions:
        files = version.manifest["outputs"] | {"manifest.json": version.record.sha256}
        expected = {f"{version.folder}/{name}": sha256 for name, sha256 in files.items()}
        if version == versions[-1] and f"{version.folder}/manifest.json" not in present:
            yield f"{version.folder} has been removed, or its run was cut short. `ucap run` writes it again."
            present -= expected.keys()
            continue
        if not present & expected.keys():
            yield f"{version.folder} has been removed."
            continue
        present -= expected.keys()
        yield from (
            f"{name} {problem}." for name, sha256 in expected.items() if (problem := _hash_problem(home, name, sha256))
        )
    yield from (f"{name} is in no manifest in the store." for name in sorted(present))
