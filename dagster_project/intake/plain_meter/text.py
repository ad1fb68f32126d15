"""A plain meter file as its header and blocks of whole lines."""

import codecs
import gzip
import re
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from io import BufferedReader
from pathlib import Path

from dagster_project.intake import limits
from dagster_project.intake.aliases import renamed
from dagster_project.intake.kinds import METER
from dagster_project.intake.parsing.values import code
from dagster_project.intake.plain_meter.fallback import NotPlain
from dagster_project.intake.sheets import GZIP, PARQUET

BLOCK_BYTES = 1 << 22
_LONGEST_LINE_BYTES = 1 << 12
_TITLE = rb"[A-Za-z][\w ()/#.-]*"
_CELL = rb'(?: *%b|"%b")' % (_TITLE, _TITLE)
_HEADER = re.compile(rb"%b(?:,%b)+\r?\n" % (_CELL, _CELL))
_NAMES = {code(column.name): column.name for column in METER.columns}
# The other delimiters, and the two bytes that bear on the encoding.
_UNUSUAL = b";|\t\0\x1a"


@dataclass(frozen=True)
class Header:
    """`names` are our names for the `titles`. The other three divide the names by what their columns tell."""

    line: bytes
    titles: tuple[str, ...]
    names: tuple[str, ...]
    labels: tuple[str, ...]
    times: tuple[str, ...]
    readings: tuple[str, ...]


@contextmanager
def opened(path: Path, aliases: Mapping[str, str]) -> Iterator[tuple[Header, Iterator[bytes]]]:
    """Each block is ASCII, and the first begins at line 2."""
    try:
        with path.open("rb") as raw:
            if path.stat().st_size > limits.LARGEST_FILE_BYTES:
                raise NotPlain
            file = gzip.GzipFile(fileobj=raw) if raw.peek(len(GZIP)).startswith(GZIP) else raw
            line = file.readline(_LONGEST_LINE_BYTES).removeprefix(codecs.BOM_UTF8)
            yield _header(line, tuple(aliases.items())), _blocks(file)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise NotPlain from None


def header_and_block(content: bytes, aliases: Mapping[str, str]) -> tuple[Header, bytes]:
    """What `opened` gives, for a small file that is not packed."""
    body_at = content.find(b"\n", 0, _LONGEST_LINE_BYTES) + 1
    header = _header(content[:body_at].removeprefix(codecs.BOM_UTF8), tuple(aliases.items()))
    block = content[body_at:].rstrip(b"\r\n")
    if not block or _is_unusual(block):
        raise NotPlain
    return header, block


def _is_unusual(block: bytes) -> bool:
    return not block.isascii() or any(byte in block for byte in _UNUSUAL)


@lru_cache(maxsize=16)
def _header(line: bytes, aliases: tuple[tuple[str, str], ...]) -> Header:
    if not _HEADER.fullmatch(line) or line.startswith(PARQUET):
        raise NotPlain
    titles = renamed([cell.strip('" \r\n') for cell in line.decode().split(",")], METER, dict(aliases))
    names = tuple(_NAMES.get(code(title), "") for title in titles)
    times = tuple(name for name in names if name.startswith("interval_"))
    readings = tuple(name for name in names if name in METER.readings)
    if not (all(names) and times and readings) or len(set(names)) < len(names):
        raise NotPlain
    labels = tuple(name for name in names if name not in times + readings)
    return Header(line, tuple(titles), names, labels, times, readings)


def _blocks(file: BufferedReader | gzip.GzipFile) -> Iterator[bytes]:
    while block := file.read(BLOCK_BYTES):
        block += file.readline(_LONGEST_LINE_BYTES)
        if not file.peek(1):
            block = block.rstrip(b"\r\n")
        elif not block.endswith(b"\n"):
            raise NotPlain
        if file.tell() > limits.LARGEST_FILE_BYTES or _is_unusual(block):
            raise NotPlain
        if block:
            yield block
