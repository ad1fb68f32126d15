"""PostgreSQL and Redis from Debian's packages, started for one test module on loopback."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from support.servers import free_port, wait_until

PASSWORD = "dummy-cluster-password"


@contextmanager
def started(command, stop=signal.SIGKILL, **options):
    """In a process group of its own, all of which is ended afterwards."""
    process = subprocess.Popen([*map(str, command)], start_new_session=True, **options)
    try:
        yield process
    finally:
        if process.poll() is None:
            os.killpg(process.pid, stop)
        process.wait()


def _answers(*command):
    return subprocess.run([*map(str, command)], capture_output=True).returncode == 0


@contextmanager
def postgres():
    """Yields its address. It refuses to run as root, and its own user cannot enter pytest's folders."""
    programs, port = max(Path("/usr/lib/postgresql").glob("*/bin/initdb")).parent, free_port()
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder, "stdout": subprocess.DEVNULL}
        if os.geteuid() == 0:
            shutil.chown(folder, "postgres")
            options["user"] = "postgres"
        Path(folder, "password").write_text(PASSWORD)
        setup = ["-D", "data", "-U", "ucap", "-E", "UTF8", "--auth=scram-sha-256", "--pwfile=password", "--no-sync"]
        subprocess.run([programs / "initdb", *setup], check=True, **options)
        command = [programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", port, "-k", "", "-F"]
        with started(command, signal.SIGINT, **options):
            wait_until(lambda: _answers(programs / "pg_isready", "-h", "127.0.0.1", "-p", port), "PostgreSQL")
            yield f"postgresql://ucap:{PASSWORD}@127.0.0.1:{port}/postgres"


@contextmanager
def redis():
    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--requirepass", PASSWORD, "--save", ""]
    with started(command, stdout=subprocess.DEVNULL):
        wait_until(lambda: _answers("redis-cli", "-h", "127.0.0.1", "-p", port, "ping"), "Redis")
        yield f"redis://:{PASSWORD}@127.0.0.1:{port}/0"
