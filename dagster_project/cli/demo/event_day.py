"""An advisory for tomorrow, with made-up contacts and an outage, so that the demo has a call sheet."""

from collections.abc import Iterator
from datetime import timedelta

from dagster_project.cli.demo.portfolio import Resource
from dagster_project.cli.demo.timeline import Row, Timeline
from dagster_project.core.times import at_hour, local_day

_ZONES = ("J", "K")
_DESKS = ("Facilities desk", "Plant control room", "Chief engineer")


def event_day_rows(resources: list[Resource], timeline: Timeline) -> dict[str, list[Row]]:
    """By input kind."""
    today = local_day(timeline.now)
    tomorrow = today + timedelta(days=1)
    advisory: Row = {
        "event_id": f"{tomorrow}-event",
        "notice": "advisory",
        "sent_at": timeline.now.replace(second=0) - timedelta(minutes=10),
        "programs": "SCR EDRP",
        "zones": " ".join(_ZONES),
        "start": at_hour(tomorrow, 15),
        "end": at_hour(tomorrow, 20),
    }
    called = [each for each in resources if each.aggregation.zone in _ZONES and each.program == "SCR"]
    largest = max(called, key=lambda resource: resource.declared_kw)
    outage: Row = {
        "resource_id": largest.resource_id,
        "starts_at": at_hour(today, 6),
        "ends_at": at_hour(today + timedelta(days=4), 6),
        "available_kw": largest.declared_kw // 4,
    }
    return {"notices": [advisory], "outages": [outage], "contacts": [*_contacts(resources)]}


def _contacts(resources: list[Resource]) -> Iterator[Row]:
    """A few sites have no contact, and a few only a phone."""
    for index, resource in enumerate(resources):
        if index % 37 != 20:
            yield {
                "resource_id": resource.resource_id,
                "name": _DESKS[index % len(_DESKS)],
                "phone": f"{212 if index < 100 else 518}-555-01{index % 100:02}",
                "address": None if index % 23 == 11 else f"{resource.resource_id.lower()}@example.com",
            }
