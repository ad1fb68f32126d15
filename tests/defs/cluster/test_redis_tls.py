"""Celery's two connections and that of the leases, to a Redis on loopback that speaks only TLS."""

import os
import socket
import subprocess
import time
from types import SimpleNamespace

import pytest
from support.cluster_servers import started
from support.servers import free_port, wait_until

from dagster_project.defs.cluster.settings import redis_url
from dagster_project.store.home import Home

pytestmark = pytest.mark.cluster


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("tls"), free_port()
    names = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    make = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", "key", "-out", "certificate", *names]
    subprocess.run(make, cwd=folder, check=True, capture_output=True)
    tls = ["--tls-port", port, "--tls-cert-file", "certificate", "--tls-key-file", "key", "--tls-auth-clients", "no"]

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    command = ["redis-server", "--bind", "127.0.0.1", "--port", 0, "--save", "", *tls]
    with started(command, cwd=folder, stdout=subprocess.DEVNULL):
        wait_until(listens, "Redis", 30)
        yield SimpleNamespace(port=port, certificate=folder / "certificate")


def clients(monkeypatch, url):
    import redis
    from dagster_celery.make_app import make_app

    from dagster_project.defs.cluster.executor import HomeExecutor

    monkeypatch.setitem(os.environ, "UCAP_REDIS_URL", url)
    app = make_app(HomeExecutor(Home("memory://home")).app_args())
    return [
        lambda: app.connection().channel().client,
        lambda: app.backend.client,
        lambda: redis.Redis.from_url(redis_url()),
    ]


@pytest.mark.parametrize("more", ["", "&ssl_cert_reqs=CERT_REQUIRED"])
def test_all_three_connect_and_a_lease_is_renewed(server, monkeypatch, more):
    from dagster_project.defs.cluster import worker

    url = f"rediss://127.0.0.1:{server.port}/0?ssl_ca_certs={server.certificate}{more}"
    queues, results, leases = (client() for client in clients(monkeypatch, url))
    queues.zadd("unacked_index", {"step": 1})
    request = SimpleNamespace(message=SimpleNamespace(delivery_tag="step"))
    monkeypatch.setattr(worker.state, "reserved_requests", [request])
    before = time.time()
    worker._renew_leases(leases)
    assert results.zscore("unacked_index", "step") >= before


@pytest.mark.parametrize("url", ["127.0.0.1:{port}/0", "localhost:{port}/0?ssl_ca_certs={certificate}"])
def test_an_unknown_certificate_or_another_name_is_refused(server, monkeypatch, url):
    for client in clients(monkeypatch, f"rediss://{url.format(**vars(server))}"):
        with pytest.raises(Exception, match="CERTIFICATE_VERIFY_FAILED"):
            client().ping()
