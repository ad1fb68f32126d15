"""Which columns of a meter table hold times, readings and labels."""

import re
from collections.abc import Iterable
from itertools import product

from dagster_project.domain.kinds import METER
from dagster_project.domain.kinds.cell_types import code
from dagster_project.intake.layouts import meter_titles as titles
from dagster_project.intake.layouts.columns import Titles, check_titles
from dagster_project.intake.layouts.day_rows import FEWEST_SLOTS, day_spread, slots_of
from dagster_project.intake.layouts.header import Header
from dagster_project.intake.layouts.layout import Layout, Sources
from dagster_project.intake.layouts.meter_titles import END, START, quantity_of, role_of
from dagster_project.intake.layouts.profiles import IGNORE
from dagster_project.intake.refusal import GAS, TOO_COARSE, Question
from dagster_project.intake.tally import Tally
from dagster_project.intake.values.units import KW, KWH, Unit, split_unit, units_in, without_unit

SITE = ("resource_id", "account_number")
LABELS = (*SITE, "channel", "submitted_at", "direction", "unit", "meter_number", *titles.GRADES)
TIMES = ("date", "end_date", "stamp", START, END)
# Where a row has both kw and kwh, `reading` is the first and `energy` the second.
NUMBERS = frozenset({"reading", "energy", "export", "multiplier"})
_NO_UNIT = "no unit is given, such as kW or kWh"
_WHICH_UNIT = Question("unit", ("kW", "kWh", "MW", "MWh", "W", "Wh"))
_BILLING = re.compile("month|bill(ing)?(month|period|date|start|end|from).*")
_GAS_LINE = re.compile(r"(?i)(service|commodity|resource|fuel|uom|unit)[^,]*\b(gas|therms)\b")
_MULTIPLIER = r"(?i)(multiplier|constant|(?<![a-z])(mult|(?<!load )ratio|scal(e|ing|ar)([ _]factor)?)(?![a-z]))"
_REMARKS = ("", "total", "sum", "average", "weekday", "dayofweek")


class MeterTitles(Titles):
    def meaning(self, title: str) -> tuple[int, str] | None:
        if name := self.aliases.get(code(title)):
            return 0, name
        role = role_of(title)
        # Of two columns for one time, that in UTC has no repeated hour.
        return (0 if code(title) == code(role) else 1 if "utc" in code(title) else 2, role) if role else None

    def shown_by(self, title: str, cell: str) -> str | None:
        shown = (meaning for meaning, pattern in titles.SHOWN_BY_CELL.items() if re.fullmatch(pattern, code(cell)))
        return next(shown, super().shown_by(title, cell))

    def knows(self, title: str) -> bool:
        return super().knows(title) or bool(quantity_of(title) or (titles.GENERATION.search(title) and units_in(title)))

    def is_header(self, row: list[str]) -> bool:
        meanings = {found[1] for found in map(self.meaning, row) if found}
        if any(cell[:1].isdigit() and cell.count("/") + cell.count("-") == 2 for cell in row):
            return False  # A date beside its label is a line of the preamble.
        if any(profile.has_titles(row) for profile in self.profiles):
            return True
        return bool(meanings & {*TIMES}) and (
            bool(meanings & {"kw", "kwh"})
            or any(quantity_of(cell) or units_in(cell) or titles.NOT_ELECTRIC.search(cell) for cell in row)
            or len(slots_of(row)) >= FEWEST_SLOTS
            or (bool(meanings & {"stamp", START, END}) and sum(map(bool, row)) > 2)
        )

    def layout(self, header: Header, name: str, tally: Tally, taken: Iterable[int] = ()) -> Layout:
        profile = self.profile(header, name)
        sources, rest = self.sources(header, profile)
        layout = Layout(header, METER, profile, sources, NUMBERS)
        at = sources.get("resource_id")
        if isinstance(at, int) and re.fullmatch(titles.SHOWN_BY_CELL["type"], code(header.first_cell(at))):
            sources.setdefault("type", sources.pop("resource_id"))  # `Resource` may also name the commodity.
        for line, (meaning, pattern) in product(header.lines, titles.SHOWN_BY_LINE.items()):
            if found := re.fullmatch(pattern, line, re.IGNORECASE):
                sources.setdefault(meaning, found[1])
        _refuse_other_data(header, sources, rest)
        site = {} if sources.keys() & {*SITE} else _named_site(header, folder_of(name))
        slots = slots_of(header.titles)
        if "date" in sources and len(slots) >= FEWEST_SLOTS and not sources.keys() & {START, END, "stamp"}:
            layout.spread, rest = day_spread(header), [at for at in rest if at not in slots]
            layout.units["reading"] = _day_unit(layout, list(slots), tally)
        elif sources.keys() & {*TIMES}:
            # Where nothing else names a site, a total beside columns of meters is only their sum.
            is_nameless = not site and not sources.keys() & {*SITE, "kw", "kwh"}
            sums = [at for at in rest if is_nameless and rest[2:] and code(without_unit(header.titles[at])) == "total"]
            rest = _with_readings(layout, [at for at in rest if at not in sums], not is_nameless) + sums
            if "reading" not in sources and not sources.keys() & {*SITE}:
                rest = _with_meter_columns(layout, rest, bool(site), tally)
        elif amounts := [at for at in rest if quantity_of(header.titles[at]) and units_in(header.titles[at])]:
            sources["reading"] = rest.pop(rest.index(amounts[0]))
        given = {**sources, **(layout.spread[0] if layout.spread else {})}
        _refuse_unread_columns(header, given, rest)
        # What is missing is asked for by our own names for it.
        given = {START: "", END: "", **given} if given.keys() & {*TIMES} else given
        given |= {"kw": "", "kwh": ""} if "reading" in given else {}
        check_titles(header, METER, given, rest, [group for group in METER.one_of if group != SITE], tally)
        # Any column of words may say that a reading is estimated or missing.
        for at in rest:
            if (role := role_of(header.titles[at])) in titles.GRADES:
                sources[f"{role}#{at}"] = at
            elif not re.search(r"\d", header.first_cell(at)) and not titles.OTHER_QUANTITY.search(header.titles[at]):
                sources[f"notes#{at}"] = at
        for meaning in ("stamp", START, END, "date", "end_date", "submitted_at"):
            if isinstance(source := sources.get(meaning), int):
                layout.time_zones[meaning] = header.time_zone(source, profile.time_zone)
                layout.anchor = source if layout.anchor is None else layout.anchor
        if not given.keys() & {*SITE}:
            if not site and header.rows:
                problem = "no resource is named. Fill in a resource_id or account_number column"
                raise header.refusal(f"{problem}, or put the file in inbox/meter/<resource_id>/")
            sources |= site
        for line in header.lines:
            if re.search(_MULTIPLIER + r"\W+(?!1(\.0*)?\b(?!\.))\d", line):
                tally.note(f"The file says {line!r}. Its readings were taken as already multiplied.")
        return layout


