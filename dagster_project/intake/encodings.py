"""Text in any of the encodings that Windows and spreadsheets save, as UTF-8."""

import codecs
import re

from dagster_project.intake.refusal import Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# A letter in UTF-8, or a whole word in another script.
_NOT_WINDOWS_1252 = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]|[\x80-\x9f\xa1-\xff]{4}")


def as_utf8(name: str, content: bytes) -> tuple[bytes, tuple[str, ...]]:
    """The text without byte-order marks, and a warning if the encoding had to be assumed."""
    encoding, notes = _marked(content), ()
    if encoding in (None, "utf-8"):
        content = content.removeprefix(codecs.BOM_UTF8)
    if encoding not in (None, "utf-8") or not content.isascii():
        try:
            content = content.decode(encoding or "utf-8").replace("\ufeff", "").encode()
        except UnicodeDecodeError as error:
            if encoding or _NOT_WINDOWS_1252.search(content):
                raise _not_text(name, content, error.start) from None
            return _from_code_page(name, content, error.start)
    return _checked(name, content), notes


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:200]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) * 4 > len(high) * 3 and 0 not in low:
            return encoding
    return None


def _from_code_page(name: str, content: bytes, first_at: int) -> tuple[bytes, tuple[str, ...]]:
    try:
        text = content.decode("cp1252")
    except UnicodeDecodeError as error:
        raise _not_text(name, content, error.start) from None
    note = (
        f"The file is not UTF-8 and was read as Windows-1252, which gives {text[first_at]!r} on line "
        f"{_line(content, first_at)}. If that is wrong, save it as CSV UTF-8."
    )
    return _checked(name, text.encode()), (note,)


def _checked(name: str, content: bytes) -> bytes:
    content = content.removesuffix(b"\x1a")
    if (at := content.find(b"\0")) >= 0:
        raise _not_text(name, content, at)
    return content


def _line(content: bytes, at: int) -> int:
    return len((content[:at] + b".").splitlines())


def _not_text(name: str, content: bytes, at: int) -> Refusal:
    problem = (
        "this is not text in UTF-8, UTF-16 or Windows-1252 throughout. Save it as CSV UTF-8 or as an .xlsx workbook"
    )
    return Refusal(problem, sheet=name, line=_line(content, at))
