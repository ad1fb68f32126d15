"""The Dagster definitions, under the name by which workspaces and programs load them."""

from dagster_project.defs.wiring import defs

__all__ = ["defs"]
