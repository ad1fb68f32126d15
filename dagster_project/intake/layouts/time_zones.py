"""Stamps whose time zone stands in their title, or in a column beside them."""

from functools import partial

import pyarrow.compute as pc

from dagster_project.intake.layouts.part import Titled, rewritten
from dagster_project.intake.parsing.values import code, parse_interval_stamp
from dagster_project.intake.sheet import Sheet

_OFFSETS = {"edt": "-04:00", "est": "-05:00", "utc": "+00:00", "gmt": "+00:00", "et": "", "ept": "", "": ""}


def _offset(text: str) -> str:
    if code(text) not in _OFFSETS:
        raise ValueError("is not a time zone that can be read. Write EDT, EST or UTC")
    return _OFFSETS[code(text)]


def _with_offset(offset: str, text: str) -> str:
    stamp = parse_interval_stamp(text)
    return str(stamp) if stamp.tzinfo else f"{stamp}{offset}"


def zoned(sheet: Sheet, stamps: Titled, zones: Titled | None) -> Titled:
    if code(stamps.title).endswith(("utc", "gmt")):
        return rewritten(sheet, stamps, partial(_with_offset, "+00:00"))
    return with_zones(sheet, stamps, zones) if zones else stamps


def with_zones(sheet: Sheet, stamps: Titled, zones: Titled) -> Titled:
    """Adds the offsets that a column of EDT and EST gives."""
    plain, offsets = rewritten(sheet, stamps, partial(_with_offset, "")), rewritten(sheet, zones, _offset)
    has_own = pc.match_substring_regex(plain.texts, r"[+-]\d\d:\d\d$")
    return Titled(stamps.title, pc.binary_join_element_wise(plain.texts, pc.if_else(has_own, "", offsets.texts), ""))
