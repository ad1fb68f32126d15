"""A summer played day by day, by two RIPs with the same made-up portfolio, who do only what the to-do list says.

One of them passes over one item. dbt builds the first day. On each later day on which a file comes, the SQL that dbt
compiled is run again without dbt and the gate, which takes seconds. On other days only the as-of time moves.
"""

import os
import random
import runpy
import shlex
from collections import defaultdict
from datetime import date, timedelta
from graphlib import TopologicalSorter
from types import SimpleNamespace

import pytest
from support.scenario import Scenario, forty_hours, hours
from support.short_run import run_through

from dagster_project.cli import app
from dagster_project.core import times
from dagster_project.core.project import DBT_DIR
from dagster_project.core.times import at_hour, format_time
from dagster_project.publishing import publisher
from dagster_project.publishing.filings.records import note_records
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.building import start_build
from dagster_project.warehouse.dbt_project import manifest
from dagster_project.warehouse.dbt_results import compiled_sql
from dagster_project.warehouse.pointers import point_to
from dagster_project.warehouse.sql import connect, literal, path_to_read, rows

pytestmark = pytest.mark.slow
SEED = int(os.environ.get("UCAP_TEST_SEED", "1"))
FIRST_DAY, LAST_DAY, SUMMER = date(2021, 4, 1), date(2022, 1, 18), "Summer 2021"
CAREFUL, FORGETFUL = RIPS = ("Careful", "Forgetful")
FILINGS = [f"{kind}_filing_rows" for kind in ("enrollment", "response", "partial_sales", "verification", "peak_demand")]


def story(s, draw):
    """What comes in on which day, and the duties that each RIP then has."""
    arrivals, owed = defaultdict(list), {(kind, SUMMER) for kind in ("verification", "peak-demand", "peak-generation")}

    def for_each_rip(day, add):
        arrivals[day] += [lambda rip=rip: add(rip) for rip in RIPS]

    def enroll(rip, site, month, **fields):
        s.enroll(f"{rip}-{site}", month, f"{month}.csv", rip=rip, aggregation_id=rip, **{"acl_kw": 2000} | fields)

    def begin(rip):
        enroll(rip, "mill", "2021-05", subscribed_load_kw=1000)
        enroll(rip, "shop", "2021-05")
        enroll(rip, "new", "2021-05", acl_kw=None, provisional_acl_kw=900, meter_installed_on="2021-03-01")
        enroll(rip, "engine", "2021-05", response_type="G", subscribed_load_kw=None, subscribed_generation_kw=400)
        s.add("strike_prices", aggregation_id=rip, month="2021-05", price=500)

    for_each_rip(FIRST_DAY, begin)
    s.post_program_factor(SUMMER)
    s.post_peak_hours("J", forty_hours("2021-07-06"))
    owed |= {("enrollment", "2021-05"), ("strike-price", "2021-05")}

    # Each comes late in the month, after the next month's spot auction and in the enrollment for the one after.
    changed, left, partly_sold = draw.sample(range(5, 9), 3)
    raised = f"2021-{changed + 2:02}"
    for_each_rip(date(2021, changed, 28), lambda rip: enroll(rip, "mill", raised, subscribed_load_kw=1100))
    for_each_rip(date(2021, changed, 28), lambda rip: s.add("strike_prices", aggregation_id=rip, month=raised, price=9))
    gone, sold = f"2021-{left + 2:02}", f"2021-{partly_sold + 1:02}"
    for_each_rip(date(2021, left, 28), lambda rip: enroll(rip, "shop", gone, status="separated"))
    for_each_rip(
        date(2021, partly_sold, 28), lambda rip: s.add("sales", month=sold, aggregation_id=rip, auction="spot", mw=0.5)
    )
    owed |= {("enrollment", raised), ("strike-price", raised), ("enrollment", gone), ("partial-sales", sold)}

    # The desk looks at the list at noon, and the call has just begun.
    for number, offset in enumerate(draw.sample(range(80), 2)):
        day, event_id = date(2021, 6, 10) + timedelta(days=offset), f"heat-{number}"
        start, *_, end = hours(f"{day} 12:00", 5)
        notice = {"event_id": event_id, "sent_at": f"{day} 11:30", "zones": "J", "start": start, "end": end}
        arrivals[day].append(lambda notice=notice: s.add("notices", notice="activation", **notice))
        owed |= {("reply", f"{event_id} activation {day} 11:30"), ("response", event_id)}
    return arrivals, owed


def models_for(*names):
    parents, found, ahead = manifest()["parent_map"], set(), [f"model.ucap.{name}" for name in names]
    while ahead:
        found.add(key := ahead.pop())
        ahead += {*parents[key]} - found
    nodes = (manifest()["nodes"].get(key) for key in TopologicalSorter(parents).static_order() if key in found)
    return [node for node in nodes if node and node["config"]["materialized"] != "ephemeral"]


