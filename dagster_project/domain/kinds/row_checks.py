"""What must hold between the cells of one row. NYISO's enrollment rules are not here: they are dbt models."""

from datetime import timedelta

from dagster_project.core.project import seed_rows
from dagster_project.domain.kinds.cell_types import MONTH, PERIOD, parse_date
from dagster_project.domain.kinds.schema import Row, RowProblem
from dagster_project.domain.milestones import SUBJECTS
from dagster_project.domain.periods import Period

LONGEST_EVENT = timedelta(hours=24)
# By kind and column, the rows that need it. A sheet with none of them may leave the column out.
NEEDED_ONLY_BY = {
    ("enrollments", "aggregation_id"): ("program", {"SCR"}),
    ("enrollments", "subscribed_load_kw"): ("response_type", {"C", "B"}),
    ("enrollments", "subscribed_generation_kw"): ("response_type", {"G", "B"}),
}


def _in_order(row: Row, first: str, last: str) -> None:
    if row[first] is not None and row[last] is not None and row[last] < row[first]:
        raise RowProblem(last, f"is before {first}. Correct one of them")


def enrollment(row: Row) -> None:
    if row["program"] == "SCR" and row["status"] != "separated" and row["aggregation_id"] is None:
        raise RowProblem("aggregation_id", "is blank. An SCR needs its aggregation")
    if row["acl_kw"] is not None and row["provisional_acl_kw"]:
        raise RowProblem("provisional_acl_kw", "stands beside an acl_kw. Keep only one of them")


def event(row: Row) -> None:
    length = row["end"] - row["start"]
    if not timedelta(0) < length <= LONGEST_EVENT:
        raise RowProblem("end", "is not within 24 hours after start. Correct it, or give each day its own event")
    if row["kind"].startswith("test") and (length != timedelta(hours=1) or row["start"].minute):
        raise RowProblem("end", "does not make the test one clock hour. Write it like 14:00 to 15:00")


def notice(row: Row) -> None:
    _in_order(row, "start", "end")
    _in_order(row, "sent_at", "replied_at")
    if row["notice"] == "extension" and row["end"] is None:
        raise RowProblem("end", "is blank. An extension needs the new end")


def calendar_date(row: Row) -> None:
    _in_order(row, "opens_at", "closes_at")
    if cell_type := {"month": MONTH, "period": PERIOD}.get(SUBJECTS[row["milestone"]]):
        try:
            row["subject"] = cell_type.parse(row["subject"])
        except ValueError as error:
            raise RowProblem("subject", str(error)) from None


def posted_factor(row: Row) -> None:
    if row["level"] == "program":
        row["id"] = None
    elif row["id"] is None:
        raise RowProblem("id", f"is blank. Name the {row['level']}")
    if row["month"] and Period.containing(parse_date(f"{row['month']}-01")).name != row["capability_period"]:
        raise RowProblem("month", f"is not in {row['capability_period']}. Correct one of them")


def load_change(row: Row) -> None:
    _in_order(row, "starts_on", "ends_on")


def outage(row: Row) -> None:
    if row["ends_at"] <= row["starts_at"]:
        raise RowProblem("ends_at", "is not after starts_at. Correct one of them")


def customer_terms(row: Row) -> None:
    if row["capacity_share"] is None and row["fixed_usd_per_kw_month"] is None:
        raise RowProblem("capacity_share", "is blank. Give a share, or a rate in fixed_usd_per_kw_month")
    if row["capacity_share"] is not None and row["fixed_usd_per_kw_month"] is not None:
        raise RowProblem("fixed_usd_per_kw_month", "stands beside a capacity_share. Keep only one of them")


def parameter(row: Row) -> None:
    _in_order(row, "effective_from", "effective_to")
    shipped = [rule for rule in seed_rows("rule_values") if rule["name"] == row["name"]]
    if not shipped:
        raise RowProblem("name", "is not a rule value. `ucap export rule_values` lists them")
    if row["locality"] and not any(rule["locality"] for rule in shipped):
        raise RowProblem("locality", f"is given, but {row['name']} is the same in every locality. Leave it blank")
