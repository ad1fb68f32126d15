"""A file's content as a table of text cells, each of which knows its line."""

import csv
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dagster_project.intake.refusal import Refusal

Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Sheet:
    """`name` is the member of an archive, and empty for a plain file."""

    name: str
    header: list[str]
    header_line: int
    columns: list[pa.Array]
    lines: Integers
    blank_rows: int = 0


def read_sheets(path: Path) -> Iterator[Sheet]:
    """The form is told by the content, not by the file's name."""
    content = path.read_bytes()
    try:
        if content.startswith(b"PK"):
            with zipfile.ZipFile(path) as archive:
                for member in archive.infolist():
                    if not member.is_dir():
                        yield _read_csv(member.filename, archive.read(member))
        else:
            yield _read_csv("", gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content)
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile):
        raise Refusal("the archive is damaged or cut short. Copy it again") from None


def _read_csv(name: str, content: bytes) -> Sheet:
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise Refusal("this is not UTF-8 text. Save it as CSV UTF-8", sheet=name, line=line) from None
    reader = csv.reader(io.StringIO(text, newline=""), strict=True)
    rows: list[list[str]] = []
    lines: list[int] = []
    line, blank_rows = 1, 0
    try:
        for row in reader:
            if not "".join(row).strip():
                blank_rows += bool(rows)
            elif rows and len(row) != len(rows[0]):
                problem = f"{len(row)} cells stand under a header of {len(rows[0])}. Put quotes round text with commas"
                raise Refusal(problem, sheet=name, line=line)
            else:
                rows.append(row)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise Refusal("a quotation mark is not closed. Close or remove it", sheet=name, line=line) from None
    if not rows:
        raise Refusal("the file is empty. It needs a header row at least", sheet=name)
    columns = [pa.array([row[index] for row in rows[1:]], pa.string()) for index in range(len(rows[0]))]
    return Sheet(name, rows[0], lines[0], columns, np.array(lines[1:], np.int64), blank_rows)
