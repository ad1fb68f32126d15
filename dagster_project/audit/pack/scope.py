"""Which months, calls and files are one site's own."""

from dagster_project.core.errors import UsageError
from dagster_project.warehouse.one_rip import OneRip
from dagster_project.warehouse.sql import Connection, column, literal

# Anyone can enroll any account. Until it is accepted, an enrollment on another site's account shows no figures.
_MONTHS = """
    from enrollment_status as own where resource_id = {site} and rip = {rip} and {is_in_period} and {is_proven}
    and (status = 'accepted' or not exists (
        from stg_enrollments as other
        where other.account_number = own.account_number and other.resource_id != own.resource_id))"""
_DAYS = """
    select day, account_number from pack_months join months using (month)
    join days on day between first_day and last_day
    union select day, account_number from cbl_days join pack_calls using (event_id, resource_id)
    union select event_day, account_number from pack_calls"""
# A file's name may tell of anyone that the file holds. So it is shown only if every row is this site's, and the name
# has no other site's ID, name or account in it.
_FILES = """
    with holders as (
        select source_id, resource_id, account_number from inputs.meter_days
        union select source_id, resource_id, account_number from inputs.rows
        union select source_id, resource_id, account_number from inputs.refused_rows
    ), others as (
        select distinct lower(unnest([resource_id, resource_name, account_number])) as word
        from stg_enrollments where resource_id != {site}
    ), judged as (
        select sha256, arg_min(name, file_no) as name, arg_min(kind, file_no) as kind, min(arrived_at) as arrived_at,
            bool_and(coalesce(resource_id = {site}, account_number in (select account_number from pack_months), false))
                and count(distinct name) = 1 as is_alone
        from inputs.files left join holders using (source_id) group by sha256
    )
    select sha256, arrived_at, is_named, if(is_named, name, kind || ' file') as file
    from (select *, is_alone and not exists (from others where contains(lower(name), word)) as is_named from judged)"""


def narrow_to(connection: Connection, resource_id: str, rip: str | None, period: str | None) -> str:
    """Makes the temporary tables from which the sheets select. Returns the RIP."""
    rip = _rip_of(connection, resource_id, rip)
    site = literal(resource_id)
    is_in_period = f"capability_period = {literal(period)}" if period else "true"
    own = f"resource_id = {site} and rip = {literal(rip)} and {is_in_period}"
    is_proven = OneRip.of(connection, rip).is_proven()
    tables = {
        "pack_enrollments": f"from enrollment_status where {own}",
        "pack_months": _MONTHS.format(site=site, rip=literal(rip), is_in_period=is_in_period, is_proven=is_proven),
        "pack_calls": f"from calls where {own}",
        "pack_days": _DAYS,
        "pack_files": _FILES.format(site=site),
    }
    for name, query in tables.items():
        connection.execute(f"create or replace temp table {name} as {query}")
    if not column(connection, "select month from pack_enrollments"):
        raise UsageError(f"{resource_id} has no enrollment with {rip} in {period}. Check --period, or leave it out.")
    return rip


def _rip_of(connection: Connection, resource_id: str, rip: str | None) -> str:
    query = "select distinct rip from enrollment_status where resource_id = ? order by rip"
    rips: list[str] = column(connection, query, [resource_id])
    if not rips:
        raise UsageError(f"No site {resource_id} is enrolled. `ucap export sites` lists the IDs.")
    if rip is None and len(rips) > 1:
        raise UsageError(f"{resource_id} has been enrolled by {' and '.join(rips)}. Choose one with --rip.")
    if rip is not None and rip not in rips:
        raise UsageError(f"{resource_id} has never been enrolled by {rip}. Check --rip.")
    return rip or rips[0]
