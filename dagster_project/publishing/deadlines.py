"""What stood at each deadline. Cutoffs are applied in dbt, so any later build gives the same record."""

from dataclasses import dataclass
from typing import Literal

from dagster_project.core import times
from dagster_project.core.names import file_part
from dagster_project.store.home import Home
from dagster_project.warehouse.sql import Connection, Row, literal, rows, tables_read
from dagster_project.warehouse.tables import csv_bytes

Subject = Literal["period", "month", "event", "market_period", "market_month"]

SUBJECTS = {
    "period": "select capability_period from auction_months",
    "month": "select month from auction_months",
    "event": "select event_id from scheduled_events",
    "market_period": "select capability_period from market_months",
    "market_month": "select month from market_months",
}


@dataclass(frozen=True)
class Deadline:
    """`record` is SQL with {subject} in it. `totals` are aggregates over that, shown as metadata."""

    name: str
    milestone: str
    subject: Subject
    about: str
    record: str
    totals: str

    @property
    def reads(self) -> list[str]:
        return tables_read(f"{self.record} {SUBJECTS[self.subject]} from calendar")

    def query(self, subject: str) -> str:
        return self.record.format(subject=literal(subject))

    def file_name(self, subject: str) -> str:
        return f"deadlines/{self.name}/{file_part(subject)}.csv"

    def content(self, connection: Connection, subject: str) -> bytes:
        return csv_bytes(connection, self.query(subject))

    def is_recorded(self, home: Home, subject: str, content: bytes) -> bool:
        return home.exists(self.file_name(subject)) and home.read(self.file_name(subject)) == content

    def dates(self, connection: Connection) -> list[Row]:
        """subject, closes_at, basis and is_due, in the order in which they close. The future is never due."""
        query = f"""
            select subject, closes_at, basis, closes_at <= least(as_of(), ?) as is_due from calendar
            where milestone = {literal(self.milestone)} and subject in ({SUBJECTS[self.subject]})
            order by closes_at, subject"""
        return rows(connection, query, [times.now()])


DEADLINES = (
    Deadline(
        "peak_hour_posting",
        "peak_hours_posting",
        "period",
        "The peak hours of the prior like period, on which this period's ACLs rest.",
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
        """select resource_id, rip, program, zone, acl_kw, net_acl_kw, declared_kw,
            coalesce(nyiso_status, if(status = 'rejected' or reasons is null, status, 'pending')) as status, reasons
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
        """select resource_id, verifies, verified_acl_kw, hours_to_report, hours_reported
        from verified_acl where capability_period = {subject} order by resource_id""",
        """count(*) as resources, count(*) filter (hours_reported < hours_to_report) as resources_missing_data,
        sum(verified_acl_kw) / 1000 as verified_acl_mw""",
    ),
)


def _auction(name: str, subject: Subject, months: str) -> Deadline:
    return Deadline(
        f"{name}_auction_close",
        f"{name}_auction",
        subject,
        f"Each offer in the simulated {name} auction, and its award.",
        f"""select supplier_id, area, offered_mw, offer_usd_per_kw_month, awarded_mw, paid_usd_per_kw_month,
            rejected_because
        from auction_awards where auction = '{name}' and month = {months} order by order_no""",
        "count(*) as offers, sum(offered_mw) as offered_mw, sum(awarded_mw) as awarded_mw",
    )


# The market's inputs have no cutoffs, so these records follow the latest files.
MARKET_DEADLINES = (
    Deadline(
        "import_rights_close",
        "import_requests",
        "market_month",
        "The queue for a month's import rights.",
        "select * exclude (month) from import_rights where month = {subject} order by place",
        "count(*) as requests, sum(requested_mw) as requested_mw, sum(granted_mw) as granted_mw",
    ),
    Deadline(
        "supplier_certification",
        "certification",
        "market_month",
        "Each supplier's qualified UCAP, and what it has sold before the spot auction.",
        """select supplier_id, area, qualified_mw, sold_mw, shortfall_mw from supplier_positions
        where month = {subject} order by supplier_id""",
        "count(*) as suppliers, sum(qualified_mw) as qualified_mw, sum(shortfall_mw) as shortfall_mw",
    ),
    _auction("strip", "market_period", "(select min(month) from market_months where capability_period = {subject})"),
    _auction("monthly", "market_month", "{subject}"),
    _auction("spot", "market_month", "{subject}"),
)
