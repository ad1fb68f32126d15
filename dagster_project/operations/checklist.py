"""What an offer needs, whether the home has it, and where to get it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

from dagster_project.core.project import seed_rows
from dagster_project.domain.periods import add_months
from dagster_project.warehouse.sql import Connection, Row, column

USABLE = ("ok", "assumed")
_ASSUMPTIONS = ("factor_assumed", "history_assumed", "program_factor_estimated", "peak_hours_estimated")
_REFUSALS = ("file_refused", "row_refused")
_REFUSED_KINDS = "select kind from inputs.files where replaced_at is null and problem is not null"


@dataclass(frozen=True)
class Need:
    """Any of `kinds` can meet it. A to-do item with one of `codes` shows that it is not met."""

    name: str
    kinds: tuple[str, ...]
    where_to_get: str
    codes: tuple[str, ...]


NEEDS = (
    Need(
        "Enrollments",
        ("enrollments",),
        "Export them from DRIS, or fill in the template",
        ("declared_value_missing", "enrollment_lapses"),
    ),
    Need(
        "Peak hours",
        ("peak_hours", "zone_load"),
        "NYISO posts them for the same season a year earlier; or `ucap fetch` that season's load",
        ("peak_hours_incomplete", "zone_load_gaps", "peak_hours_estimated"),
    ),
    Need(
        "Meter readings",
        ("meter",),
        "Ask each site's utility for that season's interval data; or give acl_kw from DRIS",
        ("peak_reading_missing", "peak_data_not_in", "acl_missing", "acl_jump"),
    ),
    Need(
        "Loss factors",
        ("loss_factors",),
        "Each utility's tariff gives them by voltage level",
        ("loss_factor_missing", "loss_factor_too_high"),
    ),
    Need(
        "Strike prices",
        ("strike_prices",),
        "You choose one for each aggregation, as in DRIS",
        ("strike_price_missing", "strike_price_too_high"),
    ),
    Need(
        "Performance factors",
        ("posted_factors",),
        "DRIS shows NYISO's aggregation, RIP and program factors for each period",
        (
            *("factor_missing", "factor_unknown", "factor_out_of_range"),
            *("factor_assumed", "history_assumed", "program_factor_estimated"),
        ),
    ),
    Need(
        "Accreditation factor",
        ("parameters",),
        "NYISO posts it for each capability year; take the row for SCRs",
        ("accreditation_factor_missing",),
    ),
)


def before_a_run(files: Collection[str], today: date) -> list[Row]:
    """`files` are the names in the inbox. None has been checked, so no need counts as met."""
    folders = {name.partition("/")[0] for name in files}
    return [_row(need, "not read yet" if folders & {*need.kinds, "workbook"} else "missing") for need in _needs(today)]


def after_a_run(connection: Connection, items: Sequence[Row], today: date) -> list[Row]:
    live = [item for item in items if item["section"] != "history"]
    wanted = set(column(connection, "select month from todo_months where is_open and needs_offer"))
    has_members = bool(wanted) and wanted <= set(column(connection, "select distinct month from aggregation_ucap"))
    is_held_by_refusal = any(item["is_blocking"] and item["code"] in _REFUSALS for item in live)
    refused = set(column(connection, _REFUSED_KINDS)) if is_held_by_refusal else set()
    states: dict[str, str] = {}
    for need in NEEDS:
        found = [item for item in live if item["code"] in need.codes]
        has_rows = any(column(connection, f"select 1 from inputs.{kind} limit 1") for kind in need.kinds)
        if refused & {*need.kinds}:
            state = "incomplete"
        elif any(item["is_blocking"] for item in found) or (need.name == "Enrollments" and not has_members):
            state = "incomplete" if has_rows else "missing"
        elif found:
            state = "assumed" if all(item["code"] in _ASSUMPTIONS for item in found) else "incomplete"
        elif not has_members or (need.name == "Meter readings" and states["Peak hours"] not in USABLE):
            # With nobody to offer, or no hours to read, no check could have missed it.
            state = "not checked yet" if has_rows else "missing"
        else:
            state = "ok"
        states[need.name] = state
    shown = (need for need in NEEDS if need in _needs(today) or (has_members and states[need.name] != "ok"))
    return [_row(need, states[need.name]) for need in shown]


def _needs(today: date) -> list[Need]:
    """The accreditation factor is needed only after the last that ships as a rule value."""
    ends = [rule["effective_to"] for rule in seed_rows("rule_values") if rule["name"] == "accreditation_factor"]
    is_shipped = "" in ends or add_months(today.replace(day=1), 1).isoformat() <= max(ends)
    return [need for need in NEEDS if not (is_shipped and need.name == "Accreditation factor")]


def _row(need: Need, state: str) -> Row:
    return {"need": need.name, "state": state, "folder": f"inbox/{need.kinds[0]}/", "where_to_get": need.where_to_get}
