"""How the parts of a cluster find each other. Addresses hold passwords, so they are only ever in the environment."""

import hashlib
import os
import socket
from importlib.util import find_spec
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

from dagster_project.core.errors import UsageError
from dagster_project.store.home import Home

INTAKE_QUEUE = "intake"
# A step goes back to its queue once its worker has been silent for this long.
LEASE_S = 30
_SCHEMES = {"UCAP_POSTGRES_URL": ("postgresql://",), "UCAP_REDIS_URL": ("redis://", "rediss://")}


def join_cluster(home: Home) -> None:
    """Checks that this process has what it needs, and makes `home` the one that its definitions serve."""
    if home.is_local:
        raise UsageError("A cluster's machines share no disk, so its home must be s3://bucket/prefix.")
    for name, schemes in _SCHEMES.items():
        if not os.environ.get(name, "").startswith(schemes):
            raise UsageError(f"Set {name} to an address that begins with {schemes[0]}. See docs/administration.md.")
    if not all(map(find_spec, ("dagster_celery", "dagster_postgres", "redis"))):
        raise UsageError("A cluster needs more packages: pip install 'ucap-pipeline[cluster]'")
    os.environ["UCAP_HOME"] = home.url


def build_queue(home: Home) -> str:
    """Named after this machine's work folder, so that steps which share a warehouse all reach it."""
    return "build-" + hashlib.sha256(f"{socket.gethostname()} {home.work_dir}".encode()).hexdigest()[:16]


def redis_url() -> str:
    """With TLS the server's certificate and name are checked, in the one spelling that Celery and redis both read."""
    if not (url := os.environ["UCAP_REDIS_URL"]).startswith("rediss://"):
        return url
    address, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    options["ssl_cert_reqs"] = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    options.setdefault("ssl_check_hostname", str(options["ssl_cert_reqs"] != "none").lower())
    return f"{address}?{urlencode(options, quote_via=quote)}"


def celery_arguments(home: Home) -> dict[str, Any]:
    transport = {"visibility_timeout": LEASE_S, "unacked_restore_throttle": 1, "max_retries": 3}
    return {
        "broker": redis_url(),
        "backend": redis_url(),
        "config_source": {
            "task_default_queue": build_queue(home),
            "task_acks_late": True,
            "broker_transport_options": transport,
            "broker_connection_retry_on_startup": True,
        },
    }
