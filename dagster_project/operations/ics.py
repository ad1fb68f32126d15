"""Milestones as an iCalendar file, for Outlook and its like."""

import hashlib
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from icalendar import Alarm, Calendar, Event

from dagster_project.core.times import format_time
from dagster_project.warehouse.sql import Row


def calendar_file(milestones: Iterable[Row], home_id: str, made_at: datetime, remind_days: Iterable[int]) -> bytes:
    """An entry keeps its UID when its date moves, so that importing the file again updates it."""
    calendar = Calendar()
    calendar.add("prodid", "-//ucap-pipeline//EN")
    calendar.add("version", "2.0")
    for milestone in milestones:
        name = f"{milestone['milestone'].replace('_', ' ').capitalize()} closes: {milestone['subject']}"
        identity = "\0".join([home_id, milestone["milestone"], milestone["subject"]])
        opens = f"Opens {format_time(milestone['opens_at'])} New York time. " if milestone["opens_at"] else ""
        event = Event()
        event.add("uid", f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}@ucap-pipeline")
        event.add("dtstamp", made_at)
        event.add("sequence", int(made_at.timestamp()) // 60)
        event.add("summary", name + (" (estimate)" if milestone["is_estimate"] else ""))
        event.add("description", f"{opens}Basis: {milestone['basis']}.")
        event.add("dtstart", milestone["closes_at"].astimezone(UTC))
        event.add("dtend", milestone["closes_at"].astimezone(UTC) + timedelta(minutes=1))
        event.add("transp", "TRANSPARENT")
        for days in remind_days:
            alarm = Alarm()
            alarm.add("action", "DISPLAY")
            alarm.add("description", name)
            alarm.add("trigger", -timedelta(days=days))
            event.add_component(alarm)
        calendar.add_component(event)
    return bytes(calendar.to_ical())
