"""Times whole commands on a copy of an inbox: python benchmarks/commands.py INBOX [AS_OF [METER_FILE ZONE]]

Each is also given as a ratio to starting Python and importing DuckDB, measured in the same run.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

UCAP = str(Path(sys.executable).with_name("ucap"))


def seconds(*command: str, repeats: int = 5) -> float:
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        timings.append(time.perf_counter() - start)
    return statistics.median(timings)


def main(inbox: str, as_of: str | None = None, meter_file: str | None = None, zone: str = "J") -> None:
    with tempfile.TemporaryDirectory() as home:
        shutil.copytree(inbox, Path(home, "inbox"))
        run = [UCAP, "run", "--home", home, *(["--as-of", as_of] if as_of else [])]
        floor = seconds(sys.executable, "-c", "import duckdb")
        timings = {
            "python -c 'import duckdb'": floor,
            "importing Dagster and the gate": seconds(sys.executable, "-c", "import dagster_dbt, great_expectations"),
            "ucap run, first": seconds(*run, repeats=1),
            "ucap run, nothing new": seconds(*run),
            "ucap status": seconds(UCAP, "status", "--home", home),
            "ucap calendar": seconds(UCAP, "calendar", "--home", home),
            "ucap export acl": seconds(UCAP, "export", "acl", "--home", home),
        }
        if meter_file:
            timings["ucap quote"] = seconds(UCAP, "quote", meter_file, "--zone", zone, "--home", home)
    for name, taken in timings.items():
        print(f"{name:30} {taken:6.2f} s {taken / floor:7.1f} x")


if __name__ == "__main__":
    main(*sys.argv[1:])
