"""Text in any of the encodings that Windows and spreadsheets save, as chunks of whole lines in UTF-8."""

import codecs
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np

from dagster_project.intake import limits
from dagster_project.intake.refusal import Refusal
from dagster_project.intake.tally import Tally

CHUNK_BYTES = 1 << 22
_MARKS = [("\ufeff".encode(f"{form}-{order}"), form) for form in ("utf-32", "utf-16") for order in ("le", "be")]
# A letter in UTF-8, or a whole word in another script.
_NOT_WINDOWS_1252 = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]|[\x80-\x9f\xa1-\xff]{4}")
_NOT_TEXT = "this is not text in UTF-8, UTF-16 or Windows-1252 throughout. Save it as CSV UTF-8 or as an .xlsx workbook"


class Chunk(NamedTuple):
    """Only a file's last chunk can end without a line break."""

    first_line: int
    content: bytes


def chunks(name: str, file: IO[bytes], tally: Tally) -> Iterator[Chunk]:
    line, encoding = 1, ""
    for content in _whole_lines(name, _narrowed(name, file)):
        if b"\r" in content:
            codes = np.frombuffer(content, np.uint8)
            if (codes.take(np.flatnonzero(codes == 13) + 1, mode="clip") != 10).any():
                content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if (at := content.find(b"\0")) >= 0:
            raise Refusal(_NOT_TEXT, sheet=name, line=line + content.count(b"\n", 0, at))
        if not content.isascii():
            content, encoding = _in_utf8(name, Chunk(line, content), encoding, tally)
        yield Chunk(line, content)
        line += _count(content, b"\n", len(content))


def _count(content: bytes, byte: bytes, end: int) -> int:
    """Several times quicker than `bytes.count`."""
    codes, step = np.frombuffer(content, np.uint8, end), 1 << 16
    return sum(int(np.count_nonzero(codes[at : at + step] == byte[0])) for at in range(0, end, step))


def _narrowed(name: str, file: IO[bytes]) -> Iterator[bytes]:
    """UTF-16 and UTF-32 as UTF-8, and all else as it is."""
    content = file.read(CHUNK_BYTES)
    wide = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    head = content[:200]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if not wide and high.count(0) * 4 > len(high) * 3 and 0 not in low:
            wide = encoding
    decoder = codecs.getincrementaldecoder(wide)() if wide else None
    while content:
        # Most pieces then end with a line, and need no more copying.
        content += b"" if wide else file.readline(limits.LONGEST_LINE_BYTES)
        following = file.read(CHUNK_BYTES) if len(content) >= CHUNK_BYTES else b""
        try:
            yield decoder.decode(content, not following).encode() if decoder else content
        except UnicodeError:
            raise Refusal(_NOT_TEXT, sheet=name) from None
        content = following


def _whole_lines(name: str, pieces: Iterator[bytes]) -> Iterator[bytes]:
    content = next(pieces, b"")
    for piece in pieces:
        end = content.rfind(b"\n") + 1 or content.rfind(b"\r", 0, -1) + 1
        if len(content) - end > limits.LONGEST_LINE_BYTES:
            problem = f"a line has more than {limits.LONGEST_LINE_BYTES:,} bytes. Save the file again as CSV"
            raise Refusal(problem, sheet=name)
        if b'"' in content and _count(content, b'"', end) % 2:
            # A cell with a line break in it is open here. If the mark is only a stray, a cut before it does no harm.
            while (before := content.rfind(b"\n", 0, end - 1) + 1) and len(content) - before < 1 << 16:
                is_opener, end = content.count(b'"', before, end) % 2, before
                if is_opener:
                    break
        if end:
            yield content[:end]
        content = content[end:] + piece
    yield content.removesuffix(b"\x1a")


def _in_utf8(name: str, chunk: Chunk, encoding: str, tally: Tally) -> tuple[bytes, str]:
    """Also the file's encoding, which the first chunk that is not ASCII settles."""
    content = chunk.content
    if encoding != "cp1252":
        try:
            codecs.utf_8_decode(content, "strict", True)
            return content.replace(codecs.BOM_UTF8, b""), "utf-8"
        except UnicodeDecodeError as error:
            at = error.start
    else:
        at = int((np.frombuffer(content, np.uint8) > 127).argmax())
    line = chunk.first_line + content.count(b"\n", 0, at)
    high = np.flatnonzero(np.frombuffer(content, np.uint8) > 127)
    is_other = content.startswith(codecs.BOM_UTF8) or _NOT_WINDOWS_1252.search(content, high[0], high[-1] + 1)
    if encoding == "utf-8" or is_other or any(bytes([unused]) in content for unused in b"\x81\x8d\x8f\x90\x9d"):
        raise Refusal(_NOT_TEXT, sheet=name, line=line)
    text = content.decode("cp1252")
    if not encoding:
        tally.note(
            f"The file is not UTF-8 and was read as Windows-1252, which gives {text[at]!r} on line {line}. "
            "If that is wrong, save it as CSV UTF-8."
        )
    return text.encode(), "cp1252"
