"""One made-up home for all the market's rules. Each capability period holds its own cases."""

import random
from datetime import date

from support.scenario import hours
from support.small_home import small_home

from dagster_project.domain.periods import Period, add_months, month_name

ZONES = "ABCDEFGHIJK"
GADS_MONTHS = [month_name(add_months(date(2018, 8, 1), index)) for index in range(17)]  # the six windows of Summer 2020
GADS_COLUMNS = [f"{state}_hours" for state in ("service", "reserve_shutdown", "forced_outage", "forced_derated")]
GADS_COLUMNS += ["forced_outages", "attempted_starts", "actual_starts"]
BASE_MONTH = (600, 0, 40, 24, 1, 1, 1)
CLEAN_MONTH = (600, 0, 0, 0, 0, 1, 1)


class Cases:
    def __init__(self, scenario, period):
        self.add, self.period = scenario.add, Period.named(period)
        self.first = month_name(self.period.first_day)

    def locality(self, name, peak_mw, reference_price, zero_crossing, max_price, **fields):
        curve = {"reference_price": reference_price, "zero_crossing": zero_crossing, "max_price": max_price}
        row = {"locality": name, "zones": None, "peak_mw": peak_mw, "eford": 0, **curve, **fields}
        self.add("localities", capability_period=self.period.name, **row)

    def plain_curves(self, **fields):
        """NYCA: 1000 MW at $10, $0 at 1100, capped at $20. NYC: 400 MW at $20, $0 at 480, capped at $30."""
        self.locality("NYCA", 1000, 10, 1.1, 20, **{"reserve_margin": 0, **fields})
        self.locality("NYC", 400, 20, 1.2, 30, zones="J", locational_fraction=1)

    def supplier(self, name, dmnc_mw=None, zone="A", **fields):
        """For this period only, and with an EFORd of 0 unless told otherwise."""
        row = {"supplier_id": name, "party": f"{name} Co", "type": "generator", "zone": zone, "eford": 0} | fields
        self.add("suppliers", effective_month=self.first, **row)
        self.add(
            "suppliers", **row | {"effective_month": month_name(self.period.shifted(1).first_day), "type": "retired"}
        )
        if dmnc_mw is not None:
            self.add("dmnc_tests", supplier_id=name, tested_on=self.period.shifted(-2).months[2], mw=dmnc_mw)

    def importer(self, name, dmnc_mw, control_area, **fields):
        self.supplier(name, dmnc_mw, zone=None, control_area=control_area, **fields)

    def for_period(self, kind, **row):
        self.add(kind, capability_period=self.period.name, **row)

    def gads(self, name, totals, months=GADS_MONTHS, **fields):
        for month in months:
            self.add(
                "operating_data",
                supplier_id=name,
                month=month,
                **dict(zip(GADS_COLUMNS, totals, strict=True)),
                **fields,
            )

    def offer(self, month, auction, name, mw, price):
        self.add("market_offers", month=month, auction=auction, supplier_id=name, mw=mw, price=price)

    def bid(self, month, auction, party, mw, price, **fields):
        self.add("market_bids", month=month, auction=auction, party=party, mw=mw, price=price, **fields)

    def district(self, name, peak_mw):
        self.add("districts", capability_year=self.period.first_day.year, district=name, peak_mw=peak_mw)

    def customer(self, district, name, zone, peak_kw, lse, **fields):
        row = {"district": district, "customer_id": name, "zone": zone, "peak_kw": peak_kw, "lse": lse, **fields}
        self.add("customers", capability_year=self.period.first_day.year, **row)

    def switch(self, district, name, lse, switched_on, reported_on):
        row = {"district": district, "customer_id": name, "lse": lse}
        self.add("customer_switches", switched_on=switched_on, reported_on=reported_on, **row)

    def incident(self, subject, kind, starts_at, ends_at, **fields):
        self.add("market_incidents", subject=subject, kind=kind, starts_at=starts_at, ends_at=ends_at, **fields)


def market_home(folder):
    scenario = small_home(folder)
    for period, add_cases in {
        "Summer 2003": the_manuals_curve,
        "Winter 2003-2004": bills,
        "Summer 2004": forward_auctions,
        "Summer 2005": random_customers,
        "Summer 2006": fleet_eford,
        "Winter 2006-2007": overlapping_localities,
        "Summer 2020": supply,
        "Summer 2021": own_offers,
    }.items():
        add_cases(Cases(scenario, period))
    return scenario


def the_manuals_curve(case):
    case.locality("NYCA", 1000, 56.24, "112%", 127.5, reserve_margin="18%", prices_per="year")
    case.supplier("all", 1250.8, standing_price=0)


