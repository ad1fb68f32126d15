"""The whole pipeline at two sizes: python benchmarks/scale.py [RESOURCES ...]

Each size gets a made-up year of 15-minute readings in a temporary folder (under TMPDIR), which is removed afterwards.
The first size is also run with five years.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pandas_loop
import portfolio
import psutil

from dagster_project.store.home import Home
from dagster_project.warehouse.pointers import require_build

UCAP = str(Path(sys.executable).with_name("ucap"))
DISK_BYTES_PER_RESOURCE = 2_800_000  # the inbox, its copy in the store, the rows and two builds
CBL_MODELS = ("cbl_windows", "cbl_day_usage", "cbl_channels", "cbl_days", "cbl_hours", "weather_factors")
SAMPLE, YEARS = 10, 5

FLOOR = """
import sys, duckdb
duckdb.sql('set enable_progress_bar = false; set preserve_insertion_order = false')
for index, path in enumerate(sys.argv[2:]):
    duckdb.sql(f'''copy (
        select resource_id, date_trunc('hour', interval_start) as hour, avg(kw) as kw
        from read_csv('{path}', types = ['varchar', 'timestamp', 'double']) group by all
    ) to '{sys.argv[1]}/{index}.parquet' ''')
"""


def measure(*command: object) -> tuple[float, float]:
    """Seconds, and the most GB that the process and its children had resident together."""
    os.sync()  # or it would wait for what was written before it
    start, highest = time.perf_counter(), 0
    with tempfile.TemporaryFile() as output:
        process = psutil.Popen([*map(str, command)], stdout=output, stderr=subprocess.STDOUT)
        while process.poll() is None:
            with suppress(psutil.Error):
                highest = max(highest, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
            time.sleep(0.2)
        if process.returncode:
            output.seek(0)
            sys.exit(output.read().decode())
    return time.perf_counter() - start, highest / 1e9


def at_size(folder: Path, resources: int) -> dict[str, float]:
    home, hourly = folder / "home", folder / "hourly"
    portfolio.write_portfolio(home, resources)
    hourly.mkdir()
    figures = {}
    files = sorted(home.glob("inbox/meter/*.csv"))
    figures["floor, s"], figures["floor, GB"] = measure(sys.executable, "-c", FLOOR, hourly, *files)
    run = [UCAP, "run", "--home", home, "--as-of"]

    def note(name: str, as_of: str) -> None:
        figures[f"{name}, s"], figures[f"{name}, GB"] = measure(*run, as_of)
        figures[f"{name}, floors"] = figures[f"{name}, s"] / figures["floor, s"]

    note("first run", portfolio.AS_OF)
    build = require_build(Home(home))
    results = json.loads((build.folder / "dbt_results.json").read_text())
    cbl_s = sum(results[f"model.ucap.{name}"]["execution_time"] for name in (*CBL_MODELS, "energy_reductions", "cbl"))
    with build.connect() as connection:
        acl_loop_s, cbl_loop_s = pandas_loop.timed(connection, home, SAMPLE)
    figures["pandas loop, ms for a site's ACL"] = 1000 * acl_loop_s
    figures["pandas loop, ms for a CBL"] = 1000 * cbl_loop_s
    figures["dbt, ms for a CBL"] = 1000 * cbl_s / (resources * len(portfolio.EVENT_DAYS))
    figures["CBL, times faster"] = figures["pandas loop, ms for a CBL"] / figures["dbt, ms for a CBL"]

    portfolio.write_next_month(home, resources)
    note("one more month", portfolio.NEXT_AS_OF)
    if not (home / "published/2021-12/v1/ucap.csv").exists():
        sys.exit("The next month was not published.")
    portfolio.correct_enrollment(home)
    note("one corrected enrollment", portfolio.CORRECTED_AS_OF)
    figures["ucap report, s"], figures["ucap report, GB"] = measure(UCAP, "report", "--home", home)
    return figures


def one_more_month_s(resources: int, years: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        portfolio.write_portfolio(Path(folder), resources, years)
        measure(UCAP, "run", "--home", folder, "--as-of", portfolio.AS_OF)
        portfolio.write_next_month(Path(folder), resources)
        return measure(UCAP, "run", "--home", folder, "--as-of", portfolio.NEXT_AS_OF)[0]


def main(sizes: list[int]) -> None:
    needed = max(*sizes, YEARS * sizes[0]) * DISK_BYTES_PER_RESOURCE
    free = shutil.disk_usage(tempfile.gettempdir()).free
    if free < needed:
        sys.exit(f"This needs {needed / 1e9:.0f} GB in {tempfile.gettempdir()}, which has {free / 1e9:.0f} GB free.")
    one_more_month_s(50, 1)  # so that this release's SQL has been compiled
    columns = []
    for resources in sizes:
        with tempfile.TemporaryDirectory() as folder:
            columns.append(at_size(Path(folder), resources))
    print(f"{'resources':36}", *(f"{size:10}" for size in sizes))
    for name in columns[0]:
        print(f"{name:36}", *(f"{figures[name]:10.2f}" for figures in columns))
    taken_s = one_more_month_s(sizes[0], YEARS)
    ratio = taken_s / columns[0]["one more month, s"]
    print(f"One more month after {YEARS} years of {sizes[0]} resources: {taken_s:.1f} s, {ratio:.2f} x after one")


if __name__ == "__main__":
    main([*map(int, sys.argv[1:])] or [500, 5000])
