"""Setting a home up for `ucap demo`, and what to tell its user."""

import shlex
from datetime import datetime

from dagster_project.cli.demo.capacity_market import market_files
from dagster_project.cli.demo.customers import CHAIN
from dagster_project.cli.demo.generator import generate
from dagster_project.core.errors import UsageError
from dagster_project.core.progress import log_progress
from dagster_project.publishing.filings.forms import FORMS
from dagster_project.publishing.filings.records import note_changes, record_filing
from dagster_project.publishing.filings.selection import Selection, one_filing
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.pointers import require_build
from dagster_project.warehouse.sql import column
from dagster_project.warehouse.tables import csv_bytes

WHERE_NEXT = """
Everything in this demo is made up: the sites, load, events, prices and factors. Look for:
  R001  moved from aggregation 1001 to 1002
  R002  reported an event after the 75-day deadline, so it performed at zero (response_late)
  R003  joined with a provisional ACL that verification did not bear out, and bears a shortfall
  R004  adds an incremental ACL
  R005  declared more than its Net ACL, and is not offered (resource_rejected)
  R006  lacks a peak-hour reading; the hold on aggregation 2003 was waived (peak_reading_missing)
  RIP-SHORE  has an invoice that leaves out aggregation 3003's spot sale (invoice_differs)
  C-CHAIN  is one customer with three sites. A price was corrected after its month was closed (books/)

Try:
  ucap status --home {home}
  ucap report --home {home}
  ucap explain --resource R001 --home {home}
  ucap explain --charge R003 --home {home}
  ucap reconcile --home {home}
  ucap export duties --home {home}
  ucap export statements --home {home}
  ucap export payouts --home {home}
  ucap export shortfalls --home {home}
  ucap export findings --home {home}
  ucap export forecast --home {home}
  ucap ui --home {home}"""
MARKET_NEXT = """
  ucap export spot_results --home {home}
  ucap auction --zone J --mw 50 --home {home}
  ucap explain --locality NYC --home {home}"""

_PROSPECT = "prospect.csv.gz"
# The latest filing of its kind that has rows, and whose window has opened.
_EXAMPLE = """
    select subject, min(rip) from {model} join calendar using (subject)
    where is_filed and milestone = ? and opens_at <= as_of() group by subject
    order by count(*) > 1 desc, max(opens_at) desc limit 1"""
_TO_WRITE = """
    select kind, subject, rip from duties where state = 'open' and list_contains(?, kind)
    order by is_on_todo desc, due_at, kind, subject, rip limit 1"""
# A statement has a chart for each call.
_CALLED_IN = "select arg_max(capability_period, starts_at) from calls where resource_id = 'R001'"
_ADJUSTED = "select month from payouts where customer_id = ? and adjustment_usd != 0 order by month desc limit 1"

# By this first line a later `ucap demo` knows the folder as its own.
_HEADING = "This folder was written by `ucap demo`. All of its data is made up.\n"


def prepare(home: Home, now: datetime) -> None:
    """An earlier demo is left as it is, unless it was cut short."""
    if home.exists("README.txt") and home.read("README.txt").startswith(_HEADING.encode()):
        if Ledger(home).position:
            log_progress(f"{home.url} holds an earlier demo, which is run again as it is")
            return
    elif not _is_empty(home):
        raise UsageError(f"{home.url} is not empty, and is not a demo. Nothing was changed. Name a new folder.")
    log_progress(f"Writing a made-up portfolio to {home.url}")
    demo = generate(now)
    home.write("README.txt", f"{_HEADING}{WHERE_NEXT.format(home='.')}\n".encode())
    for name, content in demo.files.items():
        home.write(f"inbox/{name}", content)
    home.write(_PROSPECT, demo.prospect)
    # Last, so that a ledger means that every file is there.
    Ledger(home).append(demo.duties_kept_from, decisions=[demo.waiver, *demo.duty_records])


def write_one_filing(home: Home) -> None:
    """So that the demo has a duty that is written, and not yet sent. One of peak demand is open on any date."""
    build = require_build(home)
    with build.connect() as connection:
        if column(connection, "select 1 from duties where state = 'written'"):
            return
        for kind, subject, rip in connection.execute(_TO_WRITE, [[*FORMS]]).fetchall():
            selection = Selection.of(connection, FORMS[kind], [subject])
            content = csv_bytes(connection, selection.filed(one_filing(subject, rip)))
            home.write(name := f"{kind}-{subject}-{rip}.csv", content)
            record_filing(home, build, selection, subject, rip, name, content, selection.remark_rows(subject, rip))
    note_changes(home, build)


def handing_over(home: Home, folder: str) -> str:
    """A command for each thing that can be handed over. Their months and events depend on today's date."""
    commands = []
    with require_build(home).connect() as connection:
        for form in FORMS.values():
            for subject, rip in connection.execute(_EXAMPLE.format(model=form.model), [form.milestone]).fetchall():
                commands.append(
                    shlex.join(["filing", form.kind, subject, "--rip", rip, "--output", f"{form.kind}.xlsx"])
                )
        [period] = column(connection, _CALLED_IN)
        adjusted = column(connection, _ADJUSTED, [CHAIN])
    if home.is_local and home.exists(_PROSPECT):
        prospect = shlex.quote(f"{folder}/{_PROSPECT}")
        commands.append(f"quote {prospect} --zone J --rip RIP-METRO --declared-kw 200 --output quote.html")
    commands += [
        "advise --output advice.xlsx",
        f'statement --resource R001 --period "{period}" --output statement.html',
        *(f"statement --customer {CHAIN} --month {month} --output payout.html" for month in adjusted),
    ]
    return "\n\nHand over:" + "".join(f"\n  ucap {command} --home {shlex.quote(folder)}" for command in commands)


def add_market(home: Home, now: datetime) -> None:
    for name, content in market_files(now).items():
        if not home.exists(f"inbox/{name}"):
            home.write(f"inbox/{name}", content)


def _is_empty(home: Home) -> bool:
    if not home.fs.exists(home.root):
        return True
    # An object store may list a folder's own marker.
    return home.fs.isdir(home.root) and all(path.rstrip("/") == home.root for path in home.fs.ls(home.root, False))
