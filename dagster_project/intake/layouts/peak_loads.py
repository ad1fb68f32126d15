"""The loads in the peak hours, where an enrollment table has them as columns."""

import re
from contextlib import suppress

from dagster_project.domain.kinds import METER
from dagster_project.domain.kinds.cell_types import code, parse_time_of_day
from dagster_project.intake.layouts.header import Header
from dagster_project.intake.layouts.layout import Layout, Sources
from dagster_project.intake.layouts.meter_titles import START
from dagster_project.intake.values.units import KW, without_unit

PEAK_LOAD_TITLE = re.compile(r"(?:acl)?[km]w(?:for)?peak(?:load)?(?:date)?(?:and)?hour0*(\d+)")
PEAK_HOUR_TITLE = re.compile(r"peak(?:load)?(?:date)?(?:and)?hour0*(\d+)")


def peak_load_columns(header: Header) -> list[Sources]:
    """The load and the hour of each."""
    hours = {
        found[1]: at for at, title in enumerate(header.titles) if (found := PEAK_HOUR_TITLE.fullmatch(code(title)))
    }
    pairs: list[Sources] = []
    for at, title in enumerate(header.titles):
        if found := PEAK_LOAD_TITLE.fullmatch(code(title)):
            if found[1] not in hours and header.first_cell(at):
                raise header.refusal(f"these loads have no hour. Add Peak Load Date Hour {found[1]}", at)
            pairs.append({"reading": at, START: hours.get(found[1], "")})
        with suppress(ValueError):
            parse_time_of_day(without_unit(title))
            pairs.append({"reading": at, START: without_unit(title)})
    return pairs


def peak_load_layout(enrollments: Layout, pairs: list[Sources]) -> Layout:
    header = enrollments.header
    shared = {name: at for name, at in enrollments.sources.items() if name in ("resource_id", "submitted_at")}
    spread = [pair | {"unit": (header.unit(int(pair["reading"]), "power") or KW).name} for pair in pairs]
    sources = shared | {"duration": "60"}
    layout = Layout(header, METER, enrollments.profile, sources, frozenset({"reading"}), spread=spread)
    titled = next(at for at in (pairs[0][START], pairs[0]["reading"]) if isinstance(at, int))
    layout.time_zones[START] = header.time_zone(titled)
    return layout
