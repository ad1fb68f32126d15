"""The definitions that `ucap ui` loads: one home's, with its next dates, and with a market only if it has one."""

from dagster_project.defs.wiring import definitions
from dagster_project.operations.outlook import outlook_of
from dagster_project.store.home import Home

defs = definitions(outlook_of(Home()))
