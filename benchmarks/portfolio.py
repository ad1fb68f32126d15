"""A seeded, made-up portfolio with a year of 15-minute readings: python benchmarks/portfolio.py DIR RESOURCES

The year is November 2020 to October 2021, with ten calls of every resource. Those two periods are enrolled on given
ACLs. The next two rest on the year's readings and performance, and November 2021 is the month to be published. With a
third argument, YEARS, earlier years are like that one.
"""

import sys
from datetime import date, timedelta
from pathlib import Path

import duckdb

AS_OF = "2021-11-01 00:00"
NEXT_AS_OF = "2021-12-01 00:10"
CORRECTED_AS_OF = "2021-12-01 00:20"
EVENT_DAYS = ["2020-12-16", "2021-01-28", "2021-02-25", "2021-06-29", "2021-07-15"]
EVENT_DAYS += ["2021-07-27", "2021-08-12", "2021-08-26", "2021-09-01", "2021-10-14"]
TEST_DAYS = {"2021-02-25", "2021-09-01"}


def months_of(years: int) -> list[str]:
    return [f"{2021 - years + index // 12}-{index % 12 + 1:02}" for index in range(10, 10 + 12 * years)]


def _each_year(days: set[str] | list[str], years: int) -> list[str]:
    """On the same days of the week."""
    return sorted(str(date.fromisoformat(day) - timedelta(weeks=52 * back)) for day in days for back in range(years))


def connect(resources: int, years: int = 1) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect()
    connection.execute(f"""
        set TimeZone = 'America/New_York';
        set enable_progress_bar = false;
        create macro noise(key) as (hash(key) % 1000) / 1000.0;
        create table sites as
        select i, printf('R%05d', i) as resource_id, chr((65 + i // 50 % 11)::integer) as zone,
            'RIP-' || i // 50 % 7 as rip, 'A' || i // 50 as aggregation_id, round(200 + 1800 * noise(i)) as size_kw
        from range({resources}) as numbers (i);
        create table zones as select chr((65 + i)::integer) as zone from range(11) as numbers (i);
    """)
    connection.execute(
        """create table events as
        select day as event_id, if(list_contains(?, day), 'test_1', 'event') as kind, 'SCR EDRP' as programs,
            'A B C D E F G H I J K' as zones, day::timestamp + interval 14 hour as start,
            start + to_hours(if(kind = 'event', 5, 1)) as "end"
        from (select unnest(?) as day)""",
        [_each_year(TEST_DAYS, years), _each_year(EVENT_DAYS, years)],
    )
    return connection


def write_csv(connection: duckdb.DuckDBPyConnection, query: str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    connection.execute(f"copy ({query}) to '{path}' (header, timestampformat '%Y-%m-%d %H:%M')")


def write_meter_month(connection: duckdb.DuckDBPyConnection, month: str, path: Path, sites: str = "true") -> None:
    """Sorted by resource and then by time, with the repeated autumn hour twice."""
    connection.execute(f"""
        create or replace table stamps as
        select list({{'text': strftime(wall, '%Y-%m-%d %H:%M'), 'seed': epoch(moment)::bigint,
            'level': 0.85 + 0.15 * sin(pi() * hour(wall) / 24) - 0.3 * count_called}} order by moment) as stamps
        from (
            select moment, moment::timestamp as wall,
                (select count(*) from events where moment::timestamp >= start and moment::timestamp < "end")
                    as count_called
            from range('{month}-01'::timestamptz, '{month}-01'::timestamptz + interval 1 month, to_seconds(900))
                as t (moment))""")
    readings = f"""
        select resource_id, stamp.text as interval_start,
            (size_kw * (stamp.level + 0.1 * noise(stamp.seed * 7919 + i)))::decimal(9, 1) as kw
        from (select i, resource_id, size_kw, unnest((select stamps from stamps)) as stamp from sites where {sites})"""
    write_csv(connection, readings, path)


def write_zone_load(connection: duckdb.DuckDBPyConnection, first: str, last: str, path: Path) -> None:
    query = f"""
        select strftime(moment, '%Y-%m-%d %H:%M%z') as hour, zone, round(1000 + 900 * noise(epoch(moment)::bigint), 1)
            as mw
        from range('{first}'::timestamptz, '{last}'::timestamptz, to_seconds(3600)) as t (moment), zones order by all"""
    write_csv(connection, query, path)


def write_portfolio(folder: Path, resources: int, years: int = 1) -> None:
    inbox, connection, read = folder / "inbox", connect(resources, years), months_of(years)
    months = f"(select unnest({[*read, '2021-11']}) as month)"
    tables = {
        "enrollments": f"""
            select resource_id, rip, 'SCR' as program, effective_month, zone, 'TO' as transmission_owner,
                'account-' || i as account_number, 'primary' as voltage_level, aggregation_id, 'C' as response_type,
                round(0.3 * size_kw) as subscribed_load_kw, null as subscribed_generation_kw,
                if(i % 5 = 0, 'weather_adjusted', 'average_day') as cbl_method,
                if(effective_month < '2021-11', size_kw, null) as acl_kw
            from sites, (select unnest({[*read[::6], "2021-11", "2022-05"]}) as effective_month)
                order by all""",
        "events": "from events",
        "loss_factors": "select 'TO' as transmission_owner, 'primary' as voltage_level, '2015-05-01' as effective_from,"
        " 0.04 as loss_factor",
        "strike_prices": f"select distinct aggregation_id, '{read[0]}' as month, 500 as price from sites order by all",
        "lbmp": """select start + to_hours(i) as hour, zone, 150 as price
            from events, zones, range(5) as numbers (i) order by all""",
        "sales": f"""select month, aggregation_id, 'spot' as auction, floor(sum(size_kw) / 500) / 10 as mw
            from sites, {months} group by all order by all""",
        "auction_prices": f"""select month, locality, 'spot' as auction, 4 as price_usd_per_kw_month
            from {months}, (select unnest(['ROS', 'GHI', 'NYC', 'LI']) as locality) order by all""",
    }
    for kind, query in tables.items():
        write_csv(connection, query, inbox / kind / f"{kind}.csv")
    write_zone_load(connection, f"{read[0]}-01", "2021-11-01", inbox / "zone_load/year.csv")
    for month in read:
        write_meter_month(connection, month, inbox / "meter" / f"{month}.csv")
    (folder / "ucap.toml").write_text('first_month = "2021-11"\n')


def write_next_month(folder: Path, resources: int) -> None:
    connection = connect(resources)
    write_meter_month(connection, "2021-11", folder / "inbox/meter/2021-11.csv")
    write_zone_load(connection, "2021-11-01", "2021-12-01", folder / "inbox/zone_load/2021-11.csv")


def correct_enrollment(folder: Path) -> None:
    """The first resource subscribes half as much for Summer 2022."""
    path = folder / "inbox/enrollments/enrollments.csv"
    rows = [line.split(",") for line in path.read_text().splitlines()]
    row, at = next(row for row in rows if "2022-05" in row), rows[0].index("subscribed_load_kw")
    row[at] = str(float(row[at]) // 2)
    path.write_text("".join(",".join(row) + "\n" for row in rows))


if __name__ == "__main__":
    write_portfolio(Path(sys.argv[1]), *map(int, sys.argv[2:]))
