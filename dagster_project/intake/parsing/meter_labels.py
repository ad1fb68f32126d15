"""What the words in a meter table's row say: whose reading it is, in which direction and unit, and how good."""

import re
from collections.abc import Callable
from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple

from dagster_project.domain.kinds import METER
from dagster_project.domain.kinds.cell_types import code, is_blank, parse_identifier, parse_time_of_day
from dagster_project.domain.kinds.schema import SUBMITTED_AT, RowProblem
from dagster_project.intake.formats.grid import Texts
from dagster_project.intake.layouts import meter_titles as titles
from dagster_project.intake.layouts.meter import SITE
from dagster_project.intake.parsing.cells import FILL_IN, Cells, parsed
from dagster_project.intake.parsing.clock_changes import IN_SKIPPED_HOUR
from dagster_project.intake.parsing.stamps import SKIPPED, utc_s, when_of
from dagster_project.intake.refusal import TOO_COARSE
from dagster_project.intake.tally import NOT_ELECTRIC, NOT_ENERGY
from dagster_project.intake.values.time_zones import in_zone
from dagster_project.intake.values.units import Unit, units_in

_CHANNEL = METER.column("channel").type
# From the best to the worst.
Quality = IntEnum("Quality", "ACTUAL ESTIMATED UNKNOWN MISSING", start=0)
_NUMBERED = re.compile(r"(?i)(?:ch(?:an(?:nel)?)?\W*)?(\d+)")
_LETTERS = {"": "", "A": "", "V": "", "M": "missing", "X": "missing", "E": "est", "S": "est", "I": "est"}
_FLAGGED = {"is_estimated": Quality.ESTIMATED, "is_missing": Quality.MISSING}
_NO_READING = re.compile(r"(?i)missing|\bno (data|read(ing)?)|offline")
_QUALITIES = {
    "MISSING": "m|x|.*(missing|nodata|noread|gap|invalid|bad|error|fail|unavailable|notavailable|rejected).*",
    "ESTIMATED": "es?t?|s|.*(estimat|interpolat|substitut|edited|project|calculated|derived|manual|suspect|question).*",
    "ACTUAL": "[avg0]?|act|active|ok|(actual|valid|good|measured|metered|verified|revenue|raw|normal|final|passed).*",
}


class Meter(NamedTuple):
    resource_id: str | None
    account_number: str | None
    channel: str
    submitted_s: int | None


class Series(NamedTuple):
    """A meter may have several: `direction` is net, import or export, and `name` the number of one of its devices.

    `added_meter` names one of several meters whose loads are added up.
    """

    meter: Meter
    direction: str
    name: str
    measure: str
    is_end: bool
    added_meter: str


class Skipped(Exception):
    """The row is not of the site's electric load."""


def meter_of(row: dict[str, str], cells: Cells) -> Meter:
    """Raises RowProblem, as `label_of` does."""
    resource_id, account_number = (_cell(row, name, parse_identifier) for name in SITE)
    if not resource_id and not account_number:
        raise RowProblem(next((name for name in SITE if name in row), SITE[0]), FILL_IN)

    def submitted_s(text: str) -> int:
        when = when_of(in_zone(parse_time_of_day(cells.dated(text)), cells.layout.time_zones.get(SUBMITTED_AT.name)))
        if when & SKIPPED:
            raise ValueError(f"{IN_SKIPPED_HOUR}. Correct it")
        return utc_s(when)

    is_flow = _direction(row.get("channel", "")) in ("import", "export")
    channel = None if is_flow or _NUMBERED.fullmatch(row.get("channel", "")) else _cell(row, "channel", _CHANNEL.parse)
    submitted = _cell(row, "submitted_at", submitted_s)
    return Meter(resource_id, None if resource_id else account_number, channel or "net", submitted)


