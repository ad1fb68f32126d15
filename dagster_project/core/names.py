"""Users' IDs as names of files, and in messages."""

import re
from collections.abc import Sequence
from urllib.parse import quote

_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\..*)?")


def file_part(text: str) -> str:
    """Percent-encoded so that it stays in its folder and Windows allows it: no device's name, no final dot or space."""
    name = quote(text, safe=" ")
    if _DEVICE.fullmatch(name):
        name = f"%{ord(name[0]):02X}{name[1:]}"
    return f"{name[:-1]}%{ord(name[-1]):02X}" if name.endswith((".", " ")) else name


def some_of(names: Sequence[str], most: int) -> str:
    """Like "R1, R2 and 3 more"."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
