"""The alternative: ACL and weekday CBL in a plain pandas loop, a site at a time. Its results must equal ours."""

import time
from datetime import timedelta
from pathlib import Path

import duckdb
import pandas as pd

from dagster_project.domain.business_days import nerc_holidays


def acl_kw(load: pd.Series, peak_hours: pd.Series) -> float:
    return load.reindex(peak_hours).nlargest(20).mean()


def cbl_kw(load: pd.Series, start: pd.Timestamp, end: pd.Timestamp, called_days: set) -> pd.Series:
    """The five highest of the last ten eligible weekdays, by hour."""
    days = {}
    for days_before in range(1, 31):
        first = start - timedelta(days=days_before)
        days[first.date()] = load.loc[first : first + (end - start) - timedelta(hours=1)].reset_index(drop=True)
    usage = pd.DataFrame(days)
    seed_kw, window = 0.25 * usage.max().max(), []
    for day in usage:
        is_excluded = (
            day.weekday() > 4 or day in nerc_holidays(day.year) or {day, day + timedelta(days=1)} & called_days
        )
        if not is_excluded and usage[day].mean() >= seed_kw:
            window.append(day)
    basis = usage[window[:10]].mean().nlargest(5).index
    return usage[basis].mean(axis="columns")


def timed(warehouse: duckdb.DuckDBPyConnection, home: Path, sites: int) -> tuple[float, float]:
    """Seconds for one ACL and one CBL. Reading the files and making hours of them is not counted."""
    sample = "select resource_id, zone from calls where cbl_method = 'average_day' group by all order by all limit ?"
    zones = dict(warehouse.execute(sample, [sites]).fetchall())
    readings = duckdb.execute(
        "from read_csv(?, types = ['varchar', 'timestamp', 'double']) where list_contains(?, resource_id)",
        [str(home / "inbox/meter/*.csv"), [*zones]],
    ).df()
    events = pd.read_csv(home / "inbox/events/events.csv", parse_dates=["start", "end"])
    called_days = set(events["start"].dt.date)
    acl_s = cbl_s = 0.0
    for resource_id, rows in readings.groupby("resource_id"):
        load = rows.set_index("interval_start")["kw"].resample("h").mean()
        peaks = "select hour::timestamp as hour from peak_hours where capability_period = 'Summer 2021' and zone = ?"
        peak_hours = warehouse.execute(peaks, [zones[resource_id]]).df()["hour"]
        began = time.perf_counter()
        acl = acl_kw(load, peak_hours)
        acl_s += time.perf_counter() - began
        _compare(warehouse, acl, "select acl_kw from acl where month = '2022-05' and resource_id = ?", resource_id)
        for event in events.itertuples():
            began = time.perf_counter()
            cbl = cbl_kw(load, event.start, event.end, called_days)
            cbl_s += time.perf_counter() - began
            ours = "select arg_min(cbl_kw, hour) from cbl where resource_id = ? and event_id = ?"
            _compare(warehouse, cbl[0], ours, resource_id, event.event_id)
    return acl_s / len(zones), cbl_s / (len(zones) * len(events))


def _compare(warehouse: duckdb.DuckDBPyConnection, theirs: float, query: str, *key: str) -> None:
    [(ours,)] = warehouse.execute(query, key).fetchall()
    if abs(ours - theirs) > 1e-6:
        raise SystemExit(f"For {key} the loop has {theirs} kW and the pipeline {ours} kW.")
