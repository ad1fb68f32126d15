"""The account of a file's rows, kept while it is read."""

from dataclasses import dataclass, field

REFUSED = "refused"
BLANK_ROW = "blank row"
TOTAL_ROW = "total row"
BLANK_READING = "blank reading"
DUPLICATE = "exact duplicate"
SKIPPED_HOUR = "in the skipped spring hour"
INCOMPLETE_HOUR = "in an incomplete hour"
UNKNOWN_INTERVAL = "too few readings to tell the interval"

MOST_NOTES = 20


@dataclass
class Tally:
    rows_set_aside: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    rows_read: int = 0

    def set_aside(self, reason: str, rows: int) -> None:
        if rows:
            self.rows_set_aside[reason] = self.rows_set_aside.get(reason, 0) + rows

    def note(self, text: str) -> None:
        if len(self.notes) <= MOST_NOTES and text not in self.notes:
            self.notes.append(text if len(self.notes) < MOST_NOTES else "Further notes are left out.")
