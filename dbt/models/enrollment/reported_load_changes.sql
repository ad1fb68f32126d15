-- A report that missed the period in which its change began still covers the period in which it was made.
with dated as (
    select
        reports.*,
        reports.starts_on as began_on,
        if(
            reports.is_in_time,
            reports.starts_on,
            greatest({{ period_start(known_at('reports')) }}, reports.closes_at::date + 1)
        ) as covers_from
    from {{ ref('load_change_reports') }} as reports
)

select
    resource_id,
    kind,
    covers_from as starts_on,
    ends_on,
    kw,
    source,
    began_on
from dated
where coalesce(ends_on >= covers_from, true)
