"""Whether 01/02/2021 is in January or February: US order unless the file shows otherwise, and never a mix."""

import re
from dataclasses import dataclass

import numpy as np

from dagster_project.intake.arrays import Memo
from dagster_project.intake.layouts.layout import Frame
from dagster_project.intake.refusal import Question, Refusal
from dagster_project.intake.tally import Tally

_DATE = re.compile(r"^((?:[a-zA-Z]{3,9},? )?)(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)($|[ T,])", re.ASCII)
_REMEDY, _RUN = "Write the dates like 2021-08-27", "the run of days from"
# What one date shows. The first of a month, read the other way, would be a day in January, which needs no warning.
_NOTHING, _DAY_FIRST, _MONTH_FIRST, _EITHER, _FIRST_OF_MONTH = range(5)


class DayFirst(Exception):
    """A date proves that the day is first, so the file has to be read again in that order."""


def _shown_by(text: str) -> int:
    one, two = (int(found[2]), int(found[3])) if (found := _DATE.match(text)) else (0, 0)
    if not 1 <= min(one, two) <= 12 or max(one, two) > 31 or one == two:
        return _NOTHING
    return _DAY_FIRST if one > 12 else _MONTH_FIRST if two > 12 else _FIRST_OF_MONTH if two == 1 else _EITHER


_SHOWN_BY = Memo(_shown_by)


def _is_run_of_days(texts: list[str]) -> bool:
    """A meter's 04/08, 05/08 and 06/08 are three days in a row, not one day in each of three months."""
    dates = {(int(found[2]), found[3], found[4]) for found in map(_DATE.match, texts) if found}
    return len({each[1:] for each in dates}) == 1 and max(dates)[0] - min(dates)[0] + 1 == len(dates) > 2


def dated(text: str, dates: str, is_day_first: bool) -> str:
    """A date in a profile's form, or in the file's order, as the parsers take it."""
    if dates == "MMDDYY" and re.fullmatch(r"\d{5,6}", text):
        return "{}{}/{}{}/{}{}".format(*text.zfill(6))
    return _DATE.sub(r"\1\3/\2/\4\5", text) if is_day_first else text


@dataclass
class DayOrder:
    """One file's. `proof` says what shows that the day is first."""

    proof: str = ""
    is_known: bool = False
    doubt: Refusal | None = None
    example: str = ""

    def see(self, frame: Frame, meaning: str, declared: str, is_european: bool) -> None:
        """`declared` is a profile's word on dates. A table `is_european` if it has semicolons or decimal commas."""
        texts = frame.columns[meaning]
        if not (shown := _SHOWN_BY.of(texts.distinct)).any():
            return

        def row_of(*signs: int) -> int | None:
            is_one = np.isin(shown, signs)
            return int(is_one[texts.codes].argmax()) if is_one.any() else None

        if not self.proof and declared == "day first":
            raise DayFirst("its profile")
        if not self.proof and (row := row_of(_DAY_FIRST)) is not None:
            raise DayFirst(f"{texts.at(row)!r} on {frame.place(row)}")
        if (self.proof or not self.is_known) and (row := row_of(_MONTH_FIRST)) is not None:
            if self.proof:
                raise frame.refusal(row, meaning, f"has the month first, and {self.proof} has the day first. {_REMEDY}")
            self.is_known = True
        row = None if self.proof or self.is_known else row_of(_EITHER, _FIRST_OF_MONTH)
        # No source writes the month first with dots, so such a file was saved again, and may have been turned round.
        is_dotted = row is not None and "." in texts.at(row)[:3]
        if row is None or (declared and not is_dotted):
            return
        if "reading" in frame.columns and _is_run_of_days(texts.values):
            raise DayFirst(f"{_RUN} {texts.at(row)!r} on {frame.place(row)}")
        if not self.doubt and (is_european or is_dotted):
            problem = "could have the day or the month first, and nothing in the file shows which"
            orders = ["day first"] if is_dotted else ["month first", "day first"]
            self.doubt = Refusal(frame.fault(row, meaning, problem), Question("dates", orders))
        if not self.example and (row := row_of(_EITHER)) is not None:
            self.example = texts.at(row)

    def close(self, tally: Tally) -> None:
        if self.doubt and not self.is_known:
            raise self.doubt
        if self.proof.startswith(_RUN):
            tally.note(f"The dates were read with the day first, because of {self.proof}.")
        if self.example and not self.is_known:
            tally.note(f"Dates such as {self.example!r} were read with the month first. No date in the file proves it.")
