"""What must hold for any portfolio: no gap passes in silence, doing worse never pays, and files are only containers.

Each variant is a copy of one generated portfolio, and is compared with an untouched copy. There are three builds.
Set UCAP_TEST_SEED for another portfolio and other variants.
"""

import os
import random
import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

import pytest
from support.generated_portfolio import (
    LOCALITIES,
    RIPS,
    YEARS,
    Portfolio,
    Row,
    call_hours,
    months,
    nyiso_rows,
)
from support.scenario import Results, Scenario

from dagster_project.core.times import format_time, parse_time
from dagster_project.gate.gating import run_gate

SEED = int(os.environ.get("UCAP_TEST_SEED", "1"))
AS_OF, LIVE_FROM = "2022-02-01 00:00", "2021-03-01 09:00"
PREFIX = re.compile(r"C\d{3}-")

# role: copies, each of which lacks one such row
OWN_GAPS = {
    "peak reading of 2019": 3,
    "peak reading of 2020": 3,
    "event reading": 2,
    "test reading": 2,
    "event response": 4,
    "test response": 4,
    "provisional reading": 2,
    "incremental reading": 2,
    "reading in a fall": 2,
    "loss factor": 1,
    "strike price": 2,
    "partial sale": 2,
}
# role: the zone that lacks one such row, or whose locality does. Nothing in zone I rests on a strip price.
ZONE_GAPS = {
    "peak hour of 2019": "B",
    "peak hour of 2020": "C",
    "peak hour of 2021": "D",
    "monthly peak hour": "E",
    "LBMP": "F",
    "strip price": "G",
    "spot price": "J",
    "monthly price": "K",
}
# For these a rule says what stands in for the row, and a finding must say so. Any other gap may only hold or blank.
HAS_STAND_IN = {
    *("event reading", "test reading", "event response", "test response"),
    *("provisional reading", "incremental reading", "partial sale"),
}
# These say that a figure has moved, and not what is missing.
SYMPTOMS = {
    "acl_jump",
    "offer_swing",
    "offer_too_small",
    "statement_incomplete",
    "resource_pending",
    "resource_rejected",
}

# table: (key, figures)
OFFERS = {
    "acl": ("month, resource_id", "status, acl_kw"),
    "resource_ucap": ("month, resource_id", "aggregation_id, icap_kw, factor, ucap_kw"),
    "aggregation_ucap": ("month, aggregation_id", "ucap_kw, offer_mw, strike_price_usd_per_mwh"),
}
TABLES = OFFERS | {
    "statement_lines": ("month, rip, line, subject, about", "amount_usd"),
    "statements": ("month, rip", "total_usd, exposure_usd, is_complete"),
    "shortfalls": ("month, rip, kind, subject", "charge_usd, shortfall_kw"),
    "resource_shortfalls": ("month, resource_id, kind", "shortfall_kw, is_greatest"),
    "resource_positions": ("month, resource_id", "sold_kw"),
    "aggregation_positions": ("month, rip, aggregation_id", "sold_kw"),
    "verified_acl": ("capability_period, resource_id", "verified_acl_kw"),
    "resource_factors": ("capability_period, resource_id", "factor, raw_factor"),
    "rip_factors": ("capability_period, rip", "factor"),
}


@dataclass(frozen=True)
class Copy:
    prefix: str
    zone: str

    def plain(self, value):
        """A value as it would be in any other copy."""
        if isinstance(value, str):
            return re.sub(rf"\bzone {self.zone}\b", "zone HOME", value.replace(self.prefix, "~"))
        return round(value, 6) if isinstance(value, float) else value


