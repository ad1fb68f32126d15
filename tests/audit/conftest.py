"""One home in which every name, ID, file and reading of another RIP or customer is a mark that can be searched for."""

import os
import random

import pytest
from support.scenario import Scenario, forty_hours, hours
from support.short_run import run_through

from dagster_project.core.times import parse_time
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.warehouse.building import make_build

AS_OF = parse_time("2021-09-01 12:00")  # September is published, and October is a draft.
PEAK_HOURS = forty_hours("2020-07-06")
BEFORE, EVENT, TEST = hours("2021-06-15 00:00", 30 * 24), hours("2021-07-15 14:00", 4), ["2020-08-27 14:00"]


class Marks(list):
    seeded = random.Random(int(os.environ.get("UCAP_TEST_SEED", "1")))

    def text(self, hint):
        self.append(f"{hint}{self.seeded.randrange(10**6)}z")
        return self[-1]

    def kw(self, above=5000):
        self.append(f"{above + self.seeded.randrange(1000)}.{self.seeded.randrange(1, 10)}")
        return float(self[-1])


def plant_rival(s, marks):
    rip, file = marks.text("rip"), marks.text("file") + ".csv"

    def theirs(site, month="2021-05", **fields):
        names = ("resource_name", "account_number", "aggregation_id", "address")
        own = {name: marks.text(name) for name in names if name not in fields}
        row = own | {"rip": rip, "subscribed_load_kw": fields.get("subscribed_load_kw") or marks.kw(1000)} | fields
        s.enroll(site, month, file, **row)
        s.add("strike_prices", file, aggregation_id=row["aggregation_id"], month=month, price=499)

    def ours(site, month, **fields):
        s.enroll(site, month, **{"aggregation_id": "SPARE"} | fields)

    theirs(secret := marks.text("site"))
    s.meter(secret, PEAK_HOURS + BEFORE + EVENT, marks.kw(), file=file)
    theirs(marks.text("unread"))
    # Our rows for their sites, which are not accepted.
    for site, fields in {"greedy": {"subscribed_load_kw": 99999}, "denied": {"nyiso_status": "denied"}}.items():
        theirs(site)
        s.meter(site, PEAK_HOURS, marks.kw(), file=file)
        ours(site, "2021-06", **fields)
    theirs(marks.text("twin"), account_number="known")
    for hour in PEAK_HOURS:
        s.add("meter", "accounts.csv", account_number="known", interval_start=hour, kw=marks.kw())
    ours("twin", "2021-06", account_number="known")
    theirs(marks.text("small"), aggregation_id="THEIRS", acl_kw=900, subscribed_load_kw=10)
    ours("intruder", "2021-06", aggregation_id="THEIRS", acl_kw=900)
    # Their rows for what is ours.
    theirs(marks.text("intruder"), "2021-06", aggregation_id="OURS", acl_kw=9000)
    # Sites that switch. Their peak-hour loads go with them, since each RIP must file those.
    for site, account in (("joiner", {"account_number": "account-joiner", "address": None}), ("waiter", {})):
        for month in ("2020-05", "2021-05"):
            theirs(site, month, acl_kw=9000, **account)
        s.meter(site, PEAK_HOURS, 2000)
        s.meter(site, TEST, marks.kw(), file=file)
        ours(site, "2021-08")
    ours("leaver", "2021-05", acl_kw=9000)
    theirs("leaver", "2021-07", acl_kw=9000, account_number="account-leaver", address=None)
    s.meter("leaver", EVENT, marks.kw(), file=file)
    # Refused rows, one of which may be anybody's.
    s.enroll(marks.text("refused"), "2021-10", file, rip=rip, aggregation_id=marks.text("a"), zone=marks.text("zone"))
    s.add("lbmp", file, hour=marks.text("hour"), zone="J", price=1)


@pytest.fixture(scope="session")
def marked(tmp_path_factory):
    """OURS has `customer` and a neighbour, with 1,000 kW each. HELD has 3,000 kW and no strike price."""
    s = Scenario(tmp_path_factory.mktemp("marked"))
    s.of_rival, s.of_neighbour = Marks(), Marks()
    shared_file, neighbour = s.of_rival.text("shared") + ".csv", s.of_neighbour.text("site")
    s.post_peak_hours("J", PEAK_HOURS)
    s.event("T", "2020-08-27 14:00", "2020-08-27 15:00", "test_1")
    s.event("E", "2021-07-15 14:00", "2021-07-15 18:00")
    for period in ("Summer 2020", "Summer 2021"):
        s.add("posted_factors", shared_file, capability_period=period, level="program", id="", factor=1)
    for hour in EVENT:
        s.add("lbmp", shared_file, hour=hour, zone="J", price=600)
    named = {name: s.of_neighbour.text(name) for name in ("resource_name", "account_number")}
    for site, kw, fields in (("customer", 2000, {}), (neighbour, s.of_neighbour.kw(3000), named)):
        s.enroll(site, "2021-05", shared_file, aggregation_id="OURS", subscribed_load_kw=1000, **fields)
        s.meter(site, PEAK_HOURS + BEFORE, kw, file=shared_file)
        s.meter(site, EVENT, 1000, file=shared_file)
    s.add("customer_terms", resource_id="customer", effective_month="2021-05", capacity_share=0.7, energy_share=0.6)
    s.add("sales", month="2021-06", aggregation_id="OURS", auction="spot", mw=1.8, price=5.13)
    s.enroll("HELD", "2021-05", acl_kw=4000, subscribed_load_kw=3000)
    for name in ("OURS", "SPARE"):
        s.add("strike_prices", shared_file, aggregation_id=name, month="2021-05", price=0)
    plant_rival(s, s.of_rival)
    s.write()
    take_in(s.home, AS_OF)
    run_through(s.home, make_build(s.home, AS_OF))
    s.at_home = ("--home", s.folder)
    return s
