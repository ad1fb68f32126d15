"""A seeded, made-up portfolio for Summer 2020 and Summer 2021, of which one home can hold many copies.

Every id starts with `~`, which a copy replaces with its own prefix. A copy also chooses the zone that stands for HOME.
The seed decides the sizes, the months, the performance and the sales; every seed has one resource of each story.
"""

import random
from dataclasses import dataclass, field, replace

from support.scenario import forty_hours, hours

HOME, AWAY = "HOME", "I"
LOCALITIES = dict.fromkeys("ABCDEF", "ROS") | dict.fromkeys("GHI", "GHI") | {"J": "NYC", "K": "LI"}
YEARS = (2020, 2021)
RIPS = ("~R1", "~R2", "~R3", "~R4")
# name: (kind, first hour, hours). No call is on a day with peak hours.
CALLS = {
    "june": ("event", "06-24 13:00", 5),
    "first": ("test_1", "08-26 14:00", 1),
    "september": ("event", "09-15 14:00", 4),
    "second": ("test_2", "10-14 14:00", 1),
}


@dataclass(frozen=True, eq=False)
class Row:
    """`role` says what rests on the row. One whose absence is itself a fact has none."""

    kind: str
    fields: dict = field(default_factory=dict)
    role: str | None = None

    def __getitem__(self, name):
        return self.fields.get(name)

    def but(self, **changes):
        return replace(self, fields=self.fields | changes)

    def placed(self, prefix, zone):
        named = {name: v.replace("~", prefix) if isinstance(v, str) else v for name, v in self.fields.items()}
        return named | ({"zone": zone} if self["zone"] == HOME else {})


def months(year, first=5, last=10):
    return [f"{year}-{month:02}" for month in range(first, last + 1)]


def period_peaks(year):
    return forty_hours(f"{year}-07-10")


def month_peaks(month):
    return forty_hours(f"{month}-02")


def call_hours(year, name):
    _, first, count = CALLS[name]
    return hours(f"{year}-{first}", count)


def nyiso_rows(seed):
    """What all copies share. Zones and localities have the same values, so that copies in any of them are alike."""
    rng, rows = random.Random(seed), []

    def everywhere(kind, role, **fields):
        rows.extend(Row(kind, {"zone": zone} | fields, role) for zone in LOCALITIES)

    def price(auction, month):
        fields = {"month": month, "auction": auction, "price_usd_per_kw_month": rng.randint(150, 900) / 100}
        for locality in sorted(set(LOCALITIES.values())):
            rows.append(Row("auction_prices", fields | {"locality": locality}, f"{auction} price"))

    for year in (2019, *YEARS):
        for hour in period_peaks(year):
            everywhere("peak_hours", f"peak hour of {year}", hour=hour, scope="period")
    for year in YEARS:
        for month in months(year, 8):
            for hour in month_peaks(month):
                everywhere("peak_hours", "monthly peak hour", hour=hour, scope="month")
        for name, (kind, first, count) in CALLS.items():
            start, *_, end = hours(f"{year}-{first}", count + 1)
            call = {"event_id": f"{name}-{year}", "kind": kind, "start": start, "end": end}
            rows.append(Row("events", call | {"programs": "SCR EDRP", "zones": " ".join(LOCALITIES)}))
            for hour in call_hours(year, name):
                everywhere("lbmp", "LBMP", hour=hour, price=rng.randint(30, 400))
        price("strip", f"{year}-05")
        for month in months(year):
            price("monthly", month)
            price("spot", month)
        # A computed program factor would tie the copies together.
        posted = {"capability_period": f"Summer {year}", "level": "program", "id": None}
        rows.append(Row("posted_factors", posted | {"factor": rng.randint(85, 98) / 100}))
    return rows


