"""Which of a sheet's columns is which of the kind's."""

from collections.abc import Mapping
from dataclasses import replace

import pyarrow as pa

from dagster_project.intake.aliases import renamed
from dagster_project.intake.day_order import in_us_order
from dagster_project.intake.kinds.schema import Kind
from dagster_project.intake.parsing.numerals import shows_decimal_comma
from dagster_project.intake.parsing.values import MONTH, code, parse_zone
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.tally import Tally

_DROPPED_ENDINGS = ("kw", "id", "at", "on")


def looks_like_header(row: list[str], kind: Kind, aliases: Mapping[str, str]) -> bool:
    """It names two of the kind's columns, and half of those needed. A title or a `Zone,J` line does not."""
    needed = sum(column.need != "nothing" for column in kind.columns) + len(kind.one_of)
    named = len({code(column.name) for column in kind.columns} & set(map(code, renamed(row, kind, aliases))))
    if needed == 1:
        return named > 0 and not any(cell[:1].isdigit() for cell in row)
    return named >= max(2, needed / 2)


def with_aliases(sheet: Sheet, kind: Kind, aliases: Mapping[str, str]) -> Sheet:
    """Puts our names on the columns, and so settles how the sheet writes numbers and dates: its text has no say."""
    sheet = _with_tab_zone(replace(sheet, header=renamed(sheet.header, kind, aliases)), kind)
    known = {code(column.name): column.type for column in kind.columns}
    types = [known.get(code(title)) for title in sheet.header]
    if sheet.delimiter:
        numbers = [cells for cells, each in zip(sheet.columns, types, strict=True) if each and each.storage == "number"]
        others = [cells for cells, each in zip(sheet.columns, types, strict=True) if each is None]
        sheet = replace(sheet, decimal_comma=shows_decimal_comma(numbers or others, sheet.delimiter))
    dated = [at for at, each in enumerate(types) if each is None or each is MONTH or each.storage in ("date", "time")]
    return in_us_order(sheet, dated)


def _with_tab_zone(sheet: Sheet, kind: Kind) -> Sheet:
    if kind.name != "enrollments" or "zone" in map(code, sheet.header):
        return sheet
    try:
        zones = pa.repeat(parse_zone(sheet.tab), len(sheet.lines))
    except ValueError:
        return sheet
    return replace(sheet, header=[*sheet.header, "zone"], columns=[*sheet.columns, zones])


def match_header(sheet: Sheet, kind: Kind, tally: Tally, may_lack: tuple[str, ...] = ()) -> dict[str, int]:
    """The position of each column that the sheet has. `may_lack` is a group of `kind.one_of` that is not needed."""

    def refusal(problem: str, column: str | None = None) -> Refusal:
        return Refusal(problem, sheet=sheet.name, line=sheet.header_line, column=column)

    for note in sheet.notes:
        tally.note(note)
    known = {code(column.name): column.name for column in kind.columns}
    positions: dict[str, int] = {}
    for position, title in enumerate(sheet.header):
        if name := known.get(code(title)):
            if name in positions:
                raise refusal(f"the header has {name} twice. Remove one of the columns", title)
            positions[name] = position
    unknown = [title for title in sheet.header if code(title) not in known]
    for title in unknown:
        # Ignoring a misspelt optional column would silently put its default in every row.
        for spelling, name in known.items():
            if name not in positions and _is_near_miss(code(title), spelling):
                raise refusal(f"this looks like {name}. Correct it, or name it otherwise if it is not that", title)
    needed: list[tuple[str, ...]] = [(column.name,) for column in kind.columns if column.need != "nothing"]
    needed += [group for group in kind.one_of if group != may_lack]
    if absent := [" or ".join(group) for group in needed if not positions.keys() & group]:
        remedy = f"Add what is missing, or name your columns under [aliases.{kind.name}] in ucap.toml"
        raise refusal(f"the header lacks {'; '.join(absent)}. {remedy}")
    for position, title in enumerate(sheet.header):
        if title and title in unknown:
            tally.note(f"Column {title!r} is not a column of {kind.name} and was ignored.")
        elif not title and any(sheet.columns[position].unique().to_pylist()):
            tally.note(f"Column {position + 1} has no name and was ignored.")
    return positions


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
    mended = [(one[1:], other), (one, other[1:]), (one[1:], other[1:])]
    if one[:2] == other[:2][::-1]:
        mended.append((one[2:], other[2:]))
    return any(_within_slips(*pair, slips - 1) for pair in mended)
