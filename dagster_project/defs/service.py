"""The service: Dagster's code server, webserver and daemon, each started again if it dies."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import nullcontext, suppress
from pathlib import Path

import psutil

from dagster_project.core.children import start_python
from dagster_project.core.errors import UcapError
from dagster_project.operations.alerts import note_trouble
from dagster_project.operations.delivery import send_alerts
from dagster_project.operations.heartbeat import SILENT_AFTER, last_tick, note_tick
from dagster_project.operations.outlook import outlook_of
from dagster_project.operations.run_history import SENSOR_THREADS, dagster_home, reset_if_damaged
from dagster_project.store.clock import is_ahead
from dagster_project.store.home import Home
from dagster_project.store.locking import is_locked, is_running, locked

_CODE, _WEBSERVER, _DAEMON = "code server", "webserver", "daemon"
_SCRIPTS = {_CODE: "dagster", _WEBSERVER: "dagster-webserver", _DAEMON: "dagster-daemon"}
_OWN_MODULE, _CLUSTER_MODULE = "dagster_project.defs.service_definitions", "dagster_project.defs.cluster.definitions"
_LOOK_EVERY_S, _LOAD_WAIT_S, _ANSWER_WAIT_S, _STOP_WAIT_S = 5, 900, 90, 20
_MOST_DEATHS, _WITHIN_S = 5, 600
# As a list, because Dagster fits a graph to the window's width only, and would cut these assets off.
CALENDAR_PATH = "/assets?asset-selection=group:deadlines"
_DEFAULTS = {
    "PYTHONWARNINGS": "ignore",  # Dagster's notices about its own beta features
    "DAGSTER_GRPC_TIMEOUT_SECONDS": "300",  # A run's process must load within this, and on a slow machine 60 is short.
    "DAGSTER_SENSOR_GRPC_TIMEOUT_SECONDS": "60",  # which would follow it
}


def serve(home: Home, host: str, port: int, on_cluster: bool, is_read_only: bool, other_names: Sequence[str]) -> None:
    """Runs until it is interrupted. `is_read_only`, there is no daemon, so it can run beside the service.

    The UI answers to loopback names, to `host` and to `other_names`.
    """
    if not is_read_only and is_locked(home, "service"):
        raise UcapError(f"The service for {home.url} is running already. Add --read-only for a second UI.")
    _free_port(host, port)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    with nullcontext() if is_read_only else locked(home, "service"), tempfile.TemporaryDirectory() as scratch:
        if not is_read_only and not on_cluster:
            reset_if_damaged(home)
            if (tick := last_tick(home)) and is_ahead(tick.at):  # Dagster would run no sensor until that time came.
                shutil.rmtree(dagster_home(home) / "schedules", ignore_errors=True)
        listen, names = ["--host", host, "--port", str(port)], [name.lower() for name in (host, *other_names)]
        service = _Service(home, Path(scratch), listen, on_cluster, is_read_only, names)
        try:
            service.keep_up()
        except KeyboardInterrupt:
            pass
        finally:
            service.stop()
        if not is_read_only:
            note_tick(home, is_stopping=True)


def _free_port(host: str, port: int) -> int:
    try:
        with socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            return int(probe.getsockname()[1])
    except (OSError, OverflowError) as error:
        raise UcapError(f"The UI cannot listen on {host}:{port} ({error}). Choose another --port or --host.") from None


class _Service:
    def __init__(
        self,
        home: Home,
        scratch: Path,
        listen: list[str],
        on_cluster: bool,
        is_read_only: bool,
        names: Sequence[str] = (),
    ) -> None:
        self._home, self._on_cluster, self._is_read_only = home, on_cluster, is_read_only
        self._guard = f"from dagster_project.defs.ui_guard import guard_webserver; guard_webserver({names!a}); "
        self._folder = dagster_home(home, on_cluster)
        # Whoever reaches the code server can start runs, so it has a private socket where there is such a thing.
        self._address: Mapping[str, str | int] = (
            {"host": "127.0.0.1", "port": _free_port("127.0.0.1", 0)}
            if sys.platform == "win32"
            else {"socket": str(scratch / "code")}
        )
        location = _CLUSTER_MODULE if on_cluster else "ucap"
        workspace = scratch / "workspace.yaml"
        workspace.write_text(json.dumps({"load_from": [{"grpc_server": {**self._address, "location_name": location}}]}))
        code = ["code-server", "start", "--module-name", _CLUSTER_MODULE if on_cluster else _OWN_MODULE]
        code += [word for name, value in self._address.items() for word in (f"--{name}", str(value))]
        code += ["--max-workers", str(2 * SENSOR_THREADS)]
        quiet = ["--log-level", "warning"]
        self._arguments = {
            _CODE: [*code, "--location-name", location, "--startup-timeout", str(_LOAD_WAIT_S), *quiet],
            _WEBSERVER: ["-w", str(workspace), *listen, "--dagster-log-level", "warning"]
            + ["--read-only"] * is_read_only,
        } | ({} if is_read_only else {_DAEMON: ["run", "-w", str(workspace), *quiet]})
        self._running: dict[str, subprocess.Popen[str]] = {}
        self._deaths: list[float] = []
        self._answer_by = 0.0
        self._descendants: set[psutil.Process] = set()

    def keep_up(self) -> None:
        loaded, seen, seen_at = outlook_of(self._home), None, time.monotonic()
        if not self._is_read_only:
            note_tick(self._home)
        while True:
            self._note_deaths()
            is_code_up = _CODE in self._running and self._watch_code()
            for name in self._arguments:
                if name not in self._running and (name == _CODE or is_code_up):
                    self._start(name)
            time.sleep(_LOOK_EVERY_S if len(self._running) > 1 else 1)
            self._descendants = {each for each in self._descendants if each.is_running()}
            self._descendants.update(psutil.Process().children(recursive=True))
            if not self._on_cluster and (view := outlook_of(self._home)) != loaded and not is_running(self._home):
                loaded = view if self._is_code_up(reload=True) else loaded
            if (tick := last_tick(self._home)) != seen:
                seen, seen_at = tick, time.monotonic()  # not the clock, which jumps when a laptop wakes
            elif time.monotonic() - seen_at > SILENT_AFTER.total_seconds():
                self._alert("silent", f"The service is up, but its sensors are not running. {tick}")

    def _start(self, name: str) -> None:
        environment = {**_DEFAULTS, **os.environ}
        environment |= {"UCAP_HOME": self._home.url, "DAGSTER_HOME": str(self._folder)}
        script = f"entry_points(group='console_scripts')[{_SCRIPTS[name]!r}]"
        program = self._guard * (name == _WEBSERVER) + f"from importlib.metadata import entry_points; {script}.load()()"
        output = subprocess.DEVNULL if name == _CODE else sys.stderr  # Runs print all that dbt says. The UI has it.
        self._running[name] = start_python(
            program, self._arguments[name], environment, cwd=self._folder, stdout=output, start_new_session=True
        )
        if name == _CODE:
            self._answer_by = time.monotonic() + _LOAD_WAIT_S

    def _watch_code(self) -> bool:
        """Whether it answers. Its work is done by a child that it never starts again, so a mute one is ended."""
        if self._is_code_up():
            self._answer_by = time.monotonic() + _ANSWER_WAIT_S
            return True
        if time.monotonic() > self._answer_by:
            self._running[_CODE].kill()
        return False

    def _is_code_up(self, reload: bool = False) -> bool:
        """With `reload`, it first loads the definitions again, since they show each milestone's next date."""
        from dagster import DagsterError
        from dagster._grpc.client import DagsterGrpcClient

        client = DagsterGrpcClient(**self._address)  # type: ignore[arg-type]
        try:
            client.reload_code(_LOAD_WAIT_S) if reload else client.ping("")
        except DagsterError:
            return False
        return True

    def _note_deaths(self) -> None:
        for name, process in [*self._running.items()]:
            if (status := process.poll()) is None:
                continue
            del self._running[name]
            self._deaths = [*(at for at in self._deaths if at > time.monotonic() - _WITHIN_S), time.monotonic()]
            if len(self._deaths) >= _MOST_DEATHS:
                problem = f"Dagster's {name} keeps ending, so the service has stopped. Its log says why."
                self._alert("stopped", problem)
                raise UcapError(problem)
            self._alert(name.replace(" ", "-"), f"Dagster's {name} ended with status {status}, and is started again.")

    def _alert(self, name: str, problem: str) -> None:
        if not self._is_read_only:
            with suppress(OSError):  # a full disk must not stop the service as well
                note_trouble(self._home, name, problem)
            send_alerts(Home(self._home.url), is_patient=True)

    def stop(self) -> None:
        """A run that is under way ends too, and is tried again at the next start."""
        self._descendants.update(psutil.Process().children(recursive=True))
        for end in (psutil.Process.terminate, psutil.Process.kill):
            for process in self._descendants:
                with suppress(psutil.Error):
                    end(process)
            deadline = time.monotonic() + _STOP_WAIT_S
            while time.monotonic() < deadline and any(each.poll() is None for each in self._running.values()):
                time.sleep(0.2)
