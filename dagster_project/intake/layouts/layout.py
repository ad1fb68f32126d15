"""What each column of a table means, and its rows under those meanings."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from dagster_project.domain.kinds.cell_types import MERGED, is_blank
from dagster_project.domain.kinds.schema import Kind
from dagster_project.intake import limits
from dagster_project.intake.arrays import Integers, Mask
from dagster_project.intake.formats.grid import Block, Texts
from dagster_project.intake.layouts.header import Header
from dagster_project.intake.layouts.profiles import Profile, Rule, position_of
from dagster_project.intake.refusal import Fault, Refusal, place
from dagster_project.intake.tally import REFUSED, Tally
from dagster_project.intake.values.units import Unit

# For each meaning, the position of its column, or the text that every row has for it. `notes#7` is a further column.
Sources = dict[str, int | str]


class Frame:
    """A block's rows by meaning. It collects what is wrong with them, so that one pass finds every fault."""

    def __init__(self, sheet: str, lines: Integers, columns: dict[str, Texts]) -> None:
        self.sheet, self.lines, self.columns = sheet, lines, columns
        self.is_refused = np.zeros(len(lines), np.bool_)
        self._problems: dict[tuple[int, str], str] = {}

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: Integers) -> "Frame":
        return Frame(self.sheet, self.lines[rows], {name: texts.take(rows) for name, texts in self.columns.items()})

    def place(self, row: int) -> str:
        return place(self.sheet, int(self.lines[row]))

    def refuse(self, rows: Mask | int, meaning: str, problem: str) -> None:
        self.is_refused[rows] = True
        for row in [rows] if isinstance(rows, int) else np.flatnonzero(rows)[: limits.MOST_FAULTS + 1].tolist():
            self._problems.setdefault((row, meaning), problem)

    def refuse_texts(self, meaning: str, problems: Mapping[int, str], codes: Integers | None = None) -> None:
        """`problems` are by the code of a distinct text."""
        if problems:
            codes = self.columns[meaning].codes if codes is None else codes
            for row in np.flatnonzero(np.isin(codes, list(problems))).tolist():
                self.refuse(row, meaning, problems[codes[row]])

    def has_problem(self, row: int, meaning: str) -> bool:
        return (row, meaning) in self._problems

    def fault(self, row: int, meaning: str, problem: str, labels: Mapping[str, object] | None = None) -> Fault:
        texts = self.columns.get(meaning)
        title, position = texts.origin(row) if texts else (meaning, None)
        value = texts.written(row) if texts else ""
        return Fault(problem, self.sheet, int(self.lines[row]), title or meaning, value, position, labels or {})

    def refusal(self, row: int, meaning: str, problem: str) -> Refusal:
        return Refusal(self.fault(row, meaning, problem))

    def report(self, tally: Tally, labels: Callable[[int], Mapping[str, object]]) -> None:
        tally.set_aside(REFUSED, int(self.is_refused.sum()) if self._problems else 0)
        for (row, meaning), problem in self._problems.items():
            undated = {"is_submitted_at_unreadable": True} if self.has_problem(row, "submitted_at") else {}
            tally.fault(self.fault(row, meaning, problem, {**labels(row), **undated}))


