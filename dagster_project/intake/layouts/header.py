"""Finding a grid's header, and what it and the lines round it state."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import zip_longest
from typing import Protocol

from dagster_project.domain.kinds.cell_types import code
from dagster_project.intake import limits
from dagster_project.intake.formats.grid import Grid, Line
from dagster_project.intake.refusal import Question, Refusal
from dagster_project.intake.values import time_zones, units
from dagster_project.intake.values.units import Unit

_OTHER_UNIT = re.compile(r"(?i)(?<![a-z])([km]va(r?h?)|hp|amps?|therms?|[km]?btu)(?![a-z])")
_SCALED = re.compile(r"(?i)(?<![\w,.])(000s|thousands|x ?1,?000|basis points|bps|cents(?! ?/| per))\b")
_LABELLED = re.compile(r"(?i)\b(time ?zone|tz|units?|uom)[:= ]+(utc|gmt|e[sdp]?t|eastern|[km]?wh?)\b")
_WHO = re.compile(r"(?i)(?!.*\b(in|units?|uom|tz|time\w*)\b)((\w+ )?(name|address)|customer|company):? ")
_WHICH_END = re.compile(
    r"(?i)\b(?:interval|hour|period)s?[ -](end|ending|beginning|starting)\b(?![ :]*(?:[a-z]+ )?(?:\d+[/,]|\d{4}))"
    r"|(end|start|beginning) of (?:the|each) (?:[\w-]+ ){0,2}(?:interval|hour|period|reading)"
    r"|(?m-i:(?:^|are |in |\()(H)E\W*$)"
)
_UNIT_LIKE = re.compile(r"(?i)\(\D*\)|\[\D*\]|units?|[-$]?|usd")


class Vocabulary(Protocol):
    def knows(self, title: str) -> bool: ...

    def is_header(self, titles: list[str]) -> bool: ...


@dataclass(frozen=True)
class Header:
    """`banners` has, for each title, the other words over or under it. `above` is the rows that are about the whole
    table, footnotes among them. `rows` is the first few below it."""

    grid: Grid
    line: int
    first_line: int
    titles: list[str]
    banners: list[str]
    above: list[list[str]]
    rows: list[list[str]]

    def refusal(self, problem: str, position: int | None = None, *questions: Question) -> Refusal:
        column = None if position is None else self.titles[position]
        return Refusal(problem, *questions, sheet=self.grid.name, line=self.line, column=column)

    def ask(self, problem: str, position: int, *meanings: str) -> Refusal:
        """A refusal that a profile ends, by giving the column one of these meanings."""
        return self.refusal(problem, position, self.question(position, *meanings))

    def question(self, position: int, *meanings: str) -> Question:
        """A column whose title would not single it out in a profile goes by its position."""
        title, earlier = self.titles[position], self.titles[:position]
        is_own = code(title) not in ("", *map(code, [*earlier, *map(units.without_unit, earlier)]))
        return Question("columns", meanings, title if is_own and not {*"*#"} & {*title} else f"#{position + 1}")

    @property
    def lines(self) -> list[str]:
        """Without those that give a name or an address, in which MW or UTC means nothing."""
        return [line for row in self.above if not _WHO.match(line := " ".join(filter(None, row)))]

    def cells(self, position: int) -> list[str]:
        """A column's first few that are filled."""
        return [row[position] for row in self.rows if position < len(row) and row[position]]

    def first_cell(self, position: int) -> str:
        return next(iter(self.cells(position)), "")

    def unit(self, position: int, family: str, given: str = "", beside: Collection[Unit] = ()) -> Unit | None:
        """The one unit that is stated for a column. `given` is a profile's. A line may be about the units `beside`."""
        title, banner = self.titles[position], self.banners[position]
        stated = {
            unit: f"{text!r}" for text in (given and f"({given})", title, banner) for unit in units.units_in(text)
        }
        if other := next((unit for unit in stated if unit.family != family and unit in units.units_in(title)), None):
            raise self.refusal(f"this column cannot be in {other.name}. Ask its source for the right figures", position)
        stated = {unit: where for unit, where in stated.items() if unit.family == family}
        for line in self.lines:
            named = [unit for unit in units.stated_in_line(line) if unit.family == family]
            if not {*stated, *beside} & set(named) or (len(named) == 1 and not beside):
                stated |= dict.fromkeys(named, f"the line {line!r}")
        for text in (banner, *(line for line in self.lines if re.search(r"(?i)\b(in|units?|uom)\b", line))):
            is_open = family == "power" and not units.units_in(text)
            if found := family and (_SCALED.search(text) or (is_open and _OTHER_UNIT.search(text))):
                raise self.refusal(f"{text!r} gives {found[0]} as the unit. Convert the figures", position)
        if len({unit[1:] for unit in stated}) > 1:
            both = " and ".join(f"{unit.name} in {where}" for unit, where in stated.items())
            raise self.refusal(f"the file gives different units: {both}. Correct the one that is wrong", position)
        return next(iter(stated), None)

    def stated_ends(self, position: int) -> set[bool]:
        """For each statement such as `Hour ending`, whether it makes the column's times end their intervals."""
        found = _WHICH_END.findall("\n".join([self.banners[position], *self.lines]))
        return {"".join(word).lower()[:3] in ("end", "h") for word in found}

    def time_zone(self, position: int, given: str = "") -> str | None:
        """The one time zone that is stated for a column of times. `given` is a profile's."""
        stated = {time_zones.parse_time_zone(given): "its profile"} if given else {}
        text = ""
        try:
            for text in (self.titles[position], self.banners[position]):
                stated |= dict.fromkeys(time_zones.zones_in(text), repr(text))
            for text in self.lines:
                stated |= dict.fromkeys(time_zones.stated_in_line(text), f"the line {text!r}")
        except ValueError as error:
            raise self.refusal(f"{text!r} {error}") from None
        if len(stated) > 1:
            both = " and ".join(f"{zone} in {where}" for zone, where in stated.items())
            raise self.refusal(f"the file gives different time zones: {both}. Correct the one that is wrong", position)
        return next(iter(stated), None)


