"""Intake in shares, without the servers of a cluster."""

import json
from dataclasses import asdict, replace

import pytest
from support.command import ucap
from support.outcomes import results
from support.s3 import s3_server
from support.small_home import AS_OF, small_home

from dagster_project.core.errors import UcapError
from dagster_project.core.times import parse_time
from dagster_project.defs.cluster import shares
from dagster_project.intake.inbox.arrivals import pending, take_in
from dagster_project.store.ledger import Ledger


@pytest.fixture(scope="module")
def s3():
    with s3_server() as server:
        yield server


@pytest.fixture
def scenario(tmp_path):
    scenario = small_home(tmp_path / "disk")
    scenario.add("lbmp", hour="2021-07-01 13:00", zone="J", price="dear")
    scenario.write()
    return scenario


@pytest.fixture
def home(s3, scenario, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(shares, "MOST_SHARES", 3)
    monkeypatch.setattr(shares, "SHARE_BYTES", 1)
    return s3.new_home(scenario.folder)


def read_all(home, planned):
    """Last first, and through JSON, as between machines."""
    for share in planned:
        shares.read(home, share)
    return [shares.Share(**json.loads(json.dumps(asdict(share)))) for share in reversed(planned)]


def test_shares_make_the_ledger_of_one_machine_even_if_recorded_twice(home, scenario):
    done = read_all(home, shares.divide(home, parse_time(AS_OF)))
    assert (len(done), Ledger(home).position) == (3, 0)
    assert [shares.record(home, done), shares.record(home, done)] == [len(home.files("inbox")), 0]
    take_in(scenario.home, parse_time(AS_OF))
    assert results(home) == results(scenario.home)
    assert pending(home) == []


def test_a_share_does_not_bring_back_a_file_that_another_run_has_replaced(s3, home):
    done = read_all(home, shares.divide(home, parse_time(AS_OF)))
    s3.put(home, "inbox/lbmp/rows.csv", b"hour,zone,price\n2021-07-01 13:00,J,30\n")
    take_in(home, parse_time(AS_OF))
    assert shares.record(home, done) == 0
    assert Ledger(home).refused() == []


def test_a_worker_with_other_code_reads_nothing(home):
    share = replace(shares.divide(home, parse_time(AS_OF))[0], code_sha256="of another release")
    with pytest.raises(UcapError, match="other code"):
        shares.read(home, share)


def test_a_cluster_says_what_it_lacks(home, scenario, monkeypatch):
    monkeypatch.delenv("UCAP_POSTGRES_URL", raising=False)
    assert "must be s3://" in ucap("worker", "--home", scenario.folder, status=2).stderr
    assert "Set UCAP_POSTGRES_URL" in ucap("run", "--cluster", "--home", home.url, status=2).stderr
