"""`ucap ui` with its real daemon, and nobody touching anything."""

import http.client
import json
import subprocess
import urllib.request
from contextlib import closing, suppress
from urllib.parse import urlencode

import dagster as dg
import psutil
import pytest
from support.command import UCAP, exported, read_csv, ucap
from support.scenario import Scenario
from support.servers import free_port, processes_of, wait_until, web_server

from dagster_project.core import times
from dagster_project.domain.periods import add_months, month_name
from dagster_project.operations.alerts import current_alerts
from dagster_project.operations.run_history import dagster_home

SCHEDULE = '{repositoryLocationName: "ucap", repositoryName: "__repository__", scheduleName: "daily_readiness"}'
STOP = 'mutation { stopRunningSchedule(id: "none") { __typename } }'


def description_of(asset, port):
    query = f'{{ assetNodeOrError(assetKey: {{path: ["{asset}"]}}) {{ ... on AssetNode {{ description }} }} }}'
    return asked(query, port)


def asked(query, port):
    body, headers = json.dumps({"query": query}).encode(), {"Content-Type": "application/json"}
    with urllib.request.urlopen(urllib.request.Request(f"http://127.0.0.1:{port}/graphql", body, headers)) as answer:
        return answer.read().decode()


def status_of(port, method, query, **headers):
    """The query goes in the address, where a form or a link of any web page can put it."""
    with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method, f"/graphql?{urlencode({'query': query}, doseq=True)}", headers=headers)
        return connection.getresponse().status


def check_that_only_its_own_pages_are_obeyed(port):
    read, own = "{ version }", f"127.0.0.1:{port}"
    socket = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec_WebSocket_Version": "13"}
    socket |= {"Sec_WebSocket_Key": "A" * 22 + "==", "Sec_WebSocket_Protocol": "graphql-ws"}
    for host in (own, f"localhost:{port}", f"[::1]:{port}", "ucap.example"):
        assert status_of(port, "POST", read, Host=host, Origin=f"http://{host}") == 200
        assert status_of(port, "GET", read, Host=host, Origin=f"https://{host}", **socket) == 101
    for origin in ("http://other.example", "null", f"http://127.0.0.1:{port + 1}", f"http://{own}.other.example"):
        assert status_of(port, "POST", STOP, Origin=origin) == 403
        assert status_of(port, "GET", read, Origin=origin, **socket) == 403
    for host in ("other.example", "127.0.0.1.other.example", "localhost.other.example"):
        assert status_of(port, "GET", read, Host=host) == 403
        assert status_of(port, "GET", read, Host=host, Origin=f"http://{host}", **socket) == 403
    for query in (STOP, f"# query\n,{STOP}", f"query A {read} {STOP}", [read, STOP]):
        assert status_of(port, "GET", query) == 403
    assert status_of(port, "GET", "{ mutation: version }") == 200
    assert urllib.request.urlopen(f"http://{own}/").headers["X-Frame-Options"] == "SAMEORIGIN"


