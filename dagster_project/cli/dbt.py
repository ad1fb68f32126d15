"""dbt."""

from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from dagster_project.cli.app import HomeOption, app
from dagster_project.core.errors import UsageError
from dagster_project.core.project import cache_dir
from dagster_project.store.home import Home


@app.command()
def dbt(
    arguments: Annotated[list[str], typer.Argument(metavar="-- ARGUMENTS", help="Such as `build --select +acl`.")],
    empty: Annotated[bool, typer.Option("--empty", help="Use no home: empty inputs, and no model built yet.")] = False,
    home: HomeOption = None,
) -> None:
    """Run dbt on a scratch copy of the last build. Nothing is stored or published, and the exit status is dbt's."""
    from dagster_project.store.ledger import Ledger
    from dagster_project.warehouse.builds import Build
    from dagster_project.warehouse.dbt_scratch import run_on_copy
    from dagster_project.warehouse.inputs import load_inputs
    from dagster_project.warehouse.pointers import find_build, require_build
    from dagster_project.warehouse.recipe import recipe_for

    if not empty:
        opened = Home.existing(home)
        # The point is to try a changed rule on it.
        build = find_build(opened, "built", of_any_code=True) or require_build(opened, of_any_code=True)
        with opened.scratch() as scratch:
            raise typer.Exit(run_on_copy(build, arguments, scratch, opened.work_dir / "dbt"))
    if home:
        raise UsageError("Give --home or --empty, not both.")
    with TemporaryDirectory() as folder:
        ledger = Ledger(opened := Home(folder))
        build = Build.start(Path(folder), recipe_for(opened, ledger, datetime.now(UTC)))
        load_inputs(opened, ledger, build)
        raise typer.Exit(run_on_copy(build, arguments, Path(folder, "copy"), cache_dir() / "dbt-empty"))
