"""A build that starts from the last one must equal a build from nothing, whatever changed in between."""

import random
import shutil
from datetime import timedelta

import duckdb
import pytest
from support.generated_portfolio import Portfolio, nyiso_rows
from support.scenario import Scenario, hours

from dagster_project.core.times import format_time, parse_time
from dagster_project.gate.gating import run_gate
from dagster_project.store.ledger import Decision, Ledger
from dagster_project.warehouse import builds
from dagster_project.warehouse.building import make_build
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.comparing import differ, differing_events
from dagster_project.warehouse.dbt import dbt_results, run_dbt
from dagster_project.warehouse.inputs import load_inputs
from dagster_project.warehouse.readable import readable
from dagster_project.warehouse.sql import column, rows
from dagster_project.warehouse.tables import table_names

START = "2021-09-20 08:10"  # Responses, verification, and October's auctions are still open.
AMOUNTS = {
    "meter": "kw",
    "responses": "metered_kw",
    "enrollments": "subscribed_load_kw",
    "sales": "mw",
    "resource_sales": "kw",
    "strike_prices": "price",
    "lbmp": "price",
    "auction_prices": "price_usd_per_kw_month",
    "loss_factors": "loss_factor",
    "posted_factors": "factor",
    "load_changes": "kw",
}


def generated(s, seed):
    for row in nyiso_rows(seed) + Portfolio(seed).rows:
        s.add(row.kind, **row.placed("a", "J"))
    *_, steady = (row for row in s.files["enrollments/rows.csv"] if row["resource_id"] == "asteady")
    s.add("enrollments", **steady | {"effective_month": "2021-10", "account_number": "one to approve"})


def three_calls(s, seed):
    """Responses to May's and June's have closed, and the last is later today. Every hour has its reading already."""
    rng, read = random.Random(seed), hours("2021-04-15 00:00", 24 * 159)
    for name, method in (("A", "average_day"), ("W", "weather_adjusted")):
        s.enroll(name, "2021-05", acl_kw=1000, cbl_method=method)
        s.meter(name, read, [rng.randint(500, 900) for _ in read])
    for name, day in (("May", "2021-05-20"), ("June", "2021-06-25"), ("today", "2021-09-20")):
        s.event(name, f"{day} 14:00", f"{day} 18:00")


class Life:
    """A live home, and the changes that can befall it. Each takes a few minutes, unless it is about time."""

    def __init__(self, folder, seed, monkeypatch, fill=generated):
        self.rng, self.monkeypatch, self.now = random.Random(seed), monkeypatch, parse_time(START)
        self.s, self.build, self.added = Scenario(folder / "home", live_from=START), None, []
        self.scratch = folder / "from_nothing"
        fill(self.s, seed)
        self.run()

    def run(self):
        self.s.arrive(format_time(self.now))
        self.build = make_build(self.s.home, self.now, earlier=self.build)
        run_gate(self.build, [])

    def after(self, change, *arguments, against_dbt=False):
        """The models that were computed again."""
        self.now += timedelta(minutes=self.rng.randint(1, 3))
        change(self, *arguments)
        self.run()
        shutil.rmtree(self.scratch, ignore_errors=True)
        fresh = Build.start(self.scratch, self.build.recipe)
        load_inputs(self.s.home, Ledger(self.s.home), fresh)
        run_dbt(fresh, afresh=against_dbt)
        run_gate(fresh, [])
        ours, expected = contents(self.build), contents(fresh)
        assert ours.keys() == expected.keys() >= {"findings", "todo", "statements"}
        assert [name for name in ours if ours[name] != expected[name]] == [], change.__name__
        return {name.split(".")[2] for name, result in dbt_results(self.build).items() if not result.get("is_reused")}

    def _altered(self, kind):
        given = self.s.files[f"{kind}/rows.csv"]
        row = self.rng.choice([row for row in given if row.get(AMOUNTS[kind])])
        return row, row | {AMOUNTS[kind]: round(row[AMOUNTS[kind]] / 2, 1 if kind == "sales" else 3)}

    def new_file(self, kind=None):
        kind = kind or self.rng.choice(sorted(AMOUNTS))
        self.s.add(kind, name := f"new-{len(self.added)}.csv", **self._altered(kind)[1])
        self.added.append(f"{kind}/{name}")

    def corrected_file(self, kind=None):
        old, new = self._altered(kind := kind or self.rng.choice(sorted(AMOUNTS)))
        self.s.files[f"{kind}/rows.csv"].remove(old)
        self.s.add(kind, **new)

    def withdrawn_file(self):
        self._decide("withdraw", self.rng.choice(self.added or ["lbmp/rows.csv"]), "")

    def waiver(self):
        with self.build.connect() as connection:
            waivable = column(connection, "select finding_id from findings where is_waivable order by 1")
        self._decide("waive", self.rng.choice(waivable), "")

    def approval(self):
        with self.build.connect() as connection:
            waiting = "select resource_id, reasons, month from enrollment_status where reasons is not null order by all"
            row = self.rng.choice(rows(connection, waiting))
        self._decide("approve", *row.values())

    def _decide(self, action, subject, seen, month=None):
        Ledger(self.s.home).append(self.now, decisions=[Decision(action, subject, "tester", "a reason", seen, month)])

    def passing_deadline(self):
        with self.build.connect() as connection:
            [closes_at] = column(connection, "select min(closes_at) from calendar where closes_at > ?", [self.now])
        self.now = closes_at + timedelta(minutes=self.rng.randint(0, 1))

    def next_week(self):
        self.now += timedelta(days=7)

    def new_release(self):
        release = str(self.rng.random())
        self.monkeypatch.setattr(builds, "code_sha256", lambda: release)


