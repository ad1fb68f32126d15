select
    falls.resource_id,
    falls.starts_on,
    falls.kind,
    falls.is_certain,
    falls.first_gap_on,
    accepted.month
from {{ ref('load_falls') }} as falls
inner join {{ ref('accepted_scrs') }} as accepted
    on falls.resource_id = accepted.resource_id
where
    accepted.month between falls.month and {{ month_of('falls.ends_on') }}
    and accepted.shutdown_kw = 0
    and not exists (
        select 1 from {{ ref('reported_load_changes') }} as reports
        where
            reports.resource_id = falls.resource_id
            and reports.kind in (falls.kind, 'status')
            and reports.starts_on <= falls.ends_on
            and coalesce(reports.ends_on, falls.starts_on) >= falls.starts_on
            and {{ month_of('reports.starts_on') }} <= accepted.month
            and coalesce({{ month_of('reports.ends_on') }} >= accepted.month, true)
    )
