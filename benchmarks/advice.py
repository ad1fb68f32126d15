"""Scores `ucap advise` without hindsight, through the real dbt models.

python benchmarks/advice.py [SEED ...]            made-up portfolios: one of each kind for each seed
python benchmarks/advice.py INBOX AS_OF PERIOD    an inbox that has that period's calls, and ends at AS_OF

The score is the period's offers, less 1.5 times its portfolio shortfall, plus the same values' offers a year later.
Every offer is taken as sold. The yardstick raises each site to its median call.
"""

import csv
import os
import shutil
import sys
import tempfile
from collections import defaultdict
from datetime import datetime
from pathlib import Path
from statistics import mean

from advice_portfolios import ADVISED, KINDS, YEAR_LATER, calls_in, make_sites

from dagster_project.core.times import parse_time
from dagster_project.domain.periods import Period
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.store.home import Home
from dagster_project.warehouse.building import build_up_to, start_build
from dagster_project.warehouse.sql import Connection, Row, rows

WAYS = ("alone", "advised", "median")
VALUES = r"""
    select resource_id, rip, declared_kw as alone, coalesce(advised_kw, declared_kw) as advised,
        greatest(declared_kw, least(limit_kw, coalesce(
            floor(list_median(regexp_extract_all(past_calls, '(\d+) kW', 1)::double[])), 0))) as median,
        zone_chance_today, zone_chance_advised
    from declared_values where month = ?"""
SHORT = """
    select rip, month, shortfall_kw, shortfall_kw * deficiency_multiplier as charged_kw
    from portfolio_performance join rules using (month) join months using (month) where capability_period = $period"""
Files = dict[str, list[Row]]


def built(folder: Path, files: Files, as_of: datetime, model: str) -> Connection:
    for name, lines in files.items():
        path = folder / "inbox" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, [*lines[0]])
            writer.writeheader()
            writer.writerows(lines)
        os.utime(path, (0, 0))
    home = Home(folder)
    if problems := [entry.problem for entry in take_in(home, as_of) if entry.problem]:
        raise SystemExit(problems)
    build = start_build(home, as_of)
    build_up_to(build, model)
    return build.connect()


def made_up_files(seeds: list[int], values: dict[str, Row] | None) -> Files:
    """With no values, what was known before the advised summer. With them, all of it, under one RIP for each way."""
    files: Files = defaultdict(list)
    owner = {"transmission_owner": "TO", "voltage_level": "none"}
    files["loss_factors/losses.csv"].append(owner | {"effective_from": "2010-05-01", "loss_factor": 0})
    for zone in sorted({kind.zone for kind in KINDS}):
        for call in calls_in(zone):
            if values or call.period != ADVISED:
                event = {"event_id": call.event_id, "kind": call.kind, "programs": "SCR", "zones": zone}
                times = {"start": f"{call.day} 13:00", "end": f"{call.day} {13 + call.hours}:00"}
                files["events/events.csv"].append(event | times)
    for way in WAYS if values else WAYS[:1]:
        for number, kind in enumerate(KINDS):
            for seed in seeds:
                rip = f"{way}-{number}-{seed}"
                for site in make_sites(kind, seed):
                    resource_id = f"{rip}-{site.name}"
                    enrolled = owner | {"resource_id": resource_id, "account_number": resource_id, "rip": rip}
                    enrolled |= {"aggregation_id": f"{rip}-{site.aggregation}", "zone": kind.zone}
                    enrolled |= {"program": "SCR", "response_type": "C"}
                    new_kw = values[f"alone-{number}-{seed}-{site.name}"][way] if values else site.declared_kw
                    for period, acl_kw in site.acl_kw.items():
                        if values or period != YEAR_LATER:
                            kw = new_kw if period >= ADVISED else site.declared_kw
                            terms = {"effective_month": period, "acl_kw": acl_kw, "subscribed_load_kw": kw}
                            files["enrollments/sites.csv"].append(enrolled | terms)
                    for call, readings_kw in site.metered_kw.items():
                        if values or call.period != ADVISED:
                            response = {"event_id": call.event_id, "resource_id": resource_id}
                            for hour, kw in enumerate(readings_kw, 13):
                                reading = {"hour": f"{call.day} {hour}:00", "metered_kw": kw}
                                files["responses/responses.csv"].append(response | reading)
    return files


def scores(connection: Connection, period: str) -> dict[str, Row]:
    """By RIP, in kW-months. An unknown figure stops the benchmark."""
    query = f"""
        with offered as (
            select rip, list(offer_mw * 1000) as offers_kw
            from aggregation_ucap join months using (month, capability_period)
            where period_no - (select min(period_no) from months where capability_period = $period) in (0, 2)
            group by rip),
        short as (select rip, list(charged_kw) as charges_kw from ({SHORT}) group by rip)
        from offered join short using (rip)"""
    return {
        row["rip"]: {"score": sum(row["offers_kw"]) - sum(row["charges_kw"]), "is_short": any(row["charges_kw"])}
        for row in rows(connection, query, {"period": period})
    }


