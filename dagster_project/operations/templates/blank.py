"""An empty workbook of each kind, for users to fill in."""

import io
from collections.abc import Iterable
from datetime import datetime

from dagster_project.domain.kinds import KINDS, METER
from dagster_project.domain.kinds.schema import HELP_HEADER, Column, Kind
from dagster_project.store.home import Home

# A meter file takes one column from each pair of alternatives; its template shows the usual choice.
_METER_HEADER = ["resource_id", "channel", "interval_start", "kw"]
# All else is text, so that Excel neither drops an identifier's leading zeros nor rounds a long one.
_FORMATS = {"number": "General", "date": "yyyy-mm-dd", "time": "yyyy-mm-dd hh:mm"}
_NEEDS = {"value": "in every row", "header": "may be blank", "nothing": "optional"}


def write_templates(home: Home, kinds: Iterable[Kind] = KINDS.values()) -> None:
    for kind in kinds:
        home.write(f"templates/{kind.name}.xlsx", _template(kind))


def number_format(column: Column) -> str:
    return _FORMATS.get(column.type.storage, "@")


def _template(kind: Kind) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    columns = [kind.column(name) for name in _METER_HEADER] if kind is METER else kind.columns
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2021, 1, 1)})  # The same bytes every time.
        bold = workbook.add_format({"bold": True})
        data, guide = workbook.add_worksheet(kind.name), workbook.add_worksheet("Help")
        data.freeze_panes(1, 0)
        guide.set_column(0, 3, 40)
        guide.write_string(0, 0, kind.about)
        guide.write_row(2, 0, HELP_HEADER, bold)
        for index, column in enumerate(columns):
            style = workbook.add_format({"num_format": number_format(column)})
            data.set_column(index, index, max(18, len(column.name) + 2), style)
            data.write_string(0, index, column.heading, bold)
            guide.write_row(index + 3, 0, [column.heading, _NEEDS[column.need], column.type.form, column.about])
    return buffer.getvalue()
