"""The home that a run works on, and the lock that keeps runs apart."""

import faulthandler
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from datetime import datetime
from typing import Any

import dagster as dg
from pydantic import Field, PrivateAttr

from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.defs.event_files import reading_along
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.locking import locked
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.recipe import recipe_for

PARENT_RUN = "ucap/parent_run"  # the tag of a run that the pipeline started for some partitions
_STOP_WAIT_S = 120


class Pipeline(dg.ConfigurableResource[Any]):
    home: str | None = Field(default=None, description="A folder or s3:// prefix. Blank means UCAP_HOME.")
    as_of: str | None = Field(default=None, description="A New York time, such as 2021-08-27 13:00. Blank means now.")
    force: bool = Field(default=False, description="Write every workbook again.")
    # While one connection to a warehouse is open, DuckDB makes the next without reading the file's catalog again.
    _held: ExitStack = PrivateAttr(default_factory=ExitStack)
    # One time for the whole run, from before the inbox is listed: a deadline may pass while the files are read.
    _started_at: datetime | None = PrivateAttr(default=None)

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator["Pipeline"]:
        limit_s = context.instance.run_monitoring_max_runtime_seconds if context.instance else 0
        is_limited = limit_s and context.run and context.run.remote_job_origin
        events = (
            reading_along(context.instance, context.run.run_id) if context.instance and context.run else nullcontext()
        )
        with locked(self.open_home()), events:
            self._started_at = times.now()
            if is_limited:  # Dagster can only ask a run to stop, and one that hangs would keep the lock for ever.
                faulthandler.dump_traceback_later(limit_s + _STOP_WAIT_S, exit=True, file=2)
            try:
                yield self
            finally:
                self._held.close()
                self._started_at = None
                if is_limited:
                    faulthandler.cancel_dump_traceback_later()

    def open_home(self) -> Home:
        return Home.existing(self.home)

    def as_of_time(self) -> datetime:
        return times.parse_time(self.as_of) if self.as_of else self._started_at or times.now()

    def fresh_build(self, run: dg.DagsterRun, to_write: bool = False) -> Build:
        """The newest build. One from an earlier run must still match the store and the settings."""
        home = self.open_home()
        build = require_build(home, "built")
        is_own = build.folder.name == run.tags.get(PARENT_RUN, run.run_id)
        if not is_own and build.recipe != recipe_for(home, Ledger(home), build.as_of):
            raise UcapError("Inputs, decisions or settings have changed since the last build. Run `ucap run`.")
        if to_write:
            self._held.close()
        else:
            self._held.enter_context(build.connect())
        return build
