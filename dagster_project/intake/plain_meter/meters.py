"""Which meter each row is of."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from dagster_project.intake.kinds import METER
from dagster_project.intake.parsing.values import refuse_spreadsheet_fault
from dagster_project.intake.plain_meter.fallback import NotPlain, OddRow
from dagster_project.intake.plain_meter.numbering import Numbering, Numbers
from dagster_project.intake.plain_meter.text import Header
from dagster_project.intake.rows import PADDING, is_summary

_QUOTED = re.compile(r'"([^"]*)"|([^"]*)')
_COLUMNS = [METER.column(name) for name in ("resource_id", "account_number", "channel")]


class Meter(NamedTuple):
    resource_id: str | None
    account_number: str | None
    channel: str | None


class Meters:
    """Labels that are spelt differently can name one meter."""

    def __init__(self, header: Header) -> None:
        self._names, self._labels = header.labels, Numbering()
        self._numbers: dict[Meter, int] = {}
        self._by_label: list[int] = []

    def numbers(self, labels: pa.DictionaryArray | None, rows: int) -> Numbers:
        if labels is None:
            return np.full(rows, self._number({}), np.int32)
        numbers = self._labels.numbers(labels)
        for label in self._labels.texts[len(self._by_label) :].to_pylist():
            self._by_label.append(self._number(dict(zip(self._names, cells_in(label), strict=True))))
        return np.array(self._by_label, np.int32).take(numbers)

    @property
    def found(self) -> list[Meter]:
        """By number."""
        return list(self._numbers)

    def _number(self, texts: dict[str, str]) -> int:
        if texts.get("submitted_at") or any(is_summary([text, "0", ""]) for text in texts.values()):
            raise NotPlain
        values = []
        for column in _COLUMNS:
            text = texts.get(column.name, "")
            try:
                refuse_spreadsheet_fault(text)
                values.append(str(column.type.parse(text) if text else column.default or "") or None)
            except ValueError:
                raise OddRow from None
        resource_id, account_number, channel = values
        meter = Meter(resource_id, None if resource_id else account_number, channel)
        return self._numbers.setdefault(meter, len(self._numbers))


def named(meters: list[Meter], folder: str) -> list[Meter]:
    """For all of a file's meters. The folder names the resource only if no row names a site."""
    is_named = [bool(meter.resource_id or meter.account_number) for meter in meters]
    if all(is_named):
        return meters
    if any(is_named) or not folder:
        raise OddRow
    return [meter._replace(resource_id=folder) for meter in meters]


def cells_in(line: str) -> list[str]:
    """Trimmed. Raises NotPlain for quotation marks that are not simply round a cell."""
    cells = []
    for written in line.split(","):
        if not (found := _QUOTED.fullmatch(written)):
            raise NotPlain
        cells.append((found[1] or found[2] or "").strip(PADDING))
    return cells
