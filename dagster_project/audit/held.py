"""What the gate holds in a month's result. No total counts a held offer."""

from dagster_project.publishing.month_tables import MonthTables
from dagster_project.warehouse.sql import column

_HELD = """
    select aggregation_id from holds where aggregation_id is not null
    union select aggregation_id from aggregation_ucap where offer_mw is null order by 1"""


def held_offers(tables: MonthTables) -> list[str]:
    """A published version has no figures for these aggregations. The last run's tables do."""
    return list(tables.version.manifest["gate"]["held"]) if tables.version else column(tables.connection, _HELD)


def holds_on_all(tables: MonthTables) -> list[str]:
    """The codes of the holds that keep every month from being published."""
    query = "select distinct code from holds where aggregation_id is null order by 1"
    return [] if tables.version else column(tables.connection, query)


def hold_on(tables: MonthTables, aggregation_id: str) -> str:
    """Why its figures in these tables are no offer. Empty if they are one."""
    if aggregation_id in held_offers(tables):
        return "held by the gate, and not offered"
    return "held by the gate with every month" if holds_on_all(tables) else ""


def held_text(tables: MonthTables) -> str:
    held, codes = ", ".join(held_offers(tables)), ", ".join(holds_on_all(tables))
    said = [codes and f"Every month is held ({codes}).", held and f"Held and left out of {tables.label}: {held}."]
    return " ".join(filter(None, said))
