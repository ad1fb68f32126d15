with means as (
    select
        event_id,
        resource_id,
        avg(kw order by slot) filter (where days_before = 0) as event_day_kw,
        avg(kw order by days_before, slot) filter (where days_before > 0) as basis_days_kw,
        count(kw) = count(*) and basis_days_kw > 0 as is_computable
    from {{ ref('cbl_hours') }}
    where slot < 0
    group by all
)

select
    means.*,
    if(
        means.is_computable,
        least(greatest(means.event_day_kw / means.basis_days_kw, rules.weather_min_factor), rules.weather_max_factor),
        1
    ) as weather_factor
from means
inner join {{ ref('events') }} as events on means.event_id = events.event_id
inner join {{ ref('rules') }} as rules on events.month = rules.month