class Portfolio:
    """RIPs `~R1`, `~R2` and `~R4` have whole ACLs. The resource with a gap in its ACL has `~R3` to itself."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.rows = []
        self._members = {}  # (month, resource): (aggregation, declared kW)
        for year in YEARS:
            self._steady(year)
            self._provisional(year)
            self._incremental(year)
        self._changes_rip()
        self._changes_zone()
        self._changes_program()
        self._shuts_down()
        self._reports_ahead()
        self._falls()
        self._is_short_twice()
        self._has_gaps()
        self._sell()
        for level in ("primary", "secondary"):
            loss = {"transmission_owner": "~TO", "voltage_level": level, "effective_from": "2019-05-01"}
            self._add("loss_factors", "loss factor", **loss, loss_factor=self.rng.randint(1, 8) / 100)

    def posted_rip_factors(self):
        posted = {"level": "rip", "factor": 0.9}
        return [
            Row("posted_factors", posted | {"capability_period": f"Summer {year}", "id": rip})
            for year in YEARS
            for rip in RIPS
        ]

    def aggregations_of(self, resource_id):
        return {aggregation for (_, name), (aggregation, _) in self._members.items() if name == resource_id}

    def _add(self, kind, role=None, /, **fields):
        self.rows.append(Row(kind, fields, role))

    def _size(self):
        """An ACL and a declared value."""
        acl_kw = self.rng.randrange(1500, 4000, 100)
        return acl_kw, round(acl_kw * self.rng.uniform(0.3, 0.45), -1)

    def _enroll(self, name, month, aggregation, declared_kw, **fields):
        """An aggregation is named after its RIP: `~R1-a` is one of `~R1`'s."""
        row = {
            "resource_id": name,
            "rip": aggregation[:3],
            "program": "SCR",
            "effective_month": month,
            "zone": HOME,
            "transmission_owner": "~TO",
            "account_number": f"{name}-account",
            "voltage_level": "primary" if len(name) % 2 else "secondary",
            "aggregation_id": aggregation,
            "response_type": "C",
            "subscribed_load_kw": declared_kw,
            "subscribed_generation_kw": None,
        } | fields
        self._add("enrollments", **row)
        for later in months(month[:4], int(month[5:])):
            self._members[later, name] = aggregation, declared_kw
            if row["program"] != "SCR" or "status" in row:
                del self._members[later, name]

    def _read(self, name, hour_list, kw, role):
        for hour in hour_list:
            reading = round(kw * self.rng.uniform(0.96, 1.04))
            self._add("meter", role, resource_id=name, interval_start=hour, kw=reading)

    def _peaks(self, name, year, acl_kw):
        self._read(name, period_peaks(year - 1), acl_kw, f"peak reading of {year - 1}")

    def _perform(self, name, year, acl_kw, declared_kw, calls=("june", "first", "september"), by_meter=False):
        for call in calls:
            about = "event" if CALLS[call][0] == "event" else "test"
            for hour in call_hours(year, call):
                kw = round(acl_kw - declared_kw * self.rng.uniform(0.45, 1.15))
                if by_meter:
                    self._add("meter", f"{about} reading", resource_id=name, interval_start=hour, kw=kw)
                else:
                    response = {"event_id": f"{call}-{year}", "resource_id": name, "hour": hour}
                    self._add("responses", f"{about} response", **response, metered_kw=kw, cbl_kw=acl_kw)

    def _steady(self, year):
        """It has meter data in place of responses, with enough days before each call for a baseline."""
        acl_kw, declared_kw = self._size()
        self._enroll("~steady", f"{year}-05", "~R1-a", declared_kw)
        self._peaks("~steady", year, acl_kw)
        self._perform("~steady", year, acl_kw, declared_kw, by_meter=True)
        for day in (f"{year}-{month:02}-{day}" for month in (6, 8) for day in range(16, 24)):
            self._read("~steady", hours(f"{day} 13:00", 5), acl_kw, None)

    def _provisional(self, year):
        """It joins in the course of the period, and its verification falls short."""
        name, (acl_kw, declared_kw) = f"~provisional{year}", self._size()
        forecast = {"provisional_acl_kw": acl_kw, "meter_installed_on": f"{year}-04-01"}
        self._enroll(name, self.rng.choice(months(year, 5, 6)), "~R1-b", declared_kw, **forecast)
        self._read(name, period_peaks(year), acl_kw * self.rng.uniform(0.8, 0.93), "provisional reading")
        self._perform(name, year, acl_kw * 0.9, declared_kw)
        if year != YEARS[-1]:  # Its verification readings are then its peak readings too.
            self._enroll(name, f"{year + 1}-05", "~R1-a", declared_kw)
            self._perform(name, year + 1, acl_kw * 0.9, declared_kw)

    def _incremental(self, year):
        acl_kw, declared_kw = self._size()
        rise_kw, first = round(acl_kw * 0.45), self.rng.choice((8, 9, 10))
        self._enroll("~incremental", f"{year}-05", "~R2-a", declared_kw)
        self._enroll("~incremental", f"{year}-{first:02}", "~R2-a", declared_kw + 300, incremental_kw=rise_kw)
        self._peaks("~incremental", year, acl_kw)
        for month in months(year, first):
            verified_kw = acl_kw + rise_kw * self.rng.uniform(0.3, 0.8)
            self._read("~incremental", month_peaks(month), verified_kw, "incremental reading")
        self._perform("~incremental", year, acl_kw, declared_kw, CALLS if first > 8 else list(CALLS)[:3])

    def _both_years(self, name, aggregation, effort_in_2021=1):
        acl_kw, declared_kw = self._size()
        for year in YEARS:
            self._enroll(name, f"{year}-05", aggregation, declared_kw)
            self._peaks(name, year, acl_kw)
            self._perform(name, year, acl_kw, declared_kw * (effort_in_2021 if year == 2021 else 1))
        return acl_kw, declared_kw

    def _changes_rip(self):
        _, declared_kw = self._both_years("~switcher", "~R1-a")
        for year in YEARS:
            month = self.rng.choice(months(year, 7))
            self._enroll("~switcher", month, "~R1-a", declared_kw, status="separated")
            self._enroll("~switcher", month, "~R2-a", declared_kw)

    def _changes_zone(self):
        """It is alone in its new zone, and shows less there than it has sold."""
        _, declared_kw = self._both_years("~mover", "~R2-a", effort_in_2021=0.4)
        month = self.rng.choice(months(2021, 7, 9))
        self._enroll("~mover", month, "~R2-away", declared_kw, zone=AWAY, nyiso_status="accepted")

    def _changes_program(self):
        _, declared_kw = self._both_years("~leaver", "~R1-b")
        month = self.rng.choice(months(2020, 7))
        self._enroll("~leaver", month, "~R1-b", declared_kw, status="separated")
        self._enroll("~leaver", month, "~R1-b", declared_kw, program="EDRP", aggregation_id=None)
        self._add("aggregation_moves", month="2021-08", resource_id="~leaver", aggregation_id="~R1-a")
        for month in months(2021, 8):
            self._members[month, "~leaver"] = "~R1-a", declared_kw

    def _shuts_down(self):
        """The shutdown is reported after September's sale, and is on the enrollment from October."""
        acl_kw, declared_kw = self._both_years("~shutdown", "~R2-a")
        fall_kw = round(acl_kw * 0.35)
        report = {"resource_id": "~shutdown", "kind": "status", "starts_on": "2021-09-01", "kw": fall_kw}
        self._add("load_changes", **report, submitted_at="2021-09-02 09:00")
        self._enroll("~shutdown", "2021-10", "~R2-a", declared_kw, shutdown_kw=fall_kw)
        self._perform("~shutdown", 2021, acl_kw - fall_kw, declared_kw, ["second"])

    def _reports_ahead(self):
        """A fall for September, reported after that month's enrollment closed and before it began."""
        acl_kw, declared_kw = self._size()
        self._enroll("~ahead", "2021-06", "~R2-a", declared_kw, acl_kw=acl_kw)
        fall_kw = round(declared_kw * self.rng.uniform(0.6, 0.9))
        report = {"resource_id": "~ahead", "kind": "status", "starts_on": "2021-09-01", "ends_on": "2021-09-30"}
        self._add("load_changes", **report, kw=fall_kw, submitted_at="2021-08-31 09:00")
        self._enroll("~ahead", "2021-09", "~R2-a", declared_kw, acl_kw=acl_kw, nyiso_status="accepted")
        self._perform("~ahead", 2021, acl_kw, declared_kw)

    def _falls(self):
        """A change of status that nobody reports."""
        acl_kw, declared_kw = self._size()
        self._enroll("~faller", "2021-08", "~R1-b", declared_kw, spot_only=True)
        self._peaks("~faller", 2021, acl_kw)
        to_the_end, low_hours = hours("2021-08-01 00:00", 24 * 92), 24 * self.rng.choice((61, 62, 66))
        self._read("~faller", to_the_end[:low_hours], acl_kw * 0.6, "reading in a fall")
        self._read("~faller", to_the_end[low_hours:], acl_kw, None)

    def _is_short_twice(self):
        """A late report of a change of status in July, and an incremental ACL in October, when it is oversold."""
        acl_kw, declared_kw = self._size()
        self._enroll("~twice", "2021-07", "~R4-a", declared_kw, acl_kw=acl_kw)
        self._enroll("~twice", "2021-10", "~R4-a", declared_kw, acl_kw=acl_kw, incremental_kw=acl_kw // 2)
        report = {"resource_id": "~twice", "kind": "status", "starts_on": "2021-05-15", "ends_on": "2021-07-31"}
        self._add("load_changes", **report, kw=declared_kw // 8, submitted_at="2021-07-16 09:00")
        self._read("~twice", month_peaks("2021-10"), acl_kw * 1.5, "incremental reading")
        self._perform("~twice", 2021, acl_kw, declared_kw * 2.5, ["first", "september"])
        self._add("sales", month="2021-10", aggregation_id="~R4-a", auction="spot", mw=declared_kw / 1000, sale_id="2")

    def _has_gaps(self):
        """A late joiner that misses an hour of an event, and a resource that lacks a peak reading."""
        acl_kw, declared_kw = self._size()
        self._enroll("~joiner", "2020-09", "~R2-a", declared_kw, acl_kw=acl_kw)
        self._enroll("~joiner", "2021-07", "~R2-a", declared_kw, acl_kw=acl_kw)
        self._perform("~joiner", 2021, acl_kw, declared_kw, ["first", "september"])
        self._perform("~joiner", 2020, acl_kw, declared_kw, ["first", "second", "september"])
        self.rows.pop(-self.rng.randint(1, 4))
        self._enroll("~patchy", "2021-09", "~R3-a", declared_kw)
        self._peaks("~patchy", 2021, acl_kw)
        self.rows.pop(-self.rng.randint(1, 40))
        self._perform("~patchy", 2021, acl_kw, declared_kw, ["first", "september"])

    def _sell(self):
        """`~R1-a` sells a strip, `~R2-a` reports partial sales in some months, and `~R1-b` tends to oversell."""
        by_aggregation = {}
        for (month, name), (aggregation, declared_kw) in sorted(self._members.items()):
            by_aggregation.setdefault((month, aggregation), {})[name] = declared_kw
        priced = set()
        for (month, aggregation), members in by_aggregation.items():
            sale = {"month": month, "aggregation_id": aggregation}
            if aggregation not in priced:  # A later strike price would only replace this one.
                priced.add(aggregation)
                self._add("strike_prices", "strike price", **sale, price=self.rng.randrange(400, 501, 10))
            share = self.rng.uniform(*((0.8, 1.1) if aggregation == "~R1-b" else (0.6, 0.9)))
            sold = {name: round(kw * share, -2) for name, kw in members.items()}
            if aggregation == "~R2-a" and int(month[5:]) % 2 == 0:
                sold[self.rng.choice(sorted(sold))] //= 2
                for name, kw in sold.items():
                    self._add("resource_sales", "partial sale", month=month, resource_id=name, kw=kw)
            strip_kw = 300 if aggregation == "~R1-a" else 0
            if strip_kw and month.endswith("05"):
                self._add("sales", **sale, auction="strip", mw=strip_kw / 1000)
            monthly_kw = round(sum(sold.values()) * self.rng.uniform(0.2, 0.6), -2)
            self._add("sales", **sale, auction="monthly", mw=monthly_kw / 1000)
            self._add("sales", **sale, auction="spot", mw=(sum(sold.values()) - strip_kw - monthly_kw) / 1000)
