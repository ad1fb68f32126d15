"""What a workbook's enrollments look for and do not find, in its other tabs or in the home's other files.

It is a quick look for rows that are absent. Whether an offer is held is for the models and the gate to say.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from dagster_project.core.project import seed_rows
from dagster_project.domain.kinds import KINDS
from dagster_project.domain.kinds.schema import Row
from dagster_project.domain.kinds.starter import STARTER
from dagster_project.domain.kinds.workbook import is_in_workbook_folder
from dagster_project.domain.periods import Period
from dagster_project.intake.inbox.scan import list_inbox
from dagster_project.intake.inbox.workbook import read_tab, tabs_of
from dagster_project.intake.reader import Reading, read_file
from dagster_project.intake.refusal import Fault, Refusal
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.objects import copy_and_hash, object_name

Outcome = Reading | Refusal
_LOOKED_UP = ("strike_prices", "loss_factors", "posted_factors", "parameters")
_ACL_INPUTS = ("meter", "peak_hours", "zone_load")


@dataclass(frozen=True)
class Gaps:
    """`unmatched` are cells of enrollments whose offer would be held. `doubtful` ones may only get another factor."""

    empty: list[str]
    unmatched: list[Fault]
    doubtful: list[Fault]


def gaps_of(home: Home, name: str, tabs: Mapping[str, Outcome]) -> Gaps:
    others = _other_files(home, name)
    found = {kind: _rows(tabs.get(kind)) for kind in _LOOKED_UP}
    given = {kind for kind, tab in tabs.items() if isinstance(tab, Refusal) or tab.rows_loaded or tab.faults}
    for other, stored_as in others.items():
        with suppress(Refusal, FileNotFoundError):
            for kind, outcome in _read_other(home, other, stored_as):
                given.add(kind)
                found.get(kind, []).extend(_rows(outcome))
    if isinstance(enrolled := tabs.get("enrollments"), Reading) and enrolled.extra:
        given |= {*_ACL_INPUTS}
    sites = [row for row in _rows(enrolled) if row.get("program") != "EDRP" and row.get("status") != "separated"]
    has_loads = "meter" in given and bool(given & {"peak_hours", "zone_load"})
    unmatched = [fault for site in sites for fault in _unmatched(site, found, has_loads)]
    needed = ["enrollments", *_LOOKED_UP]
    if any(fault.column == "acl_kw" for fault in unmatched):
        needed += ["meter"] if "zone_load" in given else ["peak_hours", "meter"]
    empty = [f"{kind} has no rows. They come from {STARTER[kind].where}." for kind in needed if kind not in given]
    doubtful = [] if "events" in given else [fault for site in sites for fault in _doubtful(site, found)]
    return Gaps(empty, unmatched, doubtful)


def _other_files(home: Home, name: str) -> dict[str, str]:
    """Where each is in the home. One that has left the inbox is still in use."""
    in_use = (v.entry for v in Ledger(home).versions if v.entry.status == "loaded" and v.replaced_at is None)
    files = {entry.name: object_name("files", entry.sha256) for entry in in_use}
    files |= {other: f"inbox/{other}" for other in list_inbox(home)}
    return {other: path for other, path in files.items() if other != name}


def _read_other(home: Home, name: str, stored_as: str) -> Iterator[tuple[str, Outcome | None]]:
    """Of a kind that is not looked up, it is enough to know that there is a file."""
    kind, settings = name.partition("/")[0], home.settings
    if kind not in _LOOKED_UP and not is_in_workbook_folder(name):
        yield kind, None
        return
    with home.scratch() as copy:
        with home.open(stored_as) as source:
            copy_and_hash(source, copy)
        if kind in _LOOKED_UP:
            yield kind, read_file(copy, KINDS[kind], name, settings.aliases.get(kind, {}), settings.profiles)
            return
        tabs = read_tabs(home, copy, name).items()
        yield from ((kind, tab) for kind, tab in tabs if isinstance(tab, Reading) and tab.rows_loaded)


def read_tabs(home: Home, path: Path, name: str) -> dict[str, Outcome]:
    """The workbook itself comes first, and then each kind that it has a tab for."""
    kinds = [name.partition("/")[0]]
    with suppress(Refusal):
        kinds += tabs_of(path).kinds
    outcomes: dict[str, Outcome] = {}
    for kind in kinds:
        try:
            outcomes[kind] = read_tab(path, kind, name, home.settings)
        except Refusal as refusal:
            outcomes[kind] = refusal
    return outcomes


def _rows(outcome: Outcome | None) -> list[Row]:
    """Refused rows too, as far as they can be read, so that one fault neither hides another nor is told twice."""
    if outcome is None:
        return []
    if isinstance(outcome, Refusal) and not outcome.faults:
        return [{}]
    rows: list[Row] = outcome.table.to_pylist() if isinstance(outcome, Reading) else []
    for row in rows:
        month = row.get("effective_month") or row.get("month")
        row["first_day"] = row.get("effective_from") or (month and date.fromisoformat(f"{month}-01"))
    for (sheet, line), fault in {(fault.sheet, fault.line): fault for fault in outcome.faults}.items():
        zones: Any = fault.labels.get("zones") or [None]
        rows.append({**fault.labels, "zone": zones[0], "sheet": sheet, "line": line})
    return sorted(rows, key=lambda row: row["line"] or 0)


def _any_fits(rows: list[Row], day: date | None, **wanted: object) -> bool:
    """What is blank or cannot be read in a row fits anything."""
    return any(
        all(row.get(name) in (None, value) for name, value in wanted.items())
        and (day is None or (row.get("first_day") or day) <= day <= _last_day(row))
        for row in rows
    )


def _last_day(row: Row) -> date:
    if row.get("effective_to") is None and row.get("name") == "accreditation_factor":
        return date(row["first_day"].year + (row["first_day"].month > 4), 4, 30)
    return row.get("effective_to") or date.max


def _unmatched(site: Row, found: Mapping[str, list[Row]], has_loads: bool) -> Iterator[Fault]:
    day, owner, level = site.get("first_day"), site.get("transmission_owner"), site.get("voltage_level")
    when = f" in force on {day}" if day else ""
    if owner and level and not _any_fits(found["loss_factors"], day, transmission_owner=owner, voltage_level=level):
        yield _fault(site, "voltage_level", f"loss_factors has no row for {owner}, {level}{when}")
    if (group := site.get("aggregation_id")) and not _any_fits(found["strike_prices"], day, aggregation_id=group):
        yield _fault(site, "aggregation_id", f"strike_prices has no row for aggregation {group}{when}")
    locality = next((row["locality"] for row in seed_rows("zones") if row["zone"] == site.get("zone")), None)
    factors = [*found["parameters"], *_shipped_accreditation()]
    if locality and day and not _any_fits(factors, day, name="accreditation_factor", locality=locality):
        yield _fault(site, "zone", f"parameters has no accreditation_factor for {locality}{when}")
    has_acl = site.get("acl_kw", 0) is not None or site["provisional_acl_kw"] or site["nyiso_status"]
    if not has_acl and not has_loads:
        yield _fault(site, "acl_kw", "there is no ACL. Give the one that DRIS shows, or fill in peak_hours and meter")


def _shipped_accreditation() -> Iterator[Row]:
    for rule in (rule for rule in seed_rows("rule_values") if rule["name"] == "accreditation_factor"):
        first, last = (date.fromisoformat(rule[end] or "9999-12-31") for end in ("effective_from", "effective_to"))
        yield {"locality": rule["locality"], "first_day": first, "effective_to": last}


def _doubtful(site: Row, found: Mapping[str, list[Row]]) -> Iterator[Fault]:
    """With no events on record, a performance factor can only be a posted one."""
    if "has_history" not in site:
        return
    period = Period.containing(site["first_day"]).name

    def is_posted(level: str, whose: str | None) -> bool:
        return _any_fits(found["posted_factors"], None, capability_period=period, level=level, id=whose)

    if site["has_history"] is None:
        yield _fault(site, "has_history", "a blank counts as a new site, which does not take its aggregation's factor")
    if site["has_history"] and not is_posted("aggregation", site["aggregation_id"]):
        problem = f"posted_factors has no {period} factor for aggregation {site['aggregation_id']}"
        yield _fault(site, "has_history", problem)
    if not site["has_history"] and not is_posted("rip", site["rip"]) and not is_posted("program", None):
        yield _fault(site, "rip", f"posted_factors has no {period} factor for {site['rip']} or for the program")


def _fault(site: Row, column: str, problem: str) -> Fault:
    return Fault(problem, site["sheet"], site["line"], column)
