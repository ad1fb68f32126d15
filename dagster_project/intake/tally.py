"""The account of a file's rows, kept while it is read."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import SupportsInt

from dagster_project.intake import limits
from dagster_project.intake.refusal import Fault, Refusal

REFUSED = "refused"
BLANK_ROW = "blank row"
TOTAL_ROW = "total row"
REMARK = "remark"
BLANK_READING = "blank reading"
IMPOSSIBLE_READING = "impossible reading"
DUPLICATE = "exact duplicate"
REPEATED = "repeated by another series"
NOT_ELECTRIC, NOT_ENERGY = "not electricity", "another quantity than electric energy"
SKIPPED_HOUR = "in the skipped spring hour"
INCOMPLETE_HOUR = "in an incomplete hour"
UNKNOWN_INTERVAL = "too few readings to tell the interval"

MOST_NOTES, MOST_PLACES = 100, 200


def listed(places: Iterable[str]) -> str:
    """For a note. The ledger keeps it for good, so there is a limit."""
    shown = list(islice(places, MOST_PLACES + 1))
    return "; ".join(shown[:MOST_PLACES]) + "; and more" * (len(shown) > MOST_PLACES)


@dataclass
class Tally:
    rows_set_aside: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    rows_read: int = 0

    def set_aside(self, reason: str, rows: SupportsInt) -> None:
        if int(rows):
            self.rows_set_aside[reason] = self.rows_set_aside.get(reason, 0) + int(rows)

    def pass_over(self, reason: str, rows: SupportsInt = 1) -> None:
        self.rows_read += int(rows)
        self.set_aside(reason, rows)

    def note(self, text: str) -> None:
        if len(self.notes) <= MOST_NOTES and text not in self.notes:
            self.notes.append(text if len(self.notes) < MOST_NOTES else "Further notes are left out.")

    def fault(self, fault: Fault) -> None:
        """The caller sets its row aside as `REFUSED`."""
        self.faults.append(fault)
        if len(self.faults) > limits.MOST_FAULTS:
            raise Refusal(f"the file has more than {limits.MOST_FAULTS:,} faults. One is on {self.faults[0]}")
