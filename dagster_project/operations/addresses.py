"""Handing one message to one receiver. An address may hold a password, so no problem named here quotes it."""

import base64
import http.client
import json
import logging
import os
import re
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from functools import partial
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from dagster_project.core.errors import UcapError

_TIMEOUT_S = 10
_LONGEST_BODY = 30_000
_TOO_LONG = re.compile(r"(?i)too[ _](long|large|big)|max(imum)?[ _](length|size)|fewer in length|size limit")
_REPLY = re.compile(r"Response Details|\w+ Exception")
_READS_A_FILE = re.compile(r"(?i)[?&;][\s+]*(template|pgp\w*|\w*file|\w*cert\w*|attach\w*)[\s+]*=")
_COPIES = re.compile(r"(?i)[?&;]b?cc=")


class NotDelivered(UcapError):
    """`is_too_long` and `is_busy` only if the receiver said so. `wait_s` is how long it asked to be left alone."""

    def __init__(self, problem: str, is_too_long: bool = False, is_busy: bool = False, wait_s: float = 0) -> None:
        super().__init__(problem)
        self.is_too_long, self.is_busy, self.wait_s = is_too_long, is_busy, wait_s


def _refusal(status: int, words: str, retry_after: str = "") -> NotDelivered:
    """From an HTTP or SMTP reply. 552 is also the reply for a full mailbox."""
    is_too_long = status == 413 or (
        status in (400, 422, 552, 554) and bool(_TOO_LONG.search(words) or "5.3.4" in words)
    )
    wait_s = 0.0
    with suppress(ValueError):
        is_seconds = retry_after.strip().isdigit()
        wait_s = float(retry_after) if is_seconds else parsedate_to_datetime(retry_after).timestamp() - time.time()
    return NotDelivered(f"answered {status}", is_too_long, status == 429, max(wait_s, 0))


@dataclass(frozen=True)
class Receiver:
    """`recipient` is blank unless its address has several. `send` takes a title and a body."""

    recipient: str
    longest_body: int
    send: Callable[[str, str], None]


def receivers(address: str) -> list[Receiver]:
    """Of an address in ucap.toml, which may name environment variables."""
    return _receivers(expanded(address))


def contact_receiver(address: str, mail_server: str | None, schemes: Collection[str]) -> Receiver:
    """Of an address in an inbox file. Whoever wrote that file gets no variable's value and no file of this machine."""
    scheme, is_apprise, _ = address.lower().partition("://")
    if not is_apprise:
        if mail_server is None or not (url := expanded(mail_server)).startswith("mailto"):
            raise NotDelivered('needs a mail server. Put mail = "mailtos://..." under [notify] in ucap.toml')
        return _receivers(url, only_to=address)[0]
    if scheme not in schemes:
        raise NotDelivered(
            f'is not of an allowed kind. To allow it, add "{scheme}" to schemes under [notify] in ucap.toml'
        )
    if "${" in address or _READS_A_FILE.search(unquote(address)):
        raise NotDelivered("names an environment variable or a file, which only ucap.toml may do")
    if len(found := _receivers(scheme + address[len(scheme) :])) > 1 or _COPIES.search(unquote(address)):
        raise NotDelivered("has several recipients. Give each a row of its own")
    return found[0]


def without_password(address: str) -> str:
    """What tells one address from another. A password may change."""
    return re.sub(r"(://[^/:@]*):[^/]*@", r"\1@", address)


