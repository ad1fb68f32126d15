"""Downloading NYISO's public load, prices and announcements. Nothing else in this project reaches NYISO."""

import http.client
import io
import time
import urllib.error
import urllib.request
import zipfile
import zlib
from datetime import date

from dagster_project import __version__
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.store.home import Home

DATASETS = {
    "zone_load": "palIntegrated/{:%Y%m}01palIntegrated_csv.zip",
    "lbmp": "rtlbmp/{:%Y%m}01rtlbmp_zone_csv.zip",
    "notices": "OperMessages/{:%Y%m}01OperMessages_csv.zip",
}
BY_DEFAULT = ("zone_load", "lbmp")
WAITS_S = (1.0, 4.0, 15.0)
_TIMEOUT_S, _QUICK_TIMEOUT_S = 60, 20
_LARGEST_BYTES = 50 << 20


def fetch_month(home: Home, base_url: str, kind: str, month: date, is_quick: bool = False) -> tuple[str, bool]:
    """The file's name in the inbox, and whether it is new or has changed. It appears whole or not at all."""
    if not base_url.startswith(("http://", "https://")):
        raise UsageError(f"{base_url!r} is not a web address. It must begin with https:// or http://.")
    path = DATASETS[kind].format(month)
    content, name = _download(f"{base_url.rstrip('/')}/{path}", is_quick), f"inbox/{kind}/{path.partition('/')[2]}"
    if home.exists(name) and home.read(name) == content:
        return name, False
    home.write(name, content)
    return name, True


def _download(url: str, is_quick: bool) -> bytes:
    """`is_quick` is for the service, which must not wait long and soon tries again."""
    waits_s, timeout_s = ((), _QUICK_TIMEOUT_S) if is_quick else (WAITS_S, _TIMEOUT_S)
    request = urllib.request.Request(url, headers={"User-Agent": f"ucap-pipeline/{__version__}"})
    for wait_s in (*waits_s, None):
        try:
            with urllib.request.urlopen(request, timeout=timeout_s) as response:
                content: bytes = response.read(_LARGEST_BYTES)
            if _is_whole_archive(content):
                return content
            problem = "the answer was cut off, or is not a zip file"
        except urllib.error.HTTPError as error:
            problem = f"the server answered {error.code}"
            if error.code < 500 and error.code not in (408, 429):
                raise UcapError(f"{url}: {problem}. The month may not be posted, or the address has moved.") from None
        except (OSError, http.client.HTTPException) as error:
            problem = str(getattr(error, "reason", error))
        if wait_s is not None:
            time.sleep(wait_s)
    raise UcapError(
        f"{url}: {problem}{f', after {len(waits_s) + 1} tries' * bool(waits_s)}. Try later, or set --base-url."
    )


def _is_whole_archive(content: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return bool(archive.namelist()) and archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError):
        return False
