"""Which of a table's columns is which of its kind's."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from dagster_project.domain.kinds import METER
from dagster_project.domain.kinds.cell_types import MONTH, PERIOD, code, parse_zone
from dagster_project.domain.kinds.exported import as_exported, with_five_minute_rows
from dagster_project.domain.kinds.row_checks import NEEDED_ONLY_BY
from dagster_project.domain.kinds.schema import Column, Kind
from dagster_project.domain.kinds.workbook import INFO_PREFIX
from dagster_project.intake.layouts.header import Header
from dagster_project.intake.layouts.layout import Layout, Sources
from dagster_project.intake.layouts.meter_titles import GRADES
from dagster_project.intake.layouts.profiles import (
    IGNORE,
    Profile,
    Rule,
    position_of,
    shipped_profiles,
    shipped_tables,
)
from dagster_project.intake.refusal import OTHER
from dagster_project.intake.tally import Tally
from dagster_project.intake.values.time_zones import without_zone
from dagster_project.intake.values.units import Unit, split_unit, units_in, without_unit

_DROPPED_ENDINGS = ("kw", "id", "at", "on")
_WHOSE_OR_WHEN = re.compile("resource_id|account_number|.*date|.*month|hour|stamp|interval_.*")


class Titles:
    """The titles that a kind's columns go by: our names, with any unit or time zone; aliases; and profiles'."""

    def __init__(self, kind: Kind, aliases: Mapping[str, str], profiles: Sequence[Profile]) -> None:
        self.kind, self.profiles = kind, profiles
        self.aliases = {code(theirs): ours for theirs, ours in aliases.items()}
        self._own = {code(column.name): column.name for column in kind.columns} | {"timezone": "time_zone"}
        self._own |= {code(column.heading): column.name for column in kind.columns}
        self._bare = {code(without_unit(column.name)): column.name for column in kind.columns}
        self._bare |= {"auctionmonth": self._own.get("month") or self._own.get("effectivemonth", "")}
        self._bare |= {code(theirs): ours for theirs, ours in shipped_tables()["titles"].get(kind.name, {}).items()}

    def meaning(self, title: str) -> tuple[int, str] | None:
        """With its rank: of two titles for one column, that with the lower rank is used."""
        if name := self.aliases.get(code(title)) or self._own.get(code(title)):
            return 0, name
        for bare in (code(without_unit(title)), code(without_zone(title))):
            if (bare or units_in(title)) and (name := self._own.get(bare) or self._bare.get(bare)):
                return 1, name
        return None

    def shown_by(self, title: str, cell: str) -> str | None:
        """The meaning that a column's first cell shows, where its title only hints at it."""
        if re.match("(?!demand|peak|cost|rate).*(unit|uom|measure)|kwmw$", title):
            return "unit" if cell == "%" or split_unit(f"1 {cell}")[1] else None
        return "time_zone" if re.search("zone|tz|time", title) and cell and not without_zone(cell) else None

    def knows(self, title: str) -> bool:
        return bool(self.meaning(title)) or any(profile.knows(title) for profile in self.profiles)

    def is_header(self, titles: list[str]) -> bool:
        """It names two of the kind's columns, and half of those needed. A title or a `Zone,J` line does not."""
        needed = sum(column.need != "nothing" for column in self.kind.columns) + len(self.kind.one_of)
        named = len({found[1] for found in map(self.meaning, titles) if found})
        if needed == 1:
            return named > 0 and not any(cell[:1].isdigit() for cell in titles)
        return named >= max(2, needed / 2) or any(profile.has_titles(titles) for profile in self.profiles)

    def profile(self, header: Header, file_name: str) -> Profile:
        profile = next((each for each in self.profiles if each.fits(header)), Profile())
        about = {"file name": " ".join([file_name, header.grid.name, *header.lines]), "header": " ".join(header.titles)}
        rules = [*profile.rules, *([] if profile in shipped_profiles() else self._rules_from("file name"))]
        for rule in (rule for rule in rules if rule.source in about):
            if (outcome := rule.outcome(about[rule.source])).startswith("refuse: "):
                raise header.refusal(outcome.removeprefix("refuse: "))
        return profile

    def _rules_from(self, source: str) -> list[Rule]:
        """What gives away one source's file, such as day-ahead prices, also does so in other columns."""
        shipped = (profile for profile in self.profiles if profile in shipped_profiles())
        return [rule for profile in shipped for rule in profile.rules if rule.source == source]

    def watch(self, layout: Layout, ignored: Iterable[int]) -> None:
        """Keeps the columns that are not read at hand, as their cells may yet change what the rows mean."""
        titles = layout.header.titles
        for at in ignored:
            layout.sources[key := f"other#{at}"] = at
            layout.rules += [replace(rule, source=f"#{at + 1}") for rule in self._rules_from("unknown columns")]
            rank, name = self.meaning(titles[at]) or (0, "")
            if not isinstance(used := layout.sources.get(name), int) or not _WHOSE_OR_WHEN.fullmatch(name):
                layout.unknown.append(key)
            # A profile that prefers the less likely title has settled it. Times in two zones differ anyway.
            elif (self.meaning(titles[used]) or (9,))[0] < rank and without_zone(
                both := f"{titles[at]} {titles[used]}"
            ) == both:
                layout.rivals[key] = name

    def sources(self, header: Header, profile: Profile, taken: Iterable[int] = ()) -> tuple[Sources, list[int]]:
        """Also the positions of the titles that mean nothing."""
        declared = {position_of(title, header.titles): name for title, name in profile.columns.items()}
        names = [name for at, name in declared.items() if at is not None and name != IGNORE]
        if twice := next((name for name in names if names.count(name) > 1), None):
            problem = f"the profile {profile.name} has two columns as {twice}, and only one can be"
            raise header.refusal(f"{problem}. Correct it in ucap.toml. If they are two meters, add them up")
        ruled = [(position_of(rule.source, header.titles), rule.meaning) for rule in profile.rules]
        sources: Sources = {name: at for at, name in (*declared.items(), *ruled) if at is not None and name}
        ranks, rest, done = dict.fromkeys(sources, -1), [], {*taken, *declared, *(at for at, _ in ruled)}
        found = {at: self.meaning(title) for at, title in enumerate(header.titles) if title and at not in done}
        for at in sorted(found, key=lambda at: (found[at] or (9, ""))[0]):
            rank, name = found[at] or (9, "")
            if name and ranks.get(name) == rank and name not in GRADES:
                other = header.titles[int(sources[name])]
                raise header.ask(f"the header has {name} twice, here and as {other}", at, name, IGNORE)
            if name and name not in sources:
                sources[name], ranks[name] = at, rank
            else:
                rest.append(at)
        for at in [*rest]:
            if (shown := self.shown_by(code(header.titles[at]), header.first_cell(at))) and shown not in sources:
                sources[shown] = rest.pop(rest.index(at))
        sources.pop(IGNORE, None)
        return {**profile.fill, **sources}, sorted(rest)

    def layout(self, header: Header, name: str, tally: Tally, taken: Iterable[int] = ()) -> Layout:
        """`name` is the file's within the inbox. `taken` are the positions of columns of another kind."""
        profile = self.profile(header, name)
        kind = as_exported(self.kind) if profile.name else self.kind
        kind = with_five_minute_rows(kind) if profile.five_minute_stamps else kind
        wide = {at: labels for at, title in enumerate(header.titles) if (labels := profile.unpivoted(title))}
        spread: list[Sources] = [{profile.unpivot["to"]: at, **labels} for at, labels in wide.items()]
        sources, rest = self.sources(header, profile, [*taken, *wide])
        if kind.name == "enrollments":
            rest = [at for at in rest if not header.titles[at].startswith(INFO_PREFIX)]
            with suppress(ValueError):
                sources.setdefault("zone", parse_zone(header.grid.tab))
        given = {**sources, **(spread[0] if spread else {})}
        needed: list[tuple[str, ...]] = [(column.name,) for column in kind.columns if column.need != "nothing"]
        needed = [group for group in needed if (kind.name, *group) not in NEEDED_ONLY_BY]
        check_titles(header, kind, given, rest, [*needed, *kind.one_of], tally)
        numbers = frozenset(column.name for column in kind.columns if column.type.storage == "number")
        layout = Layout(header, kind, profile, sources, numbers, spread=spread)
        self.watch(layout, rest)
        placed = [(column, to) for column in kind.columns if isinstance(to := given.get(column.name), int)]
        beside = [own for column, _ in placed if (own := own_unit(column)) and units_in(column.name)]
        for column, at in placed:
            is_dated = column.type.storage in ("date", "time") or column.type in (MONTH, PERIOD)
            if (is_dated or column.name == "capability_year") and column.need == "value" and layout.anchor is None:
                layout.anchor = at
            if column.name == "hour" and profile not in shipped_profiles() and True in header.stated_ends(at):
                raise header.refusal("the file names hours by their end. Give the time at which each begins", at)
            if column.type.storage == "time":
                layout.time_zones[column.name] = header.time_zone(at, profile.time_zone)
            elif column.type.storage == "number":
                layout.units[column.name] = _stated_unit(layout, at, column, beside if len({*beside}) > 1 else ())
        return layout


