"""Times whole commands on a copy of an inbox: python benchmarks/commands.py INBOX AS_OF [METER_FILE ZONE]

Each is also given in imports: as a ratio to importing dagster-dbt and Great Expectations, measured between them.
The inbox needs a sale and an SCR. Every figure is the median of three turns, each in a new home.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from dagster_project.store.home import Home
from dagster_project.warehouse.pointers import require_build

UCAP = str(Path(sys.executable).with_name("ucap"))
IMPORT, TURNS = "one import", 3


def seconds(*command: object) -> float:
    start = time.perf_counter()
    done = subprocess.run([*map(str, command)], capture_output=True, text=True)
    if done.returncode not in (0, 3):
        sys.exit(done.stderr)
    return time.perf_counter() - start


def small_files(home: Path, now: datetime) -> dict[str, str]:
    """By kind: the last sale corrected, an advisory for tomorrow, and one site's readings of yesterday."""
    with require_build(Home(home)).connect() as connection:
        [sale] = connection.sql("select month, aggregation_id from sales order by all desc limit 1").fetchall()
        [site] = connection.sql("select resource_id, zone from accepted_scrs order by month desc, 1 limit 1").fetchall()
    tomorrow, yesterday = (f"{now + timedelta(days=days):%Y-%m-%d}" for days in (1, -1))
    return {
        "sales": f"month,aggregation_id,auction,mw\n{sale[0]},{sale[1]},spot,0.1\n",
        "notices": "event_id,notice,sent_at,zones,start,end\n"
        f"new,advisory,{now:%Y-%m-%d %H:%M},{site[1]},{tomorrow} 14:00,{tomorrow} 18:00\n",
        "meter": "resource_id,interval_start,kw\n"
        + "".join(f"{site[0]},{yesterday} {hour}:00,{500 + hour}\n" for hour in range(4, 24)),
    }


def turn(home: Path, now: datetime, quote: list[str]) -> Iterator[tuple[str, float]]:
    def run(minutes: int = 0, *options: str) -> float:
        return seconds(UCAP, "run", "--home", home, "--as-of", f"{now + timedelta(minutes=minutes):%F %H:%M}", *options)

    def one_import() -> tuple[str, float]:
        return IMPORT, seconds(sys.executable, "-c", "import dagster_dbt, great_expectations")

    yield one_import()
    yield "ucap run, first", run()
    yield "ucap run, nothing new", run()
    for minutes, (kind, text) in enumerate(small_files(home, now).items(), 1):
        (home / "inbox" / kind).mkdir(exist_ok=True)
        (path := home / "inbox" / kind / "new.csv").write_text(text)
        os.utime(path, (time.time() - 60,) * 2)  # or the run would first wait for its writer
        yield one_import()
        yield f"ucap run, one file of {kind}", run(minutes)
    yield "ucap run --force", run(3, "--force")
    for command in (["status"], ["calendar"], ["export", "acl"], *([quote] if quote else [])):
        yield f"ucap {command[0]}", seconds(UCAP, *command, "--home", home)


def main(inbox: str, as_of: str, meter_file: str | None = None, zone: str = "J") -> None:
    timings, quote = defaultdict(list), ["quote", meter_file, "--zone", zone] if meter_file else []
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = folder
        cold, *homes = (shutil.copytree(inbox, Path(folder, str(n), "inbox")).parent for n in range(TURNS + 1))
        timings["ucap run, first after installing"].append(seconds(UCAP, "run", "--home", cold, "--as-of", as_of))
        for home in homes:
            for name, taken in turn(home, datetime.fromisoformat(as_of), quote):
                timings[name].append(taken)
    for name, taken in zip(timings, map(statistics.median, timings.values()), strict=True):
        print(f"{name:34} {taken:6.2f} s {taken / statistics.median(timings[IMPORT]):6.2f} imports")


if __name__ == "__main__":
    main(*sys.argv[1:])