class Copies:
    """A home of copies, and once it is built their figures and findings, under the portfolio's own ids."""

    def __init__(self, folder, shared_rows, **settings):
        self.scenario = Scenario(folder, **settings)
        self._copies = {}
        self._tables = defaultdict(dict)
        self._findings = defaultdict(list)
        for row in shared_rows:
            self.scenario.add(row.kind, **row.fields)
        # One enrollment for Summer 2022 has the factors computed that rest on Summer 2021.
        self.scenario.enroll("next-summer", "2022-05", acl_kw=1000)

    def add(self, rows, zone="A", own_files=()):
        copy = Copy(f"C{len(self._copies):03}-", zone)
        self._copies[copy.prefix] = copy
        for row in rows:
            file = f"{copy.prefix}rows.csv" if row.kind in own_files else "rows.csv"
            self.scenario.add(row.kind, file, **row.placed(copy.prefix, zone))
        return copy

    def build(self, with_gate=False):
        self.results = self.scenario.build(AS_OF)
        if with_gate:
            self.results.connection.close()
            assert run_gate(self.results.build, []).holds_all == []
            self.results = Results(self.results.build)
            for found in self.results.query("from findings"):
                if copy := self._owner(found.values()):
                    self._findings[copy].append({name: copy.plain(value) for name, value in found.items()})
        for table, (key, figures) in TABLES.items():
            size = key.count(",") + 1
            for row in self.results.connection.execute(f"select {key}, {figures} from {table}").fetchall():
                if copy := self._owner(row):
                    plain = tuple(map(copy.plain, row))
                    assert plain[:size] not in self._tables[copy, table]
                    self._tables[copy, table][plain[:size]] = plain[size:]

    def _owner(self, values):
        found = PREFIX.search(" ".join(value for value in values if isinstance(value, str)))
        return found and self._copies[found[0]]

    def table(self, copy, name):
        return self._tables[copy, name]

    def figures(self, copy, tables=TABLES):
        return {(name, *key): values for name in tables for key, values in self.table(copy, name).items()}

    def offers_and_amounts(self, copy):
        """What would be published or billed. An offer that is held is None, as a blank amount is."""
        held = {(f["month"], f["aggregation_id"]) for f in self._findings[copy] if f["severity"] == "hold"}
        offers = self.table(copy, "aggregation_ucap")
        return {("offer", *key): None if key in held else values for key, values in offers.items()} | {
            key: amount for key, (amount,) in self.table(copy, "statement_lines").items()
        }

    def new_findings(self, copy, control):
        def identity(found):  # The detail may give a line of a file, which differs between copies.
            return tuple(found[name] for name in ("code", "subject", "capability_period", "month", "observed"))

        known = set(map(identity, self._findings[control]))
        return [found for found in self._findings[copy] if identity(found) not in known]

    def charges(self, copy, year, rip):
        found = self.table(copy, "shortfalls").items()
        return {key: charge_usd for key, (charge_usd, _) in found if key[0] in months(year) and key[1] == rip}

    def greatest_kinds(self, copy, year, resource_id):
        return {
            kind
            for (month, name, kind), (_, is_greatest) in self.table(copy, "resource_shortfalls").items()
            if is_greatest and name == resource_id and month in months(year)
        }


def differences(before, after):
    pairs = {key: (before.get(key, "absent"), after.get(key, "absent")) for key in before | after}
    return {key: pair for key, pair in pairs.items() if pair[0] != pair[1]}


def year_of(row):
    return int((row["hour"] or row["interval_start"])[:4])


def zone_gaps(rng, shared_rows, portfolio):
    incremental_from = {row["effective_month"] for row in portfolio.rows if row["incremental_kw"]}
    for role, zone in ZONE_GAPS.items():
        rows = [r for r in shared_rows if r.role == role and (r["zone"] == zone or r["locality"] == LOCALITIES[zone])]
        if role == "monthly peak hour":
            rows = [row for row in rows if row["hour"][:7] in incremental_from]
        yield zone, rng.choice(rows)


