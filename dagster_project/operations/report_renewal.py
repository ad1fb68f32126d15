"""Writing the report for the service, in a process that need not load Dagster."""

from dagster_project.audit.report.site import default_folder, write_report
from dagster_project.operations.alerts import note_failed_run
from dagster_project.store.home import Home
from dagster_project.store.locking import locked
from dagster_project.warehouse.pointers import find_build, require_build


def renew(url: str) -> None:
    """A failure leaves the last report in place, and is an alert."""
    home = Home.existing(url)
    with locked(home, "report"):
        build = require_build(home)
        try:
            write_report(home, build, default_folder(home))
        except Exception as error:
            if build == find_build(home):  # else a later run has removed it, and that run's report comes next
                problem = f"The report could not be written, so it is out of date. That holds nothing.\n{error}"
                note_failed_run(home, f"report-{build.folder.name}", problem)