def own_unit(column: Column) -> Unit | None:
    return next(iter(units_in(column.name) or units_in(column.type.unit)), None)


def _stated_unit(layout: Layout, at: int, column: Column, beside: Sequence[Unit]) -> Unit | None:
    header, own = layout.header, own_unit(column)
    unit = header.unit(at, own.family if own else "", layout.profile.unit, beside)
    # Over one hour, kWh and kW are the same number.
    is_hourly = own and own.family == "power" and "hour" in layout.kind.key
    if unit and own and (not unit.scale or (unit.measure != own.measure and not is_hourly)):
        raise header.refusal(f"the file gives this in {unit.name}, which cannot be turned into {own.name}", at)
    if unit and unit.name == "%" and header.grid.hides_percent:
        problem = "this is titled percent, and whether its cells show a percent sign too cannot be seen in this form"
        raise header.refusal(f"{problem}. Save the workbook as .xlsx", at)
    return unit


def check_titles(
    header: Header, kind: Kind, given: Sources, rest: list[int], needed: list[tuple[str, ...]], tally: Tally
) -> None:
    """Refuses what is misspelt or missing, and notes what is ignored. A file needs one of each group in `needed`."""
    for at in rest:
        spellings = {code(header.titles[at]), code(without_unit(header.titles[at]))}
        # Ignoring a misspelt optional column would silently put its default in every row.
        for name in (column.name for column in kind.columns if column.name not in given):
            if any(_is_near_miss(written, code(name)) for written in spellings):
                raise header.ask(f"this looks like {name}, and may be that or something else", at, name, IGNORE)
    if absent := [group for group in needed if not given.keys() & group]:
        # A reading takes its unit from its title, where kw would overrule it.
        meanings = {"reading" if name in ("kw", "kwh") and kind is METER else name: 0 for name in chain(*absent)}
        understood = [
            f"{header.titles[at]!r} as {name}" for name, at in given.items() if isinstance(at, int) and "#" not in name
        ]
        raise header.refusal(
            f"the header lacks {'; '.join(map(' or '.join, absent))}. "
            f"Understood: {', '.join(understood) or 'nothing'}. "
            f"Not understood: {', '.join(repr(header.titles[at][:40]) for at in rest[:12]) or 'nothing'}. "
            + ("One of these may be what is missing" if rest else "Add what is missing"),
            None,
            *(header.question(at, *meanings, OTHER) for at in rest),
        )
    for at in rest:
        tally.note(f"Column {header.titles[at]!r} is not a column of {kind.name} and was ignored.")


def _is_near_miss(written: str, known: str) -> bool:
    if any(written + ending == known for ending in _DROPPED_ENDINGS):
        return bool(written)
    # Short names are one slip away from other real ones: kva is not a misspelt kw, nor submitted_by submitted_at.
    return len(known) >= 4 and _within_slips(written, known, 2 if len(known) >= 12 else 1)


def _within_slips(one: str, other: str, slips: int) -> bool:
    """A slip is a letter added, dropped or changed, or two letters swapped."""
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    if one == other or not slips:
        return one == other
    corrected = [(one[1:], other), (one, other[1:]), (one[1:], other[1:])]
    if one[:2] == other[:2][::-1]:
        corrected.append((one[2:], other[2:]))
    return any(_within_slips(*pair, slips - 1) for pair in corrected)
