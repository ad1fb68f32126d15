"""Downloading NYISO's public load, prices and announcements. Nothing else in this project reaches NYISO."""

import io
import zipfile
import zlib
from contextlib import suppress
from datetime import date

from dagster_project import __version__
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.intake.inbox.arrivals import require_inbox
from dagster_project.store.home import Home

DATASETS = {
    "zone_load": "palIntegrated/{:%Y%m}01palIntegrated_csv.zip",
    "lbmp": "rtlbmp/{:%Y%m}01rtlbmp_zone_csv.zip",
    "notices": "OperMessages/{:%Y%m}01OperMessages_csv.zip",
}
BY_DEFAULT = ("zone_load", "lbmp")
BACKOFF_S = 3.0  # The second try is made at once, the third after twice this, and the fourth after four times.
_RETRIES, _PASSING_STATUSES = 3, (408, 429, *range(500, 600))
_TIMEOUT_S, _QUICK_TIMEOUT_S = 60, 20
_LARGEST_BYTES = 50 << 20
_HEADERS = {"User-Agent": f"ucap-pipeline/{__version__}"}


def fetch_month(home: Home, base_url: str, kind: str, month: date, is_quick: bool = False) -> tuple[str, bool]:
    """The file's name in the inbox, and whether it is new or has changed. It appears whole or not at all."""
    if not base_url.startswith(("http://", "https://")):
        raise UsageError(f"{base_url!r} is not a web address. It must begin with https:// or http://.")
    require_inbox(home)
    path = DATASETS[kind].format(month)
    content, name = _download(f"{base_url.rstrip('/')}/{path}", is_quick), f"inbox/{kind}/{path.partition('/')[2]}"
    if home.exists(name) and home.read(name) == content:
        return name, False
    home.write(name, content)
    return name, True


def _download(url: str, is_quick: bool) -> bytes:
    """`is_quick` is for the service, which must not wait long and soon tries again."""
    import requests
    import urllib3

    retries, timeout_s = (0, _QUICK_TIMEOUT_S) if is_quick else (_RETRIES, _TIMEOUT_S)
    tries = f", after {retries + 1} tries" * bool(retries)
    retry = urllib3.Retry(
        retries,
        status_forcelist=_PASSING_STATUSES,
        backoff_factor=BACKOFF_S,
        raise_on_status=False,
        respect_retry_after_header=False,
    )
    problem = "the answer was cut off, or is not a zip file"
    with requests.Session() as session, suppress(urllib3.exceptions.HTTPError):  # raised if the content breaks off
        for scheme in ("http://", "https://"):
            session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=retry))
        try:
            with session.get(url, headers=_HEADERS, timeout=timeout_s, stream=True) as response:
                answered = f"the server answered {response.status_code}"
                if response.status_code in _PASSING_STATUSES:
                    problem = answered + tries
                elif not response.ok:
                    raise UcapError(f"{url}: {answered}. The month may not be posted, or the address has moved.")
                elif _is_whole_archive(content := response.raw.read(_LARGEST_BYTES, decode_content=True)):
                    return content
        except requests.RequestException as error:
            last = getattr(error.__context__, "reason", None)  # what the last try met
            problem = f"{last.__cause__ or last}{tries}" if last else str(error)
    raise UcapError(f"{url}: {problem}. Try later, or set --base-url.")


def _is_whole_archive(content: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return bool(archive.namelist()) and archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError):
        return False