def worsenings(rng, portfolio):
    """(resource, year, what, the portfolio's rows with that resource doing worse)"""
    groups = defaultdict(list)
    for row in portfolio.rows:
        if row.role in ("provisional reading", "incremental reading"):
            groups[row["resource_id"], year_of(row), "verification"].append(row)
        elif row.role and row.role.startswith(("event", "test")):
            what = "second test" if (row["event_id"] or "").startswith("second") else "calls"
            groups[row["resource_id"], year_of(row), what].append(row)
    verified = [key for key in groups if key[2] == "verification"]
    retested = [key for key in groups if key[2] == "second test"]
    called = [key for key in groups if key[2] == "calls"]
    for key in verified * 2 + retested + called:
        rows = groups[key]
        if key[2] == "verification":
            share = rng.uniform(0.3, 0.98)
            worse = {row: row.but(kw=round(row["kw"] * share)) for row in rows}
        else:
            rise_kw = rng.choice((50, 400, 2000))
            worse = {
                row: row.but(**{name: row[name] + rise_kw for name in ("kw", "metered_kw") if row[name] is not None})
                for row in rng.sample(rows, rng.choice((1, len(rows) // 2, len(rows))))
            }
        yield *key, [worse.get(row, row) for row in portfolio.rows]


def smaller_sales(rng, portfolio):
    """(resource, the portfolio's rows with less of it sold in one month, in the spot auction and in the report)"""
    shares = [row for row in portfolio.rows if row.role == "partial sale" and row["month"] == "2021-10"]
    for share in shares:
        spot = {"month": share["month"], "aggregation_id": "~R2-a", "auction": "spot"}
        (sale,) = (row for row in portfolio.rows if spot.items() <= row.fields.items())
        less_kw = round(share["kw"] * rng.uniform(0.85, 0.98))
        less = {share: share.but(kw=share["kw"] - less_kw), sale: sale.but(mw=round(sale["mw"] - less_kw / 1000, 3))}
        yield share["resource_id"], [less.get(row, row) for row in portfolio.rows]


@pytest.fixture(scope="module")
def portfolio():
    return Portfolio(SEED)


@pytest.fixture(scope="module")
def varied(tmp_path_factory, portfolio):
    rng, shared_rows = random.Random(SEED), nyiso_rows(SEED)
    by_zone = dict(zone_gaps(rng, shared_rows, portfolio))
    home = Copies(tmp_path_factory.mktemp("varied"), [row for row in shared_rows if row not in by_zone.values()])
    home.control = home.add(portfolio.rows)
    home.gaps = [(gone, home.add(portfolio.rows, zone)) for zone, gone in by_zone.items()]
    for role, count in OWN_GAPS.items():
        for gone in rng.sample([row for row in portfolio.rows if row.role == role], count):
            home.gaps.append((gone, home.add(row for row in portfolio.rows if row is not gone)))
    posted = portfolio.posted_rip_factors()
    home.posted_control = home.add(portfolio.rows + posted)
    home.worse = [(*about, home.add(rows + posted)) for *about, rows in worsenings(rng, portfolio)]
    home.sold_less = [(name, home.add(rows + posted)) for name, rows in smaller_sales(rng, portfolio)]
    (report,) = (row for row in portfolio.rows if (row.kind, row["resource_id"]) == ("load_changes", "~ahead"))
    later = report.but(submitted_at="2021-09-01 09:00")
    home.reported_later = home.add([later if row is report else row for row in portfolio.rows] + posted)
    home.build(with_gate=True)
    return home


def test_the_portfolio_has_offers_computed_factors_and_charges_of_many_kinds(varied):
    control = varied.control
    offers = [offer for key, offer in varied.offers_and_amounts(control).items() if key[0] == "offer"]
    assert 0.8 * len(offers) < sum(offer is not None for offer in offers) < len(offers)
    assert {status for status, _ in varied.table(control, "acl").values()} == {"accepted"}
    factors = varied.table(control, "resource_factors")
    for period in ("Summer 2021", "Summer 2022"):
        assert sum(key[0] == period and 0 < (factor or 0) < 1 for key, (factor, _) in factors.items()) >= 6
    charged = {kind for (_, _, kind, _), (usd, _) in varied.table(control, "shortfalls").items() if usd}
    assert charged >= {"provisional_acl", "incremental_acl", "oversold", "portfolio"}
    assert charged >= {"reported_change_of_status", "unreported_change_of_status"}
    billed = {key[2] for key, (usd,) in varied.table(control, "statement_lines").items() if usd}
    assert billed >= {"capacity", "energy", "guarantee", "deficiency", "sanction"}


def test_every_model_and_check_ran(varied):
    assert (
        varied.results.query("select subject from findings where code in ('later_model_failed', 'check_crashed')") == []
    )


def moved_by_gap(home, copy):
    """The figures that differ from the control's and are neither held nor blank."""
    after = home.offers_and_amounts(copy)
    blank = {key[:4] for key, value in after.items() if value is None}
    return {
        key: (was, now)
        for key, (was, now) in differences(home.offers_and_amounts(home.control), after).items()
        # A resource bears one kind of charge, and a blank one may stand under another kind's name.
        if now is not None and not (now == "absent" and key[:4] in blank)
    }


@pytest.mark.parametrize("role", [*OWN_GAPS, *ZONE_GAPS])
def test_a_missing_row_changes_nothing_in_silence(varied, portfolio, role):
    for gone, copy in varied.gaps:
        if gone.role != role or not (moved := moved_by_gap(varied, copy)):
            continue
        assert role in HAS_STAND_IN, f"without {gone.fields}: {moved}"
        names = {gone["resource_id"], *portfolio.aggregations_of(gone["resource_id"])}
        said = [found for found in varied.new_findings(copy, varied.control) if found["code"] not in SYMPTOMS]
        assert any(names & {*found["subject"].split()} for found in said), f"without {gone.fields}: {moved}"


def test_most_missing_rows_mattered(varied):
    before = varied.offers_and_amounts(varied.control)
    mattered = [(gone, copy) for gone, copy in varied.gaps if varied.offers_and_amounts(copy) != before]
    assert len(mattered) > 0.7 * len(varied.gaps)
    assert len({gone.role for gone, _ in mattered}) > 0.8 * len(OWN_GAPS | ZONE_GAPS)
    moved = sum(bool(moved_by_gap(varied, copy)) for _, copy in mattered)
    assert 5 <= moved <= len(mattered) - 5


def test_performing_worse_never_raises_a_resources_factor(varied):
    before, lowered = varied.table(varied.posted_control, "resource_factors"), 0
    for resource_id, year, what, copy in varied.worse:
        key = f"Summer {year + 1}", resource_id
        was, now = before[key][0], varied.table(copy, "resource_factors")[key][0]
        assert now == was or now < was, f"{resource_id} in the {what} of {year}"
        lowered += now != was
    assert lowered > len(varied.worse) / 2


def rise_usd(home, copy, year, rip):
    """In the RIP's known charges. What rounding to the cent explains is no change, and no blank may come or go."""
    before, after = (home.charges(one, year, rip) for one in (home.posted_control, copy))
    assert {key for key in before if before[key] is None} == {key for key in after if after[key] is None}
    rise = sum(filter(None, after.values())) - sum(filter(None, before.values()))
    return rise if abs(rise) > Decimal("0.005") * (len(before) + len(after)) else 0


@pytest.mark.parametrize("rip", RIPS)
def test_performing_worse_never_lowers_a_rips_charges_unless_another_kind_becomes_the_greatest(varied, rip):
    for resource_id, year, what, copy in varied.worse:
        was, now = (varied.greatest_kinds(one, year, resource_id) for one in (varied.posted_control, copy))
        if not was or was == now:
            assert rise_usd(varied, copy, year, rip) >= 0, f"{resource_id} in the {what} of {year}"


def test_performing_worse_often_cost_money(varied):
    rises = [(year, what) for _, year, what, copy in varied.worse for rip in RIPS if rise_usd(varied, copy, year, rip)]
    assert len(rises) > len(varied.worse) / 3
    assert {year for year, _ in rises} == set(YEARS)
    assert {what for _, what in rises} == {"calls", "second test", "verification"}


def test_selling_less_of_a_resource_never_raises_a_charge(varied):
    rises = [rise_usd(varied, copy, 2021, "~R2") for _, copy in varied.sold_less]
    assert max(rises) <= 0
    assert min(rises) < 0


def test_nobody_is_short_by_more_than_was_sold(varied):
    for *_, copy in [[varied.control], *varied.worse, *varied.sold_less]:
        left_kw = defaultdict(float)
        for (month, rip, _), (sold_kw,) in varied.table(copy, "aggregation_positions").items():
            left_kw[month, rip] += sold_kw or 0
        for (month, rip, *_), (_, short_kw) in varied.table(copy, "shortfalls").items():
            left_kw[month, rip] -= short_kw or 0
        assert {rip for _, rip in left_kw} == set(RIPS)
        assert min(left_kw.values()) > -0.001
        sold = varied.table(copy, "resource_positions")
        for (month, resource_id, _), (short_kw, _) in varied.table(copy, "resource_shortfalls").items():
            assert short_kw is None or short_kw <= sold[month, resource_id][0] + 0.001


def test_a_change_of_status_reported_before_its_month_lowers_the_factor_and_not_the_resources_charge(varied):
    ahead, later = varied.posted_control, varied.reported_later
    factors = [varied.table(copy, "resource_factors")["Summer 2022", "~ahead"][0] for copy in (ahead, later)]
    assert factors[0] < factors[1]
    assert varied.greatest_kinds(ahead, 2021, "~ahead") == {"reported_change_of_status"}
    assert varied.table(ahead, "resource_shortfalls") == varied.table(later, "resource_shortfalls")


def test_splitting_and_reordering_files_changes_no_figure(tmp_path, varied, portfolio):
    """With a copy in each zone that has a gap in `varied`, this also shows that the zone alone changes nothing."""
    rng, home = random.Random(SEED), Copies(tmp_path, nyiso_rows(SEED))
    copies = [home.add(portfolio.rows, zone) for zone in ("A", *ZONE_GAPS.values())]
    scenario = home.scenario
    for name, rows in list(scenario.files.items()):
        kind, file = name.split("/")
        first, *others = rng.sample(rows, len(rows))
        scenario.replace(kind, file)
        scenario.add(kind, file, **first)
        for row in others:
            columns = rng.sample(sorted(row), len(row))
            scenario.add(kind, f"part-{rng.randrange(4)}.csv", **{column: row[column] for column in columns})
    home.build()
    expected = varied.figures(varied.control)
    assert len(scenario.files) > 3 * len(varied.scenario.files)
    assert {table for table, *_ in expected} == set(TABLES)
    for copy in copies:
        assert differences(expected, home.figures(copy)) == {}, f"in zone {copy.zone}"


@dataclass(frozen=True)
class Correction:
    """`rows` are due at a milestone, for `month`. Each replaces the row that it is keyed by, if that is not None."""

    milestone: str
    subject: str
    month: str
    rows: dict
    # A row that is late for one month may be in time for the next, and so for the tests that judge the whole period.
    runs_on: bool = False


def corrections(rng, portfolio):
    def found(role, resource_id, year):
        return [r for r in portfolio.rows if (r.role, r["resource_id"]) == (role, resource_id) and year_of(r) == year]

    def scaled(rows, name, share):
        return {row: row.but(**{name: round(row[name] * share)}) for row in rows}

    made = {}
    enrolled = [row for row in portfolio.rows if row.kind == "enrollments" and row["resource_id"] == "~steady"][-1]
    peaks = found("peak reading of 2020", "~steady", 2020)
    for label, month in (("", rng.choice(months(2021, 6, 9))), (" for the last month", "2021-10")):
        runs_on = month != "2021-10"
        lower = enrolled.but(effective_month=month, subscribed_load_kw=enrolled["subscribed_load_kw"] - 200)
        move = Row("aggregation_moves", {"month": month, "resource_id": "~steady", "aggregation_id": "~R1-b"})
        made["enrollment" + label] = Correction("enrollment", month, month, {None: lower}, runs_on)
        made["peak readings" + label] = Correction("enrollment", month, month, scaled(peaks, "kw", 1.1), runs_on)
        made["move" + label] = Correction("aggregation_management", month, month, {None: move}, runs_on)
    strike = Row("strike_prices", {"month": "2021-10", "aggregation_id": "~R1-a", "price": 250})
    made["strike price"] = Correction("aggregation_management", "2021-10", "2021-10", {None: strike})
    added = {"resource_id": "~steady", "hour": max(peaks, key=lambda row: row["kw"])["interval_start"]}
    adjustment = Row("adjustments", added | {"program": "TO", "kw": 500})
    made["adjustment"] = Correction("enrollment", "2021-05", "2021-05", {None: adjustment}, runs_on=True)
    shares = {
        row["resource_id"]: row for row in portfolio.rows if row.role == "partial sale" and row["month"] == "2021-10"
    }
    giver, taker = shares["~incremental"], shares["~shutdown"]
    shifted = {giver: giver.but(kw=0), taker: taker.but(kw=taker["kw"] + giver["kw"])}
    made["partial sales"] = Correction("partial_sales", "2021-10", "2021-10", shifted)
    responses = [row for row in found("event response", "~switcher", 2021) if row["event_id"] == "june-2021"]
    made["responses"] = Correction("response_deadline", "june-2021", "2021-06", scaled(responses, "metered_kw", 0.8))
    readings = [r for r in found("event reading", "~steady", 2021) if r["interval_start"] in call_hours(2021, "june")]
    made["event readings"] = Correction("response_deadline", "june-2021", "2021-06", scaled(readings, "kw", 0.8))
    for name, resource_id in (("provisional", "~provisional2021"), ("incremental", "~incremental")):
        readings = scaled(found(f"{name} reading", resource_id, 2021), "kw", 0.9)
        made[f"{name} readings"] = Correction("verification", "Summer 2021", "2021-10", readings)
    return made


CORRECTIONS = list(corrections(random.Random(SEED), Portfolio(SEED)))


@pytest.fixture(scope="module")
def live(tmp_path_factory, varied, portfolio):
    """Each correction comes at its deadline in one copy, and a minute later in another."""
    rng, due = random.Random(SEED), defaultdict(list)
    home = Copies(tmp_path_factory.mktemp("live"), nyiso_rows(SEED), live_from=LIVE_FROM)
    home.control, home.corrected = home.add(portfolio.rows), {}
    for name, correction in corrections(rng, portfolio).items():
        deadline = varied.results.one("calendar", milestone=correction.milestone, subject=correction.subject)
        kind, is_saved_over = next(iter(correction.rows.values())).kind, rng.random() < 0.5
        copies = [home.add(portfolio.rows, own_files=[kind]) for _ in range(2)]
        home.corrected[name] = correction, *copies
        for minutes, copy in enumerate(copies):
            at = parse_time(deadline["closes_at"]) + timedelta(minutes=minutes)
            due[at].append((copy, kind, correction, is_saved_over))
    home.scenario.arrive(LIVE_FROM)
    for at in sorted(due):
        for copy, kind, correction, is_saved_over in due[at]:
            file, rows = f"{copy.prefix}correction.csv", list(correction.rows.values())
            if is_saved_over:
                file = f"{copy.prefix}rows.csv"
                home.scenario.replace(kind, file)
                rows += [row for row in portfolio.rows if row.kind == kind and row not in correction.rows]
            for row in rows:
                home.scenario.add(kind, file, **row.placed(copy.prefix, copy.zone))
        home.scenario.arrive(format_time(at))
    home.build()
    return home


@pytest.mark.parametrize("name", CORRECTIONS)
def test_a_late_row_changes_no_figure_of_its_month(live, name):
    correction, in_time, late = live.corrected[name]

    def changes(copy):
        tables = OFFERS if correction.runs_on else TABLES
        found = differences(live.figures(live.control, tables), live.figures(copy, tables))
        return {key: pair for key, pair in found.items() if not correction.runs_on or key[1] <= correction.month}

    assert changes(late) == {}
    assert any(key[1] == correction.month for key in changes(in_time)), "the row would not have mattered in time"
