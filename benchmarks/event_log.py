"""What holding Dagster's SQLite files open saves: python benchmarks/event_log.py [RESOURCES]

Runs the seeded portfolio, then stores that run's events again both ways, in turns. The seconds are those of CPU and
of waiting for the disk; waiting for a core is left out, so that a busy machine can measure it too. Linux only.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import portfolio
from scale import UCAP

from dagster_project.defs.event_log import event_log_held_open
from dagster_project.defs.runner import open_history
from dagster_project.store.home import Home

EVENTS_PER_TURN = 50


def clock_s() -> float:
    return time.perf_counter() - int(Path("/proc/thread-self/schedstat").read_text().split()[1]) / 1e9


def replay(home: Path, folder: Path) -> dict[str, float]:
    with open_history(Home(home)) as history:
        run_id = history.get_runs()[-1].run_id
        events = history.all_logs(run_id)
    seconds = {"plain": 0.0, "held open": 0.0}
    instances = {way: open_history(Home(folder / way)) for way in seconds}
    with event_log_held_open(instances["held open"]):
        for first in range(0, len(events), EVENTS_PER_TURN):
            for way, instance in instances.items():
                start_s = clock_s()
                for event in events[first : first + EVENTS_PER_TURN]:
                    instance.event_log_storage.store_event(event)
                seconds[way] += clock_s() - start_s
    return seconds


def main(resources: int = 500) -> None:
    subprocess.run([sys.executable, "-c", "import dagster_project.definitions"], check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder, "home")
        portfolio.write_portfolio(home, resources)
        before_s = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([UCAP, "run", "--home", home, "--as-of", portfolio.AS_OF], check=True, capture_output=True)
        run_s = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before_s
        seconds = replay(home, Path(folder))
    for name, taken in {**seconds, "the run's CPU": run_s}.items():
        print(f"{name:14} {taken:6.1f} s")
    print(f"{'saved':14} {(seconds['plain'] - seconds['held open']) / run_s:6.0%} of the run")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
