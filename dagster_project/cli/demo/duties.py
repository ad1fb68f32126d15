"""What became of the demo's recent duties, so that it has one in each state."""

from datetime import datetime, timedelta

from dagster_project.cli.demo.calls import Call
from dagster_project.cli.demo.portfolio import AGGREGATIONS
from dagster_project.cli.demo.timeline import Timeline, milestone, shipped_rules
from dagster_project.domain.milestones import Calendar
from dagster_project.domain.periods import month_name
from dagster_project.store.ledger import Decision

_DESK = "Demo operations desk"


def recent_duties(timeline: Timeline, calls: list[Call]) -> tuple[datetime, list[Decision]]:
    """When the demo began to keep duties, which is just before the last partial-sales deadline, and its records since.

    Every RIP sells in part every month. One sent that report, one missed it, and the third has not said.
    """
    month = max(month for month in timeline.months if timeline.has_closed("partial_sales", month))
    due_at, subject = milestone("partial_sales", month).closes_at, month_name(month)
    kept_from = due_at - timedelta(hours=1)
    rips = sorted({aggregation.rip for aggregation in AGGREGATIONS})
    records = [
        _sent("partial-sales", subject, rips[0], kept_from),
        Decision(
            "missed", subject, _DESK, "A made-up outage of the desk's network", "", None, None, "partial-sales", rips[1]
        ),
    ]
    # Each RIP has SCRs, so each owes the peak demand and the response to an event or a first test.
    for period in timeline.history:
        if kept_from <= (closes_at := milestone("verification", period.first_day).closes_at) <= timeline.now:
            records += [_sent("peak-demand", period.name, rip, closes_at) for rip in rips]
    for call in calls:
        closes_at = Calendar(shipped_rules).for_event(call.event_id, call.start).closes_at
        if call.kind in ("event", "test_1") and kept_from <= closes_at <= timeline.now:
            records += [_sent("response", call.event_id, rip, closes_at) for rip in rips]
    return kept_from, records


def _sent(kind: str, subject: str, rip: str, at: datetime) -> Decision:
    return Decision("sent", subject, _DESK, "", "", decided_at=at.isoformat(), duty=kind, rip=rip, receipt="made up")
