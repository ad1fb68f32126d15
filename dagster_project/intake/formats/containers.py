"""A file's grids: those of its tabs and of all that is packed in it. The form is told by the content, not the name."""

import gzip
import io
import lzma
import re
import tempfile
import zipfile
import zlib
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from dagster_project.intake import limits
from dagster_project.intake.formats.delimited import text_grid
from dagster_project.intake.formats.green_button import green_button_grid
from dagster_project.intake.formats.grid import ChooseTab, FindHeader, Grid
from dagster_project.intake.formats.ignored_files import is_ignored_file
from dagster_project.intake.formats.parquet import parquet_grid
from dagster_project.intake.formats.workbooks import OLD_WORKBOOK, workbook_grids
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.tally import Tally

_ZIP, _GZIP, _PARQUET = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b", b"PAR1"
_DAMAGE = (EOFError, OSError, ValueError, OverflowError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_DAMAGED = "the archive or workbook is damaged or cut short. Copy it again"
# A "<" in any encoding, after any byte-order mark.
_MARKUP = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*<")
_EDI = re.compile(rb"(\xef\xbb\xbf)?\s*ISA(\W)\d\d\2")


def read_grids(
    path: Path, find_header: FindHeader, tally: Tally, choose: ChooseTab = None
) -> Generator[Grid, None, None]:
    """Each grid's blocks must be read before the next grid is asked for."""
    _Opener(find_header, tally).count(path.stat().st_size)
    with path.open("rb") as file:
        yield from _Opener(find_header, tally, choose).grids("", file, 0)


@dataclass
class _Opener:
    """The limits hold for a file and all that is packed in it."""

    find_header: FindHeader
    tally: Tally
    choose: ChooseTab = None
    size_bytes: int = 0
    members: int = 0

    def count(self, size_bytes: int, members: int = 0) -> None:
        self.size_bytes += size_bytes
        self.members += members
        if self.size_bytes > limits.LARGEST_FILE_BYTES:
            raise Refusal(f"the file holds more than {limits.LARGEST_FILE_BYTES:,} bytes, unpacked. Split it")
        if self.members > limits.MOST_MEMBERS:
            raise Refusal(f"the archive holds more than {limits.MOST_MEMBERS:,} files. Split it")

    def grids(self, name: str, file: IO[bytes], level: int) -> Iterator[Grid]:
        start = file.read(256)
        file.seek(0)
        if start.startswith((*_ZIP, _GZIP)) and level >= limits.MOST_ARCHIVE_LEVELS:
            raise Refusal("the archive is packed inside too many others. Unpack it first", sheet=name)
        if start.startswith(b"%PDF"):
            raise Refusal("this is a PDF. Ask for the data as CSV or as a workbook", sheet=name)
        if _EDI.match(start):
            problem = "this is an EDI file (X12, such as an 867 usage report), which is not read"
            raise Refusal(f"{problem}. Ask for the data as CSV, as a workbook or as Green Button XML", sheet=name)
        if start.startswith(_GZIP):
            yield from self._unpacked(name, gzip.GzipFile(fileobj=file, mode="rb"), level + 1)
        elif start.startswith(_ZIP):
            yield from self._zipped(name, file, level)
        elif start.startswith(OLD_WORKBOOK):
            yield from workbook_grids(name, _whole(name, file), self.find_header, self.tally, self.choose)
        elif start.startswith(_PARQUET):
            yield parquet_grid(name, file)
        elif _MARKUP.match(start):
            yield green_button_grid(name, _whole(name, file), self.tally)
        else:
            yield text_grid(name, file, self.find_header, self.tally)

    def _unpacked(self, name: str, packed: gzip.GzipFile | IO[bytes], level: int) -> Iterator[Grid]:
        """All is unpacked to disk first, so that a file over the limit is refused before any row is kept."""
        with tempfile.TemporaryFile() as copy:
            while True:
                try:
                    content = packed.read(1 << 20)
                except _DAMAGE:  # This is the file's fault, unlike an error in writing the copy.
                    raise Refusal(_DAMAGED, sheet=name) from None
                if not content:
                    break
                if isinstance(packed, gzip.GzipFile):  # A zip states its sizes, which are counted already.
                    self.count(len(content))
                copy.write(content)
            copy.seek(0)
            yield from self.grids(name, copy, level)

    def _zipped(self, name: str, file: IO[bytes], level: int) -> Iterator[Grid]:
        try:
            archive = zipfile.ZipFile(file)
        except (*_DAMAGE, RuntimeError):
            raise Refusal(_DAMAGED, sheet=name) from None
        # No member is ever unpacked beyond its stated size, so a bomb is refused before any of it is.
        size_bytes, names = sum(member.file_size for member in archive.infolist()), set(archive.namelist())
        self.count(size_bytes, len(names))
        if "xl/workbook.xml" in names or {"mimetype", "content.xml"} <= names:
            yield from workbook_grids(name, _whole(name, file, size_bytes), self.find_header, self.tally, self.choose)
            return
        if {"[Content_Types].xml", "mimetype"} & names:
            raise Refusal("this is a document, or a workbook in another form. Save it as .xlsx or CSV UTF-8")
        members = [m for m in archive.infolist() if not m.filename.endswith("/") and not is_ignored_file(m.filename)]
        if not members:
            raise Refusal("the archive holds no files. Pack it again")
        for member in members:
            try:
                packed = archive.open(member)
            except RuntimeError:
                raise Refusal("the archive has a password or an unusual compression. Unpack it", sheet=name) from None
            except _DAMAGE:
                raise Refusal(_DAMAGED, sheet=name) from None
            inner = f"{name}/{member.filename}" if name else member.filename
            yield from self._unpacked(inner, packed, level + 1)


def _whole(name: str, file: IO[bytes], unpacked_bytes: int = 0) -> bytes:
    if max(file.seek(0, io.SEEK_END), unpacked_bytes) > limits.LARGEST_WORKBOOK_BYTES:
        problem = f"the workbook or XML holds more than {limits.LARGEST_WORKBOOK_BYTES:,} bytes, unpacked. Split it"
        raise Refusal(problem, sheet=name)
    file.seek(0)
    return file.read()
