"""NYISO's own load and price files, put into the columns of `zone_load` and `lbmp`."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import mask
from dagster_project.intake.kinds.schema import Kind
from dagster_project.intake.layouts.part import cells_of, column_at, distinct, header_refusal, with_rows
from dagster_project.intake.layouts.time_zones import with_zones
from dagster_project.intake.parsing.values import TIME, code, parse_stamp
from dagster_project.intake.plain_rows import plain_rows
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.tally import Tally

VALUES = {"zone_load": "mw", "lbmp": "price"}
_TITLES = {"zone_load": ("integratedload", "load"), "lbmp": ("lbmpmwhr", "lbmpmwh", "lbmp")}
_NEIGHBOURS = ("hq", "npx", "oh", "pjm")
NOT_A_ZONE = "a neighbouring system, not a load zone"


def is_nyiso_header(row: list[str], kind: Kind) -> bool:
    titles = set(map(code, row)) if kind.name in _TITLES else set()
    return {"timestamp", "name"} <= titles and not titles.isdisjoint(_TITLES[kind.name])


def nyiso_rows(sheet: Sheet, kind: Kind, name: str, tally: Tally) -> tuple[pa.Table, bool]:
    """Also whether they are five-minute rows, whose `hour` is still the stamp as NYISO wrote it."""
    if "damlbmp" in (sheet.name or name.rpartition("/")[2]).lower():
        raise header_refusal(sheet, "these are day-ahead prices. Use NYISO's real-time file, rtlbmp_zone")
    at = {code(title): position for position, title in enumerate(sheet.header)}
    theirs = next(title for title in _TITLES[kind.name] if title in at)
    neighbours = [text for text in distinct(column_at(sheet, at["name"])) if code(text) in _NEIGHBOURS]
    is_zone = ~mask(pc.is_in(sheet.columns[at["name"]], pa.array(neighbours, pa.string())))
    tally.set_aside(NOT_A_ZONE, int((~is_zone).sum()))
    sheet = with_rows(sheet, is_zone)
    stamps = column_at(sheet, at["timestamp"])
    is_fine = theirs == "load" or (kind.name == "lbmp" and any(map(_is_within_hour, distinct(stamps))))
    if "timezone" in at:
        stamps = with_zones(sheet, stamps, column_at(sheet, at["timezone"]))
    columns = {"hour": stamps, "zone": column_at(sheet, at["name"]), VALUES[kind.name]: column_at(sheet, at[theirs])}
    if is_fine:
        # Blank rows stay, to leave their hour incomplete. An off-grid row has no twin, which needs no warning.
        own = tuple(replace(each, type=TIME) if each.name == "hour" else each for each in kind.own_columns)
        kind, tally = replace(kind, own_columns=own, readings=()), Tally(tally.rows_set_aside)
    return plain_rows(cells_of(sheet, columns, kind), kind, tally), is_fine


def _is_within_hour(text: str) -> bool:
    try:
        return parse_stamp(text).minute > 0
    except ValueError:
        return False
