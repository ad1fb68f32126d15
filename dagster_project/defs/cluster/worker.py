"""A Celery worker that holds each of its steps on a lease."""

import socket
import time
import uuid
import warnings
from contextlib import nullcontext
from typing import Any

import redis
from celery import signals
from celery.worker import state
from dagster_celery.make_app import make_app
from dagster_celery.tasks import create_task

from dagster_project.core.progress import log_progress
from dagster_project.defs.cluster.executor import HomeExecutor
from dagster_project.defs.cluster.settings import INTAKE_QUEUE, LEASE_S, build_queue, redis_url
from dagster_project.store.home import Home
from dagster_project.store.locking import locked


def work(home: Home, is_builder: bool, steps: int) -> None:
    """Runs until it is stopped."""
    warnings.filterwarnings("ignore", ".*currently in beta")
    app = make_app(HomeExecutor(home).app_args())
    create_task(app)
    broker = redis.Redis.from_url(redis_url(), socket_timeout=LEASE_S / 6)

    def start_renewing(sender: Any, **_: Any) -> None:
        sender.timer.call_repeatedly(LEASE_S / 6, _renew_leases, (broker,))
        log_progress(f"{sender.hostname} is ready to work for {home.url}")

    signals.worker_ready.connect(start_renewing, weak=False)
    name = f"{'builder' if is_builder else 'reader'}-{uuid.uuid4().hex[:6]}@{socket.gethostname()}"
    queues = [INTAKE_QUEUE, build_queue(home)] if is_builder else [INTAKE_QUEUE]
    options = [f"--hostname={name}", f"--queues={','.join(queues)}", f"--concurrency={steps}", "--loglevel=warning"]
    with locked(home, "builder") if is_builder else nullcontext():
        app.worker_main(["--quiet", "worker", *options, "--without-gossip", "--without-mingle"])


def _renew_leases(broker: Any) -> None:
    """Celery hands a step out again a fixed time after it was taken, unless that time of taking is moved on."""
    if taken := {request.message.delivery_tag: time.time() for request in list(state.reserved_requests)}:
        try:
            broker.zadd("unacked_index", taken, xx=True)
        except redis.RedisError as error:
            log_progress(f"A lease could not be renewed ({type(error).__name__}), so its step may be done twice.")
