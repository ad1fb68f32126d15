"""Times the reading of one large meter file, clean and untidy: python benchmarks/large_file.py [RESOURCES]

The rows are a month of the seeded portfolio. Each reading runs in a new process, and the best of three turns counts.
"""

import resource
import shutil
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from portfolio import connect, months_of, write_meter_month

from dagster_project.domain.kinds import METER
from dagster_project.intake.reader import read_file

TURNS = 3
# What goes above the header, after a million bytes, and at the end.
FORMS = {
    "clean": (b"", b"", b""),
    "title": (b"Interval data\n\n", b"", b""),
    "accent": ("Caf\u00e9 portfolio\n".encode("cp1252"), b"", b""),
    "empty line": (b"", b"\n", b""),
    "total row": (b"", b"", b"Total,,1234.5\n"),
    "bad row": (b"", b"R1,soon,tbc\n", b""),
}


def write_form(clean: Path, path: Path, top: bytes, middle: bytes, end: bytes) -> None:
    with clean.open("rb") as source, path.open("wb") as file:
        file.write(top + source.read(1_000_000) + source.readline() + middle)
        shutil.copyfileobj(source, file)
        file.write(end)


def timed_reading(path: Path) -> tuple[float, float, int]:
    """Seconds, the process's highest MB, and hours."""
    start_s = time.perf_counter()
    hours = len(read_file(path, METER, "meter/all.csv").rows)
    return time.perf_counter() - start_s, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, hours


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def write_clean(resources: int, path: Path) -> None:
    with connect(resources) as connection:
        write_meter_month(connection, months_of(1)[0], path)


def main(resources: int = 5000) -> None:
    with tempfile.TemporaryDirectory() as folder:
        clean, path, results = Path(folder, "clean.csv"), Path(folder, "form.csv"), {}
        in_new_process(write_clean, resources, clean)
        for name, parts in FORMS.items():
            write_form(clean, path, *parts)
            turns = [in_new_process(timed_reading, path) for _ in range(TURNS)]
            took_s, peak_mb, hours = results[name] = tuple(map(min, zip(*turns, strict=True)))
            clean_s, clean_mb, clean_hours = results["clean"]
            if hours != clean_hours:
                sys.exit(f"{name} gave {hours:,} hours, and the clean file {clean_hours:,}.")
            print(f"{name:12} {took_s:5.2f} s {took_s / clean_s:5.2f} x {peak_mb:5.0f} MB {peak_mb / clean_mb:5.2f} x")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