def _receivers(url: str, only_to: str | None = None) -> list[Receiver]:
    """A mail's recipients are apart, so that one who is refused does not make the others hear it again."""
    import apprise

    logger = logging.getLogger("apprise")
    logger.propagate = False  # Its messages can quote the address, so only `_notify` reads them.
    logger.setLevel(logging.DEBUG)
    asset = apprise.AppriseAsset(service_timeout=0)  # With one, it sends in a thread for which Python waits at exit.
    plugin: Any = apprise.Apprise.instantiate(url, asset)  # It knows the webhooks of Slack, Teams and the like.
    if plugin is None and url.startswith(("http://", "https://")):
        return [Receiver("", _LONGEST_BODY, partial(_post, url))]
    if plugin is None:
        raise NotDelivered("is not one that Apprise can read")
    if re.match("(json|form|xml)s?:", url):  # Apprise would drop the parameters that are not its own.
        own = {*plugin.template_args, "user", "pass", "password", "port"}
        plugin.params |= {
            name: text for name, text in parse_qsl(urlsplit(url).query) if name[0].isalnum() and name not in own
        }
    if only_to:
        plugin.targets, plugin.cc, plugin.bcc = [(False, only_to)], set(), set()
    longest = min(plugin.body_maxlen or _LONGEST_BODY, _LONGEST_BODY)
    if not url.startswith("mailto") or len(plugin.targets) < 2:
        return [Receiver("", longest, partial(_notify, plugin))]
    found: list[Receiver] = []
    for target in plugin.targets:
        one: Any = apprise.Apprise.instantiate(url, asset)
        one.targets = [target]
        if found:  # The copies go once, with the first.
            one.cc, one.bcc = set(), set()
        found.append(Receiver(target[1], longest, partial(_notify, one)))
    return found


def expanded(address: str) -> str:
    """A variable that stands for a user name or password is encoded, so it may hold any character."""
    if any(name in os.environ for name in re.findall(r"\$(\w+)", address)):
        raise NotDelivered("names an environment variable as $NAME. Write ${NAME}, or %24 for a dollar sign")

    def value(found: re.Match[str]) -> str:
        name, before, after = found[1], address[: found.start()], address[found.end() :]
        if name not in os.environ:
            raise NotDelivered(f"needs the environment variable {name}, which is not set")
        is_secret = (re.search(r"://[^/?]*$", before) and re.match(r"[^/?]*@", after)) or re.search(
            r"[?&](user|pass|password)=$", before
        )
        is_pair = before.endswith("://") and after.startswith("@")
        return quote(os.environ[name], safe=":" * is_pair) if is_secret else os.environ[name]

    return re.sub(r"\$\{(\w+)\}", value, address)


def _notify(plugin: Any, title: str, body: str) -> None:
    import apprise

    result = apprise.Apprise(plugin).notify(body, title, body_format=apprise.NotifyFormat.TEXT, log_level=logging.DEBUG)
    if result:
        return
    # Apprise gives the reply only in its log, which also has the message itself.
    log = [each.message for each in result.logs() if each.level != "DEBUG" or _REPLY.match(each.message)]
    if status := re.search(r"(?:error=|Exception: \()(\d{3})\b", words := "\n".join(log)):
        raise _refusal(int(status[1]), words)
    raise NotDelivered("did not take the message")


def _post(url: str, title: str, body: str) -> None:
    message = {"version": "1.0", "title": title, "message": body, "attachments": [], "type": "info"}
    request_web(url, json.dumps(message).encode())


class _NoRedirect(urllib.request.HTTPRedirectHandler):
    """A redirected POST loses its body, and would pass for delivered."""

    def redirect_request(self, *arguments: Any) -> None:
        return None


def request_web(url: str, body: bytes | None = None) -> None:
    """The path and query go exactly as written, because a signature covers them."""
    try:
        parts, headers = urlsplit(url), {"Content-Type": "application/json", "User-Agent": "ucap-pipeline"}
        if parts.scheme not in ("http", "https"):
            raise NotDelivered("does not begin with https:// or http://")
        login, _, host = parts.netloc.rpartition("@")
        if login:
            headers["Authorization"] = f"Basic {base64.b64encode(unquote(login).encode()).decode()}"
        request = urllib.request.Request(parts._replace(netloc=host).geturl(), body, headers)
        urllib.request.build_opener(*[_NoRedirect] * bool(body)).open(request, timeout=_TIMEOUT_S).close()
    except urllib.error.HTTPError as error:
        words = ""
        with suppress(OSError, http.client.HTTPException), error:
            words = error.read(2000).decode(errors="replace")
        raise _refusal(error.code, words, error.headers.get("Retry-After", "")) from None
    except (OSError, ValueError, http.client.HTTPException) as error:
        cause = getattr(error, "reason", error)
        raise NotDelivered(f"cannot be reached ({type(cause).__name__})") from None
