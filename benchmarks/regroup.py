"""`ucap regroup` on one RIP and zone, where every move is allowed: python benchmarks/regroup.py [RESOURCES]"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
import portfolio
from scale import UCAP, measure


def main(resources: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        portfolio.write_portfolio(home, resources)
        enrollments = home / "inbox/enrollments/enrollments.csv"
        pd.read_csv(enrollments, dtype=str).assign(rip="RIP", zone="J").to_csv(enrollments, index=False)
        run_s, _ = measure(UCAP, "run", "--home", home, "--as-of", portfolio.AS_OF)
        regroup_s, _ = measure(UCAP, "regroup", "--home", home, "--output", home / "moves.csv")
        moves = pd.read_csv(home / "moves.csv")
    print(f"{regroup_s:.1f} s, {regroup_s / run_s:.2f} x the first run. {len(moves)} moves. {moves['note'][0]}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
