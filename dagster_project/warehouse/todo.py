"""Reading the to-do list."""

from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.sql import Connection, Row, rows

# The codes of the items that are no finding, and whose dollars are for all their months.
ACL_EXPOSURE, CHARGE_FINAL = "acl_exposure", "charge_final"
# The codes of a duty, and of the reminders of auctions.
DUTY, AUCTIONS = "duty", ("strip_auction", "monthly_auction")


def todo_items(build: Build, connection: Connection) -> list[Row] | None:
    """The rows of `todo`, the most urgent first. None if the list is unknown, which is not to be shown as empty."""
    if build.lacks("todo"):
        return None
    return rows(connection, "from todo order by position")
