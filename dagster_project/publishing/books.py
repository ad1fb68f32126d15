"""What a close leaves: its rows and files in the store, and the files in books/."""

import codecs
import json
from collections.abc import Sequence

from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.core.names import file_part
from dagster_project.publishing.generated import Generated
from dagster_project.store.home import Home
from dagster_project.store.journal import to_json
from dagster_project.store.ledger import Close, Ledger
from dagster_project.store.objects import keep_bytes, local_copy
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.inputs import CLOSED_LINE
from dagster_project.warehouse.sql import Connection, column, literal, rows
from dagster_project.warehouse.tables import csv_bytes

_PAYOUTS = """
    select month, rip, customer_id, earned_usd, adjustment_usd, holdback_usd, payable_usd, held_usd, is_estimate
    from closing order by customer_id"""
# A positive entry is a debit. Each customer's four add up to nothing, by the definition of payable_usd.
_JOURNAL = """
    select {number} as "Journal No", last_day((month || '-01')::date) as "Journal Date", account as "Account",
        if(usd > 0, usd, null) as "Debit", if(usd < 0, -usd, null) as "Credit", customer_id as "Name",
        concat(about, ', ', month, ', ', rip) as "Description"
    from closing, (values
        (1, 'Customer payouts', 'Earned', earned_usd),
        (2, 'Customer payout adjustments', 'Changes to closed months', adjustment_usd),
        (3, 'Customer holdback', 'Held against possible charges', -holdback_usd),
        (4, 'Customer payouts payable', 'Payable', -payable_usd)
    ) as entries (entry_no, account, about, usd)
    where usd != 0 order by customer_id, entry_no"""


def record_closes(
    home: Home, ledger: Ledger, build: Build, connection: Connection, month: str, rips: Sequence[str], by: str
) -> list[Close]:
    """In one record, so that all are closed or none. Raises FileExistsError if the ledger has grown meanwhile."""
    closes, now = [], times.now().isoformat()
    for close_no, rip in enumerate(rips, len(ledger.closes) + 1):
        own = f"where month = {literal(month)} and rip = {literal(rip)}"
        stamp = {"close_no": close_no, "closed_by": by, "closed_at": now}
        lines = rows(connection, f"select {', '.join(CLOSED_LINE)} from payout_lines {own}")
        # Amounts as text, so that no binary fraction comes between the books and the cent.
        content = json.dumps([line | stamp for line in lines], default=str).encode()
        connection.execute(f"create or replace temp table closing as from payouts {own}")
        files = {
            "payouts": codecs.BOM_UTF8 + csv_bytes(connection, _PAYOUTS),
            "journal": csv_bytes(connection, _JOURNAL.format(number=literal(f"UCAP-{month}-{close_no}"))),
        }
        stem = f"books/{month}/{file_part(rip)}"
        kept = {f"{stem}-{name}.csv": keep_bytes(home, "outputs", file) for name, file in files.items()}
        recipe = build.recipe
        closes.append(
            Close(month, rip, by, now, recipe.as_of, recipe.code_sha256, keep_bytes(home, "outputs", content), kept)
        )
    ledger.append(build.as_of, closes=closes)
    return closes


def note_closes(home: Home, build: Build, ledger: Ledger) -> None:
    """Leaves in the build the months that were closed since it began, so that they show with no new run."""
    with build.connect() as connection:
        [known] = column(connection, "select coalesce(max(close_no), 0) from inputs.earlier_closes")
    paths = [local_copy(home, "outputs", close.lines_sha256) for close in ledger.closes[known:]]
    if paths:
        home.write_local(
            build.later_closes, to_json([line for path in paths for line in json.loads(path.read_bytes())])
        )


def restore_books(home: Home, build: Build | None = None) -> list[str]:
    """Writes each closed month's files unless they are there, and tells the build. Returns what could not be done."""
    ledger, problems = Ledger(home), []
    if not ledger.closes:
        return []
    if build:
        note_closes(home, build, ledger)
    with Generated(home, "books") as folder:
        for name, sha256 in (file for close in ledger.closes for file in close.files.items()):
            try:
                if not folder.has(name, sha256):
                    folder.put(name, local_copy(home, "outputs", sha256).read_bytes())
            except (UcapError, PermissionError, IsADirectoryError) as error:
                problems.append(f"{name} could not be written as it was closed: {error}")
    return problems