@pytest.mark.slow
def test_a_dropped_file_is_published_and_a_bad_one_raises_an_alert(tmp_path):
    received, port = [], free_port()
    today = times.local_day(times.now())
    month = month_name(today)
    s = Scenario(tmp_path / "home")
    s.enroll("site", month, acl_kw=1000, subscribed_load_kw=500)
    s.add("strike_prices", aggregation_id="site", month=month, price=500)
    s.add("parameters", name="accreditation_factor", value=0.8, effective_from=f"{month}-01", locality="NYC")
    for ahead in (1, 2):  # one of them is the next to close, and its locality has no accreditation factor
        s.enroll("upstate", month_name(add_months(today, ahead)), zone="A", acl_kw=1000)
    s.add("lbmp", "bad.csv", hour="2021-07-01 13:00", zone="J", price="dear")
    offers = s.folder / f"published/{month}/v1/ucap.csv"

    def answer(path, body):
        received.append(json.loads(body)["message"])
        return 200, b""

    def is_listening():
        ids = {process.pid for process in psutil.Process(service.pid).children(recursive=True)}
        sockets = [each for each in psutil.net_connections() if each.pid in ids and each.status == "LISTEN"]
        addresses.update(connection.laddr for connection in sockets)
        return ("127.0.0.1", port) in addresses

    addresses = set()
    with web_server(answer) as address, (tmp_path / "log").open("w") as log:
        (s.folder / "ucap.toml").write_text(f'[alerts]\nurls = ["json://{address}/"]')
        options = ["--home", s.folder, "--port", str(port), "--allow-host", "UCAP.example"]
        service = subprocess.Popen([UCAP, "ui", *options], stderr=log)
        try:
            wait_until(is_listening, "the UI")
            assert {ip for ip, _ in addresses} == {"127.0.0.1"}
            assert urllib.request.urlopen(f"http://127.0.0.1:{port}/server_info").status == 200
            check_that_only_its_own_pages_are_obeyed(port)
            s.write()
            wait_until(lambda: processes_of(service, "dagster-daemon"), "the daemon")
            processes_of(service, "dagster-daemon")[0].kill()
            wait_until(offers.exists, "a published version")
            wait_until(lambda: any("daemon ended with status -9" in body for body in received), "word of its death")
            assert "The service last ticked at" in ucap("status", "--home", s.folder).stdout
            assert "running already" in ucap("ui", "--home", s.folder, "--port", port, status=1).stderr
            wait_until(lambda: ", for 2" in description_of("certification", port), "the next date in the graph")
            with dg.DagsterInstance.from_config(str(dagster_home(s.home))) as instance:
                instance.report_run_failed(instance.add_run(dg.DagsterRun("ucap_pipeline")), "The power went off.")
            found = asked(f"{{ scheduleOrError(scheduleSelector: {SCHEDULE}) {{ ... on Schedule {{ id }} }} }}", port)
            asked(STOP.replace("none", json.loads(found)["data"]["scheduleOrError"]["id"]), port)
            wait_until(lambda: any("failed: The power went off." in body for body in received), "word of the failure")
            wait_until(lambda: any("bad.csv, line 2, column price: 'dear'" in body for body in received), "an alert")
            said = "The heartbeat has stopped, because daily_readiness is switched off"
            wait_until(lambda: any(said in body for body in received), "word of the stopped schedule")
            assert said in ucap("status", "--home", s.folder).stdout
            children = psutil.Process(service.pid).children(recursive=True)
        finally:
            service.terminate()
            assert service.wait() == 0
    assert [row["offer_mw"] for row in read_csv(offers.read_text())] == ["0.4"]  # 500 kW x 0.8
    assert ("accreditation_not_in", "upstate") in {
        (row["code"], row["item"]) for row in exported(s.folder, "readiness")
    }
    [refusal] = [alert.body for alert in current_alerts(s.home) if alert.key.startswith("refused")]
    assert sum(refusal in body.split("\n\n") for body in received) == 1
    wait_until(
        lambda: not [p for p in children if p.is_running() and p.status() != "zombie"], "the service to stop", 60
    )


@pytest.mark.faults
def test_a_read_only_ui_refuses_a_change_and_outlives_its_code_servers_child(tmp_path):
    def answer():
        query = 'mutation { reloadRepositoryLocation(repositoryLocationName: "ucap") { __typename } }'
        with suppress(OSError):
            return asked(query, port)

    (tmp_path / "inbox").mkdir()
    service = subprocess.Popen([UCAP, "ui", "--read-only", "--home", tmp_path, "--port", str(port := free_port())])
    try:
        wait_until(answer, "the UI")
        assert "UnauthorizedError" in answer()
        assert "Certify" in description_of("certification", port)
        assert processes_of(service, "dagster-daemon") == []
        [child] = processes_of(service, "api grpc")
        child.kill()
        wait_until(lambda: set(processes_of(service, "api grpc")) - {child}, "another child")
    finally:
        service.terminate()
        service.wait()