def bills(case):
    case.plain_curves()
    case.supplier("upstate", 650, standing_price=0)
    case.supplier("city", 300, "J", standing_price=0)
    case.supplier("capped", 100, "J", standing_price=50)
    case.for_period("mitigation", supplier_id="capped", price_cap=5)
    case.importer("abroad", 50, "PJM")
    case.for_period("import_limits", control_area="PJM", mw=50)
    case.district("UP", 600)
    case.district("CITY", 400)
    case.customer("UP", "full", "A", 300_000, "X")
    case.customer("UP", "partial", "A", 100_000, "X", contract_kw=90_000, supplemental_lse="Y")
    case.customer("UP", "scr", "A", 90_000, "Y", resource_id="R1")
    case.add("peak_generation", resource_id="R1", hour="2002-07-29 16:00", kw=10_000)
    case.add("peak_generation", resource_id="R1", hour="2003-07-29 16:00", kw=77_000)
    for name, peak_kw, lse in [("large", 300_000, "X"), ("mover", 50_000, "Y"), ("state", 50_000, "NYPA")]:
        case.customer("CITY", name, "J", peak_kw, lse)
    case.switch("CITY", "mover", "X", "2004-01-20", "2003-12-31")
    case.switch("UP", "scr", "X", "2004-03-01", "2004-03-01")
    for name, last in [("upstate", "03"), ("city", "04"), ("capped", "11"), ("abroad", "10")]:
        case.incident(name, "late_information", "2003-11-01 00:00", f"2003-11-{last} 00:00")
    case.incident("upstate", "late_outage_data", "2003-11-01 00:00", "2003-11-12 00:00")
    case.incident("Wires Co", "late_switching_data", "2003-11-21 00:00", "2003-12-02 00:00")
    case.incident("city", "not_bidding", "2003-11-03 10:00", "2003-11-03 11:00", mw=10)
    case.incident("city", "not_bidding", "2003-11-03 15:00", "2003-11-03 16:00", mw=30)
    case.incident("abroad", "curtailment", "2003-11-04 14:00", "2003-11-04 16:00", mw=20, lbmp=300)
    case.incident("abroad", "undelivered_energy", "2003-11-30 00:00", "2003-12-01 12:00", mw=40)
    case.incident("abroad", "sre_call", "2003-12-10 17:00", "2003-12-10 18:00", mw=12)
    case.incident("abroad", "sre_call", "2003-12-11 17:00", "2003-12-11 20:00", mw=0)
    case.incident("city", "deficiency", "2003-12-15 00:00", "2004-01-10 00:00", mw=2)
    case.incident("nobody", "deficiency", "2004-04-01 00:00", "2004-04-02 00:00", mw=2)


def forward_auctions(case):
    case.plain_curves()
    for name, dmnc_mw, zone in [("a", 150, "A"), ("b", 100, "A"), ("c", 50, "J"), ("short", 10, "A"), ("new", 10, "J")]:
        case.supplier(name, dmnc_mw, zone)
    case.for_period("mitigation", supplier_id="new", offer_floor=30.01)
    for name, mw, price in [("a", 100, 2), ("b", 100, 4), ("c", 50, 9), ("new", 10, 0)]:
        case.offer("2004-05", "strip", name, mw, price)
    case.bid("2004-05", "strip", "X", 150, 6)
    case.bid("2004-05", "strip", "Y", 30, 12, locality="NYC")
    case.add("certifications", month="2004-05", party="X", supplier_id="short", mw=15)
    case.offer("2004-05", "spot", "new", 10, 0)
    case.offer("2004-06", "monthly", "a", 50, 1)
    case.offer("2004-06", "spot", "a", 30, 0)
    case.offer("2004-06", "spot", "a", 0.1, 1)
    case.bid("2004-06", "monthly", "X", 20, 3)
    case.bid("2004-06", "monthly", "Y", 20.05, 3)
    case.bid("2004-06", "monthly", "Y", 20, 3, locality="nowhere")
    case.bid("2004-06", "monthly", "Z", 20, 3, control_areas="PJM nowhere")
    case.offer("2004-07", "monthly", "a", 50.1, 1)
    case.supplier("spare", 100, "J")
    case.for_period("mitigation", supplier_id="spare", price_cap=2)
    for name, mw, price in [("spare", 100, 2), ("c", 20, 3), ("a", 50, 3.5)]:
        case.offer("2004-10", "monthly", name, mw, price)
    case.bid("2004-10", "monthly", "X", 30, 9)
    for mw, price in [(30, 1), (30, 2), (10.05, 2.5), (20, 3)]:
        case.offer("2004-08", "monthly", "a", mw, price)
    case.offer("2004-08", "monthly", "nobody", 1, 1)
    case.importer("holder", 100, "PJM", grandfathered_mw=30)
    case.importer("seller", 100, "PJM")
    case.for_period("import_limits", control_area="PJM", mw=100)
    case.add("certifications", month="2004-09", party="X", supplier_id="holder", mw=40)
    case.offer("2004-09", "spot", "seller", 100, 1)
    case.district("UP", 600)
    case.district("CITY", 400)
    case.customer("UP", "stays", "A", 300_000, "X")
    case.customer("UP", "leaves", "A", 100_000, "X")
    case.customer("UP", "other", "A", 200_000, "Y")
    case.customer("UP", "arrives", "A", 500_000, None)
    case.customer("CITY", "only", "J", 1, "Y")
    case.switch("UP", "leaves", None, "2004-07-01", "2004-06-01")
    case.switch("UP", "arrives", "Y", "2004-09-01", "2004-08-01")


