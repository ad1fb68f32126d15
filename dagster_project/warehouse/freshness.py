"""Whether a build still answers for a later time, so that a run with nothing new need not make another."""

from datetime import datetime

from dagster_project.core.times import local_day
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.recipe import recipe_for
from dagster_project.warehouse.sql import column, identifier

# A cutoff is the as-of time itself until its deadline passes, and a file counts from the instant at which it arrives.
# Nothing rests on when a month was closed or a filing was saved.
_INSTANTS = """
    select schema_name, table_name, column_name, regexp_matches(column_name, 'cutoff$|^(arrived|replaced|known)_at$')
    from duckdb_columns() where data_type = 'TIMESTAMP WITH TIME ZONE' and database_name = current_database()
        and (schema_name = 'inputs' or table_oid in (select table_oid from duckdb_tables()))
        and column_name not in ('closed_at', 'written_at')"""


def is_fresh(home: Home, build: Build, as_of: datetime) -> bool:
    """The store, settings and code are the same, and so is the day, and no instant in the warehouse has passed."""
    if build.moved_to or build.recipe != recipe_for(home, Ledger(home), build.as_of) or as_of < build.as_of:
        return False
    return as_of == build.as_of or (local_day(as_of) == local_day(build.as_of) and not has_passed(build, as_of))


def has_passed(build: Build, as_of: datetime) -> bool:
    """Whether any instant in any table lies between the build's time and `as_of`."""
    with build.with_market.connect() as connection:
        instants = ["select 1 where live_from() between as_of() and $now"]
        for schema, table, name, may_be_as_of in connection.execute(_INSTANTS).fetchall():
            since = f"{identifier(name)} {'>' if may_be_as_of else '>='} as_of() and {identifier(name)} <= $now"
            instants.append(f"select 1 from {schema}.{identifier(table)} where {since}")
        return bool(column(connection, f"{' union all '.join(instants)} limit 1", {"now": as_of}))
