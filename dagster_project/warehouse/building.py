"""Making a build from the store."""

from datetime import datetime

from dagster_project.core.progress import log_progress
from dagster_project.core.project import code_sha256
from dagster_project.core.times import format_time
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.builds import Build, Recipe, builds_dir, point_to, prune


def recipe_for(home: Home, ledger: Ledger, as_of: datetime) -> Recipe:
    live_from = home.settings.live_from
    return Recipe(
        as_of=as_of.isoformat(),
        ledger_position=ledger.position,
        ledger_sha256=ledger.head_sha256,
        code_sha256=code_sha256(),
        live_from=live_from.isoformat() if live_from else None,
        first_month=home.settings.first_month,
    )


def make_build(
    home: Home, as_of: datetime, name: str | None = None, ledger: Ledger | None = None, afresh: bool = False
) -> Build:
    """The caller holds the home's lock."""
    from dagster_project.warehouse.dbt import run_dbt
    from dagster_project.warehouse.inputs import load_inputs

    log_progress(f"Computing as of {format_time(as_of)}")
    prune(home)
    ledger = ledger or Ledger(home)
    build = Build.start(builds_dir(home), recipe_for(home, ledger, as_of), name)
    load_inputs(home, ledger, build)
    run_dbt(build, afresh=afresh)
    point_to(home, "built", build)
    return build
