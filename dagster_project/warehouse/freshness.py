"""Whether a build still answers for a later time, so that a run with nothing new need not make another."""

from dataclasses import replace
from datetime import datetime

from dagster_project.domain.kinds import KINDS
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.builds import Build, recipe_for
from dagster_project.warehouse.sql import column

# Every instant with which a model compares as_of(). The next midnight covers all that go by the day.
_MOMENTS = [
    "select (as_of()::date + 1)::timestamptz",
    "select live_from()",
    "select unnest([opens_at, closes_at]) from calendar",
    "select starts_at from event_areas",
    "select hour from paid_hours",
    "select unnest([arrived_at, replaced_at]) from inputs.files",
    "select unnest([arrived_at, submitted_at]) from inputs.decisions",
    "select unnest([sent_at, replied_at]) from inputs.notices",
    "select submitted_at from inputs.refused_rows",
    # An incident with no end is charged up to the very instant.
    """select as_of() from inputs.market_incidents
        where ends_at is null and source_id in (select source_id from inputs.files where replaced_at is null)""",
    *(f"select hour from inputs.{kind}" for kind in ("meter", "zone_load", "peak_hours", "responses")),
]


def is_fresh(home: Home, build: Build, as_of: datetime) -> bool:
    if build.moved_to:
        return False
    recipe = replace(recipe_for(home, Ledger(home), as_of), as_of=build.recipe.as_of)
    return build.recipe == recipe and is_same_moment(build, as_of)


def is_same_moment(build: Build, as_of: datetime) -> bool:
    """Whether nothing in the build's inputs begins, ends or falls due between its own time and `as_of`."""
    return as_of == build.as_of or build.as_of < as_of < _next_change(build)


def _next_change(build: Build) -> datetime:
    # A file counts from the instant at which it arrives, so one that arrived at the as-of time changes nothing later.
    moments = [
        f"from ({query}) as moments (moment) where moment {'>' if 'arrived_at' in query else '>='} as_of()"
        for query in [*_MOMENTS, *(f"select submitted_at from inputs.{kind}" for kind in KINDS)]
    ]
    with build.connect() as connection:
        [seconds] = column(connection, f"select epoch(min(moment)) from ({' union all '.join(moments)})")
    return datetime.fromtimestamp(seconds, build.as_of.tzinfo)
