"""Which columns of a meter sheet hold readings, in which unit, and in which direction."""

import re
from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.arrays import mask
from dagster_project.intake.layouts.part import (
    Columns,
    Part,
    Titled,
    cell_refusal,
    column_at,
    distinct,
    header_refusal,
    rewritten,
)
from dagster_project.intake.layouts.titles import EXPORT, IMPORT, UNITS, Unit, quantity_of, units_in, without_unit
from dagster_project.intake.parsing.values import code
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.tally import Tally

NO_UNIT = "no unit is given. Put kW, kWh, MW or MWh in the title, in a column named unit, or in a line above the header"
_NOT_A_METER = re.compile(
    r"(?i)(?<![a-z])(peak|max|maximum|min|minimum|generation|generator|solar|cost|price|rate|reading|register"
    r"|cumulative|phase|channel|kva|kvarh?|temp|temperature|baseline|import|export|delivered|received)(?![a-z])"
)
_AMOUNT = re.compile(r"(?i)\d\s*[km]?w|[km]?wh?\W+\d")
_REMARKS = ("", "total", "sum", "note", "notes", "comment", "comments", "status", "quality", "weekday", "dayofweek")


def is_flow(text: str) -> bool:
    return bool(re.fullmatch(f"{IMPORT}|{EXPORT}", code(text)))


def with_directions(part: Part, roles: Columns) -> Part:
    """Marks the rows whose direction or channel says that they are exports."""

    def direction(text: str) -> str:
        if not is_flow(text) and code(text) != "net":
            raise ValueError("is not a direction. Write import or export")
        return "export" if re.fullmatch(EXPORT, code(text)) else "import"

    sheet, columns, flows = part.sheet, dict(part.columns), roles.get("direction")
    for name in ("channel", "type"):
        if name in roles and flows is None and any(map(is_flow, distinct(roles[name]))):
            flows = rewritten(sheet, roles[name], lambda text: text if is_flow(text) else "net")
    if "channel" in columns:
        columns["channel"] = rewritten(sheet, columns["channel"], lambda text: "net" if is_flow(text) else text)
    if flows is None:
        return part
    return replace(part, columns=columns, is_export=mask(pc.equal(rewritten(sheet, flows, direction).texts, "export")))


def stated_unit(sheet: Sheet, roles: Columns) -> Unit | None:
    """The unit that a column of units gives, or else the lines above the header."""
    if "unit" not in roles:
        # A line such as `Contract demand: 500 kW` says nothing about the readings.
        lines = (" ".join(row) for row in sheet.preamble)
        units = units_in(" ".join(line for line in lines if not _NOT_A_METER.search(line) and not _AMOUNT.search(line)))
        return units.pop() if len(units) == 1 else None
    texts = distinct(roles["unit"])
    for text in texts:
        if code(text) not in UNITS:
            raise cell_refusal(sheet, roles["unit"], text, "is not kW, kWh, MW or MWh. Keep only rows in one of them")
        if code(text) != code(texts[0]):
            raise cell_refusal(sheet, roles["unit"], text, f"differs from {texts[0]}. Put each unit in its own file")
    return UNITS[code(texts[0])] if texts else UNITS["kw"]


def with_readings(part: Part, roles: Columns, positions: list[int]) -> tuple[Part, list[int]]:
    """One meter's readings in each row. Also which of `positions` were used; none if no title names a reading."""
    sheet = part.sheet
    named = {at: quantity for at in positions if (quantity := quantity_of(sheet.header[at]))}
    named = {at: each for at, each in named.items() if each.unit} or named
    # A net column already has the exports taken off.
    named = {at: each for at, each in named.items() if "net" in code(sheet.header[at])} or named
    found: dict[tuple[str, bool], tuple[int, Unit]] = {}
    for at, quantity in named.items():
        title = sheet.header[at]
        unit = quantity.unit or stated_unit(sheet, roles)
        if unit is None:
            raise header_refusal(sheet, NO_UNIT, title)
        if "unit" in roles and len(named) == 1 and len(sheet.lines) and unit != stated_unit(sheet, roles):
            raise header_refusal(sheet, f"the title and {roles['unit'].title} give different units. Correct one", title)
        if (unit.column, quantity.is_export) in found:
            other = sheet.header[found[unit.column, quantity.is_export][0]]
            raise header_refusal(sheet, f"this and {other} could both be the load. Remove one of the columns", title)
        found[unit.column, quantity.is_export] = at, unit
    imports = {name: each for (name, is_export), each in found.items() if not is_export}
    exports = {name: each for (name, is_export), each in found.items() if is_export}
    for name, (at, unit) in exports.items():
        if name not in imports or imports[name][1] != unit:
            raise header_refusal(sheet, "exports need a column of imports in the same unit. Add it", sheet.header[at])
    if exports:
        imports = {name: imports[name] for name in exports}
    part = replace(
        part,
        columns=part.columns | {name: column_at(sheet, at) for name, (at, _) in imports.items()},
        scales=tuple(unit for _, unit in imports.values()),
        exported={name: column_at(sheet, at) for name, (at, _) in exports.items()},
    )
    return part, [at for at, _ in (*imports.values(), *exports.values())]


def meter_columns(sheet: Sheet, roles: Columns, positions: list[int]) -> dict[int, Unit]:
    """The columns that are each a meter, titled with its resource."""
    positions = [at for at in positions if code(without_unit(sheet.header[at])) not in _REMARKS]
    own = {at: units.pop() for at in positions if len(units := units_in(sheet.header[at])) == 1}
    titles = [sheet.header[at] for at in own or positions]
    if any(map(_NOT_A_METER.search, titles)) or (len(titles) < 2 and not re.search(r"\d", "".join(titles))):
        return {}
    if own:
        return own
    if (unit := stated_unit(sheet, roles)) is None:
        raise header_refusal(sheet, f"if each column is a meter, {NO_UNIT}", titles[0])
    return dict.fromkeys(positions, unit)


def column_parts(whole: Part, meters: dict[int, Unit], tally: Tally) -> Iterator[Part]:
    sheet = whole.sheet
    tally.rows_read += len(sheet.lines) * (len(meters) - 1)
    for at, unit in meters.items():
        readings = column_at(sheet, at)
        if " " in (name := without_unit(readings.title)):
            tally.note(f"Column {readings.title!r} was read as the meter of resource {name!r}.")
        resource = Titled(readings.title, pa.repeat(name, len(sheet.lines)))
        yield replace(whole, columns={**whole.columns, "resource_id": resource, unit.column: readings}, scales=(unit,))
