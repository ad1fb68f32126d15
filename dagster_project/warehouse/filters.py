"""Narrowing any table to a month, a resource or a RIP, by whichever of its columns can tell."""

from dagster_project.core.errors import UsageError
from dagster_project.warehouse.one_rip import OneRip
from dagster_project.warehouse.sql import Connection, literal

# For each option, the conditions in order of preference, by the columns that they need.
_BY_MONTH = {
    ("month",): "month = {0} or (month is null and {period})",
    ("event_id",): "event_id in (select event_id from events where month = {0})",
    ("hour",): "strftime(hour::date, '%Y-%m') = {0}",
    ("capability_period",): "{period}",
    ("milestone", "subject"): "subject = {0}",
}
_BY_RESOURCE = {
    ("resource_id",): "resource_id = {0}",
    ("finding_id", "subject"): "subject = {0}",
    ("shortfall_kw", "subject"): "subject = {0}",
}
_BY_RIP: dict[tuple[str, ...], str] = {
    ("rip",): "rip = {0}",
    ("finding_id", "severity"): "true",
    ("event_id", "resource_id"): "(event_id, resource_id) in (select (event_id, resource_id) from calls where rip={0})",
    **{
        (when, whose): f"({when}, {whose}) in (select ({when}, {whose}) from {{{own}}})"
        for whose, own in (("resource_id", "sites"), ("aggregation_id", "aggregations"))
        for when in ("month", "capability_period")
    },
}


def filtered(connection: Connection, query: str, month: str | None, resource_id: str | None, rip: str | None) -> str:
    """A row that is of no one month, such as a finding about a file, is kept for every month of its period."""
    names = {row[0] for row in connection.execute(f"describe {query}").fetchall()}
    in_period = f"capability_period in (select capability_period from months where month = {literal(month)})"
    period = f"coalesce({in_period}, true)" if "capability_period" in names else "true"
    conditions, one = [], None if rip is None else OneRip.of(connection, rip)
    own = {"sites": one.sites, "aggregations": one.aggregations} if one else {}
    if one and names >= {"finding_id", "severity"}:
        query = one.findings(f"({query})")
    for option, value, choices in (
        ("month", month, _BY_MONTH),
        ("resource", resource_id, _BY_RESOURCE),
        ("rip", rip, _BY_RIP),
    ):
        if value is not None:
            if not (condition := next((each for needs, each in choices.items() if names >= {*needs}), None)):
                raise UsageError(f"This table has no column that tells its rows' {option}. Leave out --{option}.")
            conditions.append(f"({condition.format(literal(value), period=period, **own)})")
    query = f"from ({query}) where {' and '.join(conditions)}" if conditions else query
    return one.screened(connection, query) if one else query
