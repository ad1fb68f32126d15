"""preview."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.app import NEEDS_ATTENTION, AsOfOption, HomeOption, app, eprint, print_rows, time_option
from dagster_project.cli.inbox_names import KindOption, name_in_inbox
from dagster_project.core import times
from dagster_project.core.errors import UsageError
from dagster_project.intake.inbox.scan import list_inbox
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.sql import Row

_COLUMNS = (
    *("month", "aggregation_id", "offer_before_mw", "offer_after_mw", "cause", "change_mw", "change_usd"),
    *("price_usd_per_kw_month", "price_basis", "resources"),
)
_SHOWN = 10


@app.command()
def preview(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE]...", exists=True, dir_okay=False, help="Else what waits in the inbox."),
    ] = None,
    kind: KindOption = None,
    as_of: AsOfOption = None,
    home: HomeOption = None,
) -> None:
    """Show what files would change, in MW, dollars and holds, without storing them."""
    if kind and not files:
        raise UsageError("--kind says what a FILE is. Name one, or leave it out.")
    opened, moment = Home.existing(home), time_option("--as-of", as_of) or times.now()
    named = _named(opened, files or [], kind)
    from dagster_project.operations.trials.preview import preview as try_files

    result = try_files(opened, named, moment)
    print_rows(result.changes if result else [], _COLUMNS)
    if result is None:
        eprint("That content has been taken in before, so nothing would change." if files else "No file is waiting.")
        standing = [version.entry for version in Ledger(opened).faulty() if version.entry.name in named]
        for entry in standing:
            eprint(f"Refused: {entry.problem}")
        raise typer.Exit(NEEDS_ATTENTION if standing else 0)
    for month in dict.fromkeys(row["month"] for row in result.changes):
        restate = " Certification has closed, so it needs `ucap restate`." * (month in result.certified)
        eprint(f"{month}: {_total([row for row in result.changes if row['month'] == month])}.{restate}")
    if not result.changes:
        eprint("No offer's figures would change.")
    refused = [entry for entry in result.entries if entry.problem]
    for entry in refused:
        eprint(f"Would be refused: {entry.problem} `ucap check` lists every fault.")
    before, after = ({_identity(found): found for found in side} for side in (result.before, result.after))
    come, stay = ([after[key] for key in after if (key in before) == is_old] for is_old in (False, True))
    _list("Hold would come", come, "hold")
    _list("Hold would go", [before[key] for key in before if key not in after], "hold")
    _list("Hold would stay", stay, "hold")
    _list("Warning would come", come, "warning")
    eprint("Nothing was stored.")
    if refused or any(found["severity"] == "hold" for found in result.after):
        raise typer.Exit(NEEDS_ATTENTION)


def _named(home: Home, files: Sequence[Path], kind: str | None) -> dict[str, Path]:
    in_use = (version.entry for version in Ledger(home).versions if version.replaced_at is None)
    taken = {*list_inbox(home), *(entry.name for entry in in_use if entry.status != "removed")}
    named: dict[str, Path] = {}
    for file in files:
        if named.setdefault(name := name_in_inbox(file, kind, taken), file) != file:
            raise UsageError(f"{named[name]} and {file} would both be inbox/{name}. Rename one.")
        eprint(f"Trying {file} {'in place of' if name in taken else 'as a new file,'} inbox/{name}")
    return named


def _total(changes: Sequence[Row]) -> str:
    unknown = {row["aggregation_id"]: _from_and_to(row) for row in changes if row["change_mw"] is None}
    if not (known := [row for row in changes if row["aggregation_id"] not in unknown]):
        return "; ".join(unknown.values())
    total = f"{round(sum(row['change_mw'] for row in known), 3) + 0:+.1f} MW"
    if any(row["change_usd"] is None for row in known):
        total += ", with no spot price to value it"
    else:
        usd = round(sum(row["change_usd"] for row in known))
        is_estimate = any(row["price_basis"] != "spot" for row in known)
        total += f", {'-' if usd < 0 else '+'}${abs(usd):,}" + " at that month's usual price" * is_estimate
    return total + (f". Apart from that, {'; '.join(unknown.values())}" if unknown else "")


def _from_and_to(row: Row) -> str:
    before, after = (
        "blank" if mw is None else f"{mw:.1f} MW" for mw in (row["offer_before_mw"], row["offer_after_mw"])
    )
    return f"the offer of {row['aggregation_id']} " + (
        f"goes from {before} to {after}" if before != after else f"is {after}"
    )


def _identity(found: Row) -> tuple[object, ...]:
    """A hold is the same while it holds the same offer. A warning is new if it says something else."""
    said = found["severity"] == "warning" and (found["observed"], (found["detail"] or "").partition("(sha256")[0])
    return (*(found[name] for name in ("code", "subject", "aggregation_id", "month", "capability_period")), said)


def _list(label: str, findings: Sequence[Row], severity: str) -> None:
    """One line for all of a finding's months. Every code is named, however many lines there are."""
    groups: dict[str, dict[tuple[str, str | None], list[Row]]] = {}
    for found in (found for found in findings if found["severity"] == severity):
        groups.setdefault(found["code"], {}).setdefault((found["subject"], found["aggregation_id"]), []).append(found)
    shown = _SHOWN if severity == "hold" else 2
    for code, subjects in groups.items():
        for (subject, aggregation), alike in [*subjects.items()][:shown]:
            months = sorted(found["month"] for found in alike if found["month"])
            where = [f"aggregation {aggregation}"] if aggregation else ["every month"] * (severity == "hold")
            where += [" to ".join(dict.fromkeys([months[0], months[-1]]))] if months else []
            detail = f" {alike[0]['detail'].rstrip('.')}." if alike[0]["detail"] else ""
            eprint(f"{label}: {', '.join([f'{code} for {subject}', *where])}.{detail}")
        if len(subjects) > shown:
            eprint(f"{label}: {len(subjects) - shown:,} more of {code}.")
