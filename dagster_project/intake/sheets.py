"""A file's content as tables of text cells, each of which knows its line."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from dagster_project.intake.csv_text import read_csv
from dagster_project.intake.litter import is_litter
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.sheet import IsHeader, Sheet

# A file is read in memory, and Arrow's text columns end at 2 GiB.
LARGEST_FILE_BYTES = 2_000_000_000
_BLOCK_BYTES = 1 << 24
_ZIP, _GZIP = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b"
_DAMAGE = (EOFError, OSError, ValueError, OverflowError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def read_sheets(path: Path, is_header: IsHeader = any) -> Iterator[Sheet]:
    """The form is told by the content, not by the file's name."""
    with path.open("rb") as file:
        content = _read_within(file, LARGEST_FILE_BYTES)
    for name, text in _unpacked(content):
        yield read_csv(name, text)


def _unpacked(content: bytes) -> Iterator[tuple[str, bytes]]:
    room_bytes = LARGEST_FILE_BYTES
    try:
        if not content.startswith(_ZIP):
            yield "", _gunzipped(content, room_bytes)
            return
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in _members(archive):
                with archive.open(member) as file:
                    text = _gunzipped(_read_within(file, room_bytes), room_bytes)  # type: ignore[arg-type]
                room_bytes -= len(text)
                yield member.filename, text
    except RuntimeError:
        raise Refusal("the archive has a password or an unusual compression. Unpack it first") from None
    except _DAMAGE:
        raise Refusal("the archive is damaged or cut short. Copy it again") from None


def _members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise Refusal("this is a workbook or a document. Save it as CSV UTF-8")
    members = [m for m in archive.infolist() if not m.filename.endswith("/") and not is_litter(m.filename)]
    if not members:
        raise Refusal("the archive holds no files. Pack it again")
    return members


def _gunzipped(content: bytes, room_bytes: int) -> bytes:
    if not content.startswith(_GZIP):
        return content
    with gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
        return _read_within(file, room_bytes)


def _read_within(file: io.BufferedIOBase, room_bytes: int) -> bytes:
    blocks = []
    while block := file.read(_BLOCK_BYTES):
        room_bytes -= len(block)
        if room_bytes < 0:
            raise Refusal(f"the file holds more than {LARGEST_FILE_BYTES:,} bytes, unpacked. Split it")
        blocks.append(block)
    return b"".join(blocks)
