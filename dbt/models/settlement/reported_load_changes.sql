with reports as (
    {{ latest(ref('stg_load_changes'), 'resource_id, kind, starts_on') }}
)

select
    reports.resource_id,
    reports.kind,
    reports.starts_on,
    reports.ends_on,
    reports.kw,
    reports.source
from reports
left join {{ ref('months') }} as months on months.month = {{ month_of('reports.starts_on') }}
left join {{ ref('calendar') }} as calendar
    on calendar.milestone = 'change_of_status' and months.capability_period = calendar.subject
-- NYISO takes no change of status after the period in which it began (ICAP Manual 4.3.3.2).
where
    reports.kind = 'load'
    or exists (
        select 1 from {{ ref('stg_load_changes') }} as versions
        where
            versions.resource_id = reports.resource_id
            and versions.kind = reports.kind
            and versions.starts_on = reports.starts_on
            and {{ counts('versions', cutoff('calendar.closes_at')) }}
    )
