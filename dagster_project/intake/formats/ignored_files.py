"""Files that nobody meant as input, in the inbox or inside an archive."""

_NAMES = {"thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r", "__macosx", "$recycle.bin"}
_UNFINISHED = (".tmp", ".part", ".partial", ".filepart", ".crdownload", "~")


def is_ignored_file(name: str) -> bool:
    parts = [part for part in name.casefold().split("/") if part not in (".", "..")]
    return name.casefold().endswith(_UNFINISHED) or any(p in _NAMES or p.startswith((".", "~$")) for p in parts)
