"""NYISO's figures against ours, and the first step at which they part."""

from dataclasses import dataclass
from pathlib import Path

from dagster_project.audit.left_out import Key, events_left_out, left_out
from dagster_project.core.errors import UcapError
from dagster_project.domain.kinds.cell_types import FACTOR, IDENTIFIER, MONTH, NUMBER, PERIOD, parse_date
from dagster_project.domain.kinds.schema import Kind, RowProblem, optional
from dagster_project.domain.periods import Period
from dagster_project.intake.reader import read_file
from dagster_project.intake.refusal import Refusal
from dagster_project.warehouse.sql import Connection, Row, rows

LEFT_OUT = "not in NYISO's file"
_KEYS = ("resource_id", "aggregation_id", "rip", "event_id", "month", "capability_period")
# NYISO shows whole kW, factors to four places and MW to one.
_TOLERANCES = {"_kw": 0.5, "factor": 0.00005, "_mw": 1e-6, "_usd": 0.01}


@dataclass(frozen=True)
class Level:
    """What a row is about, told by its keys. `figures` are in the order in which they are worked out."""

    key: tuple[str, str]
    figures: tuple[str, ...]
    query: str


LEVELS = (
    Level(("resource_id", "event_id"), ("paid_mwh", "energy_usd", "guarantee_usd"), "from energy_payments"),
    Level(
        ("resource_id", "month"),
        ("acl_kw", "net_acl_kw", "declared_kw", "loss_factor", "icap_kw", "accreditation_factor", "factor", "ucap_kw"),
        "from acl left join resource_ucap using (month, resource_id, declared_kw, aggregation_id, rip)",
    ),
    Level(
        ("resource_id", "capability_period"),
        ("verified_acl_kw", "raw_factor", "factor"),
        """from resource_factors full join verified_acl using (capability_period, resource_id)
        left join (select capability_period, resource_id, arg_max(rip, month) as rip from accepted_scrs group by all)
            using (capability_period, resource_id)""",
    ),
    Level(
        ("aggregation_id", "month"),
        ("acl_kw", "declared_kw", "icap_kw", "factor", "ucap_kw", "offer_mw", "capacity_usd"),
        """from aggregation_ucap join aggregation_factors using (month, aggregation_id) left join (
            select month, aggregation_id, if(count(capacity_usd) = count(*), sum(capacity_usd), null) as capacity_usd
            from capacity_payments group by all
        ) using (month, aggregation_id)""",
    ),
    Level(("rip", "capability_period"), ("raw_factor", "factor"), "from rip_factors"),
)
_FIGURES = tuple(dict.fromkeys(figure for level in LEVELS for figure in level.figures))
# The figures that each one is made from, directly or not. Any other rests on all those before it.
_RESTS_ON: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("declared_kw", "loss_factor", "accreditation_factor", "acl_kw"), ()),
    "icap_kw": ("declared_kw", "loss_factor"),
    "factor": ("raw_factor", "factor"),
    **dict.fromkeys(("ucap_kw", "offer_mw"), tuple(f for f in _FIGURES if "acl" not in f)),
}


def _level_of(row: Row) -> Level:
    given = [figure for figure in _FIGURES if row[figure] is not None]
    for level in LEVELS:
        if all(row[name] for name in level.key):
            for figure in (figure for figure in given if figure not in level.figures):
                raise RowProblem(figure, f"is not a figure of {' and '.join(level.key)}. Give it a row of its own")
            return level
    pairs = "; ".join(" and ".join(level.key) for level in LEVELS)
    raise RowProblem("month", f"does not say what the row is about. Fill in one of: {pairs}")


def _check_row(row: Row) -> None:
    _level_of(row)


_TYPES = {"month": MONTH, "capability_period": PERIOD}
FIGURES = Kind(
    "NYISO's figures",
    "Figures to compare with ours.",
    (
        *(optional(name, _TYPES.get(name, IDENTIFIER), name, is_key=True) for name in _KEYS),
        *(optional(name, FACTOR if name.endswith("factor") else NUMBER, name) for name in _FIGURES),
    ),
    one_of=(_FIGURES,),
    check_row=_check_row,
)


