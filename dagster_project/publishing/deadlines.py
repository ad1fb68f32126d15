"""What stood at each deadline. Cutoffs are applied in dbt, so any later build gives the same record."""

from dataclasses import dataclass

from dagster_project.core import times
from dagster_project.core.names import file_part
from dagster_project.publishing.generated import Generated, sha256_of
from dagster_project.store.home import Home
from dagster_project.warehouse.builds import Build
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

    def is_recorded(self, folder: Generated, connection: Connection, subject: str) -> bool:
        return folder.has(self.file_name(subject), sha256_of(self.content(connection, subject)))

    def record(self, folder: Generated, connection: Connection, subject: str) -> None:
        if not folder.has(name := self.file_name(subject), sha256_of(content := self.content(connection, subject))):
            folder.put(name, content)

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


def write_records(home: Home, build: Build) -> None:
    with build.with_market.connect() as connection, Generated(home, "deadlines") as folder:
        for deadline, subject in _closed(build, connection):
            deadline.record(folder, connection, subject)


def obsolete_records(folder: Generated, build: Build) -> list[str]:
    """The market's are left while it has yet to be cleared."""
    with build.with_market.connect() as connection:
        due = {deadline.file_name(subject) for deadline, subject in _closed(build, connection)}
    is_uncleared = build.with_market == build and build.has_market_inputs()
    left = tuple(f"deadlines/{deadline.name}/" for deadline in MARKET_DEADLINES if is_uncleared)
    return [name for name in folder.names(but=due) if not name.startswith(left)]


def _closed(build: Build, connection: Connection) -> list[tuple[Deadline, str]]:
    deadlines = DEADLINES if build.with_market == build else _ALL
    return [(each, date["subject"]) for each in deadlines for date in each.dates(connection) if date["is_due"]]
