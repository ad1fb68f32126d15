"""NYISO's own hourly load and price files, put into the columns of `zone_load` and `lbmp`."""

import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import mask
from dagster_project.intake.schema import Kind
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.tally import Tally
from dagster_project.intake.values import code

_VALUES = {"zone_load": ("integratedload", "mw"), "lbmp": ("lbmpmwhr", "price")}
_NEIGHBOURS = pa.array(["H Q", "NPX", "O H", "PJM"])
NOT_A_ZONE = "a neighbouring system, not a load zone"


def from_nyiso(sheet: Sheet, kind: Kind, tally: Tally) -> Sheet:
    """Any other sheet comes back as it is."""
    columns = dict(zip(map(code, sheet.header), sheet.columns, strict=True))
    theirs, ours = _VALUES.get(kind.name, ("", ""))
    if not {"timestamp", "name", theirs} <= columns.keys():
        return sheet
    hours = pc.replace_substring_regex(columns["timestamp"], r"^(\d\d)/(\d\d)/(\d{4})", r"\3-\1-\2")
    if "timezone" in columns:
        offsets = pc.replace_substring(pc.replace_substring(columns["timezone"], "EDT", "-04:00"), "EST", "-05:00")
        hours = pc.binary_join_element_wise(hours, offsets, "")
    is_zone = ~mask(pc.is_in(columns["name"], _NEIGHBOURS))
    tally.set_aside(NOT_A_ZONE, int((~is_zone).sum()))
    kept = [column.filter(is_zone) for column in (hours, columns["name"], columns[theirs])]
    return Sheet(sheet.name, ["hour", "zone", ours], sheet.header_line, kept, sheet.lines[is_zone], sheet.blank_rows)
