"""A sheet's rows as XML, made a column at a time. XlsxWriter goes cell by cell, and takes several times as long."""

import re
from collections.abc import Iterator, Mapping, Sequence
from xml.sax.saxutils import escape

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

_CELLS_AT_ONCE, _CELL_CHARACTERS = 200_000, 32_767
_DAYS_BEFORE_1970 = 25_569
_NOT_CALCULATED = "Recalculate to see"
# Excel writes a character that XML cannot hold as _x0001_, so an underscore that begins such a text is one too.
_UNFIT = "\0-\x08\x0b-\x1f\ufffe\uffff"
_NOT_IN_XML = re.compile(f"[{_UNFIT}]|_(?=x[0-9a-fA-F]{{4}}[_{_UNFIT}])")
_WITHOUT_NULLS = pc.JoinOptions("replace", "")


def rows_xml(table: pa.Table, style_nos: Sequence[int], formulas: Mapping[str, str]) -> Iterator[bytes]:
    """From the sheet's second row. `formulas` names the columns that hold formulas, and those with their results."""
    first = 2
    for rows in table.to_batches(_CELLS_AT_ONCE // table.num_columns):
        numbers, cells = pa.array(np.arange(first, first := first + len(rows))).cast(pa.string()), []
        for index, (name, values) in enumerate(zip(rows.schema.names, rows.columns, strict=True)):
            if values.null_count == len(values):
                continue
            if name not in formulas:
                content = _content(values)
            elif formulas[name] in rows.schema.names:
                content = _content(rows[formulas[name]], values)
            else:
                content = _content(pa.repeat(_NOT_CALCULATED, len(rows)), values)
            style = f' s="{style_nos[index]}"' if style_nos[index] else ""
            cells.append(_joined(f'<c r="{xl_col_to_name(index)}', numbers, f'"{style}', *content, "</c>"))
        yield "".join(_joined('<row r="', numbers, '">', *cells, "</row>", nulls=_WITHOUT_NULLS).to_pylist()).encode()


def _joined(*parts: str | pa.Array, nulls: pc.JoinOptions | None = None) -> pa.Array:
    """Null where a part is, so that an empty cell is left out."""
    texts = (pa.scalar(part, pa.string()) if isinstance(part, str) else part for part in (*parts, ""))
    return pc.binary_join_element_wise(*texts, options=nulls)


def _content(values: pa.Array, formulas: pa.Array | None = None) -> list[str | pa.Array]:
    """What follows a cell's address and style."""
    sort: str | pa.Array = ">"
    if pa.types.is_boolean(values.type):
        sort, texts = ' t="b">', values.cast(pa.int8()).cast(pa.string())
    elif pa.types.is_date(values.type):
        texts = pc.add(values.cast(pa.int32()), _DAYS_BEFORE_1970).cast(pa.string())
    elif pa.types.is_floating(values.type) or pa.types.is_integer(values.type) or pa.types.is_decimal(values.type):
        texts = values.cast(pa.string())
        if pa.types.is_floating(values.type) and not pc.all(is_finite := pc.is_finite(values)).as_py():
            sort, texts = pc.if_else(is_finite.fill_null(True), ">", ' t="e">'), pc.if_else(is_finite, texts, "#NUM!")
    elif formulas is None:
        return [' t="inlineStr"><is><t xml:space="preserve">', _escaped(values), "</t></is>"]
    else:
        sort, texts = ' t="str">', _escaped(values)
    if formulas is None:
        return [sort, "<v>", texts, "</v>"]
    return [sort, "<f>", _escaped(pc.utf8_ltrim(formulas, "=")), "</f><v>", texts.fill_null(""), "</v>"]


def _escaped(values: pa.Array) -> pa.Array:
    if pa.types.is_string(values.type):
        whole = "".join(values.unique().drop_null().to_pylist())
        is_short = (pc.max(pc.binary_length(values)).as_py() or 0) <= _CELL_CHARACTERS
        if is_short and whole.isprintable() and not any(mark in whole for mark in ("&", "<", ">", "_x")):
            return values
    texts = (None if value is None else escape(str(value)[:_CELL_CHARACTERS]) for value in values.to_pylist())
    return pa.array([text and _NOT_IN_XML.sub(_spelled, text) for text in texts], pa.string())


def _spelled(character: re.Match[str]) -> str:
    return f"_x{ord(character[0]):04X}_"
