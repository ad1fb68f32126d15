"""Neither the next download nor a look at the past lifts a refused row's hold."""

import pytest
from support.scenario import Results, Scenario, forty_hours

from dagster_project.core.times import parse_time
from dagster_project.gate.gating import run_gate
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.publishing.publisher import Publisher
from dagster_project.warehouse.building import make_build

PEAKS = forty_hours("2020-07-06")


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("home"), first_month="2021-05")
    s.post_program_factor("Summer 2021")
    s.post_peak_hours("J", PEAKS)
    for name in "AB":
        s.enroll(name, "2021-05", subscribed_load_kw=1000, acl_kw=None)
        s.add("strike_prices", aggregation_id=name, month="2021-05", price=500)
        s.meter(name, PEAKS, [2000 + number % 7 for number in range(40)], file=f"{name}/history.csv")
    s.write()
    take_in(s.home, parse_time("2021-03-01"))
    downloads = {
        "2021-04-29": {"A": [f"{PEAKS[0]},lots"], "B": ["2021-04-28 10:00,5", "2021-04-29 10:00,lots"]},
        "2021-04-30": {"A": ["2021-04-29 10:00,7"], "B": ["2021-04-29 10:00,7"]},
    }
    downloads["2021-04-29"]["A"].append("2020-08-01 10:00,5")
    for day, rows in downloads.items():
        for name in "AB":
            lines = ["resource_id,hour,kw", *(f"{name},{row}" for row in rows[name])]
            s.home.write(f"inbox/meter/{name}/download.csv", "".join(f"{line}\n" for line in lines).encode())
        take_in(s.home, parse_time(f"{day} 12:00"))
    return s


def gated(s, as_of):
    run_gate(build := make_build(s.home, parse_time(as_of)), [])
    return build


def test_a_refused_row_stands_as_long_as_its_hour_is_kept(s):
    results = Results(gated(s, "2021-05-01"))
    assert [row["file_name"] for row in results.query("from refused_rows")] == ["meter/A/download.csv"]
    assert {row["aggregation_id"] for row in results.query("from findings where code = 'row_refused'")} == {"A"}


def test_a_month_is_not_first_published_as_of_a_time_before_a_refusal(s):
    build = gated(s, "2021-04-20")
    with build.connect() as connection:
        outcome = Publisher(s.home, build).publish(connection, "2021-05")
    assert (outcome.version, "came after the as-of time" in outcome.why_not) == (None, True)
