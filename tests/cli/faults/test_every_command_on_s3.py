"""Each command must answer alike for a folder and a bucket with the same files. The steps build on each other."""

import io
import signal
import urllib.request
import zipfile
from contextlib import suppress
from types import SimpleNamespace

import pytest
import typer
from support.cluster_servers import started
from support.command import UCAP, read_csv, ucap
from support.outcomes import results
from support.s3 import leaks, machine, s3_server
from support.servers import free_port, wait_until, web_server
from support.small_home import AS_OF, small_home, tree

from dagster_project.cli import app
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger

pytestmark = pytest.mark.faults
WHO = ("--by", "Operations desk", "--reason", "Checked with the utility")


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pair")
    scenario = small_home(folder / "home")
    scenario.add("lbmp", hour="2021-05-01 13:00", zone="J", price=30)
    scenario.write()
    with s3_server() as s3:
        pair = SimpleNamespace(folder=folder, s3=s3, homes=[scenario.home, s3.new_home(scenario.folder)], said={})
        pair.options = {"env": machine(folder / "machine"), "cwd": folder / "machine"}
        yield pair


def on(pair, *arguments, status=0):
    done = ucap(*arguments, status=status, **pair.options)
    pair.said[arguments] = done.stdout + done.stderr
    return done.stdout


def alike(pair, *arguments, status=0):
    local, remote = (on(pair, *arguments, "--home", h.url, status=status).replace(h.url, "HOME") for h in pair.homes)
    assert remote == local, arguments
    return remote


def test_a_run(pair):
    assert "GOOD" in alike(pair, "run", "--as-of", AS_OF, status=3)
    assert results(pair.homes[1]) == results(pair.homes[0])


def test_the_commands_that_read(pair):
    figures = pair.folder / "nyiso.csv"
    figures.write_text("resource_id,month,acl_kw\nGOOD,2021-06,1200\n")
    for arguments in [
        ("status", "--json"),
        ("calendar",),
        ("export", "acl"),
        ("explain", "--aggregation", "GOOD", "--month", "2021-06"),
        ("diff", "2021-05", "2021-06"),
        ("dispatch", "--zone", "J", "--mw", 0.1),
        ("regroup",),
        ("check", pair.folder / "home/inbox/meter/rows.csv", "--kind", "meter"),
    ]:
        assert alike(pair, *arguments)
    assert alike(pair, "reconcile", figures, status=3)


def test_the_commands_that_try_things_out(pair):
    (sale := pair.folder / "sale.csv").write_text("month,aggregation_id,auction,mw\n2021-05,GOOD,spot,0.1\n")
    assert alike(pair, "preview", sale, "--kind", "sales", "--as-of", AS_OF, status=3)
    meter = pair.folder / "home/inbox/meter/rows.csv"
    assert "ACL" in alike(pair, "quote", meter, "--zone", "J", "--resource", "GOOD", "--month", "2021-06", "--price", 5)
    assert "GOOD" in alike(pair, "advise", "--month", "2021-06", "--price", 5)
    assert "GOOD" in on(pair, "dbt", "--home", pair.homes[1].url, "--", "show", "--select", "aggregation_ucap")


def test_the_commands_that_hand_over(pair):
    assert "GOOD" in alike(pair, "filing", "enrollment", "2021-06", status=3)
    for number, home in enumerate(pair.homes):
        page = pair.folder / f"machine/statement {number}.html"
        on(pair, "statement", "--resource", "GOOD", "--output", page, "--home", home.url, status=3)  # It has no sales.
        assert "GOOD" in page.read_text(encoding="utf-8")


def test_a_test_alert(pair):
    home, received = pair.s3.new_home(), []
    with web_server(lambda path, body: received.append(path) or (200, b"")) as address:
        home.write("ucap.toml", f'[alerts]\nurls = ["http://{address}/hook"]\n'.encode())
        on(pair, "test-alert", "--home", home.url)
    assert received == ["/hook"]


def test_the_report_and_verify(pair):
    sites = []
    for number, home in enumerate(pair.homes):
        site = pair.folder / f"site {number}"
        on(pair, "report", "--home", home.url, "--output", site)
        sites.append({path.relative_to(site) for path in tree(site, ".")})
    assert sites[0] == sites[1] != set()
    bundle = pair.folder / "bundle.zip"
    assert "follows from its archived files" in on(pair, "verify", "--home", pair.homes[1].url, "--bundle", bundle)
    assert "Every hash" in on(pair, "verify", bundle, "--hashes-only")


def test_the_decisions(pair):
    findings = {row["code"]: row["finding_id"] for row in read_csv(alike(pair, "export", "findings"))}
    alike(pair, "waive", findings["peak_reading_missing"], *WHO)
    alike(pair, "approve", "moving", *WHO)
    alike(pair, "deny", "moving", "--month", "2021-08", *WHO)
    alike(pair, "withdraw", "lbmp/rows.csv", *WHO)
    assert "HELD" in alike(pair, "run", "--as-of", "2021-05-11 09:00")
    alike(pair, "restate", "2021-05", *WHO)
    local, remote = ([decision for _, decision in Ledger(home).decisions] for home in pair.homes)
    assert (remote, len(remote)) == (local, 5)
    assert results(pair.homes[1]) == results(pair.homes[0])


def test_init_fetch_and_the_service(pair):
    local, remote = Home(pair.folder / "new"), pair.s3.new_home(prefix="")
    archive, port = io.BytesIO(), free_port()
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr("day.csv", '"Time Stamp","Name","PTID","LBMP ($/MWHr)"\n"07/02/2021 13:00","WEST",3,25')
    with web_server(lambda *_: (200, archive.getvalue())) as address:
        for home in (local, remote):
            on(pair, "init", home.url)
            on(
                pair,
                "fetch",
                "--to",
                "2021-07",
                "--kind",
                "lbmp",
                "--base-url",
                f"http://{address}",
                "--home",
                home.url,
            )
    for folder in ("templates", "inbox"):
        assert list(remote.files(folder)) == list(local.files(folder)) != []

    def is_up():
        with suppress(OSError):
            return urllib.request.urlopen(f"http://127.0.0.1:{port}/server_info").status == 200

    log, arguments = pair.folder / "machine/ui.log", ("ui", "--home", remote.url, "--port", port)
    with log.open("w") as file, started([UCAP, *arguments], signal.SIGTERM, stderr=file, **pair.options):
        wait_until(is_up, "the UI")
        wait_until(lambda: Ledger(remote).position, "the sensor to take the fetched files in", 600)
    pair.said[arguments] = log.read_text()


def test_the_demo_and_its_market(pair):
    demos = SimpleNamespace(**vars(pair) | {"homes": [Home(pair.folder / "demo"), pair.s3.new_home()]})
    local, remote = (on(demos, "demo", home.url, "--market") for home in demos.homes)
    assert remote == local != ""
    assert alike(demos, "auction", "--zone", "J", "--mw", 50)
    alike(demos, "awards")
    assert demos.homes[1].exists("inbox/sales/simulated.xlsx")


def test_no_command_is_left_out_and_none_shows_a_credential(pair):
    on_a_cluster = {"worker"}
    assert {arguments[0] for arguments in pair.said} | on_a_cluster == set(typer.main.get_command(app).commands)
    assert leaks({**pair.said, **tree(pair.folder, "machine", "site 1"), **pair.s3.contents(pair.homes[1])}) == []