def random_customers(case):
    chance, lses = random.Random(8), ["X", "Y", "Z"]
    case.plain_curves(eford=0.07)
    case.locality("G-J", 700, 12, 1.15, 25, zones="G H I J", locational_fraction=0.9)
    for zone in "AGJK":
        case.supplier(f"unit {zone}", chance.randint(200, 400), zone, standing_price=chance.randint(0, 15))
    for district in "PQR":
        case.district(district, chance.uniform(100, 900))
        for number in range(25):
            partial = {"contract_kw": chance.randint(0, 9000), "supplemental_lse": chance.choice(lses)}
            row = (district, f"c{number}", chance.choice(ZONES), chance.uniform(0, 9000), chance.choice(lses))
            case.customer(*row, **partial if number % 3 == 0 else {})
            if number % 2:
                days = [date(2005, chance.randint(5, 10), chance.randint(1, 28)) for _ in range(2)]
                case.switch(district, f"c{number}", chance.choice([*lses, None]), *days)


def fleet_eford(case):
    case.locality("NYCA", 1000, 4.69, 1.12, 10.63, reserve_margin=0.18, eford=None)
    case.locality("NYC", 400, 10, 1.18, 20, zones="J", locational_fraction=0.8, eford=None)
    case.supplier("large unit", 300, eford=0.04)
    case.supplier("small unit", 100, "J", eford=0.2)
    case.importer("not in the fleet", 900, "HQ", eford=0.9)


def overlapping_localities(case):
    case.plain_curves()
    case.locality("EAST", 500, 10, 1.1, 20, zones="I J", locational_fraction=1)
    case.locality("SOUTH", 500, 10, 1.1, 20, zones="J K", locational_fraction=1)


def supply(case):
    case.plain_curves(reserve_margin=0.2, eford=0.1)
    for name in ("base", "peaker", "last missing", "first missing", "barred", "silent"):
        case.supplier(name, 200, eford=None)
    case.gads("base", BASE_MONTH)
    case.gads("peaker", (100, 500, 50, 12, 2, 10, 10))
    case.gads("last missing", CLEAN_MONTH, GADS_MONTHS[:-1])
    case.gads("first missing", CLEAN_MONTH, GADS_MONTHS[1:])
    case.gads("barred", BASE_MONTH, GADS_MONTHS[:-1])
    case.gads("barred", (0, 0, 744, 0, 1, 0, 0), GADS_MONTHS[-1:], is_ineligible="yes")
    for name, class_eford in [("young", 0.2), ("young, no class", None)]:
        case.supplier(name, 200, eford=None, in_service_month="2019-10", class_eford=class_eford)
        case.gads(name, BASE_MONTH, GADS_MONTHS[-3:])
    case.supplier("cris", 200, eford=0.1, cris_mw=150.05)
    for name, sustained in [("four hours", 4), ("under four", 3.99)]:
        case.supplier(name, type="energy_limited", eford=0.1)
        case.add("dmnc_tests", supplier_id=name, tested_on="2019-09-15", mw=50, hours=sustained)
    case.supplier("retested", 100)
    case.supplier("just built")
    case.supplier("stale")
    for name, day, mw in [
        ("retested", "2019-09-16", 90),
        ("retested", "2020-01-10", 120),
        ("just built", "2020-06-30", 70),
        ("stale", "2019-04-15", 70),
    ]:
        case.add("dmnc_tests", supplier_id=name, tested_on=day, mw=mw)
    case.importer("cable", 400, "NE", eford=0.1, udr_zone="J", udr_mw=330)
    case.importer("thin cable", 300, "NE", eford=0.1, udr_zone="J", udr_mw=330)
    rated_by_hours(case)
    imports(case)
    for plant, sales in {"oversold dam": {"X": 600, "Y": 400}, "roomy dam": {"X": 500}}.items():
        case.supplier(plant, 1100, eford=0.05)
        for lse, mw in sales.items():
            case.for_period("nypa_sales", supplier_id=plant, lse=lse, mw=mw)