def folder_of(name: str) -> str:
    """The resource that a file's place in the inbox names, if any."""
    return next(iter(name.split("/")[1:-1]), "").strip()


def _named_site(header: Header, folder: str) -> Sources:
    if folder:
        return {"resource_id": folder}
    accounts = {*filter(None, map(titles.account_in, header.above))}
    return {"account_number": accounts.pop()} if len(accounts) == 1 else {}


def _refuse_other_data(header: Header, sources: Sources, rest: list[int]) -> None:
    gas = [at for at in rest if titles.NOT_ELECTRIC.search(header.titles[at])]
    has_electric = any(units_in(header.titles[at]) and at not in gas for at in rest) or sources.keys() & {"kw", "kwh"}
    is_gas = any(map(_GAS_LINE.match, header.lines))
    if isinstance(at := sources.get("type"), int) and not has_electric and "unit" not in sources:
        gas += [at] * bool(titles.NOT_ELECTRIC.search(header.first_cell(at)))
    if (gas and not has_electric) or (is_gas and not any("electric" in line.lower() for line in header.lines)):
        raise header.refusal(GAS, gas[0] if gas else None)
    if not sources.keys() & {*TIMES} and (bills := [at for at in rest if _BILLING.fullmatch(code(header.titles[at]))]):
        raise header.refusal(f"the readings have no times. {TOO_COARSE}", bills[0])


def _unit(layout: Layout, at: int, own: Unit | None = None, beside: Iterable[Unit] = ()) -> Unit | None:
    """None if only a column of units gives it."""
    header = layout.header
    unit = header.unit(at, "power", layout.profile.unit or (own.name if own else ""), [*beside])
    return unit or ("unit" not in layout.sources and split_unit(header.first_cell(at))[1]) or None


