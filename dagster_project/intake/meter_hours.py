"""Readings into whole hours. An hour that its readings do not cover is missing: never zero, never scaled."""

import numpy as np
import pyarrow as pa

from dagster_project.intake.arrays import Floats, Integers, Mask, first, group_numbers, instants, mask, run_starts
from dagster_project.intake.duplicates import without_duplicates
from dagster_project.intake.intervals import interval_lengths_s, place_of, stamp_refusal
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.stamps import HOUR_S
from dagster_project.intake.tally import BLANK_READING, INCOMPLETE_HOUR, UNKNOWN_INTERVAL, Tally

_SERIES = ["resource_id", "account_number", "channel", "submitted_at"]
# Where a row has both kw and kwh, they may differ by what rounding explains.
_ROUNDING_SHARE, _ROUNDING_KWH = 0.01, 0.5


def meter_hours(rows: pa.Table, tally: Tally) -> tuple[pa.Table, int]:
    """The whole hours, and the number of readings that went into them."""
    rows = _usable(rows, tally)
    start_s = rows["start"].cast(pa.int64()).to_numpy() // 1_000_000
    numbers = group_numbers(rows, _SERIES)
    is_export = mask(rows["is_export"])
    has_exports = bool(is_export.any())
    order = np.lexsort((start_s, is_export, start_s // HOUR_S, numbers) if has_exports else (start_s, numbers))
    rows, numbers, start_s, is_export = rows.take(order), numbers[order], start_s[order], is_export[order]
    length_s = rows["minutes"].to_numpy() * 60
    _refuse_misfits(rows, numbers * 2 + is_export, start_s, length_s)

    is_first = run_starts(numbers, start_s // HOUR_S)
    firsts, hour_of = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    is_whole = np.add.reduceat(length_s * ~is_export, firsts) == HOUR_S
    shares = length_s / HOUR_S
    if has_exports:
        shares = np.where(is_export, -shares, shares)
        exported_s = np.add.reduceat(length_s * is_export, firsts)
        is_whole &= exported_s % HOUR_S == 0
        if (is_whole & (exported_s == 0) & np.isin(numbers[firsts], numbers[is_export])).any():
            tally.note("Some hours of a meter that exports have no export rows. Their net load is their import.")
    mean_kw = np.add.reduceat(_mean_kw(rows, length_s) * shares, firsts)
    # Twelfths do not add up exactly in binary, and a steady 100 kW must not come out just under 100.
    mean_kw = np.where((length_s[firsts] < HOUR_S) | has_exports, mean_kw.round(9), mean_kw)
    # An hour can straddle two members of an archive. Its lines are those in the member where it begins.
    sheets, lines = group_numbers(rows, ["sheet"]), rows["line"].to_numpy()
    lines = np.where(sheets == sheets[firsts][hour_of], lines, lines[firsts][hour_of])
    hours = rows.select([*_SERIES, "sheet"]).take(firsts)
    added = {
        "hour": instants(start_s[firsts] // HOUR_S * HOUR_S),
        "kw": pa.array(mean_kw),
        "is_estimated": pa.array(np.zeros(len(mean_kw), np.bool_)),
        "line": pa.array(np.minimum.reduceat(lines, firsts)),
        "last_line": pa.array(np.maximum.reduceat(lines, firsts)),
    }
    for name, values in added.items():
        hours = hours.append_column(name, values)

    rows_loaded = int(is_whole[hour_of].sum())
    tally.set_aside(INCOMPLETE_HOUR, len(rows) - rows_loaded)
    if (hour := first(~is_whole)) is not None:
        tally.note(incomplete_note(int((~is_whole).sum()), place_of(hours, hour)))
        if rows["submitted_at"].null_count < len(rows):
            tally.note("The readings of an hour must all have the same submitted_at.")
    return hours.filter(is_whole), rows_loaded


def incomplete_note(hours: int, first_place: str) -> str:
    return f"Hours that lack some of their readings count as missing: {hours:,}, such as the one on {first_place}."


def disagree(kw: Floats, kwh: Floats, per_hour: Integers | Floats) -> Mask:
    return abs(kw / per_hour - kwh) > _ROUNDING_SHARE * abs(kwh) + _ROUNDING_KWH


def _usable(rows: pa.Table, tally: Tally) -> pa.Table:
    """The readings that have a value and an interval, once each, with their `start` and `minutes`."""
    # Blank readings are dropped only afterwards, because their stamps help to show the interval.
    length_s = interval_lengths_s(rows, tally)
    start_s = rows["stamp_s"].to_numpy() - length_s * rows["is_end"].to_numpy()
    rows = rows.append_column("start", instants(start_s)).append_column("minutes", pa.array(length_s // 60))
    is_blank = np.isnan(rows["kw"].to_numpy()) & np.isnan(rows["kwh"].to_numpy())
    is_usable = ~is_blank & (length_s > 0)
    tally.set_aside(BLANK_READING, int(is_blank.sum()))
    tally.set_aside(UNKNOWN_INTERVAL, int((~is_blank & ~is_usable).sum()))
    if (is_blank_export := is_blank & mask(rows["is_export"])).any():
        is_spoilt = is_usable & _shares_hour(rows, start_s, is_blank_export)
        tally.set_aside(INCOMPLETE_HOUR, int(is_spoilt.sum()))
        is_usable &= ~is_spoilt
    if not is_usable.all():
        rows = rows.filter(is_usable)
    return without_duplicates(rows, [*_SERIES, "is_export", "start"], ["kw", "kwh", "minutes"], tally)


def _shares_hour(rows: pa.Table, start_s: Integers, is_marked: Mask) -> Mask:
    """The rows of the same meter and hour as a marked one."""
    hours = group_numbers(rows.append_column("hour", pa.array(start_s // HOUR_S)), [*_SERIES, "hour"])
    return np.isin(hours, hours[is_marked])


def _refuse_misfits(rows: pa.Table, numbers: Integers, start_s: Integers, length_s: Integers) -> None:
    if (row := first(start_s % HOUR_S + length_s > HOUR_S)) is not None:
        raise stamp_refusal(rows, row, "begins an interval that runs into the next clock hour. Export the data again")
    overlaps = (numbers[1:] == numbers[:-1]) & (start_s[1:] < (start_s + length_s)[:-1])
    if (row := first(overlaps)) is not None:
        raise stamp_refusal(rows, row + 1, f"overlaps the interval on {place_of(rows, row)}. Keep one of the two rows")


def _mean_kw(rows: pa.Table, length_s: Integers) -> Floats:
    kw, kwh, per_hour = rows["kw"].to_numpy(), rows["kwh"].to_numpy(), HOUR_S // length_s
    if (row := first(disagree(kw, kwh, per_hour))) is not None:
        raise Refusal(
            f"is not {kw[row]:g} kW for {length_s[row] // 60} minutes. Keep only the column that is right",
            sheet=rows["sheet"][row].as_py(),
            line=rows["line"][row].as_py(),
            column=rows["kwh_title"][row].as_py(),
            value=f"{kwh[row]:g}",
        )
    mean_kw: Floats = np.where(np.isnan(kw), kwh * per_hour, kw)
    return mean_kw
