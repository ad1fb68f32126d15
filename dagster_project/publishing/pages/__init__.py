"""Pages to send: each is one file, with no script and nothing to fetch, so that it prints and survives mail."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from pathlib import Path

import jinja2

from dagster_project.core.times import format_time

_UNKNOWN = "unknown"


def render(template: str, **values: object) -> bytes:
    return _environment().get_template(template).render(values).encode()


def number(value: float | None, places: int = 0) -> str:
    return _UNKNOWN if value is None else f"{round(value, places) + 0:,.{places}f}"


def usd(value: Decimal | float | None, places: int = 2) -> str:
    return _UNKNOWN if value is None else f"{'-' * (value < 0)}${abs(value):,.{places}f}"


def _percent(fraction: float | None, places: int = 1) -> str:
    return _UNKNOWN if fraction is None else f"{round(100 * fraction, places):.12g}%"


def _kw(value: float | None) -> str:
    """With its tenths, if it has any, so that a small site's share can be worked out from it."""
    return number(value, 1).removesuffix(".0")


def _exact(value: float) -> str:
    return number(value, 3).rstrip("0").removesuffix(".")


def _price(value: float) -> str:
    """To the cent, or to as many of four places as it has."""
    return re.sub("0?0$", "", usd(value, 4))


def _for_customer(note: str) -> str:
    """Without the sentences that tell the operator what to type."""
    return re.sub(r"(^| )(Give |`ucap ).*", "", note)


def _ticks(values: Iterable[float | None]) -> list[float]:
    """Round values from 0, of which the last is at least the highest."""
    highest = max([1, *(value for value in values if value is not None)])
    power = 10 ** math.floor(math.log10(highest / 4))
    step = next(times * power for times in (1, 2, 5, 10) if times * power * 5 >= highest)
    return [round(step * index, 6) for index in range(math.ceil(highest / step) + 1)]


@cache
def _environment() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"number": number, "usd": usd, "percent": _percent, "ticks": _ticks, "clock": format_time}
    environment.filters |= {"for_customer": _for_customer, "kw": _kw, "exact": _exact, "price": _price}
    return environment
