"""The events, tests and TDRP calls of each period."""

from calendar import THURSDAY, TUESDAY
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from dagster_project.cli.demo.portfolio import AGGREGATIONS, TDRP_POCKET, Resource, Scenario, resource_in
from dagster_project.cli.demo.timeline import HOUR, Row, Timeline
from dagster_project.core.times import at_hour, local_day
from dagster_project.domain.business_days import on_or_after
from dagster_project.domain.periods import Period

_ZONES = tuple(sorted({aggregation.zone for aggregation in AGGREGATIONS}))


@dataclass(frozen=True)
class Call:
    kind: str
    zones: tuple[str, ...]
    start: datetime
    length_hours: int

    @property
    def day(self) -> date:
        return local_day(self.start)

    @property
    def event_id(self) -> str:
        return f"{self.day}-{self.kind}"

    @property
    def end(self) -> datetime:
        return self.start + self.length_hours * HOUR

    def hours(self, timeline: Timeline) -> slice:
        return slice(timeline.position(self.start), timeline.position(self.end))

    def is_answered_by(self, resource: Resource) -> bool:
        if self.kind == "tdrp":
            return resource.sub_load_pocket == TDRP_POCKET
        if self.kind == "test_2":
            return resource.scenario is Scenario.INCREMENTAL
        return self.kind == "event" or resource.program == "SCR"

    def row(self) -> Row:
        return {
            "event_id": self.event_id,
            "kind": self.kind,
            "programs": "SCR" if self.kind.startswith("test") else "SCR EDRP",
            "zones": " ".join(self.zones),
            "start": self.start,
            "end": self.end,
            "sub_load_pockets": TDRP_POCKET if self.kind == "tdrp" else None,
            "advisory_at": at_hour(self.day - timedelta(days=1), 11),
            "activation_at": self.start - 2 * HOUR,
        }


def event_day(period: Period) -> date:
    """The height of the period's heat wave or cold snap."""
    return on_or_after(period.months[2].replace(day=19), TUESDAY)


def make_calls(timeline: Timeline, resources: list[Resource]) -> list[Call]:
    """Those that have ended, in order."""
    retested_zone = resource_in(Scenario.INCREMENTAL, resources).aggregation.zone
    calls = []
    for period in timeline.periods:
        hour = 13 if period.is_summer else 15
        first_test_day = on_or_after(period.months[3].replace(day=16), THURSDAY)
        second_test_day = on_or_after(period.months[5].replace(day=10), THURSDAY)
        calls += [
            Call("tdrp", ("J",), at_hour(event_day(period) - timedelta(days=5), hour + 1), 3),
            Call("event", _ZONES, at_hour(event_day(period), hour), 5),
            Call("test_1", _ZONES, at_hour(first_test_day, hour + 1), 1),
            Call("test_2", (retested_zone,), at_hour(second_test_day, hour + 1), 1),
        ]
    return [call for call in calls if call.end <= timeline.now]
