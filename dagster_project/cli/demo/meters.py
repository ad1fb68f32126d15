"""The readings that reach the inbox: as meter data, as a late response, or as another program's reductions."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import pyarrow as pa

from dagster_project.cli.demo.calls import Call
from dagster_project.cli.demo.grid import Grid
from dagster_project.cli.demo.portfolio import Scenario
from dagster_project.cli.demo.sites import Site
from dagster_project.cli.demo.timeline import Flags, Row, Timeline, shipped_rules
from dagster_project.domain.milestones import Calendar

_BASELINE_DAYS = timedelta(days=30)
# Enough to hold a zone's peak hours after those in and next to calls have been left out.
_BUSY_HOURS = 80


class Meters:
    def __init__(self, timeline: Timeline, grid: Grid, calls: list[Call]) -> None:
        self._timeline, self._grid = timeline, grid
        # The first event: its response deadline has always passed, and it counts in the current period's factors.
        self.late_call = next(call for call in calls if call.kind == "event")
        busy = np.concatenate([grid.busiest_hours(period, _BUSY_HOURS) for period in timeline.periods])
        self._is_needed: Flags = np.isin(timeline.day, timeline.day[busy])
        self.is_quiet_day: Flags = np.ones(timeline.size, dtype=bool)
        for call in calls:
            self.is_quiet_day &= ~timeline.during(call.day, call.day)
            if call.kind != "test_2":  # which calls only a resource that has every hour anyway
                self._is_needed |= timeline.during(call.day - _BASELINE_DAYS, call.day)

    def table(self, sites: list[Site], lost_hour: int) -> pa.Table:
        """Most sites have only the days that a rule reads, which keeps the demo quick."""
        stamps, tables = pa.array(self._timeline.stamps), []
        for site in sites:
            resource = site.resource
            hours = np.flatnonzero(self._is_read(resource.scenario, lost_hour))
            channels = {"net": site.load_kw - site.generator_kw}
            if resource.has_two_meters:
                channels = {"load": site.load_kw, "generator": site.generator_kw}
            for channel, kw in channels.items():
                columns = {
                    "resource_id": pa.repeat(resource.resource_id, len(hours)),
                    "channel": pa.repeat(channel, len(hours)),
                    "interval_start": stamps.take(hours),
                    "kw": kw[hours].round(1),
                }
                tables.append(pa.table(columns))
        return pa.concat_tables(tables)

    def late_response_rows(self, site: Site) -> Iterator[Row]:
        call = self.late_call
        deadline = Calendar(shipped_rules).for_event(call.event_id, call.start).closes_at
        hours = call.hours(self._timeline)
        for stamp, kw in zip(self._timeline.stamps[hours], site.load_kw[hours], strict=True):
            yield {
                "event_id": call.event_id,
                "resource_id": site.resource.resource_id,
                "hour": stamp,
                "metered_kw": round(kw, 1),
                "submitted_at": deadline + timedelta(days=3),
            }

    def curtail_for_utility(self, sites: list[Site]) -> list[Row]:
        """Lowers the sites' load in a few busy hours, and gives the TO adjustments that add it back."""
        rows: list[Row] = []
        for period in self._timeline.history:
            for hour in sorted(self._grid.busiest_hours(period, 4, self.is_quiet_day)):
                for site in sites:
                    site.load_kw[hour] -= site.resource.load_kw
                    rows.append(
                        {
                            "resource_id": site.resource.resource_id,
                            "hour": self._timeline.stamps[hour],
                            "program": "TO",
                            "kw": site.resource.load_kw,
                        }
                    )
        return rows

    def _is_read(self, scenario: Scenario | None, lost_hour: int) -> Flags:
        if scenario is None:
            return self._is_needed
        is_read = np.ones(self._timeline.size, dtype=bool)
        if scenario is Scenario.LATE_RESPONSE:
            is_read[self.late_call.hours(self._timeline)] = False
        elif scenario is Scenario.WAIVED:
            is_read[lost_hour] = False
        return is_read
