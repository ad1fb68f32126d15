"""Making a build from the store."""

from datetime import datetime

from dagster_project.core.progress import log_progress
from dagster_project.core.times import format_time
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.builds import Build, builds_dir, point_to, prune, recipe_for


def make_build(
    home: Home,
    as_of: datetime,
    name: str | None = None,
    ledger: Ledger | None = None,
    afresh: bool = False,
    earlier: Build | None = None,
) -> Build:
    """The caller holds the home's lock, and vouches that `earlier` is intact. With `afresh`, dbt builds it all."""
    from dagster_project.warehouse.dbt import run_dbt
    from dagster_project.warehouse.reuse import load_changes

    log_progress(f"Computing as of {format_time(as_of)}")
    prune(home)
    ledger = ledger or Ledger(home)
    build = Build.start(builds_dir(home), recipe_for(home, ledger, as_of), name)
    run_dbt(build, afresh=afresh, changed=load_changes(home, ledger, build, None if afresh else earlier))
    point_to(home, "built", build)
    return build
