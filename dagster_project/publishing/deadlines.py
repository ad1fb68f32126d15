"""What stood at each deadline. Cutoffs are applied in dbt, so any later build gives the same record."""

from dataclasses import dataclass

from dagster_project.core import times
from dagster_project.core.names import file_part
from dagster_project.store.home import Home
from dagster_project.warehouse.dbt_project import manifest
from dagster_project.warehouse.sql import Connection, Row, literal, rows, tables_read
from dagster_project.warehouse.tables import csv_bytes

SUBJECTS = {
    "period": "select capability_period from auction_months",
    "month": "select month from auction_months",
    "event": "select event_id from scheduled_events",
    "market_period": "select capability_period from market_months",
    "market_month": "select month from market_months",
}


@dataclass(frozen=True)
class Deadline:
    """`totals` are aggregates over a subject's record, shown as metadata."""

    name: str
    milestone: str
    subject: str
    about: str
    totals: str

    @property
    def reads(self) -> list[str]:
        return tables_read(f"from {self.name}_records {SUBJECTS[self.subject]} from calendar")

    def query(self, subject: str) -> str:
        return f"select * exclude (subject) from {self.name}_records where subject = {literal(subject)}"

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


_ALL = [
    Deadline(node["name"].removesuffix("_records"), about=node["description"], **node["config"]["meta"]["deadline"])
    for _, node in sorted(manifest()["nodes"].items())
    if "deadline" in node["config"].get("meta", {})
]
DEADLINES = tuple(deadline for deadline in _ALL if not deadline.subject.startswith("market"))
MARKET_DEADLINES = tuple(deadline for deadline in _ALL if deadline not in DEADLINES)
