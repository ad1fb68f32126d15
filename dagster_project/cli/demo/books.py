"""A month that the demo closed before a price was corrected."""

import shutil
import tempfile
from pathlib import Path

from dagster_project.cli.demo.portfolio import AGGREGATIONS
from dagster_project.operations.todo_workbook import keep_current
from dagster_project.publishing.books import record_closes, restore_books
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import column, connect, path_to_read

_LAST_KNOWN_MONTH = """
    select month from payouts join months using (month) where rip = ? and last_day < as_of()::date
    group by month having count(payable_usd) = count(*) order by month desc limit 1"""
# The made-up figures of the day of the close, when one aggregation's prices had been typed a tenth too low.
_BEFORE_THE_CORRECTION = """
    update customer_statements
    set customer_capacity_usd = 0.9 * customer_capacity_usd,
        price_usd_per_kw_month = round(0.9 * price_usd_per_kw_month, 4)
    where fixed_usd_per_kw_month is null
        and (month, resource_id) in (select (month, resource_id) from resource_ucap where aggregation_id = ?)"""


def close_one_month(home: Home) -> None:
    """From an altered copy of the build, so that the demo needs no second run."""
    ledger, build, aggregation = Ledger(home), require_build(home), AGGREGATIONS[0]
    if ledger.closes:
        return
    with tempfile.TemporaryDirectory() as folder, connect(Path(shutil.copy(build.warehouse, folder))) as copy:
        copy.execute(f"set variable build_folder = {path_to_read(build.folder)}")
        copy.execute(_BEFORE_THE_CORRECTION, [aggregation.aggregation_id])
        for month in column(copy, _LAST_KNOWN_MONTH, [aggregation.rip]):
            record_closes(home, ledger, build, copy, month, [aggregation.rip], "Demo operations desk")
    restore_books(home, build)
    keep_current(home, build)
