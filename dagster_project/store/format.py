"""The version of the store's format."""

import json
from typing import TYPE_CHECKING

from dagster_project.errors import DamagedStore, UcapError

if TYPE_CHECKING:
    from dagster_project.home import Home

FORMAT_VERSION = 1
FORMAT_FILE = "store/format.json"


def check_format(home: "Home") -> None:
    try:
        version = int(json.loads(home.read(FORMAT_FILE))["format_version"])
    except (FileNotFoundError, NotADirectoryError):
        return
    except (ValueError, KeyError, TypeError):
        raise DamagedStore(f"{FORMAT_FILE} is damaged.") from None
    if version > FORMAT_VERSION:
        raise UcapError(
            f"The store in {home.url} has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade ucap-pipeline. Nothing was changed."
        )
