"""Which layout a meter sheet has."""

from collections.abc import Iterable
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.intake.headers import match_header
from dagster_project.intake.intervals import TOO_COARSE
from dagster_project.intake.kinds import METER
from dagster_project.intake.layouts import meter_values
from dagster_project.intake.layouts.day_rows import FEWEST_SLOTS, day_parts, slots_of
from dagster_project.intake.layouts.meter_times import END, START, meter_times
from dagster_project.intake.layouts.part import Columns, Part, Titled, cell_refusal, column_at, distinct, header_refusal
from dagster_project.intake.layouts.titles import GAS, UNITS, Unit, is_gas, quantity_of, role_of, units_in
from dagster_project.intake.parsing.values import code
from dagster_project.intake.plain_rows import SITE
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.tally import Tally

_OWN = {code(column.name) for column in METER.columns}
_SHARED = (*SITE, "channel", "submitted_at")
_TIMES = {"date", "end_date", "stamp", START, END}
_BILLING = ("month", "billingmonth", "billmonth", "billingperiod", "billdate")


def is_meter_header(row: list[str]) -> bool:
    roles = {role_of(title) for title in row} & _TIMES
    if not roles or any(title[:1].isdigit() and title.count("/") + title.count("-") == 2 for title in row):
        return False  # A date beside its label is a line of the preamble.
    has_readings = any(quantity_of(title) or units_in(title) or is_gas(title) for title in row)
    return (
        has_readings
        or len(slots_of(row)) >= FEWEST_SLOTS
        or (not roles <= {"date", "end_date"} and sum(map(bool, row)) > 2)
    )


def meter_parts(sheet: Sheet, folder: str, tally: Tally) -> Iterable[Part]:
    """`folder` is the resource that the file's place in the inbox names, if any."""
    if is_plain(sheet):
        positions = match_header(sheet, METER, tally, may_lack=SITE)
        columns = {name: column_at(sheet, at) for name, at in positions.items()}
        return [Part(sheet, columns | _named_account(sheet, columns, folder))]
    roles, others = _roles(sheet)
    _refuse_gas(sheet, roles)
    if not roles.keys() & _TIMES and (title := next((each for each in sheet.header if code(each) in _BILLING), None)):
        raise header_refusal(sheet, f"the readings have no times. {TOO_COARSE}", title)
    shared = {name: roles[name] for name in _SHARED if name in roles}
    account = _named_account(sheet, shared, folder)
    whole = meter_values.with_directions(Part(sheet, shared | account), roles)
    slots = slots_of(sheet.header)
    if "date" in roles and len(slots) >= FEWEST_SLOTS and not roles.keys() & {START, END, "stamp"}:
        if "zone" in roles:
            raise header_refusal(sheet, "a day per row must be on New York's clock. Remove it", roles["zone"].title)
        unit = _day_unit(sheet, roles, list(slots), tally)
        _check_rest(sheet, [*whole.columns, START, unit.column], [at for at in others if at not in slots], tally)
        return day_parts(replace(whole, scales=(unit,)), roles["date"], unit.column, tally)
    times, length_s = meter_times(sheet, roles, tally)
    whole = replace(whole, columns=whole.columns | times, length_s=length_s)
    part, used = meter_values.with_readings(whole, roles, others)
    is_nobodys = times and not shared.keys() & set(SITE)
    if not used and is_nobodys and (meters := meter_values.meter_columns(sheet, roles, others)):
        _check_rest(sheet, [*whole.columns, "kw", "kwh"], [at for at in others if at not in meters], tally)
        return meter_values.column_parts(whole, meters, tally)
    _check_rest(sheet, list(part.columns), [at for at in others if at not in used], tally)
    return [part]


def is_plain(sheet: Sheet) -> bool:
    """In our own columns, with no exports and no hour 25."""
    for title, texts in zip(map(code, sheet.header), sheet.columns, strict=True):
        if title not in _OWN or (title == "channel" and any(map(meter_values.is_flow, texts.unique().to_pylist()))):
            return False
        if title.startswith("interval") and pc.any(pc.ends_with(texts, " 25:00")).as_py():
            return False
    return True


def _roles(sheet: Sheet) -> tuple[Columns, list[int]]:
    """The columns that have a role, and the positions of the others. Our own name for a role wins."""
    roles: Columns = {}
    others = []
    for at, title in sorted(enumerate(sheet.header), key=lambda each: code(each[1]) not in _OWN):
        role = role_of(title)
        if role in roles and (code(title) in _OWN or code(roles[role].title) not in _OWN):
            raise header_refusal(sheet, f"this and {roles[role].title} mean the same. Remove one of the columns", title)
        if role and role not in roles:
            roles[role] = column_at(sheet, at)
        else:
            others.append(at)
    return roles, sorted(others)


def _refuse_gas(sheet: Sheet, roles: Columns) -> None:
    for column in (roles[name] for name in ("type", "unit") if name in roles):
        if text := next(filter(is_gas, distinct(column)), None):
            raise cell_refusal(sheet, column, text, f"is not electricity. {GAS}")
    title = next(filter(is_gas, sheet.header), None)
    if title and all(is_gas(other) or not units_in(other) for other in sheet.header):
        raise header_refusal(sheet, GAS, title)


def _named_account(sheet: Sheet, columns: Columns, folder: str) -> Columns:
    """The account in a line above the header, for a file that names its site in no other way."""
    if folder or columns.keys() & set(SITE):
        return {}
    named = {(row[0], row[1]) for row in sheet.preamble if len(row) > 1 and row[1] and role_of(row[0]) in SITE}
    if len(named) != 1:
        return {}
    title, text = named.pop()
    return {str(role_of(title)): Titled(title, pa.repeat(text, len(sheet.lines)))}


def _day_unit(sheet: Sheet, roles: Columns, slots: list[int], tally: Tally) -> Unit:
    units = units_in(" ".join(sheet.header[at] for at in slots)) | {meter_values.stated_unit(sheet, roles)}
    if len(stated := [unit for unit in units if unit]) > 1:
        raise header_refusal(sheet, "the readings are given more than one unit. Keep the one that is right")
    if stated:
        return stated[0]
    if len(slots) > 25:
        raise header_refusal(sheet, meter_values.NO_UNIT)
    tally.note("The hourly readings have no unit, and were read as kW. If they are MW, add a column named unit.")
    return UNITS["kw"]


def _check_rest(sheet: Sheet, found: list[str], rest: list[int], tally: Tally) -> None:
    """Refuses what is missing or misspelt, and notes what is ignored, as for any other sheet."""
    header = [*found, *(sheet.header[at] for at in rest)]
    columns = [*(sheet.columns[0] for _ in found), *(sheet.columns[at] for at in rest)]
    match_header(replace(sheet, header=header, columns=columns), METER, tally, may_lack=SITE)
