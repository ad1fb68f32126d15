"""A text file as chunks of whole lines in UTF-8."""

import io
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np

from dagster_project.core.decoding import decoded
from dagster_project.intake import limits
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.tally import Tally

CHUNK_BYTES = 1 << 22
NOT_TEXT = "this is not text in UTF-8, UTF-16 or Windows-1252 throughout. Save it as CSV UTF-8 or as an .xlsx workbook"
# In a file that is partly UTF-8, Windows-1252 would spoil these letters and marks, and so split a site in two.
_SPOILT = re.compile("[\xc0-\xff\u2000-\u203f\ufeff]")
_WINDOWS = "The file is not UTF-8 and was read as Windows-1252"


class Chunk(NamedTuple):
    """Only a file's last chunk can end without a line break."""

    first_line: int
    content: bytes


def chunks(name: str, file: IO[bytes], tally: Tally) -> Iterator[Chunk]:
    line = 1
    for content in _whole_lines(name, _pieces(name, file)):
        if b"\r" in content:
            codes = np.frombuffer(content, np.uint8)
            if (codes.take(np.flatnonzero(codes == 13) + 1, mode="clip") != 10).any():
                content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if not content.isascii() or b"\0" in content:
            content = _in_utf8(name, Chunk(line, content), tally)
        yield Chunk(line, content)
        line += int(np.count_nonzero(np.frombuffer(content, np.uint8) == 10))  # Far quicker than `bytes.count`.


def _pieces(name: str, file: IO[bytes]) -> Iterator[bytes]:
    """Most pieces end with a line, and need no more copying. UTF-16 cannot be cut at a byte, so it comes as UTF-8."""
    start = decoded(file.read(4))
    file.seek(0)
    if not start or not start.encoding.startswith(("utf_16", "utf_32")):
        while content := file.read(CHUNK_BYTES):
            yield content + file.readline(limits.LONGEST_LINE_BYTES)
        return
    try:
        with io.TextIOWrapper(file, start.encoding, newline="") as wide:
            while text := wide.read(CHUNK_BYTES):
                yield text.encode()
    except UnicodeError:
        raise Refusal(NOT_TEXT, sheet=name) from None


def _whole_lines(name: str, pieces: Iterator[bytes]) -> Iterator[bytes]:
    content = next(pieces, b"")
    for piece in pieces:
        end = content.rfind(b"\n") + 1 or content.rfind(b"\r", 0, -1) + 1
        if len(content) - end > limits.LONGEST_LINE_BYTES:
            problem = f"a line has more than {limits.LONGEST_LINE_BYTES:,} bytes. Save the file again as CSV"
            raise Refusal(problem, sheet=name)
        if b'"' in content and np.count_nonzero(np.frombuffer(content, np.uint8, end) == ord('"')) % 2:
            # A cell with a line break in it is open here. If the mark is only a stray, a cut before it does no harm.
            while (before := content.rfind(b"\n", 0, end - 1) + 1) and len(content) - before < 1 << 16:
                is_opener, end = content.count(b'"', before, end) % 2, before
                if is_opener:
                    break
        if end:
            yield content[:end]
        content = content[end:] + piece
    yield content.removesuffix(b"\x1a")


def _in_utf8(name: str, chunk: Chunk, tally: Tally) -> bytes:
    found = decoded(chunk.content)
    if not found or not found.encoding.startswith("utf_8"):
        as_utf8 = chunk.content.decode(errors="replace")
        before, *_ = re.split("[\0\ufffd]", as_utf8, maxsplit=1)
        line = chunk.first_line + before.count("\n")
        if not found or found.encoding != "cp1252" or _SPOILT.search(as_utf8):
            raise Refusal(NOT_TEXT, sheet=name, line=line)
        if not any(note.startswith(_WINDOWS) for note in tally.notes):
            letter = found.text[len(before.encode())]
            tally.note(f"{_WINDOWS}, which gives {letter!r} on line {line}. If that is wrong, save it as CSV UTF-8.")
    return found.text.replace("\ufeff", "").encode()
