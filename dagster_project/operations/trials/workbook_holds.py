"""What would hold the offers of a workbook's sites: the gate's findings on a trial home, each with its cells."""

import tempfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from dagster_project.intake.inbox.arrivals import pending, take_in
from dagster_project.intake.inbox.scan import list_inbox
from dagster_project.intake.refusal import Fault
from dagster_project.operations.trials.preview import gated_build
from dagster_project.operations.trials.trial_home import TrialHome
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.sql import Row, rows

# Every hold is shown, and the warnings that are named here. The column of the enrollment is the one to mark.
_COLUMNS = {
    "voltage_level": ("loss_factor_missing", "loss_factor_too_high"),
    "aggregation_id": ("strike_price_missing", "strike_price_too_high", "offer_too_small"),
    "zone": ("accreditation_factor_missing",),
    "acl_kw": ("acl_missing", "acl_jump", "peak_hours_incomplete", "peak_reading_missing", "zone_load_gaps"),
    "has_history": ("factor_missing", "factor_assumed", "history_assumed"),
    "resource_id": ("resource_rejected", "resource_pending", "row_late"),
}
_COLUMN_OF = {code: column for column, codes in _COLUMNS.items() for code in codes}
# A finding is about the sites that its subject names. One that names none is shown without a cell.
_FINDINGS = r"""
    with sites as (
        select month, aggregation_id,
            regexp_extract(source, ', ([^,]*), line (\d+) \(sha256', ['sheet', 'line']) as place,
            [resource_id, aggregation_id, locality, concat(transmission_owner, ' ', voltage_level),
                if(acl_basis = 'computed', 'zone ' || acl.zone, null)] as names
        from acl left join resource_ucap using (month, resource_id, aggregation_id)
        where starts_with(source, $1 || ', ')
    ),
    named as (select month, aggregation_id, place, unnest(names) as name from sites)
    select code, severity, subject, any_value(coalesce(headline, code)) as headline,
        min(found.month) as first_month, max(found.month) as last_month,
        first(detail order by found.month, detail) as detail, any_value(what_to_do) as what_to_do,
        list_sort(list_distinct(list((place.sheet, place.line::bigint)) filter (name is not null))) as places
    from findings as found
    left join finding_kinds using (code)
    left join named
        on found.month = named.month
        and name = if(code = 'peak_hours_incomplete', split_part(subject, ',', 1), subject)
        and coalesce(found.aggregation_id = named.aggregation_id, true)
    where waived_by is null and (severity = 'hold' or list_contains($2, code)) and (
        found.aggregation_id is null and (severity = 'hold' or name is not null or contains(detail, $1 || ', '))
        or found.month >= coalesce(first_month(), '')
            and (found.month, found.aggregation_id) in (select (month, aggregation_id) from sites)
    )
    group by code, severity, subject order by severity, code, subject"""


@dataclass(frozen=True)
class Found:
    """One finding, for all its months. `cells` has it for each site that it is about, or once with no place."""

    code: str
    is_hold: bool
    cells: list[Fault]


def try_workbook(home: Home, path: Path, name: str, as_of: datetime) -> list[Found]:
    """`name` is the workbook's in the inbox. The home's other files count, also those that no run has taken in."""
    with home.scratch() if home.is_there() else tempfile.TemporaryDirectory() as folder:
        trial = TrialHome(home, Path(folder))
        for other in {*pending(home)} & list_inbox(home).keys() - {name}:
            trial.receive(other, home.open(f"inbox/{other}"))
        trial.receive(name, path.open("rb"))
        take_in(trial, as_of)
        with gated_build(home, trial, Ledger(trial), as_of).connect() as connection:
            return [*map(_found, rows(connection, _FINDINGS, [name, [*_COLUMN_OF]]))]


def _found(row: Row) -> Found:
    months = " to ".join(dict.fromkeys(filter(None, [row["first_month"], row["last_month"]])))
    headline = f"{row['headline']}: {row['subject']}, {months or 'every month'}"
    detail = None if row["detail"] == f"For {row['subject']}" else row["detail"]
    words = ". ".join(part.rstrip(".") for part in (headline, detail, row["what_to_do"]) if part)
    cells = [Fault(words, sheet, line, _COLUMN_OF.get(row["code"])) for sheet, line in row["places"] or ()]
    return Found(row["code"], row["severity"] == "hold", cells or [Fault(words)])
