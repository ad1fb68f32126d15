"""Times intake of a file for each resource, and of one with the same rows: python benchmarks/small_files.py [RESOURCES]

The rows are a month of the seeded portfolio, with the autumn clock change. Each intake runs in a new process,
and the best of three turns counts.
"""

import os
import shutil
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, datetime
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path

from portfolio import connect, months_of, write_meter_month

from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.intake.inbox.scan import SETTLE_S
from dagster_project.store.home import Home

TURNS = 3


def split_by_resource(whole: Path, folder: Path) -> None:
    folder.mkdir(parents=True)
    with whole.open("rb") as lines:
        header = next(lines)
        for resource, rows in groupby(lines, lambda line: line.partition(b",")[0]):
            with (folder / f"{resource.decode()}.csv").open("ab") as file:
                file.write((b"" if file.tell() else header) + b"".join(rows))


def timed_intake(home: Path) -> tuple[float, float, int]:
    """Seconds on the clock, seconds of CPU, and hours stored."""
    start_s, start_cpu_s = time.perf_counter(), time.process_time()
    entries = take_in(Home(home), datetime.now(UTC))
    return time.perf_counter() - start_s, time.process_time() - start_cpu_s, sum(each.rows_stored for each in entries)


def in_new_process(home: Path) -> tuple[float, float, int]:
    for made in ("store", "work"):
        shutil.rmtree(home / made, ignore_errors=True)
    # Intake would otherwise wait for the files to settle, and for the disk to finish writing them.
    os.sync()
    time.sleep(SETTLE_S)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(timed_intake, home).result()


def main(resources: int = 5000) -> None:
    with tempfile.TemporaryDirectory() as folder:
        large, small = Path(folder, "large"), Path(folder, "small")
        with connect(resources) as connection:
            connection.execute("set memory_limit = '2GB'")
            write_meter_month(connection, months_of(1)[0], large / "inbox/meter/all.csv")
        split_by_resource(large / "inbox/meter/all.csv", small / "inbox/meter")
        turns = [(*in_new_process(large), *in_new_process(small)) for _ in range(TURNS)]
    large_s, large_cpu_s, large_hours, small_s, small_cpu_s, small_hours = map(min, zip(*turns, strict=True))
    if not large_hours or small_hours != large_hours:
        sys.exit(f"One file gave {large_hours:,} hours, and the small files {small_hours:,}.")
    print(f"{'One file':12} {large_s:6.2f} s {large_cpu_s:6.2f} s of CPU")
    print(f"{f'{resources:,} files':12} {small_s:6.2f} s {small_cpu_s:6.2f} s of CPU")
    print(f"{'Ratio':12} {small_s / large_s:6.2f} x {small_cpu_s / large_cpu_s:6.2f} x")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