def reconcile(connection: Connection, path: Path) -> tuple[int, list[Row], list[str]]:
    """How many figures were compared, a row for each that differs, and notes on the file.

    A payment that the file leaves out is a difference. Any other figure that it leaves out is a note.
    """
    try:
        reading = read_file(path, FIGURES, path.name)
    except Refusal as refusal:
        raise UcapError(refusal.naming(str(path))) from None
    for fault in reading.faults:
        raise UcapError(fault.naming(str(path)))
    ours = {level: {(r[level.key[0]], r[level.key[1]]): r for r in rows(connection, level.query)} for level in LEVELS}
    compared, found = 0, []
    given: dict[Level, dict[Key, Row]] = {level: {} for level in LEVELS}
    for row in reading.table.to_pylist():
        level = _level_of(row)
        subject, when = (row[name] for name in level.key)
        own = ours[level].get((subject, when), {})
        merged = given[level].setdefault((subject, when), dict(row))
        merged |= {figure: row[figure] for figure in level.figures if row[figure] is not None}
        for figure in (figure for figure in level.figures if row[figure] is not None):
            compared += 1
            value = None if own.get(figure) is None else float(own[figure])
            tolerance = next((t for end, t in _TOLERANCES.items() if figure.endswith(end)), 0.0005)
            if value is None or round(abs(row[figure] - value), 9) > tolerance:
                found.append(
                    {"level": level, "subject": subject, "when": when, "figure": figure, "nyiso": row[figure]}
                    | {"ours": value, "line": row["line"], "own": own}
                )
    by_subject: dict[tuple[Level, str, str], list[Row]] = {}
    for each in found:
        by_subject.setdefault((each["level"], each["subject"], each["when"]), []).append(each)
    members: dict[tuple[str, str], list[str]] = {}
    for (resource_id, month), own in ours[LEVELS[1]].items():
        members.setdefault((own["aggregation_id"], month), []).append(resource_id)
    unpaid, notes = _left_out(given, ours)
    differences = [_explained(each, by_subject, members) for each in found]
    return compared + len(unpaid), differences + unpaid, reading.notes + notes


def _left_out(given: dict[Level, dict[Key, Row]], ours: dict[Level, dict[Key, Row]]) -> tuple[list[Row], list[str]]:
    unpaid: list[Row] = []
    unlisted: dict[tuple[str, str], set[str]] = {}
    for level in LEVELS:
        noun = level.key[0].removesuffix("_id")
        for (subject, when), figure in left_out(given[level], ours[level], level.figures):
            if not figure.endswith("_usd"):
                unlisted.setdefault((noun, when), set()).add(subject)
                continue
            amount = ours[level][subject, when][figure]
            unpaid.append(
                {"about": f"{noun} {subject}", "when": when, "figure": figure, "nyiso": None, "line": None}
                | {"ours": amount and float(amount), "difference": amount and -float(amount), "parts_at": LEFT_OUT}
            )
    notes = [
        f"For {when}, the file leaves out figures of {noun} {', '.join(sorted(subjects))}."
        for (noun, when), subjects in unlisted.items()
    ]
    if events := events_left_out(given[LEVELS[0]], ours[LEVELS[0]]):
        notes.append(f"The file has no row for {', '.join(events)}, for which we expect payment in the same month.")
    return unpaid, notes


def _explained(
    found: Row, by_subject: dict[tuple[Level, str, str], list[Row]], members: dict[tuple[str, str], list[str]]
) -> Row:
    """Looks for a difference earlier in the chain: in a resource's own factor, its month, then its aggregation."""
    level, subject, when, figure, own = (found[name] for name in ("level", "subject", "when", "figure", "own"))
    chain = [(level, subject, when)]
    if level.key[1] == "month":
        period = Period.containing(parse_date(f"{when}-01")).name
        peers = members.get((own.get("aggregation_id", ""), when), [])
        resources = [subject] if level is LEVELS[1] else peers
        factors = [(LEVELS[2], name, period) for name in peers]
        if own.get("factor_basis") == "rip":
            factors = [(LEVELS[4], own["rip"], period)]
        chain = [*factors, *((LEVELS[1], name, when) for name in resources), *chain]
    inputs = {figure, *_RESTS_ON.get(figure, level.figures[: level.figures.index(figure)])}
    first = next(each for key in chain for each in by_subject.get(key, []) if each["figure"] in inputs)
    step = f"{first['figure']} of {first['level'].key[0].removesuffix('_id')} {first['subject']}, {first['when']}"
    if found["ours"] is None:
        step = f"status: {own['status']}. {own['reasons']}" if own.get("reasons") else "we have no such figure"
    return {
        "about": f"{level.key[0].removesuffix('_id')} {subject}",
        **{name: found[name] for name in ("when", "figure", "nyiso", "ours")},
        "difference": None if found["ours"] is None else found["nyiso"] - found["ours"],
        "parts_at": step,
        "line": found["line"],
    }