def find_header(grid: Grid, vocabulary: Vocabulary) -> Header | None:
    def known(titles: list[str]) -> int:
        return len({code(title) for title in titles if vocabulary.knows(title)})

    for at, (line, row) in enumerate(grid.head[: limits.HEADER_WITHIN_ROWS]):
        is_header = vocabulary.is_header(row)
        lower = grid.head[at + 1][1] if grid.head[at + 1 :] and grid.head[at + 1][0] <= line + 2 else []
        is_lower_header = any(lower) and not is_header and vocabulary.is_header(lower)
        if is_lower_header and _LABELLED.search(" ".join(row)):
            continue
        if is_lower_header or (any(lower) and not any(cell[:1].isdigit() for cell in lower)):
            titles, banners = _stacked(_spread(grid, (line, row), lower), lower, vocabulary)
            # A line such as `Load in kW` would make one title of all those that are dates or meters.
            hides_titles = is_lower_header and _has_repeats(titles) and not _has_repeats(lower)
            if vocabulary.is_header(titles) and (
                (known(titles) > max(known(row), known(lower)) and not hides_titles)
                or (is_header and _is_row_of_units(lower, row))
                or (is_lower_header and _has_repeats(lower) and not _has_repeats(titles))
            ):
                return _header(grid, at, at + 1, titles, banners)
        if is_header:
            return _header(grid, at, at, row, [""] * len(row))
    return None


def first_row_as_header(grid: Grid) -> Header:
    """For a grid with no header, so that its refusal can say what is missing."""
    if not grid.head:
        raise Refusal("the file is empty. It needs a header row at least", sheet=grid.name)
    filled = [sum(map(bool, row)) for _, row in grid.head]
    if filled[limits.HEADER_WITHIN_ROWS :] and max(filled[: limits.HEADER_WITHIN_ROWS]) < 2:
        problem = f"there is no header in the first {limits.HEADER_WITHIN_ROWS} rows. Remove what stands above it"
        raise Refusal(problem, sheet=grid.name)
    at = next(at for at, cells in enumerate(filled) if cells * 2 > max(filled[:10]))
    (line, titles), rows = grid.head[at], [row for _, row in grid.head[at + 1 :]]
    return Header(grid, line, line + 1, titles, [""] * len(titles), [], rows)