def label_of(row: dict[str, str], cells: Cells, is_end: bool) -> tuple[Series, Unit | None, int]:
    """The row's series, its unit if only the row states it, and its quality."""
    for meaning, text in ((name, row[name]) for name in ("type", "unit") if name in row):
        if titles.NOT_ELECTRIC.search(text):
            raise Skipped(NOT_ELECTRIC)
        if titles.OTHER_QUANTITY.search(text) or (meaning == "unit" and code(text) in ("v", "a", "kv", "f")):
            raise Skipped(NOT_ENERGY)
        if re.search(r"(?i)\bbill", text):
            raise RowProblem(meaning, f"is a bill's total. {TOO_COARSE}")
        if titles.REGISTER.fullmatch(text.partition(" ")[0]) and meaning == "type" and "read" not in text.lower()[:4]:
            raise RowProblem(meaning, "is a meter's register, a running total. Ask the utility for interval data")
    directions = {_direction(row.get(name, "")): name for name in ("type", "channel", "unit", "direction")}
    if row.get("direction") and not _direction(row["direction"]):
        raise RowProblem("direction", "is not a direction. Write import, export or net")
    if "generation" in directions and directions["generation"] != "channel":
        problem = "may be what the site exported, or all that its generation made. Write export, or use the channel"
        raise RowProblem(directions["generation"], f"{problem} generator")
    # Beside rows of exports, one that states no direction is an import. Our own channel `net` is net.
    direction = next((each for each in ("export", "import", "net") if each in directions), "import")
    unit = _unit(row, cells)
    if "added_meter" in row and is_blank(row["added_meter"]):
        raise RowProblem("added_meter", FILL_IN)
    names = [] if is_blank(row.get("meter_number", "")) else [row["meter_number"]]
    if (channel := _NUMBERED.fullmatch(row.get("channel", ""))) and len(directions) == 1:
        names.append(f"channel {channel[1]}")
    measure = unit.measure if unit and "unit" in row else ""
    series = Series(meter_of(row, cells), direction, " ".join(names), measure, is_end, row.get("added_meter", ""))
    return series, unit, max(map(quality_of, row, row.values()), default=Quality.ACTUAL)


def spelled_out(notes: Texts) -> Texts:
    """Nothing but letters such as A and E is the quality, whatever its title. M alone may be mid-peak."""
    letters = {text.upper() for text in notes.values} - {"ACT", "EST"}
    is_quality = letters <= _LETTERS.keys() and letters & {"A", "V", "E"}
    is_other = re.search("(?i)zone|phase|rate|class|service", notes.origin()[0])
    return notes.mapped(lambda text: _LETTERS.get(text.upper(), text)) if is_quality and not is_other else notes


def _cell(row: dict[str, str], meaning: str, parse: Callable[[str], Any]) -> Any:
    try:
        return parsed(row[meaning], parse) if meaning in row else None
    except ValueError as error:
        raise RowProblem(meaning, str(error)) from None


@lru_cache(maxsize=1 << 8)
def _direction(text: str) -> str:
    words = [*map(code, re.split(r"[\W_]+", text)), code(text)]
    if "net" in words:
        return "net"
    if way := re.search("(to|from)(?:the)?(grid|utility|customer)", code(text)):
        return "export" if (way[1] == "to") != (way[2] == "customer") else "import"
    if titles.OUTWARD.search(text) or any(re.fullmatch(titles.EXPORT, word) for word in words):
        return "export"
    if any(re.fullmatch(f"{titles.IMPORT}|in|consumption|consumed", word) for word in words):
        return "import"
    return "generation" if titles.GENERATION.search(text) else ""


def _unit(row: dict[str, str], cells: Cells) -> Unit | None:
    stated = cells.layout.units.get("reading")
    if "energy" in cells.layout.sources or (stated and is_blank(row.get("unit", ""))):
        return None
    if len(named := [unit for unit in units_in(f"({row.get('unit', '')})") if unit.family == "power"]) != 1:
        raise RowProblem("unit", "is not kW, kWh, MW or MWh. Write one of them")
    if stated and stated[1:] != named[0][1:]:
        raise RowProblem("unit", f"and the title's {stated.name} are different units. Correct the one that is wrong")
    return None if stated else named[0]


@lru_cache(maxsize=1 << 10)
def quality_of(name: str, written: str) -> int:
    """What one cell says of its row's reading."""
    meaning, text = name.partition("#")[0], re.sub("notestimat", "actual", code(written))
    if meaning not in titles.GRADES or (is_blank(written) and not _NO_READING.search(written)):
        return Quality.ACTUAL
    if meaning == "quality":
        text = re.sub("^estimated.*", "e", re.sub("^noerror.*", "a", text or "e"))
        return Quality[next((each for each, pattern in _QUALITIES.items() if re.fullmatch(pattern, text)), "UNKNOWN")]
    if re.search("estimat|interpolat|^est$", text) or (meaning == "is_estimated" and text in ("e", "x", "")):
        return Quality.ESTIMATED
    if _NO_READING.search(written):
        return Quality.MISSING if _NO_READING.fullmatch(written) else Quality.UNKNOWN
    is_yes, is_no = text in ("yes", "y", "true", "1"), text in ("no", "n", "false", "0")
    if meaning[:3] != "is_" or text in ("a", "actual", "valid") or (is_yes if meaning == "is_actual" else is_no):
        return Quality.ACTUAL
    return _FLAGGED.get(meaning, Quality.UNKNOWN) if is_yes else Quality.UNKNOWN
