"""A file's content as tables of text cells, each of which knows its line."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO

from dagster_project.intake import limits
from dagster_project.intake.csv_text import read_csv
from dagster_project.intake.day_order import with_day_order
from dagster_project.intake.encodings import as_utf8
from dagster_project.intake.formats.ignored_files import is_ignored_file
from dagster_project.intake.parquet import read_parquet
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.rows import only_data
from dagster_project.intake.sheet import IsHeader, Sheet
from dagster_project.intake.workbooks import read_workbook

_BLOCK_BYTES = 1 << 24
_ZIP, GZIP, PARQUET = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b", b"PAR1"
_DAMAGE = (EOFError, OSError, ValueError, OverflowError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_OTHER_FORMS = {
    b"\xd0\xcf\x11\xe0": "this is an old .xls workbook, or one with a password. Save it as .xlsx with no password",
    b"%PDF": "this is a PDF. Ask for the data as CSV or as a workbook",
}
# A "<" in any encoding, after any byte-order mark.
_MARKUP = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*<")


def read_sheets(path: Path, is_header: IsHeader = any) -> Iterator[Sheet]:
    """The form is told by the content, not by the file's name."""
    _Room().take(path.stat().st_size)
    room = _Room()
    sheets = [sheet for part in _unpacked("", path.read_bytes(), room, 0) for sheet in _sheets(*part, is_header)]
    yield from with_day_order(sheets)


def _sheets(name: str, content: bytes, is_header: IsHeader) -> list[Sheet]:
    for start, problem in _OTHER_FORMS.items():
        if content.startswith(start):
            raise Refusal(problem, sheet=name)
    if _MARKUP.match(content):
        from dagster_project.intake.layouts.green_button import read_green_button  # The layouts import this package.

        return list(read_green_button(name, content))
    if content.startswith(_ZIP):
        sheets = read_workbook(name, content, is_header)
    elif content.startswith(PARQUET):
        sheets = [read_parquet(name, content)]
    else:
        text, notes = as_utf8(name, content)
        sheets = [replace(read_csv(name, text, is_header), notes=notes)]
    return [only_data(sheet) for sheet in sheets]


class _Room:
    """What is left of the limits, which hold for a file and all that is packed in it."""

    def __init__(self) -> None:
        self._bytes = self._members = 0

    def take(self, size_bytes: int, members: int = 0) -> None:
        self._bytes += size_bytes
        self._members += members
        if self._bytes > limits.LARGEST_FILE_BYTES:
            raise Refusal(f"the file holds more than {limits.LARGEST_FILE_BYTES:,} bytes, unpacked. Split it")
        if self._members > limits.MOST_MEMBERS:
            raise Refusal(f"the archive holds more than {limits.MOST_MEMBERS:,} files. Split it")

    def read(self, file: IO[bytes] | gzip.GzipFile) -> bytes:
        blocks = []
        while block := file.read(_BLOCK_BYTES):
            self.take(len(block))
            blocks.append(block)
        return b"".join(blocks)


def _unpacked(name: str, content: bytes, room: _Room, level: int) -> Iterator[tuple[str, bytes]]:
    if not content.startswith((*_ZIP, GZIP)):
        yield name, content
        return
    if level >= limits.MOST_ARCHIVE_LEVELS:
        raise Refusal("the archive is packed inside too many others. Unpack it first", sheet=name)
    try:
        if content.startswith(GZIP):
            yield from _unpacked(name, room.read(gzip.GzipFile(fileobj=io.BytesIO(content))), room, level + 1)
            return
        archive = zipfile.ZipFile(io.BytesIO(content))
        # No member is ever unpacked beyond its stated size, so a bomb is refused before any of it is.
        size_bytes = sum(member.file_size for member in archive.infolist())
        room.take(size_bytes, len(archive.infolist()))
        if "xl/workbook.xml" in archive.namelist():
            if size_bytes > limits.LARGEST_WORKBOOK_BYTES:
                problem = f"the workbook holds more than {limits.LARGEST_WORKBOOK_BYTES:,} bytes, unpacked. Split it"
                raise Refusal(problem, sheet=name)
            yield name, content
            return
        for member in _members(archive):
            with archive.open(member) as file:
                inner = file.read(member.file_size + 1)
            yield from _unpacked(f"{name}/{member.filename}" if name else member.filename, inner, room, level + 1)
    except RuntimeError:
        raise Refusal("the archive has a password or an unusual compression. Unpack it first", sheet=name) from None
    except _DAMAGE:
        raise Refusal("the archive or workbook is damaged or cut short. Copy it again", sheet=name) from None


def _members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise Refusal("this is a document, or a workbook that is not .xlsx. Save it as .xlsx or CSV UTF-8")
    members = [m for m in archive.infolist() if not m.filename.endswith("/") and not is_ignored_file(m.filename)]
    if not members:
        raise Refusal("the archive holds no files. Pack it again")
    return members