def score_made_up(folder: Path, seeds: list[int]) -> None:
    with built(
        folder / "before", made_up_files(seeds, None), parse_time("2022-04-01 00:00"), "declared_values"
    ) as past:
        past.execute("set variable advised_month = ?", [ADVISED])
        values = {row["resource_id"]: row for row in rows(past, VALUES, [ADVISED])}
    files = made_up_files(seeds, values)
    with built(folder / "after", files, parse_time("2023-05-01 00:00"), "portfolio_performance") as now:
        found = scores(now, "Summer 2022")
    gains: dict[str, list[float]] = {way: [] for way in WAYS[1:]}
    for number, kind in enumerate(KINDS):
        for way, so_far in gains.items():
            so_far += [found[f"{way}-{number}-{s}"]["score"] / found[f"alone-{number}-{s}"]["score"] - 1 for s in seeds]
        cells = [", ".join(f"{gain:+.1%}" for gain in so_far[-len(seeds) :]) for so_far in gains.values()]
        print(f"| {kind.name} | {' | '.join(cells)} |")
    for way, all_gains in gains.items():
        losers = sum(gain < -0.01 for gain in all_gains)
        print(f"{way}: mean {mean(all_gains):+.1%}, worst {min(all_gains):+.1%}, {losers} lose over 1%")
    zones = {row["rip"]: row for row in values.values()}
    for way, chance in (("alone", "zone_chance_today"), ("advised", "zone_chance_advised")):
        short = sum(found[rip.replace("alone", way)]["is_short"] for rip in zones)
        print(f"{way}: {sum(zone[chance] for zone in zones.values()):.1f} shortfalls expected, {short} happened")


ENROLLED = """
    select resource_id, rip, program, month as effective_month, zone, transmission_owner, account_number,
        voltage_level, aggregation_id, response_type, subscribed_load_kw, subscribed_generation_kw, cbl_method,
        generator_type, generator_nameplate_kw, supplied_acl_kw as acl_kw, provisional_acl_kw, meter_installed_on,
        incremental_kw, shutdown_kw, spot_only, sub_load_pocket, declared_kw, net_acl_kw, 'accepted' as nyiso_status
    from accepted_scrs where capability_period = ?"""


def with_value(row: Row, value_kw: float) -> Row:
    """The enrollment, as far towards that value as its month's Net ACL allows."""
    kw = min(value_kw, max(int(row["net_acl_kw"]), row["declared_kw"]))
    generation_kw = kw if row["response_type"] == "G" else min(row["subscribed_generation_kw"] or 0, kw)
    return row | {"subscribed_load_kw": kw - generation_kw, "subscribed_generation_kw": generation_kw}


def score_inbox(folder: Path, inbox: str, as_of: datetime, period: str) -> None:
    """Values that the advice changes for the period's first month hold for the period. A year later the period's own
    sites and values are enrolled again, so that each way is judged on the same sites."""
    values: dict[str, Row] = {}
    enrolled: list[Row] = []
    totals = {}
    for way in ("advice", *WAYS):
        shutil.copytree(inbox, folder / way / "inbox", ignore=shutil.ignore_patterns("sales", "resource_sales"))
        (folder / way / "inbox/enrollments").chmod(0o755)
        if way == "advice":
            with built(folder / way, {}, as_of, "declared_values") as connection:
                enrolled = rows(connection, ENROLLED, [period])
                first_month = min(row["effective_month"] for row in enrolled)
                values = {row["resource_id"]: row for row in rows(connection, VALUES, [first_month])}
            continue
        lines = []
        for row in enrolled:
            value = values.get(row["resource_id"])
            line = with_value(row, value[way]) if value and value[way] != value["alone"] else dict(row)
            net_acl_kw, month = line.pop("net_acl_kw"), line["effective_month"]
            del line["declared_kw"]
            later = {"effective_month": f"{int(month[:4]) + 1}{month[4:]}", "acl_kw": net_acl_kw}
            lines += [line, line | later | dict.fromkeys(("provisional_acl_kw", "incremental_kw", "shutdown_kw"))]
        files = {"enrollments/zz_scored.csv": lines}
        with built(folder / way, files, as_of, "portfolio_performance") as connection:
            totals[way] = {rip: row["score"] for rip, row in scores(connection, period).items()}
    for rip, alone in sorted(totals["alone"].items()):
        print(rip, f"{alone:,.0f} left alone;", *(f"{way} {totals[way][rip] / alone - 1:+.1%}" for way in WAYS[1:]))
    whole = {way: sum(by_rip.values()) for way, by_rip in totals.items()}
    print("All:", *(f"{way} {whole[way] / whole['alone'] - 1:+.1%}" for way in WAYS[1:]))


def main(arguments: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        if all(argument.isdigit() for argument in arguments):
            score_made_up(Path(folder), [int(argument) for argument in arguments] or [1, 2, 3])
        else:
            inbox, as_of, period = arguments
            score_inbox(Path(folder), inbox, parse_time(as_of), Period.named(period).name)


if __name__ == "__main__":
    main(sys.argv[1:])
