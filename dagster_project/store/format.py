"""The version of the store's format."""

import json

from dagster_project.core.errors import DamagedStore, UcapError

FORMAT_VERSION = 4
FORMAT_FILE = "store/format.json"


def check_format(content: bytes, url: str) -> int:
    try:
        version = int(json.loads(content)["format_version"])
    except (ValueError, KeyError, TypeError):
        raise DamagedStore(f"{FORMAT_FILE} is damaged.") from None
    if version > FORMAT_VERSION:
        raise UcapError(
            f"The store in {url} has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade ucap-pipeline. Nothing was changed."
        )
    return version
