"""The kinds in which one row of a file is one stored row: all but meter."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import Mask, instants, mask
from dagster_project.intake.cells import Cells
from dagster_project.intake.clock_changes import settle_moments, settle_series
from dagster_project.intake.kinds.schema import Kind, RowProblem
from dagster_project.intake.tally import BLANK_READING, SKIPPED_HOUR, Tally

SITE = ("resource_id", "account_number")


def plain_rows(cells: Cells, kind: Kind, tally: Tally) -> pa.Table:
    if SITE in kind.one_of:
        settle_site(cells)
    rows = cells.table()
    for name in cells.stamps:
        if name != "hour":
            rows = rows.append_column(name, settle_moments(cells, name, tally))
    is_skipped = np.zeros(len(cells), np.bool_)
    if "hour" in cells.stamps:
        series = rows.select([name for name in kind.key if name != "hour"])
        # Where a blank is not allowed, the row's one number is its kw.
        readings = kind.readings or tuple({"kw"} & cells.values.keys())
        utc_s, is_skipped = settle_series(cells, "hour", series, is_idle(cells, readings), tally)
        rows = rows.append_column("hour", instants(utc_s))
    rows = _checked(rows, cells, kind)
    is_blank = ~is_skipped & bool(kind.readings)
    for name in kind.readings:
        is_blank &= mask(rows[name].is_null())
    tally.set_aside(SKIPPED_HOUR, int(is_skipped.sum()))
    tally.set_aside(BLANK_READING, int(is_blank.sum()))
    return rows.filter(~(is_skipped | is_blank))


def settle_site(cells: Cells) -> None:
    """Leave each row with a resource or an account, never both."""
    resources, accounts = (cells.values[name] for name in SITE)
    name = "account_number" if resources.null_count == len(cells) > accounts.null_count else "resource_id"
    cells.refuse_any(mask(resources.is_null()) & mask(accounts.is_null()), name, "is blank. Fill it in")
    cells.values["account_number"] = pc.if_else(resources.is_null(), accounts, None)


def is_idle(cells: Cells, readings: tuple[str, ...]) -> Mask:
    """The rows whose readings are all zero or blank. A kind with no readings has none."""
    idle = np.full(len(cells), bool(readings))
    for name in readings:
        idle &= ~mask(pc.not_equal(cells.values[name], 0.0))
    return idle


def _checked(rows: pa.Table, cells: Cells, kind: Kind) -> pa.Table:
    if kind.check_row is None:
        return rows
    records = rows.to_pylist()
    for index, record in enumerate(records):
        try:
            kind.check_row(record)
        except RowProblem as problem:
            raise cells.refusal(index, problem.column, str(problem)) from None
    return pa.Table.from_pylist(records, rows.schema)
