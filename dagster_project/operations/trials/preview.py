"""What files would change: the real intake, models and gate, run with and without them on a trial home."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pyarrow as pa

from dagster_project.audit.diff import differences
from dagster_project.core.progress import log_progress
from dagster_project.gate.gating import run_gate
from dagster_project.intake.inbox.arrivals import pending, take_in
from dagster_project.intake.inbox.scan import list_inbox
from dagster_project.operations.trials.trial_home import TrialHome
from dagster_project.publishing.month_tables import MonthTables
from dagster_project.store.home import Home
from dagster_project.store.ledger import FileEntry, Ledger
from dagster_project.store.publications import Publications
from dagster_project.warehouse.building import make_build
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.freshness import is_fresh
from dagster_project.warehouse.pointers import find_build
from dagster_project.warehouse.sql import Row, column, connect, rows

_COMPARED = {
    "resource_ucap": "aggregation_id, resource_id, declared_kw, loss_factor, accreditation_factor, factor, ucap_kw",
    "aggregation_ucap": "aggregation_id, ucap_kw, offer_mw",
}
_PRICES = """
    select month, locality, usual_usd_per_kw_month as price,
        if(is_actual, 'spot', coalesce('spot of ' || priced_as_month, 'your forecast')) as basis
    from month_prices where usual_usd_per_kw_month is not null"""


@dataclass(frozen=True)
class Preview:
    """`changes` has a row for each month, aggregation and cause. `before` and `after` are findings that are not waived.

    `certified` are the published months that only `ucap restate` can change.
    """

    entries: list[FileEntry]
    changes: list[Row]
    before: list[Row]
    after: list[Row]
    certified: list[str]


@dataclass(frozen=True)
class _Result:
    tables: dict[str, pa.Table]
    findings: list[Row]

    @classmethod
    def of(cls, build: Build) -> "_Result":
        with build.connect() as connection:
            tables = {name: connection.table(name).to_arrow_table() for name in (*_COMPARED, "acl")}
            return cls(tables, rows(connection, "from findings where waived_by is null order by month, code, subject"))

    def in_month(self, month: str) -> MonthTables:
        connection = connect()
        for name, table in self.tables.items():
            connection.register("whole", table)
            connection.execute(f"create table {name} as from whole where month = ?", [month])
        return MonthTables(month, month, connection)


def preview(home: Home, files: Mapping[str, Path], as_of: datetime) -> Preview | None:
    """`files` are by their names in the inbox. With none it tries what waits there. None if nothing would be new."""
    inbox, waiting = list_inbox(home), [name for name in pending(home) if name not in files]
    with home.scratch() as folder:
        trial = TrialHome(home, folder)
        start = Ledger(trial)
        for name in waiting:
            if name in inbox:
                trial.receive(name, home.open(f"inbox/{name}"))
        if files:
            if others := {entry.name for entry in take_in(trial, as_of) if entry.status != "removed"}:
                log_progress(f"Other files that wait in the inbox count on both sides: {len(others):,}")
            start = Ledger(trial)
        for name, path in files.items():
            trial.receive(name, path.open("rb"))
        if not (entries := [entry for entry in take_in(trial, as_of, log_progress) if entry.status != "removed"]):
            return None
        before = _before(home, trial, start, as_of)
        log_progress("With the files:")
        build = gated_build(home, trial, Ledger(trial), as_of)
        after = _Result.of(build)
        before = before or _Result({name: table.slice(0, 0) for name, table in after.tables.items()}, [])
        with build.connect() as connection:
            prices = [] if build.lacks("month_prices") else rows(connection, _PRICES)
            closed = column(connection, "select month from auction_months where as_of() > certification_closes_at")
    certified = sorted({version.month for version in Publications(home).versions} & {*closed})
    return Preview(entries, _changes(before, after, prices), before.findings, after.findings, certified)


def _before(home: Home, trial: Home, ledger: Ledger, as_of: datetime) -> _Result | None:
    """At the same time as the other side, so that what time alone changes is not put down to the files."""
    if not ledger.versions:
        return None
    build = find_build(home)
    if build and build.recipe.ledger_sha256 == ledger.head_sha256 and is_fresh(home, build, as_of):
        return _Result.of(build)
    log_progress("Without the files:")
    return _Result.of(gated_build(home, trial, ledger, as_of))


def gated_build(home: Home, trial: Home, ledger: Ledger, as_of: datetime) -> Build:
    build = make_build(trial, as_of, ledger=ledger)
    run_gate(build, Publications(home).versions)
    return build


def _changes(before: _Result, after: _Result, prices: list[Row]) -> list[Row]:
    priced = {(row["month"], row["locality"]): row for row in prices}
    offers = (row for side in (before, after) for row in side.tables["aggregation_ucap"].to_pylist())
    localities = {(row["month"], row["aggregation_id"]): row["locality"] for row in offers}
    changed, changes = _changed(before, after), []
    for month in sorted({month for month, _ in changed}):
        with differences(before.in_month(month), after.in_month(month)) as connection:
            causes = [row for row in rows(connection, "from changes") if (month, row["aggregation_id"]) in changed]
        for row in causes:
            price = priced.get((month, localities[month, row["aggregation_id"]]), {})
            is_known = price and row["change_mw"] is not None
            changes.append(
                {
                    "month": month,
                    **row,
                    "change_usd": round(row["change_mw"] * 1000 * float(price["price"]), 2) if is_known else None,
                    "price_usd_per_kw_month": price.get("price"),
                    "price_basis": price.get("basis"),
                }
            )
    return changes


def _changed(before: _Result, after: _Result) -> set[tuple[str, str]]:
    """Months and aggregations. An offer that is unknown on both sides, from the same figures, has not changed."""
    changed: set[tuple[str, str]] = set()
    for name, figures in _COMPARED.items():
        columns = ["month", *figures.split(", ")]
        one, other = ({(*row.values(),) for row in s.tables[name].select(columns).to_pylist()} for s in (before, after))
        changed |= {row[:2] for row in one ^ other}
    return changed
