with reports as (
    {{ latest(ref('stg_load_changes'), 'resource_id, kind, starts_on') }}
)

-- NYISO takes no change of status after the period in which it began (ICAP Manual 4.3.3.2). An undated report is known
-- from the first arrival of its row.
select
    reports.*,
    calendar.closes_at,
    reports.kind = 'load'
    or calendar.closes_at is null
    or exists (
        select 1 from {{ ref('stg_load_changes') }} as versions
        where
            versions.resource_id = reports.resource_id
            and versions.kind = reports.kind
            and versions.starts_on = reports.starts_on
            and {{ known_at('versions') }} <= calendar.closes_at
            and (versions.replaced_at is null or versions.arrived_at <= calendar.closes_at)
    ) as is_in_time
from reports
left join {{ ref('months') }} as months on months.month = {{ month_of('reports.starts_on') }}
left join {{ ref('calendar') }} as calendar
    on calendar.milestone = 'change_of_status' and months.capability_period = calendar.subject
