"""Small made-up homes, built through the real intake and the real dbt models.

A build takes some 15 seconds, so a test module puts all its cases in one scenario, under different ids.
"""

import csv
import os
from collections import defaultdict
from datetime import datetime, timedelta

from dagster_project.core.times import format_time, parse_time
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.store.home import Home
from dagster_project.warehouse import sql
from dagster_project.warehouse.building import make_build


def hours(first, count):
    """`count` consecutive hours from a New York time, as text."""
    return [format_time(parse_time(first) + timedelta(hours=index)) for index in range(count)]


def forty_hours(first_day):
    """HB 13 to 17 on eight consecutive days: a stand-in for a posted list of peak hours."""
    days = (datetime.fromisoformat(first_day) + timedelta(days=index) for index in range(8))
    return [f"{day:%Y-%m-%d} {hour}:00" for day in days for hour in range(13, 18)]


class Scenario:
    """Rows by file. Transmission owner TO at voltage level `none` has a loss factor of 0."""

    def __init__(self, folder, **settings):
        self.folder = folder
        self.files = defaultdict(list)
        self._changed = set()
        (folder / "inbox").mkdir(parents=True)
        if settings:
            (folder / "ucap.toml").write_text("".join(f'{name} = "{value}"\n' for name, value in settings.items()))
        self.add(
            "loss_factors", transmission_owner="TO", voltage_level="none", effective_from="2010-05-01", loss_factor=0
        )

    @property
    def home(self):
        return Home(self.folder)

    def add(self, kind, file="rows.csv", /, **row):
        self.files[f"{kind}/{file}"].append(row)
        self._changed.add(f"{kind}/{file}")

    def replace(self, kind, file="rows.csv", /):
        """Empty a file, so that the rows added next are saved under the same name."""
        self.files[f"{kind}/{file}"].clear()

    def enroll(self, resource_id, month, file="rows.csv", /, **fields):
        """A type C SCR in zone J that declares 100 kW, alone in an aggregation with its own id."""
        row = {
            "resource_id": resource_id,
            "rip": "RIP",
            "program": "SCR",
            "effective_month": month,
            "zone": "J",
            "transmission_owner": "TO",
            "account_number": f"account-{resource_id}",
            "voltage_level": "none",
            "aggregation_id": resource_id,
            "response_type": "C",
            "subscribed_load_kw": 100,
            "subscribed_generation_kw": None,
        }
        self.add("enrollments", file, **(row | fields))

    def meter(self, resource_id, hour_list, kw, channel="net", file="rows.csv", **fields):
        """`kw` is one value for all the hours, or a list."""
        for hour, value in zip(hour_list, kw if isinstance(kw, list) else [kw] * len(hour_list), strict=True):
            self.add("meter", file, resource_id=resource_id, channel=channel, interval_start=hour, kw=value, **fields)

    def post_program_factor(self, *periods):
        """Of 1, which changes no figure. Without it an offer that can still be sold is held."""
        for period in periods:
            self.add("posted_factors", "program.csv", capability_period=period, level="program", id=None, factor=1)

    def post_spot_prices(self, locality, year, price):
        """For every month of a year, so that each later month has a usual price."""
        for month in range(1, 13):
            fields = {"month": f"{year}-{month:02}", "locality": locality, "price_usd_per_kw_month": price}
            self.add("auction_prices", auction="spot", **fields)

    def post_peak_hours(self, zone, hour_list, scope="period"):
        for hour in hour_list:
            self.add("peak_hours", zone=zone, hour=hour, scope=scope)

    def event(self, event_id, start, end, kind="event", zones="J", programs="SCR EDRP", **fields):
        self.add("events", event_id=event_id, kind=kind, programs=programs, zones=zones, start=start, end=end, **fields)

    def write(self):
        while self._changed:
            name = self._changed.pop()
            path, rows = self.folder / "inbox" / name, self.files[name]
            path.parent.mkdir(parents=True, exist_ok=True)
            modified = path.stat().st_mtime + 1 if path.exists() else 1e9  # long ago, so that intake does not wait
            with path.open("w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
                writer.writeheader()
                writer.writerows(rows)
            os.utime(path, (modified, modified))

    def arrive(self, at):
        """Take in the rows so far, as arriving at a time. Nothing may be refused."""
        self.write()
        problems = [entry.problem for entry in take_in(self.home, parse_time(at)) if entry.problem]
        assert not problems, problems

    def build(self, as_of):
        self.arrive(as_of)
        build = make_build(self.home, parse_time(as_of))
        assert build.failure is None
        return Results(build)


class Results:
    """A build's tables. Times come back as text, as users see them."""

    def __init__(self, build):
        self.build = build
        self.connection = build.connect()

    def query(self, query, parameters=None):
        return [
            {name: format_time(value) if isinstance(value, datetime) else value for name, value in row.items()}
            for row in sql.rows(self.connection, query, parameters)
        ]

    def rows(self, table, /, **equal):
        return [row for row in self.query(f"from {table}") if all(row[name] == equal[name] for name in equal)]

    def one(self, table, /, **equal):
        found = self.rows(table, **equal)
        assert len(found) == 1, f"{table} has {len(found)} rows with {equal}"
        return found[0]
