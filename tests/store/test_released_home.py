"""A home that release 0.1 (commit 67cf46b) wrote, under today's code. Never write release_0_1.zip again.

It is `small_home`, and POSTED, which declares 1,000 kW and has a posted aggregation factor of 0.5 that 0.1 ignored.
HELD's missing reading was waived and `moving` was approved. Then a run at AS_OF published May and June.
"""

import json
import os
import zipfile
from types import SimpleNamespace

import pytest
from support.command import REPOSITORY, read_csv, ucap
from support.short_run import run_through
from support.small_home import PROGRAM_FACTOR, tree

from dagster_project.audit.integrity import alterations
from dagster_project.core.times import parse_time
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.operations.decisions import restate
from dagster_project.store.format import FORMAT_FILE
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.publications import Publications
from dagster_project.warehouse.building import make_build
from dagster_project.warehouse.sql import column

NEXT_DAY = parse_time("2021-05-11 09:00")  # May is certified, and June is not.
# x 0.9, rounded down: GOOD with `moving` has 500 + 200 kW, HELD 500 kW, and POSTED 1,000 kW and then 1,000 x 0.5.
AS_RELEASED = {"GOOD": 0.6, "HELD": 0.4, "POSTED": 0.9}
CORRECTED = AS_RELEASED | {"POSTED": 0.4}


def offers(home):
    return {
        f"{version.month}/v{version.number}": {
            row["aggregation_id"]: float(row["offer_mw"])
            for row in read_csv(home.read(f"{version.folder}/ucap.csv").decode())
        }
        for version in Publications(home).versions
    }


def run(home):
    take_in(home, NEXT_DAY)
    build = make_build(home, NEXT_DAY)
    assert build.failure is None
    outcomes = run_through(home, build)
    with build.connect() as connection:
        changed = column(connection, "select month from findings where code = 'changed_after_certification'")
        statuses = column(connection, "select status from acl where resource_id = 'moving' and month = '2021-06'")
    return SimpleNamespace(
        outcomes=outcomes, offers=offers(home), changed=changed, moving=statuses, position=Ledger(home).position
    )


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with zipfile.ZipFile(REPOSITORY / "tests/store/release_0_1.zip") as kept:
        kept.extractall(folder)
    Home(folder).write("inbox/posted_factors/program.csv", PROGRAM_FACTOR)
    for path in tree(folder, "inbox"):
        os.utime(path, (1e9, 1e9))  # long ago, so that intake does not wait
    home = Home(folder)
    return SimpleNamespace(
        home=home,
        folder=folder,
        files=tree(folder, "store", "published"),
        offers=offers(home),
        position=Ledger(home).position,
    )


@pytest.fixture(scope="module")
def upgraded(released):
    return run(released.home)


@pytest.fixture(scope="module")
def restated(released, upgraded):
    restate(released.home, "2021-05", "Operations desk", "The posted factor applies")
    return run(released.home)


def test_the_month_that_is_not_certified_gets_a_new_version(released, upgraded):
    assert released.offers == {"2021-05/v1": AS_RELEASED, "2021-06/v1": AS_RELEASED}
    assert upgraded.offers == released.offers | {"2021-06/v2": CORRECTED}


def test_the_files_are_read_again_in_place_and_only_once(released, upgraded, restated):
    assert upgraded.position == released.position + 2  # the program factor, and the files read again
    assert restated.position == upgraded.position + 1  # the decision
    then, now = Ledger(released.home, released.position), Ledger(released.home)
    assert [v.arrived_at for v in now.versions[:-1]] == [v.arrived_at for v in then.versions]


def test_the_waiver_and_the_approval_still_apply(released, upgraded):
    before, after = (json.loads(released.home.read(f"published/2021-06/{v}/manifest.json")) for v in ("v1", "v2"))
    [then], [now] = before["waivers"], after["waivers"]
    assert (now["code"], now["subject"], now["finding_id"]) == ("peak_reading_missing", "HELD", then["finding_id"])
    assert after["gate"]["held"] == []
    assert upgraded.moving == ["accepted"]


def test_the_certified_month_waits_for_a_restatement(upgraded, restated):
    assert upgraded.changed == ["2021-05"]
    assert "certification has closed" in upgraded.outcomes["2021-05"].why_not
    assert restated.changed == []
    assert restated.offers == upgraded.offers | {"2021-05/v2": CORRECTED}


def test_what_the_release_wrote_stays_byte_for_byte(released, restated):
    del released.files[released.folder / FORMAT_FILE]
    assert released.files.items() < tree(released.folder, "store", "published").items()
    assert alterations(released.home) == []


def test_verify_blames_the_code_and_not_the_data(released, upgraded):
    done = ucap("verify", "--month", "2021-06", "--version", 1, "--home", released.folder, status=1)
    assert "Every hash in the store and in published/ is right." in done.stdout
    assert "the data is intact, but the code has changed since release 0.1.0" in done.stderr
    assert "These offers come out otherwise: 2021-06,POSTED,RIP,J,NYC,0.9." in done.stderr
    assert "altered" not in done.stdout + done.stderr