CHANGES = [Life.new_file, Life.corrected_file] * 3
CHANGES += [Life.withdrawn_file, Life.waiver, Life.approval, Life.passing_deadline, Life.next_week, Life.new_release]


def contents(build):
    """Every table, view and finding, to nine decimals."""
    with build.connect() as connection:
        queries = {
            name: readable(connection, f"from {name}") for name in [*table_names(connection), "inputs.meter_days"]
        }
        return {name: sorted(map(repr, connection.execute(query).fetchall())) for name, query in queries.items()}


@pytest.mark.slow
def test_a_change_runs_only_what_it_reaches_and_gives_what_a_build_from_nothing_does(tmp_path, monkeypatch):
    life = Life(tmp_path, 0, monkeypatch)
    assert "enrollment_status" in life.after(Life.approval)
    after_sale = life.after(Life.new_file, "sales")
    assert "sales" in after_sale
    assert after_sale.isdisjoint({"peak_hour_readings", "peak_hours", "acl"})
    after_reading = life.after(Life.corrected_file, "meter")
    assert "peak_hour_readings" in after_reading
    assert after_reading.isdisjoint({"sales", "peak_hours"})
    assert "auction_months" in life.after(Life.passing_deadline)
    assert "zones" in life.after(Life.new_release)


@pytest.mark.slow
def test_a_baseline_is_computed_again_only_for_the_events_that_a_change_reaches(tmp_path, monkeypatch):
    life = Life(tmp_path, 0, monkeypatch, three_calls)

    def events_after(change, *arguments):
        life.after(change, *arguments)
        return set(dbt_results(life.build)["model.ucap.cbl_day_usage"].get("events", ()))

    def reading(life, hour, submitted_at=None):
        row = {"account_number": "account-A", "interval_start": hour, "kw": 5000, "submitted_at": submitted_at}
        life.s.add("meter", f"{hour[:10]}.csv", interval_minutes=60, **row)

    def at(life, moment):
        life.now = parse_time(moment)

    def another_call(life):
        life.s.event("between", "2021-06-22 14:00", "2021-06-22 18:00")

    assert events_after(reading, "2021-07-02 15:00") == set()
    assert events_after(reading, "2021-05-17 15:00") == {"May"}
    assert events_after(Life._decide, "withdraw", "meter/2021-05-17.csv", "") == {"May"}
    assert events_after(another_call) == {"between"}
    assert events_after(at, "2021-09-20 15:30") == {"today"}
    assert events_after(reading, "2021-09-16 15:00", "2021-09-20 16:30") == {"today"}
    assert events_after(at, "2021-09-20 19:00") == {"today"}
    assert "May" in events_after(at, "2021-09-20 08:11")  # before its reading came


@pytest.mark.parametrize("hashes_collide", [False, True])
def test_tables_are_the_same_only_if_they_have_the_same_rows_as_often(hashes_collide):
    connection = duckdb.connect()
    if hashes_collide:
        connection.execute("create macro hash(cells) as 0")
        assert column(connection, "select hash(1)") == [0]

    def compared(one, other):
        """The events are named after the rows' places."""
        for name, kws in (("one", one), ("other", other)):
            cells = "unnest($1::double[]) as kw, generate_subscripts($1::double[], 1)::varchar as event_id"
            connection.execute(f"create or replace table {name} as select {cells}", [kws])
        return differ(connection, "(select kw from one)", "(select kw from other)")

    assert not compared([], [])
    assert not compared([1, None, 2], [2, 1, None])
    assert compared([1, None], [1, 0])
    assert compared([], [None])
    assert not compared([1, None, 2], [1, None, 2])
    assert differing_events(connection, "one", "other") == set()
    assert compared([1, 1, 2], [1, 2, 2])
    assert differing_events(connection, "one", "other") == (None if hashes_collide else {"2"})
    assert compared([1], [1, 1])
    assert differing_events(connection, "one", "other") == {"2"}


@pytest.mark.faults
@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_series_of_changes_gives_what_builds_from_nothing_do(tmp_path, monkeypatch, seed):
    life = Life(tmp_path, seed, monkeypatch)
    for number, change in enumerate(life.rng.sample(CHANGES, len(CHANGES)), 1):
        life.after(change, against_dbt=number == len(CHANGES))  # the others against a replay, which is quicker
