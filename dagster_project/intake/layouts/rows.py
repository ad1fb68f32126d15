"""Which rows below a header are data, and which are blank, totals or remarks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from dagster_project.domain.kinds.cell_types import MERGED, code
from dagster_project.intake.arrays import Mask, Memo
from dagster_project.intake.formats.grid import Block, Extent, OddRow, Texts
from dagster_project.intake.layouts.header import Vocabulary
from dagster_project.intake.layouts.layout import Layout
from dagster_project.intake.layouts.meter_titles import account_in
from dagster_project.intake.refusal import Fault, Refusal, place
from dagster_project.intake.tally import BLANK_ROW, REFUSED, REMARK, TOTAL_ROW, Tally
from dagster_project.intake.values import time_zones, units
from dagster_project.intake.values.numerals import plain_numbers

_TOTAL = re.compile(r"(?i)((grand|sub)[ -]?)?totals?:?|(sum|average|count|(peak|number of|m(ax|in)(imum)?)( \w+)?):?")
_GROUP_TOTAL = re.compile(r"(?i)((grand|sub)[ -]?)?totals?\b.*|.* (sub-?)?totals?:?")
_FOOTER = re.compile(r"(?i)\W*(end of (report|file|data)|\d+ (rows?|records?)( affected| selected)?)\W*")
_FIGURE = re.compile(r"[-+($ ]*[\d.,' \xa0]*([eE][+-]?\d+)?[)% ]*( ?[a-zA-Z(][a-zA-Z() ]+)?|#UNCALCULATED|#?N/A")
_REMARK = re.compile(r"(?is)[*\u2020#].*[a-z].*|.*[a-z]:.*|(?=.*[a-z]{3})\S+(\s+\S+){2,}|[a-z]{3,} [a-z]+\.?|notes?")
_MARKS = r"notes?|source|n\.?b\.?|remarks?|comments?|units?|time ?zone"
_SIGNED = "prepared|checked|approved|reviewed|generated|printed|(last )?updated"
_LABEL = re.compile(rf"(?i){_MARKS}|({_SIGNED})( by| on| at)?:?|confidential|draft")
_MARKED = re.compile(rf"(?i)({_MARKS}|disclaimer|{_SIGNED}):|(report )?({_SIGNED}) (by|on|at|\d)|\* ?[a-z]|\u00a9")
_LAST_ROWS = 20
_WHOSE = ("resource_id", "account_number", "aggregation_id", "event_id")
# Every kind's rows have a date in them. One with no digit there, or a total's label or count, gets a closer look.
_IS_NO_DATE = Memo(lambda text: not re.search(r"\d", text) or bool(re.search(r"(?i)total|^\d+ [a-z]{3,}s$", text)))


@dataclass
class Footnote(Exception):
    """A line below the header states a unit or a time zone, so the table has to be read again in its light."""

    sheet: str
    text: str


def data_blocks(layout: Layout, vocabulary: Vocabulary, tally: Tally, taken: list[int]) -> Iterator[Block]:
    """`taken` are the positions of columns that are read for another kind."""
    header, rows = layout.header, _Rows(layout, vocabulary, tally)
    numbers = frozenset(at for at, _ in layout.positions(layout.numbers))
    used = {*taken, *(at for at, _ in layout.positions())}
    nameless = [at for at, title in enumerate(header.titles) if not title and at not in used and at]
    last_line = header.first_line - 1
    for block in header.grid.blocks(Extent(header.first_line, header.titles, numbers)):
        if header.grid.tab:  # A workbook's blank rows are not in its blocks.
            tally.pass_over(BLANK_ROW, int(block.lines[-1]) - last_line - len(block.lines))
            last_line = int(block.lines[-1])
        for odd in block.odd_rows:
            rows.odd(odd)
        if len((block := rows.only_data(block)).lines):
            for at in (at for at in nameless if not block.texts[at].is_blank.all()):
                tally.note(f"Column {at + 1} has no name and was ignored.")
            yield block


@dataclass
class _Rows:
    layout: Layout
    vocabulary: Vocabulary
    tally: Tally

    def only_data(self, block: Block) -> Block:
        if not len(suspects := np.flatnonzero(self._suspects(block))):
            return block
        is_data = np.ones(len(block.lines), np.bool_)
        columns = [Texts(cells.take(suspects)) for cells in block.columns]
        is_blank = np.all([texts.is_blank for texts in columns], axis=0)
        is_data[suspects[is_blank]] = False
        self.tally.pass_over(BLANK_ROW, int(is_blank.sum()))
        for at in np.flatnonzero(~is_blank).tolist():
            cells = [texts.at(at) for texts in columns]
            is_sum = len(suspects) - at < _LAST_ROWS and self._is_sum(block, int(suspects[at]), cells)
            is_data[suspects[at]] = not self._sets_aside(int(block.lines[suspects[at]]), cells, is_sum)
        rows = np.flatnonzero(is_data)
        return block if is_data.all() else Block(block.lines[rows], [each.take(rows).cells for each in block.texts])

    def _is_sum(self, block: Block, row: int, cells: list[str]) -> bool:
        """A row with no date and few labels, in which a figure is the sum of two or more above it."""
        numbers = {at for at, _ in self.layout.positions(self.layout.numbers) if cells[at]}
        labels = max(1, len(cells) // 4)
        for at, has_comma in product(numbers if sum(map(bool, cells)) <= len(numbers) + labels else (), (False, True)):
            figures = plain_numbers(block.texts[at].plain[: row + 1], has_comma).fill_null(0).to_numpy()
            if np.count_nonzero(figures[:-1]) > 1 and figures[-1] and abs(figures[:-1].sum() - figures[-1]) < 0.01:
                return True
        return False

    def _suspects(self, block: Block) -> Mask:
        """Rows with one filled cell or none, and rows with no date."""
        filled, whole_columns = np.zeros(len(block.lines), np.int16), 0
        for texts in block.texts:
            if texts.is_blank.any():
                filled += ~texts.is_blank
            elif (whole_columns := whole_columns + 1) == 2:
                break
        suspects: Mask = filled < 2 - whole_columns
        if (anchor := self.layout.anchor) is not None:
            dates = block.texts[anchor]
            if (is_no_date := _IS_NO_DATE.of(dates.distinct)).any():
                suspects |= is_no_date[dates.codes] > 0
        return suspects

    def odd(self, row: OddRow) -> None:
        header = self.layout.header
        is_begun = len(row.cells) == 1 and header.first_cell(0).startswith(row.cells[0])
        if not (row.is_cut and is_begun) and self._sets_aside(row.line, [*row.cells, ""]):
            return
        if row.is_cut:
            problem = f"the file stops within this line, so it was cut short: {row.problem.partition('. ')[0]}"
            raise Refusal(f"{problem}. Copy the file again", sheet=header.grid.name, line=row.line)
        labels: dict[str, object] = {"is_garbled": True}
        if "submitted_at" in self.layout.sources:
            labels["is_submitted_at_unreadable"] = True
        for name, source in self.layout.sources.items():
            if name in _WHOSE and (isinstance(source, str) or source == 0):
                labels[name] = source if isinstance(source, str) else row.cells[0] or None
        self.tally.fault(Fault(row.problem, header.grid.name, row.line, labels=labels))
        self.tally.pass_over(REFUSED)

    def _sets_aside(self, line: int, cells: list[str], is_sum: bool = False) -> bool:
        header, where = self.layout.header, place(self.layout.header.grid.name, line)
        label, *others = [cell for cell in cells if cell and not cell.startswith(MERGED)] or [""]
        titles = [code(title) for title in header.titles if title]
        is_rule = others and not "".join(cells).strip("-=_")
        if is_rule or [code(cell) for cell in cells if cell] == titles or (_FOOTER.fullmatch(label) and not others):
            self.tally.pass_over(TOTAL_ROW)
            return True
        date = "".join(cells[self.layout.anchor :][:1]) if self.layout.anchor is not None else ""
        is_total = _TOTAL.fullmatch(label) or ("" in cells and _GROUP_TOTAL.fullmatch(label))
        # A resource called Total has a month or a time beside it, or most of its other cells, and is data.
        is_bare = 2 * len(others) < len(titles) and sum(not _FIGURE.fullmatch(cell) for cell in others) < 3
        is_sum |= not date and is_bare and any(map(_GROUP_TOTAL.fullmatch, cells))
        if is_sum or _GROUP_TOTAL.fullmatch(date) or (is_total and all(_FIGURE.fullmatch(cell) for cell in others)):
            self.tally.note(f"The total on {where} was set aside.")
            self.tally.pass_over(TOTAL_ROW)
            return True
        accounts = {None, *map(account_in, header.above)}
        is_other_account = self.layout.kind.name == "meter" and account_in(cells) not in accounts
        if is_other_account or (others and self.vocabulary.is_header(cells)):
            problem = "another table begins here, with other titles or of another account. Give each its own file"
            raise Refusal(problem, sheet=header.grid.name, line=line)
        # A remark with commas in it, unquoted, is several cells. So is a label with its text beside it.
        is_marked = _MARKED.match(label) or (len(others) < 2 and _LABEL.fullmatch(label))
        text = " ".join([label, *others])
        is_prose = len(label.split()) > 3 and is_bare and not re.search(r"\d", "".join(others))
        is_wordy = is_prose or (not others and not re.search(r"\d", label) and _states(label))
        if not (is_marked or is_wordy) and (others or len(titles) == 1 or not _REMARK.fullmatch(label)):
            return False
        if [text] not in header.above and text not in header.lines and _states(text):
            raise Footnote(header.grid.name, text)
        self.tally.note(f"The remark {text[:80]!r} on {where} was set aside.")
        self.tally.pass_over(REMARK)
        return True


def _states(text: str) -> bool:
    try:
        return bool(units.stated_in_line(text) or time_zones.stated_in_line(text))
    except ValueError:
        return True
