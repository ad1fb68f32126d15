"""Why two results differ."""

from collections.abc import Sequence

from dagster_project.audit.held import held_offers
from dagster_project.publishing.month_tables import MonthTables
from dagster_project.warehouse.sql import Connection, connect

# One factor is changed at a time, in this order, so that the parts add up to the whole. An unknown part is null.
_CHANGES = """
with paired as (
    select
        aggregation_id, resource_id, a.ucap_kw as a_kw, b.ucap_kw as b_kw,
        a.resource_id is null as has_joined, b.resource_id is null as has_left,
        b.declared_kw * (1 + a.loss_factor) * a.accreditation_factor * a.factor as declared_kw,
        b.declared_kw * (1 + b.loss_factor) * a.accreditation_factor * a.factor as loss_kw,
        b.declared_kw * (1 + b.loss_factor) * b.accreditation_factor * a.factor as accredited_kw,
        aggregation_id in (from held) as is_held,
        (select any_value(status) from acl_after where acl_after.resource_id = a.resource_id) as status_after
    from before as a full join after as b using (aggregation_id, resource_id)
),
parts as (
    select aggregation_id, 1 as place, if(is_held, 'gate', 'membership') as cause, coalesce(b_kw, -a_kw) as change_kw,
        concat(resource_id, case when is_held then '' when has_joined then ' joined'
            when status_after != 'accepted' then ' ' || status_after else ' left' end) as resource
    from paired where has_joined or has_left
    union all
    select aggregation_id, unnest([2, 3, 4, 5]), unnest(['declared value', 'loss factor', 'accreditation', 'factor']),
        unnest([declared_kw - a_kw, loss_kw - declared_kw, accredited_kw - loss_kw, b_kw - accredited_kw]), resource_id
    from paired where b_kw - a_kw is not null
    union all
    select aggregation_id, 6, 'unknown', null, resource_id
    from paired where b_kw - a_kw is null and not (has_joined or has_left)
    union all
    select aggregation_id, 7, 'rounding',
        if(b.aggregation_id is null, 0, b.offer_mw * 1000 - b.ucap_kw)
        - if(a.aggregation_id is null, 0, a.offer_mw * 1000 - a.ucap_kw), null
    from offers_before as a full join offers_after as b using (aggregation_id)
)
select
    aggregation_id,
    any_value(a.offer_mw) as offer_before_mw,
    any_value(b.offer_mw) as offer_after_mw,
    cause,
    if(count(change_kw) = count(*), round(sum(change_kw) / 1000, 6), null) as change_mw,
    string_agg(resource, ', ' order by abs(change_kw) desc, resource) as resources
from parts
left join offers_before as a using (aggregation_id)
left join offers_after as b using (aggregation_id)
where change_kw is null or abs(change_kw) > 1e-6
group by aggregation_id, place, cause
order by aggregation_id, place
"""


def offer_changes(before: MonthTables, after: MonthTables, rip: str | None = None) -> Connection:
    """The differences in what can be offered. A held offer counts as none, in the last run as in a version."""
    return differences(before, after, rip, held_offers(before), held_offers(after))


def differences(
    before: MonthTables,
    after: MonthTables,
    rip: str | None = None,
    held_before: Sequence[str] = (),
    held_after: Sequence[str] = (),
) -> Connection:
    """A connection with the table `changes`: one row for each aggregation and cause. `rip` keeps to its own rows."""
    connection = connect()
    for name, tables, table, held in [
        ("before", before, "resource_ucap", held_before),
        ("after", after, "resource_ucap", held_after),
        ("offers_before", before, "aggregation_ucap", held_before),
        ("offers_after", after, "aggregation_ucap", held_after),
        ("acl_after", after, "acl", ()),
    ]:
        query = f"from {table} where coalesce(rip = ?, true) and not list_contains(?::varchar[], aggregation_id)"
        connection.register(name, tables.connection.execute(query, [rip, [*held]]).to_arrow_table())
    connection.execute("create table held as select unnest(?::varchar[])", [[*held_before, *held_after]])
    connection.execute(f"create table changes as {_CHANGES}")
    return connection


def changed_inputs(before: MonthTables, after: MonthTables) -> list[str]:
    """The files that arrived, or were saved again, between two published versions."""
    if before.version is None or after.version is None:
        return []
    first, second = ({(f["name"], f["sha256"]) for f in v.manifest["inputs"]} for v in (before.version, after.version))
    return sorted({name for name, _ in first ^ second})
