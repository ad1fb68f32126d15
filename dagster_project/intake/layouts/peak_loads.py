"""The loads in the peak hours, where an enrollment sheet has them as columns."""

import re
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import mask
from dagster_project.intake.layouts.part import Columns, Part, Titled, column_at, header_refusal, rewritten, with_rows
from dagster_project.intake.layouts.titles import UNITS, units_in, without_unit
from dagster_project.intake.parsing.values import code, parse_hour, parse_time_of_day
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.stamps import HOUR_S

_LOAD = re.compile(r"(?:acl)?kw(?:for)?peak(?:load)?(?:date)?(?:and)?hour0*(\d+)")
_HOUR = re.compile(r"peak(?:load)?(?:date)?(?:and)?hour0*(\d+)")
Pairs = list[tuple[Titled, Titled]]


def split_peak_loads(sheet: Sheet) -> tuple[Sheet, Pairs]:
    """The sheet without those columns; and the hours and the loads of each."""
    hours = {found[1]: at for at, title in enumerate(sheet.header) if (found := _HOUR.fullmatch(code(title)))}
    pairs, taken = [], set()
    for at, title in enumerate(sheet.header):
        loads = column_at(sheet, at)
        if found := _LOAD.fullmatch(code(title)):
            taken.add(at)
            if found[1] in hours:
                taken.add(hours[found[1]])
                pairs.append((column_at(sheet, hours[found[1]]), loads))
            elif any(loads.texts.to_pylist()):
                raise header_refusal(sheet, f"these loads have no hour. Add Peak Load Date Hour {found[1]}", title)
        elif _is_time(without_unit(title)):
            taken.add(at)
            pairs.append((Titled(title, pa.repeat(without_unit(title), len(sheet.lines))), loads))
    kept = [at for at in range(len(sheet.header)) if at not in taken]
    return replace(sheet, header=[sheet.header[at] for at in kept], columns=[sheet.columns[at] for at in kept]), pairs


def peak_parts(sheet: Sheet, pairs: Pairs, positions: dict[str, int]) -> list[Part]:
    """`sheet` is what `split_peak_loads` left. A blank load is no reading."""
    shared = {name: column_at(sheet, positions[name]) for name in ("resource_id", "submitted_at") if name in positions}
    parts = []
    for hours, loads in pairs:
        is_given = mask(pc.not_equal(loads.texts, ""))
        given = with_rows(sheet, is_given)
        whole = {**shared, "interval_start": hours, "kw": loads}
        columns: Columns = {name: Titled(title, texts.filter(is_given)) for name, (title, texts) in whole.items()}
        columns["interval_start"] = rewritten(given, columns["interval_start"], lambda text: str(parse_hour(text)))
        scale = min(units_in(loads.title), default=UNITS["kw"]).scale
        parts.append(Part(given, columns, scales=(("kw", scale),), length_s=HOUR_S))
    return parts


def _is_time(title: str) -> bool:
    try:
        parse_time_of_day(title)
    except ValueError:
        return False
    return True