def rated_by_hours(case):
    def output(name, hour, mw):
        case.add("supplier_output", supplier_id=name, hour=hour, mw=mw)

    case.supplier("wind", 100, type="intermittent", eford=None)
    for hour in hours("2019-05-31 00:00", 24 * 94):
        is_peak = "06" <= hour[5:7] <= "08" and "14" <= hour[11:13] <= "17"
        if hour[:10] != "2019-07-04" and "13" <= hour[11:13] <= "18":
            output("wind", hour, 23 if is_peak else 99)
    case.supplier("river", type="run_of_river", eford=None)
    case.supplier("barred river", type="run_of_river", eford=None)
    case.gads("barred river", (0, 0, 744, 0, 1, 0, 0), ["2019-07"], is_ineligible="yes")
    behind = {"type": "behind_the_meter", "eford": 0.2}
    case.supplier("campus", 100, **behind)
    case.supplier("injection", 100, injection_limit_mw=30, cris_mw=40, host_load_mw=50, **behind)
    case.supplier("small cris", 100, injection_limit_mw=30, cris_mw=5, host_load_mw=50, **behind | {"eford": 0})
    case.supplier("no host load", 100, **behind)
    # The NYCA's load falls from each run's first hour on. The winter's hours lie between the summer's 21st and 22nd.
    for year, first_mw, step_mw in [*((f"{y}-07", 1000, 10) for y in range(2014, 2020)), ("2019-01", 799, 0.1)]:
        for rank, hour in enumerate(hours(f"{year}-10 00:00", 25), start=1):
            for zone in ZONES:
                case.add("zone_load", hour=hour, zone=zone, mw=first_mw - step_mw * (rank - 1))
            for name in ("river", "barred river"):
                output(name, hour, int(year[:4]) - 2010 if rank <= 20 else 500)
            if year[:4] == "2019":
                output("campus", hour, {"07": rank, "01": 20 + rank}[year[5:]])


def imports(case):
    for area, mw in [("PJM", 100), ("HQ", 1200), ("ALL", 1250)]:
        case.for_period("import_limits", control_area=area, mw=mw)
    case.importer("system", None, "HQ", type="control_area", eford=0.02)
    forecast = {"capacity_mw": 9000, "purchases_mw": 800, "load_management_mw": 70, "peak_load_mw": 7000}
    forecast |= {"sales_mw": 600, "losses_mw": 50, "maintenance_mw": 400, "reserve_mw": 320}
    case.add("control_area_forecasts", supplier_id="system", month="2020-05", **forecast)
    case.importer("old", 100, "PJM", grandfathered_mw=30)
    for name, area, mw, day in [("first", "PJM", 50, "01"), ("second", "PJM", 50, "02"), ("third", "HQ", 90, "03")]:
        case.importer(name, 100, area)
        case.add("import_requests", month="2020-06", supplier_id=name, mw=mw, requested_at=f"2020-05-{day} 09:00")
    case.add("calendar", milestone="import_requests", subject="2020-07", closes_at="2020-06-02 17:00")
    for name, second in [("first", "00"), ("second", "01")]:
        case.add("import_requests", month="2020-07", supplier_id=name, mw=10, requested_at=f"2020-06-02 17:00:{second}")
    for name, mw, years, minimum_mw in [("long", 1000, 25, 0), ("medium", 1000, 5, 0), ("choosy", 500, 10, 182)]:
        case.importer(name, 1000, "HQ")
        case.for_period("cris_requests", supplier_id=name, mw=mw, years=years, minimum_mw=minimum_mw)
    for period, sizes_mw in [("Summer 2005", (1000, 90)), ("Summer 2006", (1000, 91))]:
        for name, mw, years in zip(("long", "medium"), sizes_mw, (5, 10), strict=True):
            case.add("cris_requests", capability_period=period, supplier_id=name, mw=mw, years=years)


def own_offers(case):
    case.plain_curves()
    case.supplier("rest", 600, standing_price=0)
    case.supplier("town", 439.6, "J", standing_price=0)
    case.add("sales", month="2021-05", aggregation_id="GOOD", auction="monthly", mw=0.2)
    case.add("certifications", month="2021-05", party="X", supplier_id="GOOD", mw=0.2)
    case.offer("2021-05", "monthly", "GOOD", 0.1, 0)
    case.offer("2021-05", "strip", "GOOD", 0.1, 0)
    case.bid("2021-05", "strip", "X", 0.1, 3)
    case.add("auction_prices", month="2021-05", locality="NYC", auction="spot", price_usd_per_kw_month=7)
