"""Scores `ucap advise` without hindsight: python benchmarks/advice.py INBOX AS_OF PERIOD

The advice for the period's first month rests only on calls before that month's enrollment closed. A copy of the inbox
takes those values for the whole period, and both copies go through the real models, with what the sites then did.
Every offer is taken as sold, at $1 a kW-month. Next year's loss is what the factors of a year later take off the
same values, so the inbox must have that year's enrollments.
"""

import csv
import os
import shutil
import sys
import tempfile
from pathlib import Path

from dagster_project.core.times import parse_time
from dagster_project.domain.periods import Period
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.store.home import Home
from dagster_project.warehouse.building import make_build
from dagster_project.warehouse.sql import rows

ADVISED = """
    select resource_id, rip, program, month as effective_month, enrolled.zone, transmission_owner, account_number,
        voltage_level, enrolled.aggregation_id, response_type, advised_kw - advised_generation_kw as subscribed_load_kw,
        advised_generation_kw as subscribed_generation_kw, cbl_method, generator_type, generator_nameplate_kw,
        supplied_acl_kw as acl_kw, provisional_acl_kw, meter_installed_on, incremental_kw, shutdown_kw, spot_only,
        sub_load_pocket, if(status = 'accepted', status, null) as nyiso_status
    from enrollment_status as enrolled
    join (
        select resource_id, rip, advised_kw, advised_generation_kw from declared_values
        where month = (select min(month) from months where capability_period = $period) and advised_kw is not null
    ) using (resource_id, rip)
    where capability_period = $period and program = 'SCR' and advised_kw <= net_acl_kw"""
SCORE = """
    with own as (select month from months where capability_period = $period)
    select *, revenue - charges - next_year as net from (select
        (select sum(offer_mw) * 1000 from aggregation_ucap semi join own using (month)) as revenue,
        (select coalesce(sum(shortfall_kw * deficiency_multiplier), 0)
            from shortfalls semi join own using (month) join rules using (month)) as charges,
        (select sum(ucap.icap_kw * ucap.accreditation_factor * (1 - next.factor))
            from resource_ucap as ucap semi join own using (month)
            join resource_ucap as next on ucap.resource_id = next.resource_id
                and next.month = (left(ucap.month, 4)::int + 1) || right(ucap.month, 3)) as next_year)"""


def main(inbox: str, as_of: str, period: str) -> None:
    given, moment = {"period": Period.named(period).name}, parse_time(as_of)
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(inbox, Path(folder, "inbox"), ignore=shutil.ignore_patterns("sales", "resource_sales"))
        home = Home(folder)
        print(f"{'kW-months':12} {'revenue':>10} {'charges':>10} {'next year':>10} {'net':>10}")
        for name in ("left alone", "advised"):
            take_in(home, moment)
            with make_build(home, moment).connect() as connection:
                [score], advised = rows(connection, SCORE, given), rows(connection, ADVISED, given)
            print(f"{name:12}", *("   unknown" if value is None else f"{value:10,.0f}" for value in score.values()))
            path = Path(folder, "inbox/enrollments/advised.csv")
            path.parent.chmod(0o755)
            with path.open("w", newline="") as file:
                writer = csv.DictWriter(file, [*advised[0]])
                writer.writeheader()
                writer.writerows(advised)
            os.utime(path, (0, 0))
    print(f"{len({row['resource_id'] for row in advised})} resources took the advice.")


if __name__ == "__main__":
    main(*sys.argv[1:])
