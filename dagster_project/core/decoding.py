"""The one place where a user's bytes become text."""

from typing import NamedTuple

_MARKED = ["utf_16", "utf_32"]  # Taken only with a byte-order mark.
# By the place of the first zero byte. The library's own guess at these two costs it some files in the other encodings.
_UNMARKED = {0: ["utf_16_be"], 1: ["utf_16_le"], 2: ["utf_16_be"], 3: ["utf_16_le"]}


class Decoded(NamedTuple):
    """`encoding` writes the text back, with a byte-order mark if it had one."""

    text: str
    encoding: str


def decoded(content: bytes) -> Decoded | None:
    """None unless the bytes are text in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    from charset_normalizer import from_bytes

    encodings = _MARKED + _UNMARKED.get(content.find(b"\0", 0, 4), ["utf_8", "cp1252"])
    # A table is not prose, so how much it looks like a language must not count: the sample is one character.
    best = from_bytes(
        content, steps=1, chunk_size=1, threshold=99, cp_isolation=encodings, preemptive_behaviour=False
    ).best()
    if best is None or "\0" in str(best):
        return None
    return Decoded(str(best), "utf_8_sig" if best.bom and best.encoding == "utf_8" else best.encoding)
