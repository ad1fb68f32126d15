with notice_days as (
    select
        events.event_id,
        list_reverse_sort(list(days.day))[any_value(rules.cbl_contact_business_days)::integer] as contact_nyiso_by
    from {{ ref('events') }} as events
    inner join {{ ref('rules') }} as rules on events.month = rules.month
    inner join {{ ref('days') }} as days on events.response_closes_at::date - days.day between 1 and 30
    where days.is_business_day
    group by events.event_id
)

select
    event_id,
    reductions.resource_id,
    events.month,
    notice_days.contact_nyiso_by,
    count(*) filter (where not reductions.has_baseline) as hours_without_baseline,
    {{ exact('max(abs(reductions.reported_cbl_kw - reductions.computed_cbl_kw))') }} as cbl_difference_kw,
    count(reductions.reported_cbl_kw - reductions.computed_cbl_kw) > 0 as has_both_cbls,
    rules.cbl_tolerance_kw
from {{ ref('energy_reductions') }} as reductions
inner join {{ ref('events') }} as events using (event_id)
left join notice_days using (event_id)
inner join {{ ref('rules') }} as rules on events.month = rules.month
group by all