@dataclass
class Layout:
    """Where a row of the file holds several of ours, `spread` has the further sources of each.

    `numbers` are the meanings that are numbers, and `anchor` is the position of a date that every row has.
    `units` and `time_zones` are what the file states for a meaning. `may_be_register` is what a title suggests.
    `rivals` must agree with the meaning that each could also be. `unknown` could tell equal rows apart.
    """

    header: Header
    kind: Kind
    profile: Profile
    sources: Sources
    numbers: frozenset[str]
    anchor: int | None = None
    spread: Sequence[Sources] = ()
    units: dict[str, Unit | None] = field(default_factory=dict)
    time_zones: dict[str, str | None] = field(default_factory=dict)
    may_be_register: bool = False
    rivals: dict[str, str] = field(default_factory=dict)
    unknown: list[str] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)

    def positions(self, meanings: frozenset[str] | None = None) -> Iterator[tuple[int, str]]:
        for sources in (self.sources, *self.spread):
            for meaning, at in sources.items():
                if isinstance(at, int) and (meanings is None or meaning in meanings):
                    yield at, meaning

    def describe(self) -> str:
        titles: dict[str, list[str]] = {}
        for at, meaning in sorted({each for each in self.positions() if "#" not in each[1]}):
            stated = unit.name if (unit := self.units.get(meaning)) else self.time_zones.get(meaning)
            title = repr(self.header.titles[at]) if self.header.titles[at] else f"column {at + 1}"
            titles.setdefault(f"{meaning} ({stated})" if stated else meaning, []).append(title)
        columns = [f"{f'{t[0]} to {t[-1]}' if t[3:] else ', '.join(t)} as {meaning}" for meaning, t in titles.items()]
        columns += [f"{text!r} as every row's {name}" for name, text in self.sources.items() if isinstance(text, str)]
        return "\n  ".join([f"Profile: {self.profile.name or 'none, so the titles decide'}", *columns])

    def frame(self, block: Block, tally: Tally) -> Frame:
        def column(source: int | str) -> Texts:
            if isinstance(source, str):
                return Texts.filled(source, len(block.lines))
            block.texts[source].origins = [(self.header.titles[source], source)]
            return block.texts[source]

        frame = Frame(self.header.grid.name, block.lines, {name: column(at) for name, at in self.sources.items()})
        is_kept = np.ones(len(frame), np.bool_)
        for rule in (*self.profile.rules, *self.rules):
            if (at := position_of(rule.source, self.header.titles)) is not None:
                outcomes = column(at).mapped(rule.outcome)
                _apply(outcomes, frame, is_kept, tally)
                frame.columns |= {rule.meaning: outcomes} if rule.meaning else {}
        if self.spread:
            frame, is_kept = _unpivoted(frame, self.spread, column), is_kept.repeat(len(self.spread))
            if self.profile.unpivot and not self.kind.readings:  # Such as the price of an auction that is yet to come.
                is_kept &= ~frame.columns[self.profile.unpivot["to"]].where(is_blank)
        if self.header.grid.tab:
            for name in frame.columns.keys() - self.numbers:
                if any(text.startswith(MERGED) for text in frame.columns[name].values):
                    frame.columns[name] = frame.columns[name].mapped(lambda text: text.removeprefix(MERGED))
        frame = frame if is_kept.all() else frame.take(np.flatnonzero(is_kept))
        tally.rows_read += len(frame)
        return frame


def _apply(outcomes: Texts, frame: Frame, is_kept: Mask, tally: Tally) -> None:
    """Refuses the file, or takes rows out of `is_kept`, where a rule's outcome says so."""
    for outcome in dict.fromkeys(outcomes.values):
        action, _, reason = outcome.partition(": ")
        if action not in ("refuse", "warn", "skip") or not (rows := outcomes.where(outcome.__eq__) & is_kept).any():
            continue
        row = int(rows.argmax())
        first = Frame(frame.sheet, frame.lines, {"": outcomes}).refusal(row, "", reason)
        if action == "refuse":
            raise first
        if action == "warn":
            tally.note(f"Rows such as {first.fault.value!r} on {frame.place(row)} were set aside: {reason}.")
        tally.pass_over(reason, rows.sum())
        is_kept &= ~rows


def _unpivoted(frame: Frame, spread: Sequence[Sources], column: Callable[[int | str], Texts]) -> Frame:
    """In the file's order: row by row, and from left to right."""
    rows, which = np.divmod(np.arange(len(frame) * len(spread)), len(spread))
    frame, height = frame.take(rows), len(frame)
    for meaning in spread[0]:
        sources = [each[meaning] for each in spread]
        # A text that comes from a title is at fault together with that title's column.
        cited = (next(at for at in (each[meaning], *each.values()) if isinstance(at, int)) for each in spread)
        origins = [column(at).origin() for at in cited]
        if all(isinstance(source, str) for source in sources):
            cells = Texts.of([*map(str, sources)], which).cells
        else:
            parts = [column(source) for source in sources]
            is_float = all(pa.types.is_floating(part.cells.type) for part in parts)
            stacked = pa.concat_arrays([part.cells if is_float else part.plain for part in parts])
            cells = stacked.take(which * height + rows)
        frame.columns[meaning] = Texts(cells, origins, which)
    return frame
