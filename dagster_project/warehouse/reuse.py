"""Starting a build as a copy of the last one, so that only what a change can reach is computed again.

The copy is first made what a build of the old inputs at the new time would be, if that can be done. From there a model
is built again when something that it reads has changed, and its readers only if its rows come out differently.
"""

import json
import shutil
from contextlib import suppress
from datetime import timedelta
from importlib.metadata import version

from dagster_project.core.times import local_day
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.dbt import dbt_results
from dagster_project.warehouse.freshness import is_same_moment
from dagster_project.warehouse.inputs import input_digests, live_from, load_inputs
from dagster_project.warehouse.replay import CLOCK
from dagster_project.warehouse.sql import Connection, connect, identifier, literal, text_list

_DIGESTS = "inputs.json"
# The only columns that may hold as_of(). They do for as long as their deadline has not passed.
_CUTOFFS = """
    select table_name, column_name from duckdb_columns() semi join duckdb_tables() using (table_oid)
    where schema_name = 'main' and column_name like '%cutoff'"""
# All that decides which readings of a day are seen: their files, and how the as-of time stands to those.
_SIGHTINGS = """
    select day, files::varchar, epoch_us(submitted_at),
        submitted_at <= as_of(), arrived_at <= as_of(), replaced_at <= as_of(), live_from() <= as_of()
    from (select distinct day, source_id, submitted_at from inputs.meter_days) as days
    join inputs.files as files on days.source_id = files.source_id"""


def load_changes(home: Home, ledger: Ledger, build: Build, earlier: Build | None) -> set[str] | None:
    """Loads the inputs, and names those that differ from `earlier`'s. None if the build starts from nothing."""
    basis = [build.recipe.code_sha256, version("duckdb"), live_from(build, ledger), build.recipe.first_month]
    before = _digests_to_go_on_from(earlier, basis) if earlier else None
    if earlier and before:
        shutil.copyfile(earlier.warehouse, build.warehouse)
        with suppress(FileNotFoundError):
            shutil.copyfile(earlier.passed_checks, build.passed_checks)
    with connect(build.warehouse) as warehouse:  # held open, because opening it takes longer than most steps
        sightings = set(warehouse.execute(_SIGHTINGS).fetchall() if before else ())
        load_inputs(home, ledger, build)
        after = input_digests(ledger, warehouse)
        (build.folder / _DIGESTS).write_text(json.dumps({"basis": basis, "digests": after}))
        if not earlier or not before:
            return None
        days = {day for day, *_ in sightings.symmetric_difference(warehouse.execute(_SIGHTINGS).fetchall())}
        first, last = sorted(local_day(each.as_of) for each in (earlier, build))
        days |= {first + timedelta(days=number) for number in range((last - first).days + 1)}
        warehouse.execute(f"create table inputs.changed_days as select unnest({text_list(days)})::date as day")
        changed = {name for name, digest in after.items() if before.get(name) != digest}
        # In a backdated build, a finding may quote an open cutoff.
        is_backdated = any(file.replaced_at and file.replaced_at > build.as_of for file in ledger.versions)
        if is_backdated or not is_same_moment(earlier, build.as_of):
            return changed | {CLOCK}
        if build.as_of != earlier.as_of:
            _move_cutoffs(warehouse, earlier)
        return changed


def _digests_to_go_on_from(earlier: Build, basis: list[str | None]) -> dict[str, str] | None:
    """Only a faultless build will do, of the same code and settings."""
    path = earlier.folder / _DIGESTS
    if not path.exists() or (noted := json.loads(path.read_text()))["basis"] != basis or earlier.failure:
        return None
    is_faultless = all(result["status"] in ("success", "pass") for result in dbt_results(earlier).values())
    return dict(noted["digests"]) if is_faultless else None


def _move_cutoffs(warehouse: Connection, earlier: Build) -> None:
    then = f"{literal(earlier.recipe.as_of)}::timestamptz"
    for table, cutoff in (map(identifier, names) for names in warehouse.execute(_CUTOFFS).fetchall()):
        warehouse.execute(f"update {table} set {cutoff} = as_of() where {cutoff} = {then}")