def _with_readings(layout: Layout, rest: list[int], has_site: bool) -> list[int]:
    """One meter's readings in each row. Returns the positions that are left."""
    header, sources = layout.header, layout.sources
    declared = {"kw": KW, "kwh": KWH, "reading": None, "export": None}
    own = declared.keys() & sources.keys()
    named = {int(sources.pop(name)): titles.Quantity(declared[name], name == "export") for name in sorted(own)}
    texts = {at: header.titles[at] for at in rest}
    if has_site and len(measured := [at for at in rest if units_in(texts[at])]) == 1:
        texts[measured[0]] = titles.IDLE_WORDS.sub("", texts[measured[0]])
    found = {at: quantity for at, text in texts.items() if (quantity := quantity_of(text))}
    if any(each.unit and not each.is_export for each in found.values()):
        found = {at: each for at, each in found.items() if each.unit or each.is_export}
    named |= {at: each for at, each in found.items() if each.is_export or own <= {"export"}}
    # A net column already has the exports taken off.
    net = {at: each for at, each in named.items() if "net" in code(header.titles[at]) and not each.is_export}
    net = {} if "export" in own else net
    beside = {each.unit for each in named.values() if each.unit}
    chosen: dict[tuple[bool, bool], tuple[int, Unit | None]] = {}
    for at, quantity in (net or named).items():
        unit = _unit(layout, at, quantity.unit, beside if len(beside) > 1 else ())
        if unit is None and "unit" not in sources:
            raise header.refusal(_NO_UNIT, at, Question("unit", [u.name for u in beside]) if beside else _WHICH_UNIT)
        if (key := (quantity.is_export, bool(unit and unit.measure == "energy"))) in chosen:
            problem = f"this and {header.titles[chosen[key][0]]} could both be the load"
            raise header.ask(problem, at, *["reading"] * (not quantity.is_export), IGNORE)
        chosen[key] = at, unit
    keys = {"reading": (False, (False, False) not in chosen)}
    if export := max((key for key in chosen if key[0]), default=None):
        keys = {"reading": (False, export[1]), "export": export}
        if keys["reading"] not in chosen:
            raise header.refusal("exports need a column of imports in the same unit. Add it", chosen[export][0])
    elif len(chosen) == 2:
        keys["energy"] = False, True
    for meaning, key in keys.items():
        if key in chosen:
            sources[meaning], layout.units[meaning] = chosen[key]
    done = {*sources.values(), *named, *(at for at in rest if net and titles.MAY_BE_EXPORT.search(header.titles[at]))}
    return [at for at in rest if at not in done]


def _with_meter_columns(layout: Layout, rest: list[int], has_site: bool, tally: Tally) -> list[int]:
    """A column for each meter, titled with its resource. Returns the positions that are left."""
    header = layout.header
    positions = [at for at in rest if code(without_unit(header.titles[at])) not in _REMARKS]
    positions = [at for at in positions if units_in(header.titles[at])] or positions
    names = [without_unit(header.titles[at]) for at in positions]
    if any(titles.names_a_quantity(header.titles[at]) for at in positions):
        return rest
    if (has_site or len(names) < 2) and not re.search(r"\d", "".join(names)):
        return rest
    spread: list[Sources] = []
    for at, name in zip(positions, names, strict=True):
        if (unit := _unit(layout, at)) is None and "unit" not in layout.sources:
            raise header.refusal(f"if each column is a meter, {_NO_UNIT}", at, _WHICH_UNIT)
        spread.append({"reading": at, "resource_id": name})
        if unit and "unit" not in layout.sources:
            spread[-1]["unit"] = unit.name
        if "unit" in layout.sources and layout.units.setdefault("reading", unit) != unit:
            raise header.ask("this and the titles give different units", int(layout.sources["unit"]), IGNORE)
        if " " in name or not re.search(r"\d", name):
            tally.note(f"Column {header.titles[at]!r} was read as the meter of resource {name!r}.")
    layout.spread = spread
    return [at for at in rest if at not in positions]


def _day_unit(layout: Layout, slots: list[int], tally: Tally) -> Unit | None:
    stated = {_unit(layout, at) for at in slots} - {None}
    if len(stated) > 1:
        raise layout.header.refusal("the readings are given different units. Keep the one that is right")
    if stated or "unit" in layout.sources:
        return next(iter(stated), None)
    if len(slots) > 25:
        raise layout.header.refusal(_NO_UNIT, None, _WHICH_UNIT)
    tally.note("The hourly readings have no unit, and were read as kW. If they are MW, add a column named unit.")
    return KW


def _refuse_unread_columns(header: Header, given: Sources, rest: list[int]) -> None:
    """Those that the load could depend on."""
    has_clock = given.keys() & {"stamp", START, END} or (
        "date" in given and re.search(r"\d[:T]\d|^\d{5}\.", header.first_cell(int(given["date"])))
    )
    for at in rest:
        title, cell = header.titles[at], header.first_cell(at)
        is_figure = re.match(r"[-(]?[\d.]", cell) and not titles.OTHER_QUANTITY.search(title)
        if is_figure and "reading" in given and titles.MAY_BE_EXPORT.search(title):
            problem = "this may be what the site exported, which is taken off its load, or all that it generated"
            raise header.ask(problem, at, "export", IGNORE)
        if is_figure and "reading" not in given and titles.REGISTER.search(title):
            problem = "by its title this is a meter's register, a running total. Ask the utility for interval data"
            raise header.refusal(f"{problem}, or title it kWh if each figure is one interval's", at)
        if is_figure and re.search(_MULTIPLIER, title) and not re.fullmatch(r"1([.,]0*)?", cell):
            problem = "the readings may still have to be multiplied by this. If they already are, it can be ignored"
            raise header.ask(problem, at, "multiplier", IGNORE)
        if "date" in given and not has_clock and re.search(r"^\d\d?:\d\d", cell):
            problem = "these look like times of day, but the title does not say whether they begin or end intervals"
            raise header.ask(problem, at, START, END)
