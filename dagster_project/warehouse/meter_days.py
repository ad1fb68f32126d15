"""Each stored part's readings summed up by day. A part never changes, so a machine does that once for each."""

import hashlib
import os
from pathlib import Path

from dagster_project.store.home import Home
from dagster_project.warehouse.sql import Connection, literal

# Through the few distinct hours, because finding the New York day of every reading is slow.
QUERY = """
    select source_id, resource_id, account_number, channel, submitted_at, day, count(*) as hours, max(kw) as highest_kw
    from {rows} join (select hour, hour::date as day from (select distinct hour from {rows})) using (hour)
    group by all"""


def days_of(home: Home, connection: Connection, sha256: str, part: Path) -> Path:
    path = home.work_dir / "meter_days" / f"{sha256}-{hashlib.sha256(QUERY.encode()).hexdigest()[:8]}.parquet"
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        with home.scratch() as staged:
            query = QUERY.format(rows=f"read_parquet({literal(part)}, hive_partitioning = false)")
            connection.execute(f"copy ({query}) to {literal(staged)} (format parquet)")
            with staged.open("r+b") as file:
                os.fsync(file)
            staged.replace(path)
    return path
