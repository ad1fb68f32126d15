"""What the columns that we would ignore say against those that we read."""

import re
from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np

from dagster_project.domain.kinds.cell_types import code, is_blank, parse_month, parse_stamp
from dagster_project.intake.arrays import Integers, Mask, first
from dagster_project.intake.formats.grid import SEAM, Texts, joined
from dagster_project.intake.layouts.layout import Frame, Layout
from dagster_project.intake.layouts.meter_titles import END
from dagster_project.intake.layouts.profiles import IGNORE
from dagster_project.intake.parsing.day_order import dated

_MIDNIGHT = re.compile(r"(?i)0+(:00)*|12(:00)* ?a\.?m\.?")


def refuse_rivals(frame: Frame, layout: Layout, is_day_first: bool) -> None:
    """Two columns that could both be the date or the site must agree in every row."""

    def differ(name: str, ours: str, theirs: str, ends_at: str = "") -> bool:
        if name.endswith(("_id", "_number")):
            return code(ours).lstrip("0") != code(theirs).lstrip("0") and not is_blank(theirs)
        try:
            if name.endswith("month"):
                return parse_month(ours) != parse_month(theirs)
            one, other = (parse_stamp(dated(text, layout.profile.dates, is_day_first)) for text in (ours, theirs))
        except ValueError:
            return False  # Such as a weekday.
        if name.endswith("date"):
            return other.date() - one.date() not in (timedelta(0), timedelta(days=bool(_MIDNIGHT.fullmatch(ends_at))))
        return bool(one.tzinfo) == bool(other.tzinfo) and one != other

    problems, questions = [], []
    for rival, name in layout.rivals.items():
        ours, theirs = frame.columns[name], frame.columns[rival]
        rows, codes = joined([ours, theirs, *([frame.columns[END]] if rival == "end_date" else [])])
        if (row := first(np.array([differ(name, *text.split(SEAM)) for text in rows.to_pylist()])[codes])) is not None:
            one, other = (f"{each.origin()[0]} has {each.at(row)!r}" for each in (theirs, ours))
            problems.append(f"{one} and {other} on {frame.place(row)}, and either could be the {name}")
            questions.append(layout.header.question(int(layout.sources[rival]), name, IGNORE))
    if problems:
        raise layout.header.refusal(". ".join(problems), None, *questions)


def hashed(texts: Texts) -> Integers:
    return np.array([*map(hash, texts.values)], np.int64)[texts.codes]


@dataclass
class Twins:
    """One table's rows that have the same key. If an unknown column tells them apart, they are no duplicates."""

    layout: Layout
    _seen: list[list[Integers]] = field(default_factory=list)

    def see(self, frame: Frame, keys: Integers, is_placed: Mask) -> None:
        columns = (keys, frame.lines, *(hashed(frame.columns[name]) for name in self.layout.unknown))
        self._seen.append([*columns] if is_placed.all() else [each[is_placed] for each in columns])

    def close(self) -> None:
        if not self._seen:
            return
        parts = (np.concatenate(each) for each in zip(*self._seen, strict=True))
        keys = next(parts)
        if (keys[1:] > keys[:-1]).all():
            return
        lines, *columns = parts
        order = keys.argsort(kind="stable")
        at = np.flatnonzero(np.diff(keys[order]) == 0)
        pairs, found = np.array([order[at], order[at + 1]]), []
        for name, cells in zip(self.layout.unknown, columns, strict=True) if len(at) else ():
            _, codes, counts = np.unique(cells, return_inverse=True, return_counts=True)
            # A row's own number tells a stray duplicate apart too. A meter's name comes again in other rows.
            is_label = (counts[codes[pairs]] > 1).all(axis=0) | (len(at) * 2 >= len(keys))
            if (pair := first(is_label & (cells[pairs[0]] != cells[pairs[1]]))) is not None:
                found.append((len(counts), int(self.layout.sources[name]), *lines[pairs[:, pair]]))
        if found:
            _, position, one, other = min(found)
            problem = f"only this tells lines {one} and {other} apart, so they may be no duplicates"
            if re.search(r"(?i)\b(mi?n|mins|minutes?|interval|quarter|period)\b", self.layout.header.titles[position]):
                raise self.layout.header.ask(
                    f"{problem}. If it is part of the time, give the time of day in one column", position, IGNORE
                )
            if self.layout.kind.name == "meter":
                problem += " but two meters. If both are the site's load, added_meter will add them up"
                raise self.layout.header.ask(problem, position, "added_meter", "resource_id", IGNORE)
            raise self.layout.header.ask(f"{problem}. If both count, add them up in one row", position, IGNORE)