def rebuild(home, first, now):
    build, sql = start_build(home, now), compiled_sql(first)
    with connect(build.warehouse) as warehouse:
        warehouse.execute(f"set variable build_folder = {path_to_read(build.folder)}; set threads = 1")
        dbt = SimpleNamespace(ref=warehouse.table, source=lambda _, name: warehouse.table(f"inputs.{name}"))
        for node in models_for("todo", "enrollment_filing_changes", *FILINGS):
            name, path = node["name"], DBT_DIR / node["original_file_path"]
            if path.suffix == ".csv":
                warehouse.from_arrow(first.seeds[name]).create(name)
            elif path.suffix == ".py":
                warehouse.from_arrow(runpy.run_path(str(path))["model"](dbt, warehouse)).create(name)
            else:
                warehouse.execute(f"create {node['config']['materialized']} {name} as {sql[name]}")
    note_records(home, build)
    point_to(home, "current", build)
    return build


def do(home, command, folder):
    blanks = {"NAME": "Desk", "TEXT": "made up", "FILE": str(folder / "filing.csv")}
    app([*(blanks.get(word, word) for word in shlex.split(command)[1:]), "--home", home.url], standalone_mode=False)


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    folder, draw = tmp_path_factory.mktemp("summer"), random.Random(SEED)
    s = Scenario(folder / "home", live_from=f"{FIRST_DAY} 09:00")
    arrivals, owed = story(s, draw)
    skipped, naming, first = draw.choice(sorted(owed)), {}, None
    with pytest.MonkeyPatch.context() as patch:
        for day in (FIRST_DAY + timedelta(days=offset) for offset in range((LAST_DAY - FIRST_DAY).days + 1)):
            now = at_hour(day, 12)
            patch.setattr(times, "now", lambda now=now: now)
            for arrive in arrivals.get(day, ()):
                arrive()
            if first is None:
                results = s.build(format_time(now))
                seeds = [node["name"] for node in manifest()["nodes"].values() if node["resource_type"] == "seed"]
                seeds = {name: results.connection.table(name).to_arrow_table() for name in seeds}
                results.connection.close()
                run_through(s.home, build := results.build, publish=False)
                (compiled := folder / "dbt_results.json").write_bytes(build.dbt_results.read_bytes())
                first = SimpleNamespace(dbt_results=compiled, seeds=seeds)
                verdict = publisher.checked_verdict(build)
                patch.setattr(publisher, "checked_verdict", lambda _, verdict=verdict: verdict)
            elif day in arrivals or day == LAST_DAY:
                s.arrive(format_time(now))
                build = rebuild(s.home, first, now)
            else:
                with connect(build.warehouse) as warehouse:
                    warehouse.execute(f"create or replace macro as_of() as {literal(now)}::timestamptz")
            while True:
                with build.connect() as connection:
                    items = rows(connection, "from todo where code = 'duty'")
                passed_over = [i for i in items if i["duty_rip"] == FORGETFUL and is_about(i, *skipped)]
                naming[day] = [(item["section"], item["duty_state"]) for item in passed_over]
                due = [i for i in items if i not in passed_over and "Its window opens" not in i["what_to_do"]]
                for item in due:
                    do(s.home, item["command"], folder)
                if not due:
                    break
        with build.connect() as connection:
            duties = rows(connection, "from duties")
        do(
            s.home,
            shlex.join(["ucap", "missed", *skipped, "--rip", FORGETFUL, "--by", "NAME", "--reason", "TEXT"]),
            folder,
        )
        with build.connect() as connection:
            left = rows(connection, "from todo where code = 'duty'")
    return SimpleNamespace(home=s.home, owed=owed, skipped=skipped, naming=naming, duties=duties, left=left)


def is_about(item, kind, subject):
    return shlex.split(item["command"])[2:4] == [kind, subject]


def test_every_duty_is_sent_in_its_window_but_the_one_passed_over(played):
    for rip in RIPS:
        assert {(duty["kind"], duty["subject"]) for duty in played.duties if duty["rip"] == rip} == played.owed
    [unsent] = [duty for duty in played.duties if duty["state"] != "sent"]
    assert (unsent["kind"], unsent["subject"], unsent["rip"]) == (*played.skipped, FORGETFUL)
    for duty in (duty for duty in played.duties if duty is not unsent):
        assert (duty["opens_at"] or duty["sent_at"]) <= duty["sent_at"] <= duty["due_at"]
    assert len(Ledger(played.home).decisions) == len(played.duties)  # none had to be sent twice


def test_the_list_names_the_one_passed_over_every_day_until_it_is_settled(played):
    [due_at] = [duty["due_at"] for duty in played.duties if duty["state"] == "overdue"]
    listed_on = min(day for day, items in played.naming.items() if items)
    assert at_hour(listed_on, 12) <= due_at
    for day in (day for day in played.naming if day >= listed_on):
        assert played.naming[day] == [("action", "overdue" if at_hour(day, 12) > due_at else "open")], day
    assert played.left == []
