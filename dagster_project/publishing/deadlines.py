"""What stood at each deadline. Cutoffs are applied in dbt, so any later build gives the same record."""

from dataclasses import dataclass
from typing import Literal
from urllib.parse import quote

from dagster_project.warehouse.sql import Connection, Row, literal, rows

Subject = Literal["period", "month", "event"]

_SUBJECTS = {
    "period": "select capability_period from auction_months",
    "month": "select month from auction_months",
    "event": "select event_id from scheduled_events",
}


@dataclass(frozen=True)
class Deadline:
    """`record` is SQL with {subject} in it. `totals` are aggregates over that, shown as metadata."""

    name: str
    milestone: str
    subject: Subject
    about: str
    reads: tuple[str, ...]
    record: str
    totals: str

    def query(self, subject: str) -> str:
        return self.record.format(subject=literal(subject))

    def file_name(self, subject: str) -> str:
        return f"deadlines/{self.name}/{quote(subject, safe=' ')}.csv"

    def dates(self, connection: Connection) -> list[Row]:
        """subject, closes_at, basis and is_due, in the order in which they close."""
        query = f"""
            select subject, closes_at, basis, closes_at <= as_of() as is_due from calendar
            where milestone = {literal(self.milestone)} and subject in ({_SUBJECTS[self.subject]})
            order by closes_at, subject"""
        return rows(connection, query)


DEADLINES = (
    Deadline(
        "peak_hour_posting",
        "peak_hours_posting",
        "period",
        "The peak hours of the prior like period, on which this period's ACLs rest.",
        ("peak_hours",),
        """select zone, zone_rank, nyca_rank, hour, nyca_load_mw, basis from peak_hours
        where period_no + 2 in (select period_no from auction_months where capability_period = {subject})
        order by zone, zone_rank""",
        "count(*) as hours, count(distinct zone) as zones, max(nyca_load_mw) as highest_nyca_load_mw",
    ),
    Deadline(
        "enrollment_close",
        "enrollment",
        "month",
        "Each enrollment and its ACL when the month's enrollment closed, before any approval.",
        ("enrollment_status", "acl"),
        """select resource_id, rip, program, zone, acl_kw, net_acl_kw, declared_kw,
            if(status = 'rejected' or reasons is null, status, 'pending') as status, reasons
        from enrollment_status where month = {subject} order by resource_id""",
        """count(*) filter (status = 'accepted') as accepted, count(*) filter (status = 'pending') as pending,
        count(*) filter (status = 'rejected') as rejected,
        sum(declared_kw) filter (status = 'accepted') / 1000 as accepted_declared_mw""",
    ),
    Deadline(
        "aggregation_management",
        "aggregation_management",
        "month",
        "Each aggregation's members and strike price when aggregation management closed.",
        ("resource_ucap", "strike_prices"),
        """select aggregation_id, resource_id, declared_kw, ucap_kw, strike_price_usd_per_mwh
        from resource_ucap left join strike_prices using (month, aggregation_id)
        where month = {subject} order by aggregation_id, resource_id""",
        "count(distinct aggregation_id) as aggregations, count(*) as resources, sum(ucap_kw) / 1000 as ucap_mw",
    ),
    Deadline(
        "response_deadline",
        "response_deadline",
        "event",
        "Each called resource's readings on the 75th day after the event.",
        ("call_readings", "performance_hours"),
        """select resource_id, hour, program, readings.net_kw, readings.generator_kw, is_reported, calls.declared_kw
        from call_readings as readings join calls using (event_id, resource_id)
        where event_id = {subject} order by resource_id, hour""",
        """count(distinct resource_id) as resources_called,
        count(distinct resource_id) filter (net_kw is null and generator_kw is null) as resources_missing_data,
        sum(declared_kw) / count(distinct hour) / 1000 as declared_mw""",
    ),
    Deadline(
        "verification_window",
        "verification",
        "period",
        "The Verified ACL of each provisional and incremental resource when verification closed.",
        ("verified_acl",),
        """select resource_id, verifies, verified_acl_kw, hours_to_report, hours_reported
        from verified_acl where capability_period = {subject} order by resource_id""",
        """count(*) as resources, count(*) filter (hours_reported < hours_to_report) as resources_missing_data,
        sum(verified_acl_kw) / 1000 as verified_acl_mw""",
    ),
)
