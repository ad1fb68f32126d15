"""Which reader a file was read by, and which stored files must be read again."""

import hashlib
import json
from functools import cache

from dagster_project.core.project import DBT_DIR, PACKAGE_DIR
from dagster_project.domain.kinds import KINDS, MARKET_SOURCES, UCAP_SOURCES
from dagster_project.domain.kinds.cell_types import code
from dagster_project.domain.kinds.workbook import WORKBOOK
from dagster_project.store.home import Home
from dagster_project.store.ledger import FileEntry, FileVersion, Ledger

# Raise it when a file that loaded without a fault could now give other rows. Every stored file is then read again.
EDITION = 4
# A filled-in to-do list is only archived here. operations/decision_files.py then records how it fared.
DECISIONS, NOT_APPLIED = "decisions", "its decisions are not applied yet. Run again."
LOCKED = "it cannot be opened. If it is open in Excel, close it; otherwise allow access. If it is gone, withdraw it."


@cache
def reader_version() -> str:
    """A hash of all the code that decides whether a file or a row is refused."""
    patterns = ("intake/**/*.py", "intake/**/*.toml", "domain/**/*.py", "domain/**/*.toml", "core/times.py")
    code = sorted(path for pattern in (*patterns, "core/decoding.py") for path in PACKAGE_DIR.glob(pattern))
    paths = [
        *code,
        UCAP_SOURCES,
        MARKET_SOURCES,
        DBT_DIR / "seeds" / "zones.csv",
        DBT_DIR / "seeds" / "rule_values.csv",
    ]
    return hashlib.sha256(b"\0".join(path.read_bytes().replace(b"\r\n", b"\n") for path in paths)).hexdigest()[:16]


def edition(home: Home, kind: str) -> str:
    profiles = [(name, table) for name, table in home.settings.profiles.items() if table.get("kind") == kind]
    return f"{EDITION}-{_digest(profiles)}" if profiles else str(EDITION)


def reader(home: Home, kind: str) -> str:
    """A hash of the code and the settings that decide what a file of this kind gives."""
    return _digest([reader_version(), edition(home, kind), home.settings.aliases.get(kind, {})])


def blank_entry(home: Home, name: str, sha256: str, size_bytes: int, tab: str = "") -> FileEntry:
    """Says which file this is and who reads it, and nothing yet about its rows."""
    folder, _, within = name.partition("/")
    kind = tab or (folder if within and folder in (*KINDS, WORKBOOK, DECISIONS) else "")
    read_by = reader(home, kind)
    source_id = _digest([kind, name, sha256, read_by])
    return FileEntry(name, kind, sha256, size_bytes, "loaded", source_id, read_by, edition=edition(home, kind))


def outdated(home: Home, ledger: Ledger) -> list[FileVersion]:
    """Any version of another edition, and those with a fault that other code or aliases might not find.

    Also one with an ignored column that an alias now names, and one that was refused for what it would
    remove, once that has been waived.
    """
    today = {kind: (edition(home, kind), reader(home, kind)) for kind in {v.entry.kind for v in ledger.versions}}
    waived = waivers(ledger)

    def is_outdated(version: FileVersion) -> bool:
        entry = version.entry
        has_fault = entry.problem is not None and (version.was_loaded or version.replaced_at is None)
        may_differ = entry.reader != today[entry.kind][1] and (has_fault or _ignored_an_alias(home, entry))
        is_other = entry.edition != today[entry.kind][0] or may_differ
        is_accepted = entry.waiver_id in waived and version.replaced_at is None
        return (is_other or is_accepted) and entry.kind != DECISIONS and not is_locked_out(entry)

    return [v for v in ledger.versions if not v.is_withdrawn and not v.is_removed and is_outdated(v)]


def _ignored_an_alias(home: Home, entry: FileEntry) -> bool:
    titles = [code(title) for title in home.settings.aliases.get(entry.kind, {})]
    return any(title in code(note) for note in entry.notes if note.endswith("was ignored.") for title in titles)


def waivers(ledger: Ledger) -> set[str]:
    return {decision.subject for _, decision in ledger.decisions if decision.action == "waive"}


def is_locked_out(entry: FileEntry) -> bool:
    """Such an entry stands for a file that nobody has seen, and has the hash of no bytes."""
    return (entry.problem or "").endswith(LOCKED)


def waiver_id(entry: FileEntry, earlier: FileEntry) -> str:
    """It accepts the loss of that version's rows for this one's, and nothing else."""
    return "f" + _digest([entry.name, entry.tab, entry.sha256, earlier.sha256])[:10]


def awaiting_application(ledger: Ledger) -> list[FileVersion]:
    return [v for v in ledger.refused() if v.entry.kind == DECISIONS and (v.entry.problem or "").endswith(NOT_APPLIED)]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]