def _is_unit(cell: str) -> bool:
    bare = time_zones.without_zone(units.without_unit(cell)).strip()
    return bool(_UNIT_LIKE.fullmatch(bare) or _OTHER_UNIT.fullmatch(bare))


def _is_row_of_units(row: list[str], upper: list[str]) -> bool:
    """It may also say how to write the other cells. What is merged down from `upper` does not count."""
    added = [cell for at, cell in enumerate(row) if cell and cell not in upper[at : at + 1]]
    has_unit = any(units.units_in(cell) and _is_unit(cell) for cell in added)
    return all(map(_is_unit, added)) or (has_unit and not re.search(r"\d", "".join(added)))


def _has_repeats(titles: list[str]) -> bool:
    return len({*filter(None, titles)}) < sum(map(bool, titles))


def _spread(grid: Grid, upper: Line, lower: list[str]) -> list[str]:
    """A cell stands over the titles that it is merged over, or else over those up to the next cell."""
    line, row = upper
    cells, text, end = [*row, *[""] * (len(lower) - len(row))], "", 0
    for at, cell in enumerate(cells):
        if cell:
            text, end = cell, grid.merged_to.get((line, at), at if grid.merged_to else len(cells))
        elif at <= end and at < len(lower) and lower[at]:
            cells[at] = text
    return cells


def _stacked(upper: list[str], lower: list[str], vocabulary: Vocabulary) -> tuple[list[str], list[str]]:
    """The titles and banners of a heading of two rows."""
    titles, banners = [], []
    for over, under in zip(upper, [*lower, *[""] * len(upper)], strict=False):
        both = over if over == under else f"{over} {under}".strip()
        choices = [both, *([under] if lower.count(under) == 1 and not _is_unit(under) else []), over]
        title = next(filter(vocabulary.knows, choices), both)
        titles.append(title)
        banners.append("" if title == both else over if title == under else under)
    return titles, banners


def _header(grid: Grid, top: int, bottom: int, titles: list[str], banners: list[str]) -> Header:
    if bottom > top and grid.head[bottom + 1 :] and _is_row_of_units(grid.head[bottom + 1][1], grid.head[bottom][1]):
        bottom += 1
        banners = [" ".join(pair).strip() for pair in zip_longest(banners, grid.head[bottom][1], fillvalue="")]
    above, rows = [], [row for _, row in grid.head[bottom + 1 :]]
    for line, row in grid.head[:top]:
        filled = [at for at, cell in enumerate(row) if cell]
        is_placed = len(filled) > 2 or (filled[0] and (len(filled) > 1 or (line, filled[0]) in grid.merged_to))
        if is_placed and line == grid.head[top][0] - 1 and not _LABELLED.search(" ".join(row)):
            over = _spread(grid, (line, row), titles)
            banners = [" ".join(pair).strip() for pair in zip(over, banners, strict=False)]
        else:
            above.append(row)
    header = Header(grid, grid.head[top][0], grid.head[bottom][0] + 1, titles, banners, above, rows)
    if top:
        _refuse_data_above(header, grid.head[top - 1][1])
    return header


def _refuse_data_above(header: Header, row: list[str]) -> None:
    """Sorting a table together with its header leaves rows above it, which must not pass for a title."""

    def shape(cells: list[str]) -> list[tuple[int, bool]]:
        return [(at, cell[0].isdigit()) for at, cell in enumerate(cells) if cell]

    above = shape(row)
    is_full = len(above) >= max(3 - above[0][1], len(shape(header.titles))) and any(is_figure for _, is_figure in above)
    is_alike = header.rows and above == shape(header.rows[0])
    if (is_alike and (len(above) > 2 or above[0][1])) or (is_full and not header.rows):
        raise header.refusal(f"the header is below a row of data, which begins {row[0]!r}. Move the header up")
