"""The optional ucap.toml of a home."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from dagster_project.core.decoding import decoded
from dagster_project.core.errors import UcapError
from dagster_project.core.times import parse_time
from dagster_project.domain.kinds.cell_types import parse_month, parse_stamp

# Quoted text, or else a space that came with a pasted line, and that TOML does not take for one.
_PASTED_SPACE = re.compile(r"""("(?:\\.|[^"\\\n])*"|'[^'\n]*')|[^\S \t\r\n]|[\u200b\u200e\u200f\u2060\ufeff]""")


@dataclass(frozen=True)
class Notify:
    """How sites are told of a call. `mail` is the Apprise address of the server through which emails go."""

    mail: str | None = None
    automatic: bool = False
    schemes: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Settings:
    live_from: datetime | None = None
    first_month: str | None = None
    nyiso_base_url: str = "https://mis.nyiso.com/public/csv"
    alert_urls: tuple[str, ...] = ()
    aliases: dict[str, dict[str, str]] = field(default_factory=dict)
    profiles: dict[str, dict[str, Any]] = field(default_factory=dict)
    heartbeat_url: str | None = None
    fetch_notices_every_min: int | None = None  # None unless the service is to fetch
    notify: Notify = Notify()
    names: dict[str, str] = field(default_factory=dict)  # by RIP, the name that its customers know it by


def _text(content: bytes) -> str:
    if (found := decoded(content)) is None:
        raise UcapError("ucap.toml cannot be read: it is not text. Save it as UTF-8.")
    return _PASTED_SPACE.sub(lambda match: match[1] or " ", found.text)


def parse_settings(content: bytes) -> Settings:
    try:
        table = tomllib.loads(_text(content))
    except tomllib.TOMLDecodeError as error:
        remedy = 'Put text and dates between straight quotation marks, like first_month = "2021-08"'
        raise UcapError(f"ucap.toml cannot be read: {error}. {remedy}.") from None
    known = ["live_from", "first_month", "nyiso_base_url", "alerts", "fetch", "notify", "aliases", "profiles", "names"]
    if unknown := sorted(set(table) - set(known)):
        raise UcapError(f"ucap.toml: {unknown[0]!r} is not a setting. The settings are {', '.join(known)}.")
    first_month = _month(str(table["first_month"])) if "first_month" in table else None
    live_from = _time(str(table["live_from"])) if "live_from" in table else None
    base_url = str(table.get("nyiso_base_url", Settings.nyiso_base_url))
    (alert_urls, heartbeat_url), aliases = _alerts(table.get("alerts", {})), _aliases(table.get("aliases", {}))
    profiles = table.get("profiles", {})
    if not isinstance(profiles, dict) or not all(isinstance(profile, dict) for profile in profiles.values()):
        raise UcapError("ucap.toml: each profile goes under its own name. Begin it like [profiles.my_utility].")
    for profile in profiles.values():
        if isinstance(profile.get("kind"), str):
            profile["kind"] = _kind(profile["kind"])
    every_min, notify = _fetch(table.get("fetch", {})), _notify(table.get("notify", {}))
    names = table.get("names", {})
    if not isinstance(names, dict) or not all(isinstance(name, str) and name.strip() for name in names.values()):
        raise UcapError(
            'ucap.toml: [names] gives each RIP the name that its customers know, like "RIP-1" = "Example Energy". '
            "Put other settings above it."
        )
    return Settings(
        live_from, first_month, base_url, alert_urls, aliases, profiles, heartbeat_url, every_min, notify, names
    )


def with_profile(content: bytes, name: str, table: Mapping[str, Any]) -> bytes:
    import tomlkit

    document = tomlkit.parse(_text(content))
    document.setdefault("profiles", tomlkit.table(is_super_table=True))[name] = table
    return document.as_string().encode()


def _month(text: str) -> str:
    try:
        return text if re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", text) else parse_month(text)
    except ValueError:
        raise UcapError(f'ucap.toml: first_month is {text!r}. Write it like "2021-08".') from None


def _time(text: str) -> datetime:
    with suppress(ValueError):
        if not re.match(r"\s*\d{4}|.*\d\.\d+\.\d", text):  # With dots, the day may be first.
            text = str(parse_stamp(text))
    try:
        return parse_time(text)
    except ValueError as error:
        raise UcapError(f"ucap.toml: live_from: {error}") from None


def _kind(name: str) -> str:
    return re.sub("[ -]", "_", name.strip().lower())


def _aliases(tables: object) -> dict[str, dict[str, str]]:
    if not isinstance(tables, dict) or not all(isinstance(table, dict) for table in tables.values()):
        raise UcapError('ucap.toml: aliases go under their kind. Write [aliases.meter], then "Site" = "resource_id".')
    aliases: dict[str, dict[str, str]] = {}
    for kind, table in tables.items():
        aliases.setdefault(_kind(kind), {}).update(table)
    return aliases


def _alerts(alerts: Any) -> tuple[tuple[str, ...], str | None]:
    urls = alerts.get("urls", []) if isinstance(alerts, dict) and set(alerts) <= {"urls", "heartbeat"} else None
    if not isinstance(urls, list) or not all(isinstance(url, str) for url in [*urls, alerts.get("heartbeat", "")]):
        raise UcapError(
            'ucap.toml: [alerts] takes urls = ["mailto://..."] and heartbeat = "https://...". '
            "Put other settings above it."
        )
    return tuple(urls), alerts.get("heartbeat")


def _fetch(table: Any) -> int | None:
    given = {"enabled": False, "notices_every_minutes": 5} | table if isinstance(table, dict) else {}
    if [*map(type, given.values())] != [bool, int] or not 1 <= given["notices_every_minutes"] <= 1440:
        raise UcapError(
            "ucap.toml: [fetch] takes enabled = true and notices_every_minutes = 5, from 1 to 1440. "
            "Put other settings above it."
        )
    return int(given["notices_every_minutes"]) if given["enabled"] else None


def _notify(table: Any) -> Notify:
    defaults: dict[str, Any] = {"mail": "mailto://", "automatic": False, "schemes": []}
    given = defaults | table if isinstance(table, dict) else {}
    if (
        [*map(type, given.values())] != [str, bool, list]
        or not given["mail"].startswith(("mailto://", "mailtos://", "${"))
        or not all(isinstance(scheme, str) and scheme.isalnum() for scheme in given["schemes"])
    ):
        raise UcapError(
            'ucap.toml: [notify] takes mail = "mailtos://...", automatic = true and schemes = ["twilio"]. '
            "Put other settings above it."
        )
    schemes = tuple(scheme.lower() for scheme in given["schemes"]) if "schemes" in table else None
    return Notify(table.get("mail"), given["automatic"], schemes)
