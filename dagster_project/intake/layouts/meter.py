"""Which columns of a meter table hold times, readings and labels."""

import re
from collections.abc import Iterable
from itertools import product

from dagster_project.domain.kinds import METER
from dagster_project.domain.kinds.cell_types import code, is_blank
from dagster_project.intake.layouts import meter_titles as titles
from dagster_project.intake.layouts.columns import Titles, check_titles
from dagster_project.intake.layouts.day_rows import DATE, FEWEST_SLOTS, day_spread, days_of, slots_of
from dagster_project.intake.layouts.header import Header
from dagster_project.intake.layouts.layout import Layout, Sources
from dagster_project.intake.layouts.meter_titles import END, START, Quantity, quantity_of, role_of
from dagster_project.intake.layouts.profiles import IGNORE
from dagster_project.intake.refusal import GAS, TOO_COARSE, Question
from dagster_project.intake.tally import Tally
from dagster_project.intake.values.units import KW, KWH, Unit, split_unit, units_in, without_unit

SITE = ("resource_id", "account_number")
LABELS = (*SITE, "channel", "submitted_at", "direction", "unit", "meter_number", "added_meter", *titles.GRADES)
TIMES = ("date", "end_date", "stamp", START, END)
# Where a row has both kw and kwh, `reading` is the first and `energy` the second. `net` is beside `export`.
NUMBERS = frozenset({"reading", "energy", "export", "net", "multiplier"})
_NO_UNIT = "no unit is given, such as kW or kWh"
_WHICH_UNIT = Question("unit", ("kW", "kWh", "MW", "MWh", "W", "Wh"))
_BILLING = re.compile("month|bill(ing)?(month|period|date|start|end|from).*")
_GAS_LINE = re.compile(r"(?i)(service|commodity|resource|fuel|uom|unit)[^,]*\b(gas|therms)\b")
_MULTIPLIER = r"(?i)(multiplier|constant|(?<![a-z])(mult|(?<!load )ratio|scal(e|ing|ar)([ _]factor)?)(?![a-z]))"
_CLOCKS = {"stamp", START, END}
_INTERVAL_NUMBER = re.compile(
    "(time|settlement|trading|hh)?(interval|int|period|slot|quarter(hour)?|qh|halfhour)(num(ber)?|nbr|nr|no|index|id)?"
)
_AT_THE_GRID = re.compile("(net|grid|mains?|utility|pcc)+(usage|load|demand|power|energy)?")
_DAY_OF_USE = re.compile(
    "(?!.*(bill|statement|invoice|cycle|due|print|creat|updat|modif|export|report|load)).*(date|day)"
)
_MINUTE = re.compile("(start)?(mi?n|minute)s?")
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
        # Unlike a line such as `From` or `Start time` with its dates beside it.
        if (days := days_of(row)) and meanings & _CLOCKS:
            return bool(re.search(r"(?i)hour|\bh[ebr]\b" + "|time|interval" * (len(days) > 1), " ".join(row)))
        if any(cell[:1].isdigit() and cell.count("/") + cell.count("-") == 2 for cell in row):
            return False  # A date beside its label is a line of the preamble.
        if any(profile.has_titles(row) for profile in self.profiles):
            return True
        return bool(meanings & {*TIMES}) and (
            bool(meanings & {"kw", "kwh"})
            or any(quantity_of(cell) or units_in(cell) or titles.NOT_ELECTRIC.search(cell) for cell in row)
            or len(slots_of(row)) >= FEWEST_SLOTS
            or (bool(meanings & _CLOCKS) and sum(map(bool, row)) > 2)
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
        rest = _with_clock_columns(header, sources, rest)
        slots = {at: slot for at, slot in slots_of(header.titles).items() if at in rest}
        if "date" in sources and len(slots) >= FEWEST_SLOTS and not sources.keys() & _CLOCKS:
            layout.spread, rest = day_spread(header, slots), [at for at in rest if at not in slots]
            layout.units["reading"] = _day_unit(layout, list(slots), len(slots) <= 25, tally)
        elif "date" not in sources and sources.keys() & _CLOCKS and (days := days_of(header.titles)):
            layout.spread = [{"reading": at, "date": day} for at, day in days.items() if at in rest]
            layout.units["reading"] = _day_unit(layout, list(days), False, tally)
            rest = [at for at in rest if at not in days]
        elif sources.keys() & {*TIMES}:
            # Where nothing else names a site, a total beside columns of meters is only their sum.
            is_nameless = not site and not sources.keys() & {*SITE, "kw", "kwh"}
            sums = [at for at in rest if is_nameless and rest[2:] and code(without_unit(header.titles[at])) == "total"]
            rest = _with_readings(layout, [at for at in rest if at not in sums], not is_nameless) + sums
            if "reading" not in sources and not sources.keys() & {*SITE}:
                rest = _with_meter_columns(layout, rest, str(next(iter(site.values()), "")), tally)
        elif amounts := [at for at in rest if quantity_of(header.titles[at]) and units_in(header.titles[at])]:
            sources["reading"] = rest.pop(rest.index(amounts[0]))
        given = {**sources, **(layout.spread[0] if layout.spread else {})}
        _refuse_unread_columns(layout, given, rest)
        # What is missing is asked for by our own names for it.
        given = {START: "", END: "", **given} if given.keys() & {*TIMES} else given
        given |= {"kw": "", "kwh": ""} if "reading" in given else {}
        check_titles(header, METER, given, rest, [group for group in METER.one_of if group != SITE], tally)
        rest = [at for at in rest if not titles.OTHER_QUANTITY.search(header.titles[at])]
        self.watch(layout, [at for at in rest if not quantity_of(header.titles[at])])
        unkeyed = ["type", *["account_number"] * ("resource_id" in sources)]
        layout.unknown += [name for name in unkeyed if isinstance(sources.get(name), int)]
        _watch_dates(layout, rest)
        # The date of an interval's end is that of its row. Where both ends have one, the interval's length tells.
        if sources.keys() >= {"date", "end_date", END} and (START not in sources or "date" in layout.rivals.values()):
            layout.rivals = {"end_date": "date", **layout.rivals}
        # Any column of words may say that a reading is estimated or missing.
        for at in rest:
            if (role := role_of(header.titles[at])) in titles.GRADES:
                sources[f"{role}#{at}"] = at
            elif not re.search(r"\d", header.first_cell(at)):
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


def _watch_dates(layout: Layout, rest: list[int]) -> None:
    """A title such as `To Date` or `Read Date` gives the readings' day only if no other column gives another."""
    header, name = layout.header, "date" if "date" in layout.sources else "end_date"
    used = layout.sources.get(name)
    if isinstance(used, int) and code(header.titles[used]) != "date" and name not in layout.profile.columns.values():
        for at in rest:
            if _DAY_OF_USE.fullmatch(code(header.titles[at])) and f"other#{at}" in layout.sources:
                layout.rivals.setdefault(f"other#{at}", name)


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


def _with_clock_columns(header: Header, sources: Sources, rest: list[int]) -> list[int]:
    """The minutes beside a column of hours, or the number of each interval of a date. Returns what is left."""
    has_hours = any(
        header.first_cell(at).isdecimal() for name in ("stamp", START) if isinstance(at := sources.get(name), int)
    )
    clocks = {name: at for name in _CLOCKS if "date" in sources and isinstance(at := sources.get(name), int)}
    days = [name for name, at in clocks.items() if {bool(re.fullmatch(DATE, c)) for c in header.cells(at)} == {True}]
    for name, at in clocks.items():
        if {"26", "27"} <= {*header.cells(at)}:  # Neither hours nor times such as 1415.
            sources["interval_number"] = sources.pop(name)
        elif name in days and len(days) < len(clocks):
            raise header.ask("this has dates with no time of day, so it may only be the billing period", at, IGNORE)
    for at in (at for at in rest if "".join(header.cells(at)).isdecimal()):
        title = code(header.titles[at])
        if has_hours and END not in sources and _MINUTE.fullmatch(title) and 0 in map(int, header.cells(at)):
            sources["minute"] = at
        elif not _has_clock(header, sources) and "date" in sources and _INTERVAL_NUMBER.fullmatch(title):
            sources["interval_number"] = at
    return [at for at in rest if at not in sources.values()]


def _has_clock(header: Header, given: Sources) -> bool:
    date = header.first_cell(at) if isinstance(at := given.get("date"), int) else ""
    return bool(given.keys() & {*_CLOCKS, "interval_number"} or re.search(r"(?!0?0:00)\b\d+[:T]\d|^\d{5}\.", date[:16]))


def _unit(layout: Layout, at: int, own: Unit | None = None, beside: Iterable[Unit] = ()) -> Unit | None:
    """None if only a column of units gives it."""
    header = layout.header
    unit = header.unit(at, "power", layout.profile.unit or (own.name if own else ""), [*beside])
    return unit or ("unit" not in layout.sources and split_unit(header.first_cell(at))[1]) or None


def _quantities(layout: Layout, rest: list[int], has_site: bool) -> dict[int, Quantity]:
    """By position, the columns that could be a site's load or its exports."""
    header, sources = layout.header, layout.sources
    own = {"kw": KW, "kwh": KWH, "reading": None, "export": None}
    named = {int(sources.pop(name)): Quantity(unit, name == "export") for name, unit in own.items() if name in sources}
    texts = {at: header.titles[at] for at in rest}
    if has_site and len(measured := [at for at in rest if units_in(texts[at])]) == 1:
        texts[measured[0]] = titles.IDLE_WORDS.sub("", texts[measured[0]])
    found = {at: each for at in rest if (each := quantity_of(texts[at]))}
    if not named and not found and header.rows[1:]:  # The figures will show whether it is a register.
        found = {at: each for at in rest if (each := quantity_of(titles.without_register(texts[at])))}
    if any(each.unit and not each.is_export for each in (named | found).values()):
        found = {at: each for at, each in found.items() if each.unit or each.is_export}
    is_settled = {"kw", "kwh", "reading"} & {*layout.profile.columns.values()}
    measures = {each.unit.measure for each in named.values() if each.unit and not each.is_export}
    for at, each in found.items():
        # Beside our own kwh, a column of demand is no rival.
        is_rival = not measures or "net" in code(texts[at]) or (each.unit and each.unit.measure in measures)
        named |= {at: each} if each.is_export or (is_rival and not is_settled) else {}
    return named


def _with_readings(layout: Layout, rest: list[int], has_site: bool) -> list[int]:
    """One meter's readings in each row. Returns the positions that are left."""
    header, sources, named = layout.header, layout.sources, _quantities(layout, rest, has_site)
    layout.may_be_register = any(titles.REGISTER.search(header.titles[at]) for at in named)
    # A net column already has the exports taken off.
    net = {at: each for at, each in named.items() if "net" in code(header.titles[at]) and not each.is_export}
    beside = {each.unit for each in named.values() if each.unit}
    chosen: dict[tuple[bool, bool], tuple[int, Unit | None]] = {}
    for at, quantity in (net or named).items():
        unit = _unit(layout, at, quantity.unit, beside if len(beside) > 1 else ())
        if unit is None and "unit" not in sources:
            raise header.refusal(_NO_UNIT, at, Question("unit", [u.name for u in beside]) if beside else _WHICH_UNIT)
        if (key := (quantity.is_export, bool(unit and unit.measure == "energy"))) in chosen:
            problem = f"this and {header.titles[chosen[key][0]]} could both be the load"
            meanings = ["reading"] if any(each.is_export for each in named.values()) else ["reading", "export"]
            raise header.ask(problem, at, *([] if quantity.is_export else meanings), IGNORE)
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
    if len(net) == 1:
        _with_flows(layout, {at: each for at, each in named.items() if at not in net})
    done = {*named, *(at for at in rest if net and titles.MAY_BE_EXPORT.search(header.titles[at]))}
    return [at for at in rest if at not in done]


def _with_flows(layout: Layout, others: dict[int, Quantity]) -> None:
    """Imports and exports beside a net column must agree with it, and stand in where it is blank."""
    header, unit = layout.header, layout.units["reading"]
    alike = [at for at, each in others.items() if unit and (each.unit or unit) == unit]
    alike.sort(key=lambda at: (not header.first_cell(at), not re.search(titles.IMPORT, code(header.titles[at]))))
    imports, exports = ([at for at in alike if others[at].is_export == way] for way in (False, True))
    if imports and exports:
        layout.sources |= {"net": layout.sources["reading"], "reading": imports[0], "export": exports[0]}
        layout.units |= {"net": unit, "export": unit}


def _with_meter_columns(layout: Layout, rest: list[int], site: str, tally: Tally) -> list[int]:
    """A column for each meter, titled with its resource. Returns the positions that are left."""
    header = layout.header
    positions = [at for at in rest if code(without_unit(header.titles[at])) not in _REMARKS]
    positions = [at for at in positions if units_in(header.titles[at])] or positions
    names = [without_unit(header.titles[at]) for at in positions]
    if any(titles.names_a_quantity(header.titles[at]) for at in positions):
        return rest
    if (site or len(names) < 2) and not re.search(r"\d", "".join(names)):
        return rest
    are_meter_numbers = "".join(names).isdecimal() and re.fullmatch(r"[A-Za-z]+\W?\d+", site)
    if site and site not in names and (len(names) == 1 or are_meter_numbers):
        problem = f"the title could name a resource, or a meter of {site}, which the folder or a line names"
        remedy = "If it is a resource, put the file in inbox/meter/ itself"
        raise header.ask(f"{problem}. {remedy}", positions[0], "reading")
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


def _day_unit(layout: Layout, slots: list[int], is_kw_by_default: bool, tally: Tally) -> Unit | None:
    stated = {_unit(layout, at) for at in slots} - {None}
    if len(stated) > 1:
        raise layout.header.refusal("the readings are given different units. Keep the one that is right")
    if stated or "unit" in layout.sources:
        return next(iter(stated), None)
    if not is_kw_by_default:
        raise layout.header.refusal(_NO_UNIT, None, _WHICH_UNIT)
    tally.note("The hourly readings have no unit, and were read as kW. If they are MW, give a profile that unit.")
    return KW


def _refuse_unread_columns(layout: Layout, given: Sources, rest: list[int]) -> None:
    """Those that the load could depend on."""
    header = layout.header
    days = header.cells(at) if isinstance(at := given.get("date"), int) and not _has_clock(header, given) else []
    reading = header.titles[at] if isinstance(at := given.get("reading"), int) else None
    for at in rest:
        title, cell = header.titles[at], next((each for each in header.cells(at) if not is_blank(each)), "")
        has_unit = any(unit.family == "power" for unit in units_in(title))
        is_other = titles.OTHER_QUANTITY.search(title) and not has_unit
        is_figure = re.match(r"[-+(]?[\d.]", cell) and not is_other
        # Exports are only taken off imports of their own measure.
        export = ["export"] * (
            len({unit.measure for unit in units_in(f"{title} {reading}")}) < 2 and "export" not in given
        )
        if is_figure and reading is not None and titles.MAY_BE_EXPORT.search(title):
            problem = "this may be what the site exported, which is taken off its load, or all that its generation made"
            raise header.ask(problem, at, *export, IGNORE)
        is_told = is_other or titles.ABOUT_THE_LOAD.search(title) or titles.REGISTER.search(title)
        is_power = (has_unit or re.search("kw|mw|wh$|watt", code(title))) and not quantity_of(title)
        is_load = (is_power and (is_figure or not cell)) or (is_figure and _AT_THE_GRID.fullmatch(code(title)))
        if is_load and not is_told and reading is not None and not layout.spread:
            problem = f"this is a second quantity beside {reading}, and may be the net load, or exports, or neither"
            is_open = "reading" not in layout.profile.columns.values()
            raise header.ask(problem, at, *["reading"] * is_open, *export, IGNORE)
        if is_figure and reading is None and titles.REGISTER.search(title):
            problem = "by its title this is a meter's register, a running total. Ask the utility for interval data"
            raise header.ask(f"{problem}, unless each figure is one interval's", at, "reading")
        if is_figure and re.search(_MULTIPLIER, title) and not re.fullmatch(r"1([.,]0*)?", cell):
            problem = "the readings may still have to be multiplied by this. If they already are, it can be ignored"
            raise header.ask(problem, at, "multiplier", IGNORE)
        if len({*days[:3]}) == 1 and header.cells(at)[:3] in (["0", "1", "2"], ["1", "2", "3"]):
            raise header.ask(
                "the dates have no time of day, and this may number their intervals", at, "interval_number", IGNORE
            )
        if days and re.search(r"^\d\d?:\d\d", cell):
            problem = "these look like times of day, but the title does not say whether they begin or end intervals"
            raise header.ask(problem, at, START, END)
