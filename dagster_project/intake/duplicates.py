"""One row for each key."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
import pyarrow as pa

from dagster_project.core.times import format_time
from dagster_project.intake.arrays import group_numbers, run_starts
from dagster_project.intake.refusal import Refusal, place
from dagster_project.intake.tally import DUPLICATE, Tally


def without_duplicates(rows: pa.Table, key: Sequence[str], values: Sequence[str], tally: Tally) -> pa.Table:
    """Keeps the first of rows that are the same, and refuses rows that share only their key."""
    numbers = group_numbers(rows, key)
    order = np.argsort(numbers, kind="stable")
    is_repeat = ~run_starts(numbers[order])
    if not is_repeat.any():
        return rows
    repeats, earlier = order[is_repeat], order[np.flatnonzero(is_repeat) - 1]
    value_numbers = group_numbers(rows, values)
    differs = value_numbers[repeats] != value_numbers[earlier]
    if differs.any():
        pair = repeats[differs].argmin()
        raise _conflict(rows.take([earlier[differs][pair], repeats[differs][pair]]), key, values)
    tally.set_aside(DUPLICATE, len(repeats))
    return rows.take(np.sort(order[~is_repeat]))


def _conflict(pair: pa.Table, key: Sequence[str], values: Sequence[str]) -> Refusal:
    one, other = pair.to_pylist()
    name = next(name for name in values if one[name] != other[name])
    subject = ", ".join(f"{part} {_shown(one[part])}" for part in key if one[part] not in (None, False))
    problem = f"differs from {_shown(one[name]) or 'a blank'} on {place(one['sheet'], one['line'])}, for {subject}"
    return Refusal(
        f"{problem}. Keep one of the two rows",
        sheet=other["sheet"],
        line=other["line"],
        column=other.get(f"{name}_title", name),
        value=_shown(other[name]),
    )


def _shown(value: object) -> str:
    if isinstance(value, datetime):
        return format_time(value)
    if isinstance(value, list):
        return " ".join(value)
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)
