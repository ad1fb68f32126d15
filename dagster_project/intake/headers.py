"""Which of a sheet's columns is which of the kind's."""

from collections.abc import Mapping
from dataclasses import replace

from dagster_project.intake.refusal import Refusal
from dagster_project.intake.schema import Kind
from dagster_project.intake.sheet import Sheet
from dagster_project.intake.tally import Tally
from dagster_project.intake.values import code

_DROPPED_ENDINGS = ("kw", "id", "at", "on")


def looks_like_header(row: list[str], kind: Kind, aliases: Mapping[str, str]) -> bool:
    known = {code(column.name) for column in kind.columns} | set(map(code, aliases))
    return len(known & set(map(code, row))) >= 2


def with_aliases(sheet: Sheet, kind: Kind, aliases: Mapping[str, str]) -> Sheet:
    ours = {code(theirs): name for theirs, name in aliases.items()}
    return replace(sheet, header=[ours.get(code(title), title) for title in sheet.header])


def match_header(sheet: Sheet, kind: Kind, tally: Tally, may_lack: tuple[str, ...] = ()) -> dict[str, int]:
    """The position of each column that the sheet has. `may_lack` is a group of `kind.one_of` that is not needed."""

    def refusal(problem: str, column: str | None = None) -> Refusal:
        return Refusal(problem, sheet=sheet.name, line=sheet.header_line, column=column)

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
        remedy = f"Add what is missing, or check that this is a {kind.name} file with commas between its columns"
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
